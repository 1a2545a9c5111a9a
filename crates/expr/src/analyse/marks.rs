//! Where a potential needs care in time.

use super::interval::{Interval, Region};
use super::pulse;
use super::scan::Scanner;
use super::search::Search;
use super::switch::switches;
use crate::formula::{Expr, Graph, Op, Variable};

/// Where to cut integrals over time. Both lists increase, strictly inside the interval.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeMarks {
    /// Where the potential or one of its derivatives in time jumps.
    pub breaks: Vec<f64>,
    /// Between these, no pulse can hide from 16 Gauss samples.
    pub features: Vec<f64>,
    /// False if there were too many marks to find them all.
    pub exhaustive: bool,
}

impl TimeMarks {
    /// Those of several expressions together.
    pub fn of<'a>(exprs: impl IntoIterator<Item = &'a Expr>, region: &Region) -> Self {
        let each: Vec<_> = exprs.into_iter().map(|own| own.marks_in(region)).collect();
        let merged =
            |list: fn(&Self) -> &[f64]| sorted(each.iter().flat_map(list).copied().collect());
        Self {
            breaks: merged(|marks| &marks.breaks),
            features: merged(|marks| &marks.features),
            exhaustive: each.iter().all(|marks| marks.exhaustive),
        }
    }

    /// The breaks and the features, in one rising list.
    pub fn all(&self) -> Vec<f64> {
        sorted([&self.breaks[..], &self.features].concat())
    }
}

impl Expr {
    /// The [features](TimeMarks::features) in space: along an axis, on the line `through` a point.
    pub(crate) fn features_along(
        &self,
        axis: usize,
        range: [f64; 2],
        through: [f64; 3],
        t: f64,
    ) -> Vec<f64> {
        let along_time = self.substitute(|part| match part.op() {
            Op::Variable(Variable::T) => Some(t.into()),
            Op::Variable(variable) if variable.axis() == axis => Some(Expr::t()),
            Op::Variable(variable) => Some(through[variable.axis()].into()),
            _ => None,
        });
        let (region, search) = (Region::new(&[], range), &mut Search::with_budget(1_000_000));
        let mut features = Vec::new();
        for node in &Graph::of(&along_time).nodes {
            features.extend(pulse::cuts(node.expr.op(), region, search));
        }
        sorted_within(features, region[Variable::T])
    }

    /// The marks in the region's span of time, for all its positions.
    pub(crate) fn marks_in(&self, region: &Region) -> TimeMarks {
        let (graph, times) = (Graph::of(self), region[Variable::T]);
        let search = &mut Search::new();
        let (mut breaks, mut features) = (Vec::new(), Vec::new());
        for switch in switches(&graph) {
            let is_in_time = switch.argument.depends_on_t() && !switch.argument.depends_on_space();
            // A quotient's pole cannot be integrated anyway, unlike that of a logarithm or a root.
            if is_in_time && !switch.is_quotient() && !search.is_spent() {
                let scanner = Scanner::new(&switch, Variable::T, search);
                breaks.extend(scanner.scan(times, region.centre(), search));
            }
        }
        for node in &graph.nodes {
            if let Op::External(function, ..) = &node.op {
                breaks.extend(function.breaks());
            }
            if !search.is_spent() {
                features.extend(pulse::cuts(node.expr.op(), *region, search));
            }
        }
        TimeMarks {
            breaks: sorted_within(breaks, times),
            features: sorted_within(features, times),
            exhaustive: search.sufficed(),
        }
    }
}

pub(super) fn sorted_within(mut points: Vec<f64>, span: Interval) -> Vec<f64> {
    points.retain(|&point| span.strictly_contains(point));
    sorted(points)
}

fn sorted(mut points: Vec<f64>) -> Vec<f64> {
    points.sort_by(f64::total_cmp);
    points.dedup();
    points
}
