//! What a matrix is: which way round, of costs or of roads, and where among other columns.

use std::collections::HashSet;
use std::ops::Range;

use surefoot_model::costs::pairs;
use surefoot_model::error::{Message, Remedy, Result, error, quoted};
use surefoot_model::names::Named;

use super::companions::Companions;
use super::observations::by_row;
use crate::columns::Columns;
use crate::context::STATED;
use crate::headers::roles::{CLIENT, Column, NAME, PLACE_ID, POINTS, SITE};
use crate::headers::{Header, words};
use crate::matrix::{Rectangle, Square, are_positions};
use crate::plan::{Layout, Side, letters};
use crate::table::Table;
use crate::table::numbers::plain;
use crate::values::units::Dimension;
use crate::{Reading, reshape};

/// What the user says that the rows are, by naming a column for the sites or for the clients.
fn chosen_rows(table: &Table, header: Option<usize>, reading: &Reading) -> Option<Side> {
    if table.plan().rows.is_some() {
        return table.plan().rows;
    }
    let columns = header.map_or_else(|| Columns::without_header(table), |row| Columns::below(table, row));
    let is_chosen = |role: Column| columns.choice_for(role, reading.options).flatten().is_some();
    [(CLIENT, Side::Clients), (SITE, Side::Sites)].into_iter().find(|own| is_chosen(own.0)).map(|own| own.1)
}

/// What the rows are by the terms beside them or below, or else by the ids that other files name.
fn implied_rows(matrix: &Rectangle, companions: &Companions) -> Option<Side> {
    let table = matrix.table;
    let titles = |side: Side| {
        matrix.header.into_iter().flat_map(move |row| {
            matrix.other_columns.iter().map(move |&column| (table.cell(row, column), side))
        })
    };
    let labels = |side: Side| {
        matrix
            .side
            .into_iter()
            .flat_map(move |column| matrix.other_rows.iter().map(move |&row| (table.cell(row, column), side)))
    };
    let is_term =
        |(text, side): (&str, Side)| side.terms().iter().any(|role| role.fit(&Header::new(text)).is_some());
    let by_terms = [(Side::Sites, Side::Clients), (Side::Clients, Side::Sites)]
        .map(|(own, other)| titles(own).chain(labels(other)).any(is_term));
    let names = |labels: Option<Vec<&str>>, ids: &HashSet<String>| {
        labels
            .filter(|labels| !are_positions(labels))
            .is_some_and(|labels| labels.iter().any(|label| ids.contains(*label)))
    };
    let by_ids = [[&companions.sites, &companions.clients], [&companions.clients, &companions.sites]]
        .map(|[rows, columns]| names(matrix.row_labels(), rows) || names(matrix.column_labels(), columns));
    [by_terms, by_ids].into_iter().find_map(|says| match says {
        [true, false] => Some(Side::Sites),
        [false, true] => Some(Side::Clients),
        _ => None,
    })
}

const ROWS: &str = "What are the rows of the matrix?";
/// Columns are judged by so many of their rows.
const SAMPLE_ROWS: usize = 200;

fn rows_are(side: Side) -> Remedy {
    Remedy::plan("rows", side.name(), &format!("read the rows as the {}s", side.noun()))
}

/// The least and the greatest of a column's numbers.
fn span(table: &Table, rows: impl Iterator<Item = usize>, column: usize) -> [f64; 2] {
    let numbers = rows.take(SAMPLE_ROWS).filter_map(|row| plain(table.cell(row, column)));
    numbers.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The costs to different places are of one kind, while a latitude, a longitude and a population are not.
fn are_unlike(table: &Table, rows: &[usize], columns: &[usize]) -> bool {
    let spans: Vec<[f64; 2]> =
        columns.iter().map(|&column| span(table, rows.iter().copied(), column)).collect();
    let is_far_below = |&[low, high]: &[f64; 2], &[other_low, other_high]: &[f64; 2]| {
        other_low - high > 2.0 * (high - low).min(other_high - other_low).max(0.25 * high.abs())
    };
    rows.len() >= 4 && spans.iter().any(|own| spans.iter().any(|other| is_far_below(own, other)))
}

/// Rows are sites unless something says otherwise. What the table does not state gets a warning.
pub fn orient(matrix: &Rectangle, companions: &Companions, reading: &mut Reading) -> Result<Side> {
    let table = matrix.table;
    let stated = chosen_rows(table, matrix.header, reading).map(|side| (side, STATED));
    if let Some((side, reason)) = stated.or(matrix.stated_rows().map(|side| (side, "its corner says so"))) {
        reading.decide(table, "rows", side.name(), reason);
        return Ok(side);
    }
    let (rows, columns) = (matrix.rows.len(), matrix.columns.len());
    let implied = implied_rows(matrix, companions);
    // So few columns are likelier to be coordinates, or the ends of links.
    let is_narrow = columns <= 3 && rows >= 10;
    let is_mixed = columns <= 6 && rows > columns && are_unlike(table, &matrix.rows, &matrix.columns);
    let is_unknown =
        if matrix.header.is_none() { is_narrow } else { implied.is_none() && (is_narrow || is_mixed) };
    if is_unknown && table.plan().layout.is_none() {
        let headers =
            if matrix.header.is_none() { "and no header" } else { "under headers that are not known" };
        let cause = error!(
            Ambiguous,
            "it has {rows} rows of {columns} numbers {headers}, so it could be points, links or a matrix"
        );
        return Err(table.error(cause));
    }
    let side = implied.unwrap_or(Side::Sites);
    let other = if side == Side::Sites { Side::Clients } else { Side::Sites };
    let reason = if implied.is_some() {
        "the terms beside it or the other tables imply it"
    } else {
        "nothing says otherwise"
    };
    reading.decide(table, "rows", side.name(), reason);
    let example =
        matrix.column_labels().map(|labels| format!(", such as {},", quoted(labels[0]))).unwrap_or_default();
    let doubt = format!(
        "it is read as a rectangular matrix, whose {rows} rows are the {}s and whose {columns} columns{example} are the {}s.",
        side.noun(),
        other.noun()
    );
    reading.doubt(Message::from(doubt).asks(ROWS, &format!("The {}s", side.noun())).remedy(rows_are(other)));
    if implied.is_none() && table.plan().layout.is_none() {
        reading.unsure.push(reading.current);
    }
    Ok(side)
}

/// A row is a site, as in the thesis, or the start of a road. Returns whether the user says otherwise.
pub fn has_clients_as_rows(square: &Square, values: &[f64], reading: &mut Reading) -> bool {
    let (table, order) = (square.table, square.order);
    let labels = square.header.zip(square.side);
    let corner = labels.map_or("", |(header, side)| table.cell(header, side));
    if let Some(side) = table.plan().rows.or_else(|| chosen_rows(table, Some(labels?.0), reading)) {
        reading.decide(table, "rows", side.name(), STATED);
        return side == Side::Clients;
    }
    let differ = |(a, b): (usize, usize)| values[a * order + b].to_bits() != values[b * order + a].to_bits();
    if !pairs(order).any(differ) {
        return false;
    }
    let words = Header::new(corner);
    let first_word = words.words.first().map_or("", String::as_str);
    if Side::of(first_word) == Some(Side::Sites) || words::is_in("from origin origins source", first_word) {
        reading.decide(table, "rows", Side::Sites.name(), "its corner says so");
        return false;
    }
    reading.decide(table, "rows", Side::Sites.name(), "nothing says otherwise");
    let remedy = Remedy::plan("rows", Side::Clients.name(), "read it from column to row");
    let asking = |message: Message| {
        message.asks("Which way does the matrix run?", "From row to column").remedy(remedy)
    };
    if Side::of(corner) == Some(Side::Clients)
        || words::is_in("to destination destinations dest target", first_word)
    {
        reading.doubt(asking(
            format!("it is read from row to column, though its corner is {}.", quoted(corner)).into(),
        ));
    } else if table.hints.is_nested {
        reading.doubt(asking(
            "its outer keys are read as the rows, though pandas writes the columns there.".into(),
        ));
    } else {
        reading.questions.push(asking(Message::default()).in_file(&table.name));
    }
    false
}

/// A square with gaps can list the roads, and not the cost of every pair.
pub fn ask_about_roads(square: &Square, values: &[f64], reading: &mut Reading) {
    let order = square.order;
    let off_diagonal = values.chunks(order + 1).flat_map(|run| &run[1..]);
    let gaps = off_diagonal.filter(|&&value| !value.is_finite() || value == 0.0).count();
    if gaps == 0 || order < 3 || square.table.plan().layout.is_some() {
        return;
    }
    let remedy =
        Remedy::plan("layout", Layout::Adjacency.name(), "read it as roads, where a blank or 0 is no road");
    let message = Message::from(format!(
        "{gaps} of its pairs have no cost or 0, and each cost is read as a link from a site to a client, and not as a road."
    ));
    let message = message.asks("What does the matrix hold?", "The cost of each pair").remedy(remedy);
    // A few gaps are links that are not allowed.
    if 5 * gaps >= order * (order - 1) {
        reading.doubt(message);
    } else {
        reading.questions.push(message.in_file(&square.table.name));
    }
}

/// The matrix in the columns that the plan gives, whose rows go by the names beside it.
pub fn of_block<'a>(
    table: &'a Table,
    in_file: &Range<usize>,
    reading: &mut Reading,
) -> Result<Rectangle<'a>> {
    let block = reshape::own_columns(table, in_file);
    let places = Columns::find(table, POINTS, reading.options);
    if block.is_empty() || places.rows.is_empty() {
        return Err(table.error("its block is empty"));
    }
    let is_longer = block.end < places.width()
        && places.unused().any(|column| column == block.end)
        && places.profile(block.end).is_numeric;
    if is_longer && reading.options.recipe.is_some() {
        let longer = [in_file.start, in_file.end].map(letters).join(":");
        let doubt = Message::from(format!(
            "{} stands beside the recipe's matrix, and is not a part of it.",
            places.mention(block.end)
        ));
        reading.doubt(
            doubt.asks("Where does the matrix end?", "Where the recipe says").remedy(Remedy::plan(
                "block",
                &longer,
                "take it in",
            )),
        );
    }
    let texts = places.unused().filter(|&column| !places.profile(column).is_numeric);
    let mut names = [PLACE_ID, NAME].into_iter().filter_map(|role| places.get(role)).chain(texts);
    let side = names.find(|column| !block.contains(column) && places.is_unique(*column));
    Ok(Rectangle::of_block(table, places.header_row, side, block))
}

/// A table of points can have the costs between them, or to other places, beside their coordinates.
pub fn ask_about_block(points: &Columns, reading: &mut Reading) {
    let table = points.table;
    if table.plan().layout.is_some() || points.header_row.is_none() {
        return;
    }
    let is_number = |&column: &usize| {
        !points.headers[column].has(words::KEY)
            && !points.title(column).is_empty()
            && points.profile(column).is_numeric
    };
    let numbers: Vec<usize> = points.unused().filter(is_number).collect();
    let rows: Vec<usize> = points.data_rows().collect();
    let is_square = |block: &&[usize]| {
        rows.iter()
            .zip(*block)
            .all(|(&row, &column)| plain(table.cell(row, column)).is_none_or(|value| value == 0.0))
    };
    let is_of_one_kind = |block: &&[usize]| {
        let first = &points.headers[block[0]];
        let is_cost = |header: &Header| {
            matches!(header.dimension(), Some(Dimension::Time | Dimension::Length | Dimension::Money))
                || header.has(words::COST)
        };
        let are_alike = block.iter().all(|&column| {
            is_cost(&points.headers[column]) && points.headers[column].dimension() == first.dimension()
        });
        let shape = |column: usize| points.title(column).replace(|letter: char| letter.is_ascii_digit(), "");
        let are_numbered = block.iter().all(|&column| shape(column) == shape(block[0]));
        let is_history = by_row::timed_columns(points).contains(&block[0])
            || first.has(words::DEMAND)
            || first.has(words::MONTH)
            || first.has(words::WEEKDAY);
        !is_history && (are_alike || are_numbered || (block.len() > 2 && !are_unlike(table, &rows, block)))
    };
    for run in numbers.chunk_by(|a, b| a + 1 == *b).filter(|run| run.len() > 1) {
        let square = run.windows(rows.len().max(2)).find(is_square);
        let Some(block) = square.or(Some(run).filter(is_of_one_kind)) else { continue };
        let (first, last) = (block[0], block[block.len() - 1]);
        let range = [first, last].map(|column| letters(table.hints.margin + column)).join(":");
        let layout = if square.is_some() { Layout::Matrix } else { Layout::Rectangle };
        let mut doubt = Message::from(format!(
            "the costs are distances between its points, and the columns from {} to {} are not used for them.",
            points.mention(first),
            points.mention(last)
        ));
        let readings = match layout {
            Layout::Matrix => [
                (Side::Sites, "read them as the costs from row to column"),
                (Side::Clients, "read them as the costs from column to row"),
            ],
            _ => [
                (Side::Clients, "read them as the costs from a site in each column"),
                (Side::Sites, "read them as the costs to a client in each column"),
            ],
        };
        for (side, action) in readings {
            doubt = doubt.remedies([
                Remedy::plan("block", &range, action),
                Remedy::plan("layout", layout.name(), "").further(),
                Remedy::plan("rows", side.name(), "").further(),
            ]);
        }
        return reading.doubt(doubt.asks("Where are the costs?", "Distances between the points"));
    }
}
