//! What a file or a sheet can be for.

use surefoot_model::names::named;

named! {
    /// What a file or a sheet is for.
    pub enum Role {
        /// A route problem's arcs, or an instance file.
        Network = "network", "Network", since 1;
        /// A location problem's matrix, links, points or network, or an instance file.
        Costs = "costs", "Costs for centres", since 1;
        /// Positions of nodes, sites or clients.
        Nodes = "nodes", "Positions or demand", since 1;
        /// Observed costs.
        Samples = "samples", "Observations", since 1;
        /// Observed costs that only a back-test sees.
        TestSamples = "test-samples", "Test observations", since 1;
        /// A covariance matrix.
        Covariance = "covariance", "Covariance", since 1;
        /// Not used.
        Ignored = "ignored", "Not used", since 1;
        /// GMNS's units, groups of uses or geometries.
        Settings = "settings", "GMNS settings", since 2;
        /// Origins and destinations, which `Instance::read_trips` reads.
        Trips = "trips", "Trips", since 2;
        /// A location problem's candidate sites.
        Sites = "sites", "Candidate sites", since 3;
        /// The clients' observed demand.
        Demand = "demand", "Observed demand", since 3;
        /// A model in the LP or the MPS format, or an instance file.
        Program = "model", "Model", since 6;
        /// The standard deviations of a model's variables.
        Sds = "sds", "Sds of variables", since 6;
    }
}

impl Role {
    #[doc(hidden)]
    pub fn is_main(self) -> bool {
        matches!(self, Role::Network | Role::Costs | Role::Program)
    }
}
