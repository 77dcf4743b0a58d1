//! The linear relaxation of a node whose centres are all known, which is a transportation problem.
//!
//! It has one *charge* for a unit of each centre's capacity, where the Lagrangian relaxation has a multiplier for each
//! client. With few centres and many clients it is solved exactly, splits hardly any client, and is nearly tight.
//! Every client starts at its cheapest centre, and overload then moves along shortest paths between the centres.
//!
//! Source: Ahuja, Magnanti and Orlin (1993), "Network Flows", on successive shortest paths.

use surefoot_model::sites::Placement;

use super::domain::Domain;
use crate::monitor::Monitor;

/// The relative allowance for rounding in sums over thousands of clients.
const ROUNDING: f64 = 1e-12;
/// Rounding could make the moves circle, so they end after so many for each link.
const MOVES_PER_LINK: usize = 2;

pub struct Transport<'a> {
    domain: &'a Domain,
    /// Each row's load.
    loads: Vec<f64>,
    /// Each site's links.
    links_to: Vec<Vec<Arrival>>,
    /// The room that each site has left, which is negative if it is overloaded.
    spare: Vec<f64>,
    charges: Vec<f64>,
    is_infeasible: bool,

    /// The share of its client that each of the domain's links takes.
    pub shares: Vec<f64>,
}

/// A link, by its client's row and its position in the domain.
#[derive(Clone, Copy)]
struct Arrival {
    row: usize,
    position: usize,
}

/// Load of one client leaves a link for the link at another position.
#[derive(Clone, Copy)]
struct Shift {
    from: Arrival,
    to: usize,
}

impl<'a> Transport<'a> {
    /// Returns `None` if rounding leaves it open whether the load fits, or if the run ends first.
    pub fn solve(problem: &Placement, domain: &'a Domain, monitor: &Monitor) -> Option<Self> {
        let mut transport = Self {
            domain,
            loads: domain.clients.iter().map(|&client| problem.loads[client]).collect(),
            links_to: vec![Vec::new(); domain.room.len()],
            spare: domain.room.clone(),
            charges: vec![0.0; domain.room.len()],
            is_infeasible: false,
            shares: vec![0.0; domain.links.flat().len()],
        };
        for row in 0..domain.clients.len() {
            let positions = domain.links.span(row);
            let cheapest = transport.site(positions.start);
            transport.shares[positions.start] = 1.0;
            transport.spare[cheapest] -= transport.loads[row];
            for position in positions.filter(|_| transport.loads[row] > 0.0) {
                let site = domain.links.flat()[position].site as usize;
                transport.links_to[site].push(Arrival { row, position });
            }
        }
        for moves in 0..=MOVES_PER_LINK * transport.shares.len() {
            let Some(overloaded) = transport.spare.iter().position(|&spare| spare < 0.0) else {
                return Some(transport);
            };
            if monitor.must_end_at(moves) {
                break;
            }
            match transport.cheapest_relief(overloaded) {
                Ok(path) => transport.relieve(overloaded, &path),
                Err(is_reached) => {
                    return transport
                        .overfills(&is_reached)
                        .then_some(Self { is_infeasible: true, ..transport });
                }
            }
        }
        None
    }

    fn site(&self, position: usize) -> usize {
        self.domain.links.flat()[position].site as usize
    }

    /// A link's price with the charge for its client's load.
    fn charged_price(&self, row: usize, position: usize) -> f64 {
        self.domain.links.flat()[position].price + self.charges[self.site(position)] * self.loads[row]
    }

    /// The shifts that lead from an overloaded site to one with room, the last first. It raises the charges of the
    /// sites on the way, so that each of those shifts costs nothing. If there is no such site, it tells which are reached.
    fn cheapest_relief(&mut self, overloaded: usize) -> Result<Vec<Shift>, Vec<bool>> {
        let mut distances = vec![f64::INFINITY; self.spare.len()];
        let mut arrivals: Vec<Option<Shift>> = vec![None; self.spare.len()];
        let mut is_settled = vec![false; self.spare.len()];
        distances[overloaded] = 0.0;
        let mut site = overloaded;
        while self.spare[site] <= 0.0 {
            is_settled[site] = true;
            for &from in self.links_to[site].iter().filter(|link| self.shares[link.position] > 0.0) {
                let paid = self.charged_price(from.row, from.position);
                for to in self.domain.links.span(from.row) {
                    let next = self.site(to);
                    let extra = (self.charged_price(from.row, to) - paid).max(0.0) / self.loads[from.row];
                    if !is_settled[next] && distances[site] + extra < distances[next] {
                        distances[next] = distances[site] + extra;
                        arrivals[next] = Some(Shift { from, to });
                    }
                }
            }
            let reached = (0..distances.len()).filter(|&next| !is_settled[next] && arrivals[next].is_some());
            let Some(nearest) = reached.min_by(|&a, &b| distances[a].total_cmp(&distances[b])) else {
                return Err(is_settled);
            };
            site = nearest;
        }
        for settled in (0..distances.len()).filter(|&settled| is_settled[settled]) {
            self.charges[settled] += distances[site] - distances[settled];
        }
        let earlier = |shift: &Shift| arrivals[self.site(shift.from.position)];
        Ok(std::iter::successors(arrivals[site], earlier).collect())
    }

    /// Whether the clients that have no other sites than these need more than their room.
    fn overfills(&self, is_among: &[bool]) -> bool {
        let is_confined =
            |&row: &usize| self.domain.links[row].iter().all(|link| is_among[link.site as usize]);
        let load: f64 = (0..self.loads.len()).filter(is_confined).map(|row| self.loads[row]).sum();
        let room: f64 =
            (0..is_among.len()).filter(|&site| is_among[site]).map(|site| self.domain.room[site]).sum();
        (1.0 - ROUNDING) * load > room
    }

    fn relieve(&mut self, overloaded: usize, path: &[Shift]) {
        let end = self.site(path[0].to);
        let movable = |shift: &Shift| self.shares[shift.from.position] * self.loads[shift.from.row];
        let load = path.iter().map(movable).fold(self.spare[end].min(-self.spare[overloaded]), f64::min);
        for &Shift { from, to } in path {
            let whole = self.shares[from.position];
            let is_emptied = load >= whole * self.loads[from.row];
            let share = if is_emptied { whole } else { load / self.loads[from.row] };
            self.shares[from.position] -= share;
            self.shares[to] += share;
        }
        self.spare[overloaded] += load;
        self.spare[end] -= load;
    }

    fn least_charged_price(&self, row: usize) -> f64 {
        let prices = self.domain.links.span(row).map(|position| self.charged_price(row, position));
        prices.fold(f64::INFINITY, f64::min)
    }

    /// No assignment that fits has a lower price, without the centres' fixed costs. That holds for any charges of 0
    /// or more, since the centres take in no more than their room is worth.
    pub fn bound(&self) -> f64 {
        if self.is_infeasible {
            return f64::INFINITY;
        }
        let paid = (0..self.loads.len()).map(|row| self.least_charged_price(row));
        // The room can be infinite, and 0·∞ is not a number.
        let charged = self.charges.iter().zip(&self.domain.room).filter(|(charge, _)| **charge > 0.0);
        let terms = paid.chain(charged.map(|(charge, room)| -charge * room)).chain([self.domain.constant]);
        terms.map(|term| term - ROUNDING * term.abs()).sum()
    }

    /// How far the bound rises at least if a link is used, for each of the domain's links.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let mut costs = Vec::with_capacity(self.shares.len());
        for row in 0..self.loads.len() {
            let least = self.least_charged_price(row);
            let prices = self.domain.links.span(row).map(|position| self.charged_price(row, position));
            costs.extend(prices.map(|price| price - least - ROUNDING * (price.abs() + least.abs())));
        }
        costs
    }
}
