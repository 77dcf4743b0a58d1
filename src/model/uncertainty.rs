//! From what the data says about uncertainty, and what the user assumes, to one covariance.

use std::sync::Arc;

use super::covariance::{Correlated, Covariance};
use super::observations::Observations;
use crate::error::{Result, bail, ensure};

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Uncertainty {
    /// An `sd` column. Empty when there is none.
    pub sd: Vec<Option<f64>>,
    pub covariance: Option<Arc<Covariance>>,
    pub observations: Option<Observations>,
    /// Observations that only a back-test may see.
    pub held_out: Option<Observations>,
    /// The means that the observations replaced, with NaN where there was none. A back-test falls back
    /// on them. Empty if they are not known, as for an instance file.
    pub stated_means: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Assumptions {
    pub cv: Option<f64>,
    pub correlation: f64,
    pub local_correlation: f64,
    pub shrink: bool,
    /// The question depends on variances, so their absence is an error.
    pub required: bool,
}

impl Assumptions {
    fn check(&self, has_nodes: bool) -> Result<()> {
        let Self { correlation, local_correlation: local, .. } = *self;
        ensure!(self.cv.is_none_or(|cv| (0.0..=1e6).contains(&cv)), "cv must be from 0 to 1,000,000");
        ensure!(
            (0.0..=1.0).contains(&correlation),
            "the correlation is {correlation}, but must be from 0 to 1"
        );
        ensure!(local >= 0.0, "the local correlation is {local}, but must be 0 or more");
        ensure!(has_nodes || local == 0.0, "a local correlation applies to routes only");
        ensure!(
            correlation + 2.0 * local <= 1.0 + 1e-12,
            "the correlation plus twice the local correlation is {}, but must be at most 1",
            correlation + 2.0 * local
        );
        Ok(())
    }
}

impl Uncertainty {
    pub fn from_covariance(covariance: Covariance) -> Self {
        Self { covariance: Some(Arc::new(covariance)), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.sd.is_empty() && self.covariance.is_none() && self.observations.is_none()
    }

    /// `ends` gives each variable's end nodes, where it has any. `name` describes one for a message.
    pub fn covariance(
        &self,
        mean: &[f64],
        ends: Option<&dyn Fn() -> Vec<[usize; 2]>>,
        assumptions: &Assumptions,
        name: &dyn Fn(usize) -> String,
        warnings: &mut Vec<String>,
    ) -> Result<Arc<Covariance>> {
        assumptions.check(ends.is_some())?;
        let Assumptions { cv, correlation, local_correlation: local, shrink, required } = *assumptions;
        let sd = |variable: usize| match (self.sd.get(variable).copied().flatten(), cv) {
            (Some(sd), _) => Some(sd),
            _ if !mean[variable].is_finite() => Some(0.0),
            (None, Some(cv)) => Some(cv * mean[variable].abs()),
            (None, None) => (!required).then_some(0.0),
        };
        if (self.covariance.is_some() || self.observations.is_some()) && (correlation > 0.0 || local > 0.0) {
            warnings.push("The assumed correlations are ignored, because the data gives its own.".into());
        }
        if shrink && (self.observations.is_none() || self.covariance.is_some()) {
            warnings
                .push("Shrinkage is ignored, because the covariance does not come from observations.".into());
        }
        if let Some(covariance) = &self.covariance {
            if cv.is_some() {
                warnings.push("The assumed cv is ignored, because the data gives a covariance.".into());
            }
            return Ok(Arc::clone(covariance));
        }
        if let Some(observations) = &self.observations {
            let mut own = vec![0.0; mean.len()];
            for variable in
                (0..mean.len()).filter(|&variable| observations.observed(variable).nth(1).is_none())
            {
                let Some(sd) = sd(variable) else {
                    bail!(
                        "{} has fewer than two observations and no sd: give it an sd, or assume one with --cv",
                        name(variable)
                    );
                };
                own[variable] = sd * sd;
            }
            let (covariance, intensity) = observations.covariance(own, shrink);
            if shrink {
                warnings.push(format!(
                    "Ledoit-Wolf shrinkage moved the correlations {:.1}% of the way to 0.",
                    100.0 * intensity
                ));
            } else if required && observations.count < mean.len() {
                warnings.push(format!(
                    "There are fewer observations ({}) than costs ({}), so some correlations are noise: consider shrinkage (--shrink).",
                    observations.count,
                    mean.len()
                ));
            }
            return Ok(Arc::new(covariance));
        }
        ensure!(
            !required || cv.is_some() || !self.sd.is_empty(),
            "the data says nothing about uncertainty: add observations (--samples), a covariance (--covariance) or \
             an sd column, assume sd = cv × mean (--cv), or ignore risk (--omega 0)"
        );
        if cv.is_some() && !self.sd.is_empty() && self.sd.iter().all(Option::is_some) {
            warnings.push("The assumed cv is ignored, because the data has an sd column.".into());
        }
        let mut deviations = Vec::with_capacity(mean.len());
        for variable in 0..mean.len() {
            let Some(sd) = sd(variable) else {
                bail!("{} has no sd: fill it in, or assume one with --cv", name(variable))
            };
            deviations.push(sd);
        }
        let ends = ends.filter(|_| local > 0.0).map_or_else(Vec::new, |ends| ends());
        Ok(Arc::new(Covariance::Correlated(Correlated { sd: deviations, common: correlation, local, ends })))
    }
}
