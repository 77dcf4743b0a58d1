//! A column that says which of a table's places are sites, and which are clients.

use std::borrow::Cow;
use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result, quoted};

use crate::columns::Columns;
use crate::headers::roles::{KIND, NAME, PLACE_ID, POINTS};
use crate::headers::words::is_in;
use crate::headers::{has_word, words};
use crate::plan::Side;
use crate::table::Table;
use crate::{Reading, TableReading};

/// A column with more values than this holds names, even if they are `Depot 1` and `Customer 1`.
const MOST_KINDS: usize = 8;
const HEADERS: &str = "kind type role category class";
const HOW: &str = "with words such as \"site\" and \"client\"";

/// Beyond the words of headers, these name a kind of place.
const SITES: &str = "dc hub hubs factory factories supplier suppliers source";
const CLIENTS: &str = "retailer retailers consumer consumers household households";
/// These are clients beside depots, and sites beside customers.
const SHOPS: &str = "store stores shop shops outlet outlets";

/// What a column's cells say about their places.
struct Kinds {
    /// It marks the clients that are candidates too.
    is_mark: bool,
    shops: Side,
}

impl Kinds {
    fn of(columns: &Columns, column: usize) -> Self {
        let header = &columns.headers[column];
        let is_mark = header.has("candidate eligible potential")
            || (header.has("is can") && (header.has(words::SITE) || header.has("dc hub")))
            || (header.has("can may") && header.has("open"));
        let own = Self { is_mark, shops: Side::Clients };
        let has = |side: Side| {
            columns.cells(column).any(|cell| !has_word(cell, SHOPS) && own.side(cell) == Some(side))
        };
        Self {
            shops: if has(Side::Sites) && !has(Side::Clients) { Side::Clients } else { Side::Sites },
            ..own
        }
    }

    fn side(&self, cell: &str) -> Option<Side> {
        let lists = [(SHOPS, self.shops), (SITES, Side::Sites), (CLIENTS, Side::Clients)];
        lists.into_iter().find(|list| has_word(cell, list.0)).map(|list| list.1).or_else(|| Side::of(cell))
    }

    /// Whether a place is a site, and whether it is a client.
    fn roles(&self, cell: &str) -> [bool; 2] {
        let cell = cell.to_lowercase();
        match self.side(&cell) {
            Some(side) => [side == Side::Sites, side == Side::Clients],
            None if cell == "both" || (self.is_mark && is_in("1 1.0 true yes y x", &cell)) => [true; 2],
            None => [false, self.is_mark && (cell.is_empty() || is_in("0 0.0 false no n", &cell))],
        }
    }
}

/// The column that says which places are sites and which clients.
pub fn column(columns: &Columns, reading: &Reading) -> Option<usize> {
    let tells = |&column: &usize| {
        let different = columns.cells(column).collect::<HashSet<_>>();
        if different.len() > MOST_KINDS {
            return false;
        }
        let own = Kinds::of(columns, column);
        let kinds = || different.iter().map(|cell| own.roles(cell)).filter(|kind| *kind != [false; 2]);
        let is_names =
            !own.is_mark && different.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        let is_headed = own.is_mark || columns.headers[column].has(HEADERS) || !columns.is_unique(column);
        !is_names
            && is_headed
            && kinds().any(|kind| kind[0])
            && kinds().any(|kind| kind[1])
            && kinds().any(|kind| kind != [true; 2])
    };
    let worded = [NAME, PLACE_ID]
        .into_iter()
        .filter(|&role| !columns.is_spelt(role))
        .filter_map(|role| columns.get(role));
    columns
        .choice_for(KIND, reading.options)
        .unwrap_or_else(|| columns.unused().take(50).chain(worded).find(tells))
}

/// Warns of a column of kinds that names one side, and the other in words that are not known.
pub fn doubt_unused(columns: &Columns, reading: &mut Reading) {
    let names_one_side = |&column: &usize| {
        let (different, own) = (columns.cells(column).collect::<HashSet<_>>(), Kinds::of(columns, column));
        let known = different.iter().filter(|cell| own.side(cell).is_some()).count();
        different.len() <= MOST_KINDS && (1..different.len()).contains(&known)
    };
    let mut headed = columns.unused().filter(|&column| columns.headers[column].has(HEADERS));
    if let Some(column) =
        headed.find(names_one_side).filter(|_| columns.choice_for(KIND, reading.options).is_none())
    {
        let title = quoted(&columns.title(column));
        reading.doubt(format!("{title} is not used. To tell sites from clients, it must mark both, {HOW}."));
    }
}

/// The rows of one side, without the column of kinds, if the table has one.
pub fn only<'a>(table: Cow<'a, Table>, side: Side, reading: &mut Reading) -> Result<Cow<'a, Table>> {
    let columns = Columns::find(&table, POINTS, reading.options);
    let Some(column) = column(&columns, reading) else { return Ok(table) };
    let (title, is_chosen) =
        (quoted(&columns.title(column)), columns.choice_for(KIND, reading.options).is_some());
    let mut own = Kinds::of(&columns, column);
    own.is_mark |= is_chosen && !columns.cells(column).take(1000).any(|cell| own.side(cell).is_some());
    let kinds: Vec<[bool; 2]> = columns.cells(column).map(|cell| own.roles(cell)).collect();
    let [sites, clients] = [0, 1].map(|side| kinds.iter().filter(|kind| kind[side]).count());
    if sites == 0 || clients == 0 {
        return Err(table.error(format!("{title} must mark some places as sites and some as clients, {HOW}")));
    } else if !is_chosen {
        let doubt = Message::from(format!("{title} tells its sites ({sites}) from its clients ({clients})."));
        reading.doubt(
            doubt
                .asks("Which places can be centres?", &format!("Those that {title} marks"))
                .remedy(Remedy::column("kind", "let every place be both").to("")),
        );
    }
    let others = || columns.rows.clone().zip(&kinds).filter(|row| *row.1 == [false; 2]).map(|row| row.0);
    if others().next().is_some() {
        let values = table.some_values(others(), column);
        reading.doubt(format!(
            "rows whose {title} is {values} are neither, and are left out: {} in all.",
            others().count()
        ));
    }
    let mut own = table.emptied();
    for row in 0..table.len() {
        match row.checked_sub(columns.rows.start) {
            Some(place) if !kinds[place][side as usize] => own.drop_row(),
            _ => own.push(
                table.line(row),
                table.cells(row).zip(0..).map(|(cell, at)| if at == column { "" } else { cell }),
            )?,
        }
    }
    Ok(Cow::Owned(own))
}

/// Completes the account of a table that has been read for each side. `earlier` is that of the first reading.
pub fn account_for_both(earlier: &TableReading, kinds: &str, reading: &mut Reading) {
    let account = reading.account();
    earlier.columns.iter().for_each(|(role, header)| account.uses(role, header));
    account.uses(KIND.name, kinds);
    (account.layout, account.rows) = ("a row for each site or client".to_owned(), None);
}
