//! Drawing sites, clients and their assignment.

use surefoot::Question;

use super::clustering::Clustering;
use super::keys::{self, cross};
use super::pen::Pen;
use super::plates::Plates;
use super::subject::Subject;
use super::theme::{NEUTRAL, OWN};

pub const CLIENTS_PER_FRAME: usize = 2500;
const MAX_LABELS: usize = 25;
/// The share of the scene's square that the clients' discs may cover.
const MOST_INK: f64 = 0.12;

/// Where the clients' colours are the answer, a label may cover this share of the scene's side.
const WIDEST_LABEL: f64 = 0.25;

/// The buttons lie over the top right corner.
const TOOLS_WIDTH: f64 = 205.0;

/// How far the clients, and after them the sites, have been drawn.
pub struct Places {
    done: usize,
    heaviest: f32,
    /// The heaviest client's radius.
    largest: f64,
}

impl Places {
    pub fn start(subject: &Subject) -> Self {
        let weights = &subject.loaded.scene.weights;
        let heaviest = weights.iter().fold(f32::MIN_POSITIVE, |top, weight| top.max(*weight));
        let discs: f64 = weights.iter().map(|weight| f64::from(weight / heaviest)).sum();
        let [least, most] = match weights.len() {
            _ if weights.iter().all(|&weight| weight == heaviest) => [1.5, 5.0],
            ..=300 => [6.0, 14.0],
            _ => [13.0, 14.0],
        };
        let room = subject.projection.scale * (MOST_INK / (std::f64::consts::PI * discs)).sqrt();
        Self { done: 0, heaviest, largest: (subject.spacing() / 8.0).clamp(least, most).min(room) }
    }

    /// Draws one frame's worth, and says whether that was the last.
    pub fn advance(&mut self, pen: &Pen, subject: &Subject) -> bool {
        let scene = &subject.loaded.scene;
        let theme = subject.theme;
        let first = scene.first_client;
        let count = scene.place_count();
        if self.done == 0 {
            underlay(pen, subject);
        }
        // The steps go through the clients, and then wrap around to the sites.
        let is_visible = |step: &usize| subject.is_visible([subject.point((first + step) % count); 2]);
        let steps: Vec<usize> = (self.done..count).filter(is_visible).take(CLIENTS_PER_FRAME).collect();
        let (clients, sites) = steps.split_at(steps.partition_point(|&step| step < scene.weights.len()));
        let smallest = (subject.spacing() / 3.0).clamp(0.8, 1.5);
        pen.faded(0.85, || {
            for &client in clients {
                let radius = self.largest * f64::from(scene.weights[client] / self.heaviest).sqrt();
                draw_client(pen, subject, first + client, radius.max(smallest));
            }
        });
        let half = (0.1 * subject.projection.scale / (first as f64).sqrt()).clamp(1.5, 4.0);
        for step in sites.iter().filter(|_| scene.shows_sites()) {
            let [x, y] = subject.point(step - scene.weights.len());
            if subject.has_reach() {
                // A filled square would hide the colour of a client at the same place.
                let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
                let outline = corners.map(|[right, down]| [x + 1.4 * half * right, y + 1.4 * half * down]);
                pen.line(&outline, theme.muted, 1.2);
            } else {
                pen.square([x, y], half, theme.background, Some(theme.muted));
            }
        }
        self.done = steps.get(CLIENTS_PER_FRAME - 1).map_or(count, |last| last + 1);
        self.done == count
    }
}

fn draw_client(pen: &Pen, subject: &Subject, point: usize, radius: f64) {
    let clustering = subject.clustering.as_deref();
    if let Some(reached) = clustering.and_then(|own| own.reached(point)) {
        return keys::client(pen, subject.point(point), radius, reached);
    }
    let served =
        clustering.filter(|own| !own.has_reach).and_then(|own| Some(own.colour_of[own.centre_of(point)?]));
    pen.disc(subject.point(point), radius, subject.theme.series[served.unwrap_or(NEUTRAL)], None);
}

fn label(pen: &Pen, subject: &Subject, point: usize) {
    let is_centre = subject.clustering.as_ref().is_some_and(|own| own.centres.contains(&point));
    let [x, y] = subject.point(point);
    pen.label(subject.loaded.label(point), [x, y - if is_centre { 18.0 } else { 13.0 }]);
}

/// The links. Where every point has a label, the labels go here too, so that they hide no point.
fn underlay(pen: &Pen, subject: &Subject) {
    let scene = &subject.loaded.scene;
    let theme = subject.theme;
    let mut lines = theme.series.map(|_| Vec::new());
    if let Some(clustering) = subject.clustering.as_ref().filter(|clustering| clustering.shows_links()) {
        for ends @ [centre, _] in clustering.links() {
            lines[clustering.colour_of[centre]].push(ends.map(|end| subject.point(end)));
        }
    }
    let (opacity, width) =
        if subject.has_reach() || scene.weights.len() > 300 { (0.3, 0.9) } else { (0.55, 1.3) };
    pen.faded(opacity, || {
        for (lines, colour) in lines.iter().zip(theme.series) {
            pen.segments(lines, colour, width);
        }
    });
    if scene.place_count() <= MAX_LABELS {
        for point in 0..scene.place_count() {
            label(pen, subject, point);
        }
    }
}

/// What goes on top of the picture: the centres, and the sites that the question settles.
pub fn marks(pen: &Pen, subject: &Subject, question: &Question) {
    let loaded = &subject.loaded;
    let theme = subject.theme;
    let at = |id: &String| Some(subject.point(loaded.point(id)?));
    for site in question.exclude.iter().filter_map(at) {
        cross(pen, site);
    }
    for site in question.open.iter().filter_map(at) {
        pen.square(site, 11.0, theme.background, Some(theme.text));
    }
    for site in question.own_sites().into_iter().filter_map(at) {
        pen.ring(site, 15.0, theme.series[OWN], 2.5);
    }
    let Some(Clustering { centres, colour_of, overloaded, .. }) = subject.clustering.as_deref() else {
        return;
    };
    let half = if centres.len() > MAX_LABELS { 4.0 } else { 7.0 };
    for &centre in centres {
        pen.square(subject.point(centre), half, theme.series[colour_of[centre]], Some(theme.text));
    }
    if loaded.scene.place_count() > MAX_LABELS && centres.len() <= MAX_LABELS {
        label_centres(pen, subject, centres, half);
    }
    for &centre in overloaded {
        let [x, y] = subject.point(centre);
        keys::warning(pen, [x + half + 4.0, y + half]);
    }
}

/// A label hides no centre and no other label. One that finds no room is left to the pointer.
fn label_centres(pen: &Pen, subject: &Subject, centres: &[usize], radius: f64) {
    let mut plates = Plates::default();
    plates.keep_clear([pen.size[0], 20.0], TOOLS_WIDTH);
    for &centre in centres {
        plates.keep_clear(subject.point(centre), radius);
    }
    for &centre in centres {
        let [x, y] = subject.point(centre);
        let text = subject.loaded.label(centre);
        if subject.has_reach() && pen.text_width(text) > WIDEST_LABEL * subject.projection.scale {
            continue;
        }
        let inside =
            |x: f64| if subject.is_visible([subject.point(centre); 2]) { pen.room_for(text, x) } else { x };
        plates.add(pen, text, |half| {
            let aside = half + radius + 2.0;
            [[x, y - 18.0], [x, y + 18.0], [x + aside, y], [x - aside, y]].map(|[x, y]| [inside(x), y])
        });
    }
}
