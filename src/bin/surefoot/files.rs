//! The file system, which the library never touches.

use std::cell::OnceCell;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use surefoot::{Error, Input, Inspection, Instance, Message, Named, ProblemKind, Role};

use crate::args::{Common, Places};

fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{}: {cause}", path.display()))
}

fn file(path: &Path) -> std::io::Result<Input> {
    let (name, opened) = (path.display().to_string(), File::open(path)?);
    let metadata = opened.metadata()?;
    if metadata.is_file() && metadata.len() > 0 {
        let path = path.to_owned();
        return Ok(Input::streamed(name, metadata.len(), move || File::open(&path)));
    }
    // A pipe has no size, and can be read only once.
    let mut bytes = Vec::new();
    opened.take(Input::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Input::new(name, bytes))
}

/// A file, or the files in a folder.
pub fn input(path: &Path) -> Result<Input, Error> {
    let folder = || {
        let mut paths =
            std::fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
        paths.sort();
        let files = paths.iter().filter(|path| path.is_file()).map(|path| file(path));
        Ok(Input::folder(path.display().to_string(), files.collect::<std::io::Result<_>>()?))
    };
    if path.is_dir() { folder() } else { file(path) }.map_err(|cause| failure(path, cause))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    std::fs::write(path, bytes).map_err(|cause| failure(path, cause))
}

/// Reads these inputs with those that the flags name.
pub fn inspect(
    mut inputs: Vec<Input>,
    common: &Common,
    places: &Places,
    undirected: bool,
) -> Result<Inspection, Error> {
    let optional = [
        (&places.sites, Role::Sites),
        (&places.demand, Role::Demand),
        (&common.samples, Role::Samples),
        (&common.test_samples, Role::TestSamples),
        (&common.covariance, Role::Covariance),
    ];
    let others = optional.into_iter().filter_map(|(path, role)| Some((path.as_ref()?, role)));
    for (path, role) in others.chain(common.nodes.iter().map(|path| (path, Role::Nodes))) {
        inputs.push(input(path)?.with_role(role));
    }
    let options = common.read_options(undirected);
    Ok(crate::terminal::while_reading(|observer| Instance::inspect(inputs, &options, observer)))
}

/// Reads a location problem if there are `places`, and else a network. `doubts` gets the files' warnings, which can hold the cause of a refusal.
pub fn load(
    main: &Path,
    common: &Common,
    places: Option<&Places>,
    undirected: bool,
    doubts: &OnceCell<Vec<Message>>,
) -> Result<Instance, Error> {
    let (role, kind) = if places.is_some() {
        (Role::Costs, ProblemKind::Centres)
    } else {
        (Role::Network, ProblemKind::Route)
    };
    let found = inspect(
        vec![input(main)?.with_role(role)],
        common,
        places.unwrap_or(&Places::default()),
        undirected,
    )?;
    doubts.get_or_init(|| found.doubts);
    let instance = found.instance?;
    if instance.kind() != kind {
        return Err(failure(main, format!("it holds {}: use surefoot median", instance.kind().label())));
    }
    if !common.json {
        instance.reading().iter().for_each(crate::reading::announce);
    }
    Ok(instance)
}
