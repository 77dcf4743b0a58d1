//! What the browser stores beside the uploaded files' bytes: their names, and how to read them.

use surefoot_model::error::{Error, ensure, error};

use crate::{ReadOptions, option_pairs};

/// Versions 1 and 2 are a manifest alone, of the one set of files that a browser then kept.
const VERSION: u64 = 4;

/// A set of uploads. Each file's bytes are kept apart, in the same order.
#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct Manifest {
    /// Each file's name, and the number of the upload that brought it.
    pub files: Vec<(String, u32)>,
    pub options: ReadOptions,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct StoredSet {
    pub name: String,
    /// When it was last uploaded, in milliseconds since 1970.
    pub saved: u64,
    /// The key of each file's bytes.
    pub keys: Vec<String>,
    pub manifest: Manifest,
}

impl StoredSet {
    pub fn to_text(&self) -> String {
        let mut pairs = form_urlencoded::Serializer::new(String::new());
        // A set takes the earliest version that can hold it, so that a tab of an older page still opens it.
        pairs.append_pair("v", if option_pairs::have_plan(&self.manifest.options) { "4" } else { "3" });
        pairs.append_pair("name", &self.name).append_pair("saved", &self.saved.to_string());
        pairs.extend_pairs(self.keys.iter().map(|key| ("key", key)));
        pairs.extend_pairs(
            self.manifest.files.iter().map(|(name, batch)| ("file", format!("{batch}\n{name}"))),
        );
        pairs.extend_pairs(option_pairs::write(&self.manifest.options)).finish()
    }

    pub fn parse(text: &str) -> Result<Self, Error> {
        ensure!(
            (1..=VERSION).any(|version| text.split('&').next() == Some(&format!("v={version}"))),
            Unreadable,
            "the stored files were saved by a later version of this page: reload it"
        );
        let (mut set, damaged) =
            (Self::default(), || error!(Unreadable, "the stored files are damaged: open them again"));
        for (key, value) in form_urlencoded::parse(text.as_bytes()).skip(1) {
            match (key.as_ref(), value.split_once('\n')) {
                ("name", _) => set.name = value.into_owned(),
                ("saved", _) => set.saved = value.parse().map_err(|_| damaged())?,
                ("key", _) => set.keys.push(value.into_owned()),
                ("file", Some((batch, name))) => {
                    set.manifest.files.push((name.to_owned(), batch.parse().map_err(|_| damaged())?))
                }
                _ if option_pairs::accept(&mut set.manifest.options, &key, &value) == Ok(true) => {}
                _ => return Err(damaged()),
            }
        }
        Ok(set)
    }
}
