//! What the map draws on top: routes, their ends, and the selection.

use leptos::prelude::*;

use super::roads::Subject;
use super::surface::Pen;
use super::theme::{NOMINAL, PICKED, ROBUST};
use crate::state::App;

pub fn routes(app: App, pen: &Pen, subject: &Subject) {
    let (theme, loaded) = (subject.theme, &subject.loaded);
    if let Some(picked) = app.highlight.get() {
        pen.faded(0.6, || pen.line(&subject.route(&picked.1), theme.series[PICKED], 13.0));
    }
    if let Some(road) = app.selected.get().and_then(|id| loaded.road(&id)) {
        pen.faded(0.8, || pen.line(&subject.line(road).collect::<Vec<_>>(), theme.series[PICKED], 13.0));
    }
    let solution = app.solution();
    if let Some(solution) = &solution {
        pen.line(&subject.route(solution), theme.series[ROBUST], 5.5);
    }
    if let Some(nominal) = app
        .nominal
        .get()
        .filter(|nominal| solution.as_ref().is_some_and(|solution| solution.arcs != nominal.arcs))
    {
        // A plain casing keeps the dashes clear of the dark roads that they usually follow.
        pen.line(&subject.route(&nominal), theme.background, 3.0);
        pen.dashed_line(&subject.route(&nominal), theme.series[NOMINAL], 3.0);
    }
    // An end that is given as coordinates has its node only in the solution.
    let visited = solution.map(|solution| solution.nodes).unwrap_or_default();
    let [from, to] = app.question.with(|question| [question.from.clone(), question.to.clone()]);
    for (role, asked, found) in [("From", from, visited.first()), ("To", to, visited.last())] {
        let found = found.filter(|_| asked.as_ref().is_some_and(|text| text.contains(',')));
        if let Some((node, id)) = asked.iter().chain(found).find_map(|id| Some((loaded.point(id)?, id))) {
            let [x, y] = subject.point(node);
            pen.disc([x, y], 7.0, if role == "To" { theme.text } else { theme.background }, Some(theme.text));
            pen.label(&format!("{role} {}", loaded.name(id)), [x, y - 19.0]);
        }
    }
}

pub fn selected_client(app: App, pen: &Pen, subject: &Subject) {
    if let Some(client) = app.selected.get().and_then(|id| subject.loaded.client(&id)) {
        let [x, y] = subject.point(client);
        pen.disc([x, y], 13.0, "transparent", Some(subject.theme.text));
        pen.label(subject.loaded.label(client), [x, y + 24.0]);
    }
}
