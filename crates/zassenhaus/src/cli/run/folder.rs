//! The output folder, which holds the results of one whole run whatever happens to the next.
//!
//! A run writes only into a workspace within the folder. Its summary is written last, and marks
//! the workspace as complete; the files are then moved out. If that is cut short, the next run to
//! open the folder finishes it.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use zassenhaus_files::atomic::{self, WriteError};
use zassenhaus_files::text;

use crate::cli::description::AXIS_FILES;
use crate::cli::{Failure, console};
use fs4::TryLockError;

pub(super) const FINAL: &str = "final.npy";
pub(super) const OBSERVABLES: &str = "observables.csv";
pub(super) const SNAPSHOTS: &str = "snapshots.npy";
pub(super) const SNAPSHOT_TIMES: &str = "times.npy";
pub(super) const SPECTRA: &str = "spectra.csv";
pub(super) const FLUX: &str = "flux.csv";
pub(super) const FLUX_PLOT: &str = "flux.svg";
pub(super) const DENSITY_PLOT: &str = "density.svg";
pub(super) const STATES_PLOT: &str = "states.svg";
pub(super) const OBSERVABLES_PLOT: &str = "observables.svg";
pub(super) const SPECTRA_PLOT: &str = "spectra.svg";
pub(super) const ANIMATION: &str = "animation.svg";
pub(crate) const SUMMARY: &str = "summary.json";
/// Stays in the workspace, and goes with it.
pub(super) const MOTION: &str = "motion.csv";

const WORKSPACE: &str = "unfinished-run";
const CHECKPOINT: &str = "checkpoint";
const LOCK: &str = ".zassenhaus.lock";

/// Every result but the summary.
fn results() -> impl Iterator<Item = &'static str> {
    [FINAL, OBSERVABLES, SNAPSHOTS, SNAPSHOT_TIMES, SPECTRA, FLUX]
        .into_iter()
        .chain(AXIS_FILES)
        .chain([
            DENSITY_PLOT,
            STATES_PLOT,
            OBSERVABLES_PLOT,
            SPECTRA_PLOT,
            FLUX_PLOT,
            ANIMATION,
        ])
}

pub(super) struct Folder {
    path: PathBuf,
    /// Held until the program ends, however it ends.
    _lock: File,
}

impl Folder {
    /// Opens the folder with an empty workspace, if it has room for this many bytes.
    pub(super) fn for_new_run(path: &Path, bytes: u64) -> Result<Self, Failure> {
        fs::create_dir_all(path).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::AlreadyExists => "a file has that name".into(),
                _ => error.to_string(),
            };
            Failure::work(format_args!(
                "cannot make the folder {}: {cause}",
                path.display()
            ))
        })?;
        let folder = Self::open(path)?;
        if folder.checkpoint().exists() {
            folder.set_aside()?;
        }
        folder.clear_workspace()?;
        folder.check_room(bytes)?;
        let workspace = path.join(WORKSPACE);
        fs::create_dir_all(&workspace).map_err(WriteError::at(&workspace))?;
        Ok(folder)
    }

    /// Opens a folder whose workspace holds a checkpoint.
    pub(super) fn for_resuming(path: &Path) -> Result<Self, Failure> {
        let workspace = path.join(WORKSPACE);
        if workspace.is_dir() {
            let folder = Self::open(path)?;
            if folder.checkpoint().exists() {
                return Ok(folder);
            }
        }
        let reason = if workspace.is_dir() {
            "the run there stopped before its first one; leave out --resume to start it again"
        } else if path.join(SUMMARY).exists() {
            "the run there is already complete"
        } else {
            "name the run's folder with --out, or leave out --resume to start afresh"
        };
        Err(Failure::bad_input(format_args!(
            "there is no checkpoint in {}: {reason}",
            path.display()
        )))
    }

    pub(super) fn workspace(&self) -> PathBuf {
        self.path.join(WORKSPACE)
    }

    /// Where a file is until it is published.
    pub(super) fn working(&self, name: &str) -> PathBuf {
        self.workspace().join(name)
    }

    pub(super) fn checkpoint(&self) -> PathBuf {
        self.working(CHECKPOINT)
    }

    /// Replaces the earlier results with those in the workspace, which `summary` lists.
    pub(super) fn publish(self, summary: &str) -> Result<(), WriteError> {
        atomic::write(&self.working(SUMMARY), summary)?;
        self.move_out()
    }

    fn open(path: &Path) -> Result<Self, Failure> {
        let lock = lock(path)?;
        let mut targets = results().chain([SUMMARY]).map(|name| path.join(name));
        if let Some(obstacle) = targets.find(|target| target.is_dir()) {
            return Err(WriteError::at(&obstacle)(ErrorKind::IsADirectory.into()).into());
        }
        let folder = Self {
            path: path.to_owned(),
            _lock: lock,
        };
        if folder.working(SUMMARY).exists() {
            folder.move_out()?;
        }
        Ok(folder)
    }

    /// Safe to repeat from any point, since the summary moves last.
    fn move_out(&self) -> Result<(), WriteError> {
        let [old, new] = [self.path.join(SUMMARY), self.working(SUMMARY)].map(|path| listed(&path));
        remove(&self.checkpoint())?;
        for name in old.iter().filter(|name| !new.contains(name)) {
            remove(&self.path.join(name))?;
        }
        for name in new.into_iter().chain([SUMMARY]) {
            let target = self.path.join(name);
            unless_missing(fs::rename(self.working(name), &target))
                .map_err(WriteError::at(&target))?;
        }
        self.clear_workspace()
    }

    /// Removes what a run may have left. Anything else keeps the workspace in being.
    fn clear_workspace(&self) -> Result<(), WriteError> {
        let workspace = self.workspace();
        for entry in fs::read_dir(&workspace).into_iter().flatten().flatten() {
            let name = entry.file_name();
            if results().chain([MOTION]).any(|result| name == result) || atomic::is_temporary(&name)
            {
                remove(&entry.path())?;
            }
        }
        let _ = fs::remove_dir(workspace);
        Ok(())
    }

    /// Moves an unfinished run to an output folder of its own, where it can still be resumed.
    fn set_aside(&self) -> Result<(), WriteError> {
        let mut names = (1_u64..).map(|number| self.path.join(format!("set-aside-{number}")));
        let home = (names.find(|name| !name.exists())).expect("the names never run out");
        fs::create_dir(&home)
            .and_then(|()| fs::rename(self.workspace(), home.join(WORKSPACE)))
            .map_err(WriteError::at(&home))?;
        console::note(format_args!(
            "note: an unfinished run was set aside; to finish it, repeat its command with \
             --resume --out {}",
            home.display()
        ));
        Ok(())
    }

    fn check_room(&self, bytes: u64) -> Result<(), Failure> {
        match fs4::statvfs(&self.path) {
            // Some network file systems report no size at all.
            Ok(disk) if disk.total_space() > 0 && disk.available_space() < bytes => {
                let [needed, free] =
                    [bytes, disk.available_space()].map(|bytes| bytes as f64 / 1e6);
                Err(Failure::work(format_args!(
                    "cannot write {}: the disk is too full, with {free:.2} MB free for results of \
                     at least {needed:.2} MB",
                    self.path.display()
                )))
            }
            _ => Ok(()),
        }
    }
}

fn lock(folder: &Path) -> Result<File, Failure> {
    // Windows cannot lock a file that is open only for appending.
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    let file = (options.open(folder.join(LOCK))).map_err(WriteError::at(folder))?;
    match fs4::FileExt::try_lock(&file) {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            return Err(Failure::work(format_args!(
                "another run is writing to {}; wait for it, or choose another folder with --out",
                folder.display()
            )));
        }
        // The file systems of some clusters have no locks, and runs must go on there.
        Err(TryLockError::Error(cause)) => console::note(format_args!(
            "note: cannot lock {}: {cause}; make sure that no other run writes there",
            folder.display()
        )),
    }
    Ok(file)
}

/// The results that a summary claims as its run's. No other file is ever removed.
fn listed(summary: &Path) -> Vec<&'static str> {
    #[derive(Deserialize)]
    struct Listing {
        files: Vec<String>,
    }
    let text = text::read(summary, 16 << 20).ok();
    let listing = text.and_then(|text| serde_json::from_str::<Listing>(&text.content).ok());
    let files = listing.map(|listing| listing.files).unwrap_or_default();
    (results().filter(|name| files.iter().any(|file| file == name))).collect()
}

fn remove(path: &Path) -> Result<(), WriteError> {
    unless_missing(fs::remove_file(path)).map_err(WriteError::at(path))
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result,
    }
}
