//! A question bound to its data: the problem as the solvers see it, and solutions as users see them.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::models::Objective;
use super::{Choice, Instance, Method, Named, Prepared, Question};
use crate::analysis::distribution::observed_totals;
use crate::analysis::no_route;
use crate::error::{Message, Remedy, Result, bail, ensure, error, quoted};
use crate::model::Data;
use crate::model::costs::Costs;
use crate::model::graph::Lists;
use crate::model::network::{Network, Trip};
use crate::model::observations::Observations;
use crate::model::sites::Placement;
use crate::model::uncertainty::Notes;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Incumbent, Outcome, Solution};
use crate::solve::{median, route};

/// What is costly to build, and depends on no more than a question's assumptions and edits.
pub struct Basis {
    /// Of the roads, or of the links.
    pub costs: Costs,
    notes: Notes,
    /// Each client's links, once centres are asked for.
    links_of: OnceLock<Result<Lists>>,
}

impl Basis {
    pub fn new(data: &Data, question: &Question) -> Result<Self> {
        let mut notes = Notes::default();
        let costs = match data {
            Data::Network(network) => network.costs(&question.assumptions(), &question.edits, &mut notes)?,
            Data::Sites(sites) => {
                ensure!(
                    question.edits.is_empty(),
                    InvalidQuestion,
                    "edits apply to the arcs of a network only"
                );
                sites.costs(&question.assumptions(), &mut notes)?
            }
        };
        Ok(Self { costs, notes, links_of: OnceLock::new() })
    }
}

pub enum Problem<'a> {
    Route(&'a Network, &'a Trip),
    Centres(Placement<'a>),
}

impl<'a> Problem<'a> {
    fn of(prepared: &'a Prepared, warnings: &mut Vec<Message>) -> Result<Self> {
        let (question, basis) = (&prepared.question, &*prepared.basis);
        match &*prepared.instance.data {
            Data::Network(network) => {
                let (method, is_for_routes) =
                    (question.method.name(), matches!(question.method, Method::Exact | Method::Dfw));
                ensure!(
                    is_for_routes,
                    InvalidQuestion,
                    "the method {method} finds centres; for routes use exact or dfw"
                );
                let give = |key: &str| Remedy::setting(key, &format!("give the node to go {key}"));
                let mut end = |id: &Option<String>| {
                    id.as_ref().map(|id| network.nodes.locate(id, warnings)).transpose()
                };
                let missing = || error!(Missing, "a route needs its two ends");
                let (source, target) = match (end(&question.from)?, end(&question.to)?) {
                    (Some(source), Some(target)) => (source, target),
                    (None, None) => return Err(missing().remedy(give("from")).remedy(give("to").further())),
                    (source, _) => {
                        return Err(missing().remedy(give(if source.is_none() { "from" } else { "to" })));
                    }
                };
                Ok(Self::Route(
                    network,
                    prepared.trip.get_or_init(|| network.trip(&basis.costs, source, target)),
                ))
            }
            Data::Sites(sites) => {
                let (model, is_for_centres) = (question.model, question.method != Method::Dfw);
                ensure!(
                    is_for_centres,
                    InvalidQuestion,
                    "the method dfw finds routes; for centres use exact or mfw"
                );
                ensure!(
                    Objective::serves_centres(model),
                    InvalidQuestion,
                    "the model {} is for routes only",
                    model.name()
                );
                let missing = || {
                    error!(Missing, "the number of centres is missing").remedy(Remedy::setting("k", "give k"))
                };
                let k = question.k.ok_or_else(missing)?;
                let links_of = basis
                    .links_of
                    .get_or_init(|| sites.allowed_links(&basis.costs))
                    .as_ref()
                    .map_err(Clone::clone)?;
                Placement::over(sites, &basis.costs, Cow::Borrowed(links_of), k, &question.open)
                    .map(Self::Centres)
            }
        }
    }
}

pub struct Context<'a> {
    pub instance: &'a Instance,
    pub question: &'a Question,
    basis: &'a Basis,
    pub problem: Problem<'a>,
    pub omega: f64,
    pub warnings: Vec<Message>,
}

impl<'a> Context<'a> {
    /// `needs_risk` demands data on uncertainty even if the question's own model does not.
    pub fn new(prepared: &'a Prepared, needs_risk: bool) -> Result<Self> {
        let (Prepared { instance, question, .. }, omega, notes) =
            (prepared, prepared.omega, &prepared.basis.notes);
        let needs_risk = needs_risk || Objective::risk_weight(question.model, omega) > Some(0.0);
        let warnings = instance
            .warnings
            .iter()
            .chain(&notes.warnings)
            .chain(notes.on_risk.iter().filter(|_| needs_risk));
        let mut warnings = warnings.cloned().collect();
        let problem = match (Problem::of(prepared, &mut warnings), notes.lack.clone().filter(|_| needs_risk))
        {
            (Ok(problem), None) => problem,
            (Ok(_), Some(lack)) => return Err(lack),
            (Err(error), lack) => return Err(error.and(lack)),
        };
        Ok(Self { instance, question, basis: &prepared.basis, problem, omega, warnings })
    }

    /// False if the ends of a route are not connected. Whether centres can serve every client takes a search.
    pub fn may_have_solution(&self) -> bool {
        match &self.problem {
            Problem::Route(_, trip) => trip.is_possible(),
            Problem::Centres(_) => true,
        }
    }

    /// For a problem that has no solution.
    pub fn cause_of_none(&self) -> Message {
        match &self.problem {
            Problem::Route(network, trip) => {
                no_route::cause(network, &self.basis.costs.mean, trip.graph.source, trip.graph.target)
            }
            Problem::Centres(Placement { k, open, .. }) => {
                let kept = if open.is_empty() { "" } else { ", with those that are kept open," };
                Message::from(format!(
                    "With k = {k}{kept} some client is always left without a link to a centre."
                ))
                .remedy(Remedy::setting("k", "allow more centres"))
            }
        }
    }

    /// The costs of the items that solutions consist of.
    pub fn costs(&self) -> &Costs {
        match &self.problem {
            Problem::Route(_, trip) => &trip.costs,
            Problem::Centres(placement) => placement.costs,
        }
    }

    /// `what` names the feature in the error for a location problem.
    pub fn route(&self, what: &str) -> Result<(&Network, &Trip)> {
        match &self.problem {
            Problem::Route(network, trip) => Ok((network, trip)),
            Problem::Centres(_) => bail!(InvalidQuestion, "{what} is for routes only"),
        }
    }

    /// The items' total on each of these days.
    pub fn totals(&self, items: &[usize], days: &Observations) -> Vec<f64> {
        let fitted = self.instance.data.uncertainty().observations.as_ref();
        let own_mean = |variable: usize| match &self.problem {
            Problem::Route(network, _) => Some(network.roads[variable].mean).filter(|mean| mean.is_finite()),
            Problem::Centres(_) => None,
        };
        observed_totals(
            self.costs(),
            items,
            |variable| fitted?.mean(variable).or_else(|| own_mean(variable)),
            days,
        )
    }

    /// The confidence that an Ω stands for under the question's guarantee.
    pub fn confidence(&self, omega: f64) -> f64 {
        self.question.guarantee.confidence(omega, self.instance.data.variable_count())
    }

    pub fn solve_exactly(&self, omega: f64, monitor: &mut Monitor) -> Outcome {
        self.solve_beating(omega, Incumbent::none(), monitor)
    }

    pub fn solve_beating(&self, omega: f64, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        match &self.problem {
            Problem::Route(_, trip) => route::solve(&trip.graph, &trip.costs, omega, to_beat, monitor),
            Problem::Centres(placement) => median::solve(placement, omega, to_beat, monitor),
        }
    }

    /// A solution by its ids, scored by mean + Ω·sd.
    pub fn choice(&self, solution: &Solution) -> Choice {
        let moments = self.costs().moments(&solution.items);
        let mut choice = Choice {
            objective: moments.objective(self.omega),
            mean: moments.mean,
            sd: moments.sd,
            ..Choice::default()
        };
        match &self.problem {
            Problem::Route(network, trip) => {
                choice.arcs =
                    solution.items.iter().map(|&arc| network.roads[trip.roads[arc]].id.clone()).collect();
                choice.nodes = trip
                    .nodes(&solution.items)
                    .into_iter()
                    .map(|node| network.nodes.ids[node].clone())
                    .collect();
            }
            Problem::Centres(placement @ Placement { data, .. }) => {
                choice.centres = solution.centres.iter().map(|&site| data.sites.ids[site].clone()).collect();
                let served = |&link: &usize| {
                    let (site, client) = data.ends(placement.nearest_if_free(link, &solution.centres));
                    (data.clients().ids[client].clone(), data.sites.ids[site].clone())
                };
                choice.assignment = solution.items.iter().map(served).collect();
            }
        }
        choice
    }

    /// The inverse of [`choice`](Self::choice).
    pub fn solution(&self, choice: &Choice) -> Result<Solution> {
        let stale = |id: &str| {
            error!(InvalidQuestion, "{} is no longer part of the problem: solve it again", quoted(id))
        };
        match &self.problem {
            Problem::Route(network, trip) => {
                let arc = |(id, node): (&String, &String)| {
                    let leaving = &trip.graph.leaving[network.nodes.find(node, "node")?];
                    leaving
                        .iter()
                        .copied()
                        .find(|&arc| network.roads[trip.roads[arc]].id == *id)
                        .ok_or_else(|| stale(id))
                };
                Ok(Solution::of(choice.arcs.iter().zip(&choice.nodes).map(arc).collect::<Result<_>>()?))
            }
            Problem::Centres(placement) => {
                let site = |id: &String| placement.data.sites.find(id, "site");
                let link = |(id, links): (&String, &[usize])| {
                    let site = site(choice.assignment.get(id).ok_or_else(|| stale(id))?)?;
                    links.iter().copied().find(|&link| placement.site(link) == site).ok_or_else(|| stale(id))
                };
                let items = placement
                    .data
                    .clients()
                    .ids
                    .iter()
                    .zip(placement.links_of.iter())
                    .map(link)
                    .collect::<Result<_>>()?;
                Ok(Solution { items, centres: choice.centres.iter().map(site).collect::<Result<_>>()? })
            }
        }
    }
}
