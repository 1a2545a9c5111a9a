//! Repeats a short run for its plots, since a high-order scheme takes too few steps to draw.

use zassenhaus_runtime::{Error, Solution, Solver};

use super::recorder::Plan;
use crate::plot::DensityMap;

const FRAMES: u32 = 240;

/// Up to this size, the extra steps take a fraction of a second.
const MOST_POINTS: usize = 1 << 13;

pub(super) struct Replay {
    pub(super) density: DensityMap,
    /// Time, norm, energy, position and momentum.
    pub(super) observables: [Vec<f64>; 5],
}

/// Nothing, if the user chose the times or the run's own steps will do.
pub(super) fn replay(
    plan: Plan,
    solver: &Solver,
    solution: &Solution,
) -> Result<Option<Replay>, Error> {
    let (problem, grid) = (plan.problem, plan.problem.grid());
    if !plan.times.is_empty() || solution.steps() >= FRAMES.into() || grid.points() > MOST_POINTS {
        return Ok(None);
    }
    let duration = problem.end() - problem.start();
    let times =
        (0..FRAMES).map(|frame| problem.start() + duration * f64::from(frame) / f64::from(FRAMES));
    let mut run = solver
        .clone()
        .output_times(times.chain([problem.end()]))
        .start()?;
    let mut replay = Replay {
        density: DensityMap::new(grid.min()..grid.max(), grid.points()),
        observables: Default::default(),
    };
    loop {
        while let Some(frame) = run.next_output() {
            replay.density.push(frame.time(), frame.state());
            let row = [
                frame.time(),
                frame.norm(),
                frame.energy(),
                frame.position(),
                frame.momentum(),
            ];
            (replay.observables.iter_mut().zip(row)).for_each(|(column, value)| column.push(value));
        }
        if !run.advance()? {
            return Ok(Some(replay));
        }
    }
}
