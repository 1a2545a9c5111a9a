//! The norm of a local error.

use super::potential::PotentialClass;
use crate::terms::atom::Atoms;
use crate::terms::rational::to_f64;
use crate::terms::sum::Sum;

/// The length of the vector of coefficients of the leading `error`.
pub(crate) fn error_norm(_class: PotentialClass, _atoms: &Atoms, error: &Sum) -> f64 {
    (error.terms().map(|(_, value)| to_f64(&value))).fold(0.0, f64::hypot)
}
