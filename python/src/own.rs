//! A problem of one's own: its costs, and an oracle that is shipped or written in Python.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use surefoot::{Assignment, Choose, Error, ForcingOracle, Question, SpanningTree, TradeOff, UncertainCosts};

use crate::buffers::Numbers;
use crate::data::{Settings, overruled};
use crate::messages::{json, raised, worded};
use crate::watch::Watch;

enum Family {
    Choose(Choose),
    Assignment(Assignment),
    SpanningTree(SpanningTree),
    Function(Py<PyAny>),
}

#[pyclass(frozen)]
pub struct Oracle(Family);

#[pymethods]
impl Oracle {
    #[staticmethod]
    fn choose(count: usize) -> Self {
        Self(Family::Choose(Choose::new(count)))
    }

    #[staticmethod]
    fn assignment(rows: usize, columns: usize) -> Self {
        Self(Family::Assignment(Assignment::new(rows, columns)))
    }

    #[staticmethod]
    fn spanning_tree(nodes: usize, edges: Vec<[usize; 2]>) -> PyResult<Self> {
        SpanningTree::new(nodes, &edges).map(|tree| Self(Family::SpanningTree(tree))).map_err(raised)
    }

    /// It gets the bytes of the costs, and one for each item: 0 if forced out, 1 if forced in, and 2 if free.
    #[staticmethod]
    fn function(function: Py<PyAny>) -> Self {
        Self(Family::Function(function))
    }
}

struct Calling<'a> {
    function: &'a Py<PyAny>,
    /// Kept whole, so that the caller gets its type and its traceback.
    exception: &'a mut Option<PyErr>,
}

impl ForcingOracle for Calling<'_> {
    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> Result<Option<Vec<usize>>, Error> {
        let costs: Vec<u8> = costs.iter().flat_map(|cost| cost.to_ne_bytes()).collect();
        let states: Vec<u8> = forced.iter().map(|state| state.map_or(2, u8::from)).collect();
        let called = Python::attach(|py| {
            self.function.bind(py).call1((PyBytes::new(py, &costs), PyBytes::new(py, &states)))?.extract()
        });
        called.map_err(|exception| {
            *self.exception = Some(exception);
            Error::new("the oracle raised an exception")
        })
    }
}

#[pyclass(frozen)]
pub struct Costs(UncertainCosts);

#[pymethods]
impl Costs {
    #[staticmethod]
    fn dense(py: Python, mean: &Bound<PyAny>, covariance: &Bound<PyAny>) -> PyResult<Self> {
        let mean = Numbers::of(mean)?;
        let covariance = Numbers::of(covariance)?;
        let costs = py.detach(|| UncertainCosts::dense(mean.to_vec(), covariance.to_vec()));
        costs.map(Self).map_err(raised)
    }

    #[staticmethod]
    fn factors(
        py: Python,
        mean: &Bound<PyAny>,
        variances: &Bound<PyAny>,
        loadings: &Bound<PyAny>,
    ) -> PyResult<Self> {
        let mean = Numbers::of(mean)?;
        let variances = Numbers::of(variances)?;
        let loadings = Numbers::of(loadings)?;
        let costs =
            py.detach(|| UncertainCosts::factors(mean.to_vec(), variances.to_vec(), loadings.to_vec()));
        costs.map(Self).map_err(raised)
    }

    fn warnings(&self) -> Vec<String> {
        worded(self.0.doubts())
    }

    /// With `top_omega`, the result has a trade-off up to that, or up to the usual Ω if it is NaN.
    fn solve(
        &self,
        py: Python,
        oracle: &Oracle,
        settings: Settings,
        top_omega: Option<f64>,
        watch: &Watch,
    ) -> PyResult<String> {
        let question = overruled(Question::default(), &settings)?;
        let mut exception = None;
        let found = py.detach(|| {
            let oracle: &mut dyn ForcingOracle = match &oracle.0 {
                Family::Choose(oracle) => &mut { *oracle },
                Family::Assignment(oracle) => &mut { *oracle },
                Family::SpanningTree(oracle) => &mut oracle.clone(),
                Family::Function(function) => &mut Calling { function, exception: &mut exception },
            };
            let observer = &mut |progress| watch.observe(&progress);
            let selection = self.0.solve_observed(oracle, &question, observer)?;
            let top =
                top_omega.map(|top| if top.is_nan() { TradeOff::usual_top(selection.omega) } else { top });
            let trade_off = top.map(|top| self.0.trade_off(oracle, &question, top, observer)).transpose()?;
            Ok(json().with("selection", &selection).with("trade_off", &trade_off).to_string())
        });
        found.map_err(|error| exception.unwrap_or_else(|| raised(error)))
    }
}
