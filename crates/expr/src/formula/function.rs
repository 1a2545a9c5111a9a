//! The functions of one number, and their values.
//!
//! Values come from `libm`, not the platform's library, so that folded constants, and with them
//! fingerprints, are the same everywhere.

use std::sync::Arc;

use num_complex::Complex64;

use super::series::Series;
use crate::error::Readable;
use crate::table::{Fit, Table};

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
    /// A derivative of a smooth fit to a table.
    Fit {
        fit: Arc<Fit>,
        order: usize,
    },
    /// A derivative of a series, which is NaN beyond its reach.
    Series {
        series: Arc<Series>,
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
            Self::Series { series, order } => series.derivative(*order, u),
            Self::Fit { fit, order } => fit.derivative(*order, u, &mut 0),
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
            Self::Series { .. } => "a limit".into(),
            Self::Fit { .. } => "a table".into(),
            Self::Signal(_) => "the signal".into(),
        }
    }
}

/// A function without parameters. New ones go last, since stored fingerprints number them.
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
    Floor,
    Ceil,
    Round,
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
            Self::Floor => u.floor(),
            Self::Ceil => u.ceil(),
            Self::Round => u.round_ties_even(),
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
