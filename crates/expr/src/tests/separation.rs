use super::*;
use crate::Separated;
use crate::calculus::MAX_MODES;

/// The value of the parts, put together again. Each part must keep to its own variable.
pub(super) fn reassemble(parts: &Separated, x: f64, t: f64) -> f64 {
    assert!(!parts.fixed.depends_on_t());
    let modes = parts.modes.iter().map(|mode| {
        assert!(!mode.time.depends_on_space() && !mode.space.depends_on_t());
        value_at(&mode.time, x, t) * value_at(&mode.space, x, t)
    });
    value_at(&parts.fixed, x, t)
        + modes.sum::<f64>()
        + parts.rest.as_ref().map_or(0.0, |rest| value_at(rest, x, t))
}

/// Checks that nothing is lost, and returns the number of modes and whether there is a rest.
#[track_caller]
fn outline(text: &str) -> (usize, bool) {
    let expr = parse(text);
    let parts = expr.separate();
    for (x, t) in [(0.3, 0.9), (-1.7, 1.4), (2.1, 0.2)] {
        assert_close(reassemble(&parts, x, t), value_at(&expr, x, t), 1e-12, text);
    }
    (parts.modes.len(), parts.rest.is_some())
}

#[test]
fn the_benchmark_problems_have_one_mode() {
    assert_eq!(
        [CHIRPED_LASER, MODULATED_LATTICE].map(outline),
        [(1, false); 2]
    );
    let laser = parse(CHIRPED_LASER).separate();
    assert_eq!(laser.modes[0].space.fingerprint(), Expr::x().fingerprint());
    assert_eq!(laser.fixed.degree_in_space(), Some(4));
    assert!(parse(MODULATED_LATTICE).separate().fixed.is_zero());
}

#[test]
fn modes_are_few() {
    for (text, modes) in [
        ("0", 0),
        ("x^2 + cos(x)", 0),
        ("x*t - t*x", 0),
        ("sin(t)", 1),
        ("x^2 + x*sin(t) - 3*cos(2*t)*x/7 + field(t)*(-x)", 1),
        ("sin(t)*x + 2*x^2*sin(t) - sin(t)", 1),
        ("(x + 1)*t + (2 + 2*x)*sin(t)", 1),
        ("x*t*cos(x) + cos(x)*sin(t)*x", 1),
        ("x*t + x^2*t + x*sin(t) + x^2*sin(t)", 1),
        ("x*t + x^2*t + x*sin(t) + x^2*cos(t)", 2),
        ("x^2/(2*(1 + t)^2*cosh(x))", 1),
        ("(x/(1 + t))^6", 1),
        ("(x - sin(t))^2/2", 2),
        ("(x - sin(t))*(x + t)", 2),
        ("(x - sin(t))^4", 4),
        ("cos(2*(x - t^2) + 1)", 2),
        ("t*sin(x^2 + sin(t)) - x", 2),
        ("sin(x - t)^2", 3),
    ] {
        assert_eq!(outline(text), (modes, false), "{text}");
    }
}

#[test]
fn what_would_lose_accuracy_stays_whole() {
    for text in [
        "exp(x - t)",
        "exp(-(x - sin(t))^2)",
        "(x - t)^5",
        "((x - t)^2)^3",
        "sin(x*t)",
        "1/(3 + x + t)",
        "cubic(x - t)",
    ] {
        assert_eq!(outline(text), (0, true), "{text}");
    }
    assert_eq!(outline("x^2 + t*(x + exp(x*t))"), (1, true));
}

#[test]
fn long_sums_merge_or_overflow_into_the_rest() {
    let sum = |term: &str, count| {
        (1..=count)
            .map(|k: usize| term.replace('k', &k.to_string()))
            .collect::<Vec<_>>()
            .join("+")
    };
    assert_eq!(outline(&sum("x*cos(k*t)/k", 3000)), (1, false));
    assert_eq!(outline(&sum("t*cos(k*x)/k + x*sin(k*t)", 1000)), (2, false));
    assert_eq!(outline(&sum("cos(k*x)*sin(k*t)", 500)), (MAX_MODES, true));
}
