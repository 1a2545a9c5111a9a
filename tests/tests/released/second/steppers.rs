//! Steppers that the release generated, that it compiled in, and that a user wrote by hand.

use zassenhaus_runtime::stepper::{Formulas, IndexedTerm, PotentialClass, Probe, Step, Stepper};
use zassenhaus_runtime::{Problem, Solver, schemes};

use super::cases::{self, stored_state};
use crate::cases::ROUND_OFF;

/// Each is included as a build script's output is, so that no formatter reaches it.
#[allow(unreachable_pub, reason = "generated steppers are public")]
mod generated {
    pub(super) mod mz4 {
        include!("stored/steppers/mz4.rs");
    }
    pub(super) mod gradient4 {
        include!("stored/steppers/gradient4.rs");
    }
    pub(super) mod s6 {
        include!("stored/steppers/s6.rs");
    }
    pub(super) mod laser {
        include!("stored/steppers/laser.rs");
    }
}

#[track_caller]
fn assert_ends_at(stepper: &'static dyn Stepper, problem: &Problem, steps: u64, file: &str) {
    let solution = Solver::new(problem).scheme(stepper).steps(steps).run();
    let released = stored_state(&format!("steppers/{}.{file}.bin", stepper.name()));
    let error = solution.unwrap().distance_from(&released);
    assert!(error < ROUND_OFF, "{}, {file}: {error:e}", stepper.name());
}

#[test]
fn generated_steppers_end_where_they_did() {
    let in_any_dimension: [&dyn Stepper; 2] =
        [&generated::mz4::Mz4, &generated::gradient4::Gradient4];
    for stepper in in_any_dimension {
        assert_ends_at(stepper, &cases::driven_well(), 24, "line");
        assert_ends_at(stepper, &cases::two_axes(), 16, "plane");
    }
    assert_ends_at(&generated::s6::S6, &cases::levels(), 400, "levels");
    assert_ends_at(&generated::laser::Mz4Laser, &cases::laser(), 24, "laser");
}

#[test]
fn compiled_steppers_end_where_they_did() {
    for name in ["gradient4", "gradient6", "gradient8", "s6", "s10"] {
        assert!(schemes::all().any(|listed| listed.name() == name));
        assert_ends_at(
            schemes::named(name).unwrap(),
            &cases::driven_well(),
            24,
            "line",
        );
    }
}

#[test]
fn generated_steppers_meet_a_tolerance() {
    let cases: [(&dyn Stepper, _, _); 3] = [
        (&generated::mz4::Mz4, cases::two_axes(), "two-axes"),
        (
            &generated::gradient4::Gradient4,
            cases::driven_well(),
            "default",
        ),
        (&generated::s6::S6, cases::levels(), "levels"),
    ];
    for (stepper, problem, name) in cases {
        let solution = Solver::new(&problem).scheme(stepper).tolerance(1e-6).run();
        let accurate = stored_state(&format!("checkpoints/{name}.final.bin"));
        let error = solution.unwrap().distance_from(&accurate);
        assert!(error < 1e-6, "{}: {error:e}", stepper.name());
    }
}

/// Chin's scheme 4A, whose middle stage has the term `∇V·∇V`.
struct ByHand;

impl Stepper for ByHand {
    fn name(&self) -> &str {
        "by-hand"
    }

    fn order(&self) -> u32 {
        4
    }

    fn formulas(&self) -> Formulas {
        let outer = |reading| [(-1.0 / 6.0, 1, -1, reading, "-")];
        let (first, last): ([IndexedTerm<'_>; 1], _) = (outer(&[0][..]), outer(&[2]));
        let middle: [IndexedTerm<'_>; 2] = [
            (-2.0 / 3.0, 1, -1, &[1], "-"),
            (1.0 / 36.0, 3, -1, &[3, 3], "i i"),
        ];
        Formulas::in_any_dimension(
            &[0.0, 0.5, 1.0].map(Probe::Sample),
            &[(0, &[0]), (1, &[0]), (2, &[0]), (1, &[1])],
            &[&first, &middle, &last],
            &[],
        )
    }

    fn step(&self, step: &mut Step<'_>) {
        step.potential(&[0]);
        step.kinetic(0.5);
        step.potential(&[1]);
        step.kinetic(0.5);
        step.potential(&[2]);
    }
}

#[test]
fn a_hand_written_stepper_has_its_order_on_two_axes() {
    let problem = cases::two_axes();
    let accurate = stored_state("checkpoints/two-axes.final.bin");
    let [coarse, fine] = [2, 4].map(|steps| {
        let solution = Solver::new(&problem).scheme(ByHand).steps(steps).run();
        solution.unwrap().distance_from(&accurate)
    });
    assert!((coarse / fine - 16.0).abs() < 2.0, "{coarse:e}, {fine:e}");
}

#[test]
fn steppers_state_their_order_for_each_class() {
    use PotentialClass::{General, Laser, Matrix, Static};
    let orders = |stepper: &dyn Stepper| {
        [Static, Laser, General, Matrix].map(|class| stepper.order_for(class))
    };
    assert_eq!(orders(&ByHand), [Some(4), Some(4), Some(4), None]);
    assert_eq!(orders(&generated::s6::S6), [Some(4); 4]);
    assert_eq!(
        orders(&generated::laser::Mz4Laser),
        [Some(4), Some(4), None, None]
    );
}
