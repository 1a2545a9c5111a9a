//! What a run did: `summary.json`, and a few lines for standard output.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

use super::folder;
use super::job::Outcome;
use super::recorder::Plan;
use crate::cli::console;
use crate::cli::problem_argument::ProblemArgument;

#[derive(Serialize)]
pub(super) struct Summary<'a> {
    format: u32,
    version: &'static str,
    problem: String,
    overrides: BTreeMap<&'a str, &'a str>,
    epsilon: f64,
    mass: f64,
    grid: Axes,
    time: Span,
    scheme: &'a str,
    steps: u64,
    rejected_steps: u64,
    ffts: u64,
    seconds: f64,
    tolerance: Option<f64>,
    error_estimate: Option<f64>,
    warnings: Vec<String>,
    files: Vec<&'static str>,
}

#[derive(Serialize)]
struct Axes {
    x: Axis,
}

#[derive(Serialize)]
struct Axis {
    min: f64,
    max: f64,
    points: usize,
}

#[derive(Serialize)]
struct Span {
    start: f64,
    end: f64,
}

impl<'a> Summary<'a> {
    pub(super) fn new(argument: &'a ProblemArgument, plan: Plan, outcome: &'a Outcome) -> Self {
        let (problem, grid, solution) = (plan.problem, plan.problem.grid(), &outcome.solution);
        let overrides = argument.overrides.iter();
        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            problem: argument.path.display().to_string(),
            overrides: overrides.map(|(name, value)| (&**name, &**value)).collect(),
            epsilon: problem.epsilon(),
            mass: problem.mass(),
            grid: Axes {
                x: Axis {
                    min: grid.min(),
                    max: grid.max(),
                    points: grid.points(),
                },
            },
            time: Span {
                start: problem.start(),
                end: problem.end(),
            },
            scheme: solution.scheme(),
            steps: solution.steps(),
            rejected_steps: solution.rejected_steps(),
            ffts: solution.ffts(),
            seconds: outcome.seconds,
            tolerance: solution.tolerance(),
            error_estimate: solution.error_estimate(),
            warnings: solution
                .warnings()
                .iter()
                .map(ToString::to_string)
                .collect(),
            files: plan.files(),
        }
    }

    pub(super) fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string") + "\n"
    }

    pub(super) fn text(&self, out: &Path) -> String {
        let rejected = match self.rejected_steps {
            0 => String::new(),
            count => format!(" ({count} rejected)"),
        };
        let error = match self.error_estimate.zip(self.tolerance) {
            Some((estimate, tolerance)) => {
                format!(
                    "about {estimate:.1e} from time stepping, for a tolerance of {tolerance:.1e}"
                )
            }
            None => "not estimated, since the steps were fixed".into(),
        };
        let warnings = match self.warnings.len() {
            0 => "none".into(),
            count => format!("{count}; {} has the final figures", folder::SUMMARY),
        };
        let Self {
            problem,
            epsilon,
            mass,
            time: Span { start, end },
            steps,
            ffts,
            seconds,
            ..
        } = self;
        let points = self.grid.x.points;
        let lines = [
            format!(
                "problem   {problem}: ε = {epsilon:?}, mass = {mass:?}, {points} points, t = {start:?} to {end:?}"
            ),
            format!("scheme    {}", self.scheme),
            format!("work      {steps} steps{rejected}, {ffts} FFTs, {seconds:.3} s"),
            format!("error     {error}"),
            format!("warnings  {warnings}"),
            format!(
                "results   {}: {}, {}",
                out.display(),
                folder::SUMMARY,
                self.files.join(", ")
            ),
        ];
        lines.map(|line| console::visible(&line) + "\n").concat()
    }
}
