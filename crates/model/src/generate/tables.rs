//! A generated example as the plain files that a user would bring.

use crate::covariance::Covariance;
use crate::error::Result;
use crate::math::linalg::diagonal_mut;
use crate::network::{Network, Road};
use crate::observations::Observations;
use crate::places::Places;
use crate::program::Program;
use crate::sites::{Link, Links, Sites};
use crate::{Data, csv, limits};

type Rows = Vec<Vec<String>>;

/// Each file's name and bytes.
pub fn write(data: &Data) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let mut tables = match data {
        Data::Network(network) => {
            vec![("arcs.csv", arcs(network)), ("nodes.csv", positions(&[&network.nodes]))]
        }
        Data::Sites(sites) => location_tables(sites),
        Data::Program(_) => Vec::new(),
    };
    if let Some(observations) = &data.uncertainty().observations {
        tables.push(("samples.csv", days(data.variable_ids(), observations)));
    }
    if let Data::Sites(sites) = data
        && let Some(history) = &sites.demand.history
    {
        tables.push(("demand.csv", days(sites.clients().ids.clone(), history)));
    }
    let mut files: Vec<_> =
        tables.into_iter().map(|(name, rows)| (name, csv::write_csv(rows).into_bytes())).collect();
    if let Data::Program(program) = data {
        files.insert(0, ("model.lp", lp_file(program).into_bytes()));
    }
    if let Some(covariance) = &data.uncertainty().covariance {
        let order = data.variable_count();
        limits::check(order, limits::DENSE_ORDER, "rows of a dense covariance")?;
        files.push(("covariance.npy", npy(&dense(covariance, order), order)));
    }
    Ok(files)
}

fn location_tables(data: &Sites) -> Vec<(&'static str, Rows)> {
    match &data.links {
        Links::Measured(_) => {
            vec![("clients.csv", positions(&[data.clients()])), ("sites.csv", candidates(data))]
        }
        Links::Roads(roads) => {
            let mut nodes = positions(&[data.clients()]);
            nodes[0].push("population".to_owned());
            for (row, people) in nodes[1..].iter_mut().zip(&data.demand.weights) {
                row.push(people.to_string());
            }
            let site =
                |(id, &node): (&String, &usize)| vec![id.clone(), roads.network.nodes.ids[node].clone()];
            let sites =
                with_header(&["name", "node"], data.sites.ids.iter().zip(&roads.site_nodes).map(site));
            vec![("arcs.csv", arcs(&roads.network)), ("nodes.csv", nodes), ("sites.csv", sites)]
        }
        Links::Matrix(_) => {
            let means: Vec<String> = data.means().map(|mean| mean.to_string()).collect();
            vec![("costs.csv", means.chunks(data.sites.len()).map(<[String]>::to_vec).collect())]
        }
        Links::Table(rows) => {
            vec![("costs.csv", links(data, rows)), ("nodes.csv", positions(&[&data.sites, data.clients()]))]
        }
    }
}

/// The program must have only binary variables, and rows that are equations or have only an upper bound.
fn lp_file(program: &Program) -> String {
    let term = |(column, value): (usize, f64)| {
        format!(
            "\n  {} {} {}",
            if value < 0.0 { '-' } else { '+' },
            value.abs(),
            program.columns[column].name
        )
    };
    let mut text = if program.maximises { "Maximize\n total:" } else { "Minimize\n total:" }.to_owned();
    text.extend(program.columns.iter().map(|column| column.cost).enumerate().map(term));
    text += "\nSubject To";
    for row in &program.rows {
        text += &format!("\n {}:", row.name);
        text.extend(row.terms.iter().copied().map(term));
        text += &format!(" {} {}", if row.lower == row.upper { "=" } else { "<=" }, row.upper);
    }
    text += "\nBinary";
    text.extend(program.columns.iter().map(|column| format!("\n {}", column.name)));
    text + "\nEnd\n"
}

fn with_header(header: &[&str], body: impl Iterator<Item = Vec<String>>) -> Rows {
    let mut rows: Rows = vec![header.iter().map(|&title| title.to_owned()).collect()];
    rows.extend(body);
    rows
}

fn arcs(network: &Network) -> Rows {
    let node = |node: usize| network.nodes.ids[node].clone();
    let row = |road: &Road| {
        vec![
            road.id.clone(),
            node(road.from),
            node(road.to),
            road.mean.to_string(),
            (!road.two_way).to_string(),
        ]
    };
    with_header(&["id", "from", "to", "mean", "directed"], network.roads.iter().map(row))
}

fn links(data: &Sites, links: &[Link]) -> Rows {
    let row = |link: &Link| {
        let site = data.sites.ids[link.site].clone();
        let client = data.clients().ids[link.client].clone();
        vec![link.id.clone(), site, client, link.mean.to_string(), link.weight.to_string()]
    };
    with_header(&["id", "site", "client", "mean", "weight"], links.iter().map(row))
}

fn positions(groups: &[&Places]) -> Rows {
    let places = groups.iter().flat_map(|places| places.ids.iter().zip(&places.positions));
    let rows = places
        .filter_map(|(id, position)| position.map(|[x, y]| vec![id.clone(), x.to_string(), y.to_string()]));
    with_header(&["id", "x", "y"], rows)
}

/// The sites with their capacities and fixed costs. Every site must have a position.
fn candidates(data: &Sites) -> Rows {
    let mut rows = positions(&[&data.sites]);
    for (title, values) in [("capacity", &data.capacities), ("fixed_cost", &data.fixed_costs)] {
        if values.is_empty() {
            continue;
        }
        rows[0].push(title.to_owned());
        for (row, value) in rows[1..].iter_mut().zip(values) {
            row.push(value.to_string());
        }
    }
    rows
}

/// A row for each day, and a column for each of these ids.
fn days(ids: Vec<String>, observations: &Observations) -> Rows {
    let mut header = vec!["day".to_owned()];
    header.extend(ids);
    let mut rows = vec![header];
    for day in 0..observations.count {
        let mut row = vec![observations.label(day)];
        row.extend(
            (0..observations.variables()).map(|variable| observations.series(variable)[day].to_string()),
        );
        rows.push(row);
    }
    rows
}

fn dense(covariance: &Covariance, order: usize) -> Vec<f64> {
    let mut values: Vec<f64> =
        (0..order).flat_map(|variable| covariance.shared_product(&[(variable, 1.0)], None)).collect();
    for (variable, entry) in diagonal_mut(&mut values, order).enumerate() {
        *entry += covariance.own(variable);
    }
    values
}

/// A square matrix in NumPy's format, version 1.0.
fn npy(values: &[f64], order: usize) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({order}, {order}), }}");
    // The format pads the header so that the values start at a multiple of 64 bytes.
    let header = format!("{header:<117}\n");
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend((header.len() as u16).to_le_bytes());
    bytes.extend(header.as_bytes());
    bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    bytes
}
