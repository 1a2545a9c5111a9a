//! What each level loses at each end, and what passes a plane at each energy.

use std::f64::consts::PI;

use zassenhaus::runtime::Warning;
use zassenhaus::{Absorber, FluxPlane, Observable, Problem, Solver, schemes};
use zassenhaus_tests::build::{expr, problem};

use crate::files::{observed, read};

#[test]
fn a_level_decays_as_a_damped_oscillator() {
    let (g, w, end) = (0.7_f64, 0.3_f64, 4.0);
    let atom = problem(&format!("0 | {g}; {g} | 0"), "1; 0", &[(0.0, 1.0, 4)], end)
        .with_absorber(Absorber::on_levels([0.0.into(), w.into()]));
    let frequency = (g * g - w * w / 4.0).sqrt();
    let ((sin, cos), left) = ((frequency * end).sin_cos(), (-w * end).exp());
    let right =
        [cos + w / (2.0 * frequency) * sin, g / frequency * sin].map(|own| own * own * left);
    let solver = Solver::new(&atom).tolerance(1e-9);
    let [usual, unsplit] = [solver.clone(), solver.scheme(schemes::Cf6x5opt)].map(|solver| {
        let (found, run) = observed(solver, [0, 1].map(Observable::level));
        assert!(
            found.iter().zip(right).all(|(a, b)| (a - b).abs() < 2e-9),
            "{found:?}"
        );
        let lost: f64 = run.absorbed()[0].iter().sum();
        assert!((lost - (1.0 - right[0] - right[1])).abs() < 2e-9);
        assert_eq!(run.warnings(), []);
        run
    });
    assert_eq!(
        usual.absorbed_by_level(),
        [[[0.0; 2]], [usual.absorbed()[0]]]
    );
    assert!(unsplit.absorbed_by_level()[0][0][0].is_nan());
}

#[test]
fn a_bond_breaks_through_a_layer_at_its_far_end_alone() {
    let bond = read("dissociation", &[("absorber.x", "0, 6"), ("points", "384")]);
    let run = Solver::new(&bond).tolerance(1e-5).run().unwrap();
    let [low, high] = run.absorbed()[0];
    assert!(low == 0.0 && (high - 0.144516).abs() < 1e-4, "{high}");
    let of_levels: f64 = run
        .absorbed_by_level()
        .iter()
        .map(|level| level[0][1])
        .sum();
    assert!((of_levels - high).abs() < 1e-12);
    assert_eq!(run.warnings(), []);
}

#[test]
fn tullys_dual_crossing_branches_and_its_flux_adds_up_to_that() {
    let crossing = read("dual-crossing", &[]);
    let (run, flux) = (Solver::new(&crossing).tolerance(1e-5))
        .energy_yields(&FluxPlane::new(0, 12.0))
        .unwrap();
    let spacing = flux.energies()[1] - flux.energies()[0];
    for (level, right) in [0.3602, 0.6398].into_iter().enumerate() {
        let (absorbed, passed) = (
            run.absorbed_by_level()[level][0][1],
            spacing * flux.yields()[level].iter().sum::<f64>(),
        );
        assert!(
            (absorbed - right).abs() < 1e-4 && (passed - right).abs() < 1e-4,
            "{absorbed}, {passed}"
        );
    }
    assert!((flux.thresholds()[1] - 0.05).abs() < 1e-12);
    assert_eq!((run.warnings(), flux.warnings()), (&[][..], &[][..]));
}

fn eckart(end: f64) -> Problem {
    let packet = "exp(-(x + 15)^2/8 + 2*i*x)";
    problem("2/cosh(x)^2", packet, &[(-60.0, 60.0, 512)], end).with_absorber(Absorber::layer(25.0))
}

fn eckart_transmission(energy: f64) -> f64 {
    let open = (PI * (2.0 * energy).sqrt()).sinh().powi(2);
    open / (open + (0.5 * PI * 15.0_f64.sqrt()).cosh().powi(2))
}

#[test]
fn one_packet_gives_eckarts_transmission_and_reflection_against_energy() {
    let barrier = eckart(90.0);
    for (position, right) in [(8.0, 0.0), (-32.0, 1.0)] {
        let plane = FluxPlane::new(0, position).max_energy(8.0);
        let (_, flux) = Solver::new(&barrier)
            .tolerance(1e-7)
            .energy_yields(&plane)
            .unwrap();
        let passed = &flux.transmission().unwrap()[0];
        for (n, &energy) in flux
            .energies()
            .iter()
            .enumerate()
            .filter(|(n, _)| flux.is_trusted()[*n])
        {
            let exact = (right - eckart_transmission(energy)).abs();
            assert!(
                (passed[n] - exact).abs() < 0.01 * exact + 1e-4,
                "{} at {energy}, not {exact}",
                passed[n]
            );
        }
        let ranges = flux.trusted_ranges();
        assert!(
            ranges.iter().any(|[low, high]| *low < 1.0 && *high > 3.5),
            "{ranges:?}"
        );
    }
}

#[test]
fn a_plane_across_the_second_axis_sums_over_the_first() {
    let (potential, packet) = ("x^2/2 + 2/cosh(y)^2", "exp(-x^2/2 - (y + 12)^2/8 + 2*i*y)");
    let guide = problem(
        potential,
        packet,
        &[(-6.0, 6.0, 24), (-40.0, 40.0, 256)],
        50.0,
    )
    .with_absorber(Absorber::layers([[0.0, 0.0], [14.0, 18.0]]));
    let plane = FluxPlane::new(1, 7.3)
        .min_energy(2.0)
        .max_energy(3.5)
        .count(31);
    let (run, flux) = Solver::new(&guide)
        .tolerance(1e-5)
        .energy_yields(&plane)
        .unwrap();
    for (energy, passed) in flux.energies().iter().zip(&flux.transmission().unwrap()[0]) {
        assert!(
            (passed - eckart_transmission(energy - 0.5)).abs() < 2e-3,
            "{passed} at {energy}"
        );
    }
    assert_eq!(run.absorbed()[0], [0.0; 2]);
}

#[test]
fn a_flux_says_when_it_cannot_be_trusted() {
    let warnings = |problem: &Problem, position| {
        let plane = FluxPlane::new(0, position).max_energy(8.0);
        Solver::new(problem)
            .tolerance(1e-4)
            .energy_yields(&plane)
            .unwrap()
            .1
            .warnings()
            .to_vec()
    };
    assert!(matches!(
        warnings(&eckart(13.0), 8.0)[..],
        [Warning::FluxUnsettled { .. }]
    ));
    assert!(matches!(
        warnings(&eckart(60.0), -12.0)[..],
        [Warning::FluxFromTheStart { .. }]
    ));
    let shaken = problem(
        "0.02*x*sin(t)",
        "exp(-(x + 15)^2/8 + 2*i*x)",
        &[(-60.0, 60.0, 512)],
        25.0,
    );
    assert!(matches!(
        warnings(&shaken, 8.0)[..],
        [Warning::FluxUnderDrive { .. }]
    ));
}

#[test]
fn an_observable_can_be_taken_on_one_level() {
    let apart = problem(
        "0 | 0; 0 | 0",
        "exp(-(x + 1)^2/2); 2*exp(-(x - 2)^2/2)",
        &[(-9.0, 9.0, 64)],
        0.0,
    );
    let (found, _) = observed(
        Solver::new(&apart),
        [0, 1].map(|level| Observable::expectation_on_level(expr("x"), level)),
    );
    assert!(
        (found[0] + 0.2).abs() < 1e-12 && (found[1] - 1.6).abs() < 1e-12,
        "{found:?}"
    );
}

#[test]
fn a_wrong_width_level_or_plane_is_named() {
    let barrier = eckart(1.0);
    for (absorber, words) in [
        (Absorber::layers([[0.0, 0.1]]), "high end of x"),
        (Absorber::layers([[-3.0, 9.0]]), "low end of x"),
        (Absorber::layers([[0.0, f64::NAN]]), "high end of x"),
        (Absorber::layers([[70.0, 50.0]]), "range of x"),
        (Absorber::layers([[0.0, 0.0]]), "one end at least"),
        (Absorber::layers([[9.0, 9.0]; 2]), "axes with layers"),
        (
            Absorber::on_levels([expr("0"), expr("1")]),
            "one for each level",
        ),
        (Absorber::on_levels([]), "one for each level"),
    ] {
        let refusal = Solver::new(&barrier.clone().with_absorber(absorber))
            .run()
            .unwrap_err()
            .to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let solver = Solver::new(&barrier);
    for (plane, words) in [
        (FluxPlane::new(1, 0.0), "axis of the flux plane"),
        (FluxPlane::new(0, 40.0), "clear of the absorbing layers"),
        (FluxPlane::new(0, f64::NAN), "flux plane"),
        (FluxPlane::new(0, 8.0).max_energy(-1.0), "highest energy"),
        (FluxPlane::new(0, 8.0).count(1), "energies"),
    ] {
        let refusal = solver.energy_yields(&plane).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let refusal = solver
        .observe([Observable::expectation_on_level(expr("x"), 1)])
        .run();
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("level of an observable")
    );
}
