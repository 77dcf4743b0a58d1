//! Brings a table's positions into the system of the first table that had any.

use surefoot_model::Data;
use surefoot_model::error::{Message, Remedy, Result, error};
use surefoot_model::places::{Places, check_on_globe};
use surefoot_model::sites::Links;

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{SHAPE, X};
use crate::values::common_system::CommonSystem;
use crate::values::geometry::{self, Xy};
use crate::values::systems::System;

/// So many of a table's points show what its coordinates are.
pub const SAMPLE_POINTS: usize = 200;

/// By default it changes nothing.
#[derive(Default)]
pub struct Conversion {
    /// From which system, and to which.
    systems: Option<[System; 2]>,
    /// Whether the results are degrees. `None` if the table's system is not known.
    pub geographic: Option<bool>,
}

/// The system that the table's format, its geometries or the user names.
fn named_system(columns: &Columns, are_small: bool, reading: &mut Reading) -> Option<System> {
    let hints = &columns.table.hints;
    let first_shape = columns.data_rows().next().map(|row| columns.cell(row, SHAPE));
    if let Some(name) = hints.system.as_deref().or(first_shape.and_then(geometry::srid)) {
        match (System::named(name), &reading.given_system) {
            (Ok(system), _) => return Some(system),
            (Err(_), Some(_)) => {}
            (Err(error), None) => {
                let doubt =
                    Message::from(format!("{}, so its positions are not converted.", error.message().cause));
                reading.doubt(doubt.remedy(Remedy::reading("crs", "give its EPSG code")));
            }
        }
    }
    match &reading.given_system {
        _ if hints.geographic == Some(true) && are_small && !columns.is_chosen(X) => Some(System::Degrees),
        // The user has named the plane of other files than one that is plainly in degrees.
        Some(System::Other(plane)) if are_small && plane.0.metres().is_some() => None,
        given => given.clone(),
    }
}

/// What a table that names no system is likely in, beside tables that do.
fn likely_system(are_small: bool, reading: &mut Reading) -> System {
    match reading.system.as_ref().and_then(|common| common.plane.clone()) {
        Some(_) if are_small => {
            reading.doubt(
                "it names no coordinate system, and its positions are taken for longitudes and latitudes.",
            );
            System::Degrees
        }
        Some(plane) => System::Other(plane),
        None => System::Unknown,
    }
}

impl Conversion {
    /// `sample` has some of the table's points. `is_lon_lat` if its headers call them so.
    pub fn new(columns: &Columns, is_lon_lat: bool, sample: &[Xy], reading: &mut Reading) -> Self {
        if sample.is_empty() {
            return Self::default();
        }
        let are_small = sample.iter().all(|&point| geometry::is_on_globe(point));
        let named =
            if is_lon_lat { Some(System::Degrees) } else { named_system(columns, are_small, reading) };
        let is_guess = named.is_none();
        let own = named.unwrap_or_else(|| likely_system(are_small, reading));
        if let System::Other(plane) = &own {
            let name = plane.0.name();
            let reason =
                if is_guess { "the other tables are in it" } else { "its file or the user names it" };
            reading.note(&columns.table.name, "crs", name.split('"').nth(1).unwrap_or(name), reason);
        }
        let looks_like_degrees = is_guess && geometry::look_like_degrees(sample.iter().copied());
        let first = if looks_like_degrees { &System::Degrees } else { &own };
        let kept = reading.system.get_or_insert_with(|| CommonSystem::for_first(first, sample)).kept();
        match (&own, &kept) {
            (System::Unknown, _) => Self { systems: None, geographic: (!is_guess).then_some(false) },
            (_, System::Unknown) => Self { systems: None, geographic: Some(own == System::Degrees) },
            _ => Self {
                geographic: Some(kept == System::Degrees),
                systems: (own != kept).then_some([own, kept]),
            },
        }
    }

    pub fn apply(&self, point: Xy) -> Result<Xy> {
        let Some([from, to]) = &self.systems else { return Ok(point) };
        let degrees = match from {
            System::Other(plane) => plane.0.to_degrees(point),
            _ => check_on_globe(point).map(|()| Some(point))?,
        };
        let converted = match to {
            System::Other(plane) => degrees.and_then(|degrees| plane.0.to_plane(degrees)),
            _ => degrees,
        };
        let [x, y] = point;
        converted.ok_or_else(|| {
            error!("the position {x},{y} cannot be brought into the coordinate system of the data")
        })
    }
}

/// Tells all the places which system their files were in, and whether they lie on a map.
pub fn finish(data: &mut Data, reading: &Reading) {
    let mut groups: Vec<&mut Places> = Vec::new();
    match data {
        Data::Network(network) => groups.push(&mut network.nodes),
        Data::Program(_) => {}
        Data::Sites(sites) => {
            groups.push(&mut sites.sites);
            groups.extend(&mut sites.clients);
            if let Links::Roads(roads) = &mut sites.links {
                groups.push(&mut roads.network.nodes);
            }
        }
    }
    let is_osm = groups.iter().any(|places| places.is_osm);
    for places in groups {
        places.is_osm = is_osm;
        if let Some(common) = reading.system.as_ref().filter(|common| common.is_degrees == places.geographic)
        {
            places.plane.clone_from(&common.plane);
        }
    }
}
