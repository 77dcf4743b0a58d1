//! What is within a limit of one node, with the confidence and on average.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use surefoot_model::Data;
use surefoot_model::error::{Error, Message, Remedy, bail, ensure, error};
use surefoot_model::names::Named;
use surefoot_model::question::Model;
use surefoot_model::sites::measure::just_within;
use surefoot_model::tail::Tail;
use surefoot_model::trip::Way;
use surefoot_solve::analysis::reach::{Tree, may_be_on_time, may_be_within};
use surefoot_solve::outcome::{Solution, Status};

use crate::solving::context::Context;
use crate::solving::nominal;
use crate::solving::objective::Objective;
use crate::solving::prepared::{Prepared, Watched};
use crate::solving::progress::Relay;

/// Up to so many nodes all get a search, so that each has the allowance of a route to it. Of more, only those in doubt do.
const ALL_SEARCHED: usize = 300;

/// The nodes whose allowance from one node, or to it, is within a limit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reach {
    /// The node where the routes start, unless they end at one.
    pub from: Option<String>,
    /// The node where they end, unless they start at one.
    pub to: Option<String>,
    /// The limit.
    pub reach: f64,
    /// [`Status::Optimal`] if every node is proven to be within it or beyond it.
    pub status: Status,
    /// The model used.
    pub model: Model,
    /// The risk level used.
    pub omega: f64,
    /// The confidence that it stands for.
    pub confidence: f64,
    /// The number of other nodes whose allowance is within the limit.
    pub reached: usize,
    /// The number of other nodes whose least mean is.
    pub reached_on_average: usize,
    /// The number of further nodes that could be reached, since the run ended before it could tell.
    pub undecided: usize,
    /// The nodes that are reached, the nearest first.
    pub places: Vec<Destination>,
    /// Those that are within the limit only on average.
    pub only_on_average: Vec<Destination>,
    /// The time that it took.
    pub solve_seconds: f64,
    /// What was assumed or ignored.
    pub warnings: Vec<Message>,
}

/// One node of a [`Reach`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Destination {
    /// Its id.
    pub node: String,
    /// The allowance of the best route that was found.
    pub allowance: f64,
    /// Whether no route needs less. Otherwise it is that of the route of least mean, or of a search that was cut short.
    pub is_least: bool,
    /// The least mean of any route.
    pub mean: f64,
}

impl Prepared {
    /// What is within the question's `reach` of its `from`, or of its `to`. It must have only one of the two.
    pub fn reach(&self) -> Result<Reach, Error> {
        self.watched(&mut |_| true).reach()
    }

    /// Whether the question is one for [`reach`](Self::reach).
    #[doc(hidden)]
    pub fn asks_for_reach(&self) -> bool {
        self.instance.is_network() && self.question.reach.is_some()
    }
}

impl Watched<'_> {
    /// See [`Prepared::reach`].
    pub fn reach(mut self) -> Result<Reach, Error> {
        self.relay.count_in(self.prepared.seconds);
        reach(self.prepared, &mut self.relay)
    }
}

/// The question's one end, and which one that is.
fn origin(prepared: &Prepared) -> Result<(&String, Way), Error> {
    let question = &prepared.question;
    ensure!(
        question.via.is_empty() && question.score.is_empty() && question.arrive_by.is_none(),
        InvalidQuestion,
        "a reach does not go with stops, a route of your own or a time to arrive by"
    );
    let model = question.model;
    ensure!(
        model.serves_centres(),
        InvalidQuestion,
        "a reach takes the model ellipsoid, nominal, quantile or cvar, and not {}",
        model.name()
    );
    match (&question.from, &question.to) {
        (Some(from), None) => Ok((from, Way::Outward)),
        (None, Some(to)) => Ok((to, Way::Inward)),
        (Some(_), Some(_)) => {
            Err(error!(InvalidQuestion, "a reach is from one node or to it, but both ends are given")
                .remedy(Remedy::setting("to", "leave one out")))
        }
        (None, None) => Err(error!(Missing, "a reach needs a node")
            .remedy(Remedy::setting("from", "give the node to go from"))
            .remedy(Remedy::setting("to", "give the node to go to"))),
    }
}

fn reach(prepared: &Prepared, relay: &mut Relay) -> Result<Reach, Error> {
    let (Data::Network(network), Some(road_costs)) =
        (&*prepared.instance.data, prepared.pricing.priced.edited_costs())
    else {
        bail!(InvalidQuestion, "what is within reach of a node is for routes only");
    };
    let Some(reach) = prepared.question.reach else {
        return Err(error!(Missing, "there is no reach").remedy(Remedy::setting("reach", "give one")));
    };
    let (origin_text, way) = origin(prepared)?;
    let origin = network.nodes.locate(origin_text, &mut Vec::new())?;
    let question = prepared.question.without_trip().with_ends(Some(origin_text), Some(origin_text));
    let around = OnceLock::from(network.trips_around(road_costs, origin, way));
    let context = Context::new(&prepared.instance, &question, &prepared.pricing, &around, false)?;
    let trip = context.route_for("a reach")?.trip;
    let direction = if way == Way::Outward { trip.graph.forward() } else { trip.graph.reverse() };

    let limit = just_within(reach);
    let risk_weight = question.model.risk_weight(context.omega);
    let is_possible = match context.counted() {
        Some((daily, Tail::Quantile { late })) => {
            relay.quietly(relay.limits, |monitor| may_be_on_time(direction, daily, late, limit, monitor))
        }
        // The mean of the worst days is no less than that of all.
        _ => may_be_within(direction, &trip.costs, risk_weight.unwrap_or(0.0), limit),
    };
    // With a negative mean, the tree's routes need not be the cheapest.
    let is_tree_exact = trip.costs.mean.iter().all(|&mean| mean >= 0.0);
    let tree = Tree::new(direction, &trip.costs.mean);
    let is_candidate = |&node: &usize| {
        let distance = tree.distances[node];
        node != origin && distance.is_finite() && (is_possible[node] || distance <= limit || !is_tree_exact)
    };
    let candidates: Vec<usize> = (0..network.nodes.len()).filter(is_candidate).collect();

    let origin_id = &network.nodes.ids[origin];
    let mut destinations = Vec::new();
    let mut undecided = 0;
    for &node in &candidates {
        let fastest = tree.arcs(node);
        let mut destination = Destination {
            node: network.nodes.ids[node].clone(),
            allowance: context.allowance(&Solution::of(fastest.clone())),
            is_least: is_tree_exact && risk_weight == Some(0.0),
            mean: fastest.iter().map(|&arc| trip.costs.mean[arc]).sum(),
        };
        let mut is_in_doubt = is_possible[node] && destination.allowance > limit;
        let wants_search = is_in_doubt || !is_tree_exact || candidates.len() <= ALL_SEARCHED;
        if wants_search && !destination.is_least && !relay.must_end() {
            let mut ends = [origin_id.clone(), destination.node.clone()];
            if way == Way::Inward {
                ends.reverse();
            }
            let bound = search(&prepared.between(&ends)?, &mut destination, is_tree_exact, relay)?;
            is_in_doubt &= !destination.is_least && destination.allowance > limit && bound <= limit;
        }
        undecided += usize::from(is_in_doubt && !destination.is_least);
        destinations.push(destination);
    }

    destinations.sort_by(|a, b| a.allowance.total_cmp(&b.allowance));
    let reached_on_average = destinations.iter().filter(|place| place.mean <= limit).count();
    let (places, mut beyond): (Vec<_>, Vec<_>) =
        destinations.into_iter().partition(|place| place.allowance <= limit);
    beyond.retain(|place| place.mean <= limit);
    let halt = relay.quietly(relay.limits, |monitor| monitor.must_end().then(|| monitor.halted()).flatten());
    Ok(Reach {
        from: (way == Way::Outward).then(|| origin_id.clone()),
        to: (way == Way::Inward).then(|| origin_id.clone()),
        reach,
        status: if undecided == 0 { Status::Optimal } else { halt.unwrap_or(Status::Heuristic) },
        model: question.model,
        omega: context.omega,
        confidence: context.promised_rate(),
        reached: places.len(),
        reached_on_average,
        undecided,
        places,
        only_on_average: beyond,
        solve_seconds: relay.seconds(),
        warnings: warnings(&context),
    })
}

/// Improves a destination by the best route of its trip, and returns that trip's lower bound.
fn search(
    trip: &Prepared,
    destination: &mut Destination,
    has_least_mean: bool,
    relay: &mut Relay,
) -> Result<f64, Error> {
    let context = trip.context()?;
    let outcome = relay.quietly(relay.limits, |monitor| {
        Objective::of_question(&context, monitor)?.solve(&context, monitor)
    })?;
    destination.allowance = destination.allowance.min(outcome.best.value);
    destination.is_least = outcome.status == Status::Optimal;
    if !has_least_mean {
        destination.mean = destination.mean.min(nominal::solve(&context, relay).best.value);
    }
    Ok(outcome.bound)
}

fn warnings(context: &Context) -> Vec<Message> {
    let mut warnings = context.warnings.clone();
    // The origin stands for both ends, so a remark on it came twice.
    warnings.dedup();
    if let Some(days) = context.days().map(|all| all.calendar_days())
        && context.has_allowance()
        && Tail::rank(days, context.level()) > days
    {
        let warning = format!(
            "The observed days ({days}) are too few for this confidence, so the allowances may be too low."
        );
        warnings.push(
            Message::from(warning).remedy(Remedy::setting("confidence", "ask for less, or add observations")),
        );
    }
    warnings
}
