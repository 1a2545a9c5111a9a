//! The order conditions of an ansatz, and their solutions.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use zassenhaus::algebra::{Ansatz, Design, Search, SearchProgress};

use crate::errors::of_algebra;
use crate::job::Job;

/// The unknowns with their values, the error norm, and the text of the scheme.
type Found = (Vec<(String, String)>, f64, String);

/// The conditions as text, LaTeX and JSON.
#[pyfunction]
pub(crate) fn conditions(
    ansatz: String,
    watch: Bound<'_, PyAny>,
) -> PyResult<(String, String, String)> {
    Job::new(watch).run(move |_| {
        let conditions = Ansatz::parse(&ansatz).and_then(|ansatz| ansatz.conditions());
        let conditions = conditions.map_err(of_algebra)?;
        Ok((conditions.text(), conditions.latex(), conditions.json()))
    })
}

/// The solutions, the best first.
#[pyfunction]
pub(crate) fn design(
    ansatz: String,
    seed: u64,
    starts: Option<usize>,
    watch: Bound<'_, PyAny>,
) -> PyResult<Vec<Found>> {
    Job::new(watch).run(move |caller| {
        let report = |progress: &SearchProgress| {
            let best = (progress.error_norm).map(|norm| format!("least error norm {norm:.2e}"));
            let fraction = progress.done as f64 / progress.starts as f64;
            caller.report(Some(fraction), best.as_deref().unwrap_or("no solution yet"));
            ControlFlow::Continue(())
        };
        let ansatz = Ansatz::parse(&ansatz).map_err(of_algebra)?;
        let search = Search::new(&ansatz).seed(seed).progress(report);
        let designs = search
            .starts(starts.unwrap_or(Search::DEFAULT_STARTS))
            .run();
        Ok(designs
            .map_err(of_algebra)?
            .solutions()
            .iter()
            .map(found)
            .collect())
    })
}

fn found(design: &Design) -> Found {
    let values = design
        .values()
        .map(|(name, value)| (name.into(), value.into()));
    (values.collect(), design.error_norm(), design.text().into())
}
