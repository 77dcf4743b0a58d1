//! The other plausible readings as questions with buttons, and the answers that the user has given.

use leptos::prelude::*;
use surefoot::{ColumnChoice, Message, ReadingChoice, ReadingOption};
use surefoot_web::FileSummary;

use crate::data::loaded::Import;
use crate::state::App;
use crate::text::wording;
use crate::widgets::{button, group, note, sentence, tool};

pub fn view(app: App, choice: &ReadingChoice) -> AnyView {
    let answer = |option: &ReadingOption| {
        if option.args.is_empty() {
            return view! { <button type="button" aria-pressed="true">{option.label.clone()}</button> }
                .into_any();
        }
        let own = option.clone();
        // The reader made the option, so it is one that the options accept.
        button(&option.label, "", move || app.change_reading(|options| _ = options.pick(&own)))
    };
    // A refusal stands above all the tables already.
    let is_refusal = choice.options.iter().all(|option| !option.args.is_empty());
    let cause = choice
        .cause
        .as_ref()
        .filter(|cause| !is_refusal && !choice.question.contains(cause.get(1..).unwrap_or("")));
    let parts = vec![
        view! { <h4>{choice.question.clone()}</h4> }.into_any(),
        cause.map(|cause| sentence(wording::message(&Message::from(cause)))).into_any(),
        group("answers", choice.options.iter().map(answer).collect()),
    ];
    view! { <div class="doubt" role="group" aria-label=choice.question.clone() data-testid="choice">{parts}</div> }.into_any()
}

/// A warning in these words, unless a question says it.
pub fn doubt(warning: &Message, import: &Import, words: String) -> Option<AnyView> {
    let is_asked = import.choices.iter().any(|choice| choice.cause.as_ref() == Some(&warning.cause));
    (!is_asked).then(|| group("doubt", vec![sentence(words)]))
}

/// The titles of the columns that a choice is about: those of its options, and those that have their roles now.
pub fn columns(choice: &ReadingChoice, file: &FileSummary) -> Vec<String> {
    let mut titles = Vec::new();
    for (key, value) in choice.options.iter().flat_map(ReadingOption::pairs) {
        if key == "column"
            && let Some(ColumnChoice { role, header, .. }) = ColumnChoice::parse(value)
        {
            titles.extend(file.reading.columns.get(&role).cloned());
            titles.push(header);
        }
    }
    titles.retain(|title| !title.is_empty());
    titles
}

/// What the user has stated, each with a button that takes it back.
pub fn answers(app: App) -> Vec<AnyView> {
    let options = app.data.read_options();
    let columns = options.columns.iter().map(|ColumnChoice { table, role, header, .. }| {
        format!("{}:{role}={header}", table.as_deref().unwrap_or(""))
    });
    let stated = options.plan.len();
    let chip = |(at, text): (usize, String)| {
        let text = text.trim_start_matches(':').to_owned();
        let undo = move || {
            app.change_reading(|options| {
                if at < stated.min(options.plan.len()) {
                    options.plan.remove(at);
                } else if at >= stated && at - stated < options.columns.len() {
                    options.columns.remove(at - stated);
                }
            })
        };
        group("stated", vec![note(&text), tool("×", format!("Take back {text}"), undo)])
    };
    let mut chips: Vec<AnyView> = options.plan.iter().cloned().chain(columns).enumerate().map(chip).collect();
    if chips.is_empty() {
        return chips;
    }
    chips.insert(0, note("Your answers:"));
    vec![group("answers", chips)]
}
