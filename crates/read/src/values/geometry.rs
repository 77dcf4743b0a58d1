//! Points, lines and areas as well-known text, and whether coordinates are degrees.

pub type Xy = [f64; 2];

pub fn is_like(cell: &str) -> bool {
    let text = without_srid(cell);
    let starts = |kind: &str| text.get(..kind.len()).is_some_and(|start| start.eq_ignore_ascii_case(kind));
    ["POINT", "LINESTRING", "MULTILINESTRING", "POLYGON", "MULTIPOLYGON"].into_iter().any(starts)
        && text.ends_with(')')
}

fn without_srid(cell: &str) -> &str {
    cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')).map_or(cell, |parts| parts.1)
}

/// The code that PostGIS writes before a geometry.
pub fn srid(cell: &str) -> Option<&str> {
    Some(cell.strip_prefix("SRID=")?.split_once(';')?.0)
}

fn parse_points(text: &str) -> Option<Vec<Xy>> {
    let point = |text: &str| {
        let mut numbers = text.split_whitespace().map(|word| word.parse().ok());
        Some([numbers.next()??, numbers.next()??]).filter(|point: &Xy| point.iter().all(|x| x.abs() < 1e15))
    };
    text.split(',').map(point).collect()
}

/// A point, a line's points, or an area's centroid. `None` for all else, and for a line in parts that do not join up.
pub fn parse(cell: &str) -> Option<Vec<Xy>> {
    let (kind, inside) = without_srid(cell).split_once('(').filter(|_| is_like(cell))?;
    if kind.contains(['Y', 'y']) {
        return parse_area(inside).map(|centroid| vec![centroid]);
    }
    let mut line: Vec<Xy> = Vec::new();
    let parts = inside.split(')').map(|part| part.trim_matches(['(', ',', ' ']));
    for part in parts.filter(|part| !part.is_empty()) {
        let points = parse_points(part)?;
        if line.pop().is_some_and(|last| !meet(last, points[0])) {
            return None;
        }
        line.extend(points);
    }
    Some(line).filter(|line| !line.is_empty())
}

/// GeoJSON cuts a line at the antimeridian, so that one part ends at 180° and the next starts at −180°.
fn meet(end: Xy, start: Xy) -> bool {
    end == start || (end[0].abs() == 180.0 && [-end[0], end[1]] == start)
}

/// The first ring of each polygon is its outline, and the others are holes.
fn parse_area(inside: &str) -> Option<Xy> {
    let mut rings = Vec::new();
    let mut is_hole = false;
    for part in inside.split(')').map(|part| part.trim_matches(['(', ',', ' '])) {
        if !part.is_empty() {
            rings.push(Ring { points: parse_points(part)?, is_hole });
        }
        is_hole = !part.is_empty();
    }
    centroid(rings)
}

pub struct Ring {
    pub points: Vec<Xy>,
    pub is_hole: bool,
}

/// Twice the area of a ring, positive if it runs anticlockwise, and six times its moments about `origin`.
pub fn moments(ring: &[Xy], origin: Xy) -> (f64, Xy) {
    let (mut area, mut moment) = (0.0, [0.0; 2]);
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let [a, b] = [a, b].map(|point| [point[0] - origin[0], point[1] - origin[1]]);
        let cross = a[0] * b[1] - b[0] * a[1];
        area += cross;
        moment[0] += (a[0] + b[0]) * cross;
        moment[1] += (a[1] + b[1]) * cross;
    }
    (area, moment)
}

/// The centre of gravity of an area, in its own coordinates. One without extent gets its first point.
pub fn centroid(mut rings: Vec<Ring>) -> Option<Xy> {
    let points = || rings.iter().flat_map(|ring| &ring.points);
    let touches = |edge: f64| points().any(|point| (point[0] - edge).abs() < 1e-4);
    let is_cut = touches(180.0) && touches(-180.0) && points().all(|point| point[1].abs() <= 90.0);
    if is_cut {
        for point in rings.iter_mut().flat_map(|ring| &mut ring.points) {
            point[0] = point[0].rem_euclid(360.0);
        }
    }
    let origin = *rings.first()?.points.first()?;
    let (mut area, mut moment) = (0.0, [0.0; 2]);
    for ring in &rings {
        let (own_area, own_moment) = moments(&ring.points, origin);
        let sign = if ring.is_hole { -own_area.signum() } else { own_area.signum() };
        area += sign * own_area;
        moment[0] += sign * own_moment[0];
        moment[1] += sign * own_moment[1];
    }
    let [x, y] =
        if area > 0.0 { [0, 1].map(|axis| origin[axis] + moment[axis] / (3.0 * area)) } else { origin };
    Some([if is_cut && x > 180.0 { x - 360.0 } else { x }, y])
}

pub fn is_on_globe([x, y]: Xy) -> bool {
    x.abs() <= 180.0 && y.abs() <= 90.0
}

/// Plane data starts near its origin, or is far larger. Degrees have many decimals, and lie far from zero.
pub fn look_like_degrees(points: impl Iterator<Item = Xy>) -> bool {
    let (mut low, mut high, mut is_fine) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2], false);
    let mut has_fractions = false;
    for point in points {
        has_fractions |= point.iter().any(|x| x.fract() != 0.0);
        (low, high) = ([0, 1].map(|a| low[a].min(point[a])), [0, 1].map(|a| high[a].max(point[a])));
        is_fine |= point.iter().any(|x| (100.0 * x - (100.0 * x).round()).abs() > 1e-6);
    }
    let span = (high[0] - low[0]).max(high[1] - low[1]);
    let offset = (0..2).map(|axis| low[axis].max(-high[axis])).fold(0.0, f64::max);
    has_fractions
        && span > 0.0
        && is_on_globe(low)
        && is_on_globe(high)
        && offset > if is_fine { span.max(2.0) } else { 20.0 * span.max(0.1) }
}

#[test]
fn lines_read_from_well_known_text() {
    let line = Some(vec![[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]]);
    assert_eq!(parse("LINESTRING (1 2, 3 4, 5 6)"), line);
    assert_eq!(parse("SRID=4326;MultiLineString Z ((1 2 0,3 4 0),(3 4 0,5 6 0))"), line);
    assert_eq!(parse("MULTILINESTRING ((1 2, 3 4), (9 9, 5 6))"), None);
    assert_eq!(parse("LINESTRING (1 2, 3 nan)"), None);
}

#[test]
fn an_area_is_its_centroid() {
    let holed = "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (0 0, 2 0, 2 4, 0 4, 0 0))";
    assert_eq!(parse(holed), Some(vec![[3.0, 2.0]]));
    let cut = "MultiPolygon (((179 0,180 0,180 2,179 2,179 0)),((-180 0,-177 0,-177 2,-180 2,-180 0)))";
    assert_eq!(parse(cut), Some(vec![[-179.0, 1.0]]));
}
