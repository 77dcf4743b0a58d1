//! Text tables with any usual separator.

use surefoot_model::csv::unguarded;
use surefoot_model::error::Result;

use super::Table;
use super::records::Records;
use crate::limits;

const SPACE: u8 = b' ';
/// In order of preference: a file split by one of the first may also be full of commas or spaces.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', SPACE];
const SAMPLE_LINES: usize = 60;
const SAMPLE_BYTES: usize = 20_000_000;
/// Tables pasted from a chat or a README come with their code fence.
const FENCE: &str = "```";

pub fn read(name: &str, text: &str) -> Result<Table> {
    // Excel can write and honours a first line that names the separator.
    let first_line = text.lines().next().unwrap_or("").trim_matches('"');
    let declared =
        first_line.strip_prefix("sep=").filter(|rest| rest.len() == 1).map(|rest| rest.as_bytes()[0]);
    let is_data = |line: &&str| {
        !line.trim().is_empty() && !["# ", "~", FENCE].iter().any(|mark| line.starts_with(mark))
    };
    let sample = sample(records(text).filter(is_data));
    // TNTP node files end their rows with a semicolon and space them unevenly.
    let is_tntp_row = |line: &&&str| {
        line.trim_end()
            .strip_suffix(';')
            .is_some_and(|rest| !rest.contains([';', ',']) && rest.split_whitespace().count() >= 3)
    };
    let is_tntp = 2 * sample.iter().filter(is_tntp_row).count() > sample.len();
    let separator = declared.unwrap_or_else(|| if is_tntp { SPACE } else { detect(&sample) });

    // R's write.table leaves its row names without a header cell.
    let widths: Vec<usize> = sample
        .iter()
        .map(|line| count_cells(line.trim_end().trim_end_matches(char::from(separator)), separator))
        .collect();
    let lacks_corner = widths.len() > 1
        && widths[1..].iter().all(|&width| width == widths[0] + 1)
        && (sample.iter().all(|line| line.starts_with('"')) || has_row_names_above(&sample, separator));
    let mut table = Table::new(name, Some(separator));

    if separator == SPACE {
        for (index, line) in
            text.lines().enumerate().filter(|(_, line)| !line.starts_with('~') && !line.starts_with(FENCE))
        {
            let line = if is_tntp { line.trim_end().trim_end_matches(';') } else { line };
            table.push(
                index + 1,
                (lacks_corner && table.len() == 0).then_some("").into_iter().chain(words(line)),
            )?;
        }
    } else {
        append(&mut table, text, usize::from(declared.is_some()), 0, lacks_corner)?;
    }
    table.drop_margin();
    Ok(table)
}

/// A later piece of the text that `first` was read from, which has this many lines before it.
pub fn read_more(first: &Table, text: &str, lines_before: usize) -> Result<Table> {
    let mut table = first.emptied();
    append(&mut table, text, 0, lines_before, false).map(|()| table)
}

/// Whether [`read_more`] can go on from this table, whose last row is that of `text`.
pub fn can_continue(first: &Table, text: &str) -> bool {
    let last_line = text.trim_end_matches('\n').rsplit('\n').next().unwrap_or("");
    let has_margin = |separator: u8| {
        last_line.as_bytes().first() == Some(&separator) && !first.cell(first.len() - 1, 0).is_empty()
    };
    first.len() > 0 && first.separator.is_some_and(|separator| separator != SPACE && !has_margin(separator))
}

fn append(
    table: &mut Table,
    text: &str,
    skipped: usize,
    lines_before: usize,
    lacks_corner: bool,
) -> Result<()> {
    let mut records = Records::new(text, table.separator.unwrap_or(b','), lines_before);
    while records.advance()? {
        let cells = records.cells();
        let is_fence = cells.clone().next().is_some_and(|cell| cell.starts_with(FENCE));
        if !is_fence && records.line > skipped {
            let corner = (lacks_corner && table.len() == 0).then_some("");
            table.push(records.line, corner.into_iter().chain(cells.map(unquote).map(unguarded)))?;
        }
    }
    Ok(())
}

/// Lines, with those of a quoted cell joined. A stray quotation mark joins none.
fn records(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = &text[..text.floor_char_boundary(2 * SAMPLE_BYTES)];
    std::iter::from_fn(move || {
        let (mut lines, mut quotes) = (rest.split_inclusive('\n').take(SAMPLE_LINES), 0);
        let (first, mut length) = (lines.clone().next()?.len(), 0);
        let is_closed = |line: &str| {
            (length, quotes) =
                (length + line.len(), quotes + line.bytes().filter(|&byte| byte == b'"').count());
            quotes.is_multiple_of(2)
        };
        let end = if lines.any(is_closed) { length } else { first };
        let record;
        (record, rest) = rest.split_at(end);
        Some(record.trim_end_matches('\n'))
    })
}

/// The first lines, as far as they can be read many times over.
fn sample<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let start = |line: &'a str| &line[..line.floor_char_boundary(SAMPLE_BYTES)];
    let mut length = 0;
    let fits = |line: &&str| {
        length += line.len();
        length <= SAMPLE_BYTES
    };
    lines.take(SAMPLE_LINES).map(start).take_while(fits).collect()
}

/// As a matrix has.
fn has_row_names_above(sample: &[&str], separator: u8) -> bool {
    let is_separator = |c: char| c == char::from(separator) || (separator == SPACE && c == '\t');
    let mut lines =
        sample.iter().map(|line| line.trim().split(is_separator).map(|cell| cell.trim_matches([' ', '"'])));
    let above: std::collections::HashSet<&str> =
        lines.next().into_iter().flatten().take(2 * limits::DENSE_ORDER).collect();
    let is_square = sample.len() == SAMPLE_LINES
        || sample.len() == above.iter().filter(|name| !name.is_empty()).count() + 1;
    is_square && lines.all(|mut cells| cells.next().is_some_and(|name| above.contains(name)))
}

/// The CSV reader leaves the quotes on a cell that has a space before them.
fn unquote(cell: &str) -> &str {
    cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"')).unwrap_or(cell)
}

/// The separator that splits the most lines into the same number of cells.
fn detect(sample: &[&str]) -> u8 {
    // The number of lines that it splits, and those of them that have the usual number of cells.
    let split_by = |separator: u8| {
        let widths = sample.iter().map(|line| (*line, count_cells(line, separator)));
        let widths: Vec<_> = widths.filter(|entry| entry.1 > 1).collect();
        let agreeing =
            |width: usize| widths.iter().filter(move |entry| entry.1 == width).map(|entry| entry.0);
        let usual = widths.iter().map(|entry| agreeing(entry.1).collect::<Vec<_>>()).max_by_key(Vec::len);
        (widths.len(), usual.unwrap_or_default())
    };
    // Spaces also occur inside cells and titles, so they count only where no other mark could be the separator.
    let is_plausible = |separator: u8| {
        let is_no_decimal =
            |three: &[u8]| three[1] == separator && !(three[0].is_ascii_digit() && three[2].is_ascii_digit());
        let usual = split_by(separator).1;
        let is_aligning = separator == b'\t' && usual.iter().all(|line| line.contains("\t\t"));
        let is_seen =
            separator == b'\t' || usual.iter().any(|line| line.as_bytes().windows(3).any(is_no_decimal));
        2 * usual.len() > sample.len() && is_seen && !is_aligning
    };
    let has_marks = sample.iter().all(|line| line.contains([',', ';', '|']))
        || b"\t,;|".iter().copied().any(is_plausible);
    let has_tabs = sample.iter().any(|line| line.contains('\t'));
    let agreement = |separator: u8| match (separator, split_by(separator)) {
        (SPACE, _) if has_marks => 0,
        (SPACE, (_, usual)) if has_tabs => 2 * usual.len(),
        (_, (split, usual)) => split + usual.len(),
    };
    let best = SEPARATORS.into_iter().rev().max_by_key(|&separator| agreement(separator));
    // A single column may have a title with spaces in it.
    best.filter(|&separator| separator != SPACE || agreement(SPACE) > sample.len()).unwrap_or(b',')
}

fn count_cells(line: &str, separator: u8) -> usize {
    if separator == SPACE {
        return words(line).count();
    }
    let mut is_quoted = false;
    let separates = |byte: &u8| {
        is_quoted ^= *byte == b'"';
        *byte == separator && !is_quoted
    };
    1 + line.bytes().filter(separates).count()
}

/// Splits at runs of spaces and tabs, keeping quoted text whole.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\t']);
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let (word, after) = quoted.or_else(|| rest.split_once([' ', '\t'])).unwrap_or((rest, ""));
        let is_done = rest.is_empty();
        rest = after;
        (!is_done).then_some(word)
    })
}
