//! Every item that `cargo doc` shows, with its type. This must keep compiling, so it only ever grows.
//! `released.rs` checks that a program's answers stay the same too.

#![expect(clippy::type_complexity, reason = "each signature is written out in full")]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::num::NonZeroUsize;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde::de::DeserializeOwned;
use surefoot::*;

/// Each field is public, and has this type.
macro_rules! fields {
    ($($name:ident { $($field:ident: $type:ty),+ })+) => {
        $(const _: fn(&$name) = |value| { $(let _: &$type = &value.$field;)+ };)+
    };
}

fields! {
    Analyses { deadline: Option<f64>, trade_off: Option<f64>, back_test: Option<f64>,
        rolling: Option<usize>, evidence: Option<usize> }
    Answer { status: Status, solution: Option<Choice>, lower_bound: Option<f64>, gap: Option<f64>,
        omega: f64, confidence: f64, method: Method, model: Model, nominal: Option<Choice>,
        iterations: usize, load_seconds: f64, solve_seconds: f64, warnings: Vec<String>,
        doubts: Vec<Message>, fractional: Vec<(usize, usize, f64)>, best_rounding: Option<Choice>,
        own: Option<Choice>, record: Option<Record> }
    AnswerForK { k: usize, answer: Answer }
    BadDay { label: String, total: f64, cause: usize, delay: f64 }
    ByHour { hours: Vec<Hour>, warnings: Vec<Message> }
    Catchment { centre: String, clients: usize, demand: f64, mean: Option<f64>, farthest: Option<f64>,
        load: f64, capacity: Option<f64>, overload: Option<f64>, overload_days: Option<usize>,
        fixed_cost: Option<f64> }
    Choice { objective: f64, mean: f64, sd: f64, arcs: Vec<String>, nodes: Vec<String>,
        centres: Vec<String>, assignment: BTreeMap<String, String> }
    ColumnChoice { table: Option<String>, role: String, header: String }
    Comparison { budget: f64, models: Vec<Rival>, skipped: Vec<Message>, own_scores: Vec<f64> }
    Deadline { deadline: f64, solution: Choice, probability: f64, proven: bool, days: Option<usize>,
        own_probability: Option<f64>, at_least: bool, observations: Option<usize>, met: Option<usize> }
    Delay { id: String, from: String, to: String, mean: f64, delay: f64, share: f64 }
    Distribution { simulated: bool, days: usize, promised_rate: f64, bin_edges: Vec<f64>,
        solutions: Vec<Performance>, guarantee_fails: bool, verdict: Message }
    Edit { arc: String, closed: bool, mean: Option<f64>, sd: Option<f64> }
    Estimate { value: f64, low: f64, high: f64 }
    Evidence { trips: usize, days: usize, promised_rate: f64, models: Vec<ModelEvidence>, supported: Model,
        verdict: String }
    Experiment { title: String, table: Vec<Vec<String>>, finding: String, curves: Vec<Point> }
    Gaps { frank_wolfe_bound: f64, exact: f64, exact_status: Status, dfw: f64, bg: Option<f64>,
        rbg: Option<f64>, rho: Option<f64> }
    Hour { hour: usize, observations: usize, status: Status, solution: Choice, nominal: Option<f64>,
        own: Option<f64> }
    Inspection { reading: Vec<TableReading>, doubts: Vec<Message>, counts: Vec<(&'static str, usize)>,
        instance: Result<Instance, Error> }
    Lateness { allowance: f64, days: Vec<BadDay>, delays: Vec<Delay> }
    Link { origin: Origin, question: Question, tab: Option<String>, reading: ReadOptions, analyses: Analyses
        }
    Message { place: Place, cause: String, remedies: Vec<Remedy> }
    ModelEvidence { model: Model, leaves_fastest: Estimate, better: Estimate, worse: Estimate,
        change: Estimate, typical_changes: [f64; 2], extreme_changes: [f64; 2], held: Estimate, margin: f64,
        calibration: Vec<[f64; 2]> }
    ModelTest { model: Model, allowance: f64, mean: f64, proven: bool, leaves_fastest: bool, unseen: f64,
        change: f64, held: f64 }
    Outliers { days: Vec<String>, share: f64, of_nominal: bool, by_quantile: Option<Choice>, proven: bool }
    Outline { geographic: bool, places: Vec<(String, [f64; 2])>, roads: Vec<Vec<[f64; 2]>> }
    Performance { label: String, solution: Choice, allowance: f64, on_time_rate: f64, mean: f64,
        percentile_95: f64, worst: f64, histogram: Vec<f64> }
    PierraSettings { epsilon: f64, lambda: f64, period: usize, alpha: f64, iterations: Option<usize> }
    Answer { goal: Goal }
    CapacityStep { confidence: Option<f64>, status: Status, solution: Option<Choice>,
        lower_bound: Option<f64>, overload: Option<f64> }
    ClientService { client: String, centre: Option<String>, demand: f64, allowance: Option<f64>,
        is_reached: bool, chance: f64 }
    Distribution { standing: Option<Standing> }
    Performance { promises: Vec<Promise>, service: Option<Service> }
    Plan { label: String, solution: Choice, service: Service, catchments: Vec<Catchment> }
    Answer { checked: Option<Checked>, legs: Vec<Leg>, departure: Option<Departure> }
    Checked { allowance: f64, confidence: f64, stops: Vec<f64>, observations: usize, calendar_days: usize,
        has_enough_days: bool, proven: bool, gaps: f64, within: usize, replaces_objective: bool }
    Distribution { checked: Option<Box<Performance>> }
    Departure { time: String, minute: i32, allowance: f64, mean: f64, window: [String; 2], observations: usize,
        calendar_days: usize }
    Destination { node: String, allowance: f64, is_least: bool, mean: f64 }
    Distribution { calendar_days: usize }
    Evidence { calendar_days: usize }
    Hour { calendar_days: usize }
    Leg { from: String, to: String, arcs: Vec<String>, mean: f64, sd: f64, allowance: f64, mean_so_far: f64,
        allowance_so_far: f64 }
    Promise { calendar_days: Option<usize> }
    Question { via: Vec<String>, arrive_by: Option<String>, check: Option<bool> }
    Reach { from: Option<String>, to: Option<String>, reach: f64, status: Status, model: Model, omega: f64,
        confidence: f64, reached: usize, reached_on_average: usize, undecided: usize, places: Vec<Destination>,
        only_on_average: Vec<Destination>, solve_seconds: f64, warnings: Vec<Message> }
    Record { calendar_days: usize, drift: Option<f64> }
    Plans { plans: Vec<Plan>, warnings: Vec<Message> }
    Promise { limit: Limit, place: Option<String>, name: String, promised: f64, is_planned: bool, held: f64,
        days: Option<usize>, standing: Standing }
    Question { goal: Goal, reach: Option<f64>, capacity_confidence: Option<f64>,
        assignment: Vec<[String; 2]> }
    Service { reach: Option<f64>, confidence: f64, reached: Option<f64>, reliable: Option<f64>,
        on_time: Option<f64>, worst: Option<f64>, overload: Option<f64>, overloaded: Vec<String>,
        opening_cost: Option<f64>, clients: Vec<ClientService> }
    Place { file: Option<String>, row: Option<usize>, column: Option<String> }
    Point { iteration: usize, seconds: f64, best: Option<f64>, bound: Option<f64>, step: Option<f64>,
        relaxed: Option<f64>, residual: Option<f64> }
    Progress { points: Vec<Point>, answer: Option<Box<Answer>>, in_play: Option<Vec<usize>> }
    Question { from: Option<String>, to: Option<String>, k: Option<usize>, k_range: Option<[usize; 2]>,
        open: Vec<String>, exclude: Vec<String>, capacity: Option<f64>, max_cost: Option<f64>,
        omega: Option<f64>, confidence: f64, guarantee: Guarantee, model: Model, budget: Option<f64>,
        cv: Option<f64>, correlation: f64, local_correlation: f64, demand_correlation: f64, shrink: bool,
        edits: Vec<Edit>, score: Vec<String>, free_flow: Option<f64>, unit: Option<String>, method: Method,
        time_limit: Option<f64>, iterations: Option<usize>, memory_limit: usize, seed: u64, epsilon: f64,
        oracle: OracleKind, step: StepRule, sdp_method: SdpMethod, pierra: PierraSettings }
    ReadOptions { columns: Vec<ColumnChoice>, roles: Vec<(String, Role)>, sheets: Vec<String>,
        decimal: Option<char>, undirected: bool, repair: bool, conditions: Vec<String>,
        days: Option<String>, hours: Option<String>, dates: Option<String>, speeds: Option<String>,
        missing: Vec<String>, encoding: Option<String> }
    Decision { table: String, key: String, value: String, reason: String }
    Inspection { choices: Vec<ReadingChoice>, decisions: Vec<Decision> }
    ReadOptions { plan: Vec<String>, time_zone: Option<String>, crs: Option<String>, recipe: Option<String> }
    ReadingChoice { question: String, table: Option<String>, options: Vec<ReadingOption> }
    ReadingOption { label: String, args: Vec<String> }
    ReadProgress { name: String, fraction: f64 }
    Record { days: usize, has_hours: bool, allowance: f64, within: usize, percentile_95: f64,
        free_flow: f64, buffer_index: Option<f64>, planning_time_index: Option<f64>,
        outliers: Option<Outliers> }
    Remedy { action: String, control: Control, value: Option<String>, is_further: bool }
    Rival { model: Model, status: Status, lower_bound: f64, solution: Choice, scores: Vec<f64> }
    SdpAnswer { status: Status, method: SdpMethod, omega: f64, objective: Option<f64>,
        residual: Option<f64>, smallest_eigenvalue: Option<f64>, iterations: usize,
        lower_bound: Option<f64>, lines: Vec<SdpLine>, arcs: Vec<String>, size: SdpEstimate,
        gaps: Option<Gaps>, load_seconds: f64, solve_seconds: f64, warnings: Vec<Message> }
    SdpEstimate { order: usize, memory_bytes: f64, dense_bytes: f64, estimated_seconds: f64, fits: bool,
        nominal_value: Option<f64> }
    SdpLine { weight: f64, least: f64 }
    Segment { solution: Choice, omega: [f64; 2], confidence: [f64; 2] }
    Selection { status: Status, items: Vec<usize>, objective: f64, lower_bound: f64, mean: f64, sd: f64,
        omega: f64, confidence: f64, iterations: usize }
    Share { id: String, from: String, to: String, mean: f64, sd: f64, share: f64, worst_case: f64 }
    TableReading { name: String, role: Role, layout: String, rows: Option<usize>, columns: BTreeMap<String,
        String>, units: BTreeMap<String, String>, ignored: Vec<String>, left_out: BTreeMap<String, usize> }
    TradeOff { segments: Vec<Segment>, complete: bool, curve: Vec<[f64; 2]>, own: Option<Choice> }
    TripTest { models: Vec<ModelTest> }
    Answer { upper_bound: Option<f64>, maximises: bool }
    Choice { items: Vec<String>, values: BTreeMap<String, f64> }
    TradeOff { maximises: bool }
    Trips { ends: Vec<[String; 2]>, reading: TableReading, doubts: Vec<Message> }
}

/// Each of these types has the traits before it.
macro_rules! traits {
    ($(($($bounds:tt)+): $($type:ty),+;)+) => {
        $(const _: fn() = || {
            fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };)+
    };
}

/// Threads can share it, and it can cross a `catch_unwind`.
trait Shared: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Shared for T {}

traits! {
    (Clone + Copy + Debug + Default + PartialEq + Shared):
        Analyses;
    (Clone + Debug + DeserializeOwned + PartialEq + Serialize + Shared):
        Answer, AnswerForK, BadDay, ByHour, ColumnChoice, Comparison, Deadline, Delay, Distribution,
        Evidence, Gaps, Hour, Lateness, ModelEvidence, ModelTest, Outliers, Performance, ReadProgress,
        Record, Rival, SdpAnswer, SdpEstimate, Segment, Share, TableReading, TradeOff, TripTest;
    (Clone + Copy + Debug + Shared + ForcingOracle):
        Assignment, Choose;
    (Clone + Debug + Default + DeserializeOwned + PartialEq + Serialize + Shared):
        Catchment, Choice, Edit, Experiment, Progress, Question, ReadOptions;
    (Clone + Debug + DeserializeOwned + Eq + PartialEq + Serialize + Shared):
        Control, Remedy;
    (Clone + Copy + Debug + Eq + PartialEq + Shared):
        Coordinates;
    (Clone + Debug + DeserializeOwned + Display + Eq + PartialEq + Serialize + Shared):
        Error;
    (Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Serialize + Shared):
        ErrorKind, Example;
    (Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Serialize + Shared):
        Estimate, PierraSettings, Point;
    (Clone + Copy + Debug + Default + DeserializeOwned + Eq + Named + PartialEq + Serialize + Shared):
        Guarantee, Method, Model, OracleKind, ProblemKind, SdpMethod, StepRule;
    (Clone + Debug + Shared):
        Input, Inspection, Instance, LocationBuilder, NetworkBuilder, Prepared, UncertainCosts;
    (Display + Serialize + Unpin):
        Json<'static>;
    (Clone + Debug + PartialEq + Shared):
        Link, Origin, Trips;
    (Clone + Debug + Default + DeserializeOwned + Display + Eq + PartialEq + Serialize + Shared):
        Message;
    (Clone + Debug + PartialEq + Serialize + Shared):
        Outline, Selection;
    (Clone + Debug + Default + DeserializeOwned + Eq + PartialEq + Serialize + Shared):
        Place;
    (Clone + Copy + Debug + DeserializeOwned + Eq + Named + PartialEq + Serialize + Shared):
        Role, Status;
    (Clone + Copy + Debug + DeserializeOwned + PartialEq + Serialize + Shared):
        SdpLine;
    (Clone + Debug + Shared + ForcingOracle):
        SpanningTree;
    (Shared):
        Trial;
    (Unpin):
        Watched<'static>;
    (std::error::Error): Error;
}

/// The functions and the constants. A generic argument stands here with one of its types.
const _: fn() = || {
    let _: fn(&mut Answer, f64) = Answer::set_bound;
    let _: fn(&[AnswerForK], Option<usize>) -> Option<Answer> = AnswerForK::pick;
    let _: fn(usize, usize) -> Assignment = Assignment::new;
    let _: fn(&Choice) -> ProblemKind = Choice::kind;
    let _: fn(usize) -> Choose = Choose::new;
    let _: fn(String, String) -> ColumnChoice = ColumnChoice::new;
    let _: fn(String) -> Error = Error::new;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> &Message = Error::message;
    let _: fn(Example) -> Result<Vec<(&'static str, Vec<u8>)>, Error> = Example::tables;
    let _: fn(&str, Option<usize>, Option<u64>) -> Result<Example, Error> = Example::named;
    let _: fn(Example) -> (&'static str, Option<usize>, Option<u64>) = Example::parts;
    let _: fn(Example) -> String = Example::title;
    let _: fn(Example) -> Question = Example::question;
    let _: usize = Input::MAX_BYTES;
    let _: fn(String, String) -> Input = Input::text;
    let _: fn(String, OwnFrame) -> Input = Input::frame;
    let _: fn(String, [usize; 2], fn(usize, usize) -> f64) -> Input = Input::array;
    let _: fn(String, Vec<u8>) -> Input = Input::new;
    let _: fn(String, u64, fn() -> std::io::Result<std::io::Empty>) -> Input = Input::streamed;
    let _: fn(String, Vec<Input>) -> Input = Input::folder;
    let _: fn(Input, Role) -> Input = Input::with_role;
    let _: fn(Example) -> Result<Instance, Error> = Instance::example;
    let _: fn(Vec<Input>, &ReadOptions) -> Result<Instance, Error> = Instance::read;
    let _: fn(Vec<Input>, &ReadOptions, &mut dyn FnMut(ReadProgress)) -> Result<Instance, Error> =
        Instance::read_observed;
    let _: fn(Vec<Input>, &ReadOptions, &mut dyn FnMut(ReadProgress)) -> Inspection = Instance::inspect;
    let _: fn(&Instance) -> &[TableReading] = Instance::reading;
    let _: fn(&Instance) -> &[ReadingChoice] = Instance::choices;
    let _: fn(&Instance) -> Option<&str> = Instance::recipe;
    let _: fn(&mut ReadOptions, &ReadingOption) -> Result<(), Error> = ReadOptions::pick;
    let _: fn(Json<'static>, &Inspection) -> Json<'static> = Json::inspection;
    let _: fn(&Instance, Input, &ReadOptions) -> Result<Trips, Error> = Instance::read_trips;
    let _: fn(&Instance, &Question) -> Result<Vec<u8>, Error> = Instance::save;
    let _: fn(&Instance) -> Result<Option<Vec<u8>>, Error> = Instance::link_data;
    let _: fn(&Instance) -> ProblemKind = Instance::kind;
    let _: fn(&Instance) -> bool = Instance::is_network;
    let _: fn(&Instance) -> Question = Instance::question;
    let _: fn(&Instance) -> &[Message] = Instance::doubts;
    let _: fn(&Instance, &Question) -> Result<Prepared, Error> = Instance::prepare;
    let _: fn(&Instance, &Question) -> Result<Answer, Error> = Instance::solve;
    let _: fn(&Instance, &Question, &mut dyn FnMut(Progress) -> bool) -> Result<Answer, Error> =
        Instance::solve_observed;
    let _: fn(&Instance) -> Outline = Instance::outline;
    let _: fn(&Instance, usize, u64) -> Result<Vec<[String; 2]>, Error> = Instance::sample_trips;
    let _: fn(&'static dyn Fn(&Remedy) -> Option<String>) -> Json<'static> = Json::new;
    let _: fn(Json<'static>, &str, &f64) -> Json<'static> = Json::with;
    let _: fn(Json<'static>, &Answer) -> Json<'static> = Json::answer;
    let _: fn(Json<'static>, &SdpAnswer) -> Json<'static> = Json::sdp;
    let _: usize = Link::MAX_DATA_LENGTH;
    let _: fn(Origin, Question) -> Link = Link::new;
    let _: fn(&Link) -> String = Link::fragment;
    let _: fn(&str) -> Result<Link, Error> = Link::parse;
    let _: fn(&[String], &[[f64; 2]], Coordinates) -> LocationBuilder = LocationBuilder::points;
    let _: fn((&[String], &[[f64; 2]]), (&[String], &[[f64; 2]]), Coordinates) -> LocationBuilder =
        LocationBuilder::sites_and_clients;
    let _: fn(&[String], Vec<f64>) -> LocationBuilder = LocationBuilder::matrix;
    let _: fn(&[String], &[String], Vec<f64>) -> LocationBuilder = LocationBuilder::rectangle;
    let _: fn(&[String], &[String], &[f64]) -> LocationBuilder = LocationBuilder::links;
    let _: fn(&Instance, &[String], &[String]) -> LocationBuilder = LocationBuilder::on_network;
    let _: fn(LocationBuilder, &[f64]) -> LocationBuilder = LocationBuilder::weights;
    let _: fn(LocationBuilder, &[f64]) -> LocationBuilder = LocationBuilder::weight_sds;
    let _: fn(LocationBuilder, Vec<f64>) -> LocationBuilder = LocationBuilder::demand_history;
    let _: fn(LocationBuilder, &[f64]) -> LocationBuilder = LocationBuilder::loads;
    let _: fn(LocationBuilder, &[f64]) -> LocationBuilder = LocationBuilder::capacities;
    let _: fn(LocationBuilder, &[f64]) -> LocationBuilder = LocationBuilder::fixed_costs;
    let _: fn(LocationBuilder, &[String], &[[f64; 2]], Coordinates) -> LocationBuilder =
        LocationBuilder::positions;
    let _: fn(LocationBuilder, &[f64]) -> LocationBuilder = LocationBuilder::sds;
    let _: fn(LocationBuilder, Vec<f64>) -> LocationBuilder = LocationBuilder::observations;
    let _: fn(LocationBuilder, Vec<f64>) -> LocationBuilder = LocationBuilder::test_observations;
    let _: fn(LocationBuilder, Vec<f64>) -> LocationBuilder = LocationBuilder::covariance;
    let _: fn(LocationBuilder, Vec<f64>, Vec<f64>) -> LocationBuilder = LocationBuilder::factors;
    let _: fn(LocationBuilder) -> LocationBuilder = LocationBuilder::repair;
    let _: fn(LocationBuilder) -> Result<Instance, Error> = LocationBuilder::build;
    let _: fn(&Message, &dyn Fn(&Remedy) -> Option<String>) -> String = Message::worded;
    let _: fn(Model) -> bool = Model::counts_days;
    let _: fn(Model) -> bool = Model::serves_centres;
    let _: fn(&[String], &[String]) -> NetworkBuilder = NetworkBuilder::new;
    let _: fn(NetworkBuilder, &[String]) -> NetworkBuilder = NetworkBuilder::ids;
    let _: fn(NetworkBuilder, &[f64]) -> NetworkBuilder = NetworkBuilder::means;
    let _: fn(NetworkBuilder, &[f64]) -> NetworkBuilder = NetworkBuilder::highs;
    let _: fn(NetworkBuilder, &[bool]) -> NetworkBuilder = NetworkBuilder::two_way;
    let _: fn(NetworkBuilder, &[String]) -> NetworkBuilder = NetworkBuilder::zones;
    let _: fn(NetworkBuilder, &[String], &[[f64; 2]], Coordinates) -> NetworkBuilder =
        NetworkBuilder::positions;
    let _: fn(NetworkBuilder, &[f64]) -> NetworkBuilder = NetworkBuilder::sds;
    let _: fn(NetworkBuilder, Vec<f64>) -> NetworkBuilder = NetworkBuilder::observations;
    let _: fn(NetworkBuilder, Vec<f64>) -> NetworkBuilder = NetworkBuilder::test_observations;
    let _: fn(NetworkBuilder, Vec<f64>) -> NetworkBuilder = NetworkBuilder::covariance;
    let _: fn(NetworkBuilder, Vec<f64>, Vec<f64>) -> NetworkBuilder = NetworkBuilder::factors;
    let _: fn(NetworkBuilder) -> NetworkBuilder = NetworkBuilder::repair;
    let _: fn(NetworkBuilder) -> Result<Instance, Error> = NetworkBuilder::build;
    let _: fn(&Prepared, &Choice) -> Result<Vec<Catchment>, Error> = Prepared::catchments;
    let _: fn(&Prepared, &Choice) -> Result<Option<Service>, Error> = Prepared::service;
    let _: fn(&Prepared, Option<&Choice>) -> Result<Plans, Error> = Prepared::plans;
    let _: fn(&Prepared, &Choice) -> Result<Checked, Error> = Prepared::checked;
    let _: fn(&Prepared) -> Result<Vec<Departure>, Error> = Prepared::departures;
    let _: fn(&Prepared) -> Result<Reach, Error> = Prepared::reach;
    let _: fn(&Prepared) -> Result<Vec<CapacityStep>, Error> = Prepared::capacity_curve;
    let _: fn(&Instance, Input, &ReadOptions) -> Result<Vec<[String; 2]>, Error> = Instance::read_assignment;
    let _: fn(&Prepared, &Choice) -> Result<String, Error> = Prepared::csv;
    let _: fn(&Prepared) -> Result<String, Error> = Prepared::lp;
    let _: fn(&Prepared) -> Result<Vec<u8>, Error> = Prepared::save;
    let _: fn(&Prepared, &Choice) -> Result<String, Error> = Prepared::geojson;
    let _: fn(&Prepared, &Choice) -> Result<Lateness, Error> = Prepared::lateness;
    let _: fn(&Prepared, &Question) -> Result<Prepared, Error> = Prepared::ask;
    let _: fn(Prepared, NonZeroUsize) -> Prepared = Prepared::on_threads;
    let _: fn(&Prepared) -> &Instance = Prepared::instance;
    let _: fn(&Prepared) -> &Question = Prepared::question;
    let _: for<'a> fn(&'a Prepared, &'a mut dyn FnMut(Progress) -> bool) -> Watched<'a> = Prepared::watched;
    let _: fn(&Prepared) -> Result<Answer, Error> = Prepared::solve;
    let _: fn(&Prepared) -> Result<Option<Choice>, Error> = Prepared::nominal;
    let _: fn(&Prepared, f64) -> Result<TradeOff, Error> = Prepared::trade_off;
    let _: fn(&Prepared, f64) -> Result<Deadline, Error> = Prepared::deadline;
    let _: fn(&Prepared, f64) -> Result<Distribution, Error> = Prepared::back_test;
    let _: fn(&Prepared, f64, usize) -> Result<Distribution, Error> = Prepared::rolling_back_test;
    let _: fn(&Prepared) -> Result<ByHour, Error> = Prepared::by_hour;
    let _: fn(&Prepared) -> Result<Vec<AnswerForK>, Error> = Prepared::by_k;
    let _: fn(&Prepared) -> Result<Comparison, Error> = Prepared::compare;
    let _: fn(&Prepared) -> Result<SdpAnswer, Error> = Prepared::sdp;
    let _: fn(&Prepared) -> Result<SdpEstimate, Error> = Prepared::sdp_estimate;
    let _: fn(&Prepared, &Choice) -> Result<Vec<Share>, Error> = Prepared::shares;
    let _: fn(&Prepared, &Choice) -> Result<Vec<Share>, Error> = Prepared::parts;
    let _: fn(&Prepared, &[(&str, &Choice)]) -> Result<Distribution, Error> = Prepared::distribution;
    let _: fn(&Prepared, f64, usize) -> Result<Trial, Error> = Prepared::trial;
    let _: &[&str] = Question::KEYS;
    let _: fn(&Question, &str) -> String = Question::get;
    let _: fn(&mut Question, &str, &str) -> Result<(), Error> = Question::set;
    let _: fn(&mut Question, &[(&str, &str)]) -> Result<(), Error> = Question::overrule;
    let _: fn(&mut ReadOptions) -> [(&'static str, &mut Option<String>); 5] = ReadOptions::texts;
    let _: fn(&SdpEstimate) -> String = SdpEstimate::sentence;
    let _: fn(usize, &[[usize; 2]]) -> Result<SpanningTree, Error> = SpanningTree::new;
    let _: fn(&Trial, &[TripTest]) -> Result<Evidence, Error> = Trial::evidence;
    let _: fn(&Trial, &str, &str) -> Result<TripTest, Error> = Trial::trip;
    let _: fn(Vec<f64>, Vec<f64>) -> Result<UncertainCosts, Error> = UncertainCosts::dense;
    let _: fn(Vec<f64>, Vec<f64>, Vec<f64>) -> Result<UncertainCosts, Error> = UncertainCosts::factors;
    let _: fn(&UncertainCosts) -> &[Message] = UncertainCosts::doubts;
    let _: fn(&UncertainCosts, &mut dyn Oracle, &Question) -> Result<Selection, Error> =
        UncertainCosts::minimise;
    let _: fn(&UncertainCosts, &mut dyn ForcingOracle, &Question) -> Result<Selection, Error> =
        UncertainCosts::solve;
    let _: fn(
        &UncertainCosts,
        &mut dyn ForcingOracle,
        &Question,
        &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Selection, Error> = UncertainCosts::solve_observed;
    let _: fn(Watched<'static>) -> Result<Answer, Error> = Watched::solve;
    let _: fn(Watched<'static>) -> Result<Option<Choice>, Error> = Watched::nominal;
    let _: fn(Watched<'static>, f64) -> Result<TradeOff, Error> = Watched::trade_off;
    let _: fn(Watched<'static>, f64) -> Result<Deadline, Error> = Watched::deadline;
    let _: fn(Watched<'static>, f64) -> Result<Distribution, Error> = Watched::back_test;
    let _: fn(Watched<'static>, f64, usize) -> Result<Distribution, Error> = Watched::rolling_back_test;
    let _: fn(Watched<'static>) -> Result<ByHour, Error> = Watched::by_hour;
    let _: fn(Watched<'static>) -> Result<Vec<AnswerForK>, Error> = Watched::by_k;
    let _: fn(Watched<'static>) -> Result<Comparison, Error> = Watched::compare;
    let _: fn(Watched<'static>) -> Result<SdpAnswer, Error> = Watched::sdp;
    let _: f64 = OPTIMAL_GAP;
    let _: fn(bool, &mut dyn FnMut(Experiment)) -> Result<(), Error> = reproduce;
    let _: fn(Vec<Vec<String>>) -> String = write_csv;
    let _: &[Model] = Model::ALL;
    let _: [fn(Model) -> &'static str; 2] = [Model::name, Model::label];
    let _: fn(Model) -> u64 = Model::since;
    let _: fn(&str) -> Result<Model, Error> = Model::parse;
};

/// The variants, with what they hold.
const _: fn() = || {
    _ = [
        Control::Setting(String::new()),
        Control::Reading(String::new()),
        Control::Column(String::new()),
        Control::File(String::new()),
    ];
    _ = [Coordinates::Plane, Coordinates::Geographic];
    _ = [
        ErrorKind::Unreadable,
        ErrorKind::InvalidData,
        ErrorKind::Ambiguous,
        ErrorKind::Missing,
        ErrorKind::TooLarge,
        ErrorKind::InvalidQuestion,
        ErrorKind::NoSolution,
        ErrorKind::Other,
    ];
    _ = [
        Example::City { seed: 1_u64 },
        Example::ThreePaths,
        Example::Grid { size: 2_usize, seed: 1_u64 },
        Example::Towns { seed: 1_u64 },
        Example::Pairs { size: 2_usize, seed: 1_u64 },
        Example::Shops { seed: 1_u64 },
        Example::Stations { seed: 1_u64 },
    ];
    _ = [Example::Projects { seed: 1_u64 }, Example::Coils { seed: 1_u64 }];
    _ = (ProblemKind::Program, Role::Program, Role::Sds, Status::Unbounded, StepRule::Away);
    _ = [Guarantee::Normal, Guarantee::Any, Guarantee::Ellipsoid];
    _ = [Method::Exact, Method::Dfw, Method::Mfw];
    _ = [
        Model::Ellipsoid,
        Model::Nominal,
        Model::Interval,
        Model::Budget,
        Model::WorstScenario,
        Model::Regret,
        Model::RelativeRegret,
        Model::Quantile,
        Model::Cvar,
    ];
    _ = [OracleKind::Flow, OracleKind::Lp];
    _ = [
        Origin::Example(Example::ThreePaths),
        Origin::Embedded(Vec::<u8>::new()),
        Origin::Browser,
        Origin::Stored(String::new()),
        Origin::Hosted(Vec::<String>::new()),
    ];
    _ = [ProblemKind::Route, ProblemKind::Centres];
    _ = [
        Role::Network,
        Role::Costs,
        Role::Nodes,
        Role::Samples,
        Role::TestSamples,
        Role::Covariance,
        Role::Ignored,
        Role::Settings,
        Role::Trips,
        Role::Sites,
        Role::Demand,
    ];
    _ = [SdpMethod::Fast, SdpMethod::Pierra, SdpMethod::Strong];
    _ = [
        Status::Optimal,
        Status::Heuristic,
        Status::TimeLimit,
        Status::MemoryLimit,
        Status::Stopped,
        Status::Infeasible,
        Status::Converged,
        Status::IterationLimit,
    ];
    _ = [StepRule::LineSearch, StepRule::Diminishing, StepRule::Away];
};

/// It has only the methods that a frame must have.
struct OwnFrame;

impl Frame for OwnFrame {
    fn header(&self) -> &[String] {
        &[]
    }

    fn rows(&self) -> usize {
        0
    }

    fn write_cell(&self, _row: usize, _column: usize, _out: &mut String) {}
}

/// It has only the method that an oracle must have, and finds the first item.
struct OwnOracle;

impl ForcingOracle for OwnOracle {
    fn minimise_forced(&mut self, _: &[f64], forced: &[Option<bool>]) -> Result<Option<Vec<usize>>, Error> {
        Ok((forced[0] != Some(false) && !forced[1..].contains(&Some(true))).then(|| vec![0]))
    }
}

#[test]
fn the_traits_keep_their_provided_methods() -> Result<(), Error> {
    assert_eq!(OwnFrame.label(7), "7");
    let surcharges: Option<Vec<[f64; 2]>> = OwnOracle.surcharges(&[1.0], &[None]);
    assert_eq!(surcharges, None);
    let costs = UncertainCosts::dense(vec![3.0, 1.0], vec![4.0, 0.0, 0.0, 1.0])?;
    let mut question = Question::default();
    question.omega = Some(1.0);
    assert_eq!(costs.solve(&mut OwnOracle, &question)?.objective, 5.0);
    Ok(())
}
