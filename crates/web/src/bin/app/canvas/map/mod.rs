//! The map of a network or a location problem.

mod gestures;
mod read_out;

use std::rc::Rc;

use leptos::html::Canvas;
use leptos::prelude::*;
use surefoot::front_end::LateRoad;
use surefoot::{Choice, ProblemKind};
use surefoot_model::words::counted;
use surefoot_web::{Output, Task};

use super::camera::{Camera, Projection};
use super::clustering::Clustering;
use super::figure::{self, Figure};
use super::keys::Key;
use super::pen::Pen;
use super::picture::{self, Painting, Picture};
use super::subject::Subject;
use super::surface::{Redraw, Xy, track_size};
use super::theme::{self, Theme};
use super::{Shows, clusters, land, legend, overlay};
use crate::browser::now;
use crate::state::{App, Shared, Stage};
use crate::widgets::{button, editor, tool};

const FIGURE_WIDTH: f64 = 900.0;
/// A large scene is drawn afresh once the view has rested for this many milliseconds.
const REST: f64 = 120.0;

/// A finger or a mouse that is down.
#[derive(Clone, Copy)]
struct Press {
    id: i32,
    at: Xy,
}

#[derive(Default)]
struct Gesture {
    presses: Vec<Press>,
    /// How far the presses have moved, in pixels.
    travelled: f64,
    /// A finger is less exact than a mouse.
    is_touch: bool,
    /// When the camera last moved, in milliseconds.
    last_moved: f64,
}

#[derive(Default)]
struct Pictures {
    finished: Option<Picture>,
    unfinished: Option<Picture>,
    /// An outdated picture, whose canvas the next one can use.
    spare: Option<Picture>,
}

impl Pictures {
    /// Paints one frame's worth of this subject. Returns `None` if there is no canvas to paint on.
    fn advance(&mut self, subject: &Subject) -> Option<()> {
        let mut picture = match self.unfinished.take() {
            Some(picture) if picture.subject().is_same(subject) => picture,
            outdated => Picture::start(subject.clone(), outdated.or(self.spare.take()))?,
        };
        if picture.painting.advance() {
            self.spare = self.finished.replace(picture);
        } else {
            self.unfinished = Some(picture);
        }
        Some(())
    }

    /// The best picture so far of the subject's data.
    fn best(&self, subject: &Subject) -> Option<&Picture> {
        let mut pictures = self.finished.iter().chain(&self.unfinished);
        pictures.find(|picture| Rc::ptr_eq(&picture.subject().loaded, &subject.loaded))
    }
}

#[derive(Clone, Copy)]
struct Map {
    app: App,
    shows: Shows,
    canvas: NodeRef<Canvas>,
    size: RwSignal<Xy>,
    extent: Memo<Xy>,
    choice: Memo<Option<Shared<Choice>>>,
    clustering: Memo<Option<Shared<Clustering>>>,
    late_roads: Memo<Vec<LateRoad>>,
    camera: RwSignal<Camera>,
    pointer: RwSignal<Option<Xy>>,
    /// The next click on a node sets the route's end, not its start.
    picks_end: RwSignal<bool>,
    gesture: StoredValue<Gesture>,
    pictures: StoredValue<Pictures, LocalStorage>,
    redraw: Redraw,
    /// The data and the view of the last frame.
    drawn: StoredValue<Option<(u64, Projection)>>,
}

pub fn view(app: App, shows: Shows) -> AnyView {
    let map = Map::new(app, shows);
    map.follow_state();
    let is_main = shows == Shows::Everything;
    let hint = move || {
        let vocabulary = app.data.vocabulary();
        if app.asks_for_reach() {
            return "Click a node to ask about it, or an arc to edit it";
        }
        if app.view.is_adding_stops.get() {
            return "Click the nodes to stop at, in order";
        }
        if app.view.is_drawing.get() {
            return vocabulary.own_click;
        }
        if map.picks_end.get() { vocabulary.second_click } else { vocabulary.first_click }
    };
    let zoom =
        move |symbol, name: &str, factor: f64| tool(symbol, name.to_owned(), move || map.zoom(factor, None));
    let is_enlarged = RwSignal::new(false);
    let enlarge = move || {
        view! {
            <button
                type="button"
                class="chip enlarge"
                title="Give the map the room of the tabs"
                aria-pressed=move || is_enlarged.get().to_string()
                on:click=move |_| is_enlarged.update(|is_enlarged| *is_enlarged = !*is_enlarged)
            >
                "Big"
            </button>
        }
    };
    view! {
        <figure class="card map" class:main-map=is_main class:enlarged=is_enlarged>
            <div class="map-frame">
                <canvas
                    node_ref=map.canvas
                    tabindex="0"
                    role="img"
                    aria-label=move || map.description()
                    on:pointerdown=move |event| map.press(&event)
                    on:pointermove=move |event| map.drag(&event)
                    on:pointerup=move |event| map.release(&event, true)
                    on:pointercancel=move |event| map.release(&event, false)
                    on:pointerleave=move |_| map.pointer.set(None)
                    on:touchstart=gestures::claim_two_fingers
                    on:touchmove=gestures::claim_two_fingers
                    on:wheel=move |event| map.wheel(&event)
                    on:keydown=move |event| map.key(&event)
                ></canvas>
                {is_main.then(|| editor::on_map(app, map.size))}
            </div>
            <div class="map-tools">
                {zoom("+", "Zoom in", 1.6)}
                {zoom("−", "Zoom out", 1.0 / 1.6)}
                {button("Fit", "chip", move || map.camera.set(Camera::WHOLE))}
                {is_main.then(enlarge)}
                {figure::buttons("map", move || map.figure())}
            </div>
            <figcaption>
                {legend::view(move || map.keys(), app.view.is_dark)}
                {is_main.then(|| view! { <span class="hint">{hint}<span class="for-touch">". Two fingers move the map"</span></span> })}
            </figcaption>
        </figure>
    }
    .into_any()
}

fn choice(app: App, shows: Shows) -> Option<Shared<Choice>> {
    match (shows, app.view.highlight.get()) {
        (Shows::Nominal, _) => app.results.nominal.get(),
        (Shows::Everything, Some(picked)) if app.data.kind() == ProblemKind::Centres => {
            Some(Shared::new(picked.choice.clone()))
        }
        _ => app.results.solution.get(),
    }
}

impl Map {
    fn new(app: App, shows: Shows) -> Self {
        let canvas = NodeRef::new();
        let furthest = move |axis: usize| {
            app.data.loaded.get().map_or(1.0, |loaded| {
                loaded.scene.positions.iter().fold(0.0, |top, point| point[axis].max(top))
            })
        };
        let choice = Memo::new(move |_| choice(app, shows));
        let has_reach = Memo::new(move |_| app.question.has_reach());
        let service = app.study(move || {
            let choice = choice.get().filter(|_| has_reach.get() || app.can_overload())?;
            Some((app.question.to_solve(), Task::Service((*choice).clone())))
        });
        let clustering = move |_: Option<&_>| {
            let loaded = app.data.loaded.get().filter(|loaded| loaded.scene.kind == ProblemKind::Centres)?;
            let mut clustering = Clustering::new(&loaded, &*choice.get()?, has_reach.get());
            if let Some(Output::Service(Some(service))) = service.output.get().as_deref() {
                clustering.add_service(&loaded, service);
            }
            Some(Shared::new(clustering))
        };
        Self {
            app,
            shows,
            canvas,
            size: track_size(canvas),
            extent: Memo::new(move |_| [0, 1].map(furthest).map(f64::from)),
            choice,
            clustering: Memo::new(clustering),
            late_roads: Memo::new(move |_| overlay::late_roads_on_show(app)),
            camera: RwSignal::new(Camera::WHOLE),
            pointer: RwSignal::default(),
            picks_end: RwSignal::default(),
            gesture: StoredValue::default(),
            pictures: StoredValue::new_local(Pictures::default()),
            redraw: Redraw::default(),
            drawn: StoredValue::default(),
        }
    }

    /// From now on, the map starts afresh with new data, redraws after each change, and saves itself when asked.
    fn follow_state(self) {
        let App { data, question, results, view } = self.app;
        let is_main = self.shows == Shows::Everything;
        Effect::new(move || {
            if let Some(loaded) = data.loaded.get()
                && is_main
            {
                land::fetch(loaded.scene.frame_for_land());
            }
            self.camera.set(Camera::WHOLE);
            self.picks_end.set(false);
        });
        Effect::new(move || {
            _ = self.subject();
            // Memos say that they have changed only to those who read them.
            _ = (results.answer.get(), results.nominal.get(), results.solve.stage.get());
            _ = (results.reach.get(), self.late_roads.get());
            view.highlight.track();
            view.selected.track();
            view.pinned.track();
            question.current.track();
            self.pointer.track();
            self.schedule();
        });
        if is_main {
            Effect::new(move || {
                let Some(format) = view.map_export.get() else { return };
                untrack(|| {
                    if let Some(figure) = self.figure() {
                        figure.save("map", format);
                    }
                });
            });
        }
    }

    fn subject(self) -> Option<Subject> {
        self.subject_on(self.size.get(), theme::of(self.app.view.is_dark.get()))
    }

    fn subject_on(self, size: Xy, theme: &'static Theme) -> Option<Subject> {
        let app = self.app;
        let projection = self.camera.get().project(self.extent.get(), size);
        let in_play = if app.view.shows_in_play.get() { app.results.solve.in_play.get() } else { None };
        let loaded = app.data.loaded.get()?;
        Some(Subject {
            shading: app.results.shading.get(),
            in_play,
            clustering: self.clustering.get(),
            land: land::of(loaded.scene.frame_for_land()),
            theme,
            projection,
            size,
            loaded,
        })
    }

    fn figure(self) -> Option<Figure> {
        let app = self.app;
        // The whole scene gets a sheet of its own shape, and a part of it the shape that it has on the screen.
        let [width, height] =
            if self.camera.get() == Camera::WHOLE { self.extent.get() } else { self.size.get() };
        let size = [FIGURE_WIDTH, (FIGURE_WIDTH * (height / width.max(1e-9)).clamp(0.4, 1.0)).round()];
        let subject = self.subject_on(size, figure::paper())?;
        let headline = app
            .results
            .answer
            .get()
            .and_then(|answer| app.worded(|words| words.headline(&answer)))
            .or_else(|| app.results.reach.get().map(|reach| app.worded(|words| words.reach_headline(&reach))))
            .map(|headline| headline.to_string());
        let title = match (self.shows, app.view.highlight.get()) {
            (Shows::Nominal, _) => "The best centres on average".to_owned(),
            (Shows::Everything, Some(picked)) if app.data.kind() == ProblemKind::Centres => {
                picked.label.clone()
            }
            _ => headline.unwrap_or_else(|| subject.loaded.summary()),
        };
        let credit = if subject.land.is_some() { " · outlines from Natural Earth" } else { "" };
        let draw = move |pen: &Pen| {
            let mut painting = Painting::start(subject.clone(), pen.clone());
            while !painting.advance() {}
            untrack(|| self.draw_solution(pen, &subject));
        };
        Some(Figure { title, caption: app.caption() + credit, keys: self.keys(), size, draw: Box::new(draw) })
    }

    fn keys(self) -> Vec<Key> {
        legend::keys(self.app, self.shows, self.clustering.get().as_deref())
    }

    fn description(self) -> String {
        let summary = self.app.data.loaded.get().map_or_else(String::new, |loaded| loaded.summary());
        let name = |id: &String| self.app.data.loaded.get().map_or(id.clone(), |loaded| loaded.name(id));
        let shown = match self.choice.get() {
            None if self.app.asks_for_reach() => "The places within reach are listed in their tab".to_owned(),
            None => "No solution is shown".to_owned(),
            Some(choice) if choice.kind() == ProblemKind::Route => {
                format!("The route has {}, listed under Answer", counted(choice.arcs.len(), "arc"))
            }
            Some(choice) => {
                format!(
                    "The centres are {}",
                    choice.centres.iter().take(30).map(name).collect::<Vec<_>>().join(", ")
                )
            }
        };
        format!("Map of {summary}. {shown}. Arrow keys pan, plus and minus zoom, and 0 shows everything.")
    }

    fn schedule(self) {
        self.redraw.request(move || _ = self.draw());
    }

    fn draw(self) -> Option<()> {
        let canvas = self.canvas.get()?;
        let subject = self.subject();
        let view = subject.as_ref().map(|subject| (subject.loaded.serial, subject.projection));
        // A quick solve's answer replaces the last frame directly, or the slider would make the route blink.
        if self.app.results.solve.stage.get() == Some(Stage::Starting) && self.drawn.get_value() == view {
            return None;
        }
        self.drawn.set_value(view);
        let pen = Pen::new(&canvas, self.size.get(), theme::of(self.app.view.is_dark.get()))?;
        let subject = subject?;
        self.pictures.update_value(|pictures| self.draw_picture(pictures, &subject, &pen));
        self.draw_solution(&pen, &subject);
        let pointer = self.pointer.get()?;
        pen.tooltip(&self.read_out(&pen, &subject, pointer)?, pointer);
        Some(())
    }

    fn draw_solution(self, pen: &Pen, subject: &Subject) {
        if subject.loaded.scene.kind == ProblemKind::Route {
            self.late_roads.with(|roads| overlay::late_roads(pen, subject, roads));
            overlay::routes(self.app, pen, subject);
        } else {
            overlay::marked_places(self.app, pen, subject);
            self.app.question.current.with(|question| clusters::marks(pen, subject, question));
        }
        overlay::scale_bar(pen, subject);
        overlay::credit(pen, subject);
    }

    fn draw_picture(self, pictures: &mut Pictures, subject: &Subject, pen: &Pen) {
        if !pictures.finished.as_ref().is_some_and(|picture| picture.subject().is_same(subject)) {
            let is_moving = now() - self.gesture.with_value(|gesture| gesture.last_moved) < REST;
            if (!is_moving || picture::is_quick(subject)) && pictures.advance(subject).is_none() {
                return;
            }
            self.schedule();
        }
        if let Some(picture) = pictures.best(subject) {
            picture.show(pen, subject.projection);
        }
    }
}
