//! The line under the header, which says what the data on show is.

use leptos::prelude::*;
use surefoot::{Origin, ProblemKind, Role, TableReading};

use super::fields::{button, live};
use crate::loaded::Loaded;
use crate::sheets::Sheet;
use crate::state::App;
use crate::words::counted;

pub fn view(app: App) -> AnyView {
    let content = live(move || {
        let Some(loaded) = app.loaded.get().filter(|_| !app.is_opening.get()) else {
            return app
                .is_opening
                .get()
                .then(|| view! { <p class="pending">"Reading the data…"</p> }.into_any())
                .into_iter()
                .collect();
        };
        let (text, action) = if loaded.is_example() {
            let text = format!(
                "An example: {}. Open your own files, drop them here, or paste a table.",
                loaded.scene.name
            );
            (text, button("Use your own data", "primary chip", move || app.sheet.set(Some(Sheet::Guide))))
        } else {
            let label = match loaded.account.doubts.len() {
                0 => "Review".to_owned(),
                doubts => format!("Review {}", counted(doubts, "doubt")),
            };
            let class = if loaded.account.doubts.is_empty() { "chip" } else { "chip danger" };
            (reading(&loaded), button(label, class, move || app.sheet.set(Some(Sheet::Review))))
        };
        vec![view! { <p>{text}</p> }.into_any(), action]
    });
    view! { <div class="status" data-testid="status" hidden=move || app.sheet_on_show().is_some()>{content}</div> }.into_any()
}

fn reading(loaded: &Loaded) -> String {
    if matches!(loaded.origin, Origin::Embedded(_)) {
        return format!("The data came in the link: {}.", loaded.summary());
    }
    let files = loaded.account.files.iter().filter(|file| !file.is_replaced);
    let mut parts: Vec<String> = files
        .filter_map(|file| Some(format!("{} as {}", file.name, content(loaded, &file.reading)?)))
        .collect();
    if let [_, .., last] = &mut parts[..] {
        last.insert_str(0, "and ");
    }
    let options = &loaded.account.uploads.manifest.options;
    let hours = options.hours.iter().map(|hours| format!("hours {hours}"));
    let filters: Vec<String> =
        options.days.iter().cloned().chain(hours).chain(options.conditions.clone()).collect();
    let kept = if filters.is_empty() { String::new() } else { format!(" Kept: {}.", filters.join(", ")) };
    format!("We read {}.{kept}", parts.join("; "))
}

fn content(loaded: &Loaded, read: &TableReading) -> Option<String> {
    let scene = &loaded.scene;
    let column = |words: &str, role: &str| {
        read.columns.get(role).map(|header| format!("{words} “{header}”")).unwrap_or_default()
    };
    let unit = |role: &str| read.units.get(role).map(|unit| format!(" in {unit}")).unwrap_or_default();
    let observations = || Some(counted(scene.observation_count?, "observation") + &unit("value"));
    let costs = match read.columns.contains_key("value") {
        true => format!(", with {}{}", observations().unwrap_or_default(), column(" from", "value")),
        false if read.columns.contains_key("mean") => column(", costing", "mean") + &unit("mean"),
        false => String::new(),
    };
    Some(match read.role {
        Role::Network | Role::Costs if read.columns.is_empty() => loaded.summary(),
        Role::Network | Role::Costs if scene.kind == ProblemKind::Route => {
            let noun = match [false, true].map(|way| scene.two_way.contains(&way)) {
                [true, false] => "one-way arc",
                [false, true] => "two-way arc",
                _ => "arc",
            };
            counted(scene.road_ids.len(), noun) + &column(" from", "from") + &column(" to", "to") + &costs
        }
        Role::Network | Role::Costs => {
            let places =
                scene.link_count.map_or(counted(scene.site_count, "point"), |links| counted(links, "link"));
            places
                + &column(" from", "site")
                + &column(" to", "client")
                + &costs
                + &column(", with the demand", "weight")
        }
        Role::Nodes => "positions".to_owned() + &column(" and the demand", "weight"),
        Role::Samples => observations()?,
        Role::TestSamples => "test observations".to_owned(),
        Role::Covariance => "a covariance".to_owned(),
        _ => return None,
    })
}
