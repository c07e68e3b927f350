//! The library's errors, as Python's.

use std::error::Error as _;

use pyo3::prelude::*;

pyo3::import_exception!(ringfence._errors, Error);
pyo3::import_exception!(ringfence._errors, InputError);

/// What a user's own measure raised comes back as it was, with a note of where.
pub fn raise(error: ringfence::Error) -> PyErr {
    let message = error.to_string();
    match error.source().and_then(|cause| cause.downcast_ref::<PyErr>()) {
        Some(own) => Python::attach(|py| {
            let note = ringfence::binding::whereabouts(&error);
            own.value(py).call_method1("add_note", (note,)).ok();
            own.clone_ref(py)
        }),
        None if error.is_bad_input() => InputError::new_err(message),
        None => Error::new_err(message),
    }
}
