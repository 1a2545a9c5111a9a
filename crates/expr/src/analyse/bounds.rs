//! Bounds on an expression over a box of positions and times.
//!
//! Ends are rounded to nearest, as values are. The bounds guide searches and prove nothing, so an
//! ulp does not matter.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::interval::{Interval, Region};
use crate::formula::{Elementary, Function, Op, Operator};

/// Bounds on an operation, given the `bounds` on those before it.
pub(super) fn bound(op: &Op<usize>, bounds: &[Interval], region: &Region) -> Interval {
    match op {
        Op::Constant(value) => Interval::point(*value),
        Op::Variable(variable) => region[*variable],
        Op::Parameter(parameter) => Interval::point(parameter.value),
        Op::Sampled(samples, _) => Interval::between(samples.extremes().0, samples.extremes().1),
        Op::CellMean(_, a) => bounds[*a],
        Op::ImaginaryUnit | Op::External(..) => Interval::EVERYTHING,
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
                Operator::Where => Interval::EVERYTHING,
                Operator::Prefer if a.width().is_finite() => a,
                Operator::Prefer => b,
                Operator::Atan2 if meets_branch_cut(a, b) => Interval::between(-PI, PI),
                Operator::Mod if wraps(a, b) => b.hull(Interval::point(0.0)),
                // Both take their extremes at the corners.
                Operator::Atan2 | Operator::Mod => {
                    let edge =
                        |a| Interval::between(operator.apply(a, b.low), operator.apply(a, b.high));
                    edge(a.low).hull(edge(a.high))
                }
            }
        }
    }
}

/// Whether `atan2(y, x)` can jump.
fn meets_branch_cut(y: Interval, x: Interval) -> bool {
    y.contains(0.0) && x.low <= 0.0
}

/// Whether `mod(a, b)` can jump.
fn wraps(a: Interval, b: Interval) -> bool {
    let turns = [
        a.low / b.low,
        a.low / b.high,
        a.high / b.low,
        a.high / b.high,
    ]
    .map(f64::floor);
    b.contains(0.0) || turns.iter().any(|&turn| turn != turns[0])
}

/// Whether an operation can jump or have a pole while its operands stay within their `bounds`.
pub(super) fn may_jump(op: &Op<usize>, bounds: &[Interval]) -> bool {
    use Elementary::{Ceil, Floor, Round, Sign, Step};
    match op {
        _ if op.operands().all(|&a| bounds[a].width() == 0.0) => false,
        Op::Sampled(..) | Op::External(..) => true,
        Op::Binary(Operator::Atan2, y, x) => meets_branch_cut(bounds[*y], bounds[*x]),
        Op::Binary(Operator::Mod, a, b) => wraps(bounds[*a], bounds[*b]),
        Op::Binary(Operator::Div, _, a) | Op::Unary(Function::Powi(..0), a) => {
            bounds[*a].contains(0.0)
        }
        Op::Unary(function, a) => {
            let u = bounds[*a];
            match function {
                Function::Elementary(Elementary::Tan) => u.meets(FRAC_PI_2, PI),
                Function::Elementary(Step | Sign | Floor | Ceil | Round) => {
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
        Function::Fit { fit, order } => {
            let (low, high) = fit.bounds(*order, u.low, u.high);
            Interval::between(low, high)
        }
        Function::Table { table, order } => {
            let (low, high) = table.rows.bounds(*order, u.low, u.high);
            Interval::between(low, high)
        }
        Function::Series { series, order } => match series.near(u.low) {
            Some(near) if u.high <= near.centre + near.radius => {
                let (centre, reach) = (
                    function.apply(u.at(0.5)),
                    near.largest(order + 1) * u.width() / 2.0,
                );
                Interval::between(centre - reach, centre + reach)
            }
            _ => Interval::EVERYTHING,
        },
        // Nothing is known about a signal, so samples stand in for bounds.
        Function::Signal(signal) if u.width().is_finite() => (1..32)
            .map(|k| Interval::point(signal(u.at(f64::from(k) / 32.0))))
            .fold(monotonic(u), Interval::hull),
        Function::Signal(_) => Interval::EVERYTHING,
    }
}
