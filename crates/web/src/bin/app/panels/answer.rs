//! The answer, in plain words first.

use leptos::prelude::*;
use surefoot::front_end::Headline;
use surefoot::{Answer, Control, Message, Named, Question, Remedy, Status};
use surefoot_model::words::{counted, duration};

use super::{details, pinned};
use crate::browser;
use crate::state::{App, Phase, Sheet};
use crate::text::wording;
use crate::widgets::{button, group, live, note};

pub fn view(app: App) -> AnyView {
    let answer = move || app.results.answer.get();
    let status = move || match (app.results.phase.get(), answer()) {
        (Phase::Settled, Some(answer)) => answer.status.name(),
        (Phase::Settled, None) => app.results.reach.get().map_or("running", |reach| reach.status.name()),
        (Phase::Stopped, _) => "stopped",
        (Phase::Failed, _) => "error",
        _ => "running",
    };
    let summary = move || match details::doubts(app).len() {
        0 => "Details".to_owned(),
        count => format!("Details, and {} on the data", counted(count, "note")),
    };
    view! {
        <section
            class="card answer"
            aria-labelledby="answer-title"
            data-testid="answer"
            data-status=status
            data-objective=move || Some(answer()?.solution.as_ref()?.objective.to_string())
            data-checked=move || Some(answer()?.checked.as_ref()?.allowance.to_string())
            data-seconds=move || answer().map(|answer| answer.solve_seconds).or(app.results.reach.get().map(|reach| reach.solve_seconds))
            data-load-seconds=move || answer().map(|answer| answer.load_seconds)
            data-upper-bound=move || Some(answer()?.upper_bound?.to_string())
            data-lower-bound=move || Some(answer()?.lower_bound?.to_string())
        >
            <div class="title-row"><h2 id="answer-title">"Answer"</h2>{pinned::pin_button(app)}</div>
            <div class="progress" aria-hidden="true"></div>
            {live(move || reading(app))}
            <div class="headline" class:observed=move || app.data.has_days() aria-live="polite" aria-busy=move || app.results.is_solving().to_string()>{live(move || headline(app))}</div>
            <details class="more" prop:open=browser::media("(min-width: 48rem)")>
                <summary>{summary}</summary>
                {group("stack", vec![pinned::view(app), details::view(app)])}
            </details>
        </section>
    }
    .into_any()
}

fn reading(app: App) -> Vec<AnyView> {
    let bar = |progress: surefoot::ReadProgress| {
        let text = format!("Reading {}: {:.0}%", progress.name, 100.0 * progress.fraction);
        view! { <label class="field" data-testid="reading"><span>{text}</span><progress value=progress.fraction></progress></label> }.into_any()
    };
    app.data
        .reading
        .get()
        .filter(|_| app.results.phase.get() == Phase::Opening)
        .map(bar)
        .into_iter()
        .collect()
}

fn lack_of_answer(app: App) -> AnyView {
    let pending = |text: &'static str| view! { <p class="note pending">{text}</p> }.into_any();
    match (app.results.phase.get(), app.fault()) {
        (Phase::Opening, _) => pending("Reading the data…"),
        (_, Some(fault)) => {
            let is_only =
                move || app.view.error.with(Option::is_none) && app.data.draft.with(Option::is_none);
            let ways = app.results.refusal().map(|error| ways_out(app, error.message()));
            view! { <p class="warning" role="alert" data-testid=move || is_only().then_some("error")>{fault}</p>{ways} }.into_any()
        }
        (Phase::Stopped, _) => note("Stopped before there was an answer. Press Solve to start again."),
        (Phase::Failed, _) => note("No answer, since no data is open."),
        _ => pending("Solving…"),
    }
}

fn verdict(app: App, answer: &Answer) -> AnyView {
    let (verdict, class) = match answer.status {
        _ if app.results.is_solving() => ("solving", "badge"),
        Status::Optimal => (answer.status.label(), "badge good"),
        status => (status.label(), "badge doubtful"),
    };
    let gap = app.worded(|words| words.above_the_best(answer)).map(|gap| format!(" · {gap}"));
    view! { <p class="note"><span class=class>{verdict}</span>{gap}" · "<time>{duration(answer.solve_seconds)}</time></p> }.into_any()
}

/// A button for each remedy that is a setting: it applies the remedy, or else leads to its input.
fn ways_out(app: App, cause: &Message) -> AnyView {
    let way_out = |remedy: &Remedy| {
        let Control::Setting(key) = &remedy.control else { return None };
        let key = *Question::KEYS.iter().find(|known| *known == key)?;
        let (label, place) = wording::labelled(key)?;
        match remedy.value.clone() {
            Some(value) => Some(button(format!("Set “{label}” to {value}"), "chip", move || {
                app.change(key, |question| _ = question.set(key, &value))
            })),
            None => (place == wording::QUESTION || ["cv", "time-limit"].contains(&key)).then(|| {
                button(format!("Change “{label}”"), "chip", move || {
                    browser::focus(&format!("[data-testid={key}]"))
                })
            }),
        }
    };
    group("chips", cause.remedies.iter().filter_map(way_out).collect())
}

fn without_optimum(app: App, lead: &'static str, cause: &Message) -> Vec<AnyView> {
    let words = view! {
        <p class="lead none">{lead}</p>
        <p class="meaning" data-testid="cause">{wording::message(cause)}</p>
    };
    vec![words.into_any(), ways_out(app, cause)]
}

/// The first question about the files that came with a warning. Another reading would change the answer.
fn open_question(app: App) -> AnyView {
    let loaded = app.data.loaded.get().filter(|_| app.sheet_on_show().is_none());
    let choice =
        loaded.as_ref().and_then(|loaded| loaded.import.choices.iter().find(|choice| choice.cause.is_some()));
    let Some(choice) = choice else { return ().into_any() };
    let text = format!("This rests on a guess about your files. {}", choice.question);
    let check = button("Check the reading", "chip", move || app.view.sheet.set(Some(Sheet::Review)));
    view! { <p class="note warning" data-testid="guess">{text}" "{check}</p> }.into_any()
}

/// Doubts that qualify the headline stand beside it, since a phone folds the details away.
fn caution(doubts: &[Message], test_id: &'static str, is_shown: fn(&Message) -> bool) -> AnyView {
    let shown = doubts.iter().filter(|doubt| is_shown(doubt));
    let text = shown.map(|doubt| doubt.cause.as_str()).collect::<Vec<_>>().join(" ");
    if text.is_empty() {
        return ().into_any();
    }
    view! { <p class="note warning" data-testid=test_id>{text}</p> }.into_any()
}

fn lead(headline: Headline) -> AnyView {
    let per = headline.per.map(|per| view! { " "<span class="per">{per}</span> });
    view! { <p class="lead">{headline.lead}{per}</p><p class="meaning">{headline.rest}</p> }.into_any()
}

fn headline(app: App) -> Vec<AnyView> {
    if let Some(reach) = app.results.reach.get() {
        let (headline, finding) =
            app.worded(|words| (words.reach_headline(&reach), words.reach_finding(&reach)));
        return vec![
            lead(headline),
            note(finding),
            caution(&reach.warnings, "few-days", details::is_lack_of_days),
        ];
    }
    let Some(answer) = app.results.answer.get() else { return vec![lack_of_answer(app)] };
    let Some(headline) = app.worded(|words| words.headline(&answer)) else {
        return match (answer.status, answer.doubts.last()) {
            (Status::Infeasible, Some(cause)) => {
                without_optimum(app, app.data.vocabulary().no_solution, cause)
            }
            (Status::Unbounded, Some(cause)) => without_optimum(app, "The model is unbounded", cause),
            _ if app.results.is_solving() => vec![lack_of_answer(app)],
            _ => vec![note("No solution was found before the limit. Allow more time.")],
        };
    };
    let mut parts = vec![lead(headline), super::record::lines(app, &answer), verdict(app, &answer)];
    parts.push(caution(&answer.doubts, "overload", details::is_breach));
    let breaches = answer.doubts.iter().filter(|doubt| details::is_breach(doubt));
    parts.extend(breaches.map(|breach| ways_out(app, breach)));
    parts.push(caution(&answer.doubts, "few-days", details::is_lack_of_days));
    if answer.departure.is_some() {
        parts.push(caution(&answer.doubts, "departure-doubts", details::is_about_departure));
    }
    parts.push(open_question(app));
    if app.data.draft.with(Option::is_some) {
        let text =
            format!("This is for {} as it was read before, not for what did not open.", app.data.name());
        parts.push(view! { <p class="note warning">{text}</p> }.into_any());
    }
    if app.fault().is_some() {
        parts.push(lack_of_answer(app));
    }
    parts
}
