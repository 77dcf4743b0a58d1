//! The command line: a thin front end to the same jobs that the page runs.

mod args;
mod batch;
mod files;
mod settings;
mod summary;
mod terminal;
#[path = "../shared/words.rs"]
mod words;

use std::process::ExitCode;

use clap::{ArgMatches, FromArgMatches};
use surefoot::internal::{self, Export, Report, Task};
use surefoot::{Answer, Error, Example, Instance, Model, Named, Question, Role, Status};

use args::{Cli, Command, Common, Generate, Outputs, Trip};
use terminal::{Watcher, complain, json, print};

const NO_SOLUTION: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let flags = args::command().get_matches();
    let cli = Cli::from_arg_matches(&flags).unwrap_or_else(|error| error.exit());
    match run(cli.command, flags.subcommand().map_or(&flags, |(_, own)| own)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(NO_SOLUTION),
        Err(error) => {
            complain(&error);
            ExitCode::from(BAD_INPUT)
        }
    }
}

/// Returns whether there is an answer.
fn run(command: Command, flags: &ArgMatches) -> Result<bool, Error> {
    let question = |instance: &Instance, trip: Option<&Trip>| {
        let mut question = instance.question();
        question.edits.extend(trip.into_iter().flat_map(Trip::edits));
        settings::apply(flags, &mut question).map(|()| question)
    };
    match command {
        Command::Route(route) => {
            let instance =
                files::load(&route.trip.network, Role::Network, &route.common, route.trip.undirected)?;
            let question = question(&instance, Some(&route.trip))?;
            match &route.trips {
                Some(trips) => batch::run(&instance, &question, trips, route.common.json),
                None => {
                    let extra = [route.deadline.map(Task::Deadline), route.compare.then_some(Task::Compare)];
                    answer(
                        &instance,
                        &question,
                        &route.common,
                        &route.outputs,
                        extra.into_iter().flatten().collect(),
                    )
                }
            }
        }
        Command::Median(median) => {
            let instance = files::load(&median.costs, Role::Costs, &median.common, false)?;
            answer(&instance, &question(&instance, None)?, &median.common, &median.outputs, Vec::new())
        }
        Command::Sdp(sdp) => {
            let instance = files::load(&sdp.trip.network, Role::Network, &sdp.common, sdp.trip.undirected)?;
            bound(&instance, &question(&instance, Some(&sdp.trip))?, sdp.common.json)
        }
        Command::Generate(arguments) => generate(&arguments).map(|()| true),
        Command::Reproduce { quick, json: is_json } => {
            let mut experiments = Vec::new();
            internal::reproduce(quick, &mut |experiment| {
                if is_json { experiments.push(experiment) } else { print(&summary::experiment(&experiment)) }
            })?;
            if is_json {
                print(&json().with("experiments", &experiments).to_string());
            }
            Ok(true)
        }
    }
}

fn answer(
    instance: &Instance,
    question: &Question,
    common: &Common,
    outputs: &Outputs,
    mut tasks: Vec<Task>,
) -> Result<bool, Error> {
    let watcher = Watcher::new();
    let run =
        |task: &Task| internal::run(instance, question, task, &mut |progress| watcher.observe(&progress));
    let save = |path: &Option<std::path::PathBuf>, export: Export| match path {
        Some(path) => match run(&Task::Export(export))? {
            Report::File(bytes) => files::write(path, &bytes),
            _ => Ok(()),
        },
        None => Ok(()),
    };
    // These do not depend on the answer, so a long or stopped run cannot lose them.
    save(&outputs.save, Export::Instance)?;
    save(&outputs.lp, Export::Lp)?;

    let answer = instance.solve_observed(question, &mut |progress| watcher.observe(&progress))?;
    // Whatever fails from here on, the answer and the other results are still printed.
    let (mut reports, mut failures) = (Vec::new(), Vec::new());
    if let Some(solution) = &answer.solution {
        failures.extend(save(&outputs.csv, Export::Csv(solution.clone())).err());
        failures.extend(save(&outputs.geojson, Export::GeoJson(solution.clone())).err());
        tasks.extend(outputs.trade_off.map(Task::TradeOff));
        tasks.extend(outputs.explain.then(|| Task::Explain(solution.clone())));
        let distribution = outputs.distribution.then(|| distribution_task(instance, question, &answer));
        for task in
            tasks.into_iter().map(Ok).chain(distribution).chain(outputs.back_test.map(Task::BackTest).map(Ok))
        {
            match task.and_then(|task| run(&task)) {
                Ok(report) => reports.push(report),
                Err(error) => failures.push(error),
            }
        }
    }
    drop(watcher);
    if common.json {
        let with = |json: surefoot::Json<'static>, report: &Report| {
            let field = serde_json::to_value(report).unwrap_or_default();
            field.as_object().into_iter().flatten().fold(json, |json, (key, value)| json.with(key, value))
        };
        print(&reports.iter().fold(json().answer(&answer), with).to_string());
    } else {
        terminal::warn(&answer.doubts);
        print(&summary::answer(&answer, question));
        reports.iter().for_each(|report| print(&summary::report(report)));
    }
    let last = failures.pop();
    failures.iter().for_each(complain);
    last.map_or(Ok(answer.solution.is_some()), Err)
}

fn distribution_task(instance: &Instance, question: &Question, answer: &Answer) -> Result<Task, Error> {
    let mut by_mean = question.clone();
    (by_mean.model, by_mean.method) = (Model::Nominal, surefoot::Method::Exact);
    let labelled = [("robust", answer.solution.clone()), ("nominal", instance.solve(&by_mean)?.solution)];
    Ok(Task::Distribution(
        labelled.into_iter().filter_map(|(label, choice)| Some((label.to_owned(), choice?))).collect(),
    ))
}

fn bound(instance: &Instance, question: &Question, is_json: bool) -> Result<bool, Error> {
    if let Report::SdpEstimate(size) = internal::run(instance, question, &Task::SdpEstimate, &mut |_| true)?
        && size.fits
        && size.estimated_seconds > 10.0
    {
        eprintln!("{}", size.sentence());
    }
    let watcher = Watcher::new();
    let Report::Sdp(answer) =
        internal::run(instance, question, &Task::Sdp, &mut |progress| watcher.observe(&progress))?
    else {
        return Err(Error::new(format!("the method {} gave no answer", question.sdp_method.name())));
    };
    drop(watcher);
    if is_json {
        print(&json().sdp(&answer).to_string());
    } else {
        terminal::warn(&answer.warnings);
        print(&summary::sdp(&answer));
    }
    Ok(answer.status != Status::Infeasible)
}

fn generate(arguments: &Generate) -> Result<(), Error> {
    let instance = Instance::example(Example::named(&arguments.example, arguments.size, arguments.seed)?)?;
    if let Some(folder) = &arguments.tables {
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::new(format!("{}: {cause}", folder.display())))?;
        return internal::example_files(&instance)?
            .iter()
            .try_for_each(|(name, bytes)| files::write(&folder.join(name), bytes));
    }
    match (
        internal::run(&instance, &instance.question(), &Task::Export(Export::Instance), &mut |_| true)?,
        &arguments.output,
    ) {
        (Report::File(bytes), Some(path)) => files::write(path, &bytes)?,
        (Report::File(bytes), None) => print(&String::from_utf8_lossy(&bytes)),
        _ => {}
    }
    Ok(())
}
