//! What the solvers rely on, checked in one place for data from any source.

use std::collections::HashSet;

use crate::ids::check_unique;

use super::Data;
use super::costs::pairs;
use super::limits::{self, is_usable};
use super::network::Network;
use super::observations::Observations;
use super::places::Places;
use super::sites::{Links, Sites};
use crate::error::{Message, Remedy, Result, bail, ensure, quoted};

fn check_usable(values: impl IntoIterator<Item = f64>, what: &str) -> Result<()> {
    ensure!(
        values.into_iter().all(is_usable),
        "{what} is not a number within the limit of {:e}",
        limits::MAGNITUDE
    );
    Ok(())
}

fn check_not_negative(values: impl IntoIterator<Item = f64>, what: &str) -> Result<()> {
    for value in values {
        check_usable([value], what)?;
        ensure!(value >= 0.0, "{what} is {value}, but cannot be negative");
    }
    Ok(())
}

fn check_places(places: &Places, limit: usize) -> Result<()> {
    limits::check(places.len(), limit, "places")?;
    ensure!(!places.is_empty(), "a list of ids is empty");
    check_usable(places.positions.iter().flatten().flatten().copied(), "a coordinate")
}

fn check_network(network: &Network) -> Result<()> {
    limits::check(network.roads.len(), limits::ARCS, "arcs")?;
    ensure!(!network.roads.is_empty(), "it has no arcs");
    check_unique(network.roads.iter().map(|road| &road.id))?;
    check_usable(network.roads.iter().flat_map(|road| road.via.as_flattened()).copied(), "a coordinate")?;
    check_places(&network.nodes, limits::NODES)
}

fn check_links(data: &Sites) -> Result<()> {
    let limit = if let Links::Measured(_) = data.links { limits::POINTS } else { limits::LINKS };
    check_places(&data.sites, limit)?;
    check_places(data.clients(), limit)?;
    match &data.links {
        Links::Measured(_) => {
            let are_placed = |places: &Places| !places.positions.contains(&None);
            ensure!(are_placed(&data.sites) && are_placed(data.clients()), "every point needs a position");
            ensure!(
                data.sites.geographic == data.clients().geographic,
                "the sites and the clients must both be in degrees, or both on a plane"
            );
        }
        Links::Matrix(_) => limits::check(data.link_count(), limits::MATRIX_LINKS, "links in a matrix")?,
        Links::Table(rows) => {
            limits::check(rows.len(), limits::LINKS, "links")?;
            ensure!(!rows.is_empty(), "it has no links");
            check_unique(rows.iter().map(|row| &row.id))?;
            let mut seen = HashSet::new();
            for row in rows {
                ensure!(
                    seen.insert((row.site, row.client)),
                    "link {} repeats the ends of another",
                    quoted(&row.id)
                );
            }
        }
        Links::Roads(roads) => {
            check_network(&roads.network)?;
            let size = data.sites.len().saturating_mul(roads.network.nodes.len().max(data.clients().len()));
            limits::check(size, limits::TREE_NODES, "paths (sites × nodes)")
                .map_err(|error| error.remedy(Remedy::file("sites", "give fewer candidate sites")))?;
        }
    }
    Ok(())
}

/// A list must be empty or have `count` values, none of them negative.
fn check_optional_list(values: &[f64], count: usize, what: &str) -> Result<()> {
    ensure!(
        values.is_empty() || values.len() == count,
        "{what} is given {} times, not {count}",
        values.len()
    );
    check_not_negative(values.iter().copied(), what)
}

/// Checks the demands, the capacities and the fixed costs.
fn check_terms(data: &Sites) -> Result<()> {
    let demand = &data.demand;
    let sites = data.sites.len();
    let clients = data.clients().len();
    check_optional_list(&demand.weights, clients, "a weight")?;
    check_optional_list(&demand.sd, clients, "the sd of a demand")?;
    check_optional_list(&demand.loads, clients, "a load")?;
    check_optional_list(&data.fixed_costs, sites, "a fixed cost")?;
    // A capacity may be infinite.
    let capacities: Vec<f64> = data.capacities.iter().map(|most| most.min(limits::MAGNITUDE)).collect();
    check_optional_list(&capacities, sites, "a capacity")?;
    ensure!(!data.capacities.iter().any(|most| most.is_nan()), "a capacity is not a number");
    if let Links::Table(rows) = &data.links {
        check_not_negative(rows.iter().map(|row| row.weight), "a weight")?;
        ensure!(
            !demand.is_uncertain() || data.weights().is_some(),
            "a client whose demand is uncertain must have the same weight on all its links"
        );
    }
    let Some(history) = &demand.history else { return Ok(()) };
    ensure!(history.variables() == clients, "the demand must be observed for {clients} clients");
    check_not_negative(history.values.iter().copied().filter(|value| !value.is_nan()), "an observed demand")
}

impl Data {
    /// Checks sizes, ids and ends. A table's reader makes these checks itself, row by row, to name the row.
    pub fn check_structure(&self) -> Result<()> {
        match self {
            Data::Network(network) => check_network(network),
            Data::Sites(sites) => check_links(sites),
            Data::Program(program) => program.check(),
        }
    }

    /// Checks the numbers, once any observations have given their means. A covariance is checked as it is
    /// made.
    pub fn check(&self) -> Result<()> {
        // Distances between usable positions are a little beyond the limit at most.
        if let Data::Sites(sites @ Sites { links: Links::Measured(_), .. }) = self {
            check_terms(sites)?;
            return self.check_uncertainty();
        }
        // Only a road or a listed link can lack its mean, and there a mean's position is its variable.
        if let Some(variable) = self.means().position(f64::is_nan) {
            bail!(Missing, "{} has no observations, and no mean of its own", self.variable_name(variable));
        }
        match self {
            Data::Network(network) => {
                check_usable(network.roads.iter().filter_map(|road| road.high), "a high")?
            }
            Data::Sites(sites) => check_terms(sites)?,
            Data::Program(_) => {}
        }
        check_usable(self.means().filter(|&mean| mean != f64::INFINITY), "a mean")?;
        self.check_uncertainty()
    }

    fn check_uncertainty(&self) -> Result<()> {
        let uncertainty = self.uncertainty();
        let count = self.variable_count();
        let sds = uncertainty.sd.len();
        ensure!(sds == 0 || sds == count, "there are {sds} sds, but there must be {count}");
        check_not_negative(uncertainty.sd.iter().flatten().copied(), "an sd")?;
        let times = uncertainty.free_flow.len();
        ensure!(times == 0 || times == count, "there are {times} free-flow times, but there must be {count}");
        check_not_negative(uncertainty.free_flow.iter().flatten().copied(), "a free-flow time")?;
        let observations = uncertainty.observations.iter().chain(&uncertainty.held_out);
        check_usable(
            observations.flat_map(|days| &days.values).copied().filter(|value| !value.is_nan()),
            "an observation",
        )
    }

    /// "arcs", "links", "pairs of points" or "binary variables".
    pub fn variable_kind(&self) -> &'static str {
        match self {
            Data::Network(_) | Data::Sites(Sites { links: Links::Roads(_), .. }) => "arcs",
            Data::Sites(sites) if sites.is_square() => "pairs of points",
            Data::Sites(_) => "links",
            Data::Program(_) => "binary variables",
        }
    }

    /// The id under which files refer to a variable.
    pub fn variable_id(&self, variable: usize) -> String {
        match self {
            Data::Network(network) => network.roads[variable].id.clone(),
            Data::Program(program) => program.columns[variable].name.clone(),
            Data::Sites(Sites { links: Links::Table(rows), .. }) => rows[variable].id.clone(),
            Data::Sites(Sites { links: Links::Roads(roads), .. }) => roads.network.roads[variable].id.clone(),
            Data::Sites(data @ Sites { clients: Some(clients), .. }) => {
                let (site, client) = data.ends(variable);
                format!("{}-{}", data.sites.ids[site], clients.ids[client])
            }
            Data::Sites(Sites { sites, .. }) => {
                let (a, b) = pairs(sites.len()).nth(variable).unwrap_or_default();
                format!("{}-{}", sites.ids[a], sites.ids[b])
            }
        }
    }

    /// The ids of all variables. For pairs of points, this is much faster than asking for each.
    pub fn variable_ids(&self) -> Vec<String> {
        if let Data::Sites(Sites {
            sites, clients: None, links: Links::Matrix(_) | Links::Measured(_), ..
        }) = self
        {
            return pairs(sites.len()).map(|(a, b)| format!("{}-{}", sites.ids[a], sites.ids[b])).collect();
        }
        (0..self.variable_count()).map(|variable| self.variable_id(variable)).collect()
    }

    fn variable_name(&self, variable: usize) -> String {
        match self {
            Data::Network(_) | Data::Sites(Sites { links: Links::Roads(_), .. }) => {
                format!("arc {}", quoted(&self.variable_id(variable)))
            }
            Data::Program(_) => format!("the variable {}", quoted(&self.variable_id(variable))),
            Data::Sites(sites) => format!("link {}", quoted(&sites.link_name(variable))),
        }
    }

    /// What these observations lack.
    pub fn gap_warnings(&self, observations: &Observations) -> impl Iterator<Item = Message> + use<> {
        let counts: Vec<usize> =
            (0..self.variable_count()).map(|variable| observations.observed(variable).count()).collect();
        let gaps: usize =
            counts.iter().filter(|&&count| count > 0).map(|count| observations.count - count).sum();
        let mut warnings = Vec::new();
        if gaps > 0 {
            warnings.push(format!(
                "the observations have {gaps} gaps. Each mean and variance comes from the values that were observed."
            ));
        }
        // A model need not observe every variable, and its costs say which ones lack an sd.
        if let Some(first) = counts.iter().position(|&count| count == 0)
            && !matches!(self, Data::Program(_))
        {
            let unobserved = counts.iter().filter(|&&count| count == 0).count();
            warnings.push(format!(
                "{unobserved} of the {}, such as {}, have no observations and keep their own mean and sd.",
                self.variable_kind(),
                quoted(&self.variable_id(first))
            ));
        }
        warnings.into_iter().map(Message::from)
    }
}
