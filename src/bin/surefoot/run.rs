//! Runs a request, prints its report, and writes the files that were asked for.

use surefoot::{Error, Prepared, Report, Request};

use crate::args::{Common, Outputs};
use crate::output;
use crate::settings::flag_for;
use crate::terminal::{Watcher, complain, print, warn};

/// An SDP of more seconds than this says first what it will take.
const WORTH_A_NOTICE: f64 = 10.0;

/// Returns whether there is an answer.
pub fn run(
    prepared: &Prepared,
    request: &Request,
    common: &Common,
    outputs: &Outputs,
) -> Result<bool, Error> {
    // These do not depend on the answer, so a long or stopped run cannot lose them.
    if let Some(path) = &outputs.save {
        output::write(path, &prepared.save()?)?;
    }
    if let Some(path) = &outputs.lp {
        output::write(path, prepared.lp()?.as_bytes())?;
    }
    let mut watcher = Watcher::new(common.verbose);
    if request.sdp {
        // The estimate can take seconds, and Ctrl-C during those must not lose the bound either.
        let size = prepared.sdp_estimate()?;
        if size.fits && size.estimated_seconds > WORTH_A_NOTICE {
            watcher.note(&size.sentence());
        }
    }
    let report = prepared.watched(&mut |progress| watcher.observe(&progress)).run(request)?;
    watcher.finish(&report);

    // Whatever fails from here on, the rest is still written and printed.
    let mut failures = write_solution(prepared, &report, outputs);
    failures.extend_from_slice(report.failures());
    failures.extend(print_report(&report, common.json).err());
    let last = failures.pop();
    for failure in &failures {
        complain(failure);
    }
    last.map_or(Ok(report.has_result()), Err)
}

/// Returns what failed.
fn write_solution(prepared: &Prepared, report: &Report, outputs: &Outputs) -> Vec<Error> {
    let mut failures = Vec::new();
    if let Some(path) = &outputs.csv
        && let Some(table) = report.csv(prepared, &flag_for)
    {
        failures.extend(table.and_then(|table| output::write_table(path, &table)).err());
    }
    if let Some(path) = &outputs.geojson
        && let Some(features) = report.geojson(prepared)
    {
        failures.extend(features.and_then(|text| output::write(path, text.as_bytes())).err());
    }
    if let Some(path) = &outputs.workbook {
        failures
            .extend(report.workbook(prepared, &flag_for).and_then(|bytes| output::write(path, &bytes)).err());
    }
    failures
}

fn print_report(report: &Report, is_json: bool) -> Result<(), Error> {
    if is_json {
        return print(&report.json(&flag_for).to_string());
    }
    warn(report.warnings());
    // Many answers have no table for people. They are printed as CSV, for the next program.
    if report.tables().is_empty()
        && let Some(csv) = report.trips_csv(&flag_for)
    {
        return print(csv.trim_end());
    }
    print(&report.text(&flag_for))
}
