//! The arrays and plots that are written once a run has reached its end.

use super::folder::{self, Folder};
use super::job::Outcome;
use super::observables;
use super::recorder::Plan;
use crate::cli::Failure;
use crate::files::{atomic, npy};
use crate::plot::{self, Observables, Snapshot};

pub(super) fn write(
    folder: &Folder,
    name: &str,
    plan: Plan,
    outcome: &Outcome,
) -> Result<(), Failure> {
    let (problem, solution) = (plan.problem, &outcome.solution);
    let x = problem.grid().positions();
    npy::write_vector(&folder.working(folder::FINAL), solution.state())?;
    npy::write_reals(&folder.working(folder::GRID), &x)?;

    let log = folder.working(folder::OBSERVABLES);
    let [time, norm, energy, position, momentum] = &observables::read(&log)
        .map_err(|error| Failure::work(format_args!("cannot read {}: {error}", log.display())))?;
    if plan.snapshots {
        npy::write_reals(&folder.working(folder::SNAPSHOT_TIMES), time)?;
    }
    let Some(density) = &outcome.density else {
        return Ok(());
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
