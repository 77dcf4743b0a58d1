//! The data: what is loaded, each file's role and columns, and what is assumed about risk.

use leptos::prelude::*;
use surefoot::internal::FileSummary;
use surefoot::{ColumnChoice, Example, Named, Origin, ProblemKind, ReadOptions, Role};

use super::fields::{button, checkbox, entry, hint, keyed, live, note, options, row, select, setting, when};
use crate::state::App;
use crate::tabs::table;

pub fn view(app: App) -> AnyView {
    let kinds = move || {
        (
            app.kind(),
            app.scene_has(|scene| scene.has_correlations),
            app.scene_has(|scene| scene.has_sd),
            app.scene_has(|scene| scene.observation_count.is_some()),
        )
    };
    let assumptions =
        move |(kind, has_correlations, has_sd, has_observations): (ProblemKind, bool, bool, bool)| {
            let mut fields = Vec::new();
            if !has_correlations {
                fields.extend((!has_sd).then(|| setting(app, "cv", "Assume sd ÷ mean", hint("such as 0.3"))));
                let local = (kind == ProblemKind::Route)
                    .then(|| setting(app, "local-correlation", "At shared nodes", hint("")));
                fields.push(row([setting(app, "correlation", "Correlation", hint(""))]
                    .into_iter()
                    .chain(local)
                    .collect()));
            }
            if has_observations {
                let is_on = Signal::derive(move || app.question.with(|question| question.shrink));
                fields.push(checkbox("Shrink noisy correlations", is_on, move |is_on| {
                    app.change("shrink", |question| question.shrink = is_on)
                }));
            }
            fields
        };
    let is_open = RwSignal::new(None);
    view! {
        <section class="card" aria-labelledby="data-title">
            <h2 id="data-title">"Data"</h2>
            {live(move || description(app))}
            {live(move || files(app, is_open))}
            {keyed(kinds, assumptions)}
            <details>
                <summary>"Unit, pasting and reading"</summary>
                {setting(app, "unit", "Unit of the costs", hint("such as min"))}
                {paste_box(app)}
                {when(move || has_files(app), move || reading_options(app))}
            </details>
        </section>
    }
    .into_any()
}

fn has_files(app: App) -> bool {
    app.draft.with(Option::is_some) || app.loaded.get().is_some_and(|loaded| !loaded.uploads.blobs.is_empty())
}

fn description(app: App) -> Vec<AnyView> {
    let Some(loaded) = app.loaded.get() else { return vec![note("Loading…")] };
    let mut parts = vec![
        view! { <p><strong>{loaded.scene.name.clone()}</strong><br />{loaded.summary()}</p> }.into_any(),
    ];
    if let Origin::Example(example) = loaded.origin {
        let (name, size, seed) = example.parts();
        let regenerate = move |text: &str, with: &dyn Fn(u64) -> (Option<usize>, Option<u64>)| {
            let (size, seed) =
                text.trim().parse().map(with).map_err(|_| format!("\"{text}\" is not a whole number."))?;
            let example = Example::named(name, size, seed).map_err(|error| crate::wording::error(&error))?;
            let (mut question, own) = (app.question.get_untracked(), example.question());
            (question.from, question.to, question.open, question.edits) =
                (own.from, own.to, own.open, own.edits);
            app.open_example(example, question);
            Ok::<(), String>(())
        };
        let report =
            move |outcome: Result<(), String>| _ = outcome.map_err(|message| app.error.set(Some(message)));
        let size_field = size.map(|size| {
            entry("Size", size.to_string().into(), move |text| {
                report(regenerate(&text, &|size| (Some(size.try_into().unwrap_or(usize::MAX)), seed)))
            })
        });
        let seed_field = seed.map(|seed| {
            entry("Seed", seed.to_string().into(), move |text| {
                report(regenerate(&text, &|seed| (size, Some(seed))))
            })
        });
        parts.push(row(size_field.into_iter().chain(seed_field).collect()));
    }
    parts
}

fn change_options(app: App, change: impl FnOnce(&mut ReadOptions)) {
    let mut uploads = app.current_uploads();
    change(&mut uploads.manifest.options);
    app.reopen(uploads);
}

/// `is_open` names the file whose columns are on show, which outlives a reload of the list.
fn files(app: App, is_open: RwSignal<Option<String>>) -> Vec<AnyView> {
    let (draft, loaded) =
        (app.draft.get(), app.loaded.get().filter(|loaded| loaded.origin == Origin::Browser));
    let summaries = draft.as_ref().map(|draft| &draft.1).or(loaded.as_ref().map(|loaded| &loaded.files));
    let mut parts: Vec<AnyView> = draft
        .iter()
        .map(|_| note("These files did not open. Correct a role or a column, add a file, or discard them."))
        .collect();
    parts.extend(
        summaries
            .into_iter()
            .flatten()
            .filter(|file| !file.is_replaced)
            .map(|file| file_card(app, file, is_open)),
    );
    if draft.is_some() {
        parts.push(button("Discard these files", "", move || app.reopen(Default::default())));
    } else if loaded.is_some() {
        let kept = if app.has_stored_files.get() {
            "These files are kept in this browser."
        } else {
            "These files are not kept for a reload."
        };
        parts.extend([note(kept), button("Clear my files", "", move || app.clear_files())]);
    }
    parts
}

fn file_card(app: App, file: &FileSummary, is_open: RwSignal<Option<String>>) -> AnyView {
    let (name, input) = (StoredValue::new(file.name.clone()), file.input);
    let set_role = move |role: String| {
        change_options(app, |options| {
            options.roles.retain(|choice| choice.0 != name.get_value());
            options.roles.extend(Role::parse(&role).map(|role| (name.get_value(), role)));
        });
    };
    let remove = move |_| {
        let mut uploads = app.current_uploads();
        uploads.remove(input);
        app.reopen(uploads);
    };
    let column = |(role, found): &(String, Option<String>)| {
        let headers = [(String::new(), "none".to_owned())]
            .into_iter()
            .chain(file.headers.iter().map(|header| (header.clone(), header.clone())));
        let role = role.clone();
        select(role.clone(), headers.collect(), found.clone().unwrap_or_default().into(), move |header| {
            let mut choice = ColumnChoice::new(role.clone(), header);
            choice.table = Some(name.get_value());
            change_options(app, |options| {
                options.columns.retain(|old| (&old.table, &old.role) != (&choice.table, &choice.role));
                options.columns.push(choice);
            });
        })
    };
    let remember = move |event| {
        if event_target::<web_sys::HtmlDetailsElement>(&event).open() {
            is_open.set(name.try_get_value());
        }
    };
    let preview = file
        .preview
        .split_first()
        .map(|(header, rows)| table::plain("The first rows", header.clone(), rows.to_vec()));
    view! {
        <div class="file">
            <p><strong>{file.name.clone()}</strong><br />{file.description.clone()}</p>
            <button type="button" class="remove" aria-label=format!("Remove {}", file.name) on:click=remove>"×"</button>
            {select("Role".into(), options::<Role>(|_| true), file.role.name().to_owned().into(), set_role)}
            <details hidden=file.preview.is_empty() open=is_open.get_untracked().as_ref() == Some(&file.name) on:toggle=remember>
                <summary>"Columns"</summary>
                {preview}
                <div class="columns">{file.columns.iter().map(column).collect_view()}</div>
            </details>
        </div>
    }
    .into_any()
}

fn reading_options(app: App) -> Vec<AnyView> {
    let current = move || {
        app.draft.track();
        app.loaded.track();
        app.current_uploads().manifest.options
    };
    let marks = [("", "Work it out"), (".", "Point: 1,234.5"), (",", "Comma: 1.234,5")]
        .map(|(mark, label)| (mark.to_owned(), label.to_owned()));
    let mark = Signal::derive(move || current().decimal.map(String::from).unwrap_or_default());
    vec![
        select("Decimal mark".into(), marks.into(), mark, move |mark| {
            change_options(app, |options| options.decimal = mark.chars().next())
        }),
        checkbox("Arcs run both ways", Signal::derive(move || current().undirected), move |is_on| {
            change_options(app, |options| options.undirected = is_on)
        }),
        checkbox("Repair the covariance", Signal::derive(move || current().repair), move |is_on| {
            change_options(app, |options| options.repair = is_on)
        }),
    ]
}

fn paste_box(app: App) -> AnyView {
    let text = RwSignal::new(String::new());
    let open = move |_| app.add_text(&text.try_update(std::mem::take).unwrap_or_default());
    view! {
        <label class="field">
            <span>"Paste from a spreadsheet"</span>
            <textarea rows="3" spellcheck="false" prop:value=text on:input=move |event| text.set(event_target_value(&event))></textarea>
        </label>
        <button type="button" disabled=move || text.with(|text| text.trim().is_empty()) on:click=open>"Open the pasted table"</button>
    }
    .into_any()
}
