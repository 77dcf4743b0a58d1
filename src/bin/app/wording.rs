//! The library's messages as sentences, with each remedy's control called what the page calls it.

use surefoot::{Control, Error, Message, Remedy};

fn control(remedy: &Remedy) -> Option<String> {
    let (label, panel) = match &remedy.control {
        Control::Column(_) => ("Columns", "Data"),
        Control::File(_) => return Some("with Open files".to_owned()),
        Control::Setting(key) | Control::Reading(key) => match key.as_str() {
            "from" => ("From", "Question"),
            "to" => ("To", "Question"),
            "k" => ("Centres, k", "Question"),
            "omega" => return remedy.value.as_ref().map(|value| format!("Ω = {value}")),
            "guarantee" => ("Guarantee", "Question"),
            "cv" => ("Assume sd ÷ mean", "Data"),
            "shrink" => ("Shrink noisy correlations", "Data"),
            "decimal" => ("Decimal mark", "Data"),
            "where" => ("Keep rows where", "Data"),
            "days" => ("Days", "Data"),
            "hours" => ("Hours", "Data"),
            "dates" => ("Order in dates", "Data"),
            "speeds" => ("Observations are", "Data"),
            "missing" => ("Values that mean a gap", "Data"),
            "encoding" => ("Encoding", "Data"),
            "repair" => ("Repair the covariance", "Data"),
            "undirected" => ("Arcs run both ways", "Data"),
            "sheet" => ("Role", "Data"),
            "budget" => ("Arcs that may rise", "Method"),
            "method" => ("Method", "Method"),
            "oracle" => ("Oracle", "Method"),
            _ => return None,
        },
        _ => return None,
    };
    let value = remedy.value.as_ref().filter(|_| matches!(remedy.control, Control::Reading(_)));
    Some(format!("{}“{label}” under {panel}", value.map_or(String::new(), |value| format!("{value} in "))))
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
