//! Tests of the language as its users see it: text in, numbers or a message out.

mod axes;
mod derivatives;
mod fuzz;
mod gradients;
mod limits;
mod marks;
mod means;
mod samples;
mod separation;
mod smoothing;
mod syntax;
mod tables;
mod values;

use super::{Axis, Expr, Region, Scope, Tape};
use crate::formula::{Graph, Point};
use crate::table::{Interpolation, Outside, Table};

const CHIRPED_LASER: &str = "x^4/5 - 2*x^2 + x * 10*exp(-10*(t-1)^2) * sin(500*(t-1)^4 + 10)";
const MODULATED_LATTICE: &str = "(1 + sin(3*t)/2) * (cos(0.4*pi*x) + 0.3*sin(1.2*pi*x))";

/// Uneven abscissae for the tables of [`scope`].
const KNOTS: [f64; 6] = [0.0, 0.3, 1.0, 1.25, 2.5, 3.0];

/// Tables of `1 + u³` on [`KNOTS`]. Only `field` has no value outside.
fn scope() -> Scope {
    let mut scope = Scope::new();
    for (name, interpolation, outside) in [
        ("field", Interpolation::Cubic, Outside::Error),
        ("cubic", Interpolation::Cubic, Outside::Zero),
        ("linear", Interpolation::Linear, Outside::Zero),
        ("constant", Interpolation::Constant, Outside::Zero),
    ] {
        let values = KNOTS.map(|u| 1.0 + u * u * u);
        let table = Table::new(KNOTS.into(), values.into(), interpolation, outside).unwrap();
        scope.define_table(name, table).unwrap();
    }
    scope
}

/// Reads an expression in which `y` and `z` are axes.
#[track_caller]
fn parse_in_space(text: &str) -> Expr {
    let mut scope = scope();
    scope.define("y", Expr::y()).unwrap();
    scope.define("z", Expr::z()).unwrap();
    scope.parse(text).unwrap()
}

fn value_in_space(expr: &Expr, position: [f64; 3], t: f64) -> f64 {
    Graph::of(expr).evaluate(Point::at(position, t), &mut Vec::new())
}

#[track_caller]
fn parse(text: &str) -> Expr {
    scope().parse(text).unwrap()
}

/// The value by plain scalar evaluation, with no tape.
fn value_at(expr: &Expr, x: f64, t: f64) -> f64 {
    Graph::of(expr).evaluate(Point::at([x, 0.0, 0.0], t), &mut Vec::new())
}

fn tape_of_derivatives(expr: &Expr, order: usize) -> Tape {
    let indices: Vec<[u8; 3]> = (0..=order as u8).map(|count| [count, 0, 0]).collect();
    Tape::of(&expr.partials(&indices))
}

fn derivatives_at(expr: &Expr, order: usize, x: f64, t: f64) -> Vec<f64> {
    let mut out = vec![f64::NAN; order + 1];
    tape_of_derivatives(expr, order).evaluate([&[x], &[], &[]], t, &mut out, 1);
    out
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64, what: &str) {
    let error = (actual - expected).abs() / expected.abs().max(1.0);
    assert!(error <= tolerance, "{what}: {actual} is not {expected}");
}

fn axis(min: f64, max: f64, points: usize) -> Axis {
    Axis { min, max, points }
}

/// The x, y and z of every point of a grid, in C order.
fn points_of(axes: &[Axis]) -> [Vec<f64>; 3] {
    let count = |axes: &[Axis]| axes.iter().map(|axis| axis.points).product::<usize>();
    std::array::from_fn(|k| match axes.get(k) {
        Some(axis) => (0..count(axes))
            .map(|j| axis.position(j / count(&axes[k + 1..]) % axis.points))
            .collect(),
        None => Vec::new(),
    })
}

fn values_on(expr: &Expr, axes: &[Axis], t: f64) -> Vec<f64> {
    let points = points_of(axes);
    let mut values = vec![0.0; points[0].len()];
    Tape::of(std::slice::from_ref(expr)).evaluate(
        points.each_ref().map(|v| &v[..]),
        t,
        &mut values,
        0,
    );
    values
}
