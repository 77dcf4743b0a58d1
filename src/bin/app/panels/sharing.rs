//! Share and Export.

use crate::words::count;
use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::internal::{Command, Export, Reply, Report, Task};
use surefoot::{Link, Origin};

use super::fields::{button, keyed, note};
use crate::browser;
use crate::engine::{Event, Lane};
use crate::state::App;

#[derive(Clone, PartialEq)]
enum Sharing {
    Closed,
    Packing,
    Ready { address: String, has_data: bool },
    TooLong,
}

fn produce(app: App, export: Export, deliver: impl Fn(Option<Vec<u8>>) + 'static) {
    let command = Command::Run(Box::new(app.question.get_untracked()), Task::Export(export));
    let listener = move |event| match event {
        Event::Reply(Reply::Report(Report::File(bytes))) => deliver(Some(bytes)),
        Event::Reply(Reply::Failed(error)) => {
            app.error.set(Some(crate::wording::error(&error)));
            deliver(None);
        }
        Event::Reply(_) => {}
        Event::Stopped | Event::Cancelled => deliver(None),
    };
    let data = app.loaded.get_untracked().map(|loaded| loaded.data.clone());
    Lane::Main.submit(command, data, std::rc::Rc::new(listener));
}

fn save(app: App, name: &'static str, export: Export) {
    produce(app, export, move |bytes| _ = bytes.inspect(|bytes| browser::download_bytes(name, bytes)));
}

pub fn exports(app: App) -> Vec<AnyView> {
    let item = move |label: &'static str, name: &'static str, export: fn(App) -> Option<Export>| {
        let is_unavailable = move || app.is_solving() || export(app).is_none();
        let download = move |_| _ = untrack(|| export(app)).map(|export| save(app, name, export));
        view! { <button type="button" disabled=is_unavailable on:click=download>{label}</button> }.into_any()
    };
    vec![
        item("Answer as JSON", "answer.json", |app| {
            Some(Export::Json(Box::new((*app.answer.get()?).clone())))
        }),
        item("Answer as CSV", "answer.csv", |app| app.solution().map(Export::Csv)),
        item("Answer as GeoJSON", "answer.geojson", |app| {
            app.solution().filter(|_| app.scene_has(|scene| scene.frame.is_some())).map(Export::GeoJson)
        }),
        item("Model as an LP file", "model.lp", |_| Some(Export::Lp)),
        item("Data and question as an instance file", "instance.json", |_| Some(Export::Instance)),
    ]
}

fn select_all(event: web_sys::FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}

pub fn share(app: App) -> AnyView {
    let (sharing, is_copied) = (RwSignal::new(Sharing::Closed), RwSignal::new(false));
    let offer = move |link: Link| {
        let address = browser::address_with(&link.fragment());
        is_copied.set(false);
        sharing.set(Sharing::Ready {
            address: address.clone(),
            has_data: matches!(link.origin, Origin::Embedded(_)),
        });
        spawn_local(async move { is_copied.set(browser::copy(&address).await) });
    };
    let start = move |_| match app.link() {
        Some(link) if matches!(link.origin, Origin::Stored(_)) => {
            sharing.set(Sharing::Packing);
            produce(app, Export::LinkData, move |data| match data {
                Some(data) if data.is_empty() => sharing.set(Sharing::TooLong),
                Some(data) => {
                    let mut link = link.clone();
                    (link.origin, link.reading) = (Origin::Embedded(data), Default::default());
                    offer(link)
                }
                None => sharing.set(Sharing::Closed),
            });
        }
        link => _ = link.map(offer),
    };
    // A link to an earlier question would mislead.
    let question = Memo::new(move |_| app.question.get());
    Effect::new(move || {
        question.track();
        app.loaded.track();
        sharing.set(Sharing::Closed);
    });

    let panel = move |state: Sharing| {
        let content = match state {
            Sharing::Closed => return Vec::new(),
            Sharing::Packing => vec![note("Packing your data into a link, as soon as the solver is free…")],
            Sharing::TooLong => vec![
                note(format!("This data is too large for a link: the limit is {} characters. Send the instance file instead, which holds the data and the question.", count(Link::MAX_DATA_LENGTH))),
                button("Download the instance file", "primary", move || save(app, "instance.json", Export::Instance)),
            ],
            Sharing::Ready { address, has_data } => vec![
                view! {
                    <label class="field">
                        <span>{move || if is_copied.get() { "Link, copied to the clipboard" } else { "Link" }}</span>
                        <input type="text" readonly data-testid="share-link" prop:value=address on:focus=select_all />
                    </label>
                }
                .into_any(),
                note(if has_data { "The link holds your data. No server sees it, but anyone with the link can read it." } else { "The link reopens this example with every setting." }),
            ],
        };
        vec![view! { <div class="popover" role="status">{content}{button("Close", "", move || sharing.set(Sharing::Closed))}</div> }.into_any()]
    };
    view! {
        <button type="button" data-testid="share" on:click=start>"Share"</button>
        {keyed(move || sharing.get(), panel)}
    }
    .into_any()
}
