//! A tab's own job: run once the answer has settled, and again only when its inputs change.

use std::rc::Rc;

use leptos::prelude::*;
use surefoot::internal::{Reply, Report, Task};
use surefoot::{Choice, Point, Question};

use crate::engine::{self, Event, Ticket};
use crate::panels::fields::{button, live, note};
use crate::solving::{extend_trace, run};
use crate::state::{App, Loaded, Local, Phase};

/// A study that the user did not limit gets this many seconds for each solve that it limits.
const DEFAULT_SECONDS: f64 = 15.0;

#[derive(Clone, PartialEq)]
enum Stage {
    Idle,
    Running,
    Stopped,
    Failed(String),
}

type Request = (Question, Task);

#[derive(Clone, Copy)]
pub struct Study {
    pub report: Local<Option<Rc<Report>>>,
    pub trace: RwSignal<Vec<Point>>,
    stage: RwSignal<Stage>,
    asked: Local<Option<(Rc<Loaded>, Request)>>,
}

/// The question with a time limit, for a study that nobody asked to wait for.
pub fn limited(app: App) -> Question {
    let mut question = app.question.get();
    question.time_limit = question.time_limit.or(Some(DEFAULT_SECONDS));
    question
}

/// A button that shows a solution on the map.
pub fn show_button(app: App, text: String, label: String, choice: &Choice) -> AnyView {
    let picked = Rc::new((label, choice.clone()));
    button(text, "link", move || app.highlight.set(Some(Rc::clone(&picked))))
}

impl Study {
    /// `request` gives `None` while there is nothing to ask.
    pub fn new(app: App, request: impl Fn() -> Option<Request> + 'static) -> Self {
        Self::start(app, Box::new(request))
    }

    fn start(app: App, request: Box<dyn Fn() -> Option<Request>>) -> Self {
        let study = Self {
            report: Local::default(),
            trace: RwSignal::default(),
            stage: RwSignal::new(Stage::Idle),
            asked: Local::default(),
        };
        let ticket = StoredValue::new(None::<Ticket>);
        let cancel = move || _ = ticket.try_update_value(Option::take).flatten().map(engine::cancel);
        Effect::new(move || {
            if app.is_solving() {
                return;
            }
            let wanted = app.loaded.get().zip(request()).filter(|_| app.phase.get() == Phase::Settled);
            let is_current = study.asked.with(|asked| match (asked, &wanted) {
                (Some(asked), Some(wanted)) => Rc::ptr_eq(&asked.0, &wanted.0) && asked.1 == wanted.1,
                (asked, wanted) => asked.is_none() && wanted.is_none(),
            });
            if is_current {
                return;
            }
            cancel();
            study.asked.set(wanted.clone());
            study.trace.set(Vec::new());
            study.report.set(None);
            study.stage.set(if wanted.is_some() { Stage::Running } else { Stage::Idle });
            ticket.set_value(
                wanted.map(|(_, (question, task))| run(question, task, move |event| study.hear(event))),
            );
        });
        on_cleanup(cancel);
        study
    }

    fn hear(self, event: Event) {
        let stage = match event {
            Event::Reply(Reply::Progress(progress)) => {
                return self.trace.try_update(|trace| extend_trace(trace, progress.points)).unwrap_or(());
            }
            Event::Reply(Reply::Report(report)) => {
                self.report.try_set(Some(Rc::new(report)));
                Stage::Idle
            }
            Event::Reply(Reply::Failed(error)) => Stage::Failed(crate::wording::error(&error)),
            Event::Stopped => Stage::Stopped,
            Event::Cancelled => return drop(self.asked.try_set(None)),
            Event::Reply(_) => return,
        };
        self.stage.try_set(stage);
    }

    pub fn repeat(self) {
        self.asked.set(None);
    }

    pub fn is_running(self) -> bool {
        self.stage.get() == Stage::Running
    }

    /// The report's own view once there is one, and until then what is going on.
    pub fn view(self, app: App, content: impl Fn(&Report) -> Vec<AnyView> + Send + 'static) -> AnyView {
        let has_no_answer = Memo::new(move |_| matches!(app.phase.get(), Phase::Failed | Phase::Stopped));
        live(move || match (self.report.get(), self.stage.get()) {
            (Some(report), _) => content(&report),
            (_, Stage::Running) => vec![note("Working…")],
            (_, Stage::Stopped) => vec![
                note("Stopped before the end, so there is no result."),
                button("Run again", "", move || self.repeat()),
            ],
            (_, Stage::Failed(message)) => vec![note(message)],
            (_, Stage::Idle) if has_no_answer.get() => vec![note("This needs an answer first.")],
            (_, Stage::Idle) => Vec::new(),
        })
    }
}
