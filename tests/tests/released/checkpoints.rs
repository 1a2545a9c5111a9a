//! Checkpoints from the release's `Checkpoint::to_bytes`.

use zassenhaus::Solver;
use zassenhaus::runtime::Checkpoint;

use crate::cases::{self, ROUND_OFF, STEPS};
use crate::files::stored;

#[test]
fn checkpoints_resume() {
    let problem = cases::shaken_well();
    let exact = cases::exact(&problem);
    for (name, solver) in cases::interrupted(&problem) {
        let read = Checkpoint::from_bytes(&stored(&format!("checkpoints/{name}.bin"))).unwrap();
        assert!(
            problem.start() < read.time() && read.time() < problem.end(),
            "{name}"
        );
        let rewritten = Checkpoint::from_bytes(&read.to_bytes()).unwrap();
        let mut resumptions = vec![(solver.clone(), &read), (solver, &rewritten)];
        // A checkpoint holds every choice but a scheme that is not compiled in.
        if !name.starts_with("file") {
            resumptions.push((Solver::new(&problem), &read));
        }
        for (solver, checkpoint) in resumptions {
            let run = solver
                .resume(checkpoint)
                .unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(run.time(), checkpoint.time());
            let solution = run.finish().unwrap();
            let (error, bound) = if let Some(tolerance) = solution.tolerance() {
                (solution.distance_from(&exact), tolerance)
            } else {
                assert_eq!(solution.steps(), STEPS);
                let released = cases::states(&stored(&format!("checkpoints/{name}.final.bin")));
                (solution.distance_from(&released[0]), ROUND_OFF)
            };
            assert!(error < bound, "{name}: {error:e}");
        }
    }
}
