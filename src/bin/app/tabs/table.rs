//! Tables that sort and export, which are also what stands in for the plots.

use std::rc::Rc;

use leptos::prelude::*;
use surefoot::write_csv;

use crate::browser;
use crate::panels::fields::{button, group, live, note, tool};
use crate::words::{count, number, percent, signed};

/// The export has them all.
const MAX_ROWS: usize = 300;
/// A cell with no more than this stays on one line, where the screen is wide.
const SHORT_TEXT: usize = 16;

#[derive(Clone, Default)]
pub struct Cell {
    text: String,
    /// What it sorts by.
    value: Option<f64>,
    /// Its full precision, for the export.
    exact: Option<String>,
    action: Option<Rc<dyn Fn()>>,
    is_best: bool,
}

/// The column, and whether it is sorted downwards. `None` is the rows' own order.
pub type Order = Option<(usize, bool)>;

pub fn text(text: impl Into<String>) -> Cell {
    Cell { text: text.into(), ..Cell::default() }
}

pub fn figure(value: f64) -> Cell {
    Cell { value: Some(value), exact: Some(value.to_string()), ..text(number(value)) }
}

pub fn whole(value: usize) -> Cell {
    Cell { text: count(value), ..figure(value as f64) }
}

pub fn share(fraction: f64) -> Cell {
    Cell { value: Some(fraction), ..text(percent(fraction)) }
}

pub fn change(fraction: f64) -> Cell {
    Cell { text: signed(fraction), ..share(fraction) }
}

impl Cell {
    pub fn with_action(self, action: impl Fn() + 'static) -> Self {
        Self { action: Some(Rc::new(action)), ..self }
    }

    /// With other text for the same value.
    pub fn titled(self, text: String) -> Self {
        Self { text, ..self }
    }

    pub fn marked(self, is_best: bool) -> Self {
        Self { is_best, ..self }
    }

    fn view(&self) -> AnyView {
        let content = match self.action.clone() {
            Some(action) => button(self.text.clone(), "link", move || action()),
            None if self.is_best => view! { <strong class="best">{self.text.clone()}</strong> }.into_any(),
            None => self.text.clone().into_any(),
        };
        let is_short = self.text.len() <= SHORT_TEXT;
        view! { <td class:figure=self.value.is_some() class:short=is_short>{content}</td> }.into_any()
    }

    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        let [own, theirs] = [self, other].map(|cell| cell.value.unwrap_or(f64::NEG_INFINITY));
        own.total_cmp(&theirs).then_with(|| self.text.cmp(&other.text))
    }
}

pub fn plain(label: &'static str, header: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    view(label, header, rows.into_iter().map(|row| row.into_iter().map(text).collect()).collect(), None)
}

/// With an `order`, a click on a header sorts by it.
pub fn view(
    label: &'static str,
    header: Vec<String>,
    rows: Vec<Vec<Cell>>,
    order: Option<RwSignal<Order>>,
) -> AnyView {
    let length = rows.len();
    let titles: Vec<AnyView> =
        header.iter().enumerate().map(|(column, title)| title_cell(title.clone(), column, order)).collect();
    let rows = StoredValue::new_local(rows);
    let sorted = move |take: &mut dyn FnMut(&[Cell]), most: usize| {
        rows.with_value(|rows| {
            let mut rows: Vec<&Vec<Cell>> = rows.iter().collect();
            if let Some((column, is_downwards)) =
                order.and_then(|order| order.get()).filter(|order| rows.iter().all(|row| order.0 < row.len()))
            {
                rows.sort_by(|a, b| {
                    if is_downwards { b[column].compare(&a[column]) } else { a[column].compare(&b[column]) }
                });
            }
            rows.into_iter().take(most).for_each(|row| take(row));
        })
    };
    let body = live(move || {
        let mut lines = Vec::new();
        sorted(
            &mut |row| {
                lines.push(view! { <tr>{row.iter().map(Cell::view).collect::<Vec<_>>()}</tr> }.into_any())
            },
            MAX_ROWS,
        );
        lines
    });
    let save = move || {
        let mut lines = vec![header.clone()];
        untrack(|| {
            sorted(
                &mut |row| {
                    lines.push(
                        row.iter().map(|cell| cell.exact.clone().unwrap_or(cell.text.clone())).collect(),
                    )
                },
                length,
            )
        });
        browser::download_bytes(&browser::file_name(label, "csv"), write_csv(lines).as_bytes());
    };
    let cut = (length > MAX_ROWS)
        .then(|| note(format!("The first {MAX_ROWS} of {} rows. The CSV has all.", count(length))));
    let table = view! {
        <div class="table" tabindex="0" role="group" aria-label=label>
            <table><thead><tr>{titles}</tr></thead><tbody>{body}</tbody></table>
        </div>
    };
    let tools = cut.into_iter().chain([tool("CSV", format!("Table as CSV: {label}"), save)]).collect();
    group("listing", vec![table.into_any(), group("tools", tools)])
}

/// It is not rebuilt by sorting, so it keeps the keyboard's focus.
fn title_cell(title: String, own: usize, order: Option<RwSignal<Order>>) -> AnyView {
    let Some(order) = order else { return view! { <th scope="col">{title}</th> }.into_any() };
    let way = move || order.get().filter(|order| order.0 == own).map(|order| order.1);
    let arrow = move || way().map(|is_downwards| if is_downwards { "\u{a0}↓" } else { "\u{a0}↑" });
    let first = own > 0;
    let sort = move |_| {
        order.set(if untrack(way) == Some(!first) {
            None
        } else {
            Some((own, untrack(way).map_or(first, |way| !way)))
        })
    };
    view! {
        <th scope="col" aria-sort=move || way().map(|is_downwards| if is_downwards { "descending" } else { "ascending" })>
            <button type="button" class="link" on:click=sort>{title}{arrow}</button>
        </th>
    }
    .into_any()
}
