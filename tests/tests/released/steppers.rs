//! Steppers that the release generated, that it compiled in, and that a user wrote by hand.

use zassenhaus::runtime::stepper::{Formulas, Probe, Reading, Step, Term};
use zassenhaus::{Complex64, Solver, Stepper, schemes};
use zassenhaus_tests::reference::distance;

use crate::cases::{self, ROUND_OFF};

/// Each is included as a build script's output is, so that no formatter reaches it.
#[allow(unreachable_pub, reason = "generated steppers are public")]
mod generated {
    pub(super) mod mz4 {
        include!("stored/steppers/mz4.rs");
    }
    pub(super) mod lobatto6 {
        include!("stored/steppers/lobatto6.rs");
    }
    pub(super) mod srkn6b {
        include!("stored/steppers/srkn6b.rs");
    }
}

/// Strang's splitting, with half of V sampled and half integrated, and T by Lanczos iterations.
struct ByHand;

impl Stepper for ByHand {
    fn name(&self) -> &str {
        "by-hand"
    }

    fn order(&self) -> u32 {
        2
    }

    fn formulas(&self) -> Formulas {
        let probes = [Probe::Sample(0.5), Probe::Integral(&[(1.0, &[0])])];
        let readings: [Reading<'_>; 2] = [(0, &[0]), (1, &[0])];
        let terms: [Term<'_>; 3] = [(-0.5, 1, -1, &[0]), (-0.5, 1, -1, &[1]), (-0.5, 1, 1, &[])];
        Formulas::new(
            &probes,
            &readings,
            &[&terms[..1], &terms[1..2], &terms[2..]],
            &[&[(2, 2)]],
        )
    }

    fn step(&self, step: &mut Step<'_>) {
        step.kinetic(0.5);
        step.potential(&[0, 1]);
        step.lanczos(0);
    }
}

fn final_state(stepper: impl Stepper + 'static, steps: u64) -> Vec<Complex64> {
    let problem = cases::shaken_well();
    Solver::new(&problem)
        .scheme(stepper)
        .steps(steps)
        .run()
        .unwrap()
        .into_state()
}

#[test]
fn steppers_end_where_they_did() {
    let generated: [&dyn Stepper; 3] = [
        &generated::mz4::Mz4,
        &generated::lobatto6::Lobatto6,
        &generated::srkn6b::Srkn6b,
    ];
    let compiled = cases::COMPILED.map(|name| schemes::named(name).unwrap());
    let stored = cases::states(include_bytes!("stored/steppers/final-states.bin"));
    for stepper in generated.into_iter().chain(compiled) {
        let name = stepper.name();
        assert!(schemes::all().any(|listed| listed.name() == name));
        let index = cases::COMPILED.iter().position(|&listed| listed == name);
        let error = distance(&final_state(stepper, cases::STEPS), &stored[index.unwrap()]);
        assert!(error < ROUND_OFF, "{name}: {error:e}");
    }
}

#[test]
fn generated_and_hand_written_steppers_meet_a_tolerance() {
    let problem = cases::shaken_well();
    let exact = cases::exact(&problem);
    let steppers: [(&dyn Stepper, f64); 4] = [
        (&generated::mz4::Mz4, 1e-7),
        (&generated::lobatto6::Lobatto6, 1e-7),
        (&generated::srkn6b::Srkn6b, 1e-7),
        (&ByHand, 1e-4),
    ];
    for (stepper, tolerance) in steppers {
        let solver = Solver::new(&problem).scheme(stepper).tolerance(tolerance);
        let error = solver.run().unwrap().distance_from(&exact);
        assert!(error < tolerance, "{}: {error:e}", stepper.name());
    }
    let [coarse, fine] = [100, 200].map(|steps| distance(&final_state(ByHand, steps), &exact));
    assert!((coarse / fine - 4.0).abs() < 0.1);
}
