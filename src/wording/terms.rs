//! The words that differ between a cost, which has an allowance, and a gain, which has a floor.

pub struct Terms {
    /// What a total is.
    pub total: &'static str,
    pub distribution: &'static str,
    pub objective: &'static str,
    /// The figure that holds on a share of the days, and the verb that leads it.
    pub allowance: &'static str,
    pub allow: &'static str,
    /// What that figure was on a day when it held.
    pub enough: &'static str,
    pub within: &'static str,
    pub percentile: &'static str,
    pub bound: &'static str,
    /// Where a worse total lies.
    pub above: &'static str,
    /// What a figure is when it errs on the safe side.
    pub cautious: &'static str,
}

pub const OF_COSTS: Terms = Terms {
    total: "Cost",
    distribution: "Cost distribution",
    objective: "mean + Ω·sd",
    allowance: "allowance",
    allow: "Allow",
    enough: "enough",
    within: "Within it",
    percentile: "95th pct.",
    bound: "Lower bound",
    above: "above",
    cautious: "high",
};

pub const OF_GAINS: Terms = Terms {
    total: "Gain",
    distribution: "Distribution of the gain",
    objective: "mean − Ω·sd",
    allowance: "floor",
    allow: "Count on",
    enough: "reached",
    within: "Reached",
    percentile: "5th pct.",
    bound: "Upper bound",
    above: "below",
    cautious: "low",
};
