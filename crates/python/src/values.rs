//! A problem's values, between Python's plain data and the tree of a problem file.

use numpy::{
    IntoPyArray, PyArrayMethods, PyReadonlyArray1, PyReadonlyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyList, PyString, PyTuple};
use zassenhaus::{Complex64, Expr, ProblemTree, ProblemValue};

use crate::errors::{failed, of_problem};
use crate::job::Job;
use crate::table::Table;

/// The tree of `values`, whose sampled functions are lent to the `job`.
pub(crate) fn tree<'py>(values: &Bound<'py, PyAny>, job: &mut Job<'py>) -> PyResult<ProblemTree> {
    ProblemTree::from_values(from_python(values, job)?).map_err(of_problem)
}

fn from_python<'py>(value: &Bound<'py, PyAny>, job: &mut Job<'py>) -> PyResult<ProblemValue> {
    Ok(if let Ok(flag) = value.cast::<PyBool>() {
        ProblemValue::Flag(flag.is_true())
    } else if let Ok(number) = value.cast::<PyFloat>() {
        ProblemValue::Number(number.value())
    } else if let Ok(text) = value.cast::<PyString>() {
        ProblemValue::Text(text.to_str()?.into())
    } else if let Ok(content) = value.cast::<PyBytes>() {
        ProblemValue::FileText(String::from_utf8_lossy(content.as_bytes()).into())
    } else if let Ok(table) = value.cast::<Table>() {
        ProblemValue::Table(table.get().0.clone())
    } else if let Ok(items) = value.cast::<PyList>() {
        let items = items.iter().map(|item| from_python(&item, job));
        ProblemValue::List(items.collect::<PyResult<_>>()?)
    } else if let Ok(section) = value.cast::<PyDict>() {
        let pairs = section.iter();
        let pairs = pairs.map(|(key, value)| Ok((key.extract()?, from_python(&value, job)?)));
        ProblemValue::Section(pairs.collect::<PyResult<_>>()?)
    } else if let Ok(samples) = value.cast::<PyTuple>() {
        ProblemValue::Expression(sampled(samples, job)?)
    } else {
        let (shape, values) = array(value)?;
        ProblemValue::Array(shape, values)
    })
}

/// The shape, and the values in C order.
pub(crate) fn array(value: &Bound<'_, PyAny>) -> PyResult<(Vec<usize>, Vec<Complex64>)> {
    let array: PyReadonlyArrayDyn<Complex64> = value.extract()?;
    Ok((
        array.shape().into(),
        array.as_array().iter().copied().collect(),
    ))
}

/// From a `Snapshots` of `_sampling.py`.
fn sampled<'py>(snapshots: &Bound<'py, PyTuple>, job: &mut Job<'py>) -> PyResult<Expr> {
    let axes: Vec<(f64, f64, usize)> = snapshots.getattr("axes")?.extract()?;
    let breaks: Vec<f64> = snapshots.getattr("breaks")?.extract()?;
    let mut part = |function| {
        let function = job.lend(function);
        Expr::from_snapshots(&axes, breaks.clone(), move |t| {
            function.call(move |function| {
                let values: PyReadonlyArray1<f64> = function.call1((t,))?.extract()?;
                Ok(values.as_array().to_vec())
            })
        })
    };
    let (real, imaginary) = (snapshots.getattr("real")?, snapshots.getattr("imaginary")?);
    Ok(match imaginary.is_none() {
        true => part(real),
        false => part(real) + Expr::i() * part(imaginary),
    })
}

pub(crate) fn to_python(py: Python<'_>, value: ProblemValue) -> PyResult<Bound<'_, PyAny>> {
    match value {
        ProblemValue::Flag(flag) => flag.into_bound_py_any(py),
        ProblemValue::Number(number) => number.into_bound_py_any(py),
        ProblemValue::Text(text) => text.into_bound_py_any(py),
        ProblemValue::FileText(text) => text.as_bytes().into_bound_py_any(py),
        ProblemValue::Table(table) => Table(table).into_bound_py_any(py),
        ProblemValue::List(items) => {
            let items = items.into_iter().map(|item| to_python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        ProblemValue::Section(pairs) => {
            let section = PyDict::new(py);
            for (key, value) in pairs {
                section.set_item(key, to_python(py, value)?)?;
            }
            Ok(section.into_any())
        }
        ProblemValue::Array(shape, values) => {
            Ok(values.into_pyarray(py).reshape(shape)?.into_any())
        }
        other => Err(failed(format_args!("{other:?} has no form in Python"))),
    }
}
