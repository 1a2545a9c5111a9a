use num_complex::Complex64;

use super::*;
use crate::Potential;

#[test]
fn functions_match_the_standard_library() {
    let u = 0.375_f64;
    for (name, expected) in [
        ("sin", u.sin()),
        ("cos", u.cos()),
        ("tan", u.tan()),
        ("asin", u.asin()),
        ("acos", u.acos()),
        ("atan", u.atan()),
        ("sinh", u.sinh()),
        ("cosh", u.cosh()),
        ("tanh", u.tanh()),
        ("sech", 1.0 / u.cosh()),
        ("asinh", u.asinh()),
        ("exp", u.exp()),
        ("log", u.ln()),
        ("ln", u.ln()),
        ("log10", u.log10()),
        ("sqrt", u.sqrt()),
        ("sinc", u.sin() / u),
    ] {
        let expr = parse(&format!("{name}(x)"));
        let through_complex = parse(&format!("{name}(x + i - i)"))
            .complex_values(&[u])
            .unwrap()[0];
        for actual in [
            value_at(&expr, u, 0.0),
            derivatives_at(&expr, 0, u, 0.0)[0],
            through_complex.re,
        ] {
            assert_close(actual, expected, 1e-15, name);
        }
    }
}

#[test]
fn a_wave_packet_is_evaluated_at_every_point() {
    let points: Vec<f64> = (0..700).map(|j| f64::from(j) / 100.0 - 4.0).collect();
    let values = parse("step(x) * exp(-(x - 1)^2/2 + 3*i*x) / (2 + i) + e^(i*pi)")
        .complex_values(&points)
        .unwrap();
    assert_eq!(values.len(), points.len());
    for (&x, value) in points.iter().zip(values) {
        let height = if x < 0.0 {
            0.0
        } else {
            (-(x - 1.0) * (x - 1.0) / 2.0).exp()
        };
        let expected = Complex64::from_polar(height, 3.0 * x) * Complex64::new(0.4, -0.2) - 1.0;
        assert!((value - expected).norm() < 1e-15, "{x}");
    }
}

#[test]
fn bad_states_and_constants_say_why() {
    let state = |text| {
        parse(text)
            .complex_values(&[1.0, -2.0])
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        state("i*sqrt(x)"),
        "sqrt of −2, which is complex, at x = −2"
    );
    assert_eq!(state("erf(i*x)"), "erf needs a real argument, at x = 1");
    assert!(state("x*t").contains("depends on `t`"));

    let constant = |text| parse(text).value().unwrap_err().to_string();
    assert!(constant("2*x").contains("contains `x`"));
    assert!(constant("2*i").contains("contains `i`"));
    assert_eq!(constant("0 * (1/0)"), "division by zero");
}

#[test]
fn the_innermost_failure_is_blamed() {
    for (text, message) in [
        ("1 + sin(sqrt(x))", "sqrt of −2, which is complex"),
        ("1/(1 + exp(1000*t)) + 1/(x + 2)", "division by zero"),
        ("min(1, log(x + 2))", "log of 0, which is infinite"),
        ("max(asin(t), 1)", "asin of 3.2, which is complex"),
        ("exp(1000*t)", "exp of 3200, which overflows"),
        (
            "x * field(t)",
            "table `field` runs from 0 to 3 and has no value at 3.2",
        ),
        ("sqrt(x + 2)", "sqrt has no derivative at 0"),
    ] {
        assert_eq!(
            parse(text).explain_non_finite_at([-2.0, 0.0, 0.0], 3.2),
            message
        );
    }
}

#[test]
fn closures_and_text_give_the_same_expression() {
    let closure = |x: Expr, t: Expr| x.powi(2) / 2.0 - &x * (3.0 * t).sin();
    let text = parse("x^2/2 - x*sin(3*t)");
    assert_eq!(
        closure.at(Expr::x(), Expr::t()).fingerprint(),
        text.fingerprint()
    );
    assert_close(
        text.at(2.0.into(), 0.5.into()).value().unwrap(),
        2.0 - 2.0 * 1.5_f64.sin(),
        1e-15,
        "substitution",
    );
}

#[test]
fn signals_are_told_apart_and_evaluated_in_bulk() {
    let expr = Expr::signal(|t| 2.0 * t) * Expr::signal(|t| t + 1.0) + Expr::t().cos();
    let times: Vec<f64> = (0..301).map(|j| f64::from(j) / 7.0).collect();
    let mut out = vec![0.0; times.len()];
    tape_of_derivatives(&expr, 0).signal(&times, &mut out);
    for (t, value) in times.into_iter().zip(out) {
        assert_close(value, 2.0 * t * (t + 1.0) + t.cos(), 1e-15, "signal");
    }
}

#[test]
fn polynomial_degrees_are_recognised() {
    for (text, degree) in [
        ("sin(t)", Some(0)),
        (CHIRPED_LASER, Some(4)),
        ("-(x - t)^2 * x / exp(t)", Some(3)),
        ("0*sin(x) + x", Some(1)),
        ("1/x", None),
        ("x^-2", None),
        ("abs(x)", None),
    ] {
        assert_eq!(parse(text).degree_in_space(), degree, "{text}");
    }
}

#[test]
fn fingerprints_see_structure_and_data_but_not_spelling() {
    let print = |text| parse(text).fingerprint();
    assert_eq!(print("x²+ 1.0"), print("(x**2) + 1"));
    let distinct = [
        "x - t",
        "t - x",
        "x + t",
        "x^2",
        "x^3",
        "sin(x)",
        "cos(x)",
        "field(t)",
        "cubic(t)",
        "linear(t)",
    ];
    assert_eq!(
        std::collections::BTreeSet::from(distinct.map(print)).len(),
        distinct.len()
    );
    // Stored checkpoints depend on this value: FNV-1a of the words 1 0, 1 1, 4 1 1, 3 2 0 2.
    assert_eq!(print("x*sin(t)"), 0x7ed2_4e25_1f94_3a63);
}
