//! Drawing a network, and finding what is under the pointer.
//!
//! The roads go into an off-screen picture a few thousand per frame. Panning and zooming move the
//! last finished picture, so they stay smooth at any size.

use std::rc::Rc;

use surefoot::Choice;
use surefoot::internal::scene::Shading;
use web_sys::HtmlCanvasElement;

use super::camera::Projection;
use super::land::{self, Land};
use super::pen::{Pen, new_canvas};
use super::surface::{Xy, distance};
use super::theme::Theme;
use crate::loaded::Loaded;
use crate::results::Shared;

/// A network this small is drawn afresh in every frame.
pub const ROADS_PER_FRAME: usize = 7000;
/// Roads out of sight are cheap to skip, but not free.
const CHECKS_PER_FRAME: usize = 150_000;
/// A stretch of road needs this many pixels to carry an arrow.
pub const ARROW_ROOM: f64 = 16.0;

/// Everything that the picture depends on.
#[derive(Clone)]
pub struct Subject {
    pub loaded: Rc<Loaded>,
    pub shading: Option<Shared<Shading>>,
    pub in_play: Option<Shared<Vec<usize>>>,
    pub land: Option<Land>,
    pub theme: &'static Theme,
    pub projection: Projection,
    pub size: Xy,
}

impl Subject {
    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.loaded, &other.loaded)
            && (&self.shading, &self.in_play, &self.land) == (&other.shading, &other.in_play, &other.land)
            && (self.theme.background, self.projection, self.size)
                == (other.theme.background, other.projection, other.size)
    }

    pub fn point(&self, point: usize) -> Xy {
        self.projection.of(self.loaded.scene.positions[point])
    }

    /// A one-way road keeps to the right, so that it does not hide the one that runs back.
    fn segment(&self, road: usize) -> [Xy; 2] {
        let [from, to] = self.loaded.scene.road_ends[road].map(|end| self.point(end as usize));
        let length = distance(from, to);
        let is_plain = self.loaded.scene.two_way[road] || !self.loaded.scene.bends.is_empty();
        let side = if is_plain || length < 18.0 { 0.0 } else { 1.8 / length };
        [from, to].map(|[x, y]| [x - side * (to[1] - from[1]), y + side * (to[0] - from[0])])
    }

    fn bends(&self, road: usize) -> impl DoubleEndedIterator<Item = Xy> {
        self.loaded.scene.bends.get(road).into_iter().flatten().map(|&point| self.projection.of(point))
    }

    pub fn line(&self, road: usize) -> impl Iterator<Item = Xy> {
        let [from, to] = self.segment(road);
        [from].into_iter().chain(self.bends(road)).chain([to])
    }

    fn segments(&self, road: usize) -> impl Iterator<Item = [Xy; 2]> {
        self.line(road)
            .scan(None, |last, point| Some(last.replace(point).map(|last| [last, point])))
            .flatten()
    }

    /// The typical distance between neighbouring points, in pixels.
    pub fn spacing(&self) -> f64 {
        self.projection.scale / (self.loaded.scene.ids.len() as f64).sqrt()
    }

    pub fn is_visible(&self, [a, b]: [Xy; 2]) -> bool {
        (0..2).all(|axis| a[axis].max(b[axis]) >= -20.0 && a[axis].min(b[axis]) <= self.size[axis] + 20.0)
    }

    pub fn route(&self, choice: &Choice) -> Vec<Xy> {
        let (scene, mut line) = (&self.loaded.scene, Vec::new());
        for (step, id) in choice.nodes.iter().enumerate() {
            let Some(node) = self.loaded.point(id) else { continue };
            line.push(self.point(node));
            let next = choice.arcs.get(step).filter(|_| !scene.bends.is_empty());
            match next.and_then(|id| self.loaded.road(id)) {
                Some(road) if scene.road_ends[road][0] as usize == node => line.extend(self.bends(road)),
                Some(road) => line.extend(self.bends(road).rev()),
                None => {}
            }
        }
        line
    }

    pub fn point_near(&self, pointer: Xy, radius: f64) -> Option<usize> {
        let near = (0..self.loaded.scene.ids.len())
            .map(|point| (point, distance(self.point(point), pointer)))
            .filter(|entry| entry.1 <= radius);
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0)
    }

    pub fn road_near(&self, pointer: Xy) -> Option<usize> {
        let away = |[a, b]: [Xy; 2]| {
            let along = ((pointer[0] - a[0]) * (b[0] - a[0]) + (pointer[1] - a[1]) * (b[1] - a[1]))
                / distance(a, b).powi(2).max(1e-9);
            distance(pointer, [0, 1].map(|axis| a[axis] + along.clamp(0.0, 1.0) * (b[axis] - a[axis])))
        };
        let near = (0..self.loaded.scene.road_ids.len())
            .map(|road| (road, self.segments(road).map(away).fold(f64::INFINITY, f64::min)))
            .filter(|entry| entry.1 <= 7.0);
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0)
    }
}

fn variability([mean, sd]: [f32; 2]) -> f32 {
    if sd > 0.0 { sd / mean.abs().max(1e-3 * sd) } else { 0.0 }
}

/// The ratios of sd to mean at the two ends of the ramp. A few extreme roads do not stretch it.
pub fn variability_range(shading: &Shading) -> [f32; 2] {
    let mut sample: Vec<f32> = shading
        .roads
        .iter()
        .step_by(1 + shading.roads.len() / 2000)
        .filter(|road| road[0].is_normal())
        .map(|&road| variability(road))
        .collect();
    sample.sort_by(f32::total_cmp);
    [5, 92].map(|rank| sample.get(sample.len() * rank / 100).copied().unwrap_or(0.0))
}

/// A network on its way onto a pen's picture.
pub struct Painting {
    subject: Subject,
    pen: Pen,
    next_road: usize,
    range: [f32; 2],
    is_in_play: Option<Vec<bool>>,
}

pub struct Picture {
    canvas: HtmlCanvasElement,
    pub painting: Painting,
}

impl Painting {
    pub fn start(subject: Subject, pen: Pen) -> Self {
        let scene = &subject.loaded.scene;
        land::draw(&pen, &subject);
        let mut river: Vec<Xy> = scene.river.iter().map(|&point| subject.projection.of(point)).collect();
        if let [first, .., last] = river[..] {
            river = [&[[first[0], first[1] - 1e4]], &river[..], &[[last[0], last[1] + 1e4]]].concat();
            pen.line(&river, subject.theme.water, 0.058 * subject.projection.scale);
        }
        let is_in_play = subject.in_play.as_ref().map(|roads| {
            let mut marks = vec![false; scene.road_ids.len()];
            roads.iter().for_each(|&road| marks[road] = true);
            marks
        });
        let range = subject.shading.as_deref().map_or([0.0; 2], variability_range);
        Self { range, subject, pen, next_road: 0, is_in_play }
    }

    /// Draws one frame's worth, and says whether the picture is finished.
    pub fn advance(&mut self) -> bool {
        let Self { subject, pen, .. } = &*self;
        let (total, ramp) = (subject.loaded.scene.road_ids.len(), subject.theme.ramp);
        let (mut by_shade, mut closed, mut drawn, mut road) =
            (ramp.map(|_| Vec::new()), Vec::new(), 0, self.next_road);
        let mut arrows = Vec::new();
        while road < total.min(self.next_road + CHECKS_PER_FRAME) && drawn < ROADS_PER_FRAME {
            let figures = subject.shading.as_ref().map_or([1.0, 0.0], |shading| shading.roads[road]);
            for segment in subject.segments(road).filter(|&segment| subject.is_visible(segment)) {
                if figures[0].is_finite() {
                    by_shade[self.shade(road, figures)].push(segment)
                } else {
                    closed.push(segment)
                }
                drawn += 1;
            }
            let longest = || {
                subject.segments(road).max_by(|a, b| distance(a[0], a[1]).total_cmp(&distance(b[0], b[1])))
            };
            let has_room = |segment: &[Xy; 2]| {
                distance(segment[0], segment[1]) > ARROW_ROOM && subject.is_visible(*segment)
            };
            if subject.loaded.scene.one_way[road] && figures[0].is_finite() {
                arrows.extend(longest().filter(has_room));
            }
            road += 1;
        }
        let width = (subject.spacing() / 22.0).clamp(if total < 500 { 1.4 } else { 0.6 }, 1.8);
        for (shade, segments) in by_shade.iter().enumerate() {
            // Hairlines are far faster to draw than wider ones, and a dense network has no room for more.
            pen.segments(
                segments,
                ramp[shade],
                if width < 0.9 { 0.9 } else { width * (0.8 + 0.2 * shade as f64) },
            );
        }
        closed.iter().for_each(|segment| pen.dashed_line(segment, subject.theme.muted, 1.0));
        arrows.into_iter().for_each(|segment| pen.arrow(segment, 7.0, ramp[3]));
        if road == total && subject.spacing() > 26.0 {
            self.draw_nodes();
        }
        self.next_road = road;
        road == total
    }

    fn shade(&self, road: usize, figures: [f32; 2]) -> usize {
        let [low, high] = self.range;
        match &self.is_in_play {
            Some(marks) => 4 * usize::from(marks[road]),
            None if high - low <= 0.01 * high => 2 + usize::from(variability(figures) > 1.1 * high),
            None => (5.0 * (variability(figures) - low) / (high - low)).clamp(0.0, 4.0) as usize,
        }
    }

    fn draw_nodes(&self) {
        let Self { subject, pen, .. } = self;
        let visible: Vec<_> = (0..subject.loaded.scene.ids.len())
            .map(|node| (subject.point(node), subject.loaded.label(node)))
            .filter(|entry| subject.is_visible([entry.0; 2]))
            .take(3000)
            .collect();
        for (at, id) in &visible {
            pen.disc(*at, 2.0, subject.theme.ramp[2], None);
            if visible.len() <= 60 && visible.iter().map(|entry| entry.1.len()).sum::<usize>() <= 400 {
                pen.text(id, [at[0] + 6.0, at[1] + 11.0], "start", subject.theme.muted);
            }
        }
    }
}

impl Picture {
    /// `spare` is a picture whose canvas can be used again.
    pub fn start(subject: Subject, spare: Option<Self>) -> Option<Self> {
        let canvas = spare.map(|spare| spare.canvas).or_else(new_canvas)?;
        let pen = Pen::new(&canvas, subject.size, subject.theme)?;
        Some(Self { canvas, painting: Painting::start(subject, pen) })
    }

    pub fn subject(&self) -> &Subject {
        &self.painting.subject
    }

    /// Copies the picture to where it belongs under another projection.
    pub fn show(&self, pen: &Pen, now: Projection) {
        let (then, size) = (self.subject().projection, self.subject().size);
        let factor = now.scale / then.scale;
        let [x, y] = [0, 1].map(|axis| now.origin[axis] - factor * then.origin[axis]);
        _ = pen.context.draw_image_with_html_canvas_element_and_dw_and_dh(
            &self.canvas,
            x,
            y,
            factor * size[0],
            factor * size[1],
        );
    }
}
