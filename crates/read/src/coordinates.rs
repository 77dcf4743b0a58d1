//! The position that a row gives, by two columns or as a point in well-known text.

use surefoot_model::error::{Result, quoted};
use surefoot_model::places::check_on_globe;

use crate::Reading;
use crate::columns::{Columns, Field};
use crate::conversion::{Conversion, SAMPLE_POINTS};
use crate::headers::roles::{Column, LAT, LON, SHAPE, X, Y};
use crate::table::numbers::is_gap;
use crate::values::geometry;
use crate::values::geometry::Xy;

pub struct Coordinates<'a> {
    /// `None` for well-known text.
    axes: Option<[Field<'a>; 2]>,
    /// `None` if neither the headers nor the format say.
    pub geographic: Option<bool>,
    conversion: Conversion,
}

pub fn are_present(columns: &Columns) -> bool {
    let is_points = |column: usize| {
        columns.cells(column).take(5).all(|cell| geometry::parse(cell).is_none_or(|shape| shape.len() == 1))
    };
    columns.has(&[X, Y]) || columns.has(&[LON, LAT]) || columns.get(SHAPE).is_some_and(is_points)
}

impl<'a> Coordinates<'a> {
    pub fn new(columns: &Columns<'a>, reading: &mut Reading) -> Self {
        let mut pair =
            |[across, up]: [Column; 2]| Some([columns.field(across, reading)?, columns.field(up, reading)?]);
        // OSMnx calls degrees x and y.
        let is_osm = columns.headers.iter().any(|header| header.name == "osmid");
        let mut own = Self {
            axes: pair([X, Y]).or_else(|| pair([LON, LAT])),
            geographic: None,
            conversion: Conversion::default(),
        };
        let points = || columns.data_rows().filter_map(|row| own.at(columns, row).ok().flatten());
        let sample: Vec<Xy> = points().take(SAMPLE_POINTS).collect();
        let conversion = Conversion::new(columns, columns.has(&[LON]), &sample, reading);
        own.geographic = match columns.table.hints.geographic {
            _ if conversion.geographic.is_some() => conversion.geographic,
            _ if columns.has(&[LON]) => Some(true),
            _ if columns.is_chosen(X) => Some(false),
            None if !is_osm || points().all(|point| point.iter().all(|x| x.fract() == 0.0)) => None,
            hint => Some(hint != Some(false) && points().all(geometry::is_on_globe)),
        };
        own.conversion = conversion;
        own
    }

    /// `None` if either coordinate is missing.
    pub fn at(&self, columns: &Columns, row: usize) -> Result<Option<Xy>> {
        let (table, shape) = (columns.table, columns.cell(row, SHAPE));
        let position = match (&self.axes, geometry::parse(shape).as_deref()) {
            (Some([across, up]), _) => across.finite(row)?.zip(up.finite(row)?).map(Xy::from),
            (None, Some(&[point])) => Some(point),
            (None, _) if is_gap(shape) => None,
            (None, _) => {
                return Err(table.error_at(row, format!("its geometry, {}, is not a point", quoted(shape))));
            }
        };
        let position = position
            .map(|point| self.conversion.apply(point))
            .transpose()
            .map_err(|error| table.error_at(row, error))?;
        let checked = position.filter(|_| self.geographic == Some(true)).map_or(Ok(()), check_on_globe);
        checked.map(|()| position).map_err(|error| table.error_at(row, error))
    }

    pub fn look_like_degrees(&self, columns: &Columns) -> bool {
        geometry::look_like_degrees(
            columns.data_rows().filter_map(|row| self.at(columns, row).ok().flatten()),
        )
    }
}

/// Places can be called North and East, but then others are called South or West.
pub fn has_points(points: &Columns) -> bool {
    let is_compass = !points.is_spelt(X) && points.headers.iter().any(|header| header.has("south west"));
    are_present(points) && !(points.has(&[X]) && is_compass)
}
