//! Reads the main document: the network, or the costs of a location problem.

use surefoot_model::Data;
use surefoot_model::error::{Result, error};
use surefoot_model::network::Network;
use surefoot_model::question::Question;
use surefoot_model::sites::{Links, Sites};

use crate::columns::Columns;
use crate::document::{Content, Document, NetworkFile, OSM_FORMAT, Part};
use crate::headers::roles::{POINTS, TERMS};
use crate::network::{Arcs, Unfinished};
use crate::observations::Observed;
use crate::propose::companions::Companions;
use crate::sites::Found;
use crate::sites::assembly::Pending;
use crate::table::Table;
use crate::values::common_system::CommonSystem;
use crate::{
    ReadOptions, Reading, Role, adjacency, coordinates, instance, network, nodes, sites, tsplib, ways,
};

pub struct Main {
    pub data: Data,
    pub question: Option<Question>,
    pub k: Option<usize>,
    pub costs: Option<Unfinished>,
    pub observed: Option<Observed>,
    pub pending: Pending,
}

pub fn read_main(
    Part { role, document, at, is_chosen, .. }: Part,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<Main> {
    let Document { name, content } = document;
    let of = |data: Data| Main {
        data,
        question: None,
        k: None,
        costs: None,
        observed: None,
        pending: Pending::default(),
    };
    let of_arcs = |Arcs { network, costs, observed }| Main {
        costs: Some(costs),
        observed,
        ..of(Data::Network(network))
    };
    let of_sites =
        |Found { sites, k, observed, pending }| Main { k, observed, pending, ..of(Data::Sites(sites)) };
    let with_nodes = |(arcs, nodes): (Arcs, Option<Table>)| Main {
        pending: Pending { nodes, ..Pending::default() },
        ..of_arcs(arcs)
    };
    reading.current = at;
    let main = match (role, content) {
        (_, Content::Instance(text)) => instance::read(&text, reading).map(|(mut data, mut question)| {
            if is_chosen && role == Role::Network {
                (data, question) = for_routes(data, question);
            }
            if reading.options.undirected {
                run_both_ways(&mut data, reading);
            }
            reading.system = CommonSystem::of_places(data.places());
            Main { question, ..of(data) }
        }),
        (_, Content::Program(file)) => Ok(of(Data::Program(file.program))),
        (Role::Program, _) => Err(error!(
            Unreadable,
            "it is neither an LP file, which begins with Minimize or Maximize, nor an MPS file"
        )),
        (_, Content::Network(mut file)) => read_network_file(&mut file, companions, reading)
            .map(|arcs| with_nodes((arcs, file.nodes.filter(|nodes| has_terms(nodes, reading))))),
        (Role::Network, Content::Table(table)) => read_roads(&table, companions, reading).map(with_nodes),
        (Role::Network, Content::Array(_)) => {
            Err(error!("an array cannot be a network; use an arc table with from and to columns"))
        }
        (Role::Network, Content::Tsplib(_)) => {
            Err(error!("it is a TSPLIB file, whose points are for centres and make no network"))
        }
        (_, Content::Tsplib(text)) => tsplib::read(&text, reading).map(|sites| of(Data::Sites(sites))),
        (_, Content::Array(array)) => sites::from_array(&array, reading).map(|sites| of(Data::Sites(sites))),
        (_, Content::Table(table)) => {
            sites::from_table(&table, companions, reading).and_then(|found| match found {
                Some(found) => Ok(of_sites(found)),
                None => read_roads(&table, companions, reading).map(with_nodes),
            })
        }
    };
    main.map_err(|error| error.in_file(&name))
}

/// With the table of the nodes' terms, if a matrix has any beside it.
fn read_roads(
    table: &Table,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<(Arcs, Option<Table>)> {
    let Some(square) = crate::propose::network::adjacency(table, reading)? else {
        return Ok((network::read(table, companions, reading)?, None));
    };
    let (mut arcs, described) = adjacency::read(&square, reading)?;
    if let Some(own) = &described {
        sites::beside::describe(own, &mut arcs.network.nodes, &[], reading)?;
    }
    Ok((arcs, described.filter(|own| has_terms(own, reading))))
}

fn has_terms(nodes: &Table, reading: &Reading) -> bool {
    let columns = Columns::find(nodes, POINTS, reading.options);
    TERMS.iter().any(|&role| columns.has(&[role]))
}

fn read_network_file(file: &mut NetworkFile, companions: &Companions, reading: &mut Reading) -> Result<Arcs> {
    file.arcs.hints.is_graph = true;
    // The nodes share the file's name, but choices of column are meant for its arcs.
    let defaults = ReadOptions::default();
    let is_placed =
        |table: &Table| table.len() > 1 && coordinates::are_present(&Columns::find(table, POINTS, &defaults));
    let has_own_positions = file.nodes.as_ref().is_some_and(is_placed);
    let companions =
        Companions { has_positions: companions.has_positions || has_own_positions, ..companions.clone() };
    let mut arcs = network::read(&file.arcs, &companions, reading)?;
    reading.account().layout = file.format.to_owned();
    let nodes = &mut arcs.network.nodes;
    if let Some(table) = file.nodes.as_ref().filter(|table| table.len() > 1) {
        let ids = (1..table.len()).map(|row| table.cell(row, 0)).filter(|id| !id.is_empty());
        let places: Vec<usize> = ids.map(|id| nodes.add(id)).collect();
        if has_own_positions {
            let mut own = Reading::new(&defaults);
            own.begin(&table.name, Role::Nodes, "");
            own.given_system.clone_from(&reading.given_system);
            own.system = reading.system.take();
            nodes::locate(table, &mut [nodes], &[], &mut own)?;
            reading.system = own.system;
            for warning in
                own.warnings.into_iter().filter(|warning| warning.cause.contains("coordinate system"))
            {
                reading.doubt(warning);
            }
        }
        nodes.rename(places.into_iter().zip(std::mem::take(&mut file.names)).collect());
    }
    if file.format == OSM_FORMAT {
        ways::finish_map(&file.arcs, &mut arcs.network, reading);
    }
    let nodes = &arcs.network.nodes;
    let is_zone =
        |node: &usize| nodes.ids[*node].parse::<u64>().is_ok_and(|number| Some(number) < file.first_thru);
    if file.first_thru.is_some() {
        arcs.network.zones = (0..nodes.len()).filter(is_zone).collect();
    }
    Ok(arcs)
}

/// Saved centres on a network become that network. Of their question, only what it says about the roads is kept.
fn for_routes(saved: Data, question: Option<Question>) -> (Data, Option<Question>) {
    let Data::Sites(Sites { links: Links::Roads(roads), uncertainty, .. }) = saved else {
        return (saved, question);
    };
    let about_roads = |centres: Question| {
        let mut question = Question::default();
        question.unit = centres.unit;
        question.cv = centres.cv;
        question.correlation = centres.correlation;
        question.shrink = centres.shrink;
        question
    };
    (Data::Network(Network { uncertainty, ..roads.network }), question.map(about_roads))
}

fn run_both_ways(saved: &mut Data, reading: &mut Reading) {
    match saved {
        Data::Network(network) => network.roads.iter_mut().for_each(|road| road.two_way = true),
        Data::Program(_) => {}
        Data::Sites(_) => reading
            .doubt("a saved location problem keeps its own directions, so no arc is made to run both ways."),
    }
}
