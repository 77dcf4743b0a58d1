//! The map of a network or a location problem.

mod gestures;

use std::rc::Rc;

use crate::words::{counted, number};
use leptos::html::Canvas;
use leptos::prelude::*;
use surefoot::ProblemKind;

use super::camera::Camera;
use super::roads::{Picture, ROADS_PER_FRAME, Subject};
use super::surface::{Pen, Xy, save_png, track_size};
use super::{clusters, legend, overlay, theme};
use crate::browser::now;
use crate::panels::fields::button;
use crate::state::App;

/// A large network is drawn afresh once the view has rested for this many milliseconds.
const REST: f64 = 120.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Shows {
    Everything,
    Robust,
    Nominal,
}

#[derive(Default)]
struct Gesture {
    pointers: Vec<(i32, Xy)>,
    travelled: f64,
    last_moved: f64,
}

#[derive(Default)]
struct Pictures {
    finished: Option<Picture>,
    /// Unfinished, or left over for its canvas.
    other: Option<(Picture, bool)>,
}

#[derive(Clone, Copy)]
struct Map {
    app: App,
    shows: Shows,
    canvas: NodeRef<Canvas>,
    size: RwSignal<Xy>,
    extent: Memo<Xy>,
    camera: RwSignal<Camera>,
    pointer: RwSignal<Option<Xy>>,
    /// The next click on a node sets the route's end, not its start.
    picks_end: RwSignal<bool>,
    gesture: StoredValue<Gesture>,
    pictures: StoredValue<Pictures, LocalStorage>,
    is_scheduled: StoredValue<bool>,
}

pub fn view(app: App, shows: Shows) -> AnyView {
    let canvas = NodeRef::new();
    let furthest = move |axis: usize| {
        app.loaded
            .get()
            .map_or(1.0, |loaded| loaded.scene.positions.iter().fold(0.0, |top, point| point[axis].max(top)))
    };
    let map = Map {
        app,
        shows,
        canvas,
        size: track_size(canvas),
        extent: Memo::new(move |_| [0, 1].map(furthest).map(f64::from)),
        camera: RwSignal::new(Camera::WHOLE),
        pointer: RwSignal::default(),
        picks_end: RwSignal::default(),
        gesture: StoredValue::default(),
        pictures: StoredValue::new_local(Pictures::default()),
        is_scheduled: StoredValue::default(),
    };
    Effect::new(move || {
        app.loaded.track();
        map.camera.set(Camera::WHOLE);
        map.picks_end.set(false);
    });
    Effect::new(move || {
        _ = map.subject();
        let sources: [&dyn Track; 6] =
            [&app.answer, &app.nominal, &app.highlight, &app.selected, &app.question, &map.pointer];
        sources.iter().for_each(|source| source.track());
        map.schedule();
    });

    let is_main = shows == Shows::Everything;
    let hint = move || app.vocabulary().clicks[usize::from(map.picks_end.get())];
    let tool = move |symbol: &'static str, label: &'static str, factor: f64| {
        view! { <button type="button" aria-label=label on:click=move |_| map.zoom(factor, None)>{symbol}</button> }
    };
    view! {
        <figure class="card map" class:main-map=is_main>
            <div class="map-frame">
                <canvas
                    node_ref=canvas
                    tabindex="0"
                    role="img"
                    aria-label=move || map.description()
                    on:pointerdown=move |event| map.press(&event)
                    on:pointermove=move |event| map.drag(&event)
                    on:pointerup=move |event| map.release(&event, true)
                    on:pointercancel=move |event| map.release(&event, false)
                    on:pointerleave=move |_| map.pointer.set(None)
                    on:wheel=move |event| map.wheel(&event)
                    on:keydown=move |event| map.key(&event)
                ></canvas>
            </div>
            <figcaption>{legend::view(app, shows)}</figcaption>
            <div class="map-tools">
                <p class="note">{move || is_main.then(hint)}</p>
                {tool("+", "Zoom in", 1.6)}
                {tool("−", "Zoom out", 1.0 / 1.6)}
                {button("Fit", "", move || map.camera.set(Camera::WHOLE))}
                {button("PNG", "", move || save_png(canvas, "map"))}
            </div>
        </figure>
    }
    .into_any()
}

impl Map {
    fn subject(self) -> Option<Subject> {
        let (app, size) = (self.app, self.size.get());
        let (projection, theme) =
            (self.camera.get().project(self.extent.get(), size), theme::of(app.is_dark.get()));
        let in_play = app.shows_in_play.get().then(|| app.solve.in_play.get()).flatten();
        Some(Subject {
            shading: app.shading.get(),
            in_play,
            theme,
            projection,
            size,
            loaded: app.loaded.get()?,
        })
    }

    fn choice(self) -> Option<surefoot::Choice> {
        match self.shows {
            Shows::Nominal => self.app.nominal.get().map(|choice| (*choice).clone()),
            Shows::Everything if self.app.kind() == ProblemKind::Centres => {
                self.app.highlight.get().map(|picked| picked.1.clone()).or_else(|| self.app.solution())
            }
            _ => self.app.solution(),
        }
    }

    fn description(self) -> String {
        let summary = self.app.loaded.get().map_or_else(String::new, |loaded| loaded.summary());
        let shown = match self.choice() {
            None => "No solution is shown".to_owned(),
            Some(choice) if choice.kind() == ProblemKind::Route => {
                format!("The route has {}, listed under Answer", counted(choice.arcs.len(), "arc"))
            }
            Some(choice) => {
                format!("The centres are {}", choice.centres[..choice.centres.len().min(30)].join(", "))
            }
        };
        format!("Map of {summary}. {shown}. Arrow keys pan, plus and minus zoom, and 0 shows everything.")
    }

    fn schedule(self) {
        if self.is_scheduled.try_update_value(|is_scheduled| std::mem::replace(is_scheduled, true))
            == Some(false)
        {
            request_animation_frame(move || {
                // The map may have left the page since.
                if self.is_scheduled.try_set_value(false).is_none() {
                    untrack(|| self.draw());
                }
            });
        }
    }

    fn draw(self) -> Option<()> {
        let subject = self.subject()?;
        let pen = Pen::new(&self.canvas.get()?, subject.size, subject.theme)?;
        if subject.loaded.scene.kind == ProblemKind::Route {
            self.pictures.update_value(|pictures| self.draw_roads(pictures, &subject, &pen));
            overlay::routes(self.app, &pen, &subject);
        } else {
            self.app
                .question
                .with(|question| clusters::draw(&pen, &subject, self.choice().as_ref(), &question.open));
            overlay::selected_client(self.app, &pen, &subject);
        }
        let pointer = self.pointer.get()?;
        pen.tooltip(&self.read_out(&pen, &subject, pointer)?, pointer);
        Some(())
    }

    fn draw_roads(self, pictures: &mut Pictures, subject: &Subject, pen: &Pen) {
        if !pictures.finished.as_ref().is_some_and(|picture| picture.subject.is_same(subject)) {
            let is_moving = now() - self.gesture.with_value(|gesture| gesture.last_moved) < REST;
            if !is_moving || subject.loaded.scene.road_ids.len() <= ROADS_PER_FRAME / 4 {
                let mut picture = match pictures.other.take() {
                    Some((picture, true)) if picture.subject.is_same(subject) => Some(picture),
                    spare => Picture::start(subject.clone(), spare.map(|spare| spare.0)),
                };
                pictures.other = match picture.as_mut().map(Picture::advance) {
                    Some(true) => std::mem::replace(&mut pictures.finished, picture).map(|old| (old, false)),
                    Some(false) => picture.map(|picture| (picture, true)),
                    None => return,
                };
            }
            self.schedule();
        }
        let unfinished = pictures.other.iter().filter(|other| other.1).map(|other| &other.0);
        let latest = pictures
            .finished
            .iter()
            .chain(unfinished)
            .find(|picture| Rc::ptr_eq(&picture.subject.loaded, &subject.loaded));
        latest.inspect(|picture| picture.show(pen, subject.projection));
    }

    fn point_near(subject: &Subject, pointer: Xy) -> Option<usize> {
        subject.point_near(
            pointer,
            if subject.loaded.scene.kind == ProblemKind::Route {
                (subject.spacing() / 4.0).clamp(5.0, 14.0)
            } else {
                14.0
            },
        )
    }

    /// Marks what is under the pointer, and describes it.
    fn read_out(self, pen: &Pen, subject: &Subject, pointer: Xy) -> Option<Vec<String>> {
        let scene = &subject.loaded.scene;
        if let Some(point) = Self::point_near(subject, pointer) {
            pen.disc(subject.point(point), 7.0, "transparent", Some(subject.theme.text));
            let (id, weight) = (
                &scene.ids[point],
                point.checked_sub(scene.first_client).and_then(|client| scene.weights.get(client)),
            );
            let centre = self
                .choice()
                .filter(|_| weight.is_some())
                .and_then(|choice| choice.assignment.get(id).map(|site| format!("served by {site}")));
            return Some(
                [Some(id.clone()), weight.map(|&weight| format!("weight {}", number(weight.into()))), centre]
                    .into_iter()
                    .flatten()
                    .collect(),
            );
        }
        let road = subject.road_near(pointer)?;
        pen.line(&subject.line(road).collect::<Vec<_>>(), subject.theme.text, 3.0);
        let ([from, to], arrow) = (
            scene.road_ends[road].map(|end| &scene.ids[end as usize]),
            if scene.two_way[road] { "↔" } else { "→" },
        );
        let figures = subject.shading.as_ref().map(|shading| match shading.roads[road].map(f64::from) {
            [f64::INFINITY, _] => "closed".to_owned(),
            [mean, sd] => format!(
                "mean {}, sd {}{}",
                self.app.amount(mean),
                if shading.is_rough { "about " } else { "" },
                self.app.amount(sd)
            ),
        });
        Some(
            [format!("Arc {}: {from} {arrow} {to}", scene.road_ids[road])]
                .into_iter()
                .chain(figures)
                .collect(),
        )
    }
}
