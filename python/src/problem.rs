//! A question of some data, its answer, and the analyses and exports of both.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use surefoot::{Answer, Choice, Link, Origin, Request};

use crate::messages::{field, keyword_for, raised};
use crate::packing::pack;
use crate::watch::Watch;

#[pyclass(frozen)]
pub struct Trips(pub surefoot::Trips);

#[pyclass(frozen)]
pub struct Prepared(pub surefoot::Prepared);

#[pymethods]
impl Prepared {
    fn setting(&self, key: &str) -> String {
        self.0.question().get(key)
    }

    /// `request` is a `Request` as JSON.
    fn run(&self, py: Python, request: &str, trips: Option<&Trips>, watch: &Watch) -> PyResult<Report> {
        let mut request: Request =
            serde_json::from_str(request).map_err(|cause| PyValueError::new_err(cause.to_string()))?;
        request.trips = trips.map(|trips| trips.0.clone());
        let report = py
            .detach(|| self.0.watched(&mut |progress| watch.observe(&progress)).run(&request))
            .map_err(raised)?;
        watch.finish(&report);
        Ok(Report { prepared: self.0.clone(), report })
    }

    fn pack(&self) -> PyResult<Vec<u8>> {
        pack(self.0.question())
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
pub struct Report {
    prepared: surefoot::Prepared,
    report: surefoot::Report,
}

#[pymethods]
impl Report {
    fn fields(&self, py: Python) -> String {
        py.detach(|| self.report.json(&keyword_for).to_string())
    }

    fn text(&self) -> String {
        self.report.text(&keyword_for)
    }

    fn tables(&self) -> String {
        field("tables", &self.report.tables())
    }

    fn csv(&self) -> PyResult<Option<String>> {
        self.report.csv(&self.prepared, &keyword_for).transpose().map_err(raised)
    }

    fn geojson(&self) -> PyResult<Option<String>> {
        self.report.geojson(&self.prepared).transpose().map_err(raised)
    }

    fn workbook(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| self.report.workbook(&self.prepared, &keyword_for)).map_err(raised)
    }

    fn raise_failure(&self) -> PyResult<()> {
        self.report.failures().first().map_or(Ok(()), |error| Err(raised(error.clone())))
    }

    /// The one answer, or that of the trip at this position.
    fn solved(&self, trip: Option<usize>) -> Option<Solved> {
        let (ends, answer) = match trip {
            Some(index) => self.report.trip(index).map(|(ends, answer)| (Some(ends.clone()), answer))?,
            None => (None, self.report.answer()?),
        };
        Some(Solved { prepared: self.prepared.clone(), ends, answer: answer.clone() })
    }
}

#[pyclass(frozen)]
pub struct Solved {
    pub prepared: surefoot::Prepared,
    /// Those of one trip among many. Its graph is not kept, since there may be thousands.
    pub ends: Option<[String; 2]>,
    pub answer: Answer,
}

impl Solved {
    fn asked(&self) -> PyResult<surefoot::Prepared> {
        match &self.ends {
            Some(ends) => self.prepared.between(ends).map_err(raised),
            None => Ok(self.prepared.clone()),
        }
    }

    fn solution(&self) -> PyResult<&Choice> {
        self.answer.solution.as_ref().ok_or_else(|| PyValueError::new_err("there is no solution"))
    }
}

#[pymethods]
impl Solved {
    fn question(&self) -> PyResult<Prepared> {
        self.asked().map(Prepared)
    }

    fn pack(&self) -> PyResult<Vec<u8>> {
        pack(&(self.prepared.question(), &self.ends, &self.answer))
    }

    /// The report of this answer alone.
    fn report(&self) -> PyResult<Report> {
        let prepared = self.asked()?;
        Ok(Report { report: surefoot::Report::of_answer(&prepared, self.answer.clone(), &[]), prepared })
    }

    fn parts(&self) -> PyResult<String> {
        Ok(field("parts", &self.asked()?.parts(self.solution()?).map_err(raised)?))
    }

    fn geojson(&self) -> PyResult<String> {
        self.asked()?.geojson(self.solution()?).map_err(raised)
    }
}
