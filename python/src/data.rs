//! Loaded data.

use std::num::NonZeroUsize;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use surefoot::front_end::Packed;
use surefoot::{Example, Inspection, Named, Question, ReadOptions, ReadingOption, Role};
use surefoot_model::question::{SETTINGS, Topic};

use crate::inputs::Input;
use crate::messages::{field, json, raised, raised_with, worded};
use crate::packing::{pack, unpack};
use crate::problem::{Prepared, Solved, Trips};
use crate::watch::Watch;

pub type Settings = Vec<(String, String)>;

pub fn overruled(mut question: Question, settings: &Settings) -> PyResult<Question> {
    let pairs: Vec<_> = settings.iter().map(|(key, text)| (key.as_str(), text.as_str())).collect();
    question.overrule(&pairs).map(|()| question).map_err(raised)
}

/// The library's options, with the answers to choices that the caller has picked.
#[derive(serde::Deserialize)]
struct Options {
    #[serde(flatten)]
    reading: ReadOptions,
    #[serde(default)]
    picks: Vec<ReadingOption>,
}

fn read_options(json: &str) -> PyResult<ReadOptions> {
    let Options { mut reading, picks } =
        serde_json::from_str(json).map_err(|cause| PyValueError::new_err(cause.to_string()))?;
    for option in &picks {
        reading.pick(option).map_err(raised)?;
    }
    Ok(reading)
}

fn inspected(
    py: Python,
    inputs: &[(String, Py<Input>)],
    options: &str,
    watch: &Watch,
) -> PyResult<Inspection> {
    let cast = |(role, input): &(String, Py<Input>)| Ok(input.get().0.clone().with_role(Role::parse(role)?));
    let inputs = inputs.iter().map(cast).collect::<Result<_, _>>().map_err(raised)?;
    let options = read_options(options)?;
    Ok(py.detach(|| surefoot::Instance::inspect(inputs, &options, &mut |progress| watch.reading(&progress))))
}

#[pyclass(frozen)]
pub struct Instance(surefoot::Instance);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn read(py: Python, inputs: Vec<(String, Py<Input>)>, options: &str, watch: &Watch) -> PyResult<Self> {
        let found = inspected(py, &inputs, options, watch)?;
        found.instance.map(Self).map_err(|error| raised_with(&error, &found.doubts, &found.choices))
    }

    #[staticmethod]
    fn inspect(
        py: Python,
        inputs: Vec<(String, Py<Input>)>,
        options: &str,
        watch: &Watch,
    ) -> PyResult<String> {
        Ok(json().inspection(&inspected(py, &inputs, options, watch)?).to_string())
    }

    #[staticmethod]
    fn example(py: Python, name: &str, size: Option<usize>, seed: Option<u64>) -> PyResult<Self> {
        py.detach(|| Example::named(name, size, seed).and_then(surefoot::Instance::example))
            .map(Self)
            .map_err(raised)
    }

    fn describe(&self) -> String {
        let instance = &self.0;
        let fields = json().with("problem", &instance.kind()).with("reading", &instance.reading());
        fields.with("warnings", &worded(instance.doubts())).with("choices", &instance.choices()).to_string()
    }

    fn recipe(&self) -> Option<&str> {
        self.0.recipe()
    }

    fn outline(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.0.exported_outline().map(|outline| field("outline", &outline))).map_err(raised)
    }

    fn has_known_system(&self) -> bool {
        self.0.has_known_system()
    }

    fn pack(&self, py: Python) -> PyResult<Vec<u8>> {
        pack(&py.detach(|| Packed::of(&self.0)).map_err(raised)?)
    }

    #[staticmethod]
    fn unpack(py: Python, bytes: &[u8]) -> PyResult<Self> {
        let packed: Packed = unpack(bytes)?;
        py.detach(|| packed.unpack()).map(Self).map_err(raised)
    }

    fn unpack_question(&self, py: Python, bytes: &[u8]) -> PyResult<Prepared> {
        let question = unpack(bytes)?;
        py.detach(|| self.0.prepare(&question)).map(Prepared).map_err(raised)
    }

    fn unpack_answer(&self, py: Python, bytes: &[u8]) -> PyResult<Solved> {
        let (question, ends, answer) = unpack(bytes)?;
        Ok(Solved { prepared: py.detach(|| self.0.prepare(&question)).map_err(raised)?, ends, answer })
    }

    /// `earlier` lends its costs and its covariance, if they are the same.
    fn prepare(
        &self,
        py: Python,
        settings: Settings,
        threads: NonZeroUsize,
        earlier: Option<&Prepared>,
    ) -> PyResult<Prepared> {
        let question = overruled(self.0.question(), &settings)?;
        let prepared = py
            .detach(|| earlier.map_or_else(|| self.0.prepare(&question), |earlier| earlier.0.ask(&question)));
        prepared.map(|prepared| Prepared(prepared.on_threads(threads))).map_err(raised)
    }

    fn read_assignment(&self, py: Python, input: &Input, options: &str) -> PyResult<Vec<[String; 2]>> {
        let options = read_options(options)?;
        py.detach(|| self.0.read_assignment(input.0.clone(), &options)).map_err(raised)
    }

    fn read_trips(&self, py: Python, input: &Input, options: &str) -> PyResult<Trips> {
        let options = read_options(options)?;
        py.detach(|| self.0.read_trips(input.0.clone(), &options)).map(Trips).map_err(raised)
    }
}

/// The key of each keyword that is a setting of the question. `method` is that of an answer.
#[pyfunction]
pub fn setting_keys() -> Vec<(String, &'static str)> {
    let settings =
        SETTINGS.iter().filter(|setting| setting.topic != Topic::Edits && setting.key != "sdp-method");
    settings.map(|setting| (setting.keyword(), setting.key)).collect()
}
