//! The commands, and their flags for data and output. Those of the question are in `settings`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;
use surefoot::{ColumnChoice, Edit, ReadOptions, Request};

use crate::help::{ANALYSES, EDITS, FILES, MANY_TRIPS, OUTPUT, READING, RISK_LEVEL, SOLVING};

const FOR_ONE_TRIP: [&str; 13] = [
    "from",
    "to",
    "via",
    "arrive-by",
    "reach",
    "score",
    "deadline",
    "compare",
    "trade_off",
    "distribution",
    "by_hour",
    "lp",
    "save",
];

/// Routes and facility locations that stay good when costs are uncertain and correlated.
#[derive(Parser)]
#[command(
    name = "surefoot",
    version,
    after_help = "Exit status: 0 an answer, 1 no feasible solution, 2 bad input or a failed write."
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
    /// Solve a 0/1 model of your own, from an LP or MPS file
    Solve(Box<Solve>),
    /// Compute a semidefinite bound for a route
    Sdp(Box<Sdp>),
    /// Show how files are read, without solving
    Inspect(Box<Inspect>),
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
    /// Print a script that completes commands and flags in a shell
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Trip {
    /// An arc table, a TNTP, DIMACS, GraphML or GeoJSON file, a GMNS folder or zip, a workbook, or an instance file
    pub network: PathBuf,
    /// Every arc can be travelled both ways, at one random cost
    #[arg(long, help_heading = READING)]
    pub undirected: bool,
    #[command(flatten)]
    pub edits: Edits,
}

#[derive(Args)]
pub struct Edits {
    /// Close an arc or a link (SITE>CLIENT), or forbid a binary variable; repeatable
    #[arg(long, value_name = "ID", help_heading = EDITS)]
    close: Vec<String>,
    /// Give an arc, a link or a variable another mean; repeatable
    #[arg(long, value_name = "ID=MEAN", value_parser = id_and_number, help_heading = EDITS)]
    set_mean: Vec<(String, f64)>,
    /// Give an arc, a link or a variable another sd; repeatable
    #[arg(long, value_name = "ID=SD", value_parser = id_and_number, help_heading = EDITS)]
    set_sd: Vec<(String, f64)>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Route {
    #[command(flatten)]
    pub trip: Trip,
    /// Solve every row of this table of from and to, on all cores
    #[arg(long, value_name = "FILE", conflicts_with_all = FOR_ONE_TRIP, help_heading = MANY_TRIPS)]
    pub trips: Option<PathBuf>,
    /// Back-test the models on the table of --trips, or else on a sample of this many, and say which the data supports
    #[arg(long, value_name = "TRIPS", num_args = 0..=1, default_missing_value = "500", conflicts_with_all = FOR_ONE_TRIP, help_heading = MANY_TRIPS)]
    pub evidence: Option<usize>,
    /// Also find the route most likely to cost no more than this
    #[arg(long, value_name = "T", help_heading = ANALYSES)]
    pub deadline: Option<f64>,
    /// Also solve every model, and score each route by every measure
    #[arg(long, help_heading = ANALYSES)]
    pub compare: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Median {
    /// A matrix, a table of links, of origins and destinations or of points, a network, an OR-Library or TSPLIB file, or an instance file
    pub costs: PathBuf,
    /// On a network, every arc can be travelled both ways, at one random cost
    #[arg(long, help_heading = READING)]
    pub undirected: bool,
    #[command(flatten)]
    pub edits: Edits,
    #[command(flatten)]
    pub places: Places,
    /// A plan of your own to score beside the answer, as a table of clients and their centres
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub assignment: Option<PathBuf>,
    /// Also find the best centres at rising capacity confidences
    #[arg(long, help_heading = ANALYSES)]
    pub capacity_curve: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Solve {
    /// A model in the CPLEX LP format or in fixed or free MPS, or an instance file
    #[arg(value_name = "MODEL")]
    pub file: PathBuf,
    #[command(flatten)]
    pub edits: Edits,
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
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Inspect {
    /// Files or folders, whose roles are worked out from their content
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Every arc can be travelled both ways, at one random cost
    #[arg(long, help_heading = READING)]
    pub undirected: bool,
    #[command(flatten)]
    pub places: Places,
    #[command(flatten)]
    pub common: Common,
}

// The files that only a location problem has.
#[derive(Args)]
pub struct Places {
    /// Candidate sites: points of their own, or ids among the nodes, labels or points
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub sites: Option<PathBuf>,
    /// Observed demand: a column for each client, a row for each, or a row for each value
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub demand: Option<PathBuf>,
}

#[derive(Args)]
pub struct Generate {
    #[arg(value_parser = ["city", "three-paths", "grid", "towns", "pairs", "shops", "stations", "projects", "coils"])]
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
    /// Observations: a row for each value, or a grid of times and arcs, links or variables, either way round
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub samples: Option<PathBuf>,
    /// Observations that only --back-test sees
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub test_samples: Option<PathBuf>,
    /// A covariance matrix, as a table or .npy
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub covariance: Option<PathBuf>,
    /// The sds of a model's variables, as a table of their names and sds
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub sds: Option<PathBuf>,
    /// Positions of nodes, sites or clients, with any weights, loads, capacities and fixed costs; repeatable
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub nodes: Vec<PathBuf>,
    /// Name a column, or with two roles such as lat,lon one that holds two values; repeatable
    #[arg(long, value_name = "[TABLE:]ROLE=HEADER", value_parser = column, help_heading = READING)]
    pub column: Vec<ColumnChoice>,
    /// Say how a table is laid out, as in range=B3:F20, layout=adjacency or orders.csv:repeats=sum; repeatable
    #[arg(long, value_name = "[TABLE:]KEY=VALUE", allow_hyphen_values = true, help_heading = READING)]
    pub plan: Vec<String>,
    /// Read the files as this recipe says, unless a flag says otherwise
    #[arg(long, value_name = "FILE", help_heading = READING)]
    pub recipe: Option<PathBuf>,
    /// Write the whole plan of this reading as a recipe
    #[arg(long, value_name = "FILE", help_heading = READING)]
    pub save_recipe: Option<PathBuf>,
    /// Show how the files are read, why, and what else they could mean; solve nothing
    #[arg(long, help_heading = READING)]
    pub inspect: bool,
    /// Read only this sheet of a workbook; repeatable
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub sheet: Vec<String>,
    /// The decimal mark, for numbers such as 1,234
    #[arg(long, value_parser = ["point", "comma"], help_heading = READING)]
    pub decimal: Option<String>,
    /// Keep the rows that match, in every table with that header: a,b is either, 7..9 a range; repeatable
    #[arg(long = "where", value_name = "HEADER=VALUE", help_heading = READING)]
    pub conditions: Vec<String>,
    /// Keep the observations of these weekdays, such as mon..fri or sat,sun
    #[arg(long, help_heading = READING)]
    pub days: Option<String>,
    /// Keep the observations of these hours: 7..9 is from 07:00 to before 09:00
    #[arg(long, help_heading = READING)]
    pub hours: Option<String>,
    /// The zone in which instants are filtered and shown, such as -08:00 or America/Los_Angeles
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = READING)]
    pub time_zone: Option<String>,
    /// The coordinate system of the files that name none, such as EPSG:32633
    #[arg(long, value_name = "CODE", help_heading = READING)]
    pub crs: Option<String>,
    /// How to read a date such as 01/02/2024, if its column does not show it
    #[arg(long, value_name = "ORDER", value_parser = ["day-first", "month-first"], help_heading = READING)]
    pub dates: Option<String>,
    /// The observations are speeds in km/h, mph or m/s, and a cost is length / speed in minutes
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    pub speeds: Option<String>,
    /// A value that stands for a gap, such as -999; repeatable
    #[arg(long, value_name = "V", allow_hyphen_values = true, value_delimiter = ',', help_heading = READING)]
    pub missing: Vec<String>,
    /// The encoding of files that are not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub encoding: Option<String>,
    /// Mend a covariance that is not semi-definite
    #[arg(long, help_heading = READING)]
    pub repair: bool,
    /// Print one JSON object
    #[arg(long, help_heading = OUTPUT)]
    pub json: bool,
    /// Log the solver's nodes, incumbent, bound, gap and phases on standard error
    #[arg(short, long, help_heading = OUTPUT)]
    pub verbose: bool,
    /// The cores for one exact search; the answer is the same for any number
    #[arg(long, value_name = "N", default_value = "1", value_parser = threads, help_heading = SOLVING)]
    pub threads: NonZeroUsize,
}

#[derive(Args, Default)]
pub struct Outputs {
    /// Do not check the allowance
    #[arg(long, conflicts_with = "check", help_heading = RISK_LEVEL)]
    pub no_check: bool,
    /// Also list every solution that is optimal for some Ω up to this [default: 3, or enough to cover the question's Ω]
    #[arg(long, value_name = "OMEGA", help_heading = ANALYSES)]
    pub trade_off: Option<Option<f64>>,
    /// Also give each arc's, client's or variable's share of the risk, what each centre serves, and the days that were late. With --trips, rank the roads that make them late
    #[arg(long, help_heading = ANALYSES)]
    pub explain: bool,
    /// Also give the cost distribution of the robust and the nominal solution
    #[arg(long, help_heading = ANALYSES)]
    pub distribution: bool,
    /// Also fit on this first fraction of the observations, and score on the rest
    #[arg(long, value_name = "FRACTION", num_args = 0..=1, default_missing_value = "0.5", help_heading = ANALYSES)]
    pub back_test: Option<f64>,
    /// Back-test in this many periods, each after a new fit on all that came before it
    #[arg(long, value_name = "PERIODS", num_args = 0..=1, default_missing_value = "5", help_heading = ANALYSES)]
    pub rolling: Option<usize>,
    /// Also answer for each hour of the day, from that hour's observations
    #[arg(long, help_heading = ANALYSES)]
    pub by_hour: bool,
    /// Write the solution, the trips or the places in reach as a table
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub csv: Option<PathBuf>,
    /// Write the same as GeoJSON
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub geojson: Option<PathBuf>,
    /// Write the question, the answer and each table as an Excel workbook
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub workbook: Option<PathBuf>,
    /// Write the model in LP format
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub lp: Option<PathBuf>,
    /// Write the data and the question as an instance file
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub save: Option<PathBuf>,
}

fn column(text: &str) -> Result<ColumnChoice, &'static str> {
    ColumnChoice::parse(text).ok_or("expected ROLE=HEADER, such as mean=length")
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number of 1 or more")
}

fn id_and_number(text: &str) -> Result<(String, f64), &'static str> {
    text.rsplit_once('=')
        .and_then(|(id, number)| Some((id.to_owned(), number.parse().ok()?)))
        .ok_or("expected an id, = and a number")
}

impl Common {
    pub fn read_options(&self, undirected: bool) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.undirected = undirected;
        options.repair = self.repair;
        options.decimal = self.decimal.as_ref().map(|mark| if mark == "comma" { ',' } else { '.' });
        options.columns.clone_from(&self.column);
        options.sheets.clone_from(&self.sheet);
        options.conditions.clone_from(&self.conditions);
        options.missing.clone_from(&self.missing);
        options.days.clone_from(&self.days);
        options.hours.clone_from(&self.hours);
        options.dates.clone_from(&self.dates);
        options.speeds.clone_from(&self.speeds);
        options.encoding.clone_from(&self.encoding);
        options.plan.clone_from(&self.plan);
        options.time_zone.clone_from(&self.time_zone);
        options.crs.clone_from(&self.crs);
        options
    }
}

impl Outputs {
    /// The files to write, each with its flag.
    pub fn files(&self) -> Vec<(&'static str, &PathBuf)> {
        let flags = [
            ("--save", &self.save),
            ("--lp", &self.lp),
            ("--csv", &self.csv),
            ("--geojson", &self.geojson),
            ("--workbook", &self.workbook),
        ];
        let mut files = Vec::new();
        for (flag, path) in flags {
            if let Some(path) = path {
                files.push((flag, path));
            }
        }
        files
    }

    pub fn request(&self) -> Request {
        let mut request = Request::default();
        request.trade_off = self.trade_off.is_some();
        request.top_omega = self.trade_off.flatten();
        request.explain = self.explain;
        request.distribution = self.distribution;
        request.back_test = self.back_test;
        request.rolling = self.rolling;
        request.by_hour = self.by_hour;
        request
    }
}

impl Edits {
    pub fn list(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        let mut add = |arc: &str, change: &dyn Fn(&mut Edit)| {
            let mut edit = Edit::default();
            edit.arc = arc.to_owned();
            change(&mut edit);
            edits.push(edit);
        };
        for (arc, mean) in &self.set_mean {
            add(arc, &|edit| edit.mean = Some(*mean));
        }
        for (arc, sd) in &self.set_sd {
            add(arc, &|edit| edit.sd = Some(*sd));
        }
        for arc in &self.close {
            add(arc, &|edit| edit.closed = true);
        }
        edits
    }
}
