//! The command line: flags in, the library's results out.

// `println!` and `eprintln!` panic when their stream is closed. `terminal` has what to use instead.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod args;
mod files;
mod help;
mod output;
mod overwriting;
mod paths;
mod reading;
mod run;
mod settings;
mod terminal;

use std::path::Path;
use std::process::ExitCode;

use args::{
    Cli, Command, Common, Edits, Generate, Inspect, Median, Outputs, Places, Route, Sdp, Solve, Trip,
};
use clap::{ArgMatches, FromArgMatches};
use files::Source;
use surefoot::front_end::aligned;
use surefoot::{
    Error, ErrorKind, Example, Experiment, Instance, Message, ProblemKind, Question, ReadingChoice, Request,
};
use terminal::{complain, json, print};

const NO_SOLUTION: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let flags = match settings::command().try_get_matches() {
        Ok(flags) => flags,
        Err(usage) => return show_usage(&usage),
    };
    let cli = Cli::from_arg_matches(&flags).unwrap_or_else(|error| error.exit());
    let mut invocation = Invocation {
        flags: flags.subcommand().map_or(&flags, |(_, own)| own),
        warnings: Vec::new(),
        choices: Vec::new(),
    };
    match invocation.run(cli.command) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(NO_SOLUTION),
        Err(error) => {
            if error.kind() == ErrorKind::Missing {
                terminal::warn(&invocation.warnings);
            }
            complain(&error);
            let is_new = |choice: &&ReadingChoice| {
                choice
                    .cause
                    .as_ref()
                    .is_none_or(|cause| error.kind() != ErrorKind::Missing && *cause != error.message().cause)
            };
            reading::ask(invocation.choices.iter().filter(is_new));
            ExitCode::from(BAD_INPUT)
        }
    }
}

/// Prints the help, the version or a mistake in the flags. Clap's own `exit` ignores a failed write.
fn show_usage(usage: &clap::Error) -> ExitCode {
    let written = usage.print();
    if usage.use_stderr() {
        return ExitCode::from(BAD_INPUT);
    }
    if let Err(error) = terminal::check_stdout(written) {
        complain(&error);
        return ExitCode::from(BAD_INPUT);
    }
    ExitCode::SUCCESS
}

/// One call of the program. Each command returns whether there is an answer.
struct Invocation<'a> {
    flags: &'a ArgMatches,
    /// What reading had to say, which can explain why something is missing.
    warnings: Vec<Message>,
    /// Those of files that were refused.
    choices: Vec<ReadingChoice>,
}

impl Invocation<'_> {
    fn run(&mut self, command: Command) -> Result<bool, Error> {
        match command {
            Command::Route(route) if route.common.inspect => {
                self.network(&route.trip, &route.common).show()?
            }
            Command::Median(median) if median.common.inspect => self.costs(&median).show()?,
            Command::Sdp(sdp) if sdp.common.inspect => self.network(&sdp.trip, &sdp.common).show()?,
            Command::Solve(solve) if solve.common.inspect => model(&solve).show()?,
            Command::Route(route) => return self.route(&route),
            Command::Median(median) => return self.median(&median),
            Command::Solve(solve) => return self.solve(&solve),
            Command::Sdp(sdp) => return self.sdp(&sdp),
            Command::Inspect(arguments) => {
                let Inspect { files, undirected, places, common } = &*arguments;
                Source {
                    kind: None,
                    main: files,
                    common,
                    places,
                    undirected: *undirected,
                    trip_ends: [None, None],
                }
                .show()?;
            }
            Command::Generate(arguments) => generate(&arguments)?,
            Command::Reproduce { quick, json: is_json } => reproduce(quick, is_json)?,
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut settings::command(), "surefoot", &mut script);
                terminal::write_to_stdout(&script)?;
            }
        }
        Ok(true)
    }

    fn network<'a>(&self, trip: &'a Trip, common: &'a Common) -> Source<'a> {
        let end = |key: &str| self.flags.try_get_one::<String>(key).ok().flatten().cloned();
        Source {
            kind: Some(ProblemKind::Route),
            main: std::slice::from_ref(&trip.network),
            common,
            places: &Places { sites: None, demand: None },
            undirected: trip.undirected,
            trip_ends: [end("from"), end("to")],
        }
    }

    fn costs<'a>(&self, median: &'a Median) -> Source<'a> {
        let Median { costs, undirected, places, common, .. } = median;
        Source {
            kind: Some(ProblemKind::Centres),
            main: std::slice::from_ref(costs),
            common,
            places,
            undirected: *undirected,
            trip_ends: [None, None],
        }
    }

    fn ask(&mut self, source: &Source, edits: &Edits) -> Result<(Instance, Question), Error> {
        let instance = source.load(&mut self.warnings, &mut self.choices)?;
        let mut question = instance.question();
        question.edits.extend(edits.list());
        settings::apply(self.flags, &mut question)?;
        Ok((instance, question))
    }

    fn route(&mut self, route: &Route) -> Result<bool, Error> {
        let source = self.network(&route.trip, &route.common);
        let (instance, mut question) = self.ask(&source, &route.trip.edits)?;
        if route.trips.is_some() || route.evidence.is_some() {
            // An instance file's own ends play no part in a table of trips.
            question = question.without_trip();
        }
        let prepared = instance.prepare(&question)?.on_threads(route.common.threads);
        let mut inputs = source.paths();
        inputs.extend(route.trips.as_deref());
        check_outputs(&source, inputs, &route.outputs, &instance)?;

        let mut request = route.outputs.request();
        request.deadline = route.deadline;
        request.compare = route.compare;
        request.evidence = route.evidence;
        if let Some(path) = &route.trips {
            let trips =
                prepared.instance().read_trips(paths::input(path)?, &route.common.read_options(false))?;
            if !route.common.json {
                reading::announce(&trips.reading);
            }
            request.trips = Some(trips);
        }
        run::run(&prepared, &request, &route.common, &route.outputs)
    }

    fn median(&mut self, median: &Median) -> Result<bool, Error> {
        let Median { edits, assignment, capacity_curve, common, outputs, .. } = median;
        let source = self.costs(median);
        let (instance, mut question) = self.ask(&source, edits)?;
        let mut inputs = source.paths();
        if let Some(path) = assignment {
            question.assignment =
                instance.read_assignment(paths::input(path)?, &common.read_options(false))?;
            if !self.flags.contains_id("score") {
                question.score.clear();
            }
            inputs.push(path);
        }
        let prepared = instance.prepare(&question)?.on_threads(common.threads);
        check_outputs(&source, inputs, outputs, &instance)?;
        let mut request = outputs.request();
        request.capacity_curve = *capacity_curve;
        run::run(&prepared, &request, common, outputs)
    }

    fn solve(&mut self, solve: &Solve) -> Result<bool, Error> {
        let source = model(solve);
        let (instance, question) = self.ask(&source, &solve.edits)?;
        let prepared = instance.prepare(&question)?;
        check_outputs(&source, source.paths(), &solve.outputs, &instance)?;
        run::run(&prepared, &solve.outputs.request(), &solve.common, &solve.outputs)
    }

    fn sdp(&mut self, sdp: &Sdp) -> Result<bool, Error> {
        let source = self.network(&sdp.trip, &sdp.common);
        let (instance, question) = self.ask(&source, &sdp.trip.edits)?;
        source.save_recipe(&instance, &source.paths())?;
        let prepared = instance.prepare(&question)?.on_threads(sdp.common.threads);
        let mut request = Request::default();
        request.sdp = true;
        run::run(&prepared, &request, &sdp.common, &Outputs::default())
    }
}

fn model(solve: &Solve) -> Source<'_> {
    Source {
        kind: Some(ProblemKind::Program),
        main: std::slice::from_ref(&solve.file),
        common: &solve.common,
        places: &Places { sites: None, demand: None },
        undirected: false,
        trip_ends: [None, None],
    }
}

/// Refuses outputs that would overwrite an input or each other, and then writes the recipe, which needs no answer.
fn check_outputs<'a>(
    source: &Source<'a>,
    mut inputs: Vec<&'a Path>,
    outputs: &Outputs,
    instance: &Instance,
) -> Result<(), Error> {
    let mut files = outputs.files();
    inputs.extend(
        source.common.recipe.as_deref().filter(|_| source.common.save_recipe != source.common.recipe),
    );
    files.extend(source.common.save_recipe.iter().map(|path| ("--save-recipe", path)));
    overwriting::check(&inputs, &files, instance)?;
    source.save_recipe(instance, &[])
}

fn reproduce(quick: bool, is_json: bool) -> Result<(), Error> {
    let mut experiments = Vec::new();
    let mut printed = Ok(());
    surefoot::reproduce(quick, &mut |experiment| {
        if is_json {
            experiments.push(experiment);
        } else if printed.is_ok() {
            let Experiment { title, table, finding, .. } = experiment;
            printed = print(&format!("{title}\n{}\n{finding}\n", aligned(&table)));
        }
    })?;
    if is_json {
        return print(&json().with("experiments", &experiments).to_string());
    }
    printed
}

fn generate(arguments: &Generate) -> Result<(), Error> {
    let example = Example::named(&arguments.example, arguments.size, arguments.seed)?;
    if let Some(folder) = &arguments.tables {
        let tables = example.tables()?;
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::new(format!("{}: {cause}", folder.display())))?;
        for (name, bytes) in &tables {
            output::write(&folder.join(name), bytes)?;
        }
        return Ok(());
    }
    let bytes = Instance::example(example)?.save(&example.question())?;
    match &arguments.output {
        Some(path) => output::write(path, &bytes),
        None => print(&String::from_utf8_lossy(&bytes)),
    }
}
