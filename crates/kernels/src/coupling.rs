//! `u ← exp(iG − Γ) u` at each point, for a small Hermitian matrix `G` that couples levels, and a
//! diagonal one `Γ` that damps them.

use num_complex::Complex64;
use pulp::Simd;

use super::elementary::{exp, sin_cos};
use super::simd::vectorised;

pub const MOST_LEVELS: usize = 8;

/// The points whose matrices are held together.
pub const RUN: usize = 32;

/// The vectors of real parts, and of imaginary parts, whose sums stay in registers.
const HELD: usize = 4;

pub type Run = [f64; RUN];

/// Real and imaginary parts, for each level.
pub(crate) type Vector = [[Run; 2]; MOST_LEVELS];

/// `(r, c)` stands for the real part of `G[r][c]` if `r ≤ c`, and `(c, r)` for its imaginary part.
pub type Place = (usize, usize);

/// The Taylor series is summed for exponents up to this size, where it cancels little.
const LARGEST_EXPONENT: f64 = 2.0;

/// The highest degree of that series, which is more than such an exponent needs.
const MOST_DEGREE: usize = 31;

/// `1/n`. A division in each term would take longer than the term.
const RECIPROCALS: [f64; MOST_DEGREE + 1] = {
    let (mut values, mut n) = ([0.0; MOST_DEGREE + 1], 1);
    while n <= MOST_DEGREE {
        values[n] = 1.0 / n as f64;
        n += 1;
    }
    values
};

/// The nodes and weights of Lobatto's rule of order 6 on `[0, 1]`. The inner nodes are `(1 ∓ 1/√5)/2`.
const LOBATTO: [(f64, f64); 4] = [
    (0.0, 1.0 / 12.0),
    (0.276_393_202_250_021, 5.0 / 12.0),
    (0.723_606_797_749_979, 5.0 / 12.0),
    (1.0, 1.0 / 12.0),
];

/// `iG − Γ`. Most matrices are sparse, so only the entries that were asked for are read.
#[repr(C, align(64))]
struct Exponent {
    entries: [[Run; MOST_LEVELS]; MOST_LEVELS],
    decays: [Run; MOST_LEVELS],
    levels: usize,
    is_used: [[bool; MOST_LEVELS]; MOST_LEVELS],
    has_imaginary: bool,
    has_decay: bool,
}

/// The amplitudes of all levels at [`RUN`] points, with an exponent to apply to them.
#[repr(C, align(64))]
pub struct LevelBlock {
    pub(crate) u: Vector,
    exponent: Exponent,
    spare: [Vector; 2],
    /// What each level has lost of `|u|²` since the block was loaded.
    pub losses: [Run; MOST_LEVELS],
}

impl LevelBlock {
    pub fn new(levels: usize) -> Box<Self> {
        let zero = [[[0.0; RUN]; 2]; MOST_LEVELS];
        Box::new(Self {
            u: zero,
            exponent: Exponent {
                levels,
                entries: [[[0.0; RUN]; MOST_LEVELS]; MOST_LEVELS],
                is_used: Default::default(),
                decays: Default::default(),
                has_imaginary: false,
                has_decay: false,
            },
            spare: [zero; 2],
            losses: Default::default(),
        })
    }

    pub fn levels(&self) -> usize {
        self.exponent.levels
    }

    /// Takes the points of each level from `offset`, with zeros past their end, and an exponent of zero.
    pub fn load(&mut self, levels: &[&mut [Complex64]], offset: usize) {
        for ([re, im], level) in self.u.iter_mut().zip(levels) {
            let values = &level[offset..level.len().min(offset + RUN)];
            if values.len() < RUN {
                (*re, *im) = ([0.0; RUN], [0.0; RUN]);
            }
            for ((re, im), value) in re.iter_mut().zip(im).zip(values) {
                (*re, *im) = (value.re, value.im);
            }
        }
        self.losses[..levels.len()].fill([0.0; RUN]);
        self.clear_exponent();
    }

    pub fn store(&self, levels: &mut [&mut [Complex64]], offset: usize) {
        for ([re, im], level) in self.u.iter().zip(levels) {
            for ((&re, &im), value) in re.iter().zip(im).zip(&mut level[offset..]) {
                *value = Complex64::new(re, im);
            }
        }
    }

    /// `Σ |u|²` over the levels, at each point.
    pub fn densities(&self) -> Run {
        let mut sums = [0.0; RUN];
        for [re, im] in &self.u[..self.levels()] {
            (0..RUN).for_each(|j| sums[j] += re[j] * re[j] + im[j] * im[j]);
        }
        sums
    }

    pub(crate) fn clear_exponent(&mut self) {
        let exponent = &mut self.exponent;
        (exponent.is_used, exponent.has_imaginary, exponent.has_decay) = Default::default();
    }

    /// A part of `G`, to add to.
    #[inline]
    pub fn entry(&mut self, (row, column): Place) -> &mut Run {
        self.exponent.has_imaginary |= row > column;
        let entry = &mut self.exponent.entries[row][column];
        if !std::mem::replace(&mut self.exponent.is_used[row][column], true) {
            *entry = [0.0; RUN];
        }
        entry
    }

    /// A level's entry of `Γ`, to add to.
    pub fn decay(&mut self, level: usize) -> &mut Run {
        let exponent = &mut self.exponent;
        if !std::mem::replace(&mut exponent.has_decay, true) {
            exponent.decays[..exponent.levels].fill([0.0; RUN]);
        }
        &mut exponent.decays[level]
    }

    /// Applies the exponent to within rounding, and uses it up.
    pub fn exponentiate(&mut self) {
        let (levels, is_used) = (self.levels(), self.exponent.is_used);
        let is_coupled = (0..levels).any(|r| (0..r).any(|c| is_used[r][c] || is_used[c][r]));
        if !is_coupled {
            self.turn_each_level();
        } else if self.exponent.has_decay {
            self.rotate_and_damp();
        } else {
            let mean = self.take_mean_angle();
            self.rotate(1.0);
            turn(&mut self.u[..levels], &mean, None, 1.0);
        }
        self.clear_exponent();
    }

    fn turn_each_level(&mut self) {
        for level in 0..self.levels() {
            let angles = *self.entry((level, level));
            let decays = (self.exponent.has_decay).then_some(&self.exponent.decays[level]);
            let u = &mut self.u[level..=level];
            let before = decays.map(|_| density(&u[0]));
            turn(u, &angles, decays, 1.0);
            if let Some(before) = before {
                let after = density(&u[0]);
                (0..RUN).for_each(|j| self.losses[level][j] += before[j] - after[j]);
            }
        }
    }

    /// The whole loss is known exactly. The levels trade their populations on the way, so the share of
    /// each is an integral of its rate of loss.
    fn rotate_and_damp(&mut self) {
        let (levels, before) = (self.levels(), self.densities());
        let (mean, common) = (self.take_mean_angle(), self.take_common_decay());
        let (mut rates, mut reached) = ([[0.0; RUN]; MOST_LEVELS], 0.0);
        for (node, weight) in LOBATTO {
            if node > 0.0 {
                self.rotate(node - reached);
                turn(&mut self.u[..levels], &mean, Some(&common), node - reached);
                reached = node;
            }
            for (level, rates) in rates[..levels].iter_mut().enumerate() {
                let (density, own) = (density(&self.u[level]), &self.exponent.decays[level]);
                (0..RUN).for_each(|j| rates[j] += weight * (common[j] + own[j]).abs() * density[j]);
            }
        }
        let (after, mut total) = (self.densities(), [f64::MIN_POSITIVE; RUN]);
        for rates in &rates[..levels] {
            (0..RUN).for_each(|j| total[j] += rates[j]);
        }
        for (losses, rates) in self.losses.iter_mut().zip(&rates[..levels]) {
            (0..RUN).for_each(|j| losses[j] += (before[j] - after[j]) * (rates[j] / total[j]));
        }
    }

    /// The mean of the diagonal is a common phase, and is often most of the exponent.
    fn take_mean_angle(&mut self) -> Run {
        let (levels, mut mean) = (self.levels(), [0.0; RUN]);
        let share = (levels as f64).recip();
        for level in 0..levels {
            let own = self.entry((level, level));
            (0..RUN).for_each(|j| mean[j] += share * own[j]);
        }
        for level in 0..levels {
            let own = self.entry((level, level));
            (0..RUN).for_each(|j| own[j] -= mean[j]);
        }
        mean
    }

    /// The weakest of the levels' decays, which is all of them under a layer.
    fn take_common_decay(&mut self) -> Run {
        let decays = &mut self.exponent.decays[..self.exponent.levels];
        let mut common = decays[0];
        for own in &decays[1..] {
            for j in 0..RUN {
                if own[j].abs() < common[j].abs() {
                    common[j] = own[j];
                }
            }
        }
        for own in &mut *decays {
            (0..RUN).for_each(|j| own[j] -= common[j]);
        }
        self.exponent.has_decay = decays.as_flattened().iter().any(|&decay| decay != 0.0);
        common
    }

    /// Applies `scale` times an exponent whose diagonal angles add up to zero.
    fn rotate(&mut self, scale: f64) {
        if self.levels() == 2 && !self.exponent.has_decay {
            let [d, re, im] = [(0, 0), (0, 1), (1, 0)].map(|place| *self.entry(place));
            return two_levels(&mut self.u, &d, &re, &im, scale);
        }
        let size = scale * largest_row_sum(&self.exponent);
        self.apply_exponent(scale, size, 0.25 * f64::EPSILON);
    }

    /// Applies `scale` times the exponent, which then has a norm of at most `size`.
    ///
    /// A small exponent acts by its series. A large one is halved until it is small, and its matrix is
    /// squared back, so that the work follows only the logarithm of its size.
    pub(crate) fn apply_exponent(&mut self, scale: f64, size: f64, tolerance: f64) {
        let (levels, exponent, spare) = (self.levels(), &self.exponent, &mut self.spare);
        if size <= LARGEST_EXPONENT {
            return series(
                &mut self.u,
                exponent,
                spare,
                scale,
                degree_for(size, tolerance),
            );
        }
        // A size that is not a number still takes one part, which passes it on to the state.
        let parts = 1.0_f64.max((size / LARGEST_EXPONENT).ceil().min(1e18));
        if parts <= 2.0 * levels as f64 {
            let degree = degree_for(size / parts, tolerance);
            for _ in 0..parts as usize {
                series(&mut self.u, exponent, spare, scale / parts, degree);
            }
            return;
        }
        let squarings = parts.log2().ceil();
        let part = (-squarings).exp2();
        let degree = degree_for(part * size, 0.25 * f64::EPSILON);
        let mut power = [[[[0.0; RUN]; 2]; MOST_LEVELS]; MOST_LEVELS];
        for (c, column) in power[..levels].iter_mut().enumerate() {
            column[c][0] = [1.0; RUN];
            series(column, exponent, spare, part * scale, degree);
        }
        for _ in 0..squarings as usize {
            let matrix = power;
            (power[..levels].iter_mut()).for_each(|column| multiply(column, &matrix[..levels]));
        }
        multiply(&mut self.u, &power[..levels]);
    }
}

fn density([re, im]: &[Run; 2]) -> Run {
    std::array::from_fn(|j| re[j] * re[j] + im[j] * im[j])
}

/// The degree of the Taylor series of the exponential, for an exponent of this `size`. It is at least 2.
fn degree_for(size: f64, tolerance: f64) -> usize {
    let (mut degree, mut power, mut factorial) = (2, size * size * size, 6.0);
    while power > tolerance * factorial && degree < MOST_DEGREE {
        degree += 1;
        (power, factorial) = (power * size, factorial * (degree + 1) as f64);
    }
    degree
}

vectorised!(
    /// `u ← exp(scale · (i angles − decays)) u` on each of these levels.
    pub(crate) fn turn(
        _simd: S,
        u: &mut [[Run; 2]],
        angles: &Run,
        decays: Option<&Run>,
        scale: f64,
    ) {
        let (mut sin, mut cos) = ([0.0; RUN], [0.0; RUN]);
        for j in 0..RUN {
            (sin[j], cos[j]) = sin_cos::<S>(scale * angles[j]);
        }
        if let Some(decays) = decays {
            for j in 0..RUN {
                let factor = exp::<S>(-scale * decays[j]);
                (sin[j], cos[j]) = (factor * sin[j], factor * cos[j]);
            }
        }
        for [re, im] in u {
            for j in 0..RUN {
                let (sin, cos) = (sin[j], cos[j]);
                (re[j], im[j]) = (cos * re[j] - sin * im[j], cos * im[j] + sin * re[j]);
            }
        }
    }
);

vectorised!(
    /// With no trace, `G² = r²` and `exp(iG) = cos r + iG sin(r)/r`.
    fn two_levels(_simd: S, u: &mut Vector, diagonal: &Run, re: &Run, im: &Run, scale: f64) {
        for j in 0..RUN {
            let (d, c) = (diagonal[j], Complex64::new(re[j], im[j]));
            let r = (d * d + c.norm_sqr() + 1e-300).sqrt();
            let (sin, cos) = sin_cos::<S>(scale * r);
            let turn = Complex64::new(0.0, sin / r);
            let a = Complex64::new(u[0][0][j], u[0][1][j]);
            let b = Complex64::new(u[1][0][j], u[1][1][j]);
            let (a, b) = (
                a * cos + turn * (a * d + c * b),
                b * cos + turn * (c.conj() * a - b * d),
            );
            (u[0][0][j], u[0][1][j], u[1][0][j], u[1][1][j]) = (a.re, a.im, b.re, b.im);
        }
    }
);

vectorised!(
    fn largest_row_sum(_simd: S, exponent: &Exponent) -> f64 {
        let mut largest = [0.0_f64; RUN];
        for r in 0..exponent.levels {
            let mut sums = [0.0; RUN];
            let mut add = |values: &Run| (0..RUN).for_each(|j| sums[j] += values[j].abs());
            for c in 0..exponent.levels {
                if exponent.is_used[r][c] {
                    add(&exponent.entries[r][c]);
                }
                if r != c && exponent.is_used[c][r] {
                    add(&exponent.entries[c][r]);
                }
            }
            if exponent.has_decay {
                add(&exponent.decays[r]);
            }
            (0..RUN).for_each(|j| largest[j] = largest[j].max(sums[j]));
        }
        largest.into_iter().fold(0.0, f64::max)
    }
);

vectorised!(
    /// `u ← exp(scale · exponent) u`, by Horner's rule on the Taylor series of this `degree`.
    fn series(
        simd: S,
        u: &mut Vector,
        exponent: &Exponent,
        spare: &mut [Vector; 2],
        scale: f64,
        degree: usize,
    ) {
        let is_real = !exponent.has_decay && !exponent.has_imaginary;
        match exponent.levels {
            2 if is_real => return real_series::<S, 2>(simd, u, exponent, scale, degree),
            3 if is_real => return real_series::<S, 3>(simd, u, exponent, scale, degree),
            _ => {}
        }
        let [mut sum, mut next] = spare.each_mut();
        for n in (1..=degree).rev() {
            let factor = simd.splat_f64s(scale * RECIPROCALS[n]);
            for row in 0..exponent.levels {
                for start in (0..vectors::<S>(&u[0][0]).len()).step_by(HELD) {
                    let product = row_product(
                        simd,
                        exponent,
                        row,
                        if n == degree { u } else { sum },
                        start,
                    );
                    for (part, product) in product.into_iter().enumerate() {
                        let own = held::<S>(&u[row][part], start);
                        // The last term reads only `sum`, so it can overwrite `u`.
                        let out = if n == 1 {
                            &mut u[row][part]
                        } else {
                            &mut next[row][part]
                        };
                        let out = &mut S::as_mut_simd_f64s(out).0[start..start + HELD];
                        for k in 0..HELD {
                            out[k] = simd.mul_add_e_f64s(factor, product[k], own[k]);
                        }
                    }
                }
            }
            std::mem::swap(&mut sum, &mut next);
        }
    }
);

/// The same for a real `G` that is small enough to stay in registers.
#[inline(always)]
#[allow(
    clippy::needless_range_loop,
    reason = "the indices are those of a matrix"
)]
fn real_series<S: Simd, const N: usize>(
    simd: S,
    u: &mut Vector,
    exponent: &Exponent,
    scale: f64,
    degree: usize,
) {
    const ZERO: Run = [0.0; RUN];
    let mut entries = [[&ZERO; N]; N];
    for r in 0..N {
        for c in (r..N).filter(|&c| exponent.is_used[r][c]) {
            entries[r][c] = &exponent.entries[r][c];
        }
    }
    let zero = simd.splat_f64s(0.0);
    for j in 0..vectors::<S>(&ZERO).len() {
        let (mut g, mut own) = ([[zero; N]; N], [[zero; 2]; N]);
        for r in 0..N {
            own[r] = [vectors::<S>(&u[r][0])[j], vectors::<S>(&u[r][1])[j]];
            for c in 0..N {
                g[r][c] = vectors::<S>(entries[r.min(c)][r.max(c)])[j];
            }
        }
        let mut sum = own;
        for n in (1..=degree).rev() {
            let (factor, v) = (simd.splat_f64s(scale * RECIPROCALS[n]), sum);
            for r in 0..N {
                let [mut x, mut y] = [
                    simd.mul_f64s(g[r][0], v[0][0]),
                    simd.mul_f64s(g[r][0], v[0][1]),
                ];
                for c in 1..N {
                    [x, y] = [
                        simd.mul_add_e_f64s(g[r][c], v[c][0], x),
                        simd.mul_add_e_f64s(g[r][c], v[c][1], y),
                    ];
                }
                sum[r] = [
                    simd.mul_add_e_f64s(simd.neg_f64s(factor), y, own[r][0]),
                    simd.mul_add_e_f64s(factor, x, own[r][1]),
                ];
            }
        }
        for r in 0..N {
            for part in 0..2 {
                S::as_mut_simd_f64s(&mut u[r][part]).0[j] = sum[r][part];
            }
        }
    }
}

#[inline(always)]
fn vectors<S: Simd>(run: &Run) -> &[S::f64s] {
    S::as_simd_f64s(run).0
}

#[inline(always)]
fn held<S: Simd>(run: &Run, start: usize) -> [S::f64s; HELD] {
    let own = &vectors::<S>(run)[start..start + HELD];
    [own[0], own[1], own[2], own[3]]
}

/// A row of `exponent · v`, at the vectors from `start`. The compiler would not vectorise it unaided.
#[inline(always)]
fn row_product<S: Simd>(
    simd: S,
    exponent: &Exponent,
    row: usize,
    v: &Vector,
    start: usize,
) -> [[S::f64s; HELD]; 2] {
    let [mut re, mut im] = [[simd.splat_f64s(0.0); HELD]; 2];
    for (column, [x, y]) in v[..exponent.levels].iter().enumerate() {
        let (low, high) = (row.min(column), row.max(column));
        if exponent.is_used[low][high] {
            let (g, x, y) = (
                held::<S>(&exponent.entries[low][high], start),
                held::<S>(x, start),
                held::<S>(y, start),
            );
            for k in 0..HELD {
                re[k] = simd.mul_add_e_f64s(simd.neg_f64s(g[k]), y[k], re[k]);
                im[k] = simd.mul_add_e_f64s(g[k], x[k], im[k]);
            }
        }
        let (is_used, values) = match row == column {
            true => (exponent.has_decay, &exponent.decays[row]),
            false => (exponent.is_used[high][low], &exponent.entries[high][low]),
        };
        if is_used {
            let sign = simd.splat_f64s(if row > column { 1.0 } else { -1.0 });
            let (g, x, y) = (
                held::<S>(values, start),
                held::<S>(x, start),
                held::<S>(y, start),
            );
            for k in 0..HELD {
                let g = simd.mul_f64s(sign, g[k]);
                re[k] = simd.mul_add_e_f64s(g, x[k], re[k]);
                im[k] = simd.mul_add_e_f64s(g, y[k], im[k]);
            }
        }
    }
    [re, im]
}

vectorised!(
    /// `u ← M u`, for the dense matrix with these `columns`.
    fn multiply(_simd: S, u: &mut Vector, columns: &[Vector]) {
        let mut out = [[[0.0; RUN]; 2]; MOST_LEVELS];
        for (column, [x, y]) in columns.iter().zip(&*u) {
            for ([re, im], [a, b]) in out[..columns.len()].iter_mut().zip(column) {
                for j in 0..RUN {
                    re[j] += a[j] * x[j] - b[j] * y[j];
                    im[j] += a[j] * y[j] + b[j] * x[j];
                }
            }
        }
        *u = out;
    }
);

#[cfg(test)]
mod tests {
    use super::*;

    /// The amplitudes that the first level turns into, and what each level loses.
    fn evolved(levels: usize, fill: impl FnOnce(&mut LevelBlock)) -> (Vec<Complex64>, Vec<f64>) {
        let mut values = vec![[Complex64::ZERO; 5]; levels];
        values[0] = [Complex64::ONE; 5];
        let mut slices: Vec<&mut [_]> = values.iter_mut().map(|v| &mut v[..]).collect();
        let mut block = LevelBlock::new(levels);
        block.load(&slices, 0);
        fill(&mut block);
        block.exponentiate();
        block.store(&mut slices, 0);
        let losses = block.losses[..levels].iter().map(|losses| losses[4]);
        (
            values.iter().map(|level| level[4]).collect(),
            losses.collect(),
        )
    }

    /// `2(J_x cos φ + J_y sin φ)` for spin `n/2` turns the top state into a binomial one.
    #[test]
    fn a_spin_rotates_as_its_closed_form_says() {
        let (phi, shift) = (0.4, 1.5);
        for (n, t) in [
            (1, 0.0),
            (1, 70.0),
            (2, 0.3),
            (2, 500.0),
            (7, 1.1),
            (7, 40.0_f64),
        ] {
            let (values, _) = evolved(n + 1, |block| {
                (0..=n).for_each(|j| *block.entry((j, j)) = [shift; RUN]);
                for j in 0..n {
                    let entry =
                        Complex64::from_polar(t * (((j + 1) * (n - j)) as f64).sqrt(), -phi);
                    *block.entry((j, j + 1)) = [entry.re; RUN];
                    *block.entry((j + 1, j)) = [entry.im; RUN];
                }
            });
            let mut binomial = 1.0_f64;
            for (j, value) in values.iter().enumerate() {
                let turned = (Complex64::I * Complex64::from_polar(t.sin(), phi)).powi(j as i32);
                let expected = turned * t.cos().powi((n - j) as i32) * binomial.sqrt();
                let error = (value - expected * Complex64::cis(shift)).norm();
                assert!(error < 1e-12, "n = {n}, t = {t}: {error:e}");
                binomial *= (n - j) as f64 / (j + 1) as f64;
            }
        }
    }

    #[test]
    fn each_level_loses_its_share_while_the_populations_turn() {
        let (angle, decay) = (0.2_f64, 0.1_f64);
        let (_, losses) = evolved(2, |block| {
            *block.entry((0, 1)) = [angle; RUN];
            (0..2).for_each(|level| *block.decay(level) = [decay; RUN]);
        });
        // ∫ 2γ exp(−2γs) sin²(θs) ds, from sin² = (1 − cos)/2.
        let integral = |rate: Complex64| ((rate.exp() - 1.0) / rate).re;
        let upper = decay
            * (integral((-2.0 * decay).into())
                - integral(Complex64::new(-2.0 * decay, 2.0 * angle)));
        assert!((losses[1] - upper).abs() < 1e-9, "{losses:?}, {upper}");
        assert!((losses[0] + losses[1] + (-2.0 * decay).exp_m1()).abs() < 1e-15);

        // A damped oscillator, of which only the upper level loses anything.
        let (values, losses) = evolved(2, |block| {
            *block.entry((0, 1)) = [angle; RUN];
            *block.decay(1) = [decay; RUN];
        });
        let frequency = (angle * angle - 0.25 * decay * decay).sqrt();
        let upper = angle / frequency * frequency.sin() * (-0.5 * decay).exp();
        assert!((values[1] - Complex64::I * upper).norm() < 1e-15);
        assert!(losses[0] == 0.0 && losses[1] > 0.0);
    }
}
