//! A run's whole state, as bytes that outlive the program.
//!
//! Format 1 is a line of JSON, the state as little-endian `f64` pairs (a spectrum in the usual
//! order), any pending angles, and an FNV-1a checksum of all that.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::health::Health;
use super::solver::{Goal, Solver};
use crate::control::ControlState;
use crate::control::Selection;
use crate::kernels::fingerprint::checksum;
use crate::kernels::fourier::frequencies;
use crate::problem::Problem;
use crate::propagate::Overrides;
use crate::report::Error;

use crate::kernels::vector;
use crate::propagate::{Space, State};
use crate::schemes;

const FORMAT: u32 = 1;

/// A point from which a run can go on; see [`Run::checkpoint`](crate::Run::checkpoint).
#[derive(Clone)]
pub struct Checkpoint {
    header: Header,
    values: Vec<Complex64>,
    pending_angles: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    format: u32,
    identity: Identity,
    progress: Progress,
    space: Space,
    #[serde(rename = "owed_kinetic")]
    pending_kinetic: f64,
    wave_number: f64,
}

/// How far a run has come, apart from its state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub(crate) time: f64,
    pub(crate) steps: u64,
    pub(crate) ffts: u64,
    pub(crate) health: Health,
    pub(crate) pace: Option<ControlState>,
    pub(crate) contest: Option<Selection>,
}

/// What makes two runs the same run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Identity {
    epsilon: f64,
    mass: f64,
    range: [f64; 2],
    points: usize,
    time: [f64; 2],
    potential: u64,
    /// The norm of the initial state and a projection of it. Unlike a hash, these survive the last
    /// bit of a sine changing between platforms.
    initial: [f64; 3],
    scheme: String,
    formulas: f64,
    goal: Goal,
    nodes: Option<usize>,
    lanczos_iterations: Vec<usize>,
}

impl Identity {
    pub(crate) fn new(
        problem: &Problem,
        scheme: &str,
        formulas: f64,
        goal: Goal,
        overrides: &Overrides,
    ) -> Self {
        let mut seed = 1_u64;
        let mut weight = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 40) as f64 / f64::from(1 << 24) - 0.5
        };
        let projection: Complex64 = problem.initial.iter().map(|value| value * weight()).sum();
        Self {
            epsilon: problem.epsilon,
            mass: problem.mass,
            range: [problem.grid.min(), problem.grid.max()],
            points: problem.grid.points(),
            time: [problem.start, problem.end],
            potential: problem.potential.fingerprint(),
            initial: [
                vector::norm_squared(&problem.initial).sqrt(),
                projection.re,
                projection.im,
            ],
            scheme: scheme.into(),
            formulas,
            goal,
            nodes: overrides.nodes,
            lanczos_iterations: overrides.lanczos_iterations.clone(),
        }
    }

    fn difference(&self, other: &Self) -> Option<&'static str> {
        let near = |a: f64, b: f64, scale: f64| (a - b).abs() <= 1e-12 * scale;
        let same_initial =
            (self.initial.iter().zip(other.initial)).all(|(&a, b)| near(a, b, self.initial[0]));
        // A compiled scheme is known by its name, even if a later release arranges it differently.
        let same_formulas = near(self.formulas, other.formulas, self.formulas)
            || schemes::named(&self.scheme).is_some();
        [
            (self.epsilon == other.epsilon, "epsilon"),
            (self.mass == other.mass, "mass"),
            (
                self.range == other.range && self.points == other.points,
                "grid",
            ),
            (self.time == other.time, "span of time"),
            (self.potential == other.potential, "potential"),
            (same_initial, "initial state"),
            (self.scheme == other.scheme && same_formulas, "scheme"),
            (self.goal == other.goal, "number of steps or tolerance"),
            (self.nodes == other.nodes, "number of nodes"),
            (
                self.lanczos_iterations == other.lanczos_iterations,
                "number of Lanczos iterations",
            ),
        ]
        .into_iter()
        .find_map(|(is_same, what)| (!is_same).then_some(what))
    }
}

impl Checkpoint {
    pub(crate) fn new(identity: Identity, progress: Progress, wave: &State) -> Self {
        let mut values = wave.values.to_vec();
        if wave.space == Space::Momentum {
            frequencies(values.len())
                .zip(&*wave.values)
                .for_each(|(index, value)| values[index] = *value);
        }
        Self {
            header: Header {
                format: FORMAT,
                identity,
                progress,
                space: wave.space,
                pending_kinetic: wave.pending_kinetic,
                wave_number: wave.wave_number,
            },
            values,
            pending_angles: wave.pending_angles.clone(),
        }
    }

    /// The time that the run had reached.
    pub fn time(&self) -> f64 {
        self.header.progress.time
    }

    /// The name of the run's scheme.
    pub fn scheme(&self) -> &str {
        &self.header.identity.scheme
    }

    /// The checkpoint in a versioned form that later releases read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = serde_json::to_vec(&self.header).unwrap_or_default();
        let numbers = [bytemuck::cast_slice(&self.values), &self.pending_angles[..]];
        bytes.reserve_exact(9 + 8 * (numbers[0].len() + numbers[1].len()));
        bytes.push(b'\n');
        bytes.extend(
            numbers
                .into_iter()
                .flatten()
                .flat_map(|number: &f64| number.to_le_bytes()),
        );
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
        if format != FORMAT {
            return Err(damaged(&format!(
                "it has format {format}, and this version reads format {FORMAT}"
            )));
        }
        let body = (bytes.split_last_chunk())
            .filter(|(body, sum)| checksum(body.iter().copied()).to_le_bytes() == **sum)
            .and_then(|(body, _)| body.get(line.len() + 1..))
            .ok_or_else(|| damaged("it is cut short or altered"))?;
        let header: Header =
            serde_json::from_slice(line).map_err(|error| damaged(&error.to_string()))?;

        let (numbers, points) = (body.as_chunks::<8>().0, header.identity.points);
        if ![2, 3]
            .map(|arrays| points.checked_mul(arrays))
            .contains(&Some(numbers.len()))
        {
            return Err(damaged("its length does not match its grid"));
        }
        let (values, angles) = numbers.split_at(2 * points);
        let complex = |pair: &[[u8; 8]]| {
            Complex64::new(f64::from_le_bytes(pair[0]), f64::from_le_bytes(pair[1]))
        };
        Ok(Self {
            header,
            values: values.chunks(2).map(complex).collect(),
            pending_angles: angles.iter().copied().map(f64::from_le_bytes).collect(),
        })
    }

    /// `solver`, with the checkpoint's choices wherever it has made none.
    pub(crate) fn complete<'a>(&self, solver: &Solver<'a>) -> Result<Solver<'a>, Error> {
        let (identity, mut solver) = (&self.header.identity, solver.clone());
        if solver.scheme.is_none() {
            let compiled = schemes::named(&identity.scheme).ok_or_else(|| {
                Error::ForeignCheckpoint(format!("scheme, {:?},", identity.scheme))
            })?;
            solver.scheme = Some(Arc::new(compiled));
        }
        solver.goal = solver.goal.or(Some(identity.goal));
        solver.overrides.nodes = solver.overrides.nodes.or(identity.nodes);
        if solver.overrides.lanczos_iterations.is_empty() {
            solver
                .overrides
                .lanczos_iterations
                .clone_from(&identity.lanczos_iterations);
        }
        Ok(solver)
    }

    pub(crate) fn check(&self, identity: &Identity) -> Result<(), Error> {
        let difference = self.header.identity.difference(identity);
        difference.map_or(Ok(()), |what| Err(Error::ForeignCheckpoint(what.into())))
    }

    /// Overwrites `wave`, and returns the rest of the run's state .
    pub(crate) fn restore(&self, wave: &mut State) -> Progress {
        let header = &self.header;
        wave.values.copy_from_slice(&self.values);
        if header.space == Space::Momentum {
            let entries = wave.values.iter_mut().zip(frequencies(self.values.len()));
            entries.for_each(|(value, index)| *value = self.values[index]);
        }
        wave.space = header.space;
        wave.wave_number = header.wave_number;
        wave.pending_kinetic = header.pending_kinetic;
        wave.pending_angles.clone_from(&self.pending_angles);
        header.progress.clone()
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint")
            .field("header", &self.header)
            .finish_non_exhaustive()
    }
}
