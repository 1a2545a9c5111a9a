//! The present format.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Goal {
    Steps(u64),
    Tolerance(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Space {
    Position,
    Momentum,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) format: u32,
    pub(crate) identity: Identity,
    pub(crate) time: f64,
    pub(crate) steps: u64,
    pub(crate) ffts: u64,
    /// The solution, and then the coarse one if there is one.
    pub(crate) states: Vec<State>,
    pub(crate) control: Option<Control>,
    pub(crate) findings: Findings,
    pub(crate) motion: Option<Motion>,
}

/// What makes two runs the same run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(crate) epsilon: f64,
    pub(crate) masses: Vec<f64>,
    /// The min, max and points of each.
    pub(crate) axes: Vec<(f64, f64, usize)>,
    pub(crate) time: [f64; 2],
    /// A fingerprint of each entry, row by row.
    pub(crate) potential: Vec<u64>,
    pub(crate) absorber: Option<u64>,
    /// The norm of the initial state and a projection of it. Unlike a hash, these survive the last
    /// bit of a sine changing between platforms.
    pub(crate) initial: [f64; 3],
    pub(crate) scheme: String,
    pub(crate) coefficients: Coefficients,
    pub(crate) goal: Goal,
    pub(crate) nodes: Option<usize>,
    pub(crate) lanczos_iterations: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Coefficients {
    /// The value of each stage; none for an exact method.
    Stages(Vec<f64>),
    /// All that format 1 kept.
    Sum(f64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) space: Space,
    pub(crate) pending_kinetic: f64,
    pub(crate) has_pending_angles: bool,
    pub(crate) wave_numbers: [f64; 3],
    /// On the only level, or else what is not known by level.
    pub(crate) absorbed: [[f64; 2]; 3],
    /// Absent for one level, and from checkpoints that kept only the sum.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) absorbed_by_level: Vec<[[f64; 2]; 3]>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Control {
    pub(crate) is_default: bool,
    pub(crate) tolerance: f64,
    pub(crate) step: f64,
    pub(crate) error: f64,
    pub(crate) unseen: f64,
    pub(crate) peak: f64,
    #[serde(default)]
    pub(crate) omitted: f64,
    pub(crate) growth: f64,
    pub(crate) exposure: f64,
    pub(crate) exposure_step: f64,
    pub(crate) local: f64,
    pub(crate) samples: u64,
    pub(crate) gain: f64,
    pub(crate) probation: u64,
    pub(crate) advances: u64,
    pub(crate) rejections: u64,
    /// The advance at which the method was last reviewed, the largest step since, and the work so far.
    pub(crate) selection: Option<(u64, f64, f64)>,
}

/// A trouble is its size, when it began, and its size then.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(crate) edge: [[f64; 3]; 3],
    pub(crate) boundary: [[f64; 3]; 3],
    pub(crate) lanczos: [f64; 3],
    pub(crate) quadrature: [f64; 3],
    pub(crate) aliasing: [[f64; 2]; 3],
    pub(crate) displacement: [f64; 3],
    pub(crate) looked_at: (f64, u64),
    pub(crate) returned: [[f64; 2]; 3],
    #[serde(default)]
    pub(crate) crossed: [[f64; 2]; 3],
    #[serde(default)]
    pub(crate) bound: [[f64; 2]; 3],
    pub(crate) absorbed: [[f64; 2]; 3],
    pub(crate) step_error: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Motion {
    pub(crate) times: Vec<f64>,
    pub(crate) columns: Vec<[f64; 4]>,
    pub(crate) interval: f64,
    pub(crate) allowed: f64,
    pub(crate) effort: [f64; 3],
    pub(crate) unresolved: Option<[f64; 2]>,
}
