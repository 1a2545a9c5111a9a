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
mod specialise;
mod statics;
mod tiles;
mod words;

use std::ops::Range;

use rayon::prelude::*;

use crate::buffer::Buffer;
use crate::health::Strain;
use crate::landscape::Landscape;
use crate::phases::Phase;
use crate::pieces::{self, PIECE};
use crate::problem::Problem;
use crate::stepper::Formulas;
use crate::vector;
use lanes::LANES;
use pointwise::Pointwise;
pub(crate) use quadrature::Span;
use sampled::Sampled;
use separable::Separable;

/// The values of every field on the grid.
pub(crate) struct Fields {
    /// For each piece of the grid in turn, each field in turn, padded to `stride`.
    values: Buffer<f64>,
    stride: usize,
    points: usize,
    /// Fields that are known to vanish have no values.
    is_zero: Vec<bool>,
    /// For a static potential: the first field with the same values as each.
    twins: Vec<usize>,
    is_static: bool,
    evaluation: u64,
}

/// The fields on one piece of the grid.
struct Piece<'a> {
    range: Range<usize>,
    values: &'a mut [f64],
    stride: usize,
}

impl Piece<'_> {
    /// One field, padded to a whole number of [`LANES`].
    fn field(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.stride..][..self.stride]
    }
}

impl Fields {
    pub(crate) fn new(count: usize, points: usize) -> Self {
        let stride = points.min(PIECE).next_multiple_of(LANES);
        Self {
            values: Buffer::zeros(points.div_ceil(PIECE) * count * stride),
            stride,
            points,
            is_zero: vec![false; count],
            twins: (0..count).collect(),
            is_static: false,
            evaluation: 0,
        }
    }

    /// The values of a field on one piece of the grid.
    pub(crate) fn get(&self, field: usize, piece: Range<usize>) -> &[f64] {
        let row = piece.start / PIECE * self.is_zero.len() + self.twins[field];
        &self.values[row * self.stride..][..piece.len()]
    }

    pub(crate) fn is_zero(&self, field: usize) -> bool {
        self.is_zero[field]
    }

    /// The least and the greatest value, or NaN if any value is not finite.
    pub(crate) fn extremes(&self, field: usize) -> (f64, f64) {
        let merge = |a: (f64, f64), b: (f64, f64)| match (a.0 + b.0).is_nan() {
            true => (f64::NAN, f64::NAN),
            false => (a.0.min(b.0), a.1.max(b.1)),
        };
        pieces::survey(
            self.points,
            |range| vector::extremes(self.get(field, range)),
            merge,
        )
    }

    /// The key of the field's phase, if it will be the same in the next step of this size.
    pub(crate) fn recurring_phase(&self, field: usize) -> Option<Phase> {
        self.is_static.then_some(Phase::Field {
            index: self.twins[field],
            evaluation: self.evaluation,
        })
    }

    fn fill(&mut self, work: impl Fn(Piece<'_>) -> Strain + Sync) -> Strain {
        self.evaluation += 1;
        let (stride, points) = (self.stride, self.points);
        let piece = |(index, values)| {
            let range = index * PIECE..points.min((index + 1) * PIECE);
            work(Piece {
                range,
                values,
                stride,
            })
        };
        if points <= PIECE || self.values.is_empty() {
            return piece((0, &mut self.values));
        }
        let pieces = self.values.par_chunks_mut(self.is_zero.len() * stride);
        pieces
            .enumerate()
            .map(piece)
            .reduce(Strain::default, Strain::worst)
    }
}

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
        landscape: &Landscape,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Self {
        if let Some(separable) = Separable::new(problem, landscape, formulas, nodes) {
            Self::Separable(Box::new(separable))
        } else if let Some(sampled) = Sampled::new(problem, landscape, formulas) {
            Self::Sampled(sampled)
        } else {
            Self::Pointwise(Box::new(Pointwise::new(
                problem, landscape, formulas, nodes,
            )))
        }
    }

    /// Fills `fields` for one step of a state whose wave numbers are mostly below `wave_number`.
    pub(crate) fn evaluate(&mut self, fields: &mut Fields, span: Span, wave_number: f64) -> Strain {
        match self {
            Self::Separable(separable) => separable.evaluate(fields, span, wave_number),
            Self::Sampled(sampled) => sampled.evaluate(fields, span.t, span.h),
            Self::Pointwise(pointwise) => fields.fill(|piece| pointwise.fill(piece, span)),
        }
    }
}

/// The time at a fraction of a step. Where the potential may jump at either end, the value that
/// counts is the one inside the step.
fn sample_time(fraction: f64, t: f64, h: f64, may_jump: bool) -> f64 {
    let time = t + fraction * h;
    if !may_jump || !(0.0..=1.0).contains(&fraction) {
        return time;
    }
    let (early, late) = (t.min(t + h), t.max(t + h));
    let margin = (8.0 * f64::EPSILON * early.abs().max(late.abs())).min(0.5 * h.abs());
    time.max(early + margin).min(late - margin)
}
