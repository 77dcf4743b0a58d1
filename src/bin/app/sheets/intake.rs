//! The two ways in: choosing files, and pasting.

use leptos::prelude::*;
use wasm_bindgen::JsCast;

use crate::panels::fields::button;
use crate::panels::header::PICKER;
use crate::state::App;

pub fn choose_button(label: &'static str, class: &'static str) -> AnyView {
    button(label, class, || {
        _ = document()
            .get_element_by_id(PICKER)
            .map(|picker| picker.unchecked_into::<web_sys::HtmlElement>().click())
    })
}

pub fn paste_box(app: App) -> AnyView {
    let text = RwSignal::new(String::new());
    let open = move |_| app.add_text(&text.try_update(std::mem::take).unwrap_or_default());
    view! {
        <label class="field">
            <span>"Paste from a spreadsheet, with its header row"</span>
            <textarea rows="3" spellcheck="false" prop:value=text on:input=move |event| text.set(event_target_value(&event))></textarea>
        </label>
        <button type="button" disabled=move || text.with(|text| text.trim().is_empty()) on:click=open>"Open the pasted table"</button>
    }
    .into_any()
}
