//! Lays out the library's tables. They sort and export, and are also what stands in for the plots.

use std::cmp::Ordering;

use leptos::prelude::*;
use surefoot::front_end::table::Subject;
use surefoot::{Cell, Table};
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::words::count;

use crate::browser;
use crate::state::{App, Highlight};
use crate::text::wording;
use crate::widgets::{button, group, live, note, tool};

/// The export has them all.
const MAX_ROWS: usize = 300;
/// A cell with no more than this stays on one line, where the screen is wide.
const SHORT_TEXT: usize = 16;

/// The column that the rows are sorted by. `None` is their own order.
pub type Order = Option<Sorting>;

#[derive(Clone, Copy, PartialEq)]
pub struct Sorting {
    column: usize,
    is_downwards: bool,
}

pub fn largest_first(column: usize) -> Order {
    Some(Sorting { column, is_downwards: true })
}

/// What a click on a cell does.
fn act_on(app: App, subject: &Subject) {
    match subject {
        Subject::Item(ids) => app.select_item(ids),
        Subject::Solution { label, choice } => {
            app.view.highlight.set(Some(Highlight::new(label.clone(), choice)))
        }
        Subject::CentreCount(k) => app.change("k", |question| question.k = Some(*k)),
        Subject::CapacityConfidence(confidence) => {
            app.change("capacity-confidence", |question| question.capacity_confidence = *confidence)
        }
        Subject::Trip([from, to]) => app.change("trip", |question| {
            question.via.clear();
            question.arrive_by = None;
            question.reach = None;
            question.from = Some(from.clone());
            question.to = Some(to.clone());
        }),
    }
}

fn cell_view(app: App, cell: &Cell) -> AnyView {
    let content = match cell.subject.clone() {
        Some(subject) => button(cell.text.clone(), "link", move || act_on(app, &subject)),
        None if cell.is_best => view! { <strong class="best">{cell.text.clone()}</strong> }.into_any(),
        None => cell.text.clone().into_any(),
    };
    let is_short = cell.text.len() <= SHORT_TEXT;
    view! { <td class:figure=cell.value.is_some() class:short=is_short>{content}</td> }.into_any()
}

fn compare(a: &Cell, b: &Cell) -> Ordering {
    let value = |cell: &Cell| cell.value.unwrap_or(f64::NEG_INFINITY);
    value(a).total_cmp(&value(b)).then_with(|| a.text.cmp(&b.text))
}

fn sorted(rows: &[Vec<Cell>], order: Order) -> Vec<&[Cell]> {
    let mut rows: Vec<&[Cell]> = rows.iter().map(Vec::as_slice).collect();
    if let Some(Sorting { column, is_downwards }) = order
        && rows.iter().all(|row| column < row.len())
    {
        rows.compact_sort_by(|a, b| {
            if is_downwards { compare(&b[column], &a[column]) } else { compare(&a[column], &b[column]) }
        });
    }
    rows
}

/// The header and the rows as the export has them.
fn exported(header: &[String], rows: &[&[Cell]]) -> Vec<Vec<String>> {
    let mut lines = vec![Vec::new(); 1 + rows.len()];
    for (column, title) in header.iter().enumerate() {
        let cells = || rows.iter().map(|row| row.get(column).cloned().unwrap_or_default());
        let widest = cells().map(|cell| cell.exported).max_by_key(Vec::len).unwrap_or_default();
        for part in 0..widest.len().max(1) {
            lines[0].push(format!("{title}{}", widest.get(part).map_or("", |part| part.suffix)));
            for (line, cell) in lines[1..].iter_mut().zip(cells()) {
                line.push(match cell.exported.get(part) {
                    Some(own) => own.text.clone(),
                    None if part == 0 => cell.text,
                    None => String::new(),
                });
            }
        }
    }
    lines
}

pub fn notes(table: &Table) -> Vec<AnyView> {
    table.notes.iter().map(wording::message).map(note).collect()
}

/// The rows of a table about the question on show. With an `order`, a click on a header sorts by it.
pub fn view(app: App, label: &'static str, table: Table, order: Option<RwSignal<Order>>) -> AnyView {
    about(app, Signal::derive(move || app.caption()), label, table, order)
}

/// The same with its notes below it.
pub fn with_notes(
    app: App,
    label: &'static str,
    table: Table,
    order: Option<RwSignal<Order>>,
) -> Vec<AnyView> {
    let mut parts = notes(&table);
    parts.insert(0, view(app, label, table, order));
    parts
}

/// The rows of a table about the question that the caption states.
pub fn about(
    app: App,
    caption: Signal<String>,
    label: &'static str,
    table: Table,
    order: Option<RwSignal<Order>>,
) -> AnyView {
    let Table { header, rows, .. } = table;
    let mut tools = Vec::new();
    if rows.len() > MAX_ROWS {
        tools.push(note(format!("The first {MAX_ROWS} of {} rows. The CSV has all.", count(rows.len()))));
    }
    let titles: Vec<AnyView> =
        header.iter().enumerate().map(|(column, title)| title_cell(title.clone(), column, order)).collect();
    let rows = StoredValue::new(rows);
    let line = move |row: &[Cell]| {
        view! { <tr>{row.iter().map(|cell| cell_view(app, cell)).collect::<Vec<_>>()}</tr> }.into_any()
    };
    let body = live(move || {
        let order = order.and_then(|order| order.get());
        rows.with_value(|rows| sorted(rows, order).into_iter().take(MAX_ROWS).map(line).collect())
    });
    let save = move || {
        let order = order.and_then(|order| order.get_untracked());
        let lines = rows.with_value(|rows| exported(&header, &sorted(rows, order)));
        browser::download_table(&browser::file_name(label, "csv"), lines, &caption.get_untracked());
    };
    tools.push(tool("CSV", format!("Table as CSV: {label}"), save));
    let table = view! {
        <div class="table" tabindex="0" role="group" aria-label=label>
            <table><thead><tr>{titles}</tr></thead><tbody>{body}</tbody></table>
        </div>
    };
    group("listing", vec![table.into_any(), group("tools", tools)])
}

/// It is not rebuilt by sorting, so it keeps the keyboard's focus.
fn title_cell(title: String, column: usize, order: Option<RwSignal<Order>>) -> AnyView {
    let Some(order) = order else { return view! { <th scope="col">{title}</th> }.into_any() };
    let way = move || order.get().filter(|order| order.column == column).map(|order| order.is_downwards);
    let arrow = move || way().map(|is_downwards| if is_downwards { "\u{a0}↓" } else { "\u{a0}↑" });
    // Names start upwards and figures downwards. The second click turns the order round, and the third ends it.
    let first_way = column > 0;
    let sort = move |_| {
        order.set(match untrack(way) {
            None => Some(Sorting { column, is_downwards: first_way }),
            Some(way) if way == first_way => Some(Sorting { column, is_downwards: !first_way }),
            Some(_) => None,
        })
    };
    view! {
        <th scope="col" aria-sort=move || way().map(|is_downwards| if is_downwards { "descending" } else { "ascending" })>
            <button type="button" class="link" on:click=sort>{title}{arrow}</button>
        </th>
    }
    .into_any()
}
