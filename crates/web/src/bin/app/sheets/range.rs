//! The cells of a file as they are, over which the user drags to choose the table's range.

use leptos::prelude::*;
use surefoot_web::CellGrid;
use surefoot_web::plan::{CellRange, OPEN};
use wasm_bindgen::JsCast;
use web_sys::{Element, PointerEvent};

use crate::state::App;
use crate::widgets::{group, note};

/// A line of the file, and a column from 0 for A.
#[derive(Clone, Copy, PartialEq)]
struct Corner {
    line: usize,
    column: usize,
}

fn corner_at(event: &PointerEvent) -> Option<Corner> {
    let cell: Element = event.target()?.dyn_into().ok()?;
    let number = |name: &str| cell.get_attribute(name)?.parse().ok();
    Some(Corner { line: number("data-line")?, column: number("data-column")? })
}

fn between(a: Corner, b: Corner) -> CellRange {
    CellRange {
        columns: a.column.min(b.column)..a.column.max(b.column) + 1,
        lines: a.line.min(b.line)..a.line.max(b.line) + 1,
    }
}

/// `stated` is the range in force.
pub fn view(app: App, grid: &CellGrid, stated: &str) -> AnyView {
    let chosen = RwSignal::new(stated.split(',').filter_map(CellRange::parse).collect::<Vec<_>>());
    // A finger scrolls when it drags, so two taps choose the corners too.
    let anchor = StoredValue::new(None::<Corner>);
    let press = move |event: PointerEvent| {
        if anchor.get_value().is_none()
            && let Some(corner) = corner_at(&event)
        {
            anchor.set_value(Some(corner));
            chosen.set(vec![between(corner, corner)]);
        }
    };
    let extend = move |event: PointerEvent| {
        if let Some((first, second)) = anchor.get_value().zip(corner_at(&event)) {
            chosen.set(vec![between(first, second)]);
        }
    };
    let name = grid.name.clone();
    let last_line = grid.rows.last().map_or(0, |row| row.0);
    let last_column = grid.first_column + grid.rows[0].1.len();
    let release = move |event: PointerEvent| {
        let Some((first, second)) =
            anchor.get_value().zip(corner_at(&event)).filter(|(first, second)| first != second)
        else {
            return;
        };
        anchor.set_value(None);
        let mut range = between(first, second);
        // The table can go on past what is shown, and next month's can be longer.
        if range.lines.end > last_line {
            range.lines.end = OPEN;
        }
        if range.columns.end == last_column {
            range.columns.end = OPEN;
        }
        app.state(&name, "range", &range.to_string());
    };
    let row = |(line, cells): &(usize, Vec<String>)| {
        let line = *line;
        let cell = |(column, text): (usize, &String)| {
            let is_chosen = move || {
                chosen.with(|ranges| {
                    ranges.iter().any(|range| range.lines.contains(&line) && range.columns.contains(&column))
                })
            };
            view! { <td data-line=line.to_string() data-column=column.to_string() class:chosen=is_chosen>{text.clone()}</td> }.into_any()
        };
        let cells: Vec<AnyView> = (grid.first_column..).zip(cells).map(cell).collect();
        view! { <tr><th scope="row">{line.to_string()}</th>{cells}</tr> }.into_any()
    };
    let title = |text: String| view! { <th scope="col">{text}</th> }.into_any();
    let letters = (grid.first_column..last_column).map(surefoot_web::plan::letters);
    let titles: Vec<AnyView> = [String::new()].into_iter().chain(letters).map(title).collect();
    let rows: Vec<AnyView> = grid.rows.iter().map(row).collect();
    let cells = view! {
        <div class="table preview cells" tabindex="0" role="group" aria-label=format!("The cells of {}", grid.name) data-testid="cells">
            <table on:pointerdown=press on:pointerover=extend on:pointerup=release on:pointercancel=move |_| anchor.set_value(None)>
                <thead><tr>{titles}</tr></thead><tbody>{rows}</tbody>
            </table>
        </div>
    };
    group(
        "stack",
        vec![
            note(
                "Drag over the table with its header, or tap two of its corners. A long file shows its first and last rows.",
            ),
            cells.into_any(),
        ],
    )
}
