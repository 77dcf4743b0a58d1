//! Instances from files, and instances and answers as files.

use web_time::Instant;

use super::context::Problem;
use super::{Answer, Choice, Instance, Prepared, SdpAnswer};
use crate::error::Error;
use crate::formats::export::geojson;
use crate::formats::export::json::Json;
use crate::formats::load::{self, FileSummary};
use crate::formats::{Input, ReadOptions, ReadProgress, instance};
use crate::question::Question;
use crate::solve::outcome::Solution;

impl Instance {
    /// Reads a network or the costs of a location problem, with any positions, observations and
    /// covariance. Formats are recognised by content.
    pub fn read(inputs: Vec<Input>, options: &ReadOptions) -> Result<Self, Error> {
        Self::read_observed(inputs, options, &mut |_| {})
    }

    /// Like [`read`](Self::read), calling `observer` up to ten times a second while a large file is read.
    pub fn read_observed(
        inputs: Vec<Input>,
        options: &ReadOptions,
        observer: &mut dyn FnMut(ReadProgress),
    ) -> Result<Self, Error> {
        read_described(inputs, options, observer).1
    }

    /// The instance file that holds the data and this question, as JSON.
    pub fn save(&self, question: &Question) -> Result<Vec<u8>, Error> {
        instance::write(&self.data, Some(question))
    }
}

#[cfg(feature = "files")]
impl Instance {
    /// The data, packed for [`Origin::Embedded`](crate::Origin::Embedded). `None` if it is too large for a link.
    pub fn link_data(&self) -> Result<Option<Vec<u8>>, Error> {
        crate::formats::link::pack(&self.data)
    }
}

#[cfg(feature = "files")]
impl crate::question::Example {
    /// The example as the plain files that a user would bring, each with its name.
    pub fn tables(self) -> Result<Vec<(&'static str, Vec<u8>)>, Error> {
        crate::formats::export::tables::write(&Instance::example(self)?.data)
    }
}

/// Also describes the files, even if they do not make an instance, so that the user can correct them.
pub fn read_described(
    inputs: Vec<Input>,
    options: &ReadOptions,
    observer: &mut dyn FnMut(ReadProgress),
) -> (Vec<FileSummary>, Result<Instance, Error>) {
    let started = Instant::now();
    let (summaries, loaded) = load::load(inputs, options, observer);
    let instance = loaded.map(|(found, warnings)| Instance {
        warnings,
        load_seconds: started.elapsed().as_secs_f64(),
        ..Instance::new(found.name, found.data, found.question)
    });
    (summaries, instance)
}

impl Prepared {
    /// The instance file that holds the data and the question, as JSON.
    pub fn save(&self) -> Result<Vec<u8>, Error> {
        self.instance.save(&self.question)
    }

    /// A solution as GeoJSON, in the coordinates of the data.
    pub fn geojson(&self, solution: &Choice) -> Result<String, Error> {
        let (context, data) = (self.context()?, &self.instance.data);
        let solution = context.solution(solution)?;
        match &context.problem {
            Problem::Route(_, trip) => {
                let roads = Solution::of(solution.items.iter().map(|&arc| trip.roads[arc]).collect());
                geojson::write(data, &self.basis.costs, &roads, &trip.nodes(&solution.items))
            }
            Problem::Centres(placement) => geojson::write(data, placement.costs, &solution, &[]),
        }
    }
}

impl Json<'_> {
    /// Adds an answer's fields, with those of its solution among them.
    #[must_use]
    pub fn answer(self, answer: &Answer) -> Self {
        let unsolved = ["objective", "mean", "sd"].iter().fold(self, |json, key| json.with(key, &()));
        let whole = unsolved.with("answer", answer).lifting("answer").lifting("solution");
        whole.without(&["fractional", "doubts"]).with("warnings", &answer.doubts)
    }

    /// Adds an SDP bound's fields, with those of its size among them.
    #[must_use]
    pub fn sdp(self, answer: &SdpAnswer) -> Self {
        self.with("answer", answer).lifting("answer").lifting("size").without(&["fits", "estimated_seconds"])
    }
}
