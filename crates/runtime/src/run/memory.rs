//! Asks for a large run's memory up front, since a later allocation that fails would abort.

use crate::problem::Analysis;
use crate::report::Error;
use crate::stepper::Stepper;

/// Smaller grids need too little to be worth the asking.
const MANY_POINTS: usize = 1 << 19;

/// Cached phases, thread stacks and the allocator's arenas.
const OVERHEAD: usize = 400 << 20;

pub(crate) fn check(
    points: usize,
    analysis: &Analysis,
    stepper: &dyn Stepper,
    lanczos_iterations: &[usize],
) -> Result<(), Error> {
    if points < MANY_POINTS {
        return Ok(());
    }
    let (formulas, parts) = (stepper.formulas(), &analysis.parts);
    let spaces = parts
        .modes
        .iter()
        .map(|mode| &mode.space)
        .chain([&parts.fixed]);
    let derivatives = formulas.highest_derivative() + 1;
    let profiles = spaces.map(|space| {
        space
            .degree_in_x()
            .map_or(derivatives, |degree| degree.min(derivatives))
    });
    let reals = formulas.fields.len() + profiles.sum::<usize>() + 8;

    // The state, its copies and the transform, and then the vectors of Lanczos and of a product.
    let highest_power = formulas
        .powers()
        .into_iter()
        .max()
        .filter(|&power| power > 0);
    let basis = lanczos_iterations.iter().max().map_or(8, |&most| most);
    let complexes = 10 + highest_power.map_or(0, |power| basis + power.div_ceil(2) + 3);

    let bytes = points
        .saturating_mul(8 * reals + 16 * complexes)
        .saturating_add(OVERHEAD);
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    // An allocation that nothing reads could be optimised away.
    std::hint::black_box(&trial);
    outcome.map_err(|_| Error::OutOfMemory {
        megabytes: bytes / 1_000_000,
    })
}
