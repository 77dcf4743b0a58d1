//! The inputs that close an arc or a link, or change its cost.

use leptos::prelude::*;
use surefoot::Edit;
use surefoot_model::words::{number, titled};
use surefoot_web::{Output, Task};

use super::{checkbox, entry, group, heading, keyed, note, row, tool};
use crate::state::{App, Selected};
use crate::text::typed;

/// The editor's width and height on the map in pixels, as the style sheet makes them.
const SIZE: [f64; 2] = [224.0, 140.0];
/// The editor stands so many pixels from the click.
const OFFSET: f64 = 12.0;

/// The mean and the sd of an item under the edits so far.
type Cost = Signal<Option<[f64; 2]>>;

#[derive(Clone, Copy)]
enum Moment {
    Mean,
    Sd,
}

/// The editor of what was clicked, beside the click and within a map of this size.
pub fn on_map(app: App, size: RwSignal<[f64; 2]>) -> AnyView {
    let view = app.view;
    let clicked = move || view.selected.get().zip(view.editor_at.get());
    keyed(clicked, move |clicked| {
        let Some((selected, at)) = clicked else { return Vec::new() };
        let place = move |axis: usize| {
            let room = size.get()[axis];
            let fits_after = at[axis] + OFFSET + SIZE[axis] <= room;
            let start = if fits_after { at[axis] + OFFSET } else { at[axis] - OFFSET - SIZE[axis] };
            format!("{}px", start.min(room - SIZE[axis]).max(0.0))
        };
        let Some(loaded) = app.data.loaded.get() else { return Vec::new() };
        let (name, label) = match &selected {
            Selected::Arc(id) => {
                (loaded.street_of(id).map_or(format!("Arc {id}"), str::to_owned), "Edit this arc")
            }
            Selected::Link { site, client } => {
                (format!("{} → {}", loaded.name(site), loaded.client_name(client)), "Edit this link")
            }
        };
        let close = tool("×", "Close the editor".into(), move || view.select(None));
        let title = group("title-row", vec![heading(name), close]);
        let escape = move |event: web_sys::KeyboardEvent| {
            if event.key() == "Escape" {
                view.select(None);
            }
        };
        let editor = view! {
            <div class="editor" role="dialog" aria-label=label style:left=move || place(0) style:top=move || place(1) on:keydown=escape>
                {title}{fields(app, selected)}
            </div>
        };
        vec![editor.into_any()]
    })
}

/// The inputs for an item, or the reason why there are none.
pub fn fields(app: App, selected: Selected) -> Vec<AnyView> {
    let Some(loaded) = app.data.loaded.get() else { return Vec::new() };
    match selected {
        Selected::Arc(id) => {
            let variable = || loaded.scene.item_names.iter().position(|name| *name == id);
            let Some(road) = loaded.road(&id).or_else(variable) else {
                return vec![note(if app.data.is_program() {
                    "There is no binary variable of this name."
                } else {
                    "There is no arc with this id."
                })];
            };
            let shading = app.results.shading;
            inputs(app, id, Signal::derive(move || Some(shading.get()?.roads.get(road)?.map(f64::from))))
        }
        Selected::Link { site, client } => {
            if site.is_empty() || client.is_empty() {
                vec![note("A link needs a site and a client.")]
            } else if loaded.point(&site).is_none() {
                vec![note("There is no such site.")]
            } else if loaded.client(&client).is_none() {
                vec![note("There is no such client.")]
            } else {
                vec![link_inputs(app, [site, client])]
            }
        }
    }
}

/// Only the worker knows a link's cost, and whether the link exists.
fn link_inputs(app: App, ends: [String; 2]) -> AnyView {
    let id = ends.join(" → ");
    let study = app.study(move || Some((app.question.to_solve(), Task::LinkCost(ends.clone()))));
    let found = move || match study.output.get().as_deref() {
        Some(&Output::LinkCost(cost)) => Some(cost),
        _ => None,
    };
    keyed(
        move || found() == Some(None),
        move |is_absent| {
            if is_absent {
                vec![note("The data has no link between these two.")]
            } else {
                inputs(app, id.clone(), Signal::derive(move || found()?))
            }
        },
    )
}

fn inputs(app: App, id: String, cost: Cost) -> Vec<AnyView> {
    let id = StoredValue::new(id);
    let is_closed = Signal::derive(move || {
        app.question.current.with(|question| {
            question.edits.iter().rfind(|edit| edit.arc == id.get_value()).is_some_and(|edit| edit.closed)
        })
    });
    let new_edit = move |closed: bool| {
        let mut edit = Edit::default();
        edit.arc = id.get_value();
        edit.closed = closed;
        edit
    };
    let apply = move |edit: Edit| app.change("edit", |question| question.edits.push(edit));
    let input = move |label: &'static str, moment: Moment| {
        let text = Signal::derive(move || {
            let Some([mean, sd]) = cost.get() else { return String::new() };
            let value = match moment {
                Moment::Mean => mean,
                Moment::Sd => sd,
            };
            if value.is_finite() { number(value).replace(',', "") } else { String::new() }
        });
        let title = app.worded(|words| titled(label, words.units.cost.as_deref()));
        entry(title, "", text, move |text| {
            let value = typed::number(&text)?;
            let mut edit = new_edit(is_closed.get_untracked());
            match moment {
                Moment::Mean => edit.mean = Some(value),
                Moment::Sd if value < 0.0 => return Err("An sd must be 0 or more.".to_owned()),
                Moment::Sd => edit.sd = Some(value),
            }
            apply(edit);
            Ok(())
        })
    };
    vec![
        row(vec![input("Mean", Moment::Mean), input("Sd", Moment::Sd)]),
        checkbox("Closed", is_closed, move |closed| apply(new_edit(closed))),
    ]
}
