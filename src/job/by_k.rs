//! The answer for each number of centres.

use serde::{Deserialize, Serialize};

use super::progress::Relay;
use super::{Answer, Prepared, Question, answer};
use crate::error::{Remedy, Result, ensure, error};
use crate::model::limits;
use crate::solve::outcome::{OPTIMAL_GAP, Status};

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

impl AnswerForK {
    /// The answer for `k` if that is given. Otherwise the best one, with the bound that holds for every k: it is
    /// optimal only if no other k can beat it.
    pub fn pick(all: &[Self], k: Option<usize>) -> Option<Answer> {
        if let Some(k) = k {
            return all.iter().find(|own| own.k == k).map(|own| own.answer.clone());
        }
        let (answers, objective) =
            (|| all.iter().map(|own| &own.answer), |own: &Answer| Some(own.solution.as_ref()?.objective));
        let possible = || answers().filter(|own| own.status != Status::Infeasible);
        let solved = answers().filter_map(|own| Some((own, objective(own)?)));
        let Some((best, least)) = solved.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return possible().next().or(answers().next_back()).cloned();
        };
        let bound = |own: &Answer| own.lower_bound.unwrap_or(f64::NEG_INFINITY);
        let weakest = possible().min_by(|a, b| bound(a).total_cmp(&bound(b)))?;
        let mut answer = best.clone();
        answer.solve_seconds = answers().map(|own| own.solve_seconds).sum();
        answer.iterations = answers().map(|own| own.iterations).sum();
        if bound(weakest) < bound(best) {
            answer.lower_bound = weakest.lower_bound;
            answer.gap =
                weakest.lower_bound.map(|bound| (least - bound) / least.abs()).filter(|gap| gap.is_finite());
            if best.status == Status::Optimal && answer.gap.is_none_or(|gap| gap > OPTIMAL_GAP) {
                answer.status = weakest.status;
            }
        }
        Some(answer)
    }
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
