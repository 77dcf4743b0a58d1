//! The answer and the bound closing in on each other.

use leptos::prelude::*;
use surefoot::front_end::gap_text;
use surefoot::{Goal, Method, OPTIMAL_GAP, Point};
use surefoot_model::words::{count, number};

use super::pair;
use crate::canvas::plot::{self, Axis, Plot, Series, Style};
use crate::canvas::theme::{BOUND, NEUTRAL, NOMINAL, PICKED, ROBUST};
use crate::state::App;
use crate::widgets::{live, note};

/// Beyond this many steps, the first ones need a log axis to be seen.
const MANY: usize = 30;

fn steps(points: &[Point], method: Method) -> Axis {
    let axis = Axis::whole(if method == Method::Exact { "Search nodes" } else { "Iteration" });
    axis.logarithmic(points.last().is_some_and(|last| last.iteration > MANY))
}

fn series(axis: &Axis, points: &[Point], mut value: impl FnMut(&Point) -> Option<f64>) -> Vec<[f64; 2]> {
    // A log axis has no 0.
    let first = if axis.is_logarithmic { 1 } else { 0 };
    points.iter().filter_map(|point| Some([point.iteration.max(first) as f64, value(point)?])).collect()
}

/// `title` names the y axis, whose values are the points' own times `scale`.
pub fn curves(points: &[Point], method: Method, title: String, scale: f64) -> Plot {
    // A random start is far off, and would flatten the rest of the curves.
    let shown = if method != Method::Exact && points.len() > MANY { &points[3..] } else { points };
    let across = steps(points, method);
    let curve = |name, colour, style, value: fn(&Point) -> Option<f64>| {
        Series::new(name, colour, style, series(&across, shown, |point| Some(scale * value(point)?)))
    };
    let is_mfw = method == Method::Mfw;
    let mut all = vec![
        curve(
            if is_mfw { "Each step's LP point, fractional" } else { "Each step's solution" },
            NEUTRAL,
            Style::Dots,
            |point| point.step,
        ),
        curve("The relaxation, fractional", NOMINAL, Style::Line, |point| point.relaxed),
        curve(if is_mfw { "Latest rounding" } else { "Best so far" }, ROBUST, Style::Steps, |point| {
            point.best
        }),
        curve("Bound", BOUND, Style::Dashed, |point| point.bound),
    ];
    if is_mfw {
        // The best one is the nearest to the bound, in either sense.
        let bound = points.last().and_then(|last| last.bound).unwrap_or(0.0);
        let mut nearest = f64::INFINITY;
        let mut best = series(&across, points, |point| {
            if (point.best? - bound).abs() < (nearest - bound).abs() {
                nearest = point.best?;
            }
            Some(scale * nearest)
        });
        best.retain(|point| point[0] >= shown.first().map_or(0.0, |first| first.iteration as f64));
        all.insert(3, Series::new("Best rounding so far", PICKED, Style::Steps, best));
    }
    let summary = points.last().map_or("No iterations yet.".to_owned(), |last| {
        let [best, bound] = [last.best, last.bound]
            .map(|value| value.map_or("unknown".to_owned(), |value| number(scale * value)));
        let which = if is_mfw { "last" } else { "best" };
        format!(
            "After {} steps, the {which} value is {best} and the bound is {bound}.",
            count(last.iteration)
        )
    });
    Plot {
        title: "The answer and its bound".into(),
        axes: [across, Axis::new(title)],
        series: all,
        summary,
        ..Plot::default()
    }
}

fn gaps(points: &[Point], method: Method) -> Plot {
    let across = steps(points, method);
    let open = |point: &Point| {
        let (best, bound) = point.best.zip(point.bound)?;
        Some(if best == bound { 0.0 } else { ((best - bound) / best).abs() }).filter(|gap| gap.is_finite())
    };
    let left = series(&across, points, |point| Some(100.0 * open(point)?.max(OPTIMAL_GAP)));
    let mut proof = Vec::new();
    if method == Method::Exact
        && let (Some(first), Some(last)) = (left.first(), left.last())
    {
        proof = vec![[first[0], 100.0 * OPTIMAL_GAP], [last[0], 100.0 * OPTIMAL_GAP]];
    }
    let proof = Series::new("Proven optimal", BOUND, Style::Dashed, proof);
    Plot {
        title: "The gap between the answer and its bound".into(),
        axes: [across, Axis::new("Gap (%)").logarithmic(true)],
        series: vec![Series::new("Gap", ROBUST, Style::Steps, left), proof],
        summary: points
            .last()
            .and_then(open)
            .map_or("No gap is known yet.".into(), |last| format!("The gap is {}.", gap_text(last))),
        ..Plot::default()
    }
}

pub fn view(app: App) -> Vec<AnyView> {
    let method = Memo::new(move |_| app.question.current.with(|question| question.method));
    let points = move || {
        let mut points = app.results.solve.trace.get().unwrap_or_default().to_vec();
        // A search reports before each node, so only its answer has the last step.
        if let Some(answer) = app
            .results
            .answer
            .get()
            .filter(|answer| answer.method == Method::Exact && !app.results.is_solving())
        {
            let mut last = points.last().copied().unwrap_or_default();
            let best = answer.solution.as_ref().map(|choice| choice.objective);
            last.iteration = answer.iterations;
            last.best = best;
            last.bound = answer.bound();
            points.push(last);
        }
        points
    };
    let explanation = move || match method.get() {
        Method::Exact if app.question.goal() != Goal::Total => {
            "No solution can beat the bound. Where it meets the best value, the answer is proven."
        }
        Method::Exact => {
            "No solution can beat the bound. Where it meets the best value, the answer is proven. To watch the thesis's heuristic instead, choose it under Method."
        }
        Method::Dfw => {
            "Each iteration solves a linear problem, which gives a solution and a valid bound. A gap that stays open may be the bound's fault, not the answer's. Long runs are plotted from their fourth iteration."
        }
        _ => {
            "Each iteration solves a linear program, whose point can be fractional. Only the rounding of their mean is an answer, and it can get worse. Long runs are plotted from their fourth iteration."
        }
    };
    let values = move || {
        let title = match app.question.goal() {
            Goal::Total => app.measured("Objective"),
            _ => app.worded(|words| words.objective_title()),
        };
        curves(&points(), method.get(), title, app.objective_figure(1.0))
    };
    vec![
        pair(
            vec![plot::view(app, "convergence", values, None)],
            vec![plot::view(app, "gap", move || gaps(&points(), method.get()), None)],
        ),
        live(move || vec![note(explanation())]),
    ]
}
