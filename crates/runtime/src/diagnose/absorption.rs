//! How much of what meets an absorber comes back.
//!
//! The waves that approach it are sorted by wave number, and each is scattered off its profile.

use num_complex::Complex64;

use crate::problem::{Line, Problem, Sides};

/// The wave numbers at which the profile is scattered off, evenly in their logarithm.
const SAMPLED_WAVES: usize = 96;

/// An absorber begins, for this purpose, where it reaches this part of its peak.
const ONSET: f64 = 0.01;

/// The probabilities of reflection and of transmission, by wave number, for one profile.
#[derive(Default)]
pub(super) struct Scattering {
    profile: Vec<f64>,
    table: Vec<Option<[f64; 2]>>,
}

impl Scattering {
    /// The probabilities that come back by reflection and by leaking, for each that this end of an
    /// axis now absorbs.
    pub(super) fn returned(
        &mut self,
        problem: &Problem,
        sides: &Sides,
        state: &[Complex64],
        axis: usize,
        end: usize,
    ) -> [f64; 2] {
        let (grid, w) = (&problem.grid, sides.strengths());
        let own = sides
            .within(0..grid.points())
            .filter(|run| (run.1, run.2) == (axis, end));
        let rate = |&entry: &usize| {
            w[entry]
                * state[entry..]
                    .iter()
                    .step_by(grid.points())
                    .map(Complex64::norm_sqr)
                    .sum::<f64>()
        };
        let Some(busiest) = own
            .flat_map(|run| run.0)
            .max_by(|a, b| rate(a).total_cmp(&rate(b)))
        else {
            return [0.0; 2];
        };
        let (line, mut values) = Line::through(grid, axis, busiest, state);
        let (shape, points) = (grid.layout(), line.grid.points());
        let along: Vec<f64> = shape
            .line(shape.indices(busiest), axis)
            .map(|entry| w[entry])
            .collect();
        // The path of a wave: outwards from the middle, through the boundary, and back to the middle.
        let path = |n: usize| (sides.centre[axis] + if end == 1 { n } else { points - n }) % points;
        let profile: Vec<f64> = (0..points).map(|n| along[path(n)]).collect();
        if profile != self.profile {
            (self.profile, self.table) = (profile, vec![None; SAMPLED_WAVES]);
        }

        let to_boundary = if end == 1 {
            points - sides.centre[axis]
        } else {
            sides.centre[axis] + 1
        };
        let highest = self.profile[..to_boundary]
            .iter()
            .fold(0.0, |a: f64, &b| a.max(b));
        let onset = self
            .profile
            .iter()
            .position(|&w| w >= ONSET * highest)
            .unwrap_or(0);
        let width = (0.4 * (to_boundary - onset) as f64).max(3.0);
        for level in values.chunks_mut(points) {
            for n in 0..points {
                level[path(n)] *= (-0.5 * ((n as f64 - onset as f64) / width + 1.0).powi(2)).exp();
            }
        }
        let mut fourier = line.grid.fourier();
        fourier.forward(&mut values);

        let (mut returned, mut absorbed) = ([0.0; 2], f64::MIN_POSITIVE);
        let largest = values.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
        for (value, &k) in values.iter().zip(fourier.wave_numbers(0).iter().cycle()) {
            let k = k.abs();
            if k > 0.0 && value.norm_sqr() > 1e-12 * largest {
                let ([reflected, leaked], flux) =
                    (self.at(problem, &line, k), k * value.norm_sqr());
                returned = [returned[0] + flux * reflected, returned[1] + flux * leaked];
                absorbed += flux * (1.0 - reflected - leaked).max(0.0);
            }
        }
        returned.map(|flux| flux / absorbed)
    }

    fn at(&mut self, problem: &Problem, line: &Line, k: f64) -> [f64; 2] {
        let (lowest, highest) = (
            line.grid.lowest_wave_number(),
            line.grid.highest_wave_number(),
        );
        let ratio = (highest / lowest).max(2.0).ln() / (SAMPLED_WAVES - 1) as f64;
        let index = (((k / lowest).ln() / ratio).round() as usize).min(SAMPLED_WAVES - 1);
        *self.table[index].get_or_insert_with(|| {
            let strengths = self
                .profile
                .iter()
                .map(|w| w / problem.kinetic_energy(line.axis, 1.0));
            scatter(
                strengths,
                line.grid.spacing(),
                lowest * (index as f64 * ratio).exp(),
            )
        })
    }
}

/// Reflection and transmission for `u'' + (k² + iw) u = 0`, with `w` constant on each cell.
fn scatter(strengths: impl DoubleEndedIterator<Item = f64>, spacing: f64, k: f64) -> [f64; 2] {
    // From the transmitted wave backwards, `u'/u` obeys a recurrence that cannot overflow.
    let free = Complex64::new(0.0, k);
    let (mut slope, mut growth, free_turn) = (free, 0.0, Complex64::cis(2.0 * k * spacing));
    for w in strengths.rev() {
        let iq = if w == 0.0 {
            free
        } else {
            Complex64::I * Complex64::new(k * k, w).sqrt()
        };
        let turn = if w == 0.0 {
            free_turn
        } else {
            (2.0 * iq * spacing).exp()
        };
        let (onward, back) = (0.5 * (1.0 + slope / iq), 0.5 * (1.0 - slope / iq) * turn);
        slope = iq * (onward - back) / (onward + back);
        growth += (onward + back).norm_sqr().ln() - 2.0 * iq.re * spacing;
    }
    let (incident, reflected) = (0.5 * (1.0 + slope / free), 0.5 * (1.0 - slope / free));
    [reflected.norm_sqr(), (-growth).exp()].map(|flux| flux / incident.norm_sqr())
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
