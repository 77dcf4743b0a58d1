//! The library through its interface: readers, stored formats and jobs.

mod builders;
mod centres;
mod checked;
mod figures;
mod folders;
mod formats;
mod free_flow;
mod goals;
mod interface;
mod jobs;
mod journeys;
mod limits;
mod mangled;
mod memory;
mod names;
mod observed;
mod plans;
mod programs;
mod reading;
mod released;
mod report;
mod rewritten;
mod settings;
mod sound;
mod sources;
mod stopping;
mod stored;
mod tables;

use surefoot::{Choice, Error, Input, Instance, Prepared, Question, ReadOptions};
use surefoot_model::math::random::Random;

fn read_with(files: &[(&str, &[u8])], options: &ReadOptions) -> Result<Instance, Error> {
    Instance::read(files.iter().map(|(name, bytes)| Input::new(*name, *bytes)).collect(), options)
}

fn read(texts: &[&str]) -> Result<Instance, Error> {
    let names = ["one", "two", "three"];
    read_with(
        &names.into_iter().zip(texts.iter().map(|text| text.as_bytes())).collect::<Vec<_>>(),
        &ReadOptions::default(),
    )
}

/// The instance's question with settings written as `key=value key=value`.
fn question(instance: &Instance, settings: &str) -> Question {
    let mut question = instance.question();
    for (key, text) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        question.set(key, text).unwrap();
    }
    question
}

fn solve(instance: &Instance, settings: &str) -> Choice {
    instance.solve(&question(instance, settings)).unwrap().solution.unwrap()
}

fn prepare(instance: &Instance, settings: &str) -> Prepared {
    instance.prepare(&question(instance, settings)).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{found} is not {expected}");
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, parts: &[&str]) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

fn normal(random: &mut Random) -> f64 {
    let radius = (-2.0 * random.between(1e-12, 1.0).ln()).sqrt();
    radius * random.between(0.0, std::f64::consts::TAU).cos()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

fn npy(header: &str, data: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn texts(files: &[(&str, &str)], change: impl FnOnce(&mut ReadOptions)) -> Result<Instance, Error> {
    let mut options = ReadOptions::default();
    change(&mut options);
    read_with(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>(), &options)
}

fn warnings(instance: &Instance, settings: &str) -> String {
    prepare(instance, &format!("{settings} omega=0")).solve().unwrap().warnings.join("\n")
}

fn least_mean(instance: &Instance, settings: &str) -> f64 {
    solve(instance, &format!("{settings} omega=0")).mean
}
