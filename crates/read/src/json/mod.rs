//! JSON that holds tables: lists of records, the forms that pandas writes, graphs and matrices.

mod graph;
mod matrices;
mod records;

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use surefoot_model::error::{Error, Result, error, foreign};

use crate::document::{Content, Document};
use crate::instance::bounded::list;
use crate::limits::ROWS;
use crate::table::Table;

/// An answer of a web service wraps its records in a few objects.
const MOST_DEPTH: usize = 3;
/// Its values are listed before they become cells, at several times their size.
const MOST_BYTES: usize = 300_000_000;

/// An object's members in their order, each still unparsed.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        struct Members;
        impl<'de> Visitor<'de> for Members {
            type Value = Object<'de>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Object<'de>, A::Error> {
                let mut members = Vec::new();
                while let Some(member) = map.next_entry()? {
                    if members.len() >= crate::limits::COLUMNS {
                        return Err(serde::de::Error::custom("an object has too many members"));
                    }
                    members.push(member);
                }
                Ok(Object(members))
            }
        }
        from.deserialize_map(Members)
    }
}

impl<'a> Object<'a> {
    fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|member| member.0 == key).map(|member| member.1)
    }
}

#[derive(Deserialize)]
struct List<'a>(#[serde(borrow, deserialize_with = "list::<ROWS, _, _>")] Vec<&'a RawValue>);

fn damaged(cause: serde_json::Error) -> Error {
    error!("it is not valid JSON: {}", foreign(cause))
}

fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

fn is_list(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

fn object(value: &RawValue) -> Result<Object<'_>> {
    serde_json::from_str(value.get()).map_err(damaged)
}

fn items(value: &RawValue) -> Result<Vec<&RawValue>> {
    serde_json::from_str(value.get()).map(|List(items)| items).map_err(damaged)
}

/// A string without its quotes, nothing for null, and any other value as it is written.
fn text_of(value: &RawValue) -> String {
    match value.get() {
        "null" => String::new(),
        text if text.starts_with('"') => serde_json::from_str(text).unwrap_or_default(),
        text => text.to_owned(),
    }
}

/// A text table can start with a bracket too, as in `[km],a,b`.
pub fn is_like(start: &str) -> bool {
    let start = start.trim_start();
    start.starts_with('{')
        || start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[']))
}

/// Python writes NaN and Infinity, which JSON does not have. As strings they are a gap and a number.
fn with_python_words_quoted(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    let (mut rest, mut is_in_string) = (text, false);
    while let Some(letter) = rest.chars().next() {
        let word =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| !is_in_string && rest.starts_with(word));
        let length = match (word, letter) {
            (Some(word), _) => word.len(),
            (_, '\\') => rest.ceil_char_boundary(2),
            _ => letter.len_utf8(),
        };
        let mark = if word.is_some() { "\"" } else { "" };
        quoted.extend([mark, &rest[..length], mark]);
        is_in_string ^= letter == '"';
        rest = &rest[length..];
    }
    quoted
}

/// No documents if it holds no table.
pub fn read(name: &str, text: &str) -> Result<Vec<Document>> {
    crate::limits::check(text.len(), MOST_BYTES, "bytes of JSON")?;
    let mended = (text.contains("NaN") || text.contains("Infinity")).then(|| with_python_words_quoted(text));
    let mut values = Vec::new();
    for value in
        serde_json::Deserializer::from_str(mended.as_deref().unwrap_or(text)).into_iter::<&RawValue>()
    {
        crate::limits::check_so_far(values.len(), ROWS, "records")?;
        values.push(value.map_err(damaged)?);
    }
    let mut tables = Vec::new();
    match values[..] {
        [value]
            if is_object(value)
                && let Some(graph) = graph::read(name, &object(value)?)? =>
        {
            return Ok(vec![Document { name: name.to_owned(), content: Content::Network(Box::new(graph)) }]);
        }
        [value] => gather("", value, 0, &mut tables)?,
        // JSON Lines has a record on each line.
        _ => tables.extend(records::of_list("", &values)?),
    }
    let is_alone = tables.len() == 1;
    let document = |mut table: Table| {
        table.name = if is_alone { name.to_owned() } else { format!("{name} [{}]", table.name) };
        Document { name: table.name.clone(), content: Content::Table(table) }
    };
    Ok(tables.into_iter().map(document).collect())
}

/// Adds the tables in a value, each under the name of its key.
fn gather(key: &str, value: &RawValue, depth: usize, tables: &mut Vec<Table>) -> Result<()> {
    crate::limits::check_so_far(tables.len(), crate::limits::ROLE_COLUMNS, "tables")?;
    if is_list(value) {
        tables.extend(records::of_list(key, &items(value)?)?);
    } else if is_object(value) && depth < MOST_DEPTH {
        let members = object(value)?;
        let found = matrices::tables(&members)?;
        if !found.is_empty() {
            tables.extend(found);
        } else if let Some(table) = records::of_object(key, &members)? {
            tables.push(table);
        } else {
            // pandas describes the columns of its data in a schema.
            for (key, member) in members.0.iter().filter(|member| member.0 != "schema") {
                gather(key, member, depth + 1, tables)?;
            }
        }
    }
    Ok(())
}

fn texts(list: &RawValue) -> Result<Vec<String>> {
    Ok(items(list)?.into_iter().map(text_of).collect())
}
