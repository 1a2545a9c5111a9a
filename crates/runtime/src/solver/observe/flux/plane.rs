//! A plane across one axis, and the times and energies at which to read it.

use std::f64::consts::TAU;

use num_complex::Complex64;
use zassenhaus_expr::Tape;
use zassenhaus_kernels::marginals::Projector;
use zassenhaus_kernels::shape::AXES;
use zassenhaus_kernels::vector;

use crate::problem::Problem;
use crate::report::{AXIS_NAMES, Error, require};

/// Waves beyond this part of the grid's highest wave number are not to be trusted.
pub(super) const HIGHEST_WAVES: f64 = 0.8;

/// The energies in the width of the narrowest line that a run can resolve.
const ENERGIES_PER_LINE: f64 = 4.0;

/// The default number of energies stays within these.
const USUAL_COUNTS: [f64; 2] = [200.0, 4000.0];

const MOST_ENERGIES: usize = 100_000;
const MOST_TIMES: f64 = 1e6;

/// Where to measure [energy-resolved yields](crate::EnergyYields), and at which energies.
#[derive(Clone, Debug)]
#[must_use]
pub struct FluxPlane {
    axis: usize,
    position: f64,
    range: [Option<f64>; 2],
    count: Option<usize>,
}

/// A [`FluxPlane`] on the grid of one problem.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) axis: usize,
    pub(super) position: f64,
    /// From the mean position of the initial state to the plane. Its sign is the direction that counts.
    pub(super) distance: f64,
    /// The lowest potential of each level on the plane, at the end of the run.
    pub(super) thresholds: Vec<f64>,
    /// The point of the plane where the lowest of those is.
    pub(super) lowest_point: [f64; AXES],
    pub(super) energies: Vec<f64>,
    pub(super) times: Vec<f64>,
    /// What each point along the axis adds to the value on the plane, and to the slope.
    weights: Vec<[f64; 2]>,
    /// The distance between neighbours along the axis, in a state.
    stride: usize,
}

impl FluxPlane {
    /// The plane across an axis, counted from 0, at this `position`. By default the energies run from the
    /// lowest threshold there to the highest that the grid holds well.
    pub fn new(axis: usize, position: f64) -> Self {
        Self {
            axis,
            position,
            range: [None; 2],
            count: None,
        }
    }

    /// Sets the lowest energy.
    pub fn min_energy(mut self, energy: f64) -> Self {
        self.range[0] = Some(energy);
        self
    }

    /// Sets the highest energy.
    pub fn max_energy(mut self, energy: f64) -> Self {
        self.range[1] = Some(energy);
        self
    }

    /// Sets the number of evenly spaced energies.
    pub fn count(mut self, count: usize) -> Self {
        self.count = Some(count);
        self
    }

    /// The even times at which a run must give frames. They also show whether the plane suits the problem.
    pub fn times(&self, problem: &Problem) -> Result<Vec<f64>, Error> {
        Ok(self.section(problem)?.times)
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        let (axis, dimensions) = (self.axis, problem.grid.dimensions());
        require(
            axis < dimensions,
            "the axis of the flux plane",
            axis,
            format!("below {dimensions}"),
        )?;
        require(
            problem.duration() > 0.0,
            "the end time",
            problem.end,
            "after the start, to measure a flux",
        )?;
        problem.check_state("the length of the initial state", problem.initial.len())?;
        let (line, [low, high]) = (
            problem.grid.axis(axis),
            problem.layer_widths().unwrap_or_default()[axis],
        );
        let (least, most) = (line.min() + low, line.max() - high);
        let layers = if low + high > 0.0 {
            ", clear of the absorbing layers"
        } else {
            ""
        };
        let range = format!("from {least} to {most} in {}{layers}", AXIS_NAMES[axis]);
        require(
            (least..=most).contains(&self.position),
            "the flux plane",
            self.position,
            range,
        )?;
        let (count, range) = (
            self.count.unwrap_or(2),
            format!("from 2 to {MOST_ENERGIES}"),
        );
        require(
            (2..=MOST_ENERGIES).contains(&count),
            "the number of the flux's energies",
            count,
            range,
        )
    }

    pub(super) fn section(&self, problem: &Problem) -> Result<Section, Error> {
        self.check(problem)?;
        let (axis, line) = (self.axis, problem.grid.axis(self.axis));
        let (thresholds, lowest_point) = self.thresholds(problem);
        let (lowest, highest) = vector::extremes(&thresholds);
        let fastest = problem.kinetic_energy(axis, HIGHEST_WAVES * line.highest_wave_number());
        let (min, max) = (
            self.range[0].unwrap_or(lowest),
            self.range[1].unwrap_or(highest + fastest),
        );
        let order = format!("finite, and above the lowest, {min}");
        require(
            min < max && (max - min).is_finite(),
            "the highest energy of the flux",
            max,
            order,
        )?;

        let resolution = TAU * problem.epsilon / problem.duration();
        let usual =
            (ENERGIES_PER_LINE * (max - min) / resolution).clamp(USUAL_COUNTS[0], USUAL_COUNTS[1]);
        // No energy that the state can have, at the start or on the plane, may alias into the range.
        let (bottom, start) = initial_potential(problem);
        let top = highest.max(start) + problem.highest_kinetic_energy();
        let intervals = (1.1 * (top - min).max(max - bottom.min(lowest)) / resolution)
            .ceil()
            .max(64.0);
        let limit =
            format!("at most {MOST_TIMES}; take a coarser grid, a shorter run or a narrower range");
        require(
            intervals <= MOST_TIMES,
            "the number of samples that the flux needs",
            intervals,
            limit,
        )?;

        let mut projector = Projector::new(problem.grid.layout());
        let [total, first, _] = projector
            .project(&problem.initial)
            .moments(axis, &line.positions());
        Ok(Section {
            axis,
            position: self.position,
            distance: self.position - first / total,
            thresholds,
            lowest_point,
            energies: evenly(min, max, self.count.unwrap_or(usual as usize)),
            times: evenly(problem.start, problem.end, intervals as usize + 1),
            weights: self.weights(problem),
            stride: problem.grid.shape()[axis + 1..].iter().product(),
        })
    }

    fn thresholds(&self, problem: &Problem) -> (Vec<f64>, [f64; AXES]) {
        let (grid, mut coordinates) = (problem.grid, [const { Vec::new() }; AXES]);
        for entry in
            (0..grid.points()).filter(|&entry| grid.layout().indices(entry)[self.axis] == 0)
        {
            let mut point = grid.point(entry);
            point[self.axis] = self.position;
            coordinates
                .iter_mut()
                .zip(point)
                .for_each(|(own, x)| own.push(x));
        }
        let diagonal =
            (problem.hermitian_parts().iter()).filter(|part| part.entry.coupled_levels().is_none());
        let lowest = Vec::from_iter(diagonal.map(|part| {
            let mut values = vec![0.0; coordinates[0].len()];
            let points = coordinates.each_ref().map(Vec::as_slice);
            Tape::of(std::slice::from_ref(&part.expr)).evaluate(
                points,
                problem.end,
                &mut values,
                0,
            );
            values
                .into_iter()
                .zip(0..)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default()
        }));
        let place: usize = lowest
            .iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |own| own.1);
        (
            lowest.iter().map(|own| own.0).collect(),
            coordinates.map(|own| own[place]),
        )
    }

    /// Those of trigonometric interpolation.
    fn weights(&self, problem: &Problem) -> Vec<[f64; 2]> {
        let line = problem.grid.axis(self.axis);
        let mut fourier = line.fourier();
        let [values, slopes] = [0, 1].map(|derivative| {
            let wave = |&k: &f64| {
                Complex64::new(0.0, -k).powi(derivative)
                    * Complex64::cis(k * (line.min() - self.position))
            };
            let mut waves = Vec::from_iter(fourier.wave_numbers(0).iter().map(wave));
            fourier.inverse(&mut waves);
            waves
        });
        let pairs = values.iter().zip(slopes);
        (pairs.map(|(value, slope)| [value.re, slope.re].map(|own| own * fourier.normalisation())))
            .collect()
    }
}

impl Section {
    /// The points of the plane, on all levels together, for a state of this `length`.
    pub(super) fn points(&self, length: usize) -> usize {
        length / self.weights.len()
    }

    /// Writes the value and the slope of `state` at each of those.
    pub(super) fn read(&self, state: &[Complex64], out: &mut [[Complex64; 2]]) {
        out.fill([Complex64::ZERO; 2]);
        for (slab, out) in state
            .chunks(self.stride * self.weights.len())
            .zip(out.chunks_mut(self.stride))
        {
            for (row, [of_value, of_slope]) in slab.chunks(self.stride).zip(&self.weights) {
                for (u, [value, slope]) in row.iter().zip(&mut *out) {
                    (*value, *slope) = (*value + u * of_value, *slope + u * of_slope);
                }
            }
        }
    }
}

/// The lowest potential on the grid at the start, and its mean under the initial state.
fn initial_potential(problem: &Problem) -> (f64, f64) {
    let values = problem.potential_at(problem.start);
    let [total, first, _] = vector::moments(&problem.initial, &values, &values);
    (vector::extremes(&values).0, first / total)
}

fn evenly(first: f64, last: f64, count: usize) -> Vec<f64> {
    let inner = (0..count - 1).map(|n| first + (last - first) * n as f64 / (count - 1) as f64);
    inner.chain([last]).collect()
}
