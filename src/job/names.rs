//! The names under which options appear in flags, links and JSON.

use super::{Method, Model, SdpMethod};
use crate::error::{Result, error, quoted};
use crate::formats::roles::Role;
use crate::model::risk::Guarantee;
use crate::oracle::route::OracleKind;
use crate::solve::frank_wolfe::StepRule;
use crate::solve::outcome::Status;

pub trait Named: Copy + PartialEq + 'static {
    /// Each value with its name, and a label for people.
    const ALL: &[(Self, &str, &str)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    fn label(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.2)
    }

    fn parse(name: &str) -> Result<Self> {
        let names = || Self::ALL.iter().map(|entry| entry.1).collect::<Vec<_>>().join(", ");
        Self::ALL
            .iter()
            .find(|entry| entry.1 == name)
            .map(|entry| entry.0)
            .ok_or_else(|| error!("{} is not one of {}", quoted(name), names()))
    }
}

macro_rules! named {
    ($($type:ident { $($variant:ident $name:literal $label:literal,)* })*) => {
        $(impl Named for $type {
            const ALL: &[(Self, &str, &str)] = &[$((Self::$variant, $name, $label)),*];
        })*

        #[test]
        fn json_uses_the_same_names() {
            $($(assert!($name == serde_json::to_value($type::$variant).unwrap());)*)*
        }
    };
}

named! {
    Method {
        Exact "exact" "Exact, with a proof",
        Dfw "dfw" "DFW, the thesis's heuristic",
        Mfw "mfw" "MFW, the thesis's heuristic",
    }
    Model {
        Ellipsoid "ellipsoid" "Mean + Ω·sd",
        Nominal "nominal" "Mean",
        Interval "interval" "All at their highest",
        Budget "budget" "Budget of rises",
        WorstScenario "worst-scenario" "Worst observation",
        Regret "regret" "Regret",
        RelativeRegret "relative-regret" "Relative regret",
    }
    SdpMethod {
        Fast "fast" "Fast splitting",
        Pierra "pierra" "Pierra, as published",
    }
    Guarantee {
        Normal "normal" "Normal costs",
        Any "any" "Any distribution",
        Ellipsoid "ellipsoid" "Ellipsoid holds all costs",
    }
    OracleKind {
        Flow "flow" "Minimum-cost flow",
        Lp "lp" "Linear program",
    }
    StepRule {
        LineSearch "line-search" "Line search",
        Diminishing "diminishing" "2 / (k + 2)",
    }
    Role {
        Network "network" "Network",
        Costs "costs" "Costs for centres",
        Nodes "nodes" "Positions",
        Samples "samples" "Observations",
        TestSamples "test-samples" "Test observations",
        Covariance "covariance" "Covariance",
        Ignored "ignored" "Not used",
    }
    Status {
        Optimal "optimal" "proven optimal",
        Heuristic "heuristic" "not proven optimal",
        TimeLimit "time_limit" "time ran out",
        MemoryLimit "memory_limit" "the search reached its memory cap",
        Stopped "stopped" "stopped",
        Infeasible "infeasible" "no solution exists",
        Converged "converged" "converged",
        IterationLimit "iteration_limit" "not converged at the iteration limit",
    }
}
