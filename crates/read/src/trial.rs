//! Reads the files, and then tries each option of the choices, so that only those that work are offered.

use surefoot_model::error::Error;

use crate::choices::{ReadingChoice, ReadingOption};
use crate::load::{self, Loaded};
use crate::{Input, ReadOptions, ReadProgress};

/// The bytes that may be read again. A refusal has nothing else to do, while an answer should not wait.
const BYTES_AFTER_REFUSAL: usize = 4_000_000;
const BYTES_BEFORE_ANSWER: usize = 100_000;
const MOST_TRIALS: usize = 100;

/// Without `explains_refusal`, the choices of files that are refused are left untried.
pub fn load(
    inputs: Vec<Input>,
    options: &ReadOptions,
    explains_refusal: bool,
    observer: &mut dyn FnMut(ReadProgress),
) -> Loaded {
    // A large file must have one owner, or reading it would copy it.
    let is_small = inputs.iter().map(Input::size).sum::<u64>() <= BYTES_AFTER_REFUSAL as u64;
    let copies = is_small.then(|| inputs.clone());
    let mut loaded = load::load(inputs, options, observer);
    let budget = match loaded.assembled {
        Ok(_) => BYTES_BEFORE_ANSWER,
        Err(_) if explains_refusal => BYTES_AFTER_REFUSAL,
        Err(_) => 0,
    };
    if let Some(inputs) = copies {
        let mut trials = Trials { inputs, left: (budget / loaded.bytes.max(1)).min(MOST_TRIALS) };
        trials.keep_those_that_work(&mut loaded.choices, options, loaded.assembled.as_ref().err());
    }
    loaded
}

struct Trials {
    inputs: Vec<Input>,
    left: usize,
}

/// An option that is refused for another cause, which its own choices may mend.
struct Halfway {
    args: Vec<String>,
    options: ReadOptions,
    choices: Vec<ReadingChoice>,
}

fn offered(choices: &[ReadingChoice]) -> impl Iterator<Item = &ReadingOption> {
    choices.iter().flat_map(|choice| &choice.options).filter(|option| !option.args.is_empty())
}

impl Trials {
    /// `None` once the budget is spent. What is not tried stays on offer.
    fn attempt(&mut self, options: &ReadOptions, option: &ReadingOption) -> Option<(ReadOptions, Loaded)> {
        self.left = self.left.checked_sub(1)?;
        let mut picked = options.clone();
        picked.pick(option).ok()?;
        let loaded = load::load(self.inputs.clone(), &picked, &mut |_| {});
        Some((picked, loaded))
    }

    fn keep_those_that_work(
        &mut self,
        choices: &mut Vec<ReadingChoice>,
        options: &ReadOptions,
        refusal: Option<&Error>,
    ) {
        let mut failed = Vec::new();
        let mut halfway = Vec::new();
        for option in offered(choices) {
            let Some((options, Loaded { assembled: Err(error), choices, .. })) =
                self.attempt(options, option)
            else {
                continue;
            };
            if Some(&error) == refusal {
                failed.push(option.args.clone());
            } else {
                halfway.push(Halfway { args: option.args.clone(), options, choices });
            }
        }
        for Halfway { args, options, choices } in halfway {
            let may_work = |next: &ReadingOption| {
                self.attempt(&options, next).is_none_or(|(_, loaded)| loaded.assembled.is_ok())
            };
            if !offered(&choices).any(may_work) {
                failed.push(args);
            }
        }
        for choice in choices.iter_mut() {
            choice.options.retain(|option| !failed.contains(&option.args));
        }
        choices.retain(|choice| choice.options.iter().any(|option| !option.args.is_empty()));
    }
}
