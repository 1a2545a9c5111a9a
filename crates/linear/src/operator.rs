//! What the eigensolvers ask of an operator, and how they fail.

use num_complex::Complex64;

/// A Hermitian operator `H`, known by its action.
pub trait Operator {
    /// The length of each axis of a vector, in C order.
    fn shape(&self) -> Vec<usize>;

    /// Whether it and its preconditioner keep real vectors real. Two then share each product.
    fn is_real(&self) -> bool;

    /// The rounding error of a product with a low eigenvector, in units of `f64::EPSILON`.
    ///
    /// For `T + V` this is `max T + |min V|`. Walls do not count, since low states avoid them.
    fn scale(&self) -> f64;

    /// `image ← H · vector`.
    fn apply(&mut self, vector: &[Complex64], image: &mut [Complex64]);

    /// Multiplies by a positive definite operator that acts like `1/(H − shift)` on the states far
    /// above the shift. With no shift, it is the bottom of the spectrum.
    fn precondition(&mut self, shift: Option<f64>, residual: &mut [Complex64]);
}

/// Why no eigenpairs came out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// The operator has an entry that is not finite, or so large that its products overflow.
    NotFinite,
    /// Only so many states are low enough to be told from the rounding of the rest.
    TooFewStates { found: usize },
    /// The iteration stopped with this largest `‖Hu − Eu‖`.
    Unconverged { residual: f64, iterations: usize },
    /// The caller asked for the work to end.
    Interrupted,
}
