use std::f64::consts::{FRAC_2_SQRT_PI, TAU};

use num_complex::Complex64;

use super::*;
use crate::Potential;

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

/// Compares Taylor coefficients with those from Cauchy's integral around a circle, which uses
/// values alone.
#[track_caller]
fn check_against_cauchy(text: &str, x: f64, radius: f64, order: usize) {
    let (expr, t) = (parse(text), 0.7);
    let angles: Vec<f64> = (0..256).map(|j| TAU * f64::from(j) / 256.0).collect();
    let circle = x + radius * (Expr::i() * Expr::x()).exp();
    let values = expr.at(circle, t.into()).complex_values(&angles).unwrap();
    let largest = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
    for (k, derivative) in derivatives_at(&expr, order, x, t).into_iter().enumerate() {
        let sum: Complex64 = angles
            .iter()
            .zip(&values)
            .map(|(angle, value)| value * Complex64::cis(-angle * k as f64))
            .sum();
        let coefficient = derivative * radius.powi(k as i32) / factorial(k);
        assert_close(
            coefficient / largest,
            sum.re / 256.0 / largest,
            1e-13,
            &format!("{text} at {x}, derivative {k}"),
        );
    }
}

#[test]
fn every_analytic_operation_matches_cauchys_integral() {
    for outer in [
        "sin(u)",
        "cos(u)",
        "tan(u)",
        "sinh(u)",
        "cosh(u)",
        "tanh(u)",
        "sech(u)",
        "exp(u)",
        "log(u)",
        "log10(u)",
        "sqrt(u)",
        "atan(u)",
        "asin(u)",
        "acos(u)",
        "asinh(u)",
        "sinc(u)",
        "(-u)^5",
        "(-u)^-3",
        "u^2.5",
        "u^-0.5",
        "u^x",
        "2^u",
        "t/u",
        "sin(x)/u",
        "u*cos(x) - u",
    ] {
        for inner in ["(0.5 + t*x)", "(0.5 + x/2 - x^2/3)", "(0.5 + t*sin(x))"] {
            check_against_cauchy(&outer.replace('u', inner), 0.05, 0.4, 12);
        }
    }
}

#[test]
fn order_forty_matches_cauchys_integral() {
    check_against_cauchy("exp(-(x - sin(t))^2)", 0.3, 4.0, 40);
    check_against_cauchy("1/sqrt(x^2 + 2)", 0.3, 1.2, 40);
    check_against_cauchy("sech(x)^2", 0.3, 1.3, 40);
    check_against_cauchy(MODULATED_LATTICE, 0.3, 8.0, 40);
    for x in [0.0, 1e-9, 1.0, -7.0, 19.5, 39.0, 100.0] {
        for radius in [2.0, 12.0, 35.0] {
            check_against_cauchy("sinc(x)", x, radius, 40);
        }
    }
}

#[test]
fn the_slope_of_erf_is_a_gaussian() {
    let gaussian = derivatives_at(&parse("2*x*exp(-x^4)"), 7, 0.8, 0.0);
    for (text, sign) in [("erf(x^2)", 1.0), ("erfc(x^2)", -1.0)] {
        for (actual, expected) in derivatives_at(&parse(text), 8, 0.8, 0.0)[1..]
            .iter()
            .zip(&gaussian)
        {
            assert_close(*actual, sign * FRAC_2_SQRT_PI * expected, 1e-13, text);
        }
    }
}

#[test]
fn awkward_points_match_closed_forms() {
    for (text, x, expected) in [
        ("x^2", 0.0, [0.0, 0.0, 2.0, 0.0, 0.0]),
        ("x^3", 0.0, [0.0, 0.0, 0.0, 6.0, 0.0]),
        ("x^3", -2.0, [-8.0, 12.0, -12.0, 6.0, 0.0]),
        ("sin(x)^2", 0.0, [0.0, 0.0, 2.0, 0.0, -8.0]),
        ("abs(x)^2", 0.0, [0.0, 0.0, 2.0, 0.0, 0.0]),
        ("abs(x)^4.5", 0.0, [0.0; 5]),
        ("sinc(x)", 0.0, [1.0, 0.0, -1.0 / 3.0, 0.0, 0.2]),
        ("tanh(x)", -1e5, [-1.0, 0.0, 0.0, 0.0, 0.0]),
        ("sech(x)", 1e5, [0.0; 5]),
        ("1/cosh(x)^2", 1e3, [0.0; 5]),
        ("cosh(x)^-2", 1e3, [0.0; 5]),
        ("1/(1 + exp(1000*x))", 0.7, [0.0; 5]),
        ("1/(1 + exp(1000*x))", 5.0, [0.0; 5]),
        ("exp(-x^2)", 1e3, [0.0; 5]),
        ("exp(-1/x^2)", 0.0, [0.0; 5]),
        ("abs(x^3)", -1.0, [1.0, -3.0, 6.0, -6.0, 0.0]),
        (
            "max(x^2, x) + min(x^3, 5*x)",
            3.0,
            [24.0, 11.0, 2.0, 0.0, 0.0],
        ),
        ("max(0, x)^2.5", -1.0, [0.0; 5]),
        ("sqrt(max(0, x))", -1.0, [0.0; 5]),
        ("x*step(x) + sign(x)", 2.0, [3.0, 1.0, 0.0, 0.0, 0.0]),
        ("sqrt(0.3^2 - x^2*t) + 7", 0.0, [7.3, 0.0, 0.0, 0.0, 0.0]),
        ("field(x^2)", 1.0, [2.0, 6.0, 30.0, 120.0, 360.0]),
        ("linear(2*x)", 0.25, [1.305, 2.78, 0.0, 0.0, 0.0]),
        ("mod(x^2, x - 1)", 3.0, [1.0, 2.0, 2.0, 0.0, 0.0]),
        ("atan2(sin(x^2), cos(x^2))", 1.5, [2.25, 3.0, 2.0, 0.0, 0.0]),
        ("cubic(x)", 4.0, [0.0; 5]),
    ] {
        for (actual, expected) in derivatives_at(&parse(text), 4, x, 0.0)
            .into_iter()
            .zip(expected)
        {
            assert_close(actual, expected, 1e-13, text);
        }
    }
}

#[test]
fn any_number_of_points_fills_its_rows_and_nothing_else() {
    let mut tape = tape_of_derivatives(&parse("t*sin(x) + x^2"), 2);
    for (points, t) in [(0, 1.0), (1, 2.0), (17, 3.0), (128, 4.0), (333, 5.0)] {
        let x: Vec<f64> = (0..points).map(|j| j as f64 / 50.0).collect();
        let stride = points + 3;
        let mut out = vec![-7.0; 3 * stride];
        tape.evaluate([&x, &[], &[]], t, &mut out, stride);
        for (j, &x) in x.iter().enumerate() {
            for (a, expected) in [
                t * x.sin() + x * x,
                t * x.cos() + 2.0 * x,
                2.0 - t * x.sin(),
            ]
            .into_iter()
            .enumerate()
            {
                assert_close(out[a * stride + j], expected, 4e-15, "row");
            }
        }
        assert!(out.chunks(stride).all(|row| row[points..] == [-7.0; 3]));
    }
}

#[test]
fn a_gaussian_costs_a_few_operations_per_order() {
    use crate::{calculus::jet, formula::Variable};
    let graph = Graph::of_all(&jet(&parse("exp(-(x - sin(t))^2)"), Variable::X, 40));
    assert!(
        graph
            .nodes
            .iter()
            .filter(|node| node.expr.depends_on_space())
            .count()
            < 4 * 40
    );
}
