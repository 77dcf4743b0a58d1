//! The report of one question: its answer, and the analyses that were asked for.

use serde::Serialize;
use surefoot_model::ProblemKind;
use surefoot_model::error::Error;
use surefoot_model::names::Named;
use surefoot_model::question::Model;
use surefoot_model::sites::Goal;
use surefoot_model::words::{duration, number};
use web_time::Instant;

use super::{Report, Request, json};
use crate::analyses::by_k::AnswerForK;
use crate::analyses::trade_off::TradeOff;
use crate::choice::Choice;
use crate::kinds::Catchment;
use crate::solving::answer::Answer;
use crate::solving::prepared::Prepared;
use crate::solving::progress::Progress;
use crate::wording::table::{Table, text};
use crate::wording::{Ids, REFITTED, Wording};

type Observer<'a> = &'a mut dyn FnMut(Progress) -> bool;

/// The JSON has every bad day, and every client.
const CLIENTS_SHOWN: usize = 5;
const BAD_DAYS_SHOWN: usize = 20;

pub fn run(prepared: &Prepared, request: &Request, observer: Observer) -> Result<Report, Error> {
    let question = prepared.question();
    let started = Instant::now();
    let mut by_k = Vec::new();
    if question.k_range.is_some() {
        by_k = prepared.watched(observer).by_k()?;
    }
    let mut answer = match AnswerForK::pick(&by_k, question.k) {
        Some(answer) => answer,
        None => prepared.watched(observer).solve()?,
    };
    let lack_of_check = check(prepared, &mut answer, started, observer).err();
    let mut report = report(prepared, answer.clone(), &by_k);
    if let Some((figures, cause)) = report.tables.first_mut().zip(lack_of_check) {
        figures.notes.push(cause.within("The allowance is not checked").message().clone());
    }
    let analyses = &mut Analyses { report: &mut report, observer };
    // These two say the most where the limits leave no solution.
    let profile = prepared.instance().profile();
    let words = Wording::new(question, &profile, &Ids);
    if answer.own.is_some() && !prepared.instance().is_network() {
        let run = |observer: Observer| prepared.watched(observer).plans(answer.solution.as_ref());
        analyses.add("plans", run, |found| vec![words.plans(found)]);
    }
    if request.capacity_curve {
        let run = |observer: Observer| prepared.watched(observer).capacity_curve();
        analyses.add("capacity_curve", run, |steps| vec![words.capacity_curve(steps)]);
    }
    if answer.departure.is_some() {
        let run = |observer: Observer| prepared.watched(observer).departures();
        let failures = analyses.report.failures.len();
        analyses.add("departures", run, |found| vec![words.departures(found)]);
        // Nobody asked for it, so its failure is only worth a warning.
        let causes = analyses.report.failures.split_off(failures);
        analyses.report.warnings.extend(causes.iter().map(|cause| cause.message().clone()));
    }
    if let Some(solution) = &answer.solution {
        analyse(analyses, prepared, request, &answer, solution);
    }
    Ok(report)
}

/// Adds the checked allowance. Unless the question asks for it, it gets only the time that the answer left.
fn check(
    prepared: &Prepared,
    answer: &mut Answer,
    started: Instant,
    observer: Observer,
) -> Result<(), Error> {
    let wish = prepared.question().check;
    let is_due = wish.unwrap_or(prepared.can_be_checked()) && answer.departure.is_none();
    let Some(solution) = answer.solution.as_ref().filter(|_| is_due) else { return Ok(()) };
    observer(Progress { task: Some("the checked allowance".to_owned()), ..Progress::default() });
    let mut watched = prepared.watched(observer);
    if wish.is_none() {
        watched.relay.count_in(prepared.seconds + started.elapsed().as_secs_f64());
    }
    answer.checked = Some(watched.checked(solution)?);
    Ok(())
}

/// The report without the analyses that must be asked for.
pub fn report(prepared: &Prepared, answer: Answer, by_k: &[AnswerForK]) -> Report {
    let profile = prepared.instance().profile();
    let words = Wording::new(prepared.question(), &profile, &Ids);
    let mut report = Report::new(prepared);
    report.fields.extend(json::answer_fields(&answer));
    report.warnings.clone_from(&answer.doubts);
    report.has_result = answer.solution.is_some();
    let status = answer.status.label();
    report.headline = match (words.headline(&answer), words.above_the_best(&answer)) {
        (Some(headline), Some(excess)) => format!("{headline}: {status}, {excess}."),
        (Some(headline), None) => format!("{headline}: {status}."),
        (None, _) => format!("No answer: {status}."),
    };
    if let Some(solution) = &answer.solution {
        let catchments = prepared.catchments(solution).unwrap_or_else(|error| {
            report.failures.push(error);
            Vec::new()
        });
        report.tables.push(summary(&words, &answer, solution, &catchments));
        report.tables.extend(words.values(solution, None));
        if !answer.legs.is_empty() {
            report.tables.push(words.legs(&answer));
        }
        if !catchments.is_empty() {
            report.set_field("catchments", &catchments);
            report.tables.push(words.catchments(&catchments));
        }
        let has_reach = answer.goal != Goal::Total || prepared.question().reach.is_some();
        if has_reach && let Ok(Some(service)) = prepared.service(solution) {
            report.set_field("service", &service);
            report.tables[0].notes.extend(words.reach_record(&service).map(|record| (record + ".").into()));
            let mut clients = words.clients(&service);
            clients.rows.truncate(CLIENTS_SHOWN);
            report.tables.push(clients);
        }
    }
    if !by_k.is_empty() {
        let with_k = |entry: &AnswerForK| {
            let mut fields = json::answer_fields(&entry.answer);
            fields.insert("k".to_owned(), entry.k.into());
            fields
        };
        report.set_field("by_k", &by_k.iter().map(with_k).collect::<Vec<_>>());
        report.tables.push(words.by_k(by_k));
    }
    report.answer = Some(answer);
    report
}

fn summary(words: &Wording, answer: &Answer, solution: &Choice, catchments: &[Catchment]) -> Table {
    let mut table = Table::default();
    let mut add = |name: &str, value: String| table.rows.push(vec![text(name), text(value)]);
    match solution.kind() {
        ProblemKind::Route => {
            add("Nodes", words.listing(solution));
            add("Arcs", solution.arcs.join(", "));
        }
        ProblemKind::Centres => add("Centres", words.listing(solution)),
        _ => add("Chosen", words.listing(solution)),
    }
    if answer.model == Model::Ellipsoid && answer.omega > 0.0 && answer.goal != Goal::OnTime {
        add("Ω", number(answer.omega));
    }
    for figure in words.figures(answer, catchments) {
        add(figure.name, figure.text);
    }
    let by_quantile =
        answer.record.as_ref().and_then(|record| record.outliers.as_ref()?.by_quantile.as_ref());
    let others = [
        (if catchments.is_empty() { "Your route" } else { "Your plan" }, answer.own.as_ref()),
        ("By the quantile", by_quantile),
        ("Best rounding", answer.best_rounding.as_ref()),
    ];
    for (name, other) in others {
        if let Some(other) = other
            && !other.is_same_as(solution)
        {
            add(name, words.listing(other));
        }
    }
    add(
        "Time",
        format!("{} to load, {} to solve", duration(answer.load_seconds), duration(answer.solve_seconds)),
    );
    let findings = [
        words.window(answer),
        words.checked(answer),
        words.record(answer).map(|record| record + "."),
        words.overload_record(catchments).map(|record| record + "."),
        answer.nominal.as_ref().and_then(|nominal| words.against_nominal(answer, nominal)),
        words.against_own(answer),
        words.outliers(answer),
        words.best_rounding(answer),
    ];
    table.notes = findings.into_iter().flatten().map(Into::into).collect();
    table
}

/// What the log calls the analysis with this key.
fn task_name(key: &str) -> String {
    match key {
        "plans" => "your own plan".to_owned(),
        "shares" => "the shares of the risk".to_owned(),
        "lateness" => "the bad days".to_owned(),
        "by_hour" => "the answers by hour".to_owned(),
        "departures" => "the allowance over the day".to_owned(),
        "capacity_curve" => "the capacity curve".to_owned(),
        _ => format!("the {}", key.replace('_', "-")),
    }
}

struct Analyses<'a> {
    report: &'a mut Report,
    observer: Observer<'a>,
}

impl Analyses<'_> {
    /// Runs an analysis, and files its result under `key` in the JSON. A failure spoils nothing else.
    fn add<T: Serialize>(
        &mut self,
        key: &str,
        run: impl FnOnce(Observer) -> Result<T, Error>,
        tables: impl FnOnce(&T) -> Vec<Table>,
    ) {
        (self.observer)(Progress { task: Some(task_name(key)), ..Progress::default() });
        match run(self.observer) {
            Ok(result) => {
                self.report.set_field(key, &result);
                self.report.tables.extend(tables(&result));
            }
            Err(error) => self.report.failures.push(error),
        }
    }
}

fn analyse(
    analyses: &mut Analyses,
    prepared: &Prepared,
    request: &Request,
    answer: &Answer,
    solution: &Choice,
) {
    let question = prepared.question();
    let profile = prepared.instance().profile();
    let words = Wording::new(question, &profile, &Ids);
    if let Some(deadline) = request.deadline {
        analyses.add(
            "deadline",
            |observer| prepared.watched(observer).deadline(deadline),
            |found| {
                let mut table = Table::new("The deadline", &[]);
                table.rows.push(vec![text("Nodes"), text(words.listing(&found.solution))]);
                table.notes.push(words.deadline(found).into());
                vec![table]
            },
        );
    }
    if request.compare {
        analyses.add(
            "comparison",
            |observer| prepared.watched(observer).compare(),
            |found| vec![words.comparison(found)],
        );
    }
    if request.trade_off {
        let top = request.top_omega.unwrap_or(TradeOff::usual_top(answer.omega));
        analyses.add(
            "trade_off",
            |observer| prepared.watched(observer).trade_off(top),
            |found| {
                let mut table = words.trade_off(found, answer.omega);
                if !question.model.counts_days() {
                    table.notes.extend(words.other_model("This trade-off is").map(Into::into));
                }
                vec![table]
            },
        );
    }
    if request.explain {
        analyses.add("shares", |_| prepared.shares(solution), |shares| vec![words.shares(shares)]);
    }
    if request.explain && answer.record.is_some() {
        analyses.add(
            "lateness",
            |_| prepared.lateness(solution),
            |found| {
                let mut days = words.bad_days(found);
                if days.rows.len() > BAD_DAYS_SHOWN {
                    days.rows.truncate(BAD_DAYS_SHOWN);
                    days.notes.push(format!("These are the worst {BAD_DAYS_SHOWN}.").into());
                }
                vec![days, words.delays(found)]
            },
        );
    }
    if request.by_hour {
        analyses.add(
            "by_hour",
            |observer| prepared.watched(observer).by_hour(),
            |found| vec![words.by_hour(found)],
        );
    }
    if request.distribution {
        let run = |observer: Observer| {
            let nominal = prepared.watched(observer).nominal()?;
            let mut solutions = vec![("robust", solution)];
            solutions.extend(nominal.as_ref().map(|nominal| ("nominal", nominal)));
            prepared.distribution(&solutions)
        };
        analyses.add("distribution", run, |found| {
            let mut table = words.distribution(words.terms.distribution, found);
            table.notes.extend(words.checked_on(answer, found, false).map(Into::into));
            vec![table]
        });
    }
    if request.has_back_test() {
        let split = request.split();
        analyses.add(
            "back_test",
            |observer| prepared.watched(observer).rolling_back_test(split.fraction, split.periods),
            |found| {
                let mut table = words.distribution("Back-test", found);
                table.notes.push(REFITTED.into());
                table.notes.extend(words.checked_on(answer, found, true).map(Into::into));
                vec![table]
            },
        );
    }
}
