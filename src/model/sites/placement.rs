//! The choice of k centres among the sites.

use std::borrow::Cow;

use super::{Links, Sites};
use crate::error::{Result, bail, ensure, quoted};
use crate::model::costs::{Costs, VariableMap, pairs};
use crate::model::graph::Lists;
use crate::model::uncertainty::{Assumptions, Notes};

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
    /// A link's mean before weighting, and its weight.
    pub fn mean_and_weight(&self, link: usize) -> (f64, f64) {
        let (site, client) = self.ends(link);
        match &self.links {
            Links::Table(rows) => (rows[link].mean, rows[link].weight),
            Links::Matrix(means) => (means[link], self.demand.weights[client]),
            _ => {
                let ends = self.sites.positions[site].zip(self.clients().positions[client]);
                (ends.map_or(f64::INFINITY, |(a, b)| self.sites.distance(a, b)), self.demand.weights[client])
            }
        }
    }

    pub fn costs(&self, assumptions: &Assumptions, notes: &mut Notes) -> Result<Costs> {
        let name = |link: usize| format!("link {}", quoted(&self.link_name(link)));
        if self.is_square() {
            return self.square_costs(
                &self.means().collect::<Vec<_>>(),
                &self.demand.weights,
                assumptions,
                notes,
            );
        }
        let (unweighted, weights): (Vec<f64>, Vec<f64>) =
            (0..self.link_count()).map(|link| self.mean_and_weight(link)).unzip();
        let covariance = self.uncertainty.covariance(&unweighted, None, assumptions, &name, notes)?;
        let mean = unweighted.iter().zip(&weights).map(|(&mean, &weight)| weighted(mean, weight)).collect();
        Ok(Costs { mean, map: VariableMap::Listed(weights.into_iter().enumerate().collect()), covariance })
    }

    /// Each client's links that are not forbidden.
    pub fn allowed_links(&self, costs: &Costs) -> Result<Lists> {
        let clients = self.clients();
        let allowed = |link: &usize| costs.mean[*link].is_finite();
        let mut links_of = Lists::with_capacity(clients.len(), costs.len());
        let keys: Vec<usize> = (0..costs.len()).map(|link| self.ends(link).1).collect();
        Lists::grouped(&keys, clients.len())
            .iter()
            .for_each(|all| links_of.push(all.iter().copied().filter(allowed)));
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
