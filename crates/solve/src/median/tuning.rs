//! The sizes at which a search changes its method.

/// Any values give the same optimum. Tests shrink them, to reach each method on small instances.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// In a problem with up to so many links, each client lists all its links.
    pub few_links: usize,
    /// If the lists would hold more links than this, only some of the sites are listed.
    pub max_listed_links: usize,
    /// Up to so many sets of centres are enumerated at once, since a relaxation would not pay.
    pub few_sets: f64,
    /// After a relaxation, a node is enumerated if its sets of centres times the clients are no more than
    /// this. That costs about as much as one more relaxation.
    pub max_enumeration_work: f64,
    /// The most prices that a whole sweep may read. The default takes some seconds.
    pub max_sweep_work: f64,
    /// The most prices that one node of a sweep may read.
    pub max_sweep_node_work: f64,
    /// With fewer clients for each centre, the relaxation loses little of the risk, so no sweep is tried.
    pub min_clients_per_centre: usize,
    /// Branching gets at least so many nodes before a sweep may take over.
    pub min_trial_nodes: usize,
    /// The sweep takes over if the trial leaves this fraction of the best solution's risk unproven.
    pub unproven_risk: f64,
    /// Under capacities, known centres are bounded by a transportation problem if each has so many clients.
    pub min_clients_per_depot: usize,
    /// The core of such a problem has so many links beside each client's best.
    pub core_links: usize,
    /// With so many centres left to choose, the search dives for incumbents.
    pub many_centres: usize,
}

impl Tuning {
    pub const DEFAULT: Self = Self {
        few_links: 100_000,
        max_listed_links: 2_000_000,
        few_sets: 300.0,
        max_enumeration_work: 3e6,
        max_sweep_work: 1e12,
        max_sweep_node_work: 6e7,
        min_clients_per_centre: 3,
        min_trial_nodes: 6,
        unproven_risk: 0.3,
        min_clients_per_depot: 30,
        core_links: 30,
        many_centres: 30,
    };
}
