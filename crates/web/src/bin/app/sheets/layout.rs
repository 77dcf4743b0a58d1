//! A table's plan: where it is among its cells, its layout, and the reason for each decision.

use leptos::prelude::*;
use surefoot::{Named, Role};
use surefoot_web::plan::{
    Blank, Hidden, Join, Layout, Merged, Repeats, Rounding, Side, Statement, TablePlan, Times, Travel,
};
use surefoot_web::{FileSummary, is_called};

use super::range;
use crate::data::loaded::Import;
use crate::state::App;
use crate::text::wording;
use crate::widgets::{button, entry, group, note, select, when};

fn values<T: Named>() -> Vec<(String, String)> {
    T::ALL.iter().map(|value| (value.name().to_owned(), value.label().to_owned())).collect()
}

/// `unfolded` names the file or sheet whose plan is on show. It outlives each new reading.
pub fn view(app: App, file: &FileSummary, import: &Import, unfolded: RwSignal<Option<String>>) -> AnyView {
    let name = file.name.clone();
    let is_unfolded = Memo::new(move |_| unfolded.get().as_ref() == Some(&name));
    let name = file.name.clone();
    let toggle = move || unfolded.set((!is_unfolded.get_untracked()).then(|| name.clone()));
    let decisions = import.decisions.iter().filter(|decision| decision.table == file.name);
    let reasons: Vec<String> = decisions
        .map(|decision| format!("{} = {}: {}.", decision.key, decision.value, decision.reason))
        .collect();
    let file = file.clone();
    let content = move || {
        let mut parts = Vec::new();
        if file.reading.role.is_main() && app.data.scene_has(|scene| scene.profile.is_osm) {
            parts.push(group(
                "fields",
                inputs(app, &file, &MAP_TEXTS, vec![("travel", "Travel", values::<Travel>())]),
            ));
        } else if !file.grid.rows.is_empty() {
            parts.push(range::view(app, &file.grid, &stated(app, &file.grid.name, "range")));
            parts.push(group("fields", inputs(app, &file, &TEXTS, lists())));
        } else if file.reading.role == Role::Costs {
            parts.push(group("fields", inputs(app, &file, &[], vec![rounding()])));
        }
        parts.push(group("reasons", reasons.iter().map(note).collect()));
        parts
    };
    group(
        "stack plan",
        vec![button("Range, layout and reasons", "chip", toggle), when(move || is_unfolded.get(), content)],
    )
}

fn stated(app: App, table: &str, key: &str) -> String {
    let options = app.data.current_uploads().manifest.options;
    let mut statements = options.plan.iter().filter_map(|text| Statement::parse(text).ok());
    let found =
        statements.rfind(|own| own.key == key && own.table.is_some_and(|given| is_called(table, given)));
    found.map_or(String::new(), |own| own.value.to_owned())
}

/// A key of the plan, its label, and an example of its value or all its values.
type Text = (&'static str, &'static str, &'static str);
type List = (&'static str, &'static str, Vec<(String, String)>);

const TEXTS: [Text; 8] = [
    ("range", "Range", "B3:F20"),
    ("label-rows", "Rows of labels", "2"),
    ("label-columns", "Columns of labels", "2"),
    ("block", "Columns of the matrix", "D:K"),
    ("fill", "Blanks repeat in", "A:B"),
    ("duration", "The time between", "left..arrived"),
    ("unit", "Unit of the costs", "min"),
    ("length-unit", "Unit of the lengths", "ft"),
];
const MAP_TEXTS: [Text; 1] = [("spread", "Assumed sd / mean by class", "typical, primary:0.5")];

fn rounding() -> List {
    ("rounding", "Distances", values::<Rounding>())
}

fn lists() -> Vec<List> {
    vec![
        ("layout", "Layout", values::<Layout>()),
        ("rows", "A matrix's rows are", values::<Side>()),
        ("repeats", "Repeated rows", values::<Repeats>()),
        ("blank", "A blank", values::<Blank>()),
        ("times", "One observation is", values::<Times>()),
        ("join", "Lines meet", values::<Join>()),
        rounding(),
        ("hidden", "Hidden rows", values::<Hidden>()),
        ("merged", "Merged cells", values::<Merged>()),
    ]
}

fn inputs(app: App, file: &FileSummary, texts: &[Text], lists: Vec<List>) -> Vec<AnyView> {
    // These are about the whole sheet, which can hold several tables.
    let table = |key: &str| {
        if ["range", "hidden", "merged"].contains(&key) { file.grid.name.clone() } else { file.name.clone() }
    };
    let mut inputs = Vec::new();
    for &(key, label, example) in texts {
        let table = table(key);
        inputs.push(entry(label, example, stated(app, &table, key).into(), move |text| {
            if !text.trim().is_empty() {
                TablePlan::default().set(key, &text).map_err(|error| wording::error(&error))?;
            }
            app.state(&table, key, text.trim());
            Ok(())
        }));
    }
    for (key, label, mut values) in lists {
        let table = table(key);
        values.insert(0, (String::new(), "Work it out".to_owned()));
        inputs.push(select(label.to_owned(), values, stated(app, &table, key).into(), move |value| {
            app.state(&table, key, &value)
        }));
    }
    inputs
}
