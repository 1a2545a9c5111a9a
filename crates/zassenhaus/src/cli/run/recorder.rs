//! Chooses the frames of a run to keep, and streams them to its files and its density map.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use zassenhaus_runtime::{Frame, Problem, Run};

use super::folder::{self, Folder};
use super::observables::Log;
use crate::ProblemFile;
use crate::files::atomic::WriteError;
use crate::files::npy::RowWriter;
use crate::plot::DensityMap;

/// What a run is to record.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub(super) problem: &'a Problem,
    /// With none, some ends of steps are recorded, which costs no propagation.
    pub(super) times: &'a [f64],
    pub(super) snapshots: bool,
    pub(super) plots: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(file: &'a ProblemFile, plots: bool) -> Self {
        Self {
            problem: file.problem(),
            times: &file.output().times,
            snapshots: file.output().snapshots,
            plots,
        }
    }

    /// The results, apart from the summary.
    pub(super) fn files(&self) -> Vec<&'static str> {
        let mut files = vec![folder::FINAL, folder::GRID, folder::OBSERVABLES];
        if self.snapshots {
            files.extend([folder::SNAPSHOTS, folder::SNAPSHOT_TIMES]);
        }
        if self.plots {
            files.extend(folder::PLOTS);
        }
        files
    }

    /// The room that the arrays are sure to take.
    pub(super) fn least_bytes(&self) -> u64 {
        let snapshots = u64::from(self.snapshots) * self.times.len().max(1) as u64;
        let per_point = size_of::<f64>() as u64 + size_of::<Complex64>() as u64 * (1 + snapshots);
        per_point * self.problem.grid().points() as u64
    }

    /// The span of time is cut into equal slots, and the first step to end in each is kept.
    fn slot(&self, time: f64) -> f64 {
        let slots = if self.plots { 100.0 } else { 20.0 };
        let (start, end) = (self.problem.start(), self.problem.end());
        (slots * (time - start) / (end - start)).floor()
    }

    fn density_map(&self) -> Option<DensityMap> {
        let grid = self.problem.grid();
        (self.plots).then(|| DensityMap::new(grid.min()..grid.max(), grid.points()))
    }

    fn times_checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        (self.times.iter()).for_each(|time| hasher.update(&time.to_le_bytes()));
        hasher.finalize()
    }
}

/// The recorder's part of a checkpoint.
pub(super) struct Records {
    pub(super) bookmark: Bookmark,
    pub(super) density: Vec<u8>,
}

/// Which plan was followed, and how far.
#[derive(Serialize, Deserialize)]
pub(super) struct Bookmark {
    times_checksum: u32,
    snapshots: bool,
    plots: bool,
    rows: u64,
    observables_bytes: u64,
    latest: Option<f64>,
}

pub(super) struct Recorder<'a> {
    plan: Plan<'a>,
    observables: Log,
    snapshots: Option<RowWriter>,
    density: Option<DensityMap>,
    rows: u64,
    /// The time of the last frame kept.
    latest: Option<f64>,
}

impl<'a> Recorder<'a> {
    pub(super) fn create(plan: Plan<'a>, folder: &Folder) -> Result<Self, WriteError> {
        let points = plan.problem.grid().points();
        let snapshots = || RowWriter::create(&folder.working(folder::SNAPSHOTS), &[points]);
        Ok(Self {
            plan,
            observables: Log::create(folder.working(folder::OBSERVABLES))?,
            snapshots: plan.snapshots.then(snapshots).transpose()?,
            density: plan.density_map(),
            rows: 0,
            latest: None,
        })
    }

    /// Goes back to where [`secure`](Self::secure) was called, if the plan is the same.
    pub(super) fn resume(plan: Plan<'a>, folder: &Folder, saved: &Records) -> Result<Self, String> {
        let bookmark = &saved.bookmark;
        let differences = [
            (
                bookmark.times_checksum != plan.times_checksum(),
                "output times",
            ),
            (bookmark.snapshots != plan.snapshots, "choice of snapshots"),
            (bookmark.plots != plan.plots, "choice of --no-plots"),
        ];
        if let Some((_, what)) = differences.into_iter().find(|&(differs, _)| differs) {
            return Err(format!("this command differs from it in its {what}"));
        }
        let mut density = plan.density_map();
        if let Some(map) = &mut density {
            map.restore(&saved.density)
                .map_err(|error| error.to_string())?;
        }
        let points = plan.problem.grid().points();
        let snapshots = || {
            RowWriter::resume(&folder.working(folder::SNAPSHOTS), &[points], bookmark.rows)
                .map_err(|error| error.to_string())
        };
        Ok(Self {
            plan,
            snapshots: plan.snapshots.then(snapshots).transpose()?,
            observables: Log::resume(
                folder.working(folder::OBSERVABLES),
                bookmark.observables_bytes,
            )?,
            density,
            rows: bookmark.rows,
            latest: bookmark.latest,
        })
    }

    /// Keeps whatever has come due since the last call.
    pub(super) fn record(&mut self, run: &mut Run) -> Result<(), WriteError> {
        while let Some(frame) = run.next_output() {
            self.tabulate(&frame)?;
            self.map(&frame);
        }
        let (plan, now) = (self.plan, run.time());
        let is_due =
            |latest| latest != now && (run.is_finished() || plan.slot(now) > plan.slot(latest));
        if (plan.times.is_empty() || plan.plots) && self.latest.is_none_or(is_due) {
            let frame = run.frame();
            if plan.times.is_empty() {
                self.tabulate(&frame)?;
            }
            self.map(&frame);
        }
        Ok(())
    }

    /// Puts the files on the disk as they are now, and says how to return to this point.
    pub(super) fn secure(&mut self) -> Result<Records, WriteError> {
        let bookmark = Bookmark {
            times_checksum: self.plan.times_checksum(),
            snapshots: self.plan.snapshots,
            plots: self.plan.plots,
            rows: self.rows,
            observables_bytes: self.secure_files()?,
            latest: self.latest,
        };
        let density = self.density.as_ref().map(DensityMap::to_bytes);
        Ok(Records {
            bookmark,
            density: density.unwrap_or_default(),
        })
    }

    pub(super) fn close(mut self) -> Result<Option<DensityMap>, WriteError> {
        self.secure_files()?;
        Ok(self.density)
    }

    fn secure_files(&mut self) -> Result<u64, WriteError> {
        self.snapshots.iter().try_for_each(RowWriter::sync)?;
        self.observables.secure()
    }

    fn tabulate(&mut self, frame: &Frame) -> Result<(), WriteError> {
        if let Some(snapshots) = &mut self.snapshots {
            snapshots.append(frame.state())?;
        }
        self.rows += 1;
        self.observables.append(frame)
    }

    fn map(&mut self, frame: &Frame) {
        if let Some(density) = &mut self.density {
            density.push(frame.time(), frame.state());
        }
        self.latest = Some(frame.time());
    }
}
