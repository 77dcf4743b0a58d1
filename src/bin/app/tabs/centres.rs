//! What each centre serves.

use leptos::prelude::*;
use surefoot::Catchment;
use surefoot::internal::{Report, Task};

use super::table::{self, Order};
use crate::state::App;
use crate::study::to_solve;

pub fn view(app: App) -> Vec<AnyView> {
    let order = RwSignal::new(None);
    let study = app.study(move || Some((to_solve(app.question.get()), Task::Catchments(app.solution()?))));
    vec![study.view(app, move |report| match report {
        Report::Catchments(served) => listing(app, served, order).into_iter().collect(),
        _ => Vec::new(),
    })]
}

fn listing(app: App, served: &[Catchment], order: RwSignal<Order>) -> Option<AnyView> {
    let (loaded, demand) = (app.loaded.get()?, served.iter().map(|one| one.demand).sum::<f64>());
    let row = |one: &Catchment| {
        let cost = |value: Option<f64>| value.map(table::figure).unwrap_or_default();
        let own = if one.demand.fract() == 0.0 && one.demand < 4e9 {
            table::whole(one.demand as usize)
        } else {
            table::figure(one.demand)
        };
        let share =
            Some(one.demand / demand).filter(|share| share.is_finite()).map(table::share).unwrap_or_default();
        vec![
            table::text(loaded.name(&one.centre)),
            table::whole(one.clients),
            own,
            share,
            cost(one.mean),
            cost(one.farthest),
        ]
    };
    let header = ["Centre", "Clients", "Demand", "Share of the demand"].map(String::from).into_iter();
    let header = header.chain([app.measured("Mean cost"), app.measured_singly("Farthest client")]).collect();
    Some(table::view("What each centre serves", header, served.iter().map(row).collect(), Some(order)))
}
