//! What the potential's expressions tell the solver before any step is taken.

use std::ops::Deref;

use zassenhaus_expr::{ExprInternals, Kink, Ringing, Separated, Tape};
use zassenhaus_kernels::shape::AXES;

use crate::problem::{Part, Probes, Problem, Structure};

/// The [`Structure`] that steps need, and what the choice of scheme and the diagnosis add to it.
#[derive(Clone)]
pub(crate) struct Analysis {
    structure: Structure,
    /// The lowest derivative in space of the absorber that jumps.
    pub(crate) absorber_kink: Option<Kink>,
    /// The lowest derivative that a scheme cannot count on. An absorber's formula has derivatives on
    /// each side of a kink, but a rough array has none at all.
    pub(crate) roughness: Option<usize>,
    /// The splines that overshoot their tables, by name.
    pub(crate) ringing: Vec<(String, Ringing)>,
    /// The root mean square frequency of the fastest part of the drive.
    pub(crate) drive_frequency: f64,
    /// For each axis, whether the potential and its slope join up across the boundary.
    pub(crate) is_periodic: [bool; AXES],
    /// For each axis, whether the potential is also a lattice there, rather than a well that levels off.
    pub(crate) is_ring: [bool; AXES],
}

impl Deref for Analysis {
    type Target = Structure;

    fn deref(&self) -> &Structure {
        &self.structure
    }
}

impl Analysis {
    pub(crate) fn of(problem: &Problem) -> Self {
        Self::of_fitted(problem, problem)
    }

    /// For steps that take the potential of `problem`, which has fits for some tables of `given`.
    pub(crate) fn of_fitted(problem: &Problem, given: &Problem) -> Self {
        let mut ringing: Vec<_> = (given.hermitian_parts().iter())
            .flat_map(|part| part.expr.ringing_tables_in(&given.region()))
            .collect();
        ringing.sort_by(|a, b| a.0.cmp(&b.0));
        ringing.dedup_by(|a, b| a.0 == b.0);
        let (structure, hermitian) = (Structure::of(problem), problem.hermitian_parts());
        let damping = problem.damping_parts();
        // A layer is smooth, whatever a search would say of its formula.
        let absorber_kink = (!problem.has_layer())
            .then(|| problem.lowest_kink(damping))
            .flatten();
        let has_array = damping.iter().any(|part| part.expr.has_samples());
        let rough = (structure.kink.iter()).chain(absorber_kink.iter().filter(|_| has_array));
        let is_periodic = std::array::from_fn(|axis| {
            let [low, high] = problem.layer_widths().unwrap_or_default()[axis];
            axis < problem.grid.dimensions()
                && low == high
                && hermitian.iter().all(|part| joins_up(problem, part, axis))
        });
        Self {
            drive_frequency: drive_frequency(problem, &structure.parts),
            ringing,
            roughness: rough.map(|kink| kink.derivative).min(),
            absorber_kink,
            is_periodic,
            is_ring: std::array::from_fn(|axis| {
                is_periodic[axis] && hermitian.iter().all(|part| repeats(problem, part, axis))
            }),
            structure,
        }
    }

    /// The structure of `H†`, for a problem that has an absorber.
    pub(crate) fn with_absorber_negated(&self, problem: &Problem) -> Self {
        let mut adjoint = self.clone();
        for part in problem.hermitian_parts().len()..self.functions.len() {
            adjoint.structure.functions[part] = -&self.functions[part];
            adjoint.structure.parts[part] = adjoint.functions[part].separate();
        }
        adjoint
    }

    /// The structure of a separable potential without its static part. Any absorber stays.
    pub(crate) fn of_drive(&self, problem: &Problem) -> Structure {
        let mut drive = self.structure.clone();
        let parts = drive.parts.iter_mut().zip(&mut drive.functions);
        for (part, function) in parts.take(problem.hermitian_parts().len()) {
            part.fixed = 0.0.into();
            *function = (part.modes.iter().map(|mode| &mode.time * &mode.space)).sum();
        }
        drive
    }

    /// Whether the potential itself jumps in space, or has a pole.
    pub(crate) fn has_jump(&self) -> bool {
        self.kink.as_ref().is_some_and(|kink| kink.derivative == 0)
    }
}

/// Compares slopes in time with the spread of the values, at times that no period lines up with.
fn drive_frequency(problem: &Problem, parts: &[Separated]) -> f64 {
    const TIMES: usize = 96;
    const PROBES: usize = 16;
    let lag = 1e-7 * problem.duration();
    let time = |n: usize| {
        problem.start
            + 0.999 * problem.duration() * ((n / 2) as f64 * 0.618_034).fract()
            + lag * (n % 2) as f64
    };
    let times: Vec<f64> = (0..2 * TIMES).map(time).collect();
    // Each row of `values` is one time.
    let frequency = |values: &[f64]| {
        let (columns, mut sums) = (values.len() / times.len(), [0.0; 2]);
        for column in 0..columns {
            let pairs = || {
                values
                    .chunks(2 * columns)
                    .map(|rows| (rows[column], rows[columns + column]))
            };
            let mean = pairs().map(|pair| pair.0).sum::<f64>() / TIMES as f64;
            sums[0] += pairs().map(|(a, b)| ((b - a) / lag).powi(2)).sum::<f64>();
            sums[1] += pairs().map(|(a, _)| (a - mean).powi(2)).sum::<f64>();
        }
        Some((sums[0] / sums[1]).sqrt()).filter(|frequency| frequency.is_finite())
    };
    let of_modes = parts
        .iter()
        .flat_map(|part| &part.modes)
        .filter_map(|mode| {
            let mut values = vec![0.0; times.len()];
            Tape::of(std::slice::from_ref(&mode.time)).signal(&times, &mut values);
            frequency(&values)
        });
    let of_rests = parts.iter().filter_map(|part| {
        let mut tape = Tape::of(std::slice::from_ref(part.rest.as_ref()?));
        let probes = Probes::new(&problem.grid, PROBES);
        let mut values = vec![0.0; times.len() * probes.len()];
        (times.iter().zip(values.chunks_mut(probes.len())))
            .for_each(|(&t, row)| tape.evaluate(probes.points(), t, row, 0));
        frequency(&values)
    });
    of_modes.chain(of_rests).fold(0.0, f64::max)
}

/// Whether the formula itself has the period of the axis.
fn repeats(problem: &Problem, part: &Part, axis: usize) -> bool {
    let probes = Probes::new(&problem.grid, 33);
    let (mut tape, mut points) = (Tape::of(std::slice::from_ref(&part.expr)), probes.points());
    let beyond: Vec<f64> = points[axis]
        .iter()
        .map(|x| x + problem.grid.axis(axis).period())
        .collect();
    let [here, there] = [points[axis], &beyond].map(|along| {
        let mut values = vec![0.0; along.len()];
        points[axis] = along;
        tape.evaluate(points, problem.start, &mut values, 0);
        values
    });
    let size = here.iter().fold(0.0, |a: f64, b| a.max(b.abs()));
    here.iter()
        .zip(there)
        .all(|(a, b)| (a - b).abs() <= 1e-6 * size)
}

/// Compares the two faces of the box at a few points and times.
fn joins_up(problem: &Problem, part: &Part, axis: usize) -> bool {
    /// A mismatch that turns the phase by less than this over the run is none.
    const SLIGHT: f64 = 1e-6;
    let (line, probes) = (problem.grid.axis(axis), Probes::new(&problem.grid, 8));
    let slope = std::array::from_fn(|own| u8::from(own == axis));
    let mut tape = Tape::of(&part.expr.partials(&[[0; AXES], slope]));
    let mut is_joined = |t: f64, probe: usize| {
        let (point, mut ends) = (probes.point(probe), [0.0; 4]);
        let mut faces = point.map(|coordinate| [coordinate; 2]);
        faces[axis] = [line.min(), line.max()];
        tape.evaluate(faces.each_ref().map(|face| &face[..]), t, &mut ends, 2);
        let jump = (ends[0] - ends[1]).abs() + (ends[2] - ends[3]).abs() * line.spacing();
        jump * problem.duration().abs() / problem.epsilon <= SLIGHT
    };
    let times = [0.0, 0.381, 0.773].map(|fraction| problem.start + fraction * problem.duration());
    times
        .into_iter()
        .all(|t| (0..probes.len()).all(|probe| is_joined(t, probe)))
}
