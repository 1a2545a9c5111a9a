//! The least work with which a scheme reaches an accuracy.

use zassenhaus_runtime::stepper::Stepper;
use zassenhaus_runtime::{Complex64, Problem, Solution, Solver};

/// A run of `steps` equal steps.
pub fn fixed(problem: &Problem, scheme: &'static dyn Stepper, steps: u64) -> Solution {
    Solver::new(problem)
        .scheme(scheme)
        .steps(steps)
        .run()
        .unwrap()
}

/// The run with the fewest equal steps, to within 2%, whose error is at most `target`.
/// There is none if that takes more than `most_steps`.
pub fn fewest_steps(
    problem: &Problem,
    scheme: &'static dyn Stepper,
    reference: &[Complex64],
    target: f64,
    most_steps: u64,
) -> Option<Solution> {
    let attempt = |steps| {
        Some(fixed(problem, scheme, steps)).filter(|run| run.distance_from(reference) <= target)
    };
    let mut doublings = (0..)
        .map(|power| 1 << power)
        .take_while(|&steps| steps <= most_steps);
    let mut best = doublings.find_map(attempt)?;
    let mut too_few = best.steps() / 2;
    while best.steps() - too_few > (best.steps() / 50).max(1) {
        let middle = too_few.midpoint(best.steps());
        match attempt(middle) {
            Some(run) => best = run,
            None => too_few = middle,
        }
    }
    Some(best)
}
