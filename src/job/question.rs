//! Everything that a user can ask of loaded data.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Named;
use crate::error::{Error, Result, bail, ensure, error, quoted};
use crate::formats::instance::bounded::list;
use crate::model::limits::LINKS;
use crate::model::network::Edit;
use crate::model::risk::Guarantee;
use crate::oracle::route::OracleKind;
use crate::solve::frank_wolfe::{Settings, StepRule};
use crate::solve::monitor::{DEFAULT_MEMORY_MB, Limits};
use crate::solve::sdp::pierra::Parameters;

/// The algorithm that answers a question.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Branch and bound, which proves its answer.
    #[default]
    Exact,
    /// The thesis's Frank-Wolfe heuristic for routes.
    Dfw,
    /// The thesis's Frank-Wolfe heuristic for centres.
    Mfw,
}

/// What is minimised. Centres take the first two only.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// mean + Ω·sd.
    #[default]
    Ellipsoid,
    /// The mean.
    Nominal,
    /// The sum of the arcs' highest costs.
    Interval,
    /// The mean plus the largest rises from mean to highest, as many as the budget.
    Budget,
    /// The largest cost over the observations.
    WorstScenario,
    /// The largest excess over each observation's own best route.
    Regret,
    /// The same, as a fraction of that best route.
    RelativeRegret,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[doc(hidden)]
pub enum SdpMethod {
    #[default]
    Fast,
    Pierra,
}

/// A question, and how to answer it. Start from [`Instance::question`](crate::Instance::question).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Question {
    /// The id of a route's first node.
    pub from: Option<String>,
    /// The id of a route's last node.
    pub to: Option<String>,
    /// The number of centres.
    pub k: Option<usize>,
    /// The ids of sites that must be centres.
    #[serde(deserialize_with = "list::<LINKS, _, _>")]
    pub open: Vec<String>,
    /// The risk level. If `None`, it follows from `confidence` and `guarantee`.
    pub omega: Option<f64>,
    /// The probability with which the cost is to stay under the objective. The default is 0.95.
    pub confidence: f64,
    /// What the confidence assumes about the costs.
    pub guarantee: Guarantee,
    /// What is minimised.
    pub model: Model,
    /// How many arcs may rise under [`Model::Budget`].
    pub budget: Option<f64>,
    /// sd = cv × mean, where the data has no sd.
    pub cv: Option<f64>,
    /// The correlation of every two costs, where the data gives none.
    pub correlation: f64,
    /// The further correlation of two arcs for each end node that they share.
    pub local_correlation: f64,
    /// Apply Ledoit-Wolf shrinkage to a covariance from observations.
    pub shrink: bool,
    /// Changes to single arcs.
    #[serde(deserialize_with = "list::<LINKS, _, _>")]
    pub edits: Vec<Edit>,
    /// The unit of the costs, for display.
    pub unit: Option<String>,
    /// The algorithm.
    pub method: Method,
    /// Seconds of solving, after which the best answer so far is returned with a valid bound.
    pub time_limit: Option<f64>,
    /// The most iterations, or nodes of a search. By default 1,000 for DFW, 200 for MFW, and any number of nodes.
    pub iterations: Option<usize>,
    /// The cap on a search's open nodes, in MB.
    pub memory_limit: usize,
    /// For the heuristics' random start, and for simulation.
    pub seed: u64,
    /// The heuristics stop when an iteration gains less than this.
    pub epsilon: f64,
    /// How DFW solves its linear step.
    pub oracle: OracleKind,
    /// The heuristics' step size.
    pub step: StepRule,
    #[doc(hidden)]
    pub sdp_method: SdpMethod,
    #[doc(hidden)]
    pub pierra: Parameters,
}

impl Default for Question {
    fn default() -> Self {
        Self {
            from: None,
            to: None,
            k: None,
            open: Vec::new(),
            omega: None,
            confidence: 0.95,
            guarantee: Guarantee::default(),
            model: Model::default(),
            budget: None,
            cv: None,
            correlation: 0.0,
            local_correlation: 0.0,
            shrink: false,
            edits: Vec::new(),
            unit: None,
            method: Method::default(),
            time_limit: None,
            iterations: None,
            memory_limit: DEFAULT_MEMORY_MB,
            seed: 1,
            epsilon: 1e-6,
            oracle: OracleKind::default(),
            step: StepRule::default(),
            sdp_method: SdpMethod::default(),
            pierra: Parameters::default(),
        }
    }
}

/// A setting as the text of a flag, a link or an input.
trait Setting: Sized {
    fn read(text: &str) -> Result<Self>;
    fn text(&self) -> String;
}

fn whole<T: FromStr>(text: &str) -> Result<T> {
    text.trim().parse().map_err(|_| error!("{} is not a whole number of 0 or more", quoted(text)))
}

macro_rules! settings {
    ($($type:ty: $read:expr, $text:expr;)*) => {
        $(impl Setting for $type {
            fn read(text: &str) -> Result<Self> {
                $read(text)
            }

            fn text(&self) -> String {
                $text(self)
            }
        })*
    };
}

fn real(text: &str) -> Result<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| error!("{} is not a number", quoted(text)))
}

fn switch(text: &str) -> Result<bool> {
    text.parse().map_err(|_| error!("{} is neither true nor false", quoted(text)))
}

settings! {
    f64: real, f64::to_string;
    usize: whole, usize::to_string;
    u64: whole, u64::to_string;
    bool: switch, bool::to_string;
    String: |text: &str| Ok(text.to_owned()), String::clone;
}

impl<T: Named> Setting for T {
    fn read(text: &str) -> Result<Self> {
        T::parse(text)
    }

    fn text(&self) -> String {
        self.name().to_owned()
    }
}

impl<T: Setting> Setting for Option<T> {
    fn read(text: &str) -> Result<Self> {
        (!text.is_empty()).then(|| T::read(text)).transpose()
    }

    fn text(&self) -> String {
        self.as_ref().map_or_else(String::new, T::text)
    }
}

macro_rules! keys {
    ($($key:literal $($field:ident).+,)*) => {
        /// Text access, which flags, links and the page's inputs share.
        #[doc(hidden)]
        impl Question {
            pub const KEYS: &[&str] = &[$($key),*];

            pub fn get(&self, key: &str) -> String {
                match key {
                    $($key => self.$($field).+.text(),)*
                    _ => String::new(),
                }
            }

            /// Empty text clears an optional setting.
            pub fn set(&mut self, key: &str, text: &str) -> std::result::Result<(), Error> {
                match key {
                    $($key => self.$($field).+ = Setting::read(text).map_err(|error| error.within(key))?,)*
                    _ => bail!("{} is not a setting", quoted(key)),
                }
                Ok(())
            }
        }
    };
}

keys! {
    "from" from,
    "to" to,
    "k" k,
    "omega" omega,
    "confidence" confidence,
    "guarantee" guarantee,
    "model" model,
    "budget" budget,
    "cv" cv,
    "correlation" correlation,
    "local-correlation" local_correlation,
    "shrink" shrink,
    "unit" unit,
    "method" method,
    "time-limit" time_limit,
    "iterations" iterations,
    "memory-limit" memory_limit,
    "start" seed,
    "epsilon" epsilon,
    "oracle" oracle,
    "step" step,
    "sdp-method" sdp_method,
    "pierra-epsilon" pierra.epsilon,
    "pierra-lambda" pierra.lambda,
    "pierra-period" pierra.period,
    "pierra-alpha" pierra.alpha,
    "pierra-iterations" pierra.iterations,
}

impl Question {
    /// Checks the settings that do not depend on the data.
    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.time_limit.is_none_or(|seconds| seconds >= 0.0),
            "the time limit must be 0 seconds or more"
        );
        ensure!(self.iterations != Some(0), "the number of iterations must be at least 1");
        ensure!(self.memory_limit > 0, "the memory limit must be at least 1 MB");
        ensure!(self.epsilon >= 0.0, "ε must be 0 or more");
        ensure!(
            self.budget.is_none_or(|budget| (0.0..=1e9).contains(&budget)),
            "the budget must be from 0 to 1,000,000,000"
        );
        self.pierra.check()
    }

    /// Ω, for data with this many random costs.
    pub(crate) fn risk_level(&self, variables: usize) -> Result<f64> {
        self.omega
            .map_or_else(|| self.guarantee.omega(self.confidence, variables), crate::model::risk::check_omega)
    }

    /// The limits of a run that starts now.
    pub(crate) fn limits(&self) -> Limits {
        Limits {
            deadline: None,
            iterations: self.iterations,
            memory_bytes: self.memory_limit.saturating_mul(1 << 20),
        }
        .lasting(self.time_limit)
    }

    pub(crate) fn frank_wolfe(&self, omega: f64) -> Settings {
        Settings { omega, epsilon: self.epsilon, step: self.step, seed: self.seed }
    }
}
