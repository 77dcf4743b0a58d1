//! Costs and questions in the user's terms.

use leptos::prelude::*;
use surefoot::front_end::{Ids, Profile, Wording};
use surefoot::{Answer, Goal, Guarantee, Method, Model, Named, ProblemKind, Question, Status};
use surefoot_model::words::{counted, number, percent, promised_percent};

use super::{App, Shared};

impl App {
    /// Has the library word something about the data and the question on show.
    pub fn worded<T>(self, say: impl FnOnce(&Wording) -> T) -> T {
        let loaded = self.data.loaded.get();
        self.question.current.with(|question| match &loaded {
            Some(loaded) => say(&Wording::new(question, &loaded.scene.profile, &**loaded)),
            None => say(&Wording::new(question, &Profile::default(), &Ids)),
        })
    }

    /// Whether the data or an assumption says anything about risk.
    pub fn knows_risk(self) -> bool {
        self.worded(|words| words.knows_risk())
    }

    /// A solution's cost as the page gives it: for each unit of demand, where that has a meaning.
    pub fn figure(self, total: f64) -> f64 {
        self.worded(|words| words.units.figure(total))
    }

    /// An objective as a plot has it.
    pub fn objective_figure(self, value: f64) -> f64 {
        self.worded(|words| words.objective_figure(value))
    }

    /// A solution's cost with its unit.
    pub fn amount(self, total: f64) -> String {
        self.worded(|words| words.units.amount(total))
    }

    /// An axis title or a column header for [`figure`](Self::figure)s.
    pub fn measured(self, title: &str) -> String {
        self.worded(|words| words.units.measured(title))
    }

    /// Ω and the confidence, from the question alone, so that neither waits for an answer.
    pub fn risk_level(self) -> (Option<f64>, f64) {
        let counts = self.data.loaded.get().map_or([1; 2], |loaded| loaded.scene.random_counts);
        self.question.current.with(|question| surefoot_web::scene::risk_level(question, counts))
    }

    /// The data and the question in a line, for whatever is shown apart from them.
    pub fn caption(self) -> String {
        self.caption_of(self.question.current.get(), self.results.answer.get())
    }

    pub fn caption_of(self, question: Question, answer: Option<Shared<Answer>>) -> String {
        let Some(loaded) = self.data.loaded.get() else { return String::new() };
        let options = &loaded.import.uploads.manifest.options;
        let is_route = self.data.kind() == ProblemKind::Route;
        let end = |(way, id): (&str, &Option<String>)| {
            Some(format!("{way} {}", loaded.name(id.as_ref().filter(|_| is_route)?)))
        };
        let ends: Vec<String> =
            [("from", &question.from), ("to", &question.to)].into_iter().filter_map(end).collect();
        let stops: Vec<String> = question.via.iter().map(|id| loaded.name(id)).collect();
        let free_k = || match question.k_range {
            Some([least, most]) => format!("{least} to {most} centres"),
            None => "any number of centres".to_owned(),
        };
        let (omega, confidence) = surefoot_web::scene::risk_level(&question, loaded.scene.random_counts);
        let has_model = question.goal != Goal::OnTime;
        let omega = omega.filter(|_| has_model && question.model == Model::Ellipsoid);
        let has_confidence =
            (has_model && question.model.counts_days()) || omega.is_some_and(|omega| omega > 0.0);
        let parts = [
            Some(self.data.name()),
            options.days.clone(),
            options.hours.as_ref().map(|hours| format!("hours {hours}")),
            (!options.conditions.is_empty()).then(|| options.conditions.join(", ")),
            (!ends.is_empty()).then(|| ends.join(" ")),
            (!stops.is_empty()).then(|| format!("via {}", stops.join(", "))),
            question.arrive_by.as_ref().map(|time| format!("arrive by {time}")),
            (question.goal != Goal::Total).then(|| format!("goal {}", question.goal.name())),
            question.reach.map(|most| format!("reach {most}")),
            (self.data.kind() == ProblemKind::Centres)
                .then(|| question.k.map_or_else(free_k, |k| counted(k, "centre"))),
            (!question.open.is_empty()).then(|| format!("{} kept open", question.open.len())),
            (!question.exclude.is_empty()).then(|| format!("{} ruled out", question.exclude.len())),
            question.capacity.map(|most| format!("capacity {most}")),
            question.capacity_confidence.map(|chance| format!("capacity confidence {}", percent(chance))),
            question.max_cost.map(|most| format!("highest cost {most}")),
            (question.demand_correlation != 0.0)
                .then(|| format!("demand correlation {}", question.demand_correlation)),
            has_confidence.then(|| format!("confidence {}", promised_percent(confidence))),
            omega.map(|omega| format!("Ω = {}", number(omega))),
            (question.guarantee != Guarantee::Normal && !question.model.counts_days())
                .then(|| question.guarantee.label().to_owned()),
            (has_model && question.model != Model::Ellipsoid).then(|| question.model.label().to_owned()),
            question.cv.map(|cv| format!("sd assumed {} of the mean", percent(cv))),
            (!question.edits.is_empty()).then(|| counted(question.edits.len(), "edit")),
            (question.method != Method::Exact).then(|| question.method.name().to_uppercase()),
            answer.as_ref().map(|answer| {
                if answer.status == Status::Optimal { "proven optimal" } else { "not proven" }.to_owned()
            }),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }
}
