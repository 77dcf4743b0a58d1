//! The bar at the top, and the messages under it.

use leptos::ev;
use leptos::html::Details;
use leptos::prelude::*;
use surefoot::{Example, ProblemKind};
use wasm_bindgen::JsCast;

use super::sharing;
use crate::actions::intake::Intent;
use crate::actions::navigation::{FIRST_CENTRES, FIRST_EXAMPLE, FIRST_PROGRAM};
use crate::state::{App, Sheet, ViewState};
use crate::widgets::{button, file_picker, when};

const EXAMPLES: [Example; 10] = [
    FIRST_EXAMPLE,
    Example::ThreePaths,
    Example::Grid { size: 10, seed: 1 },
    Example::Grid { size: 40, seed: 1 },
    FIRST_CENTRES,
    Example::Shops { seed: 1 },
    Example::Stations { seed: 1 },
    Example::Pairs { size: 13, seed: 1 },
    FIRST_PROGRAM,
    Example::Coils { seed: 1 },
];

/// A drop-down that closes on any click outside its title, and on Escape.
fn menu(title: &'static str, items: Vec<AnyView>) -> AnyView {
    let details = NodeRef::<Details>::new();
    window_event_listener(ev::click, move |event| {
        let Some(details) = details.get_untracked() else { return };
        let clicked = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
        if clicked != details.first_element_child() {
            details.set_open(false);
        }
    });
    let close_on_escape = move |event: ev::KeyboardEvent| {
        if event.key() == "Escape"
            && let Some(details) = details.get_untracked()
        {
            details.set_open(false);
            if let Some(title) = details.first_element_child() {
                _ = title.unchecked_ref::<web_sys::HtmlElement>().focus();
            }
        }
    };
    view! {
        <details class="menu" node_ref=details on:keydown=close_on_escape>
            <summary>{title}</summary>
            <div class="menu-items">{items}</div>
        </details>
    }
    .into_any()
}

pub fn view(app: App) -> AnyView {
    let open = move |example: Example| app.open_example(example, example.question());
    let mode = move |label: &'static str, kind: ProblemKind| {
        let is_current = move || app.data.scene_has(|scene| scene.kind == kind);
        let switch = move |_| {
            if !untrack(is_current) {
                app.switch_to(kind);
            }
            app.view.sheet.set(None);
        };
        view! { <button type="button" aria-pressed=move || is_current().to_string() on:click=switch>{label}</button> }
    };
    let examples = EXAMPLES.map(|example| button(example.title(), "", move || open(example))).into();
    view! {
        <header>
            <h1>"Surefoot"</h1>
            <p class="tagline">"finds choices that stay good on bad days."</p>
            <div class="segmented" role="group" aria-label="Problem">
                {mode("Route", ProblemKind::Route)}
                {mode("Centres", ProblemKind::Centres)}
                {mode("Model", ProblemKind::Program)}
            </div>
            {menu("Examples", examples)}
            {button("Your data", "", move || app.view.sheet.set(Some(Sheet::Guide)))}
            {file_picker("Open files", "button", "files", move |files| app.take_files(files, Intent::Open))}
            {sharing::share(app)}
            {menu("Export", sharing::exports(app))}
            <a class="button" href="manual/index.html" target="_blank">"Help"</a>
            <button type="button" on:click=move |_| app.view.is_dark.update(|is_dark| *is_dark = !*is_dark)>
                {move || if app.view.is_dark.get() { "Light" } else { "Dark" }}
            </button>
        </header>
    }
    .into_any()
}

pub fn notices(view: ViewState) -> Vec<AnyView> {
    let error = move || {
        let banner = view! {
            <div class="banner" role="alert">
                <p data-testid="error">{move || view.error.get()}</p>
                {button("Dismiss", "", move || view.error.set(None))}
            </div>
        };
        vec![banner.into_any()]
    };
    let exporting = move || {
        let text = move || format!("Preparing {}…", view.exporting.get().join(", "));
        vec![view! { <p class="toast pending" role="status" data-testid="exporting">{text}</p> }.into_any()]
    };
    vec![
        when(move || view.error.with(Option::is_some), error),
        when(move || !view.exporting.with(Vec::is_empty), exporting),
    ]
}
