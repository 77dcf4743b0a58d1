//! What the browser stores beside the uploaded files' bytes: their names, and how to read them.

use crate::Named;
use crate::error::{Error, ensure, error};
use crate::{ColumnChoice, ReadOptions, Role};

/// The latest. A manifest takes the earliest version that can hold it.
const VERSION: u64 = 2;

/// A set of uploads. Each file's bytes are kept apart, in the same order.
#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct Manifest {
    /// Each file's name, and the number of the upload that brought it.
    pub files: Vec<(String, u32)>,
    pub options: ReadOptions,
}

impl Manifest {
    pub fn to_text(&self) -> String {
        let (mut pairs, options) = (form_urlencoded::Serializer::new(String::new()), &self.options);
        let mut own = options.clone();
        let texts = own.texts().into_iter().filter_map(|(key, text)| Some((key, text.take()?)));
        let lists = [("where", &options.conditions), ("missing", &options.missing)];
        let lists =
            lists.into_iter().flat_map(|(key, list)| list.iter().map(move |text| (key, text.clone())));
        let second: Vec<(&str, String)> = texts.chain(lists).collect();
        let roles = options.roles.iter().map(|choice| choice.1.since());
        pairs.append_pair("v", &roles.fold(1 + u64::from(!second.is_empty()), u64::max).to_string());
        pairs.extend_pairs(self.files.iter().map(|(name, batch)| ("file", format!("{batch}\n{name}"))));
        pairs.extend_pairs(
            options.roles.iter().map(|(name, role)| ("role", format!("{}\n{name}", role.name()))),
        );
        for ColumnChoice { table, role, header } in &options.columns {
            pairs.append_pair("column", &format!("{role}\n{}\n{header}", table.as_deref().unwrap_or("")));
        }
        pairs.extend_pairs(options.decimal.map(|mark| ("decimal", mark.to_string())));
        pairs.extend_pairs(
            [("undirected", options.undirected), ("repair", options.repair)]
                .into_iter()
                .filter(|flag| flag.1)
                .map(|flag| (flag.0, "true")),
        );
        pairs.extend_pairs(second);
        pairs.finish()
    }

    pub fn parse(text: &str) -> Result<Self, Error> {
        ensure!(
            (1..=VERSION).any(|version| text.split('&').next() == Some(&format!("v={version}"))),
            Unreadable,
            "the stored files were saved by a later version of this page: reload it"
        );
        let (mut manifest, damaged) =
            (Self::default(), || error!(Unreadable, "the stored files are damaged: open them again"));
        for (key, value) in form_urlencoded::parse(text.as_bytes()).skip(1) {
            let options = &mut manifest.options;
            match (key.as_ref(), value.split_once('\n')) {
                ("file", Some((batch, name))) => {
                    manifest.files.push((name.to_owned(), batch.parse().map_err(|_| damaged())?))
                }
                ("role", Some((role, name))) => options.roles.push((name.to_owned(), Role::parse(role)?)),
                ("column", Some((role, rest))) => {
                    let (table, header) = rest.split_once('\n').ok_or_else(damaged)?;
                    options.columns.push(ColumnChoice {
                        table: (!table.is_empty()).then(|| table.to_owned()),
                        ..ColumnChoice::new(role, header)
                    });
                }
                ("decimal", _) => options.decimal = value.chars().next(),
                ("undirected", _) => options.undirected = true,
                ("repair", _) => options.repair = true,
                ("where", _) => options.conditions.push(value.into_owned()),
                ("missing", _) => options.missing.push(value.into_owned()),
                _ => {
                    *options.texts().into_iter().find(|text| text.0 == key).ok_or_else(damaged)?.1 =
                        Some(value.into_owned())
                }
            }
        }
        Ok(manifest)
    }
}
