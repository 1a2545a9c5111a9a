//! Format 1: one axis, one level, and no coarse solution.

use serde::Deserialize;

use super::format_2::{self, Coefficients, Control, Findings, Goal, Space, State};

#[derive(Deserialize)]
pub(crate) struct Header {
    identity: Identity,
    progress: Progress,
    space: Space,
    owed_kinetic: f64,
    wave_number: f64,
}

#[derive(Deserialize)]
struct Identity {
    epsilon: f64,
    mass: f64,
    range: [f64; 2],
    points: usize,
    time: [f64; 2],
    potential: u64,
    initial: [f64; 3],
    scheme: String,
    formulas: f64,
    goal: Goal,
    nodes: Option<usize>,
    lanczos_iterations: Vec<usize>,
}

#[derive(Deserialize)]
struct Progress {
    time: f64,
    steps: u64,
    ffts: u64,
    health: Health,
    pace: Option<Pace>,
    contest: Option<Contest>,
}

#[derive(Deserialize)]
struct Health {
    edge: Trouble,
    boundary: Trouble,
    lanczos: Trouble,
    quadrature: Trouble,
}

#[derive(Deserialize)]
struct Trouble {
    size: f64,
    since: Option<f64>,
}

#[derive(Deserialize)]
struct Pace {
    step: f64,
    error: f64,
    advances: u64,
    rejections: u64,
}

#[derive(Deserialize)]
struct Contest {
    advances: u64,
    step: f64,
}

impl Header {
    /// `numbers` is how many follow the header, which tells whether angles are pending.
    pub(crate) fn migrate(self, numbers: usize) -> format_2::Header {
        let (
            old,
            Progress {
                time,
                steps,
                ffts,
                health,
                pace,
                contest,
            },
        ) = (self.identity, self.progress);
        let trouble = |old: Trouble| [old.size, old.since.unwrap_or(time), old.size];
        let along_x = |old: Trouble| [trouble(old), [0.0; 3], [0.0; 3]];
        let control = |pace: Pace| Control {
            tolerance: if let Goal::Tolerance(tolerance) = old.goal {
                tolerance
            } else {
                0.0
            },
            step: pace.step,
            error: pace.error,
            unseen: pace.error,
            peak: pace.error,
            advances: pace.advances,
            rejections: pace.rejections,
            selection: contest.map(|contest| (contest.advances, contest.step, 0.0)),
            ..Control::default()
        };
        format_2::Header {
            format: 2,
            time,
            steps,
            ffts,
            states: vec![State {
                space: self.space,
                pending_kinetic: self.owed_kinetic,
                has_pending_angles: numbers / 3 == old.points,
                wave_numbers: [self.wave_number, f64::MAX, f64::MAX],
                absorbed: Default::default(),
                absorbed_by_level: Vec::new(),
            }],
            control: pace.map(control),
            findings: Findings {
                edge: along_x(health.edge),
                boundary: along_x(health.boundary),
                lanczos: trouble(health.lanczos),
                quadrature: trouble(health.quadrature),
                looked_at: (time, ffts),
                ..Findings::default()
            },
            motion: None,
            identity: format_2::Identity {
                epsilon: old.epsilon,
                masses: vec![old.mass],
                axes: vec![(old.range[0], old.range[1], old.points)],
                time: old.time,
                potential: vec![old.potential],
                absorber: None,
                initial: old.initial,
                scheme: old.scheme,
                coefficients: Coefficients::Sum(old.formulas),
                goal: old.goal,
                nodes: old.nodes,
                lanczos_iterations: old.lanczos_iterations,
            },
        }
    }
}

/// The compiled schemes whose tables have been rearranged since, with the sum that they had then.
pub(crate) const REARRANGED: [(&str, f64); 2] =
    [("lobatto6", 67.68179268751152), ("mz8", 96.71446070181926)];
