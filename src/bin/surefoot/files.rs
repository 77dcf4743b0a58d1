//! The file system, which the library never touches.

use std::io::Read;
use std::path::Path;

use surefoot::{Error, Input, Instance, Named, ProblemKind, ReadOptions, Role};

use crate::args::Common;

const FILE_BYTES: usize = Input::MAX_BYTES;

fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{}: {cause}", path.display()))
}

pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let file = std::fs::File::open(path).map_err(|cause| failure(path, cause))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > FILE_BYTES as u64 {
        return Err(failure(path, format!("{size} bytes are more than the limit of {FILE_BYTES}")));
    }
    // A pipe has no size, so the read itself is bounded too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|cause| failure(path, cause))?;
    Ok(bytes)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    std::fs::write(path, bytes).map_err(|cause| failure(path, cause))
}

pub fn load(main: &Path, kind: ProblemKind, common: &Common, undirected: bool) -> Result<Instance, Error> {
    let (role, other_command) =
        if kind == ProblemKind::Route { (Role::Network, "median") } else { (Role::Costs, "route") };
    let optional = [
        (&common.samples, Role::Samples),
        (&common.test_samples, Role::TestSamples),
        (&common.covariance, Role::Covariance),
    ];
    let others = optional.into_iter().filter_map(|(path, role)| Some((path.as_deref()?, role)));
    let paths = [(main, role)]
        .into_iter()
        .chain(others)
        .chain(common.nodes.iter().map(|path| (path.as_path(), Role::Nodes)));
    let inputs =
        paths.map(|(path, role)| Ok(Input::new(path.display().to_string(), read(path)?).with_role(role)));

    let mut options = ReadOptions::default();
    (options.columns, options.sheets) = (common.column.clone(), common.sheet.clone());
    options.decimal = common.decimal.as_ref().map(|mark| if mark == "comma" { ',' } else { '.' });
    (options.undirected, options.repair) = (undirected, common.repair);
    let inputs = inputs.collect::<Result<_, Error>>()?;
    let instance =
        crate::terminal::while_reading(|observer| Instance::read_observed(inputs, &options, observer))?;
    if instance.kind() != kind {
        return Err(failure(
            main,
            format!("it holds {}: use surefoot {other_command}", instance.kind().label()),
        ));
    }
    Ok(instance)
}
