//! The stages of equal substeps of `s10`, between each level's static energy and the other terms.
//!
//! The clock runs with the energies, so a kick takes the signals at one time.

use zassenhaus_kernels::driven::Kicks;
use zassenhaus_kernels::vector;

use super::survey::Survey;
use crate::schemes::S10;
use crate::stepper::Fractions;

/// The substeps of one pass over the grid.
pub(super) const MOST_IN_A_PASS: u64 = 64;

pub(super) struct Substeps {
    fractions: Fractions,
    /// The distinct fractions that drifts take. The last is that of two which meet between substeps.
    drift_fractions: Vec<f64>,
    lengths: Vec<f64>,
    drifts: Vec<u8>,
    times: Vec<f64>,
    weights: Vec<f64>,
    largest_weights: Vec<f64>,
}

impl Substeps {
    pub(super) fn new(terms: usize) -> Self {
        let fractions = Fractions::of(&S10);
        // The scheme is symmetric, so its second half repeats the first.
        let mut drift_fractions = fractions.kinetic[..fractions.kinetic.len().div_ceil(2)].to_vec();
        drift_fractions.push(2.0 * fractions.kinetic[0]);
        let kicks = MOST_IN_A_PASS as usize * fractions.potential.len();
        Self {
            lengths: drift_fractions.clone(),
            drift_fractions,
            fractions,
            drifts: Vec::with_capacity(kicks + 1),
            times: Vec::with_capacity(kicks),
            weights: vec![0.0; terms * kicks],
            largest_weights: vec![0.0; terms],
        }
    }

    pub(super) fn distinct_drifts(&self) -> usize {
        self.lengths.len()
    }

    /// The stages of `count` substeps of length `s` from `start`. Their series may err by `allowed` in all.
    pub(super) fn kicks(
        &mut self,
        survey: &mut Survey,
        start: f64,
        s: f64,
        count: u64,
        allowed: f64,
    ) -> Kicks<'_> {
        let Fractions { kinetic, potential } = &self.fractions;
        (self.lengths.iter_mut().zip(&self.drift_fractions))
            .for_each(|(length, own)| *length = own * s);
        self.drifts.clear();
        self.times.clear();
        for substep in 0..count {
            let mut clock = substep as f64;
            for (stage, fraction) in kinetic[..potential.len()].iter().enumerate() {
                let drift = match stage == 0 && substep > 0 {
                    true => self.lengths.len() - 1,
                    false => stage.min(potential.len() - stage),
                };
                clock += fraction;
                self.drifts.push(drift as u8);
                self.times.push(start + clock * s);
            }
        }
        self.drifts.push(0);

        let weights = &mut self.weights[..self.largest_weights.len() * self.times.len()];
        survey.sample(&self.times, weights);
        for (own, largest) in weights
            .chunks_mut(self.times.len())
            .zip(&mut self.largest_weights)
        {
            for substep in own.chunks_mut(potential.len()) {
                (substep.iter_mut().zip(potential))
                    .for_each(|(weight, fraction)| *weight *= -fraction * s);
            }
            *largest = vector::largest(own);
        }
        Kicks {
            lengths: &self.lengths,
            drifts: &self.drifts,
            weights,
            largest_weights: &self.largest_weights,
            tolerance: (allowed / self.times.len() as f64).max(0.25 * f64::EPSILON),
        }
    }
}
