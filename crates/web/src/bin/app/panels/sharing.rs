//! Share and Export.

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::{Link, Origin, Reach, Status};
use surefoot_model::words::count;
use surefoot_web::{Command, Export, Output, Reply, Task};

use crate::browser;
use crate::state::trips::{Ending, Key, Run};
use crate::state::{App, Format, by_k};
use crate::text::wording;
use crate::widgets::{button, entry, keyed, note};
use crate::workers::{Event, Lane};

/// Mail programs and chats break longer links.
const MAIL_LENGTH: usize = 2000;

#[derive(Clone, PartialEq)]
enum Sharing {
    Closed,
    Packing,
    Ready { address: String, remark: &'static str },
    TooLong,
}

/// Exports have a worker of their own, so that no run delays them, and neither Stop nor other data ends them.
fn produce(app: App, export: Export, deliver: impl Fn(Option<Vec<u8>>) + 'static) {
    let command = Command::Run(Box::new(app.question.current.get_untracked()), Task::Export(export));
    let listener = move |event| match event {
        Event::Reply(Reply::Output(Output::File(bytes))) => deliver(Some(bytes)),
        Event::Reply(Reply::Failed(error)) => {
            app.view.error.set(Some(wording::error(&error)));
            deliver(None);
        }
        Event::Reply(_) => {}
        Event::Stopped | Event::Cancelled => deliver(None),
    };
    let data = app.data.loaded.get_untracked().map(|loaded| loaded.data.clone());
    Lane::Export.submit(command, data, std::rc::Rc::new(listener));
}

fn save(app: App, name: &str, export: Export) {
    // These formats have no place for a status.
    let is_unproven = matches!(export, Export::Csv(_) | Export::GeoJson(_))
        && app.results.answer.get_untracked().is_some_and(|answer| answer.status != Status::Optimal);
    let name = if is_unproven { format!("unproven-{name}") } else { name.to_owned() };
    app.view.exporting.update(|names| names.push(name.clone()));
    produce(app, export, move |bytes| {
        // The lane works in order, so this export is the oldest.
        app.view.exporting.update(|names| _ = names.remove(0));
        match bytes {
            Some(bytes) if name.ends_with(".csv") => browser::download_csv(&name, &bytes),
            Some(bytes) => browser::download_bytes(&name, &bytes),
            None => {}
        }
    });
}

fn reach(app: App) -> Option<Box<Reach>> {
    Some(Box::new((*app.results.reach.get()?).clone()))
}

fn has_coordinates(app: App) -> bool {
    app.data.scene_has(|scene| scene.frame.is_some())
}

pub fn exports(app: App) -> Vec<AnyView> {
    let item = move |label: &'static str, name: &'static str, export: fn(App) -> Option<Export>| {
        let is_unavailable = move || app.results.askable.get().is_none() || export(app).is_none();
        let download = move |_| {
            if let Some(export) = untrack(|| export(app)) {
                save(app, name, export);
            }
        };
        view! { <button type="button" disabled=is_unavailable on:click=download>{label}</button> }.into_any()
    };
    let map = move |label: &'static str, format: Format| {
        let is_unavailable =
            move || app.results.askable.get().is_none() || !app.shows_workspace() || app.data.is_program();
        let download = move |_| app.view.map_export.set(Some(format));
        view! { <button type="button" disabled=is_unavailable on:click=download>{label}</button> }.into_any()
    };
    vec![
        map("Map as SVG", Format::Svg),
        map("Map as PNG", Format::Png),
        item("Answer as JSON", "answer.json", |app| {
            let of_answer =
                || Some(Export::Json(Box::new((*app.results.answer.get()?).clone()), by_k::known(app)));
            reach(app).map(Export::ReachJson).or_else(of_answer)
        }),
        item("Answer as a workbook", "answer.xlsx", |app| {
            let of_answer =
                || Some(Export::Workbook(Box::new((*app.results.answer.get()?).clone()), by_k::known(app)));
            reach(app).map(Export::ReachWorkbook).or_else(of_answer)
        }),
        item("Answer as CSV", "answer.csv", |app| {
            reach(app).map(Export::ReachCsv).or(app.results.solution().map(Export::Csv))
        }),
        item("Answer as GeoJSON", "answer.geojson", |app| {
            let export = reach(app).map(Export::ReachGeoJson).or(app.results.solution().map(Export::GeoJson));
            export.filter(|_| has_coordinates(app))
        }),
        item("Many trips as GeoJSON", "trips.geojson", |app| {
            let key = Key::current(app.data, app.question)?;
            let ends =
                |run: &Run| (run.key == key && run.ending == Some(Ending::Done)).then(|| run.ends.clone());
            app.results
                .trips
                .run
                .with(|run| ends(run.as_ref()?))
                .filter(|_| has_coordinates(app))
                .map(Export::TripsGeoJson)
        }),
        item("Model as an LP file", "model.lp", |app| (!app.asks_for_reach()).then_some(Export::Lp)),
        item("Data and question as an instance file", "instance.json", |_| Some(Export::Instance)),
    ]
}

fn select_all(event: web_sys::FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}

/// A link to the user's own files, as they would lie in this folder beside the page.
fn hosted(app: App, folder: &str) -> Result<Link, String> {
    let (mut link, loaded) = app.link().zip(app.data.loaded.get_untracked()).ok_or("No data is open.")?;
    let path = |(name, _): &(String, u32)| {
        let name = String::from(js_sys::encode_uri_component(name));
        if folder.is_empty() { name } else { format!("{}/{name}", folder.trim_end_matches('/')) }
    };
    link.origin = Origin::Hosted(loaded.import.uploads.manifest.files.iter().map(path).collect());
    Link::parse(&link.fragment())
        .map_err(|_| format!("\"{folder}\" is not a folder on this site, such as data."))
}

fn other_ways(app: App, popover: Popover) -> Vec<AnyView> {
    let mut parts = vec![
        note("You can send the instance file instead, which holds the data and the question."),
        button("Download the instance file", "", move || save(app, "instance.json", Export::Instance)),
    ];
    if app.link().is_some_and(|link| matches!(link.origin, Origin::Stored(_))) {
        let make = move |folder: String| hosted(app, folder.trim()).map(|link| popover.offer(link));
        parts.push(note("Or, if you run this site, put the same files in a folder beside the page, and name it here for a short link."));
        parts.push(entry("Folder", "data", String::new().into(), make));
    }
    parts
}

fn remark_on(origin: &Origin) -> &'static str {
    match origin {
        Origin::Embedded(_) => {
            "The link holds your data. No server sees it, but anyone with the link can read it."
        }
        Origin::Hosted(_) => {
            "The link names the files on this site, and holds every setting. It works for as long as they are there."
        }
        _ => "The link reopens this example with every setting.",
    }
}

/// The Share button's popover.
#[derive(Clone, Copy)]
struct Popover {
    state: RwSignal<Sharing>,
    is_copied: RwSignal<bool>,
}

impl Popover {
    /// The user's own files must first be packed into the link, since only this browser has them.
    fn open(self, app: App) {
        let Some(link) = app.link() else { return };
        if !matches!(link.origin, Origin::Stored(_)) {
            return self.offer(link);
        }
        self.state.set(Sharing::Packing);
        produce(app, Export::LinkData, move |data| match data {
            Some(data) if data.is_empty() => self.state.set(Sharing::TooLong),
            Some(data) => {
                let mut link = link.clone();
                link.origin = Origin::Embedded(data);
                link.reading = Default::default();
                self.offer(link)
            }
            None => self.close(),
        });
    }

    fn offer(self, link: Link) {
        let address = browser::address_with(&link.fragment());
        self.is_copied.set(false);
        self.state.set(Sharing::Ready { address: address.clone(), remark: remark_on(&link.origin) });
        spawn_local(async move { self.is_copied.set(browser::copy(&address).await) });
    }

    fn close(self) {
        self.state.set(Sharing::Closed);
    }

    fn view(self, app: App, state: Sharing) -> Vec<AnyView> {
        let content = match state {
            Sharing::Closed => return Vec::new(),
            Sharing::Packing => vec![note("Packing your data into a link…")],
            Sharing::TooLong => {
                let limit = count(Link::MAX_DATA_LENGTH);
                let mut parts = vec![note(format!(
                    "This data is too large for a link: the limit is {limit} characters."
                ))];
                parts.extend(other_ways(app, self));
                parts
            }
            Sharing::Ready { address, remark } => self.ready(app, address, remark),
        };
        let close = button("Close", "", move || self.close());
        vec![view! { <div class="popover" role="status">{content}{close}</div> }.into_any()]
    }

    fn ready(self, app: App, address: String, remark: &'static str) -> Vec<AnyView> {
        let length = address.len();
        let field = view! {
            <label class="field">
                <span>{move || if self.is_copied.get() { "Link, copied to the clipboard" } else { "Link" }}</span>
                <input type="text" readonly data-testid="share-link" prop:value=address on:focus=select_all />
            </label>
        };
        let mut parts = vec![field.into_any(), note(remark)];
        if length > MAIL_LENGTH {
            let warning = format!(
                "It has {} characters. Mail and chat often cut a link after {}.",
                count(length),
                count(MAIL_LENGTH)
            );
            parts.push(view! { <p class="warning">{warning}</p> }.into_any());
            parts.extend(other_ways(app, self));
        }
        parts
    }
}

pub fn share(app: App) -> AnyView {
    let popover = Popover { state: RwSignal::new(Sharing::Closed), is_copied: RwSignal::new(false) };
    // A link to an earlier question would mislead. A memo tells of changes only once it has been read.
    let question = Memo::new(move |_| app.question.current.get());
    Effect::new(move || {
        question.with(|_| ());
        app.data.loaded.track();
        app.question.analyses.track();
        app.view.tab.track();
        popover.close();
    });
    let is_unavailable = move || app.results.askable.get().is_none();
    view! {
        <button type="button" data-testid="share" disabled=is_unavailable on:click=move |_| popover.open(app)>"Share"</button>
        {keyed(move || popover.state.get(), move |state| popover.view(app, state))}
    }
    .into_any()
}
