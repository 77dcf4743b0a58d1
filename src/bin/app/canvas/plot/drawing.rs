//! A plot on a canvas.

use crate::words::{grouped, number};

use super::{Plot, Series, Style};
use crate::canvas::surface::{Pen, Xy, distance};

/// Round values across a range, each with its text.
fn ticks([low, high]: Xy, wanted: f64, is_whole: bool) -> Vec<(f64, String)> {
    let rough = (high - low) / wanted.max(5.0);
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= rough)
        .unwrap_or(rough)
        .max(f64::from(is_whole));
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let text = |value: f64| {
        if step >= 1e7 || decimals > 7 {
            format!("{value:.2e}")
        } else {
            grouped(&format!("{:.decimals$}", value + 0.0))
        }
    };
    (0..20)
        .map(|index| ((low / step).ceil() + f64::from(index)) * step)
        .take_while(|&value| value <= high)
        .map(|value| (value, text(value)))
        .collect()
}

/// Returns the point of the first series that the pointer is on.
pub fn draw(pen: &Pen, plot: &Plot, pointer: Option<Xy>) -> Option<usize> {
    let theme = pen.theme;
    if plot.series.iter().all(|series| series.points.is_empty()) {
        pen.text(&plot.summary, pen.size.map(|length| 0.5 * length), "center", theme.muted);
        return None;
    }
    let (ranges, top, bottom) = ([plot.range(0), plot.range(1)], draw_legend(pen, plot), pen.size[1] - 42.0);
    let mut y_ticks =
        if plot.hides_y { Vec::new() } else { ticks(ranges[1], (bottom - top) / 30.0, plot.is_logarithmic) };
    y_ticks.iter_mut().filter(|_| plot.is_logarithmic).for_each(|tick| tick.1 = format!("1e{}", tick.1));
    let (left, right) = (
        y_ticks.iter().map(|tick| pen.text_width(&tick.1) + 22.0).fold(0.0, f64::max) + 10.0,
        pen.size[0] - 14.0,
    );
    let share = |axis: usize, value: f64| (value - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0]);
    let at = |[x, y]: Xy| [left + share(0, x) * (right - left), bottom - share(1, y) * (bottom - top)];

    for (value, text) in y_ticks {
        let y = at([0.0, value])[1].round() + 0.5;
        pen.line(&[[left, y], [right, y]], theme.grid, 1.0);
        pen.text(&text, [left - 7.0, y], "right", theme.muted);
    }
    for (value, text) in ticks(ranges[0], (right - left) / 65.0, plot.has_whole_x) {
        let x = at([value, 0.0])[0].round() + 0.5;
        pen.line(
            &[[x, if plot.hides_y { top } else { bottom }], [x, bottom + 4.0]],
            if plot.hides_y { theme.grid } else { theme.muted },
            1.0,
        );
        pen.text(&text, [x, bottom + 14.0], "center", theme.muted);
    }
    pen.line(&[[left, bottom + 0.5], [right, bottom + 0.5]], theme.muted, 1.0);
    pen.text(&plot.axes[0], [0.5 * (left + right), bottom + 33.0], "center", theme.muted);
    if !plot.hides_y {
        pen.context.save();
        _ = pen.context.rotate(-std::f64::consts::FRAC_PI_2);
        pen.text(&plot.axes[1], [-0.5 * (top + bottom), 9.0], "center", theme.muted);
        pen.context.restore();
    }

    let placed: Vec<Vec<Xy>> =
        plot.series.iter().map(|series| series.points.iter().copied().map(at).collect()).collect();
    plot.series
        .iter()
        .zip(&placed)
        .for_each(|(series, points)| draw_series(pen, series, points, [top, bottom]));
    draw_labels(pen, plot, &placed);
    read_out(pen, plot, &placed, pointer?)
}

/// Returns where the plot can start below it.
fn draw_legend(pen: &Pen, plot: &Plot) -> f64 {
    let [mut x, mut y] = [4.0, 12.0];
    for series in plot
        .series
        .iter()
        .filter(|series| !series.points.is_empty() && !series.name.is_empty() && !plot.hides_y)
    {
        let width = pen.text_width(&series.name) + 44.0;
        if x + width - 16.0 > pen.size[0] {
            [x, y] = [4.0, y + 18.0];
        }
        match series.style {
            Style::Dots | Style::Markers => {
                pen.disc([x + 11.0, y], 4.0, pen.theme.series[series.colour], None)
            }
            Style::Dashed | Style::Rule => {
                pen.dashed_line(&[[x, y], [x + 22.0, y]], pen.theme.series[series.colour], 2.0)
            }
            _ => pen.line(&[[x, y], [x + 22.0, y]], pen.theme.series[series.colour], 3.0),
        }
        pen.text(&series.name, [x + 27.0, y], "left", pen.theme.text);
        x += width;
    }
    y + 18.0
}

fn draw_series(pen: &Pen, series: &Series, points: &[Xy], [top, bottom]: Xy) {
    let colour = pen.theme.series[series.colour];
    let steps = || {
        points
            .windows(2)
            .flat_map(|pair| [pair[0], [pair[1][0], pair[0][1]]])
            .chain(points.last().copied())
            .collect::<Vec<Xy>>()
    };
    match series.style {
        Style::Line => pen.line(points, colour, 2.0),
        Style::Dashed => pen.dashed_line(points, colour, 2.0),
        Style::Steps => pen.line(&steps(), colour, 2.5),
        Style::Dots => pen.faded(0.6, || {
            points.iter().for_each(|&[x, y]| pen.rectangle([x - 1.5, y - 1.5], [3.0; 2], colour))
        }),
        Style::Rule => {
            points.iter().for_each(|&[x, _]| pen.dashed_line(&[[x, top], [x, bottom]], colour, 1.5))
        }
        Style::Area => {
            pen.faded(0.22, || {
                points.windows(2).for_each(|pair| {
                    pen.rectangle(pair[0], [pair[1][0] - pair[0][0], bottom - pair[0][1]], colour)
                })
            });
            pen.line(&steps(), colour, 1.5);
        }
        Style::Markers => {
            pen.faded(0.5, || pen.line(points, colour, 1.5));
            points.iter().for_each(|&point| pen.disc(point, 6.0, colour, Some(pen.theme.background)));
        }
    }
    if let ([only], Style::Line | Style::Dashed | Style::Steps) = (points, series.style) {
        pen.disc(*only, 4.0, colour, None);
    }
}

/// Above each point, or else below it. A label with room in neither place is left to the read-out.
fn draw_labels(pen: &Pen, plot: &Plot, placed: &[Vec<Xy>]) {
    let mut taken: Vec<(Xy, f64)> = Vec::new();
    for (label, &[x, y]) in
        plot.series.iter().zip(placed).flat_map(|(series, points)| series.labels.iter().zip(points))
    {
        let half = 0.5 * pen.text_width(label) + 4.0;
        let is_free = |at: &Xy| {
            taken.iter().all(|(other, its_half)| {
                (other[0] - at[0]).abs() > half + its_half || (other[1] - at[1]).abs() > 16.0
            })
        };
        if let Some(at) =
            [[x + if plot.hides_y { 0.0 } else { 0.6 * half }, y - 17.0], [x - half - 8.0, y + 8.0]]
                .into_iter()
                .find(is_free)
        {
            pen.label(label, at);
            taken.push((at, half));
        }
    }
}

fn read_out(pen: &Pen, plot: &Plot, placed: &[Vec<Xy>], pointer: Xy) -> Option<usize> {
    let (mut lines, mut hovered) = (Vec::new(), None);
    for (rank, (series, points)) in
        plot.series.iter().zip(placed).enumerate().filter(|entry| entry.1.0.style != Style::Rule)
    {
        let away = |index: &usize| match series.style {
            Style::Markers => distance(points[*index], pointer),
            Style::Area if points[*index][0] > pointer[0] => f64::MAX,
            _ => (points[*index][0] - pointer[0]).abs(),
        };
        let Some(index) = (0..points.len())
            .min_by(|a, b| away(a).total_cmp(&away(b)))
            .filter(|index| series.style != Style::Markers || away(index) < 30.0)
        else {
            continue;
        };
        let [x, y] = series.points[index];
        if lines.is_empty() {
            lines.push(format!(
                "{}: {}",
                plot.axes[0],
                if plot.has_whole_x { grouped(&x.to_string()) } else { number(x) }
            ));
        }
        lines.extend(series.labels.get(index).cloned());
        lines.extend((!plot.hides_y).then(|| {
            format!(
                "{}: {}",
                if series.style == Style::Markers { &plot.axes[1] } else { &series.name },
                number(plot.value(y))
            )
        }));
        pen.disc(points[index], 4.5, pen.theme.series[series.colour], Some(pen.theme.text));
        hovered = hovered.or((rank == 0).then_some(index));
    }
    if !lines.is_empty() {
        pen.tooltip(&lines, pointer);
    }
    hovered
}
