//! Where a potential is rough in space, and where it needs care in time.

use super::interval::Interval;
use super::pulse;
use super::search::{Budget, Restriction};
use super::switch::{Scanner, Switch, switches};
use crate::expr::error::Readable;
use crate::expr::formula::{Expr, Graph, Variable};

/// A place where a potential is not smooth in `x`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Kink {
    /// The lowest derivative that jumps or is infinite.
    pub derivative: usize,
    /// Such as "abs at x = 0".
    pub cause: String,
}

/// Where to cut integrals over time. Both lists increase, strictly inside the interval.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TimeMarks {
    /// Where the potential or one of its derivatives in time jumps.
    pub breaks: Vec<f64>,
    /// Between these, no pulse can hide from 16 Gauss samples.
    pub features: Vec<f64>,
    /// False if there were too many marks to find them all.
    pub exhaustive: bool,
}

impl Expr {
    /// The worst kink in the domain, or `None` if there is none.
    ///
    /// Each operation is judged alone, so `x * abs(x)` is reported to be as rough as `abs(x)`.
    pub(crate) fn smoothness_in_x(
        &self,
        x_min: f64,
        x_max: f64,
        t_start: f64,
        t_end: f64,
    ) -> Option<Kink> {
        let (positions, times) = (
            Interval::between(x_min, x_max),
            Interval::between(t_start, t_end),
        );
        let graph = Graph::of(self);
        let mut switches = switches(&graph);
        switches.retain(|switch| switch.argument.depends_on_x());
        switches.sort_by_key(|switch| switch.derivative);
        let budget = Budget::new();
        switches.iter().find_map(|switch| {
            let found = if budget.is_spent() {
                None
            } else {
                locate(switch, positions, times, &budget)
            };
            let cause = match found {
                Some(place) => format!("{} at {place}", switch.name),
                None if budget.sufficed() => return None,
                None => format!(
                    "possibly {}, in a formula too intricate to search",
                    switch.name
                ),
            };
            Some(Kink {
                derivative: switch.derivative,
                cause,
            })
        })
    }

    /// The marks for the positions between the least and the greatest of `x_samples`.
    pub(crate) fn time_marks(&self, t_start: f64, t_end: f64, x_samples: &[f64]) -> TimeMarks {
        let times = Interval::between(t_start, t_end);
        let extreme =
            |pick: fn(f64, f64) -> f64| x_samples.iter().copied().reduce(pick).unwrap_or(0.0);
        let positions = Interval::between(extreme(f64::min), extreme(f64::max));
        let graph = Graph::of(self);
        let budget = Budget::new();

        let breaks = switches(&graph)
            .iter()
            .filter(|switch| switch.argument.depends_on_t() && !switch.argument.depends_on_x())
            // A pole cannot be integrated anyway, and samples must keep away from a removable one.
            .filter(|switch| switch.numerator.is_none())
            .take_while(|_| !budget.is_spent())
            .flat_map(|switch| Scanner::new(switch, Variable::T, &budget).scan(times, 0.0))
            .collect();
        let features = (graph.nodes.iter())
            .take_while(|_| !budget.is_spent())
            .flat_map(|node| pulse::cuts(node.expr.op(), positions, times, &budget))
            .collect();
        TimeMarks {
            breaks: sorted_within(breaks, times),
            features: sorted_within(features, times),
            exhaustive: budget.sufficed(),
        }
    }
}

fn sorted_within(mut points: Vec<f64>, span: Interval) -> Vec<f64> {
    points.retain(|&point| span.strictly_contains(point));
    points.sort_by(f64::total_cmp);
    points.dedup();
    points
}

/// Describes one place where the switch trips.
fn locate(
    switch: &Switch,
    positions: Interval,
    times: Interval,
    budget: &Budget,
) -> Option<String> {
    let mut scanner = Scanner::new(switch, Variable::X, budget);
    if !switch.may_trip(scanner.restriction.bounds(positions, times).value) {
        return None;
    }
    let moves = switch.argument.depends_on_t();
    let instants = if moves {
        telling_instants(switch, positions, times, budget)
    } else {
        vec![times.at(0.5)]
    };
    let mut numerator = switch
        .numerator
        .as_ref()
        .map(|a| Restriction::new(a, Variable::X, budget));
    let mut is_removable = |x: f64, t: f64| {
        let when = if moves { Interval::point(t) } else { times };
        numerator.as_mut().is_some_and(|restriction| {
            let mut size_at = |x| {
                restriction
                    .bounds(Interval::point(x), when)
                    .value
                    .abs()
                    .high
            };
            size_at(x) <= 1e-4 * size_at(x + 1e-6 * positions.width())
        })
    };
    instants
        .into_iter()
        .take_while(|_| !budget.is_spent())
        .find_map(|t| {
            let x = scanner
                .scan(positions, t)
                .into_iter()
                .find(|&x| !is_removable(x, t))?;
            // The search leaves a little noise on a kink at the origin.
            let x = Readable(if x.abs() < 1e-8 * positions.width() {
                0.0
            } else {
                x
            });
            Some(if moves {
                format!("x = {x:.6}, t = {:.6}", Readable(t))
            } else {
                format!("x = {x:.6}")
            })
        })
}

/// Times at which to look for a moving kink: evenly spread, and also between its passages through
/// the ends and the middle of the domain, so that a brief visit is seen.
fn telling_instants(
    switch: &Switch,
    positions: Interval,
    times: Interval,
    budget: &Budget,
) -> Vec<f64> {
    let mut scanner = Scanner::new(switch, Variable::T, budget);
    let passages = [0.0, 0.5, 1.0]
        .into_iter()
        .flat_map(|along| scanner.scan(times, positions.at(along)));
    let passages = [
        vec![times.low],
        sorted_within(passages.collect(), times),
        vec![times.high],
    ]
    .concat();
    (0..=16)
        .map(|k| times.at(f64::from(k) / 16.0))
        .chain(passages.windows(2).map(|pair| pair[0].midpoint(pair[1])))
        .collect()
}
