use super::*;
use crate::Smoother;

const TIMES: [f64; 2] = [0.0, 2.0];

fn grid() -> [Axis; 1] {
    [axis(-12.0, 12.0, 1024)]
}

/// An expression in `f`, a table of `formula` from −12 to 12.
fn tabulated(text: &str, formula: &str, rows: usize) -> (Expr, Smoother) {
    let abscissae: Vec<f64> = (0..=rows)
        .map(|k| 24.0 * k as f64 / rows as f64 - 12.0)
        .collect();
    let values = abscissae
        .iter()
        .map(|&x| value_at(&parse(formula), x, 0.0))
        .collect();
    let table = Table::new(abscissae, values, Interpolation::Cubic, Outside::Zero).unwrap();
    let mut scope = Scope::new();
    scope.define_table("f", table).unwrap();
    let expr = scope.parse(text).unwrap();
    let smoother = expr.smoothers(&grid(), TIMES).pop().unwrap();
    (expr, smoother)
}

#[test]
fn a_fit_has_the_derivatives_of_the_curve_and_no_kink() {
    let formula = "-4*exp(-x^2/6)";
    for text in ["f(x)", "f(x - t)"] {
        let (expr, mut smoother) = tabulated(text, formula, 2000);
        let candidate = smoother.candidate(5).unwrap();
        assert!(candidate.deviation < 1e-9, "{}", candidate.deviation);
        let smooth = expr.replacing(&[(smoother.call, candidate.expr)]);
        assert_eq!(smooth.kink_in(&Region::new(&[[-12.0, 12.0]], TIMES)), None);
        for x in [-3.3, 0.0, 1.0] {
            let [actual, expected] =
                [&smooth, &parse(formula)].map(|e| derivatives_at(e, 8, x, 0.0));
            // The fit differs from the curve in wave numbers below 6.
            for (order, (actual, expected)) in (0..).zip(actual.into_iter().zip(expected)) {
                assert_close(actual, expected, 1e-9 * 6_f64.powi(order), text);
            }
        }
    }
}

#[test]
fn a_fit_keeps_the_slow_part_of_the_spline_and_not_of_the_curve() {
    let formula = "-4*exp(-x^2/8)";
    let (expr, mut smoother) = tabulated("f(x)", formula, 256);
    let mean_miss = |other: &Expr| {
        let weighted = (other - &expr) * parse("exp(-x^2)");
        values_on(&weighted, &grid(), 0.0).iter().sum::<f64>().abs() * grid()[0].spacing()
    };
    assert!(mean_miss(&parse(formula)) > 5e-8);
    assert!(mean_miss(&smoother.candidate(6).unwrap().expr) < 1e-11);
}

#[test]
fn a_fitted_pulse_keeps_only_the_breaks_at_its_ends() {
    let (expr, mut smoother) = tabulated("x*f(20*t - 15)", "cos(x)", 1000);
    let candidate = smoother.candidate(5).unwrap();
    assert!(candidate.deviation < 1e-8 && (11.9..=12.0).contains(&smoother.influence));
    let smooth = expr.replacing(&[(smoother.call, candidate.expr)]);
    let breaks = smooth
        .marks_in(&Region::new(&[[-12.0, 12.0]], TIMES))
        .breaks;
    assert_eq!(breaks.len(), 2);
    for t in [0.0, 0.1, 0.2, 1.3, 1.4, 2.0] {
        assert_close(
            value_at(&smooth, 1.0, t),
            value_at(&expr, 1.0, t),
            1e-8,
            "pulse",
        );
    }
}

#[test]
fn no_fit_is_close_to_rough_or_noisy_rows() {
    for (formula, least) in [
        ("abs(x)", 1e-3),
        ("x^2 + 1e-4*sin(1e5*x^2)", 1e-5),
        ("step(x)", 1e-2),
    ] {
        let (_, mut smoother) = tabulated("f(x)", formula, 300);
        for level in 0..smoother.smooth_levels() {
            assert!(
                smoother.candidate(level).unwrap().deviation > least,
                "{formula}"
            );
        }
    }
}
