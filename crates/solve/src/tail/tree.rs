//! A node is a region, with some days known to be on time and some to be late. It raises its bound, drops
//! the arcs that this excludes, and tries to finish depth first. Otherwise it branches.
//!
//! Halving the region never repeats a route, so it suits a proof. Branching on a day lifts the bound faster,
//! since the days that are on time can be mixed, so it suits a problem that is too large to prove.

use std::rc::Rc;

use surefoot_model::math::sorting::CompactSort;
use surefoot_model::tail::{Tail, worst_days};

use super::ascent::Ascent;
use super::guides::{Guides, Plan, sort_by_own_optimum};
use super::polish::Polisher;
use super::region::{PackedRegion, Region};
use super::split;
use super::table::{Mixture, Table, mixed};
use super::walk::DAYS_PER_GROUP;
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Solution};
use crate::search::{Branch, Tree};

/// An ascent takes up to so many shortest paths.
const ASCENT_STEPS: usize = 6;
/// It ends sooner when it can gain only this share of the gap.
const ASCENT_ACCURACY: f64 = 0.3;
/// Each retry of a node doubles the ascent's steps and halves that share, up to so many times.
const MAX_ASCENT_DOUBLINGS: i32 = 4;
/// So many of an ascent's mixtures become guides while more days may be late.
const MIXTURES_WITH_SPARE_DAYS: usize = 2;
/// With no such day left, the mixtures do most of the pruning, so more of them are kept.
const MIXTURES_WITHOUT_SPARE_DAYS: usize = 16;
/// Twice as many days as may still be late get a guide, and so many more.
const EXTRA_DAYS: usize = 32;
/// A day gets at least this weight beside those that are on time.
const LEAST_DAY_WEIGHT: f64 = 0.25;
/// A narrow region is walked again so often before it branches in any way it can.
const PLAIN_RETRIES: i32 = 2;
/// Each retry walks so many times as long.
const RETRY_GROWTH: f64 = 4.0;
/// A smaller region gets the effort of one this large, since branching on it costs more than walking it.
const FEWEST_ARCS: usize = 1000;
/// Polishing may take this share of the other work.
const POLISHING_SHARE: f64 = 0.2;
/// A shortest path takes about as long as reading so many values for each arc.
const PATH_WORK_PER_ARC: usize = 16;

/// When to branch, and how. Any values give the same optimum.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// The steps that a node may walk, for each of its arcs.
    pub effort: f64,
    /// A root that has more arcs than this, and seems to need more steps than `hopeless_steps`, is too large to prove.
    pub hopeless_arcs: usize,
    pub hopeless_steps: f64,
    /// A region is halved only if a cut has more arcs than this.
    pub narrow: usize,
}

impl Tuning {
    pub const USUAL: Self = Self { effort: 300.0, hopeless_arcs: 2000, hopeless_steps: 4e10, narrow: 6 };
}

#[derive(Clone)]
pub struct Node {
    region: Rc<PackedRegion>,
    /// Every day that is on time, with its weight in the best mixture so far.
    on_time: Mixture,
    late: Vec<usize>,
    /// How often the node has been walked again.
    retries: i32,
    /// Each of these mixtures cuts off a route that passed the guides of an earlier walk.
    cuts: Vec<Mixture>,
}

impl Node {
    fn decided_days(&self) -> impl Iterator<Item = usize> {
        self.on_time.iter().map(|&(day, _)| day).chain(self.late.iter().copied())
    }

    /// The weight of one more day in a mixture with the days that are on time.
    fn next_day_weight(&self) -> f64 {
        let support = self.on_time.iter().filter(|&&(_, weight)| weight > 0.0).count();
        LEAST_DAY_WEIGHT.max(1.0 / (support + 1) as f64)
    }
}

pub struct TailTree<'a> {
    table: &'a Table<'a>,
    tuning: Tuning,
    /// The number of days on which a route may be late.
    late_days: usize,
    /// The most weight that a day may have in a mixture.
    max_weight: f64,
    /// Whether the problem is too large to prove. The first walk decides that.
    is_hopeless: Option<bool>,
    /// The work so far without polishing, in the units of [`Guides::work`].
    work: f64,
    polisher: Polisher,
}

/// What an ascent leaves for the guides.
struct Ascended {
    /// The best comes first.
    mixtures: Vec<Mixture>,
    /// The totals of a good route.
    totals: Vec<f64>,
}

/// What is left of a node after a walk that did not finish it.
struct Unfinished {
    region: Region,
    useful_arcs: Vec<usize>,
    /// The open day with the highest bound, if one more day may be late.
    branching_day: Option<DayBound>,
    /// The totals of a route that passed the guides, and yet was no better.
    false_positive: Option<Vec<f64>>,
}

/// A day, with the bound on the routes that are on time on it.
#[derive(Clone, Copy)]
struct DayBound {
    day: usize,
    bound: f64,
}

impl<'a> TailTree<'a> {
    pub fn new(table: &'a Table, tuning: Tuning) -> Self {
        let (late_days, max_weight) = match table.tail {
            Tail::Quantile { late } => (late, 1.0),
            Tail::Mean { days } => (0, 1.0 / days),
        };
        Self {
            table,
            tuning,
            late_days,
            max_weight,
            is_hopeless: None,
            work: 0.0,
            polisher: Polisher::default(),
        }
    }

    /// `totals` are those of a good route, and no route is below `known_bound`.
    pub fn root(&self, totals: &[f64], known_bound: f64) -> Branch<Node> {
        let table = self.table;
        let on_time = if self.late_days == 0 {
            Ascent::over_all(table.tail, totals, self.max_weight).best()
        } else {
            Vec::new()
        };
        let region = Rc::new(table.part(0..table.graph.arcs()));
        let node = Node { region, on_time, late: Vec::new(), retries: 0, cuts: Vec::new() };
        // No cost in the table is below 0, so no route is below the base.
        self.branch(node, table.tail.value(table.base()).max(known_bound))
    }

    /// The number of further days on which the node's routes may be late.
    fn spare_days(&self, node: &Node) -> usize {
        self.late_days - node.late.len()
    }

    fn branch(&self, mut node: Node, bound: f64) -> Branch<Node> {
        if self.spare_days(&node) == 0 {
            self.mark_open_days_on_time(&mut node);
        }
        Branch { bound, bytes: size_of_val(&node.region.arcs[..]) + size_of_val(&node.on_time[..]), node }
    }

    fn mark_open_days_on_time(&self, node: &mut Node) {
        let mut is_open = vec![true; self.table.day_count()];
        for day in node.decided_days() {
            is_open[day] = false;
        }
        for day in (0..is_open.len()).filter(|&day| is_open[day]) {
            // The weights must sum to 1.
            let weight = if node.on_time.is_empty() { 1.0 } else { 0.0 };
            node.on_time.push((day, weight));
        }
    }

    /// Returns the mixture's least cost in the region, and the totals of that route. `None` if there is no route.
    fn try_mixture(
        &mut self,
        region: &Region,
        mixture: &Mixture,
        best: &mut Incumbent,
    ) -> Option<(f64, Vec<f64>)> {
        let table = self.table;
        let costs: Vec<f64> = region.rows.iter().map(|&row| mixed(mixture, table.row(row))).collect();
        self.work += (costs.len() * (mixture.len() + PATH_WORK_PER_ARC)) as f64;
        let (route, length) = region.shortest(&costs)?;
        let totals = table.offer(&route, best);
        self.polisher.add(table.tail.value(&totals), route);
        Some((mixed(mixture, table.base()) + length, totals))
    }

    /// Raises the bound by mixtures of the days that are on time. Returns `None` if the node is done.
    fn ascend(
        &mut self,
        region: &Region,
        node: &mut Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> Option<Ascended> {
        if node.on_time.is_empty() {
            // No mixture gives a bound yet. The sum of the worst days still gives a good route.
            let worst = (0..self.table.day_count().min(2 * self.late_days)).map(|day| (day, 1.0)).collect();
            let (_, totals) = self.try_mixture(region, &worst, best)?;
            return Some(Ascended { mixtures: Vec::new(), totals });
        }
        let mut ascent = Ascent::new(&node.on_time, self.max_weight);
        let thoroughness = 1 << node.retries.min(MAX_ASCENT_DOUBLINGS);
        let mut tried = Vec::new();
        let mut best_totals = Vec::new();
        for _ in 0..ASCENT_STEPS * thoroughness {
            let mixture = ascent.trial();
            let (least, totals) = self.try_mixture(region, &mixture, best)?;
            *bound = bound.max(least);
            if *bound >= best.cutoff() || monitor.must_end() {
                return None;
            }
            let ceiling = ascent.advance(least, &totals);
            if least >= ascent.bound {
                best_totals = totals;
            }
            tried.push((least, mixture));
            if ceiling - ascent.bound
                <= ASCENT_ACCURACY * (best.cutoff() - ascent.bound) / thoroughness as f64
            {
                break;
            }
        }
        node.on_time = ascent.best();
        tried.compact_sort_by(|(a, _), (b, _)| b.total_cmp(a));
        tried.truncate(if self.spare_days(node) > 0 {
            MIXTURES_WITH_SPARE_DAYS
        } else {
            MIXTURES_WITHOUT_SPARE_DAYS
        });
        Some(Ascended {
            mixtures: tried.into_iter().map(|(_, mixture)| mixture).collect(),
            totals: best_totals,
        })
    }

    /// The days that get a guide of their own. They are the worst for the good route with these totals.
    fn guide_days(&self, node: &Node, region: &Region, mut totals: Vec<f64>) -> Vec<usize> {
        // A single day does not bound a mean of several.
        if self.max_weight < 1.0 {
            return Vec::new();
        }
        let spare_days = self.spare_days(node);
        // A day that is on time must not use up a spare day, so it gets a guide only if none is left.
        let left_out: Vec<usize> =
            if spare_days > 0 { node.decided_days().collect() } else { node.late.clone() };
        for &day in &left_out {
            totals[day] = f64::NEG_INFINITY;
        }
        let wanted = (2 * spare_days + EXTRA_DAYS).next_multiple_of(DAYS_PER_GROUP);
        let days = worst_days(&totals, wanted.min(totals.len() - left_out.len()));
        // Most problems end at the root, where better pairs would not pay.
        let is_root = self.is_hopeless.is_none();
        if spare_days > 0 && !is_root { sort_by_own_optimum(self.table, region, &days) } else { days }
    }

    /// Raises the node's bound, and tries to finish it by a walk. Returns `None` if the node is done.
    fn bound_and_walk(
        &mut self,
        node: &mut Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> Option<Unfinished> {
        let table = self.table;
        let spare_days = self.spare_days(node);
        let mut region = node.region.unpack();
        let Ascended { mut mixtures, totals } = self.ascend(&region, node, bound, best, monitor)?;
        if !mixtures.is_empty() {
            // The best mixture alone removes arcs cheaply, before all the guides are built on the rest.
            let plan = Plan { mixtures: &mixtures[..1], days: &[], day_weight: 1.0, spare_days };
            let useful_arcs = Guides::new(table, &region, &plan).useful_arcs(best.cutoff());
            region = region.part(&useful_arcs).unpack();
        }

        mixtures.extend(node.cuts.iter().cloned());
        let days = self.guide_days(node, &region, totals);
        let plan = Plan { mixtures: &mixtures, days: &days, day_weight: node.next_day_weight(), spare_days };
        let guides = Guides::new(table, &region, &plan);
        let (guides_bound, day_bounds) = guides.bounds();
        *bound = bound.max(guides_bound);
        if *bound >= best.cutoff() || monitor.must_end() {
            return None;
        }

        let useful_arcs = guides.useful_arcs(best.cutoff());
        let effort =
            self.tuning.effort * region.rows.len().max(FEWEST_ARCS) as f64 * RETRY_GROWTH.powi(node.retries);
        let walker = guides.walker(&useful_arcs, best.cutoff());
        let progress = walker.deepen(guides_bound, effort, node.retries > 0, best, monitor);
        *bound = bound.max(progress.bound);
        self.work += guides.work(&progress);
        let Tuning { hopeless_arcs, hopeless_steps, .. } = self.tuning;
        self.is_hopeless
            .get_or_insert(useful_arcs.len() > hopeless_arcs && progress.steps_needed > hopeless_steps);

        let hardest_open_day = mark_late_days(node, &days, &day_bounds, best.cutoff());
        if *bound >= best.cutoff() || node.late.len() > self.late_days {
            return None;
        }
        let branching_day = if self.spare_days(node) > 0 { hardest_open_day } else { None };
        Some(Unfinished { region, useful_arcs, branching_day, false_positive: progress.false_positive })
    }

    /// Halves the region, branches on a day, or lets the node try again with more effort.
    fn children(&self, mut node: Node, unfinished: Unfinished, bound: f64) -> Vec<Branch<Node>> {
        let Unfinished { region, useful_arcs, branching_day, false_positive } = unfinished;
        let is_hopeless = self.is_hopeless == Some(true);
        let is_out_of_retries = node.retries >= PLAIN_RETRIES;
        let narrow = match branching_day {
            // The day is preferred, so every cut counts as too narrow.
            Some(_) if is_hopeless => usize::MAX,
            // Halving is the only way left to branch, so any cut will do.
            None if is_out_of_retries => 1,
            _ => self.tuning.narrow,
        };
        if let Some(halves) = split::halves(&region, &useful_arcs, narrow) {
            let child = |half| self.branch(Node { region: Rc::new(half), ..node.clone() }, bound);
            return halves.into_iter().map(child).collect();
        }

        node.region = Rc::new(region.part(&useful_arcs));
        if let Some(day) = branching_day
            && (is_hopeless || is_out_of_retries)
        {
            return self.branch_on_day(node, day, bound);
        }

        // The days that make up a route's value bound all routes only if no day may be late.
        if let Some(totals) = false_positive
            && self.late_days == 0
        {
            node.cuts.push(self.table.tail.weights(&totals));
        }
        node.retries += 1;
        vec![self.branch(node, bound)]
    }

    /// A route is late on the day, or else the day's guide holds for it.
    fn branch_on_day(&self, node: Node, branching: DayBound, bound: f64) -> Vec<Branch<Node>> {
        let day_weight = node.next_day_weight();
        let mut if_on_time = node.clone();
        for (_, weight) in &mut if_on_time.on_time {
            *weight *= 1.0 - day_weight;
        }
        if_on_time.on_time.push((branching.day, day_weight));
        let mut if_late = node;
        if_late.late.push(branching.day);
        vec![self.branch(if_late, bound), self.branch(if_on_time, branching.bound)]
    }
}

/// A day whose own guide reaches the cutoff must be late. This marks those days, and returns the one with the
/// highest bound among the others.
fn mark_late_days(node: &mut Node, days: &[usize], bounds: &[f64], cutoff: f64) -> Option<DayBound> {
    for position in worst_days(bounds, usize::MAX) {
        if bounds[position] >= cutoff {
            node.late.push(days[position]);
        } else {
            return Some(DayBound { day: days[position], bound: bounds[position] });
        }
    }
    None
}

impl Tree for TailTree<'_> {
    type Node = Node;

    fn expand(
        &mut self,
        mut node: Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Node>> {
        if self.late_days > 0 && self.polisher.work < POLISHING_SHARE * self.work {
            self.polisher.polish_next(self.table, self.late_days, best, monitor);
        }
        match self.bound_and_walk(&mut node, bound, best, monitor) {
            Some(unfinished) => self.children(node, unfinished, *bound),
            None => Vec::new(),
        }
    }

    /// A route's late days are its worst ones.
    fn holds(&self, node: &Node, route: &Solution) -> bool {
        let late = worst_days(&self.table.true_totals(route), self.late_days);
        node.region.holds(&self.table.rows(route))
            && node.late.iter().all(|day| late.contains(day))
            && node.on_time.iter().all(|(day, _)| !late.contains(day))
    }
}
