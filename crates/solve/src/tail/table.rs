//! Every arc's cost on every day, laid out for the search, with no cost below 0.

use surefoot_model::daily::Daily;
use surefoot_model::graph::Graph;
use surefoot_model::math::linalg::add_scaled;
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::shortest_paths::distances;
use surefoot_model::tail::{Tail, worst_days};

use super::region::PackedRegion;
use crate::monitor::Monitor;
use crate::oracle::flow::Flow;
use crate::outcome::{Incumbent, Solution};

/// The relative allowance for rounding where negative costs cancel positive ones.
const ROUNDING: f64 = 1e-14;

/// Pairs of a day and its weight. The weights sum to 1.
pub type Mixture = Vec<(usize, f64)>;

/// The costs that a table is made from. A route's total on a day is that day's offset plus its arcs' costs.
pub trait DayCosts {
    /// The mean cost of each of the first so many arcs.
    fn arc_means(&self, arcs: usize) -> Vec<f64>;

    /// Adds an arc's cost on each day.
    fn add_arc(&self, arc: usize, by_day: &mut [f64]);

    /// A route's total on each day, by which it is scored.
    fn route_totals(&self, route: &[usize]) -> Vec<f64>;

    fn offset(&self, _day: usize) -> f64 {
        0.0
    }

    /// A value that no route is below, given that no route's arcs have a lower sum of means than this.
    fn first_bound(&self, _least_mean: f64) -> f64 {
        f64::NEG_INFINITY
    }
}

impl DayCosts for Daily<'_> {
    fn arc_means(&self, arcs: usize) -> Vec<f64> {
        self.means(arcs)
    }

    fn add_arc(&self, arc: usize, by_day: &mut [f64]) {
        self.add(arc, by_day);
    }

    fn route_totals(&self, route: &[usize]) -> Vec<f64> {
        self.totals(route)
    }
}

/// It has a row for each arc that a route can use, and a column for each day. The rest of the search knows
/// an arc by its row, and a day by its column.
pub struct Table<'a> {
    original: &'a dyn DayCosts,
    pub tail: Tail,
    /// Its arcs are the rows. Its nodes are numbered from source to target, as a region needs them.
    pub graph: Graph,
    /// Each row's arc in the user's graph.
    original_arcs: Vec<usize>,
    /// Each column's day. The worst come first, so that those in use lie together.
    original_days: Vec<usize>,
    /// A route's total on a day is at least the base plus its costs.
    base: Vec<f64>,
    costs: Vec<f64>,
}

impl<'a> Table<'a> {
    /// The days are ordered by their totals on `good_route`. Returns `None` if the run ends first.
    pub fn new(
        whole: &Graph,
        original: &'a dyn DayCosts,
        tail: Tail,
        means: &[f64],
        good_route: &[usize],
        monitor: &Monitor,
    ) -> Option<Self> {
        let (graph, original_arcs) = ordered_by_progress(whole, means);
        let original_days = worst_days(&original.route_totals(good_route), usize::MAX);
        let mut costs = Vec::with_capacity(original_arcs.len() * original_days.len());
        let mut by_day = vec![0.0; original_days.len()];
        for (step, &arc) in original_arcs.iter().enumerate() {
            if monitor.must_end_at(step) {
                return None;
            }
            by_day.fill(0.0);
            original.add_arc(arc, &mut by_day);
            costs.extend(original_days.iter().map(|&day| by_day[day]));
        }
        let base = original_days.iter().map(|&day| original.offset(day)).collect();
        let mut table = Self { original, tail, graph, original_arcs, original_days, base, costs };
        if table.costs.iter().any(|&cost| cost < 0.0) {
            for day in 0..table.day_count() {
                if monitor.must_end() {
                    return None;
                }
                table.remove_negative_costs(day);
            }
        }
        Some(table)
    }

    /// Replaces a day's costs by the reduced costs of its cheapest flow, and adds that flow's cost to the base.
    fn remove_negative_costs(&mut self, day: usize) {
        let width = self.day_count();
        let costs: Vec<f64> = self.costs[day..].iter().step_by(width).copied().collect();
        if !costs.iter().any(|&cost| cost < 0.0) {
            return;
        }
        let mut flow = Flow::default();
        let least = flow.solve(&self.graph, &costs).unwrap_or(f64::INFINITY);
        self.base[day] += least + ROUNDING * costs.iter().map(|cost| cost.min(0.0)).sum::<f64>();
        for (row, reduced_cost) in flow.reduced_costs(&self.graph, &costs).into_iter().enumerate() {
            self.costs[row * width + day] = reduced_cost;
        }
    }

    pub fn day_count(&self) -> usize {
        self.original_days.len()
    }

    /// The region of these rows.
    pub fn part(&self, rows: impl IntoIterator<Item = usize>) -> PackedRegion {
        PackedRegion::of(&self.graph, rows, |row| row)
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.costs[row * self.day_count()..][..self.day_count()]
    }

    pub fn base(&self) -> &[f64] {
        &self.base
    }

    /// A route's totals, which are too low only where days have negative cycles.
    pub fn totals(&self, route: &[usize]) -> Vec<f64> {
        let mut totals = self.base.clone();
        for &row in route {
            add_scaled(&mut totals, 1.0, self.row(row));
        }
        totals
    }

    /// Scores a route from the user's own costs if it may be better, and returns its totals in the table.
    pub fn offer(&self, route: &[usize], best: &mut Incumbent) -> Vec<f64> {
        let totals = self.totals(route);
        if self.tail.value(&totals) < best.cutoff() {
            let arcs: Vec<usize> =
                self.graph.simple_path(route).iter().map(|&row| self.original_arcs[row]).collect();
            best.offer(self.tail.value(&self.original.route_totals(&arcs)), Solution::of(arcs));
        }
        totals
    }

    /// The rows of a route in the user's graph, as far as the table has them.
    pub fn rows(&self, route: &Solution) -> Vec<usize> {
        let mut rows = Vec::with_capacity(route.items.len());
        let mut node = self.graph.source;
        for &arc in &route.items {
            let Some(&row) = self.graph.leaving[node].iter().find(|&&row| self.original_arcs[row] == arc)
            else {
                break;
            };
            rows.push(row);
            node = self.graph.head[row];
        }
        rows
    }

    /// A solution's totals under the user's own costs, in the order of the columns.
    pub fn true_totals(&self, route: &Solution) -> Vec<f64> {
        let totals = self.original.route_totals(&route.items);
        self.original_days.iter().map(|&day| totals[day]).collect()
    }
}

/// The weighted mean of a value for each day.
pub fn mixed(mixture: &[(usize, f64)], by_day: &[f64]) -> f64 {
    mixture.iter().map(|&(day, weight)| weight * by_day[day]).sum()
}

/// Returns the part of the graph between source and target, and the original of each of its arcs. The nodes are
/// numbered from source to target, and the arcs are in the order of their tails.
fn ordered_by_progress(whole: &Graph, means: &[f64]) -> (Graph, Vec<usize>) {
    let lengths: Vec<f64> = means.iter().map(|mean| mean.max(0.0)).collect();
    let from_source = distances(whole.forward(), &lengths, f64::INFINITY);
    let to_target = distances(whole.reverse(), &lengths, f64::INFINITY);
    // The progress is finite only at the nodes that lie between the two.
    let progress: Vec<f64> =
        from_source.iter().zip(&to_target).map(|(behind, ahead)| behind - ahead).collect();
    let mut nodes: Vec<usize> = (0..whole.nodes()).filter(|&node| progress[node].is_finite()).collect();
    nodes.compact_sort_by(|&a, &b| progress[a].total_cmp(&progress[b]));
    let mut number = vec![0; whole.nodes()];
    for (rank, &node) in nodes.iter().enumerate() {
        number[node] = rank;
    }

    let is_useful = |&arc: &usize| {
        progress[whole.head[arc]].is_finite()
            && whole.head[arc] != whole.source
            && whole.tail[arc] != whole.target
    };
    let arcs: Vec<usize> =
        nodes.iter().flat_map(|&node| &whole.leaving[node]).copied().filter(is_useful).collect();
    let tail = arcs.iter().map(|&arc| number[whole.tail[arc]]).collect();
    let head = arcs.iter().map(|&arc| number[whole.head[arc]]).collect();
    (Graph::new(nodes.len(), tail, head, number[whole.source], number[whole.target]), arcs)
}
