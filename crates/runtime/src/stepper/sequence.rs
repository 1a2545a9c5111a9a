//! The exponentials of a step, as plain data.

use smallvec::SmallVec;

use super::formulas::Formulas;

/// One exponential.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stage {
    /// This fraction of the kinetic flow.
    Kinetic(f64),
    /// The phase that is the sum of these fields.
    Potential(SmallVec<[usize; 2]>),
    /// The exponential of this operator.
    Lanczos(usize),
    /// The time-ordered flow of the potential, from one fraction of the step to another.
    Flow(f64, f64),
}

/// Records the stages of a step. When they are applied, neighbours of one kind merge, and FFTs
/// happen only where they are needed.
pub struct Step<'a> {
    formulas: &'a Formulas,
    stages: Vec<Stage>,
}

impl<'a> Step<'a> {
    /// The stages that `calls` lists.
    pub(crate) fn record(formulas: &'a Formulas, calls: impl FnOnce(&mut Self)) -> Vec<Stage> {
        let stages = Vec::new();
        let mut step = Self { formulas, stages };
        calls(&mut step);
        step.stages
    }

    /// Adds `exp(fraction · i h ε ∂²)`.
    pub fn kinetic(&mut self, fraction: f64) {
        self.stages.push(Stage::Kinetic(fraction));
    }

    pub(super) fn flow(&mut self, from: f64, to: f64) {
        self.stages.push(Stage::Flow(from, to));
    }

    /// Adds `exp(i g)`, where `g` is the sum of the fields with these indices.
    ///
    /// # Panics
    ///
    /// If the stepper's formulas have no such field.
    pub fn potential(&mut self, fields: &[usize]) {
        assert!(
            fields
                .iter()
                .all(|&field| field < self.formulas.fields.len())
        );
        self.stages.push(Stage::Potential(fields.into()));
    }

    /// Adds `exp(iH)`, where `H` is the operator with this index.
    ///
    /// # Panics
    ///
    /// If the stepper's formulas have no such operator.
    pub fn lanczos(&mut self, operator: usize) {
        assert!(operator < self.formulas.operators.len());
        self.stages.push(Stage::Lanczos(operator));
    }
}
