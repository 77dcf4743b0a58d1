//! A problem of one's own, plugged in through its oracle: choose 3 of 8 suppliers.
//!
//! Run it with `cargo run --example portfolio`.

use surefoot::{Error, Oracle, Question, UncertainCosts};

/// Any `count` of the items make a solution, so the cheapest ones minimise a linear cost.
struct Choose {
    count: usize,
}

impl Oracle for Choose {
    fn minimise(&mut self, costs: &[f64]) -> Result<Vec<(usize, f64)>, Error> {
        let mut items: Vec<usize> = (0..costs.len()).collect();
        items.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        Ok(items.into_iter().take(self.count).map(|item| (item, 1.0)).collect())
    }
}

fn main() -> Result<(), Error> {
    let mean = vec![10.0, 10.5, 11.0, 12.0, 12.5, 13.0, 14.0, 15.0];
    // The three cheapest ship through the same port, so their costs rise together.
    let port = vec![3.0, 3.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let costs = UncertainCosts::factors(mean, vec![1.0; 8], port)?;

    for confidence in [0.5, 0.99] {
        let mut question = Question::default();
        question.confidence = confidence;
        let mut best = costs.minimise(&mut Choose { count: 3 }, &question)?;
        best.items.sort_unstable();
        println!(
            "{confidence}: suppliers {:?} cost {:.2}, and none can beat {:.2}",
            best.items, best.objective, best.lower_bound
        );
    }
    Ok(())
}
