//! The step loop allocates nothing.

use zassenhaus::{Solver, schemes};
use zassenhaus_tests::problems::{BANG_BANG, Case, MOVING_WELL, SHAKEN_WELL, STATIC_WELL};

#[test]
fn stepping_does_not_allocate() {
    let tiled = Case {
        points: 1024,
        ..MOVING_WELL
    };
    for case in [BANG_BANG, SHAKEN_WELL, STATIC_WELL, tiled] {
        let problem = case.problem();
        for scheme in ["mz6", "gauss8", "lobatto6", "srkn6b", "cf6-5opt", "biks"] {
            let solver = Solver::new(&problem).scheme(schemes::named(scheme).unwrap());
            for solver in [
                solver.clone().steps(50),
                solver.clone().steps(50).nodes(5),
                solver.tolerance(1e-5),
            ] {
                let mut run = solver.start().unwrap();
                let counted = allocation_counter::measure(|| {
                    for _ in 0..3 {
                        assert!(run.advance().unwrap());
                    }
                });
                assert_eq!(counted.count_total, 0, "{scheme} on {}", case.name);
            }
        }
    }
}
