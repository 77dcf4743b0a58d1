//! The file system, which the library never touches.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use surefoot::{Error, Input};

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{}: {cause}", path.display()))
}

/// A file, or the files in a folder.
pub fn input(path: &Path) -> Result<Input, Error> {
    let opened = if path.is_dir() { folder(path) } else { file_with_sidecars(path) };
    opened.map_err(|cause| failure(path, cause))
}

/// What a folder holds, in the order of the names.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

/// The files beside a shapefile that hold its attributes and its coordinate system.
pub fn sidecars(path: &Path) -> Vec<PathBuf> {
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("shp")) {
        return Vec::new();
    }
    let endings = ["dbf", "prj", "cpg", "DBF", "PRJ", "CPG"];
    endings.iter().map(|ending| path.with_extension(ending)).filter(|part| part.is_file()).collect()
}

fn file_with_sidecars(path: &Path) -> io::Result<Input> {
    let parts = sidecars(path).iter().map(|part| file(part)).collect::<io::Result<_>>()?;
    Ok(file(path)?.with_sidecars(parts))
}

fn file(path: &Path) -> io::Result<Input> {
    let name = path.display().to_string();
    let opened = File::open(path)?;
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

/// The library gets even the entries that cannot be read, so that it can name them in a warning.
fn folder(path: &Path) -> io::Result<Input> {
    let mut members = Vec::new();
    for entry in entries(path)? {
        let name = entry.display().to_string();
        if entry.is_file() {
            members.push(file(&entry)?);
        } else if entry.is_dir() {
            members.push(Input::folder(name, Vec::new()));
        } else {
            let refuse = || Err::<File, _>(io::Error::other("a broken link, a pipe or a device"));
            members.push(Input::streamed(name, 0, refuse));
        }
    }
    Ok(Input::folder(path.display().to_string(), members))
}
