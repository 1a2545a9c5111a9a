//! The arrays and plots that are written once a run has reached its end.

use zassenhaus_runtime::Solver;

use super::folder::{self, Folder};
use super::job::Outcome;
use super::observables;
use super::recorder::Plan;
use super::replay::replay;
use crate::cli::Failure;
use crate::files::{atomic, npy};
use crate::plot::{self, Observables, Snapshot};

pub(super) fn write(
    folder: &Folder,
    name: &str,
    plan: Plan,
    solver: &Solver,
    outcome: &Outcome,
) -> Result<(), Failure> {
    let (problem, solution) = (plan.problem, &outcome.solution);
    let x = problem.grid().positions();
    npy::write(&folder.working(folder::FINAL), &[x.len()], solution.state())?;
    npy::write(&folder.working(folder::GRID), &[x.len()], &x)?;

    let log = folder.working(folder::OBSERVABLES);
    let recorded = observables::read(&log)
        .map_err(|error| Failure::work(format_args!("cannot read {}: {error}", log.display())))?;
    if plan.snapshots {
        npy::write(
            &folder.working(folder::SNAPSHOT_TIMES),
            &[recorded[0].len()],
            &recorded[0],
        )?;
    }
    let Some(density) = &outcome.density else {
        return Ok(());
    };

    // The results are worth more than smooth plots, so a replay that fails is only done without.
    let replay = replay(plan, solver, solution).ok().flatten();
    let (density, [time, norm, energy, position, momentum]) = match &replay {
        Some(replay) => (&replay.density, &replay.observables),
        None => (density, &recorded),
    };
    let title = format!("{name} ({}, {} steps)", solution.scheme(), solution.steps());
    let first = Snapshot {
        time: problem.start(),
        state: problem.initial(),
        potential: &problem.potential_at(problem.start()),
    };
    let last = Snapshot {
        time: problem.end(),
        state: solution.state(),
        potential: &problem.potential_at(problem.end()),
    };
    let observables = Observables {
        time,
        norm,
        energy,
        position,
        momentum,
    };
    let plots = [
        plot::density(&title, density),
        plot::states(&title, &x, &first, &last),
        plot::observables(&title, &observables),
    ];
    for (file, svg) in folder::PLOTS.into_iter().zip(plots) {
        atomic::write(&folder.working(file), svg)?;
    }
    Ok(())
}
