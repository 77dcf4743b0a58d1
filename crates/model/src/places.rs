//! Named places: a network's nodes, or the sites or clients of a location problem.

use std::collections::{BTreeMap, HashMap};

use super::geography::{Plane, Snapping, longitude_near};
use super::ids::loose;
use super::limits::is_usable;
use crate::error::{Message, Remedy, Result, ensure, error, quoted};

pub const EARTH_RADIUS_KM: f64 = 6371.0088;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Places {
    pub ids: Vec<String>,
    /// What people call a place, where that is not its id. Names can repeat.
    pub names: BTreeMap<usize, String>,
    pub positions: Vec<Option<[f64; 2]>>,
    /// Positions are longitude and latitude in degrees.
    pub geographic: bool,
    /// The files' own system, if it is known and is not degrees. Unless they are `geographic`, the positions are in it.
    pub plane: Option<Plane>,
    /// They are OpenStreetMap's, or lie on its streets.
    pub is_osm: bool,
    /// Only the nodes of a map have this.
    pub snapping: Option<Snapping>,
    index: HashMap<String, usize>,
}

pub fn check_on_globe([lon, lat]: [f64; 2]) -> Result<()> {
    let is_on_it = lon.abs() <= 360.0 && lat.abs() <= 90.0;
    ensure!(is_on_it, "longitude {lon}, latitude {lat} is not on the globe; are the two swapped?");
    Ok(())
}

/// Reads coordinates written as `x,y`.
fn parse_point(text: &str) -> Option<[f64; 2]> {
    let number = |part: &str| part.trim().parse().ok().filter(|&value| is_usable(value));
    let (x, y) = text.split_once(',')?;
    Some([number(x)?, number(y)?])
}

impl Places {
    /// Places named 1 to `count`.
    pub fn numbered(count: usize) -> Self {
        Self::numbered_from(1, count)
    }

    pub fn numbered_from(first: usize, count: usize) -> Self {
        let mut places = Self::default();
        for number in first..first + count {
            places.add(&number.to_string());
        }
        places
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// The place with this id, which is created if it is new.
    pub fn add(&mut self, id: &str) -> usize {
        if let Some(place) = self.get(id) {
            return place;
        }
        let place = self.ids.len();
        self.index.insert(id.to_owned(), place);
        self.ids.push(id.to_owned());
        self.positions.push(None);
        place
    }

    /// Only these places, in this order.
    pub fn select(&self, kept: impl IntoIterator<Item = usize>) -> Self {
        let mut places = Self {
            geographic: self.geographic,
            plane: self.plane.clone(),
            is_osm: self.is_osm,
            ..Self::default()
        };
        for old in kept {
            let new = places.add(&self.ids[old]);
            places.positions[new] = self.positions[old];
            if let Some(name) = self.names.get(&old) {
                places.names.insert(new, name.clone());
            }
        }
        places
    }

    /// Gives places new ids. An old one still finds its place, unless it is now another's.
    pub fn rename(&mut self, names: Vec<(usize, String)>) {
        for (place, name) in names {
            self.index.insert(name.clone(), place);
            self.ids[place] = name;
        }
    }

    /// Gives a place a name beside its id.
    pub fn call(&mut self, place: usize, name: &str) {
        if !name.is_empty() && name != self.ids[place] {
            self.names.insert(place, name.to_owned());
        }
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
            let wanted = loose(id);
            let hint = match self.ids.iter().find(|known| loose(known) == wanted) {
                Some(known) => format!("{} nearly matches", quoted(known)),
                None => format!("the ids look like {}", examples.join(", ")),
            };
            error!(InvalidQuestion, "there is no {kind} {}; {hint}", quoted(id))
        })
    }

    /// A list is split at its commas, and so is an id or a position such as `10.2,56.1`. This joins those again.
    pub fn rejoined(&self, entries: &[String]) -> Vec<String> {
        let mut rejoined = Vec::new();
        let mut entries = entries.iter().peekable();
        while let Some(entry) = entries.next() {
            let pair = entries.peek().map(|next| format!("{entry},{next}")).filter(|pair| {
                let is_position = entry.contains('.') && parse_point(pair).is_some();
                self.get(entry.trim()).is_none() && (is_position || self.get(pair).is_some())
            });
            if pair.is_some() {
                entries.next();
            }
            rejoined.push(pair.unwrap_or_else(|| entry.clone()));
        }
        rejoined
    }

    /// The only node whose id nearly matches. A user can hardly see or type another Unicode form, or 7.0 for
    /// 7.
    fn find_nearly(&self, id: &str, warnings: &mut Vec<Message>) -> Option<usize> {
        let wanted = loose(id);
        let mut matches = (0..self.len()).filter(|&node| loose(&self.ids[node]) == wanted);
        let node = matches.next()?;
        if matches.next().is_some() {
            return None;
        }
        let taken = quoted(&self.ids[node]);
        warnings.push(
            format!("There is no node {}, so {taken} is taken, which nearly matches.", quoted(id)).into(),
        );
        Some(node)
    }

    /// The node with this id, or else the one nearest to coordinates written as `x,y`.
    pub fn locate(&self, text: &str, warnings: &mut Vec<Message>) -> Result<usize> {
        let point = match parse_point(text) {
            Some(point) if self.get(text.trim()).is_none() => point,
            _ => {
                return self
                    .find(text, "node")
                    .or_else(|error| self.find_nearly(text, warnings).ok_or(error));
            }
        };
        let point = self.in_own_system(point);
        if self.geographic {
            check_on_globe(point)?;
        }
        let (node, distance) = self.nearest(point).ok_or_else(|| {
            error!(InvalidQuestion, "there is no node {}, and no node has coordinates", quoted(text))
                .remedy(Remedy::file("nodes", "add a node table"))
        })?;
        ensure!(
            !(self.geographic && self.looks_swapped(point, node, distance)),
            InvalidQuestion,
            "{} is {distance:.0} km from the network, but near it if swapped: write the longitude first",
            quoted(text)
        );
        let is_far = distance > self.farthest_snap(|| self.extent_from(node));
        let (distance, unit) = match self.plane.as_ref().and_then(|plane| plane.0.metres()) {
            _ if self.geographic => (distance, " km"),
            Some(metres) => (distance * metres / 1000.0, " km"),
            None => (distance, ""),
        };
        if is_far {
            let refusal = error!(
                InvalidQuestion,
                "{} is far from the network: its nearest node is {distance:.1}{unit} away. Write x,y, or the longitude first",
                quoted(text)
            );
            let remedy = Remedy::reading("crs", "for degrees, name the network's coordinate system");
            return Err(refusal.remedies((!self.has_known_system()).then_some(remedy)));
        }
        if distance > 0.0 {
            let id = quoted(&self.ids[node]);
            warnings.push(
                format!("The node nearest to {} is {id}, {distance:.3}{unit} away.", quoted(text)).into(),
            );
        }
        Ok(node)
    }

    /// Whether a point, at this distance from its nearest node, lies far outside the network but ten times
    /// nearer to it with its coordinates swapped.
    fn looks_swapped(&self, [x, y]: [f64; 2], nearest: usize, distance: f64) -> bool {
        distance > self.extent_from(nearest)
            && self.nearest([y, x]).is_some_and(|(_, swapped)| swapped < 0.1 * distance)
    }

    /// The distance to the farthest place.
    fn extent_from(&self, place: usize) -> f64 {
        let distances = self.distances_from(self.positions[place].unwrap_or_default());
        distances.map(|(_, distance)| distance).fold(0.0, f64::max)
    }

    /// Whether a place can be moved to this node.
    pub fn can_snap_to(&self, node: usize) -> bool {
        self.snapping.as_ref().is_none_or(|snapping| snapping.is_connected[node])
    }

    /// How far a place can be moved to its node.
    pub fn farthest_snap(&self, extent: impl FnOnce() -> f64) -> f64 {
        self.snapping.as_ref().map_or_else(|| 2.0 * extent(), |snapping| snapping.farthest)
    }

    pub fn has_known_system(&self) -> bool {
        self.geographic || self.plane.is_some()
    }

    /// A point that was typed in degrees or in the files' system, in the coordinates of the positions.
    fn in_own_system(&self, point: [f64; 2]) -> [f64; 2] {
        let Some(Plane(plane)) = &self.plane else { return point };
        let away = |point| self.nearest(point).map_or(f64::INFINITY, |(_, distance)| distance);
        let converted = match (self.geographic, check_on_globe(point).is_ok()) {
            (true, false) => plane.to_degrees(point),
            (false, true) => plane.to_plane(point).filter(|&converted| away(converted) < away(point)),
            _ => None,
        };
        converted.unwrap_or(point)
    }

    /// A position in degrees if the system is known, and else as it is.
    pub fn for_export(&self, position: [f64; 2]) -> Result<[f64; 2]> {
        let [x, y] = position;
        match &self.plane {
            _ if self.geographic && x.abs() > 180.0 => Ok([longitude_near(x, 0.0), y]),
            Some(Plane(plane)) if !self.geographic => plane
                .to_degrees(position)
                .ok_or_else(|| error!("the position {x},{y} lies outside its coordinate system")),
            _ => Ok(position),
        }
    }

    /// The place that is nearest to a point, and its distance.
    fn nearest(&self, point: [f64; 2]) -> Option<(usize, f64)> {
        self.distances_from(point)
            .filter(|&(node, _)| self.can_snap_to(node))
            .min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// Each place that has a position, and its distance.
    fn distances_from(&self, point: [f64; 2]) -> impl Iterator<Item = (usize, f64)> {
        let positions = self.positions.iter().enumerate();
        positions.filter_map(move |(place, position)| Some((place, self.distance(point, (*position)?))))
    }

    /// The Euclidean distance, or the great-circle distance in kilometres by the haversine formula.
    pub fn distance(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        if !self.geographic {
            return ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
        }
        let haversine = |degrees: f64| (0.5 * degrees.to_radians()).sin().powi(2);
        let of_angle = haversine(a[1] - b[1])
            + a[1].to_radians().cos() * b[1].to_radians().cos() * haversine(a[0] - b[0]);
        2.0 * EARTH_RADIUS_KM * of_angle.clamp(0.0, 1.0).sqrt().asin()
    }
}
