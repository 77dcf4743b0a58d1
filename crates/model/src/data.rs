//! The data of an instance, whichever problem it poses.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::observations::Observations;
use crate::places::Places;
use crate::program::Program;
use crate::sites::{self, Sites};
use crate::uncertainty::Uncertainty;
use crate::{costs, network};

crate::names::named! {
    /// The problems that an instance can pose.
    #[derive(Default)]
    pub enum ProblemKind {
        /// A route through a network.
        #[default]
        Route = "route", "a network", since 1;
        /// Centres for clients, among candidate sites.
        Centres = "centres", "a location problem", since 1;
        /// The binary variables of a linear model.
        Program = "program", "a model", since 6;
    }
}

/// The data of any problem, before any question is asked of it.
#[derive(Debug, Clone, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "an instance holds one, behind a pointer")]
pub enum Data {
    Network(network::Network),
    Sites(Sites),
    Program(Program),
}

impl Data {
    pub fn kind(&self) -> ProblemKind {
        match self {
            Data::Network(_) => ProblemKind::Route,
            Data::Sites(_) => ProblemKind::Centres,
            Data::Program(_) => ProblemKind::Program,
        }
    }

    pub fn uncertainty(&self) -> &Uncertainty {
        match self {
            Data::Network(network) => &network.uncertainty,
            Data::Sites(sites) => &sites.uncertainty,
            Data::Program(program) => &program.uncertainty,
        }
    }

    pub fn uncertainty_mut(&mut self) -> &mut Uncertainty {
        match self {
            Data::Network(network) => &mut network.uncertainty,
            Data::Sites(sites) => &mut sites.uncertainty,
            Data::Program(program) => &mut program.uncertainty,
        }
    }

    /// The days on which solutions are scored: those of the demand, or else those of the costs.
    pub fn days(&self) -> Option<&Observations> {
        match self {
            Data::Sites(sites) if sites.demand.history.is_some() => sites.demand.history.as_ref(),
            _ => self.uncertainty().observations.as_ref(),
        }
    }

    /// The number of random quantities, which the guarantee `ellipsoid` holds all at once.
    pub fn random_count(&self, has_cv: bool) -> usize {
        match self {
            Data::Sites(sites) if self.has_uncertain_demand() => {
                let are_costs_certain = sites.uncertainty.is_empty() && !has_cv;
                sites.clients().len() + if are_costs_certain { 0 } else { sites.variable_count() }
            }
            _ => self.variable_count(),
        }
    }

    pub fn maximises(&self) -> bool {
        matches!(self, Data::Program(program) if program.maximises)
    }

    pub fn has_uncertain_demand(&self) -> bool {
        matches!(self, Data::Sites(sites) if sites.demand.is_uncertain())
    }

    /// The number of random costs: roads, links, pairs of points, or binary variables.
    pub fn variable_count(&self) -> usize {
        match self {
            Data::Network(network) => network.roads.len(),
            Data::Sites(sites) => sites.variable_count(),
            Data::Program(program) => program.item_count,
        }
    }

    /// Roughly how many numbers and ids it takes to write the data down.
    pub fn stored_values(&self) -> usize {
        let Uncertainty { covariance, observations, .. } = self.uncertainty();
        let mut per_variable = observations.as_ref().map_or(0, |observed| observed.count)
            + covariance.as_ref().map_or(0, |form| form.stored_width());
        if !matches!(self, Data::Sites(Sites { links: sites::Links::Measured(_), .. })) {
            // A row holds an id, two ends and a mean. Distances between points are not stored.
            per_variable += 4;
        }
        let further = match self {
            Data::Sites(sites) => sites.demand.history.as_ref().map_or(0, |history| history.values.len()),
            Data::Program(program) => program.rows.iter().map(|row| 2 * row.terms.len()).sum(),
            Data::Network(_) => 0,
        };
        self.variable_count().saturating_mul(per_variable).saturating_add(further)
    }

    /// The unweighted means: of each road, of each link, or of every two points each way.
    pub(crate) fn means(&self) -> Box<dyn Iterator<Item = f64> + '_> {
        match self {
            Data::Network(network) => Box::new(network.roads.iter().map(|road| road.mean)),
            Data::Sites(sites) => sites.means(),
            Data::Program(program) => Box::new(program.items().iter().map(|item| item.cost)),
        }
    }

    pub fn least_cost(&self) -> f64 {
        costs::least_size(self.means())
    }

    /// Visits each mean with its variable, and its position among [`means`](Self::means).
    fn update_means(&mut self, mut update: impl FnMut(&mut f64, usize, usize)) {
        match self {
            Data::Network(network) => {
                for (index, road) in network.roads.iter_mut().enumerate() {
                    update(&mut road.mean, index, index);
                }
            }
            Data::Sites(sites) => sites.update_means(update),
            Data::Program(program) => {
                for (index, item) in program.columns.iter_mut().take(program.item_count).enumerate() {
                    update(&mut item.cost, index, index);
                }
            }
        }
    }

    /// Takes the observations, and their means for every cost that is observed and not closed.
    pub fn observe(&mut self, observations: Observations) {
        // Means that came with earlier observations are not the user's own.
        if self.uncertainty().observations.is_none() {
            self.uncertainty_mut().stated_means = self.means().collect();
        }
        self.update_means(|mean, variable, _| {
            if *mean != f64::INFINITY {
                *mean = observations.mean(variable).unwrap_or(*mean);
            }
        });
        self.uncertainty_mut().observations = Some(observations);
    }

    /// The nodes of a network, or the sites. A model has none.
    pub fn places(&self) -> &Places {
        static NONE: LazyLock<Places> = LazyLock::new(Places::default);
        match self {
            Data::Network(network) => &network.nodes,
            Data::Sites(sites) => &sites.sites,
            Data::Program(_) => &NONE,
        }
    }

    fn is_square(&self) -> bool {
        matches!(self, Data::Sites(sites) if sites.is_square())
    }

    /// The first cost that is open, has a mean of its own, and is never observed.
    pub fn first_unobserved(&self, observations: &Observations) -> Option<usize> {
        let is_unobserved = |variable: usize| observations.observed(variable).next().is_none();
        if self.is_square() {
            return (0..self.variable_count()).find(|&variable| is_unobserved(variable));
        }
        self.means().enumerate().position(|(variable, mean)| mean.is_finite() && is_unobserved(variable))
    }

    /// The sum of the observed means over that of the stated ones, for roads and listed links that have both.
    pub fn observed_over_stated(&self, observations: &Observations) -> Option<f64> {
        if self.is_square() {
            return None;
        }
        let mut observed = 0.0;
        let mut stated = 0.0;
        for (variable, stated_mean) in self.means().enumerate() {
            if stated_mean.is_finite()
                && let Some(observed_mean) = observations.mean(variable)
            {
                observed += observed_mean.abs();
                stated += stated_mean.abs();
            }
        }
        Some(observed / stated).filter(|ratio| ratio.is_normal())
    }

    /// Converts the means, the sds and the highs to another unit.
    pub fn rescale_own_costs(&mut self, factor: f64) {
        self.update_means(|mean, _, _| *mean *= factor);
        for sd in self.uncertainty_mut().sd.iter_mut().flatten() {
            *sd *= factor;
        }
        if let Data::Network(network) = self {
            for high in network.roads.iter_mut().filter_map(|road| road.high.as_mut()) {
                *high *= factor;
            }
        }
    }

    /// Drops the stated costs, because they measure something else than the observations that will replace
    /// them.
    pub fn forget_own_costs(&mut self, observations: &Observations) {
        self.update_means(|mean, variable, _| {
            if mean.is_finite() && observations.mean(variable).is_some() {
                *mean = f64::NAN;
            }
        });
        self.uncertainty_mut().sd.clear();
        self.uncertainty_mut().has_assumed_sd = false;
        if let Data::Network(network) = self {
            for road in &mut network.roads {
                road.high = None;
            }
        }
    }

    /// The data as it was known when only `early` had been observed, and the number of costs that had
    /// to be closed in it: those first observed later that have no mean of their own.
    /// A client first observed later counts among them, and has no demand. With `has_same_days`, the
    /// series of the clients follow those of the costs.
    pub fn known_after(&self, mut early: Observations, has_same_days: bool) -> (Self, usize) {
        let mut past = self.clone();
        let mut unknown_clients = 0;
        if let Data::Sites(sites) = &mut past
            && sites.demand.history.is_some()
        {
            let demands = early.values.split_off(early.values.len() - early.count * sites.clients().len());
            let history = Observations { count: early.count, values: demands, times: early.times.clone() };
            unknown_clients = sites.observe_demand(history).len();
            if !has_same_days {
                return (past, unknown_clients);
            }
        }
        let Uncertainty { observations, stated_means, .. } = self.uncertainty();
        let is_observed =
            |variable| observations.as_ref().is_some_and(|all| all.observed(variable).next().is_some());
        let mut closed = BTreeSet::new();
        past.update_means(|mean, variable, position| {
            if mean.is_finite() && early.observed(variable).next().is_none() && is_observed(variable) {
                match stated_means.get(position) {
                    Some(&stated) if !stated.is_nan() => *mean = stated,
                    _ => {
                        *mean = f64::INFINITY;
                        closed.insert(variable);
                    }
                }
            }
        });
        past.observe(early);
        (past, closed.len() + unknown_clients)
    }
}
