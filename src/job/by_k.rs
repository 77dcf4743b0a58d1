//! The answer for each number of centres.

use serde::{Deserialize, Serialize};

use super::progress::Relay;
use super::{Answer, Prepared, Question, answer};
use crate::error::{Remedy, Result, ensure, error};
use crate::model::limits;

const MOST_ANSWERS: usize = 200;

/// The answer with so many centres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AnswerForK {
    /// The number of centres.
    pub k: usize,
    /// It has no solution where the limits leave none, and then a warning says why.
    pub answer: Answer,
}

/// The answers share the time limit.
pub fn by_k(prepared: &Prepared, relay: &mut Relay) -> Result<Vec<AnswerForK>> {
    ensure!(!prepared.instance.is_network(), InvalidQuestion, "an answer for each k is for centres only");
    let missing =
        || error!(Missing, "the range of k is missing").remedy(Remedy::setting("k-range", "give one"));
    let ([least, most], whole) = (prepared.question.k_range.ok_or_else(missing)?, relay.limits);
    limits::check(most - least + 1, MOST_ANSWERS, "values of k")?;
    let solve = |k: usize| {
        relay.limits = whole.shared_by(most + 1 - k);
        let answer = match prepared.ask(&Question { k: Some(k), ..prepared.question.clone() }) {
            Ok(asked) => answer::solve(&asked.context()?, relay.afresh())?,
            // The rest of the question is sound, so there are too few sites for this k or too many kept open.
            Err(cause) => answer::impossible(&prepared.context()?, cause.message()),
        };
        Ok(AnswerForK { k, answer })
    };
    (least..=most).map(solve).collect()
}
