//! From what the data says about uncertainty, and what the user assumes, to one covariance.

use std::sync::Arc;

use super::covariance::{Correlated, Covariance};
use super::observations::Observations;
use crate::error::{Error, Message, Remedy, Result, ensure, error};

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Uncertainty {
    /// An `sd` column. Empty when there is none.
    pub sd: Vec<Option<f64>>,
    /// Those sds are assumed for each class of road, and not measured.
    pub has_assumed_sd: bool,
    pub covariance: Option<Arc<Covariance>>,
    pub observations: Option<Observations>,
    /// Observations that only a back-test may see.
    pub held_out: Option<Observations>,
    /// The means that the observations replaced, with NaN where there was none. A back-test falls back
    /// on them. Empty if they are not known, as for an instance file.
    pub stated_means: Vec<f64>,
    /// Each road's time without traffic, in the unit of the observations. Empty if no column gives it.
    pub free_flow: Vec<Option<f64>>,
    pub unfiltered: Unfiltered,
}

/// The observations as they were before a filter chose days and hours. Only the planning time index uses
/// them.
#[derive(Debug, Clone, PartialEq, Default)]
pub enum Unfiltered {
    /// No filter left any out.
    #[default]
    Same,
    Known(Arc<Observations>),
    /// Some were left out and are not at hand. An instance file, for one, does not store them.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Assumptions {
    /// The coefficient of variation: a cost without an sd gets this times its mean.
    pub cv: Option<f64>,
    pub correlation: f64,
    /// The further correlation of two arcs for each end node that they share.
    pub local_correlation: f64,
    /// Whether to apply Ledoit-Wolf shrinkage to observed correlations.
    pub shrink: bool,
    pub demand_correlation: f64,
    /// It decides whether a solution can hold both links of a pair.
    pub has_capacity: bool,
}

/// The warnings and errors that come up while a covariance is built.
#[derive(Debug, Clone, Default)]
pub struct Notes {
    pub warnings: Vec<Message>,
    /// A warning that matters only to a question that depends on variances.
    pub on_risk: Option<Message>,
    /// Why such a question cannot be asked. The variances that are lacking are taken as 0.
    pub lack: Option<Error>,
}

impl Assumptions {
    fn check(&self, has_nodes: bool) -> Result<()> {
        let Self { correlation, local_correlation: local, .. } = *self;
        ensure!(
            self.cv.is_none_or(|cv| (0.0..=1e6).contains(&cv)),
            InvalidQuestion,
            "cv must be from 0 to 1,000,000"
        );
        ensure!(
            (0.0..=1.0).contains(&correlation),
            InvalidQuestion,
            "the correlation is {correlation}, but must be from 0 to 1"
        );
        ensure!(local >= 0.0, InvalidQuestion, "the local correlation is {local}, but must be 0 or more");
        ensure!(has_nodes || local == 0.0, InvalidQuestion, "a local correlation applies to routes only");
        ensure!(
            correlation + 2.0 * local <= 1.0 + 1e-12,
            InvalidQuestion,
            "the correlation plus twice the local correlation is {}, but must be at most 1",
            correlation + 2.0 * local
        );
        Ok(())
    }
}

/// The sample covariance plus `own` on its diagonal. `what` names the variables.
pub fn observed_covariance(
    days: &Observations,
    own: Vec<f64>,
    shrink: bool,
    what: &str,
    notes: &mut Notes,
) -> Covariance {
    let (covariance, intensity) = days.covariance(own, shrink);
    let variables = days.variables();
    if shrink {
        let percent = 100.0 * intensity;
        let whose = if what == "costs" { String::new() } else { format!(" of the {what}") };
        let warning =
            format!("Ledoit-Wolf shrinkage moved the correlations{whose} {percent:.1}% of the way to 0.");
        notes.warnings.push(warning.into());
    } else if days.count < variables {
        let noise = format!(
            "There are fewer observations ({}) than {what} ({variables}), so some correlations are noise.",
            days.count
        );
        notes.on_risk = Some(Message::from(noise).remedy(Remedy::setting("shrink", "consider shrinkage")));
    }
    covariance
}

impl Uncertainty {
    pub fn from_covariance(covariance: Covariance) -> Self {
        Self { covariance: Some(Arc::new(covariance)), ..Self::default() }
    }

    /// `what` names the feature in the error for data without observations.
    pub fn observed(&self, what: &str) -> Result<&Observations> {
        let missing =
            || error!(Missing, "{what} needs observations").remedy(Remedy::file("samples", "add them"));
        self.observations.as_ref().ok_or_else(missing)
    }

    pub fn is_empty(&self) -> bool {
        self.sd.is_empty() && self.covariance.is_none() && self.observations.is_none()
    }

    /// Whether some cost has no variance but the one that is assumed for its class of road.
    pub fn rests_on_assumed_sd(&self) -> bool {
        let is_observed =
            |variable| self.observations.as_ref().is_some_and(|days| days.gives_variance(variable));
        self.has_assumed_sd && self.covariance.is_none() && !(0..self.sd.len()).all(is_observed)
    }

    /// `ends` gives each variable's end nodes, where it has any. `name` describes one for a message.
    pub fn covariance(
        &self,
        mean: &[f64],
        ends: Option<&dyn Fn() -> Vec<[usize; 2]>>,
        assumptions: &Assumptions,
        name: &dyn Fn(usize) -> String,
        notes: &mut Notes,
    ) -> Result<Arc<Covariance>> {
        assumptions.check(ends.is_some())?;
        self.warn_of_ignored(assumptions, &mut notes.warnings);
        if self.rests_on_assumed_sd() {
            let warning =
                "The spread of each road without observations is assumed from its class, and not measured.";
            notes.warnings.push(warning.into());
        }
        if let Some(covariance) = &self.covariance {
            return Ok(Arc::clone(covariance));
        }
        let Assumptions { cv, correlation, local_correlation: local, shrink, .. } = *assumptions;
        let mut sd = |variable: usize| match (self.sd.get(variable).copied().flatten(), cv) {
            (Some(sd), _) => sd,
            _ if !mean[variable].is_finite() => 0.0,
            (None, Some(cv)) => cv * mean[variable].abs(),
            (None, None) => {
                notes.lack.get_or_insert_with(|| self.missing_sd_error(|| name(variable)));
                0.0
            }
        };
        let Some(observations) = &self.observations else {
            let ends = match ends {
                Some(ends) if local > 0.0 => ends(),
                _ => Vec::new(),
            };
            let form = Correlated { sd: (0..mean.len()).map(sd).collect(), common: correlation, local, ends };
            return Ok(Arc::new(Covariance::Correlated(form)));
        };
        let own = |variable| {
            if observations.gives_variance(variable) { 0.0 } else { sd(variable).powi(2) }
        };
        let own = (0..mean.len()).map(own).collect();
        Ok(Arc::new(observed_covariance(observations, own, shrink, "costs", notes)))
    }

    /// Adds a warning for each assumption that the data overrules.
    fn warn_of_ignored(&self, assumptions: &Assumptions, warnings: &mut Vec<Message>) {
        let has_matrix = self.covariance.is_some();
        let has_days = self.observations.is_some();
        let has_every_sd = !self.sd.is_empty() && self.sd.iter().all(Option::is_some);
        let is_correlated = assumptions.correlation > 0.0 || assumptions.local_correlation > 0.0;
        if is_correlated && (has_matrix || has_days) {
            warnings.push("The assumed correlations are ignored, because the data gives its own.".into());
        }
        if assumptions.shrink && (has_matrix || !has_days) {
            warnings
                .push("Shrinkage is ignored, because the covariance does not come from observations.".into());
        }
        if assumptions.cv.is_some() {
            if has_matrix {
                warnings.push("The assumed cv is ignored, because the data gives a covariance.".into());
            } else if has_every_sd && !has_days {
                warnings.push("The assumed cv is ignored, because the data has an sd column.".into());
            }
        }
    }

    fn missing_sd_error(&self, name: impl Fn() -> String) -> Error {
        if self.is_empty() {
            return error!(Missing, "the data says nothing about uncertainty")
                .remedy(Remedy::file("samples", "add observations"))
                .remedy(Remedy::file("covariance", "add an sd column or a covariance"))
                .remedy(Remedy::setting("cv", "assume sd = cv × mean"))
                .remedy(Remedy::setting("omega", "ignore risk").to("0"));
        }
        let observed = if self.observations.is_some() { "fewer than two observations and " } else { "" };
        error!(Missing, "{} has {observed}no sd", name())
            .remedy(Remedy::setting("cv", "fill it in, or assume one"))
    }
}
