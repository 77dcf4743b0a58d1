//! The file system, which the library never touches.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use surefoot::{Error, Input};

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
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
