//! Who may travel a way, in which direction and how fast. It follows these pages of OpenStreetMap's wiki:
//! Key:access, Key:oneway, Key:oneway:bicycle, Key:maxspeed, and the default access restrictions for routing.

use crate::headers::words::is_in;
use crate::plan::Travel;

/// Each class that is open to cars, with its speed in km/h where no limit is tagged.
const ROADS: [(&str, f64); 15] = [
    ("motorway", 110.0),
    ("motorway_link", 60.0),
    ("trunk", 80.0),
    ("trunk_link", 50.0),
    ("primary", 50.0),
    ("primary_link", 40.0),
    ("secondary", 50.0),
    ("secondary_link", 40.0),
    ("tertiary", 40.0),
    ("tertiary_link", 30.0),
    ("unclassified", 40.0),
    ("road", 30.0),
    ("residential", 30.0),
    ("service", 15.0),
    ("living_street", 10.0),
];
const PATHS: [&str; 9] =
    ["track", "path", "cycleway", "footway", "pedestrian", "steps", "bridleway", "corridor", "busway"];
const ALLOWED: &str = "yes designated permissive destination official unknown discouraged";
/// In km/h.
const CAR_ON_PATH: f64 = 10.0;
const NO_LIMIT: f64 = 130.0;
const CYCLING: f64 = 15.0;
const WALKING: f64 = 5.0;
const ON_STEPS: f64 = 2.5;
const KM_PER_MILE: f64 = 1.609_344;
const KM_PER_SEA_MILE: f64 = 1.852;
/// OpenStreetMap allows a value 255 letters.
const LONGEST_NAME: usize = 1020;

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    /// The value for one direction, as `maxspeed:forward` gives it, or else that for both.
    fn towards(self, key: &str, direction: &str) -> Option<&'a str> {
        let is_it =
            |own: &str| own.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(direction);
        self.0.iter().find(|tag| is_it(tag.0)).map(|tag| tag.1).or_else(|| self.get(key))
    }
}

pub struct Street {
    pub class: &'static str,
    pub name: Box<str>,
    /// In km/h, along the way and against it. `None` for a direction that is not allowed.
    pub speeds: [Option<f64>; 2],
    pub has_limit: bool,
}

impl Street {
    /// `None` unless it can be travelled in some direction.
    pub fn of(tags: Tags, travel: Travel) -> Option<Self> {
        let highway = tags.get("highway")?;
        let class = ROADS.iter().map(|road| road.0).chain(PATHS).find(|&class| class == highway)?;
        // The outline of a square is a fair way to walk round it, but is no road.
        if tags.get("area") == Some("yes") && travel == Travel::Drive {
            return None;
        }
        let (mut speeds, mut has_limit) = ([None; 2], true);
        let runs = directions(tags, class, travel);
        for (at, direction) in ["forward", "backward"].into_iter().enumerate() {
            let Some(is_pushed) = access(tags, class, travel, direction).filter(|_| runs[at]) else {
                continue;
            };
            let limit = tags.towards("maxspeed", direction).and_then(speed_limit);
            has_limit &= limit.is_some();
            speeds[at] = Some(match travel {
                Travel::Drive => limit
                    .or(ROADS.iter().find(|road| road.0 == class).map(|road| road.1))
                    .unwrap_or(CAR_ON_PATH),
                _ if class == "steps" => ON_STEPS,
                Travel::Cycle if !is_pushed => limit.unwrap_or(CYCLING).min(CYCLING),
                _ => WALKING,
            });
        }
        let name = tags.get("name").or(tags.get("ref")).unwrap_or("");
        let name = name[..name.floor_char_boundary(LONGEST_NAME)].into();
        (speeds != [None; 2]).then_some(Self { class, name, speeds, has_limit })
    }
}

fn is_open_by_default(tags: Tags, class: &str, travel: Travel) -> bool {
    let is_road = ROADS.iter().any(|road| road.0 == class);
    let is_for_cars_only = class.starts_with("motorway") || tags.get("motorroad") == Some("yes");
    match travel {
        Travel::Drive => is_road,
        Travel::Cycle => !is_for_cars_only && (is_road || is_in("track path cycleway", class)),
        Travel::Walk => !is_for_cars_only && !is_in("cycleway bridleway busway", class),
    }
}

/// `None` if the way is closed, and else whether a bicycle must be pushed. The narrowest key decides.
fn access(tags: Tags, class: &str, travel: Travel, direction: &str) -> Option<bool> {
    let keys: &[&str] = match travel {
        Travel::Drive => &["motorcar", "motor_vehicle", "vehicle", "access"],
        Travel::Cycle => &["bicycle", "vehicle", "access"],
        Travel::Walk => &["foot", "access"],
    };
    let is_usual = is_open_by_default(tags, class, travel);
    let Some((key, value)) = keys.iter().find_map(|&key| Some((key, tags.towards(key, direction)?))) else {
        return is_usual.then_some(false);
    };
    let is_pushed = value == "dismount" && travel == Travel::Cycle;
    // A footway with access=yes is open to all who walk, and not to cars.
    let may_open = is_usual || key != "access" || (class == "track" && travel == Travel::Drive);
    let is_allowed = value.split(';').any(|own| is_in(ALLOWED, own.trim()));
    (may_open && (is_allowed || is_pushed)).then_some(is_pushed)
}

/// Whether one may go along the way, and against it.
fn directions(tags: Tags, class: &str, travel: Travel) -> [bool; 2] {
    let is_circle = matches!(tags.get("junction"), Some("roundabout" | "circular"));
    let for_vehicles = tags.get("oneway").or((is_circle || class == "motorway").then_some("yes"));
    let has_contraflow = || {
        tags.0.iter().any(|&(key, value)| {
            let is_back = key.ends_with(":oneway") && ["-1", "no"].contains(&value);
            key.starts_with("cycleway") && (value.starts_with("opposite") || is_back)
        })
    };
    let stated = match travel {
        Travel::Drive => tags.get("oneway:motorcar").or(tags.get("oneway:motor_vehicle")).or(for_vehicles),
        Travel::Cycle => tags.get("oneway:bicycle").or(for_vehicles.filter(|_| !has_contraflow())),
        Travel::Walk => tags.get("oneway:foot"),
    };
    match stated {
        Some("yes" | "true" | "1") => [true, false],
        Some("-1" | "reverse") => [false, true],
        // Its direction changes with the time of day, so neither can be relied on.
        Some("reversible") => [false, false],
        _ => [true, true],
    }
}

/// In km/h. Of several limits, the lowest holds. `None` for one that only a sign or the class of road can tell.
fn speed_limit(text: &str) -> Option<f64> {
    text.split([';', '|']).filter_map(|own| one_limit(&own.trim().to_lowercase())).reduce(f64::min)
}

fn one_limit(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|speed| (1.0..=300.0).contains(speed));
    if let Some((country, zone)) = text.split_once(':') {
        let unit = if ["gb", "uk", "us"].contains(&country) { KM_PER_MILE } else { 1.0 };
        return match zone {
            "nsl_restricted" => Some(30.0 * KM_PER_MILE),
            "nsl_single" => Some(60.0 * KM_PER_MILE),
            "nsl_dual" => Some(70.0 * KM_PER_MILE),
            "urban" => Some(50.0),
            "rural" => Some(80.0),
            "bicycle_road" | "cyclestreet" => Some(30.0),
            "living_street" | "walk" => Some(WALKING),
            _ => Some(unit * number(zone.trim_start_matches("zone").trim_start_matches(':'))?),
        };
    }
    let unit = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    let amount = number(&text[..text.len() - unit.len()]);
    match unit.trim() {
        "none" => Some(NO_LIMIT),
        "walk" => Some(WALKING),
        "" | "km/h" | "kmh" | "kph" | "kmph" => amount,
        "mph" => Some(KM_PER_MILE * amount?),
        "knots" => Some(KM_PER_SEA_MILE * amount?),
        _ => None,
    }
}
