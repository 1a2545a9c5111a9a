//! `summary.json`. The names of the fields are the format, and a key is there only if it applies.

use std::collections::BTreeMap;

use serde::Serialize;
use zassenhaus_runtime::{EnergyYields, GridCheck};

use super::job::Outcome;
use super::plan::OutputPlan;
use crate::ProblemFile;
use crate::cli::description::{AXES, Axes, Description};
use crate::problem_file::output::{Analysis, Columns, Kind};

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
    #[serde(flatten)]
    pub(super) figures: Figures,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) grid_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) check: Option<Check>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) spectra: Option<Sampling>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) flux: Option<Flux>,
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
    pub(super) files: Vec<&'static str>,
}

/// What the state had come to at the end.
#[derive(Serialize)]
pub(super) struct Figures {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) absorbed: BTreeMap<&'static str, Ends>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) absorbed_by_level: Vec<BTreeMap<&'static str, Ends>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) populations: BTreeMap<&'static str, Vec<f64>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) observables: BTreeMap<String, f64>,
}

/// The run on a better grid.
#[derive(Serialize)]
pub(super) struct Check {
    pub(super) grid: Axes,
    /// Its figures, less those of the run.
    pub(super) changes: Figures,
    pub(super) warnings: Vec<String>,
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

#[derive(Serialize)]
pub(super) struct Flux {
    pub(super) axis: &'static str,
    pub(super) position: f64,
    pub(super) thresholds: Vec<f64>,
    /// The first and the last energy of each stretch.
    pub(super) trusted: Vec<[f64; 2]>,
}

impl Summary {
    pub(super) fn new(
        description: Description,
        file: &ProblemFile,
        plan: &OutputPlan,
        outcome: &Outcome,
        analysis: Option<Analysis>,
    ) -> Self {
        let (problem, solution) = (plan.problem, &outcome.solution);
        let mut warnings = file.warnings().to_vec();
        warnings.extend(solution.warnings().iter().map(ToString::to_string));
        warnings.extend(
            analysis
                .iter()
                .flat_map(|analysis| analysis.warnings.clone()),
        );
        warnings.extend(
            (outcome.flux.iter().flat_map(EnergyYields::warnings)).map(ToString::to_string),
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
            figures: Figures::new(&plan.output.columns, &outcome.last_row),
            grid_error: None,
            check: None,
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
            flux: (plan.output.flux.as_ref().zip(outcome.flux.as_ref())).map(
                |(request, yields)| Flux {
                    axis: request.axis,
                    position: request.position,
                    thresholds: yields.thresholds().to_vec(),
                    trusted: yields.trusted_ranges(),
                },
            ),
            warnings,
            notes,
            files: plan.files(),
        }
    }

    pub(super) fn add_check(&mut self, plan: &OutputPlan, outcome: &Outcome, check: &GridCheck) {
        let (columns, warnings) = (&plan.output.columns, check.solution().warnings());
        self.grid_error = Some(check.distance());
        self.check = Some(Check {
            grid: Axes::of(check.grid()),
            changes: Figures::new(columns, &columns.changes(&outcome.last_row, check)),
            warnings: warnings.iter().map(ToString::to_string).collect(),
        });
    }
}

impl Figures {
    fn new(columns: &Columns, row: &[f64]) -> Self {
        let of_kind = |kind| Vec::from_iter(columns.of(kind).map(|index| row[index]));
        let at_ends = |values: &[f64]| {
            let ends = values
                .as_chunks()
                .0
                .iter()
                .map(|&[min, max]| Ends { min, max });
            AXES.into_iter().zip(ends).collect()
        };
        let absorbed = of_kind(Kind::Absorbed);
        let mut by_level = Some(of_kind(Kind::AbsorbedOnLevel))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| absorbed.clone());
        // Some runs know only the sum over the levels.
        by_level.retain(|value| !value.is_nan());
        let populations = [
            ("diabatic", of_kind(Kind::Diabatic)),
            ("adiabatic", of_kind(Kind::Adiabatic)),
            ("eigenstates", of_kind(Kind::Eigenstate)),
        ];
        let own = columns.of(Kind::Own);
        Self {
            absorbed: at_ends(&absorbed),
            absorbed_by_level: by_level
                .chunks(absorbed.len().max(1))
                .map(at_ends)
                .collect(),
            populations: (populations
                .into_iter()
                .filter(|(_, values)| !values.is_empty()))
            .collect(),
            observables: (own.map(|index| (columns.names[index].clone(), row[index]))).collect(),
        }
    }
}
