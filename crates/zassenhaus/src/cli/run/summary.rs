//! `summary.json`. The names of the fields are the format, and a key is there only if it applies.

use std::collections::BTreeMap;

use serde::Serialize;

use super::job::Outcome;
use super::plan::Plan;
use crate::ProblemFile;
use crate::cli::description::{AXES, Description};
use crate::problem_file::output::{Analysis, Kind};

#[derive(Serialize)]
pub(super) struct Summary {
    #[serde(flatten)]
    pub(super) description: Description,
    pub(super) time: Span,
    pub(super) scheme: String,
    pub(super) steps: u64,
    pub(super) rejected_steps: u64,
    pub(super) ffts: u64,
    pub(super) seconds: f64,
    pub(super) tolerance: Option<f64>,
    pub(super) error_estimate: Option<f64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) absorbed: BTreeMap<&'static str, Ends>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) populations: BTreeMap<&'static str, Vec<f64>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) observables: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) spectra: Option<Sampling>,
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
    pub(super) files: Vec<&'static str>,
}

#[derive(Serialize)]
pub(super) struct Span {
    pub(super) start: f64,
    pub(super) end: f64,
}

#[derive(Serialize)]
pub(super) struct Ends {
    pub(super) min: f64,
    pub(super) max: f64,
}

#[derive(Serialize)]
pub(super) struct Sampling {
    pub(super) window: &'static str,
    pub(super) samples: usize,
    pub(super) interval: f64,
}

impl Summary {
    pub(super) fn new(
        description: Description,
        file: &ProblemFile,
        plan: &Plan,
        outcome: &Outcome,
        analysis: Option<Analysis>,
    ) -> Self {
        let (problem, columns, solution) = (plan.problem, &plan.output.columns, &outcome.solution);
        let last = |kind| Vec::from_iter(columns.of(kind).map(|index| outcome.last_row[index]));
        let populations = [
            ("diabatic", Kind::Diabatic),
            ("adiabatic", Kind::Adiabatic),
            ("eigenstates", Kind::Eigenstate),
        ];
        let mut warnings = file.warnings().to_vec();
        warnings.extend(solution.warnings().iter().map(ToString::to_string));
        warnings.extend(
            analysis
                .iter()
                .flat_map(|analysis| analysis.warnings.clone()),
        );
        let mut notes = file.notes().to_vec();
        notes.extend(solution.notes().iter().map(ToString::to_string));
        Self {
            description,
            time: Span {
                start: problem.start(),
                end: problem.end(),
            },
            scheme: solution.scheme().into(),
            steps: solution.steps(),
            rejected_steps: solution.rejected_steps(),
            ffts: solution.ffts(),
            seconds: outcome.seconds,
            tolerance: solution.tolerance(),
            error_estimate: solution.error_estimate(),
            absorbed: AXES
                .into_iter()
                .zip(
                    solution
                        .absorbed()
                        .iter()
                        .map(|&[min, max]| Ends { min, max }),
                )
                .collect(),
            populations: (populations
                .map(|(name, kind)| (name, last(kind)))
                .into_iter())
            .filter(|(_, values)| !values.is_empty())
            .collect(),
            observables: columns
                .of(Kind::Own)
                .map(|index| (columns.names[index].clone(), outcome.last_row[index]))
                .collect(),
            spectra: plan
                .output
                .spectra
                .as_ref()
                .zip(analysis)
                .map(|(request, analysis)| Sampling {
                    window: request.window.0,
                    samples: request.times.len(),
                    interval: analysis.interval,
                }),
            warnings,
            notes,
            files: plan.files(),
        }
    }
}
