//! The other plausible readings as questions with buttons, and the answers that the user has given.

use std::collections::BTreeMap;

use leptos::prelude::*;
use surefoot::{ColumnChoice, Message, ReadingChoice, ReadingOption};
use surefoot_web::FileSummary;
use surefoot_web::plan::Statement;

use super::preview::role_label;
use crate::data::loaded::Import;
use crate::state::App;
use crate::text::wording;
use crate::widgets::{button, group, note, sentence, tool};

pub fn view(app: App, choice: &ReadingChoice) -> AnyView {
    let answer = |option: &ReadingOption| {
        if option.args.is_empty() {
            return view! { <button type="button" aria-pressed="true" aria-disabled="true" title="It is read this way now">{option.label.clone()}</button> }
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

/// What the user has stated about each table. One answer can state several keys, so they are taken back together.
pub fn answers(app: App) -> Vec<AnyView> {
    let options = app.data.read_options();
    let mut stated: BTreeMap<Option<&str>, Vec<String>> = BTreeMap::new();
    for Statement { table, key, value } in options.plan.iter().flat_map(|text| Statement::parse(text)) {
        stated.entry(table).or_default().push(format!("{} {value}", key.replace('-', " ")));
    }
    for ColumnChoice { table, role, header, .. } in &options.columns {
        let column = if header.is_empty() { "no column".to_owned() } else { format!("column {header}") };
        stated.entry(table.as_deref()).or_default().push(format!("{} in {column}", role_label(role)));
    }
    let line = |(table, answers): (Option<&str>, Vec<String>)| {
        let subject = table.map_or("Your answers".to_owned(), |name| format!("Your answers on {name}"));
        let table = table.map(str::to_owned);
        let undo = move || {
            app.change_reading(|options| {
                options
                    .plan
                    .retain(|text| Statement::parse(text).is_ok_and(|own| own.table != table.as_deref()));
                options.columns.retain(|choice| choice.table != table);
            })
        };
        let text = note(format!("{subject}: {}.", answers.join("; ")));
        group("stated", vec![text, tool("Take back", format!("Take back: {subject}"), undo)])
    };
    stated.into_iter().map(line).collect()
}
