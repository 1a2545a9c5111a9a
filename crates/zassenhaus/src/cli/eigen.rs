//! `zassenhaus eigen`

use std::fs;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use serde::Serialize;
use zassenhaus_runtime::{Eigenstates, units};

use super::description::{self, Description};
use super::problem_argument::ProblemArgument;
use super::table::Align::{Left, Right};
use super::table::Table;
use super::{Failure, activity, console, output, run};
use crate::files::{atomic, npy};
use crate::{ProblemFile, plot};

/// Find the lowest energies and states of a problem, at its start and without its absorber
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus eigen examples/molecule.toml --count 8

The problem needs no `initial` and no [time]. A run can start from one of these states with
`initial = { eigenstate = 0 }`.")]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArgument,

    /// The number of states
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    count: usize,

    /// The folder for energies.npy, states.npy, eigen.json and eigenstates.svg
    #[arg(long, value_name = "DIR", default_value = "results", value_hint = ValueHint::DirPath)]
    out: PathBuf,

    /// Draw no plot
    #[arg(long)]
    no_plots: bool,
}

/// `eigen.json`. The names of the fields are the format.
#[derive(Serialize)]
struct Stored<'a> {
    #[serde(flatten)]
    description: Description,
    energies: &'a [f64],
    residuals: &'a [f64],
    confined_by_box: Vec<bool>,
    warnings: Vec<String>,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let file = self.problem.read(ProblemFile::evaluate_equation)?;
        let states = activity::during("finding eigenstates", |_| {
            file.problem().eigenstates(self.count)
        });
        let states = states.map_err(|error| file.locate(&error))?;
        console::remark("warning", states.warnings());
        // The table comes first, so that a folder that cannot be written does not lose it.
        let printed = console::print(&table(&states, file.has_atomic_units()));
        self.write(&file, &states).and(printed)
    }

    fn write(&self, file: &ProblemFile, states: &Eigenstates) -> Result<(), Failure> {
        let (problem, count, path) = (file.problem(), self.count, |name| self.out.join(name));
        output::create_folder(&self.out)?;
        let shape = [vec![count], problem.state_shape()].concat();
        npy::write(
            &path("states.npy"),
            &shape,
            (0..count).flat_map(|n| states.state(n)),
        )?;
        npy::write(&path("energies.npy"), &[count], states.energies())?;
        // A run's axes belong to its own arrays, which may be on another grid.
        if !path(run::SUMMARY).exists() {
            description::write_axes(&self.out, problem.grid())?;
        }
        if self.no_plots {
            // An earlier plot would pass for one of these states. Usually there is none.
            let _ = fs::remove_file(path("eigenstates.svg"));
        } else {
            let title = format!("Eigenstates of {}", self.problem.name());
            atomic::write(
                &path("eigenstates.svg"),
                plot::eigenstates(&title, problem, states),
            )?;
        }
        let warnings = states.warnings().iter().map(ToString::to_string);
        let stored = Stored {
            description: Description::new(&self.problem, file),
            energies: states.energies(),
            residuals: states.residuals(),
            confined_by_box: (0..count).map(|n| states.is_confined_by_box(n)).collect(),
            warnings: file.warnings().iter().cloned().chain(warnings).collect(),
        };
        Ok(atomic::write(
            &path("eigen.json"),
            description::json(&stored),
        )?)
    }
}

fn table(states: &Eigenstates, has_atomic_units: bool) -> String {
    let mut table = Table::new([
        ("n", Right),
        ("energy", Right),
        ("residual", Right),
        ("", Left),
    ]);
    let largest = states
        .energies()
        .iter()
        .fold(0.0, |largest, energy| energy.abs().max(largest));
    for (n, (energy, residual)) in states.energies().iter().zip(states.residuals()).enumerate() {
        let in_ev = has_atomic_units.then(|| format!("{:.6} eV", energy / units::EV));
        let mark = states
            .is_confined_by_box(n)
            .then(|| "confined by the box".into());
        let remarks: Vec<_> = in_ev.into_iter().chain(mark).collect();
        let energy = match largest {
            0.01..1e6 => format!("{energy:.12}"),
            _ => format!("{energy:.11e}"),
        };
        table.push([&n, &energy, &format!("{residual:.1e}"), &remarks.join(", ")]);
    }
    table.to_string()
}
