//! A question with what is costly to build for it. Each analysis adds its own methods to the two types here.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use surefoot_model::error::{Error, ErrorKind};
use surefoot_model::question::Question;
use surefoot_model::sites::Goal;
use surefoot_model::trip::Trip;
use surefoot_solve::monitor::Limits;
use surefoot_solve::outcome::Status;
use web_time::Instant;

use super::answer::Answer;
use super::context::{Context, Pricing};
use super::progress::{Progress, Relay};
use crate::instance::Instance;

impl Instance {
    /// Builds the costs and the covariance for a question, which then serve every analysis of it.
    pub fn prepare(&self, question: &Question) -> Result<Prepared, Error> {
        Prepared::reusing(self, question, None, None)
    }
}

/// A question with the costs, the covariance and the graph that it needs. It is cheap to clone, and can
/// be shared between threads.
///
/// Each method that searches gets the question's time limit anew. To see its progress or to stop it, call
/// it on [`watched`](Self::watched).
#[derive(Clone)]
pub struct Prepared {
    pub(crate) instance: Instance,
    pub(crate) question: Question,
    pub(crate) pricing: Arc<Pricing>,
    /// Shared by the questions that have the same ends.
    trip: Arc<OnceLock<Trip>>,
    /// With a time to arrive by, it is found when it is first needed.
    pub(super) window: Arc<OnceLock<Result<Option<Window>, Error>>>,
    /// What preparing took, which counts towards the time of a solve.
    pub(crate) seconds: f64,
    pub(super) threads: NonZeroUsize,
}

/// A question as asked of the observations near its departure, and its answer.
pub struct Window {
    pub prepared: Prepared,
    pub answer: Answer,
}

impl Prepared {
    /// Prepares another question of the same data. The costs and the covariance are reused unless the
    /// assumptions about risk or the edits differ, and the graph too unless the ends do.
    pub fn ask(&self, question: &Question) -> Result<Self, Error> {
        Self::reusing(&self.instance, question, Some(self), None)
    }

    /// Lets one search use up to so many threads, here and in the questions asked from here. The answer
    /// is the same for any number, unless time runs out. WebAssembly keeps to one.
    #[must_use]
    pub fn on_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// The same question between other ends. It keeps to one thread, since many trips take all the cores already.
    #[doc(hidden)]
    pub fn between(&self, [from, to]: &[String; 2]) -> Result<Self, Error> {
        Ok(self
            .ask(&self.question.without_trip().with_ends(Some(from), Some(to)))?
            .on_threads(NonZeroUsize::MIN))
    }

    /// Prepares a question of some of the observations.
    pub(crate) fn of_part(&self, part: &Instance, question: &Question) -> Result<Self, Error> {
        Self::reusing(part, question, None, Some(&self.pricing))
    }

    fn reusing(
        instance: &Instance,
        question: &Question,
        earlier: Option<&Self>,
        whole: Option<&Pricing>,
    ) -> Result<Self, Error> {
        let started = Instant::now();
        question.check()?;
        // A bad risk level is refused before the costly work.
        question.risk_level(instance.data.random_count(question.cv.is_some()))?;
        let same_costs = earlier.filter(|earlier| earlier.has_costs_of(question));
        let pricing = match same_costs {
            Some(earlier) => Arc::clone(&earlier.pricing),
            None => Arc::new(Pricing::new(instance, question, whole)?),
        };
        let trip = match same_costs {
            Some(earlier)
                if earlier.question.ends() == question.ends() && earlier.question.via == question.via =>
            {
                Arc::clone(&earlier.trip)
            }
            _ => Arc::default(),
        };
        // An analysis with a time limit of its own is still about the same departure.
        let has_same_departure = |earlier: &&Self| {
            let Some(Ok(Some(window))) = earlier.window.get() else { return false };
            let mut alike = question.clone();
            alike.time_limit = earlier.question.time_limit;
            earlier.question == alike
                && window.answer.status != Status::Stopped
                && window.answer.status != Status::TimeLimit
        };
        let window = earlier
            .filter(has_same_departure)
            .map_or_else(Arc::default, |earlier| Arc::clone(&earlier.window));
        let threads = earlier.map_or(NonZeroUsize::MIN, |earlier| earlier.threads);
        let mut prepared = Self {
            instance: instance.clone(),
            question: question.clone(),
            pricing,
            trip,
            window,
            seconds: 0.0,
            threads,
        };
        // What is only missing may come with a later question, as the ends of many trips do.
        if let Err(error) = prepared.context_of_all_day(false)
            && error.kind() != ErrorKind::Missing
        {
            return Err(error);
        }
        prepared.seconds = started.elapsed().as_secs_f64();
        Ok(prepared)
    }

    #[doc(hidden)]
    pub fn has_costs_of(&self, question: &Question) -> bool {
        self.question.assumptions() == question.assumptions() && self.question.edits == question.edits
    }

    pub(crate) fn context(&self) -> Result<Context<'_>, Error> {
        self.context_needing(false)
    }

    /// For work that depends on variances even where the question's own model does not.
    pub(crate) fn context_with_risk(&self) -> Result<Context<'_>, Error> {
        self.context_needing(!self.question.model.counts_days())
    }

    /// For scoring on days. Only the total cost is then compared with its distribution-free allowance.
    pub(crate) fn context_to_score(&self) -> Result<Context<'_>, Error> {
        if self.question.goal == Goal::Total { self.context_with_risk() } else { self.context() }
    }

    pub(crate) fn context_needing(&self, needs_risk: bool) -> Result<Context<'_>, Error> {
        self.in_force()?.context_of_all_day(needs_risk)
    }

    pub(super) fn context_of_all_day(&self, needs_risk: bool) -> Result<Context<'_>, Error> {
        Context::new(&self.instance, &self.question, &self.pricing, &self.trip, needs_risk)
    }

    /// The question that the analyses are about: this one, or else that of the observations near its departure.
    pub(crate) fn in_force(&self) -> Result<&Self, Error> {
        Ok(self.unwatched_window()?.map_or(self, |window| &window.prepared))
    }

    /// The same question without its time to arrive by.
    pub(crate) fn all_day(&self) -> Result<Self, Error> {
        let mut question = self.question.clone();
        question.arrive_by = None;
        self.ask(&question)
    }

    pub(crate) fn maximises(&self) -> bool {
        self.instance.data.maximises()
    }

    /// The data.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The question.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// The same methods, calling `observer` up to some twenty times a second. If it returns `false`, the
    /// work ends with the best result so far, which is not marked as proven.
    pub fn watched<'a>(&'a self, observer: &'a mut dyn FnMut(Progress) -> bool) -> Watched<'a> {
        let limits = Limits { threads: self.threads.get(), ..Limits::of(&self.question) };
        Watched { prepared: self, relay: Relay::new(limits, observer).of_gains(self.maximises()) }
    }
}

impl std::fmt::Debug for Prepared {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Prepared").field("question", &self.question).finish_non_exhaustive()
    }
}

/// A [`Prepared`] question with an observer, for one piece of work.
#[must_use]
pub struct Watched<'a> {
    pub(crate) prepared: &'a Prepared,
    pub(crate) relay: Relay<'a>,
}
