//! The operations of the language, and their values on real numbers.

use std::sync::Arc;

use zassenhaus_kernels::fingerprint::{checksum, fingerprint};

use super::function::Function;
use super::variable::{Point, Variable};
use crate::table::{External, Samples};

/// One operation, on operands of type `A`: expressions, or places in a list.
#[derive(Clone)]
pub(crate) enum Op<A> {
    Constant(f64),
    Variable(Variable),
    ImaginaryUnit,
    Unary(Function, A),
    Binary(Operator, A, A),
    Parameter(Arc<Parameter>),
    /// An array, read at a position.
    Sampled(Arc<Samples>, [A; 3]),
    /// A function of the caller's, read at a position and a time.
    External(Arc<dyn External>, [A; 3], A),
    /// The operand, except in the cells of a grid that one of its jumps cuts.
    CellMean(Arc<dyn CellMeans>, A),
}

pub(crate) struct Parameter {
    pub name: String,
    pub value: f64,
}

/// The means of one expression over the cells that its jumps cut.
pub(crate) trait CellMeans: Send + Sync {
    /// Puts the means in place of the `values` at those of the points whose cells are cut.
    fn replace(&self, points: [&[f64]; 3], t: f64, values: &mut [f64]);
}

impl<A> Op<A> {
    pub(crate) fn operands(&self) -> impl DoubleEndedIterator<Item = &A> {
        let operands = match self {
            Self::Unary(_, a) | Self::CellMean(_, a) => [Some(a), None, None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None, None],
            Self::Sampled(_, [x, y, z]) => [Some(x), Some(y), Some(z), None],
            Self::External(_, [x, y, z], t) => [x, y, z, t].map(Some),
            _ => [None; 4],
        };
        operands.into_iter().flatten()
    }

    pub(crate) fn map<B>(&self, mut convert: impl FnMut(&A) -> B) -> Op<B> {
        match self {
            Self::Constant(value) => Op::Constant(*value),
            Self::Variable(variable) => Op::Variable(*variable),
            Self::ImaginaryUnit => Op::ImaginaryUnit,
            Self::Unary(function, a) => Op::Unary(function.clone(), convert(a)),
            Self::Binary(operator, a, b) => Op::Binary(*operator, convert(a), convert(b)),
            Self::Parameter(parameter) => Op::Parameter(parameter.clone()),
            Self::Sampled(samples, position) => {
                Op::Sampled(samples.clone(), position.each_ref().map(convert))
            }
            Self::External(function, position, t) => {
                let position = position.each_ref().map(&mut convert);
                Op::External(function.clone(), position, convert(t))
            }
            Self::CellMean(means, a) => Op::CellMean(means.clone(), convert(a)),
        }
    }

    /// Names the operation in numbers. Stored fingerprints depend on these, so they never change.
    pub(crate) fn code(&self) -> [u64; 2] {
        match self {
            Self::Constant(value) => [0, value.to_bits()],
            Self::Variable(variable) => [1, *variable as u64],
            Self::ImaginaryUnit => [2, 0],
            Self::Binary(operator, ..) => [3, *operator as u64],
            Self::Unary(function, _) => match function {
                Function::Elementary(function) => [4, *function as u64],
                Function::Powi(n) => [5, *n as u64],
                Function::Powf(exponent) => [6, exponent.to_bits()],
                Function::Sinc { order } => [7, *order as u64],
                Function::Signal(_) => [8, 0],
                Function::Table { table, order } => {
                    [9 + ((*order as u64) << 8), table.rows.fingerprint()]
                }
                Function::Fit { order, .. } => [14, *order as u64],
                Function::Series { order, .. } => [10, *order as u64],
            },
            Self::Parameter(parameter) => {
                let name = checksum(parameter.name.bytes());
                [11, fingerprint([name, parameter.value.to_bits()])]
            }
            Self::Sampled(samples, _) => [12, samples.fingerprint()],
            Self::CellMean(..) => [13, 0],
            Self::External(..) => [15, 0],
        }
    }
}

impl Op<usize> {
    /// The value at `point`, given the `values` of the operations before it.
    #[inline]
    pub(crate) fn evaluate(&self, values: &[f64], point: &Point) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(variable) => point[*variable],
            Self::ImaginaryUnit => f64::NAN,
            Self::Unary(function, a) => function.apply(values[*a]),
            Self::Binary(operator, a, b) => operator.apply(values[*a], values[*b]),
            Self::Parameter(parameter) => parameter.value,
            Self::Sampled(samples, position) => samples.at(position.map(|a| values[a])),
            Self::External(function, position, t) => {
                let (position, mut value) = (position.map(|a| [values[a]]), [0.0]);
                function.evaluate(position.each_ref().map(|v| &v[..]), values[*t], &mut value);
                value[0]
            }
            Self::CellMean(means, a) => {
                let (position, mut value) =
                    (Variable::SPACE.map(|axis| [point[axis]]), [values[*a]]);
                means.replace(
                    position.each_ref().map(|v| &v[..]),
                    point[Variable::T],
                    &mut value,
                );
                value[0]
            }
        }
    }
}

/// A function of two numbers. New ones go last: see [`Op::code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    /// The first operand, or zero if that is not finite while the second has all but vanished.
    /// It settles the `0 · ∞` in the derivatives of `1/(1 + exp(x))` far from the origin.
    Flush,
    /// The angle of the point `(b, a)`.
    Atan2,
    /// The remainder, with the sign of the divisor.
    Mod,
    /// The first operand, which stands in for the second near a 0/0, and elsewhere has no value.
    Prefer,
    /// The first operand, which has no value where the second is negative.
    Where,
}

impl Operator {
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            // `f64::min` would swallow a NaN.
            Self::Min => {
                if a < b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Max => {
                if a > b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Flush => {
                if !a.is_finite() && b.abs() < 1e-150 {
                    0.0
                } else {
                    a
                }
            }
            Self::Prefer => {
                if a.is_nan() {
                    b
                } else {
                    a
                }
            }
            Self::Where => {
                if b >= 0.0 {
                    a
                } else {
                    f64::NAN
                }
            }
            // A zero that is negative by accident must not turn the angle π into −π.
            Self::Atan2 => libm::atan2(a + 0.0, b + 0.0),
            // Rounding may leave the remainder on either side of its jump, but never out of range.
            Self::Mod => match a - b * (a / b).floor() {
                rest if rest * b < 0.0 => 0.0,
                rest if rest.abs() > b.abs() => b,
                rest => rest,
            },
        }
    }

    /// What a message calls it.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
