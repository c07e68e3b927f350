//! `ringfence._core`: passes calls on to the library, without the GIL. `_core.pyi` has the types.

mod errors;
mod measure;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use ringfence::binding::{self, Event};

use errors::raise;
use measure::{Evening, TestResult, host_for, own_measure};

/// Each one's policy, its label and its function.
type Measures = Vec<(String, String, Py<PyAny>)>;

/// Other Python threads run meanwhile.
fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, ringfence::Error> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(raise)
}

#[pyclass(frozen, module = "ringfence._core")]
struct Running(binding::Running);

#[pymethods]
impl Running {
    #[new]
    fn new(py: Python, request: &str, slots: Option<usize>, measures: Measures) -> PyResult<Self> {
        let host = host_for(&measures);
        let own = |(policy, label, function)| (policy, own_measure(py, label, function));
        binding::Running::start(request, slots, measures.into_iter().map(own).collect(), host)
            .map(Self)
            .map_err(raise)
    }

    fn next_event(&self, py: Python) -> PyResult<Py<PyAny>> {
        match py.detach(|| self.0.next_event()) {
            None => Ok(py.None()),
            Some(Event::Warning(text)) => ("warning", text).into_py_any(py),
            Some(Event::File(name, content)) => ("file", name, content).into_py_any(py),
            Some(Event::Task(id, task, files)) => ("task", id, task, files).into_py_any(py),
            Some(Event::Ended(Ok(ended))) => ("ended", Findings(ended)).into_py_any(py),
            Some(Event::Ended(Err(error))) => {
                let kind =
                    if std::error::Error::source(&error).is_some() { "raised" } else { "failed" };
                (kind, raise(error).into_value(py)).into_py_any(py)
            }
        }
    }

    fn wake(&self) {
        self.0.wake();
    }

    fn deliver(&self, task: u64, reply: &[u8]) {
        self.0.deliver(task, reply.to_vec());
    }

    fn set_slots(&self, slots: usize) {
        self.0.set_slots(slots);
    }

    fn progress(&self) -> (u64, u64) {
        self.0.progress()
    }

    fn stop(&self) {
        self.0.stop();
    }

    fn has_ended(&self) -> bool {
        self.0.has_ended()
    }
}

#[pyclass(frozen, module = "ringfence._core")]
struct Findings(binding::Findings);

#[pymethods]
impl Findings {
    #[staticmethod]
    fn load(py: Python, folder: PathBuf) -> PyResult<Self> {
        detached(py, || binding::Findings::load(&folder).map(Self))
    }

    #[staticmethod]
    fn from_files(py: Python, files: BTreeMap<String, Vec<u8>>) -> PyResult<Self> {
        detached(py, || binding::Findings::from_files(files).map(Self))
    }

    fn files(&self, py: Python) -> PyResult<BTreeMap<String, Vec<u8>>> {
        detached(py, || self.0.files())
    }

    fn file(&self, py: Python, name: &str) -> PyResult<Option<Vec<u8>>> {
        detached(py, || self.0.file(name))
    }

    fn text(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.text())
    }

    fn json(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.json())
    }

    fn save(&self, py: Python, folder: PathBuf, force: bool, parquet: bool) -> PyResult<()> {
        detached(py, || self.0.save(&folder, force, parquet))
    }
}

#[pyclass(frozen, module = "ringfence._core")]
struct Worker(binding::Worker);

#[pymethods]
impl Worker {
    #[new]
    fn new() -> Self {
        Self(binding::Worker::default())
    }

    fn has(&self, py: Python, file: &str) -> bool {
        py.detach(|| self.0.has(file))
    }

    fn keep(&self, py: Python, content: Cow<[u8]>) -> PyResult<()> {
        detached(py, || self.0.keep(&content))
    }

    fn perform(
        &self,
        py: Python,
        task: &str,
        threads: usize,
        measures: Measures,
    ) -> PyResult<Vec<u8>> {
        let own = Vec::from_iter(
            measures.into_iter().map(|(_, label, code)| own_measure(py, label, code)),
        );
        detached(py, || self.0.perform(task, threads, &own, host_for(&own)))
    }

    fn dismiss(&self, py: Python) {
        py.detach(|| self.0.dismiss());
    }
}

#[pyfunction]
fn plan(py: Python, flags: Vec<String>) -> PyResult<(String, String, String, String)> {
    detached(py, || binding::plan(flags))
}

#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ringfence::command_line(arguments))
}

/// Unlike Python's count, it heeds a container's or a batch job's limits.
#[pyfunction]
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", binding::VERSION)?;
    module.add_class::<Running>()?;
    module.add_class::<Findings>()?;
    module.add_class::<Worker>()?;
    module.add_class::<Evening>()?;
    module.add_class::<TestResult>()?;
    module.add_function(wrap_pyfunction!(plan, module)?)?;
    module.add_function(wrap_pyfunction!(cores, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
