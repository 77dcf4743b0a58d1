//! Reads the main document: the network, or the costs of a location problem.

use super::columns::Columns;
use super::document::Part;
use super::document::{Content, Document, NetworkFile};
use super::headers::roles::POINTS;
use super::network::Unfinished;
use super::network::{self, Arcs, Companions};
use super::observations::Observed;
use super::{ReadOptions, Reading, Role, coordinates, instance, kept, nodes, sites};
use crate::error::{Result, error};
use crate::model::Data;
use crate::question::Question;

/// Ids are looked for in this many first rows of the observations.
const MENTIONING_ROWS: usize = 200;

pub struct Main {
    pub data: Data,
    pub question: Option<Question>,
    pub k: Option<usize>,
    pub costs: Option<Unfinished>,
    pub observed: Option<Observed>,
}

pub fn companions(parts: &[Part]) -> Companions {
    let observations = || parts.iter().filter(|part| part.role == Role::Samples);
    let tables = observations().filter_map(|part| part.document.table());
    let cells = tables.flat_map(|table| {
        let header = table.body().start;
        (0..table.len().min(MENTIONING_ROWS))
            .flat_map(move |row| table.cells(row).take(if row == header { usize::MAX } else { 4 }))
    });
    Companions {
        has_observations: observations().next().is_some(),
        has_positions: parts.iter().any(|part| part.role == Role::Nodes),
        mentioned: cells.map(str::to_owned).collect(),
    }
}

pub fn read_main(
    Part { role, document, at, .. }: Part,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<Main> {
    let Document { name, content } = document;
    let of = |data: Data| Main { data, question: None, k: None, costs: None, observed: None };
    let of_arcs = |Arcs { network, costs, observed }| Main {
        costs: Some(costs),
        observed,
        ..of(Data::Network(network))
    };
    reading.current = at;
    let main = match (role, content) {
        (_, Content::Instance(text)) => {
            instance::read(&text, reading).map(|(data, question)| Main { question, ..of(data) })
        }
        (Role::Network, Content::Table(table)) => network::read(&table, companions, reading).map(of_arcs),
        (Role::Network, Content::Network(file)) => read_network_file(*file, companions, reading).map(of_arcs),
        (Role::Network, Content::Array(_)) => {
            Err(error!("an array cannot be a network; use an arc table with from and to columns"))
        }
        (_, Content::Network(file)) => {
            Err(error!("it is a {} network, and centres need a matrix, a link table or points", file.format))
        }
        (_, Content::Array(array)) => sites::from_array(array).map(|sites| of(Data::Sites(sites))),
        (_, Content::Table(table)) => kept::whole(&table, reading)
            .and_then(|table| sites::from_table(&table, companions.has_observations, reading))
            .map(|(sites, k)| Main { k, ..of(Data::Sites(sites)) }),
    };
    main.map_err(|error| error.in_file(&name))
}

fn read_network_file(mut file: NetworkFile, companions: &Companions, reading: &mut Reading) -> Result<Arcs> {
    file.arcs.hints.is_graph = true;
    let mut arcs = network::read(&file.arcs, companions, reading)?;
    reading.account().layout = file.format.to_owned();
    let nodes = &mut arcs.network.nodes;
    if let Some(table) = file.nodes.as_ref().filter(|table| table.len() > 1) {
        let ids = (1..table.len()).map(|row| table.cell(row, 0)).filter(|id| !id.is_empty());
        let places: Vec<usize> = ids.map(|id| nodes.add(id)).collect();
        // The nodes share the file's name, but choices of column are meant for its arcs.
        let defaults = ReadOptions::default();
        if coordinates::are_present(&Columns::find(table, POINTS, &defaults)) {
            let mut own = Reading::new(&defaults);
            own.begin(&table.name, Role::Nodes, "");
            nodes::locate(table, &mut [nodes], false, &mut own)?;
        }
        nodes.rename(places.into_iter().zip(file.names).collect());
    }
    let is_zone =
        |node: &usize| nodes.ids[*node].parse::<u64>().is_ok_and(|number| Some(number) < file.first_thru);
    arcs.network.zones = (0..nodes.len()).filter(is_zone).collect();
    Ok(arcs)
}
