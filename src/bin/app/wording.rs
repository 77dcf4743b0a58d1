//! The library's messages as sentences, with each remedy's control called what the page calls it.

use surefoot::{Control, Error, Message, Remedy};

const REVIEW: &str = "in the review";

fn control(remedy: &Remedy) -> Option<String> {
    let (label, panel) = match &remedy.control {
        Control::Column(_) => return (!remedy.is_further).then(|| REVIEW.to_owned()),
        Control::File(_) => return Some("with Open files".to_owned()),
        Control::Setting(key) | Control::Reading(key) => match key.as_str() {
            "from" => ("From", "under Question"),
            "to" => ("To", "under Question"),
            "k" => ("Centres, k", "under Question"),
            "omega" => return remedy.value.as_ref().map(|value| format!("Ω = {value}")),
            "guarantee" => ("Guarantee", "under Question"),
            "cv" => ("Assume sd ÷ mean", "under Data"),
            "shrink" => ("Shrink noisy correlations", "under Data"),
            "decimal" => ("Decimal mark", REVIEW),
            "where" => ("Keep rows where", REVIEW),
            "days" => ("Days", REVIEW),
            "hours" => ("Hours", REVIEW),
            "dates" => ("Order in dates", REVIEW),
            "speeds" => ("Observations are", REVIEW),
            "missing" => ("Values that mean a gap", REVIEW),
            "encoding" => ("Encoding", REVIEW),
            "repair" => ("Repair the covariance", REVIEW),
            "undirected" => ("Arcs run both ways", REVIEW),
            "sheet" => ("Read as", REVIEW),
            "budget" => ("Arcs that may rise", "under Question"),
            "confidence" => ("Confidence", "under Question"),
            "score" => ("Nodes", "under Your own route"),
            "method" => ("Method", "under Method"),
            "oracle" => ("Oracle", "under Method"),
            _ => return None,
        },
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
