//! The errors that Iserles, Kropielnicka and Singh published for their problem on 2000 points.

use zassenhaus::schemes::{Biks, Cf6x5opt};
use zassenhaus::{Evaluated, Scheme, Solver};
use zassenhaus_tests::problems::CHIRPED_LASER;

use crate::accuracy::CHIRPED;

fn check(solver: &Solver, published: &[(u64, f64)], within: f64) {
    for &(steps, expected) in published {
        let error = solver
            .clone()
            .steps(steps)
            .run()
            .unwrap()
            .distance_from(&CHIRPED);
        assert!(
            (error / expected - 1.0).abs() <= within,
            "{steps} steps: {error:e} for {expected:e}"
        );
    }
}

#[test]
fn the_printed_scheme_on_11_nodes_gives_the_published_errors() {
    let printed =
        Scheme::parse(include_str!("../../../examples/schemes/mz6-as-printed.txt")).unwrap();
    let published = [
        (60, 4.470086e-2),
        (75, 2.147635e-3),
        (100, 4.06289e-4),
        (134, 6.117891e-5),
        (178, 5.982751e-6),
    ];
    let problem = CHIRPED_LASER.problem();
    check(
        &Solver::new(&problem)
            .scheme(Evaluated::new(&printed).unwrap())
            .nodes(11),
        &published,
        0.01,
    );
}

#[test]
fn its_two_rivals_give_theirs() {
    let problem = CHIRPED_LASER.problem();
    check(
        &Solver::new(&problem).scheme(Biks),
        &[(317, 2.108576e-3), (422, 1.016667e-3)],
        0.02,
    );
    check(
        &Solver::new(&problem).scheme(Cf6x5opt),
        &[(317, 2.35576e-4), (422, 3.601914e-5)],
        0.02,
    );
}
