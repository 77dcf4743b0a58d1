//! The columns that give an arc its two ends.

use crate::columns::Columns;
use crate::headers::roles::{Column, END_AXES, FROM, SHAPE, TO};

/// The roles that identify an arc's ends, if the table has any.
pub fn keys(columns: &Columns) -> Option<&'static [Column]> {
    [&[FROM, TO][..], &END_AXES, &[SHAPE]].into_iter().find(|keys| columns.has(keys))
}

/// Settles on those roles. Coordinates that lack a partner are not used.
pub fn choose(columns: &mut Columns) -> Vec<Column> {
    if !columns.has(&END_AXES) {
        END_AXES.into_iter().for_each(|role| columns.release(role));
    }
    let keys = keys(columns).unwrap_or(&[FROM, TO]).to_vec();
    [FROM, TO].into_iter().filter(|role| !keys.contains(role)).for_each(|role| columns.release(role));
    keys
}

pub fn has_positions(columns: &Columns) -> bool {
    columns.has(&END_AXES) || columns.has(&[SHAPE])
}
