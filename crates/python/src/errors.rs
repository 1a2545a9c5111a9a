//! From Rust's errors to Python's exceptions. None of this needs the GIL.

use std::fmt::Display;

use pyo3::exceptions::PyMemoryError;
use pyo3::{PyErr, import_exception};
use zassenhaus::{ProblemError, ProblemFile, algebra, bindings, runtime};

import_exception!(zassenhaus._errors, InputError);
import_exception!(zassenhaus._errors, SolverError);

pub(crate) fn bad_input(error: impl Display) -> PyErr {
    InputError::new_err(error.to_string())
}

pub(crate) fn failed(error: impl Display) -> PyErr {
    SolverError::new_err(error.to_string())
}

pub(crate) fn of_problem(error: ProblemError) -> PyErr {
    match error.is_bad_input() {
        true => bad_input(error),
        false if error.is_out_of_memory() => PyMemoryError::new_err(error.to_string()),
        false => failed(error),
    }
}

pub(crate) fn of_solver(file: &ProblemFile, error: &runtime::Error) -> PyErr {
    of_problem(bindings::locate(file, error))
}

pub(crate) fn of_algebra(error: algebra::Error) -> PyErr {
    match error {
        algebra::Error::NoSolution(_) => failed(error),
        _ => bad_input(error),
    }
}

/// The meaning of one of a few words, given for the argument `name`.
pub(crate) fn choose<T: Clone>(name: &str, word: &str, choices: &[(&str, T)]) -> Result<T, PyErr> {
    let chosen = choices.iter().find(|choice| choice.0 == word);
    chosen.map(|choice| choice.1.clone()).ok_or_else(|| {
        let words = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
        bad_input(format_args!(
            "`{name}` is {word:?}, but must be one of {words}"
        ))
    })
}
