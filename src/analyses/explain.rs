//! Where a solution's risk comes from.

use serde::{Deserialize, Serialize};
use surefoot_model::error::Error;
use surefoot_model::question::Model;

use super::lateness::{bad_days, delay_shares};
use crate::choice::{Choice, ItemIds};
use crate::kinds::{Catchment, Service};
use crate::sense::Mirror;
use crate::solving::context::Context;
use crate::solving::prepared::Prepared;

/// One arc, link or binary variable of a solution, or the cost of opening one of its centres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Share {
    /// The arc's id, for a link its client's, and for an opening its centre's.
    pub id: String,
    /// The tail, or the centre.
    pub from: String,
    /// The head, or the client. Empty for an opening.
    pub to: String,
    /// Its mean cost.
    pub mean: f64,
    /// Its own standard deviation.
    pub sd: f64,
    /// Its part of the total variance, or under [`Model::Quantile`] of the delay on the late days, each of which
    /// counts equally. The parts sum to 1, and a hedge's is negative.
    pub share: f64,
    /// Its cost at the point of the ellipsoid that is worst for this solution. These sum to mean + Ω·sd.
    pub worst_case: f64,
}

impl Mirror for Share {
    fn mirror(&mut self) {
        self.mean.mirror();
        self.worst_case.mirror();
    }
}

impl Prepared {
    /// Each arc's or link's share of a solution's risk.
    pub fn shares(&self, solution: &Choice) -> Result<Vec<Share>, Error> {
        shares(&self.context_with_risk()?, solution).in_sense(self.maximises())
    }

    /// The same, but with the means alone where the data says nothing about risk.
    pub fn parts(&self, solution: &Choice) -> Result<Vec<Share>, Error> {
        let data = &self.instance.data;
        let has_no_risk =
            data.uncertainty().is_empty() && !data.has_uncertain_demand() && self.question.cv.is_none();
        if has_no_risk {
            shares(&self.context()?, solution).in_sense(self.maximises())
        } else {
            self.shares(solution)
        }
    }

    /// What each of a solution's centres serves. Empty for a route.
    pub fn catchments(&self, solution: &Choice) -> Result<Vec<Catchment>, Error> {
        let context = self.context()?;
        if context.problem.as_route().is_some() {
            return Ok(Vec::new());
        }
        Ok(context.problem.catchments(&context.problem.numbered(solution)?))
    }

    /// Whom a solution's centres reach, and which of them are overloaded. `None` for a route.
    pub fn service(&self, solution: &Choice) -> Result<Option<Service>, Error> {
        let context = self.context()?;
        Ok(context.problem.service(&context.problem.numbered(solution)?, None))
    }
}

pub fn shares(context: &Context, choice: &Choice) -> Result<Vec<Share>, Error> {
    let costs = context.costs();
    let solution = context.problem.numbered(choice)?;
    let items = &solution.items;
    let total_sd = costs.moments(items).sd;
    let mut shares = Vec::new();
    for (&item, contribution) in items.iter().zip(costs.contributions(items)) {
        let ItemIds { id, from, to } = context.problem.item_ids(item);
        let mean = costs.mean_of(item);
        let share = if total_sd > 0.0 { contribution / (total_sd * total_sd) } else { 0.0 };
        let worst_case = mean + context.omega * total_sd * share;
        shares.push(Share { id, from, to, mean, sd: costs.moments(&[item]).sd, share, worst_case });
    }
    if context.question.model == Model::Quantile
        && let Some(daily) = context.daily()
    {
        let late_days = bad_days(context, daily, &solution);
        for (share, part) in shares.iter_mut().zip(delay_shares(context, daily, items, &late_days)) {
            share.share = part;
        }
    }
    Ok(shares)
}
