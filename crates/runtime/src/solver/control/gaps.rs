//! Measures the widest gap between coupled levels that the state feels.
//!
//! The widest on the grid would not do: it is often in a wall that the state never meets.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_kernels::coupling::MOST_LEVELS;
use zassenhaus_kernels::pieces::{self, PerThread};

use crate::problem::{Entry, Problem, Sampler};
use crate::propagate::{Space, State, Transforms};
use crate::solver::setting::Analysis;

/// The fractions of a step at which the matrix is read. No carrier has a zero at all three.
const FRACTIONS: [f64; 3] = [0.131, 0.5, 0.887];

/// The points that are read at a time.
const BLOCK: usize = 256;

/// The probability that feels each range of gaps. There are 8 ranges to an octave, from 1/4 radian
/// in a step upwards.
type Histogram = [f64; 256];

/// The leading bits of a positive number count its eighths of an octave.
const RANGE_BITS: u32 = 49;
const FIRST_RANGE: u64 = 0.25_f64.to_bits() >> RANGE_BITS;

pub(super) struct Gaps<'a> {
    problem: &'a Problem,
    /// For each part of the potential, its sampler and its values on a block.
    parts: PerThread<Vec<(Sampler, [f64; BLOCK])>>,
    /// The part that is each level's own potential.
    diagonal: [usize; MOST_LEVELS],
    /// A gap above this is beyond the reach of the kinetic energy and the drive together.
    highest_resonance: f64,
    /// The state in position space.
    copy: State,
}

impl<'a> Gaps<'a> {
    /// There are none to measure if no entry couples two levels.
    pub(super) fn new(problem: &'a Problem, analysis: &Analysis) -> Option<Self> {
        /// The quanta of the drive that a resonance may take.
        const QUANTA: f64 = 5.0;
        let parts = problem.hermitian_parts();
        parts.iter().find_map(|part| part.entry.coupled_levels())?;
        let sampler = |expr| Sampler::new(std::slice::from_ref(expr), &problem.grid);
        let samplers = Vec::from_iter(parts.iter().map(|part| (sampler(&part.expr), [0.0; BLOCK])));
        let own = |level| (parts.iter()).position(|part| part.entry == Entry::Real(level, level));
        Some(Self {
            problem,
            parts: PerThread::new(problem.grid.points(), || samplers.clone()),
            diagonal: std::array::from_fn(|level| own(level).unwrap_or(0)),
            highest_resonance: problem.highest_kinetic_energy()
                + QUANTA * problem.epsilon * analysis.drive_frequency,
            copy: State::reserved(problem),
        })
    }

    /// The radians by which coupled levels turn against each other from `t` to `t + h`. Gaps are
    /// left out, from the widest down, while all that could cross them has a `Σ |u|²` below
    /// `negligible`.
    pub(super) fn radians(
        &mut self,
        transforms: &mut Transforms,
        state: &State,
        t: f64,
        h: f64,
        negligible: f64,
    ) -> f64 {
        let state = if state.space == Space::Position {
            state
        } else {
            self.copy.copy_from(state);
            transforms.align(&mut self.copy, Space::Position);
            &self.copy
        };
        let of_piece = |piece: Range<usize>| {
            let mut histogram = [0.0; 256];
            for block in pieces::blocks(piece, BLOCK) {
                self.add_block(&mut histogram, &state.values, block, t, h, negligible);
            }
            histogram
        };
        let histogram = pieces::survey(self.problem.grid.points(), of_piece, pieces::add);
        let mut beyond = 0.0;
        let widest = histogram.iter().rposition(|probability| {
            beyond += probability;
            beyond > negligible
        });
        widest.map_or(0.0, |range| {
            f64::from_bits((FIRST_RANGE + range as u64 + 1) << RANGE_BITS)
        })
    }

    fn add_block(
        &self,
        histogram: &mut Histogram,
        state: &[Complex64],
        block: Range<usize>,
        t: f64,
        h: f64,
        negligible: f64,
    ) {
        let (problem, parts) = (self.problem, self.problem.hermitian_parts());
        let mut densities = [0.0; BLOCK];
        for level in state.chunks(problem.grid.points()) {
            let points = densities.iter_mut().zip(&level[block.clone()]);
            points.for_each(|(density, u)| *density += u.norm_sqr());
        }
        let share = block.len() as f64 / problem.grid.points() as f64;
        if densities.iter().sum::<f64>() < 0.1 * share * negligible {
            return;
        }
        let rows = &mut *self.parts.get();
        let changes = parts.iter().any(|part| part.expr.depends_on_t());
        let fractions = &FRACTIONS[..if changes { FRACTIONS.len() } else { 1 }];
        for (index, fraction) in fractions.iter().enumerate() {
            for (part, (sampler, values)) in parts.iter().zip(rows.iter_mut()) {
                if index == 0 || part.expr.depends_on_t() {
                    sampler.evaluate(block.clone(), t + fraction * h, values, 0);
                }
            }
            for (part, (_, couplings)) in parts.iter().zip(rows.iter()) {
                let Some(levels) = part.entry.coupled_levels() else {
                    continue;
                };
                let [first, second] = levels.map(|level| &rows[self.diagonal[level]].1);
                for point in 0..block.len() {
                    let coupling = couplings[point].abs();
                    let gap = (first[point] - second[point]).abs() + 2.0 * coupling;
                    let radians = gap * h.abs() / problem.epsilon;
                    if radians >= 0.25 && radians.is_finite() {
                        let range = (radians.to_bits() >> RANGE_BITS) - FIRST_RANGE;
                        histogram[(range as usize).min(histogram.len() - 1)] +=
                            densities[point] * self.crossing(coupling, gap).powi(2);
                    }
                }
            }
        }
    }

    /// A bound on the amplitude that a coupling can take across a gap. In resonance it grows for
    /// the whole run, and otherwise it reaches `2 · coupling / detuning`.
    fn crossing(&self, coupling: f64, gap: f64) -> f64 {
        let resonant = self.problem.duration().abs() / self.problem.epsilon;
        let detuned = 2.0 / (gap - self.highest_resonance).max(0.0);
        (coupling * resonant.min(detuned)).min(1.0)
    }
}
