//! Builds the data from documents whose roles are known.

use std::sync::Arc;

use super::columns::{Columns, NODES};
use super::document::{Content, Document, NetworkFile};
use super::roles::Role;
use super::variables::Variables;
use super::{Reading, arcs, covariance, instance, nodes, samples, sites};
use crate::error::{Remedy, Result, bail, ensure, error, quoted};
use crate::model::Data;
use crate::model::observations::Observations;
use crate::model::sites::Links;
use crate::question::Question;

pub struct Assembled {
    pub name: String,
    pub data: Data,
    /// An instance file's own, or what the files say: an OR-Library file's k, and a header's unit.
    pub question: Question,
}

pub fn assemble(mut documents: Vec<(Role, Document)>, reading: &mut Reading) -> Result<Assembled> {
    check_column_choices(&documents, reading)?;
    let mut take = |wanted: &dyn Fn(Role) -> bool, what: &str| -> Result<Option<(Role, Document)>> {
        let mut found: Vec<_> = documents.extract_if(.., |entry| wanted(entry.0)).collect();
        if let [(_, first), (_, second), ..] = &found[..] {
            let both = error!(Ambiguous, "both {} and {} look like {what}", first.name, second.name);
            return Err(both.remedy(Remedy::reading("sheet", "leave one out, or choose the sheets")));
        }
        Ok(found.pop())
    };
    let Some((role, main)) = take(&Role::is_main, "the main data")? else {
        bail!(
            Missing,
            "no file holds a network or the costs of a location problem: add an arc table with from and to columns, a link table, points or a matrix"
        );
    };
    let observed = take(&|role| role == Role::Samples, "observations")?;
    let held_out = take(&|role| role == Role::TestSamples, "test observations")?;
    let matrix = take(&|role| role == Role::Covariance, "a covariance")?;

    let mut assembled = read_main(role, main, observed.is_some(), reading)?;
    let data = &mut assembled.data;
    for (_, document) in documents.iter().filter(|entry| entry.0 == Role::Nodes) {
        let table =
            document.table().ok_or_else(|| error!("{}: positions must come in a table", document.name))?;
        match data {
            Data::Network(network) => nodes::locate(table, &mut [&mut network.nodes], reading)?,
            Data::Sites(sites) => match &mut sites.links {
                Links::Table { clients, .. } => {
                    nodes::locate(table, &mut [&mut sites.sites, clients], reading)?
                }
                Links::Square { measured, .. } => {
                    *measured = false;
                    nodes::locate(table, &mut [&mut sites.sites], reading)?;
                }
            },
        }
    }
    if let Some((_, document)) = &observed {
        let observations = read_observations(document, data, reading)?;
        data.uncertainty_mut().covariance = None;
        data.observe(observations);
        data.check().map_err(|error| error.in_file(&document.name))?;
    }
    if let Some((_, document)) = &held_out {
        data.uncertainty_mut().held_out = Some(read_observations(document, data, reading)?);
    }
    if let Some((_, Document { name, content })) = matrix {
        let variables = Variables::of(data);
        let covariance = match content {
            Content::Table(table) => covariance::from_table(&table, &variables, reading)?,
            Content::Array(array) => {
                covariance::from_array(array, &variables, reading).map_err(|error| error.in_file(&name))?
            }
            _ => bail!("{name}: a covariance must be a table or an .npy array"),
        };
        data.uncertainty_mut().covariance = Some(Arc::new(covariance));
        if observed.is_some() {
            reading.warnings.push(
                format!("The means come from the observations, and the covariance from {name}.").into(),
            );
        }
    }
    Ok(assembled)
}

/// A misspelt choice must not quietly leave the recognised column in place.
fn check_column_choices(documents: &[(Role, Document)], reading: &Reading) -> Result<()> {
    use super::columns::{ARCS, LINKS, LONG_SAMPLES, POINTS, normalise};
    for choice in reading.options.columns.iter().filter(|choice| choice.table.is_none()) {
        let mut roles: Vec<&str> =
            [ARCS, LINKS, POINTS, LONG_SAMPLES].concat().iter().map(|column| column.0).collect();
        roles.sort_unstable();
        roles.dedup();
        ensure!(
            roles.contains(&choice.role.as_str()),
            "{} is not a column role; the roles are {}",
            quoted(&choice.role),
            roles.join(", ")
        );
        let (wanted, number) = (normalise(&choice.header).0, choice.header.parse::<usize>().unwrap_or(0));
        let has_it = |table: &super::table::Table| {
            (0..table.len().min(30)).any(|row| {
                (1..=table.row_width(row)).contains(&number)
                    || table.cells(row).any(|cell| normalise(cell).0 == wanted)
            })
        };
        let is_found =
            choice.header.is_empty() || documents.iter().filter_map(|entry| entry.1.table()).any(has_it);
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

fn read_main(
    role: Role,
    Document { name, content }: Document,
    has_samples: bool,
    reading: &mut Reading,
) -> Result<Assembled> {
    let (mut k, mut question) = (None, None);
    let data = match (role, content) {
        (_, Content::Instance(text)) => {
            let data;
            (data, question) = instance::read(&text, reading).map_err(|error| error.in_file(&name))?;
            data
        }
        (Role::Network, Content::Table(table)) => Data::Network(arcs::read(&table, has_samples, reading)?),
        (Role::Network, Content::Network(file)) => {
            Data::Network(read_network_file(&file, has_samples, reading)?)
        }
        (Role::Network, Content::Array(_)) => {
            bail!("{name}: an array cannot be a network; use an arc table with from and to columns")
        }
        (_, Content::Network(file)) => bail!(
            "{name}: it is a {} network, and centres need a matrix, a link table or points",
            file.format
        ),
        (_, Content::Array(array)) => {
            Data::Sites(sites::from_array(array).map_err(|error| error.in_file(&name))?)
        }
        (_, Content::Table(table)) => {
            let sites;
            (sites, k) = sites::from_table(&table, has_samples, reading)?;
            Data::Sites(sites)
        }
    };
    let question = question.unwrap_or(Question { k, unit: reading.unit.clone(), ..Question::default() });
    Ok(Assembled { name, data, question })
}

fn read_network_file(
    file: &NetworkFile,
    has_samples: bool,
    reading: &mut Reading,
) -> Result<crate::model::network::Network> {
    let mut network = arcs::read(&file.arcs, has_samples, reading)?;
    if let Some(table) = file.nodes.as_ref().filter(|table| table.len() > 1) {
        (1..table.len())
            .map(|row| table.cell(row, 0))
            .filter(|id| !id.is_empty())
            .for_each(|id| _ = network.nodes.add(id));
        // The nodes share the file's name, but choices of column are meant for its arcs.
        let defaults = super::ReadOptions::default();
        if nodes::has_coordinates(&Columns::find(table, NODES, &defaults)) {
            nodes::locate(table, &mut [&mut network.nodes], &mut Reading::new(&defaults))?;
        }
    }
    let is_zone = |node: &usize| {
        network.nodes.ids[*node].parse::<u64>().is_ok_and(|number| Some(number) < file.first_thru)
    };
    network.zones = (0..network.nodes.len()).filter(is_zone).collect();
    Ok(network)
}

fn read_observations(document: &Document, data: &Data, reading: &mut Reading) -> Result<Observations> {
    let (variables, name) = (Variables::of(data), &document.name);
    ensure!(variables.count > 0, "{name}: a single point has no costs to observe");
    let observations = match &document.content {
        Content::Table(table) => samples::from_table(table, &variables, reading)?,
        Content::Array(array) => {
            samples::from_array(array, &variables).map_err(|error| error.in_file(name))?
        }
        _ => bail!("{name}: observations must be a table or an .npy array"),
    };
    reading.warnings.extend(data.gap_warnings(&observations).map(|warning| warning.in_file(name)));
    Ok(observations)
}
