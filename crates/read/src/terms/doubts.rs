//! Warns of columns that would make another problem than the one that was read.

use surefoot_model::error::{Message, Remedy, quoted};

use crate::headers::roles::{CAPACITY, Column, FIXED_COST, LOAD, TERMS, WEIGHT, WEIGHT_SD};
use crate::headers::{Header, is_exported_answer, split, words};
use crate::plan::Side;
use crate::{Reading, Role};

pub fn doubt(reading: &mut Reading) {
    doubt_ignored(reading);
    doubt_rules(reading);
    doubt_units(reading);
}

/// Warns of every column that looks like a term and is not used, unless the user or a warning has said so.
fn doubt_ignored(reading: &mut Reading) {
    for table in 0..reading.tables.len() {
        reading.current = table;
        let account = reading.account().clone();
        let ignored: Vec<Header> = account.ignored.iter().take(200).map(|title| Header::new(title)).collect();
        if is_exported_answer(&ignored) {
            // Its means hold its demand already.
            continue;
        }
        let is_read = matches!(account.role, Role::Costs | Role::Nodes | Role::Sites | Role::Demand);
        let has_costs = ["mean", "value"].iter().any(|role| account.columns.contains_key(*role));
        let has_weights = account.columns.contains_key(WEIGHT.name);
        for role in TERMS.into_iter().filter(|role| is_read && !account.columns.contains_key(role.name)) {
            let is_chosen = reading.options.columns.iter().any(|choice| choice.role == role.name);
            let fits = |title: &&String| {
                let header = Header::new(title);
                let is_spread = [words::SD, words::VARIANCE, "cv"].iter().any(|list| header.has(list))
                    && (header.has(words::DEMAND) || (has_weights && !has_costs));
                role.fit(&header).is_some()
                    || (role == FIXED_COST && header.name == "cost" && !has_costs)
                    || (role == WEIGHT_SD && is_spread)
                    || (role == CAPACITY
                        && account.role == Role::Sites
                        && header.has("limit size throughput"))
                    || (role == FIXED_COST
                        && account.role == Role::Sites
                        && header.has("fc investment price"))
            };
            let Some(title) = account.ignored.iter().take(200).find(fits).map(|title| quoted(title)) else {
                continue;
            };
            let is_said = |warning: &Message| {
                warning.place.file.as_ref() == Some(&account.name) && warning.cause.contains(&title)
            };
            if !is_chosen && !reading.warnings.iter().any(is_said) {
                let is_roads = account.columns.contains_key("from");
                let side = Side::having(role).noun();
                let cause = if is_roads { ", since it describes roads" } else { "" };
                reading.doubt(format!("{title} is not used as the {side}s' {}{cause}.", role.name));
            }
        }
    }
}

/// Columns that state a rule which no table can give.
fn doubt_rules(reading: &mut Reading) {
    for table in 0..reading.tables.len() {
        reading.current = table;
        let account = reading.account().clone();
        let has_places = matches!(account.role, Role::Costs | Role::Nodes | Role::Sites)
            && !account.columns.contains_key("from");
        for title in account.ignored.iter().take(200).filter(|_| has_places) {
            let (parts, unused) = (split(title), format!("{} is not used", quoted(title)));
            let has = |list: &str| parts.iter().any(|word| words::is_in(list, word));
            if has("min minimum") && has("capacity cap load throughput") {
                reading.doubt(format!("{unused}, since a centre has no least load."));
            } else if has("existing predefined mandatory") || (has("must keep forced") && has("open")) {
                let remedy = Remedy::setting("open", "if some sites must be centres, name them");
                reading.doubt(Message::from(format!("{unused}.")).remedy(remedy));
            }
        }
    }
}

/// Amounts are never converted, so those that meet must state the same unit, or none.
fn doubt_units(reading: &mut Reading) {
    let source = |role: Column| {
        let mut tables = reading.tables.iter().enumerate();
        tables.find_map(|(table, account)| Some((table, account.columns.get(role.name)?.clone())))
    };
    let pairs = [(source(CAPACITY), source(LOAD).or(source(WEIGHT))), (source(WEIGHT_SD), source(WEIGHT))];
    for ((table, own), (_, other)) in pairs.into_iter().filter_map(|(own, other)| own.zip(other)) {
        let unit = |title: &str| {
            let header = Header::new(title);
            header.unit.map(|unit| unit.symbol.to_owned()).or(header.note.map(|note| note.to_lowercase()))
        };
        if unit(&own).zip(unit(&other)).is_some_and(|(own, other)| own != other) {
            reading.current = table;
            reading.doubt(format!(
                "{} is taken to be in the unit of {}, and is not converted.",
                quoted(&own),
                quoted(&other)
            ));
        }
    }
}
