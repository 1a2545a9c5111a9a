//! Reads a scheme in either format.

use std::sync::Arc;

use super::fault::admitted;
use super::{json, text};
use crate::error::Error;
use crate::scheme::{Rounding, Scheme};
use crate::terms::contraction::End;
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::Monomial;
use crate::terms::sum::Sum;

impl Scheme {
    /// Reads a scheme from text or JSON, whichever `source` is.
    ///
    /// ```
    /// let strang = zassenhaus_algebra::Scheme::parse(
    ///     "order = 2
    ///      T = i h eps dx^2
    ///      step = exp(T/2) exp(-i h/eps V(1/2)) exp(T/2)",
    /// )?;
    /// assert_eq!(strang.order(), 2);
    /// # Ok::<(), zassenhaus_algebra::Error>(())
    /// ```
    pub fn parse(source: &str) -> Result<Self, Error> {
        let source = admitted(source)?;
        let is_json = source.trim_start().starts_with('{');
        let scheme = Rounding::read(source, if is_json { json::read } else { text::read })?;
        let source: Arc<str> = source.into();
        Ok(scheme.with_origin(move || match is_json {
            true => Rounding::read(&source, |s, d| with_laplacian(json::read(s, d)?)),
            false => Rounding::read(&source, |s, d| with_laplacian(text::read(s, d)?)),
        }))
    }
}

/// The scheme for any dimension, if its only derivative is that of the kinetic term.
fn with_laplacian(mut scheme: Scheme) -> Result<Scheme, Error> {
    let is_plain = |term: &Monomial| term.k == 0 || term.k == 2 && term.factors.is_empty();
    let all_plain = scheme.stages.iter().flat_map(Sum::monomials).all(is_plain);
    if scheme.highest_x_derivative() > 0 || !all_plain {
        return Err(scheme.not_beyond("it is written with derivatives along x"));
    }
    for stage in &mut scheme.stages {
        *stage = stage.mapped(|term| Monomial {
            contraction: (0..term.k / 2).map(|_| [End::SOLUTION; 2]).collect(),
            ..term.clone()
        });
    }
    scheme.claim.dimensions = Dimensions::Any;
    Ok(scheme)
}
