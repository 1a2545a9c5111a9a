//! Keeps in memory what a problem asks to have recorded.

use std::collections::TryReserveError;

use num_complex::Complex64;
use zassenhaus_runtime::{Error, FluxRecorder, GridCheck, Run, Solver};

use crate::problem_file::ProblemFile;
use crate::problem_file::output::{Analysis, evenly, flux_table};

/// The times of snapshots, if none are given.
const SNAPSHOTS: usize = 101;

/// Takes the frames of one run.
pub struct Recorder<'a> {
    file: &'a ProblemFile,
    /// The times of the rows, rising. With none, every frame has a row.
    times: Vec<f64>,
    /// A row for every frame, since spectra need more than were asked for.
    columns: Vec<Vec<f64>>,
    snapshots: Vec<Complex64>,
    flux: Option<FluxRecorder<'a>>,
}

/// What a run recorded.
pub struct Record {
    /// As in `observables.csv`.
    pub observables: Vec<(String, Vec<f64>)>,
    /// A state for each row of the observables, one after another.
    pub snapshots: Option<Vec<Complex64>>,
    /// The columns of `spectra.csv` that say where each row is.
    pub abscissae: Vec<(String, Vec<f64>)>,
    /// Its other columns.
    pub spectra: Vec<(String, Vec<f64>)>,
    /// The columns of `flux.csv`.
    pub flux: Vec<(String, Vec<f64>)>,
    /// Reasons to doubt the spectra or the flux.
    pub warnings: Vec<String>,
}

impl<'a> Recorder<'a> {
    /// If the problem gives no times, the rows either resolve the motion or are the start and the end.
    pub fn new(file: &'a ProblemFile, resolves_motion: bool) -> Result<Self, Error> {
        let (problem, output) = (file.problem(), file.output());
        let span = [problem.start(), problem.end()];
        let mut times = match output.times[..] {
            [] if output.snapshots => evenly(span, SNAPSHOTS),
            [] if !resolves_motion => span.into(),
            _ => output.times.clone(),
        };
        times.sort_by(f64::total_cmp);
        times.dedup();
        Ok(Self {
            file,
            times,
            columns: vec![Vec::new(); output.columns.names.len()],
            snapshots: Vec::new(),
            flux: output.flux_recorder(problem)?,
        })
    }

    /// Asks the solver for every frame and column that the record needs.
    pub fn request_of<'s>(&self, solver: Solver<'s>) -> Solver<'s> {
        (self.file.output()).request_of(solver, &self.times, self.times.is_empty())
    }

    /// Keeps whatever has come due since the last call.
    pub fn record(&mut self, run: &mut Run) -> Result<(), TryReserveError> {
        let output = self.file.output();
        while let Some(frame) = run.next_output() {
            if self.columns[0].last() == Some(&frame.time()) {
                continue;
            }
            self.flux.iter_mut().for_each(|flux| flux.record(&frame));
            let row = output.columns.row(&frame);
            (self.columns.iter_mut().zip(row)).for_each(|(column, value)| column.push(value));
            if output.snapshots && self.has_row_at(frame.time()) {
                self.snapshots.try_reserve(frame.state().len())?;
                self.snapshots.extend(frame.state());
            }
        }
        Ok(())
    }

    /// How far a check of the grid moved each column but the time, from its value at the `end`.
    pub fn changes(&self, end: &[f64], check: &GridCheck) -> Vec<(String, f64)> {
        let columns = &self.file.output().columns;
        let names = columns.names.iter().cloned();
        names.zip(columns.changes(end, check)).skip(1).collect()
    }

    /// The columns at the time that the run has reached.
    pub fn row(&self, run: &mut Run) -> Vec<f64> {
        self.file.output().columns.row(&run.frame())
    }

    /// The record of a run that has reached its end.
    pub fn finish(mut self) -> Result<Record, Error> {
        let flux = self.flux.take().map(FluxRecorder::finish).transpose()?;
        let output = self.file.output();
        let rows = |column: &Vec<f64>| {
            let pairs = column.iter().zip(&self.columns[0]);
            Vec::from_iter(pairs.filter_map(|(&value, &t)| self.has_row_at(t).then_some(value)))
        };
        let names = output.columns.names.iter().cloned();
        let mut record = Record {
            observables: names.zip(self.columns.iter().map(rows)).collect(),
            snapshots: output.snapshots.then_some(self.snapshots),
            abscissae: Vec::new(),
            spectra: Vec::new(),
            flux: Vec::new(),
            warnings: Vec::new(),
        };
        if let Some(request) = &output.spectra {
            let analysis = Analysis::new(request, &self.columns)?;
            let epsilon = (self.file.has_atomic_units()).then(|| self.file.problem().epsilon());
            record.abscissae = (analysis.abscissae(request, epsilon).into_iter())
                .map(|(name, _, values)| (name.into(), values))
                .collect();
            let names = request.signals.iter().map(|signal| signal.name.clone());
            record.spectra = names.zip(analysis.values).collect();
            record.warnings = analysis.warnings;
        }
        if let Some(yields) = flux {
            record.flux = flux_table(&yields, self.file.has_atomic_units());
            (record.warnings).extend(yields.warnings().iter().map(ToString::to_string));
        }
        Ok(record)
    }

    fn has_row_at(&self, time: f64) -> bool {
        let place = self.times.partition_point(|&other| other < time);
        self.times.is_empty() || self.times.get(place) == Some(&time)
    }
}
