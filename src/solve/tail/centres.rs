//! Centres by the observed days. Mixtures of days give the bound and the first answers, swaps improve them,
//! and small problems are proven by trying every set of centres.

use std::borrow::Cow;

use super::Pace;
use super::ascent::Ascent;
use super::table::Mixture;
use crate::model::costs::Costs;
use crate::model::daily::{Daily, Tail, worst_days};
use crate::model::graph::{Graph, Lists};
use crate::model::sites::Placement;
use crate::solve::median;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Incumbent, Outcome, Solution, Status};
use crate::solve::search::{Branch, Tree, search};

/// The search nodes for one mixture's centres, and for one assignment on the way to better centres.
const MIXTURE_NODES: usize = 30;
const ASSIGNMENT_NODES: usize = 3;
const ASCENT_STEPS: usize = 25;
/// A centre is swapped for so many of the sites that would serve its clients best.
const SWAPS: usize = 8;
const SWAP_ROUNDS: usize = 10;
/// Trying every set of centres is not begun if it would read more values than this, and without a time
/// limit it is given up there.
const MOST_VALUES: f64 = 2e10;
/// A node of an assignment's search costs about as much as reading its links this often.
const NODE_READINGS: f64 = 150.0;
/// Halving one client's links gains little, so an assignment's search soon turns to the days.
const CHAIN: Pace = Pace { effort: 20.0, hopeless: (0, 1e7), narrow: usize::MAX };

struct Centres<'a> {
    problem: &'a Placement<'a>,
    daily: Daily<'a>,
    tail: Tail,
    values_left: f64,
}

pub fn centres(
    problem: &Placement,
    daily: Daily,
    tail: Tail,
    mut best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    let mut tree = Centres {
        problem,
        daily,
        tail,
        values_left: if monitor.limits.deadline.is_some() { f64::INFINITY } else { MOST_VALUES },
    };
    let by_mean = tree.cheapest(problem.costs.mean.clone(), &mut best, monitor);
    if by_mean.status == Status::Infeasible {
        return Outcome::infeasible();
    }
    let bound = match best.solution.as_ref().map(|solution| daily.totals(&solution.items)) {
        Some(typical) if !monitor.must_end() => tree.bound(&typical, &mut best, monitor),
        _ => f64::NEG_INFINITY,
    };
    let bound = bound.max(tail.value(&tree.least_totals(&problem.links_of)));
    (0..SWAP_ROUNDS).all(|_| bound < best.cutoff() && tree.swap(&mut best, monitor));

    let (free, wanted) = (problem.site_count() - problem.open.len(), problem.k - problem.open.len());
    let sets: f64 = (0..wanted).map(|chosen| (free - chosen) as f64 / (chosen + 1) as f64).product();
    if sets * tree.size() > MOST_VALUES && best.solution.is_some() {
        return Outcome::new(best, bound, 0, monitor.halted().unwrap_or(Status::Heuristic));
    }
    search(&mut tree, Branch { bound, bytes: 0, node: Vec::new() }, best, monitor)
}

impl Centres<'_> {
    /// Solves the problem with certain costs, and offers its solution.
    fn cheapest(&self, costs: Vec<f64>, best: &mut Incumbent, monitor: &mut Monitor) -> Outcome {
        let Placement { data, k, open, links_of, .. } = self.problem;
        let certain = Placement {
            data,
            costs: &Costs::fixed(costs),
            k: *k,
            open: open.clone(),
            links_of: Cow::Borrowed(links_of),
        };
        let outcome = monitor
            .nested(Some(MIXTURE_NODES), |monitor| median::solve(&certain, 0.0, Incumbent::none(), monitor));
        if let Some(solution) = &outcome.best.solution {
            best.offer(self.tail.value(&self.daily.totals(&solution.items)), solution.clone());
        }
        outcome
    }

    fn try_mixture(&self, mixture: &Mixture, best: &mut Incumbent, monitor: &mut Monitor) -> Outcome {
        let mut costs = self.problem.costs.mean.clone();
        for &link in self.problem.links_of.flat() {
            costs[link] = mixture.iter().map(|&(day, weight)| weight * self.daily.cost(link, day)).sum();
        }
        self.cheapest(costs, best, monitor)
    }

    fn bound(&self, typical: &[f64], best: &mut Incumbent, monitor: &mut Monitor) -> f64 {
        let cap = match self.tail {
            Tail::Quantile { late: 0 } => 1.0,
            Tail::Quantile { late } => return self.bound_by_groups(late, typical, best, monitor),
            Tail::Mean { days } => 1.0 / days,
        };
        let mut ascent = Ascent::over_all(self.tail, typical, cap);
        for _ in 0..ASCENT_STEPS {
            let Outcome { bound, best: Incumbent { solution: Some(found), .. }, .. } =
                self.try_mixture(&ascent.trial(), best, monitor)
            else {
                break;
            };
            ascent.advance(bound, &self.daily.totals(&found.items));
            if ascent.bound >= best.cutoff() || monitor.must_end() {
                break;
            }
        }
        ascent.bound
    }

    /// Of `late + 1` separate groups of days, one holds no late day, and then its mean is a bound.
    fn bound_by_groups(
        &self,
        late: usize,
        typical: &[f64],
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> f64 {
        let (worst, mut bound) = (worst_days(typical, usize::MAX), f64::NEG_INFINITY);
        for size in [1, 2, 4].into_iter().filter(|size| size * (late + 1) <= worst.len()) {
            let mut least = f64::INFINITY;
            for group in (0..=late).rev() {
                // Dealing back and forth makes the groups alike.
                let rank = |round: usize| {
                    round * (late + 1) + if round.is_multiple_of(2) { group } else { late - group }
                };
                let mixture = (0..size).map(|round| (worst[rank(round)], 1.0 / size as f64)).collect();
                if monitor.must_end() {
                    return bound;
                } else if least > bound {
                    least = least.min(self.try_mixture(&mixture, best, monitor).bound);
                }
            }
            bound = bound.max(least);
        }
        bound
    }

    /// Each day's total if every client could choose anew among these links.
    fn least_totals(&self, choices: &Lists) -> Vec<f64> {
        let [mut totals, mut least, mut own] = [(); 3].map(|()| vec![0.0; self.daily.days.count]);
        for links in choices.iter() {
            least.fill(f64::INFINITY);
            for &link in links {
                own.fill(0.0);
                self.daily.add(link, &mut own);
                least
                    .iter_mut()
                    .zip(&own)
                    .for_each(|(least, &own)| *least = if own < *least { own } else { *least });
            }
            totals.iter_mut().zip(&least).for_each(|(total, least)| *total += least);
        }
        totals
    }

    /// Offers the best assignment to these centres, which is a route through a chain whose parallel arcs are the links.
    /// Returns the search, if one was needed.
    fn assign(
        &self,
        mut centres: Vec<usize>,
        nodes: Option<usize>,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Option<Outcome> {
        centres.sort_unstable();
        let (clients, mut choices, mut links) = (self.problem.client_count(), Lists::default(), Vec::new());
        for client in 0..clients {
            self.problem.choices(client, &centres, &mut links);
            choices.push(links.iter().copied());
        }
        if self.tail.value(&self.least_totals(&choices)) >= best.cutoff()
            || choices.iter().any(<[usize]>::is_empty)
        {
            return None;
        }
        let tail: Vec<usize> =
            (0..clients).flat_map(|client| choices.span(client).map(move |_| client)).collect();
        let head = tail.iter().map(|client| client + 1).collect();
        let (chain, costs) =
            (Graph::new(clients + 1, tail, head, 0, clients), self.problem.costs.select(choices.flat()));
        let (daily, wanted) = (Daily { costs: &costs, ..self.daily }, Incumbent::below(best.cutoff()));
        let outcome = monitor
            .nested(nodes, |monitor| super::route_at(CHAIN, &chain, daily, self.tail, wanted, monitor));
        if let Some(route) = &outcome.best.solution {
            let items = route.items.iter().map(|&arc| choices.flat()[arc]).collect();
            best.offer(outcome.best.value, Solution { items, centres });
        }
        Some(outcome)
    }

    /// The number of values that one set of centres has.
    fn size(&self) -> f64 {
        (self.problem.client_count() * self.problem.k) as f64 * self.daily.days.count as f64
    }

    fn try_set(&mut self, centres: Vec<usize>, best: &mut Incumbent, monitor: &mut Monitor) {
        let node = NODE_READINGS * self.size();
        let outcome = self.assign(centres, Some(((self.values_left / node) as usize).max(1)), best, monitor);
        self.values_left -=
            self.size() + outcome.as_ref().map_or(0.0, |outcome| node * outcome.iterations as f64);
        if outcome.is_some_and(|outcome| !outcome.status.is_proven())
            || (self.values_left < 0.0 && best.solution.is_some())
        {
            monitor.halt(Status::Heuristic);
        }
    }

    /// Tries each centre's likeliest successors, and says whether the answer got better.
    fn swap(&self, best: &mut Incumbent, monitor: &mut Monitor) -> bool {
        let (problem, before) = (self.problem, best.cutoff());
        for slot in 0..problem.k {
            let Some(Solution { items, centres }) = best.solution.clone() else { break };
            let mut savings = vec![0.0; problem.site_count()];
            for (client, _) in
                items.iter().enumerate().filter(|entry| problem.site(*entry.1) == centres[slot])
            {
                let links = problem.links_of[client].iter();
                let dearest = links.clone().map(|&link| problem.costs.mean[link]).fold(f64::MIN, f64::max);
                links.for_each(|&link| savings[problem.site(link)] += dearest - problem.costs.mean[link]);
            }
            let is_free = !problem.open.contains(&centres[slot]);
            let successors = worst_days(&savings, usize::MAX)
                .into_iter()
                .filter(|site| is_free && !centres.contains(site));
            for site in successors.take(SWAPS).chain((slot == 0).then_some(centres[slot])) {
                if monitor.poll() {
                    return false;
                }
                let mut swapped = centres.clone();
                swapped[slot] = site;
                self.assign(swapped, Some(ASSIGNMENT_NODES), best, monitor);
            }
        }
        best.value < before
    }
}

impl Tree for Centres<'_> {
    /// The first of the centres that are not kept open, in order.
    type Node = Vec<usize>;

    fn expand(
        &mut self,
        chosen: Vec<usize>,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Vec<usize>>> {
        let open = &self.problem.open;
        let Some(later) = (self.problem.k - open.len() - chosen.len()).checked_sub(1) else {
            self.try_set([&chosen[..], open].concat(), best, monitor);
            return Vec::new();
        };
        let sites = chosen.last().map_or(0, |last| last + 1)..self.problem.site_count() - later;
        let child = |site: usize| Branch {
            bound: *bound,
            bytes: size_of_val(&chosen[..]),
            node: [&chosen[..], &[site]].concat(),
        };
        sites.filter(|site| !open.contains(site)).map(child).collect()
    }

    fn holds(&self, chosen: &Vec<usize>, solution: &Solution) -> bool {
        solution.centres.iter().filter(|site| !self.problem.open.contains(site)).take(chosen.len()).eq(chosen)
    }
}
