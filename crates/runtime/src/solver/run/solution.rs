//! The end of a run.

use num_complex::Complex64;

use crate::solver::observe::Yields;
use crate::solver::warning::Warning;

/// The final state, and the work that it took.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) state: Vec<Complex64>,
    pub(crate) scheme: String,
    pub(crate) steps: u64,
    pub(crate) rejected_steps: u64,
    pub(crate) ffts: u64,
    pub(crate) tolerance: Option<f64>,
    pub(crate) error_estimate: Option<f64>,
    pub(crate) yields: Yields,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) notes: Vec<Warning>,
}

impl Solution {
    /// The final state, one value for each grid point on each level.
    pub fn state(&self) -> &[Complex64] {
        &self.state
    }

    /// The final state, without a copy.
    pub fn into_state(self) -> Vec<Complex64> {
        self.state
    }

    /// The name of the scheme, or of the last one if the solver changed it during the run. It may
    /// also be `eigenbasis` or, for a static potential, `diagonalisation` or `chebyshev`, which
    /// split nothing.
    pub fn scheme(&self) -> &str {
        &self.scheme
    }

    /// The steps that led to the final state.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How often a step was too large for the tolerance, and was tried again.
    pub fn rejected_steps(&self) -> u64 {
        self.rejected_steps
    }

    /// The forward and inverse transforms spent on propagation, with rejected steps, error
    /// estimates and steps to output times.
    pub fn ffts(&self) -> u64 {
        self.ffts
    }

    /// The tolerance as it was in the end, unless the number of steps was fixed.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// The estimated error from time stepping, relative to the norm, unless the steps were fixed.
    pub fn error_estimate(&self) -> Option<f64> {
        self.error_estimate
    }

    /// Reasons to doubt the result. A clean run has none.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Limits of the result that are too slight for a warning.
    pub fn notes(&self) -> &[Warning] {
        &self.notes
    }

    /// The probability absorbed at the low and the high end of each axis, or nothing if there is no
    /// absorber.
    pub fn absorbed(&self) -> &[[f64; 2]] {
        &self.yields.together
    }

    /// The same for each level. It is NaN if only their sum is known: after a checkpoint that kept no
    /// more, and under a scheme such as `cf6-5opt`, whose exponentials mix the kinetic and the potential energy.
    pub fn absorbed_by_level(&self) -> &[Vec<[f64; 2]>] {
        &self.yields.by_level
    }

    /// The L² distance from `reference`, relative to the norm of `reference`. It is NaN if the
    /// lengths differ.
    pub fn distance_from(&self, reference: &[Complex64]) -> f64 {
        if reference.len() != self.state.len() {
            return f64::NAN;
        }
        let distance = zassenhaus_kernels::vector::distance_squared(&self.state, reference);
        (distance / zassenhaus_kernels::vector::norm_squared(reference)).sqrt()
    }
}
