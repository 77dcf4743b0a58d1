//! From files to an instance: which file plays which role, and what became of each.

use serde::{Deserialize, Serialize};

use super::assemble::{Assembled, assemble};
use super::columns::{self, Column};
use super::document::{Content, Document};
use super::roles::{Role, Shape, shape};
use super::{Input, ReadOptions, ReadProgress, Reading, open};
use crate::error::{Message, Remedy, Result, bail, error};

const PREVIEW_ROWS: usize = 6;
const PREVIEW_COLUMNS: usize = 40;
/// A document with at least this claim starts a new problem when it is added to an older one.
const STRONG_CLAIM: u8 = 3;

/// What became of a file or sheet.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct FileSummary {
    pub name: String,
    /// The position of its file among the inputs.
    pub input: usize,
    pub role: Role,
    pub is_replaced: bool,
    pub description: String,
    pub preview: Vec<Vec<String>>,
    /// The headers to choose from.
    pub headers: Vec<String>,
    /// Each column role that applies, with the header found for it.
    pub columns: Vec<(String, Option<String>)>,
}

struct Entry {
    input: usize,
    batch: u32,
    name: String,
    document: Result<Document>,
    /// Given by the user.
    chosen: Option<Role>,
    /// The role given to the workbook that this is one sheet of.
    workbook_role: Option<Role>,
    shape: Shape,
}

impl Entry {
    fn claim(&self) -> u8 {
        match (self.chosen, self.workbook_role) {
            (Some(role), _) => 6 * u8::from(role.is_main()),
            (None, Some(role)) if !role.is_main() => 0,
            _ if self.document.is_err() => 0,
            _ => self.shape.claim_to_main(),
        }
    }
}

/// Also describes the files, even if they do not make an instance.
pub fn load(
    inputs: Vec<Input>,
    options: &ReadOptions,
    observer: &mut dyn FnMut(ReadProgress),
) -> (Vec<FileSummary>, Result<(Assembled, Vec<Message>)>) {
    let mut reading = Reading::new(options);
    reading.observer = Some(observer);
    let entries = open_all(inputs, &mut reading);
    let roles = assign_roles(&entries);
    let mut summaries: Vec<FileSummary> =
        entries.iter().zip(&roles).map(|(entry, role)| summarise(entry, *role, options)).collect();

    let instance =
        documents(entries, &roles, &mut reading).and_then(|documents| assemble(documents, &mut reading));
    for (table, role, header) in reading.columns {
        let columns = summaries
            .iter_mut()
            .filter(|summary| summary.name == table)
            .flat_map(|summary| &mut summary.columns);
        columns.filter(|column| column.0 == role).for_each(|column| column.1 = Some(header.clone()));
    }
    (summaries, instance.map(|found| (found, reading.warnings)))
}

fn open_all(inputs: Vec<Input>, reading: &mut Reading) -> Vec<Entry> {
    let (options, mut entries) = (reading.options, Vec::new());
    for (input, Input { name, bytes, role, batch }) in inputs.into_iter().enumerate() {
        let documents = open::open(&name, bytes, reading)
            .map_or_else(|error| vec![Err(error)], |found| found.into_iter().map(Ok).collect());
        let is_alone = documents.len() == 1;
        for document in documents {
            let name = document.as_ref().map_or(&name, |document| &document.name).clone();
            let chosen = options
                .roles
                .iter()
                .rfind(|choice| choice.0 == name)
                .map(|choice| choice.1)
                .or(role.filter(|_| is_alone));
            let shape = document
                .as_ref()
                .ok()
                .filter(|_| chosen.is_none())
                .map_or(Shape::Scraps, |document| shape(document, options));
            entries.push(Entry {
                input,
                batch,
                name,
                document,
                chosen,
                workbook_role: role.filter(|_| !is_alone),
                shape,
            });
        }
    }
    entries
}

/// Each entry's role, or `None` where a later file replaces it.
fn assign_roles(entries: &[Entry]) -> Vec<Option<Role>> {
    let (mut main, mut fresh_from): (Option<&Entry>, u32) = (None, 0);
    for batch in entries.chunk_by(|a, b| a.batch == b.batch) {
        let Some(best) =
            batch.iter().rev().max_by_key(|entry| entry.claim()).filter(|entry| entry.claim() > 0)
        else {
            continue;
        };
        if main.is_none_or(|old| best.claim() >= old.claim().min(STRONG_CLAIM)) {
            // A corrected file of the same name keeps its companions, and so does a first real main file.
            if main.is_some_and(|old| old.name != best.name && old.claim() >= best.claim().min(STRONG_CLAIM))
            {
                fresh_from = best.batch;
            }
            main = Some(best);
        }
    }

    let role_of = |entry: &Entry| {
        let rivals_main = main.is_some_and(|main| {
            main.batch == entry.batch && main.claim() == entry.claim() && entry.claim() >= 5
        });
        let is_main = rivals_main || main.is_some_and(|main| std::ptr::eq(main, entry));
        let guess = entry.shape.role(&entry.name, is_main);
        let is_taken =
            |role: Role| entries.iter().any(|other| other.chosen.or(other.workbook_role) == Some(role));
        match (entry.chosen, entry.workbook_role) {
            _ if !is_main && entry.chosen.unwrap_or(guess).is_main() => Role::Ignored,
            (Some(role), _) => role,
            (None, Some(role)) if is_main => role,
            (None, Some(role)) if role.is_main() => {
                if is_taken(guess) {
                    Role::Ignored
                } else {
                    guess
                }
            }
            (None, Some(role)) => {
                if guess == role || (guess, role) == (Role::Samples, Role::TestSamples) {
                    role
                } else {
                    Role::Ignored
                }
            }
            (None, None) => guess,
        }
    };
    let roles: Vec<Role> = entries.iter().map(role_of).collect();
    let is_replaced = |entry: &Entry, role: Role| {
        let replaces = |(later, &its_role): (&Entry, &Role)| {
            let is_single = !matches!(role, Role::Nodes | Role::Ignored);
            later.batch > entry.batch
                && (later.name == entry.name || entry.document.is_err() || (is_single && its_role == role))
        };
        entry.batch < fresh_from || entries.iter().zip(&roles).any(replaces)
    };
    entries.iter().zip(&roles).map(|(entry, &role)| (!is_replaced(entry, role)).then_some(role)).collect()
}

fn documents(
    entries: Vec<Entry>,
    roles: &[Option<Role>],
    reading: &mut Reading,
) -> Result<Vec<(Role, Document)>> {
    for entry in entries.iter().filter(|entry| entry.workbook_role.is_some()) {
        if entries
            .iter()
            .zip(roles)
            .all(|(sheet, role)| sheet.input != entry.input || *role != entry.workbook_role)
        {
            let refusal =
                error!(Missing, "no sheet of this workbook is recognised for its role").in_file(&entry.name);
            return Err(refusal.remedy(Remedy::reading("sheet", "choose one")));
        }
    }
    let newest = entries.last().map_or(0, |entry| entry.batch);
    let is_all_ignored = entries.iter().zip(roles).all(|(entry, role)| {
        entry.batch < newest || (*role == Some(Role::Ignored) && entry.chosen.is_none())
    });
    let mut documents = Vec::new();
    for (entry, role) in entries.into_iter().zip(roles) {
        match *role {
            Some(Role::Ignored) if entry.chosen.is_none() => {
                entry.document?;
                if is_all_ignored && entry.batch == newest {
                    bail!(
                        "{}: it is not recognised as arcs, positions, observations or a covariance",
                        entry.name
                    );
                } else if entry.workbook_role.is_none_or(Role::is_main) {
                    reading.warnings.push(format!("{} is not used.", entry.name).into());
                }
            }
            None | Some(Role::Ignored) => {}
            Some(role) => documents.push((role, entry.document?)),
        }
    }
    Ok(documents)
}

fn summarise(entry: &Entry, role: Option<Role>, options: &ReadOptions) -> FileSummary {
    let document = entry.document.as_ref().ok();
    let description = match document.map(|document| &document.content) {
        None => "unreadable".to_owned(),
        Some(Content::Table(table)) => {
            format!("{} rows × {} columns", table.len(), table.width(0..table.len()))
        }
        Some(Content::Network(file)) => format!("{}, {} arcs", file.format, file.arcs.len() - 1),
        Some(Content::Array(array)) => format!("array of {} × {}", array.rows, array.columns),
        Some(Content::Instance(_)) => "instance file".to_owned(),
    };
    let (name, is_replaced, role) = (entry.name.clone(), role.is_none(), role.unwrap_or(Role::Ignored));
    let (preview, headers, columns) = Default::default();
    let mut summary =
        FileSummary { name, input: entry.input, role, is_replaced, description, preview, headers, columns };
    let Some(table) = document.and_then(Document::table) else { return summary };

    let cells = |row: usize| {
        table.cells(row).take(PREVIEW_COLUMNS).map(|cell| cell.chars().take(60).collect()).collect()
    };
    summary.preview = (0..table.len().min(PREVIEW_ROWS)).map(cells).collect();
    let offered: Vec<Column> = match role {
        Role::Network => columns::ARCS.to_vec(),
        Role::Costs => [columns::LINKS, &columns::POINTS[1..columns::POINTS.len() - 1]].concat(),
        Role::Nodes => columns::NODES.to_vec(),
        Role::Samples | Role::TestSamples if table.width(0..table.len()) <= 8 => {
            columns::LONG_SAMPLES.to_vec()
        }
        _ => return summary,
    };
    let found = columns::Columns::find(table, &offered, options);
    summary.headers = (0..table.width(0..table.len()).min(PREVIEW_COLUMNS))
        .map(|column| found.title(column))
        .filter(|title| !title.is_empty())
        .collect();
    summary.columns = offered.iter().map(|column| (column.0.to_owned(), None)).collect();
    summary
}
