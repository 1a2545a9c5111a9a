//! Evaluates a scheme's fields for one step, by the fastest method that the potential allows.

mod batch;
mod gauss;
mod lanes;
mod pointwise;
mod profiles;
mod quadrature;
mod rule;
mod sampled;
mod separable;
mod signals;
mod span;
mod specialise;
mod statics;
mod store;
mod tiles;
mod words;

use crate::problem::{Analysis, Problem};
use crate::report::StepReport;
use crate::stepper::Formulas;
use pointwise::Pointwise;
use sampled::Sampled;
use separable::Separable;
pub(crate) use span::Span;
pub(crate) use store::Fields;

/// A scheme's formulas, specialised to one potential.
pub(crate) enum Evaluator {
    /// `V = Σ f_j(t) V_j(x)`: integrals are scalars, and derivatives are computed once.
    Separable(Box<Separable>),
    /// A classical scheme, which needs only the values of `V` at a few times.
    Sampled(Sampled),
    /// Anything else: integrals at each point.
    Pointwise(Box<Pointwise>),
}

impl Evaluator {
    pub(crate) fn new(
        problem: &Problem,
        analysis: &Analysis,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Self {
        if let Some(separable) = Separable::new(problem, analysis, formulas, nodes) {
            Self::Separable(Box::new(separable))
        } else if let Some(sampled) = Sampled::new(problem, analysis, formulas) {
            Self::Sampled(sampled)
        } else {
            Self::Pointwise(Box::new(Pointwise::new(problem, analysis, formulas, nodes)))
        }
    }

    /// Fills `fields` for one step of a state whose wave numbers are mostly below `wave_number`.
    pub(crate) fn evaluate(
        &mut self,
        fields: &mut Fields,
        span: Span,
        wave_number: f64,
    ) -> StepReport {
        match self {
            Self::Separable(separable) => separable.evaluate(fields, span, wave_number),
            Self::Sampled(sampled) => sampled.evaluate(fields, span.t, span.h),
            Self::Pointwise(pointwise) => fields.fill(|piece| pointwise.fill(piece, span)),
        }
    }
}
