use std::f64::consts::PI;

use super::*;
use crate::analyse::TimeMarks;

fn marks(text: &str, start: f64, end: f64) -> TimeMarks {
    let marks = parse(text).marks_in(&Region::new(&[[-5.0, 5.0]], [start, end]));
    assert!(marks.exhaustive, "{text}");
    marks
}

#[test]
fn smooth_potentials_have_no_kink() {
    for text in [
        CHIRPED_LASER,
        MODULATED_LATTICE,
        "abs(x + 10)",
        "abs(x + 5)",
        "abs(x)^2",
        "abs(x^2 - 2*x + 2)",
        "x*step(t - 1)*abs(sin(t))",
        "abs((t - 1)*(x + 10))",
        "-1/sqrt((x - sin(t))^2 + 1e-4)",
        "1/(1 + exp(1000*x))",
        "sqrt(exp(-100*x^2))",
        "max(x^2, -1)",
        "log(cosh(x))",
        "cubic(x + 20)",
        "tan(x/4)",
        "atan2(x, 2)",
        "mod(x + 6, 12)",
        "step(x - 10 - t)",
    ] {
        assert_eq!(
            parse(text).kink_in(&Region::new(&[[-5.0, 5.0]], [0.0, 3.0])),
            None,
            "{text}"
        );
    }
}

#[test]
fn the_worst_kink_is_named() {
    for (text, derivative, cause) in [
        ("abs(x)", 1, "abs at x = 0"),
        ("sqrt(x^2)", 1, "abs at x = 0"),
        ("abs(x) + sign(x + 0.3)", 0, "sign at x = −0.3"),
        ("window(x, 1, 1.000001)", 0, "step at x = 1"),
        ("mod(x, 3)", 0, "mod at x = −3"),
        ("floor(x/4 + 0.1)", 0, "floor at x = −4.4"),
        ("atan2(x - 1, -2)", 0, "atan2 at x = 1"),
        ("min(x^2, 4)", 1, "min at x = −2"),
        ("sqrt(x + 5)", 1, "sqrt at x = −5"),
        ("(1 - cos(x - 0.7))^1.5", 2, "the power 1.5 at x = 0.7"),
        ("1/(x - 0.1)^2", 0, "division by zero at x = 0.1"),
        ("field((x + 5)/4)", 3, "table `field` at x = −1"),
        ("linear((x + 5)/4)", 1, "table `linear` at x = −3.8"),
        ("constant((x + 5)/4)", 0, "table `constant` at x = −3.8"),
        ("cubic(x)", 0, "table `cubic` at x = 0"),
        ("abs(x - 1e5*(t - 1.2345))", 1, "abs at x = −2.5"),
    ] {
        let kink = parse(text)
            .kink_in(&Region::new(&[[-5.0, 5.0]], [0.0, 3.0]))
            .expect(text);
        assert_eq!(kink.derivative, derivative, "{text}");
        assert!(kink.cause.starts_with(cause), "{text}: {}", kink.cause);
    }
}

#[test]
fn breaks_are_found_to_round_off() {
    let cases: [(&str, &[f64]); 16] = [
        ("x*window(t, 0.1, 7) + step(t) + step(t - 10)", &[0.1, 7.0]),
        ("step(t - 5)", &[5.0]),
        ("abs(sin(t))", &[PI, 2.0 * PI, 3.0 * PI]),
        ("max(0, 1 - ((t - 9)/1e-3)^2)", &[8.999, 9.001]),
        ("min(t^2, 2)", &[2.0_f64.sqrt()]),
        ("step(t - 4*step(t - 3) - 1)", &[1.0, 3.0, 5.0]),
        ("abs(max(0, t - 2) - 1)", &[2.0, 3.0]),
        ("linear(t - 2)", &KNOTS.map(|knot| knot + 2.0)),
        ("constant(t^2)", &KNOTS.map(f64::sqrt)[1..]),
        ("field(3 - 0.3*t)", &[1.75 / 0.3, 2.0 / 0.3]),
        ("step(1/(t - 1) - 2)", &[1.0, 1.5]),
        ("abs(x - t)", &[]),
        ("x*mod(t, 4)", &[4.0, 8.0]),
        ("floor(t/3) + ceil(t/7)", &[3.0, 6.0, 7.0, 9.0]),
        ("round(t/4)", &[2.0, 6.0]),
        ("step(mod(t, 4) - 1)", &[1.0, 4.0, 5.0, 8.0, 9.0]),
    ];
    for (text, expected) in cases {
        for (start, end) in [(0.0, 10.0), (10.0, 0.0)] {
            let breaks = marks(text, start, end).breaks;
            assert_eq!(breaks.len(), expected.len(), "{text}: {breaks:?}");
            for (&actual, &expected) in breaks.iter().zip(expected) {
                assert_close(actual, expected, 2.0 * f64::EPSILON, text);
            }
        }
    }
    assert_eq!(marks("sign(sin(pi*t))", 0.5, 5000.5).breaks.len(), 5000);
}

#[test]
fn broad_pulses_and_oscillation_need_no_marks() {
    for text in [
        CHIRPED_LASER,
        MODULATED_LATTICE,
        "x*sin(1e5*t)^2",
        "exp(sin(1e4*t))",
        "1/(2 + cos(1e4*t))",
        "exp(-(x - sin(t))^2)",
    ] {
        let TimeMarks {
            breaks, features, ..
        } = marks(text, 0.0, 2.5);
        assert!(
            breaks.is_empty() && features.is_empty(),
            "{text}: {features:?}"
        );
    }
}

/// Checks that the piece around each pulse is short enough for some of 16 samples to land on it.
#[track_caller]
fn check_pulses(text: &str, centres: impl IntoIterator<Item = f64>, width: f64, most: usize) {
    let TimeMarks {
        breaks, features, ..
    } = marks(text, 0.0, 1000.0);
    assert!(
        features.len() <= most,
        "{text}: {} features",
        features.len()
    );
    let mut ends = [vec![0.0, 1000.0], breaks, features].concat();
    ends.sort_by(f64::total_cmp);
    for t in centres
        .into_iter()
        .flat_map(|centre| [centre - width, centre, centre + width])
    {
        let next = ends.partition_point(|&end| end <= t);
        let (start, end) = (ends[next - 1], ends[next]);
        // Gauss nodes are nearly evenly spaced in angle, and the first is 0.0053 of the way along.
        let spacing = (PI / 16.5 * ((t - start) * (end - t)).sqrt()).max(0.0053 * (end - start));
        assert!(spacing <= 2.0 * width, "{text} at {t}: {start} to {end}");
    }
}

#[test]
fn short_pulses_after_a_long_quiet_time_are_found() {
    for shape in [
        "exp(-u^2)",
        "exp(-u^8)",
        "2^(-u*u)",
        "sech(u)^2",
        "1/cosh(u)",
        "1/(1 + u^2)",
        "(1 + u^2)^-1.5",
        "tanh(u)",
        "erf(u)",
        "atan(u)",
        "sinc(u)",
        "1/(1 + exp(u))",
        "exp(-abs(u))",
    ] {
        check_pulses(&shape.replace('u', "((t - 900)/1e-3)"), [900.0], 1e-3, 40);
    }
}

#[test]
fn trains_of_pulses_are_found() {
    let crests = || (0..318).map(|k| PI * (f64::from(k) + 0.5));
    check_pulses("sin(t)^200", crests(), 0.07, 5 * 318);
    check_pulses("exp(-1e6*cos(t)^2)", crests(), 1e-3, 8 * 318);

    let centres = || (1..1000).map(f64::from);
    let train: Vec<String> = centres()
        .map(|centre| format!("exp(-((t - {centre})/1e-3)^2)"))
        .collect();
    check_pulses(&train.join("+"), centres(), 1e-3, 8 * 1000);
}

#[test]
fn a_fly_by_is_found_at_every_position() {
    let passages = || (-50..=50).map(|k| 5.0 + f64::from(k) * 1e-4);
    for shape in [
        "exp(-u^2)",
        "1/sqrt(1 + u^2)",
        "window(u, -1, 1)",
        "max(0, 1 - u^2)",
        "cubic(u + 1)",
    ] {
        check_pulses(
            &shape
                .replace("(u", "((x - 1000*(t - 5))")
                .replace("u^", "(x - 1000*(t - 5))^"),
            passages(),
            1e-3,
            60,
        );
    }
}

#[test]
fn hopeless_searches_end_and_say_so() {
    for text in ["sign(sin(1e9*t))", "sin(1e9*t)^200", "1/(x - sin(1e3*t))"] {
        assert!(
            !parse(text)
                .marks_in(&Region::new(&[[-5.0, 5.0]], [0.0, 1000.0]))
                .exhaustive,
            "{text}"
        );
    }
}
