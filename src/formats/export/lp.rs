//! The model as a second-order cone program in LP format, for checking with another solver.

use crate::error::{Result, ensure};
use crate::math::linalg::{Spectrum, standardised};
use crate::model::costs::Costs;
use crate::model::covariance::{Covariance, Sparse};
use crate::model::graph::Graph;
use crate::model::sites::Placement;

/// A dense covariance is factored by an eigendecomposition, and gives a row of this length per item.
const MAX_DENSE_ITEMS: usize = 1_600;
/// An eigenvalue below this fraction of the largest is rounding.
const NOISE: f64 = 1e-13;

/// The sections of the file, as they are filled. Item i is the binary variable x(i + 1).
struct Model {
    text: String,
    binaries: Vec<String>,
    bounds: Vec<String>,
    rows: usize,
}

fn x(item: usize) -> String {
    format!("x{}", item + 1)
}

/// Readers limit the length of a line, so a sum goes over many.
fn sum(terms: impl IntoIterator<Item = (String, f64)>) -> String {
    let term = |(index, (name, value)): (usize, (String, f64))| {
        format!(
            "{}{} {:?} {name}",
            if index % 5 == 4 { "\n  " } else { " " },
            if value < 0.0 { '-' } else { '+' },
            value.abs()
        )
    };
    terms.into_iter().enumerate().map(term).collect()
}

impl Model {
    /// Starts with the objective and the cone. `name` describes an item in a comment.
    fn new(costs: &Costs, items: &[usize], omega: f64, name: impl Fn(usize) -> String) -> Result<Self> {
        let unit = sd_unit(costs, items);
        let mut text =
            format!("\\ Written by Surefoot: minimise mean + omega * sd, with sd in units of {unit}\n");
        // A line break in an id would end the comment and turn the rest into model.
        let plain = |item: usize| {
            name(item)
                .chars()
                .take(120)
                .map(|c| if c.is_ascii_graphic() { c } else { ' ' })
                .collect::<String>()
        };
        text.extend(items.iter().map(|&item| format!("\\ {}: {}\n", x(item), plain(item))));
        let objective = sum(items
            .iter()
            .map(|&item| (x(item), costs.mean[item]))
            .chain([("sd".to_owned(), omega * unit)]));
        text += &format!("Minimize\n cost:{objective}\nSubject To\n");
        let mut model =
            Self { text, binaries: items.iter().map(|&item| x(item)).collect(), bounds: Vec::new(), rows: 0 };
        if omega == 0.0 {
            return Ok(model);
        }

        let mut squares: Vec<(String, f64)> = items
            .iter()
            .map(|&item| (format!("{} ^2", x(item)), costs.own_variance(item) / (unit * unit)))
            .collect();
        for (index, factor) in shared_factors(&costs.select(items))?.into_iter().enumerate() {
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
        Ok(model)
    }

    fn row(&mut self, terms: impl IntoIterator<Item = (String, f64)>, relation: &str, right: f64) {
        self.rows += 1;
        self.text += &format!(
            " c{}:{} {relation} {right}\n",
            self.rows,
            sum(terms.into_iter().chain([("sd".to_owned(), 0.0)]))
        );
    }

    fn finish(self) -> String {
        let section = |lines: &[String]| lines.iter().map(|line| format!(" {line}\n")).collect::<String>();
        format!("{}Bounds\n{}Binaries\n{}End\n", self.text, section(&self.bounds), section(&self.binaries))
    }
}

/// A power of ten near the median sd, if that is small. A solver's tolerances are absolute, and would
/// take the squares of small sds for 0.
fn sd_unit(costs: &Costs, items: &[usize]) -> f64 {
    let variance = |&item: &usize| costs.own_variance(item) + costs.rough_shared(item);
    let mut variances: Vec<f64> = items.iter().map(variance).filter(|&variance| variance > 0.0).collect();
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
            let mut at_node = std::collections::BTreeMap::<usize, Sparse>::new();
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
        Covariance::Dense { .. } | Covariance::Rotated(_) => {
            let order = costs.len();
            ensure!(
                order <= MAX_DENSE_ITEMS,
                TooLarge,
                "an LP file with a dense covariance holds up to {MAX_DENSE_ITEMS} arcs or links, but this has {order}"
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

pub fn route(graph: &Graph, costs: &Costs, omega: f64, name: impl Fn(usize) -> String) -> Result<String> {
    let arcs: Vec<usize> = (0..graph.arcs()).collect();
    let mut model = Model::new(costs, &arcs, omega, name)?;
    for node in 0..graph.nodes() {
        let flows = graph.leaving[node]
            .iter()
            .map(|&arc| (x(arc), 1.0))
            .chain(graph.entering[node].iter().map(|&arc| (x(arc), -1.0)));
        model.row(flows, "=", f64::from(node == graph.source) - f64::from(node == graph.target));
    }
    // A flow could hedge with a cycle, so each used arc must lead to a higher rank.
    let span = graph.nodes() as f64;
    for arc in arcs {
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

pub fn median(problem: &Placement, omega: f64) -> Result<String> {
    let mut model =
        Model::new(problem.costs, problem.links_of.flat(), omega, |link| problem.data.link_name(link))?;
    let open = |site: usize| format!("open{}", site + 1);
    model.binaries.extend((0..problem.site_count()).map(open));
    model.row((0..problem.site_count()).map(|site| (open(site), 1.0)), "=", problem.k as f64);
    problem.open.iter().for_each(|&site| model.row([(open(site), 1.0)], "=", 1.0));
    for (client, links) in problem.links_of.iter().enumerate() {
        model.row(links.iter().map(|&link| (x(link), 1.0)), "=", 1.0);
        for &link in links {
            let serves_itself = problem.data.is_square() && problem.site(link) == client;
            model.row(
                [(x(link), 1.0), (open(problem.site(link)), -1.0)],
                if serves_itself { "=" } else { "<=" },
                0.0,
            );
        }
    }
    Ok(model.finish())
}
