//! The solution of least mean, which every answer and analysis is compared with.

use surefoot_model::error::Error;
use surefoot_solve::monitor::Limits;
use surefoot_solve::outcome::Outcome;

use super::context::Context;
use super::prepared::{Prepared, Watched};
use super::progress::Relay;
use crate::choice::Choice;
use crate::sense::Mirror;

/// It is only a comparison, so it must not hold up the answer. A route needs a search only under
/// negative cycles, and the published problems of up to 900 points take about half these nodes.
const NODES: usize = 2000;
const SECONDS: f64 = 5.0;

impl Prepared {
    /// The solution of least mean, scored by its allowance under the question's model. As it is only a
    /// comparison, its search ends after 2,000 nodes, 5 seconds or half the time limit.
    pub fn nominal(&self) -> Result<Option<Choice>, Error> {
        self.watched(&mut |_| true).nominal()
    }
}

impl Watched<'_> {
    /// See [`Prepared::nominal`].
    pub fn nominal(mut self) -> Result<Option<Choice>, Error> {
        let context = self.prepared.context()?;
        let outcome = solve(&context, &mut self.relay);
        Ok(outcome
            .best
            .solution
            .map(|solution| context.choice(&solution))
            .in_sense(self.prepared.maximises()))
    }
}

pub fn solve(context: &Context, relay: &mut Relay) -> Outcome {
    let limits = Limits { iterations: Some(NODES), ..relay.limits.shared_by(2) }.lasting(Some(SECONDS));
    relay.quietly(limits, |monitor| context.problem.solve_by_means(monitor))
}
