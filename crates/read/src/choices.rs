//! The other plausible readings, as questions whose options are complete.

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Control, Message, Remedy, Result, ensure, quoted};

use crate::plan::Statement;
use crate::propose::alternatives;
use crate::propose::alternatives::Subject;
use crate::table::is_called;
use crate::{ColumnChoice, ReadOptions, TableReading, option_pairs};

/// So many options are made from remedies that name no column.
const MOST_COMPLETIONS: usize = 12;
/// The options that are picked by their key alone.
const SWITCHES: [&str; 2] = ["undirected", "repair"];

/// A question about how to read the files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadingChoice {
    /// In the user's terms, such as "Which column is the cost?".
    pub question: String,
    /// The file or sheet that it is about.
    pub table: Option<String>,
    /// The one in force comes first, unless the files were refused.
    pub options: Vec<ReadingOption>,
    /// The warning or the refusal that has the same options, and which a front end therefore need not repeat.
    #[doc(hidden)]
    pub cause: Option<String>,
}

/// An answer to a [`ReadingChoice`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadingOption {
    /// A few words.
    pub label: String,
    /// The further arguments that pick it on the command line, or by [`ReadOptions::pick`]. Empty if it is in force.
    pub args: Vec<String>,
}

impl ReadingOption {
    /// Each of its options for reading, by key and value.
    #[doc(hidden)]
    pub fn pairs(&self) -> Vec<(&str, &str)> {
        let mut pairs = Vec::new();
        let mut args = self.args.iter();
        while let Some(key) = args.next().map(|flag| flag.trim_start_matches('-')) {
            let value = if SWITCHES.contains(&key) { "true" } else { args.next().map_or("", String::as_str) };
            pairs.push((key, value));
        }
        pairs
    }
}

impl ReadOptions {
    /// Takes this answer to a choice. Read the files again to have it followed.
    pub fn pick(&mut self, option: &ReadingOption) -> Result<()> {
        for (key, value) in option.pairs() {
            ensure!(
                option_pairs::accept(self, key, value)?,
                InvalidQuestion,
                "{} is no option for reading",
                quoted(key)
            );
        }
        Ok(())
    }
}

/// What is known of the tables once reading has ended.
pub struct Tables<'a> {
    pub accounts: &'a [TableReading],
    /// For each of the first accounts.
    pub subjects: &'a [Option<Subject>],
    pub options: &'a ReadOptions,
}

impl Tables<'_> {
    /// Without its folders, unless another table then has that name too.
    fn short_name<'a>(&self, name: &'a str) -> &'a str {
        let short = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let is_taken = self.accounts.iter().any(|other| other.name != name && is_called(&other.name, short));
        if is_taken { name } else { short }
    }

    /// Makes the statements of a message name its table, so that they hold for no other.
    pub fn name_table(&self, message: &mut Message) {
        let Some(name) = &message.place.file else { return };
        for remedy in &mut message.remedies {
            if let (Control::Reading(key), Some(value)) = (&remedy.control, &mut remedy.value)
                && key == "plan"
                && Statement::parse(value).is_ok_and(|statement| statement.table.is_none())
            {
                *value = format!("{}:{value}", self.short_name(name));
            }
        }
    }

    /// The ways to carry out one remedy. `None` for a table stands for all of them.
    fn completions(&self, remedy: &Remedy, table: Option<&str>, is_refused: bool) -> Vec<ReadingOption> {
        let option = |label: &str, key: &str, value: Option<&str>| ReadingOption {
            label: label.to_owned(),
            args: [format!("--{key}")].into_iter().chain(value.map(str::to_owned)).collect(),
        };
        let for_column = |remedy: &Remedy, role: &str, table: Option<&str>| {
            let scope = table.map(|name| format!("{}:", self.short_name(name))).unwrap_or_default();
            option(
                &remedy.action,
                "column",
                Some(&format!("{scope}{role}={}", remedy.value.as_deref().unwrap_or(""))),
            )
        };
        match (&remedy.control, &remedy.value) {
            (Control::Column(role), Some(_)) => vec![for_column(remedy, role, table)],
            (Control::Column(role), None) if is_refused => {
                // The lengths that observed speeds need are those of the network.
                let is_meant = |account: &TableReading| {
                    Some(&account.name[..]) == table || (role == "length" && account.role.is_main())
                };
                let mut found = Vec::new();
                for (account, subject) in
                    self.accounts.iter().zip(self.subjects).filter(|(account, _)| is_meant(account))
                {
                    let remedies = subject
                        .iter()
                        .flat_map(|subject| alternatives::columns_for(role, subject, account, self.options));
                    found.extend(remedies.map(|remedy| for_column(&remedy, role, Some(&account.name))));
                }
                found
            }
            (Control::Reading(key), Some(value)) => vec![option(&remedy.action, key, Some(value))],
            (Control::Reading(key), None) if SWITCHES.contains(&key.as_str()) => {
                vec![option(&remedy.action, key, None)]
            }
            (Control::Reading(key), None)
                if !option_pairs::write(self.options).iter().any(|pair| pair.0 == key) =>
            {
                values_of(key).iter().map(|(value, label)| option(label, key, Some(value))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The choice that a message's remedies offer, if any of them can be made complete.
    pub fn choice(&self, message: &Message, is_refusal: bool) -> Option<ReadingChoice> {
        let mut message = message.clone();
        self.name_table(&mut message);
        let table = message
            .place
            .file
            .clone()
            .filter(|name| self.accounts.iter().any(|account| account.name == *name));
        let mut options = Vec::new();
        for steps in message.remedies.chunk_by(|_, next| next.is_further) {
            let mut ways = vec![ReadingOption { label: String::new(), args: Vec::new() }];
            for step in steps {
                let completions = self.completions(step, table.as_deref(), is_refusal);
                let both = ways
                    .iter()
                    .flat_map(|way| completions.iter().filter_map(move |next| followed_by(way, next)));
                ways = both.take(MOST_COMPLETIONS).collect();
            }
            options.extend(ways);
        }
        if options.is_empty() {
            return None;
        }
        let is_complete = |remedy: &Remedy| {
            remedy.value.is_some()
                || matches!(&remedy.control, Control::Reading(key) if SWITCHES.contains(&key.as_str()))
        };
        let is_said = !message.cause.is_empty() && (!is_refusal || message.remedies.iter().all(is_complete));
        let cause = is_said.then(|| message.cause.clone());
        let (question, in_force) = match message.prompt {
            Some(prompt) => (prompt.question, prompt.in_force.filter(|label| !label.is_empty())),
            None if is_refusal => ("How should it be read?".to_owned(), None),
            None => (format!("{} Is that right?", capitalised(&message.cause)), Some("Yes".to_owned())),
        };
        options.splice(..0, in_force.map(|label| ReadingOption { label, args: Vec::new() }));
        for option in &mut options {
            option.label = capitalised(&option.label);
        }
        Some(ReadingChoice { question, table, options, cause })
    }
}

/// Two steps as one option, unless they give one column two roles.
fn followed_by(first: &ReadingOption, next: &ReadingOption) -> Option<ReadingOption> {
    let column = |(key, value): (&str, &str)| {
        ColumnChoice::parse(value)
            .filter(|_| key == "column")
            .map(|choice| choice.header)
            .filter(|header| !header.is_empty())
    };
    let is_taken = next
        .pairs()
        .into_iter()
        .filter_map(column)
        .any(|header| first.pairs().into_iter().filter_map(column).any(|own| own == header));
    let labels: Vec<&str> =
        [&first.label[..], &next.label].into_iter().filter(|label| !label.is_empty()).collect();
    (!is_taken)
        .then(|| ReadingOption { label: labels.join(", and "), args: [&first.args[..], &next.args].concat() })
}

/// The values of an option that has only a few, each with its label.
fn values_of(key: &str) -> &'static [(&'static str, &'static str)] {
    match key {
        "decimal" => &[("point", "a point, as in 1,234.5"), ("comma", "a comma, as in 1.234,5")],
        "dates" => &[("day-first", "the day comes first"), ("month-first", "the month comes first")],
        "speeds" => &[("km/h", "speeds in km/h"), ("mph", "speeds in mph"), ("m/s", "speeds in m/s")],
        "encoding" => &[
            ("windows-1250", "Central European"),
            ("windows-1251", "Cyrillic"),
            ("macintosh", "Mac Roman"),
            ("shift_jis", "Japanese"),
            ("gbk", "Chinese"),
        ],
        _ => &[],
    }
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
