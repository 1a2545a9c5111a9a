//! Bisection guided by interval arithmetic, within a budget.

use super::bounds::{bound, may_jump};
use super::interval::{Interval, Region};
use crate::calculus::jet;
use crate::formula::{Expr, Graph, Point, Variable};

/// The work that a search may still do, counted in operations evaluated, and its working memory.
pub(crate) struct Search {
    left: usize,
    fell_short: bool,
    values: Vec<f64>,
    bounds: Vec<Interval>,
}

impl Search {
    /// Enough for a few tables of a million rows. Spending it all takes about a second.
    pub(crate) fn new() -> Self {
        Self::with_budget(50_000_000)
    }

    pub(crate) fn with_budget(operations: usize) -> Self {
        Self {
            left: operations,
            fell_short: false,
            values: Vec::new(),
            bounds: Vec::new(),
        }
    }

    fn spend(&mut self, operations: usize) {
        self.left = self.left.saturating_sub(operations);
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.left == 0
    }

    /// Whether every search ran to its end.
    pub(crate) fn sufficed(&self) -> bool {
        !self.is_spent() && !self.fell_short
    }

    /// The value of the graph's first root.
    pub(crate) fn value(&mut self, graph: &Graph, point: Point) -> f64 {
        self.spend(graph.nodes.len());
        graph.evaluate(point, &mut self.values)
    }

    /// Bounds on every node of the graph.
    pub(crate) fn bounds(&mut self, graph: &Graph, region: Region) -> &[Interval] {
        self.spend(graph.nodes.len());
        self.bounds.clear();
        for node in &graph.nodes {
            self.bounds.push(bound(&node.op, &self.bounds, &region));
        }
        &self.bounds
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

impl Bounds {
    pub(crate) fn is_monotonic(self) -> bool {
        self.continuous && !self.slope.strictly_contains(0.0)
    }
}

/// An expression as a function of one of its variables.
pub(crate) struct Restriction {
    pub variable: Variable,
    plain: Graph,
    with_slope: Graph,
}

impl Restriction {
    pub(crate) fn new(expr: &Expr, variable: Variable, search: &mut Search) -> Self {
        const COST_OF_BUILDING: usize = 20;
        let with_slope = Graph::of_all(&jet(expr, variable, 1));
        search.spend(COST_OF_BUILDING * with_slope.nodes.len());
        Self {
            variable,
            plain: Graph::of(expr),
            with_slope,
        }
    }

    /// The value at `along`, on the line through `point`.
    pub(crate) fn value(&self, along: f64, point: Point, search: &mut Search) -> f64 {
        search.value(&self.plain, point.with(self.variable, along))
    }

    pub(crate) fn bounds(&self, region: Region, search: &mut Search) -> Bounds {
        let Graph { nodes, roots } = &self.with_slope;
        let bounds = search.bounds(&self.with_slope, region);
        let mut own_nodes = nodes[..=roots[0]].iter();
        Bounds {
            value: bounds[roots[0]],
            slope: bounds[roots[1]],
            continuous: !own_nodes.any(|node| may_jump(&node.op, bounds)),
        }
    }

    /// Where the expression equals `level` on the line through `point`, given two `(place, value)`
    /// pairs on either side of it.
    pub(crate) fn solve(
        &self,
        level: f64,
        [mut left, mut right]: [(f64, f64); 2],
        point: Point,
        search: &mut Search,
    ) -> f64 {
        // Even a level that is met at once counts, or a steep staircase would never run out.
        search.spend(1);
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
            let place = (left.0 + (right.0 - left.0) * fraction).clamp(first, last);
            let value = self.value(place, point, search);
            if (value < level) == (left.1 < level) {
                left = (place, value);
            } else {
                right = (place, value);
            }
        }
        if left.1 == level { left.0 } else { right.0 }
    }
}

/// Cuts `whole` into few pieces that are `simple`, and returns the cuts in order.
///
/// Around a point where nothing is simple, one tiny piece is left. If the search runs out, the
/// unsettled parts are left evenly divided, and the search remembers it.
pub(crate) fn partition(
    whole: Interval,
    search: &mut Search,
    mut simple: impl FnMut(Interval, &mut Search) -> bool,
) -> Vec<f64> {
    const MAX_PIECES: usize = 1 << 18;
    let finest = whole.resolution();
    let mut pieces = Vec::new();
    let mut level = vec![whole];
    while !level.is_empty() {
        let is_last = pieces.len() + 2 * level.len() > MAX_PIECES;
        let mut next = Vec::new();
        for piece in level {
            if !search.is_spent() && simple(piece, search) {
                pieces.push((piece, true));
            } else if is_last || search.is_spent() {
                search.fell_short = true;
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
        let may_join = left_is_simple && right_is_simple && !search.is_spent();
        if !(may_join && simple(Interval::between(start, right.high), search)) {
            start = right.low;
            cuts.push(start);
        }
    }
    cuts
}
