//! The user's files: what was read from each, and the choices that change it.

use leptos::prelude::*;
use surefoot::internal::FileSummary;
use surefoot::{ColumnChoice, Named, Origin, ReadOptions, Role};

use super::fields::{button, checkbox, entry, note, options, select};
use crate::state::App;
use crate::tabs::table;
use crate::words::{layout, used_columns};

const IGNORED_SHOWN: usize = 8;

fn change_options(app: App, change: impl FnOnce(&mut ReadOptions)) {
    let mut uploads = app.current_uploads();
    change(&mut uploads.manifest.options);
    app.reopen(uploads);
}

/// `is_open` names the file whose columns are on show, which outlives a reload of the list.
pub fn files(app: App, is_open: RwSignal<Option<String>>) -> Vec<AnyView> {
    let (draft, loaded) = (app.draft.get(), app.loaded.get().filter(|loaded| !loaded.is_example()));
    let summaries =
        draft.as_ref().map(|draft| &draft.0.files).or(loaded.as_ref().map(|loaded| &loaded.account.files));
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
    } else if let Some(Origin::Stored(id)) = loaded.map(|loaded| loaded.origin.clone()) {
        parts.push(button("Delete these files", "", move || app.delete_set(id.clone())));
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
    let column = |role: &String| {
        let found = file.reading.columns.get(role);
        let headers = [(String::new(), "none".to_owned())]
            .into_iter()
            .chain(file.headers.iter().map(|header| (header.clone(), header.clone())));
        let role = role.clone();
        select(role.clone(), headers.collect(), found.cloned().unwrap_or_default().into(), move |header| {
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
            <p><strong>{file.name.clone()}</strong><br />{layout(&file.reading)}</p>
            {what_was_read(file)}
            <button type="button" class="remove" aria-label=format!("Remove {}", file.name) on:click=remove>"×"</button>
            {select("Role".into(), options(|role: Role| role != Role::Trips), file.reading.role.name().to_owned().into(), set_role)}
            <details hidden=file.preview.is_empty() open=is_open.get_untracked().as_ref() == Some(&file.name) on:toggle=remember>
                <summary>"Columns"</summary>
                {preview}
                <div class="columns">{file.roles.iter().map(column).collect_view()}</div>
            </details>
        </div>
    }
    .into_any()
}

fn what_was_read(file: &FileSummary) -> AnyView {
    let read = &file.reading;
    let used = used_columns(read).map(|(role, header, unit)| {
        let header = (role != header).then(|| format!(" {header}"));
        view! { <li><b>{role.to_owned()}</b>{header}{unit.map(|unit| format!(" in {unit}"))}</li> }
    });
    let more = if read.ignored.len() > IGNORED_SHOWN { ", …" } else { "" };
    let ignored =
        read.ignored.get(..read.ignored.len().min(IGNORED_SHOWN)).filter(|ignored| !ignored.is_empty());
    view! {
        <div data-testid="read">
            <ul class="read">{used.collect_view()}</ul>
            {ignored.map(|ignored| note(format!("Ignored: {}{more}", ignored.join(", "))))}
        </div>
    }
    .into_any()
}

fn current_options(app: App) -> ReadOptions {
    app.draft.track();
    app.loaded.track();
    app.current_uploads().manifest.options
}

type Text = fn(&mut ReadOptions) -> &mut Option<String>;

fn bound(app: App, option: Text) -> (Signal<String>, impl Fn(String)) {
    let set = move |text: String| {
        change_options(app, |options| {
            *option(options) = Some(text.trim().to_owned()).filter(|text| !text.is_empty())
        })
    };
    (Signal::derive(move || option(&mut current_options(app)).take().unwrap_or_default()), set)
}

fn text_option(app: App, label: &'static str, example: &'static str, option: Text) -> AnyView {
    let (text, set) = bound(app, option);
    entry(label, example, text, set)
}

/// Each choice is a value and its label, and the first is none.
fn choice_option(app: App, label: &str, choices: &[[&str; 2]], option: Text) -> AnyView {
    let (text, set) = bound(app, option);
    select(
        label.to_owned(),
        choices.iter().map(|choice| choice.map(str::to_owned).into()).collect(),
        text,
        set,
    )
}

fn list_option(
    app: App,
    label: &'static str,
    example: &'static str,
    option: fn(&mut ReadOptions) -> &mut Vec<String>,
) -> AnyView {
    let text = Signal::derive(move || option(&mut current_options(app)).join("; "));
    entry(label, example, text, move |text| {
        let list =
            text.split(';').map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect();
        change_options(app, |options| *option(options) = list)
    })
}

pub fn filters(app: App) -> Vec<AnyView> {
    vec![
        text_option(app, "Days", "mon..fri", |options| &mut options.days),
        text_option(app, "Hours", "7..9", |options| &mut options.hours),
        list_option(app, "Keep rows where", "hour=8; mode=auto", |options| &mut options.conditions),
    ]
}

pub fn reading_options(app: App) -> Vec<AnyView> {
    let current = move || current_options(app);
    let speeds = [
        ["", "As their header says"],
        ["km/h", "Speeds in km/h"],
        ["mph", "Speeds in mph"],
        ["m/s", "Speeds in m/s"],
    ];
    let dates = [["", "Work it out"], ["day-first", "Day first"], ["month-first", "Month first"]];
    let marks = [("", "Work it out"), (".", "Point: 1,234.5"), (",", "Comma: 1.234,5")]
        .map(|(mark, label)| (mark.to_owned(), label.to_owned()));
    let mark = Signal::derive(move || current().decimal.map(String::from).unwrap_or_default());
    vec![
        select("Decimal mark".into(), marks.into(), mark, move |mark| {
            change_options(app, |options| options.decimal = mark.chars().next())
        }),
        choice_option(app, "Order in dates", &dates, |options| &mut options.dates),
        choice_option(app, "Observations are", &speeds, |options| &mut options.speeds),
        list_option(app, "Values that mean a gap", "-999; 0", |options| &mut options.missing),
        text_option(app, "Encoding", "windows-1250", |options| &mut options.encoding),
        checkbox("Arcs run both ways", Signal::derive(move || current().undirected), move |is_on| {
            change_options(app, |options| options.undirected = is_on)
        }),
        checkbox("Repair the covariance", Signal::derive(move || current().repair), move |is_on| {
            change_options(app, |options| options.repair = is_on)
        }),
    ]
}
