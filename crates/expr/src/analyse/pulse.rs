//! Finds the stretches of time in which a short pulse could slip between samples.
//!
//! A formula makes a pulse or a sharp edge by sweeping the argument of some function through the
//! region where that function is not flat. So time is cut until, on each piece, every such
//! function is flat, or nearly constant, or has its argument move only a modest distance.

use std::collections::VecDeque;
use std::f64::consts::PI;

use super::interval::{Interval, Region};
use super::search::{Bounds, Restriction, Search, partition};
use crate::formula::{Elementary, Expr, Function, Op, Operator, Variable};
use crate::table::Outside;

/// `exp(−40)` is below round-off.
const NEGLIGIBLE_E_FOLDS: f64 = 40.0;

/// Sixteen Gauss nodes are at most a tenth of a piece apart. This many e-folds, at the steepest
/// slope, let `exp(−u²)` span `−5 ≤ u ≤ 5`, with samples less than 1 apart.
const RESOLVED_E_FOLDS: f64 = 100.0;

/// A function that varies by no more than this is in view everywhere, however fast it oscillates.
const VISIBLE_E_FOLDS: f64 = 4.0;

/// A travelling pulse is followed in each of this many cells along an axis, by its number of axes.
const CELLS: [u32; 4] = [1, 32, 16, 8];

/// After this many smaller cells, the positions that were tried in them speak for the rest.
const MOST_SUBCELLS: usize = 1024;

/// How a function depends on its argument `u`.
#[derive(Clone, Copy)]
enum Profile {
    /// Flat beyond `|u| = reach`, and resolved if `u` moves no more than `stride`.
    Localised { reach: f64, stride: f64 },
    /// Varies on the scale of `max(1, |u|)`.
    Algebraic,
    /// `u` to a negative power of this size.
    Reciprocal(f64),
    /// `u` to a high power.
    Power(f64),
    /// Changes abruptly at a zero of `u` that travels.
    Front,
    /// A travelling table or a fit, flat outside `support`.
    Tabulated { support: Interval, stride: f64 },
}

/// The cuts in the region's span of time that the operation `op` calls for.
pub(super) fn cuts(op: &Op<Expr>, region: Region, search: &mut Search) -> Vec<f64> {
    let Some((profile, argument)) = profile(op).filter(|(_, u)| u.depends_on_t()) else {
        return Vec::new();
    };
    let axes = Vec::from_iter(argument.space_variables());
    let count = CELLS[axes.len()];
    let cells = region.lattice(axes.iter().copied(), |span| {
        let edge = move |k: u32| span.at(f64::from(k) / f64::from(count));
        (0..count).map(move |k| Interval::between(edge(k), edge(k + 1)))
    });

    let argument = Restriction::new(&argument, Variable::T, search);
    let overall = argument.bounds(region, search).value.abs();
    partition(region[Variable::T], search, |piece, search| {
        let mut is_resolved = |cell: Region| {
            let bounds = argument.bounds(cell.with(Variable::T, piece), search);
            profile.is_resolved(bounds, piece.width(), overall)
        };
        match profile {
            // A front is judged against the width of a cell, so the cells must stay as they are.
            Profile::Front => cells.iter().all(|&cell| is_resolved(cell)),
            _ => is_resolved(region) || holds_throughout(&cells, &axes, is_resolved),
        }
    })
}

/// Whether a test holds at every position in the `cells`.
///
/// Bounds over a wide cell can be far too crude: in `1/(1 + exp(x − t))` they pair the slope at one
/// end with the value at the other. So a cell that fails is halved, until a single position fails.
fn holds_throughout(
    cells: &[Region],
    axes: &[Variable],
    mut holds: impl FnMut(Region) -> bool,
) -> bool {
    let mut pending = VecDeque::from_iter(cells.iter().copied());
    for _ in 0..cells.len() + MOST_SUBCELLS {
        let Some(cell) = pending.pop_front() else {
            break;
        };
        if !holds(cell) {
            let centre = cell.lattice(axes.iter().copied(), |span| [Interval::point(span.at(0.5))]);
            if !holds(centre[0]) {
                return false;
            }
            pending.extend(cell.lattice(axes.iter().copied(), Interval::halves));
        }
    }
    true
}

fn profile(op: &Op<Expr>) -> Option<(Profile, Expr)> {
    use Elementary::{
        Atan, Ceil, Cosh, Erf, Erfc, Exp, Floor, Round, Sech, Sign, Sinh, Step, Tanh,
    };
    let power = |exponent: f64| match exponent {
        ..0.0 => Some(Profile::Reciprocal(-exponent)),
        // A lower power of a sine is in view for most of its period.
        17.0.. => Some(Profile::Power(exponent)),
        _ => None,
    };
    let (function, u) = match op {
        Op::Unary(function, u) => (function, u),
        Op::Binary(Operator::Div, _, b) => return Some((Profile::Reciprocal(1.0), b.clone())),
        Op::Binary(Operator::Min | Operator::Max, a, b)
            if a.depends_on_space() || b.depends_on_space() =>
        {
            return Some((Profile::Front, a - b));
        }
        Op::Binary(Operator::Mod, a, b) if a.depends_on_space() || b.depends_on_space() => {
            return Some((Profile::Front, (PI * a / b).sin()));
        }
        _ => return None,
    };
    let profile = match function {
        Function::Elementary(Exp) => Profile::Localised {
            reach: NEGLIGIBLE_E_FOLDS,
            stride: RESOLVED_E_FOLDS,
        },
        Function::Elementary(Sech | Cosh | Sinh) => Profile::Localised {
            reach: NEGLIGIBLE_E_FOLDS,
            stride: 16.0,
        },
        Function::Elementary(Tanh) => Profile::Localised {
            reach: NEGLIGIBLE_E_FOLDS / 2.0,
            stride: 16.0,
        },
        Function::Elementary(Erf | Erfc) => Profile::Localised {
            reach: NEGLIGIBLE_E_FOLDS.sqrt(),
            stride: 10.0,
        },
        Function::Elementary(Atan) | Function::Sinc { .. } => Profile::Algebraic,
        Function::Powi(n) => power(f64::from(*n))?,
        Function::Powf(exponent) => power(*exponent)?,
        // In time alone, steps and tables have breaks instead.
        Function::Elementary(Step | Sign) if u.depends_on_space() => Profile::Front,
        Function::Elementary(Floor | Ceil) if u.depends_on_space() => {
            return Some((Profile::Front, (PI * u).sin()));
        }
        Function::Elementary(Round) if u.depends_on_space() => {
            return Some((Profile::Front, (PI * u).cos()));
        }
        // A fit has no breaks, and sixteen samples see whatever six of its pieces can hold.
        Function::Fit { fit, .. } => Profile::Tabulated {
            support: Interval::between(fit.domain().0, fit.domain().1),
            stride: 6.0 * fit.narrowest_piece(),
        },
        Function::Table { table, .. } if u.depends_on_space() => {
            let (first, last) = table.rows.domain();
            let strides = (table.rows.knots().len() / 10).clamp(1, 64);
            let support = match table.rows.outside() {
                Outside::Zero => Interval::between(first, last),
                Outside::Error => Interval::between(f64::NEG_INFINITY, f64::INFINITY),
            };
            Profile::Tabulated {
                support,
                stride: (last - first) / strides as f64,
            }
        }
        _ => return None,
    };
    Some((profile, u.clone()))
}

impl Profile {
    /// Whether nothing can hide in a piece this long. `overall` bounds `|u|` over the whole run.
    fn is_resolved(self, u: Bounds, duration: f64, overall: Interval) -> bool {
        let (size, range) = (u.value.abs(), u.value.width());
        let travel = u.slope.abs().high * duration;
        let in_view = |exponent: f64| exponent * (size.high / size.low).ln() <= VISIBLE_E_FOLDS;
        let negligible = |exponent: f64, ratio: f64| exponent * ratio.ln() > NEGLIGIBLE_E_FOLDS;
        match self {
            Self::Localised { reach, stride } => {
                size.low > reach || range <= VISIBLE_E_FOLDS || travel <= stride
            }
            Self::Algebraic => {
                let scale = size.low.max(1.0);
                range <= VISIBLE_E_FOLDS * scale || travel <= 8.0 * scale
            }
            Self::Reciprocal(exponent) => {
                let has_vanished = size.low > 1e100
                    || (overall.low > 0.0 && negligible(exponent, size.low / overall.low));
                has_vanished
                    || in_view(exponent.max(2.0))
                    || exponent.max(2.0) * travel <= RESOLVED_E_FOLDS * size.low
            }
            Self::Power(exponent) => {
                negligible(exponent, overall.high.min(1.0) / size.high)
                    || in_view(exponent)
                    || exponent * travel <= RESOLVED_E_FOLDS * size.high
            }
            // The range is the travel plus the width of a cell, so this allows four cells.
            Self::Front => !u.value.strictly_contains(0.0) || travel <= 0.8 * range,
            Self::Tabulated { support, stride } => {
                u.value.high < support.low || u.value.low > support.high || travel <= stride
            }
        }
    }
}
