//! The user's choices must each apply to something, since a misspelt one would quietly do nothing.

use std::sync::Arc;

use surefoot_model::error::{Message, Remedy, Result, bail, ensure, error, quoted};
use surefoot_model::ids::loose;
use surefoot_model::names::Named;

use crate::document::OSM_FORMAT;
use crate::headers::Header;
use crate::headers::roles::{
    ARCS, CLOSED, CONNECTOR, KIND, LINKS, LONG_SAMPLES, NAME_DETAIL, NODE, OPEN, POINTS, TIMED_ARCS,
};
use crate::limits::{ROLE_COLUMNS, TITLE_ROWS};
use crate::plan::{Layout, Statement, TablePlan};
use crate::table::{Table, is_called, listed};
use crate::{Reading, recipe};

pub fn check_columns(tables: &[&Table], reading: &mut Reading) -> Result<()> {
    let mut roles: Vec<&str> =
        [ARCS, TIMED_ARCS, LINKS, POINTS, LONG_SAMPLES, &[NAME_DETAIL, NODE, KIND, CLOSED, OPEN, CONNECTOR]]
            .concat()
            .iter()
            .map(|role| role.name)
            .collect();
    roles.sort_unstable();
    roles.dedup();
    for choice in &reading.options.columns {
        // The page has stored choices of one table's own, such as the year of a date, that are no roles.
        let is_role = choice.role.splitn(2, ',').all(|role| roles.contains(&role));
        if let Some(given) = &choice.table {
            for table in tables.iter().filter(|table| is_called(&table.name, given)) {
                let applies = choice.header.is_empty() || (is_role && has_column(table, &choice.header));
                if !applies {
                    let doubt = format!(
                        "it has no column {} for the role {}, so that choice is not used.",
                        quoted(&choice.header),
                        quoted(&choice.role)
                    );
                    reading.warnings.push(Message::from(doubt).in_file(&table.name));
                }
            }
            continue;
        }
        ensure!(is_role, "{} is not a column role; the roles are {}", quoted(&choice.role), roles.join(", "));
        let is_found =
            choice.header.is_empty() || tables.iter().any(|table| has_column(table, &choice.header));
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

/// A misspelt choice must not quietly leave every sheet in play.
pub fn check_sheets(reading: &Reading) -> Result<()> {
    let is_absent = |wanted: &&String| reading.sheets.iter().all(|sheet| loose(sheet) != loose(wanted));
    match reading.options.sheets.iter().find(is_absent).filter(|_| !reading.sheets.is_empty()) {
        Some(wanted) => {
            bail!(Missing, "there is no sheet {}; the sheets are {}", quoted(wanted), listed(&reading.sheets))
        }
        None => Ok(()),
    }
}

/// Warns of statements about a table or a column that is not there.
pub fn doubt_names(whole_names: &[String], reading: &mut Reading) {
    let options = reading.options;
    let stated = options.plan.iter().filter_map(|text| Statement::parse(text).ok()?.table);
    let mut given: Vec<&str> =
        stated.chain(options.columns.iter().filter_map(|choice| choice.table.as_deref())).collect();
    given.sort_unstable();
    given.dedup();
    let names: Vec<&String> =
        whole_names.iter().chain(reading.tables.iter().map(|account| &account.name)).collect();
    given.retain(|given| !names.iter().any(|name| is_called(name, given)));
    for name in given {
        let doubt = format!(
            "There is no table {}, so what is stated about it is not used. The tables are {}.",
            quoted(name),
            listed(whole_names)
        );
        reading.warnings.push(doubt.into());
    }
}

/// Compares each table, once it is read, with what its plan and its recipe have said.
pub fn check_plans(plans: &[Arc<TablePlan>], reading: &mut Reading) -> Result<()> {
    for (at, plan) in plans.iter().enumerate() {
        reading.current = at;
        let layout = reading
            .decision(&reading.tables[at].name, "layout")
            .and_then(|decision| Layout::parse(&decision.value).ok());
        let account = &reading.tables[at];
        let lists_own_places = account.role.is_main() && !account.columns.contains_key("value");
        if let Some((key, layout)) =
            layout.and_then(|layout| Some((plan.idle_key(layout, lists_own_places)?, layout)))
        {
            reading.doubt(format!(
                "{key}={} does not apply, since it is read as {}.",
                plan.stated[key],
                layout.label().to_lowercase()
            ));
        }
        if (plan.travel.is_some() || plan.spread.is_some())
            && !reading.tables[at].layout.starts_with(OSM_FORMAT)
        {
            reading.doubt("travel and spread apply only to OpenStreetMap's own files.");
        }
        recipe::compare(plan, &reading.tables[at], reading.options, &mut reading.warnings)?;
    }
    Ok(())
}

fn has_column(table: &Table, header: &str) -> bool {
    let (wanted, number) = (Header::new(header).name, header.parse::<usize>().unwrap_or(0));
    let is_it = |cell: &str| cell == header || Header::new(cell).name == wanted;
    (0..table.len().min(TITLE_ROWS)).any(|row| {
        (1..=table.row_width(row)).contains(&number) || table.cells(row).take(ROLE_COLUMNS).any(is_it)
    })
}
