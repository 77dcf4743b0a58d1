//! What only a location problem has: an answer for each k, and what each centre serves.

use surefoot::{AnswerForK, Catchment, Json, Named};

use crate::summary::{places, titled};
use crate::terminal::json;
use crate::words::{count, gap, number, percent};

pub fn by_k_json(all: &[AnswerForK]) -> Vec<Json<'static>> {
    all.iter().map(|own| json().answer(&own.answer).with("k", &own.k)).collect()
}

pub fn by_k(all: &[AnswerForK]) -> String {
    let objective = |at: usize| Some(all.get(at)?.answer.solution.as_ref()?.objective);
    let row = |(at, AnswerForK { k, answer, .. }): (usize, &AnswerForK)| {
        let before = at.checked_sub(1).and_then(objective).filter(|&before| before > 0.0);
        let saving = before.zip(objective(at)).map(|(before, own)| percent(1.0 - own / before));
        let figures =
            [objective(at).map(number), saving, answer.gap.map(gap), answer.solution.as_ref().map(places)];
        [count(*k), answer.status.name().to_owned()]
            .into_iter()
            .chain(figures.map(Option::unwrap_or_default))
            .collect()
    };
    titled(
        "Cost against k",
        &["k", "Status", "Objective", "Saves", "Gap", "Centres"],
        all.iter().enumerate().map(row),
    )
}

pub fn has_terms(all: &[Catchment]) -> bool {
    all.iter().any(|own| own.capacity.is_some() || own.fixed_cost.is_some())
}

/// A column that no centre has a value for is left out.
pub fn catchments(all: &[Catchment]) -> String {
    type Column<'a> = (&'a str, &'a dyn Fn(&Catchment) -> Option<String>);
    let has_limits = all.iter().any(|own| own.capacity.is_some());
    let overload = |own: &Catchment| {
        let basis =
            own.overload_days.map_or("if normal".to_owned(), |days| format!("of {} days", count(days)));
        Some(format!("{} {basis}", percent(own.overload?)))
    };
    let mut columns: Vec<Column> = vec![
        ("Centre", &|own| Some(own.centre.clone())),
        ("Clients", &|own| Some(count(own.clients))),
        ("Demand", &|own| Some(number(own.demand))),
        ("Mean cost", &|own| own.mean.map(number)),
        ("Farthest", &|own| own.farthest.map(number)),
        ("Load", &|own| Some(number(own.load))),
        ("Capacity", &|own| own.capacity.map(number)),
        ("Overloaded", &overload),
        ("Fixed cost", &|own| own.fixed_cost.map(number)),
    ];
    columns
        .retain(|column| (has_limits || column.0 != "Load") && all.iter().any(|own| column.1(own).is_some()));
    let rows = all.iter().map(|own| columns.iter().map(|column| column.1(own).unwrap_or_default()).collect());
    titled("What each centre serves", &columns.iter().map(|column| column.0).collect::<Vec<_>>(), rows)
}
