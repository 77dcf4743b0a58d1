//! From files to an instance, and what became of each.

use std::sync::Arc;

use surefoot_model::Data;
use surefoot_model::error::{Error, ErrorKind, Message, Remedy, Result};
use surefoot_model::names::Named;
use surefoot_model::sites::{Links, Sites};

use crate::assemble::{Assembled, assemble};
use crate::checks::check_sheets;
use crate::choices::Tables;
use crate::document::Document;
use crate::filter::Filter;
use crate::plan::{KEYS, TablePlan};
use crate::planning::Planned;
use crate::propose::alternatives;
use crate::propose::alternatives::Subject;
use crate::propose::cells::WHERE;
use crate::propose::roles::parts;
use crate::propose::roles::{Entry, assign_roles, leave_notes_aside};
use crate::propose::shape::{Shape, shape};
use crate::recipe::{Present, Recipe};
use crate::summary::{CellGrid, FileSummary, summarise};
use crate::unfiltered::SecondReading;
use crate::values::systems::System;
use crate::{
    Decision, Input, ReadOptions, ReadProgress, Reading, ReadingChoice, Role, TableReading, checks, open,
    planning, sidecars,
};

pub struct Loaded {
    /// Even if the files do not make an instance.
    pub files: Vec<FileSummary>,
    pub warnings: Vec<Message>,
    pub choices: Vec<ReadingChoice>,
    pub decisions: Vec<Decision>,
    /// Empty if the files were refused.
    pub recipe: String,
    pub assembled: Result<Assembled>,
    /// About the memory that the tables took.
    pub(crate) bytes: usize,
}

/// A file, a sheet or a member, as it was decoded.
struct Opened {
    input: usize,
    batch: u32,
    name: String,
    document: Result<Document>,
    /// Of its file.
    role: Option<Role>,
    is_member: bool,
}

/// The choices are not tried. `trial::load` does that too.
pub(crate) fn load(
    inputs: Vec<Input>,
    given: &ReadOptions,
    observer: &mut dyn FnMut(ReadProgress),
) -> Loaded {
    let refused = |error: Error| Loaded {
        files: Vec::new(),
        warnings: Vec::new(),
        choices: Vec::new(),
        decisions: Vec::new(),
        recipe: String::new(),
        assembled: Err(error),
        bytes: 0,
    };
    try_load(inputs, given, observer).unwrap_or_else(refused)
}

/// An error is a fault of the options, which is found before any table has a role.
fn try_load(
    inputs: Vec<Input>,
    given: &ReadOptions,
    observer: &mut dyn FnMut(ReadProgress),
) -> Result<Loaded> {
    let recipe = given.recipe.as_deref().map(Recipe::parse).transpose()?;
    let mut options = match &recipe {
        Some(recipe) => recipe.general_options(given)?,
        None => given.clone(),
    };
    let mut decoding = Reading::new(&options);
    let opened = open_all(inputs, &mut decoding);
    let Reading { mut warnings, sheets, .. } = decoding;
    if let Some(recipe) = &recipe {
        let present: Vec<Present> = opened.iter().map(Opened::as_present).collect();
        recipe.add_tables(&present, &mut options, &mut warnings);
    }
    let mut reading = Reading::new(&options);
    reading.observer = Some(observer);
    reading.warnings = warnings;
    reading.sheets = sheets;

    let mut names: Vec<String> = Vec::new();
    let mut grids = Vec::new();
    let mut entries = Vec::new();
    for own in opened {
        if !names.contains(&own.name) {
            names.push(own.name.clone());
        }
        let grid = own.document.as_ref().ok().map(CellGrid::of).unwrap_or_default();
        entries.extend(planned(own, &mut reading)?);
        grids.resize(entries.len(), grid);
    }
    leave_notes_aside(&mut entries);
    let roles = assign_roles(&entries, &options);
    for (entry, role) in entries.iter().zip(&roles) {
        if role.is_none()
            || (*role == Some(Role::Ignored)
                && (entry.chosen.is_some() || entry.is_notes() || entry.is_hidden()))
        {
            // Nobody needs to know where the table is in a sheet that is not read.
            let is_read = entries.iter().zip(&roles).any(|(other, role)| {
                other.name == entry.name && role.is_some_and(|role| role != Role::Ignored)
            });
            reading.warnings.retain(|warning| {
                is_read || warning.prompt.is_none() || warning.place.file.as_ref() != Some(&entry.name)
            });
        }
    }
    let mut files = Vec::new();
    let mut subjects = Vec::new();
    for ((entry, &role), grid) in entries.iter().zip(&roles).zip(grids) {
        files.push(summarise(entry, role, grid, &mut reading));
        subjects.push(entry.subject(role));
        if let Some(role) = role {
            reading.note(&entry.name, "role", role.name(), entry.reason_for(role));
        }
    }
    let plans: Vec<Arc<TablePlan>> = entries.iter().map(|entry| Arc::clone(&entry.plan)).collect();
    let bytes = entries
        .iter()
        .flat_map(|entry| &entry.document)
        .map(Document::bytes_with_rest)
        .fold(0, usize::saturating_add);
    checks::doubt_names(&names, &mut reading);

    let assembled = build(entries, &roles, &mut reading)
        .map(|assembled| with_stated_rounding(assembled, &plans, &mut reading))
        .and_then(|assembled| checks::check_plans(&plans, &mut reading).map(|()| assembled));
    let choices = choices(assembled.as_ref().err(), &subjects, &mut reading);
    for (file, account) in files.iter_mut().zip(&reading.tables) {
        file.reading = account.clone();
    }
    let current: Vec<&TableReading> =
        files.iter().filter(|file| !file.is_replaced).map(|file| &file.reading).collect();
    names.retain(|name| {
        files.iter().all(|file| file.name != *name) || current.iter().any(|account| account.name == *name)
    });
    let recipe = if assembled.is_ok() { Recipe::write(&names, &current, &reading) } else { String::new() };
    let decisions = final_decisions(&current, &reading);

    let tables = Tables { accounts: &reading.tables, subjects: &subjects, options: &options };
    let finish = |mut message: Message| {
        if files.len() > 1 {
            tables.name_table(&mut message);
        }
        message.prompt = None;
        message
    };
    let warnings = reading.warnings.into_iter().map(finish).collect();
    let assembled = assembled.map_err(|error| Error::of(error.kind(), finish(error.message().clone())));
    Ok(Loaded { files, warnings, choices, decisions, recipe, assembled, bytes })
}

impl Opened {
    fn as_present(&self) -> Present<'_> {
        Present {
            name: &self.name,
            table: self.document.as_ref().ok().and_then(Document::table),
            role: self.role.filter(|_| !self.is_member),
        }
    }
}

fn open_all(inputs: Vec<Input>, reading: &mut Reading) -> Vec<Opened> {
    let mut opened = Vec::new();
    for (input, file) in sidecars::attach(inputs) {
        let (file_name, role, batch) = (file.name.clone(), file.role, file.batch);
        reading.is_first_file = input == 0;
        let documents = open::open(file, reading);
        let is_member = documents.len() > 1;
        for document in documents {
            let name = match &document {
                Ok(document) => document.name.clone(),
                Err(error) => {
                    error.message().place.file.clone().filter(|_| is_member).unwrap_or(file_name.clone())
                }
            };
            opened.push(Opened { input, batch, name, document, role, is_member });
        }
    }
    opened
}

fn planned(opened: Opened, reading: &mut Reading) -> Result<Vec<Entry>> {
    let Opened { input, batch, name, document, role, is_member } = opened;
    let options = reading.options;
    let parts = planning::follow(&name, document, input == 0, reading)?;
    let is_member = is_member || parts.len() > 1;
    let entry = |Planned { document, name, plan, ranges }: Planned| {
        let named =
            options.roles.iter().rfind(|choice| choice.0 == name).map(|choice| choice.1).or(plan.role);
        let chosen = named.or(role.filter(|_| !is_member));
        let shape = match &document {
            Ok(document) if chosen.is_none() => shape(document, options),
            _ => Shape::Scraps,
        };
        Entry {
            input,
            batch,
            name,
            document,
            chosen,
            is_member,
            workbook_role: role.filter(|_| is_member),
            shape,
            plan,
            ranges,
        }
    };
    Ok(parts.into_iter().map(entry).collect())
}

fn build(entries: Vec<Entry>, roles: &[Option<Role>], reading: &mut Reading) -> Result<Assembled> {
    reading.filter = Filter::new(reading.options)?;
    let hint = |error: Error| {
        error.remedy(Remedy::reading("crs", "write a code such as EPSG:32633, or a PROJ string"))
    };
    reading.given_system = reading.options.crs.as_deref().map(System::named).transpose().map_err(hint)?;
    check_sheets(reading)?;
    let parts = parts(entries, roles, reading)?;
    let second = SecondReading::prepare(&parts, reading);
    let mut assembled = assemble(parts, reading)?;
    if let Some(second) = second {
        second.complete(&mut assembled.data, reading);
    }
    Ok(assembled)
}

/// Where a table is comes first, since the other questions rest on that. Then come those of the refusal.
fn choices(
    refusal: Option<&Error>,
    subjects: &[Option<Subject>],
    reading: &mut Reading,
) -> Vec<ReadingChoice> {
    let tables = Tables { accounts: &reading.tables, subjects, options: reading.options };
    let mut choices = Vec::from_iter(refusal.and_then(|error| tables.choice(error.message(), true)));
    choices.extend(reading.warnings.iter().filter_map(|message| tables.choice(message, false)));
    for message in &reading.questions {
        choices.extend(tables.choice(message, false).map(|choice| ReadingChoice { cause: None, ..choice }));
    }
    let is_about_cells = |error: &&Error| {
        matches!(error.kind(), ErrorKind::Missing | ErrorKind::InvalidData | ErrorKind::Ambiguous)
    };
    let has_main = reading.tables.iter().any(|account| account.role.is_main());
    for (at, (subject, account)) in subjects.iter().zip(&reading.tables).enumerate() {
        let Some(subject) = subject else { continue };
        let is_at_fault = |error: &Error| {
            error.message().place.file.as_ref().map_or(!has_main, |name| *name == account.name)
        };
        let in_force = match refusal.filter(is_about_cells) {
            Some(error) if is_at_fault(error) => None,
            _ if reading.unsure.contains(&at) => Some(&account.layout[..]),
            _ => continue,
        };
        let message =
            alternatives::of(subject, in_force, !has_main || account.role.is_main(), reading.options);
        choices.extend(tables.choice(&message, false));
    }
    choices.sort_by_key(|choice| choice.question != WHERE);
    choices
}

/// In the order of the tables, with one for each column that is used in the end.
fn final_decisions(accounts: &[&TableReading], reading: &Reading) -> Vec<Decision> {
    let mut decisions: Vec<Decision> = Vec::new();
    for (at, account) in accounts.iter().enumerate() {
        let table = &account.name;
        if accounts[..at].iter().all(|earlier| earlier.name != *table) {
            decisions
                .extend(KEYS.iter().chain(&["crs"]).filter_map(|key| reading.decision(table, key)).cloned());
        }
        for (role, header) in account.columns.iter().filter(|_| account.role != Role::Ignored) {
            let key = format!("column {role}");
            let noted = reading.decision(table, &key).filter(|decision| decision.value == *header);
            let reason =
                noted.map_or("its header or its values suggest it", |decision| &decision.reason).to_owned();
            decisions.push(Decision { table: table.clone(), key, value: header.clone(), reason });
            decisions.extend(reading.decision(table, &format!("unit of {role}")).cloned());
        }
    }
    decisions
}

fn with_stated_rounding(
    mut assembled: Assembled,
    plans: &[Arc<TablePlan>],
    reading: &mut Reading,
) -> Assembled {
    for (at, plan) in plans.iter().enumerate() {
        let Some(stated) = plan.rounding else { continue };
        reading.current = at;
        if let Data::Sites(Sites { links: Links::Measured(rounding), .. }) = &mut assembled.data {
            *rounding = stated;
            reading.account().layout += &format!(", with rounding={}", stated.name());
        } else {
            reading.doubt("rounding applies only where the costs are the distances between positions.");
        }
    }
    assembled
}
