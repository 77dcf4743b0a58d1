//! The oracle for choosing p of n items. It takes the cheapest ones.

use surefoot_model::error::Error;

use super::forcing::{ForcingOracle, IF_IN, IF_OUT, check_count, items_in};

/// The oracle whose solutions are any so many of the items.
#[derive(Debug, Clone, Copy)]
pub struct Choose {
    count: usize,
}

impl Choose {
    /// Exactly `count` items.
    pub fn new(count: usize) -> Self {
        Self { count }
    }

    /// `None` if too many items are forced in, or too many out.
    fn partition(self, costs: &[f64], forced: &[Option<bool>]) -> Option<Partition> {
        let mut free = items_in(forced, None);
        let forced_in = forced.iter().filter(|&&state| state == Some(true)).count();
        let wanted = self.count.checked_sub(forced_in)?;
        if wanted > free.len() {
            return None;
        }
        if wanted < free.len() {
            free.select_nth_unstable_by(wanted, |&a, &b| costs[a].total_cmp(&costs[b]).then(a.cmp(&b)));
        }
        let left = free.split_off(wanted);
        Some(Partition { taken: free, left })
    }
}

/// The free items of the cheapest solution, and the other free items.
struct Partition {
    taken: Vec<usize>,
    /// The cheapest of these comes first.
    left: Vec<usize>,
}

impl ForcingOracle for Choose {
    fn groups_of_fixed_size(&self, count: usize) -> Vec<Vec<usize>> {
        vec![(0..count).collect()]
    }

    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> Result<Option<Vec<usize>>, Error> {
        check_count(costs, forced, costs.len())?;
        let Some(Partition { taken, .. }) = self.partition(costs, forced) else { return Ok(None) };
        Ok(Some([items_in(forced, Some(true)), taken].concat()))
    }

    /// An item leaves for the cheapest one that is left, and enters in place of the costliest one that is taken.
    fn surcharges(&mut self, costs: &[f64], forced: &[Option<bool>]) -> Option<Vec<[f64; 2]>> {
        check_count(costs, forced, costs.len()).ok()?;
        let Partition { taken, left } = self.partition(costs, forced)?;
        let highest_taken = taken.iter().map(|&item| costs[item]).fold(f64::NEG_INFINITY, f64::max);
        let lowest_left = left.first().map_or(f64::INFINITY, |&item| costs[item]);
        let mut rises = vec![[0.0; 2]; costs.len()];
        for item in taken {
            rises[item][IF_OUT] = lowest_left - costs[item];
        }
        for item in left {
            rises[item][IF_IN] = costs[item] - highest_taken;
        }
        Some(rises)
    }
}
