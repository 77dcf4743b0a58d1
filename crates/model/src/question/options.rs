//! What is minimised, and by which algorithm.

use crate::ProblemKind;
use crate::names::named;
use crate::tail::Tail;

named! {
    /// The algorithm that answers a question.
    #[derive(Default)]
    pub enum Method {
        /// Branch and bound, which proves its answer.
        #[default]
        Exact = "exact", "Exact, with a proof", since 1;
        /// The thesis's Frank-Wolfe heuristic for routes, and for models whose LP has whole vertices.
        Dfw = "dfw", "DFW, the thesis's heuristic", since 1;
        /// The thesis's Frank-Wolfe heuristic for centres and models.
        Mfw = "mfw", "MFW, the thesis's heuristic", since 1, with "lp";
    }
}

impl Method {
    /// Whether it solves this kind of problem.
    #[doc(hidden)]
    pub fn suits(self, kind: ProblemKind) -> bool {
        match self {
            Self::Exact => true,
            Self::Dfw => kind != ProblemKind::Centres,
            #[cfg(feature = "lp")]
            Self::Mfw => kind != ProblemKind::Route,
        }
    }
}

named! {
    /// What is minimised. Centres and programs take the first two and the last two.
    #[derive(Default)]
    pub enum Model {
        /// mean + Ω·sd.
        #[default]
        Ellipsoid = "ellipsoid", "Mean + Ω·sd", since 1;
        /// The mean.
        Nominal = "nominal", "Mean", since 1;
        /// The sum of the arcs' highest costs.
        Interval = "interval", "All at their highest", since 1;
        /// The mean plus the largest rises from mean to highest, as many as the budget.
        Budget = "budget", "Budget of rises", since 1;
        /// The largest cost over the observations.
        WorstScenario = "worst-scenario", "Worst observation", since 1;
        /// The largest excess over each observation's own best route.
        Regret = "regret", "Regret", since 1;
        /// The same, as a fraction of that best route.
        RelativeRegret = "relative-regret", "Relative regret", since 1;
        /// The total that the confidence's share of the observations stay within.
        Quantile = "quantile", "Observed quantile", since 2;
        /// The mean total of the observations beyond that share.
        Cvar = "cvar", "Mean of the worst days", since 2;
    }
}

impl Model {
    /// Whether it takes its confidence from the observed days, and so needs no guarantee.
    pub fn counts_days(self) -> bool {
        matches!(self, Self::Quantile | Self::Cvar)
    }

    /// Whether it can choose centres.
    pub fn serves_centres(self) -> bool {
        matches!(self, Self::Ellipsoid | Self::Nominal) || self.counts_days()
    }

    /// The factor on the sd, for a model that is mean + factor × sd at the risk level Ω.
    #[doc(hidden)]
    pub fn risk_weight(self, omega: f64) -> Option<f64> {
        match self {
            Self::Ellipsoid => Some(omega),
            Self::Nominal => Some(0.0),
            _ => None,
        }
    }

    /// The measure of a model that counts days.
    #[doc(hidden)]
    pub fn tail(self, days: usize, confidence: f64) -> Option<Tail> {
        match self {
            Self::Quantile => Some(Tail::quantile(days, confidence)),
            Self::Cvar => Some(Tail::cvar(days, confidence)),
            _ => None,
        }
    }

    /// Whether its allowance is meant to suffice on a stated share of the days.
    #[doc(hidden)]
    pub fn makes_promise(self) -> bool {
        match self {
            Self::Ellipsoid | Self::Regret | Self::RelativeRegret | Self::Quantile | Self::Cvar => true,
            Self::Nominal | Self::Interval | Self::Budget | Self::WorstScenario => false,
        }
    }
}

named! {
    /// How the semidefinite bound is computed.
    #[derive(Default)]
    pub enum SdpMethod {
        /// Douglas-Rachford splitting on the relaxation's sparse pattern.
        #[default]
        Fast = "fast", "Fast splitting", since 1;
        /// Pierra's method, as in the thesis.
        Pierra = "pierra", "Pierra, as published", since 1;
        /// A relaxation that sees the covariance, which the thesis's does not.
        Strong = "strong", "Strong, with the covariance", since 3;
    }
}

named! {
    /// How DFW solves its linear step. Both are exact for costs of any sign.
    #[derive(Default)]
    pub enum OracleKind {
        /// Dijkstra's algorithm, with a minimum-cost-flow repair for negative costs.
        #[default]
        Flow = "flow", "Minimum-cost flow", since 1;
        /// The same problem as a linear program, as in the thesis. Far slower.
        Lp = "lp", "Linear program", since 1, with "lp";
    }
}

named! {
    /// How far each Frank-Wolfe iteration moves towards the oracle's answer.
    #[derive(Default)]
    pub enum StepRule {
        /// The exact minimum along the segment, in closed form.
        #[default]
        LineSearch = "line-search", "Line search", since 1;
        /// 2 / (k + 2).
        Diminishing = "diminishing", "2 / (k + 2)", since 1;
        /// The line search, or a step away from the worst earlier answer where that descends faster.
        Away = "away", "Away steps", since 6;
    }
}
