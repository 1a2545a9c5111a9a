use num_complex::Complex64;

use super::*;

const POINT: [f64; 3] = [0.3, -0.7, 1.1];

fn cube() -> Region {
    Region::new(&[[-5.0, 5.0], [-4.0, 6.0], [-3.0, 3.0]], [0.0, 3.0])
}

#[test]
fn a_tape_reads_only_the_axes_that_it_uses() {
    let x: Vec<f64> = (0..300).map(|j| f64::from(j) / 50.0).collect();
    let z: Vec<f64> = x.iter().map(|x| 1.0 - x * x).collect();
    let mut tape = Tape::of(&["sin(x*z) + t", "z", "2"].map(parse_in_space));
    let mut out = vec![0.0; 900];
    tape.evaluate([&x, &[], &z], 0.5, &mut out, 300);
    for j in 0..300 {
        assert_close(out[j], (x[j] * z[j]).sin() + 0.5, 1e-15, "sine");
        assert_eq!([out[300 + j], out[600 + j]], [z[j], 2.0]);
    }
}

#[test]
fn mixed_derivatives_match_closed_forms() {
    let indices: Vec<[u8; 3]> = (0..64).map(|k| [k / 16, k / 4 % 4, k % 4]).collect();
    let partials =
        parse_in_space("1/(9 + x + 2*y - z) + exp(x)*exp(3*y)/exp(z)").partials(&indices);
    let [x, y, z] = POINT;
    for (index, partial) in indices.into_iter().zip(partials) {
        let [a, b, c] = index.map(i32::from);
        let falling: f64 = (1..=a + b + c).map(|k| -f64::from(k)).product();
        let expected = (-1.0_f64).powi(c)
            * (2.0_f64.powi(b) * falling / (9.0 + x + 2.0 * y - z).powi(a + b + c + 1)
                + 3.0_f64.powi(b) * (x + 3.0 * y - z).exp());
        let actual = value_in_space(&partial, POINT, 0.0);
        assert_close(actual, expected, 1e-13, &format!("{index:?}"));
    }
}

#[test]
fn derivatives_that_are_constant_come_out_so() {
    let potential = parse_in_space("(x^2 + y^2)/2 + x*(y^2 - x^2/3)/4 + cos(z)*sin(t) + y/cosh(z)");
    let indices = [
        [1, 2, 0],
        [3, 0, 0],
        [2, 1, 0],
        [1, 0, 1],
        [0, 2, 1],
        [0, 1, 1],
    ];
    let constants: Vec<_> = (potential.partials(&indices).iter())
        .map(Expr::as_constant)
        .collect();
    let zero = Some(0.0);
    assert_eq!(constants, [Some(0.5), Some(-0.5), zero, zero, zero, None]);
}

#[test]
fn all_the_axes_count_as_space() {
    assert!(parse_in_space("3 - t*(x - 2*y)/4").is_linear() && !parse_in_space("x*y").is_linear());
    let laser = parse_in_space("x*y + (x + z)*sin(t) + y*cos(t)").separate();
    assert!(laser.modes.len() == 2 && laser.rest.is_none());
}

#[test]
fn real_and_imaginary_parts_match_complex_arithmetic() {
    let functions = "sin(u) cos(u) tan(u) sinh(u) cosh(u) tanh(u) sech(u) exp(u) log(u) log10(u) \
                     sqrt(u) sinc(u) abs(u) abs(u)^2 u^3 u^-2 u^1.5 u^u -u/(y+i) u/z";
    let points = POINT.each_ref().map(std::slice::from_ref);
    for function in functions.split(' ') {
        for argument in ["(x + i*y*t)", "(y + i*z)", "(i*i*z)"] {
            let text = function.replace('u', argument);
            let expr = parse_in_space(&text);
            let [re, im] = expr
                .parts()
                .unwrap()
                .map(|part| value_in_space(&part, POINT, 2.0));
            let expected = expr.complex_values_at(points, 2.0).unwrap()[0];
            assert!((Complex64::new(re, im) - expected).norm() < 1e-14, "{text}");
        }
    }
    let [re, im] = parse("x*exp(i*3*t)").parts().unwrap();
    assert_eq!(re.fingerprint(), parse("x*cos(3*t)").fingerprint());
    assert_eq!(im.fingerprint(), parse("x*sin(3*t)").fingerprint());
}

#[test]
fn missing_axes_and_bad_points_are_named() {
    let error = |text, points| {
        let values = parse_in_space(text).complex_values_at(points, 0.0);
        values.unwrap_err().to_string()
    };
    assert!(error("x + y", [&[1.0], &[], &[]]).contains("`y`"));
    assert!(error("x", [&[1.0], &[1.0, 2.0], &[]]).contains("2 points"));
    assert_eq!(
        error("i/(x - y)^0.5", [&[1.0], &[2.0], &[]]),
        "sqrt of −1, which is complex, at x = 1, y = 2"
    );
    let error = parse_in_space("field(1 + y/5 + z^2/10)").check_tables_in(&cube());
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("at y = 6 and z = −3")
    );
}

#[test]
fn kinks_are_found_anywhere_in_a_box() {
    for (text, cause) in [
        ("x^2 + abs(z - 1)", Some("abs at z = 1")),
        (
            "step(1e-6 - (x - 1.234)^2 - (y + 2.345)^2)",
            Some("step at x = 1.23"),
        ),
        (
            "exp(-hypot(x - 0.3, y - 0.7, z))",
            Some("sqrt at x = 0.3, y = 0.7, z = 0"),
        ),
        ("step(x + y + z - 13.9)", Some("step at")),
        (
            "step(1 - (x - 1e3*(t - 1.23))^2 - (y - 1)^2)",
            Some("step at"),
        ),
        (
            "1/sqrt((x - y)^2 + 1) + 1/sqrt(x^2 - 2*x*y + y^2 + 0.1)",
            None,
        ),
        ("sqrt(exp(-100*(x^2 + y^2)))", None),
        ("step(hypot(x - 9, y - 9) - 4.9)", None),
    ] {
        let kink = parse_in_space(text).kink_in(&cube());
        match (kink, cause) {
            (Some(kink), Some(cause)) => assert!(kink.cause.starts_with(cause), "{kink:?}"),
            (kink, cause) => assert!(kink.is_none() && cause.is_none(), "{text}: {kink:?}"),
        }
    }
}

#[test]
fn a_fly_by_along_any_axis_is_marked() {
    let marks = parse_in_space("exp(-x^2 - (y - 1e4*(t - 2.1))^2)").marks_in(&cube());
    let near = marks.features.iter().filter(|t| (*t - 2.1).abs() < 2e-3);
    assert!(marks.exhaustive && near.count() >= 2, "{marks:?}");
}
