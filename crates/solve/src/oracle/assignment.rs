//! The oracle for assigning rows to columns. It removes what is forced, and solves the rest by the Hungarian method.

use surefoot_model::error::Error;

use super::forcing::{ForcingOracle, IF_IN, IF_OUT, check_count, items_in};
use super::hungarian::Matching;

/// The oracle whose items are the entries of a matrix, row by row, and whose solutions have at most one in each
/// row and column, and as many as that allows.
#[derive(Debug, Clone, Copy)]
pub struct Assignment {
    rows: usize,
    columns: usize,
}

/// The matrix without the rows and columns that an item is forced into. It is transposed if it would have more
/// rows than columns.
struct Rest {
    rows: usize,
    columns: usize,
    /// The item of each entry, row by row.
    items: Vec<usize>,
    /// Infinite for an item that is forced out.
    costs: Vec<f64>,
}

impl Assignment {
    /// Such as workers and tasks. The item of a row and a column is `row * columns + column`.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns }
    }

    /// `None` if two items of one row or one column are forced in.
    fn rest(self, costs: &[f64], forced: &[Option<bool>]) -> Option<Rest> {
        let mut is_row_free = vec![true; self.rows];
        let mut is_column_free = vec![true; self.columns];
        for item in items_in(forced, Some(true)) {
            let row = item / self.columns;
            let column = item % self.columns;
            if !is_row_free[row] || !is_column_free[column] {
                return None;
            }
            is_row_free[row] = false;
            is_column_free[column] = false;
        }
        // An item is the sum of its row's offset and its column's, so swapping the two lists transposes the matrix.
        let mut row_offsets: Vec<usize> =
            (0..self.rows).filter(|&row| is_row_free[row]).map(|row| row * self.columns).collect();
        let mut column_offsets: Vec<usize> =
            (0..self.columns).filter(|&column| is_column_free[column]).collect();
        if row_offsets.len() > column_offsets.len() {
            std::mem::swap(&mut row_offsets, &mut column_offsets);
        }
        let items: Vec<usize> = row_offsets
            .iter()
            .flat_map(|row| column_offsets.iter().map(move |column| row + column))
            .collect();
        let cost = |&item: &usize| if forced[item].is_none() { costs[item] } else { f64::INFINITY };
        Some(Rest {
            rows: row_offsets.len(),
            columns: column_offsets.len(),
            costs: items.iter().map(cost).collect(),
            items,
        })
    }
}

impl ForcingOracle for Assignment {
    fn groups_of_fixed_size(&self, _count: usize) -> Vec<Vec<usize>> {
        let Self { rows, columns } = *self;
        let mut groups = Vec::new();
        if rows <= columns {
            groups.extend((0..rows).map(|row| (row * columns..(row + 1) * columns).collect()));
        }
        if columns <= rows {
            groups.extend((0..columns).map(|column| (column..rows * columns).step_by(columns).collect()));
        }
        groups
    }

    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> Result<Option<Vec<usize>>, Error> {
        check_count(costs, forced, self.rows.saturating_mul(self.columns))?;
        let Some(rest) = self.rest(costs, forced) else { return Ok(None) };
        let Some(matching) = Matching::cheapest(&rest.costs, rest.rows, rest.columns) else {
            return Ok(None);
        };
        let chosen = (0..rest.rows).map(|row| rest.items[row * rest.columns + matching.column_of[row]]);
        Ok(Some(chosen.chain(items_in(forced, Some(true))).collect()))
    }

    /// Forcing a pair in takes the rows around a cycle of exchanges, whose least cost Floyd and Warshall's
    /// algorithm gives for all pairs at once. Forcing one out forces in another of its row.
    fn surcharges(&mut self, costs: &[f64], forced: &[Option<bool>]) -> Option<Vec<[f64; 2]>> {
        check_count(costs, forced, self.rows.saturating_mul(self.columns)).ok()?;
        let Rest { rows, columns, items, costs: rest_costs } = self.rest(costs, forced)?;
        let matching = Matching::cheapest(&rest_costs, rows, columns)?;
        let mut entering = matching.safe_reduced_costs(&rest_costs);
        // With columns left over, a chain of exchanges need not close.
        if rows == columns {
            add_closing_exchanges(&mut entering, &matching.column_of);
        }
        let mut rises = vec![[0.0, f64::INFINITY]; costs.len()];
        for (row, &own_column) in matching.column_of.iter().enumerate() {
            let mut leaving = f64::INFINITY;
            for column in (0..columns).filter(|&column| column != own_column) {
                let entry = row * columns + column;
                rises[items[entry]][IF_IN] = entering[entry];
                leaving = leaving.min(entering[entry]);
            }
            let own_item = items[row * columns + own_column];
            rises[own_item][IF_OUT] = leaving;
            rises[own_item][IF_IN] = 0.0;
        }
        Some(rises)
    }
}

/// A row that takes another row's column starts a chain of exchanges, which ends when some row takes the first
/// one's column. This adds the least cost of that chain to each pair's reduced cost.
fn add_closing_exchanges(reduced: &mut [f64], column_of: &[usize]) {
    let order = column_of.len();
    // The entry in which `row` takes the column of `other`.
    let taking = |row: usize, other: usize| row * order + column_of[other];
    let mut chains = Vec::with_capacity(order * order);
    for row in 0..order {
        chains.extend((0..order).map(|other| reduced[taking(row, other)]));
    }
    for via in 0..order {
        let from_via = chains[via * order..][..order].to_vec();
        for from_row in chains.chunks_exact_mut(order) {
            let to_via = from_row[via];
            for (chain, onward) in from_row.iter_mut().zip(&from_via) {
                *chain = chain.min(to_via + onward);
            }
        }
    }
    for row in 0..order {
        for other in 0..order {
            reduced[taking(row, other)] += chains[other * order + row];
        }
    }
}
