//! A run.

use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use zassenhaus::bindings::{Record, Recorder};
use zassenhaus::{ProblemFile, Solution, Solver, Stepper, schemes};

use crate::errors::{bad_input, of_problem, of_solver};
use crate::job::{Caller, Job};
use crate::problem::{Any, description, texts};
use crate::scheme::Scheme;
use crate::values;

/// The scheme, the steps and the tolerance.
#[derive(FromPyObject)]
pub(crate) struct Method(
    #[pyo3(from_py_with = stepper)] Option<Arc<dyn Stepper>>,
    Option<u64>,
    Option<f64>,
);

fn stepper(scheme: &Any<'_>) -> PyResult<Option<Arc<dyn Stepper>>> {
    if let Ok(scheme) = scheme.cast::<Scheme>() {
        return Ok(scheme.get().stepper());
    }
    let compiled = |name: String| match schemes::named(&name) {
        Some(stepper) => Ok(Arc::new(stepper) as Arc<dyn Stepper>),
        None => Err(bad_input(format_args!("{name:?} is not compiled in"))),
    };
    scheme
        .extract::<Option<String>>()?
        .map(compiled)
        .transpose()
}

impl Method {
    pub(crate) fn solver(self, file: &ProblemFile) -> Solver<'_> {
        let (Self(scheme, steps, tolerance), solver) = (self, file.solver());
        let solver = scheme.into_iter().fold(solver, Solver::scheme);
        let solver = steps.into_iter().fold(solver, Solver::steps);
        tolerance.into_iter().fold(solver, Solver::tolerance)
    }
}

/// The names of the schemes that need no derivation to run.
#[pyfunction]
pub(crate) fn compiled_schemes() -> Vec<&'static str> {
    schemes::all()
        .chain(schemes::with_flows())
        .map(|scheme| scheme.name())
        .collect()
}

#[pyfunction]
pub(crate) fn solve<'py>(
    values: Any<'py>,
    method: Method,
    resolves_motion: bool,
    check: bool,
    watch: Any<'py>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, mut job) = (values.py(), Job::new(watch));
    let tree = values::tree(&values, &mut job)?;
    let (file, outcome) = job.run(move |caller| {
        let file = ProblemFile::evaluate(&tree).map_err(of_problem)?;
        let outcome = run(&file, method, resolves_motion, check, caller)?;
        Ok((file, outcome))
    })?;

    let Outcome {
        solution,
        record,
        check,
    } = outcome;
    let columns = |columns: Vec<(String, Vec<f64>)>| {
        let arrays = columns.into_iter();
        (arrays.map(|(name, values)| (name, values.into_pyarray(py)))).into_py_dict(py)
    };
    let snapshots = record.snapshots.map(|states| states.into_pyarray(py));
    let result = description(py, &file)?;
    result.set_item("scheme", solution.scheme())?;
    result.set_item("steps", solution.steps())?;
    result.set_item("rejected_steps", solution.rejected_steps())?;
    result.set_item("ffts", solution.ffts())?;
    result.set_item("tolerance", solution.tolerance())?;
    result.set_item("error_estimate", solution.error_estimate())?;
    result.set_item(
        "warnings",
        [texts(solution.warnings()), record.warnings].concat(),
    )?;
    result.set_item("notes", texts(solution.notes()))?;
    result.set_item("observables", columns(record.observables)?)?;
    result.set_item("frequencies", columns(record.abscissae)?)?;
    result.set_item("spectra", columns(record.spectra)?)?;
    result.set_item("flux", columns(record.flux)?)?;
    if let Some((distance, changes)) = check {
        result.set_item("grid_error", distance)?;
        result.set_item("grid_changes", changes.into_py_dict(py)?)?;
    }
    result.set_item("snapshots", snapshots)?;
    result.set_item("state", solution.into_state().into_pyarray(py))?;
    Ok(result)
}

struct Outcome {
    solution: Solution,
    record: Record,
    /// The distance from the run on a better grid, and the change in each column.
    check: Option<(f64, Vec<(String, f64)>)>,
}

fn run(
    file: &ProblemFile,
    method: Method,
    resolves_motion: bool,
    checks: bool,
    caller: &Caller,
) -> PyResult<Outcome> {
    let located = |error| of_solver(file, &error);
    let (start, end) = (file.problem().start(), file.problem().end());
    let mut recorder = Recorder::new(file, resolves_motion).map_err(located)?;
    let solver = recorder.request_of(method.solver(file));
    let mut run = solver.start().map_err(located)?;
    loop {
        let fraction = (run.time() - start) / (end - start);
        caller.report(fraction.is_finite().then_some(fraction), run.scheme());
        recorder.record(&mut run).map_err(|_| {
            PyMemoryError::new_err("the snapshots do not fit in memory; ask for fewer times")
        })?;
        if !run.advance().map_err(located)? {
            break;
        }
    }
    let last_row = checks.then(|| recorder.row(&mut run));
    let solution = run.finish().map_err(located)?;
    let goes_on = |fraction| caller.goes_on(Some(fraction), "checking the grid");
    let check = last_row.map(|last_row| {
        let check = solver.check_with(&solution, goes_on).map_err(located)?;
        PyResult::Ok((check.distance(), recorder.changes(&last_row, &check)))
    });
    Ok(Outcome {
        check: check.transpose()?,
        record: recorder.finish().map_err(located)?,
        solution,
    })
}
