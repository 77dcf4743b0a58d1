//! A table's first rows, with a role above each column.

use leptos::prelude::*;
use surefoot::ColumnChoice;
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::words::count;
use surefoot_web::FileSummary;

use crate::state::App;
use crate::widgets::note;

const UNUSED: &str = "not used";

pub fn role_label(role: &str) -> &str {
    match role {
        "mean" => "mean cost",
        "weight" => "demand",
        "weight-sd" => "sd of the demand",
        "fixed-cost" => "opening cost",
        "kind" => "site or client",
        "node" => "network node",
        "time" => "date or day",
        "clock" => "time of day",
        "value" => "observed value",
        "lon" => "longitude",
        "lat" => "latitude",
        "name-detail" => "tells names apart",
        "closed" => "closes the arc",
        "open" => "opens the arc",
        role => role,
    }
}

/// Gives a role to a column of one table, or to none if the header is empty.
fn choose(columns: &mut Vec<ColumnChoice>, table: &str, role: &str, header: &str) {
    let is_outdated = |old: &ColumnChoice| old.role == role || (old.header == header && !header.is_empty());
    columns.retain(|old| old.table.as_deref() != Some(table) || !is_outdated(old));
    let mut choice = ColumnChoice::new(role, header);
    choice.table = Some(table.to_owned());
    columns.push(choice);
}

fn role_cell(app: App, file: &FileSummary, column: usize) -> AnyView {
    let read = &file.reading;
    let title = &file.preview[column].title;
    // Of several columns with one title, only the first can have a role.
    let is_first = file.preview.iter().position(|other| other.title == *title) == Some(column);
    let mut own: Vec<String> = Vec::new();
    for (role, header) in &read.columns {
        if is_first && header == title {
            own.push(role.clone());
        }
    }
    // A length can be the cost as well.
    // A column that is the length and has another role too is shown under the other.
    own.compact_sort_by_key(|role| role == "length");
    let role = own.first().cloned().unwrap_or_default();
    let unit = read.units.get(&role).map(|unit| format!("in {unit}"));
    let is_grid = read.rows.is_some()
        && !read.ignored.contains(title)
        && (read.layout.contains("column") || read.layout.contains("matrix"));
    let spare = if is_grid { "values" } else { UNUSED };
    if file.roles.is_empty() {
        let text = if role.is_empty() { spare } else { role_label(&role) };
        return view! { <td class="role">{text.to_owned()}</td> }.into_any();
    }
    let is_plain =
        !title.is_empty() && file.preview.iter().filter(|other| other.title == *title).count() == 1;
    let table = file.name.clone();
    let header = if is_plain { title.clone() } else { (column + 1).to_string() };
    let label = format!("Role of column {header} in {table}");
    let offered = file.roles.iter().chain(own.first().filter(|role| !file.roles.contains(role)));
    let choices = offered.map(|name| view! { <option value=name.clone() prop:selected=*name == role>{role_label(name).to_owned()}</option> }).collect_view();
    let is_used = !role.is_empty();
    let pick = move |event| {
        app.change_reading(|options| match &event_target_value(&event)[..] {
            "" => {
                for role in &own {
                    choose(&mut options.columns, &table, role, "");
                }
            }
            role => choose(&mut options.columns, &table, role, &header),
        })
    };
    view! {
        <td class="role">
            <select aria-label=label class:used=is_used on:change=pick><option value="">{spare}</option>{choices}</select>
            <small>{unit}</small>
        </td>
    }
    .into_any()
}

/// `asked` are the titles of the columns that a question is about.
pub fn view(app: App, file: &FileSummary, asked: &[String]) -> Vec<AnyView> {
    let Some(rows) = file.preview.first().map(|column| column.cells.len()) else { return Vec::new() };
    let roles: Vec<AnyView> = (0..file.preview.len()).map(|column| role_cell(app, file, column)).collect();
    let titles = file
        .preview
        .iter()
        .map(|column| view! { <th scope="col" class:asked=asked.contains(&column.title)>{column.title.clone()}</th> })
        .collect_view();
    let row = |row: usize| view! { <tr>{file.preview.iter().map(|column| view! { <td>{column.cells[row].clone()}</td> }).collect_view()}</tr> };
    let table = view! {
        <div class="table preview" tabindex="0" role="group" aria-label=format!("The first rows of {}", file.name)>
            <table><thead><tr>{roles}</tr><tr>{titles}</tr></thead><tbody>{(0..rows).map(row).collect_view()}</tbody></table>
        </div>
    };
    let mut parts = vec![table.into_any()];
    if file.width > file.preview.len() {
        parts.push(note(format!("The first {} of {} columns.", file.preview.len(), count(file.width))));
    }
    parts
}
