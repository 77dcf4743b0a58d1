//! Random location problems of every kind, with their costs worked out from the definitions and not by
//! the model's own short cuts.

use std::sync::Arc;

use surefoot_model::Data;
use surefoot_model::costs::{pair_index, pairs};
use surefoot_model::covariance::Covariance;
use surefoot_model::network::Edit;
use surefoot_model::observations::Observations;
use surefoot_model::sites::{Goal, Link, LinkCosts, Links, Rounding, Rules};

use super::*;

pub struct Location {
    pub data: Sites,
    pub costs: Arc<LinkCosts>,
    /// The costs of every link, and then of every site's opening.
    pub plain: Costs,
    /// Those items' costs on each day, if there are observations.
    pub days: Vec<Vec<f64>>,
    pub lengths: Vec<f64>,
    pub k: [usize; 2],
    pub open: Vec<String>,
    pub excluded: Vec<String>,
    pub max_cost: Option<f64>,
    pub goal: Goal,
    /// The Ω of the loads, if a centre must keep a margin.
    pub load_omega: Option<f64>,
    pub assumptions: Assumptions,
    pub edit: Option<Edit>,
    /// The sd of each link's length, and that length on each of the costs' own days.
    pub length_sds: Vec<f64>,
    pub daily_lengths: Vec<Option<Vec<f64>>>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Shape {
    pub sites: usize,
    pub clients: usize,
    pub k: usize,
    /// The share of the links that are allowed.
    pub allowed: f64,
    /// Whether the problem may have fixed costs, and a range of k.
    pub has_terms: bool,
    pub has_capacities: bool,
    pub needs_days: bool,
    /// Whether the capacities must hold a margin too.
    pub has_margins: bool,
}

/// More assignments than this take too long to list.
const MAX_ASSIGNMENTS: f64 = 50_000.0;

fn scattered(random: &mut Random, count: usize, size: f64, geographic: bool) -> Places {
    let mut places = Places::numbered(count);
    let size = if geographic { size.clamp(1e-3, 4.0) } else { size };
    places.positions = (0..count).map(|_| Some([(); 2].map(|()| size * random.between(0.0, 20.0)))).collect();
    places.geographic = geographic;
    places
}

fn random_points(random: &mut Random, shape: Shape, size: f64) -> Sites {
    let geographic = random.below(3) == 0;
    let rounding = pick(random, &[Rounding::None, Rounding::None, Rounding::Nearest, Rounding::Up]);
    let sites = scattered(random, shape.sites, size, geographic);
    let clients = scattered(random, shape.clients, size, geographic);
    Sites::new(sites, (shape.sites != shape.clients).then_some(clients), Links::Measured(rounding))
}

/// Returns sites with certain costs, and the size that each variable's deviations should have. The links come
/// from coordinates, a network, a matrix or a table.
fn random_links(random: &mut Random, shape: Shape) -> (Sites, Vec<f64>) {
    let Shape { sites, clients, allowed, .. } = shape;
    let is_square = sites == clients;
    let kind = random.below(6);
    let size = pick(random, &[1.0, 1.0, 1e-7, 1e9]);
    let count = if is_square { sites * (sites - 1) / 2 } else { sites * clients };
    let (drawn, sizes) = random_sizes(random, count, SCALES);
    let first_serves_all = random.below(2) == 0;
    let mean = |random: &mut Random, variable: usize| {
        // Each client of a rectangular problem keeps its link to one site.
        let sure_site = if first_serves_all { 0 } else { variable / sites % sites };
        let is_needed = !is_square && variable % sites == sure_site;
        if random.unit() < allowed || is_needed { drawn[variable] } else { f64::INFINITY }
    };
    let site_ids = Places::numbered(sites);
    let client_ids = Places::numbered(clients);
    let data = match kind {
        0 => return (random_points(random, shape, size), vec![size; count]),
        1 => {
            let mut network = Network { uncertainty: Default::default(), ..random_network(random) };
            for road in &mut network.roads {
                road.mean = size * random.between(0.1, 20.0);
            }
            let site_nodes = (0..sites).map(|_| random.below(network.nodes.len())).collect();
            let client_nodes = (0..clients).map(|_| random.below(network.nodes.len())).collect();
            let sizes = vec![size; network.roads.len()];
            return (Sites::on_network(network, (site_ids, site_nodes), (client_ids, client_nodes)), sizes);
        }
        _ if is_square => {
            let mut means = vec![0.0; sites * sites];
            for (pair, (a, b)) in pairs(sites).enumerate() {
                means[a * sites + b] = mean(random, pair);
                means[b * sites + a] = means[a * sites + b];
            }
            Sites::from_matrix(site_ids, means)
        }
        2 => Sites::new(
            site_ids,
            Some(client_ids),
            Links::Matrix(Arc::new((0..count).map(|link| mean(random, link)).collect())),
        ),
        _ => {
            let link = |at: usize| Link {
                id: at.to_string(),
                site: at % sites,
                client: at / sites,
                mean: mean(random, at),
                weight: 1.0,
            };
            Sites::from_table(site_ids, client_ids, (0..count).map(link).collect())
        }
    };
    (data, sizes)
}

/// Observations of `count` days for each mean. The series move with or against a common factor, and may have
/// gaps.
fn random_series(random: &mut Random, means: &[f64], sizes: &[f64], count: usize) -> Observations {
    let common: Vec<f64> = (0..count).map(|_| random.unit()).collect();
    let gap_chance = pick(random, &[0.0, 0.0, 0.3]);
    let is_whole = random.below(4) == 0;
    let follows_common: Vec<bool> = means.iter().map(|_| random.below(3) > 0).collect();
    let value = |at: usize| {
        let series = at / count;
        let day = at % count;
        let shared = if follows_common[series] { common[day] } else { 1.0 - common[day] };
        let deviation =
            if is_whole { random.below(3) as f64 } else { 4.0 * shared + 8.0 * random.unit().powi(4) };
        let mean = if means[series].is_finite() { means[series] } else { 0.0 };
        if day > 1 && random.unit() < gap_chance { f64::NAN } else { mean + sizes[series] * deviation }
    };
    Observations::numbered(count, (0..means.len() * count).map(value).collect())
}

fn variable_means(data: &Sites) -> Vec<f64> {
    let means: Vec<f64> = data.means().collect();
    let count = data.sites.len();
    if data.is_square() { pairs(count).map(|(a, b)| means[b * count + a]).collect() } else { means }
}

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Observed,
    WithSd,
    Certain,
}

/// Adds weights, and then uncertain costs, uncertain demand, or both.
fn add_uncertainty(
    random: &mut Random,
    mut data: Sites,
    sizes: &[f64],
    needs_days: bool,
) -> (Sites, Assumptions) {
    let choices = pick(random, &[&[1.0][..], &[1.0, 1.0, 0.0, 3.0], &[0.001, 1.0, 1000.0]]);
    let weights: Vec<f64> = (0..data.clients().len()).map(|_| pick(random, choices)).collect();
    data.set_weights(weights.clone());
    let demand =
        pick(random, &[Demand::Observed, Demand::Observed, Demand::WithSd, Demand::Certain, Demand::Certain]);
    let days = pick(random, &[2, 3, 12]);
    let mut assumptions = Assumptions::default();
    match random.below(6) {
        kind if kind < 2 || (needs_days && demand != Demand::Observed) => {
            let observed = random_series(random, &variable_means(&data), sizes, days);
            let mut whole = Data::Sites(data);
            whole.observe(observed);
            let Data::Sites(observed) = whole else { unreachable!() };
            data = observed;
        }
        // Only the demand is uncertain.
        2 if demand != Demand::Certain => {}
        _ => (data.uncertainty, assumptions) = random_uncertainty(random, sizes, false),
    }
    match demand {
        Demand::Observed => {
            // One time in three, the demand has other days than the costs.
            let count = days + random.below(3) / 2;
            data.observe_demand(random_series(random, &weights, &weights, count));
        }
        Demand::WithSd => {
            data.demand.sd = weights
                .iter()
                .map(|weight| (weight + pick(random, &[0.0, 0.0, 1.0])) * random.between(0.0, 2.0))
                .collect();
            assumptions.demand_correlation = pick(random, &[0.0, 0.2, 1.0]);
        }
        Demand::Certain => {}
    }
    (data, assumptions)
}

/// A link's length, and the variables that it is the sum of.
struct LinkTerms {
    length: f64,
    variables: Vec<usize>,
}

fn link_terms(data: &Sites) -> Vec<LinkTerms> {
    let mut terms = Vec::new();
    if let Links::Roads(roads) = &data.links {
        let means = Costs::fixed(data.means().collect());
        for link in 0..data.link_count() {
            let (site, client) = data.ends(link);
            terms.push(shortest_path(
                &roads.network,
                &means,
                roads.site_nodes[site],
                roads.client_nodes[client],
            ));
        }
        return terms;
    }
    for (link, length) in data.means().enumerate() {
        let (site, client) = data.ends(link);
        let variables = if !data.is_square() {
            vec![link]
        } else if site != client {
            vec![pair_index(data.sites.len(), site, client)]
        } else {
            Vec::new()
        };
        terms.push(LinkTerms { length, variables });
    }
    terms
}

/// Finds the shortest path by trying them all.
fn shortest_path(network: &Network, means: &Costs, from: usize, to: usize) -> LinkTerms {
    let trip = network.trip(means, from, to);
    let mut shortest = LinkTerms { length: f64::INFINITY, variables: Vec::new() };
    for path in simple_paths(&trip.graph) {
        let roads: Vec<usize> = path.iter().map(|&arc| trip.roads[arc]).collect();
        let length = roads.iter().map(|&road| means.mean[road]).sum();
        if length < shortest.length {
            shortest = LinkTerms { length, variables: roads };
        }
    }
    shortest
}

fn sample_covariance(a: &[f64], b: &[f64]) -> f64 {
    let scaled = |series: &[f64]| {
        let days = Observations::numbered(series.len(), series.to_vec());
        let root = (days.observed(0).count().max(2) as f64 - 1.0).sqrt();
        days.deviations(0).map(|deviation| deviation / root).collect::<Vec<_>>()
    };
    scaled(a).iter().zip(scaled(b)).map(|(a, b)| a * b).sum()
}

fn square(order: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..order).map(|a| (0..order).map(|b| entry(a, b)).collect()).collect()
}

/// The covariance of the links' lengths.
fn length_covariance(data: &Sites, assumptions: &Assumptions, terms: &[LinkTerms]) -> Vec<Vec<f64>> {
    if data.uncertainty.is_empty() && !matches!(data.links, Links::Roads(_)) {
        let sd = |link: usize| {
            let LinkTerms { length, variables } = &terms[link];
            let varies = length.is_finite() && !variables.is_empty();
            if varies { assumptions.cv.unwrap_or(0.0) * length.abs() } else { 0.0 }
        };
        let correlation = |a: usize, b: usize| if a == b { 1.0 } else { assumptions.correlation };
        return square(terms.len(), |a, b| sd(a) * sd(b) * correlation(a, b));
    }
    let means = variable_means(data);
    let covariance =
        data.uncertainty.covariance(&means, None, assumptions, &|_| String::new(), &mut Notes::default());
    let costs = Costs::of_variables(means, covariance.unwrap());
    let matrix: Vec<Vec<f64>> = (0..costs.len()).map(|variable| costs.product(&[(variable, 1.0)])).collect();
    square(terms.len(), |a, b| {
        let mut sum = 0.0;
        for &u in &terms[a].variables {
            for &v in &terms[b].variables {
                sum += matrix[u][v];
            }
        }
        sum
    })
}

/// The means and the covariance of the links' costs.
struct LinkMoments {
    means: Vec<f64>,
    covariance: Vec<Vec<f64>>,
}

/// The links' costs by their definition: a length times the client's demand.
struct Definition<'a> {
    data: &'a Sites,
    assumptions: &'a Assumptions,
    weights: Vec<f64>,
    terms: Vec<LinkTerms>,
    length_covariance: Vec<Vec<f64>>,
    /// The factor by which an edit has multiplied each link's deviations.
    stretch: Vec<f64>,
}

impl<'a> Definition<'a> {
    fn new(data: &'a Sites, assumptions: &'a Assumptions) -> Option<Self> {
        let weights = data.weights()?;
        let terms = link_terms(data);
        let length_covariance = length_covariance(data, assumptions, &terms);
        Some(Self { data, assumptions, weights, stretch: vec![1.0; terms.len()], terms, length_covariance })
    }

    /// Sometimes closes one link, or changes its mean and sd. Returns the edit that tells the model the same.
    fn edit_at_random(&mut self, random: &mut Random) -> Option<Edit> {
        let link = random.below(self.terms.len());
        let length = self.terms[link].length;
        let variance = self.length_covariance[link][link];
        let is_edited = random.below(3) == 0 && length.is_finite() && variance > 0.0;
        if !is_edited {
            return None;
        }
        let stretch = pick(random, &[1.0, 0.0, 3.0]);
        let mean = length * pick(random, &[0.5, 2.0]);
        let mut edit = Edit::default();
        edit.arc = self.data.link_name(link);
        edit.closed = random.below(4) == 0;
        edit.mean = Some(mean);
        edit.sd = (stretch != 1.0).then_some(stretch * variance.sqrt());

        self.terms[link].length = if edit.closed { f64::INFINITY } else { mean };
        self.stretch[link] = stretch;
        self.length_covariance =
            square(self.terms.len(), |a, b| self.length_covariance[a][b] * self.stretch[a] * self.stretch[b]);
        Some(edit)
    }

    fn client(&self, link: usize) -> usize {
        let (_, client) = self.data.ends(link);
        client
    }

    fn observed_demand(&self) -> Option<&Observations> {
        self.data.demand.history.as_ref()
    }

    /// The lengths' observations count only if the demand has no other days.
    fn observed_lengths(&self) -> Option<&Observations> {
        let lengths = self.data.uncertainty.observations.as_ref()?;
        self.observed_demand().is_none_or(|demand| demand.count == lengths.count).then_some(lengths)
    }

    fn day_count(&self) -> usize {
        self.observed_demand().or(self.observed_lengths()).map_or(0, |days| days.count)
    }

    /// `None` for a link that was never observed.
    fn daily_lengths(&self, link: usize) -> Option<Vec<f64>> {
        let days = self.data.uncertainty.observations.as_ref()?;
        let LinkTerms { length, variables } = &self.terms[link];
        let deviation = |day: usize| {
            variables.iter().map(|&variable| days.deviations(variable).nth(day).unwrap()).sum::<f64>()
        };
        (!variables.is_empty())
            .then(|| (0..days.count).map(|day| length + self.stretch[link] * deviation(day)).collect())
    }

    /// A gap in the observations counts as the mean.
    fn cost_on_day(&self, link: usize, day: usize) -> f64 {
        let LinkTerms { length, variables } = &self.terms[link];
        let deviation = self.observed_lengths().map_or(0.0, |lengths| {
            variables.iter().map(|&variable| lengths.deviations(variable).nth(day).unwrap()).sum::<f64>()
        });
        let client = self.client(link);
        let observed = self.observed_demand().map_or(f64::NAN, |demand| demand.series(client)[day]);
        let demand = if observed.is_nan() { self.weights[client] } else { observed };
        (length + self.stretch[link] * deviation) * demand
    }

    /// Each day's costs of every link, and then of every site's opening.
    fn days(&self) -> Vec<Vec<f64>> {
        let costs_on = |day: usize| {
            let links = (0..self.terms.len()).map(|link| self.cost_on_day(link, day));
            links.chain(self.data.fixed_costs.iter().copied()).collect()
        };
        (0..self.day_count()).map(costs_on).collect()
    }

    fn moments(&self) -> LinkMoments {
        match (self.observed_lengths(), self.observed_demand()) {
            (Some(lengths), Some(demand)) => self.moments_of_daily_products(lengths, demand),
            _ => self.moments_of_independent_factors(),
        }
    }

    fn moments_of_daily_products(&self, lengths: &Observations, demand: &Observations) -> LinkMoments {
        let product = |link: usize, day: usize| {
            let LinkTerms { length, variables } = &self.terms[link];
            let is_gap = demand.series(self.client(link))[day].is_nan()
                && variables.iter().all(|&variable| lengths.series(variable)[day].is_nan());
            if is_gap || length.is_infinite() { f64::NAN } else { self.cost_on_day(link, day) }
        };
        let series = |link: usize| (0..demand.count).map(|day| product(link, day)).collect();
        let products: Vec<Vec<f64>> = (0..self.terms.len()).map(series).collect();
        let mean =
            |series: &Vec<f64>| Observations::numbered(demand.count, series.clone()).mean(0).unwrap_or(0.0);
        LinkMoments {
            means: products.iter().map(mean).collect(),
            covariance: square(products.len(), |a, b| sample_covariance(&products[a], &products[b])),
        }
    }

    /// The lengths and the demands are taken as independent.
    fn moments_of_independent_factors(&self) -> LinkMoments {
        let sd = |client: usize| self.data.demand.sd.get(client).copied().unwrap_or(0.0);
        let correlation = |a: usize, b: usize| if a == b { 1.0 } else { self.assumptions.demand_correlation };
        let demand_covariance = square(self.weights.len(), |a, b| match self.observed_demand() {
            Some(demand) => sample_covariance(demand.series(a), demand.series(b)),
            None => sd(a) * sd(b) * correlation(a, b),
        });
        let length =
            |link: usize| if self.terms[link].length.is_finite() { self.terms[link].length } else { 0.0 };
        let weight = |link: usize| self.weights[self.client(link)];
        let entry = |a: usize, b: usize| {
            let of_demand = demand_covariance[self.client(a)][self.client(b)];
            self.length_covariance[a][b] * (weight(a) * weight(b) + of_demand)
                + length(a) * length(b) * of_demand
        };
        LinkMoments {
            means: (0..self.terms.len()).map(|link| length(link) * weight(link)).collect(),
            covariance: square(self.terms.len(), entry),
        }
    }

    /// The costs of every link, and then the certain costs of every site's opening.
    fn plain_costs(&self) -> Costs {
        let LinkMoments { mut means, covariance } = self.moments();
        let links = means.len();
        means.extend(&self.data.fixed_costs);
        let order = means.len();
        let values = square(order, |a, b| if a.max(b) < links { covariance[a][b] } else { 0.0 }).concat();
        Costs::of_variables(means, Arc::new(Covariance::Dense { order, values }))
    }
}

impl Location {
    /// Returns `None` if the model refuses the data.
    fn new(random: &mut Random, data: Sites, assumptions: &Assumptions) -> Option<Self> {
        let mut definition = Definition::new(&data, assumptions)?;
        let edit = definition.edit_at_random(random);
        let costs = LinkCosts::new(&data, assumptions, edit.as_slice(), None, &mut Notes::default()).ok()?;
        Some(Self {
            costs: Arc::new(costs),
            plain: definition.plain_costs(),
            days: definition.days(),
            lengths: definition.terms.iter().map(|terms| terms.length).collect(),
            length_sds: (0..definition.terms.len())
                .map(|link| definition.length_covariance[link][link].max(0.0).sqrt())
                .collect(),
            daily_lengths: (0..definition.terms.len()).map(|link| definition.daily_lengths(link)).collect(),
            data,
            goal: Goal::Total,
            load_omega: None,
            assumptions: *assumptions,
            edit,
            k: [1; 2],
            open: Vec::new(),
            excluded: Vec::new(),
            max_cost: None,
        })
    }

    /// Draws problems until one is small enough to enumerate.
    pub fn random(random: &mut Random, shape: Shape) -> Self {
        loop {
            let (data, sizes) = random_links(random, shape);
            let (mut data, assumptions) = add_uncertainty(random, data, &sizes, shape.needs_days);
            if shape.has_margins && !data.demand.is_uncertain() {
                continue;
            }
            add_terms(random, &mut data, shape);
            let Some(mut drawn) = Self::new(random, data, &assumptions) else { continue };
            drawn.draw_rules_for_centres(random, shape);
            drawn.draw_max_cost(random, shape);
            if shape.has_margins {
                drawn.draw_margins(random);
            }
            let assignments: f64 = drawn.links().iter().map(|links| links.len() as f64).product();
            if assignments <= MAX_ASSIGNMENTS * shape.sites as f64 {
                return drawn;
            }
        }
    }

    fn draw_rules_for_centres(&mut self, random: &mut Random, shape: Shape) {
        let fewer = shape.k.saturating_sub(random.below(3)).max(1);
        let more = (shape.k + random.below(3)).min(shape.sites);
        self.k = if shape.has_terms && random.below(2) == 0 { [fewer, more] } else { [shape.k; 2] };
        let [least, most] = self.k;
        let mut ids = random.permutation(shape.sites).into_iter().map(|site| (site + 1).to_string());
        self.open = ids.by_ref().take(pick(random, &[0, 0, 1, 1, 2]).min(least)).collect();
        self.excluded = ids.take(pick(random, &[0, 0, 1, 2]).min(shape.sites - most)).collect();
    }

    /// The capacities grow with the margins, by factors that leave no load exactly at its limit.
    fn draw_margins(&mut self, random: &mut Random) {
        let omega = pick(random, &[0.3, 1.645, 1.645, 4.4]);
        self.load_omega = Some(omega);
        for capacity in &mut self.data.capacities {
            *capacity *= 1.0 + omega * random.between(0.05, 0.9);
        }
    }

    /// Ω times the sd of these clients' load, which varies in proportion to their demand.
    fn margin(&self, clients: &[usize]) -> f64 {
        let Some(omega) = self.load_omega else { return 0.0 };
        let demand = &self.data.demand;
        let weights = self.data.weights().unwrap();
        let scale = |client: usize| match demand.loads.get(client) {
            Some(load) if weights[client] > 0.0 => load / weights[client],
            Some(_) => 0.0,
            None => 1.0,
        };
        let covariance = |a: usize, b: usize| match &demand.history {
            Some(days) => sample_covariance(days.series(a), days.series(b)),
            None => {
                demand.sd[a] * demand.sd[b] * if a == b { 1.0 } else { self.assumptions.demand_correlation }
            }
        };
        let mut variance = 0.0;
        for &a in clients {
            for &b in clients {
                variance += scale(a) * scale(b) * covariance(a, b);
            }
        }
        omega * variance.max(0.0).sqrt()
    }

    /// Coordinates and networks have every link, so only a highest cost can forbid some of them.
    fn draw_max_cost(&mut self, random: &mut Random, shape: Shape) {
        let has_every_link = matches!(self.data.links, Links::Measured(_) | Links::Roads(_));
        if (has_every_link && shape.allowed < 1.0) || random.below(8) == 0 {
            let mut sorted: Vec<f64> =
                self.lengths.iter().copied().filter(|length| length.is_finite()).collect();
            sorted.sort_by(f64::total_cmp);
            let share = if has_every_link { shape.allowed } else { 0.9 };
            // The limit lies between two lengths, since the model measures distances in another way.
            self.max_cost =
                sorted.get((share * sorted.len() as f64) as usize).map(|length| length + 1e-9 * length.abs());
        }
    }

    pub fn problem(&self) -> Placement<'_> {
        let rules = Rules {
            k_range: Some(self.k),
            open: &self.open,
            excluded: &self.excluded,
            max_cost: self.max_cost,
            goal: self.goal,
            ..Rules::default()
        };
        let margins = self.load_omega.and_then(|omega| self.data.margins(&self.assumptions, omega).unwrap());
        Placement {
            margins: margins.map(Arc::new),
            ..Placement::new(&self.data, &self.costs, rules).unwrap()
        }
    }

    pub fn is_excluded(&self, site: usize) -> bool {
        self.excluded.contains(&self.data.sites.ids[site])
    }

    /// Each client's allowed links.
    pub fn links(&self) -> Vec<Vec<usize>> {
        let mut links = vec![Vec::new(); self.data.clients().len()];
        for (link, &length) in self.lengths.iter().enumerate() {
            let (site, client) = self.data.ends(link);
            if length <= self.max_cost.unwrap_or(f64::MAX) && !self.is_excluded(site) {
                links[client].push(link);
            }
        }
        links
    }

    /// The items that stand for opening these centres. There are none without fixed costs.
    fn opening_items(&self, centres: &[usize]) -> Vec<usize> {
        if self.data.fixed_costs.is_empty() {
            return Vec::new();
        }
        centres.iter().map(|site| self.lengths.len() + site).collect()
    }

    fn site_of(&self, link: usize) -> usize {
        let (site, _) = self.data.ends(link);
        site
    }

    /// Whether the solution keeps every rule.
    pub fn allows(&self, Solution { items, centres, .. }: &Solution) -> bool {
        let data = &self.data;
        let links = self.links();
        let loads = data.loads().unwrap();
        let [least, most] = self.k;
        let (served, openings) = items.split_at(links.len());
        let site = |client: usize| self.site_of(served[client]);
        let load = |centre: usize| {
            let clients: Vec<usize> = (0..links.len()).filter(|&client| site(client) == centre).collect();
            clients.iter().map(|&client| loads[client]).sum::<f64>() + self.margin(&clients)
        };
        // Without capacities, a centre of a square problem must serve itself.
        let is_valid_centre = |&centre: &usize| match data.capacities.get(centre) {
            Some(capacity) => load(centre) <= capacity * (1.0 + 1e-12),
            None => !data.is_square() || self.goal != Goal::Total || site(centre) == centre,
        };
        (least..=most).contains(&centres.len())
            && centres.is_sorted_by(|a, b| a < b)
            && self.open.iter().all(|id| centres.contains(&data.sites.get(id).unwrap()))
            && centres.iter().all(|site| is_valid_centre(site) && !self.is_excluded(*site))
            && (0..links.len())
                .all(|client| links[client].contains(&served[client]) && centres.contains(&site(client)))
            && openings == self.opening_items(centres)
    }

    /// Every assignment that keeps the rules, each with its cheapest centres.
    pub fn solutions(&self) -> Vec<Solution> {
        let links = self.links();
        let [_, most] = self.k;
        let mut cheapest_first: Vec<usize> =
            (0..self.data.sites.len()).filter(|&site| !self.is_excluded(site)).collect();
        cheapest_first.sort_by(|&a, &b| self.costs.fixed_cost(a).total_cmp(&self.costs.fixed_cost(b)));
        let kept_open = self.open.iter().map(|id| self.data.sites.get(id).unwrap()).collect();

        let mut found = Vec::new();
        // Each entry has the links of the first clients, and the centres that those need.
        let mut stack = vec![Solution::with_centres(Vec::new(), kept_open)];
        while let Some(partial) = stack.pop() {
            let Some(next_links) = links.get(partial.items.len()) else {
                let solution = self.complete(partial, &cheapest_first);
                if self.allows(&solution) {
                    found.push(solution);
                }
                continue;
            };
            for &link in next_links {
                let site = self.site_of(link);
                let mut centres = partial.centres.clone();
                if !centres.contains(&site) {
                    centres.push(site);
                }
                if centres.len() <= most {
                    stack.push(Solution::with_centres([&partial.items[..], &[link]].concat(), centres));
                }
            }
        }
        found
    }

    /// Adds the cheapest sites until there are enough centres, and then the items that open them.
    fn complete(&self, mut solution: Solution, cheapest_first: &[usize]) -> Solution {
        let [least, _] = self.k;
        for &site in cheapest_first {
            if solution.centres.len() < least && !solution.centres.contains(&site) {
                solution.centres.push(site);
            }
        }
        solution.centres.sort_unstable();
        solution.items.extend(self.opening_items(&solution.centres));
        solution
    }
}

/// Adds costs of opening, and capacities. The capacities are often tight, with loads that fill them exactly.
fn add_terms(random: &mut Random, data: &mut Sites, shape: Shape) {
    if shape.has_terms && random.below(3) > 0 {
        let mut sizes: Vec<f64> = data.means().filter(|mean| mean.is_finite()).map(f64::abs).collect();
        sizes.sort_by(f64::total_cmp);
        let size = pick(random, &[0.1, 1.0, 1.0, 1e6]) * sizes[sizes.len() / 2];
        data.fixed_costs = (0..shape.sites).map(|_| size * random.below(5) as f64).collect();
    }
    if shape.has_capacities {
        let unit = pick(random, &[1.0, 0.1, 1e-9, 1e9]);
        if random.below(3) > 0 {
            data.demand.loads = (0..shape.clients).map(|_| unit * random.below(6) as f64).collect();
        }
        let loads = data.loads().unwrap();
        let share =
            |random: &mut Random| loads.iter().filter(|_| random.unit() < 1.6 / shape.k as f64).sum::<f64>();
        data.capacities = (0..shape.sites)
            .map(|_| if random.below(12) == 0 { f64::INFINITY } else { share(random) })
            .collect();
    }
}
