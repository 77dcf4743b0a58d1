//! Reads NumPy's arrays in place, whatever their strides.

use std::fmt::Write;

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub struct View<T> {
    buffer: PyBuffer<T>,
    shape: [usize; 2],
    strides: [isize; 2],
}

impl<T: Element> View<T> {
    /// One dimension makes a column.
    fn of(array: &Bound<PyAny>) -> Option<Self> {
        let buffer = PyBuffer::<T>::get(array).ok().filter(|buffer| buffer.suboffsets().is_none())?;
        let (shape, strides) = match (buffer.shape(), buffer.strides()) {
            (&[rows], &[stride]) => ([rows, 1], [stride, 0]),
            (&[rows, columns], &[down, across]) => ([rows, columns], [down, across]),
            _ => return None,
        };
        Some(Self { buffer, shape, strides })
    }

    fn at(&self, row: usize, column: usize) -> T {
        assert!(row < self.shape[0] && column < self.shape[1]);
        let offset = row as isize * self.strides[0] + column as isize * self.strides[1];
        // SAFETY: the indices are within the buffer's shape, and its owner keeps the memory until it is released.
        unsafe { self.buffer.buf_ptr().byte_offset(offset).cast::<T>().read_unaligned() }
    }
}

pub enum Numbers {
    Double(View<f64>),
    Single(View<f32>),
    Long(View<i64>),
    Short(View<i32>),
}

impl Numbers {
    pub fn of(array: &Bound<PyAny>) -> PyResult<Self> {
        let floats = || View::of(array).map(Self::Double).or_else(|| View::of(array).map(Self::Single));
        let integers = || View::of(array).map(Self::Long).or_else(|| View::of(array).map(Self::Short));
        floats().or_else(integers).ok_or_else(|| PyTypeError::new_err("expected an array of numbers"))
    }

    pub fn shape(&self) -> [usize; 2] {
        match self {
            Self::Double(view) => view.shape,
            Self::Single(view) => view.shape,
            Self::Long(view) => view.shape,
            Self::Short(view) => view.shape,
        }
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Double(view) => view.at(row, column),
            Self::Single(view) => view.at(row, column).into(),
            Self::Long(view) => view.at(row, column) as f64,
            Self::Short(view) => view.at(row, column).into(),
        }
    }

    /// Row by row.
    pub fn to_vec(&self) -> Vec<f64> {
        let [rows, columns] = self.shape();
        (0..rows * columns).map(|at| self.at(at / columns, at % columns)).collect()
    }

    /// An entry of a column as a cell. An id keeps all its digits.
    pub fn write(&self, row: usize, out: &mut String) {
        match self {
            Self::Long(view) => _ = write!(out, "{}", view.at(row, 0)),
            _ => write_number(self.at(row, 0), out),
        }
    }
}

/// Text that reads back as this very number, and nothing for NaN.
pub fn write_number(value: f64, out: &mut String) {
    let start = out.len();
    match value.abs() {
        size if size.is_nan() => {}
        size if size != 0.0 && !(1e-7..1e21).contains(&size) => _ = write!(out, "{value:e}"),
        _ => _ = write!(out, "{value}"),
    }
    // Beside text with decimal commas, 1.234 would pass for thousands.
    if out[start..]
        .split_once('.')
        .is_some_and(|(_, decimals)| decimals.len() == 3 && !decimals.contains('e'))
    {
        out.push('0');
    }
}
