//! The flags of the question, made from the declarations of its settings. A flag's id is the setting's key.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory};
use surefoot::{Control, Error, Question, Remedy};
use surefoot_model::question::value::{Shape, Value};
use surefoot_model::question::{SETTINGS, Setting, Task, Topic, setting};

use crate::args::Cli;
use crate::help;

/// Every command with every flag.
pub fn command() -> Command {
    let mut command = Cli::command();
    for (name, task) in
        [("route", Task::Route), ("median", Task::Centres), ("solve", Task::Program), ("sdp", Task::Sdp)]
    {
        // The edits and the assignment have flags of their own.
        let settings = SETTINGS.iter().filter(|own| own.tasks.contains(&task) && own.topic != Topic::Edits);
        command = command.mut_subcommand(name, |own| own.args(settings.map(|setting| flag(setting, task))));
    }
    command.mut_subcommands(help::in_order)
}

fn flag(setting: &Setting, task: Task) -> Arg {
    let question = Question::default();
    let shape = question.value(setting.key).map_or(Shape::Single, Value::shape);
    let default = question.get(setting.key);
    let mut flag = Arg::new(setting.key)
        .value_name(setting.symbol)
        .help(setting.help)
        .help_heading(help::heading(setting.topic));
    flag = match letter(setting) {
        Some(letter) => flag.short(letter),
        None => flag.long(setting.flag()),
    };
    if !default.is_empty() && !matches!(shape, Shape::Switch) {
        flag = flag.help(format!("{} [default: {default}]", setting.help));
    }
    flag = match shape {
        Shape::Single => flag,
        Shape::List => flag.value_delimiter(',').action(ArgAction::Append),
        Shape::Switch => {
            flag.value_name(None).action(ArgAction::Set).num_args(0).default_missing_value("true")
        }
        Shape::Choice(options) => {
            let names = options.into_iter().map(|(name, _)| name);
            flag.value_parser(PossibleValuesParser::new(
                names.filter(|name| (setting.offers)(task.kind(), name)),
            ))
        }
    };
    match setting.key {
        // A place can be LON,LAT with a longitude in the west.
        "from" | "to" | "via" | "score" => flag.allow_hyphen_values(true),
        "omega" => flag.conflicts_with("confidence"),
        _ => flag,
    }
}

/// A name of one letter makes a short flag.
fn letter(setting: &Setting) -> Option<char> {
    setting.flag().parse().ok()
}

/// Applies the flags that were given, so that an instance file's question holds for the rest.
pub fn apply(flags: &ArgMatches, question: &mut Question) -> Result<(), Error> {
    let mut given = Vec::new();
    for &key in Question::KEYS {
        if let Ok(Some(texts)) = flags.try_get_many::<String>(key) {
            given.extend(texts.map(|text| (key, text.as_str())));
        }
    }
    if let Ok(Some(true)) = flags.try_get_one::<bool>("no_check") {
        given.push(("check", "false"));
    }
    question.overrule(&given)
}

/// Quotes a text where a shell would need that.
pub fn one_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "=_-.,:/+".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

/// The flag that carries out a remedy.
pub fn flag_for(remedy: &Remedy) -> Option<String> {
    let flag = match &remedy.control {
        Control::Column(role) => {
            let header = remedy.value.as_deref().unwrap_or("HEADER");
            return Some(format!("--column {}", one_word(&format!("{role}={header}"))));
        }
        Control::Reading(name) | Control::File(name) => format!("--{name}"),
        Control::Setting(key) => {
            let setting = setting(key).filter(|setting| setting.topic != Topic::Edits)?;
            letter(setting).map_or_else(|| format!("--{}", setting.flag()), |letter| format!("-{letter}"))
        }
        _ => return None,
    };
    Some(match &remedy.value {
        Some(value) => format!("{flag} {}", one_word(value)),
        None => flag,
    })
}

#[test]
fn every_setting_has_a_flag() {
    let command = command();
    command.clone().debug_assert();
    let has =
        |id: &str| command.get_subcommands().flat_map(Command::get_arguments).any(|flag| flag.get_id() == id);
    for &key in Question::KEYS {
        assert!(
            if key == "edit" { ["close", "set_mean", "set_sd"].into_iter().all(has) } else { has(key) },
            "{key}"
        );
    }
}

#[test]
fn every_flag_changes_its_setting() {
    let command = command();
    for (name, flag) in
        command.get_subcommands().flat_map(|own| own.get_arguments().map(|flag| (own.get_name(), flag)))
    {
        let Some(key) = Question::KEYS
            .iter()
            .find(|&&key| flag.get_id() == key && key != "assignment" && name != "generate")
        else {
            continue;
        };
        let switch = flag.get_long().map_or_else(|| format!("-{key}"), |long| format!("--{long}"));
        let named = flag.get_possible_values().pop().map(|value| value.get_name().to_owned());
        let takes_value = flag.get_num_args().is_none_or(|count| count.takes_values());
        let value =
            takes_value.then(|| named.unwrap_or(if *key == "k-range" { "2..7" } else { "7" }.to_owned()));
        let words = ["surefoot", name, "file", &switch].into_iter().chain(value.as_deref());
        let mut question = Question::default();
        apply(command.clone().get_matches_from(words).subcommand_matches(name).unwrap(), &mut question)
            .unwrap();
        assert_ne!(question.get(key), Question::default().get(key), "{name} {switch}");
    }
}
