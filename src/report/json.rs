//! Results as one JSON object, in the shape that the manual describes.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use surefoot_model::error::{Error, Message, Remedy};

use crate::analyses::sdp::SdpAnswer;
use crate::instance::{Inspection, Instance};
use crate::solving::answer::Answer;

/// The fields that only one kind of solution has.
const ROUTE_FIELDS: [&str; 2] = ["arcs", "nodes"];
const CENTRE_FIELDS: [&str; 2] = ["centres", "assignment"];
const MODEL_FIELDS: [&str; 2] = ["items", "values"];

/// The JSON object of an answer or an SDP bound, with any further results, as the command line prints it.
/// Format it with `{}`, or with `{:#}` to have it indented.
pub struct Json<'a> {
    fields: Map<String, Value>,
    name: &'a dyn Fn(&Remedy) -> Option<String>,
}

impl<'a> Json<'a> {
    /// An empty object. In its warnings, `name` gives each remedy's control a name, as in [`Message::worded`].
    pub fn new(name: &'a dyn Fn(&Remedy) -> Option<String>) -> Self {
        Self { fields: Map::new(), name }
    }

    /// Adds a result under this key.
    #[must_use]
    pub fn with(mut self, key: &str, result: &impl Serialize) -> Self {
        let mut value = serde_json::to_value(result).unwrap_or_default();
        self.tidy(&mut value);
        self.fields.insert(key.to_owned(), value);
        self
    }

    /// Adds an answer's fields, with those of its solution among them.
    #[must_use]
    pub fn answer(self, answer: &Answer) -> Self {
        self.with_fields(answer_fields(answer))
    }

    /// Adds an SDP bound's fields, with those of its size among them.
    #[must_use]
    pub fn sdp(self, answer: &SdpAnswer) -> Self {
        self.with_fields(sdp_fields(answer))
    }

    /// Adds how files were read, or why they were refused.
    #[must_use]
    pub fn inspection(self, found: &Inspection) -> Self {
        let kind = found.instance.as_ref().ok().map(Instance::kind);
        let mut json =
            self.with("reading", &found.reading).with("warnings", &found.doubts).with("problem", &kind);
        for (name, count) in &found.counts {
            json = json.with(&format!("{name}_count"), count);
        }
        json.with("error", &found.instance.as_ref().err().map(Error::message))
            .with("choices", &found.choices)
            .with("decisions", &found.decisions)
    }

    pub(super) fn with_fields(mut self, fields: Map<String, Value>) -> Self {
        let mut object = Value::Object(fields);
        self.tidy(&mut object);
        if let Value::Object(fields) = object {
            self.fields.extend(fields);
        }
        self
    }

    /// Messages become sentences, solutions lose the fields of the other problems, and choices lose their warning.
    fn tidy(&self, value: &mut Value) {
        if value.get("remedies").is_some_and(Value::is_array) {
            *value = Message::deserialize(&*value).unwrap_or_default().worded(self.name).into();
        }
        match value {
            Value::Object(fields) => {
                if fields.contains_key("question") && fields.contains_key("options") {
                    fields.remove("cause");
                }
                if let Some(Value::Array(nodes)) = fields.get("nodes") {
                    let has_centres =
                        fields.get("centres").and_then(Value::as_array).is_some_and(|all| !all.is_empty());
                    let own = if !nodes.is_empty() {
                        ROUTE_FIELDS
                    } else if has_centres {
                        CENTRE_FIELDS
                    } else {
                        MODEL_FIELDS
                    };
                    for key in [ROUTE_FIELDS, CENTRE_FIELDS, MODEL_FIELDS]
                        .into_iter()
                        .filter(|keys| *keys != own)
                        .flatten()
                    {
                        fields.remove(key);
                    }
                }
                for field in fields.values_mut() {
                    self.tidy(field);
                }
            }
            Value::Array(items) => {
                for item in items {
                    self.tidy(item);
                }
            }
            _ => {}
        }
    }
}

/// A result's fields, with those of its field `inner` moved up among them.
fn flattened(result: &impl Serialize, inner: &str) -> Map<String, Value> {
    let Ok(Value::Object(mut fields)) = serde_json::to_value(result) else { return Map::new() };
    if let Some(Value::Object(inner)) = fields.remove(inner) {
        fields.extend(inner);
    }
    fields
}

pub fn answer_fields(answer: &Answer) -> Map<String, Value> {
    let mut fields = flattened(answer, "solution");
    for score in ["objective", "mean", "sd"] {
        fields.entry(score).or_insert(Value::Null);
    }
    fields.remove("fractional");
    // These are the warnings with their remedies, which each front end words in its own way.
    if let Some(warnings) = fields.remove("doubts") {
        fields.insert("warnings".to_owned(), warnings);
    }
    fields
}

pub fn sdp_fields(answer: &SdpAnswer) -> Map<String, Value> {
    let mut fields = flattened(answer, "size");
    fields.remove("fits");
    fields.remove("estimated_seconds");
    fields
}

impl Serialize for Json<'_> {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.fields.serialize(to)
    }
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text =
            if out.alternate() { serde_json::to_string_pretty(self) } else { serde_json::to_string(self) };
        // JSON leaves DEL and the C1 controls as they are, and a terminal obeys them.
        text.map_err(|_| fmt::Error)?.chars().try_for_each(|c| match c {
            '\u{7f}'..='\u{9f}' => write!(out, "\\u{:04x}", u32::from(c)),
            _ => fmt::Write::write_char(out, c),
        })
    }
}
