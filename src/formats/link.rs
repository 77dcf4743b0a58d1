//! Links: the whole question in a URL's fragment, which no server sees.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::gzip;
use crate::error::{Error, bail, ensure, error, quoted};
use crate::model::Data;
use crate::question::value::whole;
use crate::question::{Example, Question};

/// The latest. A link takes the earliest version that can hold its question.
const VERSION: u64 = 1;
/// Packing more would take long, only to find it too large.
const MAX_VALUES: usize = 2_000_000;

/// Where a link's data comes from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// A generated example.
    Example(Example),
    /// A compressed instance file, from [`Instance::link_data`](crate::Instance::link_data).
    Embedded(Vec<u8>),
    /// The files that the browser has stored.
    Browser,
}

/// The part of the page's address after `#`, which holds the data and the question.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The data.
    pub origin: Origin,
    /// What is asked of it.
    pub question: Question,
    /// The page's tab that is on show.
    pub tab: Option<String>,
}

/// The data as a compressed instance file, if that fits a link.
pub fn pack(data: &Data) -> Result<Option<Vec<u8>>, Error> {
    if data.stored_values() > MAX_VALUES {
        return Ok(None);
    }
    let packed = gzip::pack(&super::instance::write(data, None)?)?;
    Ok(Some(packed).filter(|packed| (4 * packed.len()).div_ceil(3) <= Link::MAX_DATA_LENGTH))
}

/// The question that a link starts from. It states only what differs.
fn baseline(origin: &Origin) -> Question {
    match origin {
        Origin::Example(example) => example.question(),
        Origin::Embedded(_) | Origin::Browser => Question::default(),
    }
}

impl Link {
    /// The longest data that a link carries, in characters. Browsers take more, but mail and chat do not.
    pub const MAX_DATA_LENGTH: usize = 200_000;

    /// A link that opens on the first tab.
    pub fn new(origin: Origin, question: Question) -> Self {
        Self { origin, question, tab: None }
    }

    /// The text to put after `#`.
    pub fn fragment(&self) -> String {
        let mut pairs = form_urlencoded::Serializer::new(String::new());
        pairs.append_pair("v", &self.question.version().to_string());
        if let Origin::Example(example) = self.origin {
            let (name, size, seed) = example.parts();
            pairs.append_pair("example", name);
            pairs
                .extend_pairs(size.map(|size| ("size", size.to_string())))
                .extend_pairs(seed.map(|seed| ("seed", seed.to_string())));
        }
        let (question, baseline) = (&self.question, baseline(&self.origin));
        for &key in Question::KEYS {
            let is_risk_level = key == if question.omega.is_some() { "omega" } else { "confidence" };
            if is_risk_level || (question.texts(key) != baseline.texts(key) && key != "omega") {
                pairs.extend_pairs(question.texts(key).into_iter().map(|text| (key, text)));
            }
        }
        pairs.extend_pairs(self.tab.iter().map(|tab| ("tab", tab)));
        // The data comes last, so that a cut link always loses part of it, which its checksum shows.
        match &self.origin {
            Origin::Embedded(data) => pairs.append_pair("data", &URL_SAFE_NO_PAD.encode(data)),
            Origin::Browser => pairs.append_pair("source", "browser"),
            Origin::Example(_) => &mut pairs,
        };
        pairs.finish()
    }

    /// Reads a fragment, with or without its `#`.
    pub fn parse(fragment: &str) -> Result<Self, Error> {
        Self::parse_pairs(
            &form_urlencoded::parse(fragment.trim_start_matches('#').as_bytes())
                .into_owned()
                .collect::<Vec<_>>(),
        )
        .map_err(|error| error.or_unreadable().within("This link cannot be opened"))
    }

    fn parse_pairs(pairs: &[(String, String)]) -> Result<Self, Error> {
        let get = |key: &str| pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1.as_str());
        let version = get("v").ok_or_else(|| error!("it has no version, so it may be damaged"))?;
        ensure!(
            version.parse().is_ok_and(|version| (1..=VERSION).contains(&version)),
            "it is of version {}, and this page reads up to version {VERSION}; reload to get the latest page",
            quoted(version)
        );
        let origin = match (get("example"), get("data"), get("source")) {
            (Some(name), ..) => Origin::Example(Example::named(
                name,
                get("size").map(whole).transpose()?,
                get("seed").map(whole).transpose()?,
            )?),
            (_, Some(data), _) => {
                ensure!(
                    data.len() <= Self::MAX_DATA_LENGTH,
                    "its data is longer than the limit of {} characters",
                    Self::MAX_DATA_LENGTH
                );
                let bytes = URL_SAFE_NO_PAD.decode(data).ok().filter(|bytes| gzip::is_gzip(bytes));
                Origin::Embedded(bytes.ok_or_else(|| {
                    error!(
                        "its data is cut short or damaged; ask for the link again, or for the instance file"
                    )
                })?)
            }
            (.., Some("browser")) => Origin::Browser,
            _ => bail!("it names no example and holds no data, so it may be cut short"),
        };

        let mut question = baseline(&origin);
        if get("confidence").is_some() {
            question.omega = None;
        }
        for (key, text) in pairs {
            match key.as_str() {
                "v" | "example" | "size" | "seed" | "data" | "source" | "tab" => {}
                _ => question.set(key, text)?,
            }
        }
        Ok(Self { origin, question, tab: get("tab").map(str::to_owned) })
    }
}
