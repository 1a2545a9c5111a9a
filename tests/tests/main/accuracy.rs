//! Results against closed forms and an independent solver.

use std::sync::LazyLock;

use zassenhaus::runtime::stepper::Stepper;
use zassenhaus::schemes::{self, Gauss8, Gauss10, Lobatto8, Mz4, Mz6, Mz8};
use zassenhaus::{Complex64, Expr, Grid, Problem, Solver};
use zassenhaus_tests::problems::{CHIRPED_LASER, Case, MODULATED_LATTICE, SHAKEN_WELL, STEEP_WALL};
use zassenhaus_tests::reference::{self, distance};
use zassenhaus_tests::work::fixed;

/// The potentials are written out again here, so the references do not rest on the parser either.
pub(crate) static CHIRPED: LazyLock<Vec<Complex64>> = LazyLock::new(|| {
    let problem = CHIRPED_LASER.problem();
    let x = problem.grid().positions();
    reference::solve(&problem, CHIRPED_LASER.reference_steps, |t| {
        let s = t - 1.0;
        let field = 10.0 * (-10.0 * s * s).exp() * (500.0 * s.powi(4) + 10.0).sin();
        x.iter()
            .map(|x| x.powi(4) / 5.0 - 2.0 * x * x + x * field)
            .collect()
    })
});

pub(crate) static LATTICE: LazyLock<Vec<Complex64>> = LazyLock::new(|| {
    let problem = MODULATED_LATTICE.problem();
    let shape = |x: &f64| {
        let angle = 0.4 * std::f64::consts::PI * x;
        angle.cos() + 0.3 * (3.0 * angle).sin()
    };
    let shape: Vec<f64> = problem.grid().positions().iter().map(shape).collect();
    reference::solve(&problem, MODULATED_LATTICE.reference_steps, |t| {
        shape
            .iter()
            .map(|v| v * (1.0 + (3.0 * t).sin() / 2.0))
            .collect()
    })
});

#[test]
fn the_papers_layout_solves_the_papers_problem() {
    let problem = CHIRPED_LASER.problem();
    let runs: [(&dyn Stepper, _, _); 3] = [(&Mz4, 400, 1e-4), (&Mz6, 200, 1e-7), (&Mz8, 200, 1e-9)];
    for (scheme, steps, bound) in runs {
        let solution = fixed(&problem, scheme, steps);
        let error = solution.distance_from(&CHIRPED);
        assert!(error <= bound, "{}: {error:e}", scheme.name());
        assert_eq!(solution.warnings(), []);
    }
}

/// The FFTs that each scheme takes to reach `bound` in the given steps.
fn work(case: Case, exact: &[Complex64], bound: f64, steps: [u64; 3]) -> [u64; 3] {
    let schemes: [&dyn Stepper; 3] = [&Gauss8, &Lobatto8, &Gauss10];
    std::array::from_fn(|j| {
        let solution = fixed(&case.problem(), schemes[j], steps[j]);
        let error = solution.distance_from(exact);
        assert!(error <= bound, "{}: {error:e}", schemes[j].name());
        solution.ffts()
    })
}

#[test]
fn the_quadrature_layouts_need_few_ffts() {
    let chirped = work(CHIRPED_LASER, &CHIRPED, 1e-8, [40, 32, 28]);
    let lattice = work(MODULATED_LATTICE, &LATTICE, 1e-10, [40, 42, 30]);
    assert!(chirped.iter().any(|&ffts| ffts <= 650) && lattice.iter().any(|&ffts| ffts <= 700));
    insta::assert_snapshot!(format!("chirped-laser {chirped:?}, modulated-lattice {lattice:?}"), @"chirped-laser [658, 604, 570], modulated-lattice [562, 612, 758]");
}

/// A coherent state of `x²/2 − F x cos ωt`, which follows the classical path from rest at `x = 1`.
fn coherent_state(grid: &Grid, epsilon: f64, (force, omega): (f64, f64), t: f64) -> Vec<Complex64> {
    let b = force / (1.0 - omega * omega);
    let a = 1.0 - b;
    let (q, p) = (
        a * t.cos() + b * (omega * t).cos(),
        -a * t.sin() - b * omega * (omega * t).sin(),
    );
    // On the path, the action is qp/2 + ∫ q F cos(ωt)/2 dt.
    let beat = |frequency: f64| (frequency * t).sin() / (2.0 * frequency);
    let driven = a * (beat(omega - 1.0) + beat(omega + 1.0)) + b * (t / 2.0 + beat(2.0 * omega));
    let action = 0.5 * (q * p + force * driven);
    let value = |x: &f64| {
        let phase = p * (x - q) + action - 0.5 * epsilon * t;
        (Complex64::new(-0.5 * (x - q).powi(2), phase) / epsilon).exp()
    };
    grid.positions().iter().map(value).collect()
}

#[test]
fn every_scheme_follows_the_driven_oscillator() {
    let (grid, epsilon, (force, omega)) = (Grid::new(-4.0, 4.0, 243).unwrap(), 0.05, (2.0, 7.0));
    let state = |t| coherent_state(&grid, epsilon, (force, omega), t);
    let potential = |x: Expr, t: Expr| x.powi(2) / 2.0 - force * x * (omega * t).cos();
    let problem = Problem::new(grid, potential, state(0.0), 2.0)
        .with_epsilon(epsilon)
        .with_mass(1.0);
    for scheme in schemes::all() {
        let bound = match scheme.order() {
            2 => 1e-3,
            4 => 1e-7,
            _ => 1e-10,
        };
        let error = fixed(&problem, scheme, 300).distance_from(&state(2.0));
        assert!(error < bound, "{}: {error:e}", scheme.name());
    }
}

#[test]
fn every_scheme_keeps_the_norm_and_retraces_its_steps() {
    let case = Case {
        potential: "-2*exp(-(x - 0.2*sin(9*t))^2)",
        points: 384,
        ..SHAKEN_WELL
    };
    let problem = case.problem();
    let norm = |state: &[Complex64]| state.iter().map(Complex64::norm_sqr).sum::<f64>();
    for scheme in schemes::all() {
        let there = fixed(&problem, scheme, 16).into_state();
        assert!(
            (norm(&there) / norm(problem.initial()) - 1.0).abs() < 1e-13,
            "{}",
            scheme.name()
        );
        assert!(distance(&there, problem.initial()) > 0.5);

        let potential = |x: Expr, t: Expr| -2.0 * (-(x - 0.2 * (9.0 * t).sin()).powi(2)).exp();
        let reversed = Problem::new(*problem.grid(), potential, there, 0.0)
            .with_start(1.0)
            .with_epsilon(case.epsilon);
        let error = fixed(&reversed, scheme, 16).distance_from(problem.initial());
        assert!(error < 1e-10, "{}: {error:e}", scheme.name());
    }
}

#[test]
fn a_potential_that_does_not_separate_is_resolved_however_fast_it_shakes() {
    let problem = SHAKEN_WELL.problem();
    let exact = reference::exact(&SHAKEN_WELL);
    // Each step spans two periods.
    assert!(fixed(&problem, &Gauss8, 24).distance_from(&exact) < 1e-7);
    let sampled = Solver::new(&problem)
        .scheme(Gauss8)
        .steps(24)
        .nodes(4)
        .run()
        .unwrap();
    assert!(sampled.distance_from(&exact) > 1e-3);
}

#[test]
fn a_wall_that_the_state_does_not_reach_costs_little() {
    let work = |x: (f64, f64), points| {
        let case = Case {
            x,
            points,
            time: (0.0, 1.0),
            ..STEEP_WALL
        };
        fixed(&case.problem(), &Mz6, 80).ffts()
    };
    // The potential rises to 400 on the short grid, and to 200,000 on the long one.
    assert!(work((-5.0, 7.0), 600) < 2 * work((-2.0, 7.0), 450));
}

#[test]
fn a_large_grid_gives_the_small_grids_answer() {
    let refinement = 32;
    let short = Case {
        time: (0.8, 1.3),
        ..CHIRPED_LASER
    };
    let moving = Case {
        potential: "x^2/4 - exp(-(x + 2 - sin(t))^2)",
        ..short
    };
    for (case, scheme) in [
        (short, &Gauss8 as &dyn Stepper),
        (short, &Mz6),
        (moving, &schemes::Lobatto6),
    ] {
        let large = Case {
            points: refinement * case.points,
            ..case
        };
        let (small, large) = (
            fixed(&case.problem(), scheme, 16),
            fixed(&large.problem(), scheme, 16),
        );
        let thinned: Vec<_> = large.state().iter().step_by(refinement).copied().collect();
        assert!(small.distance_from(&thinned) < 1e-10, "{}", scheme.name());
        assert!(
            large.ffts() <= small.ffts() * 5 / 4,
            "round-off at high wave numbers costs products"
        );
    }
}
