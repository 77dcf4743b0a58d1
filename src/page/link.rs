//! Links: the whole question in a URL's fragment, which no server sees.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::error::{Error, bail, ensure, error, quoted};
use crate::{Edit, Example, Question};

const VERSION: &str = "1";
/// The longest data that a link carries, in characters. Browsers take more, but mail and chat do not.
pub const MAX_DATA_LENGTH: usize = 200_000;

#[derive(Debug, Clone, PartialEq)]
pub enum Origin {
    Example(Example),
    /// A compressed instance file.
    Embedded(Vec<u8>),
    /// The files that this browser has stored.
    Browser,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub origin: Origin,
    pub question: Question,
    pub tab: Option<String>,
}

/// The question that a link starts from. It states only what differs.
fn baseline(origin: &Origin) -> Question {
    match origin {
        Origin::Example(example) => example.question(),
        Origin::Embedded(_) | Origin::Browser => Question::default(),
    }
}

pub fn encoded_length(data: &[u8]) -> usize {
    (4 * data.len()).div_ceil(3)
}

impl Link {
    pub fn fragment(&self) -> String {
        let mut pairs = form_urlencoded::Serializer::new(String::new());
        pairs.append_pair("v", VERSION);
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
            if is_risk_level || (question.get(key) != baseline.get(key) && key != "omega") {
                pairs.append_pair(key, &question.get(key));
            }
        }
        pairs.extend_pairs(question.open.iter().map(|site| ("open", site)));
        for edit in &question.edits {
            let [mean, sd] =
                [edit.mean, edit.sd].map(|value| value.map_or_else(String::new, |value| value.to_string()));
            pairs.append_pair(
                "edit",
                &format!("{}*{mean}*{sd}*{}", if edit.closed { "closed" } else { "open" }, edit.arc),
            );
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

    pub fn parse(fragment: &str) -> Result<Self, Error> {
        Self::parse_pairs(
            &form_urlencoded::parse(fragment.trim_start_matches('#').as_bytes())
                .into_owned()
                .collect::<Vec<_>>(),
        )
        .map_err(|error| error.within("This link cannot be opened"))
    }

    fn parse_pairs(pairs: &[(String, String)]) -> Result<Self, Error> {
        let get = |key: &str| pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1.as_str());
        let version = get("v").ok_or_else(|| error!("it has no version, so it may be damaged"))?;
        ensure!(
            version == VERSION,
            "it is of version {}, and this page reads version {VERSION}; reload to get the latest page",
            quoted(version)
        );
        fn whole<T: std::str::FromStr>(text: Option<&str>) -> Result<Option<T>, Error> {
            text.map(|text| text.parse().map_err(|_| error!("{} is not a usable whole number", quoted(text))))
                .transpose()
        }
        let origin = match (get("example"), get("data"), get("source")) {
            (Some(name), ..) => {
                Origin::Example(Example::named(name, whole(get("size"))?, whole(get("seed"))?)?)
            }
            (_, Some(data), _) => {
                ensure!(
                    data.len() <= MAX_DATA_LENGTH,
                    "its data is longer than the limit of {MAX_DATA_LENGTH} characters"
                );
                let bytes =
                    URL_SAFE_NO_PAD.decode(data).ok().filter(|bytes| crate::formats::gzip::is_gzip(bytes));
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
                "open" => question.open.push(text.clone()),
                "edit" => question
                    .edits
                    .push(parse_edit(text).ok_or_else(|| error!("the edit {} is damaged", quoted(text)))?),
                _ => question.set(key, text)?,
            }
        }
        Ok(Self { origin, question, tab: get("tab").map(str::to_owned) })
    }
}

fn parse_edit(text: &str) -> Option<Edit> {
    let [state @ ("open" | "closed"), mean, sd, arc] = text.splitn(4, '*').collect::<Vec<_>>()[..] else {
        return None;
    };
    let number = |text: &str| {
        if text.is_empty() {
            Some(None)
        } else {
            text.parse().ok().filter(|value: &f64| value.is_finite()).map(Some)
        }
    };
    Some(Edit { arc: arc.to_owned(), closed: state == "closed", mean: number(mean)?, sd: number(sd)? })
}
