//! The report of many trips through one network, which run on all cores.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use surefoot_model::error::{Error, ensure, quoted};
use surefoot_model::words::{count, counted};
use web_time::Instant;

use super::trip_rows::{Results, TripRows};
use super::{Report, Request};
use crate::analyses::late_roads::LateRoads;
use crate::analyses::trial::TripTest;
use crate::export::question::question_columns;
use crate::solving::prepared::Prepared;
use crate::solving::progress::Progress;
use crate::wording::{self, Ids, Wording};

type Observer<'a> = &'a mut dyn FnMut(Progress) -> bool;

/// The observer hears this often how many trips are done.
const PERIOD: Duration = Duration::from_millis(50);
/// The JSON has them all.
const ROADS_SHOWN: usize = 20;

pub fn run(prepared: &Prepared, request: &Request, observer: Observer) -> Result<Report, Error> {
    let instance = prepared.instance();
    let mut report = Report::new(prepared);
    // As in any report without one solution, the objective is null.
    report.set_field("objective", &());
    report.warnings = instance.doubts().to_vec();
    let ends = match &request.trips {
        Some(trips) => {
            report
                .set_field("reading", &instance.reading().iter().chain([&trips.reading]).collect::<Vec<_>>());
            report.warnings.extend(trips.doubts.iter().cloned());
            ensure!(!trips.ends.is_empty(), InvalidQuestion, "{}: it holds no trips", trips.reading.name);
            trips.ends.clone()
        }
        None => instance.sample_trips(request.evidence.unwrap_or(1), prepared.question().seed)?,
    };
    if request.evidence.is_some() || request.has_back_test() {
        ensure!(
            !request.explain,
            InvalidQuestion,
            "the roads that make trips late are ranked without a back-test"
        );
        test_each(&mut report, prepared, request, ends, observer)?;
    } else {
        answer_each(&mut report, prepared, ends, request.explain, observer)?;
    }
    Ok(report)
}

pub fn answer_each(
    report: &mut Report,
    prepared: &Prepared,
    ends: Vec<[String; 2]>,
    explains: bool,
    observer: Observer,
) -> Result<(), Error> {
    let prepared = &prepared.ask(&prepared.question().without_trip())?;
    let checker = if prepared.question().check == Some(true) { Some(prepared.checker()?) } else { None };
    let results = on_all_cores(&ends, observer, |trip, observer| {
        let trip = prepared.between(trip)?;
        let mut answer = trip.watched(observer).solve()?;
        let Some(route) = &answer.solution else { return Ok((answer, Vec::new())) };
        let roads = if explains { trip.late_roads(route)? } else { Vec::new() };
        answer.checked =
            checker.as_ref().and_then(|checker| checker.trip(trip.watched(observer), route).ok());
        Ok((answer, roads))
    });
    let mut late_roads = LateRoads::default();
    let mut answers = Vec::new();
    for result in results {
        answers.push(result.map(|(answer, roads)| {
            late_roads.add(roads);
            answer
        }));
    }
    let late_roads = late_roads.ranked();
    if explains {
        let profile = prepared.instance().profile();
        let mut table = Wording::new(prepared.question(), &profile, &Ids).late_roads(&late_roads);
        table.rows.truncate(ROADS_SHOWN);
        table.notes.push("The CSV and the JSON have each trip's own answer.".into());
        report.tables.push(table);
        report.set_field("late_roads", &late_roads);
    }
    // Most warnings are about the data and the assumptions, so one trip's stand for all.
    if let Some(first) =
        answers.iter().flatten().find(|answer| answer.solution.is_some()).or(answers.iter().flatten().next())
    {
        for warning in &first.doubts {
            if !report.warnings.contains(warning) {
                report.warnings.push(warning.clone());
            }
        }
    }
    let mut checks = answers.iter().flatten().filter_map(|answer| answer.checked.as_ref());
    if let Some(checked) = checks.find(|checked| !checked.has_enough_days) {
        let days = checked.calendar_days;
        report.warnings.push(format!("The observed days ({days}) are too few for this confidence, so the checked allowances may be too low.").into());
    }
    note_failures(report, &ends, &answers, "asked")?;
    let routed = answers.iter().flatten().filter(|answer| answer.solution.is_some()).count();
    report.headline = format!("Found a route for {} of {}.", count(routed), counted(ends.len(), "trip"));
    report.has_result = routed > 0;
    report.trips = Some(TripRows {
        ends,
        results: Results::Answers(answers),
        question: question_columns(prepared.question(), &prepared.instance().profile()),
        has_checks: checker.is_some(),
        late_roads,
    });
    Ok(())
}

fn test_each(
    report: &mut Report,
    prepared: &Prepared,
    request: &Request,
    ends: Vec<[String; 2]>,
    observer: Observer,
) -> Result<(), Error> {
    let split = request.split();
    let trial = prepared.trial(split.fraction, split.periods)?;
    let tests = on_all_cores(&ends, observer, |[from, to], _| trial.trip(from, to));
    note_failures(report, &ends, &tests, "tested")?;
    let passed: Vec<TripTest> = tests.iter().flatten().cloned().collect();
    let evidence = trial.evidence(&passed)?;
    report.headline.clone_from(&evidence.verdict);
    report.tables.push(wording::evidence(&evidence));
    report.set_field("evidence", &evidence);
    report.has_result = true;

    let mut question = question_columns(prepared.question(), &prepared.instance().profile());
    // Each row has a model of its own.
    question.retain(|(title, _)| *title != "model");
    question.extend([("back_test", split.fraction.to_string()), ("rolling", split.periods.to_string())]);
    report.trips = Some(TripRows {
        ends,
        results: Results::Tests(tests),
        question,
        has_checks: false,
        late_roads: Vec::new(),
    });
    Ok(())
}

/// A bad trip has its cause in its row. It is an error only if all are bad.
fn note_failures<T>(
    report: &mut Report,
    ends: &[[String; 2]],
    results: &[Result<T, Error>],
    verb: &str,
) -> Result<(), Error> {
    let failures: Vec<_> =
        ends.iter().zip(results).filter_map(|(trip, result)| Some((trip, result.as_ref().err()?))).collect();
    let Some(&([from, to], first)) = failures.first() else { return Ok(()) };
    let summary = first.clone().within(&format!(
        "{} of {} could not be {verb}, such as {} to {}",
        count(failures.len()),
        counted(ends.len(), "trip"),
        quoted(from),
        quoted(to)
    ));
    if failures.len() == ends.len() {
        return Err(summary);
    }
    report.warnings.push(summary.message().clone());
    Ok(())
}

/// The calling thread only reports to the observer, which cannot be shared.
fn on_all_cores<T: Send>(
    ends: &[[String; 2]],
    observer: Observer,
    work: impl Fn(&[String; 2], Observer) -> Result<T, Error> + Sync,
) -> Vec<Result<T, Error>> {
    if cfg!(target_arch = "wasm32") {
        return ends.iter().map(|trip| work(trip, observer)).collect();
    }
    let next = AtomicUsize::new(0);
    let is_stopped = AtomicBool::new(false);
    let goes_on = || !is_stopped.load(Ordering::Relaxed);
    let mut results: Vec<Option<Result<T, Error>>> = ends.iter().map(|_| None).collect();
    let (sender, receiver) = mpsc::channel();
    let take_trips = |sender: mpsc::Sender<_>| {
        while goes_on() {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(trip) = ends.get(index) else { break };
            _ = sender.send((index, work(trip, &mut |_| goes_on())));
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            let sender = sender.clone();
            scope.spawn(|| take_trips(sender));
        }
        drop(sender);
        let mut done = 0;
        loop {
            if !observer(Progress { trips: Some([done, ends.len()]), ..Progress::default() }) {
                is_stopped.store(true, Ordering::Relaxed);
            }
            let next_report = Instant::now() + PERIOD;
            loop {
                match receiver.recv_timeout(next_report.saturating_duration_since(Instant::now())) {
                    Ok((index, result)) => {
                        results[index] = Some(result);
                        done += 1;
                    }
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        }
    });
    results
        .into_iter()
        .map(|result| result.unwrap_or_else(|| Err(Error::new("interrupted before this trip"))))
        .collect()
}
