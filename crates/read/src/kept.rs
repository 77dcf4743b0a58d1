//! The rows of a table that the filter keeps, whole or a piece at a time.

use std::borrow::Cow;

use surefoot_model::error::Result;

use crate::account::reason::FILTERED;
use crate::table::{Rest, Table, encoding};
use crate::{Reading, limits};

/// Visits each piece, of which the first has the header. A table that is in memory is one piece.
pub fn each_piece(
    table: &Table,
    reading: &mut Reading,
    visit: impl FnMut(&Table, bool, &mut Reading) -> Result<()>,
) -> Result<()> {
    each_piece_with_numbers(table, None, reading, visit)
}

/// The same for a visitor that needs no text of the column `as_numbers`.
pub fn each_piece_with_numbers(
    table: &Table,
    as_numbers: Option<usize>,
    reading: &mut Reading,
    mut visit: impl FnMut(&Table, bool, &mut Reading) -> Result<()>,
) -> Result<()> {
    let stream = match &table.stream {
        None => return visit(table, true, reading),
        Some(Rest::Text(stream)) => stream,
        Some(Rest::Columnar(file)) => {
            let mut is_first = true;
            return file.each(table, as_numbers, &mut |piece, fraction| {
                visit(&piece, std::mem::take(&mut is_first), reading)?;
                reading.report(&table.name, fraction);
                Ok(true)
            });
        }
        Some(Rest::Frame(frame)) => {
            return frame.pieces().try_for_each(|rows| {
                let piece = frame.piece(&table.name, rows.clone()).map_err(|error| table.error(error))?;
                visit(&piece, rows.start == 0, reading)?;
                reading.report(&table.name, rows.end as f64 / frame.0.rows() as f64);
                Ok(())
            });
        }
    };
    let (mut pieces, mut is_first) = (stream.pieces().map_err(|error| table.error(error))?, true);
    while let Some(piece) = pieces.next(table).map_err(|error| table.error(error))? {
        visit(&piece, std::mem::take(&mut is_first), reading)?;
        reading.report(&table.name, pieces.fraction());
    }
    if pieces.is_encoding_guessed {
        reading.doubt(encoding::doubt());
    }
    Ok(())
}

pub fn whole<'a>(table: &'a Table, reading: &mut Reading) -> Result<Cow<'a, Table>> {
    at_most(table, limits::ROWS, "rows", reading)
}

/// Refuses a long table as soon as it is well past the `limit` of its rows, which are `what`.
pub fn at_most<'a>(
    table: &'a Table,
    limit: usize,
    what: &str,
    reading: &mut Reading,
) -> Result<Cow<'a, Table>> {
    let sieve = reading.filter.sieve(table);
    if table.stream.is_none() && sieve.columns().next().is_none() {
        return Ok(Cow::Borrowed(table));
    }
    let mut kept = table.emptied();
    let width = table.width(0..table.len());
    each_piece(table, reading, |piece, is_first, _| {
        for row in 0..piece.len() {
            if (is_first && row < sieve.first_row) || sieve.keeps(piece, row) {
                kept.push(piece.line(row), piece.cells(row)).map_err(|error| table.error(error))?;
            } else if !piece.is_footnote(row, width) {
                kept.drop_row();
            }
        }
        // Some of the rows can be comments or repeated headers.
        limits::check_so_far(kept.len() - kept.len() / 10, limit, what).map_err(|error| table.error(error))
    })?;
    let dropped = kept.dropped_before(kept.len());
    reading.account().leaves_out(dropped, FILTERED);
    if dropped > 0 && kept.len() <= sieve.first_row {
        return Err(sieve.refusal(table));
    }
    Ok(Cow::Owned(kept))
}
