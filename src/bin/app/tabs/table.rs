//! Tables of text, which are also what stands in for the plots.

use leptos::prelude::*;

pub fn text(cell: impl Into<String>) -> AnyView {
    cell.into().into_any()
}

pub fn plain(label: &'static str, header: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    let cells = |row: Vec<String>| row.into_iter().map(text).collect::<Vec<_>>();
    of_views(label, cells(header), rows.into_iter().map(cells).collect())
}

pub fn of_views(label: &'static str, header: Vec<AnyView>, rows: Vec<Vec<AnyView>>) -> AnyView {
    with_body(label, header, rows.into_iter().map(row).collect::<Vec<_>>().into_any())
}

pub fn row(cells: Vec<AnyView>) -> AnyView {
    view! { <tr>{cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> }.into_any()
}

pub fn with_body(label: &'static str, header: Vec<AnyView>, body: AnyView) -> AnyView {
    view! {
        <div class="table" tabindex="0" role="group" aria-label=label>
            <table>
                <thead><tr>{header.into_iter().map(|cell| view! { <th scope="col">{cell}</th> }).collect_view()}</tr></thead>
                <tbody>{body}</tbody>
            </table>
        </div>
    }
    .into_any()
}
