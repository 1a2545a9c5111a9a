//! The variants and fields that the release added to the runtime's errors and warnings.

use zassenhaus_runtime::{
    Absorber, Complex64, Error, Expr, Grid, Objective, Problem, Solver, Warning, schemes,
};

use super::cases::{self, formula, on_a_line};

/// Gives each variable its type, and prints them all.
macro_rules! typed {
    ($($field:ident: $type:ty),*) => {{
        $(let $field: $type = $field;)*
        [$(format!("{}={:?}", stringify!($field), $field)),*].join(" ")
    }};
}

fn error_fields(error: Error) -> String {
    match error {
        Error::NotHermitian {
            row,
            column,
            position,
            t,
            ..
        } => {
            typed!(row: usize, column: usize, position: Vec<f64>, t: f64)
        }
        Error::NegativeAbsorber {
            position, value, ..
        } => typed!(position: Vec<f64>, value: f64),
        Error::UnsuitableScheme { scheme, reason, .. } => typed!(scheme: String, reason: String),
        Error::EigenUnconverged(why) => typed!(why: String),
        Error::NoGradient { name, reason, .. } => typed!(name: String, reason: String),
        Error::NonFiniteInitial { elsewhere, .. }
        | Error::NonFinitePotential { elsewhere, .. }
        | Error::NonFiniteState { elsewhere, .. } => typed!(elsewhere: Vec<f64>),
        Error::Unstable { t, .. } => typed!(t: f64),
        Error::DegenerateInitial | Error::Interrupted => format!("{error:?}"),
        _ => panic!("{error}"),
    }
}

#[track_caller]
fn assert_fails<T>(result: Result<T, Error>, fields: &str) {
    let found = error_fields(result.err().unwrap());
    assert!(found.contains(fields), "{found}");
}

#[test]
fn errors_keep_their_variants_and_fields() -> Result<(), Error> {
    let run = |problem: Problem| Solver::new(&problem).steps(4).run();
    let well = on_a_line("x^2/2", "exp(-x^2/2)", 8.0, 32, 1.0);
    let rows = [["0", "1"], ["2", "0"]].map(|row| row.map(formula).to_vec());
    let lopsided = Problem::coupled(*well.grid(), rows.into(), vec![Complex64::ONE; 64], 1.0);
    assert_fails(run(lopsided), "column=");
    let source = Absorber::new((-1.0).into());
    assert_fails(run(well.clone().with_absorber(source)), "value=-1.0");

    let plane = Grid::new(0.0, 8.0, 8)?.with_axis(0.0, 8.0, 8)?;
    let pole = Problem::new(
        plane,
        1.0 / (Expr::y() - 3.0),
        vec![Complex64::ONE; 64],
        1.0,
    );
    assert_fails(run(pole), "elsewhere=[3.0]");
    let levels = cases::levels();
    let scalar_only = Solver::new(&levels).scheme(schemes::Gradient4);
    assert_fails(scalar_only.run(), "scheme=\"gradient4\"");

    let solver = Solver::new(&well).steps(4);
    let position = || Objective::expectation(Expr::x());
    assert_fails(
        solver.gradient_with(position(), &[], |_| false),
        "Interrupted",
    );
    Ok(())
}

fn warning_fields(warning: Warning) -> String {
    match warning {
        Warning::SpectrumAtEdge { axis, kink, .. } => typed!(axis: usize, kink: Option<String>),
        Warning::PacketAtBoundary { axis, .. } => typed!(axis: usize),
        Warning::InitialStateAliased {
            error,
            suggested_points,
            axis,
            ..
        }
        | Warning::PotentialAliased {
            error,
            suggested_points,
            axis,
            ..
        } => {
            typed!(error: f64, suggested_points: usize, axis: usize)
        }
        Warning::JumpDisplaced { error, axis, .. } => typed!(error: f64, axis: usize),
        Warning::EigenstatesUnresolved {
            amplitude, axis, ..
        } => {
            typed!(amplitude: f64, axis: usize)
        }
        Warning::TooFewSteps { error, .. } => typed!(error: f64),
        Warning::AbsorberReturns {
            reflected,
            leaked,
            axis,
            ..
        } => {
            typed!(reflected: f64, leaked: f64, axis: usize)
        }
        Warning::YieldsMixed { crossed, axis, .. } => typed!(crossed: f64, axis: usize),
        Warning::SplineRings {
            table, at, range, ..
        } => {
            typed!(table: String, at: f64, range: [f64; 2])
        }
        Warning::AccuracyLimited {
            error,
            cause,
            tolerance,
            ..
        } => {
            typed!(error: f64, cause: String, tolerance: Option<f64>)
        }
        Warning::MotionUnresolved { t, interval, .. } => typed!(t: f64, interval: f64),
        _ => String::new(),
    }
}

#[test]
fn a_warning_names_the_axis_that_is_too_short() -> Result<(), Error> {
    let grid = Grid::new(-8.0, 8.0, 48)?.with_axis(-2.0, 2.0, 16)?;
    let packet = grid.sample(&formula("exp(-(x^2 + y^2)/2)"))?;
    let problem = Problem::new(grid, formula("(x^2 + y^2)/2"), packet, 1.0).with_mass(1.0);
    let warnings = Solver::new(&problem).steps(40).run()?.warnings().to_vec();
    let mut boundaries = (warnings.into_iter())
        .filter(|warning| matches!(warning, Warning::PacketAtBoundary { .. }))
        .map(warning_fields);
    assert_eq!(boundaries.next().as_deref(), Some("axis=1"));
    Ok(())
}
