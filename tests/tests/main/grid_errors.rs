//! The measured errors of the grid, against closed forms and converged values.

use zassenhaus::runtime::{Interpolation, Outside, Table, Warning};
use zassenhaus::{Absorber, Expr, Observable, Problem, Solver};
use zassenhaus_tests::build::{expr, grid, problem, problem_in, scope};

use crate::files::{equation, read};

#[track_caller]
fn assert_within_five(estimate: f64, error: f64) {
    let ratio = estimate / error.abs();
    assert!((0.2..5.0).contains(&ratio), "{estimate:e} for {error:e}");
}

#[track_caller]
fn assert_errors(problem: &Problem, exact: &[f64]) {
    let states = problem.eigenstates(exact.len()).unwrap();
    for ((energy, estimate), exact) in states.energies().iter().zip(states.errors()).zip(exact) {
        assert_within_five(*estimate, energy - exact);
    }
}

#[test]
fn a_thin_barrier_and_a_hard_wall_get_their_errors_and_a_warning() {
    let thinner = ("potential", "x^2/2 + 2e4*exp(-(x/1e-4)^2)");
    for (problem, exact) in [
        (equation("thin-barrier", &[]), 1.233_657),
        // Nearly the level of a delta function with the same area.
        (equation("thin-barrier", &[thinner]), 1.23),
        (equation("walled-level", &[]), 4.890_958),
        (equation("walled-level", &[("points", "97")]), 4.890_958),
    ] {
        assert_errors(&problem, &[exact]);
        let states = problem.eigenstates(1).unwrap();
        assert!(matches!(
            states.warnings(),
            [Warning::EigenstatesUnresolved { .. }]
        ));
    }
    let thinner = read("thin-barrier", &[thinner]);
    let solution = Solver::new(&thinner).run().unwrap();
    assert!(matches!(
        solution.warnings(),
        [Warning::PotentialAliased { .. }]
    ));
}

#[test]
fn the_errors_of_a_coarse_grid_and_of_a_small_box_are_measured() {
    let ladder = [0.5, 1.5, 2.5];
    let on = |potential, axes: &[_]| problem(potential, "0", axes, 1.0);
    assert_errors(&on("x^2/2", &[(-10.0, 10.0, 24)]), &ladder);
    assert_errors(&on("x^2/2", &[(-4.0, 4.0, 64)]), &ladder);
    assert_errors(&on("-sech(x)^2", &[(-6.0, 6.0, 128)]), &[-0.5]);
    assert_errors(
        &on("abs(x)", &[(-9.0, 9.1, 100)]),
        &[0.808_616_517, 1.855_757_081],
    );
    let plane = on("(x^2 + 4*y^2)/2", &[(-3.5, 3.5, 32), (-6.0, 6.0, 24)]);
    assert_errors(&plane, &[1.5, 2.5]);
    let levels = problem(
        "x^2/2 | 0.2*i; -0.2*i | x^2/2",
        "0; 0",
        &[(-9.0, 9.0, 22)],
        1.0,
    );
    assert_errors(&levels, &[0.3, 0.7]);
}

#[test]
fn arrays_and_tables_that_end_with_the_box_are_measured_too() {
    for axis in [(-10.0, 10.0, 24), (-4.0, 4.0, 64)] {
        let line = grid(&[axis]);
        let values = Vec::from_iter(line.positions().iter().map(|x| x * x / 2.0));
        let array = Expr::from_samples(&[axis], values.clone()).unwrap();
        assert_errors(
            &Problem::new(line, array, Vec::new(), 1.0).with_mass(1.0),
            &[0.5],
        );

        let table = Table::new(
            line.positions(),
            values,
            Interpolation::Cubic,
            Outside::Error,
        );
        let mut scope = scope();
        scope.define_table("f", table.unwrap()).unwrap();
        assert_errors(&problem_in(&scope, ["f(x)", "0"], &[axis], 1.0), &[0.5]);
    }
}

#[test]
fn a_box_that_hardly_moves_a_state_does_not_confine_it() {
    let states = problem("-sech(x)^2", "0", &[(-9.0, 9.0, 128)], 1.0)
        .eigenstates(1)
        .unwrap();
    assert!((1e-8..1e-6).contains(&states.errors()[0]) && !states.is_confined_by_box(0));
}

#[test]
fn a_check_finds_the_distance_from_the_true_state() {
    // After a period, a coherent state is the negative of itself.
    let period = std::f64::consts::TAU;
    for axis in [(-10.0, 10.0, 40), (-6.0, 6.0, 96), (-12.0, 12.0, 96)] {
        let by_formula = problem("x^2/2", "exp(-(x - 2)^2/2)", &[axis], period);
        let by_array = by_formula
            .clone()
            .with_initial(by_formula.initial().to_vec());
        for problem in [by_formula, by_array] {
            let solver = Solver::new(&problem).tolerance(1e-10);
            let solution = solver.run().unwrap();
            let exact = Vec::from_iter(problem.initial().iter().map(|u| -u));
            let (error, check) = (
                solution.distance_from(&exact),
                solver.check(&solution).unwrap(),
            );
            assert_within_five(check.distance().max(2e-10), error.max(2e-10));
        }
    }
}

#[test]
fn a_check_finds_eigenstates_again_and_gives_the_observables() {
    let barrier = read("thin-barrier", &[]);
    let ground = barrier.eigenstates(1).unwrap().population(0);
    let solver = Solver::new(&barrier).observe([ground, Observable::expectation(expr("x^2"))]);
    let check = solver.check(&solver.run().unwrap()).unwrap();
    assert!(check.distance() > 0.3 && (check.frame().energy() - 1.233_657).abs() < 1e-2);
    let values = check.frame().observables();
    assert!(
        (values[0] - 1.0).abs() < 1e-6 && values[1] > 1.0,
        "{values:?}"
    );
}

#[test]
fn a_check_sees_what_a_layer_reflects_and_leaves_a_ring_closed() {
    let distance = |problem: &Problem| {
        let solver = Solver::new(problem).tolerance(1e-7);
        solver.check(&solver.run().unwrap()).unwrap().distance()
    };
    let leaving = |width: f64| {
        let packet = problem("0", "exp(-x^2/8 + 4*i*x)", &[(-30.0, 30.0, 256)], 12.0);
        distance(&packet.with_absorber(Absorber::layer(width)))
    };
    assert!(leaving(1.0) > 1e-2 && leaving(12.0) < 1e-4);
    let pi = std::f64::consts::PI;
    let axes = [(-pi, pi, 32), (-8.0, 8.0, 48)];
    assert!(distance(&problem("cos(x) + y^2/2", "exp(i*x - y^2/2)", &axes, 1.0)) < 1e-6);
}
