//! The line under the header, which says what the data on show is.

use leptos::prelude::*;
use surefoot::{Origin, ProblemKind, Role, TableReading};
use surefoot_model::words::counted;

use crate::actions::intake::Intent;
use crate::data::loaded::Loaded;
use crate::sheets::{add_button, paste_box, role_label};
use crate::state::{App, Sheet};
use crate::widgets::{button, group, live, sentence, when};

pub fn view(app: App) -> AnyView {
    let content = live(move || line(app));
    view! { <div class="status" data-testid="status" hidden=move || app.sheet_on_show().is_some()>{content}</div> }.into_any()
}

fn line(app: App) -> Vec<AnyView> {
    let Some(loaded) = app.data.on_show() else {
        if app.data.is_opening.get() {
            return vec![view! { <p class="pending">"Reading the data…"</p> }.into_any()];
        }
        return Vec::new();
    };
    let sheet = app.view.sheet;
    if loaded.is_example() {
        let text = format!(
            "An example: {}. Open your own files, drop them here, or paste a table.",
            loaded.scene.name
        );
        let guide = button("Use your own data", "primary chip", move || sheet.set(Some(Sheet::Guide)));
        return vec![sentence(text), guide];
    }
    let (label, class) = match loaded.import.warnings.len() {
        0 if loaded.import.choices.is_empty() => ("Review".to_owned(), "chip"),
        0 => (format!("Review {}", counted(loaded.import.choices.len(), "question")), "chip"),
        count => (format!("Review {}", counted(count, "doubt")), "chip danger"),
    };
    let review = button(label, class, move || sheet.set(Some(Sheet::Review)));
    // The review has this button too.
    let add = when(move || app.sheet_on_show().is_none(), move || vec![add_button(app, "button chip")]);
    let mut parts = vec![sentence(reading(&loaded)), group("chips", vec![review, add])];
    if loaded.scene.profile.is_osm
        && loaded.import.files.len() == 1
        && loaded.scene.kind == ProblemKind::Route
    {
        let label = "To place stations, paste your places: a name, a latitude and a longitude for each";
        let paste =
            paste_box(app.data, "Find stations for these places", move || app.take_pasted(Intent::Add));
        parts.push(view! { <details class="wide"><summary>{label}</summary>{paste}</details> }.into_any());
    }
    parts
}

fn reading(loaded: &Loaded) -> String {
    if matches!(loaded.origin, Origin::Embedded(_)) {
        return format!("The data came in the link: {}.", loaded.summary());
    }
    let files = loaded.import.files.iter().filter(|file| !file.is_replaced);
    let mut parts: Vec<String> = files
        .filter_map(|file| Some(format!("{} as {}", file.name, content(loaded, &file.reading)?)))
        .collect();
    if let [_, .., last] = &mut parts[..] {
        last.insert_str(0, "and ");
    }
    let options = &loaded.import.uploads.manifest.options;
    let hours = options.hours.iter().map(|hours| format!("hours {hours}"));
    let filters: Vec<String> =
        options.days.iter().cloned().chain(hours).chain(options.conditions.clone()).collect();
    let kept = if filters.is_empty() { String::new() } else { format!(" Kept: {}.", filters.join(", ")) };
    let recipe = if options.recipe.is_some() { " A recipe is in force." } else { "" };
    format!("We read {}.{kept}{recipe}", parts.join("; "))
}

/// The columns of demands, capacities and opening costs, such as `, with the demand “people” and the capacity “beds”`.
fn terms(read: &TableReading, lead: &str) -> String {
    let named = |role| Some(format!("the {} “{}”", role_label(role), read.columns.get(role)?));
    let parts: Vec<String> =
        ["weight", "weight-sd", "load", "capacity", "fixed-cost"].into_iter().filter_map(named).collect();
    if parts.is_empty() { String::new() } else { format!("{lead} {}", parts.join(" and ")) }
}

/// What a table was read as, in words.
fn content(loaded: &Loaded, read: &TableReading) -> Option<String> {
    let scene = &loaded.scene;
    let column = |words: &str, role: &str| {
        read.columns.get(role).map(|header| format!("{words} “{header}”")).unwrap_or_default()
    };
    let unit = |role: &str| read.units.get(role).map(|unit| format!(" in {unit}")).unwrap_or_default();
    let observations = || Some(counted(scene.observation_count?, "observation") + &unit("value"));
    // Observations replace the table's own means.
    let has_samples =
        loaded.import.files.iter().any(|file| !file.is_replaced && file.reading.role == Role::Samples);
    let costs = if read.columns.contains_key("value") {
        format!(", with {}{}", observations().unwrap_or_default(), column(" from", "value"))
    } else if has_samples {
        ", costing what was observed".to_owned()
    } else if read.columns.contains_key("mean") {
        column(", costing", "mean") + &unit("mean")
    } else {
        String::new()
    };
    Some(match read.role {
        Role::Network | Role::Costs if read.columns.is_empty() => loaded.summary(),
        Role::Network | Role::Costs if scene.profile.is_osm => {
            let travel = read.layout.split(", ").nth(1).unwrap_or_default();
            format!("{} {travel}{costs}", counted(scene.road_ids.len(), "arc"))
        }
        Role::Nodes if scene.profile.is_osm && scene.is_on_roads() => {
            counted(scene.weights.len(), "client") + &terms(read, ", with")
        }
        Role::Network | Role::Costs if !scene.road_ids.is_empty() => {
            let noun = if !scene.two_way.contains(&true) {
                "one-way arc"
            } else if !scene.two_way.contains(&false) {
                "two-way arc"
            } else {
                "arc"
            };
            counted(scene.road_ids.len(), noun) + &column(" from", "from") + &column(" to", "to") + &costs
        }
        Role::Network | Role::Costs => {
            let places = match (scene.link_count, scene.first_client) {
                (Some(links), _) => counted(links, "link"),
                (_, 0) => counted(scene.site_count, "point"),
                _ => counted(scene.weights.len(), "client"),
            };
            places + &column(" from", "site") + &column(" to", "client") + &costs + &terms(read, ", with")
        }
        Role::Nodes => "positions".to_owned() + &terms(read, " and"),
        Role::Sites => counted(scene.site_count, "candidate site") + &terms(read, ", with"),
        Role::Demand => {
            scene.demand_days.map_or_else(|| "the demand".to_owned(), |days| loaded.demand_history(days))
        }
        Role::Samples => observations()?,
        Role::TestSamples => "test observations".to_owned(),
        Role::Program => {
            let sense = if scene.profile.maximises { "maximises" } else { "minimises" };
            format!("a model that {sense}, with {}", counted(scene.item_names.len(), "binary variable"))
        }
        Role::Sds => "the sds".to_owned(),
        Role::Covariance => "a covariance".to_owned(),
        _ => return None,
    })
}
