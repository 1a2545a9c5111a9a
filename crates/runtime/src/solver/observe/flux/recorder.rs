//! Sums the Fourier integrals in time of the state on a plane.

use std::f64::consts::{PI, TAU};
use std::fmt;

use num_complex::Complex64;
use zassenhaus_expr::Tape;
use zassenhaus_kernels::{pieces, vector};

use super::plane::{FluxPlane, Section};
use super::yields::{Densities, EnergyYields, Passage};
use crate::problem::Problem;
use crate::report::{Error, require, require_memory};
use crate::solver::observe::frame::Frame;

/// The parts of the run in which each of two integrals fades out. A sudden end would ring at every
/// energy. The first gives the yields, and the second shows where they are still changing.
const FADES: [[f64; 2]; 2] = [[0.9, 1.0], [0.75, 0.85]];

/// Gathers [`EnergyYields`] from the frames of a run.
///
/// [`Solver::energy_yields`](crate::Solver::energy_yields) does it all. In a loop of your own, ask the
/// solver for frames at [`times`](Self::times), and pass each to [`record`](Self::record).
pub struct FluxRecorder<'a> {
    problem: &'a Problem,
    section: Section,
    /// The parts of the potential, and their values at the plane's lowest point at the end. There
    /// are none if it is static.
    drive: Option<(Tape, Vec<f64>)>,
    /// The value and the slope at each point of the plane, and last the autocorrelation and a zero.
    sample: Vec<[Complex64; 2]>,
    /// For each fade and each energy, the integrals of those.
    integrals: [Vec<Complex64>; 2],
    recorded: usize,
    passage: Passage,
}

impl<'a> FluxRecorder<'a> {
    /// For a run of `problem` from its start.
    pub fn new(problem: &'a Problem, plane: &FluxPlane) -> Result<Self, Error> {
        let section = plane.section(problem)?;
        let sample = vec![[Complex64::ZERO; 2]; section.points(problem.length()) + 1];
        let length = 2 * sample.len() * section.energies.len();
        require_memory(2 * length * size_of::<Complex64>())?;
        let parts = Vec::from_iter(
            problem
                .hermitian_parts()
                .iter()
                .map(|part| part.expr.clone()),
        );
        let drive = parts.iter().any(|part| part.depends_on_t()).then(|| {
            let (mut tape, mut values) = (Tape::of(&parts), vec![0.0; parts.len()]);
            tape.evaluate(
                section.lowest_point.each_ref().map(std::slice::from_ref),
                problem.end,
                &mut values,
                1,
            );
            (tape, values)
        });
        Ok(Self {
            problem,
            section,
            drive,
            sample,
            integrals: [(); 2].map(|()| vec![Complex64::ZERO; length]),
            recorded: 0,
            passage: Passage::default(),
        })
    }

    /// The times at which it needs a frame.
    pub fn times(&self) -> &[f64] {
        &self.section.times
    }

    /// Takes a frame if it is at the next of those times, and ignores any other.
    pub fn record(&mut self, frame: &Frame<'_>) {
        let (problem, time) = (self.problem, frame.time());
        if self.times().get(self.recorded) != Some(&time) || frame.state().len() != problem.length()
        {
            return;
        }
        let points = self.sample.len() - 1;
        self.section.read(frame.state(), &mut self.sample[..points]);
        self.sample[points][0] = pieces::inner(&problem.initial, frame.state());
        self.note_passage(time);

        let (elapsed, sample) = (time - problem.start, self.sample.as_flattened());
        let interval = problem.duration() / (self.times().len() - 1) as f64;
        let weight = if self.recorded == 0 {
            0.5 * interval
        } else {
            interval
        };
        let fades = FADES.map(|fade| weight * faded(elapsed / problem.duration(), fade));
        let [kept, early] = &mut self.integrals;
        let rows = kept
            .chunks_mut(sample.len())
            .zip(early.chunks_mut(sample.len()));
        for ((kept, early), energy) in rows.zip(&self.section.energies) {
            let phase = Complex64::cis(energy * elapsed / problem.epsilon);
            vector::combine(kept, Complex64::ONE, fades[0] * phase, sample);
            vector::combine(early, Complex64::ONE, fades[1] * phase, sample);
        }
        self.recorded += 1;
    }

    fn note_passage(&mut self, time: f64) {
        /// A drive matters once it is this part of the narrowest line that the run can resolve.
        const SLIGHT: f64 = 0.1;
        let on_plane = &self.sample[..self.sample.len() - 1];
        let density: f64 = on_plane.iter().map(|[u, _]| u.norm_sqr()).sum();
        let current = current(on_plane).abs();
        let slight = SLIGHT * TAU * self.problem.epsilon / self.problem.duration();
        let is_driven = self.drive.as_mut().is_some_and(|(tape, at_the_end)| {
            let mut values = vec![0.0; at_the_end.len()];
            tape.evaluate(
                self.section
                    .lowest_point
                    .each_ref()
                    .map(std::slice::from_ref),
                time,
                &mut values,
                1,
            );
            values
                .iter()
                .zip(at_the_end)
                .any(|(now, last)| (now - *last).abs() > slight)
        });
        let passage = &mut self.passage;
        if self.recorded == 0 {
            passage.first_density = density;
        }
        passage.peak_density = passage.peak_density.max(density);
        passage.current += current;
        passage.driven_current += if is_driven { current } else { 0.0 };
    }

    /// The yields, once every time has had its frame.
    pub fn finish(self) -> Result<EnergyYields, Error> {
        let (problem, wanted) = (self.problem, self.times().len());
        require(
            self.recorded == wanted,
            "the number of frames for the flux",
            self.recorded,
            wanted.to_string(),
        )?;
        let (axis, norm_squared) = (self.section.axis, pieces::norm_squared(&problem.initial));
        let scale = self.section.distance.signum()
            / (TAU * problem.masses[axis] * problem.grid.axis(axis).spacing() * norm_squared);
        let (width, of_level) = (
            self.sample.len(),
            (self.sample.len() - 1) / problem.levels(),
        );
        let densities = self.integrals.each_ref().map(|integrals| {
            let rows = || integrals.as_chunks::<2>().0.chunks(width);
            let level = |level: usize| {
                Vec::from_iter(
                    rows().map(|row| scale * current(&row[level * of_level..][..of_level])),
                )
            };
            let initial =
                rows().map(|row| row[width - 1][0].re / (PI * problem.epsilon * norm_squared));
            Densities {
                of_levels: (0..problem.levels()).map(level).collect(),
                initial: self.drive.is_none().then(|| initial.collect()),
            }
        });
        Ok(EnergyYields::new(
            problem,
            self.section,
            densities,
            self.passage,
        ))
    }

    /// What has been recorded so far, to keep beside a [`Checkpoint`](crate::Checkpoint).
    pub fn to_bytes(&self) -> Vec<u8> {
        let Passage {
            first_density,
            peak_density,
            current,
            driven_current,
        } = self.passage;
        let integrals = self.integrals.iter().flatten().flat_map(|z| [z.re, z.im]);
        let passage = [
            self.recorded as f64,
            first_density,
            peak_density,
            current,
            driven_current,
        ];
        (self.identity().into_iter().chain(passage).chain(integrals))
            .flat_map(f64::to_le_bytes)
            .collect()
    }

    /// Goes on from what [`to_bytes`](Self::to_bytes) gave for the same problem and plane.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let numbers = Vec::from_iter(
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&own| f64::from_le_bytes(own)),
        );
        let rest = numbers
            .strip_prefix(&self.identity())
            .and_then(<[f64]>::split_first_chunk);
        let Some((
            &[
                recorded,
                first_density,
                peak_density,
                current,
                driven_current,
            ],
            integrals,
        )) = rest.filter(|rest| rest.1.len() == 4 * self.integrals[0].len())
        else {
            return Err(Error::ForeignCheckpoint("flux plane".into()));
        };
        self.recorded = recorded as usize;
        self.passage = Passage {
            first_density,
            peak_density,
            current,
            driven_current,
        };
        let stored = integrals
            .as_chunks()
            .0
            .iter()
            .map(|&[re, im]| Complex64::new(re, im));
        self.integrals
            .iter_mut()
            .flatten()
            .zip(stored)
            .for_each(|(own, value)| *own = value);
        Ok(())
    }

    /// The version of the stored form, and what it was recorded for.
    fn identity(&self) -> [f64; 6] {
        let Section {
            axis,
            position,
            energies,
            times,
            ..
        } = &self.section;
        [
            1.0,
            *axis as f64,
            *position,
            energies[0],
            energies[energies.len() - 1],
            times.len() as f64,
        ]
    }
}

impl fmt::Debug for FluxRecorder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FluxRecorder")
            .field("recorded", &self.recorded)
            .finish_non_exhaustive()
    }
}

/// `Σ Im(conj(u) ∂u)`.
fn current(points: &[[Complex64; 2]]) -> f64 {
    points.iter().map(|[u, slope]| (u.conj() * slope).im).sum()
}

/// Falls smoothly from 1 to 0 between two parts of the run.
fn faded(part: f64, [from, to]: [f64; 2]) -> f64 {
    0.5 + 0.5 * (PI * ((part - from) / (to - from)).clamp(0.0, 1.0)).cos()
}
