//! Refuses an output that would overwrite an input or another output.

use std::path::{Path, PathBuf};

use surefoot::{Error, Instance, Role};
use surefoot_read::summary::INSTANCE_LAYOUT;

use crate::output::Destination;
use crate::paths::{entries, failure, sidecars};

/// Each output comes with its flag. `inputs` are the files and folders that the flags name, and `instance` is what was read from them.
pub fn check(inputs: &[&Path], outputs: &[(&str, &PathBuf)], instance: &Instance) -> Result<(), Error> {
    let mut input_files = Vec::new();
    for &input in inputs {
        if input.is_dir() {
            input_files.extend(entries(input).map_err(|cause| failure(input, cause))?);
        } else {
            input_files.push(input.to_owned());
            input_files.extend(sidecars(input));
        }
    }

    let mut earlier: Vec<(&str, PathBuf)> = Vec::new();
    for &(flag, path) in outputs {
        for input in &input_files {
            let is_update = flag == "--save" && is_instance_file(input, instance);
            if is_same_file(path, input) && !is_update {
                return Err(refusal(flag, path, &format!("the input {}", input.display())));
            }
        }
        // A stream takes one output after another.
        let Destination::File(target) = Destination::of(path) else { continue };
        for (other_flag, other) in &earlier {
            if target == *other || is_same_file(&target, other) {
                return Err(refusal(flag, path, &format!("the file of {other_flag}")));
            }
        }
        earlier.push((flag, target));
    }
    Ok(())
}

fn refusal(flag: &str, path: &Path, victim: &str) -> Error {
    Error::new(format!("{flag} {} would overwrite {victim}: choose another file", path.display()))
}

/// Sees through symbolic and hard links. It compares only regular files, since opening a pipe can block.
fn is_same_file(first: &Path, second: &Path) -> bool {
    first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
}

fn is_instance_file(path: &Path, instance: &Instance) -> bool {
    let name = path.display().to_string();
    instance
        .reading()
        .iter()
        .any(|read| read.name == name && read.layout == INSTANCE_LAYOUT && read.role != Role::Ignored)
}
