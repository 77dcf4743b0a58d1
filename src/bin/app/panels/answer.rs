//! The answer, in plain words first.

use crate::words::{count, counted, duration, hundredths, number, percent};
use leptos::prelude::*;
use surefoot::{Answer, Choice, Method, Model, Named, ProblemKind, Status};

use super::fields::{button, live, note};
use crate::state::{App, Phase};

const RISKIEST_SHOWN: usize = 4;

pub fn view(app: App) -> AnyView {
    let current = move || app.answer.get();
    let status = move || match (app.phase.get(), current()) {
        (Phase::Settled, Some(answer)) => answer.status.name(),
        (Phase::Stopped, _) => "stopped",
        (Phase::Failed, _) => "error",
        _ => "running",
    };
    view! {
        <section
            class="card answer"
            aria-labelledby="answer-title"
            data-testid="answer"
            data-status=status
            data-objective=move || Some(current()?.solution.as_ref()?.objective.to_string())
            data-seconds=move || current().map(|answer| answer.solve_seconds)
            data-load-seconds=move || current().map(|answer| answer.load_seconds)
            data-lower-bound=move || Some(current()?.lower_bound?.to_string())
        >
            <h2 id="answer-title">"Answer"</h2>
            <div class="progress" aria-hidden="true"></div>
            {live(move || reading(app))}
            <div aria-live="polite" aria-busy=move || app.is_solving().to_string()>{live(move || headline(app))}</div>
            {live(move || app.answer.get().map_or_else(Vec::new, |answer| details(app, &answer)))}
            {live(move || riskiest(app))}
            {live(move || remarks(app))}
        </section>
    }
    .into_any()
}

fn reading(app: App) -> Vec<AnyView> {
    let bar = |progress: surefoot::ReadProgress| {
        let text = format!("Reading {}: {:.0}%", progress.name, 100.0 * progress.fraction);
        view! { <label class="field" data-testid="reading"><span>{text}</span><progress value=progress.fraction></progress></label> }.into_any()
    };
    app.reading.get().filter(|_| app.phase.get() == Phase::Opening).map(bar).into_iter().collect()
}

fn headline(app: App) -> Vec<AnyView> {
    let Some(answer) = app.answer.get() else {
        return vec![note(match app.phase.get() {
            Phase::Opening => "Reading the data…",
            Phase::Stopped => "Stopped before there was an answer. Press Solve to start again.",
            Phase::Failed => "No answer: see the message above.",
            _ => "Solving…",
        })];
    };
    let Some(solution) = &answer.solution else {
        return vec![note(match (answer.status, answer.doubts.last()) {
            (Status::Infeasible, Some(cause)) => crate::wording::message(cause),
            _ => "No solution was found before the limit. Allow more time.".to_owned(),
        })];
    };
    let (amount, days) = (app.amount(solution.objective), hundredths(answer.confidence));
    let is_time = app.question.with(|question| {
        question.unit.as_deref().is_some_and(|unit| ["s", "sec", "min", "minutes", "h", "hr"].contains(&unit))
    });
    let (lead, rest) = match answer.model {
        Model::Ellipsoid if answer.omega > 0.0 && is_time && app.kind() == ProblemKind::Route => {
            (format!("Allow {amount}"), format!("to be on time {days} days in 100"))
        }
        Model::Ellipsoid if answer.omega > 0.0 => {
            (format!("Allow {amount}"), format!("to be covered {days} days in 100"))
        }
        Model::Ellipsoid | Model::Nominal => (amount, "on average, with risk ignored".to_owned()),
        Model::RelativeRegret => {
            (percent(solution.objective), "more than a day's own best route, at worst".to_owned())
        }
        model => (amount, format!("under the model “{}”", model.label())),
    };
    let (verdict, class) = match answer.status {
        _ if app.is_solving() => ("solving", "badge"),
        Status::Optimal => (answer.status.label(), "badge good"),
        status => (status.label(), "badge doubtful"),
    };
    let gap = answer
        .gap
        .filter(|_| answer.status != Status::Optimal)
        .map(|gap| format!(" · within {} of the best", percent(gap)));
    let block = view! {
        <p class="lead">{lead}</p>
        <p class="meaning">{rest}</p>
        <p class="note"><span class=class>{verdict}</span>{gap}" · "{duration(answer.solve_seconds)}</p>
    };
    vec![block.into_any()]
}

fn details(app: App, answer: &Answer) -> Vec<AnyView> {
    let Some(solution) = &answer.solution else { return Vec::new() };
    let mut parts = Vec::new();
    if let Some(nominal) = app.nominal.get().filter(|_| app.knows_risk() || answer.model != Model::Ellipsoid)
    {
        parts.push(
            view! { <p class="comparison">{comparison(app, answer, solution, &nominal)}</p> }.into_any(),
        );
    }
    let figures = [
        ("Mean", Some(app.amount(solution.mean))),
        ("Standard deviation", app.knows_risk().then(|| app.amount(solution.sd))),
        (
            "Lower bound",
            answer.lower_bound.map(|bound| {
                if answer.model == Model::RelativeRegret { percent(bound) } else { app.amount(bound) }
            }),
        ),
        ("Gap", answer.gap.map(crate::words::gap)),
        (
            if answer.method == Method::Exact { "Search nodes" } else { "Iterations" },
            Some(count(answer.iterations)),
        ),
    ];
    let figure = |(name, value): (&'static str, Option<String>)| {
        Some(view! { <div><dt>{name}</dt><dd>{value?}</dd></div> })
    };
    parts.push(view! { <dl>{figures.into_iter().filter_map(figure).collect_view()}</dl> }.into_any());
    let (title, listing) = if solution.kind() == ProblemKind::Route {
        (format!("The route: {}", counted(solution.arcs.len(), "arc")), solution.nodes.join(" → "))
    } else {
        (format!("The {}", counted(solution.centres.len(), "centre")), solution.centres.join(", "))
    };
    let is_short = listing.len() < 80;
    parts.push(
        view! { <details open=is_short><summary>{title}</summary><p class="note">{listing}</p></details> }
            .into_any(),
    );
    parts
}

fn comparison(app: App, answer: &Answer, solution: &Choice, nominal: &Choice) -> String {
    let (amount, extra) = (app.amount(nominal.objective), app.amount((solution.mean - nominal.mean).abs()));
    let is_same = nominal.arcs == solution.arcs
        && nominal.centres == solution.centres
        && nominal.assignment == solution.assignment;
    match (app.kind(), answer.model) {
        _ if is_same => app.vocabulary().same_as_nominal.to_owned(),
        _ if nominal.objective < solution.objective => {
            format!("The best choice on average scores {amount}, which beats this unproven answer.")
        }
        (ProblemKind::Route, Model::Ellipsoid) => {
            format!("The fastest route on average would need {amount}, though it averages {extra} less.")
        }
        (ProblemKind::Route, Model::RelativeRegret) => {
            format!("The fastest route on average scores {}.", percent(nominal.objective))
        }
        (ProblemKind::Route, _) => format!("The fastest route on average scores {amount}."),
        _ if nominal.mean > solution.mean => {
            format!("The best choice found for the average would need {amount}.")
        }
        _ => {
            format!("The best choice on average would need {amount}, though it averages {extra} less.")
        }
    }
}

fn riskiest(app: App) -> Vec<AnyView> {
    let mut shares = app.shares();
    shares.retain(|share| share.share > 0.0);
    shares.sort_by(|a, b| b.share.total_cmp(&a.share));
    let Some(largest) = shares.first().map(|share| share.share) else { return Vec::new() };
    let line = |share: surefoot::Share| {
        let width = format!("{}%", number(100.0 * share.share / largest));
        view! {
            <li>
                <button type="button" on:click=move |_| app.selected.set(Some(share.id.clone()))>
                    <span class="bar" style:width=width></span>
                    <span>{format!("{} → {}", share.from, share.to)}</span>
                    <span>{percent(share.share)}</span>
                </button>
            </li>
        }
    };
    vec![view! { <h3>"Largest shares of the risk"</h3><ul class="shares">{shares.into_iter().take(RISKIEST_SHOWN).map(line).collect_view()}</ul> }.into_any()]
}

fn remarks(app: App) -> Vec<AnyView> {
    let mut parts = Vec::new();
    if app.loaded.with(Option::is_some) && !app.knows_risk() {
        parts.push(note("This data says nothing about uncertainty. Open observations or a covariance as well, or start from an assumption."));
        parts.push(button("Assume sd = 30% of each mean", "primary", move || {
            app.change("cv", |question| (question.cv, question.omega) = (Some(0.3), None))
        }));
    }
    // The cause of having no solution is the headline.
    let notes = |answer: &Answer| {
        answer.doubts.len().saturating_sub(usize::from(answer.status == Status::Infeasible))
    };
    let warnings = app.answer.get().map_or_else(Vec::new, |answer| answer.doubts[..notes(&answer)].to_vec());
    if !warnings.is_empty() {
        // An example's notes are about no file of the user's, so they can wait for a click.
        let is_open = app.loaded.get().is_some_and(|loaded| !loaded.is_example());
        let (title, lines) = (
            counted(warnings.len(), "note") + " on the data",
            warnings.iter().map(|warning| note(crate::wording::message(warning))).collect_view(),
        );
        parts.push(view! { <details open=is_open><summary>{title}</summary>{lines}</details> }.into_any());
    }
    parts
}
