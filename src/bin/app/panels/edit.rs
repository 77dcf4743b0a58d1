//! Closing an arc or changing its cost, with undo.

use crate::words::number;
use leptos::prelude::*;
use surefoot::{Edit, ProblemKind};

use super::fields::{button, checkbox, entry, group, heading, keyed, live, note, row, tool, when};
use crate::state::App;

/// In pixels, as the style sheet makes it.
const EDITOR_SIZE: [f64; 2] = [224.0, 140.0];

pub fn view(app: App) -> AnyView {
    when(
        move || app.kind() == ProblemKind::Route,
        move || {
            let details = NodeRef::<leptos::html::Details>::new();
            Effect::new(move || {
                let is_in_use = (app.selected.with(Option::is_some) && app.editor_at.get().is_none())
                    || app.question.with(|question| !question.edits.is_empty());
                details.get().filter(|_| is_in_use).inspect(|details| details.set_open(true));
            });
            let id = Signal::derive(move || app.selected.get().unwrap_or_default());
            let panel = view! {
                <details class="card" node_ref=details>
                    <summary>"Edit an arc"</summary>
                    {entry("Arc id", "", id, move |id| app.select(Some(id.trim().to_owned()).filter(|id| !id.is_empty()), None))}
                    {keyed(move || app.selected.get().filter(|_| app.editor_at.get().is_none()), move |id| editor(app, id))}
                    {live(move || history(app))}
                </details>
            };
            vec![panel.into_any()]
        },
    )
}

/// The editor of an arc that was clicked, beside the click and within a map of this size.
pub fn on_map(app: App, size: RwSignal<[f64; 2]>) -> AnyView {
    let clicked = move || app.selected.get().zip(app.editor_at.get());
    keyed(clicked, move |clicked| {
        let Some((id, at)) = clicked else { return Vec::new() };
        let place = move |axis: usize| {
            let (own, room) = (EDITOR_SIZE[axis], size.get()[axis]);
            let start = if at[axis] + 12.0 + own <= room { at[axis] + 12.0 } else { at[axis] - 12.0 - own };
            format!("{}px", start.min(room - own).max(0.0))
        };
        let street = app.loaded.get().and_then(|loaded| Some(loaded.street_of(&id)?.to_owned()));
        let title = group(
            "title-row",
            vec![
                heading(street.unwrap_or(format!("Arc {id}"))),
                tool("×", "Close the editor".into(), move || app.select(None, None)),
            ],
        );
        let escape = move |event: web_sys::KeyboardEvent| {
            if event.key() == "Escape" {
                app.select(None, None);
            }
        };
        let editor = view! {
            <div class="editor" role="dialog" aria-label="Edit this arc" style:left=move || place(0) style:top=move || place(1) on:keydown=escape>
                {title}{editor(app, Some(id))}
            </div>
        };
        vec![editor.into_any()]
    })
}

fn editor(app: App, id: Option<String>) -> Vec<AnyView> {
    let Some(id) = id else { return vec![note("Or click an arc on the map.")] };
    let Some(road) = app.loaded.get().and_then(|loaded| loaded.road(&id)) else {
        return vec![note("There is no arc with this id.")];
    };
    let id = StoredValue::new(id);
    let is_closed = Signal::derive(move || {
        app.question.with(|question| {
            question.edits.iter().rfind(|edit| edit.arc == id.get_value()).is_some_and(|edit| edit.closed)
        })
    });
    let push = move |closed: bool, [mean, sd]: [Option<f64>; 2]| {
        let mut edit = Edit::default();
        (edit.arc, edit.closed, edit.mean, edit.sd) = (id.get_value(), closed, mean, sd);
        app.change("edit", |question| question.edits.push(edit));
    };
    let figure = move |label: &'static str, position: usize| {
        let current = move || {
            app.shading
                .get()?
                .roads
                .get(road)
                .map(|figures| figures[position])
                .filter(|value| value.is_finite())
        };
        let text = Signal::derive(move || {
            current().map_or_else(String::new, |value| number(value.into()).replace(',', ""))
        });
        entry(app.measured(label), "", text, move |text| match text.trim().parse::<f64>() {
            Ok(value) if value.is_finite() && (position == 0 || value >= 0.0) => {
                push(is_closed.get_untracked(), [0, 1].map(|at| (at == position).then_some(value)))
            }
            _ => app.error.set(Some(format!("\"{text}\" is not a usable {}.", label.to_lowercase()))),
        })
    };
    vec![
        row(vec![figure("Mean", 0), figure("Sd", 1)]),
        checkbox("Closed", is_closed, move |closed| push(closed, [None; 2])),
    ]
}

fn history(app: App) -> Vec<AnyView> {
    let describe = |edit: &Edit| match (edit.mean, edit.sd) {
        (Some(mean), _) => format!("{}: mean set to {}", edit.arc, number(mean)),
        (_, Some(sd)) => format!("{}: sd set to {}", edit.arc, number(sd)),
        _ => format!("{}: {}", edit.arc, if edit.closed { "closed" } else { "reopened" }),
    };
    let mut lines: Vec<AnyView> =
        app.question.with(|question| question.edits.iter().map(describe).map(note).collect());
    if !lines.is_empty() {
        lines.push(button("Undo", "", move || app.change("undo", |question| _ = question.edits.pop())));
    }
    lines
}
