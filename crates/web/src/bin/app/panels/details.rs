//! What follows the headline: the comparison, the figures, the risks and the doubts.

use leptos::prelude::*;
use surefoot::front_end::{Figure, ItemIds};
use surefoot::{Answer, Choice, Control, Message, ProblemKind, Share, Status};
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::words::{counted, number, percent};

use crate::state::App;
use crate::text::wording;
use crate::widgets::{button, group, heading, live, note, sentence};

const RISKIEST_SHOWN: usize = 4;

pub fn view(app: App) -> AnyView {
    let solved = move |content: fn(App, &Answer, &Choice) -> Vec<AnyView>| {
        live(move || {
            app.results
                .answer
                .get()
                .and_then(|answer| Some(content(app, &answer, answer.solution.as_ref()?)))
                .unwrap_or_default()
        })
    };
    vec![
        live(move || assumption(app)),
        live(move || units(app)),
        solved(super::record::grounds),
        solved(rivals),
        solved(super::own::comparison),
        solved(super::record::outliers),
        solved(figures),
        solved(listing),
        live(move || riskiest(app)),
        live(move || remarks(app)),
    ]
    .into_any()
}

/// Whether a doubt says that a limit of the question is broken on some days.
pub fn is_breach(doubt: &Message) -> bool {
    let keys = ["capacity-confidence", "reach", "guarantee"];
    let is_limit =
        |control: &Control| matches!(control, Control::Setting(key) if keys.contains(&key.as_str()));
    doubt.remedies.iter().any(|remedy| is_limit(&remedy.control))
}

/// Whether a doubt says that the observations are too few for the confidence.
pub fn is_lack_of_days(doubt: &Message) -> bool {
    doubt
        .remedies
        .iter()
        .any(|remedy| matches!(&remedy.control, Control::Setting(key) if key == "confidence"))
}

/// Whether a doubt says that the time to leave may be too late.
pub fn is_about_departure(doubt: &Message) -> bool {
    doubt.remedies.iter().any(|remedy| match &remedy.control {
        Control::Setting(key) => key == "arrive-by",
        Control::Reading(key) => key == "days",
        _ => false,
    })
}

/// The doubts that the headline does not show. It shows those three kinds, and the cause of having no solution.
pub fn doubts(app: App) -> Vec<Message> {
    let mut doubts = app.results.reach.get().map(|reach| reach.warnings.clone()).unwrap_or_default();
    if let Some(answer) = app.results.answer.get() {
        doubts.clone_from(&answer.doubts);
        if matches!(answer.status, Status::Infeasible | Status::Unbounded) {
            doubts.pop();
        }
        doubts.retain(|doubt| answer.departure.is_none() || !is_about_departure(doubt));
    }
    doubts.retain(|doubt| !is_breach(doubt) && !is_lack_of_days(doubt));
    doubts
}

fn assumption(app: App) -> Vec<AnyView> {
    if app.results.askable.get().is_none() || app.knows_risk() {
        return Vec::new();
    }
    let map = app.data.loaded.get().and_then(|loaded| {
        let file = loaded.import.files.iter().find(|file| {
            file.reading.columns.contains_key("mean") && file.reading.layout.contains("OpenStreetMap")
        })?;
        Some(file.name.clone())
    });
    if let Some(map) = map {
        let assume = move || {
            let mut uploads = app.data.current_uploads();
            uploads.manifest.options.plan.push(format!("{map}:spread=typical"));
            app.reopen(uploads);
        };
        return vec![
            note("A map has speed limits, but no observations. Add some, or start from an assumption."),
            button("Assume a spread for each class of road", "primary", assume),
        ];
    }
    vec![
        note(format!(
            "This data says nothing about uncertainty. Add {}, or start from an assumption.",
            if app.data.kind() == ProblemKind::Centres {
                "observed demand or costs"
            } else {
                "observations or a covariance"
            }
        )),
        button("Assume sd = 30% of each mean", "primary", move || {
            app.change("cv", |question| {
                question.cv = Some(0.3);
                question.omega = None;
            })
        }),
    ]
}

fn units(app: App) -> Vec<AnyView> {
    let is_own = app.data.loaded.get().is_some_and(|loaded| !loaded.is_example());
    if !is_own
        || app.data.is_program()
        || !app.results.has_solution()
        || app.question.current.with(|question| question.unit.is_some())
    {
        return Vec::new();
    }
    let offer = |unit: &'static str| {
        button(unit, "chip", move || app.change("unit", |question| question.unit = Some(unit.to_owned())))
    };
    vec![group(
        "chips",
        [note("No unit was given. It is:")].into_iter().chain(["min", "s", "km", "m"].map(offer)).collect(),
    )]
}

fn rivals(app: App, answer: &Answer, _: &Choice) -> Vec<AnyView> {
    let mut parts = Vec::new();
    if let Some(nominal) = app.results.nominal.get()
        && let Some(text) = app.worded(|words| words.against_nominal(answer, &nominal))
    {
        parts.push(view! { <p class="comparison">{text}</p> }.into_any());
    }
    if let Some(best) = &answer.best_rounding {
        parts.extend(app.worded(|words| words.best_rounding(answer)).map(sentence));
        let label = format!("MFW's best rounding, which scores {}", app.amount(best.objective));
        parts.push(button("Show the best rounding", "link", app.view.highlighting(label, best)));
    }
    parts
}

fn figures(app: App, answer: &Answer, _: &Choice) -> Vec<AnyView> {
    let catchments = app.results.catchments();
    let figures = app.worded(|words| words.figures(answer, &catchments));
    let entry = |Figure { name, text }| view! { <div><dt>{name}</dt><dd>{text}</dd></div> };
    vec![
        view! { <dl>{figures.into_iter().map(entry).collect_view()}</dl> }.into_any(),
        note(
            "No answer can beat the bound. The gap is the share of this answer that lies beyond the bound: with no gap, it is proven the best.",
        ),
    ]
}

fn listing(app: App, _: &Answer, solution: &Choice) -> Vec<AnyView> {
    let title = match solution.kind() {
        ProblemKind::Route => format!("The route: {}", counted(solution.arcs.len(), "arc")),
        ProblemKind::Centres => format!("The {}", counted(solution.centres.len(), "centre")),
        // A model's variables have a panel of their own.
        _ => return Vec::new(),
    };
    let listing = app.worded(|words| words.listing(solution));
    let is_short = listing.len() < 160;
    vec![view! { <details open=is_short><summary>{title}</summary>{note(listing)}</details> }.into_any()]
}

fn riskiest(app: App) -> Vec<AnyView> {
    let mut shares = app.results.shares();
    shares.retain(|share| share.share > 0.0);
    shares.compact_sort_by(|a, b| b.share.total_cmp(&a.share));
    let Some(largest) = shares.first().map(|share| share.share) else { return Vec::new() };
    let line = |share: Share| {
        let width = format!("{}%", number(100.0 * share.share / largest));
        let ids = ItemIds { id: share.id, from: share.from, to: share.to };
        let name = app.worded(|words| words.item_name(&ids));
        view! {
            <li>
                <button type="button" on:click=move |_| app.select_item(&ids)>
                    <span class="bar" style:width=width></span>
                    <span>{name}</span>
                    <span>{percent(share.share)}</span>
                </button>
            </li>
        }
    };
    let lines = shares.into_iter().take(RISKIEST_SHOWN).map(line).collect_view();
    let title = if app.worded(|words| words.is_about_demand()) {
        "The clients that carry most risk"
    } else {
        "Largest shares of the risk"
    };
    vec![heading(title), view! { <ul class="shares">{lines}</ul> }.into_any()]
}

fn remarks(app: App) -> Vec<AnyView> {
    let doubts = doubts(app);
    if doubts.is_empty() {
        return Vec::new();
    }
    // An example's notes are about no file of the user's, so they can wait for a click.
    let is_open = app.data.loaded.get().is_some_and(|loaded| !loaded.is_example());
    let lines: Vec<AnyView> = doubts.iter().map(wording::message).map(note).collect();
    vec![view! { <details open=is_open><summary>{counted(doubts.len(), "note")}" on the data"</summary>{lines}</details> }.into_any()]
}
