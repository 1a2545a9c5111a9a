//! The checkpoint file. The names of the fields in its header are the format.
//!
//! Format 1 is a line of JSON, the density map, the stills, any flux, a CRC-32 of those, and then the
//! runtime's own checkpoint. Each part after the first has its own version.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use zassenhaus_runtime::{Checkpoint, Grid};

use zassenhaus_files::atomic::{self, WriteError};

const FORMAT: u32 = 1;
/// Above the size of two states of eight levels on the largest grid.
const LARGEST_FILE: u64 = 300 * Grid::MAX_POINTS as u64;

/// All that an interrupted run needs to go on.
pub(super) struct Saved {
    pub(super) seconds: f64,
    pub(super) records: Records,
    pub(super) state: Checkpoint,
}

pub(super) struct Records {
    pub(super) outputs: Outputs,
    pub(super) density: Vec<u8>,
    pub(super) stills: Vec<u8>,
    pub(super) flux: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    seconds: f64,
    outputs: Outputs,
    density_bytes: usize,
    #[serde(default)]
    stills_bytes: usize,
    #[serde(default)]
    flux_bytes: usize,
}

/// Which outputs were asked for, and how far they have come.
#[derive(Serialize, Deserialize)]
pub(super) struct Outputs {
    pub(super) times_checksum: u32,
    pub(super) extras_checksum: Option<u32>,
    pub(super) snapshots: bool,
    pub(super) plots: bool,
    /// Of the snapshots.
    pub(super) rows: u64,
    pub(super) observables_bytes: u64,
    /// The columns of the logs. Without it, they end before the yields of the levels.
    pub(super) columns: Option<usize>,
    pub(super) motion_bytes: Option<u64>,
    /// The time of the last frame.
    pub(super) latest: Option<f64>,
}

impl Saved {
    pub(super) fn write(self, path: &Path) -> Result<(), WriteError> {
        let Records {
            outputs,
            density,
            stills,
            flux,
        } = self.records;
        let header = Header {
            format: FORMAT,
            seconds: self.seconds,
            outputs,
            density_bytes: density.len(),
            stills_bytes: stills.len(),
            flux_bytes: flux.len(),
        };
        atomic::write_with(path, |out| {
            let front = [
                serde_json::to_vec(&header)?,
                vec![b'\n'],
                density,
                stills,
                flux,
            ]
            .concat();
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
        let middle = line.len().saturating_add(header.density_bytes);
        let last = middle.saturating_add(header.stills_bytes);
        let length = last.saturating_add(header.flux_bytes);
        let (front, rest) = bytes.split_at_checked(length).ok_or(DAMAGED)?;
        let checksum = crc32fast::hash(front).to_le_bytes();
        let state = rest.strip_prefix(&checksum).ok_or(DAMAGED)?;
        Ok(Self {
            seconds: header.seconds,
            records: Records {
                outputs: header.outputs,
                density: front[line.len()..middle].to_vec(),
                stills: front[middle..last].to_vec(),
                flux: front[last..].to_vec(),
            },
            state: Checkpoint::from_bytes(state).map_err(|error| error.to_string())?,
        })
    }
}
