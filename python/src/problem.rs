//! A question of some data, its answer, and the analyses and exports of both.

use std::num::NonZeroUsize;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use surefoot::{Answer, AnswerForK, Choice, Error, Link, Origin, Progress};

use crate::messages::{field, json, raised};
use crate::trial::Trial;
use crate::watch::Watch;

/// On one thread, since the trips take all the cores already.
fn between(prepared: &surefoot::Prepared, ends: &[String; 2]) -> Result<surefoot::Prepared, Error> {
    let mut question = prepared.question().clone();
    [question.from, question.to] = ends.clone().map(Some);
    Ok(prepared.ask(&question)?.on_threads(NonZeroUsize::MIN))
}

#[pyclass(frozen)]
pub struct Prepared(pub surefoot::Prepared);

#[pymethods]
impl Prepared {
    fn setting(&self, key: &str) -> String {
        self.0.question().get(key)
    }

    fn solve(&self, py: Python, watch: &Watch) -> PyResult<Solved> {
        let (prepared, question) = (&self.0, self.0.question());
        let solved = py.detach(|| {
            let observer = &mut |progress: Progress| watch.observe(&progress);
            let by_k = question.k_range.map(|_| prepared.watched(observer).by_k()).transpose()?;
            let known = by_k.as_ref().and_then(|all| AnswerForK::pick(all, question.k));
            let answer = known.map_or_else(|| prepared.watched(observer).solve(), Ok)?;
            Ok(Solved { prepared: prepared.clone(), ends: None, answer, by_k })
        });
        solved.map_err(raised)
    }

    /// The same question between other ends. Its graph is not kept, since there may be thousands.
    fn solve_trip(&self, py: Python, ends: [String; 2], watch: &Watch) -> PyResult<Solved> {
        let solve = || between(&self.0, &ends)?.watched(&mut |_| !watch.is_stopped()).solve();
        let answer = py.detach(solve).map_err(raised)?;
        Ok(Solved { prepared: self.0.clone(), ends: Some(ends), answer, by_k: None })
    }

    fn trial(&self, py: Python, fraction: f64, periods: usize) -> PyResult<Trial> {
        py.detach(|| self.0.trial(fraction, periods)).map(Trial).map_err(raised)
    }

    fn sdp(&self, py: Python, watch: &Watch) -> PyResult<String> {
        let answer = py.detach(|| self.0.watched(&mut |progress| watch.observe(&progress)).sdp());
        Ok(json().sdp(&answer.map_err(raised)?).to_string())
    }

    fn instance_file(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.save()).map_err(raised)
    }

    fn lp(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.0.lp()).map_err(raised)
    }

    /// `None` if the data is too large for a link.
    fn fragment(&self, py: Python, tab: Option<String>) -> PyResult<Option<String>> {
        let data = py.detach(|| self.0.instance().link_data()).map_err(raised)?;
        Ok(data.map(|data| {
            let mut link = Link::new(Origin::Embedded(data), self.0.question().clone());
            link.tab = tab;
            link.fragment()
        }))
    }
}

#[pyclass(frozen)]
pub struct Solved {
    prepared: surefoot::Prepared,
    /// Those of one trip among many, in place of the question's.
    ends: Option<[String; 2]>,
    answer: Answer,
    by_k: Option<Vec<AnswerForK>>,
}

impl Solved {
    fn asked(&self) -> Result<surefoot::Prepared, Error> {
        self.ends.as_ref().map_or_else(|| Ok(self.prepared.clone()), |ends| between(&self.prepared, ends))
    }

    fn solution(&self) -> PyResult<&Choice> {
        self.answer.solution.as_ref().ok_or_else(|| PyValueError::new_err("there is no solution"))
    }

    /// `None` for an unknown key.
    fn analysis(
        &self,
        key: &str,
        solution: &Choice,
        (value, periods): (f64, usize),
        watch: &Watch,
    ) -> Result<Option<String>, Error> {
        let (prepared, observer) = (self.asked()?, &mut |progress: Progress| watch.observe(&progress));
        Ok(Some(match key {
            "parts" => field(key, &prepared.parts(solution)?),
            "catchments" => field(key, &prepared.catchments(solution)?),
            "shares" => field(key, &prepared.shares(solution)?),
            "lateness" => field(key, &prepared.lateness(solution)?),
            "deadline" => field(key, &prepared.watched(observer).deadline(value)?),
            "comparison" => field(key, &prepared.watched(observer).compare()?),
            "trade_off" => field(key, &prepared.watched(observer).trade_off(value)?),
            "by_hour" => field(key, &prepared.watched(observer).by_hour()?),
            "back_test" => field(key, &prepared.watched(observer).rolling_back_test(value, periods)?),
            "distribution" => {
                let nominal = prepared.watched(observer).nominal()?;
                let solutions =
                    [("robust", solution)].into_iter().chain(nominal.iter().map(|own| ("nominal", own)));
                field(key, &prepared.distribution(&solutions.collect::<Vec<_>>())?)
            }
            _ => return Ok(None),
        }))
    }
}

#[pymethods]
impl Solved {
    fn question(&self) -> PyResult<Prepared> {
        self.asked().map(Prepared).map_err(raised)
    }

    fn fields(&self) -> String {
        let each = |own: &AnswerForK| json().answer(&own.answer).with("k", &own.k);
        let with_each = |json: surefoot::Json<'static>, all: &Vec<_>| {
            json.with("by_k", &all.iter().map(each).collect::<Vec<_>>())
        };
        self.by_k.iter().fold(json().answer(&self.answer), with_each).to_string()
    }

    /// By its field in the JSON.
    fn analyse(&self, py: Python, key: &str, arguments: (f64, usize), watch: &Watch) -> PyResult<String> {
        let solution = self.solution()?;
        let result = py.detach(|| self.analysis(key, solution, arguments, watch)).map_err(raised)?;
        result.ok_or_else(|| PyValueError::new_err(format!("there is no analysis {key}")))
    }

    fn csv(&self) -> PyResult<String> {
        self.asked().map_err(raised)?.csv(self.solution()?).map_err(raised)
    }

    fn geojson(&self) -> PyResult<String> {
        self.asked().map_err(raised)?.geojson(self.solution()?).map_err(raised)
    }
}
