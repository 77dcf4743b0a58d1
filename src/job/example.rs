//! Generating the examples.

use web_time::Instant;

use super::{IS_STARTER, Instance};
use crate::error::{Error, bail, ensure};
use crate::model::{Data, generate, limits};
use crate::question::Example;

impl Instance {
    /// Generates an example. Fails if its size is out of range.
    pub fn example(example: Example) -> Result<Self, Error> {
        let started = Instant::now();
        let check = |size: usize, limit: usize| {
            ensure!(
                (2..=limit).contains(&size),
                InvalidQuestion,
                "the size is {size}, but must be from 2 to {limit}"
            );
            Ok(size)
        };
        let data = match example {
            Example::City { seed } => Data::Network(generate::city(seed)),
            Example::ThreePaths => Data::Network(generate::three_paths()),
            Example::Grid { size, seed } => {
                Data::Network(generate::grid(check(size, limits::GRID_SIZE)?, seed))
            }
            _ if IS_STARTER => bail!(Other, "this build finds routes only"),
            Example::Towns { seed } => Data::Sites(generate::towns(seed)),
            Example::Shops { seed } => Data::Sites(generate::shops(seed)),
            Example::Pairs { size, seed } => {
                Data::Sites(generate::pairs(check(size, limits::PAIRS_SIZE)?, seed))
            }
        };
        let instance = Self::new(example.title(), data, example.question());
        Ok(Self { load_seconds: started.elapsed().as_secs_f64(), ..instance })
    }
}
