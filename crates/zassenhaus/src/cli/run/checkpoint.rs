//! The checkpoint file, and when to write it.
//!
//! Format 1 is a line of JSON, the density map, a CRC-32 of those two, and then the runtime's own
//! checkpoint, which has its own version and checksum.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use zassenhaus_runtime::{Checkpoint, Grid};

use super::recorder::{Bookmark, Records};
use crate::files::atomic::{self, WriteError};

const FORMAT: u32 = 1;
/// Above the size of a checkpoint on the largest grid.
const LARGEST_FILE: u64 = 32 * Grid::MAX_POINTS as u64;

/// All that an interrupted run needs to go on.
pub(super) struct Saved {
    pub(super) seconds: f64,
    pub(super) records: Records,
    pub(super) state: Checkpoint,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    seconds: f64,
    outputs: Bookmark,
    density_bytes: usize,
}

impl Saved {
    pub(super) fn write(self, path: &Path) -> Result<(), WriteError> {
        let Records { bookmark, density } = self.records;
        let header = Header {
            format: FORMAT,
            seconds: self.seconds,
            outputs: bookmark,
            density_bytes: density.len(),
        };
        atomic::write_with(path, |out| {
            let front = [serde_json::to_vec(&header)?, vec![b'\n'], density].concat();
            out.write_all(&front)?;
            out.write_all(&crc32fast::hash(&front).to_le_bytes())?;
            out.write_all(&self.state.to_bytes())
        })
    }

    pub(super) fn read(path: &Path) -> Result<Self, String> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes))
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Self::decode(&bytes)
    }

    fn decode(bytes: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        const DAMAGED: &str = "the checkpoint cannot be read: it is cut short or altered";
        let line = bytes.split_inclusive(|&byte| byte == b'\n').next();
        let line = line.unwrap_or_default();
        let Version { format } = serde_json::from_slice(line).or(Err(DAMAGED))?;
        if format != FORMAT {
            return Err(format!(
                "the checkpoint has format {format}, and this version reads format {FORMAT}"
            ));
        }
        let header: Header = serde_json::from_slice(line).or(Err(DAMAGED))?;
        let length = line.len().saturating_add(header.density_bytes);
        let (front, rest) = bytes.split_at_checked(length).ok_or(DAMAGED)?;
        let checksum = crc32fast::hash(front).to_le_bytes();
        let state = rest.strip_prefix(&checksum).ok_or(DAMAGED)?;
        Ok(Self {
            seconds: header.seconds,
            records: Records {
                bookmark: header.outputs,
                density: front[line.len()..].to_vec(),
            },
            state: Checkpoint::from_bytes(state).map_err(|error| error.to_string())?,
        })
    }
}

/// When the next checkpoint is due, on the run's clock.
pub(super) struct CheckpointTimer {
    requested: Option<Duration>,
    next: Duration,
}

impl CheckpointTimer {
    const USUAL: Duration = Duration::from_secs(2);
    /// Work goes on this many times longer than a checkpoint took, so that they cost under 4%.
    const WORK_PER_SAVE: u32 = 25;

    pub(super) fn new(requested: Option<Duration>) -> Self {
        Self {
            requested,
            next: requested.unwrap_or(Self::USUAL),
        }
    }

    pub(super) fn is_due(&self, now: Duration) -> bool {
        now >= self.next
    }

    pub(super) fn saved(&mut self, during: Range<Duration>) {
        let interval = Self::USUAL.max(Self::WORK_PER_SAVE * (during.end - during.start));
        self.next = during
            .end
            .saturating_add(self.requested.unwrap_or(interval));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_checkpoints_become_rare_unless_an_interval_was_asked_for() {
        let next = |requested: Option<u64>, cost| {
            let mut timer = CheckpointTimer::new(requested.map(Duration::from_millis));
            timer.saved(Duration::ZERO..Duration::from_millis(cost));
            timer.next.as_millis()
        };
        assert_eq!(next(None, 10), 2010);
        assert_eq!(next(None, 1000), 26_000);
        assert_eq!(next(Some(500), 1000), 1500);
    }
}
