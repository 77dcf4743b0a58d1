//! Reads the files that the flags name.

use std::path::{Path, PathBuf};

use surefoot::{Error, Inspection, Instance, Message, Named, ProblemKind, ReadingChoice, Role};

use crate::args::{Common, Places};
use crate::paths::{failure, input};
use crate::terminal::while_reading;
use crate::{output, overwriting, reading};

/// The files that the flags name beside the main one, each with its role.
fn companions<'a>(common: &'a Common, places: &'a Places) -> Vec<(&'a PathBuf, Role)> {
    let optional = [
        (&places.sites, Role::Sites),
        (&places.demand, Role::Demand),
        (&common.samples, Role::Samples),
        (&common.test_samples, Role::TestSamples),
        (&common.covariance, Role::Covariance),
        (&common.sds, Role::Sds),
    ];
    let mut files = Vec::new();
    for (path, role) in optional {
        if let Some(path) = path {
            files.push((path, role));
        }
    }
    for path in &common.nodes {
        files.push((path, Role::Nodes));
    }
    files
}

/// The files of a command, and the flags that say how to read them.
pub struct Source<'a> {
    /// `None` if the files' content is to decide.
    pub kind: Option<ProblemKind>,
    pub main: &'a [PathBuf],
    pub common: &'a Common,
    pub places: &'a Places,
    pub undirected: bool,
    pub trip_ends: [Option<String>; 2],
}

impl Source<'_> {
    /// An error is a file that cannot be opened at all.
    pub fn inspect(&self) -> Result<Inspection, Error> {
        let mut inputs = Vec::new();
        for path in self.main {
            inputs.push(match self.kind {
                Some(ProblemKind::Route) => input(path)?.with_role(Role::Network),
                Some(ProblemKind::Centres) => input(path)?.with_role(Role::Costs),
                Some(_) => input(path)?.with_role(Role::Program),
                None => input(path)?,
            });
        }
        for (path, role) in companions(self.common, self.places) {
            inputs.push(input(path)?.with_role(role));
        }
        let mut options = self.common.read_options(self.undirected);
        options.trip_ends.clone_from(&self.trip_ends);
        if let Some(path) = &self.common.recipe {
            options.recipe = Some(std::fs::read_to_string(path).map_err(|cause| failure(path, cause))?);
        }
        let mut found = while_reading(|observer| Instance::inspect(inputs, &options, observer));
        if let Ok(instance) = &found.instance
            && self.kind.is_some_and(|kind| kind != instance.kind())
        {
            let command = match instance.kind() {
                ProblemKind::Route => "route",
                ProblemKind::Centres => "median",
                _ => "solve",
            };
            found.instance = Err(failure(
                &self.main[0],
                format!("it holds {}: use surefoot {command}", instance.kind().label()),
            ));
        }
        Ok(found)
    }

    /// Shows how the files are read. An object is printed even if one of them is not there.
    pub fn show(&self) -> Result<(), Error> {
        let found = self.inspect().inspect_err(|error| {
            if self.common.json {
                _ = reading::show_failure(error);
            }
        })?;
        reading::show(&found, self.common.json)?;
        self.save_recipe(&found.instance?, &self.paths())
    }

    /// `warnings` gets those of the files, which can hold the cause of a later refusal, and `choices` the ways out of one.
    pub fn load(
        &self,
        warnings: &mut Vec<Message>,
        choices: &mut Vec<ReadingChoice>,
    ) -> Result<Instance, Error> {
        let found = self.inspect()?;
        *warnings = found.doubts;
        let instance = found.instance.inspect_err(|_| *choices = found.choices)?;
        if !self.common.json {
            for read in instance.reading() {
                reading::announce(read);
            }
            reading::ask(instance.choices().iter().filter(|choice| choice.cause.is_none()));
        }
        Ok(instance)
    }

    /// `others` are the files that it must not overwrite.
    pub fn save_recipe(&self, instance: &Instance, others: &[&Path]) -> Result<(), Error> {
        let (Some(path), Some(recipe)) = (&self.common.save_recipe, instance.recipe()) else { return Ok(()) };
        overwriting::check(others, &[("--save-recipe", path)], instance)?;
        output::write(path, recipe.as_bytes())
    }

    pub fn paths(&self) -> Vec<&Path> {
        let mut paths: Vec<&Path> = self.main.iter().map(PathBuf::as_path).collect();
        paths.extend(companions(self.common, self.places).into_iter().map(|(path, _)| path.as_path()));
        paths
    }
}
