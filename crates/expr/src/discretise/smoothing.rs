//! Smooth functions that can stand in for a cubic table.
//!
//! A spline has a kink at every row, but through smooth data it is a smooth curve and a faint ripple.
//! This offers ever closer fits to the spline, which keep its slow part exactly. Whether what they
//! leave out matters is for the caller to judge.

use std::sync::Arc;

use crate::analyse::{Interval, Region, Search, switches};
use crate::calculus::jet;
use crate::formula::{Expr, Function, Graph, Op, Point, Variable};
use crate::table::{Axis, Datum, Fit, Interpolation, Outside, Table};

/// Fewer rows cannot show that they are smooth, and more take longer to fit than they save.
const ROWS: std::ops::RangeInclusive<usize> = 16..=100_000;

/// A static table is fitted at the grid's own points, unless there are more than this.
const MOST_POINTS: usize = 1 << 16;

/// One place where an expression reads a cubic table, and the fits to it so far.
pub struct Smoother {
    pub call: Expr,
    pub argument: Expr,
    /// The derivative of the expression by the call's value.
    pub sensitivity: Expr,
    /// The greatest size of the sensitivity.
    pub influence: f64,
    /// How fast a point of the table can travel through space. It is 0 if the table is static.
    pub speed: f64,
    table: Table,
    /// The rows that are read. In space they go on into any zero outside.
    rows: Vec<f64>,
    /// Whether a table in time begins or ends during the run. Those two breaks stay.
    is_clipped: bool,
    /// The arguments at the grid's points. The grid aliases the ripple, and a fit to them sees how.
    on_grid: Option<Vec<f64>>,
    candidates: Vec<Option<Candidate>>,
}

#[derive(Clone)]
pub struct Candidate {
    /// What would replace the call.
    pub expr: Expr,
    /// The greatest difference from the spline, and that as a share of the spline's range.
    pub deviation: f64,
    pub relative_deviation: f64,
}

impl Expr {
    /// The calls of cubic tables that a smooth fit might replace.
    pub(crate) fn smoothers(&self, axes: &[Axis], times: [f64; 2]) -> Vec<Smoother> {
        let graph = Graph::of(self);
        let is_table = |op: &Op<usize>| matches!(op, Op::Unary(Function::Table { .. }, _));
        let smoother = |call: &Expr| {
            let Op::Unary(Function::Table { table, order: 0 }, argument) = call.op() else {
                return None;
            };
            // The sensitivity would not show how a table moves a jump, or another table's fit.
            let is_plain = table.rows.interpolation() == Interpolation::Cubic
                && !argument.is_constant()
                && !argument.is_complex()
                && !Graph::of(argument)
                    .nodes
                    .iter()
                    .any(|node| is_table(&node.op))
                && !switches(&graph)
                    .iter()
                    .any(|s| s.is_jump() && s.argument.contains(call));
            is_plain.then(|| Smoother::new(self, call, argument, &table.rows, axes, times))?
        };
        graph
            .nodes
            .iter()
            .filter_map(|node| smoother(&node.expr))
            .collect()
    }

    /// The expression with each first of a pair replaced by the second.
    pub(crate) fn replacing(&self, pairs: &[(Expr, Expr)]) -> Expr {
        self.substitute(|part| {
            let pair = pairs.iter().find(|pair| pair.0.digest() == part.digest());
            pair.map(|pair| pair.1.clone())
        })
    }
}

impl Smoother {
    fn new(
        whole: &Expr,
        call: &Expr,
        argument: &Expr,
        table: &Table,
        axes: &[Axis],
        times: [f64; 2],
    ) -> Option<Self> {
        let ends: Vec<_> = axes
            .iter()
            .map(|a| [a.min, a.position(a.points - 1)])
            .collect();
        let (region, mut search) = (Region::new(&ends, times), Search::new());
        let mut bounds = |expr: &Expr| {
            let graph = Graph::of(expr);
            search.bounds(&graph, region)[graph.roots[0]]
        };
        let range = Some(bounds(argument)).filter(|range| range.width().is_finite())?;
        let is_beyond = table.outside() == Outside::Zero
            && !(table.covers(range.low) && table.covers(range.high));
        let rows = rows_over(table, range, is_beyond && argument.depends_on_space());
        let slope = |variable| jet(argument, variable, 1).swap_remove(1);
        let speeds = (argument.space_variables())
            .map(|axis| bounds(&(slope(Variable::T) / slope(axis))).abs().high);
        let speed = speeds.reduce(f64::min).unwrap_or(0.0);
        let sensitivity = whole.derivative_by(call, Expr::clone).with_limits(&region);
        let on_grid = arguments_on(argument, axes);
        let is_worthwhile =
            rows.len() >= *ROWS.start() && (on_grid.is_some() || rows.len() <= *ROWS.end());
        is_worthwhile.then(|| Self {
            call: call.clone(),
            argument: argument.clone(),
            influence: bounds(&sensitivity).abs().high,
            sensitivity,
            speed,
            table: table.clone(),
            rows,
            is_clipped: is_beyond && !argument.depends_on_space(),
            on_grid,
            candidates: Vec::new(),
        })
    }

    /// The number of rows that are read.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The number of fits with at most a knot for every other row or point. Only a smooth table
    /// is close to one of them.
    pub fn smooth_levels(&self) -> usize {
        self.levels_up_to(self.rows.len() / 2, 2)
    }

    /// The number of fits. On a grid, the last ones follow the ripple too, as far as it can hold it.
    pub fn levels(&self) -> usize {
        let per_row = if self.on_grid.is_some() { 6 } else { 1 };
        self.levels_up_to(per_row * (self.rows.len() - 1), 1)
    }

    fn levels_up_to(&self, most: usize, points_per_gap: usize) -> usize {
        let points = self.on_grid.as_ref().map_or(usize::MAX, Vec::len);
        let most = most.min(points / points_per_gap).min(*ROWS.end());
        (0..).take_while(|&level| gaps(level) <= most).count()
    }

    /// A fit, which has about 1.4 times the knots of the level before.
    pub fn candidate(&mut self, level: usize) -> Option<Candidate> {
        while self.candidates.len() <= level {
            self.candidates.push(self.fit(gaps(self.candidates.len())));
        }
        self.candidates[level].clone()
    }

    fn fit(&self, gaps: usize) -> Option<Candidate> {
        /// Wide end pieces keep the high derivatives from magnifying noise there.
        const END_GAPS: usize = 4;
        /// The spline between the grid's points only settles what they leave open.
        const BETWEEN_POINTS: f64 = 1e-5;
        let edges = divide(&self.rows, gaps);
        let is_knot = |j: usize| j == 0 || j == gaps || (END_GAPS..=gaps - END_GAPS).contains(&j);
        let knots = (0..=gaps)
            .filter(|&j| is_knot(j))
            .map(|j| edges[j])
            .collect();

        let (mut data, judged) = match &self.on_grid {
            Some(arguments) => {
                let weight = (edges[gaps] - edges[0]) / arguments.len() as f64;
                let mut data = self.data(arguments.iter().map(|&at| (at, weight)));
                data.extend(self.data(gauss_points(&edges, BETWEEN_POINTS)));
                (data, arguments.len())
            }
            None => {
                let parts = (2 * gaps).div_ceil(self.rows.len() - 1);
                let data = self.data(gauss_points(
                    &divide(&self.rows, parts * (self.rows.len() - 1)),
                    1.0,
                ));
                let count = data.len();
                (data, count)
            }
        };
        let fit = Arc::new(Fit::new(knots, &data)?);
        data.truncate(judged);
        let mut cursor = 0;
        let misses = data
            .iter()
            .map(|d| (fit.derivative(0, d.at, &mut cursor) - d.value).abs());
        // The ripple peaks at the rows, where no Gauss point lies.
        let deviation = misses.fold(0.0, f64::max) * if self.on_grid.is_some() { 1.0 } else { 2.0 };
        let size = data
            .iter()
            .map(|d| (d.value - data[0].value).abs())
            .fold(0.0, f64::max);

        let mut expr = self.argument.apply(Function::Fit { fit, order: 0 });
        if self.is_clipped {
            let (first, last) = self.table.domain();
            let inside = (&self.argument - first).step() * (last - &self.argument).step();
            expr = inside * expr;
        }
        Some(Candidate {
            expr,
            deviation,
            relative_deviation: if deviation > 0.0 {
                deviation / size
            } else {
                0.0
            },
        })
    }

    fn data(&self, points: impl Iterator<Item = (f64, f64)>) -> Vec<Datum> {
        let mut cursor = 0;
        let datum = |(at, weight)| Datum {
            at,
            value: self.table.derivative(0, at, &mut cursor),
            weight,
        };
        points.map(datum).collect()
    }
}

fn gaps(level: usize) -> usize {
    (8.0 * 2_f64.powf(level as f64 / 2.0)).round() as usize
}

/// The abscissae that span `range`, with a margin. If it `goes_on`, ever sparser rows fill the rest.
fn rows_over(table: &Table, range: Interval, goes_on: bool) -> Vec<f64> {
    const MARGIN: usize = 8;
    let knots = table.knots();
    let from = knots
        .partition_point(|&knot| knot < range.low)
        .saturating_sub(MARGIN);
    let to = (knots.partition_point(|&knot| knot <= range.high) + MARGIN).min(knots.len());
    let mut rows = knots[from..to].to_vec();
    for (end, side) in [(range.high, 1.0), (range.low, -1.0)] {
        while let [.., before, last] = rows[..]
            && goes_on
            && side * (end - last) > 0.0
        {
            rows.push(last + 1.02 * (last - before));
        }
        rows.reverse();
    }
    rows
}

/// The ends of so many gaps that hold equal shares of the rows.
fn divide(rows: &[f64], gaps: usize) -> Vec<f64> {
    let edge = |j: usize| {
        let (row, rest) = (j * (rows.len() - 1) / gaps, j * (rows.len() - 1) % gaps);
        let next = rows.get(row + 1).unwrap_or(&rows[row]);
        rows[row] + (next - rows[row]) * rest as f64 / gaps as f64
    };
    (0..=gaps).map(edge).collect()
}

/// Four Gauss points and their weights in each gap.
fn gauss_points(edges: &[f64], scale: f64) -> impl Iterator<Item = (f64, f64)> {
    let pair = |side: f64| {
        let node = (3.0 / 7.0 + side * 2.0 / 7.0 * 1.2_f64.sqrt()).sqrt();
        let weight = (18.0 - side * 30_f64.sqrt()) / 36.0;
        [(-node, weight), (node, weight)]
    };
    let ([a, d], [b, c]) = (pair(1.0), pair(-1.0));
    edges.windows(2).flat_map(move |ends| {
        let (middle, half) = (ends[0].midpoint(ends[1]), (ends[1] - ends[0]) / 2.0);
        [a, b, c, d].map(|(node, weight)| (middle + half * node, scale * half * weight))
    })
}

/// The values of a static argument at the points of the axes that it depends on.
fn arguments_on(argument: &Expr, axes: &[Axis]) -> Option<Vec<f64>> {
    let mut points = vec![Point::at([0.0; 3], 0.0)];
    for variable in argument.variables() {
        let axis =
            (axes.get(variable.axis())).filter(|a| points.len() * a.points <= MOST_POINTS)?;
        let line =
            |point: Point| (0..axis.points).map(move |j| point.with(variable, axis.position(j)));
        points = points.into_iter().flat_map(line).collect();
    }
    let (graph, mut values) = (Graph::of(argument), Vec::new());
    Some(
        points
            .into_iter()
            .map(|point| graph.evaluate(point, &mut values))
            .collect(),
    )
}
