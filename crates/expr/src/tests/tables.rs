use super::*;
use crate::table::{Ringing, TableError};

fn table_of(abscissae: Vec<f64>, f: impl Fn(f64) -> f64, interpolation: Interpolation) -> Table {
    let values = abscissae.iter().map(|&u| f(u)).collect();
    Table::new(abscissae, values, interpolation, Outside::Error).unwrap()
}

#[test]
fn splines_reproduce_polynomials_in_either_direction() {
    for rows in 2..=KNOTS.len() {
        let polynomial = |u: f64| (u - 0.4).powi(rows.min(4) as i32 - 1) + 2.0 * u;
        let rising = KNOTS[..rows].to_vec();
        for knots in [rising.iter().rev().copied().collect(), rising] {
            let table = table_of(knots, polynomial, Interpolation::Cubic);
            let mut cursor = 0;
            for u in (0..=20)
                .chain((0..20).rev())
                .map(|j| KNOTS[rows - 1] * f64::from(j) / 20.0)
            {
                assert_close(
                    table.derivative(0, u, &mut cursor),
                    polynomial(u),
                    1e-14,
                    "spline",
                );
            }
        }
    }
}

#[test]
fn splines_have_two_continuous_derivatives_and_stay_within_their_bounds() {
    let table = table_of(KNOTS.into(), |u| (3.0 * u).sin(), Interpolation::Cubic);
    for order in 0..=2 {
        for &knot in &KNOTS[1..] {
            let [left, right] =
                [knot.next_down(), knot].map(|u| table.derivative(order, u, &mut 0));
            assert_close(left, right, 1e-13, "continuity");
        }
        let (low, high) = table.bounds(order, 0.2, 2.0);
        assert!((20..=200).all(|j| (low..=high).contains(&table.derivative(
            order,
            f64::from(j) / 100.0,
            &mut 0
        ))));
    }
}

#[test]
fn pieces_and_ends_follow_the_conventions() {
    let at = |text, t| value_at(&parse(text), 0.0, t);
    assert_eq!(
        [-0.1, 0.0, 1.0, 1.25_f64.next_down(), 3.0, 3.1].map(|t| at("constant(t)", t)),
        [0.0, 1.0, 2.0, 2.0, 28.0, 0.0]
    );
    assert_eq!(at("linear(t)", 2.75), (16.625 + 28.0) / 2.0);
    assert_eq!(
        [-1e-16, 3.0_f64.next_up()].map(|t| at("field(t)", t)),
        [1.0, 28.0]
    );
    assert!(at("field(t)", 3.0 + 1e-12).is_nan() && at("cubic(t)", f64::NAN).is_nan());
}

#[test]
fn bad_rows_are_named() {
    let error = |abscissae: &[f64], values: &[f64]| {
        Table::new(
            abscissae.into(),
            values.into(),
            Interpolation::Linear,
            Outside::Error,
        )
        .unwrap_err()
    };
    assert_eq!(error(&[0.0], &[1.0]), TableError::TooShort { rows: 1 });
    assert_eq!(error(&[0.0, 1.0], &[1.0]).row(), None);
    assert_eq!(error(&[0.0, 1.0], &[1.0, f64::NAN]).row(), Some(2));
    assert_eq!(error(&[0.0, 0.0], &[1.0, 2.0]).row(), Some(2));
    assert_eq!(error(&[3.0, 1.0, 2.0], &[0.0; 3]).row(), Some(3));
    assert_eq!(
        error(&[0.0, 1e-300], &[0.0, 1e300]),
        TableError::TooSteep { row: 1 }
    );
}

#[test]
fn reading_outside_a_table_is_foreseen() {
    let check = |text| {
        parse(text)
            .check_tables_in(&Region::new(&[[-1.0, 1.0]], [0.0, 3.0]))
            .map_err(|error| error.to_string())
    };
    for text in [
        "field(t)",
        "field(t*0.1*10)",
        "cubic(t + 5)",
        "field(t*(3 - t))",
        "field(x + 1 + sin(t))",
    ] {
        assert_eq!(check(text), Ok(()), "{text}");
    }
    for (text, message) in [
        (
            "x*field(t + 0.2)",
            "table `field` runs from 0 to 3 and has no value at 3.2, which is asked for at t = 3;",
        ),
        ("field(x)", "no value at −1, which is asked for at x = −1;"),
        ("field(x + 1 + 1.01*sin(t))", "at x = 1 and t = 1.5;"),
        ("field(4*exp(-1e6*(t - 2.1)^2))", "no value at 3."),
    ] {
        let error = check(text).unwrap_err();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn a_spline_rings_at_a_jump_but_not_at_a_smooth_peak() {
    let rows = || (0..=100).map(|k| f64::from(k) / 10.0).collect();
    let ringing =
        |f: fn(f64) -> f64, from| table_of(rows(), f, Interpolation::Cubic).ringing(from, 10.0);
    let square = |u| f64::from((2.95..5.95).contains(&u));
    let Ringing {
        at, data, spline, ..
    } = ringing(square, 0.0).unwrap();
    assert!([3.0, 6.0].iter().any(|jump| (at - jump).abs() < 0.2));
    assert_eq!(data, [0.0, 1.0]);
    assert!((spline[0] + 0.108).abs() < 1e-3 && (spline[1] - 1.108).abs() < 1e-3);
    assert_eq!(ringing(square, 7.0), None);
    // A stair within the range of the data, and a spike.
    assert!(ringing(|u| (u / 2.55).floor(), 0.0).is_some_and(|ringing| ringing.excess > 0.1));
    assert!(ringing(|u| f64::from(u == 5.0), 0.0).is_some());
    assert!(ringing(|u| (2.0 * u + 0.1).floor(), 0.0).is_some_and(|stairs| stairs.is_gross()));
    let smooth: [fn(f64) -> f64; 4] = [
        |u| (10.0 * u + 0.3).sin(),
        |u| (-((u - 5.05) / 0.25).powi(2)).exp(),
        |u| (1.0 - (2.0 - u).exp()).powi(2),
        |_| 1.0,
    ];
    smooth
        .into_iter()
        .for_each(|f| assert_eq!(ringing(f, 0.0), None));
}

#[test]
fn a_million_rows_are_interpolated_and_marked() {
    let knots: Vec<f64> = (0..=1_000_000).map(|k| f64::from(k) * 1e-5).collect();
    let mut scope = Scope::new();
    scope
        .define_table("pulse", table_of(knots, f64::sin, Interpolation::Cubic))
        .unwrap();
    let expr = scope.parse("x*pulse(0.7*t + 1)").unwrap();
    assert_close(
        value_at(&expr, 1.0, 4.321987),
        f64::sin(0.7 * 4.321987 + 1.0),
        1e-15,
        "interpolant",
    );
    let marks = expr.marks_in(&Region::new(&[[-5.0, 5.0]], [-1.0 / 0.7, 9.0 / 0.7]));
    assert!(marks.exhaustive);
    assert_eq!(marks.breaks.len(), 1_000_001 - 4);
}
