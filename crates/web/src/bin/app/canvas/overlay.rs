//! What the map draws on top: routes, their ends, the selection and the scale.

use leptos::prelude::*;
use surefoot::front_end::LateRoad;
use surefoot::{ProblemKind, Reach};

use super::clustering::Reached;
use super::keys;
use super::pen::Pen;
use super::roads::ARROW_ROOM;
use super::subject::Subject;
use super::surface::{Xy, distance};
use super::theme::{BOUND, LATE, NEUTRAL, NOMINAL, OWN, PICKED, ROBUST};
use crate::state::trips::{Key, LATE_ROADS};
use crate::state::{App, DataState, QuestionState, Selected, ViewState};

const KM_PER_DEGREE: f64 = 111.195;
/// The arrows on the answer are at least so many pixels apart.
const ARROW_SPACING: f64 = 90.0;

/// The pinned solution, if this data has all its places and it differs from the answer.
pub fn pinned(app: App) -> Option<surefoot::Choice> {
    let pinned = app.pinned_on_show()?;
    let loaded = app.data.loaded.get()?;
    let choice = &pinned.choice;
    let is_same = app
        .results
        .solution
        .get()
        .is_some_and(|now| (&now.arcs, &now.centres) == (&choice.arcs, &choice.centres));
    let fits = choice.nodes.iter().chain(&choice.centres).all(|id| loaded.point(id).is_some())
        && choice.arcs.iter().all(|id| loaded.road(id).is_some());
    (fits && !is_same).then(|| choice.clone())
}

/// Draws the routes from the widest line to the narrowest, so that each stays visible.
pub fn routes(app: App, pen: &Pen, subject: &Subject) {
    let theme = subject.theme;
    let question = app.question.current.get();
    if let Some(picked) = app.view.highlight.get() {
        pen.faded(0.6, || pen.line(&subject.route(&picked.choice), theme.series[PICKED], 13.0));
    }
    selection(app.view, pen, subject);
    if let Some(own) = app.results.own_route() {
        pen.line(&subject.route(&own), theme.series[OWN], 9.0);
    }
    for stop in question.score.iter().filter_map(|id| subject.loaded.point(id)) {
        pen.disc(subject.point(stop), 7.0, theme.series[OWN], Some(theme.text));
    }
    let solution = app.results.solution();
    if let Some(solution) = &solution {
        line_with_arrows(pen, &subject.route(solution), theme.series[ROBUST]);
    }
    if let Some(pinned) = pinned(app) {
        pen.line(&subject.route(&pinned), theme.series[BOUND], 2.5);
    }
    if let Some(nominal) = app.results.nominal.get()
        && solution.as_ref().is_some_and(|solution| solution.arcs != nominal.arcs)
    {
        // A plain casing keeps the dashes clear of the dark roads that they usually follow.
        pen.line(&subject.route(&nominal), theme.background, 3.0);
        pen.dashed_line(&subject.route(&nominal), theme.series[NOMINAL], 3.0);
    }
    if let Some(reach) = app.results.reach.get() {
        places_in_reach(pen, subject, &reach);
    }
    for (position, stop) in question.via.iter().enumerate() {
        let Some(node) = subject.loaded.point(stop) else { continue };
        let [x, y] = subject.point(node);
        pen.disc([x, y], 7.0, theme.series[ROBUST], Some(theme.text));
        pen.label(&format!("Stop {}", position + 1), [x + 32.0, y]);
    }
    let visited = solution.map(|solution| solution.nodes).unwrap_or_default();
    if let Some(from) = &question.from {
        trip_end(pen, subject, "From", theme.background, from, visited.first());
    }
    if let Some(to) = &question.to {
        trip_end(pen, subject, "To", theme.text, to, visited.last());
    }
}

fn places_in_reach(pen: &Pen, subject: &Subject, reach: &Reach) {
    let radius = (subject.spacing() / 9.0).clamp(1.5, 4.5);
    for (places, class) in [(&reach.only_on_average, Reached::Seldom), (&reach.places, Reached::Reliably)] {
        for node in places.iter().filter_map(|place| subject.loaded.point(&place.node)) {
            let at = subject.point(node);
            if subject.is_visible([at; 2]) {
                keys::client(pen, at, radius, class);
            }
        }
    }
}

/// The first few of the roads that make the last run's trips late, while its tab is open.
pub fn late_roads_on_show(app: App) -> Vec<LateRoad> {
    if !app.view.shows_late_roads.get() {
        return Vec::new();
    }
    let key = Key::current(app.data, app.question);
    app.results.trips.run.with(|run| {
        let roads = run.iter().filter(|run| Some(&run.key) == key.as_ref()).flat_map(|run| &run.late_roads);
        roads.filter(|road| road.share > 0.0).take(LATE_ROADS).cloned().collect()
    })
}

/// A road's width shows its share.
pub fn late_roads(pen: &Pen, subject: &Subject, roads: &[LateRoad]) {
    for late in roads.iter().rev() {
        let Some(road) = subject.loaded.road(&late.id) else { continue };
        let width = 2.0 + 10.0 * late.share / roads[0].share;
        pen.faded(0.8, || {
            pen.line(&subject.line(road).collect::<Vec<_>>(), subject.theme.series[LATE], width)
        });
    }
}

fn line_with_arrows(pen: &Pen, line: &[Xy], colour: &str) {
    pen.line(line, colour, 5.5);
    let mut travelled = 0.0;
    for pair in line.windows(2) {
        let length = distance(pair[0], pair[1]);
        travelled += length;
        if travelled > ARROW_SPACING && length > 0.5 * ARROW_ROOM {
            pen.arrow([pair[0], pair[1]], 14.0, colour);
            travelled = 0.0;
        }
    }
}

/// `asked` is the end as the question gives it, and `visited` is the solution's node there.
fn trip_end(pen: &Pen, subject: &Subject, title: &str, fill: &str, asked: &str, visited: Option<&String>) {
    let loaded = &subject.loaded;
    // An end that is given as coordinates has its node only in the solution.
    let id = match visited {
        Some(node) if asked.contains(',') && loaded.point(asked).is_none() => node,
        _ => asked,
    };
    let Some(node) = loaded.point(id) else { return };
    let [x, y] = subject.point(node);
    pen.disc([x, y], 7.0, fill, Some(subject.theme.text));
    pen.label(&format!("{title} {}", loaded.name(id)), [x, if y < 28.0 { y + 19.0 } else { y - 19.0 }]);
}

pub fn marked_places(app: App, pen: &Pen, subject: &Subject) {
    for ends in closed_links(app.data, app.question) {
        pen.dashed_line(&ends.map(|end| subject.point(end)), subject.theme.series[NEUTRAL], 1.5);
    }
    selection(app.view, pen, subject);
    for centre in
        pinned(app).iter().flat_map(|pinned| &pinned.centres).filter_map(|id| subject.loaded.point(id))
    {
        pen.ring(subject.point(centre), 12.0, subject.theme.series[BOUND], 2.5);
    }
}

/// The sites and clients of the links whose last edit closes them.
pub fn closed_links(data: DataState, question: QuestionState) -> Vec<[usize; 2]> {
    let mut closed = Vec::new();
    let loaded = data.loaded.get();
    for edit in question.current.with(|question| question.edits.clone()) {
        let ends = loaded.as_ref().and_then(|loaded| loaded.link_named(&edit.arc));
        closed.retain(|other| Some(*other) != ends);
        if edit.closed
            && let Some(ends) = ends
        {
            closed.push(ends);
        }
    }
    closed
}

fn selection(view: ViewState, pen: &Pen, subject: &Subject) -> Option<()> {
    let loaded = &subject.loaded;
    let theme = subject.theme;
    let line: Vec<_> = match view.selected.get()? {
        Selected::Arc(id) => subject.line(loaded.road(&id)?).collect(),
        Selected::Link { site, client } => {
            let ends = [loaded.point(&site), loaded.client(&client)];
            let last = ends[1].or(ends[0])?;
            let [x, y] = subject.point(last);
            pen.ring([x, y], 13.0, theme.text, 1.5);
            pen.label(loaded.label(last), [x, y + 24.0]);
            ends.into_iter().flatten().map(|end| subject.point(end)).collect()
        }
    };
    let [opacity, width] = if loaded.scene.kind == ProblemKind::Route { [0.8, 13.0] } else { [0.5, 7.0] };
    pen.faded(opacity, || pen.line(&line, theme.series[PICKED], width));
    Some(())
}

/// The scale is true along the parallel through the middle of the view.
pub fn scale_bar(pen: &Pen, subject: &Subject) -> Option<()> {
    let frame = subject.loaded.scene.frame?;
    let projection = subject.projection;
    let mut per_pixel = frame.size / projection.scale;
    if frame.is_geographic {
        let latitude = frame.low[1] + (projection.origin[1] - 0.5 * subject.size[1]) * per_pixel;
        per_pixel *= KM_PER_DEGREE * latitude.clamp(-89.0, 89.0).to_radians().cos() / frame.squeeze;
    } else if let Some(metres) = frame.metres {
        per_pixel *= metres / 1000.0;
    }
    let most = Some(110.0 * per_pixel).filter(|most| (1e-9..1e15).contains(most))?;
    let power = 10_f64.powf(most.log10().floor());
    let length = [5.0, 2.0, 1.0].into_iter().map(|digit| digit * power).find(|&length| length <= most)?;
    let (value, unit) = if !frame.is_geographic && frame.metres.is_none() {
        (length, if length == 1.0 { " unit" } else { " units" })
    } else if length < 1.0 {
        (1000.0 * length, " m")
    } else {
        (length, " km")
    };
    let text =
        surefoot_model::words::grouped(&format!("{value:.*}", (-value.log10().floor()).max(0.0) as usize))
            + unit;
    let left = 10.0;
    let right = left + length / per_pixel;
    let y = subject.size[1] - 10.0;
    pen.faded(0.8, || {
        pen.rectangle([4.0, y - 13.0], [right + pen.text_width(&text) + 6.0, 19.0], pen.theme.background)
    });
    pen.line(&[[left, y - 6.0], [left, y], [right, y], [right, y - 6.0]], pen.theme.muted, 1.5);
    pen.text(&text, [right + 6.0, y - 3.0], "start", pen.theme.muted);
    Some(())
}

/// It is drawn into the picture, so that an exported map has it too.
pub fn credit(pen: &Pen, subject: &Subject) {
    const CREDIT: &str = "© OpenStreetMap contributors";
    if subject.loaded.scene.profile.is_osm {
        let [right, y] = [subject.size[0] - 6.0, subject.size[1] - 10.0];
        let width = pen.text_width(CREDIT) + 8.0;
        pen.faded(0.8, || {
            pen.rectangle([right + 4.0 - width, y - 13.0], [width, 19.0], pen.theme.background)
        });
        pen.text(CREDIT, [right, y - 3.0], "end", pen.theme.muted);
    }
}
