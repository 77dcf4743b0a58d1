//! "Use your own data": the ways in, the shapes of table, and the data sets that are kept.

use leptos::prelude::*;

use super::{intake, stored};
use crate::actions::intake::Intent;
use crate::browser;
use crate::state::App;
use crate::widgets::{button, group, heading, note, sentence, when};

const ROWS_SHOWN: usize = 4;

struct Shape {
    title: &'static str,
    explanation: &'static str,
    /// Each template's name and text.
    files: &'static [(&'static str, &'static str)],
}

macro_rules! templates {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("templates/", $name)))),+] };
}

static ROUTES: [Shape; 3] = [
    Shape {
        title: "A row for each road",
        explanation: "With its mean cost, and its standard deviation if you know it.",
        files: templates!("roads.csv"),
    },
    Shape {
        title: "A row for each measurement",
        explanation: "One export is both the network and its history. You can then keep some days or hours.",
        files: templates!("measurements.csv"),
    },
    Shape {
        title: "Roads, and a row for each day",
        explanation: "The second table's headers are the first one's ids. A third, of id, lon and lat, gives a map.",
        files: templates!("arcs.csv", "days.csv"),
    },
];

static CENTRES: [Shape; 5] = [
    Shape {
        title: "Places with a demand",
        explanation: "Any of them can be a centre, and the costs are their distances.",
        files: templates!("places.csv"),
    },
    Shape {
        title: "A row for each site and client",
        explanation: "With the cost of serving that client from that site.",
        files: templates!("links.csv"),
    },
    Shape {
        title: "A matrix of costs",
        explanation: "A row is a site, and a column a client.",
        files: templates!("matrix.csv"),
    },
    Shape {
        title: "Clients, and candidate sites",
        explanation: "The sd, the capacity and the fixed cost are all optional. With fixed costs, the number of centres can be left open.",
        files: templates!("clients.csv", "sites.csv"),
    },
    Shape {
        title: "Places, and each day's demand",
        explanation: "The second table's headers are the first one's names. It gives the risk, and a back-test.",
        files: templates!("shops.csv", "demand.csv"),
    },
];

static PROGRAMS: [Shape; 1] = [Shape {
    title: "An LP or MPS file, and its uncertainty",
    explanation: "As Pyomo, PuLP or JuMP write it. In place of sds, a covariance or a row for each day will do, with the binary variables' names as headers.",
    files: templates!("model.lp", "sds.csv"),
}];

fn picture(text: &'static str) -> AnyView {
    let mut lines = text.lines().take(ROWS_SHOWN).map(|line| line.split(','));
    let header = lines.next().into_iter().flatten().map(|cell| view! { <th>{cell}</th> }).collect_view();
    let rows =
        lines.map(|cells| view! { <tr>{cells.map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> });
    view! { <table class="picture"><thead><tr>{header}</tr></thead><tbody>{rows.collect_view()}</tbody></table> }.into_any()
}

fn card(app: App, shape: &'static Shape) -> AnyView {
    let try_it = move || {
        let file = |(name, text): &(&str, &str)| Some(((*name).to_owned(), browser::blob(text.as_bytes())?));
        app.take_batch(shape.files.iter().filter_map(file).collect(), Intent::Open);
    };
    let template = |&(name, text): &(&'static str, &'static str)| {
        button(format!("Download {name}"), "chip", move || {
            if name.ends_with(".csv") {
                browser::download_csv(name, text.as_bytes())
            } else {
                browser::download_bytes(name, text.as_bytes())
            }
        })
    };
    let actions = shape.files.iter().map(template).chain([button("Try it", "chip", try_it)]).collect();
    let pictures = shape.files.iter().map(|(_, text)| picture(text)).collect();
    let title = view! { <h4>{shape.title}</h4> }.into_any();
    group("shape", vec![title, group("pictures", pictures), note(shape.explanation), group("chips", actions)])
}

pub fn view(app: App) -> AnyView {
    let cards = move |shapes: &'static [Shape]| {
        group("shapes", shapes.iter().map(|shape| card(app, shape)).collect())
    };
    let close = when(
        move || app.data.loaded.with(Option::is_some) || app.data.draft.with(Option::is_some),
        move || vec![button("Close", "", move || app.view.sheet.set(None))],
    );
    let paste = intake::paste_box(app.data, "Open the pasted table", move || app.take_pasted(Intent::Open));
    let choose = vec![
        sentence(
            "Open the files of a problem together, as they are: CSV, Excel, Parquet, an OpenStreetMap extract, a shapefile, GeoPackage, GeoJSON, GraphML, GMNS, TNTP, TSPLIB, LP or MPS. Surefoot works out what each is for, and says what it read.",
        ),
        intake::choose_button(),
        note("Or drop them anywhere on this page. They never leave this browser."),
    ];
    view! {
        <section class="card sheet" aria-labelledby="guide-title">
            <div class="title-row"><h2 id="guide-title">"Use your own data"</h2>{close}</div>
            {group("pair", vec![group("", choose), group("", vec![paste])])}
            {stored::view(app)}
            {heading("To find a route")}
            {cards(&ROUTES)}
            {heading("To choose centres")}
            {cards(&CENTRES)}
            {note("Centres can also lie on a network: open it as for a route, and press “Place centres on this network”, or add a table of sites or of demand.")}
            {heading("To solve a 0/1 model of your own")}
            {cards(&PROGRAMS)}
            <p class="note">"Your headers can differ. "<a href="manual/formats.html" target="_blank">"The manual"</a>" has every shape that is read."</p>
        </section>
    }
    .into_any()
}
