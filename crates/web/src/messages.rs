//! The wire format. The first worker is built with only what a first answer needs, so each other
//! variant comes last, and both builds number the others alike.

use serde::{Deserialize, Serialize};
use surefoot::{Answer, Choice, Error, Example, Progress, Question, Share, TradeOff};
#[cfg(feature = "full")]
use surefoot::{
    AnswerForK, ByHour, Catchment, Comparison, Deadline, Distribution, Evidence, Lateness, Reach, SdpAnswer,
    SdpEstimate, TripTest,
};

use super::scene::{Scene, Shading};
#[cfg(feature = "full")]
use super::trips::{Split, TripRow};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Source {
    Example(Example),
    /// The files' bytes travel beside the message.
    #[cfg(feature = "full")]
    Files(Box<super::Manifest>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Command {
    /// On failure, the worker keeps the instance that it had.
    Open(Source),
    /// Opens data that the page already knows. On failure, the worker has none.
    Restore(Source),
    Run(Box<Question>, Task),
    #[cfg(feature = "full")]
    Reproduce {
        quick: bool,
    },
}

/// A method of [`Prepared`](surefoot::Prepared), with its arguments.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    Shade,
    Solve,
    /// Fails with the cause if the user's own route or plan cannot be scored. The other tasks then go on without it.
    CheckOwn,
    TradeOff(f64),
    Explain(Choice),
    Check(Choice),
    /// The cost of the link from a site to a client, before weighting.
    #[cfg(feature = "full")]
    LinkCost([String; 2]),
    #[cfg(feature = "full")]
    Nominal,
    #[cfg(feature = "full")]
    Deadline(f64),
    #[cfg(feature = "full")]
    Distribution(Vec<(String, Choice)>),
    #[cfg(feature = "full")]
    BackTest(Split),
    #[cfg(feature = "full")]
    Lateness(Choice),
    #[cfg(feature = "full")]
    ByHour,
    #[cfg(feature = "full")]
    ByK,
    #[cfg(feature = "full")]
    SampleTrips(usize),
    #[cfg(feature = "full")]
    Trips(Vec<[String; 2]>, Split),
    #[cfg(feature = "full")]
    Evidence(Vec<TripTest>, Split),
    #[cfg(feature = "full")]
    Catchments(Choice),
    #[cfg(feature = "full")]
    Compare,
    #[cfg(feature = "full")]
    SdpEstimate,
    #[cfg(feature = "full")]
    Sdp,
    #[cfg(feature = "full")]
    Export(Export),
    /// A file's name and bytes.
    #[cfg(feature = "full")]
    ReadTrips(String, #[serde(with = "serde_bytes")] Vec<u8>),
    #[cfg(feature = "full")]
    ReadAssignment(String, #[serde(with = "serde_bytes")] Vec<u8>),
    #[cfg(feature = "full")]
    Service(Choice),
    /// With the answer, if there is one.
    #[cfg(feature = "full")]
    Plans(Option<Choice>),
    #[cfg(feature = "full")]
    CapacityCurve,
    #[cfg(feature = "full")]
    Departures,
    #[cfg(feature = "full")]
    Reach,
}

#[cfg(feature = "full")]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Export {
    /// With the answers for each k, if there are any.
    Json(Box<Answer>, Vec<AnswerForK>),
    Csv(Choice),
    GeoJson(Choice),
    ReachJson(Box<Reach>),
    ReachCsv(Box<Reach>),
    ReachGeoJson(Box<Reach>),
    /// The routes of these trips, which are solved again.
    TripsGeoJson(Vec<[String; 2]>),
    /// With the answers for each k, if there are any.
    Workbook(Box<Answer>, Vec<AnswerForK>),
    ReachWorkbook(Box<Reach>),
    Lp,
    Instance,
    /// Empty if the data is too large for a link.
    LinkData,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Output {
    Accepted,
    Shading(Shading),
    Answer(Box<Answer>),
    TradeOff(TradeOff),
    Shares(Vec<Share>),
    Checked(surefoot::Checked),
    /// A mean and an sd. `None` if there is no such link.
    #[cfg(feature = "full")]
    LinkCost(Option<[f64; 2]>),
    #[cfg(feature = "full")]
    Nominal(Option<Choice>),
    #[cfg(feature = "full")]
    Deadline(Box<Deadline>),
    #[cfg(feature = "full")]
    Distribution(Distribution),
    #[cfg(feature = "full")]
    Lateness(Lateness),
    #[cfg(feature = "full")]
    ByHour(ByHour),
    #[cfg(feature = "full")]
    ByK(Vec<AnswerForK>),
    /// With the doubts about their table.
    #[cfg(feature = "full")]
    Ends(Vec<[String; 2]>, Vec<surefoot::Message>),
    #[cfg(feature = "full")]
    Trips(Vec<Result<TripRow, Error>>),
    #[cfg(feature = "full")]
    Evidence(Evidence),
    #[cfg(feature = "full")]
    Catchments(Vec<Catchment>),
    #[cfg(feature = "full")]
    Comparison(Comparison),
    #[cfg(feature = "full")]
    SdpEstimate(SdpEstimate),
    #[cfg(feature = "full")]
    Sdp(Box<SdpAnswer>),
    #[cfg(feature = "full")]
    File(#[serde(with = "serde_bytes")] Vec<u8>),
    #[cfg(feature = "full")]
    Assignment(Vec<[String; 2]>),
    #[cfg(feature = "full")]
    Service(Option<surefoot::Service>),
    #[cfg(feature = "full")]
    Plans(surefoot::Plans),
    #[cfg(feature = "full")]
    CapacityCurve(Vec<surefoot::CapacityStep>),
    #[cfg(feature = "full")]
    Departures(Vec<surefoot::Departure>),
    #[cfg(feature = "full")]
    Reach(Box<Reach>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Progress(Progress),
    Opened(Box<Scene>),
    Output(Output),
    Done,
    Failed(Error),
    #[cfg(feature = "full")]
    Reading(surefoot::ReadProgress),
    #[cfg(feature = "full")]
    Files(Box<super::Review>),
    #[cfg(feature = "full")]
    Experiment(surefoot::Experiment),
    /// The command met a format or a coordinate system that only the build with `maps` reads.
    #[cfg(feature = "full")]
    NeedsMaps,
}

#[cfg(feature = "full")]
impl Source {
    /// The first worker has only the examples of routes.
    pub fn needs_full_build(&self) -> bool {
        !matches!(self, Source::Example(Example::City { .. } | Example::ThreePaths | Example::Grid { .. }))
    }
}

#[cfg(feature = "full")]
impl Command {
    /// Whether it is known beforehand that only the build with `maps` can do this.
    pub fn needs_maps(&self) -> bool {
        matches!(self, Command::Run(_, Task::Export(Export::Workbook(..) | Export::ReachWorkbook(_))))
    }

    /// Whether the first worker lacks something that this needs.
    pub fn needs_full_build(&self) -> bool {
        match self {
            Command::Open(source) | Command::Restore(source) => source.needs_full_build(),
            Command::Run(question, task) => {
                let is_usual = question.method == surefoot::Method::Exact
                    && question.via.is_empty()
                    && question.arrive_by.is_none()
                    && question.model.risk_weight(0.0).is_some();
                task.needs_full_build() || !is_usual
            }
            Command::Reproduce { .. } => true,
        }
    }
}

impl Reply {
    /// Each command ends with exactly one such reply.
    pub fn is_last(&self) -> bool {
        matches!(self, Reply::Opened(_) | Reply::Output(_) | Reply::Done | Reply::Failed(_))
    }
}

#[cfg(feature = "full")]
impl Task {
    /// The first worker has only the tasks of an example's first view.
    fn needs_full_build(&self) -> bool {
        !matches!(
            self,
            Task::Shade
                | Task::Solve
                | Task::CheckOwn
                | Task::Explain(_)
                | Task::TradeOff(_)
                | Task::Check(_)
        )
    }

    /// Whether it can take long.
    pub fn searches(&self) -> bool {
        !matches!(
            self,
            Task::Shade
                | Task::LinkCost(_)
                | Task::CheckOwn
                | Task::Distribution(_)
                | Task::Explain(_)
                | Task::Lateness(_)
                | Task::Catchments(_)
                | Task::Service(_)
                | Task::SdpEstimate
        )
    }
}
