//! A scene under a camera: where its parts lie, and what is under the pointer.

use std::rc::Rc;

use surefoot::Choice;
use surefoot_web::scene::Shading;

use super::camera::Projection;
use super::clustering::Clustering;
use super::land::Land;
use super::surface::{Xy, distance, is_visible};
use super::theme::Theme;
use crate::data::loaded::Loaded;
use crate::state::Shared;

/// A line can be picked from this many pixels away.
const REACH: f64 = 7.0;

fn distance_to([a, b]: [Xy; 2], pointer: Xy) -> f64 {
    let along = ((pointer[0] - a[0]) * (b[0] - a[0]) + (pointer[1] - a[1]) * (b[1] - a[1]))
        / distance(a, b).powi(2).max(1e-9);
    distance(pointer, [0, 1].map(|axis| a[axis] + along.clamp(0.0, 1.0) * (b[axis] - a[axis])))
}

/// The nearest of some things, each given with its distance, if it is within reach.
fn nearest<T>(things: impl Iterator<Item = (T, f64)>, reach: f64) -> Option<T> {
    let within_reach = things.filter(|(_, away)| *away <= reach);
    within_reach.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(thing, _)| thing)
}

/// Everything that the picture depends on.
#[derive(Clone)]
pub struct Subject {
    pub loaded: Rc<Loaded>,
    pub shading: Option<Shared<Shading>>,
    pub in_play: Option<Shared<Vec<usize>>>,
    pub clustering: Option<Shared<Clustering>>,
    pub land: Option<Land>,
    pub theme: &'static Theme,
    pub projection: Projection,
    pub size: Xy,
}

impl Subject {
    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.loaded, &other.loaded)
            && self.shading == other.shading
            && self.in_play == other.in_play
            && self.land == other.land
            && self.clustering == other.clustering
            && self.theme.background == other.theme.background
            && self.projection == other.projection
            && self.size == other.size
    }

    /// Whether the clients are coloured by how often they are reached.
    pub fn has_reach(&self) -> bool {
        self.clustering.as_ref().is_some_and(|clustering| clustering.has_reach)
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

    pub fn segments(&self, road: usize) -> impl Iterator<Item = [Xy; 2]> {
        self.line(road)
            .scan(None, |last, point| Some(last.replace(point).map(|last| [last, point])))
            .flatten()
    }

    /// The typical distance between neighbouring points, in pixels.
    pub fn spacing(&self) -> f64 {
        let places = self.loaded.scene.place_count();
        let all = self.loaded.scene.ids.len();
        self.projection.scale / (places.max(all - places) as f64).sqrt()
    }

    pub fn is_visible(&self, corners: [Xy; 2]) -> bool {
        is_visible(corners, self.size)
    }

    pub fn route(&self, choice: &Choice) -> Vec<Xy> {
        let scene = &self.loaded.scene;
        let mut line = Vec::new();
        for (step, id) in choice.nodes.iter().enumerate() {
            let Some(node) = self.loaded.point(id) else { continue };
            line.push(self.point(node));
            if scene.bends.is_empty() {
                continue;
            }
            match choice.arcs.get(step).and_then(|id| self.loaded.road(id)) {
                Some(road) if scene.road_ends[road][0] as usize == node => line.extend(self.bends(road)),
                Some(road) => line.extend(self.bends(road).rev()),
                None => {}
            }
        }
        line
    }

    pub fn point_near(&self, pointer: Xy, radius: f64) -> Option<usize> {
        let scene = &self.loaded.scene;
        let points = (0..scene.place_count()).filter(|point| scene.stranded.binary_search(point).is_err());
        nearest(points.map(|point| (point, distance(self.point(point), pointer))), radius)
    }

    pub fn road_near(&self, pointer: Xy) -> Option<usize> {
        let away = |road| {
            self.segments(road).map(|segment| distance_to(segment, pointer)).fold(f64::INFINITY, f64::min)
        };
        nearest((0..self.loaded.scene.road_ids.len()).map(|road| (road, away(road))), REACH)
    }

    /// The centre and the client of a link that is drawn.
    pub fn link_near(&self, pointer: Xy) -> Option<[usize; 2]> {
        let links = self.clustering.as_ref().filter(|clustering| clustering.shows_links())?.links();
        nearest(links.map(|ends| (ends, distance_to(ends.map(|end| self.point(end)), pointer))), REACH)
    }
}
