//! A run's whole state, as bytes that outlive the program.
//!
//! The bytes are, in order:
//!
//! - A header, as one line of JSON.
//! - For each state, its values as pairs of little-endian `f64`, and then any pending angles. A
//!   spectrum is in the standard order of a discrete Fourier transform.
//! - An FNV-1a checksum of all the above.

use std::fmt;

use serde::Deserialize;
use zassenhaus_kernels::fingerprint::checksum;

use super::stored::format_1;
use super::stored::format_2::Header;
use crate::report::Error;

/// The format that is written. Every earlier one is still read.
pub(super) const FORMAT: u32 = 2;

/// A point from which a run can go on; see [`Run::checkpoint`](crate::Run::checkpoint).
#[derive(Clone)]
pub struct Checkpoint {
    pub(super) header: Header,
    /// The values and pending angles of all the states.
    pub(super) numbers: Vec<f64>,
}

impl Checkpoint {
    /// The time that the run had reached.
    pub fn time(&self) -> f64 {
        self.header.time
    }

    /// The name of the run's scheme.
    pub fn scheme(&self) -> &str {
        &self.header.identity.scheme
    }

    /// The checkpoint in a versioned form that later releases read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = serde_json::to_vec(&self.header).unwrap_or_default();
        bytes.reserve_exact(9 + 8 * self.numbers.len());
        bytes.push(b'\n');
        bytes.extend(self.numbers.iter().flat_map(|number| number.to_le_bytes()));
        bytes.extend(checksum(bytes.iter().copied()).to_le_bytes());
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, and refuses it if it was damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let damaged = |cause: &str| Error::DamagedCheckpoint(cause.into());
        let line = bytes
            .split(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let Version { format } =
            serde_json::from_slice(line).map_err(|_| damaged("it has no header"))?;
        if !(1..=FORMAT).contains(&format) {
            return Err(damaged(&format!(
                "it has format {format}, and this version reads formats up to {FORMAT}"
            )));
        }
        let body = (bytes.split_last_chunk())
            .filter(|(body, sum)| checksum(body.iter().copied()).to_le_bytes() == **sum)
            .and_then(|(body, _)| body.get(line.len() + 1..))
            .ok_or_else(|| damaged("it is cut short or altered"))?;
        let numbers: Vec<f64> = body
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f64::from_le_bytes)
            .collect();
        let header = match format {
            1 => {
                serde_json::from_slice(line).map(|old: format_1::Header| old.migrate(numbers.len()))
            }
            _ => serde_json::from_slice(line),
        };
        let header = header.map_err(|error| damaged(&error.to_string()))?;

        let identity = &header.identity;
        let points = identity
            .axes
            .iter()
            .fold(1, |points: usize, axis| points.saturating_mul(axis.2));
        let arrays = header.states.iter().map(|state| {
            2 * identity.potential.len().isqrt() + usize::from(state.has_pending_angles)
        });
        if header.states.is_empty() || points.checked_mul(arrays.sum()) != Some(numbers.len()) {
            return Err(damaged("its length does not match its grid"));
        }
        Ok(Self { header, numbers })
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint")
            .field("header", &self.header)
            .finish_non_exhaustive()
    }
}
