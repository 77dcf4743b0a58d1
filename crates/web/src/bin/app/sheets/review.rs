//! What was read from each table, the warnings about it, and the choices that change it.

use leptos::prelude::*;
use surefoot::front_end::reading::{UsedColumn, layout, used_columns};
use surefoot::{ErrorKind, Message, Named, Role};
use surefoot_web::FileSummary;

use super::preview::{self, role_label};
use super::{filters, intake, layout as plan, options, questions};
use crate::actions::intake::Intent;
use crate::data::loaded::{Import, Uploads};
use crate::state::{App, Draft};
use crate::text::wording;
use crate::widgets::{button, group, heading, live, note, select, sentence, tool, when};

pub fn view(app: App) -> AnyView {
    let leave = live(move || {
        if app.data.draft.with(Option::is_some) {
            vec![button("Discard these changes", "", move || app.reopen(Uploads::default()))]
        } else {
            vec![button("Done", "primary", move || app.view.sheet.set(None))]
        }
    });
    // The table whose cells and plan are on show.
    let unfolded = RwSignal::new(None);
    let tables = live(move || tables(app, unfolded));
    let is_paste_refused = move || {
        app.data
            .draft
            .with(|draft| draft.as_ref().is_some_and(|draft| draft.import.uploads.ends_with_paste()))
    };
    let correction = move || {
        vec![group(
            "stack correction",
            vec![intake::paste_box(app.data, "Read the corrected table", move || app.retry_pasted())],
        )]
    };
    let another = move || {
        let paste = intake::paste_box(app.data, "Add the pasted table", move || app.take_pasted(Intent::Add));
        vec![view! { <details><summary>"Paste another table"</summary>{paste}</details> }.into_any()]
    };
    view! {
        <section class="card sheet" aria-labelledby="review-title" data-testid="review">
            <div class="title-row"><h2 id="review-title">"What we read"</h2>{group("row", vec![intake::add_button(app, "button"), leave])}</div>
            {live(move || outcome(app))}
            {when(is_paste_refused, correction)}
            {live(move || questions::answers(app))}
            {tables}
            {heading("Keep only what you plan for")}
            {filters::view(app)}
            {heading("How to read the values")}
            {group("fields", options::view(app))}
            {heading("For the next export")}
            {live(move || options::recipe(app))}
            {when(move || !is_paste_refused(), another)}
        </section>
    }
    .into_any()
}

/// First the warnings that are about no one table, and then each table.
fn tables(app: App, unfolded: RwSignal<Option<String>>) -> Vec<AnyView> {
    let Some(import) = app.data.import() else { return Vec::new() };
    let files = || import.files.iter().filter(|file| !file.is_replaced);
    let mut parts = Vec::new();
    for warning in &import.warnings {
        if !files().any(|file| is_about(warning, file)) {
            parts.extend(questions::doubt(warning, &import, wording::message(warning)));
        }
    }
    parts.extend(
        import
            .choices
            .iter()
            .filter(|choice| !files().any(|file| choice.table.as_ref() == Some(&file.name)))
            .map(|choice| questions::view(app, choice)),
    );
    let (unused, used): (Vec<_>, Vec<_>) = files().partition(|file| file.reading.role == Role::Ignored);
    for file in used.into_iter().chain(unused) {
        parts.push(table(app, file, &import, unfolded));
    }
    parts
}

fn is_about(message: &Message, file: &FileSummary) -> bool {
    message.place.file.as_ref() == Some(&file.name)
}

fn outcome(app: App) -> Vec<AnyView> {
    let draft = match app.data.draft.get() {
        Some(draft) if !app.data.is_opening.get() => draft,
        _ => {
            let summary = app.data.on_show().map(|loaded| format!("Together: {}.", loaded.summary()));
            return vec![sentence(summary.unwrap_or("Reading…".to_owned()))];
        }
    };
    let Draft { import, error } = &*draft;
    let is_only = move || app.view.error.with(Option::is_none);
    let mut message = error.message().clone();
    let has_choices = !import.choices.is_empty();
    if import.choices.iter().any(|choice| choice.cause.as_ref() == Some(&message.cause)) {
        message.remedies.clear();
    }
    let refusal =
        view! { <p data-testid=move || is_only().then_some("error")>{wording::message(&message)}</p> };
    let asks_columns =
        message.remedies.iter().any(|remedy| matches!(remedy.control, surefoot::Control::Column(_)));
    let hint = if has_choices {
        Some("Answer a question below, or choose what a column holds in the list above it.")
    } else {
        asks_columns.then_some("Choose what a column holds in the list above it.")
    };
    vec![
        view! { <div class="warning stack" role="alert">{refusal}{hint.map(sentence)}</div> }.into_any(),
        offer_to_add(
            app,
            error.message().place.row.is_some() || has_choices || error.kind() == ErrorKind::InvalidQuestion,
        ),
    ]
}

/// Files that make no problem alone may belong to those before them.
fn offer_to_add(app: App, has_other_way_out: bool) -> AnyView {
    // A fault in one row, or one with choices, is seldom a missing file.
    let (question, class) = if has_other_way_out {
        ("Or does it belong to the files before it?", "")
    } else {
        ("This is not enough by itself. Does it belong to the files before it?", "primary")
    };
    let offer = |uploads: Uploads| {
        let names: Vec<&str> = uploads.manifest.files.iter().map(|(name, _)| name.as_str()).collect();
        let name = if uploads.origin.is_some() && uploads.continues.is_some() {
            app.data.name()
        } else {
            names.join(", ")
        };
        button(format!("Add to {name}"), class, move || app.add_draft_to(uploads.clone()))
    };
    let mut parts: Vec<AnyView> = app.data.companions_of_draft().into_iter().map(offer).collect();
    if parts.is_empty() {
        return ().into_any();
    }
    parts.insert(0, sentence(question));
    group("inline", parts)
}

fn table(app: App, file: &FileSummary, import: &Import, unfolded: RwSignal<Option<String>>) -> AnyView {
    let name = file.name.clone();
    let input = file.input;
    let set_role = move |role: String| app.read_as(&name, Role::parse(&role).ok());
    let remove = move || {
        let mut uploads = app.data.current_uploads();
        if uploads.manifest.files.get(input).is_some() && !app.data.is_opening.get_untracked() {
            uploads.remove_whole(input);
            let mut others = app.data.import().map(|import| import.files).unwrap_or_default();
            others.retain(|other| other.input != input);
            uploads.keep_choices_for(&others);
            app.reopen(uploads);
        }
    };
    let choices = import.choices.iter().filter(|choice| choice.table.as_ref() == Some(&file.name));
    let asked: Vec<String> = choices.clone().flat_map(|choice| questions::columns(choice, file)).collect();
    let mut doubts: Vec<AnyView> = choices.map(|choice| questions::view(app, choice)).collect();
    for warning in import.warnings.iter().filter(|warning| is_about(warning, file)) {
        let mut bare = warning.clone();
        bare.place.file = None;
        doubts.extend(questions::doubt(warning, import, wording::message(&bare)));
    }
    let roles = Role::ALL.iter().filter(|&&role| role != Role::Trips);
    let role = select(
        "Read as".into(),
        roles.map(|role| (role.name().to_owned(), role.label().to_owned())).collect(),
        file.reading.role.name().to_owned().into(),
        set_role,
    );
    view! {
        <div class="file" data-testid="read">
            <div class="title-row">
                <div><h3>{file.name.clone()}</h3>{note(summary(file))}</div>
                <div class="row">{role}{tool("Remove", format!("Remove {}", file.name), remove)}</div>
            </div>
            <div class="beside">{group("stack", preview::view(app, file, &asked))}{(!doubts.is_empty()).then(|| group("stack", doubts))}</div>
            {plan::view(app, file, import, unfolded)}
        </div>
    }
    .into_any()
}

/// The table's layout, and the role and the unit of each column that is used.
fn summary(file: &FileSummary) -> String {
    let mut text = layout(&file.reading);
    for UsedColumn { role, header, unit } in used_columns(&file.reading) {
        text += &format!(" · {}", role_label(role));
        if role != header {
            text += &format!(" = {header}");
        }
        if let Some(unit) = unit {
            text += &format!(" in {unit}");
        }
    }
    text
}
