//! The bytes that a pickle holds of a native object.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn pack(value: &impl Serialize) -> PyResult<Vec<u8>> {
    postcard::to_allocvec(value).map_err(|cause| PyValueError::new_err(cause.to_string()))
}

pub fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> PyResult<T> {
    let outdated =
        |_| PyValueError::new_err("this pickle is damaged, or is from another release of Surefoot");
    postcard::from_bytes(bytes).map_err(outdated)
}
