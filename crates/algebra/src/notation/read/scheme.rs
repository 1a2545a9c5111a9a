//! Reads a scheme in either format.

use std::sync::Arc;

use super::fault::admitted;
use super::{json, text};
use crate::error::Error;
use crate::scheme::potential::PotentialClass;
use crate::scheme::template::Template;
use crate::scheme::{Reader, Reading, Scheme, Source};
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
        let source: Arc<str> = source.into();
        let read = move |reader: Reader| Source::read(source.clone(), reader, Reading::default());
        let scheme = read(if is_json { json::read } else { text::read })?;
        Ok(scheme.with_origin(move || match is_json {
            true => read(|s, reading| with_laplacian(json::read(s, reading)?, reading)),
            false => read(|s, reading| with_laplacian(text::read(s, reading)?, reading)),
        }))
    }
}

/// Reads a scheme that may have unknowns. For a matrix potential its stages are sums of words.
#[allow(dead_code, reason = "the design of schemes reads ansätze through it")]
pub(crate) fn read_template(source: &str) -> Result<Template, Error> {
    let text = admitted(source)?;
    let mut template = text::template(text, &mut Reading::default())?;
    if template.claim.potential == PotentialClass::Matrix {
        let mut reading = Reading {
            in_words: true,
            ..Reading::default()
        };
        template = text::template(text, &mut reading)?;
    }
    let mark = source.len() - text.len();
    for bytes in template
        .bound_statements
        .iter_mut()
        .chain([&mut template.declaration])
    {
        *bytes = bytes.start + mark..bytes.end + mark;
    }
    Ok(template)
}

/// The scheme for any dimension, if its only derivative is that of the kinetic term.
fn with_laplacian(mut scheme: Scheme, reading: &Reading) -> Result<Scheme, Error> {
    if reading.in_words {
        return Ok(scheme);
    }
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
