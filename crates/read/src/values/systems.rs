//! Coordinate systems by their names.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use surefoot_model::error::{Error, Result, error};
use surefoot_model::geography::{Plane, Projection};

use super::geometry::Xy;

/// DIMACS gives longitudes and latitudes in millionths of a degree.
pub const MICRODEGREES: &str = "microdegrees";
/// WGS 84, NAD 83 and ETRS 89 agree to about a metre.
const DEGREE_CODES: [u32; 3] = [4326, 4269, 4258];

#[derive(Debug, Clone, PartialEq)]
pub enum System {
    /// Longitude and latitude, on WGS 84 or a datum that agrees with it.
    Degrees,
    Other(Plane),
    /// A plane that is nowhere on the globe, or a system that nobody has named.
    Unknown,
}

#[derive(Debug)]
struct Microdegrees;

impl Projection for Microdegrees {
    fn name(&self) -> &str {
        MICRODEGREES
    }

    fn to_degrees(&self, point: Xy) -> Option<Xy> {
        Some(point.map(|value| value / 1e6))
    }

    fn to_plane(&self, degrees: Xy) -> Option<Xy> {
        Some(degrees.map(|value| value * 1e6))
    }

    fn metres(&self) -> Option<f64> {
        None
    }
}

static WAS_LACKING: AtomicBool = AtomicBool::new(false);

/// The refusal of a build that has no decoders for maps.
#[cfg_attr(feature = "maps", expect(dead_code))]
pub fn lack_of_maps(what: &str) -> Error {
    WAS_LACKING.store(true, Ordering::Relaxed);
    error!(Unreadable, "{what} needs Surefoot's feature \"maps\"")
}

/// Whether there was such a refusal since the last call. The page then turns to the build that has them.
pub fn were_maps_lacking() -> bool {
    WAS_LACKING.swap(false, Ordering::Relaxed)
}

/// From `32633`, `EPSG:32633`, `+init=epsg:32633`, or a URN or an address that ends so.
fn epsg_code(name: &str) -> Option<u32> {
    let name = name.to_lowercase();
    let name = name.trim_end_matches("+no_defs").trim_end();
    let code = name.rsplit([':', '/', '#', ' ']).next()?.parse().ok()?;
    let is_alone = name.bytes().all(|byte| byte.is_ascii_digit());
    (is_alone || name.contains("epsg") || name.starts_with("esri:")).then_some(code)
}

impl System {
    /// From a code, a PROJ string or well-known text.
    pub fn named(name: &str) -> Result<Self> {
        let (name, code) = (name.trim(), epsg_code(name.trim()));
        let word = name.to_lowercase().replace(' ', "");
        if word == "none" {
            Ok(Self::Unknown)
        } else if word == MICRODEGREES {
            Ok(Self::Other(Plane(Arc::new(Microdegrees))))
        } else if word == "wgs84"
            || word.ends_with("crs84")
            || code.is_some_and(|code| DEGREE_CODES.contains(&code))
        {
            Ok(Self::Degrees)
        } else {
            Self::projected(name, code)
        }
    }

    #[cfg(feature = "maps")]
    fn projected(name: &str, code: Option<u32>) -> Result<Self> {
        Ok(super::projections::named(name, code)?.map_or(Self::Degrees, Self::Other))
    }

    #[cfg(not(feature = "maps"))]
    fn projected(_: &str, _: Option<u32>) -> Result<Self> {
        Err(lack_of_maps("this coordinate system"))
    }
}
