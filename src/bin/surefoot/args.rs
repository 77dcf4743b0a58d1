//! The flags, and the question that they make.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use surefoot::{ColumnChoice, Edit, Error, Instance, Question};

/// Routes and facility locations that stay good when costs are uncertain and correlated.
#[derive(Parser)]
#[command(
    name = "surefoot",
    version,
    after_help = "Exit status: 0 an answer, 1 no feasible solution, 2 bad input."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the route of least mean + Ω·sd
    Route(Box<Route>),
    /// Choose k centres and assign the clients to them
    Median(Box<Median>),
    /// Compute the thesis's semidefinite bound for a route
    Sdp(Box<Sdp>),
    /// Write a generated example
    Generate(Generate),
    /// Rerun the thesis's experiments beside its published figures
    Reproduce {
        /// Fewer instances and shorter runs, to end within a minute
        #[arg(long)]
        quick: bool,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
pub struct Trip {
    /// An arc table, a TNTP, DIMACS or GraphML file, a workbook, or an instance file
    pub network: PathBuf,
    /// The first node
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    from: Option<String>,
    /// The last node
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    to: Option<String>,
    /// Every arc can be travelled both ways, at one random cost
    #[arg(long)]
    pub undirected: bool,
    /// Close an arc; repeatable
    #[arg(long, value_name = "ID")]
    close: Vec<String>,
    /// Give an arc another mean; repeatable
    #[arg(long, value_name = "ID=MEAN", value_parser = id_and_number)]
    set_mean: Vec<(String, f64)>,
    /// Give an arc another sd; repeatable
    #[arg(long, value_name = "ID=SD", value_parser = id_and_number)]
    set_sd: Vec<(String, f64)>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Route {
    #[command(flatten)]
    pub trip: Trip,
    /// Solve every row of this table of from and to, on all cores
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to", "deadline", "compare", "Outputs"])]
    pub trips: Option<PathBuf>,
    /// [default: exact]
    #[arg(long, value_parser = ["exact", "dfw"])]
    method: Option<String>,
    /// DFW's linear step [default: flow]
    #[arg(long, value_parser = ["flow", "lp"])]
    oracle: Option<String>,
    /// What to minimise [default: ellipsoid]
    #[arg(long, value_parser = ["ellipsoid", "nominal", "interval", "budget", "worst-scenario", "regret", "relative-regret"])]
    model: Option<String>,
    /// How many arcs may rise under the budget model
    #[arg(long, value_name = "G")]
    budget: Option<String>,
    /// Also find the route most likely to cost no more than this
    #[arg(long, value_name = "T")]
    pub deadline: Option<f64>,
    /// Also solve every model, and score each route by every measure
    #[arg(long)]
    pub compare: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Median {
    /// A square matrix, a link table, a point table, an OR-Library file, or an instance file
    pub costs: PathBuf,
    /// The number of centres
    #[arg(short)]
    k: Option<String>,
    /// Sites that must be centres
    #[arg(long, value_name = "ID,ID", value_delimiter = ',')]
    open: Vec<String>,
    /// [default: exact]
    #[arg(long, value_parser = ["exact", "mfw"])]
    method: Option<String>,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Sdp {
    #[command(flatten)]
    pub trip: Trip,
    /// [default: fast]
    #[arg(long, value_parser = ["fast", "pierra"])]
    method: Option<String>,
    /// The objective's weight in each of Pierra's steps [default: 0.0001]
    #[arg(long, value_name = "E")]
    pierra_epsilon: Option<String>,
    /// The length of a centring step [default: 0.5]
    #[arg(long, value_name = "L")]
    pierra_lambda: Option<String>,
    /// Every K-th step is a centring step [default: 3]
    #[arg(long, value_name = "K")]
    pierra_period: Option<String>,
    /// The stop test's threshold [default: 1e-8]
    #[arg(long, value_name = "A")]
    pierra_alpha: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Generate {
    #[arg(value_parser = ["city", "three-paths", "grid", "towns", "pairs"])]
    pub example: String,
    /// A grid's side [default: 10], or the number of points of pairs [default: 13]
    #[arg(long, value_name = "N")]
    pub size: Option<usize>,
    /// [default: 1]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Write the instance file here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write plain tables into this folder instead
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    pub tables: Option<PathBuf>,
}

#[derive(Args)]
pub struct Common {
    /// Observations: a row each and a column per arc or link, or in long form
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    pub samples: Option<PathBuf>,
    /// Observations that only --back-test sees
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    pub test_samples: Option<PathBuf>,
    /// A covariance matrix, as a table or .npy
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    pub covariance: Option<PathBuf>,
    /// Positions of nodes, sites or clients; repeatable
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    pub nodes: Vec<PathBuf>,
    /// Name a column that is not recognised by itself; repeatable
    #[arg(long, value_name = "ROLE=HEADER", value_parser = column, help_heading = "Data")]
    pub column: Vec<ColumnChoice>,
    /// Read only this sheet of a workbook; repeatable
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    pub sheet: Vec<String>,
    /// The decimal mark, for numbers such as 1,234
    #[arg(long, value_parser = ["point", "comma"], help_heading = "Data")]
    pub decimal: Option<String>,
    /// Mend a covariance that is not semi-definite
    #[arg(long, help_heading = "Data")]
    pub repair: bool,
    /// Apply Ledoit-Wolf shrinkage to the observed correlations
    #[arg(long, help_heading = "Risk")]
    shrink: bool,
    /// sd = C × mean, where the data has no sd
    #[arg(long, value_name = "C", help_heading = "Risk")]
    cv: Option<String>,
    /// The correlation of every two arcs or links
    #[arg(long, value_name = "R", help_heading = "Risk")]
    correlation: Option<String>,
    /// The further correlation of two arcs for each end node that they share
    #[arg(long, value_name = "L", help_heading = "Risk")]
    local_correlation: Option<String>,
    /// The risk level Ω
    #[arg(long, value_name = "W", conflicts_with = "confidence", help_heading = "Risk")]
    omega: Option<String>,
    /// The risk level as a probability [default: 0.95]
    #[arg(long, value_name = "P", help_heading = "Risk")]
    confidence: Option<String>,
    /// How the confidence becomes Ω [default: normal]
    #[arg(long, value_parser = ["normal", "any", "ellipsoid"], help_heading = "Risk")]
    guarantee: Option<String>,
    /// Seconds, after which the best answer is returned with a valid bound
    #[arg(long, value_name = "S", help_heading = "Solving")]
    time_limit: Option<String>,
    /// The most iterations, or nodes of a search
    #[arg(long, value_name = "N", help_heading = "Solving")]
    iterations: Option<String>,
    /// The cap on a search's open nodes [default: 600]
    #[arg(long, value_name = "MB", help_heading = "Solving")]
    memory_limit: Option<String>,
    /// For the heuristics' random start, and for simulation [default: 1]
    #[arg(long, value_name = "N", help_heading = "Solving")]
    seed: Option<u64>,
    /// The heuristics stop when an iteration gains less [default: 1e-6]
    #[arg(long, value_name = "E", help_heading = "Solving")]
    epsilon: Option<String>,
    /// The heuristics' step size [default: line-search]
    #[arg(long, value_parser = ["line-search", "diminishing"], help_heading = "Solving")]
    step: Option<String>,
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Outputs {
    /// Also list every solution that is optimal for some Ω up to this
    #[arg(long, value_name = "OMEGA", num_args = 0..=1, default_missing_value = "3")]
    pub trade_off: Option<f64>,
    /// Also give each arc's or link's share of the risk
    #[arg(long)]
    pub explain: bool,
    /// Also give the cost distribution of the robust and the nominal solution
    #[arg(long)]
    pub distribution: bool,
    /// Also fit on this first fraction of the observations, and score on the rest
    #[arg(long, value_name = "FRACTION", num_args = 0..=1, default_missing_value = "0.5")]
    pub back_test: Option<f64>,
    /// Write the solution as a table
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Write the solution as GeoJSON
    #[arg(long, value_name = "FILE")]
    pub geojson: Option<PathBuf>,
    /// Write the model in LP format
    #[arg(long, value_name = "FILE")]
    pub lp: Option<PathBuf>,
    /// Write the data and the question as an instance file
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
}

fn column(text: &str) -> Result<ColumnChoice, &'static str> {
    text.split_once('=')
        .map(|(role, header)| ColumnChoice::new(role, header))
        .ok_or("expected ROLE=HEADER, such as mean=length")
}

fn id_and_number(text: &str) -> Result<(String, f64), &'static str> {
    text.rsplit_once('=')
        .and_then(|(id, number)| Some((id.to_owned(), number.parse().ok()?)))
        .ok_or("expected an id, = and a number")
}

/// Applies the flags that were given, so that an instance file's question holds for the rest.
fn apply(question: &mut Question, flags: &[(&str, &Option<String>)]) -> Result<(), Error> {
    flags.iter().try_for_each(|(key, text)| text.as_ref().map_or(Ok(()), |text| question.set(key, text)))
}

impl Common {
    fn question(&self, instance: &Instance) -> Result<Question, Error> {
        let mut question = instance.question();
        question.omega = question.omega.filter(|_| self.confidence.is_none());
        question.shrink |= self.shrink;
        question.seed = self.seed.unwrap_or(question.seed);
        let flags = [
            ("cv", &self.cv),
            ("correlation", &self.correlation),
            ("local-correlation", &self.local_correlation),
            ("omega", &self.omega),
            ("confidence", &self.confidence),
            ("guarantee", &self.guarantee),
            ("time-limit", &self.time_limit),
            ("iterations", &self.iterations),
            ("memory-limit", &self.memory_limit),
            ("epsilon", &self.epsilon),
            ("step", &self.step),
        ];
        apply(&mut question, &flags).map(|()| question)
    }
}

impl Trip {
    fn question(&self, common: &Common, instance: &Instance) -> Result<Question, Error> {
        let mut question = common.question(instance)?;
        let mut edit = |arc: &String, closed, mean, sd| {
            let mut edit = Edit::default();
            (edit.arc, edit.closed, edit.mean, edit.sd) = (arc.clone(), closed, mean, sd);
            question.edits.push(edit);
        };
        self.set_mean.iter().for_each(|(arc, mean)| edit(arc, false, Some(*mean), None));
        self.set_sd.iter().for_each(|(arc, sd)| edit(arc, false, None, Some(*sd)));
        self.close.iter().for_each(|arc| edit(arc, true, None, None));
        apply(&mut question, &[("from", &self.from), ("to", &self.to)]).map(|()| question)
    }
}

impl Route {
    pub fn question(&self, instance: &Instance) -> Result<Question, Error> {
        let mut question = self.trip.question(&self.common, instance)?;
        apply(
            &mut question,
            &[
                ("method", &self.method),
                ("oracle", &self.oracle),
                ("model", &self.model),
                ("budget", &self.budget),
            ],
        )
        .map(|()| question)
    }
}

impl Median {
    pub fn question(&self, instance: &Instance) -> Result<Question, Error> {
        let mut question = self.common.question(instance)?;
        if !self.open.is_empty() {
            question.open.clone_from(&self.open);
        }
        apply(&mut question, &[("k", &self.k), ("method", &self.method)]).map(|()| question)
    }
}

impl Sdp {
    pub fn question(&self, instance: &Instance) -> Result<Question, Error> {
        let mut question = self.trip.question(&self.common, instance)?;
        let flags = [
            ("sdp-method", &self.method),
            ("pierra-epsilon", &self.pierra_epsilon),
            ("pierra-lambda", &self.pierra_lambda),
            ("pierra-period", &self.pierra_period),
            ("pierra-alpha", &self.pierra_alpha),
        ];
        apply(&mut question, &flags).map(|()| question)
    }
}
