//! The tabs under the map. Only the one on show starts any work.

mod by_hour;
mod by_k;
mod centres;
mod clients;
mod common;
mod compare;
mod convergence;
mod departures;
mod distribution;
mod evidence;
mod experiments;
mod lateness;
mod overload;
mod plan;
mod reach;
mod sdp;
mod side_by_side;
pub mod table;
mod trade_off;
mod trips;
mod why;

use leptos::prelude::*;
use surefoot::{Example, Goal, Origin, ProblemKind};

use crate::state::App;
use crate::widgets::keyed;

struct Tab {
    /// Its name in links.
    id: &'static str,
    label: &'static str,
    is_offered: fn(App) -> bool,
    content: fn(App) -> Vec<AnyView>,
}

const fn tab(
    id: &'static str,
    label: &'static str,
    is_offered: fn(App) -> bool,
    content: fn(App) -> Vec<AnyView>,
) -> Tab {
    Tab { id, label, is_offered, content }
}

fn for_routes(app: App) -> bool {
    app.data.kind() == ProblemKind::Route
}

fn for_centres(app: App) -> bool {
    app.data.kind() == ProblemKind::Centres
}

fn for_total_cost(app: App) -> bool {
    app.question.goal() == Goal::Total
}

/// First come the tabs about the decision, then those about the methods.
static TABS: [Tab; 17] = [
    tab("reach", "Within reach", App::asks_for_reach, reach::view),
    tab("departures", "When to leave", |app| for_routes(app) && app.question.has_arrival(), departures::view),
    tab("centres", "Each centre", for_centres, centres::view),
    tab("clients", "Each client", |app| for_centres(app) && app.question.has_reach(), clients::view),
    tab("plan", "Your plan", |app| for_centres(app) && app.question.has_own(), plan::view),
    tab("distribution", "Evidence", |_| true, distribution::view),
    tab("overload", "Overload", App::can_overload, overload::view),
    tab("trade-off", "Trade-off", for_total_cost, trade_off::view),
    tab("why", "Why this answer", for_total_cost, why::view),
    tab("by-k", "Cost by k", |app| for_centres(app) && app.question.goal() != Goal::Fewest, by_k::view),
    tab("compare", "Compare models", for_routes, compare::view),
    tab("trips", "Many trips", for_routes, trips::view),
    tab("by-hour", "By hour", |app| app.data.scene_has(|scene| scene.has_hours), by_hour::view),
    tab("side-by-side", "Side by side", for_centres, side_by_side::view),
    tab("convergence", "Convergence", |_| true, convergence::view),
    tab("sdp", "SDP bound", for_routes, sdp::view),
    tab("experiments", "Thesis experiments", |_| true, experiments::view),
];

/// The tab with the most to say, until the user chooses one.
fn first_tab(app: App) -> &'static str {
    match app.data.loaded.get().map(|loaded| loaded.origin.clone()) {
        _ if app.question.has_arrival() => "departures",
        None | Some(Origin::Example(Example::City { .. })) => "trade-off",
        Some(Origin::Example(Example::Projects { .. })) => "trade-off",
        Some(Origin::Example(Example::Stations { .. } | Example::Coils { .. })) => "distribution",
        Some(Origin::Example(_)) if app.data.kind() == ProblemKind::Centres => "side-by-side",
        Some(Origin::Example(_)) => "convergence",
        _ if app.data.has_days() => "distribution",
        _ if app.data.kind() == ProblemKind::Centres => "centres",
        _ if app.knows_risk() => "distribution",
        _ => "why",
    }
}

fn offered(app: App) -> Vec<usize> {
    // The other tabs are about one solution.
    let suits = |tab: &Tab| !app.asks_for_reach() || ["reach", "experiments"].contains(&tab.id);
    (0..TABS.len()).filter(|&tab| (TABS[tab].is_offered)(app) && suits(&TABS[tab])).collect()
}

pub fn view(app: App) -> AnyView {
    let current = Memo::new(move |_| {
        let offered = offered(app);
        let find = |id: &str| offered.iter().copied().find(|&tab| TABS[tab].id == id);
        app.view.tab.get().and_then(|id| find(&id)).or_else(|| find(first_tab(app))).unwrap_or(offered[0])
    });
    let choose = move |tab: usize| {
        app.view.tab.set(Some(TABS[tab].id.to_owned()));
        app.view.highlight.set(None);
        app.results.is_halted.set(false);
        app.write_address(false);
    };
    let step = move |event: web_sys::KeyboardEvent| {
        let offered = untrack(|| offered(app));
        let position = offered.iter().position(|&tab| tab == current.get_untracked()).unwrap_or(0);
        let next = match event.key().as_str() {
            "ArrowRight" => offered[(position + 1) % offered.len()],
            "ArrowLeft" => offered[(position + offered.len() - 1) % offered.len()],
            "Home" => offered[0],
            "End" => offered[offered.len() - 1],
            _ => return,
        };
        event.prevent_default();
        choose(next);
        crate::browser::focus(&format!("#tab-{}", TABS[next].id));
    };
    let title = move |tab: usize| {
        let is_current = move || current.get() == tab;
        let title = view! {
            <button
                type="button"
                role="tab"
                id=format!("tab-{}", TABS[tab].id)
                aria-controls="tab-panel"
                aria-selected=move || is_current().to_string()
                tabindex=move || if is_current() { "0" } else { "-1" }
                on:click=move |_| choose(tab)
            >
                {TABS[tab].label}
            </button>
        };
        title.into_any()
    };
    view! {
        <section class="card tabs" aria-label="Analysis">
            <div role="tablist" aria-label="Analysis" on:keydown=step>
                {keyed(move || offered(app), move |tabs| tabs.into_iter().map(title).collect())}
            </div>
            <div id="tab-panel" role="tabpanel" aria-labelledby=move || format!("tab-{}", TABS[current.get()].id)>
                {keyed(move || current.get(), move |tab| (TABS[tab].content)(app))}
            </div>
        </section>
    }
    .into_any()
}

/// Two things beside each other, or one above the other on a narrow screen.
fn pair(left: Vec<AnyView>, right: Vec<AnyView>) -> AnyView {
    view! { <div class="pair"><div>{left}</div><div>{right}</div></div> }.into_any()
}
