//! The thesis's experiments, rerun in this browser.

use leptos::prelude::*;
use surefoot::Experiment;
use surefoot::internal::{Command, Reply};

use super::convergence::curves;
use super::{heading, pair, sentence, table};
use crate::canvas::plot;
use crate::engine::{self, Event, Ticket};
use crate::panels::fields::{button, keyed, live, note, row};
use crate::state::App;

pub fn view(app: App) -> Vec<AnyView> {
    let (done, ticket, ending) =
        (RwSignal::new(Vec::new()), RwSignal::new(None::<Ticket>), RwSignal::new(String::new()));
    let start = move |quick: bool| {
        done.set(Vec::new());
        ending.set(String::new());
        ticket.set(Some(engine::submit(Command::Reproduce { quick }, Vec::new(), move |event| {
            ending.try_set(match event {
                Event::Reply(Reply::Experiment(experiment)) => {
                    return done.try_update(|done| done.push(experiment)).unwrap_or(());
                }
                Event::Reply(Reply::Failed(error)) => crate::wording::error(&error),
                Event::Reply(_) => "All the experiments have run.".to_owned(),
                Event::Stopped | Event::Cancelled => "Stopped before the end.".to_owned(),
            });
            ticket.try_set(None);
        })));
    };
    on_cleanup(move || _ = ticket.try_get_untracked().flatten().map(engine::cancel));
    let controls = move |is_running: bool| {
        if is_running {
            return vec![row(vec![button("Stop the experiments", "", move || app.stop())]), note("Running…")];
        }
        vec![row(vec![
            button("Quick run, under a minute", "primary", move || start(true)),
            button("Full run, about ten minutes", "", move || start(false)),
        ])]
    };
    vec![
        sentence(
            "Rerun the experiments of the thesis on seeded instances, beside its published figures. Its own instances are not published, so compare rates and ranges.",
        ),
        keyed(move || ticket.get().is_some(), controls),
        live(move || done.get().into_iter().flat_map(|experiment| section(app, experiment)).collect()),
        live(move || vec![note(ending.get())]),
    ]
}

fn section(
    app: App,
    Experiment { title, table: mut rows, finding, curves: points, .. }: Experiment,
) -> [AnyView; 3] {
    let figures = table::plain("The experiment's figures", rows.remove(0), rows);
    let body = if points.is_empty() {
        figures
    } else {
        pair(
            vec![plot::view(app, "experiment", move || curves(&points, "Objective".into()), None)],
            vec![figures],
        )
    };
    [heading(title), body, sentence(finding)]
}
