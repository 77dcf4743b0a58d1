//! An oracle without the items whose mean is infinite.

use surefoot_model::error::Error;
use surefoot_solve::oracle::forcing::{ForcingOracle, checked};

pub struct Without<'a> {
    pub oracle: &'a mut dyn ForcingOracle,
    pub forbidden: &'a [usize],
}

impl Without<'_> {
    /// `None` if a forbidden item is forced in.
    fn forced(&self, forced: &[Option<bool>]) -> Option<Vec<Option<bool>>> {
        let mut forced = forced.to_vec();
        for &item in self.forbidden {
            if forced[item].replace(false) == Some(true) {
                return None;
            }
        }
        Some(forced)
    }
}

impl ForcingOracle for Without<'_> {
    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> Result<Option<Vec<usize>>, Error> {
        let Some(forced) = self.forced(forced) else { return Ok(None) };
        checked(self.oracle, costs, &forced)
    }

    fn surcharges(&mut self, costs: &[f64], forced: &[Option<bool>]) -> Option<Vec<[f64; 2]>> {
        let mut rises = self.oracle.surcharges(costs, &self.forced(forced)?)?;
        for &item in self.forbidden {
            if let Some(rise) = rises.get_mut(item) {
                *rise = [0.0, f64::INFINITY];
            }
        }
        Some(rises)
    }

    fn groups_of_fixed_size(&self, count: usize) -> Vec<Vec<usize>> {
        self.oracle.groups_of_fixed_size(count)
    }
}
