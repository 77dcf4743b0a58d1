//! A problem of one's own, plugged in through its oracle: a supplier for each of three parts.
//!
//! Run it with `cargo run --example portfolio`.

use surefoot::{Error, ForcingOracle, Question, UncertainCosts};

/// One supplier from each of some groups of the same size. The cheapest of each minimises a linear cost.
struct OneOfEach {
    size: usize,
}

impl ForcingOracle for OneOfEach {
    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> Result<Option<Vec<usize>>, Error> {
        let cheapest = |first: usize| {
            let group = first..first + self.size;
            let is_allowed = |&item: &usize| group.clone().all(|other| forced[other] != Some(other != item));
            group.clone().filter(is_allowed).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
        };
        Ok((0..costs.len()).step_by(self.size).map(cheapest).collect())
    }
}

fn main() -> Result<(), Error> {
    let mean = vec![10.0, 12.0, 14.0, 10.5, 12.5, 15.0, 11.0, 13.0, 16.0];
    // The cheapest for each part ships through the same port, so their costs rise together.
    let port = [3.0, 0.0, 0.0].repeat(3);
    let costs = UncertainCosts::factors(mean, vec![1.0; 9], port)?;

    for confidence in [0.5, 0.99] {
        let mut question = Question::default();
        question.confidence = confidence;
        let best = costs.solve(&mut OneOfEach { size: 3 }, &question)?;
        println!(
            "{confidence}: suppliers {:?} cost {:.2}, and none can beat {:.2}",
            best.items, best.objective, best.lower_bound
        );
    }
    Ok(())
}
