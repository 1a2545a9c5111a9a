use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use super::*;

fn region() -> Region {
    Region::new(&[[-7.0, 7.3], [-3.0, 3.0], [-1.0, 2.0]], [0.0, 3.0])
}

fn limited(text: &str) -> Expr {
    parse_in_space(text).with_limits(&region())
}

#[test]
fn quotients_take_their_limits() {
    for (text, x, limit) in [
        ("sin(x)/x", 0.0, 1.0),
        ("erf(x)/x", 0.0, FRAC_2_SQRT_PI),
        ("(1 - cos(x))/x^2", 0.0, 0.5),
        ("x/sinh(x)", 0.0, 1.0),
        ("x/(exp(x) - 1)", 0.0, 1.0),
        ("(x - 0.01)/(exp((x - 0.01)/9) - 1)", 0.01, 9.0),
        ("-3*exp(-x^2)*sin(2*x)^2/x/x", 0.0, -12.0),
        ("x^-1*tanh(x)*(t + 2)", 0.0, 3.0),
        ("(sin(x)/x - 1)/x^2", 0.0, -1.0 / 6.0),
        ("1/x^2 - 1/sinh(x)^2", 0.0, 1.0 / 3.0),
        ("sin(pi*x)/(x - 1)", 1.0, -PI),
        ("sin(pi*x)/(pi*x)/(1 - x^2)", 1.0, 0.5),
        ("sin(5*x)/sin(x)", -PI, 5.0),
        ("(1 - cos(3*x))/(1 - cos(x))", 2.0 * PI, 9.0),
        ("sin(1e6*x)/x", 0.0, 1e6),
        ("erf(abs(x - 0.3))/abs(x - 0.3)", 0.3, FRAC_2_SQRT_PI),
        ("sin(2*(x - t))/(x - t)", 1.0, 2.0),
        ("x*sin(t - 1)/(t - 1)", 2.0, 2.0),
        ("sin(x)*sin(2*y)/(x*y)", 0.0, 2.0),
        ("erf(hypot(x, y, z))/hypot(x, y, z)", 0.0, FRAC_2_SQRT_PI),
        ("(1 - cos(hypot(x, y)))/(x^2 + y^2)", 0.0, 0.5),
    ] {
        let expr = limited(text);
        for x in [x, x + 1e-16, (x - 3e-16_f64).next_down()] {
            assert_close(value_at(&expr, x, 1.0), limit, 1e-13, text);
            let point = [x, 0.0, 0.0].map(|min| axis(min, min + 1.0, 1));
            assert_close(values_on(&expr, &point, 1.0)[0], limit, 1e-13, text);
        }
        for offset in [0.2, -0.9, 2.5] {
            let written = value_in_space(&parse_in_space(text), [x + offset, 0.1, 0.2], 1.3);
            let value = value_in_space(&expr, [x + offset, 0.1, 0.2], 1.3);
            assert_close(value, written, 1e-11, text);
        }
        if !text.contains("1e6") {
            assert_eq!(expr.kink_in(&region()), None, "{text}");
        }
    }
}

#[test]
fn derivatives_are_accurate_at_every_distance_from_the_zero() {
    for (text, smooth) in [
        ("sin(x)/x", "sinc(x)"),
        ("(1 - cos(x))/x^2", "sinc(x/2)^2/2"),
        ("x/sin(x/3)", "3/sinc(x/3)"),
        ("sin(hypot(x))/hypot(x)", "sinc(x)"),
    ] {
        let (expr, smooth) = (
            limited(&text.replace("(x))/hypot(x)", "(x, y))/hypot(x, y)")),
            parse(smooth),
        );
        let indices: Vec<[u8; 3]> = (0..=12).map(|order| [order, 0, 0]).collect();
        for (actual, expected) in expr
            .partials(&indices)
            .iter()
            .zip(smooth.partials(&indices))
        {
            for x in [0.0, 1e-16, 1e-7, 1e-3]
                .into_iter()
                .chain((1..70).map(|k| f64::from(k) / 10.0))
            {
                assert_close(
                    value_at(actual, x, 0.0),
                    value_at(&expected, x, 0.0),
                    1e-8,
                    text,
                );
            }
        }
    }
}

#[test]
fn other_simple_zeros_get_values_but_count_as_kinks() {
    for (text, x, limit) in [
        ("sin(x*t)/x", 0.0, 1.5),
        ("x^2*log(abs(x))", 0.0, 0.0),
        ("(exp(x*t) - 1 + x*y)/sin(x)", 0.0, 1.5),
        ("sin(2*x - 2*t)/(x - t)", 1.5, 2.0),
    ] {
        let expr = limited(text);
        for offset in [0.0, 1e-16, -1e-12, 1e-9, 3e-6] {
            let tolerance = 1e-9 + 2.0 * f64::abs(offset);
            assert_close(value_at(&expr, x + offset, 1.5), limit, tolerance, text);
        }
        assert!(expr.kink_in(&region()).is_some(), "{text}");
    }
}

#[test]
fn poles_and_jumps_have_no_limit() {
    for text in [
        "1/x",
        "sin(x)/x^2",
        "(sin(x) + 1e-12)/x",
        "cos(x)/x",
        "x*y/(x^2 + y^2)",
    ] {
        let expr = limited(text);
        assert!(!value_at(&expr, 0.0, 0.0).is_finite(), "{text}");
        assert_eq!(expr.kink_in(&region()).unwrap().derivative, 0, "{text}");
    }
    let mixed = limited("sin(x)/(x*(x - 1))");
    assert_eq!(value_at(&mixed, 0.0, 0.0), -1.0);
    assert_eq!(
        mixed.kink_in(&region()).unwrap().cause,
        "division by zero at x = 1"
    );
    assert_eq!(
        mixed.explain_non_finite_at([1.0, 0.0, 0.0], 0.0),
        "division by zero"
    );
}

#[test]
fn a_limit_hides_no_kink() {
    for text in [
        "(1 - exp(-abs(x)))/abs(x)",
        "abs(x) + erf(abs(x))/abs(x)",
        "(1 - exp(-hypot(x, y)))/hypot(x, y)",
    ] {
        let expr = limited(text);
        assert!(value_at(&expr, 0.0, 0.0) >= 1.0 - 1e-15, "{text}");
        assert_eq!(expr.kink_in(&region()).expect(text).derivative, 1, "{text}");
    }
}

#[test]
fn limits_leave_the_rest_alone() {
    let smooth = parse("x^2/2 - 1/sqrt(x^2 + 1) + 1/(x - 9) + 1/x");
    assert_eq!(
        smooth.with_limits(&region()).fingerprint(),
        smooth.fingerprint()
    );
    let parts = limited("cos(t)*sin(x)/x + x*sin(t - 1)/(t - 1)").separate();
    assert!(parts.modes.len() == 2 && parts.rest.is_none());
}

#[test]
fn initial_states_take_limits_too() {
    for (text, re, im) in [
        ("exp(i*x)*sin(2*x)/x", 2.0, 0.0),
        ("(exp(3*i*x) - 1)/x", 0.0, 3.0),
    ] {
        for points in [&[0.0][..], &[1e-16, -1.0, 1.0]] {
            let value = parse(text).complex_values(points).unwrap()[0];
            assert!(
                (value.re - re).abs() + (value.im - im).abs() < 1e-14,
                "{text}: {value}"
            );
        }
    }
}
