//! A plot with axes, a legend, a hover read-out, and export as PNG and CSV.

mod drawing;

use leptos::html::Canvas;
use leptos::prelude::*;
use surefoot::write_csv;

use super::surface::{Pen, Xy, export_buttons, pointer_at, track_size};
use super::theme;
use crate::state::App;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    Dashed,
    Steps,
    Dots,
    /// Steps with the area under them shaded.
    Area,
    /// Large dots joined by a line.
    Markers,
    /// A vertical line at each point's x.
    Rule,
}

#[derive(Clone, PartialEq)]
pub struct Series {
    pub name: String,
    /// An index into the theme's series.
    pub colour: usize,
    pub style: Style,
    pub points: Vec<Xy>,
    /// One for each point, or none.
    pub labels: Vec<String>,
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        colour: usize,
        style: Style,
        points: impl IntoIterator<Item = Xy>,
    ) -> Self {
        Self { name: name.into(), colour, style, points: points.into_iter().collect(), labels: Vec::new() }
    }
}

#[derive(Clone, PartialEq, Default)]
pub struct Plot {
    /// The titles of x and y.
    pub axes: [String; 2],
    pub series: Vec<Series>,
    /// The y values are base-10 logarithms.
    pub is_logarithmic: bool,
    /// The y values have no meaning of their own, and only set points apart.
    pub hides_y: bool,
    pub has_whole_x: bool,
    /// The picture in words.
    pub summary: String,
}

/// `pick` gets the position of a clicked point in the first series.
pub fn view(
    app: App,
    name: &'static str,
    plot: impl Fn() -> Plot + Send + Sync + 'static,
    pick: Option<Box<dyn Fn(usize)>>,
) -> AnyView {
    let plot: Box<dyn Fn() -> Plot + Send + Sync> = Box::new(plot);
    framed(app, name, Memo::new(move |_| plot()), pick)
}

fn framed(app: App, name: &'static str, plot: Memo<Plot>, pick: Option<Box<dyn Fn(usize)>>) -> AnyView {
    let canvas = NodeRef::<Canvas>::new();
    let (size, pointer, hovered) = (track_size(canvas), RwSignal::new(None), StoredValue::new(None));
    Effect::new(move || {
        let (size, theme, pointer) = (size.get(), theme::of(app.is_dark.get()), pointer.get());
        let pen = canvas.get().and_then(|canvas| Pen::new(&canvas, size, theme));
        plot.with(|plot| hovered.set_value(pen.and_then(|pen| drawing::draw(&pen, plot, pointer))));
    });
    let click = move |_| _ = pick.as_ref().zip(hovered.get_value()).inspect(|(pick, point)| pick(*point));
    let point = move |event: web_sys::PointerEvent| pointer.set(Some(pointer_at(&event)));
    view! {
        <figure class="plot">
            <canvas
                node_ref=canvas
                role="img"
                aria-label=move || plot.with(|plot| plot.summary.clone())
                on:pointermove=point
                on:pointerdown=point
                on:pointerleave=move |event| pointer.update(|pointer| *pointer = pointer.filter(|_| event.pointer_type() == "touch"))
                on:click=click
            ></canvas>
            {export_buttons(canvas, name, move || plot.with_untracked(csv))}
        </figure>
    }
    .into_any()
}

impl Plot {
    fn value(&self, y: f64) -> f64 {
        if self.is_logarithmic { 10_f64.powf(y) } else { y }
    }

    fn range(&self, axis: usize) -> Xy {
        let values = self
            .series
            .iter()
            .filter(|series| axis == 0 || series.style != Style::Rule)
            .flat_map(|series| &series.points)
            .map(|point| point[axis]);
        let [low, high] =
            values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
        let has_markers = self.series.iter().any(|series| series.style == Style::Markers);
        let padding = if high - low > 1e-9 * high.abs() {
            (high - low) * [[0.01, 0.06], [0.12, 0.16]][usize::from(has_markers)][axis]
        } else {
            0.05 * high.abs() + 0.5
        };
        let is_grounded = axis == 1 && self.series.iter().any(|series| series.style == Style::Area);
        [if is_grounded { 0.0 } else { low - padding }, high + padding]
    }
}

fn csv(plot: &Plot) -> String {
    let rows = plot.series.iter().flat_map(|series| {
        let row = move |(index, [x, y]): (usize, &Xy)| {
            [
                series.name.clone(),
                x.to_string(),
                plot.value(*y).to_string(),
                series.labels.get(index).cloned().unwrap_or_default(),
            ]
        };
        series.points.iter().enumerate().map(row)
    });
    write_csv(
        [["series".into(), plot.axes[0].clone(), plot.axes[1].clone(), "label".into()]]
            .into_iter()
            .chain(rows),
    )
}
