//! The operations of the language, and their values on real numbers.

use super::function::Function;
use super::variable::{Point, Variable};

/// One operation, on operands of type `A`: expressions, or places in a list.
#[derive(Clone)]
pub(crate) enum Op<A> {
    Constant(f64),
    Variable(Variable),
    ImaginaryUnit,
    Unary(Function, A),
    Binary(Operator, A, A),
}

impl<A> Op<A> {
    pub(crate) fn operands(&self) -> impl DoubleEndedIterator<Item = &A> {
        let operands = match self {
            Self::Unary(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
            _ => [None, None],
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
            },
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
