//! What was solved, as `summary.json` and `eigen.json` store it. The names of the fields are the
//! format.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use zassenhaus_files::atomic::WriteError;
use zassenhaus_files::npy;
use zassenhaus_runtime::Grid;

use super::problem_argument::ProblemArgument;
use crate::ProblemFile;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];
pub(crate) const AXIS_FILES: [&str; 3] = ["x.npy", "y.npy", "z.npy"];

#[derive(Serialize)]
pub(crate) struct Description {
    format: u32,
    version: &'static str,
    problem: String,
    overrides: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<&'static str>,
    epsilon: f64,
    mass: Mass,
    grid: Axes,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<usize>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Mass {
    Common(f64),
    ByAxis(Vec<f64>),
}

#[derive(Serialize)]
pub(crate) struct Axes(BTreeMap<&'static str, Axis>);

impl Axes {
    pub(crate) fn of(grid: &Grid) -> Self {
        let axis = |axis: Grid| Axis {
            min: axis.min(),
            max: axis.max(),
            points: axis.points(),
        };
        Self(AXES.into_iter().zip(grid.axes().map(axis)).collect())
    }

    /// Such as "64 × 32".
    pub(crate) fn points(&self) -> String {
        Vec::from_iter(self.0.values().map(|axis| axis.points.to_string())).join(" × ")
    }
}

#[derive(Serialize)]
struct Axis {
    min: f64,
    max: f64,
    points: usize,
}

impl Description {
    pub(crate) fn new(argument: &ProblemArgument, file: &ProblemFile) -> Self {
        let problem = file.problem();
        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            problem: argument.path.display().to_string(),
            overrides: argument.overrides.iter().cloned().collect(),
            units: file.has_atomic_units().then_some("atomic"),
            epsilon: problem.epsilon(),
            mass: match problem.masses() {
                masses if masses.iter().all(|&mass| mass == problem.mass()) => {
                    Mass::Common(problem.mass())
                }
                masses => Mass::ByAxis(masses.into()),
            },
            grid: Axes::of(problem.grid()),
            levels: Some(problem.levels()).filter(|&levels| levels > 1),
        }
    }

    /// The same, for a reader at a terminal.
    pub(crate) fn text(&self) -> String {
        let Self {
            problem, epsilon, ..
        } = self;
        let mass = match &self.mass {
            Mass::Common(mass) => format!("{mass:?}"),
            Mass::ByAxis(masses) => format!("{masses:?}"),
        };
        let levels = self.levels.map(|levels| format!(" on {levels} levels"));
        format!(
            "{problem}: ε = {epsilon:?}, mass = {mass}, {} points{}",
            self.grid.points(),
            levels.unwrap_or_default()
        )
    }
}

pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every key is a string") + "\n"
}

/// Writes the points of each axis.
pub(crate) fn write_axes(folder: &Path, grid: &Grid) -> Result<(), WriteError> {
    (grid.axes().zip(AXIS_FILES)).try_for_each(|(axis, name)| {
        npy::write(&folder.join(name), &[axis.points()], &axis.positions())
    })
}
