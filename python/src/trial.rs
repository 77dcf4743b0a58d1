//! The back-test of many trips.

use pyo3::prelude::*;

use crate::messages::{field, raised};

#[pyclass(frozen)]
pub struct Trial(pub surefoot::Trial);

#[pyclass(frozen)]
pub struct TripTest(surefoot::TripTest);

#[pymethods]
impl Trial {
    fn trip(&self, py: Python, source: &str, target: &str) -> PyResult<TripTest> {
        py.detach(|| self.0.trip(source, target)).map(TripTest).map_err(raised)
    }

    fn evidence(&self, py: Python, tests: Vec<Py<TripTest>>) -> PyResult<String> {
        let tests: Vec<_> = tests.iter().map(|test| test.get().0.clone()).collect();
        Ok(field("evidence", &py.detach(|| self.0.evidence(&tests)).map_err(raised)?))
    }
}

#[pymethods]
impl TripTest {
    fn fields(&self) -> String {
        field("models", &self.0.models)
    }
}
