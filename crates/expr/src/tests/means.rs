use std::f64::consts::PI;

use super::*;

const TIMES: [f64; 2] = [0.0, 3.0];

fn averaged(text: &str, axes: &[Axis]) -> Expr {
    parse_in_space(text).on_grid(axes, TIMES)
}

fn integral(expr: &Expr, axes: &[Axis], t: f64) -> f64 {
    let cell: f64 = axes.iter().map(Axis::spacing).product();
    cell * values_on(expr, axes, t).iter().sum::<f64>()
}

#[test]
fn a_jump_counts_in_full_wherever_it_falls() {
    let stairs: f64 = KNOTS
        .windows(2)
        .map(|k| (1.0 + k[0].powi(3)) * (k[1] - k[0]))
        .sum();
    for (text, exact) in [
        ("2*window(x, -0.5, 0.5)", 2.0),
        ("window(x, 0.1234, 0.1235)*1e4", 1.0),
        ("step(1e-8 - (x - 0.77)^2)*1e4", 2.0),
        ("sign(x - 0.3)", -0.6),
        ("step(x - 3.99)", 0.01),
        ("floor(x)", -4.0),
        ("mod(x, 0.8)", 3.2),
        ("step(0.25 - mod(x, 0.5)) + round(x)^2", 48.0),
        ("constant(x)", stairs),
        (
            "exp(step(x) + window(x, -0.01, 0.02))",
            3.99 + 3.99 * 1_f64.exp() + 0.02 * 2_f64.exp(),
        ),
        ("window(x - t, -0.5, 0.6)", 1.1),
        ("max(t, 2*step(x))", 12.0),
    ] {
        for points in [37, 64, 200] {
            let axes = [axis(-4.0, 4.0, points)];
            assert_close(
                integral(&averaged(text, &axes), &axes, 1.0),
                exact,
                1e-9,
                text,
            );
        }
    }
}

#[test]
fn other_cells_keep_their_own_values() {
    let axes = [axis(-4.0, 4.0, 80)];
    let text = "cos(x) + cubic(x + 0.02)";
    let [means, own] = [averaged(text, &axes), parse(text)].map(|e| values_on(&e, &axes, 0.0));
    let changed: Vec<usize> = (0..80).filter(|&j| means[j] != own[j]).collect();
    assert_eq!(changed, [40, 70]);
    assert_close(means[40], 1.7, 1e-4, "the table's first cell");
}

#[test]
fn without_a_jump_the_expression_is_the_same() {
    for text in [
        CHIRPED_LASER,
        "step(x - 9)",
        "abs(x)*step(t - 1)",
        "(x - 0.33)*step(x - 0.33)",
        "step(x - 9 - t)*sin(x*t)",
    ] {
        let expr = averaged(text, &[axis(-4.0, 4.0, 64)]);
        assert_eq!(expr.digest(), parse(text).digest(), "{text}");
    }
}

#[test]
fn means_keep_modes_and_kinks() {
    let (axes, region) = ([axis(-4.0, 4.0, 64)], Region::new(&[[-4.0, 4.0]], TIMES));
    for (text, modes) in [
        ("x^2 + window(x, -0.3, 0.3)*sin(t)", 1),
        ("window(x, -0.3, 0.3)*sin(t)*x", 1),
        ("window(x, -0.3, 0.3)*cos(x - t)", 2),
    ] {
        let expr = averaged(text, &axes);
        let parts = expr.separate();
        assert!(parts.modes.len() == modes && parts.rest.is_none(), "{text}");
        assert_eq!(expr.kink_in(&region), parse(text).kink_in(&region));
        assert_ne!(
            values_on(&expr, &axes, 1.0),
            values_on(&parse(text), &axes, 1.0)
        );
    }
}

#[test]
fn walls_never_overshoot() {
    let axes = [axis(-0.6, 0.6, 50), axis(-0.6, 0.6, 31)];
    for text in [
        "step(abs(x) - 0.5)",
        "step(hypot(x, y) - 0.4 - t/10)",
        "sign(mod(1e9*x, 1) - 0.5)/2 + 0.5",
    ] {
        let values = values_on(&averaged(&format!("1e6*({text})"), &axes), &axes, 0.7);
        assert!(values.iter().all(|v| (0.0..=1e6).contains(v)), "{text}");
        assert!(values.iter().any(|v| (1.0..9e5).contains(v)), "{text}");
    }
}

#[test]
fn shapes_have_their_areas_and_volumes() {
    let axes = [
        axis(-2.0, 2.0, 40),
        axis(-2.0, 2.5, 37),
        axis(-1.5, 1.5, 24),
    ];
    for (text, dimensions, exact, tolerance) in [
        ("step(1 - x^2 - y^2)", 2, PI, 1e-6),
        ("step(1 - hypot(x - t/3, y))", 2, PI, 1e-6),
        ("window(hypot(x, y), 1, 1.01)", 2, 0.0201 * PI, 1e-6),
        ("1e4*step(1e-4 - (x - 0.02)^2 - (y - 0.3)^2)", 2, PI, 1e-2),
        (
            "window(x, 0, 0.01)*(1 - window(abs(y), 0.3, 0.55))",
            2,
            0.04,
            1e-12,
        ),
        ("step(1 - abs(x) - abs(y))", 2, 2.0, 1e-3),
        ("step(0.93 - max(abs(x), abs(y)))", 2, 1.86 * 1.86, 1e-3),
        ("window(x + 2*y, 0, 0.1)", 2, 0.2, 1e-12),
        ("step(1 - hypot(x, y, z))", 3, 4.0 * PI / 3.0, 1e-5),
    ] {
        let axes = &axes[..dimensions];
        assert_close(
            integral(&averaged(text, axes), axes, 1.0),
            exact,
            tolerance,
            text,
        );
    }
}

#[test]
fn a_moving_jump_changes_the_values_continuously() {
    for (text, axes) in [
        (
            "(2 + sin(5*x))*step(x - t)*step(1 - x)",
            &[axis(-2.0, 2.0, 16)][..],
        ),
        (
            "step(1 - hypot(x - t, y))",
            &[axis(-2.0, 2.0, 16), axis(-2.0, 2.0, 16)],
        ),
    ] {
        let expr = averaged(text, axes);
        let frames: Vec<_> = (0..300)
            .map(|k| values_on(&expr, axes, f64::from(k) / 1000.0))
            .collect();
        for pair in frames.windows(2) {
            let change = pair[0].iter().zip(&pair[1]).map(|(a, b)| (a - b).abs());
            // A jump of 3 crosses a cell in 250 frames.
            assert!(change.fold(0.0, f64::max) < 3.1 / 250.0, "{text}");
        }
    }
}
