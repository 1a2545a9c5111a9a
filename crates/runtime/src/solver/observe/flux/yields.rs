//! Yields against energy, and the energies at which they can be trusted.

use std::f64::consts::TAU;

use zassenhaus_kernels::vector;

use super::plane::{HIGHEST_WAVES, Section};
use crate::problem::Problem;
use crate::solver::warning::Warning;

/// A yield has settled if ending the run a sixth sooner changes it by less than this part of itself.
const SETTLED: f64 = 0.003;

/// A density below this part of its peak is judged as if it were that large, and is not divided by.
const FAINT: f64 = 1e-4;

/// The wavelengths that a layer must hold to reflect well under a hundredth of a wave.
const WAVELENGTHS_IN_LAYER: f64 = 1.5;

/// The slowest waves that are trusted could travel this many times the distance to the plane in the run.
const CROSSINGS: f64 = 1.5;

/// The part of the current that may pass while the drive is on at the plane.
const MOST_DRIVEN: f64 = 0.01;

/// The probability in a unit of energy, at each energy.
pub(super) struct Densities {
    /// What has passed on each level.
    pub(super) of_levels: Vec<Vec<f64>>,
    /// That of the initial state, if the potential is static.
    pub(super) initial: Option<Vec<f64>>,
}

/// When the state passed the plane. Only the ratios of these mean anything.
#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    pub(super) first_density: f64,
    pub(super) peak_density: f64,
    pub(super) current: f64,
    pub(super) driven_current: f64,
}

/// What has passed a [`FluxPlane`](crate::FluxPlane) on each level, against its total energy.
///
/// The direction away from the initial state counts as positive.
#[derive(Clone, Debug)]
pub struct EnergyYields {
    energies: Vec<f64>,
    yields: Vec<Vec<f64>>,
    initial: Option<Vec<f64>>,
    thresholds: Vec<f64>,
    is_trusted: Vec<bool>,
    warnings: Vec<Warning>,
}

impl EnergyYields {
    pub(super) fn new(
        problem: &Problem,
        section: Section,
        [kept, early]: [Densities; 2],
        passage: Passage,
    ) -> Self {
        let (axis, energies) = (section.axis, &section.energies);
        let (spacing, resolution) = (
            energies[1] - energies[0],
            TAU * problem.epsilon / problem.duration(),
        );
        let share = passage.driven_current / passage.current;
        let mut warnings = Vec::new();
        if share > MOST_DRIVEN {
            warnings.push(Warning::FluxUnderDrive { share });
        }
        if passage.first_density > FAINT * passage.peak_density {
            warnings.push(Warning::FluxFromTheStart {});
        }

        let width =
            problem.layer_widths().unwrap_or_default()[axis][usize::from(section.distance > 0.0)];
        let absorbed = if width > 0.0 {
            WAVELENGTHS_IN_LAYER * TAU / width
        } else {
            0.0
        };
        let arrived = CROSSINGS * section.distance.abs()
            / (2.0 * problem.dispersion(axis) * problem.duration());
        let resolved = HIGHEST_WAVES * problem.grid.axis(axis).highest_wave_number();
        let [slowest, fastest] =
            [absorbed.max(arrived), resolved].map(|k| problem.kinetic_energy(axis, k));
        let peak = kept
            .of_levels
            .iter()
            .map(|own| vector::largest(own))
            .fold(0.0, f64::max);
        let initial = kept
            .initial
            .as_deref()
            .zip(early.initial.as_deref())
            .map(|(kept, early)| (kept, early, vector::largest(kept)));
        let is_settled = |kept: f64, early: f64, peak: f64| {
            (kept - early).abs() <= SETTLED * kept.abs().max(FAINT * peak)
        };
        let is_trusted = Vec::from_iter(energies.iter().enumerate().map(|(n, energy)| {
            let kinetic = || {
                section
                    .thresholds
                    .iter()
                    .map(|threshold| energy - threshold)
            };
            let mut levels = kept.of_levels.iter().zip(&early.of_levels);
            warnings.is_empty()
                && kinetic().any(|own| own > 0.0)
                && kinetic().all(|own| own < 0.0 || (slowest..=fastest).contains(&own))
                && levels.all(|(kept, early)| is_settled(kept[n], early[n], peak))
                && initial.is_none_or(|(kept, early, peak)| {
                    kept[n] >= FAINT * peak && is_settled(kept[n], early[n], peak)
                })
        }));

        let all = |n: usize| kept.of_levels.iter().map(|own| own[n].abs()).sum::<f64>();
        let doubtful: f64 = (0..energies.len())
            .filter(|&n| !is_trusted[n])
            .map(all)
            .sum();
        let share = doubtful / (0..energies.len()).map(all).sum::<f64>();
        if warnings.is_empty() && (share > 0.1 || !is_trusted.contains(&true)) {
            warnings.push(Warning::FluxUnsettled {
                share: share.min(1.0),
            });
        }
        if spacing > resolution {
            warnings.push(Warning::FluxEnergiesSparse {
                spacing,
                resolution,
            });
        }
        Self {
            energies: section.energies,
            yields: kept.of_levels,
            initial: kept.initial,
            thresholds: section.thresholds,
            is_trusted,
            warnings,
        }
    }

    /// The total energies, evenly spaced.
    pub fn energies(&self) -> &[f64] {
        &self.energies
    }

    /// For each level, the probability in a unit of energy that has passed, at each energy.
    pub fn yields(&self) -> &[Vec<f64>] {
        &self.yields
    }

    /// The lowest potential of each level on the plane. The energy above it is that of the fragments' motion.
    pub fn thresholds(&self) -> &[f64] {
        &self.thresholds
    }

    /// The initial state's probability in a unit of energy, if the potential is static.
    pub fn initial_density(&self) -> Option<&[f64]> {
        self.initial.as_deref()
    }

    /// The yields over that density: the probability of passing, on each level and at each energy. It is
    /// NaN where the initial state has next to nothing.
    pub fn transmission(&self) -> Option<Vec<Vec<f64>>> {
        let initial = self.initial.as_ref()?;
        let least = FAINT * vector::largest(initial);
        let ratio =
            |(passed, &all): (&f64, &f64)| if all >= least { passed / all } else { f64::NAN };
        Some(
            (self
                .yields
                .iter()
                .map(|own| own.iter().zip(initial).map(ratio).collect()))
            .collect(),
        )
    }

    /// For each energy, whether its yields are good to about 1%, or to a millionth of the peak.
    ///
    /// They must have settled before the run ended. Every open level's waves must be fast enough to have
    /// arrived and to be absorbed by any layer, and slow enough for the grid.
    pub fn is_trusted(&self) -> &[bool] {
        &self.is_trusted
    }

    /// The first and the last energy of each stretch that is trusted.
    pub fn trusted_ranges(&self) -> Vec<[f64; 2]> {
        let pairs = Vec::from_iter(self.energies.iter().copied().zip(&self.is_trusted));
        let stretches = pairs
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|stretch| *stretch[0].1);
        stretches
            .map(|own| [own[0].0, own[own.len() - 1].0])
            .collect()
    }

    /// Reasons to doubt the yields, beyond the run's own.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
