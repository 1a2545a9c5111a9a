//! Streams the frames of a run to its files, and to the densities that its plots will show.

use std::fs;

use zassenhaus_files::atomic::WriteError;
use zassenhaus_files::npy::RowWriter;
use zassenhaus_plot::{DensityMap, Stills};
use zassenhaus_runtime::{FluxRecorder, Frame, Run};

use super::checkpoint::{Outputs, Records};
use super::folder::{self, Folder};
use super::log::Log;
use super::plan::OutputPlan;

pub(super) struct Recorder<'a> {
    plan: &'a OutputPlan<'a>,
    observables: Log,
    /// Has a row for every frame, if `observables` does not.
    motion: Option<Log>,
    snapshots: Option<RowWriter>,
    densities: Densities,
    pub(super) flux: Option<FluxRecorder<'a>>,
    /// The time of the last frame.
    latest: Option<f64>,
}

pub(super) struct Densities {
    pub(super) map: Option<DensityMap>,
    pub(super) stills: Option<Stills>,
}

impl<'a> Recorder<'a> {
    pub(super) fn create(
        plan: &'a OutputPlan,
        folder: &Folder,
        flux: Option<FluxRecorder<'a>>,
    ) -> Result<Self, WriteError> {
        let log = |name| Log::create(folder.working(name), &plan.output.columns.names);
        let snapshots = || {
            RowWriter::create(
                &folder.working(folder::SNAPSHOTS),
                &plan.problem.state_shape(),
            )
        };
        Ok(Self {
            plan,
            observables: log(folder::OBSERVABLES)?,
            motion: plan
                .has_motion_log()
                .then(|| log(folder::MOTION))
                .transpose()?,
            snapshots: plan.output.snapshots.then(snapshots).transpose()?,
            densities: Densities {
                map: plan.density_map(),
                stills: plan.stills(),
            },
            flux,
            latest: None,
        })
    }

    /// Goes back to where [`sync`](Self::sync) was called, if the plan is the same.
    pub(super) fn resume(
        plan: &'a OutputPlan,
        folder: &Folder,
        mut flux: Option<FluxRecorder<'a>>,
        saved: &Records,
    ) -> Result<Self, String> {
        let outputs = &saved.outputs;
        let differences = [
            (
                outputs.times_checksum != plan.times_checksum(),
                "output times",
            ),
            (
                outputs.snapshots != plan.output.snapshots,
                "choice of snapshots",
            ),
            (
                flux.as_mut().map_or(!saved.flux.is_empty(), |flux| {
                    flux.restore(&saved.flux).is_err()
                }),
                "flux",
            ),
            (outputs.plots != plan.plots, "choice of --no-plots"),
            (
                outputs.extras_checksum != plan.extras_checksum(),
                "observables, spectra or animation",
            ),
        ];
        if let Some((_, what)) = differences.into_iter().find(|&(differs, _)| differs) {
            return Err(format!("this command differs from it in its {what}"));
        }
        let (mut map, mut stills) = (plan.density_map(), plan.stills());
        (map.iter_mut()
            .try_for_each(|map| map.restore(&saved.density)))
        .and_then(|()| {
            stills
                .iter_mut()
                .try_for_each(|stills| stills.restore(&saved.stills))
        })
        .map_err(|error| error.to_string())?;
        let snapshots = || {
            let path = folder.working(folder::SNAPSHOTS);
            RowWriter::resume(&path, &plan.problem.state_shape(), outputs.rows)
                .map_err(|error| error.to_string())
        };
        let [observables, motion] =
            [folder::OBSERVABLES, folder::MOTION].map(|name| folder.working(name));
        let width = (outputs.columns).unwrap_or(plan.output.columns.leading_names().len());
        // Version 0.1.0 kept no log of the motion, so one goes on from the rows that it did keep.
        let motion = || match outputs.motion_bytes {
            Some(length) => Log::resume(motion, length, width),
            None => fs::copy(&observables, &motion)
                .map_err(|error| format!("cannot copy {}: {error}", observables.display()))
                .and_then(|_| Log::resume(motion, outputs.observables_bytes, width)),
        };
        Ok(Self {
            plan,
            snapshots: plan.output.snapshots.then(snapshots).transpose()?,
            motion: plan.has_motion_log().then(motion).transpose()?,
            observables: Log::resume(observables, outputs.observables_bytes, width)?,
            densities: Densities { map, stills },
            flux,
            latest: outputs.latest,
        })
    }

    /// Keeps whatever has come due since the last call.
    pub(super) fn record(&mut self, run: &mut Run) -> Result<(), WriteError> {
        while let Some(frame) = run.next_output() {
            if (self.latest).is_none_or(|latest| self.plan.is_after(frame.time(), latest)) {
                self.keep(&frame)?;
            }
        }
        Ok(())
    }

    /// Puts the files on the disk as they are now, and says how to return to this point.
    pub(super) fn sync(&mut self) -> Result<Records, WriteError> {
        self.snapshots.iter().try_for_each(RowWriter::sync)?;
        let Densities { map, stills } = &self.densities;
        Ok(Records {
            outputs: Outputs {
                times_checksum: self.plan.times_checksum(),
                extras_checksum: self.plan.extras_checksum(),
                snapshots: self.plan.output.snapshots,
                plots: self.plan.plots,
                rows: self.snapshots.as_ref().map_or(0, RowWriter::rows),
                observables_bytes: self.observables.sync()?,
                columns: Some(self.observables.width()),
                motion_bytes: self.motion.as_mut().map(Log::sync).transpose()?,
                latest: self.latest,
            },
            density: map.as_ref().map(DensityMap::to_bytes).unwrap_or_default(),
            stills: stills.as_ref().map(Stills::to_bytes).unwrap_or_default(),
            flux: self
                .flux
                .as_ref()
                .map(FluxRecorder::to_bytes)
                .unwrap_or_default(),
        })
    }

    pub(super) fn close(mut self) -> Result<Densities, WriteError> {
        self.snapshots.iter().try_for_each(RowWriter::sync)?;
        self.observables.sync()?;
        self.motion.as_mut().map(Log::sync).transpose()?;
        Ok(self.densities)
    }

    fn keep(&mut self, frame: &Frame) -> Result<(), WriteError> {
        let (plan, time, state) = (self.plan, frame.time(), frame.state());
        let row = plan.output.columns.row(frame);
        if plan.has_row_at(time) {
            if let Some(snapshots) = &mut self.snapshots
                && plan.has_snapshot_at(time, self.latest)
            {
                snapshots.append(state)?;
            }
            self.observables.append(&row)?;
        }
        self.motion
            .iter_mut()
            .try_for_each(|log| log.append(&row))?;
        if let Some(map) = &mut self.densities.map {
            map.push(time, state);
        }
        if let Some(stills) = &mut self.densities.stills
            && plan.has_still_at(time)
        {
            stills.push(time, state);
        }
        self.flux.iter_mut().for_each(|flux| flux.record(frame));
        self.latest = Some(time);
        Ok(())
    }
}
