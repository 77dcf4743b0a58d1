//! How solutions' costs are distributed, and whether their allowances hold.

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Error, Message, Remedy, error};
use surefoot_model::math::random::Random;
use surefoot_model::names::Named;
use surefoot_model::observations::Observations;
use surefoot_model::risk::Guarantee;
use surefoot_model::words::{count, observed};
use surefoot_solve::analysis::distribution::{
    bin_edges, days_within, histogram, percentile, simulated_totals,
};
use surefoot_solve::outcome::Solution;

use crate::choice::Choice;
use crate::kinds::Service;
use crate::kinds::promises::{self, Chance, Limit, Promise, Standing};
use crate::sense::Mirror;
use crate::solving::context::Context;
use crate::solving::prepared::Prepared;

/// Solutions' total costs over many days.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The days are drawn from a normal distribution, since there are no observations.
    pub simulated: bool,
    /// The number of observations, or of simulated days.
    pub days: usize,
    /// The number of calendar days that those are from.
    #[serde(default)]
    pub calendar_days: usize,
    /// The share of days on which each allowance is meant to suffice. 0 under a model that takes no confidence.
    pub promised_rate: f64,
    /// The edges of the histograms' bins, of which there is one fewer.
    pub bin_edges: Vec<f64>,
    /// The robust solution comes first.
    pub solutions: Vec<Performance>,
    /// In a back-test of the total cost, the first solution with the allowance that was checked on the fitted days.
    #[serde(default)]
    pub checked: Option<Box<Performance>>,
    /// Whether the first solution was late more often than chance explains: its total, or under another goal a client.
    pub guarantee_fails: bool,
    /// The worst standing among the first solution's promises. `None` if it makes none.
    #[serde(default)]
    pub standing: Option<Standing>,
    /// Those findings in words.
    pub verdict: Message,
}

/// How one solution did.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Performance {
    /// What it is, such as `robust`, `nominal`, or `own` for the user's route.
    pub label: String,
    /// The solution, with its figures as fitted. In a rolling back-test, the last period's.
    pub solution: Choice,
    /// For its total cost: its objective as fitted, or mean + Ω·sd under a model of regret. In a rolling back-test, its average.
    pub allowance: f64,
    /// The share of days on which the allowance sufficed.
    pub on_time_rate: f64,
    /// The mean of the days' totals.
    pub mean: f64,
    /// The total that 95% of the days stay under, or above if the model maximises.
    pub percentile_95: f64,
    /// The largest total, or the least if the model maximises.
    pub worst: f64,
    /// The share of days in each bin.
    pub histogram: Vec<f64>,
    /// How each of its promises held: on the total cost, each centre's capacity and each client's reach.
    #[serde(default)]
    pub promises: Vec<Promise>,
    /// Whom its centres reached on these days, if there is a reach.
    #[serde(default)]
    pub service: Option<Service>,
}

impl Mirror for Distribution {
    fn mirror(&mut self) {
        self.bin_edges.reverse();
        self.bin_edges.mirror();
        self.solutions.mirror();
        if let Some(checked) = &mut self.checked {
            checked.mirror();
        }
    }
}

impl Mirror for Performance {
    fn mirror(&mut self) {
        self.solution.mirror();
        self.allowance.mirror();
        self.mean.mirror();
        self.percentile_95.mirror();
        self.worst.mirror();
        self.histogram.reverse();
    }
}

/// A solution with its costs day by day.
pub struct Entry {
    pub label: String,
    pub is_unproven: bool,
    pub solution: Choice,
    pub allowance: f64,
    pub totals: Vec<f64>,
    pub calendar_days: usize,
    pub on_time: usize,
    /// See [`Daily::blind_days`](surefoot_model::daily::Daily::blind_days).
    pub blind_days: f64,
    /// All but that on the total cost.
    pub promises: Vec<Promise>,
    pub service: Option<Service>,
}

impl Entry {
    /// The totals are those of the `unseen` days, or else of the fitted ones.
    pub fn new(
        context: &Context,
        label: &str,
        solution: &Solution,
        allowance: f64,
        totals: Vec<f64>,
        unseen: Option<&Observations>,
    ) -> Self {
        let has_reach = context.problem.goal().is_some() || context.question.reach.is_some();
        Self {
            label: label.to_owned(),
            is_unproven: false,
            blind_days: 0.0,
            promises: context.problem.promises(solution, unseen),
            service: if has_reach { context.problem.service(solution, unseen) } else { None },
            solution: context.choice(solution),
            allowance,
            on_time: days_within(&totals, allowance),
            calendar_days: unseen.or(context.days()).map_or(totals.len(), Observations::calendar_days),
            totals,
        }
    }

    /// Both periods together, with the later one's solution.
    pub fn followed_by(self, later: Self) -> Self {
        let share = later.totals.len() as f64 / (self.totals.len() + later.totals.len()) as f64;
        Self {
            is_unproven: self.is_unproven || later.is_unproven,
            allowance: self.allowance + share * (later.allowance - self.allowance),
            totals: [self.totals, later.totals].concat(),
            on_time: self.on_time + later.on_time,
            calendar_days: self.calendar_days + later.calendar_days,
            blind_days: self.blind_days + later.blind_days,
            promises: promises::joined(self.promises, later.promises),
            service: self
                .service
                .zip(later.service)
                .map(|(earlier, later)| earlier.followed_by(later, share)),
            ..later
        }
    }
}

/// For the share of the scored values that are gaps.
pub fn gap_caution(share: f64) -> Option<String> {
    (share >= 0.1).then(|| {
        format!(
            "But {:.0}% of the scored values are gaps, which count as the mean and so flatter the result.",
            100.0 * share
        )
    })
}

/// All that a solution promises, beginning with its total cost.
fn all_promises(context: &Context, entry: &Entry, scored: Scored) -> Vec<Promise> {
    let mut all = entry.promises.clone();
    if context.question.model.makes_promise() && context.problem.goal().is_none() {
        let days = entry.totals.len();
        let miss = Chance {
            value: 1.0 - entry.on_time as f64 / days as f64,
            days: (scored != Scored::Simulated).then_some(days),
        };
        all.push(Promise::new(Limit::Cost, context.promised_rate(), miss, entry.calendar_days));
    }
    promises::judged(all)
}

/// The sentence on the total cost.
fn cost_record(context: &Context, entry: &Entry) -> String {
    let model = context.question.model;
    let days = entry.totals.len();
    let held = percent(entry.on_time as f64 / days as f64);
    let all = observed(days, entry.calendar_days, "");
    let figure = if context.instance.data.maximises() { "floor" } else { "allowance" };
    let record = format!("The {figure} held on {} of {all} ({held})", count(entry.on_time));
    if model.makes_promise() {
        format!(
            "{record}, against a promise of {}.",
            percent(context.promised_rate().min(1.0 - f64::EPSILON))
        )
    } else {
        format!("{record} under the model “{}”. That model promises no share of the days.", model.label())
    }
}

/// The findings in words. Only where every promise held does it say that they were kept.
fn verdict(context: &Context, entry: &Entry, promises: &[Promise], scored: Scored) -> Message {
    let question = context.question;
    let mut sentences = Vec::new();
    if context.problem.goal().is_none() {
        sentences.push(cost_record(context, entry));
    }
    sentences.extend(promises::findings(promises));
    let is_cost_alone = matches!(promises, [Promise { limit: Limit::Cost, .. }]);
    let broken =
        || promises.iter().filter(|promise| promise.standing == Standing::Broken && promise.is_planned);
    let assumes_bell_curve = broken().any(|promise| match promise.limit {
        Limit::OnTime => false,
        Limit::Capacity => true,
        _ => !question.model.counts_days(),
    });
    let suggests_any = assumes_bell_curve && question.guarantee != Guarantee::Any;
    let conclusion = match promises.iter().map(|promise| promise.standing).max() {
        None if sentences.is_empty() => "Nothing that this goal depends on varies on these days.",
        None => "",
        Some(Standing::Kept) if scored == Scored::Fitted => {
            "That is enough, but it was fitted to these days."
        }
        Some(Standing::Kept) if is_cost_alone => "The promise was kept.",
        Some(Standing::Kept) => "Every promise was kept.",
        Some(Standing::Untested) => "So not every promise could be tested.",
        Some(Standing::Short) if is_cost_alone => "That is short of it, but within what chance explains.",
        Some(Standing::Short) => "So not every promise held, though chance can explain that.",
        _ if broken().next().is_none() => "That is more misses than the confidence allows.",
        _ if suggests_any => "The normal guarantee fails on this data.",
        _ if assumes_bell_curve => {
            "Even the distribution-free guarantee fails, so these days differ from those it was fitted to."
        }
        _ => {
            "That is more misses than chance explains: these days differ from the fitted ones, or those were too few."
        }
    };
    // A failure comes last, since its remedy follows it.
    let caution = gap_caution(entry.blind_days / entry.totals.len() as f64);
    let conclusion = Some(conclusion.to_owned()).filter(|text| !text.is_empty());
    sentences.extend(
        if suggests_any { [caution, conclusion] } else { [conclusion, caution] }.into_iter().flatten(),
    );
    let verdict = Message::from(sentences.join(" "));
    if suggests_any {
        let action = "use the distribution-free one, which assumes no bell curve";
        return verdict.remedy(Remedy::setting("guarantee", action).to("any"));
    }
    verdict
}

pub fn percent(rate: f64) -> String {
    // Rounding must not turn a chance into a certainty.
    match rate {
        0.999_995..1.0 => "over 99.999%".to_owned(),
        0.999..0.999_995 => format!("{}%", (1e5 * rate).round() / 1e3),
        _ => format!("{:.1}%", 100.0 * rate),
    }
}

/// The days on which solutions were scored.
#[derive(Clone, Copy, PartialEq)]
pub enum Scored {
    Simulated,
    Fitted,
    Unseen,
}

pub fn summarise(context: &Context, entries: Vec<Entry>, scored: Scored) -> Result<Distribution, Error> {
    let simulated = scored == Scored::Simulated;
    let first = entries.first().ok_or_else(|| error!(NoSolution, "there is no solution to score"))?;
    let days = first.totals.len();
    let calendar_days = first.calendar_days;
    let promised_rate = if context.question.model.makes_promise() { context.promised_rate() } else { 0.0 };
    let promises = all_promises(context, first, scored);
    let standing = promises.iter().map(|promise| promise.standing).max();
    let main_limits: &[Limit] = if context.problem.goal().is_some() {
        &[Limit::Reach, Limit::Worst, Limit::OnTime]
    } else {
        &[Limit::Cost]
    };
    let guarantee_fails = promises
        .iter()
        .any(|promise| promise.standing == Standing::Broken && main_limits.contains(&promise.limit));
    let verdict = if simulated && context.problem.goal().is_some() {
        "The data has no observations, so these chances assume normal costs.".into()
    } else if simulated {
        format!("The data has no observations, so these are {days} days simulated with normal costs.").into()
    } else {
        verdict(context, first, &promises, scored)
    };
    let bin_edges = bin_edges(entries.iter().flat_map(|entry| &entry.totals));
    let performance = |entry: Entry| Performance {
        promises: all_promises(context, &entry, scored),
        label: if entry.is_unproven { entry.label + " (not proven)" } else { entry.label },
        solution: entry.solution,
        allowance: entry.allowance,
        on_time_rate: entry.on_time as f64 / days as f64,
        mean: entry.totals.iter().sum::<f64>() / days as f64,
        percentile_95: percentile(&entry.totals, 0.95),
        worst: percentile(&entry.totals, 1.0),
        histogram: histogram(&entry.totals, &bin_edges),
        service: entry.service,
    };
    let solutions = entries.into_iter().map(performance).collect();
    Ok(Distribution {
        simulated,
        days,
        calendar_days,
        promised_rate,
        bin_edges,
        solutions,
        checked: None,
        guarantee_fails,
        standing,
        verdict,
    })
}

impl Prepared {
    /// The total cost of each labelled solution on the observed days, or else on simulated ones. The
    /// verdict is about the first.
    pub fn distribution(&self, solutions: &[(&str, &Choice)]) -> Result<Distribution, Error> {
        let context = self.context_to_score()?;
        let mut entries = Vec::new();
        for &(label, choice) in solutions {
            entries.push(on_all_days(&context, label, choice.clone().in_sense(self.maximises()))?);
        }
        if let Some(own) = &context.own {
            entries.push(on_all_days(&context, "own", context.choice(own))?);
        }
        summarise(
            &context,
            entries,
            if context.days().is_some() { Scored::Fitted } else { Scored::Simulated },
        )
        .in_sense(self.maximises())
    }
}

fn on_all_days(context: &Context, label: &str, choice: Choice) -> Result<Entry, Error> {
    let solution = context.problem.numbered(&choice)?;
    let items = &solution.items;
    let daily = context.daily();
    let totals = match daily {
        Some(daily) => solution.totals(daily),
        // Each solution gets the same draws, so that their differences are their own.
        None => simulated_totals(solution.moments(context.costs()), &mut Random::new(context.question.seed)),
    };
    Ok(Entry {
        blind_days: daily.map_or(0.0, |daily| daily.blind_days(items)),
        solution: choice,
        ..Entry::new(context, label, &solution, context.allowance(&solution), totals, None)
    })
}
