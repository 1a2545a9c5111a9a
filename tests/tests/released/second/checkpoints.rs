//! Checkpoints of format 2, from the release's `Checkpoint::to_bytes`.

use zassenhaus_runtime::{Checkpoint, Complex64, Solution, Solver};

use super::cases::{self, Case, Goal, stored, stored_state};
use crate::cases::ROUND_OFF;

/// The ends of the run when it is resumed in each way, with their distances from the stored end.
fn resumed(case: &Case) -> Vec<(Solution, f64)> {
    let Case { name, problem, .. } = case;
    let read = Checkpoint::from_bytes(&stored(&format!("checkpoints/{name}.bin"))).unwrap();
    let part = (read.time() - problem.start()) / (problem.end() - problem.start());
    assert!(0.0 < part && part < 1.0, "{name}");
    assert_eq!(read.scheme(), case.method, "{name}");

    let rewritten = Checkpoint::from_bytes(&read.to_bytes()).unwrap();
    let solver = case.solver();
    let mut resumptions = vec![(solver.clone(), &read), (solver, &rewritten)];
    // A checkpoint holds every choice but a scheme that is not compiled in.
    if !name.ends_with("file") {
        resumptions.push((Solver::new(problem), &read));
    }
    let end = stored_state(&format!("checkpoints/{name}.final.bin"));
    let finish = |(solver, checkpoint): (Solver<'_>, &Checkpoint)| {
        let run = (solver.resume(checkpoint)).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(run.time(), checkpoint.time(), "{name}");
        let solution = run.finish().unwrap();
        // A tolerance is relative to the initial norm, which an absorber does not keep.
        let error = solution.distance_from(&end) * norm(&end) / norm(problem.initial());
        (solution, error)
    };
    resumptions.into_iter().map(finish).collect()
}

fn norm(state: &[Complex64]) -> f64 {
    state.iter().map(|u| u.norm_sqr()).sum::<f64>().sqrt()
}

#[test]
fn checkpoints_resume() {
    for case in cases::interrupted() {
        let name = case.name;
        for (solution, error) in resumed(&case) {
            let bound = match case.goal {
                Goal::Steps(steps) => {
                    assert_eq!(solution.steps(), steps, "{name}");
                    ROUND_OFF
                }
                Goal::Tolerance(tolerance) => tolerance,
                Goal::DefaultTolerance => Solver::DEFAULT_TOLERANCE,
            };
            assert!(error < bound, "{name}: {error:e}");

            // What was absorbed before the checkpoint still counts.
            let left = (norm(solution.state()) / norm(case.problem.initial())).powi(2);
            let absorbed: f64 = solution.absorbed().as_flattened().iter().sum();
            assert!((left + absorbed - 1.0).abs() < 1e-6, "{name}");
        }
    }
}
