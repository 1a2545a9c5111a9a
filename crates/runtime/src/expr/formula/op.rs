//! The operations of the language, and their values on real numbers.
//!
//! Values come from `libm`, not the platform's library, so that folded constants, and with them
//! fingerprints, are the same everywhere.

use std::sync::Arc;

use num_complex::Complex64;

use crate::expr::error::Readable;
use crate::expr::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    X,
    T,
}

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
    /// The value at `(x, t)`, given the `values` of the operations before it.
    #[inline]
    pub(crate) fn evaluate(&self, values: &[f64], x: f64, t: f64) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(Variable::X) => x,
            Self::Variable(Variable::T) => t,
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
        }
    }
}

pub(crate) struct NamedTable {
    pub name: String,
    pub rows: Table,
}

impl NamedTable {
    /// Says that `at` is outside the table.
    pub(crate) fn no_value_at(&self, at: f64) -> String {
        let Self { name, rows } = self;
        let (first, last) = rows.domain();
        let [short_at, short_first, short_last] =
            [at, first, last].map(|v| Readable(v).to_string());
        if short_at == short_first || short_at == short_last {
            format!("table `{name}` runs from {first} to {last} and has no value at {at}")
        } else {
            format!(
                "table `{name}` runs from {short_first} to {short_last} and has no value at {short_at}"
            )
        }
    }
}

/// A function of one number.
#[derive(Clone)]
pub(crate) enum Function {
    Elementary(Elementary),
    /// A power other than 0 and 1.
    Powi(i32),
    /// A power that is not an `i32`.
    Powf(f64),
    /// A derivative of `sin(u)/u`.
    Sinc {
        order: usize,
    },
    /// A derivative of a table.
    Table {
        table: Arc<NamedTable>,
        order: usize,
    },
    Signal(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
}

impl Function {
    pub(crate) fn apply(&self, u: f64) -> f64 {
        match self {
            Self::Elementary(function) => function.apply(u),
            Self::Powi(n) => integer_power(u, *n),
            Self::Powf(0.5) => u.sqrt(),
            Self::Powf(exponent) => libm::pow(u, *exponent),
            Self::Sinc { order } => sinc_derivative(*order, u),
            Self::Table { table, order } => table.rows.derivative(*order, u, &mut 0),
            Self::Signal(signal) => signal(u),
        }
    }

    /// What a message calls it.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Elementary(function) => format!("{function:?}").to_lowercase(),
            Self::Powf(0.5) => "sqrt".into(),
            Self::Powi(n) => format!("the power {n}"),
            Self::Powf(exponent) => format!("the power {exponent}"),
            Self::Sinc { .. } => "sinc".into(),
            Self::Table { table, .. } => format!("table `{}`", table.name),
            Self::Signal(_) => "the signal".into(),
        }
    }
}

/// A function without parameters. New ones go last: see [`Op::code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elementary {
    Neg,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Sech,
    Exp,
    Log,
    Log10,
    Abs,
    Sign,
    Step,
    Erf,
    Erfc,
    Atan,
    Asin,
    Acos,
    Asinh,
}

impl Elementary {
    #[inline(always)]
    pub(crate) fn apply(self, u: f64) -> f64 {
        match self {
            Self::Neg => -u,
            Self::Sin => libm::sin(u),
            Self::Cos => libm::cos(u),
            Self::Tan => libm::tan(u),
            Self::Sinh => libm::sinh(u),
            Self::Cosh => libm::cosh(u),
            Self::Tanh => libm::tanh(u),
            Self::Sech => 1.0 / libm::cosh(u),
            Self::Exp => libm::exp(u),
            Self::Log => libm::log(u),
            Self::Log10 => libm::log10(u),
            Self::Abs => u.abs(),
            Self::Sign => {
                if u == 0.0 {
                    0.0
                } else {
                    u.signum()
                }
            }
            Self::Step => {
                if u.is_nan() {
                    u
                } else {
                    f64::from(u >= 0.0)
                }
            }
            Self::Erf => libm::erf(u),
            Self::Erfc => libm::erfc(u),
            Self::Atan => libm::atan(u),
            Self::Asin => libm::asin(u),
            Self::Acos => libm::acos(u),
            Self::Asinh => libm::asinh(u),
        }
    }
}

/// The binary digits of `|n|` after the leading one. Squaring at each, and multiplying by the base
/// at each that is set, raises the base to `|n|`.
#[inline(always)]
pub(crate) fn power_digits(n: i32) -> impl Iterator<Item = bool> {
    let n = n.unsigned_abs();
    (0..n.ilog2()).rev().map(move |digit| n >> digit & 1 == 1)
}

fn integer_power(base: f64, n: i32) -> f64 {
    let power = power_digits(n).fold(base, |p, set| if set { p * p * base } else { p * p });
    if n < 0 { 1.0 / power } else { power }
}

/// The real part of `iᵏ Jₖ`, where `Jₖ = ∫₀¹ sᵏ exp(ius) ds` and `iu Jₖ = exp(iu) − k Jₖ₋₁`.
///
/// That recurrence is stable upwards while `k < |u|`, and downwards otherwise.
fn sinc_derivative(order: usize, u: f64) -> f64 {
    if order == 0 {
        return if u == 0.0 { 1.0 } else { libm::sin(u) / u };
    }
    let (sin, cos) = libm::sincos(u);
    let (wave, iu) = (Complex64::new(cos, sin), Complex64::new(0.0, u));
    let moment = if u.abs() > order as f64 {
        (1..=order).fold((wave - 1.0) / iu, |j, k| (wave - j * k as f64) / iu)
    } else {
        let far_above = 2 * order + 40;
        (order + 1..far_above)
            .rev()
            .fold(Complex64::ZERO, |j, k| (wave - iu * j) / k as f64)
    };
    [moment.re, -moment.im, -moment.re, moment.im][order % 4]
}
