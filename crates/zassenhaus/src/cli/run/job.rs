//! A run from its set-up to its final state, with the clock that times it.

use std::path::Path;
use std::time::{Duration, Instant};

use zassenhaus_runtime::{EnergyYields, FluxRecorder, Run, Solution, Solver};

use super::checkpoint::Saved;
use super::folder::Folder;
use super::interrupt::Interrupt;
use super::monitor::Monitor;
use super::plan::OutputPlan;
use super::recorder::{Densities, Recorder};
use super::timer::CheckpointTimer;
use crate::ProblemFile;
use crate::cli::{Failure, activity};

pub(super) struct Job<'a> {
    file: &'a ProblemFile,
    run: Run<'a>,
    recorder: Recorder<'a>,
    folder: Folder,
    /// Spent on set-up, and before a checkpoint that was resumed.
    seconds: f64,
}

pub(super) struct Outcome {
    pub(super) solution: Solution,
    pub(super) seconds: f64,
    pub(super) densities: Densities,
    pub(super) flux: Option<EnergyYields>,
    /// The columns at the end.
    pub(super) last_row: Vec<f64>,
}

impl<'a> Job<'a> {
    pub(super) fn start(
        file: &'a ProblemFile,
        plan: &'a OutputPlan,
        solver: &Solver<'a>,
        out: &Path,
    ) -> Result<Self, Failure> {
        // The solver goes first, so that a request that it refuses leaves the folder untouched.
        let clock = Instant::now();
        let run = activity::during("setting up", |_| solver.start());
        let run = run.map_err(|error| file.locate(&error))?;
        let seconds = clock.elapsed().as_secs_f64();

        let flux = plan.output.flux_recorder(file.problem())?;
        let folder = Folder::for_new_run(out, plan.least_bytes())?;
        Ok(Self {
            file,
            run,
            recorder: Recorder::create(plan, &folder, flux)?,
            folder,
            seconds,
        })
    }

    pub(super) fn resume(
        file: &'a ProblemFile,
        plan: &'a OutputPlan,
        solver: &Solver<'a>,
        out: &Path,
    ) -> Result<Self, Failure> {
        let folder = Folder::for_resuming(out)?;
        let refused = |cause: String| {
            Failure::bad_input(format_args!(
                "cannot resume the run in {}: {cause}\nThe checkpoint is unchanged. Repeat the \
                 command that made it, or leave out --resume to start afresh.",
                out.display()
            ))
        };
        let saved = Saved::read(&folder.checkpoint()).map_err(refused)?;
        let clock = Instant::now();
        let run = activity::during("setting up", |_| solver.resume(&saved.state));
        let run = run.map_err(|error| refused(error.to_string()))?;
        let flux = plan.output.flux_recorder(file.problem())?;
        let seconds = saved.seconds + clock.elapsed().as_secs_f64();
        Ok(Self {
            file,
            run,
            recorder: Recorder::resume(plan, &folder, flux, &saved.records).map_err(refused)?,
            folder,
            seconds,
        })
    }

    pub(super) fn finish(
        mut self,
        checkpoint_every: Option<Duration>,
        interrupt: &Interrupt,
    ) -> Result<(Folder, Outcome), Failure> {
        let mut monitor = Monitor::new(self.file.problem(), &self.run);
        let mut timer = CheckpointTimer::new(checkpoint_every);

        let clock = Instant::now();
        self.recorder.record(&mut self.run)?;
        // On a large grid, even the first step may keep a reader waiting for the forecast.
        let mut has_moved = activity::during("taking the first step", |_| self.run.advance());
        while has_moved.map_err(|error| self.file.locate(&error))? {
            self.recorder.record(&mut self.run)?;
            if self.run.is_finished() {
                break;
            }
            let elapsed = clock.elapsed();
            monitor.update(&self.run, elapsed);
            if interrupt.is_requested() {
                self.save(elapsed)?;
                return Err(self.interruption());
            }
            if timer.is_due(elapsed) {
                self.save(elapsed)?;
                timer.saved(elapsed..clock.elapsed());
            }
            has_moved = self.run.advance();
        }
        let last_row = self.file.output().columns.row(&self.run.frame());
        let solution = self.run.finish()?;
        let seconds = self.seconds + clock.elapsed().as_secs_f64();

        monitor.close(&solution);
        let outcome = Outcome {
            solution,
            seconds,
            flux: self
                .recorder
                .flux
                .take()
                .map(FluxRecorder::finish)
                .transpose()?,
            densities: self.recorder.close()?,
            last_row,
        };
        Ok((self.folder, outcome))
    }

    fn save(&mut self, elapsed: Duration) -> Result<(), Failure> {
        let saved = Saved {
            seconds: self.seconds + elapsed.as_secs_f64(),
            records: self.recorder.sync()?,
            state: self.run.checkpoint(),
        };
        Ok(saved.write(&self.folder.checkpoint())?)
    }

    fn interruption(&self) -> Failure {
        Failure::work(format_args!(
            "interrupted at t = {:?}, after {} steps; to go on from there, repeat the command with \
             --resume",
            self.run.time(),
            self.run.steps(),
        ))
    }
}
