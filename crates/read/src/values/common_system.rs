//! The one coordinate system in which the positions of all tables are kept.

use surefoot_model::geography::Plane;
use surefoot_model::places::Places;

use super::geometry::Xy;
use super::systems::System;
use super::units::{FEET, METRES, Unit};

/// A plane whose distances are off by more than this share is left for degrees. A sphere is off by up to 0.6%.
const MOST_DISTORTION: f64 = 0.015;

/// It is that of the first table with positions.
#[derive(Debug, Clone, PartialEq)]
pub struct CommonSystem {
    pub plane: Option<Plane>,
    /// With a plane too, the files are in that, and their positions are converted.
    pub is_degrees: bool,
}

/// Whether distances on a plane are not those on the ground near this point, as in Web Mercator.
fn distorts(Plane(plane): &Plane, [x, y]: Xy) -> bool {
    let Some(metres) = plane.metres() else { return true };
    let mut globe = Places::default();
    globe.geographic = true;
    let kilometre = 1000.0 / metres;
    let is_off = |other: Xy| {
        let ends = plane.to_degrees([x, y]).zip(plane.to_degrees(other));
        ends.is_some_and(|(a, b)| (globe.distance(a, b) - 1.0).abs() > MOST_DISTORTION)
    };
    is_off([x + kilometre, y]) || is_off([x, y + kilometre])
}

impl CommonSystem {
    pub fn for_first(system: &System, sample: &[Xy]) -> Self {
        match system {
            System::Degrees => Self { plane: None, is_degrees: true },
            System::Unknown => Self { plane: None, is_degrees: false },
            System::Other(plane) => Self {
                plane: Some(plane.clone()),
                is_degrees: sample.iter().any(|&point| distorts(plane, point)),
            },
        }
    }

    /// `None` if they have no positions.
    pub fn of_places(places: &Places) -> Option<Self> {
        let has_positions = places.positions.iter().any(Option::is_some);
        has_positions.then(|| Self { plane: places.plane.clone(), is_degrees: places.geographic })
    }

    /// That of the positions as they are kept.
    pub fn kept(&self) -> System {
        match &self.plane {
            _ if self.is_degrees => System::Degrees,
            Some(plane) => System::Other(plane.clone()),
            None => System::Unknown,
        }
    }

    /// Of distances on its plane.
    pub fn unit(&self) -> Option<Unit> {
        let metres = self.plane.as_ref().filter(|_| !self.is_degrees)?.0.metres()?;
        let is_it =
            |unit: &Unit| unit.convert(1.0, METRES).is_some_and(|own| (own / metres - 1.0).abs() < 1e-4);
        [METRES, FEET].into_iter().find(is_it)
    }
}
