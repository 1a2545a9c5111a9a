use super::*;
use crate::TableGradient;

const TIMES: [f64; 2] = [0.0, 3.0];

fn with_a(text: &str, a: Expr) -> Expr {
    let mut scope = scope();
    scope.define("a", a).unwrap();
    scope.parse(text).unwrap()
}

#[test]
fn derivatives_by_a_parameter_match_differences() {
    let axes = [axis(-4.0, 4.0, 32)];
    for text in [
        "a*x^2 + x*sin(a*t)/a",
        "exp(-(x - a*t)^2/a^2)",
        "x*field(a*t)",
        "sin(a*x)/x",
        "(1 + x^2)^a",
        "a*window(x, -a, a)*cos(t)",
        "step(x - a*t)*exp(a*x*t)",
    ] {
        let expr = with_a(text, Expr::parameter("a", 0.8));
        let derivative = expr.derivative_on_grid(&expr.parts_named("a")[0], &axes, TIMES);
        let [above, below] = [0.8 + 1e-5, 0.8 - 1e-5]
            .map(|a| values_on(&with_a(text, a.into()).on_grid(&axes, TIMES), &axes, 1.2));
        for (j, actual) in values_on(&derivative, &axes, 1.2).into_iter().enumerate() {
            assert_close(actual, (above[j] - below[j]) / 2e-5, 1e-7, text);
        }
    }
}

#[test]
fn a_parameter_separates_like_a_constant() {
    for text in [
        "a*x*sin(t) + x*cos(t)",
        "x^2*sin(t)/a - x*a*sin(t)",
        "a*x^2 + cos(x - a*t)",
        "a*t",
    ] {
        let [number, parameter] = [0.8.into(), Expr::parameter("a", 0.8)].map(|a| with_a(text, a));
        let parts = parameter.separate();
        assert_eq!(parts.modes.len(), number.separate().modes.len(), "{text}");
        assert_close(
            separation::reassemble(&parts, 0.3, 0.9),
            value_at(&number, 0.3, 0.9),
            1e-15,
            text,
        );
        assert_eq!(
            parameter.without_parameters().fingerprint(),
            number.fingerprint()
        );
    }
    let off = with_a("a*x", Expr::parameter("a", 0.0));
    assert_eq!(off.parameters(), ["a"]);
}

#[test]
fn moving_a_jump_in_time_gives_an_impulse() {
    let a = Expr::parameter("a", 0.5);
    let region = Region::new(&[[-4.0, 4.0]], TIMES);
    let impulses = with_a("x*t*step(a^2 - mod(t, 2))", a.clone()).impulses_by(&a, &region);
    assert_eq!(impulses.len(), 2);
    for ((time, weight), expected) in impulses.iter().zip([0.25, 2.25]) {
        assert_close(*time, expected, 1e-15, "time");
        assert_close(value_at(weight, 3.0, 0.0), 3.0 * expected, 1e-9, "weight");
    }
}

#[test]
fn each_call_of_a_table_has_its_own_derivative() {
    let rows = || {
        Table::new(
            vec![0.0, 3.0],
            vec![2.0; 2],
            Interpolation::Linear,
            Outside::Zero,
        )
        .unwrap()
    };
    let mut scope = Scope::new();
    scope.define_table("f", rows().into_parameter()).unwrap();
    scope.define_table("g", rows()).unwrap();
    let expr = scope.parse("x*f(t)^2 + 5*g(t) + f(0)*x^2").unwrap();
    let found: Vec<[f64; 2]> = (expr.parts_named("f").iter())
        .map(|call| {
            let derivative = expr.derivative_on_grid(call, &[axis(-4.0, 4.0, 8)], TIMES);
            [&call.as_table_call().unwrap().1, &derivative].map(|e| value_at(e, 3.0, 1.0))
        })
        .collect();
    assert_eq!(found, [[1.0, 12.0], [0.0, 9.0]]);
    let print = |text| scope.parse(text).unwrap().fingerprint();
    assert_eq!(print("f(t) + g(t)"), print("g(t) + g(t)"));
}

#[test]
fn the_gradient_is_the_transpose_of_the_interpolation() {
    let arguments = || (-3..=33).map(|k| (f64::from(k) / 10.0, f64::from(k).cos()));
    for interpolation in [
        Interpolation::Cubic,
        Interpolation::Linear,
        Interpolation::Constant,
    ] {
        for rows in 2..=KNOTS.len() {
            let rising = KNOTS[..rows].to_vec();
            for knots in [rising.iter().rev().copied().collect(), rising] {
                let unit = |row| {
                    let values: Vec<f64> = (0..rows).map(|k| f64::from(k == row)).collect();
                    let table =
                        Table::new(knots.clone(), values.clone(), interpolation, Outside::Zero)
                            .unwrap();
                    assert_eq!((table.abscissae(), table.values()), (knots.clone(), values));
                    table
                };
                let mut gradient = TableGradient::new(&unit(0));
                arguments().for_each(|(at, weight)| gradient.add(at, weight));
                for (row, actual) in gradient.finish().into_iter().enumerate() {
                    let table = unit(row);
                    let expected =
                        arguments().map(|(at, weight)| weight * table.derivative(0, at, &mut 0));
                    assert_close(actual, expected.sum(), 1e-13, "transpose");
                }
            }
        }
    }
}
