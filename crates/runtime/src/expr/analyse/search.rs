//! Bisection guided by interval arithmetic, within a budget.

use std::cell::Cell;

use super::interval::{Interval, bound, may_jump};
use crate::expr::calculus::jet;
use crate::expr::formula::{Expr, Graph, Variable};

/// The work that a search may still do, counted in operations evaluated.
pub(crate) struct Budget {
    left: Cell<usize>,
    fell_short: Cell<bool>,
}

impl Budget {
    /// Enough for a few tables of a million rows. Spending it all takes about a second.
    pub(crate) fn new() -> Self {
        Self {
            left: Cell::new(50_000_000),
            fell_short: Cell::new(false),
        }
    }

    fn spend(&self, operations: usize) {
        self.left.set(self.left.get().saturating_sub(operations));
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.left.get() == 0
    }

    /// Whether every search ran to its end.
    pub(crate) fn sufficed(&self) -> bool {
        !self.is_spent() && !self.fell_short.get()
    }
}

/// Bounds on an expression, and on its slope along one variable.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub value: Interval,
    pub slope: Interval,
    /// Whether the expression is free of jumps and poles, which the slope does not show.
    pub continuous: bool,
}

/// Evaluates an expression along one variable, on points or intervals.
pub(crate) struct Restriction<'a> {
    variable: Variable,
    plain: Graph,
    with_slope: Graph,
    values: Vec<f64>,
    bounds: Vec<Interval>,
    pub budget: &'a Budget,
}

impl<'a> Restriction<'a> {
    pub(crate) fn new(expr: &Expr, variable: Variable, budget: &'a Budget) -> Self {
        const COST_OF_BUILDING: usize = 20;
        let with_slope = Graph::of_all(&jet(expr, variable, 1));
        budget.spend(COST_OF_BUILDING * with_slope.nodes.len());
        Self {
            variable,
            plain: Graph::of(expr),
            with_slope,
            values: Vec::new(),
            bounds: Vec::new(),
            budget,
        }
    }

    fn x_and_t<V>(&self, along: V, across: V) -> (V, V) {
        match self.variable {
            Variable::X => (along, across),
            Variable::T => (across, along),
        }
    }

    pub(crate) fn value(&mut self, along: f64, across: f64) -> f64 {
        self.budget.spend(self.plain.nodes.len());
        let (x, t) = self.x_and_t(along, across);
        self.plain.evaluate(x, t, &mut self.values)
    }

    pub(crate) fn bounds(&mut self, along: Interval, across: Interval) -> Bounds {
        let Graph { nodes, roots } = &self.with_slope;
        self.budget.spend(nodes.len());
        let (x, t) = self.x_and_t(along, across);
        self.bounds.clear();
        for node in nodes {
            self.bounds.push(bound(&node.op, &self.bounds, x, t));
        }
        let mut own_nodes = nodes[..=roots[0]].iter();
        Bounds {
            value: self.bounds[roots[0]],
            slope: self.bounds[roots[1]],
            continuous: !own_nodes.any(|node| may_jump(&node.op, &self.bounds)),
        }
    }

    /// Where the expression equals `level`, given two `(point, value)` pairs on either side of it.
    pub(crate) fn solve(
        &mut self,
        level: f64,
        mut left: (f64, f64),
        mut right: (f64, f64),
        across: f64,
    ) -> f64 {
        for round in 0..200 {
            let (first, last) = (left.0.next_up(), right.0.next_down());
            if left.1 == level || right.1 == level || first > last {
                break;
            }
            // Secants settle the usual, linear case at once; bisection bounds the others.
            let secant = (level - left.1) / (right.1 - left.1);
            let fraction = if secant.is_finite() && (round < 3 || round % 2 == 0) {
                secant
            } else {
                0.5
            };
            let point = (left.0 + (right.0 - left.0) * fraction).clamp(first, last);
            let value = self.value(point, across);
            if (value < level) == (left.1 < level) {
                left = (point, value);
            } else {
                right = (point, value);
            }
        }
        if left.1 == level { left.0 } else { right.0 }
    }
}

/// Cuts `whole` into few pieces that are `simple`, and returns the cuts in order.
///
/// Around a point where nothing is simple, one tiny piece is left. If the search runs out, the
/// unsettled parts are left evenly divided, and the budget remembers it.
pub(crate) fn partition(
    whole: Interval,
    budget: &Budget,
    mut simple: impl FnMut(Interval) -> bool,
) -> Vec<f64> {
    const MAX_PIECES: usize = 1 << 18;
    let finest = (1e-12 * whole.width()).max(16.0 * f64::EPSILON * whole.abs().high);
    let mut pieces = Vec::new();
    let mut level = vec![whole];
    while !level.is_empty() {
        let is_last = pieces.len() + 2 * level.len() > MAX_PIECES;
        let mut next = Vec::new();
        for piece in level {
            if !budget.is_spent() && simple(piece) {
                pieces.push((piece, true));
            } else if is_last || budget.is_spent() {
                budget.fell_short.set(true);
                pieces.push((piece, false));
            } else if piece.width() > finest {
                next.extend(piece.halves());
            } else {
                pieces.push((piece, false));
            }
        }
        level = next;
    }

    // Bisection cuts in many places that need no cut, so neighbours are joined again.
    pieces.sort_by(|a, b| a.0.low.total_cmp(&b.0.low));
    let mut cuts = Vec::new();
    let mut start = whole.low;
    for pair in pieces.windows(2) {
        let ((_, left_is_simple), (right, right_is_simple)) = (pair[0], pair[1]);
        let may_join = left_is_simple && right_is_simple && !budget.is_spent();
        if !(may_join && simple(Interval::between(start, right.high))) {
            start = right.low;
            cuts.push(start);
        }
    }
    cuts
}
