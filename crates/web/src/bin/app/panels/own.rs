//! A route or a plan of the user's own: typed, clicked on the map, or read from a file.

use leptos::prelude::*;
use surefoot::{Answer, Choice, ProblemKind};
use surefoot_model::words::counted;
use surefoot_web::Task;

use crate::state::{App, Stage};
use crate::text::{kinds, wording};
use crate::widgets::{button, checkbox, entry, field_error, file_picker, fold, keyed, live, note, when};

pub fn view(app: App) -> AnyView {
    let kind = move || (!app.asks_for_reach() && !app.data.is_program()).then(|| app.data.kind());
    keyed(kind, move |kind| kind.map(|kind| panel(app, kind)).into_iter().collect())
}

fn panel(app: App, kind: ProblemKind) -> AnyView {
    let has_own = move || app.question.has_own();
    let check = app.study(move || has_own().then(|| (app.question.to_solve(), Task::CheckOwn)));
    let refusal = Signal::derive(move || match check.stage.get() {
        Some(Stage::Failed(error)) => Some(wording::error(&error)),
        _ => None,
    });
    let clear = move || {
        app.change("score", |question| {
            question.score.clear();
            question.assignment.clear();
        })
    };
    let vocabulary = kinds::vocabulary(kind);
    let mut parts = vec![
        checkbox("Click it on the map", app.view.is_drawing.into(), move |is_on| {
            app.view.is_drawing.set(is_on);
            app.view.is_adding_stops.set(false);
        }),
        places(app, kind),
        field_error(refusal),
    ];
    if kind == ProblemKind::Route {
        parts.push(note("It is scored beside the answer. Between two nodes, .. stands for the fastest way."));
    } else {
        parts.extend(assignment(app));
    }
    parts.push(when(has_own, move || vec![button(format!("Clear your {}", vocabulary.solution), "", clear)]));
    fold(vocabulary.own_title, "card", has_own, parts)
}

fn places(app: App, kind: ProblemKind) -> AnyView {
    // A site's name can hold a comma, and then semicolons part the names.
    let text = Signal::derive(move || {
        let score = app.question.current.with(|question| question.score.clone());
        if score.iter().any(|id| id.contains(',')) { score.join("; ") + ";" } else { score.join(", ") }
    });
    let commit = move |text: String| {
        let mark = if text.contains(';') { ';' } else { ',' };
        let entries = text.split([mark, '→']).map(str::trim).filter(|entry| !entry.is_empty());
        app.change("score", |question| {
            question.score = entries.map(|entry| app.data.meaning("score", entry)).collect()
        });
        app.show_own_plan();
        Ok(())
    };
    if kind == ProblemKind::Route {
        entry("Nodes", "a, b, .., f", text, commit)
    } else {
        entry("Its centres", "North, Harbour", text, commit)
    }
}

fn assignment(app: App) -> Vec<AnyView> {
    let pick = move |files: Option<web_sys::FileList>| {
        if let Some(file) = files.and_then(|files| files.get(0)) {
            app.open_assignment(file);
        }
    };
    let explanation = move || {
        match app.question.current.with(|question| question.assignment.len()) {
        0 => "Each client goes to its cheapest centre, unless a table of clients and their centres says otherwise."
            .to_owned(),
        count => format!("Your table assigns {}.", counted(count, "client")),
    }
    };
    vec![
        live(move || vec![note(explanation())]),
        file_picker("Open an assignment", "button", "assignment", pick),
    ]
}

pub fn comparison(app: App, answer: &Answer, _: &Choice) -> Vec<AnyView> {
    let kinds::Vocabulary { solution, own_title, .. } = app.data.vocabulary();
    match app.worded(|words| words.against_own(answer)) {
        Some(text) => vec![view! { <p class="comparison own" data-testid="own">{text}</p> }.into_any()],
        None if !app.question.has_own() => Vec::new(),
        None => vec![note(format!("Your {solution} is not scored. “{own_title}” says why."))],
    }
}
