//! From files to an instance, and what became of each.

use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result, bail, error, quoted};
use surefoot_model::ids::loose;

use crate::assemble::{Assembled, assemble};
use crate::document::Part;
use crate::filter::Filter;
use crate::propose::roles::{Entry, assign_roles};
use crate::propose::shape::{Shape, shape};
use crate::summary::{FileSummary, summarise};
use crate::table::listed;
use crate::unfiltered::SecondReading;
use crate::{Input, ReadOptions, ReadProgress, Reading, Role, open};

pub struct Loaded {
    /// Even if the files do not make an instance.
    pub files: Vec<FileSummary>,
    pub warnings: Vec<Message>,
    pub assembled: Result<Assembled>,
}

pub fn load(inputs: Vec<Input>, options: &ReadOptions, observer: &mut dyn FnMut(ReadProgress)) -> Loaded {
    let mut reading = Reading::new(options);
    reading.observer = Some(observer);
    let entries = open_all(inputs, &mut reading);
    let roles = assign_roles(&entries, options);
    let mut files: Vec<FileSummary> =
        entries.iter().zip(&roles).map(|(entry, role)| summarise(entry, *role, &mut reading)).collect();
    let assembled = Filter::new(options).and_then(|filter| {
        reading.filter = filter;
        check_sheets(&reading)?;
        let parts = parts(entries, &roles, &mut reading)?;
        let second = SecondReading::prepare(&parts, &reading);
        let mut assembled = assemble(parts, &mut reading)?;
        if let Some(second) = second {
            second.complete(&mut assembled.data, &mut reading);
        }
        Ok(assembled)
    });
    files.iter_mut().zip(reading.tables).for_each(|(file, table)| file.reading = table);
    Loaded { files, warnings: reading.warnings, assembled }
}

fn open_all(inputs: Vec<Input>, reading: &mut Reading) -> Vec<Entry> {
    let (options, mut entries) = (reading.options, Vec::new());
    for (input, file) in inputs.into_iter().enumerate() {
        let (name, role, batch) = (file.name.clone(), file.role, file.batch);
        let documents = open::open(file, reading);
        let is_member = documents.len() > 1;
        for document in documents {
            let name = match &document {
                Ok(document) => document.name.clone(),
                Err(error) => {
                    error.message().place.file.clone().filter(|_| is_member).unwrap_or(name.clone())
                }
            };
            let named = options.roles.iter().rfind(|choice| choice.0 == name).map(|choice| choice.1);
            let (chosen, workbook_role) = (named.or(role.filter(|_| !is_member)), role.filter(|_| is_member));
            let shape = document
                .as_ref()
                .ok()
                .filter(|_| chosen.is_none())
                .map_or(Shape::Scraps, |document| shape(document, options));
            entries.push(Entry { input, batch, name, document, chosen, is_member, workbook_role, shape });
        }
    }
    entries
}

/// A misspelt choice must not quietly leave every sheet in play.
fn check_sheets(reading: &Reading) -> Result<()> {
    let is_absent = |wanted: &&String| reading.sheets.iter().all(|sheet| loose(sheet) != loose(wanted));
    match reading.options.sheets.iter().find(is_absent).filter(|_| !reading.sheets.is_empty()) {
        Some(wanted) => {
            bail!(Missing, "there is no sheet {}; the sheets are {}", quoted(wanted), listed(&reading.sheets))
        }
        None => Ok(()),
    }
}

fn parts(entries: Vec<Entry>, roles: &[Option<Role>], reading: &mut Reading) -> Result<Vec<Part>> {
    for entry in entries.iter().filter(|entry| entry.workbook_role.is_some()) {
        let siblings = || entries.iter().zip(roles).filter(|sibling| sibling.0.input == entry.input);
        if siblings().all(|(_, role)| *role != entry.workbook_role) {
            let fault = siblings().find_map(|sibling| sibling.0.document.as_ref().err().cloned());
            let refusal = error!(Missing, "neither it nor what came with it is recognised for its role")
                .in_file(&entry.name);
            return Err(fault.unwrap_or(refusal.remedy(Remedy::reading("sheet", "choose a sheet"))));
        }
    }
    let newest = entries.last().map_or(0, |entry| entry.batch);
    let is_all_ignored = entries.iter().zip(roles).all(|(entry, role)| {
        entry.batch < newest || (*role == Some(Role::Ignored) && entry.chosen.is_none())
    });
    // One workbook or folder can be given for several roles, so each of its tables can come several times.
    let mut accounted_for = HashSet::new();
    for (entry, role) in entries.iter().zip(roles) {
        if *role != Some(Role::Ignored) || entry.workbook_role.is_none_or(Role::is_main) {
            accounted_for.insert(entry.name.clone());
        }
    }
    let mut parts = Vec::new();
    for (at, (entry, role)) in entries.into_iter().zip(roles).enumerate() {
        let is_guess =
            entry.is_member && entry.chosen.is_none() && entry.workbook_role.is_none_or(Role::is_main);
        match *role {
            Some(Role::Ignored) if entry.chosen.is_none() => {
                let state = if entry.is_hidden() { "hidden, and " } else { "" };
                match entry.document {
                    Err(error) if entry.is_member => {
                        reading.warnings.push(format!("{error}. It is not used.").into())
                    }
                    Err(error) => return Err(error),
                    Ok(_) if is_all_ignored && entry.batch == newest => {
                        bail!(
                            "{}: it is not recognised as arcs, positions, observations or a covariance",
                            entry.name
                        )
                    }
                    Ok(_)
                        if entry.workbook_role.is_none_or(Role::is_main)
                            || accounted_for.insert(entry.name.clone()) =>
                    {
                        reading.warnings.push(format!("{} is {state}not used.", entry.name).into())
                    }
                    Ok(_) => {}
                }
            }
            None | Some(Role::Ignored | Role::Trips) => {}
            Some(role) => {
                reading.warnings.extend(
                    entry.is_hidden().then(|| format!("{} is hidden, but is used.", entry.name).into()),
                );
                parts.push(Part {
                    role,
                    document: entry.document?,
                    at,
                    is_guess,
                    is_chosen: entry.chosen.is_some(),
                })
            }
        }
    }
    Ok(parts)
}
