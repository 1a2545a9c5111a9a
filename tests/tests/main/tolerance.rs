//! The solver meets a tolerance, on problems of every kind, without much waste.

use rayon::prelude::*;
use zassenhaus::runtime::Warning;
use zassenhaus::schemes::{self, Gauss8, Srkn11b};
use zassenhaus::{Complex64, Problem, Solver};
use zassenhaus_tests::families::{BARRIER, STRONG_DRIVE};
use zassenhaus_tests::problems::*;
use zassenhaus_tests::reference::{exact, solve};
use zassenhaus_tests::work::fewest_steps;

use crate::accuracy::{CHIRPED, LATTICE};

const TOLERANCES: [f64; 8] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

fn check(name: &str, solver: &Solver, exact: &[Complex64], tolerances: &[f64]) {
    for &tolerance in tolerances {
        let solution = solver.clone().tolerance(tolerance).run().unwrap();
        let (error, estimate) = (
            solution.distance_from(exact),
            solution.error_estimate().unwrap(),
        );
        let run = format!("{name} by {} to {tolerance:e}", solution.scheme());
        assert!(error <= tolerance, "{run}: the error is {error:e}");
        assert!(
            estimate <= 1.1 * tolerance,
            "{run}: the estimate is {estimate:e}"
        );
        // That problem is a spline through a square wave, which does ring.
        let rings = |warning| matches!(warning, &Warning::SplineRings { .. });
        let expected = usize::from(name == SPLINE_PULSE.name);
        let warnings = solution.warnings();
        assert!(
            warnings.len() == expected && warnings.iter().all(rings),
            "{run}: {warnings:?}"
        );
    }
}

#[test]
fn every_tolerance_is_met_on_every_problem() {
    ALL[2..].par_iter().for_each(|case| {
        check(
            case.name,
            &Solver::new(&case.problem()),
            &exact(case),
            &TOLERANCES,
        );
    });
}

#[test]
fn the_benchmark_problems_take_at_most_three_times_the_best_fixed_work() {
    for (case, exact) in [(CHIRPED_LASER, &*CHIRPED), (MODULATED_LATTICE, &*LATTICE)] {
        let problem = case.problem();
        check(case.name, &Solver::new(&problem), exact, &TOLERANCES);
        for tolerance in [1e-4, 1e-7, 1e-10] {
            let solution = Solver::new(&problem).tolerance(tolerance).run().unwrap();
            let scheme = schemes::named(solution.scheme()).unwrap();
            let best = fewest_steps(&problem, scheme, exact, tolerance, 256).unwrap();
            assert!(
                solution.ffts() <= 3 * best.ffts(),
                "{} to {tolerance:e}",
                case.name
            );
        }
    }
}

#[test]
fn errors_that_halving_hardly_shrinks_are_not_underrated() {
    for (family, tolerance) in [(STRONG_DRIVE, 1e-5), (BARRIER, 1e-7)] {
        (0..12).into_par_iter().for_each(|seed| {
            let problem = family.draw(seed);
            let exact = solve(&problem, 2500, |t| problem.potential_at(t));
            let solution = Solver::new(&problem).tolerance(tolerance).run().unwrap();
            let error = solution.distance_from(&exact);
            assert!(error <= tolerance, "{} {seed}: {error:e}", family.name);
        });
    }
}

#[test]
fn the_estimate_of_an_exact_run_is_near_rounding() {
    let problem = LATE_KICK.problem();
    let solution = Solver::new(&problem).tolerance(1e-8).run().unwrap();
    let estimate = solution.error_estimate().unwrap();
    assert!(estimate < 1e-10, "{estimate:e}");
}

#[test]
fn no_scheme_steps_over_a_late_kick_or_a_jump() {
    for case in [LATE_KICK, BANG_BANG] {
        let (problem, exact) = (case.problem(), exact(&case));
        for scheme in schemes::all() {
            check(
                case.name,
                &Solver::new(&problem).scheme(scheme),
                &exact,
                &[1e-4],
            );
        }
    }
}

#[test]
fn a_run_backwards_meets_its_tolerance_too() {
    let case = SPLINE_PULSE;
    let backwards = Case {
        time: (case.time.1, case.time.0),
        ..case
    };
    let (problem, exact) = (backwards.problem(), exact(&backwards));
    check(
        case.name,
        &Solver::new(&problem).scheme(Gauss8),
        &exact,
        &[1e-8],
    );
    check(
        case.name,
        &Solver::new(&problem).scheme(Srkn11b),
        &exact,
        &[1e-8],
    );
}

#[test]
fn the_choice_of_scheme_follows_the_problem() {
    let chosen = |problem: Problem| Solver::new(&problem).run().unwrap().scheme().to_owned();
    assert_eq!(chosen(CHIRPED_LASER.problem()), "gauss8");
    assert_eq!(chosen(MOVING_WELL.problem()), "gradient6");
    assert!(chosen(MORSE.problem()).starts_with("gradient"));
    assert!(chosen(ROUGH_WELL.problem()).starts_with("srkn"));
    // Integrals are cheaper only where tiles share them between many points.
    assert!(!chosen(SHAKEN_WELL.problem()).starts_with("lobatto"));
    let finer = Case {
        points: 8192,
        ..SHAKEN_WELL
    };
    assert!(chosen(finer.problem()).starts_with("lobatto"));
}

#[test]
fn a_state_that_feels_the_boundary_is_reported() {
    let solution = Solver::new(&LEAKING.problem())
        .tolerance(1e-7)
        .run()
        .unwrap();
    assert!(solution.warnings()[0].to_string().contains("boundary"));
}

#[test]
fn a_singularity_in_time_ends_the_run_rather_than_stalling_it() {
    let singular = Case {
        potential: "x^2/2 + sin(x)/(t - 1.0001)^2",
        time: (0.0, 2.0),
        points: 64,
        ..STATIC_WELL
    };
    let error = Solver::new(&singular.problem())
        .scheme(Srkn11b)
        .tolerance(1e-6)
        .run()
        .unwrap_err();
    assert!(!error.is_bad_input(), "{error}");
}
