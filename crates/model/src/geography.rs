//! Where positions lie on the globe, and whose map they come from.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The words that OpenStreetMap's licence asks for.
pub const OSM_CREDIT: &str = "© OpenStreetMap contributors, openstreetmap.org/copyright";

/// A coordinate system other than the degrees of WGS 84. A point that it cannot convert gives `None`.
pub trait Projection: Debug + Send + Sync + RefUnwindSafe {
    /// The text from which it can be made again, such as `EPSG:32633`.
    fn name(&self) -> &str;

    fn to_degrees(&self, point: [f64; 2]) -> Option<[f64; 2]>;

    fn to_plane(&self, degrees: [f64; 2]) -> Option<[f64; 2]>;

    /// The metres in one of its units. `None` if those are angles.
    fn metres(&self) -> Option<f64>;
}

#[derive(Debug, Clone)]
pub struct Plane(pub Arc<dyn Projection>);

impl PartialEq for Plane {
    fn eq(&self, other: &Self) -> bool {
        self.0.name() == other.0.name()
    }
}

/// Which of a map's nodes a place can be moved to.
#[derive(Debug, Clone, PartialEq)]
pub struct Snapping {
    /// For each node, whether one can travel from it to most others, and back.
    pub is_connected: Vec<bool>,
    /// In km. A place that is farther from those nodes lies outside the map.
    pub farthest: f64,
}

/// The longitude of the same meridian that is nearest to `centre`.
pub fn longitude_near(longitude: f64, centre: f64) -> f64 {
    longitude - 360.0 * ((longitude - centre) / 360.0).round()
}

/// A line in degrees, in parts that do not cross the antimeridian, as RFC 7946 asks.
pub fn cut_at_antimeridian(line: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let mut parts = Vec::new();
    let mut part: Vec<[f64; 2]> = Vec::new();
    for &[lon, lat] in line {
        let Some(&[last_lon, last_lat]) = part.last() else {
            part.push([lon, lat]);
            continue;
        };
        let onward = longitude_near(lon, last_lon);
        if onward.abs() <= 180.0 {
            part.push([onward, lat]);
            continue;
        }
        let edge = 180_f64.copysign(onward);
        let crossing = last_lat + (lat - last_lat) * (edge - last_lon) / (onward - last_lon);
        if last_lon != edge {
            part.push([edge, crossing]);
        }
        if part.len() > 1 {
            parts.push(part);
        }
        part = vec![[-edge, crossing], [lon, lat]];
    }
    parts.push(part);
    parts
}

#[test]
fn a_line_is_cut_where_it_crosses_the_antimeridian() {
    let parts = cut_at_antimeridian(&[[179.0, 0.0], [-177.0, 4.0], [-176.0, 4.0]]);
    assert_eq!(parts, [vec![[179.0, 0.0], [180.0, 1.0]], vec![[-180.0, 1.0], [-177.0, 4.0], [-176.0, 4.0]]]);
    assert_eq!(cut_at_antimeridian(&[[180.0, 0.0], [-179.0, 0.0]]), [[[-180.0, 0.0], [-179.0, 0.0]]]);
    assert_eq!(cut_at_antimeridian(&[[-179.0, 0.0], [180.0, 0.0]]), [[[-179.0, 0.0], [-180.0, 0.0]]]);
}
