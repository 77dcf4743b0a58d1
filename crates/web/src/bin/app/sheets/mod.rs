//! The views that take the page's full width: how to bring data, and what was made of it.

pub mod filters;
mod guide;
mod intake;
mod layout;
mod options;
mod preview;
mod questions;
mod range;
mod review;
mod stored;

pub use intake::{add_button, paste_box};
use leptos::prelude::*;
pub use preview::role_label;

use crate::state::{App, Sheet};
use crate::widgets::keyed;

pub fn view(app: App) -> AnyView {
    keyed(
        move || app.sheet_on_show(),
        move |sheet| {
            let Some(sheet) = sheet else { return Vec::new() };
            window().scroll_to_with_x_and_y(0.0, 0.0);
            vec![match sheet {
                Sheet::Guide => guide::view(app),
                Sheet::Review => review::view(app),
            }]
        },
    )
}
