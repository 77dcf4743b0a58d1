//! The steps at a node whose few centres are known, and share many clients. Its bound is that of `transport`.

use super::domain::Domain;
use super::transport::Transport;
use super::{CapacityTree, Node};
use crate::median::assign;
use crate::median::linear::LinearBound;
use crate::median::sites::SiteState;
use crate::monitor::Monitor;
use crate::outcome::Incumbent;
use crate::search::Branch;

/// A node's priced links, with their relaxation.
pub struct Transported<'a> {
    pub linear: &'a LinearBound<'a>,
    pub domain: &'a Domain,
    pub transport: Transport<'a>,
    pub ceiling: f64,
}

/// The node must have no choice of sites left.
fn centres(domain: &Domain, sites: &[SiteState]) -> Vec<usize> {
    let is_centre = |state| state == SiteState::Open || (state == SiteState::Free && domain.slots.least > 0);
    (0..sites.len()).filter(|&site| is_centre(sites[site])).collect()
}

impl CapacityTree<'_> {
    /// `None` where the knapsacks of the Lagrangian relaxation give the better bound.
    pub(super) fn transport<'d>(
        &self,
        domain: &'d Domain,
        sites: &[SiteState],
        monitor: &Monitor,
    ) -> Option<Transport<'d>> {
        let problem = self.problem;
        let are_sites_decided = domain.slots.least == domain.slots.free;
        let suits = are_sites_decided
            && problem.margins.is_none()
            && problem.client_count() >= self.tuning.min_clients_per_depot * centres(domain, sites).len();
        if suits { Transport::solve(problem, domain, monitor) } else { None }
    }

    pub(super) fn expand_by_transport(
        &self,
        mut node: Node,
        relaxed: &Transported,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> Vec<Branch<Node>> {
        let Self { problem, omega, .. } = *self;
        let Transported { linear, domain, ref transport, ceiling } = *relaxed;
        let centres = centres(domain, &node.sites);
        let own_bound = transport.bound() + problem.fixed_cost(&centres);
        if own_bound < best.cutoff() {
            self.offer_rounding(domain, &transport.shares, centres, best);
        }
        let target = self.cutoff.target(best, ceiling);
        let Some(progress) = node.end_round(bound, own_bound, target, monitor) else { return Vec::new() };
        let reduced_costs = transport.reduced_costs();
        ban(&mut node, domain, &reduced_costs, progress.fixing_threshold);

        let assignment = self.relaxed_assignment(domain, &transport.shares);
        node.move_tangent(problem, omega, &assignment, progress);
        let children = if let Some(parts) =
            node.split_interval(problem, linear.looseness, &assignment, progress, best)
        {
            parts
        } else if omega > 0.0 && node.wants_another_round(progress) {
            vec![node]
        } else if let Some(limit) =
            self.core_limit(domain, &reduced_costs, *bound - own_bound, progress.fixing_threshold)
            // A limit that rounds away would bring the same node back for ever.
            && own_bound + limit > *bound
        {
            let mut core = node.child();
            ban(&mut core, domain, &reduced_costs, limit);
            // A solution that is not in the core uses one of the links that it bans.
            return vec![core.into_branch(*bound), node.child().into_branch(own_bound + limit)];
        } else {
            self.branch_on_link(&node, domain, &transport.shares)
        };
        children.into_iter().map(|child| child.into_branch(*bound)).collect()
    }

    /// The *core* is the links whose reduced cost is below this limit. It is small, so its nodes are quick, and it
    /// usually holds the optimum. `None` if it would be much of what is left below the `threshold`.
    fn core_limit(
        &self,
        domain: &Domain,
        reduced_costs: &[f64],
        known_rise: f64,
        threshold: f64,
    ) -> Option<f64> {
        let rows = domain.clients.len();
        let mut left: Vec<f64> = reduced_costs.iter().copied().filter(|&cost| cost < threshold).collect();
        left.sort_unstable_by(f64::total_cmp);
        // The limit at least doubles each time that a core does not settle the node.
        let limit = left.get(rows + self.tuning.core_links)?.max(2.0 * known_rise);
        let choices_in_core = left.partition_point(|&cost| cost < limit).saturating_sub(rows);
        (limit > 0.0 && 2 * choices_in_core < left.len() - rows).then_some(limit)
    }

    /// Gives each client the link of its largest share, and offers that if it fits.
    fn offer_rounding(&self, domain: &Domain, shares: &[f64], centres: Vec<usize>, best: &mut Incumbent) {
        let mut room = domain.room.clone();
        let mut links = domain.fixed_links.clone();
        for (row, &client) in domain.clients.iter().enumerate() {
            let largest = domain.links.span(row).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
            let Some(link) = largest.map(|position| domain.links.flat()[position]) else { return };
            room[link.site as usize] -= self.problem.loads[client];
            links[client] = Some(link);
        }
        if room.iter().all(|&room| room >= 0.0) {
            let links = links.iter().flatten().map(|link| self.link_number(link)).collect();
            assign::offer(self.problem, self.omega, links, centres, best);
        }
    }
}

fn ban(node: &mut Node, domain: &Domain, reduced_costs: &[f64], threshold: f64) {
    for (link, _) in domain.links.flat().iter().zip(reduced_costs).filter(|&(_, &cost)| cost >= threshold) {
        node.extra.insert(link.id as usize);
    }
}
