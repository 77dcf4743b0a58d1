//! Closing an arc or a link, or changing its cost, with undo.

use leptos::prelude::*;
use surefoot::{Edit, ProblemKind};
use surefoot_model::words::number;

use crate::state::{App, DataState, Selected, ViewState};
use crate::widgets::{button, editor, entry, keyed, live, note, row};

pub fn view(app: App) -> AnyView {
    let panel = move |(kind, is_on_roads): (ProblemKind, bool)| {
        let has_links = kind == ProblemKind::Centres;
        let is_program = kind == ProblemKind::Program;
        let details = NodeRef::<leptos::html::Details>::new();
        Effect::new(move || {
            let is_in_use = (app.view.selected.with(Option::is_some) && app.view.editor_at.get().is_none())
                || app.question.current.with(|question| !question.edits.is_empty());
            if let Some(details) = details.get()
                && is_in_use
            {
                details.set_open(true);
            }
        });
        let (title, how) = match (has_links, is_on_roads) {
            _ if is_program => ("Edit a variable", "Or click its name in a table."),
            (false, _) => ("Edit an arc", "Or click an arc on the map."),
            (true, false) => ("Edit a link", "Or click a link on the map."),
            (true, true) => ("Edit an arc or a link", "Or click an arc on the map."),
        };
        let chosen = move |selected: Option<Selected>| {
            selected.map_or_else(|| vec![note(how)], |selected| editor::fields(app, selected))
        };
        // What was clicked on the map has its editor there.
        let selected_here = move || {
            let selected = app.view.selected.get()?;
            app.view.editor_at.get().is_none().then_some(selected)
        };
        let panel = view! {
            <details class="card" node_ref=details>
                <summary>{title}</summary>
                {(!has_links || is_on_roads).then(|| id_input(app.view, if is_program { "Binary variable" } else { "Arc id" }))}
                {has_links.then(|| row(vec![site_input(app.data, app.view), client_input(app)]))}
                {keyed(selected_here, chosen)}
                {live(move || history(app))}
            </details>
        };
        vec![panel.into_any()]
    };
    keyed(move || (app.data.kind(), app.data.scene_has(|scene| scene.is_on_roads())), panel)
}

fn id_input(view: ViewState, label: &'static str) -> AnyView {
    let id = Signal::derive(move || match view.selected.get() {
        Some(Selected::Arc(id)) => id,
        _ => String::new(),
    });
    entry(label, "", id, move |text| {
        let id = text.trim();
        view.select(if id.is_empty() { None } else { Some(Selected::Arc(id.to_owned())) });
        Ok(())
    })
}

/// The ends of the selected link. Each is empty until it is chosen.
#[derive(Default)]
struct Ends {
    site: String,
    client: String,
}

impl Ends {
    fn selected(view: ViewState) -> Self {
        match view.selected.get() {
            Some(Selected::Link { site, client }) => Self { site, client },
            _ => Self::default(),
        }
    }

    fn select(self, view: ViewState) {
        let Self { site, client } = self;
        let is_empty = site.is_empty() && client.is_empty();
        view.select(if is_empty { None } else { Some(Selected::Link { site, client }) });
    }
}

fn site_input(data: DataState, view: ViewState) -> AnyView {
    let name = Signal::derive(move || {
        let site = Ends::selected(view).site;
        data.loaded.get().map(|loaded| loaded.name(&site)).unwrap_or_default()
    });
    entry("From site", "", name, move |text| {
        let Some(loaded) = data.loaded.get_untracked() else { return Ok(()) };
        let mut ends = untrack(|| Ends::selected(view));
        ends.site = loaded.resolve(text.trim());
        ends.select(view);
        Ok(())
    })
}

/// A client alone stands for the link that now serves it.
fn client_input(app: App) -> AnyView {
    let name = Signal::derive(move || {
        let client = Ends::selected(app.view).client;
        app.data.loaded.get().map(|loaded| loaded.client_name(&client)).unwrap_or_default()
    });
    entry("To client", "", name, move |text| {
        let Some(loaded) = app.data.loaded.get_untracked() else { return Ok(()) };
        let mut ends = untrack(|| Ends::selected(app.view));
        ends.client = loaded.resolve_client(text.trim());
        if ends.site.is_empty() {
            ends.site = app.results.centre_of(&ends.client).unwrap_or_default();
        }
        ends.select(app.view);
        Ok(())
    })
}

fn history(app: App) -> Vec<AnyView> {
    let describe = |edit: &Edit| match (edit.mean, edit.sd) {
        (Some(mean), _) => format!("{}: mean set to {}", edit.arc, number(mean)),
        (_, Some(sd)) => format!("{}: sd set to {}", edit.arc, number(sd)),
        _ => format!("{}: {}", edit.arc, if edit.closed { "closed" } else { "reopened" }),
    };
    let mut lines: Vec<AnyView> =
        app.question.current.with(|question| question.edits.iter().map(describe).map(note).collect());
    if !lines.is_empty() {
        lines.push(button("Undo", "", move || app.change("undo", |question| _ = question.edits.pop())));
    }
    lines
}
