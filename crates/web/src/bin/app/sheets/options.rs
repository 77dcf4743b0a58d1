//! The options for reading, and the inputs for those that are seldom needed.

use leptos::prelude::*;
use surefoot::ReadOptions;

use crate::browser::download_bytes;
use crate::state::App;
use crate::widgets::{button, checkbox, entry, file_picker, group, note, select};

type Text = fn(&mut ReadOptions) -> &mut Option<String>;

/// The text of an option, and the action that sets it.
fn bound(app: App, option: Text) -> (Signal<String>, impl Fn(String)) {
    let set = move |text: String| {
        app.change_reading(|options| {
            *option(options) = Some(text.trim().to_owned()).filter(|text| !text.is_empty())
        })
    };
    (Memo::new(move |_| option(&mut app.data.read_options()).take().unwrap_or_default()).into(), set)
}

pub fn text(app: App, label: &'static str, example: &'static str, option: Text) -> AnyView {
    let (text, set) = bound(app, option);
    entry(label, example, text, move |text| {
        set(text);
        Ok(())
    })
}

/// Each choice is a value and its label, and the first is none.
fn choice(app: App, label: &str, choices: &[[&str; 2]], option: Text) -> AnyView {
    let (text, set) = bound(app, option);
    select(
        label.to_owned(),
        choices.iter().map(|choice| choice.map(str::to_owned).into()).collect(),
        text,
        set,
    )
}

pub fn view(app: App) -> Vec<AnyView> {
    let speeds =
        [["", "As headed"], ["km/h", "Speeds in km/h"], ["mph", "Speeds in mph"], ["m/s", "Speeds in m/s"]];
    let dates = [["", "Work it out"], ["day-first", "Day first"], ["month-first", "Month first"]];
    let marks = [("", "Work it out"), (".", "Point: 1,234.5"), (",", "Comma: 1.234,5")]
        .map(|(mark, label)| (mark.to_owned(), label.to_owned()));
    let mark = Signal::derive(move || app.data.read_options().decimal.map(String::from).unwrap_or_default());
    let set_gaps = move |text: String| {
        let gaps =
            text.split(';').map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect();
        app.change_reading(|options| options.missing = gaps);
        Ok(())
    };
    vec![
        choice(app, "Observations are", &speeds, |options| &mut options.speeds),
        entry(
            "Values that mean a gap",
            "-999; 0",
            Memo::new(move |_| app.data.read_options().missing.join("; ")).into(),
            set_gaps,
        ),
        select("Decimal mark".into(), marks.into(), mark, move |mark| {
            app.change_reading(|options| options.decimal = mark.chars().next())
        }),
        choice(app, "Order in dates", &dates, |options| &mut options.dates),
        text(app, "Time zone", "Europe/Paris", |options| &mut options.time_zone),
        text(app, "Coordinate system", "EPSG:32633", |options| &mut options.crs),
        text(app, "Encoding", "cp1250", |options| &mut options.encoding),
        checkbox(
            "Arcs run both ways",
            Signal::derive(move || app.data.read_options().undirected),
            move |is_on| app.change_reading(|options| options.undirected = is_on),
        ),
        checkbox(
            "Repair the covariance",
            Signal::derive(move || app.data.read_options().repair),
            move |is_on| app.change_reading(|options| options.repair = is_on),
        ),
    ]
}

/// The buttons that save the plan of this reading, and that follow a saved one.
pub fn recipe(app: App) -> Vec<AnyView> {
    let recipe = app.data.import().map(|import| import.recipe).unwrap_or_default();
    let mut parts = Vec::new();
    if !recipe.is_empty() {
        parts.push(button("Save the recipe", "", move || download_bytes("recipe.json", recipe.as_bytes())));
    }
    parts.push(file_picker("Use a recipe", "button", "recipe", move |files| app.take_recipe(files)));
    if app.data.read_options().recipe.is_some() {
        parts.push(button("Stop using the recipe", "", move || {
            app.change_reading(|options| options.recipe = None)
        }));
        parts.push(note(
            "A recipe is in force, with its filters. The inputs above show only what overrules it.",
        ));
    } else {
        parts.push(note(
            "A recipe holds all that is said here, so that the next files are read the same way.",
        ));
    }
    vec![group("answers", parts)]
}
