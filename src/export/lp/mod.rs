//! The model in LP format, for checking with another solver.

mod centres;
mod program;

use std::collections::BTreeMap;

pub use centres::{other_goal, total_cost};
pub use program::program;
use surefoot_model::costs::Costs;
use surefoot_model::covariance::{Covariance, Sparse};
use surefoot_model::daily::Daily;
use surefoot_model::error::{Result, ensure};
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::{Spectrum, standardised};
use surefoot_model::tail::Tail;
use surefoot_model::trip::Trip;

/// A dense covariance is factored by an eigendecomposition, and gives a row of this length per item.
const MAX_DENSE_ITEMS: usize = 1_600;
/// About 500 MB of text.
const MAX_VALUES: usize = 20_000_000;
/// An eigenvalue below this fraction of the largest is rounding.
const NOISE: f64 = 1e-13;

/// What the file minimises.
#[derive(Clone, Copy)]
pub enum Aim<'a> {
    /// With this Ω, as a second-order cone program.
    Ellipsoid(f64),
    Tail(Daily<'a>, Tail),
}

/// The sections of the file, as they are filled. Item i is the binary variable x(i + 1).
struct Model {
    text: String,
    binaries: Vec<String>,
    integers: Vec<String>,
    bounds: Vec<String>,
    rows: usize,
    /// A variable that every row has, if only times 0, since a row cannot be empty.
    anchor: &'static str,
    /// What the objective has beside the items.
    further_costs: Vec<(String, f64)>,
    /// The file maximises the negative of the costs.
    maximises: bool,
}

fn x(item: usize) -> String {
    format!("x{}", item + 1)
}

/// Says what a variable stands for. A line break in an id would end the comment and turn the rest into model.
fn comment(variable: &str, meaning: &str) -> String {
    let plain: String =
        meaning.chars().take(120).map(|c| if c.is_ascii_graphic() { c } else { ' ' }).collect();
    format!("\\ {variable}: {plain}\n")
}

/// Readers limit the length of a line, so a sum goes over many.
fn sum(terms: impl IntoIterator<Item = (String, f64)>) -> String {
    let mut text = String::new();
    for (index, (name, value)) in terms.into_iter().enumerate() {
        let space = if index % 5 == 4 { "\n  " } else { " " };
        let sign = if value < 0.0 { '-' } else { '+' };
        text += &format!("{space}{sign} {:?} {name}", value.abs());
    }
    text
}

impl Model {
    /// A solution has at most one item of each group. `listed` gives the costs of some items, and `factors`
    /// their shared covariance. `name` describes an item in a comment.
    fn new(
        groups: &Lists,
        aim: Aim,
        listed: impl Fn(&[usize]) -> Costs,
        factors: impl Fn(&[usize]) -> Result<Vec<Sparse>>,
        name: impl Fn(usize) -> String,
    ) -> Result<Self> {
        let mut items = groups.flat().to_vec();
        items.sort_unstable();
        Self::of_items(&items, "sd", name).with_aim(&items, groups, aim, listed, factors)
    }

    /// `items` are those of the groups, in order.
    fn with_aim(
        self,
        items: &[usize],
        groups: &Lists,
        aim: Aim,
        listed: impl Fn(&[usize]) -> Costs,
        factors: impl Fn(&[usize]) -> Result<Vec<Sparse>>,
    ) -> Result<Self> {
        match aim {
            Aim::Ellipsoid(omega) => {
                let factors = if omega > 0.0 { factors(items)? } else { Vec::new() };
                Ok(self.with_cone(&listed(items), factors, items, omega))
            }
            Aim::Tail(daily, tail) => Self { anchor: "level", ..self }.with_days(daily, groups, tail),
        }
    }

    /// A binary variable for each item, and nothing else yet.
    fn of_items(items: &[usize], anchor: &'static str, name: impl Fn(usize) -> String) -> Self {
        let text = items.iter().map(|&item| comment(&x(item), &name(item))).collect();
        let binaries = items.iter().map(|&item| x(item)).collect();
        Self {
            text,
            binaries,
            integers: Vec::new(),
            bounds: Vec::new(),
            rows: 0,
            anchor,
            further_costs: Vec::new(),
            maximises: false,
        }
    }

    fn minimise(&mut self, description: &str, terms: impl IntoIterator<Item = (String, f64)>) {
        let terms = terms.into_iter().chain(std::mem::take(&mut self.further_costs));
        let (aim, sense, sign) = if self.maximises {
            ("each cost is a negated gain, and the objective is the negative of", "Maximize", -1.0)
        } else {
            ("minimise", "Minimize", 1.0)
        };
        self.text = format!(
            "\\ Written by Surefoot: {aim} {description}\n{}{sense}\n cost:{}\nSubject To\n",
            self.text,
            sum(terms.map(|(name, cost)| (name, sign * cost)))
        );
    }

    /// Each day's total stays under a level, unless the day is marked late, or its excess is paid for.
    fn with_days(mut self, daily: Daily, groups: &Lists, tail: Tail) -> Result<Self> {
        let days = 0..daily.days.count;
        let items = groups.flat();
        let size = days.len().saturating_mul(items.len());
        ensure!(
            size <= MAX_VALUES,
            TooLarge,
            "an LP file holds up to {MAX_VALUES} observed values, but this has {size}"
        );
        let [level, late, excess] = ["level", "late", "excess"];
        let of_day = |name: &str, day: usize| format!("{name}{}", day + 1);
        let extreme = |day: usize, pick: fn(f64, f64) -> f64| {
            groups
                .iter()
                .map(|group| group.iter().map(|&item| daily.cost(item, day)).fold(0.0, pick))
                .sum::<f64>()
        };
        let lowest = days.clone().map(|day| extreme(day, f64::min)).fold(0.0, f64::min);
        self.bounds.push(format!("{level} free"));
        match tail {
            Tail::Quantile { late: allowed } => {
                self.minimise(
                    &format!("the level that all days but {allowed} stay within"),
                    [(level.to_owned(), 1.0)],
                );
                self.binaries.extend(days.clone().map(|day| of_day(late, day)));
                self.row(days.clone().map(|day| (of_day(late, day), 1.0)), "<=", allowed as f64);
            }
            Tail::Mean { days: count } => {
                let excesses = days.clone().map(|day| (of_day(excess, day), 1.0 / count));
                self.minimise(
                    &format!("the mean of the worst {count} days"),
                    excesses.chain([(level.to_owned(), 1.0)]),
                );
            }
        }
        for day in days {
            let relief = match tail {
                Tail::Quantile { .. } => (of_day(late, day), lowest - extreme(day, f64::max)),
                Tail::Mean { .. } => (of_day(excess, day), -1.0),
            };
            let costs = items.iter().map(|&item| (x(item), daily.cost(item, day)));
            self.write_row(costs.chain([relief, (level.to_owned(), -1.0)]), "<=", 0.0);
        }
        Ok(self)
    }

    /// The costs and the factors are those of these items.
    fn with_cone(self, costs: &Costs, factors: Vec<Sparse>, items: &[usize], omega: f64) -> Self {
        let mut model = self;
        let unit = sd_unit(costs);
        let means = items.iter().zip(&costs.mean).map(|(&item, &mean)| (x(item), mean));
        model.minimise(
            &format!("mean + omega * sd, with sd in units of {unit}"),
            means.chain([("sd".to_owned(), omega * unit)]),
        );
        if omega == 0.0 {
            return model;
        }

        let mut squares: Vec<(String, f64)> = items
            .iter()
            .enumerate()
            .map(|(at, &item)| (format!("{} ^2", x(item)), costs.own_variance(at) / (unit * unit)))
            .collect();
        for (index, factor) in factors.into_iter().enumerate() {
            let terms = factor
                .into_iter()
                .filter(|entry| entry.1 != 0.0)
                .map(|(position, loading)| (x(items[position]), loading / unit));
            model.row(terms.chain([(format!("f{index}"), -1.0)]), "=", 0.0);
            model.bounds.push(format!("f{index} free"));
            squares.push((format!("f{index} ^2"), 1.0));
        }
        squares.retain(|entry| entry.1 > 0.0);
        model.text +=
            &format!(" cone: [{} ] <= 0\n", sum(squares.into_iter().chain([("sd ^2".to_owned(), -1.0)])));
        model
    }

    fn row(&mut self, terms: impl IntoIterator<Item = (String, f64)>, relation: &str, right: f64) {
        self.write_row(terms.into_iter().chain([(self.anchor.to_owned(), 0.0)]), relation, right);
    }

    fn write_row(&mut self, terms: impl IntoIterator<Item = (String, f64)>, relation: &str, right: f64) {
        self.rows += 1;
        self.text += &format!(" c{}:{} {relation} {right}\n", self.rows, sum(terms));
    }

    fn finish(self) -> String {
        let section = |lines: &[String]| lines.iter().map(|line| format!(" {line}\n")).collect::<String>();
        let integers = if self.integers.is_empty() {
            String::new()
        } else {
            format!("Generals\n{}", section(&self.integers))
        };
        format!(
            "{}Bounds\n{}Binaries\n{}{integers}End\n",
            self.text,
            section(&self.bounds),
            section(&self.binaries)
        )
    }
}

/// A power of ten near the median sd, if that is small. A solver's tolerances are absolute, and would
/// take the squares of small sds for 0.
fn sd_unit(costs: &Costs) -> f64 {
    let variance = |item: usize| costs.own_variance(item) + costs.rough_shared(item);
    let mut variances: Vec<f64> = (0..costs.len()).map(variance).filter(|&variance| variance > 0.0).collect();
    variances.sort_by(f64::total_cmp);
    let median = variances.get(variances.len().saturating_sub(1) / 2).map_or(1.0, |variance| variance.sqrt());
    10_f64.powf(median.log10().floor().min(0.0))
}

/// Vectors f over the items with S = Σ ff'.
fn shared_factors(costs: &Costs) -> Result<Vec<Sparse>> {
    let over_items = |loading: &dyn Fn(usize) -> f64| {
        (0..costs.len())
            .map(|item| costs.variable(item))
            .map(|(v, scale)| scale * loading(v))
            .enumerate()
            .collect()
    };
    match &*costs.covariance {
        Covariance::Factors { rank, loadings, .. } => {
            Ok((0..*rank).map(|factor| over_items(&|variable| loadings[variable * rank + factor])).collect())
        }
        Covariance::Correlated(form) => {
            let mut at_node = BTreeMap::<usize, Sparse>::new();
            for (item, (variable, scale)) in (0..costs.len()).map(|item| (item, costs.variable(item))) {
                for &node in form.ends.get(variable).into_iter().flatten() {
                    at_node
                        .entry(node)
                        .or_default()
                        .push((item, form.local.sqrt() * scale * form.sd[variable]));
                }
            }
            Ok(at_node
                .into_values()
                .chain([over_items(&|variable| form.common.sqrt() * form.sd[variable])])
                .collect())
        }
        Covariance::Dense { .. } | Covariance::Rotated(_) | Covariance::Derived(_) => {
            let order = costs.len();
            ensure!(
                order <= MAX_DENSE_ITEMS,
                TooLarge,
                "an LP file with a dense covariance holds up to {MAX_DENSE_ITEMS} arcs, links or variables, but this has {order}"
            );
            let matrix: Vec<f64> = (0..order).flat_map(|item| costs.product(&[(item, 1.0)])).collect();
            // Among the covariance's own eigenvalues, a small variance would be noise beside a huge one.
            let (sd, correlations) = standardised(matrix, order);
            let Spectrum { values, vectors } = Spectrum::of(&correlations, order)?;
            let noise = NOISE * values.iter().fold(0.0_f64, |top, value| top.max(*value));
            let factor = |(value, vector): (&f64, &[f64])| {
                vector.iter().zip(&sd).map(|(entry, sd)| entry * sd * value.sqrt()).enumerate().collect()
            };
            Ok(values
                .iter()
                .zip(vectors.chunks(order.max(1)))
                .filter(|entry| *entry.0 > noise)
                .map(factor)
                .collect())
        }
    }
}

/// For a trip with stops, `exact` has no own variances, since the legs share those.
pub fn route(trip: &Trip, exact: &Costs, aim: Aim, name: impl Fn(usize) -> String) -> Result<String> {
    let Trip { graph, costs, roads, .. } = trip;
    let factors = |arcs: &[usize]| {
        let mut by_road = BTreeMap::<usize, Sparse>::new();
        for (position, &arc) in arcs.iter().enumerate() {
            if trip.has_stops() && costs.own_variance(arc) > 0.0 {
                by_road.entry(roads[arc]).or_default().push((position, costs.own_variance(arc).sqrt()));
            }
        }
        Ok(shared_factors(&costs.select(arcs))?.into_iter().chain(by_road.into_values()).collect())
    };
    let mut model = Model::new(&graph.leaving, aim, |arcs| exact.select(arcs), factors, name)?;
    for node in 0..graph.nodes() {
        let flows = graph.leaving[node]
            .iter()
            .map(|&arc| (x(arc), 1.0))
            .chain(graph.entering[node].iter().map(|&arc| (x(arc), -1.0)));
        model.row(flows, "=", f64::from(node == graph.source) - f64::from(node == graph.target));
    }
    let never_pays =
        |daily: Daily| (0..graph.arcs()).all(|arc| daily.totals(&[arc]).iter().all(|&cost| cost >= 0.0));
    if matches!(aim, Aim::Tail(daily, _) if never_pays(daily)) {
        return Ok(model.finish());
    }
    // A flow could hedge or gain with a cycle, so each used arc must lead to a higher rank.
    let span = graph.nodes() as f64;
    for arc in 0..graph.arcs() {
        model.row(
            [
                (format!("rank{}", graph.tail[arc]), 1.0),
                (format!("rank{}", graph.head[arc]), -1.0),
                (x(arc), span),
            ],
            "<=",
            span - 1.0,
        );
    }
    Ok(model.finish())
}
