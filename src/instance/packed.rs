//! An instance on its way to another process: its file, and all that the file leaves out.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Error, Message};
use surefoot_model::observations::Observations;
use surefoot_model::uncertainty::Unfiltered;
use surefoot_read::{Input, ReadOptions, ReadingChoice, TableReading};

use super::Instance;

/// It is no stored format, and only the same release reads it.
#[derive(Serialize, Deserialize)]
pub struct Packed {
    file: String,
    name: String,
    warnings: Vec<Message>,
    reading: Vec<TableReading>,
    choices: Vec<ReadingChoice>,
    recipe: Option<String>,
    demand_noun: Option<String>,
    centre_noun: Option<String>,
    stated_means: Vec<f64>,
    /// The number of the observations of all days and hours, and their values.
    unfiltered: Option<(usize, Vec<f64>)>,
}

impl Packed {
    /// Fails if the data is too large for an instance file.
    pub fn of(instance: &Instance) -> Result<Self, Error> {
        let uncertainty = instance.data.uncertainty();
        Ok(Self {
            file: String::from_utf8_lossy(&instance.save(&instance.question)?).into_owned(),
            name: instance.name.clone(),
            warnings: instance.warnings.clone(),
            reading: instance.reading.to_vec(),
            choices: instance.choices.to_vec(),
            recipe: instance.recipe.as_deref().map(str::to_owned),
            demand_noun: instance.demand_noun.clone(),
            centre_noun: instance.centre_noun.clone(),
            stated_means: uncertainty.stated_means.clone(),
            unfiltered: match &uncertainty.unfiltered {
                Unfiltered::Known(all) => Some((all.count, all.values.clone())),
                _ => None,
            },
        })
    }

    /// The instance as it was.
    pub fn unpack(self) -> Result<Instance, Error> {
        let mut saved = Instance::read(vec![Input::text(&self.name, self.file)], &ReadOptions::default())?;
        let uncertainty = Arc::make_mut(&mut saved.data).uncertainty_mut();
        uncertainty.stated_means = self.stated_means;
        if let Some((count, values)) = self.unfiltered {
            uncertainty.unfiltered = Unfiltered::Known(Arc::new(Observations::numbered(count, values)));
        }
        Ok(Instance {
            name: self.name,
            warnings: self.warnings,
            reading: self.reading.into(),
            choices: self.choices.into(),
            recipe: self.recipe.map(Into::into),
            demand_noun: self.demand_noun,
            centre_noun: self.centre_noun,
            ..saved
        })
    }
}
