//! Errors as exceptions and results as JSON, with each remedy worded as a keyword.

use pyo3::prelude::*;
use serde::Serialize;
use surefoot::{Control, Error, Json, Message, ReadingChoice, Remedy};
use surefoot_model::question::setting;

pub fn keyword_for(remedy: &Remedy) -> Option<String> {
    let literal =
        |text: &str| if text.parse::<f64>().is_ok() { text.to_owned() } else { format!("{text:?}") };
    let keyword = match &remedy.control {
        Control::Column(role) => {
            return Some(format!("column={{{role:?}: {:?}}}", remedy.value.as_deref().unwrap_or("HEADER")));
        }
        Control::Setting(key) => setting(key)?.keyword(),
        Control::Reading(key) | Control::File(key) => key.replace('-', "_"),
        _ => return None,
    };
    let value = match keyword.as_str() {
        "undirected" | "repair" | "shrink" => "True".to_owned(),
        _ => remedy.value.as_deref().map_or("...".to_owned(), literal),
    };
    Some(format!("{keyword}={value}"))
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
    raised_with(&error, &[], &[])
}

/// The warnings, which can hold the cause of a refusal, become the exception's notes, and so do the choices.
pub fn raised_with(error: &Error, warnings: &[Message], choices: &[ReadingChoice]) -> PyErr {
    let kind = serde_json::to_value(error.kind()).unwrap_or_default();
    let message = error.message();
    let place = (&message.place.file, message.place.row, &message.place.column);
    let parts =
        (kind.as_str(), message.worded(&keyword_for), place, worded(warnings), field("choices", &choices));
    Python::attach(|py| {
        let made = py.import("surefoot._errors").and_then(|errors| errors.call_method1("error_of", parts));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}
