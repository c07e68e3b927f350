//! A measure of one's own, written in Python.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList, PyTuple};
use ringfence::Failure;
use ringfence::binding::{Host, OwnMeasure};
use scoped_tls_hkt::scoped_thread_local;

use crate::errors::{InputError, raise};

scoped_thread_local!(static mut DESK: for<'a> &'a mut (dyn ringfence::Evening + 'a));
thread_local!(static CALL: Cell<u64> = const { Cell::new(0) });
static CALLS: AtomicU64 = AtomicU64::new(0);

/// The function and its `state`. Runs share them until one is about to use them.
#[derive(Clone)]
struct Shared(Arc<(Py<PyAny>, Py<PyDict>)>);

pub fn own_measure(py: Python, label: String, function: Py<PyAny>) -> OwnMeasure {
    let mut shared = Shared(Arc::new((function, PyDict::new(py).unbind())));
    let code = move |desk: &mut dyn ringfence::Evening| {
        in_turn(|| Python::attach(|py| shared.call(py, desk))).map_err(Failure::from)
    };
    OwnMeasure { label, code: Box::new(code) }
}

/// To sleep for Python's lock and be woken takes longer than most evenings, so a thread first waits
/// awake for a moment. It then goes ahead in any case, so a slow measure holds nobody up here.
fn in_turn<T>(call: impl FnOnce() -> T) -> T {
    const MOST_SPINS: u32 = 2000;
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    let has_turn = (0..MOST_SPINS).any(|_| {
        std::hint::spin_loop();
        !IS_TAKEN.load(Relaxed) && !IS_TAKEN.swap(true, Relaxed)
    });
    let outcome = call();
    if has_turn {
        IS_TAKEN.store(false, Relaxed);
    }
    outcome
}

/// Python's state for a thread costs more to make than most evenings do, so each thread keeps one.
pub fn host_for<T>(measures: &[T]) -> Host {
    match measures {
        [] => |work| work(),
        _ => |work| Python::attach(|py| py.detach(work)),
    }
}

thread_local! {
    /// Why the library gave up a run, such as for lack of memory. It cannot unwind through Python,
    /// so it goes on once the measure has returned.
    static UNWINDING: Cell<Option<Box<dyn Any + Send>>> = const { Cell::new(None) };
}

impl Shared {
    fn call(&mut self, py: Python, desk: &mut dyn ringfence::Evening) -> PyResult<()> {
        static DEEP_COPY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        if Arc::strong_count(&self.0) > 1 {
            let both = (&self.0.0, &self.0.1);
            self.0 = Arc::new(DEEP_COPY.import(py, "copy", "deepcopy")?.call1((both,))?.extract()?);
        }
        let (function, state) = &*self.0;
        let call = CALLS.fetch_add(1, Relaxed) + 1;
        let evening = Evening {
            call,
            day: desk.day(),
            state: state.clone_ref(py),
            confirmed: PyOnceLock::new(),
            results: PyOnceLock::new(),
        };
        CALL.set(call);
        let called = DESK.set(desk, || function.call1(py, (evening,)).map(drop));
        UNWINDING.take().map_or(called, |cause| resume_unwind(cause))
    }
}

#[pyclass(frozen, get_all, module = "ringfence")]
pub struct TestResult {
    person: Option<u32>,
    sample: Option<String>,
    positive: bool,
    test: Option<String>,
    day: u32,
}

#[pymethods]
impl TestResult {
    fn __repr__(&self, py: Python) -> PyResult<String> {
        let Self { person, sample, positive, test, day } = self;
        let form = "TestResult(person={}, sample={!r}, positive={}, test={!r}, day={})";
        form.into_pyobject(py)?
            .call_method1("format", (person, sample, positive, test, day))?
            .extract()
    }

    /// It never changes, so it can be kept in `state`.
    fn __deepcopy__(this: Py<Self>, _memo: &Bound<PyAny>) -> Py<Self> {
        this
    }
}

/// One evening of one run, as a health authority has it.
#[pyclass(frozen, module = "ringfence")]
pub struct Evening {
    /// Which call of a measure it was made for.
    call: u64,
    #[pyo3(get)]
    day: u32,
    #[pyo3(get)]
    state: Py<PyDict>,
    /// Made when first asked for, and then added to, so that a loop over one meets what it finds.
    confirmed: PyOnceLock<Py<PyList>>,
    results: PyOnceLock<Py<PyList>>,
}

fn results_from(desk: &dyn ringfence::Evening, first: usize) -> Vec<TestResult> {
    let copy = |result: &ringfence::TestResult| TestResult {
        person: result.person,
        sample: result.sample.clone(),
        positive: result.positive,
        test: result.test.clone(),
        day: result.day,
    };
    desk.results()[first..].iter().map(copy).collect()
}

impl Evening {
    fn with<T>(
        &self,
        work: impl FnOnce(&mut dyn ringfence::Evening) -> Result<T, ringfence::Error>,
    ) -> PyResult<T> {
        if CALL.get() != self.call || !DESK.is_set() {
            return Err(PyRuntimeError::new_err(format!(
                "the evening of day {} can be used only while its measure is being called, and on that thread",
                self.day
            )));
        }
        let attempt = || catch_unwind(AssertUnwindSafe(|| DESK.with(|desk| work(desk))));
        match UNWINDING.take().map_or_else(attempt, Err) {
            Ok(done) => done.map_err(raise),
            Err(cause) => {
                UNWINDING.set(Some(cause));
                Err(PyRuntimeError::new_err("the run has been given up"))
            }
        }
    }

    /// Adds what a test shows at once to the lists that have been handed out.
    fn testing(
        &self,
        py: Python,
        test: impl FnOnce(&mut dyn ringfence::Evening) -> Result<bool, ringfence::Error>,
    ) -> PyResult<bool> {
        let (is_taken, cases, results) = self.with(|desk| {
            let (cases, results) = (desk.confirmed().len(), desk.results().len());
            Ok((test(desk)?, desk.confirmed()[cases..].to_vec(), results_from(desk, results)))
        })?;
        if let Some(list) = self.confirmed.get(py) {
            cases.into_iter().try_for_each(|case| list.bind(py).append(case))?;
        }
        if let Some(list) = self.results.get(py) {
            results.into_iter().try_for_each(|result| list.bind(py).append(result))?;
        }
        Ok(is_taken)
    }
}

#[pymethods]
impl Evening {
    #[getter]
    fn confirmed(&self, py: Python) -> PyResult<&Py<PyList>> {
        let list = || PyList::new(py, self.with(|desk| Ok(desk.confirmed().to_vec()))?);
        self.confirmed.get_or_try_init(py, || list().map(Bound::unbind))
    }

    #[getter]
    fn results(&self, py: Python) -> PyResult<&Py<PyList>> {
        let list = || PyList::new(py, self.with(|desk| Ok(results_from(desk, 0)))?);
        self.results.get_or_try_init(py, || list().map(Bound::unbind))
    }

    #[getter]
    fn reports(&self) -> PyResult<Vec<u32>> {
        self.with(|desk| Ok(desk.reports().to_vec()))
    }

    fn parameter(&self, name: &str) -> PyResult<f64> {
        self.with(|desk| desk.parameter(name))
    }

    #[pyo3(signature = (group = None))]
    fn people(&self, group: Option<&str>) -> PyResult<Vec<u32>> {
        self.with(|desk| desk.people(group))
    }

    fn group_of(&self, person: u32) -> PyResult<Option<String>> {
        self.with(|desk| Ok(desk.group_of(person)?.map(str::to_owned)))
    }

    fn classes(&self, layer: &str) -> PyResult<Vec<Vec<u32>>> {
        self.with(|desk| desk.classes(layer))
    }

    fn close(&self, layer: &str, person: u32, days: f64) -> PyResult<bool> {
        let days = whole(days)?;
        self.with(|desk| desk.close(layer, person, days))
    }

    #[pyo3(signature = (person, days, chance = 1.0, layer = None))]
    fn contacts(
        &self,
        person: u32,
        days: f64,
        chance: f64,
        layer: Option<&str>,
    ) -> PyResult<Vec<u32>> {
        let days = whole(days)?;
        self.with(|desk| desk.contacts(person, days, chance, layer))
    }

    #[pyo3(signature = (person, test = None))]
    fn test(&self, py: Python, person: u32, test: Option<&str>) -> PyResult<bool> {
        self.testing(py, |desk| desk.test(person, test))
    }

    #[pyo3(signature = (name, people, test = None))]
    fn sample(
        &self,
        py: Python,
        name: &str,
        people: &Bound<PyAny>,
        test: Option<&str>,
    ) -> PyResult<bool> {
        let people =
            people.try_iter()?.map(|person| person?.extract()).collect::<PyResult<Vec<u32>>>()?;
        self.testing(py, |desk| desk.sample(name, &people, test))
    }

    #[pyo3(signature = (person, days, chance = 1.0))]
    fn quarantine(&self, person: u32, days: f64, chance: f64) -> PyResult<()> {
        let days = whole(days)?;
        self.with(|desk| desk.quarantine(person, days, chance))
    }

    fn treat(&self, person: u32, treatment: &str) -> PyResult<bool> {
        self.with(|desk| desk.treat(person, treatment))
    }

    fn lockdown(&self, level: f64, days: f64) -> PyResult<()> {
        let days = whole(days)?;
        self.with(|desk| desk.lockdown(level, days))
    }

    #[pyo3(signature = (purpose, *about, lasting = false))]
    fn luck(&self, purpose: &str, about: &Bound<PyTuple>, lasting: bool) -> PyResult<f64> {
        let about: Vec<i64> = about.extract()?;
        self.with(|desk| Ok(desk.luck(purpose, &about, lasting)))
    }

    fn record(&self, name: &str, value: f64) -> PyResult<()> {
        self.with(|desk| desk.record(name, value))
    }
}

/// Days round to the nearest, as in a scenario, since a search may give a setting any value.
fn whole(days: f64) -> PyResult<u32> {
    if !(0.0..=u32::MAX.into()).contains(&days) {
        return Err(InputError::new_err(format!(
            "`days` cannot be {days}\n  fix: give a number from 0"
        )));
    }
    Ok(days.round() as u32)
}
