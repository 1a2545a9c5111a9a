//! Measures the aliasing of a potential along a line, and the error that it causes in a state.
//!
//! The *mismatch* is the potential's formula between the grid's points, less the polynomial that
//! interpolates its values on them. It is what the grid cannot see of the potential.

use std::ops::RangeInclusive;

use num_complex::Complex64;
use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::fourier::fast_size;
use zassenhaus_kernels::vector;

use super::lines::Line;
use crate::problem::{Part, Problem};
use crate::solver::setting::Analysis;

/// Where a formula is sampled between two points, as fractions of the spacing. They are far from
/// simple fractions, so that no low harmonic of the grid looks constant at both.
pub(super) const OFFSETS: [f64; 2] = [0.382, 0.707];

/// The points on each side that interpolation uses: the most where there is room, and fewer near
/// the ends. Points with less room than the least are not checked.
const STENCIL: RangeInclusive<usize> = 6..=16;

/// A long stencil spreads a kink's mismatch to points far from it. So where there are kinks, the
/// mismatch is capped by that of this short one.
const SHORT_STENCIL: RangeInclusive<usize> = 4..=4;

/// The most points to which a line is refined, unless twice its own are more.
const MOST_POINTS: usize = 1 << 20;

/// Ever finer versions of `line`, each with about a quarter more points, up to `times` its own.
pub(super) fn finer_lines(line: Line, times: usize) -> impl Iterator<Item = Line> {
    let next = |line: &Line| Some(line.resized(fast_size(line.grid.points() * 5 / 4 + 1)));
    let most = MOST_POINTS
        .max(2 * line.grid.points())
        .min(line.grid.points().saturating_mul(times));
    std::iter::successors(next(&line), next).take_while(move |line| line.grid.points() <= most)
}

/// The spectrum of values on a line: each `|k|` in increasing order, with its share of the squared
/// norm.
pub(super) fn spectrum(line: &Line, values: &[Complex64]) -> Vec<(f64, f64)> {
    let (mut fourier, mut values) = (line.grid.fourier(), values.to_vec());
    fourier.forward(&mut values);
    let total = vector::norm_squared(&values).max(f64::MIN_POSITIVE);
    let k = fourier.wave_numbers(0).iter().cycle();
    let mut shares: Vec<_> = k
        .zip(&values)
        .map(|(k, value)| (k.abs(), value.norm_sqr() / total))
        .collect();
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    shares
}

/// The wave number beyond which a spectrum has an amplitude of at most `tail`.
pub(super) fn band_edge(spectrum: &[(f64, f64)], tail: f64) -> f64 {
    let mut beyond = 0.0;
    let occupied = spectrum.iter().rfind(|(_, share)| {
        beyond += share;
        beyond > tail * tail
    });
    occupied.map_or(0.0, |entry| entry.0)
}

/// One part of the potential, split into what is checked for aliasing and what jumps.
#[derive(Clone)]
pub(super) struct Formula<'a> {
    pub(super) expr: &'a Expr,
    /// The part without its jumps, which the grid handles by taking the mean over each cell they
    /// cut.
    smooth_expr: Expr,
    smooth: Tape,
    /// What taking those means changes. It counts as mismatch only where three cells in a row are
    /// cut, since jumps that dense are averaged away, and no other check would show them.
    averaging: Option<Tape>,
    /// The terms that jump.
    pub(super) jumps: Option<Tape>,
    has_kink: bool,
}

impl<'a> Formula<'a> {
    /// The parts that can alias. An array has no values between the points, and a polynomial of low
    /// degree is interpolated exactly.
    pub(super) fn all(problem: &'a Problem, analysis: &Analysis) -> Vec<Self> {
        let is_polynomial = |f: &Expr| f.degree_in_space().is_some_and(|degree| degree < 12);
        let tape = |expr: Expr| Tape::of(&[expr]);
        let of_part = |part: &'a Part| {
            let expr = Some(&part.expr).filter(|e| !e.has_samples() && !is_polynomial(e))?;
            let has_jump = analysis.has_jump();
            let smooth_expr = match has_jump.then(|| expr.without_jumps()) {
                None => expr.clone(),
                // What still jumps has a pole, where no interpolation means anything.
                Some(rest)
                    if rest
                        .kink_in(&problem.region())
                        .is_some_and(|k| k.derivative == 0) =>
                {
                    0.0.into()
                }
                Some(rest) => rest,
            };
            Some(Self {
                expr,
                smooth: tape(smooth_expr.clone()),
                averaging: has_jump.then(|| tape(expr - expr.without_means())),
                jumps: has_jump.then(|| tape(expr - &smooth_expr)),
                smooth_expr,
                has_kink: analysis.kink.is_some(),
            })
        };
        problem
            .hermitian_parts()
            .iter()
            .filter_map(of_part)
            .collect()
    }

    /// The mismatch at each of the [`OFFSETS`], without the jumps. `line` may have any number of
    /// points.
    pub(super) fn smooth_mismatch(&mut self, line: &Line, t: f64) -> [Vec<f64>; 2] {
        let mut mismatches = potential_mismatch(line, &mut self.smooth, t, STENCIL);
        if self.has_kink {
            let local = potential_mismatch(line, &mut self.smooth, t, SHORT_STENCIL);
            let pairs = mismatches.iter_mut().flatten().zip(local.iter().flatten());
            pairs.for_each(|(own, local)| *own = own.clamp(-local.abs(), local.abs()));
        }
        for (cell, mean) in self.narrow_features(line, t) {
            let hidden = mismatches
                .iter_mut()
                .filter(|own| own[cell].abs() < mean.abs());
            hidden.for_each(|own| own[cell] = mean);
        }
        mismatches
    }

    /// Finds features so narrow that the samples at the offsets could miss them too, from the cuts
    /// that the expression itself gives. Returns the cell of each, and what it adds to the mean
    /// there.
    fn narrow_features(&mut self, line: &Line, t: f64) -> Vec<(usize, f64)> {
        /// Only a shorter interval between two cuts is searched. A feature fills at least a tenth
        /// of its interval, so the offsets would see one in a longer interval.
        const WIDEST_SPACINGS: f64 = 2.0;
        const SAMPLES: usize = 32;
        let (min, last, spacing) = (line.grid.min(), line.grid.last(), line.grid.spacing());
        let cuts = (self.smooth_expr).features_along(line.axis, [min, last], line.through, t);
        let narrow = cuts
            .windows(2)
            .filter(|pair| pair[1] - pair[0] < WIDEST_SPACINGS * spacing);
        let of_piece = |pair: &[f64]| {
            let values = line
                .part(pair[0], pair[1], SAMPLES + 1)?
                .real(&mut self.smooth, t);
            // Simpson's rule on all the samples, less that on three, leaves what a parabola misses.
            let simpson = |step: usize| {
                let panels = (0..SAMPLES).step_by(2 * step);
                let sum: f64 = panels
                    .map(|j| values[j] + 4.0 * values[j + step] + values[j + 2 * step])
                    .sum();
                sum * step as f64 / (3 * SAMPLES) as f64
            };
            let mean = (simpson(1) - simpson(SAMPLES / 2)) * (pair[1] - pair[0]) / spacing;
            let is_noise = mean.abs() <= 64.0 * f64::EPSILON * values[0].abs() || !mean.is_finite();
            (!is_noise).then(|| (((pair[0] - min) / spacing).round() as usize, mean))
        };
        narrow.filter_map(of_piece).collect()
    }

    /// Scales the `mismatches` down where the potential is far above the energy of `state`. An
    /// error there could only couple it to states of like energy, which are just as faint in the
    /// wall.
    pub(super) fn fade_in_walls(
        &mut self,
        problem: &Problem,
        line: &Line,
        t: f64,
        state: &[Complex64],
        mismatches: &mut [Vec<f64>],
    ) {
        /// The bulk of the state is where it has at least this share of its largest amplitude.
        const BULK_AMPLITUDE: f64 = 0.1;
        let potential = line.real(&mut self.smooth, t);
        let bulk = BULK_AMPLITUDE
            * state
                .iter()
                .map(|u| u.norm_sqr())
                .fold(0.0, f64::max)
                .sqrt();
        let occupied = potential
            .iter()
            .zip(state)
            .filter(|(_, u)| u.norm_sqr() >= bulk * bulk);
        let (low, high) = vector::extremes(&Vec::from_iter(occupied.map(|point| *point.0)));
        let kinetic =
            problem.kinetic_energy(line.axis, band_edge(&spectrum(line, state), BULK_AMPLITUDE));
        let wall = high + 3.0 * (high - low + kinetic);
        for mismatch in mismatches {
            let points = mismatch.iter_mut().zip(&potential).zip(state);
            (points.filter(|point| *point.0.1 > wall))
                .for_each(|((own, _), u)| *own *= u.norm() / bulk);
        }
    }

    /// The whole mismatch at each of the [`OFFSETS`]. `line` must have the grid's own points, for
    /// whose cells the jumps were averaged.
    pub(super) fn mismatch(&mut self, line: &Line, t: f64) -> [Vec<f64>; 2] {
        let mut mismatches = self.smooth_mismatch(line, t);
        let added = self.averaging.as_mut().map(|tape| line.real(tape, t));
        for (first, cells) in added.unwrap_or_default().windows(3).enumerate() {
            if cells.iter().all(|change| change.is_normal()) {
                mismatches
                    .iter_mut()
                    .for_each(|own| own[first + 1] += cells[1]);
            }
        }
        mismatches
    }
}

/// The mismatch of the function on `tape`, at each of the [`OFFSETS`] after each point of `line`.
///
/// A potential need not be periodic, so it is interpolated by local polynomials rather than by
/// waves.
fn potential_mismatch(
    line: &Line,
    tape: &mut Tape,
    t: f64,
    stencil: RangeInclusive<usize>,
) -> [Vec<f64>; 2] {
    let (on_grid, points) = (line.real(tape, t), line.grid.points());
    OFFSETS.map(|offset| {
        let between = line.shifted(offset).real(tape, t);
        let mut mismatch = vec![0.0; points];
        for reach in stencil.clone().filter(|reach| 2 * reach <= points) {
            let (first, last) = (reach - 1, points - reach - 1);
            let ranges = if reach == *stencil.end() {
                [first..last + 1, 0..0]
            } else {
                [first..first + 1, last.max(first + 1)..last + 1]
            };
            let weights = lagrange(reach, offset);
            for range in ranges {
                let out = &mut mismatch[range.clone()];
                out.copy_from_slice(&between[range.clone()]);
                for (node, weight) in weights.iter().enumerate() {
                    vector::add_real(
                        out,
                        -weight,
                        &on_grid[range.start + node - first.min(range.start + node)..],
                    );
                }
            }
        }
        for (value, size) in mismatch.iter_mut().zip(&between) {
            let is_noise = !value.is_finite() || value.abs() <= 64.0 * f64::EPSILON * size.abs();
            *value = if is_noise { 0.0 } else { *value };
        }
        mismatch
    })
}

/// The Lagrange interpolation weights at `offset` of the nodes from `1 − reach` to `reach`.
fn lagrange(reach: usize, offset: f64) -> Vec<f64> {
    let node = |j: usize| j as f64 + 1.0 - reach as f64;
    let weight = |j: usize| {
        (0..2 * reach)
            .filter(|&m| m != j)
            .map(|m| (offset - node(m)) / (node(j) - node(m)))
            .product()
    };
    (0..2 * reach).map(weight).collect()
}

/// The error that a mismatch causes in a state of norm 1, by first-order perturbation theory.
/// Returns its rate of growth, and a part that does not grow.
///
/// The source of the error is the mismatch times the state. Its components within the state's own
/// band of wave numbers are resonant, and add up in time. Each of the others contributes only its
/// size over its gap in energy.
pub(super) fn response(
    problem: &Problem,
    line: &Line,
    mismatch: &[f64],
    state: &[Complex64],
) -> [f64; 2] {
    let source: Vec<_> = state
        .iter()
        .zip(mismatch.iter().cycle())
        .map(|(u, m)| u * m)
        .collect();
    let size = vector::norm_squared(&source) / vector::norm_squared(state).max(f64::MIN_POSITIVE);
    let band = band_edge(&spectrum(line, state), 0.1).max(line.grid.lowest_wave_number());
    let (mut resonant, mut perturbed) = (0.0, 0.0);
    for (k, share) in spectrum(line, &source) {
        let gap = problem.kinetic_energy(line.axis, k) - problem.kinetic_energy(line.axis, band);
        if gap * problem.duration().abs() < problem.epsilon {
            resonant += share;
        } else {
            perturbed += share / (gap * gap);
        }
    }
    [
        (size * resonant).sqrt() / problem.epsilon,
        (size * perturbed).sqrt(),
    ]
}

/// The largest absolute value among the `mismatches`.
pub(super) fn largest(mismatches: &[Vec<f64>]) -> f64 {
    mismatches
        .iter()
        .flatten()
        .fold(0.0, |a: f64, b| a.max(b.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Grid;
    use zassenhaus_expr::Scope;

    #[test]
    fn a_polynomial_has_no_mismatch_and_a_harmonic_of_the_grid_has_its_whole_size() {
        let line = Line::new(&Grid::new(-8.0, 8.0, 64).unwrap(), 0, [0.0; 3]);
        let found = |text| {
            largest(&potential_mismatch(
                &line,
                &mut Tape::of(&[Scope::new().parse(text).unwrap()]),
                0.0,
                STENCIL,
            ))
        };
        assert!(found("x^6 - 3*x") < 1e-9 && found("cos(x)") < 1e-10);
        assert!(found("cos(8*pi*x)") > 1.0 && found("cos(16*pi*x)") > 1.0);
    }
}
