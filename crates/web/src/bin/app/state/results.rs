//! The results' context. All of it follows from the data and the question.

use leptos::prelude::*;
use surefoot::{Answer, Catchment, Choice, Error, Goal, ProblemKind, Question, Reach, Share};
use surefoot_web::scene::Shading;
use surefoot_web::{Output, Task};

use super::cache::{Cache, Query, Stage};
use super::study::Asked;
use super::trips::Trips;
use super::{DataState, Experiments, QuestionState, Shared, Study};

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Opening,
    Solving,
    Settled,
    /// The user pressed Stop before there was any answer.
    Stopped,
    Failed,
}

#[derive(Clone, Copy)]
pub struct ResultsState {
    pub cache: Cache,
    /// After Stop, no search starts unasked.
    pub is_halted: RwSignal<bool>,
    /// The serial number of the data, while there is a question that can be put to it.
    pub askable: Memo<Option<u64>>,
    pub shade: Study,
    pub solve: Study,
    pub check: Study,
    pub explain: Study,
    pub least_mean: Study,
    pub served: Study,
    pub service: Study,
    pub phase: Memo<Phase>,
    pub asks_for_reach: Memo<bool>,
    pub reach: Memo<Option<Shared<Reach>>>,
    /// It gets its checked allowance once that is known.
    pub answer: Memo<Option<Shared<Answer>>>,
    /// It stays the same value while only the bound moves.
    pub solution: Memo<Option<Shared<Choice>>>,
    pub nominal: Memo<Option<Shared<Choice>>>,
    pub shading: Memo<Option<Shared<Shading>>>,
    pub experiments: Experiments,
    pub trips: Trips,
}

impl ResultsState {
    pub fn new(data: DataState, question: QuestionState) -> Self {
        let cache = Cache::new();
        let is_halted = RwSignal::new(false);
        let on_show = Memo::new(move |_| Some(data.on_show()?.serial));
        let askable = Memo::new(move |_| {
            let serial = on_show.get()?;
            question.blocking_typo().is_none().then_some(serial)
        });
        let study = move |task: Box<dyn Fn() -> Option<Task> + Send + Sync>| {
            Study::watch(cache, askable, Box::new(move || Some((question.to_solve(), task()?))))
        };

        let shade = Study::watch(cache, on_show, Box::new(move || shading_task(data, question)));
        let shading = Memo::new(move |_| match shade.output.get().as_deref() {
            Some(Output::Shading(shading)) => Some(Shared::new(shading.clone())),
            _ => None,
        });

        let asks_for_reach = Memo::new(move |_| {
            data.kind() == ProblemKind::Route && question.current.with(|question| question.reach.is_some())
        });
        let solve =
            study(Box::new(move || Some(if asks_for_reach.get() { Task::Reach } else { Task::Solve })));
        let reach = Memo::new(move |_| match solve.output.get().as_deref() {
            Some(Output::Reach(reach)) => Some(Shared::new((**reach).clone())),
            _ => None,
        });
        let phase = Memo::new(move |_| match (askable.get(), solve.stage.get()) {
            _ if data.is_opening.get() => Phase::Opening,
            (None, _) if is_halted.get() && data.loaded.with(Option::is_none) => Phase::Stopped,
            (None, _) => Phase::Failed,
            (_, None | Some(Stage::Starting | Stage::Running)) => Phase::Solving,
            _ if solve.output.with(Option::is_some) => Phase::Settled,
            (_, Some(Stage::Stopped)) => Phase::Stopped,
            _ => Phase::Failed,
        });
        let solution = Memo::new(move |earlier: Option<&Option<Shared<Choice>>>| {
            let output = solve.output.get()?;
            let Output::Answer(answer) = &*output else { return None };
            let now = answer.solution.as_ref()?;
            match earlier {
                Some(Some(earlier)) if **earlier == *now => Some(earlier.clone()),
                _ => Some(Shared::new(now.clone())),
            }
        });

        let is_route = move || data.scene_has(|scene| scene.kind == ProblemKind::Route);
        let settled = move || {
            let solution = solution.get()?;
            (phase.get() == Phase::Settled).then(|| (*solution).clone())
        };
        let check = Study::watch(cache, askable, Box::new(move || checking_task(data, question, settled()?)));
        let answer = Memo::new(move |_| {
            let output = solve.output.get()?;
            let Output::Answer(answer) = &*output else { return None };
            let mut answer = (**answer).clone();
            if let Some(Output::Checked(checked)) = check.output.get().as_deref() {
                answer.checked = Some(checked.clone());
            }
            Some(Shared::new(answer))
        });
        // A route's answer brings its own solution of least mean.
        let least_mean = study(Box::new(move || if is_route() { None } else { Some(Task::Nominal) }));
        let nominal = Memo::new(move |_| match least_mean.output.get().as_deref() {
            Some(Output::Nominal(choice)) => choice.clone().map(Shared::new),
            _ => answer.get()?.nominal.clone().map(Shared::new),
        });
        // The shares are those of the total cost's risk.
        let explain =
            study(Box::new(
                move || {
                    if question.goal() == Goal::Total { settled().map(Task::Explain) } else { None }
                },
            ));
        let served = study(Box::new(move || {
            let solution = settled()?;
            (data.kind() == ProblemKind::Centres).then_some(Task::Catchments(solution))
        }));
        let service =
            study(Box::new(
                move || if question.goal() == Goal::Total { None } else { settled().map(Task::Service) },
            ));
        Self {
            cache,
            is_halted,
            askable,
            shade,
            solve,
            check,
            explain,
            least_mean,
            served,
            service,
            phase,
            asks_for_reach,
            reach,
            answer,
            solution,
            nominal,
            shading,
            experiments: Experiments::default(),
            trips: Trips::default(),
        }
    }

    /// A study that waits to be started. Its run is cancelled when its query changes.
    pub fn study_on_request(self, asked: Asked) -> Study {
        let cache = self.cache;
        let study = Study::watch(cache, self.askable, asked);
        Effect::new(move |earlier: Option<Option<Query>>| {
            let query = study.query.get();
            if let Some(earlier) = earlier.flatten()
                && Some(&earlier) != query.as_ref()
            {
                cache.cancel(&earlier);
            }
            query
        });
        study
    }

    pub fn is_solving(self) -> bool {
        matches!(self.phase.get(), Phase::Opening | Phase::Solving)
    }

    /// Whether Stop has anything to stop.
    pub fn is_busy(self) -> bool {
        self.cache.is_busy() || self.is_solving() || self.trips.is_running()
    }

    pub fn own_route(self) -> Option<Choice> {
        self.answer.get()?.own.clone()
    }

    pub fn solution(self) -> Option<Choice> {
        Some((*self.solution.get()?).clone())
    }

    pub fn has_solution(self) -> bool {
        self.solution.with(Option::is_some)
    }

    pub fn centre_of(self, client: &str) -> Option<String> {
        self.solution.get_untracked()?.assignment.get(client).cloned()
    }

    pub fn catchments(self) -> Vec<Catchment> {
        match self.served.output.get().as_deref() {
            Some(Output::Catchments(served)) => served.clone(),
            _ => Vec::new(),
        }
    }

    pub fn shares(self) -> Vec<Share> {
        match self.explain.output.get().as_deref() {
            Some(Output::Shares(shares)) => shares.clone(),
            _ => Vec::new(),
        }
    }

    /// Why the solver did not take the question.
    pub fn refusal(self) -> Option<Error> {
        if let Some(Stage::Failed(error)) = self.solve.stage.get() { Some(error) } else { None }
    }
}

/// A departure brings its own check.
fn checking_task(data: DataState, question: QuestionState, solution: Choice) -> Option<(Question, Task)> {
    let mut asked = question.to_solve();
    asked.check = question.current.with(|question| question.check);
    let has_days = if asked.goal == Goal::Total {
        data.has_days()
    } else {
        data.scene_has(|scene| scene.profile.has_observed_costs)
    };
    (has_days && asked.check != Some(false) && asked.arrive_by.is_none())
        .then_some((asked, Task::Check(solution)))
}

/// The roads' shades depend on only two settings, so the others do not repeat this task.
fn shading_task(data: DataState, question: QuestionState) -> Option<(Question, Task)> {
    let mut costs = Question::default();
    question.current.with(|question| {
        costs.cv = question.cv;
        costs.edits.clone_from(&question.edits);
    });
    data.scene_has(|scene| !scene.road_ids.is_empty() || !scene.item_names.is_empty())
        .then_some((costs, Task::Shade))
}
