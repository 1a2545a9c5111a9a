//! Every public item of expressions and tables.

use zassenhaus::runtime::{ExprError, Interpolation, Outside, Potential, Scope, Table, TableError};
use zassenhaus::{Complex64, Expr};

#[track_caller]
fn assert_value(expr: Expr, expected: f64) {
    let value = expr.at(0.5.into(), 2.0.into()).value().unwrap();
    assert!((value - expected).abs() < 1e-14, "{value}, not {expected}");
}

#[test]
fn functions_have_their_values() {
    let (x, u) = (Expr::x(), 0.5_f64);
    macro_rules! as_for_floats {
        ($($name:ident)*) => {$(assert_value(Expr::$name(&x), u.$name());)*};
    }
    as_for_floats!(sin cos tan sinh cosh tanh exp ln log10 abs atan asin acos asinh sqrt);
    let erf = 0.520_499_877_813_046_5;
    assert_value(x.erf(), erf);
    assert_value(x.erfc(), 1.0 - erf);
    assert_value(x.sech(), 1.0 / u.cosh());
    assert_value(x.sinc(), u.sin() / u);
    assert_value((-&x).sign(), -1.0);
    assert_value((-x.clone()).step(), 0.0);
    assert_value(x.window(0.5, Expr::t()), 1.0);
    assert_value(x.min(0.25) + x.max(Expr::t()), 2.25);
    assert_value(x.powi(-2) + x.pow(3.0) + x.pow(Expr::t()), 4.375);
    assert_value(Expr::signal(|t| 3.0 * t), 6.0);
    assert_value([Expr::from(&x), Expr::from(1.0)].into_iter().sum(), 1.5);
    let values: Vec<Complex64> = (Expr::i() * x).complex_values(&[2.0]).unwrap();
    assert_eq!(values, [Complex64::new(0.0, 2.0)]);
}

#[test]
fn arithmetic_takes_values_references_and_floats() {
    let (x, t) = (Expr::x, Expr::t);
    macro_rules! each_form {
        ($($op:tt)*) => {$(
            for expr in [
                x() $op t(), x() $op &t(), &x() $op t(), &x() $op &t(),
                x() $op 2.0, &x() $op 2.0, 0.5 $op t(), 0.5 $op &t(),
            ] {
                assert_value(expr, 0.5 $op 2.0);
            }
        )*};
    }
    each_form!(+ - * /);
}

fn table(
    abscissae: &[f64],
    values: &[f64],
    interpolation: Interpolation,
) -> Result<Table, TableError> {
    Table::new(
        abscissae.to_vec(),
        values.to_vec(),
        interpolation,
        Outside::Zero,
    )
}

#[test]
fn a_scope_takes_any_name_that_the_release_took() -> Result<(), ExprError> {
    let squares = |how| table(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 4.0, 9.0], how).unwrap();
    for name in [
        "ω", "y", "z", "eV", "fs", "angstrom", "floor", "mod", "absorber",
    ] {
        let mut scope = Scope::new();
        scope.define(name, Expr::t() + 1.0)?;
        assert_value(scope.parse(&format!("{name} * x"))?, 1.5);
        for (how, value) in [
            (Interpolation::Cubic, 0.25),
            (Interpolation::Linear, 0.5),
            (Interpolation::Constant, 0.0),
        ] {
            let mut scope = Scope::default();
            scope.define_table(name, squares(how))?;
            assert_value(scope.parse(&format!("{name}(x) + {name}(9*t)"))?, value);
        }
        let text = format!("2 * {name}");
        assert_eq!(Scope::free_names(&text)?, [name]);
    }
    let error: ExprError = Scope::new().parse("1 + nothing").unwrap_err();
    assert_eq!(error.span(), Some(4..11));
    Ok(())
}

#[test]
fn table_errors_keep_their_variants_and_fields() {
    assert_eq!(Interpolation::default(), Interpolation::Cubic);
    assert_eq!(Outside::default(), Outside::Error);
    let error = |x: &[f64], y: &[f64]| table(x, y, Interpolation::Linear).unwrap_err();
    assert_eq!(
        error(&[0.0, 1.0], &[0.0]),
        TableError::UnequalColumns {
            abscissae: 2,
            values: 1
        }
    );
    assert_eq!(error(&[0.0], &[0.0]), TableError::TooShort { rows: 1 });
    assert_eq!(
        error(&[0.0, 1.0], &[0.0, f64::NAN]),
        TableError::NotFinite { row: 2 }
    );
    assert_eq!(
        error(&[0.0, 2.0, 1.0], &[0.0; 3]),
        TableError::NotMonotonic {
            row: 3,
            abscissa: 1.0,
            previous: 2.0
        }
    );
    let steep = error(&[0.0, 1e-300], &[0.0, 1e300]);
    assert_eq!(
        steep,
        TableError::TooSteep {
            row: steep.row().unwrap()
        }
    );
}
