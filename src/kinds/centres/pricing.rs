//! The costs of a location problem, and the checks that make a question of them into [`Centres`].

use std::cell::OnceCell;
use std::sync::{Arc, OnceLock};

use surefoot_model::costs::Costs;
use surefoot_model::error::{Message, Remedy, Result, bail, ensure, error};
use surefoot_model::names::Named;
use surefoot_model::observations::Observations;
use surefoot_model::question::{Method, Question};
use surefoot_model::sites::measure::Measure;
use surefoot_model::sites::{Goal, LinkCosts, Placement, Sites};
use surefoot_model::trip::Trip;
use surefoot_model::uncertainty::Notes;
use surefoot_model::{Data, ProblemKind, limits};
use surefoot_solve::median;

use super::Centres;
use crate::kinds::{Priced, Problem};

pub struct PricedLinks {
    costs: Arc<LinkCosts>,
    /// The same without the demand's risk, for the measures of single links.
    lengths: Arc<LinkCosts>,
    /// The series of the costs and of the demands, where both were observed on the same days.
    both_days: OnceLock<Option<Observations>>,
}

impl PricedLinks {
    pub fn new(
        sites: &Sites,
        question: &Question,
        whole: Option<&LinkCosts>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let assumptions = &question.assumptions();
        let costs = Arc::new(LinkCosts::new(sites, assumptions, &question.edits, whole, notes)?);
        let lengths = if sites.demand.is_uncertain() && !sites.uncertainty.is_empty() {
            Arc::new(LinkCosts::of_lengths(sites, assumptions, &question.edits, whole)?)
        } else {
            Arc::clone(&costs)
        };
        Ok(Self { costs, lengths, both_days: OnceLock::new() })
    }
}

impl Priced for PricedLinks {
    fn problem<'a>(
        &'a self,
        data: &'a Data,
        question: &Question,
        _: &'a OnceLock<Trip>,
        warnings: &mut Vec<Message>,
    ) -> Result<Box<dyn Problem + 'a>> {
        let Data::Sites(sites) = data else { bail!(Other, "the costs are those of other data") };
        check(sites, question)?;
        let mut rules = question.rules();
        let own_count = question.own_sites().len();
        if rules.k.is_none()
            && rules.k_range.is_none()
            && own_count > 0
            && !rules.goal.decides_k(self.costs.has_fixed_costs())
        {
            rules.k = Some(own_count);
        }
        let mut placement = Placement::new(sites, &self.costs, rules)?;
        add_margins(&mut placement, question, warnings)?;
        let capacity_confidence = question.capacity_confidence.filter(|_| placement.margins.is_some());
        median::check_size(&placement)?;
        warnings.extend(remarks(&placement, question));

        let variables = data.random_count(question.cv.is_some());
        let omega = question.risk_level(variables)?;
        let level = question.level(variables);
        let ignores_risk = question.model.risk_weight(omega) == Some(0.0);
        Ok(Box::new(Centres {
            placement,
            within_reach: OnceCell::new(),
            lengths: &self.lengths,
            days: self.days(data, "").ok(),
            goal: question.goal,
            reach: question.reach,
            allowance: allowance(sites, question, omega, level)?,
            demands: sites.weights().unwrap_or_default(),
            confidence: if ignores_risk { question.confidence.max(0.5) } else { level },
            plans_for_risk: !ignores_risk,
            capacity_confidence,
            guarantee: question.guarantee,
        }))
    }

    fn days<'a>(&'a self, data: &'a Data, feature: &str) -> Result<&'a Observations> {
        if let Data::Sites(sites) = data
            && self.costs.has_same_days()
            && let Some(both) = self.both_days.get_or_init(|| sites.both_days())
        {
            return Ok(both);
        }
        if let Some(days) = data.days() {
            return Ok(days);
        }
        let add_history = Remedy::file("demand", "add a history of demand");
        data.uncertainty().observed(feature).map_err(|error| error.remedy(add_history))
    }

    fn edited_costs(&self) -> Option<&Costs> {
        self.costs.paths.as_ref().map(|paths| &paths.roads)
    }

    fn link_costs(&self) -> Option<&LinkCosts> {
        Some(&self.costs)
    }
}

fn uses_allowances(question: &Question) -> bool {
    question.goal != Goal::Total || question.reach.is_some()
}

fn check(sites: &Sites, question: &Question) -> Result<()> {
    let Question { method, model, goal, .. } = *question;
    ensure!(
        method.suits(ProblemKind::Centres),
        InvalidQuestion,
        "the method {} finds routes; for centres use exact or mfw",
        method.name()
    );
    ensure!(
        question.via.is_empty() && question.arrive_by.is_none(),
        InvalidQuestion,
        "stops and a time to arrive by are for routes only"
    );
    ensure!(model.serves_centres(), InvalidQuestion, "the model {} is for routes only", model.name());
    ensure!(
        goal == Goal::Total || method == Method::Exact,
        InvalidQuestion,
        "the goal {} is solved by the method exact only",
        goal.name()
    );
    if goal.needs_reach() && question.reach.is_none() {
        let remedy = Remedy::setting("reach", "give the most that a client's trip may cost");
        return Err(error!(Missing, "the goal {} needs a reach", goal.name()).remedy(remedy));
    }
    ensure!(
        !goal.counts_demand() || sites.weights().is_some(),
        InvalidQuestion,
        "the goal {} needs one demand for each client, but some client's links have different weights",
        goal.name()
    );
    if uses_allowances(question) {
        let links = sites.sites.len().saturating_mul(sites.clients().len());
        limits::check(links, limits::MATRIX_LINKS, "pairs of a site and a client, under a goal or a reach,")
            .map_err(|error| error.remedy(Remedy::file("sites", "give fewer candidate sites")))?;
    }
    Ok(())
}

/// How a link's allowance is found. `level` is the question's confidence.
fn allowance<'a>(sites: &'a Sites, question: &Question, omega: f64, level: f64) -> Result<Measure<'a>> {
    if let Some(omega) = question.model.risk_weight(omega) {
        return Ok(Measure::Spread { omega });
    }
    let are_certain = sites.uncertainty.is_empty() && question.cv.is_none();
    match sites.uncertainty.observed(&format!("a link's allowance under the model {}", question.model.name()))
    {
        Ok(days) => Ok(question
            .model
            .tail(days.count, level)
            .map_or(Measure::MEAN, |tail| Measure::Tail { tail, days })),
        Err(lack) if uses_allowances(question) && !are_certain => Err(lack),
        Err(_) => Ok(Measure::MEAN),
    }
}

/// Gives the centres the margins that the capacity confidence asks for.
fn add_margins(placement: &mut Placement, question: &Question, warnings: &mut Vec<Message>) -> Result<()> {
    let Some(confidence) = question.capacity_confidence else { return Ok(()) };
    let ignored =
        |reason: &str| Message::from(format!("The capacity confidence is ignored, because {reason}."));
    if !placement.capacities.iter().any(|capacity| capacity.is_finite()) {
        warnings.push(ignored("no site has a capacity"));
        return Ok(());
    }
    let omega = question.guarantee.omega(confidence, placement.client_count())?;
    let Some(margins) = placement.data.margins(&question.assumptions(), omega)? else {
        warnings.push(
            ignored("the demand is certain").remedy(Remedy::file("demand", "add its history or its sds")),
        );
        return Ok(());
    };
    placement.margins = Some(Arc::new(margins));
    Ok(())
}

/// What the question leaves out, or takes for granted.
fn remarks(placement: &Placement, question: &Question) -> Vec<Message> {
    let demand = &placement.data.demand;
    let mut remarks = Vec::new();
    if placement.costs.has_fixed_costs() && !matches!(question.goal, Goal::Total | Goal::Fewest) {
        remarks.push("The costs of opening play no part in this goal. The answer states them.".into());
    }
    if !placement.capacities.is_empty() && demand.is_uncertain() && !demand.loads.is_empty() {
        let remark = "Each load is taken for a mean, which varies in proportion to its client's demand. If the loads hold a margin already, that overstates the overload.";
        remarks
            .push(Message::from(remark).remedy(Remedy::column("load", "let the demand be the load").to("")));
    }
    remarks
}
