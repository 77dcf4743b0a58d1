//! Named places: a network's nodes, or the sites or clients of a location problem.

use std::collections::HashMap;

use crate::error::{Result, ensure, error, quoted};

const EARTH_RADIUS_KM: f64 = 6371.0088;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Places {
    pub ids: Vec<String>,
    pub positions: Vec<Option<[f64; 2]>>,
    /// Positions are longitude and latitude in degrees.
    pub geographic: bool,
    index: HashMap<String, usize>,
}

pub fn check_on_globe([lon, lat]: [f64; 2]) -> Result<()> {
    let is_on_it = lon.abs() <= 360.0 && lat.abs() <= 90.0;
    ensure!(is_on_it, "longitude {lon}, latitude {lat} is not on the globe; are the two swapped?");
    Ok(())
}

impl Places {
    /// Places named 1 to `count`.
    pub fn numbered(count: usize) -> Self {
        let mut places = Self::default();
        (1..=count).for_each(|number| _ = places.add(&number.to_string()));
        places
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// The place with this id, which is created if it is new.
    pub fn add(&mut self, id: &str) -> usize {
        self.get(id).unwrap_or_else(|| {
            self.index.insert(id.to_owned(), self.ids.len());
            self.ids.push(id.to_owned());
            self.positions.push(None);
            self.ids.len() - 1
        })
    }

    pub fn add_at(&mut self, id: &str, position: [f64; 2]) -> usize {
        let place = self.add(id);
        self.positions[place] = Some(position);
        place
    }

    pub fn get(&self, id: &str) -> Option<usize> {
        self.index.get(id).copied()
    }

    /// Looks up an id that the user typed. `kind` names it in the error.
    pub fn find(&self, id: &str, kind: &str) -> Result<usize> {
        self.get(id).or_else(|| self.get(id.trim())).ok_or_else(|| {
            let examples: Vec<String> = self.ids.iter().take(3).map(|id| quoted(id)).collect();
            error!(
                InvalidQuestion,
                "there is no {kind} {}; the ids look like {}",
                quoted(id),
                examples.join(", ")
            )
        })
    }

    /// Euclidean, or great-circle kilometres between geographic positions.
    pub fn distance(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        if !self.geographic {
            return ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
        }
        let haversine = |degrees: f64| (0.5 * degrees.to_radians()).sin().powi(2);
        let chord = haversine(a[1] - b[1])
            + a[1].to_radians().cos() * b[1].to_radians().cos() * haversine(a[0] - b[0]);
        2.0 * EARTH_RADIUS_KM * chord.clamp(0.0, 1.0).sqrt().asin()
    }
}
