//! The answer and the bound closing in on each other.

use crate::words::{count, number};
use leptos::prelude::*;
use surefoot::{Method, Point};

use crate::canvas::plot::{self, Plot, Series, Style};
use crate::canvas::theme::{BOUND, NEUTRAL, NOMINAL, ROBUST};
use crate::panels::fields::{live, note};
use crate::state::App;

/// `title` names the y axis.
pub fn curves(points: &[Point], title: String) -> Plot {
    let is_search = points.iter().all(|point| point.relaxed.is_none());
    // A random start is far off, and would flatten the rest of the curves.
    let shown = &points[if !is_search && points.len() > 30 { 3 } else { 0 }..];
    let series = |name, colour, style, value: fn(&Point) -> Option<f64>| {
        Series::new(
            name,
            colour,
            style,
            shown.iter().filter_map(|point| Some([point.iteration as f64, value(point)?])),
        )
    };
    let summary = points.last().map_or("No iterations yet.".to_owned(), |last| {
        let [best, bound] = [last.best, last.bound].map(|value| value.map_or("unknown".to_owned(), number));
        format!(
            "After {} steps, the best value is {best} and the lower bound is {bound}.",
            count(last.iteration)
        )
    });
    Plot {
        axes: [if is_search { "Search nodes" } else { "Iteration" }.to_owned(), title],
        series: vec![
            series("g(sₖ), each step's answer", NEUTRAL, Style::Dots, |point| point.step),
            series("g(xₖ), the relaxation", NOMINAL, Style::Line, |point| point.relaxed),
            series("Best so far", ROBUST, Style::Steps, |point| point.best),
            series("Lower bound", BOUND, Style::Dashed, |point| point.bound),
        ],
        has_whole_x: true,
        summary,
        ..Plot::default()
    }
}

pub fn view(app: App) -> Vec<AnyView> {
    let plot = move || {
        let mut points = app.solve.trace.get().unwrap_or_default().to_vec();
        // A search reports before each node, so only its answer has the last step.
        if let Some(answer) =
            app.answer.get().filter(|answer| answer.method == Method::Exact && !app.is_solving())
        {
            let mut last = points.last().copied().unwrap_or_default();
            (last.iteration, last.best, last.bound) = (
                answer.iterations,
                answer.solution.as_ref().map(|choice| choice.objective),
                answer.lower_bound,
            );
            points.push(last);
        }
        curves(&points, app.measured("Objective"))
    };
    let method = Memo::new(move |_| app.question.with(|question| question.method));
    let explanation = move || match method.get() {
        Method::Exact => {
            "No solution can beat the lower bound. Where it meets the best value, the answer is proven. To watch the thesis's heuristic instead, choose it under Method."
        }
        _ => {
            "Each iteration solves a linear problem, which gives a candidate and a valid lower bound. A gap that stays open may be the bound's fault, not the answer's. Long runs are plotted from their fourth iteration."
        }
    };
    vec![plot::view(app, "convergence", plot, None), live(move || vec![note(explanation())])]
}
