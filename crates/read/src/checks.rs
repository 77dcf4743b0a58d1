//! The user's choices must each apply to something, since a misspelt one would quietly do nothing.

use surefoot_model::error::{Remedy, Result, bail, ensure, error, quoted};

use crate::Reading;
use crate::headers::Header;
use crate::headers::roles::{ARCS, KIND, LINKS, LONG_SAMPLES, NAME_DETAIL, NODE, POINTS, TIMED_ARCS};
use crate::limits::{ROLE_COLUMNS, TITLE_ROWS};
use crate::table::{Table, listed};

pub fn check_columns(tables: &[&Table], reading: &Reading) -> Result<()> {
    let mut roles: Vec<&str> = [ARCS, TIMED_ARCS, LINKS, POINTS, LONG_SAMPLES, &[NAME_DETAIL, NODE, KIND]]
        .concat()
        .iter()
        .map(|role| role.name)
        .collect();
    roles.sort_unstable();
    roles.dedup();
    for choice in reading.options.columns.iter().filter(|choice| choice.table.is_none()) {
        ensure!(
            roles.contains(&choice.role.as_str()),
            "{} is not a column role; the roles are {}",
            quoted(&choice.role),
            roles.join(", ")
        );
        let (wanted, number) =
            (Header::new(&choice.header).name, choice.header.parse::<usize>().unwrap_or(0));
        let has_it = |table: &&Table| {
            (0..table.len().min(TITLE_ROWS)).any(|row| {
                let is_it = |cell: &str| cell == choice.header || Header::new(cell).name == wanted;
                (1..=table.row_width(row)).contains(&number) || table.cells(row).take(ROLE_COLUMNS).any(is_it)
            })
        };
        let is_found = choice.header.is_empty() || tables.iter().any(has_it);
        ensure!(
            is_found,
            Missing,
            "no file has the column {} that was named for \"{}\"",
            quoted(&choice.header),
            choice.role
        );
    }
    Ok(())
}

pub fn check_conditions(tables: &[&Table], reading: &Reading) -> Result<()> {
    let mut conditions = reading.filter.conditions.iter();
    let Some(idle) = conditions.find(|condition| tables.iter().all(|table| condition.place(table).is_none()))
    else {
        return Ok(());
    };
    let headers = tables
        .first()
        .map(|table| format!("; {} has {}", table.name, listed(table.cells(table.body().start))));
    bail!(
        Missing,
        "no table has the column {} of the condition {}{}",
        quoted(&idle.header),
        quoted(&idle.text),
        headers.unwrap_or_default()
    )
}

/// For data without observations, whose main table may still have a column of hours or of weekdays.
pub fn check_unobserved(has_period_columns: bool, reading: &Reading) -> Result<()> {
    if !has_period_columns {
        let cause = error!(
            InvalidQuestion,
            "days and hours choose among observations with times, and there are none"
        );
        return Err(cause.remedy(Remedy::file("samples", "add observations")));
    }
    let has_speed_column =
        reading.options.columns.iter().any(|choice| choice.role == "speed" && !choice.header.is_empty());
    if reading.options.speeds.is_some() && !has_speed_column {
        let cause = error!(InvalidQuestion, "the observations are declared speeds, but there are none");
        return Err(cause
            .remedy(Remedy::file("samples", "add them"))
            .remedy(Remedy::column("speed", "name the arcs' own speeds")));
    }
    Ok(())
}
