//! What was read: a line for each table before a run, and all of it for `inspect`.

use surefoot::front_end::reading::{UsedColumn, layout, used_columns};
use surefoot::front_end::{aligned, printable};
use surefoot::{Decision, Error, Inspection, Named, ReadingChoice, TableReading};
use surefoot_model::words::{count, counted};

use crate::settings::one_word;
use crate::terminal::{json, note, print, warn};

const IGNORED_IN_A_LINE: usize = 8;

/// It goes to standard error, since standard output is the answer's.
pub fn announce(read: &TableReading) {
    let mut used = Vec::new();
    for UsedColumn { role, header, unit } in used_columns(read) {
        let column = if role == header { role.to_owned() } else { format!("{role} = {header}") };
        used.push(column + &unit.map(|unit| format!(" in {unit}")).unwrap_or_default());
    }
    let mut parts = vec![layout(read), used.join(", ")];
    if read.ignored.len() > IGNORED_IN_A_LINE {
        let (first, rest) = read.ignored.split_at(IGNORED_IN_A_LINE);
        parts.push(format!("ignored {}, {} more", first.join(", "), rest.len()));
    } else if !read.ignored.is_empty() {
        parts.push(format!("ignored {}", read.ignored.join(", ")));
    }
    parts.retain(|part| !part.is_empty());
    note(&printable(&format!("read {} as {}: {}", read.name, read.role.name(), parts.join("; "))));
}

fn in_full(read: &TableReading, decisions: &[Decision]) -> String {
    let decisions: Vec<&Decision> = decisions.iter().filter(|decision| decision.table == read.name).collect();
    let mut rows = Vec::new();
    let mut add = |name: &str, text: String, key: &str| {
        let reason = decisions
            .iter()
            .find(|decision| decision.key == key)
            .map(|decision| format!(" ({})", decision.reason));
        rows.push(vec![name.to_owned(), text + &reason.unwrap_or_default()]);
    };
    add("Role", read.role.label().to_owned(), "role");
    add("Layout", read.layout.clone(), "layout");
    for Decision { key, value, .. } in
        decisions.iter().filter(|decision| !["role", "layout"].contains(&&decision.key[..]))
    {
        if !key.starts_with("column ") {
            add("Plan", format!("{key}={value}"), key);
        }
    }
    if let Some(used) = read.rows {
        add("Rows used", count(used), "");
    }
    for (reason, left_out) in &read.left_out {
        add("Rows left out", format!("{} {reason}", count(*left_out)), "");
    }
    for UsedColumn { role, header, unit } in used_columns(read) {
        let unit = unit.map(|unit| format!(", in {unit}")).unwrap_or_default();
        add(&format!("Column for {role}"), header.to_owned() + &unit, &format!("column {role}"));
    }
    if !read.ignored.is_empty() {
        add("Ignored", read.ignored.join(", "), "");
    }
    format!("{}\n{}\n", printable(&read.name), aligned(&rows))
}

/// A question, and a line for each option with the flags that pick it.
fn in_lines(choice: &ReadingChoice) -> String {
    let table = choice.table.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
    let mut text = printable(&format!("question: {table}{}", choice.question));
    for option in &choice.options {
        let flags: Vec<String> = option.args.iter().map(|arg| one_word(arg)).collect();
        let flags = if flags.is_empty() { "in force".to_owned() } else { flags.join(" ") };
        text += &format!("\n  {}", printable(&format!("{}: {flags}", option.label)));
    }
    text
}

pub fn ask<'a>(choices: impl Iterator<Item = &'a ReadingChoice>) {
    for choice in choices {
        note(&in_lines(choice));
    }
}

/// Shows all that it can, even of files that make no problem.
pub fn show(found: &Inspection, is_json: bool) -> Result<(), Error> {
    let kind = found.instance.as_ref().ok().map(|instance| instance.kind());
    if is_json {
        return print(&json().inspection(found).to_string());
    }
    for read in &found.reading {
        print(&in_full(read, &found.decisions))?;
    }
    let counts: Vec<String> = found.counts.iter().map(|&(name, count)| counted(count, name)).collect();
    if let Some(kind) = kind {
        print(&format!("This is {}: {}.", kind.label(), counts.join(", ")))?;
    }
    for choice in &found.choices {
        print(&format!("\n{}", in_lines(choice)))?;
    }
    warn(&found.doubts);
    Ok(())
}

/// The same object for files that cannot be opened at all.
pub fn show_failure(error: &Error) -> Result<(), Error> {
    let mut json = json().with("problem", &()).with("error", error.message());
    for key in ["reading", "warnings", "choices", "decisions"] {
        json = json.with(key, &[(); 0]);
    }
    print(&json.to_string())
}
