//! Distances between clients and sites, worked out on demand, and the sites near a client.

use std::ops::Range;

use super::Rounding;
use crate::model::places::{EARTH_RADIUS_KM, Places};

/// So many neighbouring sites share a box, which one test can rule out.
const BLOCK: usize = 48;
/// Far more than the rounding in a squared distance.
const SLACK: f64 = 1e-9;

/// On the globe, a point of the unit sphere.
type Point = [f64; 3];

pub struct Nearby {
    clients: Vec<Point>,
    sites: Vec<Point>,
    /// The sites, block by block.
    sorted: Vec<(Point, usize)>,
    blocks: Vec<([Point; 2], Range<usize>)>,
    geographic: bool,
    pub rounding: Rounding,
    /// No distance is larger.
    pub extent: f64,
}

fn points(places: &Places) -> Vec<Point> {
    let point = |[x, y]: [f64; 2]| {
        let ((sin_x, cos_x), (sin_y, cos_y)) = (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        if places.geographic { [cos_y * cos_x, cos_y * sin_x, sin_y] } else { [x, y, 0.0] }
    };
    places.positions.iter().map(|position| point(position.unwrap_or_default())).collect()
}

fn squared(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}

fn corners(points: impl Iterator<Item = Point>) -> [Point; 2] {
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], point| {
        [[0, 1, 2].map(|axis| low[axis].min(point[axis])), [0, 1, 2].map(|axis| high[axis].max(point[axis]))]
    })
}

impl Nearby {
    pub fn new(sites: &Places, clients: &Places, rounding: Rounding) -> Self {
        let (geographic, sites, clients) = (sites.geographic, points(sites), points(clients));
        let mut sorted: Vec<_> = sites.iter().copied().zip(0..).collect();
        let (mut blocks, mut open) = (Vec::new(), Vec::from_iter(Some(0..sites.len())));
        while let Some(range) = open.pop() {
            let part = &mut sorted[range.clone()];
            let bounds @ [low, high] = corners(part.iter().map(|entry| entry.0));
            if part.len() <= BLOCK {
                blocks.push((bounds, range));
                continue;
            }
            let width = |axis: &usize| high[*axis] - low[*axis];
            let axis = (0..3).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let half = part.len() / 2;
            part.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            open.extend([range.start + half..range.end, range.start..range.start + half]);
        }
        let [low, high] = corners(sites.iter().chain(&clients).copied());
        let found = Self { clients, sites, sorted, blocks, geographic, rounding, extent: 0.0 };
        Self { extent: found.length((1.0 + SLACK) * squared(low, high)), ..found }
    }

    /// The distance that goes with a squared chord.
    #[inline]
    fn length(&self, squared: f64) -> f64 {
        let chord = squared.sqrt();
        self.rounding.apply(if self.geographic {
            2.0 * EARTH_RADIUS_KM * (0.5 * chord).min(1.0).asin()
        } else {
            chord
        })
    }

    #[inline]
    pub fn distance(&self, client: usize, site: usize) -> f64 {
        self.length(squared(self.clients[client], self.sites[site]))
    }

    /// Visits each wanted site that is no farther than `reach`, with its distance.
    #[inline]
    pub fn within(
        &self,
        client: usize,
        reach: f64,
        wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, f64),
    ) {
        // An arc is no shorter than its chord, and rounding takes off less than 1.
        let unrounded = reach + f64::from(self.rounding != Rounding::None);
        let chord = if self.geographic { unrounded / EARTH_RADIUS_KM } else { unrounded };
        let (limit, from) = ((1.0 + SLACK) * chord * chord, self.clients[client]);
        for ([low, high], range) in &self.blocks {
            if squared(from, [0, 1, 2].map(|axis| from[axis].clamp(low[axis], high[axis]))) > limit {
                continue;
            }
            for &(point, site) in self.sorted[range.clone()].iter().filter(|entry| wanted(entry.1)) {
                let squared = squared(from, point);
                if let Some(distance) =
                    (squared <= limit).then(|| self.length(squared)).filter(|&d| d <= reach)
                {
                    visit(site, distance);
                }
            }
        }
    }
}
