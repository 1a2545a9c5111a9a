//! Interval arithmetic: bounds on an expression over a rectangle of positions and times.
//!
//! Ends are rounded to nearest, as values are. The bounds guide searches and prove nothing, so an
//! ulp does not matter.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::expr::formula::{Elementary, Function, Op, Operator, Variable};

/// A closed interval. Its ends may be infinite, but are never NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const EVERYTHING: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };

    /// The interval between two numbers in either order, or everything if one is NaN.
    pub(crate) fn between(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() {
            Self::EVERYTHING
        } else {
            Self {
                low: a.min(b),
                high: a.max(b),
            }
        }
    }

    pub(crate) fn point(value: f64) -> Self {
        Self::between(value, value)
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    /// The point this `fraction` of the way along. The ends are exact.
    pub(crate) fn at(self, fraction: f64) -> f64 {
        self.low * (1.0 - fraction) + self.high * fraction
    }

    pub(crate) fn halves(self) -> [Self; 2] {
        [
            Self {
                high: self.at(0.5),
                ..self
            },
            Self {
                low: self.at(0.5),
                ..self
            },
        ]
    }

    pub(crate) fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub(crate) fn strictly_contains(self, value: f64) -> bool {
        self.low < value && value < self.high
    }

    pub(crate) fn abs(self) -> Self {
        Self {
            low: self.low.max(-self.high).max(0.0),
            high: self.high.max(-self.low),
        }
    }

    fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    fn clamp(self, low: f64, high: f64) -> Self {
        Self {
            low: self.low.clamp(low, high),
            high: self.high.clamp(low, high),
        }
    }

    fn times(self, other: Self) -> Self {
        // An infinite end stands for large finite numbers, which zero annihilates.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let row = |a| Self::between(product(a, other.low), product(a, other.high));
        row(self.low).hull(row(self.high))
    }

    fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (0.0, high) if high > 0.0 => Self::between(1.0 / high, f64::INFINITY),
            _ if self.contains(0.0) => Self::EVERYTHING,
            (low, high) => Self::between(1.0 / low, 1.0 / high),
        }
    }

    /// Whether it contains `phase` plus some multiple of `period`.
    fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= (self.high - phase) / period
    }
}

/// Bounds on an operation, given the `bounds` on those before it.
pub(crate) fn bound(op: &Op<usize>, bounds: &[Interval], x: Interval, t: Interval) -> Interval {
    match op {
        Op::Constant(value) => Interval::point(*value),
        Op::Variable(Variable::X) => x,
        Op::Variable(Variable::T) => t,
        Op::ImaginaryUnit => Interval::EVERYTHING,
        Op::Unary(function, a) => unary(function, bounds[*a]),
        Op::Binary(Operator::Mul, a, b) if a == b => unary(&Function::Powi(2), bounds[*a]),
        Op::Binary(operator, a, b) => {
            let (a, b) = (bounds[*a], bounds[*b]);
            match operator {
                Operator::Add | Operator::Min | Operator::Max => {
                    Interval::between(operator.apply(a.low, b.low), operator.apply(a.high, b.high))
                }
                Operator::Sub => Interval::between(a.low - b.high, a.high - b.low),
                Operator::Mul => a.times(b),
                Operator::Div => a.times(b.reciprocal()),
                Operator::Flush => a,
            }
        }
    }
}

/// Whether an operation can jump or have a pole while its operands stay within their `bounds`.
pub(crate) fn may_jump(op: &Op<usize>, bounds: &[Interval]) -> bool {
    match op {
        Op::Unary(_, a) if bounds[*a].width() == 0.0 => false,
        Op::Binary(Operator::Div, _, a) | Op::Unary(Function::Powi(..0), a) => {
            bounds[*a].contains(0.0)
        }
        Op::Unary(function, a) => {
            let u = bounds[*a];
            match function {
                Function::Elementary(Elementary::Tan) => u.meets(FRAC_PI_2, PI),
                Function::Elementary(Elementary::Step | Elementary::Sign) => {
                    unary(function, u).width() > 0.0
                }
                Function::Table { table, .. } if table.rows.degree() == 0 => {
                    unary(function, u).width() > 0.0
                }
                Function::Table { table, .. } => {
                    let (first, last) = table.rows.domain();
                    u.contains(first) || u.contains(last)
                }
                _ => false,
            }
        }
        _ => false,
    }
}

fn unary(function: &Function, u: Interval) -> Interval {
    use Elementary::*;
    let monotonic = |u: Interval| Interval::between(function.apply(u.low), function.apply(u.high));
    let wave = |crest: f64| {
        if u.width() >= TAU {
            return Interval::between(-1.0, 1.0);
        }
        let ends = monotonic(u).clamp(-1.0, 1.0);
        Interval {
            low: if u.meets(crest + PI, TAU) {
                -1.0
            } else {
                ends.low
            },
            high: if u.meets(crest, TAU) { 1.0 } else { ends.high },
        }
    };
    match function {
        Function::Elementary(Sin) => wave(FRAC_PI_2),
        Function::Elementary(Cos) => wave(0.0),
        Function::Elementary(Tan) if u.meets(FRAC_PI_2, PI) => Interval::EVERYTHING,
        Function::Elementary(Abs | Cosh | Sech) => monotonic(u.abs()),
        Function::Elementary(Log | Log10) | Function::Powf(_) => {
            monotonic(u.clamp(0.0, f64::INFINITY))
        }
        Function::Elementary(Asin | Acos) => monotonic(u.clamp(-1.0, 1.0)),
        Function::Powi(n) if n % 2 == 0 => monotonic(u.abs()),
        Function::Powi(..0) if u.contains(0.0) => Interval::EVERYTHING,
        Function::Elementary(_) | Function::Powi(_) => monotonic(u),
        Function::Sinc { order } => {
            // Derivative k of sinc is at most 1/(k + 1), and at most 2/|u|.
            let most = |k: usize| (2.0 / u.abs().low).min(1.0 / (k + 1) as f64);
            let (centre, reach) = (function.apply(u.at(0.5)), most(order + 1) * u.width() / 2.0);
            Interval::between(centre - reach, centre + reach).clamp(-most(*order), most(*order))
        }
        Function::Table { table, order } => {
            let (low, high) = table.rows.bounds(*order, u.low, u.high);
            Interval::between(low, high)
        }
        // Nothing is known about a signal, so samples stand in for bounds.
        Function::Signal(signal) if u.width().is_finite() => (1..32)
            .map(|k| Interval::point(signal(u.at(f64::from(k) / 32.0))))
            .fold(monotonic(u), Interval::hull),
        Function::Signal(_) => Interval::EVERYTHING,
    }
}
