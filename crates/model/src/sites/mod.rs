//! A location problem as the user gave it: sites, clients, and the links between them.

mod build;
mod costs;
mod days;
mod demand;
mod edits;
mod factors;
mod goal;
mod lengths;
mod listing;
mod margins;
pub mod measure;
mod nearby;
mod paths;
mod placement;
mod risk;
mod variance;

use std::sync::Arc;

pub use costs::LinkCosts;
pub use demand::Demand;
pub use goal::Goal;
pub use lengths::Edge;
pub use margins::{Margins, Spread};
pub use placement::{Placement, Rules};
pub use variance::Pull;

use super::costs::pairs;
use super::limits;
use super::network::Network;
use super::places::Places;
use super::uncertainty::Uncertainty;
use crate::error::Result;
use crate::names::named;

#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub id: String,
    pub site: usize,
    pub client: usize,
    /// The mean before weighting. It is infinite for a forbidden link.
    pub mean: f64,
    pub weight: f64,
}

named! {
    /// How a distance is rounded. TSPLIB files ask for whole numbers.
    pub enum Rounding {
        None = "none", "Are not rounded", since 6;
        Nearest = "nearest", "Are rounded to the nearest whole number", since 6;
        Up = "up", "Are rounded up", since 6;
        Down = "down", "Are rounded down", since 6;
    }
}

impl Rounding {
    pub fn apply(self, distance: f64) -> f64 {
        match self {
            Self::None => distance,
            Self::Nearest => (distance + 0.5).floor(),
            Self::Up => distance.ceil(),
            Self::Down => distance.floor(),
        }
    }
}

/// A network with the node of each site and of each client. Its uncertainty has moved to the [`Sites`].
#[derive(Debug, Clone, PartialEq)]
pub struct Roads {
    pub network: Network,
    pub site_nodes: Vec<usize>,
    pub client_nodes: Vec<usize>,
}

/// Where the links and their means come from. Except in a table, a link has the number `client·sites + site`.
#[derive(Debug, Clone, PartialEq)]
pub enum Links {
    /// The means are the distances between the positions, which every place has. They are never stored.
    Measured(Rounding),
    /// Each link's mean before weighting. Infinite for a forbidden one.
    Matrix(Arc<Vec<f64>>),
    Table(Vec<Link>),
    /// A link is the path of least mean from its site to its client.
    Roads(Box<Roads>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Sites {
    pub sites: Places,
    /// `None` if every point is both a site and a client. Tables and roads always have their own.
    pub clients: Option<Places>,
    pub links: Links,
    /// How the costs vary. A variable is a road, a pair of points that are both sites and clients, or else a
    /// link.
    pub uncertainty: Uncertainty,
    pub demand: Demand,
    /// One for each site, or none. Infinite where there is no limit.
    pub capacities: Vec<f64>,
    /// One for each site, or none.
    pub fixed_costs: Vec<f64>,
}

impl Sites {
    /// The costs are certain. Every client has the weight 1, unless a table's rows say otherwise.
    pub fn new(sites: Places, clients: Option<Places>, links: Links) -> Self {
        let weights = match links {
            Links::Table(_) => Vec::new(),
            _ => vec![1.0; clients.as_ref().unwrap_or(&sites).len()],
        };
        Self {
            sites,
            clients,
            links,
            uncertainty: Uncertainty::default(),
            demand: Demand { weights, ..Demand::default() },
            capacities: Vec::new(),
            fixed_costs: Vec::new(),
        }
    }

    /// Points whose costs are their distances. Each must have a position.
    pub fn from_points(points: Places, weights: Vec<f64>) -> Self {
        Self::new(points, None, Links::Measured(Rounding::None)).weighted(weights)
    }

    pub fn from_matrix(points: Places, means: Vec<f64>) -> Self {
        Self::new(points, None, Links::Matrix(Arc::new(means)))
    }

    /// As in the thesis, a row is a site and a column a client. A gap forbids a link, except to itself.
    pub fn from_rows_of_sites(points: Places, entry: impl Fn(usize) -> f64) -> Self {
        let count = points.len();
        let mut means = Vec::with_capacity(count * count);
        for client in 0..count {
            for site in 0..count {
                let value = entry(site * count + client);
                if !value.is_nan() && value != f64::INFINITY {
                    means.push(value);
                } else if site == client {
                    means.push(0.0);
                } else {
                    means.push(f64::INFINITY);
                }
            }
        }
        Self::from_matrix(points, means)
    }

    pub fn from_table(sites: Places, clients: Places, rows: Vec<Link>) -> Self {
        Self::new(sites, Some(clients), Links::Table(rows))
    }

    /// Sites and clients, each with its node, on a network that is complete with its observations.
    pub fn on_network(
        mut network: Network,
        (sites, site_nodes): (Places, Vec<usize>),
        (clients, client_nodes): (Places, Vec<usize>),
    ) -> Self {
        let uncertainty = std::mem::take(&mut network.uncertainty);
        let roads = Roads { network, site_nodes, client_nodes };
        Self { uncertainty, ..Self::new(sites, Some(clients), Links::Roads(Box::new(roads))) }
    }

    pub fn weighted(mut self, weights: Vec<f64>) -> Self {
        self.set_weights(weights);
        self
    }

    /// Gives each client its demand.
    pub fn set_weights(&mut self, weights: Vec<f64>) {
        match &mut self.links {
            Links::Table(rows) => {
                for row in rows {
                    row.weight = weights[row.client];
                }
            }
            _ => self.demand.weights = weights,
        }
    }

    /// Each client's demand. `None` if a table's allowed links give one client several.
    pub fn weights(&self) -> Option<Vec<f64>> {
        let Links::Table(rows) = &self.links else { return Some(self.demand.weights.clone()) };
        let mut allowed = rows.iter().filter(|row| row.mean != f64::INFINITY);
        let mut weights = vec![0.0; self.clients().len()];
        for row in allowed.clone() {
            weights[row.client] = row.weight;
        }
        allowed.all(|row| weights[row.client] == row.weight).then_some(weights)
    }

    /// Whether every point is both a site and a client.
    pub fn is_square(&self) -> bool {
        self.clients.is_none()
    }

    pub fn clients(&self) -> &Places {
        self.clients.as_ref().unwrap_or(&self.sites)
    }

    pub fn link_count(&self) -> usize {
        match &self.links {
            Links::Table(rows) => rows.len(),
            _ => self.sites.len().saturating_mul(self.clients().len()),
        }
    }

    /// The number of random costs.
    pub fn variable_count(&self) -> usize {
        match &self.links {
            Links::Roads(roads) => roads.network.roads.len(),
            _ if self.is_square() => self.sites.len() * (self.sites.len() - 1) / 2,
            _ => self.link_count(),
        }
    }

    /// A link's site and client.
    pub fn ends(&self, link: usize) -> (usize, usize) {
        match &self.links {
            Links::Table(rows) => (rows[link].site, rows[link].client),
            _ => (link % self.sites.len(), link / self.sites.len()),
        }
    }

    pub fn link_name(&self, link: usize) -> String {
        let (site, client) = self.ends(link);
        format!("{} → {}", self.sites.ids[site], self.clients().ids[client])
    }

    /// The unweighted means: of each road, or else of each link.
    pub fn means(&self) -> Box<dyn Iterator<Item = f64> + '_> {
        match &self.links {
            Links::Measured(rounding) => Box::new((0..self.link_count()).map(|link| {
                let (site, client) = self.ends(link);
                let ends = self.sites.positions[site].zip(self.clients().positions[client]);
                ends.map_or(f64::INFINITY, |(a, b)| rounding.apply(self.sites.distance(a, b)))
            })),
            Links::Matrix(means) => Box::new(means.iter().copied()),
            Links::Table(rows) => Box::new(rows.iter().map(|row| row.mean)),
            Links::Roads(roads) => Box::new(roads.network.roads.iter().map(|road| road.mean)),
        }
    }

    /// Stores the distances, so that the positions can change without them.
    pub fn store_means(&mut self) -> Result<()> {
        if let Links::Measured(_) = self.links {
            limits::check(self.link_count(), limits::MATRIX_LINKS, "links in a matrix")?;
            self.links = Links::Matrix(Arc::new(self.means().collect()));
        }
        Ok(())
    }

    /// Visits each mean with its variable, and its position among [`means`](Self::means).
    pub(super) fn update_means(&mut self, mut update: impl FnMut(&mut f64, usize, usize)) {
        let count = self.sites.len();
        let is_square = self.is_square();
        match &mut self.links {
            Links::Measured(_) => {
                self.links = Links::Matrix(Arc::new(self.means().collect()));
                self.update_means(update);
            }
            Links::Table(rows) => {
                for (link, row) in rows.iter_mut().enumerate() {
                    update(&mut row.mean, link, link);
                }
            }
            Links::Roads(roads) => {
                for (index, road) in roads.network.roads.iter_mut().enumerate() {
                    update(&mut road.mean, index, index);
                }
            }
            Links::Matrix(means) if is_square => {
                let means = Arc::make_mut(means);
                for (pair, (a, b)) in pairs(count).enumerate() {
                    for link in [a * count + b, b * count + a] {
                        update(&mut means[link], pair, link);
                    }
                }
            }
            Links::Matrix(means) => {
                for (link, mean) in Arc::make_mut(means).iter_mut().enumerate() {
                    update(mean, link, link);
                }
            }
        }
    }
}
