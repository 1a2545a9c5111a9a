//! No step is judged unless it resolves the carriers and the gaps that it samples.

use std::f64::consts::PI;

use zassenhaus::{Complex64, Expr, Objective, Observable, Solver, schemes};
use zassenhaus_tests::build::{problem, problem_in, scope};

use crate::files::{observed, read};

/// The published figures have five digits.
fn assert_populations(name: &str, tolerance: f64, right: &[f64]) {
    let problem = read(name, &[]);
    let levels = (0..right.len()).map(Observable::level);
    let (found, solution) = observed(Solver::new(&problem).tolerance(tolerance), levels);
    let is_right = |(a, b): (&f64, &f64)| (a - b).abs() < 2.0 * tolerance + 5e-6;
    assert!(
        found.iter().zip(right).all(is_right),
        "{name} to {tolerance}: {found:?}"
    );
    assert_eq!(solution.warnings(), []);
}

#[test]
fn a_half_pulse_leaves_half_on_each_level() {
    for tolerance in [1e-1, 1e-3, 1e-5] {
        assert_populations("half-pulse", tolerance, &[0.5, 0.5]);
    }
    let problem = read("half-pulse", &[]);
    for scheme in ["strang", "s6", "srkn6b"] {
        let solver = Solver::new(&problem).scheme(schemes::named(scheme).unwrap());
        let (found, _) = observed(solver.tolerance(1e-2), [Observable::level(1)]);
        assert!((found[0] - 0.5).abs() < 2e-2, "{scheme}: {found:?}");
    }
}

#[test]
fn pulses_with_their_carriers_excite_a_molecule() {
    assert_populations("pump-probe", 1e-2, &[0.23064, 0.76936]);
    assert_populations("three-levels", 1e-3, &[0.20228, 0.12237, 0.67535]);
}

#[test]
fn a_gradient_sees_the_resonance_even_from_a_field_of_zero() {
    // A pulse of this area takes the ground state to cos(area/2)|0⟩ − i e^(−iT) sin(area/2)|1⟩.
    for area in [PI / 2.0, 0.0] {
        let mut scope = scope();
        scope.define("area", Expr::parameter("area", area)).unwrap();
        let pulse = "area/(100*pi) * sin(t/200)^2 * cos(t)";
        let formulas = [&*format!("0 | {pulse}; {pulse} | 1"), "1; 0"];
        let problem = problem_in(&scope, formulas, &[(0.0, 1.0, 4)], 200.0 * PI);
        let ground = problem.initial()[..4].iter();
        let target = (ground.clone().copied()).chain(ground.map(|u| -Complex64::I * u));
        let objective = Objective::overlap(target.collect());
        let gradient = (Solver::new(&problem).tolerance(1e-3))
            .gradient(objective, &["area"])
            .unwrap();
        assert!((gradient.value() - (1.0 + area.sin())).abs() < 1e-2);
        let slope = gradient.by("area").unwrap()[0];
        assert!((slope - area.cos()).abs() < 1e-2, "{slope} at {area}");
    }
}

#[test]
fn a_static_gap_that_a_kick_bridges_is_resolved() {
    // The plane wave of level 1 is in resonance with that of level 0 whose wave number is 10.
    let potential = "0 | 0.05*exp(10*i*x); 0.05*exp(-10*i*x) | 50";
    let ring = problem(potential, "0; 1", &[(-PI, PI, 32)], 10.0);
    let solver = Solver::new(&ring).scheme(schemes::S10).tolerance(1e-2);
    let (found, _) = observed(solver, [Observable::level(0)]);
    assert!((found[0] - 0.5_f64.sin().powi(2)).abs() < 1e-2, "{found:?}");
}

#[test]
fn a_gap_that_the_state_never_meets_and_a_root_in_time_cost_few_steps() {
    let steps = |potential: &str, initial: &str| {
        let problem = problem(potential, initial, &[(-12.0, 12.0, 96)], 2.0);
        let solver = Solver::new(&problem).scheme(schemes::S10).tolerance(1e-6);
        solver.run().unwrap().steps()
    };
    let with_wall = |wall: &str| {
        let potential = format!("x^2/2 | 0.3*sin(t); 0.3*sin(t) | x^2/2 + 1 + {wall}");
        steps(&potential, "exp(-x^2/2); 0")
    };
    assert!(with_wall("1e9*step(abs(x) - 11)") <= 2 * with_wall("0"));
    assert!(steps("x^2/2 + x*sqrt(t)", "exp(-x^2/2)") < 100);
}

#[test]
fn several_lanczos_stages_share_what_a_step_may_leave_out() {
    let pulse = "0.003*cos(t)";
    let atom = problem(
        &format!("0 | {pulse}; {pulse} | 1"),
        "exp(-x^2/1e4); 0",
        &[(-900.0, 900.0, 48)],
        200.0,
    );
    let run = Solver::new(&atom)
        .scheme(schemes::Cf6x5opt)
        .tolerance(1e-4)
        .run()
        .unwrap();
    assert!(run.steps() < 500, "{}", run.steps());
}
