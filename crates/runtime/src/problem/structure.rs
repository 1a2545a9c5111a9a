//! What a step needs to know of the form of the potential.

use std::sync::Arc;

use zassenhaus_expr::{Expr, ExprInternals, Kink, Separated, TimeMarks};

use super::definition::Problem;
use super::potential::{Entry, Part, PotentialClass};

#[derive(Clone)]
pub(crate) struct Structure {
    /// What the steps take for each of the problem's parts, whole and separated.
    pub(crate) functions: Vec<Expr>,
    pub(crate) parts: Vec<Separated>,
    pub(crate) class: PotentialClass,
    /// The lowest derivative in space of the potential that jumps.
    pub(crate) kink: Option<Kink>,
    /// The times at which the potential or a time derivative jumps, in increasing order.
    pub(crate) breaks: Vec<f64>,
    /// Enough times that no pulse can hide between the samples from one to the next.
    pub(crate) features: Vec<f64>,
    /// The breaks and the features together.
    pub(crate) marks: Arc<[f64]>,
    /// Whether the search for jumps and pulses came to its end.
    pub(crate) is_exhaustive: bool,
}

impl Structure {
    pub(crate) fn of(problem: &Problem) -> Self {
        let hermitian = problem.hermitian_parts();
        let times = TimeMarks::of(hermitian.iter().map(|part| &part.expr), &problem.region());
        let functions = Vec::from_iter(problem.parts().iter().map(|part| part.expr.clone()));
        let parts = Vec::from_iter(functions.iter().map(Expr::separate));
        Self {
            class: class(problem, &parts[0]),
            kink: problem.lowest_kink(hermitian),
            functions,
            parts,
            marks: times.all().into(),
            breaks: times.breaks,
            features: times.features,
            is_exhaustive: times.exhaustive,
        }
    }

    pub(crate) fn is_separable(&self) -> bool {
        self.parts.iter().all(|part| part.rest.is_none())
    }

    pub(crate) fn is_static(&self) -> bool {
        self.is_separable() && self.parts.iter().all(|part| part.modes.is_empty())
    }

    /// The potential's kink, if it is in a derivative that a scheme reads.
    pub(crate) fn kink_within(&self, derivatives: usize) -> Option<&Kink> {
        (self.kink.as_ref()).filter(|kink| derivatives > 0 && kink.derivative <= derivatives)
    }
}

impl Problem {
    pub(crate) fn lowest_kink(&self, parts: &[Part]) -> Option<Kink> {
        let kinks = parts
            .iter()
            .filter_map(|part| part.expr.kink_in(&self.region()));
        kinks.min_by_key(|kink| kink.derivative)
    }
}

fn class(problem: &Problem, scalar: &Separated) -> PotentialClass {
    if problem.parts()[0].entry != Entry::Identity {
        PotentialClass::Matrix
    } else if scalar.rest.is_some() || !scalar.modes.iter().all(|mode| mode.space.is_linear()) {
        PotentialClass::General
    } else if scalar.modes.is_empty() {
        PotentialClass::Static
    } else {
        PotentialClass::Laser
    }
}
