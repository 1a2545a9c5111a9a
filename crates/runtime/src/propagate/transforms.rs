//! Moves a state between position and momentum space, where kinetic stages are phases.

use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::{pieces, vector};

use super::phases::{Phase, PhaseCache};
use super::state::{Space, State};
use crate::problem::Problem;

/// The transforms of a problem, which every scheme and every observer of a run shares.
pub(crate) struct Transforms {
    pub(crate) fourier: Fourier,
    /// Each axis's dispersion over that of x.
    ratios: Vec<f64>,
    /// Kinetic phases factor by axis, so each slot holds one axis after another.
    pub(super) phases: PhaseCache,
}

impl Transforms {
    pub(crate) fn new(problem: &Problem) -> Self {
        let fourier = problem.grid.fourier();
        Self {
            ratios: problem
                .masses
                .iter()
                .map(|mass| problem.mass() / mass)
                .collect(),
            phases: PhaseCache::new(problem.grid.shape().iter().sum()),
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
    pub(crate) fn enter(&mut self, state: &mut State, space: Space) -> bool {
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
