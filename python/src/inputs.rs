//! Paths, text, arrays and columns as the library's inputs.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::buffers::{Numbers, write_number};
use crate::messages::raised;

/// Numbers, or else positions among some texts, with -1 for a gap.
struct Column {
    numbers: Numbers,
    texts: Option<Vec<String>>,
}

type Given<'py> = (Bound<'py, PyAny>, Option<Vec<String>>);

impl Column {
    fn of((array, texts): Given, rows: usize) -> PyResult<Self> {
        let numbers = Numbers::of(&array)?;
        if numbers.shape() != [rows, 1] {
            return Err(PyValueError::new_err("the columns of a table must have the same length"));
        }
        Ok(Self { numbers, texts })
    }

    fn write(&self, row: usize, out: &mut String) {
        let Some(texts) = &self.texts else { return self.numbers.write(row, out) };
        let code = self.numbers.at(row, 0);
        if code >= 0.0
            && let Some(text) = texts.get(code as usize)
        {
            out.push_str(text);
        }
    }
}

struct Columns {
    header: Vec<String>,
    rows: usize,
    columns: AssertUnwindSafe<Vec<Column>>,
    labels: AssertUnwindSafe<Option<Column>>,
}

impl surefoot::Frame for Columns {
    fn header(&self) -> &[String] {
        &self.header
    }

    fn rows(&self) -> usize {
        self.rows
    }

    fn write_cell(&self, row: usize, column: usize, out: &mut String) {
        self.columns[column].write(row, out);
    }

    fn label(&self, row: usize) -> String {
        let Some(labels) = &*self.labels else { return row.to_string() };
        let mut label = String::new();
        labels.write(row, &mut label);
        label
    }
}

#[pyclass(frozen)]
pub struct Input(pub surefoot::Input);

#[pymethods]
impl Input {
    #[staticmethod]
    fn path(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| crate::paths::input(&path)).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn text(name: String, text: String) -> Self {
        Self(surefoot::Input::text(name, text))
    }

    #[staticmethod]
    fn array(name: String, array: &Bound<PyAny>) -> PyResult<Self> {
        let numbers = AssertUnwindSafe(Numbers::of(array)?);
        Ok(Self(surefoot::Input::array(name, numbers.shape(), move |row, column| numbers.at(row, column))))
    }

    #[staticmethod]
    fn frame(
        name: String,
        rows: usize,
        columns: Vec<(String, Given)>,
        labels: Option<Given>,
        system: Option<String>,
    ) -> PyResult<Self> {
        let (header, given): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let columns = given.into_iter().map(|column| Column::of(column, rows)).collect::<PyResult<_>>()?;
        let labels = labels.map(|labels| Column::of(labels, rows)).transpose()?;
        let frame =
            Columns { header, rows, columns: AssertUnwindSafe(columns), labels: AssertUnwindSafe(labels) };
        Ok(Self(surefoot::Input::frame(name, frame).in_system(system)))
    }
}

/// A number as it stands in a cell.
#[pyfunction]
pub fn number_text(value: f64) -> String {
    let mut text = String::new();
    write_number(value, &mut text);
    text
}
