//! The library's messages as sentences, with each remedy's control called what the page calls it.

use surefoot::{Control, Error, Message, Remedy};
use surefoot_model::question::{Task, Topic, setting};

pub const QUESTION: &str = "under Question";
const REVIEW: &str = "in the review";

/// The label of a setting's input, and where that is. `None` if the page has no input that a remedy could name.
pub fn labelled(key: &str) -> Option<(&'static str, &'static str)> {
    let setting = setting(key)?;
    let place = match (key, setting.topic) {
        ("score", _) => return Some(("Your own route or plan", "below Data")),
        ("check", _) => return None,
        ("k-range", _) => "in the tab Cost by k",
        ("demand-correlation", _) | (_, Topic::Question | Topic::RiskLevel) => QUESTION,
        (_, Topic::Uncertainty | Topic::Output) => "under Data",
        (_, Topic::Solving) if setting.tasks == [Task::Sdp] => "in the tab SDP bound",
        (_, Topic::Solving) => "under Method",
        (_, Topic::Edits) => return None,
    };
    Some((setting.label, place))
}

/// The label of an option for reading. All of them are in the review.
fn option_label(key: &str) -> Option<&'static str> {
    Some(match key {
        "decimal" => "Decimal mark",
        "where" => "Keep rows where",
        "days" => "Days",
        "hours" => "Hours",
        "dates" => "Order in dates",
        "speeds" => "Observations are",
        "missing" => "Values that mean a gap",
        "encoding" => "Encoding",
        "repair" => "Repair the covariance",
        "undirected" => "Arcs run both ways",
        "sheet" => "Read as",
        "crs" => "Coordinate system",
        "time-zone" => "Time zone",
        _ => return None,
    })
}

fn control(remedy: &Remedy) -> Option<String> {
    let (label, panel) = match &remedy.control {
        // The review has a button for each of these.
        Control::Column(_) => return (!remedy.is_further).then(|| REVIEW.to_owned()),
        Control::Reading(key) if key == "plan" => return (!remedy.is_further).then(|| REVIEW.to_owned()),
        Control::File(_) => return Some("with Add files".to_owned()),
        Control::Setting(key) if key == "omega" => {
            return remedy.value.as_ref().map(|value| format!("Ω = {value}"));
        }
        Control::Setting(key) => labelled(key)?,
        Control::Reading(key) => (option_label(key)?, REVIEW),
        _ => return None,
    };
    let value = remedy.value.as_ref().filter(|_| matches!(remedy.control, Control::Reading(_)));
    Some(format!("{}“{label}” {panel}", value.map_or(String::new(), |value| format!("{value} in "))))
}

pub fn message(message: &Message) -> String {
    let mut text = message.worded(&control);
    // A file's name keeps the user's own case.
    if let Some(first) = text.get_mut(..1).filter(|_| message.place.file.is_none()) {
        first.make_ascii_uppercase();
    }
    if text.ends_with('.') { text } else { text + "." }
}

pub fn error(error: &Error) -> String {
    message(error.message())
}
