//! The tabs under the map. Only the one on show does any work.

mod centres;
mod compare;
mod convergence;
mod distribution;
mod experiments;
mod sdp;
mod study;
pub mod table;
mod trade_off;
mod why;

use leptos::prelude::*;
use surefoot::Origin;
use wasm_bindgen::JsCast;

use crate::opening::FIRST_EXAMPLE;
use crate::panels::fields::keyed;
use crate::state::App;

struct Tab {
    /// Its name in links.
    id: &'static str,
    label: &'static str,
    /// Whether it needs a network, or a location problem. `None` if it serves both.
    for_networks: Option<bool>,
    content: fn(App) -> Vec<AnyView>,
}

static TABS: [Tab; 8] = [
    Tab { id: "side-by-side", label: "Side by side", for_networks: Some(false), content: centres::view },
    Tab { id: "convergence", label: "Convergence", for_networks: None, content: convergence::view },
    Tab { id: "trade-off", label: "Trade-off", for_networks: None, content: trade_off::view },
    Tab { id: "distribution", label: "Distribution", for_networks: None, content: distribution::view },
    Tab { id: "why", label: "Why this answer", for_networks: None, content: why::view },
    Tab { id: "compare", label: "Compare models", for_networks: Some(true), content: compare::view },
    Tab { id: "sdp", label: "SDP bound", for_networks: Some(true), content: sdp::view },
    Tab { id: "experiments", label: "Thesis experiments", for_networks: None, content: experiments::view },
];

fn offered(is_network: bool) -> Vec<usize> {
    (0..TABS.len()).filter(|&tab| TABS[tab].for_networks.is_none_or(|needed| needed == is_network)).collect()
}

pub fn view(app: App) -> AnyView {
    let current = Memo::new(move |_| {
        let offered = offered(app.is_network());
        // The first example is proven too soon for its convergence to show anything.
        let is_first_example =
            app.loaded.get().is_some_and(|loaded| loaded.origin == Origin::Example(FIRST_EXAMPLE));
        let id = app.tab.get().or_else(|| is_first_example.then(|| "trade-off".to_owned()));
        offered.iter().copied().find(|&tab| Some(TABS[tab].id) == id.as_deref()).unwrap_or(offered[0])
    });
    let choose = move |tab: usize| {
        app.tab.set(Some(TABS[tab].id.to_owned()));
        app.highlight.set(None);
        app.write_address(false);
    };
    let step = move |event: web_sys::KeyboardEvent| {
        let offered = offered(untrack(|| app.is_network()));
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
                {keyed(move || app.is_network(), move |is_network| offered(is_network).into_iter().map(title).collect())}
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
