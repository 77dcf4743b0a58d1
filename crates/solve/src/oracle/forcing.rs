//! An oracle that can force items in or out, and the checks on what it returns.

use surefoot_model::costs::indicator;
use surefoot_model::covariance::Sparse;
use surefoot_model::error::{Error, Result, ensure, error};

use super::{CheckedOracle, Oracle};

/// A family of 0/1 solutions over which a linear cost can be minimised with some items forced in or out.
/// That is all that the exact search needs. Its proofs are valid only if the oracle is exact.
pub trait ForcingOracle {
    /// The items of a solution of least total `costs`, among those that have each item whose entry in `forced`
    /// is `Some(true)` and none whose entry is `Some(false)`. `None` if there is no such solution. Costs can
    /// have either sign.
    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> std::result::Result<Option<Vec<usize>>, Error>;

    /// For each item, the least by which that cost rises if the item is forced out, and if it is forced in.
    /// Less is valid too, as reduced costs are, and the entries of forced items are not read. Without
    /// these, the search forces one item after another to find them.
    fn surcharges(&mut self, _costs: &[f64], _forced: &[Option<bool>]) -> Option<Vec<[f64; 2]>> {
        None
    }

    /// Groups of the `count` items, from each of which every solution has the same number. They tighten the bound.
    #[doc(hidden)]
    fn groups_of_fixed_size(&self, _count: usize) -> Vec<Vec<usize>> {
        Vec::new()
    }
}

/// The two entries for an item in [`ForcingOracle::surcharges`]: the rise if it is forced out, and if it is forced in.
pub const IF_OUT: usize = 0;
pub const IF_IN: usize = 1;

/// The oracle's solution, sorted. A mistake that shows in it becomes an error.
pub fn checked(
    oracle: &mut dyn ForcingOracle,
    costs: &[f64],
    forced: &[Option<bool>],
) -> Result<Option<Vec<usize>>> {
    let Some(mut items) = oracle.minimise_forced(costs, forced)? else { return Ok(None) };
    items.sort_unstable();
    ensure!(
        items.last().is_none_or(|&last| last < costs.len()),
        Other,
        "the oracle returned an unknown item"
    );
    ensure!(items.windows(2).all(|pair| pair[0] != pair[1]), Other, "the oracle returned an item twice");
    for (item, &state) in forced.iter().enumerate() {
        if let Some(is_in) = state {
            let side = if is_in { "in" } else { "out" };
            ensure!(
                is_in == items.binary_search(&item).is_ok(),
                Other,
                "the oracle ignored that item {item} is forced {side}"
            );
        }
    }
    Ok(Some(items))
}

/// Checks the arguments of an oracle whose shape fixes the number of items.
pub(super) fn check_count(costs: &[f64], forced: &[Option<bool>], count: usize) -> Result<()> {
    ensure!(
        costs.len() == count,
        InvalidQuestion,
        "the oracle has {count} items, but there are {} costs",
        costs.len()
    );
    ensure!(forced.len() == count, InvalidQuestion, "each of the {count} items must be forced or free");
    ensure!(costs.iter().all(|cost| cost.is_finite()), "every cost must be finite");
    Ok(())
}

/// The items that are in this state, where `None` means free.
pub(super) fn items_in(forced: &[Option<bool>], state: Option<bool>) -> Vec<usize> {
    (0..forced.len()).filter(|&item| forced[item] == state).collect()
}

/// The same oracle for DFW, which forces nothing.
pub struct Unforced<'a>(pub &'a mut dyn ForcingOracle);

impl Oracle for Unforced<'_> {
    fn minimise(&mut self, costs: &[f64]) -> Result<Sparse> {
        let items = checked(self.0, costs, &vec![None; costs.len()])?;
        items.map(|items| indicator(&items)).ok_or_else(|| error!(NoSolution, "the oracle has no solution"))
    }
}

impl CheckedOracle for Unforced<'_> {}
