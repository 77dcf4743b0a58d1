//! Observations with a row for each value, read a piece at a time.

use surefoot_model::error::Result;

use super::collector::{Collector, Subjects};
use super::timeline::Timeline;
use super::{Observed, rounds};
use crate::account::reason::OUTSIDE;
use crate::columns::Columns;
use crate::headers::roles::{Column, VALUE, WHEN};
use crate::propose::observations::keys::Key;
use crate::propose::observations::long::{LongColumns, about_other_ids};
use crate::table::listed;
use crate::variables::Variables;
use crate::{Reading, kept};

/// The key, the variables, and the first few ids that are none of theirs.
struct Known<'a, 'b>(Key, &'a Variables<'b>, Vec<String>);

impl Subjects for Known<'_, '_> {
    fn keys(&self) -> Vec<Column> {
        self.0.roles().to_vec()
    }

    fn resolve(&mut self, columns: &Columns, row: usize) -> Result<Option<usize>> {
        self.0.roles().iter().try_for_each(|&role| columns.text(row, role).map(drop))?;
        let variable = self.0.variable(columns, row, self.1)?;
        self.2.extend((variable.is_none() && self.2.len() < 10).then(|| self.0.in_words(columns, row)));
        Ok(variable)
    }

    fn count(&self) -> usize {
        self.1.count
    }
}

pub fn of_variables(
    proposal: LongColumns,
    key: Key,
    variables: &Variables,
    reading: &mut Reading,
) -> Result<Observed> {
    let (table, kind) = (proposal.columns.table, variables.kind);
    let mut known = Known(key, variables, Vec::new());
    let observed = read(proposal, &mut known, reading)?;
    if let Some(&rows) = reading.account().left_out.get(OUTSIDE) {
        reading.doubt(format!(
            "rows about none of the {kind} are ignored: {rows} in all, for {}.",
            listed(&known.2)
        ));
    }
    observed.ok_or_else(|| about_other_ids(table, variables))
}

/// `None` if no row is about any of the subjects.
pub fn read(
    proposal: LongColumns,
    subjects: &mut dyn Subjects,
    reading: &mut Reading,
) -> Result<Option<Observed>> {
    let LongColumns { columns, labels } = proposal;
    let table = columns.table;
    let keys = [subjects.keys(), vec![WHEN]].concat();
    let sieve = reading.filter.sieve(table);
    let as_numbers = columns.get(VALUE).filter(|&value| sieve.columns().all(|filtered| filtered != value));
    let mut collector = Collector::new(
        Timeline::new(sieve.remaining_period(), labels.is_utc),
        labels,
        sieve,
        table.plan().repeats,
    );
    kept::each_piece_with_numbers(table, as_numbers, reading, |piece, is_first, reading| {
        let mut columns = columns.continued(piece, is_first);
        columns.screen(&keys, reading)?;
        collector.add_piece(&columns, subjects, reading)
    })?;
    let mut observed =
        collector.finish(&columns, subjects.count(), reading).map_err(|error| table.error(error))?;
    if let Some(Observed { observations, .. }) = &mut observed {
        rounds::follow_plan(table, observations, reading);
    }
    Ok(observed)
}
