//! A route between two nodes of a network.

use std::sync::OnceLock;

use surefoot_model::costs::{Costs, ItemCosts};
use surefoot_model::daily::{Daily, Items};
use surefoot_model::error::{Message, Remedy, Result, bail, ensure, error, quoted};
use surefoot_model::names::Named;
use surefoot_model::network::{Network, Road};
use surefoot_model::observations::Observations;
use surefoot_model::question::{Model, OracleKind, Question};
use surefoot_model::sites::Goal;
use surefoot_model::tail::Tail;
use surefoot_model::trip::Trip;
use surefoot_model::uncertainty::Notes;
use surefoot_model::words::count;
use surefoot_model::{Data, ProblemKind};
use surefoot_solve::analysis::{no_route, own_route};
use surefoot_solve::frank_wolfe::Settings;
use surefoot_solve::monitor::Monitor;
use surefoot_solve::oracle::route::RouteOracle;
use surefoot_solve::outcome::{Incumbent, Outcome, Solution, Status};
use surefoot_solve::{dfw, route, tail};

use super::{Priced, Problem, Solved, no_longer_there};
use crate::choice::{Choice, ItemIds};
use crate::export::lp::{self, Aim};
use crate::first_worker::needs_whole_build;

/// Each leg has its own copy of the network.
const MOST_ROADS_ON_LEGS: usize = 4_000_000;

pub struct PricedRoads {
    costs: Costs,
    /// Each road's mean before any edit, or NaN.
    unedited_means: OnceLock<Vec<f64>>,
}

impl PricedRoads {
    pub fn new(network: &Network, question: &Question, notes: &mut Notes) -> Result<Self> {
        let costs = network.costs(&question.assumptions(), &question.edits, notes)?;
        Ok(Self { costs, unedited_means: OnceLock::new() })
    }
}

impl Priced for PricedRoads {
    fn problem<'a>(
        &'a self,
        data: &'a Data,
        question: &Question,
        trip: &'a OnceLock<Trip>,
        warnings: &mut Vec<Message>,
    ) -> Result<Box<dyn Problem + 'a>> {
        let Data::Network(network) = data else { bail!(Other, "the costs are those of other data") };
        ensure!(
            question.method.suits(ProblemKind::Route),
            InvalidQuestion,
            "the method {} finds centres; for routes use exact or dfw",
            question.method.name()
        );
        ensure!(
            question.capacity.is_none() && question.max_cost.is_none() && question.exclude.is_empty(),
            InvalidQuestion,
            "a capacity, a highest cost and sites that are ruled out are for centres only"
        );
        ensure!(
            question.goal == Goal::Total
                && question.capacity_confidence.is_none()
                && question.assignment.is_empty(),
            InvalidQuestion,
            "a goal, a capacity confidence and an assignment are for centres only"
        );
        if question.reach.is_some() {
            return Err(error!(Missing, "a question with a reach has places as its answer, and no route")
                .remedy(Remedy::setting("reach", "leave it out, and give both ends")));
        }
        let stops = locate_stops(network, question, warnings)?;
        let trip = trip.get_or_init(|| network.trip_along(&self.costs, stops));
        Ok(Box::new(Route { network, trip, priced: self, oracle: question.oracle }))
    }

    fn days<'a>(&'a self, data: &'a Data, feature: &str) -> Result<&'a Observations> {
        data.uncertainty().observed(feature)
    }

    fn edited_costs(&self) -> Option<&Costs> {
        Some(&self.costs)
    }
}

/// The two ends with the stops between them. A stop at the place where the route is already makes no leg.
fn locate_stops(network: &Network, question: &Question, warnings: &mut Vec<Message>) -> Result<Vec<usize>> {
    let (source, target) = locate_ends(network, question, warnings)?;
    let mut stops = vec![source];
    for stop in network.nodes.rejoined(&question.via) {
        needs_whole_build()?;
        stops.push(network.nodes.locate(&stop, warnings).map_err(|error| error.within("the stops"))?);
    }
    stops.push(target);
    stops.dedup();
    if stops.len() == 1 {
        stops.push(target);
    }
    let size = (stops.len() - 1).saturating_mul(network.roads.len().max(network.nodes.len()));
    ensure!(
        stops.len() == 2 || size <= MOST_ROADS_ON_LEGS,
        TooLarge,
        "{} legs on this network are too many: legs × arcs can be up to {}",
        stops.len() - 1,
        count(MOST_ROADS_ON_LEGS)
    );
    Ok(stops)
}

fn locate_ends(
    network: &Network,
    question: &Question,
    warnings: &mut Vec<Message>,
) -> Result<(usize, usize)> {
    let (from, to) = question.ends();
    let source = from.map(|id| network.nodes.locate(id, warnings)).transpose()?;
    let target = to.map(|id| network.nodes.locate(id, warnings)).transpose()?;
    let missing = || error!(Missing, "a route needs its two ends");
    let give = |key: &str| Remedy::setting(key, &format!("give the node to go {key}"));
    match (source, target) {
        (Some(source), Some(target)) => Ok((source, target)),
        (None, Some(_)) => Err(missing().remedy(give("from"))),
        (Some(_), None) => Err(missing().remedy(give("to"))),
        (None, None) => Err(missing().remedy(give("from")).remedy(give("to").further())),
    }
}

pub struct Route<'a> {
    pub network: &'a Network,
    pub trip: &'a Trip,
    priced: &'a PricedRoads,
    oracle: OracleKind,
}

impl Route<'_> {
    fn road(&self, arc: usize) -> &Road {
        &self.network.roads[self.trip.roads[arc]]
    }

    /// The id of a node of the trip's graph.
    fn node_id(&self, node: usize) -> &str {
        &self.network.nodes.ids[self.trip.place(node)]
    }

    /// The costs for a method that knows nothing of legs.
    fn exact_costs(&self) -> Costs {
        if self.trip.has_stops() { route::legs::exact_costs(self.trip) } else { self.trip.costs.clone() }
    }

    /// How far an arc can rise above its mean: to its `high`, or else to its largest observation. `model` is the
    /// one that needs to know.
    pub fn rise(&self, arc: usize, model: Model) -> Result<f64> {
        let road = self.road(arc);
        let variable = self.trip.roads[arc];
        let observations = self.network.uncertainty.observations.as_ref();
        let Some(high) = road.high.or_else(|| observations?.observed(variable).reduce(f64::max)) else {
            bail!(
                Missing,
                "the model {} needs each arc's highest cost, from a high column or observations, and arc {} has none",
                model.name(),
                quoted(&road.id)
            );
        };
        let mut mean = road.mean;
        if !mean.is_finite() {
            // A road that only an edit has opened has no mean in the data.
            mean = observations.and_then(|days| days.mean(variable)).unwrap_or(self.trip.costs.mean[arc]);
        }
        ensure!(
            high >= mean - 1e-9 * mean.abs(),
            "arc {} has the high {high}, which is below its mean, {mean}",
            quoted(&road.id)
        );
        let (_, scale) = self.trip.costs.variable(arc);
        Ok(scale * (high - mean).max(0.0))
    }

    /// The sum of the arcs' free-flow times, if each has one.
    pub fn free_flow(&self, arcs: &[usize]) -> Option<f64> {
        let mut sum = 0.0;
        for &arc in arcs {
            sum += self.network.uncertainty.free_flow.get(self.trip.roads[arc]).copied().flatten()?;
        }
        Some(sum)
    }
}

impl Problem for Route<'_> {
    fn costs(&self) -> &dyn ItemCosts {
        self.trip
    }

    fn daily<'a>(&'a self, days: &'a Observations) -> Daily<'a> {
        let observations = self.network.uncertainty.observations.as_ref();
        let means = self.priced.unedited_means.get_or_init(|| self.network.centres(observations));
        Daily { items: Items::Listed(&self.trip.costs, means), days }
    }

    fn may_have_solution(&self) -> bool {
        self.trip.is_possible()
    }

    fn solve(&self, omega: f64, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        if needs_whole_build().is_ok() && self.trip.has_stops() {
            return route::legs::solve(self.trip, omega, to_beat, monitor);
        }
        route::solve(&self.trip.graph, &self.trip.costs, omega, to_beat, monitor)
    }

    fn solve_tail(&self, daily: Daily, tail: Tail, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        // The first worker never comes here, and this lets it drop the search.
        if needs_whole_build().is_err() {
            return Outcome::new(to_beat, f64::NEG_INFINITY, 0, Status::Stopped);
        }
        tail::route(&self.trip.graph, daily, tail, to_beat, monitor)
    }

    fn solve_heuristically(&self, settings: Settings, monitor: &mut Monitor) -> Result<Solved> {
        needs_whole_build()?;
        let graph = &self.trip.graph;
        if graph.source == graph.target {
            return Ok(self.solve(settings.omega, Incumbent::none(), monitor).into());
        }
        let mut oracle = RouteOracle::new(graph, self.oracle);
        Ok(dfw::solve(&self.exact_costs(), &mut oracle, settings, monitor)?.into())
    }

    fn cause_of_none(&self, _: &Monitor) -> Message {
        let costs = &self.priced.costs;
        let stops = &self.trip.stops;
        let is_cut = |ends: &&[usize]| !self.network.trip(costs, ends[0], ends[1]).is_possible();
        let ends = stops.windows(2).find(is_cut).unwrap_or(stops);
        no_route::cause(self.network, &costs.mean, ends[0], ends[1])
    }

    fn item_ids(&self, arc: usize) -> ItemIds {
        let graph = &self.trip.graph;
        ItemIds::new(&self.road(arc).id, self.node_id(graph.tail[arc]), self.node_id(graph.head[arc]))
    }

    fn named(&self, solution: &Solution) -> Choice {
        let nodes = self.trip.nodes(&solution.items);
        Choice {
            arcs: solution.items.iter().map(|&arc| self.road(arc).id.clone()).collect(),
            nodes: nodes.into_iter().map(|node| self.network.nodes.ids[node].clone()).collect(),
            ..Choice::default()
        }
    }

    fn numbered(&self, choice: &Choice) -> Result<Solution> {
        let graph = &self.trip.graph;
        let mut arcs = Vec::new();
        let mut leg = 0;
        for (id, tail) in choice.arcs.iter().zip(&choice.nodes) {
            let node = self.trip.node(leg, self.network.nodes.find(tail, "node")?);
            leg = self.trip.leg(node);
            let arc = graph.leaving[node].iter().find(|&&arc| self.road(arc).id == *id);
            arcs.push(*arc.ok_or_else(|| no_longer_there(id))?);
        }
        Ok(Solution::of(arcs))
    }

    fn own_solution(&self, question: &Question, warnings: &mut Vec<Message>) -> Result<Option<Solution>> {
        if question.score.is_empty() {
            return Ok(None);
        }
        let arcs = own_route::arcs(self.network, self.trip, &question.score, warnings);
        Ok(Some(Solution::of(arcs.map_err(|error| error.within("your own route"))?)))
    }

    fn checked_costs(&self, solution: &Solution, days: &Observations) -> Vec<Vec<f64>> {
        let daily = self.daily(days);
        let mut totals = vec![0.0; days.count];
        let mut at_stops = Vec::new();
        for leg in self.trip.legs(&solution.items) {
            for &arc in leg {
                daily.add(arc, &mut totals);
            }
            at_stops.push(totals.clone());
        }
        if at_stops.is_empty() { vec![totals] } else { at_stops }
    }

    fn lp(&self, aim: Aim) -> Result<String> {
        needs_whole_build()?;
        lp::route(self.trip, &self.exact_costs(), aim, |arc| {
            let ItemIds { id, from, to } = self.item_ids(arc);
            format!("arc {id} from {from} to {to}")
        })
    }

    #[cfg(feature = "text")]
    fn geojson(&self, solution: &Solution) -> Result<String> {
        crate::export::geojson::route(self.network, self.trip, &solution.items)
    }

    fn csv_header(&self, figures: &[&'static str]) -> Vec<&'static str> {
        [&["arc", "from", "to"], figures].concat()
    }

    fn csv_row(&self, arc: usize, figures: Vec<String>) -> Vec<String> {
        let ItemIds { id, from, to } = self.item_ids(arc);
        [vec![id, from, to], figures].concat()
    }

    fn as_route(&self) -> Option<&Route<'_>> {
        Some(self)
    }
}
