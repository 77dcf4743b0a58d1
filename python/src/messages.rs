//! Errors as exceptions and results as JSON, with each remedy worded as a keyword.

use pyo3::prelude::*;
use serde::Serialize;
use surefoot::{Control, Error, Json, Message, Remedy};

fn keyword_for(remedy: &Remedy) -> Option<String> {
    let literal =
        |text: &str| if text.parse::<f64>().is_ok() { text.to_owned() } else { format!("{text:?}") };
    let key = match &remedy.control {
        Control::Column(role) => {
            return Some(format!("column={{{role:?}: {:?}}}", remedy.value.as_deref().unwrap_or("HEADER")));
        }
        Control::Setting(key) | Control::Reading(key) | Control::File(key) => key.as_str(),
        _ => return None,
    };
    let keyword = match key {
        "from" => "source",
        "to" => "target",
        "start" => "seed",
        "sdp-method" => "method",
        "edit" => "set_mean",
        key => key,
    };
    let value = match (key, remedy.value.as_deref()) {
        ("undirected" | "repair" | "shrink", _) => "True".to_owned(),
        (_, value) => value.map_or("...".to_owned(), literal),
    };
    Some(format!("{}={value}", keyword.replace('-', "_")))
}

pub fn json() -> Json<'static> {
    Json::new(&keyword_for)
}

/// An object with this one field.
pub fn field(key: &str, value: &impl Serialize) -> String {
    json().with(key, value).to_string()
}

pub fn worded(messages: &[Message]) -> Vec<String> {
    messages.iter().map(|message| message.worded(&keyword_for)).collect()
}

pub fn raised(error: Error) -> PyErr {
    raised_with(&error, &[])
}

/// The doubts, which can hold the cause of a refusal, become the exception's notes.
pub fn raised_with(error: &Error, doubts: &[Message]) -> PyErr {
    let (kind, message) = (serde_json::to_value(error.kind()).unwrap_or_default(), error.message());
    let place = (&message.place.file, message.place.row, &message.place.column);
    let parts = (kind.as_str(), message.worded(&keyword_for), place, worded(doubts));
    Python::attach(|py| {
        let made = py.import("surefoot._errors").and_then(|errors| errors.call_method1("error_of", parts));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}
