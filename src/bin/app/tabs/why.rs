//! Each arc's or link's share of the risk, as a sortable table linked to the map.

use leptos::prelude::*;
use surefoot::internal::Share;
use surefoot::internal::words::{count, number, percent};

use super::table;
use crate::panels::fields::{button, live, note};
use crate::state::App;

const MAX_ROWS: usize = 300;
const FIGURES: [fn(&Share) -> f64; 4] =
    [|share| share.mean, |share| share.sd, |share| share.share, |share| share.worst_case];

pub fn view(app: App) -> Vec<AnyView> {
    // The column, where 0 is the solution's own order, and whether it is sorted downwards.
    let order = RwSignal::new((3, true));
    let content = move || {
        let (mut shares, (column, is_downwards)) = (app.shares.get(), order.get());
        if shares.is_empty() {
            return vec![note("This needs a finished answer, and data or an assumption about uncertainty.")];
        }
        if column > 0 {
            shares.sort_by(|a, b| FIGURES[column - 1](a).total_cmp(&FIGURES[column - 1](b)));
        }
        if is_downwards {
            shares.reverse();
        }
        let (first, unit) =
            (if app.is_network() { "Arc" } else { "Link" }, |title| untrack(|| app.measured(title)));
        let title = |(own, title): (usize, String)| {
            let arrow = if own != column {
                ""
            } else if is_downwards {
                " ↓"
            } else {
                " ↑"
            };
            button(format!("{title}{arrow}"), "link", move || {
                order.set((own, if own == column { !is_downwards } else { own > 0 }))
            })
        };
        let header =
            [first.to_owned(), unit("Mean"), unit("Sd"), "Share of the risk".to_owned(), unit("Worst case")]
                .into_iter()
                .enumerate()
                .map(title)
                .collect();
        let row = |share: &Share| {
            let (id, figures) = (
                share.id.clone(),
                [number(share.mean), number(share.sd), percent(share.share), number(share.worst_case)],
            );
            [button(format!("{} → {}", share.from, share.to), "link", move || {
                app.selected.set(Some(id.clone()))
            })]
            .into_iter()
            .chain(figures.map(table::text))
            .collect()
        };
        let mut parts = vec![
            note(
                "A share is a cost's part of the total variance; a negative one hedges the others. The worst-case costs are those on the ellipsoid that hurt this solution most, and they add up to mean + Ω·sd. Click a row's name to see it on the map.",
            ),
            table::of_views("Shares of the risk", header, shares.iter().take(MAX_ROWS).map(row).collect()),
        ];
        parts.extend((shares.len() > MAX_ROWS).then(|| {
            note(format!(
                "The first {MAX_ROWS} of {} rows. Export the answer as CSV for all.",
                count(shares.len())
            ))
        }));
        parts
    };
    vec![live(content)]
}
