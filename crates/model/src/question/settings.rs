//! Every setting of a question, declared once.

use super::declare::settings;
use super::options::{Method, Model, OracleKind, SdpMethod, StepRule};
use super::pierra::PierraSettings;
use super::setting::{Range, Setting, Task, Topic};
use super::value::Value;
use crate::ProblemKind;
use crate::names::Named;
use crate::network::Edit;
use crate::risk::Guarantee;
use crate::sites::Goal;

/// The default cap on a search's open nodes.
pub const DEFAULT_MEMORY_MB: usize = 600;

const ROUTE: &[Task] = &[Task::Route];
const CENTRES: &[Task] = &[Task::Centres];
const SDP: &[Task] = &[Task::Sdp];
const TRIPS: &[Task] = &[Task::Route, Task::Sdp];
const PLACES: &[Task] = &[Task::Route, Task::Centres];
const ANSWERS: &[Task] = &[Task::Route, Task::Centres, Task::Program];

fn offers_model(kind: ProblemKind, name: &str) -> bool {
    kind == ProblemKind::Route || Model::parse(name).is_ok_and(Model::serves_centres)
}

fn offers_method(kind: ProblemKind, name: &str) -> bool {
    Method::parse(name).is_ok_and(|method| method.suits(kind))
}

settings! {
    /// The id of a route's first node.
    from: Option<String> = None => {
        key: "from",
        label: "From",
        symbol: "A",
        help: "The first node, or LON,LAT for the nearest",
        keyword: Some("source"),
        tasks: TRIPS,
    };
    /// The id of a route's last node.
    to: Option<String> = None => {
        key: "to",
        label: "To",
        symbol: "B",
        help: "The last node, or LON,LAT",
        keyword: Some("target"),
        tasks: TRIPS,
    };
    /// The nodes at which a route stops, in order. Each leg is a simple path, and legs may share roads.
    via: Vec<String> = Vec::new() => {
        key: "via",
        label: "Stops",
        symbol: "A,B",
        help: "Nodes to stop at on the way, in this order",
        tasks: ROUTE,
        since: 4,
    };
    /// A clock time such as `08:30`. The route is then that of the latest departure which arrives by it, and rests on
    /// the observations near that departure.
    arrive_by: Option<String> = None => {
        key: "arrive-by",
        label: "Arrive by",
        symbol: "HH:MM",
        help: "Find the latest departure that arrives by this time, with the confidence",
        tasks: ROUTE,
        since: 4,
    };
    /// What centres minimise.
    goal: Goal = Goal::Total => {
        key: "goal",
        label: "Goal",
        help: "What to minimise: the total cost, the demand that is not reached, the demand that is late on an average day, the number of centres that reach everyone, or the worst allowance",
        tasks: CENTRES,
        since: 4,
    };
    /// A client is reached if its link's allowance is at most this. Under the goals total, fewest and worst, the
    /// other links are forbidden. For a route with only one end, see `Prepared::reach`.
    reach: Option<f64> = None => {
        key: "reach",
        label: "Reach",
        symbol: "T",
        help: "A client is reached if its link's allowance, before weighting, is at most this. For routes, give only one end, to list what is within this of it",
        tasks: PLACES,
        range: Some(Range::Any),
        since: 4,
    };
    /// The number of centres. Without it, the best number in `k_range`, or any if sites have fixed costs.
    k: Option<usize> = None => {
        key: "k",
        label: "Centres, k",
        symbol: "K",
        help: "The number of centres, or a range such as 2..10 for an answer for each. With fixed costs it is optional",
        tasks: CENTRES,
    };
    /// The least and the most centres, for `Prepared::by_k`. As text, `2..10`.
    k_range: Option<[usize; 2]> = None => {
        key: "k-range",
        label: "Range of k",
        symbol: "A..B",
        help: "The least and the most centres, among which k then picks the answer",
        tasks: CENTRES,
        since: 3,
    };
    /// The ids of sites that must be centres.
    open: Vec<String> = Vec::new() => {
        key: "open",
        label: "Keep a site open",
        symbol: "ID,ID",
        help: "Sites that must be centres",
        tasks: CENTRES,
    };
    /// The ids of sites that cannot be centres.
    exclude: Vec<String> = Vec::new() => {
        key: "exclude",
        label: "Rule out a site",
        symbol: "ID,ID",
        help: "Sites that cannot be centres",
        tasks: CENTRES,
        since: 3,
    };
    /// The most load that a centre takes, in place of the sites' own capacities.
    capacity: Option<f64> = None => {
        key: "capacity",
        label: "Capacity",
        symbol: "C",
        help: "The most load that a centre takes, in place of the sites' own capacities",
        tasks: CENTRES,
        range: Some(Range::AtLeast(0.0)),
        since: 3,
    };
    /// The probability with which each centre's load is to stay within its capacity. Without it, a capacity holds
    /// the mean load.
    capacity_confidence: Option<f64> = None => {
        key: "capacity-confidence",
        label: "Capacity confidence",
        symbol: "P",
        help: "Keep each centre's load within its capacity with this probability, and not only on average",
        tasks: CENTRES,
        range: Some(Range::Probability),
        since: 4,
    };
    /// Forbids the links whose mean, before weighting, is above this.
    max_cost: Option<f64> = None => {
        key: "max-cost",
        label: "Highest cost",
        symbol: "D",
        help: "Forbid the links whose mean, before weighting, is above this",
        tasks: CENTRES,
        range: Some(Range::Any),
        since: 3,
    };
    /// The risk level. If `None`, it follows from `confidence` and `guarantee`.
    omega: Option<f64> = None => {
        key: "omega",
        label: "Ω",
        symbol: "W",
        help: "The risk level Ω, in standard deviations",
        topic: Topic::RiskLevel,
    };
    /// The probability with which the cost is to stay under the objective. The default is 0.95.
    confidence: f64 = 0.95 => {
        key: "confidence",
        label: "Confidence",
        symbol: "P",
        help: "The risk level as a probability",
        topic: Topic::RiskLevel,
    };
    /// What the confidence assumes about the costs.
    guarantee: Guarantee = Guarantee::Normal => {
        key: "guarantee",
        label: "Guarantee",
        help: "How the confidence becomes Ω",
        topic: Topic::RiskLevel,
    };
    /// What is minimised.
    model: Model = Model::Ellipsoid => {
        key: "model",
        label: "Minimise",
        help: "What to minimise",
        tasks: ANSWERS,
        offers: offers_model,
    };
    /// How many arcs may rise under [`Model::Budget`].
    budget: Option<f64> = None => {
        key: "budget",
        label: "Arcs that may rise",
        symbol: "G",
        help: "How many arcs may rise under the budget model",
        tasks: ROUTE,
        range: Some(Range::Between { least: 0.0, most: 1e9 }),
    };
    /// sd = cv × mean, where the data has no sd.
    cv: Option<f64> = None => {
        key: "cv",
        label: "Assume sd ÷ mean",
        symbol: "C",
        help: "sd = C × mean, where the data has no sd",
        topic: Topic::Uncertainty,
    };
    /// The correlation of every two costs, where the data gives none.
    correlation: f64 = 0.0 => {
        key: "correlation",
        label: "Correlation",
        symbol: "R",
        help: "The correlation of every two arcs, links or variables",
        topic: Topic::Uncertainty,
    };
    /// The further correlation of two arcs for each end node that they share.
    local_correlation: f64 = 0.0 => {
        key: "local-correlation",
        label: "At shared nodes",
        symbol: "L",
        help: "The further correlation of two arcs for each end node that they share",
        topic: Topic::Uncertainty,
        tasks: &[Task::Route, Task::Centres, Task::Sdp],
    };
    /// The correlation of every two clients' demands, where those have sds and no history.
    demand_correlation: f64 = 0.0 => {
        key: "demand-correlation",
        label: "Correlation of demands",
        symbol: "R",
        help: "The correlation of every two clients' demands that have sds",
        topic: Topic::Uncertainty,
        tasks: CENTRES,
        since: 3,
    };
    /// Apply Ledoit-Wolf shrinkage to a covariance from observations.
    shrink: bool = false => {
        key: "shrink",
        label: "Shrink noisy correlations",
        help: "Apply Ledoit-Wolf shrinkage to the observed correlations",
        topic: Topic::Uncertainty,
    };
    /// Changes to single arcs or links.
    edits: Vec<Edit> = Vec::new() => {
        key: "edit",
        label: "An edit",
        help: "A change to one arc or link",
        topic: Topic::Edits,
        keyword: Some("set_mean"),
    };
    /// A solution of the user's own, to score beside the answer: the sites of a plan, or the nodes of a route.
    /// `..` between two nodes stands for the way of least mean.
    score: Vec<String> = Vec::new() => {
        key: "score",
        label: "Your own route or plan",
        symbol: "ID,ID",
        help: "The nodes of a route, or the sites of a plan, to score beside the answer; .. between two nodes is the way of least mean",
        tasks: PLACES,
        since: 2,
    };
    /// Each client with its centre, in a plan of the user's own. As text, a tab stands between the two ids.
    assignment: Vec<[String; 2]> = Vec::new() => {
        key: "assignment",
        label: "Your own assignment",
        help: "A client and its centre",
        topic: Topic::Edits,
        tasks: CENTRES,
        since: 4,
    };
    /// Whether a report checks the allowance on days left out of the fit. By default it does for one answer, and
    /// not for many trips.
    check: Option<bool> = None => {
        key: "check",
        label: "Check the allowance",
        help: "Measure the allowance on days left out of the fit, also for each of many trips",
        topic: Topic::RiskLevel,
        tasks: ANSWERS,
        since: 4,
    };
    /// The cost without traffic, for the planning time index. By default the solution's least observed total.
    free_flow: Option<f64> = None => {
        key: "free-flow",
        label: "This trip without traffic",
        symbol: "T",
        help: "The trip's free-flow cost, for the planning time index",
        topic: Topic::Output,
        tasks: ROUTE,
        range: Some(Range::Above(0.0)),
        since: 2,
    };
    /// The unit of the costs, for display.
    unit: Option<String> = None => {
        key: "unit",
        label: "Unit of the costs",
        symbol: "TEXT",
        help: "The unit that the costs are in, for display",
        topic: Topic::Output,
    };
    /// The algorithm.
    method: Method = Method::Exact => {
        key: "method",
        label: "Method",
        help: "The algorithm",
        topic: Topic::Solving,
        tasks: ANSWERS,
        offers: offers_method,
    };
    /// Seconds of solving, after which the best answer so far is returned with a valid bound.
    time_limit: Option<f64> = None => {
        key: "time-limit",
        label: "Time limit (s)",
        symbol: "S",
        help: "Seconds, after which the best answer is returned with a valid bound",
        topic: Topic::Solving,
        range: Some(Range::AtLeast(0.0)),
    };
    /// The most iterations, or nodes of a search. By default 1,000 for DFW, 200 for MFW, and any number of nodes.
    iterations: Option<usize> = None => {
        key: "iterations",
        label: "Iterations or nodes",
        symbol: "N",
        help: "The most iterations, or nodes of a search",
        topic: Topic::Solving,
        range: Some(Range::AtLeast(1.0)),
    };
    /// The cap on a search's open nodes, in MB.
    memory_limit: usize = DEFAULT_MEMORY_MB => {
        key: "memory-limit",
        label: "Memory for the search (MB)",
        symbol: "MB",
        help: "The cap on a search's open nodes",
        topic: Topic::Solving,
        range: Some(Range::AtLeast(1.0)),
    };
    /// For the heuristics' random start, and for simulation.
    seed: u64 = 1 => {
        key: "start",
        label: "Start seed",
        symbol: "N",
        help: "For the heuristics' random start, and for simulation",
        flag: Some("seed"),
        topic: Topic::Solving,
    };
    /// The heuristics stop when an iteration gains less than this.
    epsilon: f64 = 1e-6 => {
        key: "epsilon",
        label: "Stop below ε",
        symbol: "E",
        help: "The heuristics stop when an iteration gains less",
        topic: Topic::Solving,
        range: Some(Range::AtLeast(0.0)),
    };
    /// How DFW solves its linear step.
    oracle: OracleKind = OracleKind::Flow => {
        key: "oracle",
        label: "Oracle",
        help: "DFW's linear step",
        topic: Topic::Solving,
        tasks: ROUTE,
    };
    /// The heuristics' step size.
    step: StepRule = StepRule::LineSearch => {
        key: "step",
        label: "Step",
        help: "The heuristics' step size",
        topic: Topic::Solving,
    };
    /// How the semidefinite bound is computed.
    sdp_method: SdpMethod = SdpMethod::Fast => {
        key: "sdp-method",
        label: "SDP method",
        help: "The algorithm",
        flag: Some("method"),
        topic: Topic::Solving,
        tasks: SDP,
    };
    /// The parameters of [`SdpMethod::Pierra`].
    pierra: PierraSettings = PierraSettings::default() => epsilon {
        key: "pierra-epsilon",
        label: "Pierra's ε",
        symbol: "E",
        help: "The objective's weight in each of Pierra's steps",
        topic: Topic::Solving,
        tasks: SDP,
        range: Some(Range::PositiveUpTo(1e6)),
    }, lambda {
        key: "pierra-lambda",
        label: "Pierra's λ",
        symbol: "L",
        help: "The length of a centring step",
        topic: Topic::Solving,
        tasks: SDP,
        range: Some(Range::PositiveUpTo(1.0)),
    }, period {
        key: "pierra-period",
        label: "Pierra's period k",
        symbol: "K",
        help: "Every K-th step is a centring step",
        topic: Topic::Solving,
        tasks: SDP,
        range: Some(Range::AtLeast(1.0)),
    }, alpha {
        key: "pierra-alpha",
        label: "Pierra's α",
        symbol: "A",
        help: "The stop test's threshold",
        topic: Topic::Solving,
        tasks: SDP,
        range: Some(Range::AtLeast(0.0)),
    }, iterations {
        key: "pierra-iterations",
        label: "Pierra's iterations",
        symbol: "P",
        help: "The most steps of Pierra's method, unless the iterations are limited otherwise",
        topic: Topic::Solving,
        tasks: SDP,
        range: Some(Range::AtLeast(1.0)),
    };
}
