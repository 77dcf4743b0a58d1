//! A question bound to its data: the problem as the solvers see it, and solutions as users see them.

use super::{Choice, Instance, Method, Model, Named, Question};
use crate::analysis::distribution::observed_totals;
use crate::error::{Remedy, Result, bail, ensure, error, quoted};
use crate::model::Data;
use crate::model::costs::Costs;
use crate::model::network::{Network, Trip};
use crate::model::observations::Observations;
use crate::model::sites::Placement;
use crate::model::uncertainty::Notes;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Incumbent, Outcome, Solution};
use crate::solve::{median, route};

pub enum Problem<'a> {
    Route(&'a Network, Trip),
    Centres(Placement<'a>),
}

pub struct Context<'a> {
    pub instance: &'a Instance,
    pub question: &'a Question,
    pub problem: Problem<'a>,
    pub omega: f64,
    pub warnings: Vec<crate::Message>,
}

/// The costs of the roads or links under a question's assumptions and edits.
pub fn data_costs(data: &Data, question: &Question, notes: &mut Notes) -> Result<Costs> {
    match data {
        Data::Network(network) => network.costs(&question.assumptions(), &question.edits, notes),
        Data::Sites(sites) => {
            ensure!(question.edits.is_empty(), InvalidQuestion, "edits apply to the arcs of a network only");
            sites.costs(&question.assumptions(), notes)
        }
    }
}

impl Context<'_> {
    /// `needs_risk` demands data on uncertainty even if the question's own model does not.
    pub fn with<T>(
        instance: &Instance,
        question: &Question,
        needs_risk: bool,
        work: impl FnOnce(&Context) -> Result<T>,
    ) -> Result<T> {
        question.check()?;
        let omega = question.risk_level(instance.data.variable_count())?;
        let mut warnings = instance.warnings.clone();
        let required = needs_risk || (question.model == Model::Ellipsoid && omega > 0.0);
        let mut notes = Notes::default();
        let costs = data_costs(&instance.data, question, &mut notes)?;
        notes.lack.filter(|_| required).map_or(Ok(()), Err)?;
        warnings.extend(notes.warnings.into_iter().chain(notes.on_risk.filter(|_| required)));
        let problem = match &instance.data {
            Data::Network(network) => {
                ensure!(
                    question.method != Method::Mfw,
                    InvalidQuestion,
                    "the method mfw finds centres; for routes use exact or dfw"
                );
                let end = |id: &Option<String>, flag: &str| match id {
                    Some(id) => network.nodes.find(id, "node"),
                    None => Err(error!(Missing, "a route needs its two ends")
                        .remedy(Remedy::setting(flag, &format!("give the node to go {flag}")))),
                };
                Problem::Route(
                    network,
                    network.trip(&costs, end(&question.from, "from")?, end(&question.to, "to")?),
                )
            }
            Data::Sites(sites) => {
                ensure!(
                    question.method != Method::Dfw,
                    InvalidQuestion,
                    "the method dfw finds routes; for centres use exact or mfw"
                );
                ensure!(
                    matches!(question.model, Model::Ellipsoid | Model::Nominal),
                    InvalidQuestion,
                    "the model {} is for routes only",
                    question.model.name()
                );
                let k = question.k.ok_or_else(|| {
                    error!(Missing, "the number of centres is missing").remedy(Remedy::setting("k", "give k"))
                })?;
                Problem::Centres(Placement::new(sites, &costs, k, &question.open)?)
            }
        };
        work(&Context { instance, question, problem, omega, warnings })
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
            Problem::Centres(Placement { data, .. }) => {
                choice.centres = solution.centres.iter().map(|&site| data.sites.ids[site].clone()).collect();
                let served = |&link: &usize| {
                    let (site, client) = data.ends(link);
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
