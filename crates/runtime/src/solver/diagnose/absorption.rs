//! Estimates how much of what meets an absorber comes back.
//!
//! The state is taken along the line where the absorber takes the most. A window picks out the
//! waves that approach it, and a transform sorts them by wave number. Each is then scattered off
//! the absorber's profile, as a stationary problem in one dimension.
//!
//! The estimate counts slow waves that may never get back before the run ends, and so can be a
//! hundred times too high. It also ignores any field that pulls waves back.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_expr::Tape;
use zassenhaus_kernels::coupling::MOST_LEVELS;
use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::shape::AXES;
use zassenhaus_kernels::{pieces, vector};

use super::lines::Line;
use crate::problem::{Grid, Problem, Sides};
use crate::solver::setting::Analysis;

/// The number of wave numbers for which scattering is solved. They are spaced logarithmically.
const SAMPLED_WAVES: usize = 96;

/// An absorber is taken to begin where it reaches this share of its peak.
const ONSET_SHARE: f64 = 0.01;

/// Where the absorber is below this share of a wave's energy, the wave moves freely.
const NEGLIGIBLE_STRENGTH: f64 = 1e-12;

/// What becomes of the waves that approach one end of an axis. Each is a probability, divided by
/// the probability that is absorbed.
#[derive(Default)]
pub(super) struct ScatteringRatios {
    pub(super) reflected: f64,
    /// Passes through the absorbers at both ends, and so comes back in from the other side.
    pub(super) leaked: f64,
    /// Passes through this end's absorber, and so wraps round to the other.
    pub(super) crossed: f64,
    /// Is absorbed, although the potential would have turned it back.
    pub(super) bound: f64,
}

pub(super) struct Scattering {
    /// For each end of each axis.
    profiles: [[Option<Profile>; 2]; AXES],
    /// The static potential of each level.
    potentials: Vec<Tape>,
}

/// The absorber along the path of a wave that leaves by one end, with the scattering solved so far.
struct Profile {
    /// `W` along the path: from the middle out through the boundary, and on round to the middle.
    strengths: Vec<f64>,
    /// A Gaussian just before the absorber, which picks out the waves that approach it.
    window: Vec<f64>,
    /// The part of the path from where the absorber begins to the boundary.
    layer: Range<usize>,
    fourier: Fourier,
    /// For each entry of a spectrum, the nearest of the sampled waves.
    nearest: Vec<usize>,
    /// The sampled wave numbers. Once it is needed, each has its probabilities of being reflected,
    /// of leaking and of crossing.
    waves: Vec<(f64, Option<[f64; 3]>)>,
}

impl Profile {
    /// The first `to_boundary` of the `strengths` lie before the boundary.
    fn new(strengths: Vec<f64>, to_boundary: usize, grid: &Grid) -> Self {
        let highest = vector::extremes(&strengths[..to_boundary]).1;
        let onset = strengths.iter().position(|&w| w >= ONSET_SHARE * highest);
        let onset = onset.unwrap_or(0);
        let width = (0.4 * (to_boundary - onset) as f64).max(3.0);
        let weight = |n: usize| (-0.5 * ((n as f64 - onset as f64) / width + 1.0).powi(2)).exp();

        let (lowest, fourier) = (grid.lowest_wave_number(), grid.fourier());
        let ratio =
            (grid.highest_wave_number() / lowest).max(2.0).ln() / (SAMPLED_WAVES - 1) as f64;
        let nearest =
            |k: &f64| (((k.abs() / lowest).ln() / ratio).round() as usize).min(SAMPLED_WAVES - 1);
        let wave = |index: usize| (lowest * (index as f64 * ratio).exp(), None);
        Self {
            window: (0..strengths.len()).map(weight).collect(),
            nearest: fourier.wave_numbers(0).iter().map(nearest).collect(),
            waves: (0..SAMPLED_WAVES).map(wave).collect(),
            layer: onset..to_boundary,
            strengths,
            fourier,
        }
    }
}

impl Scattering {
    pub(super) fn new(problem: &Problem, analysis: &Analysis) -> Self {
        let parts = problem.hermitian_parts().iter().zip(&analysis.parts);
        let diagonal = parts.filter(|(part, _)| {
            problem.absorber.is_some() && part.entry.coupled_levels().is_none()
        });
        Self {
            profiles: Default::default(),
            potentials: (diagonal.map(|(_, own)| Tape::of(std::slice::from_ref(&own.fixed))))
                .collect(),
        }
    }

    /// The ratios for the waves of `state` that now approach one end of `axis`: 0 for the low end,
    /// or 1 for the high.
    pub(super) fn ratios(
        &mut self,
        problem: &Problem,
        sides: &Sides,
        state: &[Complex64],
        axis: usize,
        end: usize,
    ) -> ScatteringRatios {
        let (grid, w) = (&problem.grid, sides.strengths());
        let own = sides
            .within(0..grid.points())
            .filter(|run| (run.1, run.2) == (axis, end));
        let rate = |entry: usize| {
            w[entry]
                * state[entry..]
                    .iter()
                    .step_by(grid.points())
                    .map(Complex64::norm_sqr)
                    .sum::<f64>()
        };
        let rates = own.flat_map(|run| run.0).map(|entry| (rate(entry), entry));
        let Some((_, busiest)) = rates.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return ScatteringRatios::default();
        };
        let (line, mut values) = Line::through(grid, axis, busiest, state);
        let (shape, points) = (grid.layout(), line.grid.points());
        let along: Vec<f64> = shape
            .line(shape.indices(busiest), axis)
            .map(|entry| w[entry])
            .collect();
        // The path of a wave: outwards from the middle, through the boundary, and back to the middle.
        let path = |n: usize| {
            let place = sides.centre[axis] + if end == 1 { n } else { points - n };
            place.checked_sub(points).unwrap_or(place)
        };
        let strengths: Vec<f64> = (0..points).map(|n| along[path(n)]).collect();
        let to_boundary = if end == 1 {
            points - sides.centre[axis]
        } else {
            sides.centre[axis] + 1
        };
        let known = &mut self.profiles[axis][end];
        known.take_if(|known| known.strengths != strengths);
        let profile = known.get_or_insert_with(|| Profile::new(strengths, to_boundary, &line.grid));
        // For each level, how far the potential's highest point in the layer is above its mean
        // under the waves. A wave with less kinetic energy than that is bound.
        let mut rises = [0.0; MOST_LEVELS];
        for ((level, potential), rise) in
            (values.chunks_mut(points).zip(&mut self.potentials)).zip(&mut rises)
        {
            (profile.window.iter().enumerate()).for_each(|(n, weight)| level[path(n)] *= weight);
            let potential = line.real(potential, problem.start);
            let [total, sum, _] = vector::moments(level, &potential, &potential);
            let top = profile
                .layer
                .clone()
                .map(|n| potential[path(n)])
                .fold(f64::MIN, f64::max);
            *rise = top - sum / total;
        }
        profile.fourier.forward(&mut values);

        let (mut sums, mut bound, mut absorbed) = ([0.0; 3], 0.0, f64::MIN_POSITIVE);
        let largest = values.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
        let entries = profile.fourier.wave_numbers(0).iter().zip(&profile.nearest);
        let unit = problem.kinetic_energy(axis, 1.0);
        for (entry, (value, (k, &nearest))) in values.iter().zip(entries.cycle()).enumerate() {
            if *k != 0.0 && value.norm_sqr() > 1e-12 * largest {
                let (sampled, known) = &mut profile.waves[nearest];
                let ratios = *known.get_or_insert_with(|| {
                    let strengths = profile.strengths.iter().map(|w| w / unit);
                    let (spacing, k) = (line.grid.spacing(), *sampled);
                    let [reflected, leaked] = scatter(strengths.clone(), spacing, k);
                    let decay: f64 = strengths
                        .take(to_boundary)
                        .map(|w| damped_wave_number(k, w).im)
                        .sum();
                    [reflected, leaked, (-2.0 * decay * spacing).exp()]
                });
                let flux = k.abs() * value.norm_sqr();
                sums = pieces::add(sums, ratios.map(|ratio| flux * ratio));
                let taken = flux * (1.0 - ratios[0] - ratios[1]).max(0.0);
                absorbed += taken;
                if unit * k * k < rises[entry / points] {
                    bound += taken;
                }
            }
        }
        let [reflected, leaked, crossed] = sums.map(|flux| flux / absorbed);
        ScatteringRatios {
            reflected,
            leaked,
            crossed,
            bound: bound / absorbed,
        }
    }
}

/// `√(k² + iw)`, by a formula that needs no trigonometry.
fn damped_wave_number(k: f64, w: f64) -> Complex64 {
    let real = (0.5 * (k * k + (k.powi(4) + w * w).sqrt())).sqrt();
    Complex64::new(real, 0.5 * w / real)
}

/// The probabilities of reflection and transmission for `u'' + (k² + iw) u = 0`, with `w` constant
/// on each cell.
fn scatter(strengths: impl DoubleEndedIterator<Item = f64>, spacing: f64, k: f64) -> [f64; 2] {
    // This goes backwards from the transmitted wave. It carries the logarithmic derivative `u'/u`,
    // which cannot overflow as a product of transfer matrices would.
    let (free, energy) = (Complex64::new(0.0, k), k * k);
    let (mut slope, mut passed, free_turn) = (free, 1.0, Complex64::cis(2.0 * k * spacing));
    for w in strengths.rev() {
        let (iq, turn) = if w < NEGLIGIBLE_STRENGTH * energy {
            (free, free_turn)
        } else {
            let iq = Complex64::I * damped_wave_number(k, w);
            (iq, (2.0 * iq * spacing).exp())
        };
        let ratio = slope / iq;
        let (onward, back) = (0.5 * (1.0 + ratio), 0.5 * (1.0 - ratio) * turn);
        slope = iq * (onward - back) / (onward + back);
        passed *= turn.norm_sqr().sqrt() / (onward + back).norm_sqr();
    }
    let (incident, reflected) = (0.5 * (1.0 + slope / free), 0.5 * (1.0 - slope / free));
    [reflected.norm_sqr(), passed].map(|flux| flux / incident.norm_sqr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thick_step_reflects_as_fresnel_says_and_a_weak_one_attenuates_as_beer_does() {
        let q = Complex64::new(4.0, 30.0).sqrt();
        let [reflected, leaked] = scatter([0.0, 30.0].into_iter().chain([30.0; 4000]), 0.1, 2.0);
        assert!((reflected - ((2.0 - q) / (2.0 + q)).norm_sqr()).abs() < 1e-12 && leaked == 0.0);
        let [_, leaked] = scatter([1e-3; 1000].into_iter(), 1.0, 2.0);
        assert!((leaked - (-0.5_f64).exp()).abs() < 1e-6);
    }
}
