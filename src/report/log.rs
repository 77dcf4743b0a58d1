//! A solver's log, with the columns that users of MIP solvers know.

use surefoot_model::names::Named;
use surefoot_model::question::Method;
use surefoot_model::words::{count, counted, number, percent};
use surefoot_solve::outcome::OPTIMAL_GAP;
use web_time::Instant;

use super::Report;
use crate::solving::progress::{Phase, Point, Progress};

/// Without a new incumbent, a line comes after so many seconds.
const PERIOD: f64 = 1.0;

/// Turns the progress of one run into lines.
#[derive(Default)]
pub struct Log {
    lines: Vec<String>,
    /// The last point that got a line, and a later one that has none yet.
    shown: Option<Point>,
    pending: Option<Point>,
    /// The analysis or the k that is under way, and when it began.
    task: Option<(String, Instant)>,
    trips_shown_at: Option<Instant>,
}

impl Log {
    /// The lines that this progress adds.
    pub fn observe(&mut self, progress: &Progress) -> Vec<String> {
        if let Some(task) = &progress.task {
            self.end_task();
            self.lines.push(format!("Starting {task}"));
            self.task = Some((task.clone(), Instant::now()));
        }
        let mut phases = progress.phases.iter().peekable();
        for point in &progress.points {
            while let Some(phase) = phases.next_if(|phase| phase.start + phase.seconds < point.seconds) {
                self.add_phase(phase);
            }
            self.add_point(*point);
        }
        for phase in phases {
            self.add_phase(phase);
        }
        if let Some([done, all]) = progress.trips
            && self.trips_shown_at.is_none_or(|time| time.elapsed().as_secs_f64() >= PERIOD)
        {
            self.lines.push(format!("{} of {} done", count(done), counted(all, "trip")));
            self.trips_shown_at = Some(Instant::now());
        }
        std::mem::take(&mut self.lines)
    }

    /// The last lines.
    pub fn finish(&mut self, report: &Report) -> Vec<String> {
        self.end_task();
        if let Some(answer) = report.answer() {
            let unit = if answer.method == Method::Exact { "node" } else { "iteration" };
            self.lines.push(format!(
                "Result: {}, after {} and {:.3} s. Loading took {:.3} s.",
                answer.status.label(),
                counted(answer.iterations, unit),
                answer.solve_seconds,
                answer.load_seconds
            ));
            let gap = answer.gap.map_or("-".to_owned(), gap_text);
            self.lines.push(format!(
                "Incumbent {}, bound {}, gap {gap}",
                cell(answer.objective()),
                cell(answer.bound())
            ));
        }
        std::mem::take(&mut self.lines)
    }

    fn add_point(&mut self, point: Point) {
        let is_due = self.shown.is_none_or(|shown| {
            point.best != shown.best
                || point.iteration < shown.iteration
                || point.seconds >= shown.seconds + PERIOD
        });
        self.pending = Some(point);
        if is_due {
            self.show_pending();
        }
    }

    /// A star marks a new incumbent.
    fn show_pending(&mut self) {
        let Some(point) = self.pending.take() else { return };
        if self.shown.is_none_or(|shown| shown.relaxed.is_some() != point.relaxed.is_some()) {
            let steps = if point.relaxed.is_some() { "Iteration" } else { "Nodes" };
            self.lines.push(row(' ', [steps, "Incumbent", "Bound", "Gap", "Time (s)"]));
        }
        let is_new = point.best.is_some() && self.shown.is_none_or(|shown| shown.best != point.best);
        let gap = match (point.best, point.bound) {
            (Some(best), Some(bound)) if bound == best => gap_text(0.0),
            (Some(best), Some(bound)) if best != 0.0 => gap_text(((best - bound) / best).abs()),
            _ => "-".to_owned(),
        };
        let cells = [
            count(point.iteration),
            cell(point.best),
            cell(point.bound),
            gap,
            format!("{:.3}", point.seconds),
        ];
        self.lines.push(row(if is_new { '*' } else { ' ' }, cells.each_ref().map(String::as_str)));
        self.shown = Some(point);
    }

    fn add_phase(&mut self, phase: &Phase) {
        self.show_pending();
        self.lines.push(format!("Phase {}: {:.3} s", phase.name, phase.seconds));
    }

    fn end_task(&mut self) {
        self.show_pending();
        self.shown = None;
        if let Some((task, started)) = self.task.take() {
            self.lines.push(format!("Finished {task}: {:.3} s", started.elapsed().as_secs_f64()));
        }
    }
}

fn cell(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), number)
}

fn gap_text(gap: f64) -> String {
    percent(if gap <= OPTIMAL_GAP { 0.0 } else { gap })
}

fn row(mark: char, [steps, incumbent, bound, gap, time]: [&str; 5]) -> String {
    format!("{mark} {steps:>10} {incumbent:>15} {bound:>15} {gap:>9} {time:>9}")
}
