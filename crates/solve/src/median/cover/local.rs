//! A local search for good covers, which the branch and bound gives a little time at each node.
//!
//! Where every row must be covered, the rows that stay uncovered gain weight, as in Gao, Yao, Weise and Li (2015),
//! "An efficient local search heuristic with row weighting for the unicost set covering problem". Otherwise a random
//! swap is followed by a descent, and is undone if that ends much worse.

use surefoot_model::graph::Lists;
use surefoot_model::math::random::Random;

use super::problem::Cover;
use crate::median::sites::{SiteState, sites_in};
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Solution};

/// So many steps with row weights take about as long as one descent.
const STEPS_PER_ROUND: usize = 25;
/// A descent's result is kept if it is at most this fraction worse, which lets the search drift.
const DRIFT: f64 = 0.002;
/// A gain below this fraction of all the weight may be rounding.
const MIN_GAIN: f64 = 1e-12;

pub struct LocalSearch<'a> {
    cover: &'a Cover,
    columns: Lists<u32>,
    /// The sites that the problem opens itself, and the free ones.
    fixed: Vec<usize>,
    free: Vec<usize>,
    /// The free sites that are open now.
    open: Vec<usize>,
    is_open: Vec<bool>,
    weights: Vec<f64>,
    /// The number of open sites that cover each row, and the sum of their numbers. That names a site that is alone.
    counts: Vec<u32>,
    site_sums: Vec<usize>,
    /// The weight that a site would cover by opening, or would uncover by closing.
    scores: Vec<f64>,
    uncovered: Vec<usize>,
    /// Each uncovered row's position in that list.
    positions: Vec<usize>,
    /// The number of changes so far, and the one that each site had last.
    clock: usize,
    changed_at: Vec<usize>,
    random: Random,
}

impl<'a> LocalSearch<'a> {
    /// The rows must have free sites only, as [`Cover::given`] leaves them.
    pub fn new(cover: &'a Cover) -> Self {
        let above_all = 1.0 + cover.penalties.iter().filter(|penalty| penalty.is_finite()).sum::<f64>();
        let weights: Vec<f64> = cover.penalties.iter().map(|penalty| penalty.min(above_all)).collect();
        let columns = cover.columns();
        let scores = columns.iter().map(|rows| rows.iter().map(|&row| weights[row as usize]).sum()).collect();
        let rows = weights.len();
        Self {
            cover,
            columns,
            fixed: sites_in(&cover.sites, SiteState::Open),
            free: sites_in(&cover.sites, SiteState::Free),
            open: Vec::new(),
            is_open: vec![false; cover.sites.len()],
            weights,
            counts: vec![0; rows],
            site_sums: vec![0; rows],
            scores,
            uncovered: (0..rows).collect(),
            positions: (0..rows).collect(),
            clock: 0,
            changed_at: vec![0; cover.sites.len()],
            random: Random::new(0),
        }
    }

    /// Goes on for so many rounds, and offers what it finds. The first round runs even after the end of the run.
    pub fn run(&mut self, rounds: usize, best: &mut Incumbent, monitor: &Monitor) {
        let has_penalties = self.cover.penalties.iter().any(|penalty| penalty.is_finite());
        if self.clock == 0 {
            self.fill();
            self.offer(best);
        }
        for _ in 0..rounds {
            if has_penalties {
                self.kick_and_descend(best, monitor);
            } else {
                for _ in 0..STEPS_PER_ROUND {
                    self.step_with_weights(best);
                }
            }
            if monitor.must_end() {
                break;
            }
        }
    }

    /// The most free sites that may be open.
    fn room(&self) -> usize {
        let [_, most] = self.cover.k;
        most - self.fixed.len()
    }

    fn offer(&self, best: &mut Incumbent) {
        if self.value() < best.value {
            let centres = self.cover.completed([&self.fixed[..], &self.open].concat());
            best.offer(self.cover.value(&centres), Solution::with_centres(Vec::new(), centres));
        }
    }

    fn cost(&self) -> f64 {
        self.fixed.iter().chain(&self.open).map(|&site| self.cover.costs[site]).sum()
    }

    fn value(&self) -> f64 {
        let penalties: f64 = self.uncovered.iter().map(|&row| self.cover.penalties[row]).sum();
        self.cover.constant + self.cost() + penalties
    }

    fn uncovered_weight(&self) -> f64 {
        self.uncovered.iter().map(|&row| self.weights[row]).sum()
    }

    /// A site's score for a unit of its cost.
    fn merit(&self, site: usize) -> f64 {
        let cost = self.cover.costs[site];
        if cost > 0.0 { self.scores[site] / cost } else { self.scores[site] }
    }

    /// The site with the most merit, or with a `sign` of −1 the least. A tie goes to the one that has rested longest.
    fn choose(&self, sites: impl Iterator<Item = usize>, sign: f64) -> Option<usize> {
        sites.max_by(|&a, &b| {
            (sign * self.merit(a))
                .total_cmp(&(sign * self.merit(b)))
                .then(self.changed_at[b].cmp(&self.changed_at[a]))
        })
    }

    fn best_to_open(&self) -> Option<usize> {
        self.choose(self.free.iter().copied().filter(|&site| !self.is_open[site]), 1.0)
    }

    /// Opens the best sites while rows are uncovered and there is room.
    fn fill(&mut self) {
        while !self.uncovered.is_empty()
            && self.open.len() < self.room()
            && let Some(site) = self.best_to_open()
        {
            self.add(site);
        }
    }

    fn add(&mut self, site: usize) {
        self.note_change(site, true);
        self.open.push(site);
        for &row in &self.columns[site] {
            let row = row as usize;
            let weight = self.weights[row];
            if self.counts[row] == 0 {
                for &other in &self.cover.rows[row] {
                    self.scores[other as usize] -= weight;
                }
                self.scores[site] += weight;
                let position = self.positions[row];
                self.uncovered.swap_remove(position);
                if let Some(&moved) = self.uncovered.get(position) {
                    self.positions[moved] = position;
                }
            } else if self.counts[row] == 1 {
                self.scores[self.site_sums[row]] -= weight;
            }
            self.counts[row] += 1;
            self.site_sums[row] += site;
        }
    }

    fn remove(&mut self, site: usize) {
        self.note_change(site, false);
        self.open.retain(|&other| other != site);
        for &row in &self.columns[site] {
            let row = row as usize;
            let weight = self.weights[row];
            self.counts[row] -= 1;
            self.site_sums[row] -= site;
            if self.counts[row] == 0 {
                for &other in &self.cover.rows[row] {
                    self.scores[other as usize] += weight;
                }
                self.scores[site] -= weight;
                self.positions[row] = self.uncovered.len();
                self.uncovered.push(row);
            } else if self.counts[row] == 1 {
                self.scores[self.site_sums[row]] += weight;
            }
        }
    }

    fn note_change(&mut self, site: usize, is_open: bool) {
        self.is_open[site] = is_open;
        self.clock += 1;
        self.changed_at[site] = self.clock;
    }

    fn random_uncovered_row(&mut self) -> Option<&'a [u32]> {
        if self.uncovered.is_empty() {
            return None;
        }
        Some(&self.cover.rows[self.uncovered[self.random.below(self.uncovered.len())]])
    }

    /// Covers one row, closes sites until the rest could beat the incumbent, and weighs the uncovered rows.
    fn step_with_weights(&mut self, best: &mut Incumbent) {
        let mut added = None;
        if let Some(row) = self.random_uncovered_row() {
            // The site that has just closed must not come straight back.
            let rested =
                row.iter().map(|&site| site as usize).filter(|&site| self.changed_at[site] < self.clock);
            let site = self.choose(rested, 1.0).unwrap_or(row[0] as usize);
            self.add(site);
            added = Some(site);
        }
        loop {
            let has_room = self.open.len() <= self.room();
            if has_room && self.uncovered.is_empty() {
                self.offer(best);
            } else if has_room && self.cost() < best.cutoff() {
                break;
            }
            let others = self.open.iter().copied().filter(|&site| Some(site) != added);
            let Some(site) = self.choose(others, -1.0).or(self.open.first().copied()) else { break };
            self.remove(site);
        }
        for &row in &self.uncovered {
            self.weights[row] += 1.0;
            for &site in &self.cover.rows[row] {
                self.scores[site as usize] += 1.0;
            }
        }
    }

    fn kick_and_descend(&mut self, best: &mut Incumbent, monitor: &Monitor) {
        let before = self.open.clone();
        let weight_before = self.uncovered_weight();
        let Some(row) = self.random_uncovered_row().filter(|_| !before.is_empty()) else { return };
        let forced = row[self.random.below(row.len())] as usize;
        let dropped = before[self.random.below(before.len())];
        self.remove(dropped);
        self.add(forced);
        self.descend(monitor);
        self.offer(best);
        if self.uncovered_weight() > (1.0 + DRIFT) * weight_before {
            self.move_to(&before);
        }
    }

    /// Descends from these sites, and stays there if that is better than where the search was.
    pub fn try_from(
        &mut self,
        centres: impl Iterator<Item = usize>,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) {
        let before = self.open.clone();
        let weight_before = self.uncovered_weight();
        self.move_to(&centres.filter(|site| !self.fixed.contains(site)).collect::<Vec<_>>());
        self.fill();
        self.descend(monitor);
        self.offer(best);
        if self.uncovered_weight() >= weight_before {
            self.move_to(&before);
        }
    }

    fn move_to(&mut self, wanted: &[usize]) {
        for site in self.open.clone() {
            if !wanted.contains(&site) {
                self.remove(site);
            }
        }
        for &site in wanted {
            if !self.is_open[site] {
                self.add(site);
            }
        }
    }

    /// Replaces each open site in turn by the best one, until none of them gains by that.
    fn descend(&mut self, monitor: &Monitor) {
        let min_gain = MIN_GAIN * self.weights.iter().sum::<f64>();
        let mut unchanged = 0;
        let mut step = 0;
        while unchanged < self.open.len() && !monitor.must_end_at(step) {
            // A site that opens goes to the end of the list, so the first one has waited longest.
            let site = self.open[0];
            self.remove(site);
            let better =
                self.best_to_open().filter(|&other| self.scores[other] > self.scores[site] + min_gain);
            self.add(better.unwrap_or(site));
            unchanged = if better.is_some() { 0 } else { unchanged + 1 };
            step += 1;
        }
    }
}
