//! Reads the documents of one role, and leaves out those that turn out to be about something else.

use surefoot_model::error::{Error, ErrorKind, Remedy, Result, error, quoted};
use surefoot_model::names::Named;

use crate::document::{Document, Part};
use crate::table::own_name;
use crate::{Reading, Role};

pub fn give_role(table: &str, role: Role) -> Remedy {
    let action = if role == Role::Ignored { "leave out" } else { "use" };
    Remedy::reading("plan", &format!("{action} {}", quoted(own_name(table))))
        .to(&format!("{table}:role={}", role.name()))
}

pub fn rivals(first: &str, second: &str, what: &str) -> Error {
    error!(Ambiguous, "both {first} and {second} look like {what}")
        .remedies([give_role(second, Role::Ignored), give_role(first, Role::Ignored)])
        .asks(&format!("Which table is not {what}?"))
}

/// Reads each part of a role, and returns the results with their tables' positions.
pub fn each<T>(
    parts: &mut Vec<Part>,
    role: Role,
    reading: &mut Reading,
    mut read: impl FnMut(Document, &mut Reading) -> Result<T>,
) -> Result<Vec<(usize, T)>> {
    let mut results = Vec::new();
    for Part { document, at, is_guess, .. } in parts.extract_if(.., |part| part.role == role) {
        let (name, warnings) = (document.name.clone(), reading.warnings.len());
        reading.current = at;
        match read(document, reading).map_err(|error| error.in_file(&name)) {
            Ok(result) => results.push((at, result)),
            Err(error) if is_guess && error.kind() == ErrorKind::Missing => {
                reading.warnings.truncate(warnings);
                set_aside(at, &error.message().cause, reading);
            }
            Err(error) => return Err(error),
        }
    }
    Ok(results)
}

pub fn set_aside(at: usize, cause: &str, reading: &mut Reading) {
    let account = &mut reading.tables[at];
    account.restart();
    account.role = Role::Ignored;
    let name = account.name.clone();
    reading.note(&name, "role", Role::Ignored.name(), cause);
    reading.warnings.push(format!("{name} is not used: {cause}.").into());
}

pub fn only<T>(mut results: Vec<(usize, T)>, what: &str, reading: &Reading) -> Result<Option<(usize, T)>> {
    match results[..] {
        [(first, _), (second, _), ..] => {
            Err(rivals(&reading.tables[first].name, &reading.tables[second].name, what))
        }
        _ => Ok(results.pop()),
    }
}
