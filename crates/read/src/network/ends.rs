//! An arc's two nodes: by their ids, by their coordinates, or as the ends of its line.

use surefoot_model::error::{Result, quoted};
use surefoot_model::geography::longitude_near;
use surefoot_model::network::Network;
use surefoot_model::places::{Places, check_on_globe};

use super::junctions;
use super::points::id_at;
use crate::Reading;
use crate::columns::Columns;
use crate::conversion::{Conversion, SAMPLE_POINTS};
use crate::headers::roles::{END_AXES, FROM, FROM_X, SHAPE, TO};
use crate::headers::words;
use crate::table::numbers::{is_gap, plain};
use crate::values::geometry;
use crate::values::geometry::Xy;

pub struct Ends {
    unreadable_shapes: usize,
    conversion: Conversion,
}

/// The two ends of a row, if it gives their coordinates.
fn corners(columns: &Columns, row: usize) -> Option<[Xy; 2]> {
    let coordinate = |role| plain(columns.cell(row, role)).filter(|value| value.abs() < 1e15);
    let [a, b, c, d] = END_AXES.map(coordinate);
    Some([[a?, b?], [c?, d?]])
}

fn has_lon_lat(columns: &Columns) -> bool {
    columns.header(FROM_X).is_some_and(|header| header.has(words::LON))
}

impl Ends {
    pub fn new(columns: &Columns, reading: &mut Reading) -> Self {
        let start = |row: usize| {
            corners(columns, row)
                .map(|ends| ends[0])
                .or_else(|| Some(geometry::parse(columns.cell(row, SHAPE))?[0]))
        };
        let sample: Vec<Xy> = columns.data_rows().take(SAMPLE_POINTS).filter_map(start).collect();
        let is_lon_lat = has_lon_lat(columns) && sample.iter().all(|&point| check_on_globe(point).is_ok());
        Self { unreadable_shapes: 0, conversion: Conversion::new(columns, is_lon_lat, &sample, reading) }
    }

    /// The node at a point. In degrees, 180 and −180 are one meridian.
    fn node_at(&self, [x, y]: Xy, nodes: &mut Places) -> usize {
        let is_on_antimeridian = self.conversion.geographic == Some(true) && x.abs() == 180.0;
        let twin = if is_on_antimeridian { nodes.get(&id_at([-x, y])) } else { None };
        twin.unwrap_or_else(|| nodes.add_at(&id_at([x, y]), [x, y]))
    }

    /// The nodes, and the arc's whole line if it has one.
    pub fn read(
        &mut self,
        columns: &Columns,
        row: usize,
        nodes: &mut Places,
    ) -> Result<([usize; 2], Box<[Xy]>)> {
        let (table, has_ids, shape) = (columns.table, columns.has(&[FROM, TO]), columns.cell(row, SHAPE));
        let mut line = geometry::parse(shape).filter(|line| line.len() > 1);
        self.unreadable_shapes += usize::from(line.is_none() && !is_gap(shape));
        let mut corners = corners(columns, row);
        for point in line.iter_mut().flatten().chain(corners.iter_mut().flatten()) {
            *point = self.conversion.apply(*point).map_err(|error| table.error_at(row, error))?;
        }
        let ends = if has_ids {
            [nodes.add(columns.text(row, FROM)?), nodes.add(columns.text(row, TO)?)]
        } else {
            let by_line = || {
                line.as_ref().map(|line| [line[0], line[line.len() - 1]]).filter(|_| !columns.has(&END_AXES))
            };
            let cause = || match columns.has(&END_AXES) {
                true => "a coordinate of its ends is missing or is no number".to_owned(),
                false if is_gap(shape) => "it has no geometry: remove such rows, as a GIS can".to_owned(),
                false => format!(
                    "its geometry, {}, is not one unbroken line: split such lines into their parts",
                    quoted(shape)
                ),
            };
            let points = corners.or_else(by_line).ok_or_else(|| table.error_at(row, cause()))?;
            points.map(|point| self.node_at(point, nodes))
        };
        for (end, corner) in ends.into_iter().zip(corners.into_iter().flatten()) {
            nodes.positions[end].get_or_insert(corner);
        }
        Ok((ends, line.take().unwrap_or_default().into()))
    }

    /// Says whether the coordinates are degrees, and doubts lines that meet without a node.
    pub fn finish(self, columns: &Columns, network: &mut Network, reading: &mut Reading) {
        if self.unreadable_shapes > 0 {
            reading.doubt(format!(
                "{} of its geometries are not one unbroken line, and are drawn straight.",
                self.unreadable_shapes
            ));
        }
        let points = || {
            network
                .nodes
                .positions
                .iter()
                .flatten()
                .chain(network.roads.iter().flat_map(|road| &road.via))
                .copied()
        };
        let is_named = has_lon_lat(columns);
        let said = self.conversion.geographic.or(columns.table.hints.geographic).or(is_named.then_some(true));
        let is_on_globe = points().all(|point| check_on_globe(point).is_ok());
        let geographic = points().next().is_some()
            && is_on_globe
            && said.unwrap_or_else(|| geometry::look_like_degrees(points()));
        if is_named && !is_on_globe {
            reading.doubt("some of its longitudes or latitudes are not on the globe, so all are read as plane coordinates.");
        }
        network.nodes.geographic = geographic;
        reading.has_guessed_degrees |= geographic && said.is_none();
        if !columns.has(&[FROM, TO]) {
            junctions::find(columns.table, network, reading);
        }
    }
}

/// Once the nodes have what positions the files give them: turns each line to run from its arc's start,
/// places the other nodes by it, and keeps its inner points.
pub fn attach_lines(network: &mut Network) {
    let is_geographic = network.nodes.geographic;
    let apart = |a: Xy, b: Xy| {
        let x = if is_geographic { longitude_near(a[0], b[0]) } else { a[0] };
        (x - b[0]).hypot(a[1] - b[1])
    };
    let Network { nodes, roads, .. } = network;
    for road in roads.iter_mut().filter(|road| !road.via.is_empty()) {
        let mut line = std::mem::take(&mut road.via).into_vec();
        let known = [road.from, road.to].map(|end| nodes.positions[end]);
        let miss = |ends: [Xy; 2]| {
            known.iter().zip(ends).filter_map(|(node, end)| Some(apart((*node)?, end))).sum::<f64>()
        };
        let (first, last) = (line[0], line[line.len() - 1]);
        if miss([last, first]) < miss([first, last]) {
            line.reverse();
        }
        let ends = [line[0], line[line.len() - 1]];
        // A line in other coordinates than its nodes would be drawn far away.
        if miss(ends) <= 2.0 * line.windows(2).map(|step| apart(step[0], step[1])).sum::<f64>() {
            [road.from, road.to]
                .into_iter()
                .zip(ends)
                .for_each(|(node, end)| _ = nodes.positions[node].get_or_insert(end));
            road.via = line[1..line.len() - 1].into();
        }
    }
}
