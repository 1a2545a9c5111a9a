//! A tabulated function.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use zassenhaus::runtime::{self, Interpolation, Outside, Scope};

use crate::errors::{bad_input, choose};

const INTERPOLATIONS: [(&str, Interpolation); 3] = [
    ("cubic", Interpolation::Cubic),
    ("linear", Interpolation::Linear),
    ("constant", Interpolation::Constant),
];
const OUTSIDES: [(&str, Outside); 2] = [("error", Outside::Error), ("zero", Outside::Zero)];

type Column<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, module = "zassenhaus._native")]
pub(crate) struct Table(pub(crate) runtime::Table);

#[pymethods]
impl Table {
    #[new]
    fn new(
        times: PyReadonlyArray1<f64>,
        values: PyReadonlyArray1<f64>,
        interpolation: &str,
        outside: &str,
    ) -> PyResult<Self> {
        let table = runtime::Table::new(
            times.as_array().to_vec(),
            values.as_array().to_vec(),
            choose("interpolation", interpolation, &INTERPOLATIONS)?,
            choose("outside", outside, &OUTSIDES)?,
        );
        table.map(Self).map_err(bad_input)
    }

    /// What would make the same table again.
    fn arguments<'py>(&self, py: Python<'py>) -> (Column<'py>, Column<'py>, &str, &str) {
        (
            self.0.abscissae().into_pyarray(py),
            self.0.values().into_pyarray(py),
            word(&INTERPOLATIONS, self.0.interpolation()),
            word(&OUTSIDES, self.0.outside()),
        )
    }

    fn at<'py>(&self, py: Python<'py>, places: PyReadonlyArray1<f64>) -> PyResult<Column<'py>> {
        let mut scope = Scope::new();
        let values = (scope.define_table("table", self.0.clone()))
            .and_then(|()| scope.parse("table(x)"))
            .and_then(|table| table.complex_values(&places.as_array().to_vec()))
            .map_err(bad_input)?;
        Ok(PyArray1::from_iter(py, values.iter().map(|value| value.re)))
    }
}

fn word<T: PartialEq>(choices: &[(&'static str, T)], meaning: T) -> &'static str {
    let choice = choices.iter().find(|choice| choice.1 == meaning);
    choice.map_or("", |choice| choice.0)
}
