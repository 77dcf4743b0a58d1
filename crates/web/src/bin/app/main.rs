//! The page. It only asks and draws: all parsing and solving happens in a worker.

mod actions;
mod browser;
mod canvas;
mod data;
mod panels;
mod sheets;
mod state;
mod tabs;
mod text;
mod widgets;
mod workers;

use leptos::ev;
use leptos::prelude::*;

use crate::actions::intake::Intent;
use crate::state::App;
use crate::widgets::keyed;

fn main() {
    if let Some(placeholder) = document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(page);
    workers::warm_up::when_quiet(None);
}

fn page() -> impl IntoView {
    let app = App::new();
    app.keep_solving();
    app.drop_outdated_trips();
    app.data.list_sets();
    window_event_listener(ev::focus, move |_| app.data.list_sets());
    browser::apply_colour_scheme(app.view.is_dark);
    app.follow_address();
    window_event_listener(ev::hashchange, move |_| app.follow_address());

    let is_dragging = accept_files(app);

    view! {
        {panels::header::view(app)}
        <main>
            {panels::header::notices(app.view)}
            {panels::status::view(app)}
            {sheets::view(app)}
            <div class="workspace" hidden=move || !app.shows_workspace()>
                {panels::answer::view(app)}
                <div class="controls">
                    {panels::question::view(app)}
                    {panels::data::view(app)}
                    {panels::own::view(app)}
                    {panels::edit::view(app)}
                    {panels::method::view(app)}
                    <p class="note credit">
                        "Your data never leaves this browser. Methods after Chifaa Dahik, "
                        <cite>"Robust Discrete Optimization Under Ellipsoidal Uncertainty"</cite>" (2021). Outlines from Natural Earth."
                    </p>
                </div>
                {keyed(move || app.data.is_program(), move |is_program| vec![solution(app, is_program)])}
                {tabs::view(app)}
            </div>
        </main>
        <div class="drop-target" hidden=move || !is_dragging.get()>"Drop files to open them as a new data set"</div>
    }
}

fn solution(app: App, is_program: bool) -> AnyView {
    if is_program { panels::variables::view(app) } else { canvas::map::view(app, canvas::Shows::Everything) }
}

/// Opens what is dropped or pasted anywhere. The signal says whether files are being dragged over the page.
fn accept_files(app: App) -> RwSignal<bool> {
    let is_dragging = RwSignal::new(false);
    window_event_listener(ev::dragover, move |event| {
        event.prevent_default();
        is_dragging.set(true);
    });
    window_event_listener(ev::dragleave, move |_| is_dragging.set(false));
    window_event_listener(ev::drop, move |event| {
        event.prevent_default();
        is_dragging.set(false);
        app.take_files(event.data_transfer().and_then(|transfer| transfer.files()), Intent::Open);
    });
    window_event_listener(ev::paste, move |event| app.paste(&event));
    is_dragging
}
