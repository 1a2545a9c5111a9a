//! A gradient.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use zassenhaus::{Complex64, Objective, ProblemFile, ProblemTree, Solution, bindings};

use crate::errors::{bad_input, of_problem, of_solver};
use crate::job::{Function, Job};
use crate::problem::{Any, description, texts};
use crate::solve::Method;
use crate::values;

enum Goal {
    /// With its shape.
    Target(Vec<usize>, Vec<Complex64>),
    /// That of the problem's observable named `expectation`.
    Expectation,
    Given(Function),
}

/// The `goal` is a target, a function of the state and its shape, or `None` for the expectation. The
/// `initials` are several states in one array, or `None` for the problem's own.
#[pyfunction]
pub(crate) fn gradient<'py>(
    values: Any<'py>,
    method: Method,
    goal: Any<'py>,
    initials: Option<Any<'py>>,
    names: Vec<String>,
    watch: Any<'py>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, mut job) = (values.py(), Job::new(watch));
    let tree = values::tree(&values, &mut job)?;
    let goal = if goal.is_none() {
        Goal::Expectation
    } else if goal.is_callable() {
        Goal::Given(job.lend(goal))
    } else {
        let (shape, target) = values::array(&goal)?;
        Goal::Target(shape, target)
    };
    let initials = initials.map(|own| values::array(&own)).transpose()?;
    let (file, gradient, derivatives) = job.run(move |caller| {
        let names = Vec::from_iter(names.iter().map(String::as_str));
        let file = ProblemFile::evaluate_for_gradient(&tree, &names).map_err(of_problem)?;
        let report = |fraction| caller.goes_on(Some(fraction), "");
        let solver = method.solver(&file);
        let gradient = match initials {
            Some((shape, values)) => {
                let states = values
                    .chunks(file.problem().initial().len())
                    .map(<[_]>::to_vec);
                let objective = goal.objective(&tree, &file, shape)?;
                solver.joint_gradient_with(&Vec::from_iter(states), objective, &names, report)
            }
            None => {
                let objective = goal.objective(&tree, &file, file.problem().state_shape())?;
                solver.gradient_with(objective, &names, report)
            }
        };
        let gradient = gradient.map_err(|error| of_solver(&file, &error))?;
        let derivatives = names.iter().filter_map(|name| gradient.by(name));
        let derivatives = Vec::from_iter(derivatives.flatten().copied());
        Ok((file, gradient, derivatives))
    })?;
    let result = description(py, &file)?;
    result.set_item("value", gradient.value())?;
    result.set_item("derivatives", derivatives.into_pyarray(py))?;
    let of_all = |remarks: fn(&Solution) -> Vec<String>| {
        Vec::from_iter(gradient.solutions().iter().flat_map(remarks))
    };
    result.set_item("warnings", of_all(|own| texts(own.warnings())))?;
    result.set_item("notes", of_all(|own| texts(own.notes())))?;
    result.set_item("error_estimate", gradient.error_estimate())?;
    let states = gradient.solutions().iter().flat_map(Solution::state);
    result.set_item("states", Vec::from_iter(states.copied()).into_pyarray(py))?;
    Ok(result)
}

impl Goal {
    /// `shape` is that of the state, or of all the states together.
    fn objective(
        self,
        tree: &ProblemTree,
        file: &ProblemFile,
        shape: Vec<usize>,
    ) -> PyResult<Objective<'static>> {
        let problem = file.problem();
        let wanted = if shape == problem.state_shape() {
            "a state"
        } else {
            "`initials`"
        };
        Ok(match self {
            Self::Target(found, target) if found == shape => Objective::gate(
                target
                    .chunks(problem.initial().len())
                    .map(<[_]>::to_vec)
                    .collect(),
            ),
            Self::Target(found, _) => {
                return Err(bad_input(format_args!(
                    "`target` has shape {found:?}, but {wanted} has shape {shape:?}"
                )));
            }
            Self::Expectation => {
                bindings::expectation(tree, "expectation", problem.levels()).map_err(of_problem)?
            }
            Self::Given(function) => Objective::new(move |state| {
                let state = state.to_vec();
                Some(function.call(move |function| {
                    let result =
                        function.call1((PyArray1::from_vec(function.py(), state), shape))?;
                    let (value, costate): (f64, PyReadonlyArray1<Complex64>) = result.extract()?;
                    Ok((value, costate.as_array().to_vec()))
                }))
            }),
        })
    }
}
