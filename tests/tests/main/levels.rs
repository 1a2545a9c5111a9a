//! Coupled levels against closed forms and an independent solver.

use std::f64::consts::PI;

use zassenhaus::runtime::stepper::PotentialClass;
use zassenhaus::runtime::{Absorber, Error, Observable};
use zassenhaus::{Complex64, Problem, Solver, schemes};
use zassenhaus_tests::build::{expr, problem};
use zassenhaus_tests::reference;

/// A state that does not move, for problems that are about the levels alone.
const UNIFORM: [(f64, f64, usize); 1] = [(0.0, 1.0, 2)];

fn final_values(problem: &Problem, observables: impl IntoIterator<Item = Observable>) -> Vec<f64> {
    let mut run = Solver::new(problem).observe(observables).start().unwrap();
    while run.advance().unwrap() {}
    run.frame().observables().to_vec()
}

#[test]
fn a_rotating_field_gives_rabis_population() {
    let problem = problem(
        "0 | 0.4*exp(2*i*t); 0.4*exp(-2*i*t) | 2.6",
        "1; 0",
        &UNIFORM,
        7.0,
    );
    let exact = 0.64 * (0.5 * 7.0_f64).sin().powi(2);
    assert!((final_values(&problem, [Observable::level(1)])[0] - exact).abs() < 1e-8);
}

#[test]
fn a_sweep_gives_landau_and_zeners_population() {
    let problem = problem("t/2 | 0.3; 0.3 | -t/2", "0; 0", &UNIFORM, 60.0)
        .with_start(-60.0)
        .with_eigenstate(0)
        .unwrap();
    let found = final_values(
        &problem,
        [
            Observable::adiabatic_level(1),
            Observable::adiabatic_level(0),
        ],
    );
    assert!(
        (found[0] - (-2.0 * PI * 0.09).exp()).abs() < 1e-5,
        "{found:?}"
    );
    assert!((found[0] + found[1] - 1.0).abs() < 1e-10);
}

#[test]
fn each_scheme_has_the_order_that_it_states_for_a_matrix_or_is_refused() {
    let potential = "x^2/2 | sin(x)*exp(i*t) | 0.3; sin(x)*exp(-i*t) | (x - 1)^2/2 | x*cos(t)/2; 0.3 | x*cos(t)/2 | x^2/2 + 1";
    let problem = problem(
        potential,
        "exp(-x^2/2); 0; 0.5*exp(-(x - 1)^2/2)",
        &[(-10.0, 10.0, 64)],
        1.5,
    )
    .with_absorber(Absorber::new(expr("0.02*x^2")));
    let exact = reference::solve_coupled(&problem, 60, |[x, ..], t| {
        let (w, a, b) = (
            Complex64::new(0.0, -0.02 * x * x),
            Complex64::from_polar(x.sin(), t),
            (x * t.cos() / 2.0).into(),
        );
        vec![
            w + x * x / 2.0,
            a,
            0.3.into(),
            a.conj(),
            w + (x - 1.0).powi(2) / 2.0,
            b,
            0.3.into(),
            b,
            w + x * x / 2.0 + 1.0,
        ]
    });
    for scheme in schemes::all() {
        let runs = [12, 24].map(|steps| Solver::new(&problem).scheme(scheme).steps(steps).run());
        let Some(order) = scheme.order_for(PotentialClass::Matrix) else {
            assert!(
                runs[0]
                    .as_ref()
                    .is_err_and(|error| error.to_string().contains("scalar potential"))
            );
            continue;
        };
        let [coarse, fine] = runs.map(|run| run.unwrap().distance_from(&exact));
        assert!(
            (coarse / fine).log2() > f64::from(order) - 0.5,
            "{}: {coarse:e}, {fine:e}",
            scheme.name()
        );
    }
    for solver in [
        Solver::new(&problem),
        Solver::new(&problem).scheme(schemes::Srkn11b),
    ] {
        assert!(solver.tolerance(1e-9).run().unwrap().distance_from(&exact) < 1e-9);
    }
}

#[test]
fn a_matrix_that_is_not_hermitian_is_refused() {
    for potential in [
        "0 | x; -x | 0",
        "0 | i; i | 0",
        "i*x | 0; 0 | 0",
        "0 | window(t, 0.7, 0.7001); 0 | 0",
    ] {
        let error = Solver::new(&problem(potential, "1; 0", &[(0.0, 1.0, 8)], 1.0))
            .run()
            .unwrap_err();
        assert!(
            matches!(error, Error::NotHermitian { .. }) && error.is_bad_input(),
            "{potential}: {error}"
        );
    }
    assert!(
        Solver::new(&problem("0 | 1; 1", "1; 0", &UNIFORM, 1.0))
            .run()
            .unwrap_err()
            .to_string()
            .contains("row")
    );
}
