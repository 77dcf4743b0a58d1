//! Instances from files, and as files.

use surefoot_model::Data;
use surefoot_model::error::{Error, Message, bail};
use surefoot_model::question::Question;
use surefoot_read::summary::FileSummary;
use surefoot_read::trips::{self, Trips};
use surefoot_read::{
    Decision, Input, Loaded, ReadOptions, ReadProgress, ReadingChoice, TableReading, instance, trial,
};
use web_time::Instant;

use super::Instance;

/// What was made of some files.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inspection {
    /// For each file and sheet. One that reading did not reach has what its headers suggest.
    pub reading: Vec<TableReading>,
    /// What was assumed or ignored.
    pub doubts: Vec<Message>,
    /// The numbers of nodes and arcs, of sites and clients, or of variables and constraints, and of observations.
    pub counts: Vec<(&'static str, usize)>,
    /// The other plausible readings, also of files that are refused.
    pub choices: Vec<ReadingChoice>,
    /// What was settled about each table, and why.
    pub decisions: Vec<Decision>,
    /// The data, or why there is none.
    pub instance: Result<Instance, Error>,
}

fn counts(data: &Data) -> Vec<(&'static str, usize)> {
    let places = match data {
        Data::Network(network) => [("node", network.nodes.len()), ("arc", network.roads.len())],
        Data::Sites(sites) => [("site", sites.sites.len()), ("client", sites.clients().len())],
        Data::Program(program) => [("variable", program.columns.len()), ("constraint", program.rows.len())],
    };
    places.into_iter().chain(data.days().map(|days| ("observation", days.count))).collect()
}

impl Instance {
    /// Reads a network, the costs of a location problem or a model, with any positions, observations and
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
        let (_, inspection) = Self::load(inputs, options, false, observer);
        inspection.instance
    }

    /// Like [`read_observed`](Self::read_observed), but tells what it made of each table even if they make no instance.
    pub fn inspect(
        inputs: Vec<Input>,
        options: &ReadOptions,
        observer: &mut dyn FnMut(ReadProgress),
    ) -> Inspection {
        let (_, inspection) = Self::inspect_files(inputs, options, observer);
        inspection
    }

    /// Also describes the files, even if they do not make an instance, so that the user can correct them.
    #[doc(hidden)]
    pub fn inspect_files(
        inputs: Vec<Input>,
        options: &ReadOptions,
        observer: &mut dyn FnMut(ReadProgress),
    ) -> (Vec<FileSummary>, Inspection) {
        Self::load(inputs, options, true, observer)
    }

    fn load(
        inputs: Vec<Input>,
        options: &ReadOptions,
        explains_refusal: bool,
        observer: &mut dyn FnMut(ReadProgress),
    ) -> (Vec<FileSummary>, Inspection) {
        let started = Instant::now();
        let Loaded { files, warnings, choices, decisions, recipe, assembled, .. } =
            trial::load(inputs, options, explains_refusal, observer);
        let reading: Vec<_> =
            files.iter().filter(|file| !file.is_replaced).map(|file| file.reading.clone()).collect();
        let counts = assembled.as_ref().map(|found| counts(&found.data)).unwrap_or_default();
        let instance = assembled.map(|found| Instance {
            warnings: warnings.clone(),
            reading: reading.clone().into(),
            choices: choices.clone().into(),
            recipe: Some(recipe.into()),
            demand_noun: demand_noun(&reading).map(str::to_owned),
            load_seconds: started.elapsed().as_secs_f64(),
            ..Instance::new(found.name, found.data, found.question)
        });
        (files, Inspection { reading, doubts: warnings, counts, choices, decisions, instance })
    }

    /// How each file and sheet was understood. Empty for data that was built or generated.
    pub fn reading(&self) -> &[TableReading] {
        &self.reading
    }

    /// The other plausible readings of the files. Plain files have none.
    pub fn choices(&self) -> &[ReadingChoice] {
        &self.choices
    }

    /// The plan by which the files were read, for [`ReadOptions::recipe`]. `None` for data that was built or generated.
    pub fn recipe(&self) -> Option<&str> {
        self.recipe.as_deref()
    }

    /// Reads a table of origins and destinations in this network. Of the options, it follows the encoding
    /// and the conditions.
    pub fn read_trips(&self, input: Input, options: &ReadOptions) -> Result<Trips, Error> {
        let Data::Network(network) = &*self.data else { bail!(InvalidQuestion, "trips are for routes only") };
        trips::read(input, &network.nodes, options)
    }

    /// Reads a table of clients and their centres, for [`Question::assignment`]. Of the options, it follows the
    /// encoding.
    pub fn read_assignment(&self, input: Input, options: &ReadOptions) -> Result<Vec<[String; 2]>, Error> {
        let Data::Sites(sites) = &*self.data else {
            bail!(InvalidQuestion, "an assignment is for centres only")
        };
        surefoot_read::assignment::read(input, sites, options)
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
        surefoot_read::link::pack(&self.data)
    }
}

/// What one unit of demand is, as far as the header of the weights says.
fn demand_noun(reading: &[TableReading]) -> Option<&'static str> {
    let header = reading.iter().find_map(|table| table.columns.get("weight"))?.to_lowercase();
    let people = ["pop", "people", "person", "inhabitant", "resident", "einwohner"];
    if people.iter().any(|word| header.contains(word)) {
        Some("person")
    } else if header.contains("household") {
        Some("household")
    } else {
        None
    }
}
