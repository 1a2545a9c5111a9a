//! Eigenstates against closed forms and published values.

use zassenhaus::Solver;
use zassenhaus::runtime::Observable;
use zassenhaus_tests::build::problem;

#[test]
fn morse_levels_are_exact_and_those_above_the_well_are_marked() {
    let states = problem("12.5*(1 - exp(-x))^2", "0", &[(-3.0, 45.0, 1280)], 1.0)
        .eigenstates(7)
        .unwrap();
    for (n, energy) in (0..5).zip(states.energies()) {
        let quanta = f64::from(n) + 0.5;
        assert!(
            (energy - (5.0 * quanta - 0.5 * quanta * quanta)).abs() < 1e-9,
            "level {n}: {energy}"
        );
    }
    assert!((0..7).all(|n| states.is_confined_by_box(n) == (n >= 5)));
    assert!(states.residuals().iter().all(|&residual| residual < 1e-7));
}

/// Razavy's double well, whose four lowest levels are known in closed form (Am. J. Phys. 48, 285).
#[test]
fn a_tunnelling_doublet_has_both_members_and_tunnels_in_half_its_period() {
    let xi = 0.1_f64;
    let potential = format!("{xi}^2/8*(cosh(4*x) - 1) - 4*{xi}*cosh(2*x)");
    let well = |end| problem(&potential, "0", &[(-4.0, 4.0, 256)], end).with_mass(0.5);
    let states = well(1.0).eigenstates(2).unwrap();
    let exact = [-1.0, 1.0]
        .map(|sign: f64| sign * xi - 5.0 - 2.0 * (4.0 + 2.0 * sign * xi + xi * xi).sqrt());
    assert!(
        states
            .energies()
            .iter()
            .zip(exact)
            .all(|(a, b)| (a - b).abs() < 1e-9),
        "{:?} against {exact:?}",
        states.energies()
    );

    let side = |sign: f64| {
        states
            .state(0)
            .iter()
            .zip(states.state(1))
            .map(|(a, b)| a + sign * b)
            .collect::<Vec<_>>()
    };
    let problem = well(std::f64::consts::PI / (exact[1] - exact[0])).with_initial(side(1.0));
    let mut run = Solver::new(&problem)
        .observe([Observable::population(side(-1.0))])
        .start()
        .unwrap();
    assert!(run.frame().position() > 1.0);
    while run.advance().unwrap() {}
    assert!((run.frame().observables()[0] - 1.0).abs() < 1e-9);
}

#[test]
fn henon_heiles_has_its_published_degenerate_levels() {
    let potential = "(x^2 + y^2)/2 + x*(y^2 - x^2/3)/(4*sqrt(5))";
    let states = problem(potential, "0", &[(-7.0, 7.0, 48), (-7.0, 7.0, 48)], 1.0)
        .eigenstates(6)
        .unwrap();
    let published = [
        0.9985947726,
        1.9900767601,
        1.9900767601,
        2.9562429890,
        2.9853264281,
        2.9853264281,
    ];
    assert!(
        states
            .energies()
            .iter()
            .zip(published)
            .all(|(a, b)| (a - b).abs() < 1e-9),
        "{:?}",
        states.energies()
    );
}

#[test]
fn helium_on_a_line_has_its_published_energy() {
    let potential = "-2/sqrt(x^2 + 1) - 2/sqrt(y^2 + 1) + 1/sqrt((x - y)^2 + 1)";
    let states = problem(
        potential,
        "0",
        &[(-14.0, 14.0, 128), (-14.0, 14.0, 128)],
        1.0,
    )
    .eigenstates(1)
    .unwrap();
    assert!(
        (states.energies()[0] + 2.2382578241).abs() < 1e-9,
        "{:?}",
        states.energies()
    );
}

#[test]
fn coupled_oscillators_split_by_their_coupling_and_a_ring_is_not_a_box() {
    let coupled = problem(
        "x^2/2 | 0.2*i; -0.2*i | x^2/2",
        "0; 0",
        &[(-9.0, 9.0, 64)],
        1.0,
    )
    .eigenstates(3)
    .unwrap();
    assert!(
        coupled
            .energies()
            .iter()
            .zip([0.3, 0.7, 1.3])
            .all(|(a, b)| (a - b).abs() < 1e-10)
    );
    let pi = std::f64::consts::PI;
    assert!(
        !problem("cos(x)", "0", &[(-pi, pi, 32)], 1.0)
            .eigenstates(1)
            .unwrap()
            .is_confined_by_box(0)
    );
    assert!(
        problem("-sech(x)^2", "0", &[(-20.0, 20.0, 256)], 1.0)
            .eigenstates(2)
            .unwrap()
            .is_confined_by_box(1)
    );
}

#[test]
fn an_eigenstate_is_that_of_the_start_and_a_request_for_too_many_is_refused() {
    let shifted = problem("(x - t)^2/2", "0", &[(-9.0, 9.0, 64)], 3.0).with_start(2.0);
    assert!(shifted.eigenstates(65).unwrap_err().is_bad_input());
    let shifted = shifted.with_eigenstate(1).unwrap();
    let mut run = Solver::new(&shifted).start().unwrap();
    let frame = run.frame();
    assert!(
        (frame.position() - 2.0).abs() + (frame.energy() - 1.5).abs() + (frame.norm() - 1.0).abs()
            < 1e-8
    );
}
