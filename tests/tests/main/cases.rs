//! Problems that people bring, each with its right answer.

use std::f64::consts::PI;

use rayon::prelude::*;
use zassenhaus::runtime::{Interpolation, Observable, Outside, Scope, Table, Warning};
use zassenhaus::{Complex64, Problem, Solution, Solver, schemes};
use zassenhaus_tests::build::{expr, grid, problem};
use zassenhaus_tests::{reference, sweep};

fn solve(problem: &Problem) -> Solution {
    Solver::new(problem).run().unwrap()
}

fn suggestion(solution: &Solution) -> usize {
    match solution.warnings() {
        [
            Warning::InitialStateAliased {
                suggested_points, ..
            }
            | Warning::PotentialAliased {
                suggested_points, ..
            }
            | Warning::SpectrumAtEdge {
                suggested_points, ..
            },
            ..,
        ] => *suggested_points,
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_aliased_initial_state_is_reported_with_a_size_that_holds_it() {
    for momentum in [20.0, 40.2, 9.0, 700.0] {
        let on = |points| {
            problem(
                "0",
                &format!("exp(-x^2/2 + {momentum}*i*x)"),
                &[(-10.0, 10.0, points)],
                1e-3,
            )
        };
        let cured = on(suggestion(&solve(&on(64))));
        assert!(cured.grid().points() as f64 <= 256.0_f64.max(12.0 * momentum));
        assert_eq!(solve(&cured).warnings(), []);
        assert!((Solver::new(&cured).start().unwrap().frame().momentum() - momentum).abs() < 1e-9);
    }
}

#[test]
fn an_aliased_potential_is_reported_with_a_size_that_resolves_it() {
    for rough in ["cos(20*x)", "3*cos(14*x)", "20*exp(-((x - 0.14)/0.03)^2)"] {
        let on = |points| {
            problem(
                &format!("x^2/2 + {rough}"),
                "exp(-x^2/2)",
                &[(-10.0, 10.0, points)],
                0.3,
            )
        };
        let cured = solve(&on(suggestion(&solve(&on(64)))));
        assert_eq!(cured.warnings(), [], "{rough}");
    }
}

#[test]
fn a_grid_that_the_motion_outgrows_is_reported_with_a_size_that_holds_it() {
    let on = |points| problem("50*x^2", "exp(-5*(x - 8)^2)", &[(-12.0, 12.0, points)], 0.3);
    assert_eq!(solve(&on(suggestion(&solve(&on(96))))).warnings(), []);
}

#[test]
fn sampled_motion_shows_every_oscillation() {
    for (potential, end, changes) in [
        ("x^2/2", 202.0 * PI, 200..=202),
        ("30*x*cos(300*t)", 0.2 * PI, 58..=60),
    ] {
        let problem = problem(potential, "exp(-(x - 2)^2/2)", &[(-12.0, 12.0, 128)], end);
        let solver = Solver::new(&problem).sample_motion();
        let (mut run, mut momenta) = (solver.start().unwrap(), Vec::new());
        while run.advance().unwrap() {
            while let Some(frame) = run.next_output() {
                momenta.extend(Some(frame.momentum()).filter(|p| p.abs() > 1e-6));
            }
        }
        let found = momenta
            .windows(2)
            .filter(|pair| pair[0] * pair[1] < 0.0)
            .count();
        assert!(
            changes.contains(&found),
            "{potential}: {found} in {} samples",
            momenta.len()
        );
        let (sampled, plain) = (run.finish().unwrap(), solve(&problem));
        assert!(sampled.state() == plain.state() && sampled.ffts() == plain.ffts());
        assert_eq!(sampled.notes(), []);
    }
}

#[test]
fn a_barrier_transmits_as_it_should_wherever_its_edges_fall() {
    [(2048, 0.05, 2.5e-3), (4096, 0.0, 4e-4)]
        .par_iter()
        .for_each(|&(points, shift, bound)| {
            let barrier = format!("2*window(x, {shift} - 0.5, {shift} + 0.5)");
            let problem = problem(
                &barrier,
                "exp(-(x + 40)^2/100 + 1.5*i*x)",
                &[(-150.0, 150.0, points)],
                55.0,
            );
            let solution = Solver::new(&problem).tolerance(1e-3).run().unwrap();
            let squares = |u: &[Complex64]| u.iter().map(Complex64::norm_sqr).sum::<f64>();
            let transmitted = squares(&solution.state()[points / 2..]) / squares(solution.state());
            assert!(
                (transmitted - 0.24673).abs() < bound,
                "{points}: {transmitted}"
            );
        });
}

#[test]
fn the_tolerance_holds_at_a_jump() {
    let problem = problem(
        "2.5*window(x, -0.5, 0.5)",
        "exp(-(x + 10)^2/8 + 2*i*x)",
        &[(-32.0, 32.0, 1024)],
        8.0,
    );
    let potential = problem.potential_at(0.0);
    let exact = reference::solve(&problem, 2400, |_| potential.clone());
    for solver in [
        Solver::new(&problem),
        Solver::new(&problem).scheme(schemes::Srkn11b),
    ] {
        for tolerance in [1e-3, 1e-4] {
            assert!(
                solver
                    .clone()
                    .tolerance(tolerance)
                    .run()
                    .unwrap()
                    .distance_from(&exact)
                    <= tolerance
            );
        }
    }
}

#[test]
fn a_spline_that_rings_is_reported_with_the_other_interpolations() {
    let warnings = |interpolation| {
        let times: Vec<f64> = (0..=100).map(|row| 0.1 * f64::from(row)).collect();
        let values = times
            .iter()
            .map(|t| f64::from((3.0..6.0).contains(t)))
            .collect();
        let mut scope = Scope::new();
        scope
            .define_table(
                "f",
                Table::new(times, values, interpolation, Outside::Error).unwrap(),
            )
            .unwrap();
        let problem = Problem::new(
            grid(&[(-12.0, 12.0, 128)]),
            scope.parse("x^2/2 + x*f(t)").unwrap(),
            Vec::new(),
            10.0,
        );
        solve(
            &problem
                .with_mass(1.0)
                .with_initial_formulas(vec![expr("exp(-x^2/2)")])
                .unwrap(),
        )
        .warnings()
        .to_vec()
    };
    let message = warnings(Interpolation::Cubic)[0].to_string();
    assert!(
        ["`f`", "1.108", "linear", "constant"]
            .iter()
            .all(|part| message.contains(part)),
        "{message}"
    );
    assert_eq!(warnings(Interpolation::Linear), []);
}

#[test]
fn a_box_revives_at_a_cost_that_does_not_follow_its_walls() {
    for height in [1e6, 1e20] {
        let walls = format!("{height}*step(abs(x) - 0.5)");
        let problem = problem(
            &walls,
            "exp(-x^2/0.01 + 20*i*x) * step(0.49 - abs(x))",
            &[(-0.6, 0.6, 512)],
            4.0 / PI,
        );
        let solution = solve(&problem);
        assert!(
            solution.scheme() == "diagonalisation" && solution.ffts() < 20_000,
            "{} FFTs",
            solution.ffts()
        );
        let states = problem.eigenstates(200).unwrap();
        let mut exact = vec![Complex64::ZERO; 512];
        for (n, energy) in states.energies().iter().enumerate() {
            let overlap: Complex64 = states
                .state(n)
                .iter()
                .zip(problem.initial())
                .map(|(a, b)| a.conj() * b)
                .sum();
            let weight =
                overlap * problem.grid().spacing() * Complex64::cis(-energy * problem.end());
            exact
                .iter_mut()
                .zip(states.state(n))
                .for_each(|(sum, value)| *sum += weight * value);
        }
        assert!(solution.distance_from(&exact) < solution.tolerance().unwrap().max(1e-6));
        // The walls stand within a spacing of their place.
        assert!((states.energies()[0] / (PI * PI / 2.0) - 1.0).abs() < 0.01);
    }
}

/// The OH stretch, with the pulse of Korolkov, Paramonov and Schmidt, J. Chem. Phys. 105, 1862 (1996).
fn five_photons() -> Problem {
    let (lambda, t) = ((2.0 * 1728.539 * 0.1994_f64).sqrt() / 1.189, 41341.373);
    let field = format!("328.5/5142.2064 * sin(pi*t/{t})^2 * cos(3424.19/219474.63*(t - {t}/2))");
    let potential =
        format!("0.1994*(1 - exp(-1.189*(x - 1.821)))^2 - 1.6343157*x*exp(-x/1.1338359) * {field}");
    let initial = format!(
        "exp(-{lambda}*exp(-1.189*(x - 1.821)) - ({lambda} - 1/2)*1.189*(x - 1.821) + {lambda})"
    );
    problem(&potential, &initial, &[(0.7, 12.0, 512)], t).with_mass(1728.539)
}

#[test]
fn a_leak_loosens_the_default_tolerance_and_says_so() {
    let problem = five_photons();
    let fifth = Observable::population(problem.eigenstates(6).unwrap().state(5).to_vec());
    let mut run = Solver::new(&problem).observe([fifth]).start().unwrap();
    while run.advance().unwrap() {}
    assert!((run.frame().observables()[0] - 0.99994).abs() < 2e-5);
    let solution = run.finish().unwrap();
    assert!(
        solution.steps() < 30_000 && solution.tolerance() > Some(1e-6),
        "{}",
        solution.steps()
    );
    let note = solution.notes()[0].to_string();
    assert!(
        note.contains("loosened") && note.contains("boundary"),
        "{note}"
    );
}

#[test]
fn the_error_of_a_displaced_jump_is_reported_at_its_size() {
    for (potential, end, is_gross) in [
        ("2*window(x, -0.5, 0.5)", 3.5, false),
        ("1e4*step(abs(x) - 6.1)", 40.0, true),
    ] {
        let on = |points| {
            problem(
                potential,
                "exp(-(x + 3)^2/2 + 2*i*x)",
                &[(-24.0, 24.0, points)],
                end,
            )
        };
        let (coarse, fine) = (solve(&on(384)), solve(&on(1536)));
        let fine: Vec<_> = fine.state().iter().step_by(4).copied().collect();
        let reported = match (coarse.warnings(), coarse.notes(), is_gross) {
            ([Warning::JumpDisplaced { error, .. }, ..], _, true) => error,
            ([], [Warning::AccuracyLimited { error, .. }], false) => error,
            other => panic!("{other:?}"),
        };
        let ratio = reported / coarse.distance_from(&fine);
        assert!((0.5..10.0).contains(&ratio), "{potential}: {ratio}");
    }
}

#[test]
fn jumps_hide_neither_a_fine_lattice_nor_each_other() {
    let warnings = |potential| {
        let problem = problem(potential, "exp(-x^2/2)", &[(-10.0, 10.0, 64)], 1.0);
        solve(&problem).warnings().to_vec()
    };
    assert_eq!(warnings("x^2/2 + 1e4*step(abs(x) - 9)"), []);
    for hidden in [
        "x^2/2 + 1e4*step(abs(x) - 9) + cos(20*x)",
        "floor(20*x)^2/800",
    ] {
        let found = warnings(hidden);
        assert!(
            matches!(found[..], [Warning::PotentialAliased { .. }]),
            "{hidden}: {found:?}"
        );
    }
}

#[test]
fn too_few_steps_are_not_blamed_on_the_grid() {
    let solution = Solver::new(&five_photons()).steps(4000).run().unwrap();
    assert!(
        matches!(solution.warnings(), [Warning::TooFewSteps { .. }, ..]),
        "{:?}",
        solution.warnings()
    );
    assert!(
        solution
            .warnings()
            .iter()
            .all(|warning| !warning.to_string().contains("points"))
    );
}

#[test]
fn a_steep_double_well_costs_no_more_than_its_best_fixed_steps() {
    let problem = problem(
        "-0.7*cosh(x) + 0.01*cosh(x)^2",
        "exp(-(x + 4.2483)^2/(4*0.34^2))",
        &[(-7.0, 7.0, 128)],
        10.0,
    )
    .with_mass(0.5);
    let potential = problem.potential_at(0.0);
    let solution = Solver::new(&problem).tolerance(1e-8).run().unwrap();
    assert!(solution.ffts() < 66_000);
    assert!(
        solution.distance_from(&reference::solve(&problem, 12_000, |_| potential.clone())) < 1e-8
    );
}

#[test]
fn a_slight_loss_is_a_note_and_no_warning() {
    let lambda = (2.0 * 1745.0 * 0.2251_f64).sqrt() / 1.1741;
    let initial = format!("exp(-{lambda}*exp(-1.1741*x) - ({lambda} - 1/2)*1.1741*x + {lambda})");
    let potential = "0.2251*(1 - exp(-1.1741*x))^2 + 0.011025*x*cos(0.01787*t)";
    let solution = solve(
        &problem(
            potential,
            &initial,
            &[(-0.8, 4.32, 64)],
            20.0 * PI / 0.01787,
        )
        .with_mass(1745.0),
    );
    assert_eq!(solution.warnings(), []);
    assert!(
        matches!(
            solution.notes(),
            [Warning::AccuracyLimited {
                error: 1e-7..1e-4,
                ..
            }]
        ),
        "{:?}",
        solution.notes()
    );
}

#[test]
fn a_slow_run_names_its_avoidable_cause() {
    let problem = problem(
        "1e7*step(abs(x) - 1) + x*sin(t)",
        "exp(-x^2/0.1)",
        &[(-1.5, 1.5, 256)],
        100.0,
    );
    assert!(
        Solver::new(&problem)
            .start()
            .unwrap()
            .advice()
            .unwrap()
            .contains("walls")
    );
}

#[test]
fn no_random_problem_without_a_warning_errs_by_more_than_its_tolerance_and_its_notes() {
    (0..24).into_par_iter().map(sweep::run).for_each(|outcome| {
        assert!(
            outcome.stepping <= 1.0,
            "{}: {}",
            outcome.description,
            outcome.stepping
        );
        assert!(
            !outcome.misleads(),
            "{}: {:?}, with {:?}",
            outcome.description,
            outcome.total,
            outcome.solution.notes()
        );
    });
}

#[test]
fn a_suggested_size_cures_a_kink_or_a_narrow_part_of_the_state_without_excess() {
    for (potential, initial, most) in [
        ("abs(x)", "exp(-x^2/2)", 4000),
        (
            "0",
            "exp(-(x + 5)^2/2) + 0.3*exp(-((x - 5.06)/0.01)^2)",
            20_000,
        ),
    ] {
        let end = if potential == "0" { 1e-3 } else { 3.0 };
        let on = |points| problem(potential, initial, &[(-16.0, 16.0, points)], end);
        let points = suggestion(&solve(&on(256)));
        assert!(points <= most, "{points}");
        assert_eq!(solve(&on(points)).warnings(), []);
    }
}

#[test]
fn a_lesser_packet_is_not_aliased_unseen_beside_a_greater_one() {
    let packets =
        "exp(-((x + 3)^2 + (y + 3)^2)/2) + 0.5*exp(-((x - 4)^2 + (y - 4)^2)/2 + 8*pi*i*x)";
    let solution = solve(&problem("0", packets, &[(-16.0, 16.0, 128); 2], 0.01));
    let found = solution.warnings();
    assert!(
        matches!(found, [Warning::InitialStateAliased { axis: 0, .. }]),
        "{found:?}"
    );
}

#[test]
fn a_kink_that_the_state_does_not_reach_earns_no_warning() {
    let capped = problem("min(x^40, 1e4)", "exp(-15*x^2)", &[(-2.0, 2.0, 256)], 1.0);
    assert_eq!(solve(&capped).warnings(), []);
}

#[test]
fn a_jump_is_the_same_however_it_is_written() {
    let on_grid = |text: &str| problem(text, "1", &[(-4.0, 4.0, 32)], 1.0).potential_at(0.0);
    for edge in [0.1, 0.25] {
        let u = format!("(x - {edge})");
        let sign = on_grid(&format!("3*sign{u}"));
        for form in ["3*U/absU", "3*absU/U", "3*U/sqrt(U^2)", "3*U^3/absU^3"] {
            let values = on_grid(&form.replace('U', &u));
            assert!(
                values.iter().zip(&sign).all(|(a, b)| (a - b).abs() < 1e-12),
                "{form}"
            );
        }
    }
}
