//! The options for reading as keys and values, which is how links and the browser's storage hold them.

use surefoot_model::error::{Result, error, quoted};
use surefoot_model::names::Named;

use super::{ColumnChoice, ReadOptions, Role};

pub fn write(options: &ReadOptions) -> Vec<(&'static str, String)> {
    let mut pairs = Vec::new();
    pairs.extend(options.roles.iter().map(|(name, role)| ("role", format!("{}\n{name}", role.name()))));
    for ColumnChoice { table, role, header } in &options.columns {
        pairs.push(("column", format!("{role}\n{}\n{header}", table.as_deref().unwrap_or(""))));
    }
    pairs.extend(options.decimal.map(|mark| ("decimal", mark.to_string())));
    let switches = [("undirected", options.undirected), ("repair", options.repair)];
    pairs.extend(switches.into_iter().filter(|switch| switch.1).map(|switch| (switch.0, "true".to_owned())));
    pairs.extend(options.clone().texts().into_iter().filter_map(|(key, text)| Some((key, text.take()?))));
    for (key, text) in [("time-zone", &options.time_zone), ("crs", &options.crs), ("recipe", &options.recipe)]
    {
        pairs.extend(text.clone().map(|text| (key, text)));
    }
    for (key, list) in [
        ("where", &options.conditions),
        ("missing", &options.missing),
        ("sheet", &options.sheets),
        ("plan", &options.plan),
    ] {
        pairs.extend(list.iter().map(|text| (key, text.clone())));
    }
    pairs
}

/// Says whether the key is an option's.
pub fn accept(options: &mut ReadOptions, key: &str, value: &str) -> Result<bool> {
    let damaged = || error!(Unreadable, "{key}: {} is damaged", quoted(value));
    match key {
        "role" => {
            let (role, name) = value.split_once('\n').ok_or_else(damaged)?;
            options.roles.push((name.to_owned(), Role::parse(role)?));
        }
        "column" => options.columns.push(column(value).ok_or_else(damaged)?),
        "decimal" => {
            options.decimal = Some(match value {
                "." | "point" => '.',
                "," | "comma" => ',',
                _ => return Err(damaged()),
            })
        }
        "undirected" => options.undirected = value.parse().map_err(|_| damaged())?,
        "repair" => options.repair = value.parse().map_err(|_| damaged())?,
        "plan" => options.plan.push(value.to_owned()),
        "time-zone" => options.time_zone = Some(value.to_owned()),
        "crs" => options.crs = Some(value.to_owned()),
        "recipe" => options.recipe = Some(value.to_owned()),
        "where" => options.conditions.push(value.to_owned()),
        "missing" => options.missing.push(value.to_owned()),
        "sheet" => options.sheets.push(value.to_owned()),
        _ => match options.texts().into_iter().find(|text| text.0 == key) {
            Some((_, text)) => *text = Some(value.to_owned()),
            None => return Ok(false),
        },
    }
    Ok(true)
}

/// Role, table and header on a line each, or `ROLE=HEADER` as people write it.
fn column(value: &str) -> Option<ColumnChoice> {
    let Some((role, rest)) = value.split_once('\n') else {
        return ColumnChoice::parse(value);
    };
    let (table, header) = rest.split_once('\n')?;
    Some(ColumnChoice {
        table: (!table.is_empty()).then(|| table.to_owned()),
        ..ColumnChoice::new(role, header)
    })
}

/// Whether the options need link version 5 and storage version 4, which brought plans.
#[cfg(feature = "files")]
pub(crate) fn have_plan(options: &ReadOptions) -> bool {
    let is_new = |choice: &ColumnChoice| {
        choice.role.contains(',') || ["closed", "open", "connector"].contains(&&choice.role[..])
    };
    !options.plan.is_empty()
        || options.time_zone.is_some()
        || options.crs.is_some()
        || options.recipe.is_some()
        || options.columns.iter().any(is_new)
}
