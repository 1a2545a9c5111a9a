//! What leaving a small term `r` out of the potential does to the state, to first order.
//!
//! The term drives each wave at the rate `(r u)^(k)/ε`. A wave as slow as those in the state may be
//! in resonance, and is taken to grow for the whole run. One whose energy is higher by `ΔE` only
//! reaches `2 (r u)^(k)/ΔE`. A table's ripple and most of its noise drive waves of the second kind.

use num_complex::Complex64;
use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Candidate, Expr, Smoother, Tape};
use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::shape::Shape;
use zassenhaus_kernels::vector;

use crate::problem::{Problem, values_on};

/// Some states of a rough run.
pub(crate) struct Trajectory {
    /// With their times, over the initial norm.
    states: Vec<(f64, Vec<Complex64>)>,
    /// The frequency of the potential's changes.
    drive: f64,
    fourier: Fourier,
    /// Each entry of a spectrum with its kinetic energy, from the highest down.
    waves: Vec<(usize, f64)>,
    /// For each of those, the greatest norm that a state has in it and in the waves above it.
    tails: Vec<f64>,
}

impl Trajectory {
    /// The times at which to keep a state. No period lines up with them.
    pub(crate) fn times(problem: &Problem) -> impl Iterator<Item = f64> {
        let count = ((1 << 22) / problem.grid.points()).clamp(4, 8);
        let fractions = (0..count - 1).map(|k| (k as f64 * 0.618_034).fract());
        (fractions.map(|fraction| problem.start + fraction * problem.duration()))
            .chain([problem.end])
    }

    /// `ffts` are those that the run took.
    pub(crate) fn new(
        problem: &Problem,
        mut states: Vec<(f64, Vec<Complex64>)>,
        drive: f64,
        ffts: u64,
    ) -> Self {
        let mut fourier = problem.grid.fourier();
        fourier.set_count(ffts);
        let norm = vector::norm_squared(&problem.initial).sqrt();
        (states.iter_mut().flat_map(|state| &mut state.1)).for_each(|value| *value /= norm);
        let energy = |entry| {
            let along = fourier.shape().indices(entry).into_iter().enumerate();
            (along.take(problem.grid.dimensions()))
                .map(|(axis, index)| {
                    problem.kinetic_energy(axis, fourier.wave_numbers(axis)[index])
                })
                .sum::<f64>()
        };
        let mut waves: Vec<_> = (0..problem.grid.points())
            .map(|entry| (entry, energy(entry)))
            .collect();
        waves.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut trajectory = Self {
            states,
            drive,
            fourier,
            tails: vec![0.0; waves.len()],
            waves,
        };
        for state in 0..trajectory.states.len() {
            trajectory.widen(trajectory.states[state].1.clone());
        }
        trajectory
    }

    pub(crate) fn ffts(&self) -> u64 {
        self.fourier.count()
    }

    /// The power in each of the `waves`.
    fn powers(&mut self, mut values: Vec<Complex64>) -> Vec<f64> {
        self.fourier.forward(&mut values);
        let scale = self.fourier.normalisation();
        self.waves
            .iter()
            .map(|&(entry, _)| values[entry].norm_sqr() * scale)
            .collect()
    }

    /// Counts the waves in `values` among those that the state holds.
    fn widen(&mut self, values: Vec<Complex64>) {
        let mut sum = 0.0;
        for (power, tail) in self.powers(values).into_iter().zip(&mut self.tails) {
            sum += power;
            *tail = tail.max(sum.sqrt());
        }
    }

    /// The kinetic energy above which the state has no more than this norm.
    fn band(&self, norm: f64) -> f64 {
        let first = self.tails.partition_point(|&tail| tail <= norm);
        self.waves.get(first).map_or(0.0, |wave| wave.1)
    }

    fn product(&self, problem: &Problem, factor: &Expr, state: usize) -> Vec<Complex64> {
        let (t, values) = &self.states[state];
        let factors = values_on(&problem.grid, factor, *t);
        values
            .iter()
            .zip(factors)
            .map(|(value, factor)| value * factor)
            .collect()
    }

    /// The change in the state from taking the `candidate` for its table, if it is within `budget`.
    pub(crate) fn effect(
        &mut self,
        problem: &Problem,
        smoother: &Smoother,
        candidate: &Candidate,
        budget: f64,
    ) -> Option<f64> {
        match smoother.argument.depends_on_space() {
            true => self.effect_in_space(problem, smoother, candidate, budget),
            false => self.effect_in_time(problem, smoother, candidate, budget),
        }
    }

    /// The highest energy that resonates for a term that could change the state by `most`, and the
    /// change that the state's faster waves may add.
    fn resonance(
        &self,
        problem: &Problem,
        smoother: &Smoother,
        most: f64,
        budget: f64,
    ) -> (f64, f64) {
        let ignored = (0.2 * budget / most).min(0.01);
        // A moving ripple reflects as a moving mirror does, and a driven one passes on quanta.
        let mass = problem.masses.iter().copied().fold(0.0, f64::max);
        let reflected = (self.band(ignored).sqrt() + smoother.speed * (2.0 * mass).sqrt()).powi(2);
        let quanta = if smoother.sensitivity.depends_on_t() {
            2.0 * problem.epsilon * self.drive
        } else {
            0.0
        };
        (reflected + quanta, ignored * most)
    }

    fn effect_in_space(
        &mut self,
        problem: &Problem,
        smoother: &Smoother,
        candidate: &Candidate,
        budget: f64,
    ) -> Option<f64> {
        let term = &smoother.sensitivity * (&candidate.expr - &smoother.call);
        let exposure = problem.duration().abs() / problem.epsilon;
        let mut worst: f64 = 0.0;
        for state in (0..self.states.len()).rev() {
            let driven = self.product(problem, &term, state);
            let size = vector::norm_squared(&driven).sqrt();
            let (band, rest) = self.resonance(problem, smoother, size * exposure, budget);
            let response = |energy: f64| exposure.min(2.0 / (energy - band).max(0.0));
            let effect = if size * exposure <= budget || size * response(self.waves[0].1) > budget {
                size * exposure
            } else {
                let powers = self.powers(driven).into_iter().zip(&self.waves);
                rest + powers
                    .map(|(power, wave)| power * response(wave.1).powi(2))
                    .sum::<f64>()
                    .sqrt()
            };
            worst = worst.max(Some(effect).filter(|&effect| effect <= budget)?);
        }
        Some(worst)
    }

    /// The term is `r(t) S(x, t)`. Each transition responds to the spectrum of `r` at its frequency.
    fn effect_in_time(
        &mut self,
        problem: &Problem,
        smoother: &Smoother,
        candidate: &Candidate,
        budget: f64,
    ) -> Option<f64> {
        let driven = |state| self.product(problem, &smoother.sensitivity, state);
        let sizes = (0..self.states.len())
            .map(|state| (vector::norm_squared(&driven(state)).sqrt(), state));
        let (size, strongest) = sizes.max_by(|a, b| a.0.total_cmp(&b.0))?;
        // A carrier may be near a zero at every time that was kept, but hardly below half its peak.
        let rate =
            size * if smoother.sensitivity.depends_on_t() {
                2.0
            } else {
                1.0
            } / problem.epsilon;

        let count = (16 * smoother.rows()).next_power_of_two();
        let step = problem.duration() / count as f64;
        let times: Vec<f64> = (0..count)
            .map(|j| problem.start + (j as f64 + 0.5) * step)
            .collect();
        let mut misses = vec![0.0; count];
        Tape::of(&[(&candidate.expr - &smoother.call) * step.abs()]).signal(&times, &mut misses);
        let running = misses.iter().scan(0.0, |sum, miss| {
            *sum += miss;
            Some(f64::abs(*sum))
        });
        let transient = 2.0 * rate * running.fold(0.0, f64::max);
        if transient > budget {
            return None;
        }

        let kicked = self.product(problem, &smoother.sensitivity, strongest);
        self.widen(kicked.into_iter().map(|value| value / size).collect());
        let most = rate * misses.iter().map(|miss| miss.abs()).sum::<f64>();
        let (band, rest) = self.resonance(problem, smoother, most, budget);
        let mut fourier = Fourier::new(
            Shape::new(&[2 * count]),
            [2.0 * problem.duration().abs()].into_iter(),
        );
        let mut spectrum: Vec<Complex64> = misses.into_iter().map(Complex64::from).collect();
        spectrum.resize(2 * count, Complex64::ZERO);
        fourier.forward(&mut spectrum);
        let resonant = (spectrum.iter().zip(fourier.wave_numbers(0)))
            .filter(|(_, frequency)| problem.epsilon * frequency.abs() <= 2.0 * band)
            .fold(0.0, |largest: f64, (amplitude, _)| {
                largest.max(amplitude.norm())
            });
        Some(rest + transient + rate * resonant).filter(|&effect| effect <= budget)
    }
}
