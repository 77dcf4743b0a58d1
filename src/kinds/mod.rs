//! The kinds of problem. Each has a module here, and the rest of the library sees only the two traits.

mod catchment;
mod centres;
mod program;
pub mod promises;
mod route;
mod service;

use std::sync::OnceLock;

pub use catchment::Catchment;
use promises::Promise;
pub use route::Route;
pub use service::{ClientService, Service};
use surefoot_model::Data;
use surefoot_model::costs::{Costs, ItemCosts};
use surefoot_model::daily::Daily;
use surefoot_model::error::{Error, Message, Result, error, quoted};
use surefoot_model::observations::Observations;
use surefoot_model::question::Question;
use surefoot_model::sites::LinkCosts;
use surefoot_model::tail::Tail;
use surefoot_model::trip::Trip;
use surefoot_model::uncertainty::Notes;
use surefoot_solve::frank_wolfe::Settings;
use surefoot_solve::monitor::Monitor;
use surefoot_solve::outcome::{Incumbent, Outcome, Solution};

use crate::choice::{Choice, ItemIds};
use crate::export::lp::Aim;
use crate::first_worker::needs_whole_build;

/// Builds the costs and the covariance. If the data is some of the days of other data, `whole` is that data's.
pub fn price(
    data: &Data,
    question: &Question,
    whole: Option<&dyn Priced>,
    notes: &mut Notes,
) -> Result<Box<dyn Priced>> {
    match data {
        Data::Network(network) => Ok(Box::new(route::PricedRoads::new(network, question, notes)?)),
        Data::Sites(sites) => {
            needs_whole_build()?;
            let whole = whole.and_then(Priced::link_costs);
            Ok(Box::new(centres::PricedLinks::new(sites, question, whole, notes)?))
        }
        Data::Program(model) => {
            needs_whole_build()?;
            Ok(Box::new(program::PricedProgram::new(model, question, notes)?))
        }
    }
}

/// What is costly to build, and depends on no more than a question's assumptions and edits. Each method takes the
/// data that was priced.
pub trait Priced: Send + Sync + std::panic::RefUnwindSafe + std::panic::UnwindSafe {
    /// Checks the rest of the question. `trip` keeps a route's graph for the questions with the same ends.
    fn problem<'a>(
        &'a self,
        data: &'a Data,
        question: &Question,
        trip: &'a OnceLock<Trip>,
        warnings: &mut Vec<Message>,
    ) -> Result<Box<dyn Problem + 'a>>;

    /// The days on which solutions are scored. `feature` says what needs them, in the error for data without any.
    fn days<'a>(&'a self, data: &'a Data, feature: &str) -> Result<&'a Observations>;

    /// The costs of the roads, or the coefficients of a model's binary variables, after the edits.
    fn edited_costs(&self) -> Option<&Costs>;

    fn link_costs(&self) -> Option<&LinkCosts> {
        None
    }
}

/// A question's problem as the solvers see it. A solution consists of items: arcs, links and openings, or binary variables.
pub trait Problem {
    fn costs(&self) -> &dyn ItemCosts;

    /// The items' costs on these days, which need not be the fitted ones.
    fn daily<'a>(&'a self, days: &'a Observations) -> Daily<'a>;

    /// False if it is plain without a search that there is no solution.
    fn may_have_solution(&self) -> bool {
        true
    }

    /// A lower bound that takes no search. `by_days` is true for a model that counts days.
    fn trivial_bound(&self, _by_days: bool) -> f64 {
        f64::NEG_INFINITY
    }

    /// Minimises mean + Ω·sd by the exact search.
    fn solve(&self, omega: f64, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome;

    /// Pursues the question's aim as if every cost were at its mean.
    fn solve_by_means(&self, monitor: &mut Monitor) -> Outcome {
        self.solve(0.0, Incumbent::none(), monitor)
    }

    /// `None` where the total cost is minimised.
    fn goal(&self) -> Option<&dyn OtherGoal> {
        None
    }

    /// Minimises a measure of the worst days by the exact search.
    fn solve_tail(&self, daily: Daily, tail: Tail, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome;

    /// Minimises mean + Ω·sd by the thesis's heuristic for this kind.
    fn solve_heuristically(&self, settings: Settings, monitor: &mut Monitor) -> Result<Solved>;

    /// Says why there is no solution.
    fn cause_of_none(&self, monitor: &Monitor) -> Message;

    /// Says why the objective improves without end.
    fn cause_of_no_bound(&self) -> Option<Message> {
        None
    }

    fn item_ids(&self, item: usize) -> ItemIds;

    /// A solution by its ids, without its scores.
    fn named(&self, solution: &Solution) -> Choice;

    /// The inverse of [`named`](Self::named).
    fn numbered(&self, choice: &Choice) -> Result<Solution>;

    /// The solution that the question gives to be scored, if it gives one.
    fn own_solution(&self, question: &Question, warnings: &mut Vec<Message>) -> Result<Option<Solution>>;

    /// What a solution promises beside its total cost. It is scored on the `unseen` days, or else on the fitted ones.
    fn promises(&self, _solution: &Solution, _unseen: Option<&Observations>) -> Vec<Promise> {
        Vec::new()
    }

    /// `None` for a solution that has no clients. The days are those of [`promises`](Self::promises).
    fn service(&self, _solution: &Solution, _unseen: Option<&Observations>) -> Option<Service> {
        None
    }

    /// The costs that a solution's allowances are for, on each of these days: a route's total up to each stop and to
    /// its end, or the total of centres. Under another goal, that of the farthest client that counts as reached.
    fn checked_costs(&self, solution: &Solution, days: &Observations) -> Vec<Vec<f64>>;

    fn catchments(&self, _solution: &Solution) -> Vec<Catchment> {
        Vec::new()
    }

    fn lp(&self, aim: Aim) -> Result<String>;

    #[cfg(feature = "text")]
    fn geojson(&self, solution: &Solution) -> Result<String>;

    /// The headers of a solution's CSV, with those of the `figures` among them.
    fn csv_header(&self, figures: &[&'static str]) -> Vec<&'static str>;

    fn csv_row(&self, item: usize, figures: Vec<String>) -> Vec<String>;

    /// The rows for what a solution has beside its items.
    fn further_csv_rows(&self, _solution: &Solution) -> Vec<Vec<String>> {
        Vec::new()
    }

    /// Some models and analyses are for routes only.
    fn as_route(&self) -> Option<&Route<'_>> {
        None
    }
}

/// A goal other than the total cost.
pub trait OtherGoal {
    fn value(&self, solution: &Solution) -> f64;

    fn pursue(&self, monitor: &mut Monitor) -> Outcome;
}

/// The end of a run, with what only MFW adds to it.
pub struct Solved {
    pub outcome: Outcome,
    /// See [`Answer::fractional`](crate::Answer::fractional).
    pub fractional: Vec<(usize, usize, f64)>,
    pub best_rounding: Option<Solution>,
}

impl From<Outcome> for Solved {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, fractional: Vec::new(), best_rounding: None }
    }
}

fn no_longer_there(id: &str) -> Error {
    error!(InvalidQuestion, "{} is no longer part of the problem: solve it again", quoted(id))
}
