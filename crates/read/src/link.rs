//! Links: the whole question in a URL's fragment, which no server sees.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use surefoot_model::Data;
use surefoot_model::error::{Error, bail, ensure, error, quoted};
use surefoot_model::names::Named;
use surefoot_model::question::value::{Value, whole};
use surefoot_model::question::{Example, Question};

use super::plan::Statement;
use super::{ReadOptions, gzip, option_pairs};

/// The latest. A link takes the earliest version that can hold it.
const VERSION: u64 = 6;
/// The column roles that version 3 brought.
const THIRD_COLUMNS: [&str; 6] = ["weight-sd", "capacity", "load", "fixed-cost", "kind", "node"];
/// The column role that version 4 brought.
const FOURTH_COLUMN: &str = "free-flow";
const MAX_FILES: usize = 20;
/// Packing more would take long, only to find it too large.
const MAX_VALUES: usize = 2_000_000;

/// Where a link's data comes from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// A generated example.
    Example(Example),
    /// A compressed instance file, from `Instance::link_data`.
    Embedded(Vec<u8>),
    /// The files that the browser has stored, if the link does not say which.
    Browser,
    /// The browser's data set with this id.
    Stored(String),
    /// Files on the page's own site, by their paths from the page.
    Hosted(Vec<String>),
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
    /// How stored or hosted files are read.
    pub reading: ReadOptions,
    /// The settings of the page's analyses.
    pub analyses: Analyses,
}

/// The arguments of the analyses. `None` is the page's default.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Analyses {
    /// Of `Prepared::deadline`.
    pub deadline: Option<f64>,
    /// Of `Prepared::trade_off`.
    pub trade_off: Option<f64>,
    /// Of `Prepared::back_test`.
    pub back_test: Option<f64>,
    /// The periods of `Prepared::rolling_back_test`.
    pub rolling: Option<usize>,
    /// The count of `Instance::sample_trips`.
    pub evidence: Option<usize>,
}

impl Analyses {
    fn by_key(&mut self) -> [(&'static str, &mut dyn Value); 5] {
        [
            ("deadline", &mut self.deadline),
            ("trade-off", &mut self.trade_off),
            ("back-test", &mut self.back_test),
            ("rolling", &mut self.rolling),
            ("evidence", &mut self.evidence),
        ]
    }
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
        _ => Question::default(),
    }
}

/// A path that cannot lead a browser to another site.
fn hosted_path(path: &str) -> Result<String, Error> {
    let is_odd = |c: char| c.is_control() || [':', '\\'].contains(&c);
    let is_local = !path.trim_start().starts_with("//") && !path.contains(is_odd) && !path.trim().is_empty();
    ensure!(is_local, "the file {} is not a path on this site, such as data/roads.csv", quoted(path));
    Ok(path.to_owned())
}

fn origin(pairs: &[(String, String)]) -> Result<Origin, Error> {
    let all = |key: &'static str| pairs.iter().filter(move |pair| pair.0 == key).map(|pair| pair.1.as_str());
    let get = |key: &'static str| all(key).next();
    Ok(match (get("example"), get("data"), get("source")) {
        (Some(name), ..) => Origin::Example(Example::named(
            name,
            get("size").map(whole).transpose()?,
            get("seed").map(whole).transpose()?,
        )?),
        (_, Some(data), _) => {
            let limit = Link::MAX_DATA_LENGTH;
            ensure!(data.len() <= limit, "its data is longer than the limit of {limit} characters");
            let bytes = URL_SAFE_NO_PAD.decode(data).ok().filter(|bytes| gzip::is_gzip(bytes));
            Origin::Embedded(bytes.ok_or_else(|| {
                error!("its data is cut short or damaged; ask for the link again, or for the instance file")
            })?)
        }
        (.., Some("browser")) => get("set").map_or(Origin::Browser, |id| Origin::Stored(id.to_owned())),
        _ if get("file").is_some() => {
            let count = all("file").count();
            ensure!(count <= MAX_FILES, "it names more files than the limit of {MAX_FILES}");
            let stated = get("files").map(whole).transpose()?.unwrap_or(count);
            ensure!(stated == count, "it has {count} of its {stated} files, so it may be cut short");
            Origin::Hosted(all("file").map(hosted_path).collect::<Result<_, _>>()?)
        }
        _ => bail!("it names no example and holds no data, so it may be cut short"),
    })
}

impl Link {
    /// The longest data that a link carries, in characters. Browsers take more, but mail and chat do not.
    pub const MAX_DATA_LENGTH: usize = 200_000;

    /// A link that opens on the first tab.
    pub fn new(origin: Origin, question: Question) -> Self {
        Self { origin, question, tab: None, reading: ReadOptions::default(), analyses: Analyses::default() }
    }

    /// The first version that knows its origin, its settings and its roles.
    fn version(&self) -> u64 {
        let is_rounding =
            |text: &String| Statement::parse(text).is_ok_and(|statement| statement.key == "rounding");
        let plan = if self.reading.plan.iter().any(is_rounding) {
            6
        } else if option_pairs::have_plan(&self.reading) {
            5
        } else {
            1
        };
        let origin = match self.origin {
            Origin::Example(Example::Projects { .. } | Example::Coils { .. }) => 6,
            Origin::Example(Example::Stations { .. }) => 4,
            Origin::Example(Example::Shops { .. }) => 3,
            Origin::Stored(_) | Origin::Hosted(_) => 2,
            _ => 1,
        };
        let roles = self.reading.roles.iter().map(|choice| choice.1.since());
        let columns = self.reading.columns.iter().map(|choice| match choice.role.as_str() {
            FOURTH_COLUMN => 4,
            role if THIRD_COLUMNS.contains(&role) => 3,
            _ => 1,
        });
        roles.chain(columns).chain([plan, origin]).fold(self.question.version(), u64::max)
    }

    /// The text to put after `#`.
    pub fn fragment(&self) -> String {
        let mut pairs = form_urlencoded::Serializer::new(String::new());
        let (mut later, mut analyses) = (option_pairs::write(&self.reading), self.analyses);
        later.extend(
            analyses
                .by_key()
                .into_iter()
                .map(|(key, value)| (key, value.texts().concat()))
                .filter(|pair| !pair.1.is_empty()),
        );
        pairs.append_pair("v", &self.version().max(1 + u64::from(!later.is_empty())).to_string());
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
        pairs.extend_pairs(later).extend_pairs(self.tab.iter().map(|tab| ("tab", tab)));
        // The data comes last, so that a cut link always loses part of it, which a checksum or a count shows.
        match &self.origin {
            Origin::Embedded(data) => pairs.append_pair("data", &URL_SAFE_NO_PAD.encode(data)),
            Origin::Browser => pairs.append_pair("source", "browser"),
            Origin::Stored(id) => pairs.append_pair("set", id).append_pair("source", "browser"),
            Origin::Hosted(paths) => pairs
                .append_pair("files", &paths.len().to_string())
                .extend_pairs(paths.iter().map(|path| ("file", path))),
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
        let origin = origin(pairs)?;
        let mut link = Self::new(origin.clone(), baseline(&origin));
        if get("confidence").is_some() {
            link.question.omega = None;
        }
        for (key, text) in pairs {
            let analysis = link.analyses.by_key().into_iter().find(|analysis| analysis.0 == key);
            match (key.as_str(), analysis) {
                ("v" | "example" | "size" | "seed" | "data" | "source" | "set" | "files" | "file", _) => {}
                ("tab", _) => _ = link.tab.get_or_insert_with(|| text.clone()),
                (_, Some((_, value))) => value.accept(text).map_err(|error| error.within(key))?,
                _ if option_pairs::accept(&mut link.reading, key, text)? => {}
                _ => link.question.set(key, text)?,
            }
        }
        Ok(link)
    }
}
