//! The flag for each setting of the question. A flag's id is the setting's key.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command};
use surefoot::{
    Control, Error, Guarantee, Method, Model, Named, OracleKind, Question, Remedy, SdpMethod, StepRule,
};

/// A flag of the key's own name, whose help ends with the default.
fn flag(key: &'static str, value: &'static str, help: &str) -> Arg {
    let default = Question::default().get(key);
    let help = if default.is_empty() { help.to_owned() } else { format!("{help} [default: {default}]") };
    Arg::new(key).long(key).value_name(value).help(help)
}

fn choice<T: Named>(key: &'static str, help: &str, values: &[T]) -> Arg {
    flag(key, "NAME", help).value_parser(PossibleValuesParser::new(values.iter().map(|value| value.name())))
}

fn trip() -> [Arg; 2] {
    [
        flag("from", "A", "The first node, or LON,LAT for the nearest").allow_hyphen_values(true),
        flag("to", "B", "The last node, or LON,LAT").allow_hyphen_values(true),
    ]
}

fn route() -> [Arg; 6] {
    [
        choice("method", "The algorithm", &[Method::Exact, Method::Dfw]),
        choice("oracle", "DFW's linear step", OracleKind::ALL),
        choice("model", "What to minimise", Model::ALL),
        flag("budget", "G", "How many arcs may rise under the budget model"),
        flag(
            "score",
            "NODE,NODE",
            "A route of your own to score beside the answer; .. between two nodes is the way of least mean",
        )
        .value_delimiter(',')
        .allow_hyphen_values(true)
        .action(ArgAction::Append),
        flag("free-flow", "T", "The trip's cost without traffic, for the planning time index"),
    ]
}

fn median() -> [Arg; 9] {
    let models: Vec<Model> = Model::ALL.iter().copied().filter(|model| model.serves_centres()).collect();
    [
        choice("model", "What to minimise", &models),
        flag("k", "K", "The number of centres, or a range such as 2..10 for an answer for each. With fixed costs it is optional").long(None).short('k'),
        flag("k-range", "A..B", "The range alone, so that -k can choose the answer among it"),
        flag("open", "ID,ID", "Sites that must be centres").value_delimiter(',').action(ArgAction::Append),
        flag("exclude", "ID,ID", "Sites that cannot be centres").value_delimiter(',').action(ArgAction::Append),
        flag("capacity", "C", "The most load that a centre takes, in place of the sites' own capacities"),
        flag("max-cost", "D", "Forbid the links whose mean, before weighting, is above this"),
        flag("demand-correlation", "R", "The correlation of every two clients' demands that have sds"),
        choice("method", "The algorithm", &[Method::Exact, Method::Mfw]),
    ]
}

fn sdp() -> [Arg; 6] {
    [
        choice("sdp-method", "The algorithm", SdpMethod::ALL).long("method"),
        flag("pierra-epsilon", "E", "The objective's weight in each of Pierra's steps"),
        flag("pierra-lambda", "L", "The length of a centring step"),
        flag("pierra-period", "K", "Every K-th step is a centring step"),
        flag("pierra-alpha", "A", "The stop test's threshold"),
        flag("pierra-iterations", "P", "The most steps of Pierra's method, unless --iterations is given"),
    ]
}

fn common() -> impl Iterator<Item = Arg> {
    let shrink =
        Arg::new("shrink").long("shrink").help("Apply Ledoit-Wolf shrinkage to the observed correlations");
    let risk = [
        shrink.action(ArgAction::Set).num_args(0).default_missing_value("true"),
        flag("cv", "C", "sd = C × mean, where the data has no sd"),
        flag("correlation", "R", "The correlation of every two arcs or links"),
        flag(
            "local-correlation",
            "L",
            "The further correlation of two arcs for each end node that they share",
        ),
        flag("omega", "W", "The risk level Ω").conflicts_with("confidence"),
        flag("confidence", "P", "The risk level as a probability"),
        choice("guarantee", "How the confidence becomes Ω", Guarantee::ALL),
    ];
    let solving = [
        flag("time-limit", "S", "Seconds, after which the best answer is returned with a valid bound"),
        flag("iterations", "N", "The most iterations, or nodes of a search"),
        flag("memory-limit", "MB", "The cap on a search's open nodes"),
        flag("start", "N", "For the heuristics' random start, and for simulation").long("seed"),
        flag("epsilon", "E", "The heuristics stop when an iteration gains less"),
        choice("step", "The heuristics' step size", StepRule::ALL),
    ];
    let unit =
        flag("unit", "TEXT", "The unit to show the costs in, which converts nothing").help_heading("Output");
    let risk = risk.into_iter().map(|flag| flag.help_heading("Risk"));
    risk.chain(solving.map(|flag| flag.help_heading("Solving"))).chain([unit])
}

pub fn add_to(command: Command) -> Command {
    let with = |own: Vec<Arg>| {
        |command: Command| {
            command.args(own.into_iter().map(|flag| flag.help_heading("Question"))).args(common())
        }
    };
    command
        .mut_subcommand("route", with(trip().into_iter().chain(route()).collect()))
        .mut_subcommand("median", with(median().into()))
        .mut_subcommand("sdp", with(trip().into_iter().chain(sdp()).collect()))
}

/// Applies the flags that were given, so that an instance file's question holds for the rest.
pub fn apply(flags: &ArgMatches, question: &mut Question) -> Result<(), Error> {
    let given = |key: &str| flags.try_get_many::<String>(key).ok().flatten();
    let texts = |&key: &&'static str| given(key).into_iter().flatten().map(move |text| (key, text.as_str()));
    question.overrule(&Question::KEYS.iter().flat_map(texts).collect::<Vec<_>>())
}

/// So that it can be pasted into a shell.
fn one_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "=_-.,:/+".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

/// The flag that carries out a remedy.
pub fn flag_for(remedy: &Remedy) -> Option<String> {
    let flag = match &remedy.control {
        Control::Column(role) => {
            return Some(format!(
                "--column {}",
                one_word(&format!("{role}={}", remedy.value.as_deref().unwrap_or("HEADER")))
            ));
        }
        Control::Reading(name) | Control::File(name) => format!("--{name}"),
        Control::Setting(key) => {
            let mut flags = trip().into_iter().chain(route()).chain(median()).chain(sdp()).chain(common());
            let flag = flags.find(|flag| flag.get_id() == key)?;
            flag.get_long()
                .map(|long| format!("--{long}"))
                .or(flag.get_short().map(|short| format!("-{short}")))?
        }
        _ => return None,
    };
    Some(remedy.value.iter().fold(flag, |flag, value| format!("{flag} {}", one_word(value))))
}

#[test]
fn every_setting_has_a_flag() {
    let command = crate::args::command();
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
    let command = crate::args::command();
    for (name, flag) in
        command.get_subcommands().flat_map(|own| own.get_arguments().map(|flag| (own.get_name(), flag)))
    {
        let Some(key) = Question::KEYS.iter().find(|&&key| flag.get_id() == key && name != "generate") else {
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
