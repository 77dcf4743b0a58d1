//! Centres among candidate sites, with a centre for each client.

mod cause;
mod goal;
mod own;
mod pricing;
mod serving;

use std::cell::OnceCell;

pub use pricing::PricedLinks;
use surefoot_model::costs::ItemCosts;
use surefoot_model::daily::{Daily, Items};
use surefoot_model::error::{Message, Result};
use surefoot_model::observations::Observations;
use surefoot_model::question::Question;
use surefoot_model::risk::Guarantee;
use surefoot_model::sites::measure::Measure;
use surefoot_model::sites::{Edge, Goal, LinkCosts, Placement};
use surefoot_model::tail::Tail;
use surefoot_solve::frank_wolfe::Settings;
use surefoot_solve::monitor::Monitor;
use surefoot_solve::outcome::{Incumbent, Outcome, Solution, Status};
use surefoot_solve::{median, tail};

use super::promises::Promise;
use super::{Catchment, OtherGoal, Problem, Service, Solved, no_longer_there};
use crate::choice::{Choice, ItemIds};
use crate::export::lp::{self, Aim};

struct Centres<'a> {
    /// It has the links beyond the reach too, so that any plan can be scored.
    placement: Placement<'a>,
    within_reach: OnceCell<Placement<'a>>,
    /// The costs without the demand's risk, for the measures of single links.
    lengths: &'a LinkCosts,
    /// The days that the question is fitted to.
    days: Option<&'a Observations>,
    goal: Goal,
    reach: Option<f64>,
    allowance: Measure<'a>,
    /// The list is empty if a client has several weights.
    demands: Vec<f64>,
    /// The share of the days on which a limit should hold. Unless the question `plans_for_risk`, nothing sees to that.
    confidence: f64,
    plans_for_risk: bool,
    /// It is `None` unless the centres keep margins.
    capacity_confidence: Option<f64>,
    guarantee: Guarantee,
}

impl Centres<'_> {
    /// The outcome of a run that ended before its search could begin.
    fn unstarted(&self, best: Incumbent, monitor: &Monitor) -> Outcome {
        Outcome::new(best, self.trivial_bound(true), 0, monitor.halted().unwrap_or(Status::Stopped))
    }
}

impl Problem for Centres<'_> {
    fn costs(&self) -> &dyn ItemCosts {
        &self.placement.costs
    }

    fn daily<'a>(&'a self, days: &'a Observations) -> Daily<'a> {
        Daily { items: Items::Links(&self.placement.costs), days }
    }

    fn trivial_bound(&self, by_days: bool) -> f64 {
        if !matches!(self.goal, Goal::Total | Goal::Worst) {
            return 0.0;
        }
        let costs = &self.placement.costs;
        let is_never_negative =
            if by_days { costs.are_never_negative_by_day() } else { costs.are_never_negative() };
        if is_never_negative { 0.0 } else { f64::NEG_INFINITY }
    }

    fn solve(&self, omega: f64, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        let Some(problem) = self.allowed(monitor) else { return self.unstarted(to_beat, monitor) };
        median::solve(problem, omega, to_beat, monitor)
    }

    fn solve_by_means(&self, monitor: &mut Monitor) -> Outcome {
        if self.goal == Goal::Total {
            self.solve(0.0, Incumbent::none(), monitor)
        } else {
            self.pursue_by_means(monitor)
        }
    }

    fn goal(&self) -> Option<&dyn OtherGoal> {
        if self.goal == Goal::Total { None } else { Some(self) }
    }

    fn solve_tail(&self, daily: Daily, tail: Tail, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        let Some(problem) = self.allowed(monitor) else { return self.unstarted(to_beat, monitor) };
        tail::centres(problem, daily, tail, to_beat, monitor)
    }

    #[cfg(feature = "lp")]
    fn solve_heuristically(&self, settings: Settings, monitor: &mut Monitor) -> Result<Solved> {
        let Some(problem) = self.allowed(monitor) else {
            return Ok(self.unstarted(Incumbent::none(), monitor).into());
        };
        let (outcome, trail) = surefoot_solve::mfw::solve(problem, settings, monitor)?;
        let mut fractional = Vec::new();
        for (link, share) in trail.shares.into_iter().enumerate() {
            if share > 0.0 {
                let (site, client) = self.placement.data.ends(link);
                fractional.push((site, client, share));
            }
        }
        Ok(Solved { outcome, fractional, best_rounding: trail.best_rounding })
    }

    #[cfg(not(feature = "lp"))]
    fn solve_heuristically(&self, _: Settings, _: &mut Monitor) -> Result<Solved> {
        surefoot_model::error::bail!(InvalidQuestion, "this build lacks MFW")
    }

    fn cause_of_none(&self, monitor: &Monitor) -> Message {
        cause::of_no_solution(self, monitor)
    }

    fn item_ids(&self, item: usize) -> ItemIds {
        let sites = &self.placement.data.sites.ids;
        let clients = &self.placement.data.clients().ids;
        match self.placement.costs.item(item) {
            Ok(Edge { site, client, .. }) => ItemIds::new(&clients[client], &sites[site], &clients[client]),
            Err(opened) => ItemIds::new(&sites[opened], &sites[opened], ""),
        }
    }

    fn named(&self, solution: &Solution) -> Choice {
        let sites = &self.placement.data.sites.ids;
        let clients = &self.placement.data.clients().ids;
        let ids = |edge: Edge| {
            let nearest = self.placement.nearest_if_free(edge, &solution.centres);
            let may_move = self.goal == Goal::Total && (nearest == edge || self.is_reached(nearest));
            let Edge { site, client, .. } = if may_move { nearest } else { edge };
            (clients[client].clone(), sites[site].clone())
        };
        Choice {
            centres: solution.centres.iter().map(|&site| sites[site].clone()).collect(),
            assignment: self.placement.edges(&solution.items).map(ids).collect(),
            ..Choice::default()
        }
    }

    fn numbered(&self, choice: &Choice) -> Result<Solution> {
        let data = self.placement.data;
        let mut links = Vec::new();
        for (client, id) in data.clients().ids.iter().enumerate() {
            let Some(centre) = choice.assignment.get(id) else {
                if self.goal.counts_demand() {
                    continue;
                }
                return Err(no_longer_there(id));
            };
            let edge = self.open_link(client, data.sites.find(centre, "site")?);
            links.push(edge.ok_or_else(|| no_longer_there(id))?.link);
        }
        let centres: Vec<usize> =
            choice.centres.iter().map(|id| data.sites.find(id, "site")).collect::<Result<_>>()?;
        Ok(Solution::with_centres(self.placement.items(links, &centres), centres))
    }

    fn own_solution(&self, question: &Question, warnings: &mut Vec<Message>) -> Result<Option<Solution>> {
        own::plan(self, question, warnings).map_err(|error| error.within("your own plan"))
    }

    fn promises(&self, solution: &Solution, unseen: Option<&Observations>) -> Vec<Promise> {
        serving::promises(self, solution, unseen)
    }

    fn service(&self, solution: &Solution, unseen: Option<&Observations>) -> Option<Service> {
        Some(serving::service(self, solution, unseen))
    }

    fn checked_costs(&self, solution: &Solution, days: &Observations) -> Vec<Vec<f64>> {
        if self.goal == Goal::Total {
            return vec![self.daily(days).totals(&solution.items)];
        }
        serving::farthest_reached(self, solution, days).into_iter().collect()
    }

    fn catchments(&self, solution: &Solution) -> Vec<Catchment> {
        serving::catchments(self, solution)
    }

    fn lp(&self, aim: Aim) -> Result<String> {
        if self.goal == Goal::Total {
            return lp::total_cost(self.allowed(&Monitor::default()).unwrap_or(&self.placement), aim);
        }
        lp::other_goal(self.aim(&|edge| self.measure(edge)))
    }

    #[cfg(feature = "text")]
    fn geojson(&self, solution: &Solution) -> Result<String> {
        let catchments = self.catchments(solution);
        let facts = catchments.iter().map(|facts| serde_json::to_value(facts).unwrap_or_default());
        crate::export::geojson::centres(&self.placement, solution, facts.collect(), &|edge| {
            serving::link_facts(self, edge)
        })
    }

    fn csv_header(&self, figures: &[&'static str]) -> Vec<&'static str> {
        [&["centre", "client"], figures, &["distance", "demand", "fixed_cost"], serving::link_titles(self)]
            .concat()
    }

    /// The cells after the figures are empty for the opening of a centre.
    fn csv_row(&self, item: usize, figures: Vec<String>) -> Vec<String> {
        let ItemIds { from, to, .. } = self.item_ids(item);
        let costs = &self.placement.costs;
        let mut terms = vec![String::new(); 3 + serving::link_titles(self).len()];
        if let Ok(link) = costs.item(item) {
            let fixed_cost =
                if costs.has_fixed_costs() { costs.fixed_cost(link.site).to_string() } else { String::new() };
            terms = vec![link.length.to_string(), costs.weight(link).to_string(), fixed_cost];
            terms.extend(serving::link_facts(self, link).into_iter().map(|(_, value)| value.to_string()));
        }
        [vec![from, to], figures, terms].concat()
    }
}
