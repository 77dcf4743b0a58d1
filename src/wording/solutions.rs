//! The tables that take a solution apart, or set it beside others.

use surefoot_model::names::Named;
use surefoot_model::question::Model;
use surefoot_model::risk::Guarantee;
use surefoot_model::sites::Goal;
use surefoot_model::words::{count, counted, percent, promised_percent, titled};
use surefoot_solve::outcome::{OPTIMAL_GAP, Status};

use super::Wording;
use super::table::{Cell, Subject, Table, change, figure, share, text, whole};
use crate::analyses::by_k::AnswerForK;
use crate::analyses::compare::Comparison;
use crate::analyses::explain::Share;
use crate::analyses::trade_off::{Deadline, Segment, TradeOff};
use crate::choice::ItemIds;
use crate::kinds::Catchment;

const OF_VARIANCE: &str = "A share is a part of the total's variance; a negative one hedges the others.";
const OF_LATE_DAYS: &str = "A share is a cost's part of the delay on the late days, against its usual day. Each of those days counts equally, as it does for the quantile.";
const OF_BAD_DAYS: &str = "A share is a variable's part of what the bad days lost against its usual day. Each of those days counts equally, as it does for the quantile.";
const OF_CLIENTS: &str = "A client costs its demand times its link, so one with a swinging demand, far from its centre, carries much of the variance. A negative share hedges the others.";
const WORST_CASE: &str = "The worst case is the point of the ellipsoid that hurts this solution most.";
const WITHOUT_RISK: &str = "The data says nothing about uncertainty, so these are the means alone.";

/// A demand or a capacity, which is often a whole number.
pub(super) fn quantity(value: f64) -> Cell {
    if value.fract() == 0.0 && (0.0..4e9).contains(&value) { whole(value as usize) } else { figure(value) }
}

fn ratio(part: f64, whole: f64) -> Option<Cell> {
    Some(part / whole).filter(|ratio| ratio.is_finite()).map(share)
}

impl Wording<'_> {
    pub(super) fn item_cell(&self, ids: ItemIds) -> Cell {
        text(self.item_name(&ids)).about(Subject::Item(ids))
    }

    pub(super) fn objective_cell(&self, value: f64) -> Cell {
        match self.question.goal {
            _ if self.question.model == Model::RelativeRegret => share(value),
            Goal::Fewest => quantity(value),
            _ => figure(self.objective_figure(value)),
        }
    }

    /// What is known about a search's optimum.
    pub(super) fn proof(&self, status: Status, objective: Option<f64>, bound: Option<f64>) -> String {
        let excess =
            objective.zip(bound).and_then(|(objective, bound)| self.excess(status, objective, bound));
        match status {
            Status::Optimal => "proven".to_owned(),
            Status::Infeasible => "no solution".to_owned(),
            _ if objective.is_none() => "none found in time".to_owned(),
            _ => excess.unwrap_or_else(|| status.label().to_owned()),
        }
    }

    pub fn catchments(&self, centres: &[Catchment]) -> Table {
        let units = &self.units;
        let demand: f64 = centres.iter().map(|centre| centre.demand).sum();
        let has_own_loads = centres.iter().any(|centre| centre.capacity.is_some())
            && centres.iter().any(|centre| (centre.load - centre.demand).abs() > 1e-9 * centre.demand);
        let mut table = Table::new("What each centre serves", &[]);
        let mut column = |title: &str, cell: &dyn Fn(&Catchment) -> Option<Cell>| {
            table.add_column(title, centres.iter().map(cell).collect());
        };
        column("Centre", &|centre| Some(text(self.names.place(&centre.centre))));
        column("Clients", &|centre| Some(whole(centre.clients)));
        column("Demand", &|centre| Some(quantity(centre.demand)));
        column("Share of the demand", &|centre| ratio(centre.demand, demand));
        if has_own_loads {
            column("Load", &|centre| Some(quantity(centre.load)));
        }
        column("Capacity", &|centre| centre.capacity.map(quantity));
        column("Used", &|centre| ratio(centre.load, centre.capacity?));
        column("Chance of overload", &|centre| centre.overload.map(share));
        column(&titled("Mean cost", units.for_each().as_deref()), &|centre| centre.mean.map(figure));
        column(&titled("Farthest client", units.cost.as_deref()), &|centre| centre.farthest.map(figure));
        column(&titled("Opening cost", units.total.as_deref()), &|centre| centre.fixed_cost.map(quantity));
        if let Some(centre) = centres.iter().find(|centre| centre.overload.is_some()) {
            let basis = match centre.overload_days {
                Some(days) => {
                    format!("is the share of {} on which the load was above it", counted(days, "observation"))
                }
                None => "assumes that the load follows a bell curve".to_owned(),
            };
            let held = match self.question.capacity_confidence {
                Some(confidence) => format!("the mean load and a margin for {} of days", percent(confidence)),
                None => "the mean load".to_owned(),
            };
            let variation =
                if has_own_loads { " Each load is taken to vary in proportion to its demand." } else { "" };
            table
                .notes
                .push(format!("A capacity holds {held}. The chance of overload {basis}.{variation}").into());
        }
        table
    }

    pub fn shares(&self, items: &[Share]) -> Table {
        let measured = |title: &str| titled(title, self.units.total.as_deref());
        // The worst case is a point of the ellipsoid, which the other models do not use.
        let has_worst_case = self.knows_risk() && self.question.model == Model::Ellipsoid;
        let mut table = Table::new("Shares of the risk", &[]);
        let mut column = |title: &str, cell: &dyn Fn(&Share) -> Cell| {
            table.add_column(title, items.iter().map(|item| Some(cell(item))).collect());
        };
        column(self.item_title(), &|item| self.item_cell(ItemIds::new(&item.id, &item.from, &item.to)));
        column(&measured("Mean"), &|item| figure(item.mean));
        if self.knows_risk() {
            column(&measured("Sd"), &|item| figure(item.sd));
            column("Share of the risk", &|item| share(item.share));
        }
        if has_worst_case {
            column(&measured("Worst case"), &|item| figure(item.worst_case));
        }
        if self.is_route() && items.iter().any(|item| self.names.street(&item.id).is_some()) {
            column("Arc id", &|item| text(&item.id));
        }
        let meaning = if !self.knows_risk() {
            WITHOUT_RISK
        } else if self.question.model == Model::Quantile && self.is_program() {
            OF_BAD_DAYS
        } else if self.question.model == Model::Quantile {
            OF_LATE_DAYS
        } else if self.is_about_demand() {
            OF_CLIENTS
        } else {
            OF_VARIANCE
        };
        table.notes.push(meaning.into());
        if has_worst_case {
            let beside = if self.is_program() {
                "With the other variables and the constant, its values"
            } else {
                "Its values"
            };
            table.notes.push(format!("{WORST_CASE} {beside} add up to {}.", self.terms.objective).into());
        }
        table
    }

    pub fn by_k(&self, all: &[AnswerForK]) -> Table {
        let mut table =
            Table::new("Answers by k", &["k", &self.objective_title(), "Against one fewer", "Its optimum"]);
        let least = all.iter().filter_map(|entry| entry.answer.objective()).fold(f64::INFINITY, f64::min);
        let mut before: Option<f64> = None;
        for AnswerForK { k, answer } in all {
            let objective = answer.objective();
            // Without costs of opening, more centres are always better.
            let cost = objective.map(|cost| {
                self.objective_cell(cost)
                    .marked(self.question.goal.decides_k(self.profile.has_fixed_costs) && cost == least)
            });
            // A change in a share that is missed would be taken for one in the share that is reached.
            let step = objective
                .zip(before)
                .filter(|_| !self.question.goal.counts_demand())
                .map(|(now, before)| (now - before) / before.abs());
            let points =
                objective.zip(before).filter(|_| self.question.goal.counts_demand()).map(|(now, before)| {
                    let gain = self.objective_figure(before) - self.objective_figure(now);
                    figure(gain).titled(format!("{gain:+.1} points reached"))
                });
            table.rows.push(vec![
                whole(*k).titled(self.centres(*k)).about(Subject::CentreCount(*k)),
                cost.unwrap_or_default(),
                step.filter(|step| step.is_finite()).map(change).or(points).unwrap_or_default(),
                text(self.proof(answer.status, answer.objective(), answer.lower_bound)),
            ]);
            table.listings.push(answer.solution.as_ref().map(|own| self.listing(own)).unwrap_or_default());
            before = objective;
        }
        if let Some(AnswerForK { k, answer }) =
            all.iter().rfind(|entry| entry.answer.status == Status::Infeasible)
            && let Some(mut cause) = answer.doubts.last().cloned()
        {
            if !cause.cause.contains(&format!("k = {k}")) {
                cause.cause.insert_str(0, &format!("At k = {k}: "));
            }
            table.notes.push(cause);
        }
        table
    }

    pub fn comparison(&self, found: &Comparison) -> Table {
        let mut table = Table::new("Routes by every measure", &["Route that minimises"]);
        for rival in &found.models {
            let label = rival.model.label();
            table.header.push(if rival.model == Model::RelativeRegret {
                label.to_owned()
            } else {
                self.units.measured(label)
            });
        }
        table.header.push("Its optimum".to_owned());
        let row = |name: Cell, scores: &[f64], proof: String| {
            let mut row = vec![name];
            for (&score, measure) in scores.iter().zip(&found.models) {
                let least = measure.solution.objective;
                let cell = if measure.model == Model::RelativeRegret { share(score) } else { figure(score) };
                row.push(cell.marked(score <= least + OPTIMAL_GAP * least.abs()));
            }
            row.push(text(proof));
            row
        };
        for rival in &found.models {
            let label = rival.model.label();
            let proof = match rival.status {
                Status::Optimal => "proven".to_owned(),
                _ => format!("at least {}", self.score(rival.model, rival.lower_bound)),
            };
            table.rows.push(row(
                text(label).showing(format!("Best for “{label}”"), &rival.solution),
                &rival.scores,
                proof,
            ));
        }
        if !found.own_scores.is_empty() {
            table.rows.push(row(text("Your route"), &found.own_scores, String::new()));
        }
        if found.models.iter().any(|rival| rival.model == Model::Budget) {
            table.notes.push(format!("The budget of rises is {}.", found.budget).into());
        }
        if !found.skipped.is_empty() {
            table.notes.push("Some models are left out.".into());
            table.notes.extend(found.skipped.iter().cloned());
        }
        table
    }

    /// `omega` is the question's own.
    pub fn trade_off(&self, found: &TradeOff, omega: f64) -> Table {
        let by_omega = found.curve.is_empty();
        let is_floor = by_omega && self.question.guarantee != Guarantee::Normal;
        let mut table = Table::new("Solutions by confidence", &[]);
        let mut column = |title: &str, cell: &dyn Fn(&Segment) -> Cell| {
            table.add_column(title, found.segments.iter().map(|segment| Some(cell(segment))).collect());
        };
        column(if is_floor { "Confidence, at least" } else { "Confidence" }, &|segment| {
            let [low, high] = segment.confidence;
            let cell = text(segment.range()).with_percent(", from (%)", low).with_percent(", to (%)", high);
            cell.showing(segment.label(), &segment.solution)
        });
        if by_omega {
            column("Ω", &|segment| {
                let [low, high] = segment.omega;
                text(format!("{low:.2} to {high:.2}")).with_number(", from", low).with_number(", to", high)
            });
        }
        column(&self.units.measured("Mean"), &|segment| figure(self.units.figure(segment.solution.mean)));
        column(&self.units.measured("Sd"), &|segment| figure(self.units.figure(segment.solution.sd)));
        table.listings = found.segments.iter().map(|segment| self.listing(&segment.solution)).collect();
        table.notes.push(trade_off_finding(found, omega).into());
        if let Some(own) = &found.own {
            let [mean, sd] = [own.mean, own.sd].map(|total| self.units.amount(total));
            table.notes.push(format!("Your route has a mean of {mean} and an sd of {sd}.").into());
        }
        table
    }

    /// A warning for a result that goes by mean + Ω·sd while the answer does not. `subject` starts its sentence.
    pub fn other_model(&self, subject: &str) -> Option<String> {
        let model = self.question.model;
        (model != Model::Ellipsoid).then(|| {
            format!(
                "{subject} for {}, and not for the model “{}” that you chose.",
                self.terms.objective,
                model.label()
            )
        })
    }

    pub fn deadline(&self, found: &Deadline) -> String {
        let best = chance(found, found.probability);
        let deadline = self.units.amount(found.deadline);
        let is_below_every_mean = found.days.is_none() && found.solution.mean > found.deadline;
        let mut text = if found.proven {
            let mean = self.units.amount(found.solution.mean);
            format!(
                "The best chance of staying within {deadline} is {best}, on a route with a mean of {mean}."
            )
        } else if is_below_every_mean && found.at_least {
            format!(
                "Every route's mean is above {deadline}, so this guarantee promises no chance. Here is the fastest on average."
            )
        } else if is_below_every_mean {
            format!(
                "No route has an even chance of staying within {deadline}. The fastest on average has {best}; a riskier one may have more."
            )
        } else {
            format!("Time ran out. The best chance found of staying within {deadline} is {best}.")
        };
        if let (None, Some(met), Some(days)) = (found.days, found.met, found.observations) {
            text += &format!(" This route met it on {} of {}.", count(met), counted(days, "observation"));
        }
        if let Some(own) = found.own_probability {
            text += &format!(" Your route has {}.", chance(found, own));
        }
        text
    }
}

#[doc(hidden)]
impl Segment {
    /// Such as "50% to 71%".
    pub fn range(&self) -> String {
        self.confidence.map(promised_percent).join(" to ")
    }

    pub fn label(&self) -> String {
        format!("Best from {}", self.range())
    }
}

fn trade_off_finding(found: &TradeOff, omega: f64) -> String {
    let Some(Segment { omega: [_, top], confidence: [_, confidence], .. }) = found.segments.last() else {
        return "There is no solution at any risk level.".to_owned();
    };
    let range = format!("up to a confidence of {}", promised_percent(*confidence));
    let is_beyond = omega > *top;
    let finding = match found.segments.len() {
        _ if !found.complete => {
            "Time ran out, so solutions may be missing or beatable. Lower the range, or raise the time limit."
                .to_owned()
        }
        1 if is_beyond => format!("One solution is the best {range}."),
        1 => format!("One solution is the best {range}: so far, safety costs nothing."),
        _ => format!("These are all the solutions that are ever the best {range}."),
    };
    if is_beyond { finding + " Your question asks for more, so its answer can be another." } else { finding }
}

/// A route's chance of meeting the deadline, as what it is: a count of days, a floor, or a normal chance.
fn chance(found: &Deadline, probability: f64) -> String {
    match found.days {
        Some(days) => {
            let within = (probability * days as f64).round() as usize;
            format!("{} ({} of {})", percent(probability), count(within), counted(days, "observation"))
        }
        None if found.at_least && probability >= 0.999_995 => "at least 99.999%".to_owned(),
        None if found.at_least => format!("at least {}", percent(probability)),
        None => promised_percent(probability),
    }
}
