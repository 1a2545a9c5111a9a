use std::f64::consts::PI;

use super::*;

fn sampled(text: &str, axes: &[Axis]) -> Expr {
    let shape: Vec<_> = axes.iter().map(|a| (a.min, a.max, a.points)).collect();
    Expr::from_samples(&shape, values_on(&parse_in_space(text), axes, 0.0)).unwrap()
}

#[test]
fn a_smooth_periodic_array_has_derivatives() {
    let axes = [axis(-PI, PI, 64), axis(0.0, 2.0 * PI, 45)];
    let text = "exp(cos(x + y))*sin(x)";
    let [array, formula] = [sampled(text, &axes), parse_in_space(text)].map(|e| e * Expr::y());
    assert_eq!(
        array.kink_in(&Region::new(&[[-PI, PI], [0.0, 6.0]], [0.0, 1.0])),
        None
    );
    let indices = [[0, 0, 0], [1, 0, 0], [2, 2, 0], [0, 0, 1]];
    for (actual, expected) in array
        .partials(&indices)
        .iter()
        .zip(formula.partials(&indices))
    {
        for (actual, expected) in values_on(actual, &axes, 0.0)
            .into_iter()
            .zip(values_on(&expected, &axes, 0.0))
        {
            assert_close(actual, expected, 1e-8, text);
        }
    }
}

#[test]
fn any_other_array_counts_as_kinked_and_still_separates() {
    let axes = [axis(-PI, PI, 256)];
    for text in ["x^2", "abs(sin(x))", "cos(x) + 1e-7*sin(1e5*x^2)"] {
        let expr = (sampled(text, &axes) * Expr::t().cos()).on_grid(&axes, [0.0, 1.0]);
        assert_eq!(
            values_on(&expr, &axes, 0.0),
            values_on(&parse(text), &axes, 0.0)
        );
        assert!(
            expr.kink_in(&Region::new(&[[-PI, PI]], [0.0, 1.0]))
                .is_some(),
            "{text}"
        );
        assert!(derivatives_at(&expr, 1, 0.0, 0.0)[1].is_nan());
        assert_eq!(expr.separate().modes.len(), 1);
    }
}

#[test]
fn bad_arrays_are_refused() {
    let error = |axes: &[_], values: &[f64]| {
        Expr::from_samples(axes, values.into())
            .unwrap_err()
            .to_string()
    };
    assert!(error(&[], &[1.0]).contains("1 to 3 axes"));
    assert!(error(&[(1.0, 0.0, 1)], &[1.0]).contains("cannot lie on"));
    assert!(error(&[(0.0, 1.0, 0)], &[]).contains("cannot lie on"));
    assert!(error(&[(0.0, 1.0, 2), (0.0, 1.0, 3)], &[1.0]).contains("1 values for 2 × 3 points"));
    assert!(error(&[(0.0, 1.0, 2)], &[1.0, f64::NAN]).contains("value 2"));
    let (own, other) = (axis(0.0, 1.0, 8), axis(0.0, 1.0, 16));
    assert_eq!(sampled("x", &[own]).check_samples_on(&[own, other]), Ok(()));
    assert_eq!(
        sampled("x", &[own])
            .check_samples_on(&[other])
            .unwrap_err()
            .to_string(),
        "an array lies on 8 points in [0, 1), but the grid has 16 points in [0, 1)"
    );
}
