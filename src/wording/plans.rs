//! The tables of whom a plan reaches, and of what its safety costs.

use surefoot_model::math::sorting::CompactSort;
use surefoot_model::sites::Goal;
use surefoot_model::sites::measure::just_within;
use surefoot_model::words::{counted, percent, titled};

use super::Wording;
use super::answer::mean_trip;
use super::solutions::quantity;
use super::table::{Cell, Subject, Table, change, figure, share, text, whole};
use crate::analyses::capacity_curve::CapacityStep;
use crate::analyses::own_plan::{Plan, Plans};
use crate::choice::ItemIds;
use crate::kinds::{Catchment, ClientService, Service};

impl Wording<'_> {
    /// The client that is least often within the reach comes first.
    pub fn clients(&self, service: &Service) -> Table {
        let mut clients: Vec<&ClientService> = service.clients.iter().collect();
        let allowance = |client: &ClientService| client.allowance.unwrap_or(f64::INFINITY);
        clients.compact_sort_by(|a, b| {
            a.chance.total_cmp(&b.chance).then(allowance(b).total_cmp(&allowance(a)))
        });
        let mut table = Table::new("The clients that are hardest to reach", &[]);
        let mut column = |title: &str, cell: &dyn Fn(&ClientService) -> Option<Cell>| {
            table.add_column(title, clients.iter().map(|client| cell(client)).collect());
        };
        column("Client", &|ClientService { client, centre, .. }| {
            let name = text(self.names.client(client));
            Some(match centre {
                Some(centre) => name.about(Subject::Item(ItemIds::new(client, centre, client))),
                None => name,
            })
        });
        column("Centre", &|client| {
            Some(text(client.centre.as_ref().map_or("none".to_owned(), |id| self.names.place(id))))
        });
        column("Demand", &|client| (!self.profile.has_unit_weights).then(|| quantity(client.demand)));
        if self.question.goal != Goal::OnTime {
            column(&titled("Allowance", self.units.cost.as_deref()), &|client| client.allowance.map(figure));
            column("Reached", &|client| Some(text(if client.is_reached { "yes" } else { "no" })));
        }
        let limit = match service.reach {
            Some(longest) if self.question.goal == Goal::Worst => self.link_amount(longest),
            _ => "the reach".to_owned(),
        };
        column(&format!("Days within {limit}"), &|client| Some(share(client.chance)));
        let without = clients.iter().filter(|client| client.centre.is_none()).count();
        if without > 0 {
            let note = format!(
                "No centre has a link to {}. The mean cost leaves those out.",
                counted(without, "client")
            );
            table.notes.push(note.into());
        }
        table
    }

    /// How a plan did on the observed days, under a goal that counts on an allowance.
    pub fn reach_record(&self, service: &Service) -> Option<String> {
        let has_promise =
            self.profile.has_observed_costs && !matches!(self.question.goal, Goal::Total | Goal::OnTime);
        let reliable = percent(service.reliable.filter(|_| has_promise)?);
        Some(format!("On your own days, it reached {reliable} of {} that often", self.whom()))
    }

    /// That the capacities hold, where the question sees to that.
    pub fn overload_record(&self, catchments: &[Catchment]) -> Option<String> {
        self.question.capacity_confidence?;
        let worst = percent(catchments.iter().filter_map(|centre| centre.overload).reduce(f64::max)?);
        let days =
            if self.profile.has_demand_history { "your days" } else { "days, if loads follow a bell curve" };
        Some(format!("The worst centre is overloaded on {worst} of {days}"))
    }

    fn plan_name(&self, plan: &Plan, own: &Plan) -> String {
        let added = plan.solution.centres.iter().find(|site| !own.solution.centres.contains(site));
        match (plan.label.as_str(), added) {
            ("own", _) => "Your plan".to_owned(),
            ("one-more", Some(site)) => format!("Yours with {}", self.names.place(site)),
            _ => "The answer".to_owned(),
        }
    }

    pub fn plans(&self, found: &Plans) -> Table {
        let mut table = Table::new("Your plan beside the answer", &[]);
        let Some(own) = found.plans.first() else { return table };
        let mut column = |title: &str, cell: &dyn Fn(&Plan) -> Option<Cell>| {
            table.add_column(title, found.plans.iter().map(cell).collect());
        };
        let goal = self.question.goal;
        let cost_unit = self.units.cost.as_deref();
        column("Plan", &|plan| {
            Some(text(self.plan_name(plan, own)).showing(self.plan_name(plan, own), &plan.solution))
        });
        column("Centres", &|plan| Some(whole(plan.solution.centres.len())));
        if goal == Goal::Total {
            column(&self.objective_title(), &|plan| Some(self.objective_cell(plan.solution.objective)));
        }
        if goal != Goal::Worst && goal != Goal::OnTime {
            column("Reached", &|plan| plan.service.reached.map(share));
        }
        if goal != Goal::Worst {
            column("On an average day", &|plan| plan.service.on_time.map(share));
        }
        column(&titled("Mean trip", cost_unit), &|plan| mean_trip(&plan.catchments).map(figure));
        column(&titled("Longest allowance", cost_unit), &|plan| plan.service.worst.map(figure));
        column(&titled("Opening costs", self.units.total.as_deref()), &|plan| {
            plan.service.opening_cost.map(quantity)
        });
        column("Worst centre's overload", &|plan| plan.service.overload.map(share));
        table.listings = found.plans.iter().map(|plan| self.listing(&plan.solution)).collect();
        if let Some(larger) = found.plans.iter().find(|plan| plan.label == "one-more") {
            table.notes.push(self.one_more(own, larger).into());
        }
        table.notes.extend(self.breaches(own).into_iter().map(Into::into));
        table.notes.extend(found.warnings.iter().cloned());
        table
    }

    /// The limits of the question that the user's own plan does not keep.
    fn breaches(&self, own: &Plan) -> Vec<String> {
        let question = self.question;
        let mut breaches = Vec::new();
        if !own.service.overloaded.is_empty() {
            let names: Vec<String> = own.service.overloaded.iter().map(|id| self.names.place(id)).collect();
            breaches.push(format!("Your plan overloads {} too often.", names.join(", ")));
        }
        let exceeds = |cost: Option<f64>, limit: Option<f64>| {
            cost.zip(limit).is_some_and(|(cost, limit)| cost > just_within(limit))
        };
        if !question.goal.counts_demand() && exceeds(own.service.worst, question.reach) {
            breaches.push("Your plan has links beyond the reach, which the answer may not use.".to_owned());
        }
        if own.catchments.iter().any(|centre| exceeds(centre.farthest, question.max_cost)) {
            breaches
                .push("Your plan has links above the highest cost, which the answer may not use.".to_owned());
        }
        breaches
    }

    fn one_more(&self, own: &Plan, larger: &Plan) -> String {
        let score = |plan: &Plan| match (self.question.goal, plan.service.reached) {
            (Goal::Fewest, Some(reached)) => format!("{} reached", percent(reached)),
            _ => self.score(self.question.model, plan.solution.objective),
        };
        let [before, after] = [own, larger].map(score);
        if before == after {
            return format!("With any further centre, your plan does no better than {before}.");
        }
        format!(
            "The best further centre takes your plan from {before} to {after}, with all clients assigned anew."
        )
    }

    pub fn capacity_curve(&self, steps: &[CapacityStep]) -> Table {
        let mut table = Table::new("What room for busy days costs", &[]);
        let mut column = |title: &str, cell: &dyn Fn(&CapacityStep) -> Option<Cell>| {
            table.add_column(title, steps.iter().map(cell).collect());
        };
        let objective = |step: &CapacityStep| Some(step.solution.as_ref()?.objective);
        let for_mean = steps.first().and_then(objective).filter(|_| !self.question.goal.counts_demand());
        column("Capacity confidence", &|step| {
            Some(
                step.confidence
                    .map_or(text("Mean load"), share)
                    .about(Subject::CapacityConfidence(step.confidence)),
            )
        });
        column(&self.objective_title(), &|step| Some(self.objective_cell(objective(step)?)));
        column("Against the mean load", &|step| {
            Some((objective(step)? - for_mean?) / for_mean?.abs()).filter(|rise| rise.is_finite()).map(change)
        });
        column("Centres", &|step| Some(whole(step.solution.as_ref()?.centres.len())));
        column("Worst centre's overload", &|step| step.overload.map(share));
        column("Its optimum", &|step| Some(text(self.proof(step.status, objective(step), step.lower_bound))));
        table.listings = steps
            .iter()
            .map(|step| step.solution.as_ref().map(|own| self.listing(own)).unwrap_or_default())
            .collect();
        table
    }
}
