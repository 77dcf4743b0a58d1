//! Sites, clients and the links between them, and the choice of k centres among them.

use std::borrow::Cow;

use super::costs::{Costs, VariableMap, pairs};
use super::graph::Lists;
use super::places::Places;
use super::uncertainty::{Assumptions, Notes, Uncertainty};
use crate::error::{Result, bail, ensure, quoted};

#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub id: String,
    pub site: usize,
    pub client: usize,
    /// Before weighting. Infinite for a forbidden link.
    pub mean: f64,
    pub weight: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Links {
    /// Every point is a site and a client, and centres serve themselves. Link `client·n + site` has
    /// the unweighted mean `means[link]`, and there is a random variable for each pair.
    Square {
        means: Vec<f64>,
        weights: Vec<f64>,
        /// The means are the distances between the points' positions.
        measured: bool,
    },
    /// A link, and a random variable, for each row.
    Table { clients: Places, rows: Vec<Link> },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Sites {
    pub sites: Places,
    pub links: Links,
    pub uncertainty: Uncertainty,
}

/// A k-median problem as the solvers see it.
pub struct Placement<'a> {
    pub data: &'a Sites,
    pub costs: &'a Costs,
    pub k: usize,
    /// Sites that must be centres.
    pub open: Vec<usize>,
    /// Each client's links that are not forbidden.
    pub links_of: Cow<'a, Lists>,
}

impl Sites {
    /// Points whose costs are their distances. Each must have a position.
    pub fn from_points(points: Places, weights: Vec<f64>) -> Self {
        let count = points.len();
        let mut means = vec![0.0; count * count];
        for (a, b) in pairs(count) {
            let ends = points.positions[a].zip(points.positions[b]);
            let distance = ends.map_or(f64::INFINITY, |(a, b)| points.distance(a, b));
            (means[a * count + b], means[b * count + a]) = (distance, distance);
        }
        Self {
            sites: points,
            links: Links::Square { means, weights, measured: true },
            uncertainty: Uncertainty::default(),
        }
    }

    pub fn from_matrix(points: Places, means: Vec<f64>) -> Self {
        let links = Links::Square { means, weights: vec![1.0; points.len()], measured: false };
        Self { sites: points, links, uncertainty: Uncertainty::default() }
    }

    /// As in the thesis, a row is a site and a column a client. A gap forbids a link, except to itself.
    pub fn from_rows_of_sites(points: Places, values: &[f64]) -> Self {
        let count = points.len();
        let mean = |link: usize| match values[link % count * count + link / count] {
            value if !value.is_nan() && value != f64::INFINITY => value,
            _ if link.is_multiple_of(count + 1) => 0.0,
            _ => f64::INFINITY,
        };
        Self::from_matrix(points, (0..values.len()).map(mean).collect())
    }

    /// Gives each point of a matrix its demand.
    pub fn weighted(mut self, demands: Vec<f64>) -> Self {
        if let Links::Square { weights, .. } = &mut self.links {
            *weights = demands;
        }
        self
    }

    pub fn is_square(&self) -> bool {
        matches!(self.links, Links::Square { .. })
    }

    pub fn clients(&self) -> &Places {
        match &self.links {
            Links::Square { .. } => &self.sites,
            Links::Table { clients, .. } => clients,
        }
    }

    /// A link's site and client.
    pub fn ends(&self, link: usize) -> (usize, usize) {
        match &self.links {
            Links::Square { weights, .. } => (link % weights.len(), link / weights.len()),
            Links::Table { rows, .. } => (rows[link].site, rows[link].client),
        }
    }

    /// A link's mean before weighting, and its weight.
    pub fn mean_and_weight(&self, link: usize) -> (f64, f64) {
        match &self.links {
            Links::Square { means, weights, .. } => (means[link], weights[link / weights.len()]),
            Links::Table { rows, .. } => (rows[link].mean, rows[link].weight),
        }
    }

    pub fn link_name(&self, link: usize) -> String {
        let (site, client) = self.ends(link);
        format!("{} → {}", self.sites.ids[site], self.clients().ids[client])
    }

    pub fn costs(&self, assumptions: &Assumptions, notes: &mut Notes) -> Result<Costs> {
        let name = |link: usize| format!("link {}", quoted(&self.link_name(link)));
        let (unweighted, weights): (Vec<f64>, Vec<f64>) = match &self.links {
            Links::Table { rows, .. } => rows.iter().map(|row| (row.mean, row.weight)).unzip(),
            Links::Square { means, weights, .. } => {
                return self.square_costs(means, weights, assumptions, notes);
            }
        };
        let covariance = self.uncertainty.covariance(&unweighted, None, assumptions, &name, notes)?;
        let mean = unweighted.iter().zip(&weights).map(|(&mean, &weight)| weighted(mean, weight)).collect();
        Ok(Costs { mean, map: VariableMap::Listed(weights.into_iter().enumerate().collect()), covariance })
    }

    /// Each client's links that are not forbidden.
    pub fn allowed_links(&self, costs: &Costs) -> Result<Lists> {
        let (clients, site_count) = (self.clients(), self.sites.len());
        let allowed = |link: &usize| costs.mean[*link].is_finite();
        let mut links_of = Lists::with_capacity(clients.len(), costs.len());
        match &self.links {
            Links::Square { .. } => {
                (0..site_count).for_each(|client| {
                    links_of.push((client * site_count..).take(site_count).filter(allowed))
                });
            }
            Links::Table { rows, .. } => {
                let keys: Vec<usize> = rows.iter().map(|row| row.client).collect();
                Lists::grouped(&keys, clients.len())
                    .iter()
                    .for_each(|all| links_of.push(all.iter().copied().filter(allowed)));
            }
        }
        if let Some(client) = links_of.iter().position(<[usize]>::is_empty) {
            bail!(
                "no site can serve client {}: all its links are absent or empty",
                quoted(&clients.ids[client])
            );
        }
        Ok(links_of)
    }

    fn square_costs(
        &self,
        means: &[f64],
        weights: &[f64],
        assumptions: &Assumptions,
        notes: &mut Notes,
    ) -> Result<Costs> {
        let count = weights.len();
        let mean =
            means.iter().enumerate().map(|(link, &mean)| weighted(mean, weights[link / count])).collect();
        let name = |pair: usize| {
            let (a, b) = pairs(count).nth(pair).unwrap_or_default();
            format!("link {}", quoted(&self.link_name(b * count + a)))
        };
        // Where the two ways differ and the sd follows the mean, each way needs a variable of its own.
        let symmetric = count > 1 && pairs(count).all(|(a, b)| means[a * count + b] == means[b * count + a]);
        if !symmetric && self.uncertainty.is_empty() {
            let covariance = self.uncertainty.covariance(means, None, assumptions, &name, notes)?;
            let scale =
                |link: usize| if link.is_multiple_of(count + 1) { 0.0 } else { weights[link / count] };
            let map = VariableMap::Listed((0..means.len()).map(|link| (link, scale(link))).collect());
            return Ok(Costs { mean, map, covariance });
        }
        let pair_means: Vec<f64> = pairs(count).map(|(a, b)| means[b * count + a]).collect();
        let covariance = self.uncertainty.covariance(&pair_means, None, assumptions, &name, notes)?;
        Ok(Costs { mean, map: VariableMap::Pairs { weights: weights.to_vec() }, covariance })
    }
}

/// A forbidden link stays forbidden at weight 0.
fn weighted(mean: f64, weight: f64) -> f64 {
    if mean.is_finite() { mean * weight } else { mean }
}

impl<'a> Placement<'a> {
    #[cfg(all(test, feature = "lp"))]
    pub fn new(data: &'a Sites, costs: &'a Costs, k: usize, open: &[String]) -> Result<Self> {
        Self::over(data, costs, Cow::Owned(data.allowed_links(costs)?), k, open)
    }

    pub fn over(
        data: &'a Sites,
        costs: &'a Costs,
        links_of: Cow<'a, Lists>,
        k: usize,
        open: &[String],
    ) -> Result<Self> {
        let site_count = data.sites.len();
        ensure!(
            (1..=site_count).contains(&k),
            InvalidQuestion,
            "k is {k}, but must be from 1 to {site_count}, the number of sites"
        );
        let mut open = open.iter().map(|id| data.sites.find(id, "site")).collect::<Result<Vec<_>>>()?;
        open.sort_unstable();
        open.dedup();
        ensure!(open.len() <= k, InvalidQuestion, "{} sites must stay open, but k is only {k}", open.len());

        Ok(Self { data, costs, k, open, links_of })
    }

    pub fn site_count(&self) -> usize {
        self.data.sites.len()
    }

    pub fn client_count(&self) -> usize {
        self.links_of.len()
    }

    pub fn site(&self, link: usize) -> usize {
        self.data.ends(link).0
    }

    /// A client without demand costs nothing at any centre, and is given its nearest.
    pub fn nearest_if_free(&self, link: usize, centres: &[usize]) -> usize {
        let (of, mut links) = (|link: usize| self.data.mean_and_weight(link), Vec::new());
        if of(link).1 == 0.0 {
            self.choices(self.data.ends(link).1, centres, &mut links);
        }
        links
            .into_iter()
            .filter(|&other| of(other).1 == 0.0)
            .min_by(|&a, &b| of(a).0.total_cmp(&of(b).0))
            .unwrap_or(link)
    }

    /// The links that may serve `client`, given the sorted `centres`.
    pub fn choices(&self, client: usize, centres: &[usize], out: &mut Vec<usize>) {
        out.clear();
        let first = client * self.site_count();
        if !self.data.is_square() {
            out.extend(
                self.links_of[client].iter().filter(|&&link| centres.binary_search(&self.site(link)).is_ok()),
            );
        } else if centres.binary_search(&client).is_ok() {
            out.push(first + client);
        } else {
            out.extend(
                centres.iter().map(|site| first + site).filter(|&link| self.costs.mean[link].is_finite()),
            );
        }
    }
}
