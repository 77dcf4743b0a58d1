//! The thesis's semidefinite bound, beside the other bounds.

use crate::words::{count, duration, number};
use leptos::prelude::*;
use surefoot::internal::{Report, Task};
use surefoot::{Named, Point, SdpAnswer, SdpEstimate, SdpMethod, Status};

use super::{pair, sentence, table};
use crate::canvas::plot::{self, Axis, Plot, Series, Style};
use crate::canvas::theme::{BOUND, NEUTRAL, NOMINAL, PICKED, ROBUST};
use crate::engine::Lane;
use crate::panels::fields::{button, hint, keyed, note, options, row, setting, setting_select, when};
use crate::state::App;

pub fn view(app: App) -> Vec<AnyView> {
    // The question's own limit counts a search's nodes or a heuristic's steps.
    let question = move || {
        let mut question = app.question.get();
        (question.iterations, question.unit) = (None, None);
        question
    };
    let estimate = app.study(move || Some((question(), Task::SdpEstimate)));
    let run = app.study_on_request(Box::new(move || Some((question(), Task::Sdp))));
    let trace = move || run.trace.get().unwrap_or_default();
    let offer = move |size: &SdpEstimate| match (size.fits, size.nominal_value) {
        (_, None) => vec![note("There is no route to bound.")],
        (false, _) => vec![sentence(format!("{} That is more than a tab can hold.", size.sentence()))],
        (true, _) => vec![
            sentence(size.sentence()),
            keyed(
                move || run.is_running(),
                move |is_running| {
                    vec![if is_running {
                        button("Stop the run", "", || Lane::Bound.stop())
                    } else {
                        button("Compute the SDP bound", "primary", move || app.start(run))
                    }]
                },
            ),
        ],
    };
    let reference = Memo::new(move |_| match estimate.report.get().as_deref() {
        Some(Report::SdpEstimate(size)) => size.nominal_value,
        _ => None,
    });
    let curves = move || {
        let objective =
            plot::view(app, "sdp-objective", move || objective_curve(app, &trace(), reference.get()), None);
        vec![pair(
            vec![objective],
            vec![plot::view(app, "sdp-residual", move || residual_curve(&trace()), None)],
        )]
    };
    vec![
        sentence(
            "This bound ignores the covariance: nothing in the relaxation ties the risk variable to its square, so it equals the shortest path under the means. Use the bound that comes with every answer instead, which accounts for risk.",
        ),
        keyed(move || app.question.with(|question| question.sdp_method), move |method| settings(app, method)),
        estimate.view(
            app,
            move |report| if let Report::SdpEstimate(size) = report { offer(size) } else { Vec::new() },
        ),
        when(move || !trace().is_empty(), curves),
        run.view(
            app,
            move |report| if let Report::Sdp(answer) = report { results(app, answer) } else { Vec::new() },
        ),
    ]
}

fn settings(app: App, method: SdpMethod) -> Vec<AnyView> {
    let mut fields = vec![setting_select(app, "sdp-method", "SDP method", options::<SdpMethod>(|_| true))];
    if method == SdpMethod::Pierra {
        let parameters = [
            ("pierra-epsilon", "ε"),
            ("pierra-lambda", "λ"),
            ("pierra-period", "Period k"),
            ("pierra-alpha", "α"),
        ];
        fields.extend(parameters.map(|(key, label)| setting(app, key, label, hint(""))));
        fields.push(setting(app, "pierra-iterations", "Iterations", hint("10000")));
    }
    vec![row(fields)]
}

fn objective_curve(app: App, points: &[Point], reference: Option<f64>) -> Plot {
    // The first iterates are far off, and would flatten the rest.
    let points = &points[if points.len() > 8 { 2 } else { 0 }..];
    let iterate = Series::new(
        "Iterate, not a bound",
        ROBUST,
        Style::Line,
        points.iter().filter_map(|point| Some([point.iteration as f64, point.relaxed?])),
    );
    let known = Series::new(
        "Shortest path under the means",
        NEUTRAL,
        Style::Dashed,
        iterate.points.iter().filter_map(|point| Some([point[0], reference?])),
    );
    let summary = iterate.points.last().map_or_else(String::new, |last| {
        format!("The objective is {} at iteration {}.", number(last[1]), last[0])
    });
    Plot {
        title: "The SDP's objective".into(),
        axes: [Axis::whole("Iteration"), Axis::new(app.measured("Objective"))],
        series: vec![iterate, known],
        summary,
        ..Plot::default()
    }
}

fn residual_curve(points: &[Point]) -> Plot {
    let series = Series::new(
        "Constraint residual",
        NOMINAL,
        Style::Line,
        points.iter().filter_map(|point| Some([point.iteration as f64, point.residual?.max(1e-16)])),
    );
    let summary = points
        .last()
        .and_then(|last| last.residual)
        .map_or_else(String::new, |residual| format!("The residual is now {}.", number(residual)));
    Plot {
        title: "How far the SDP is from its constraints".into(),
        axes: [Axis::whole("Iteration"), Axis::new("Residual").logarithmic(true)],
        series: vec![series],
        summary,
        ..Plot::default()
    }
}

fn results(app: App, answer: &SdpAnswer) -> Vec<AnyView> {
    let gaps = answer.gaps.as_ref();
    let exact = if gaps.is_some_and(|gaps| gaps.exact_status == Status::Optimal) {
        "Exact optimum"
    } else {
        "Exact method's best, unproven"
    };
    let values = [
        ("SDP bound", NOMINAL, answer.lower_bound),
        ("Frank-Wolfe bound", BOUND, gaps.map(|gaps| gaps.frank_wolfe_bound)),
        (exact, ROBUST, gaps.map(|gaps| gaps.exact)),
        ("DFW's value", PICKED, gaps.map(|gaps| gaps.dfw)),
    ];
    let marker = |(rank, &(name, colour, value)): (usize, &(&str, usize, Option<f64>))| {
        Some(Series {
            labels: vec![format!("{name}: {}", number(value?))],
            ..Series::new(name, colour, Style::Markers, [[value?, -(rank as f64)]])
        })
    };
    let series: Vec<Series> = values.iter().enumerate().filter_map(marker).collect();
    let summary = series.iter().flat_map(|series| series.labels.clone()).collect::<Vec<_>>().join("; ");
    let picture = Plot {
        title: "The bounds beside the answers".into(),
        axes: [Axis::new(app.measured("Objective")), Axis::new("Row")],
        series,
        hides_y: true,
        summary,
        ..Plot::default()
    };

    let figures = [
        (&app.measured("BG, DFW less the bound")[..], gaps.and_then(|gaps| gaps.bg)),
        ("RBG, BG over the bound", gaps.and_then(|gaps| gaps.rbg)),
        ("ρ, the bound over DFW", gaps.and_then(|gaps| gaps.rho)),
        (&app.measured("Last objective"), answer.objective),
        ("Constraint residual", answer.residual),
        ("Smallest eigenvalue", answer.smallest_eigenvalue),
        ("Memory held (MB)", Some(answer.size.memory_bytes / 1e6)),
        ("Dense storage (MB)", Some(answer.size.dense_bytes / 1e6)),
    ];
    let rows =
        figures.into_iter().filter_map(|(name, value)| Some(vec![name.to_owned(), number(value?)])).collect();
    let caveat = answer
        .warnings
        .last()
        .filter(|_| answer.lower_bound.is_none())
        .map(crate::wording::message)
        .unwrap_or_default();
    let outcome = format!(
        "Status: {}, after {} iterations and {}. {caveat}",
        answer.status.label(),
        count(answer.iterations),
        duration(answer.solve_seconds)
    );
    vec![
        view! { <p data-testid="sdp" data-status=answer.status.name() data-seconds=answer.solve_seconds data-lower-bound=answer.lower_bound class:warning=answer.lower_bound.is_none()>{outcome}</p> }.into_any(),
        pair(vec![plot::view(app, "bounds", move || picture.clone(), None)], vec![table::plain("The run's figures", vec!["Measure".into(), "Value".into()], rows)]),
    ]
}
