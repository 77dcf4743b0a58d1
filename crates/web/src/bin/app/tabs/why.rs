//! Each arc's or link's cost and share of the risk, as a table linked to the map.

use leptos::prelude::*;
use surefoot::Share;
use surefoot_web::Output;

use super::table::{self, Order};
use crate::state::App;
use crate::text::wording;
use crate::widgets::{heading, keyed, note};

pub fn view(app: App) -> Vec<AnyView> {
    let by_share = RwSignal::new(table::largest_first(3));
    let as_travelled = RwSignal::new(None);
    let risk = move || {
        app.results.explain.view(app, move |output| match output {
            Output::Shares(shares) => {
                listing(app, shares, if app.knows_risk() { by_share } else { as_travelled })
            }
            _ => Vec::new(),
        })
    };
    let parts = move |(has_days, counts_days): (bool, bool)| {
        let mut parts = vec![risk()];
        if has_days {
            parts.insert(0, heading("Shares of the risk"));
            parts.insert(if counts_days { 0 } else { 2 }, super::lateness::view(app));
        }
        parts
    };
    vec![keyed(move || (app.data.has_days(), app.question.counts_days()), parts)]
}

fn listing(app: App, shares: &[Share], order: RwSignal<Order>) -> Vec<AnyView> {
    let table = app.worded(|words| words.shares(shares));
    let action = if app.data.is_program() { "edit it" } else { "see it on the map" };
    let meaning: Vec<String> = table.notes.iter().map(wording::message).collect();
    vec![
        note(format!("{} Click a row's name to {action}.", meaning.join(" "))),
        table::view(app, "Shares of the risk", table, Some(order)),
    ]
}
