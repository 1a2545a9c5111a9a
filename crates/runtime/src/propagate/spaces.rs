//! Moves a state between position and momentum space, where kinetic stages are phases.

use super::limits::Limits;
use super::phases::{Phase, PhaseCache};
use super::state::{Space, State};
use crate::kernels::fourier::Fourier;
use crate::kernels::{pieces, vector};
use crate::problem::Problem;
use crate::report::StepReport;

/// The transforms of a problem, which every scheme and every observer of a run shares.
pub(crate) struct Spaces {
    pub(crate) fourier: Fourier,
    /// Each axis's dispersion over that of x.
    ratios: Vec<f64>,
    dispersion: f64,
    /// Kinetic phases factor by axis, so each slot holds one axis after another.
    pub(super) phases: PhaseCache,
    pub(super) limits: Limits,
}

impl Spaces {
    pub(crate) fn new(problem: &Problem) -> Self {
        let fourier = problem.grid.fourier();
        Self {
            ratios: problem
                .masses
                .iter()
                .map(|mass| problem.mass() / mass)
                .collect(),
            dispersion: problem.dispersion(0),
            phases: PhaseCache::new(problem.grid.shape().iter().sum()),
            limits: Limits::new(problem, &fourier),
            fourier,
        }
    }

    /// Applies whatever is pending, in the space where the state is.
    pub(crate) fn settle(&mut self, state: &mut State) {
        if state.pending_kinetic != 0.0 {
            self.apply_kinetic(state, 1.0);
        }
        if !state.pending_angles.is_empty() {
            let angles = &state.pending_angles;
            pieces::each(&mut state.values, |range, u| {
                vector::rotate(u, &angles[range])
            });
            state.pending_angles.clear();
        }
    }

    /// Brings the state to `space`, and returns whether that took a transform.
    pub(super) fn enter(&mut self, state: &mut State, space: Space) -> bool {
        match (state.space, space) {
            (Space::Position, Space::Momentum) => {
                self.settle(state);
                self.fourier.forward(&mut state.values);
            }
            (Space::Momentum, Space::Position) => {
                self.apply_kinetic(state, self.fourier.normalisation());
                self.fourier.inverse(&mut state.values);
            }
            _ => return false,
        }
        state.space = space;
        true
    }

    /// Brings the state to `space`, and settles it.
    pub(crate) fn align(&mut self, state: &mut State, space: Space) {
        self.enter(state, space);
        self.settle(state);
    }

    /// Does `work` that is not propagation, and so leaves the count of transforms as it was.
    pub(crate) fn uncounted<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let count = self.fourier.count();
        let result = work(self);
        self.fourier.set_count(count);
        result
    }

    /// How much of `state` is at the limits of the grid, in both spaces. `copy` is overwritten.
    pub(crate) fn inspect(&mut self, state: &State, copy: &mut State) -> StepReport {
        let mut report = StepReport::default();
        self.limits.read(state, &mut report);
        copy.copy_from(state);
        let other = if state.space == Space::Position {
            Space::Momentum
        } else {
            Space::Position
        };
        self.uncounted(|spaces| spaces.enter(copy, other));
        self.limits.read(copy, &mut report);
        report
    }

    /// How much faster or slower the kinetic stages turn the difference of two spectra than the first.
    pub(crate) fn detuning(&self, u: &State, v: &State) -> f64 {
        let (shape, last) = (self.fourier.shape(), self.ratios.len() - 1);
        let rate = |axis: usize, index: usize| {
            self.ratios[axis] * self.fourier.wave_numbers(axis)[index].powi(2)
        };
        let of_piece = |piece: std::ops::Range<usize>| {
            let (u, v, mut sums) = (&u.values[piece.clone()], &v.values[piece.clone()], [0.0; 4]);
            for row in shape.rows(piece) {
                let outer: f64 = (0..last).map(|axis| rate(axis, row.outer[axis])).sum();
                for (entry, index) in row.at.zip(row.along) {
                    let (own, apart) = (u[entry].norm_sqr(), (u[entry] - v[entry]).norm_sqr());
                    let rate = outer + rate(last, index);
                    sums = pieces::add(sums, [own, own * rate, apart, apart * rate]);
                }
            }
            sums
        };
        let [own, own_rate, apart, rate] = pieces::survey(u.values.len(), of_piece, pieces::add);
        self.dispersion * (rate / apart - own_rate / own).abs()
    }

    fn apply_kinetic(&mut self, state: &mut State, scale: f64) {
        let time = std::mem::take(&mut state.pending_kinetic);
        let factors = self.phases.get(Phase::Kinetic(time), |mut factors| {
            for (axis, ratio) in self.ratios.iter().enumerate() {
                let k = self.fourier.wave_numbers(axis);
                let (own, rest) = factors.split_at_mut(k.len());
                pieces::each(own, |range, own| {
                    vector::fill_kinetic_phases(own, &k[range], time * ratio)
                });
                factors = rest;
            }
        });
        self.fourier.multiply(&mut state.values, factors, scale);
    }
}
