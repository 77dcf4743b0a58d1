//! The question: where to, or how many centres, and how sure.

use leptos::prelude::*;
use surefoot::{Goal, Guarantee, Model, ProblemKind, Question};
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::words::promised_percent;

use crate::state::{App, STOPS};
use crate::widgets::{hint, keyed, live, note, offered, select_labelled, setting, setting_select, when};

pub fn view(app: App) -> AnyView {
    let ends = move |kind| match kind {
        ProblemKind::Route => super::routes::fields(app),
        ProblemKind::Centres => super::centres::fields(app),
        _ => Vec::new(),
    };
    let models = move |(kind, has_budget, goal, maximises): (ProblemKind, bool, Goal, bool)| {
        let mut models = offered("model", kind);
        // The models that take a confidence come first.
        models.compact_sort_by_key(|(name, _)| !["ellipsoid", "quantile", "cvar"].contains(&name.as_str()));
        if maximises {
            models[0].1 = "Mean − Ω·sd".to_owned();
        }
        let mut fields = vec![if maximises {
            select_labelled(app, "model", "Maximise", models)
        } else if goal == Goal::Total {
            setting_select(app, "model", models)
        } else {
            select_labelled(app, "model", "A link's allowance is", models)
        }];
        if has_budget {
            fields.push(setting(app, "budget", hint("such as 3")));
        }
        fields
    };
    let maximises = move || app.data.scene_has(|scene| scene.profile.maximises);
    let implied_omega = move || app.risk_level().0.map_or_else(String::new, |omega| format!("{omega:.3}"));
    let has_model = move || app.question.goal() != Goal::OnTime;
    let has_omega = move || has_model() && !app.question.counts_days();
    let has_guarantee =
        move || has_omega() || app.question.current.with(|question| question.capacity_confidence.is_some());
    let solve = move |_| {
        if !app.data.is_opening.get_untracked() {
            if app.data.loaded.get_untracked().is_some() { app.solve_again() } else { app.follow_address() }
        }
    };
    view! {
        <section class="card" aria-labelledby="question-title">
            <h2 id="question-title">"Question"</h2>
            {keyed(move || app.data.kind(), ends)}
            <div class="stack" hidden=move || !has_model()>
                {keyed(move || (app.data.kind(), app.question.current.with(|question| question.model == Model::Budget), app.question.goal(), maximises()), models)}
                {slider(app)}
            </div>
            <div class="row uneven" hidden=move || !has_guarantee()>
                {setting_select(app, "guarantee", offered("guarantee", ProblemKind::Route))}
                {when(has_omega, move || vec![setting(app, "omega", implied_omega)])}
            </div>
            {live(move || vec![note(app.question.current.with(|question| explanation(question, maximises())))])}
            <div class="row">
                <button type="button" data-testid="solve" on:click=solve>"Solve"</button>
                <button type="button" data-testid="stop" disabled=move || !app.results.is_busy() on:click=move |_| app.stop()>"Stop"</button>
            </div>
            {super::centres::other_problem(app)}
        </section>
    }
    .into_any()
}

fn explanation(question: &Question, maximises: bool) -> String {
    match question.model {
        _ if question.goal == Goal::OnTime => return "Each client counts with its chance of being within the reach, so this goal takes no confidence.".to_owned(),
        Model::Quantile if maximises => return "The largest gain that was reached on this share of the observed days. It assumes no bell curve.".to_owned(),
Model::Quantile => return "The least allowance that was enough on this share of the observed days. It assumes no bell curve, and with enough days one incident cannot swing it.".to_owned(),
        Model::Cvar => return "The average of the observed days beyond this share, also called CVaR. Every incident counts in full.".to_owned(),
        _ => {}
    }
    let way = if maximises { "taken from" } else { "added to" };
    let assumption = match question.guarantee {
        Guarantee::Normal => "this one assumes a bell curve",
        Guarantee::Any => "this one holds for any distribution, and so is more cautious",
        _ => "this one covers all the costs at once, and so is the most cautious",
    };
    format!(
        "Ω is the number of standard deviations (sd) {way} the mean. The guarantee turns a confidence into Ω: {assumption}."
    )
}

fn slider(app: App) -> AnyView {
    let confidence = Memo::new(move |_| app.risk_level().1);
    let distance = move |stop: &usize| (f64::from(STOPS[*stop]) - 1000.0 * confidence.get()).abs();
    let position =
        move || (0..STOPS.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0).to_string();
    let slide = move |event| {
        let position = event_target_value(&event).parse::<usize>().ok();
        if let Some(&stop) = position.and_then(|position| STOPS.get(position)) {
            app.change("omega", |question| {
                question.omega = None;
                question.confidence = f64::from(stop) / 1000.0;
            });
        }
    };
    view! {
        <label class="field">
            <span>"Confidence" <strong aria-hidden="true">{move || promised_percent(confidence.get())}</strong></span>
            <input type="range" min="0" max=STOPS.len() - 1 data-testid="confidence" prop:value=position aria-valuetext=move || promised_percent(confidence.get()) on:input=slide />
        </label>
    }
    .into_any()
}
