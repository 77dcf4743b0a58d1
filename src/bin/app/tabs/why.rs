//! Each arc's or link's share of the risk, as a sortable table linked to the map.

use crate::words::{count, number, percent};
use leptos::prelude::*;
use surefoot::Share;

use super::table;
use crate::panels::fields::{button, keyed, live, note};
use crate::state::App;

const MAX_ROWS: usize = 300;
const FIGURES: [fn(&Share) -> f64; 4] =
    [|share| share.mean, |share| share.sd, |share| share.share, |share| share.worst_case];

const EXPLANATION: &str = "A share is a cost's part of the total variance; a negative one hedges the others. \
    The worst-case costs are those on the ellipsoid that hurt this solution most, and they add up to \
    mean + Ω·sd. Click a row's name to see it on the map.";

/// The column, where 0 is the solution's own order, and whether it is sorted downwards.
type Order = (usize, bool);

pub fn view(app: App) -> Vec<AnyView> {
    let order = RwSignal::new((3, true));
    let content = move |(length, header): (usize, [String; 5])| {
        if length == 0 {
            return vec![note("This needs a finished answer, and data or an assumption about uncertainty.")];
        }
        let header =
            header.into_iter().enumerate().map(|(column, title)| sorter(order, column, title)).collect();
        let body = live(move || rows(app, order.get()));
        let mut parts = vec![note(EXPLANATION), table::with_body("Shares of the risk", header, body)];
        if length > MAX_ROWS {
            parts.push(note(format!(
                "The first {MAX_ROWS} of {} rows. Export the answer as CSV for all.",
                count(length)
            )));
        }
        parts
    };
    let header = move || {
        let first = app.vocabulary().item;
        [
            first.to_owned(),
            app.measured("Mean"),
            app.measured("Sd"),
            "Share of the risk".to_owned(),
            app.measured("Worst case"),
        ]
    };
    vec![keyed(move || (app.shares().len(), header()), content)]
}

/// It is not rebuilt by sorting, so it keeps the keyboard's focus.
fn sorter(order: RwSignal<Order>, own: usize, title: String) -> AnyView {
    let arrow = move || match order.get() {
        (column, _) if column != own => "",
        (_, true) => "\u{a0}↓",
        (_, false) => "\u{a0}↑",
    };
    let sort = move |_| order.update(|order| *order = (own, if order.0 == own { !order.1 } else { own > 0 }));
    view! { <button type="button" class="link" on:click=sort>{title}{arrow}</button> }.into_any()
}

fn rows(app: App, (column, is_downwards): Order) -> Vec<AnyView> {
    let mut shares = app.shares();
    if column > 0 {
        shares.sort_by(|a, b| FIGURES[column - 1](a).total_cmp(&FIGURES[column - 1](b)));
    }
    if is_downwards {
        shares.reverse();
    }
    let row = |share: Share| {
        let figures = [number(share.mean), number(share.sd), percent(share.share), number(share.worst_case)];
        let name = button(format!("{} → {}", share.from, share.to), "link", move || {
            app.selected.set(Some(share.id.clone()))
        });
        table::row([name].into_iter().chain(figures.map(table::text)).collect())
    };
    shares.into_iter().take(MAX_ROWS).map(row).collect()
}
