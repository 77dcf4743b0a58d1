//! The tabs under the map. Only the one on show starts any work.

mod centres;
mod compare;
mod convergence;
mod distribution;
pub mod experiments;
mod report;
mod sdp;
pub mod table;
mod trade_off;
mod why;

use leptos::prelude::*;
use surefoot::{Origin, ProblemKind};
use wasm_bindgen::JsCast;

use crate::address::FIRST_EXAMPLE;
use crate::panels::fields::keyed;
use crate::state::App;

struct Tab {
    /// Its name in links.
    id: &'static str,
    label: &'static str,
    /// `None` if it serves every kind of problem.
    only: Option<ProblemKind>,
    content: fn(App) -> Vec<AnyView>,
}

static TABS: [Tab; 8] = [
    Tab {
        id: "side-by-side",
        label: "Side by side",
        only: Some(ProblemKind::Centres),
        content: centres::view,
    },
    Tab { id: "convergence", label: "Convergence", only: None, content: convergence::view },
    Tab { id: "trade-off", label: "Trade-off", only: None, content: trade_off::view },
    Tab { id: "distribution", label: "Distribution", only: None, content: distribution::view },
    Tab { id: "why", label: "Why this answer", only: None, content: why::view },
    Tab { id: "compare", label: "Compare models", only: Some(ProblemKind::Route), content: compare::view },
    Tab { id: "sdp", label: "SDP bound", only: Some(ProblemKind::Route), content: sdp::view },
    Tab { id: "experiments", label: "Thesis experiments", only: None, content: experiments::view },
];

fn offered(kind: ProblemKind) -> Vec<usize> {
    (0..TABS.len()).filter(|&tab| TABS[tab].only.is_none_or(|needed| needed == kind)).collect()
}

pub fn view(app: App) -> AnyView {
    let current = Memo::new(move |_| {
        let offered = offered(app.kind());
        // The first example is proven too soon for its convergence to show anything.
        let is_first_example =
            app.loaded.get().is_some_and(|loaded| loaded.origin == Origin::Example(FIRST_EXAMPLE));
        let id = app.tab.get().or_else(|| is_first_example.then(|| "trade-off".to_owned()));
        offered.iter().copied().find(|&tab| Some(TABS[tab].id) == id.as_deref()).unwrap_or(offered[0])
    });
    let choose = move |tab: usize| {
        app.tab.set(Some(TABS[tab].id.to_owned()));
        app.highlight.set(None);
        app.is_halted.set(false);
        app.write_address(false);
    };
    let step = move |event: web_sys::KeyboardEvent| {
        let offered = offered(untrack(|| app.kind()));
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
        document()
            .get_element_by_id(&format!("tab-{}", TABS[next].id))
            .inspect(|tab| _ = tab.unchecked_ref::<web_sys::HtmlElement>().focus());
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
                {keyed(move || app.kind(), move |kind| offered(kind).into_iter().map(title).collect())}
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

fn heading(text: impl Into<String>) -> AnyView {
    view! { <h3>{text.into()}</h3> }.into_any()
}

fn sentence(text: impl Into<String>) -> AnyView {
    view! { <p>{text.into()}</p> }.into_any()
}
