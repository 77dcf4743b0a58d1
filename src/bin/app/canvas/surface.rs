//! A sharp canvas that follows its size on the page, and a few strokes to draw on it.

use leptos::html::Canvas;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

use super::theme::Theme;
use crate::panels::fields::button;

pub type Xy = [f64; 2];

/// The canvas's size in CSS pixels, which is 0 until it is on the page.
pub fn track_size(canvas: NodeRef<Canvas>) -> RwSignal<Xy> {
    let size = RwSignal::new([0.0; 2]);
    let watcher = StoredValue::new_local(None::<(ResizeObserver, Closure<dyn Fn()>)>);
    Effect::new(move || {
        let Some(element) = canvas.get() else { return };
        let measured = element.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            _ = size.try_set([measured.client_width().into(), measured.client_height().into()])
        });
        if let Ok(observer) = ResizeObserver::new(measure.as_ref().unchecked_ref()) {
            observer.observe(&element);
            watcher.set_value(Some((observer, measure)));
        }
    });
    on_cleanup(move || {
        _ = watcher.try_with_value(|watcher| watcher.iter().for_each(|watcher| watcher.0.disconnect()))
    });
    size
}

pub fn save_png(canvas: NodeRef<Canvas>, name: &'static str) {
    let save = Closure::once_into_js(move |image: Option<web_sys::Blob>| {
        _ = image.inspect(|image| crate::browser::download(&format!("{name}.png"), image))
    });
    canvas.get_untracked().inspect(|canvas| _ = canvas.to_blob(save.unchecked_ref()));
}

/// The buttons under a plot.
pub fn export_buttons(
    canvas: NodeRef<Canvas>,
    name: &'static str,
    csv: impl Fn() -> String + 'static,
) -> AnyView {
    let save_csv = move || crate::browser::download_bytes(&format!("{name}.csv"), csv().as_bytes());
    view! { <div class="plot-tools">{button("PNG", "", move || save_png(canvas, name))}{button("CSV", "", save_csv)}</div> }.into_any()
}

pub fn pointer_at(event: &web_sys::MouseEvent) -> Xy {
    [event.offset_x().into(), event.offset_y().into()]
}

pub fn distance(a: Xy, b: Xy) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// Draws in CSS pixels.
pub struct Pen {
    pub context: CanvasRenderingContext2d,
    pub size: Xy,
    pub theme: &'static Theme,
}

impl Pen {
    /// Sizes the canvas to the screen's own pixels and fills it with the background.
    pub fn new(canvas: &HtmlCanvasElement, size: Xy, theme: &'static Theme) -> Option<Self> {
        let ratio = window().device_pixel_ratio();
        let [width, height] = size.map(|length| (length * ratio).round() as u32);
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let context: CanvasRenderingContext2d =
            canvas.get_context("2d").ok().flatten().filter(|_| width > 0 && height > 0)?.unchecked_into();
        context.set_transform(ratio, 0.0, 0.0, ratio, 0.0, 0.0).ok()?;
        context.set_font("12px system-ui, sans-serif");
        context.set_text_baseline("middle");
        context.set_line_join("round");
        let pen = Self { context, size, theme };
        pen.rectangle([0.0; 2], size, theme.background);
        Some(pen)
    }

    pub fn rectangle(&self, corner: Xy, size: Xy, colour: &str) {
        self.context.set_fill_style_str(colour);
        self.context.fill_rect(corner[0], corner[1], size[0], size[1]);
    }

    fn stroke(&self, colour: &str, width: f64) {
        self.context.set_stroke_style_str(colour);
        self.context.set_line_width(width);
        self.context.stroke();
    }

    pub fn line(&self, points: &[Xy], colour: &str, width: f64) {
        self.context.begin_path();
        points.iter().for_each(|point| self.context.line_to(point[0], point[1]));
        self.stroke(colour, width);
    }

    pub fn dashed_line(&self, points: &[Xy], colour: &str, width: f64) {
        _ = self
            .context
            .set_line_dash(&js_sys::Array::of2(&(2.5 * width + 2.0).into(), &(1.5 * width + 1.0).into()));
        self.line(points, colour, width);
        _ = self.context.set_line_dash(&js_sys::Array::new());
    }

    pub fn segments(&self, segments: &[[Xy; 2]], colour: &str, width: f64) {
        // Rasterisers slow down badly on one path of many thousand parts.
        for batch in segments.chunks(64) {
            self.context.begin_path();
            for [from, to] in batch {
                self.context.move_to(from[0], from[1]);
                self.context.line_to(to[0], to[1]);
            }
            self.stroke(colour, width);
        }
    }

    fn finish_shape(&self, fill: &str, outline: Option<&str>) {
        self.context.set_fill_style_str(fill);
        self.context.fill();
        outline.inspect(|outline| self.stroke(outline, 1.5));
    }

    pub fn disc(&self, centre: Xy, radius: f64, fill: &str, outline: Option<&str>) {
        self.context.begin_path();
        _ = self.context.arc(centre[0], centre[1], radius, 0.0, std::f64::consts::TAU);
        self.finish_shape(fill, outline);
    }

    pub fn square(&self, centre: Xy, half: f64, fill: &str, outline: Option<&str>) {
        self.context.begin_path();
        self.context.rect(centre[0] - half, centre[1] - half, 2.0 * half, 2.0 * half);
        self.finish_shape(fill, outline);
    }

    pub fn text_width(&self, text: &str) -> f64 {
        self.context.measure_text(text).map_or(0.0, |metrics| metrics.width())
    }

    /// `align` is "left", "center" or "right".
    pub fn text(&self, text: &str, at: Xy, align: &str, colour: &str) {
        self.context.set_text_align(align);
        self.context.set_fill_style_str(colour);
        _ = self.context.fill_text(text, at[0], at[1]);
    }

    /// Centred text on a plate, moved sideways to stay on the canvas.
    pub fn label(&self, text: &str, at: Xy) {
        let half = 0.5 * self.text_width(text) + 3.0;
        let x = if (0.0..=self.size[0]).contains(&at[0]) {
            at[0].min(self.size[0] - half).max(half)
        } else {
            at[0]
        };
        self.faded(0.85, || {
            self.rectangle([x - half, at[1] - 8.0], [2.0 * half, 16.0], self.theme.background)
        });
        self.text(text, [x, at[1]], "center", self.theme.text);
    }

    pub fn faded(&self, opacity: f64, draw: impl FnOnce()) {
        self.context.set_global_alpha(opacity);
        draw();
        self.context.set_global_alpha(1.0);
    }

    /// A box of lines beside the pointer.
    pub fn tooltip(&self, lines: &[String], pointer: Xy) {
        let size = [
            lines.iter().map(|line| self.text_width(line)).fold(0.0, f64::max) + 16.0,
            17.0 * lines.len() as f64 + 10.0,
        ];
        let corner = [0, 1].map(|axis| {
            if pointer[axis] + 14.0 + size[axis] < self.size[axis] {
                pointer[axis] + 14.0
            } else {
                (pointer[axis] - 14.0 - size[axis]).max(0.0)
            }
        });
        self.faded(0.94, || self.rectangle(corner, size, self.theme.text));
        for (row, line) in lines.iter().enumerate() {
            self.text(
                line,
                [corner[0] + 8.0, corner[1] + 14.0 + 17.0 * row as f64],
                "left",
                self.theme.background,
            );
        }
    }
}
