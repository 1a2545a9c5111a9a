//! `exp(iH) u` for an `H` that is known by its products: by Lanczos's process if it is Hermitian,
//! and otherwise by Arnoldi's.

use num_complex::Complex64;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::pieces;
use zassenhaus_kernels::vector;

use super::hessenberg::Hessenberg;
use super::tridiagonal::Tridiagonal;

/// A basis takes as many products as fit in `MOST_BYTES`, within these limits.
const MOST_PRODUCTS: usize = 30;
const FEWEST_PRODUCTS: usize = 7;
const MOST_BYTES: usize = 128 << 20;

/// How much larger than those seen so far the next matrix entries are taken to be.
const GROWTH: f64 = 8.0;

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) enum Depth {
    /// At this relative error. An exponent too large for one basis is applied in parts.
    Tolerance { tolerance: f64, most_parts: usize },
    /// After this many products, with as many vectors, as in the paper.
    Fixed(usize),
}

pub(crate) struct Lanczos {
    /// Orthogonal vectors, the first of them the state. Their norms are kept aside, to save passes.
    basis: Vec<Buffer<Complex64>>,
    norms: Vec<f64>,
    diagonal: Vec<f64>,
    tridiagonal: Tridiagonal,
    /// In its place, unless `H` is Hermitian.
    hessenberg: Option<Hessenberg>,
}

impl Lanczos {
    pub(crate) fn new(points: usize, fixed_products: Option<usize>, is_hermitian: bool) -> Self {
        let affordable = MOST_BYTES / size_of::<Complex64>() / points;
        let products = fixed_products.unwrap_or(affordable.clamp(FEWEST_PRODUCTS, MOST_PRODUCTS));
        let vector = |index| Buffer::reserved(if index == 0 { 0 } else { points });
        Self {
            basis: (0..=products).map(vector).collect(),
            norms: Vec::with_capacity(products + 1),
            diagonal: Vec::with_capacity(products + 1),
            hessenberg: (!is_hermitian).then(|| Hessenberg::with_capacity(products + 1)),
            tridiagonal: Tridiagonal::with_capacity(products + 1),
        }
    }

    /// Replaces `state` by `exp(iH) state`, where `product(v, out)` writes `H v`. Returns the
    /// estimated relative error.
    pub(crate) fn exponentiate(
        &mut self,
        state: &mut Buffer<Complex64>,
        depth: Depth,
        mut product: impl FnMut(&[Complex64], &mut [Complex64]),
    ) -> f64 {
        std::mem::swap(state, &mut self.basis[0]);
        let error = match depth {
            Depth::Fixed(products) => self.fixed(products, &mut product),
            Depth::Tolerance {
                tolerance,
                most_parts,
            } => self.in_parts(tolerance, most_parts, &mut product),
        };
        std::mem::swap(state, &mut self.basis[0]);
        error
    }

    fn fixed(
        &mut self,
        products: usize,
        product: &mut impl FnMut(&[Complex64], &mut [Complex64]),
    ) -> f64 {
        self.restart();
        self.extend(product);
        while self.diagonal.len() < products && self.truncation(1.0) > 1e-30 {
            self.extend(product);
        }
        let last = self.norms[self.diagonal.len()] * self.combine(1.0).norm();
        last.min(self.truncation(1.0))
    }

    fn in_parts(
        &mut self,
        tolerance: f64,
        most_parts: usize,
        product: &mut impl FnMut(&[Complex64], &mut [Complex64]),
    ) -> f64 {
        let (mut remaining, mut error) = (1.0, 0.0);
        for parts_left in (1..=most_parts).rev() {
            self.restart();
            self.extend(product);
            while self.error(remaining) > tolerance * remaining
                && self.norms.len() < self.basis.len()
            {
                self.extend(product);
            }
            let products = self.diagonal.len() as f64;
            let shortfall = tolerance * remaining / self.error(remaining);
            let mut part = remaining * shortfall.powf(1.0 / (products - 1.0).max(1.0)).min(1.0);
            if part * (parts_left as f64) < remaining {
                part = remaining;
            }
            error += self.error(part);
            // `m` products give `m + 1` vectors, but only `m` diagonal entries. Repeating the last
            // entry for the extra vector keeps the result unitary, and gains a degree.
            if self.norms[self.diagonal.len()] > 0.0 {
                let known = self.diagonal.len();
                self.diagonal.push(self.diagonal[known - 1]);
                if let Some(hessenberg) = &mut self.hessenberg {
                    hessenberg.extrapolate(known, self.norms[known]);
                }
            }
            self.combine(part);
            remaining -= part;
            if remaining <= 0.0 {
                break;
            }
        }
        error
    }

    fn restart(&mut self) {
        let squares = pieces::norm_squared(&self.basis[0]);
        self.norms.clear();
        self.norms.push(squares.sqrt());
        self.diagonal.clear();
    }

    /// Adds a vector to the basis. The new vector's norm is the off-diagonal entry.
    fn extend(&mut self, product: &mut impl FnMut(&[Complex64], &mut [Complex64])) {
        let j = self.diagonal.len();
        let (known, unknown) = self.basis.split_at_mut(j + 1);
        let (previous, current, next) = (&known[j.max(1) - 1], &known[j], &mut unknown[0]);
        product(current, next.claim(current.len()));

        let norm = self.norms[j];
        if let Some(hessenberg) = &mut self.hessenberg {
            hessenberg.upper.truncate(j * (j + 1) / 2);
            let mut scale = norm.recip();
            for (vector, norm) in known.iter().zip(&self.norms) {
                let entry = pieces::inner(vector, next) * (scale / norm);
                pieces::each(next, |r, next| {
                    vector::combine(next, scale.into(), -entry / norm, &vector[r])
                });
                hessenberg.upper.push(entry);
                scale = 1.0;
            }
            self.diagonal.push(0.0);
            return self.norms.push(pieces::norm_squared(next).sqrt());
        }
        let overlap = |r: std::ops::Range<usize>| vector::real_dot(&current[r.clone()], &next[r]);
        let mean = pieces::survey(next.len(), overlap, |a, b| a + b) / (norm * norm);
        let coupling = if j == 0 {
            0.0
        } else {
            norm / self.norms[j - 1]
        };
        let weights = [1.0 / norm, -mean / norm, -coupling];
        let squares = pieces::fold(
            next,
            &|r, next| vector::recur(next, weights, &current[r.clone()], &previous[r]),
            |a, b| a + b,
        );
        self.diagonal.push(mean);
        self.norms.push(squares.sqrt());
    }

    /// `β₁ ⋯ βₘ timeᵐ / m!`, which bounds the error without the extra vector (Jawecki, Auzinger and
    /// Koch, BIT 60, 2020).
    fn truncation(&self, time: f64) -> f64 {
        let factors = self.norms[1..].iter().zip(1..);
        factors
            .map(|(beta, m)| beta * time / f64::from(m))
            .product()
    }

    /// The estimated error with the extra vector.
    fn error(&self, time: f64) -> f64 {
        let largest = self.norms[1..].iter().fold(0.0, |a: f64, &b| a.max(b));
        self.truncation(time) * (GROWTH * largest * time / self.norms.len() as f64).min(1.0)
    }

    /// Moves the state by `time` within the basis, and returns the weight of the last vector.
    fn combine(&mut self, time: f64) -> Complex64 {
        let weights = match &mut self.hessenberg {
            Some(matrix) => matrix.exponential(self.diagonal.len(), &self.norms[1..], time),
            None => (self.tridiagonal).exponential(&self.diagonal, &self.norms[1..], time),
        };
        let (state, others) = self.basis.split_at_mut(1);
        let norms = &self.norms;
        pieces::each(&mut state[0], |range, state| {
            if let [only] = weights {
                state.iter_mut().for_each(|value| *value *= only);
            }
            for j in 1..weights.len() {
                let own = if j == 1 { weights[0] } else { Complex64::ONE };
                let weight = weights[j] * (norms[0] / norms[j]);
                vector::combine(state, own, weight, &others[j - 1][range.clone()]);
            }
        });
        weights[weights.len() - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error, the estimate and the number of products, for a diagonal `H` of this size.
    fn exponentiate(size: f64, depth: Depth) -> (f64, f64, usize) {
        let entries: Vec<f64> = (0..200)
            .map(|j| size * (f64::from(j).sin() + 0.5))
            .collect();
        let mut state = Buffer::filled(entries.len(), Complex64::new(0.6, 0.8));
        let exact: Vec<_> = entries
            .iter()
            .map(|&e| state[0] * Complex64::cis(e))
            .collect();
        let mut products = 0;
        let estimate =
            Lanczos::new(state.len(), None, true).exponentiate(&mut state, depth, |v, out| {
                products += 1;
                (0..v.len()).for_each(|j| out[j] = v[j] * entries[j]);
            });
        assert!((vector::norm_squared(&state) / 200.0 - 1.0).abs() < 1e-13);
        let error = (vector::distance_squared(&state, &exact) / 200.0).sqrt();
        (error, estimate, products)
    }

    const TIGHT: Depth = Depth::Tolerance {
        tolerance: 1e-12,
        most_parts: 50,
    };

    #[test]
    fn the_tolerance_is_met_from_a_zero_exponent_to_one_that_needs_parts() {
        for size in [0.0, 1e-7, 1e-3, 1.0, 100.0] {
            let (error, estimate, _) = exponentiate(size, TIGHT);
            assert!(error < 1e-12 && estimate < 1.01e-12, "{size}: {error:e}");
        }
    }

    #[test]
    fn an_exponent_that_damps_meets_the_tolerance_too() {
        for size in [1e-7, 1.0, 60.0] {
            let entry = |j: i32| size * Complex64::new(f64::from(j).sin(), 0.1 * f64::from(j % 3));
            let entries: Vec<_> = (0..200).map(entry).collect();
            let mut state = Buffer::filled(entries.len(), Complex64::ONE);
            Lanczos::new(state.len(), None, false).exponentiate(&mut state, TIGHT, |v, out| {
                (0..v.len()).for_each(|j| out[j] = v[j] * entries[j]);
            });
            let exact: Vec<_> = entries.iter().map(|e| (Complex64::I * e).exp()).collect();
            assert!(
                (vector::distance_squared(&state, &exact) / 200.0).sqrt() < 1e-12,
                "{size}"
            );
        }
    }

    #[test]
    fn a_tiny_exponent_takes_one_product() {
        assert_eq!(exponentiate(1e-7, TIGHT).2, 1);
    }

    #[test]
    fn a_failure_to_converge_shows_in_the_estimate() {
        assert!(exponentiate(1e5, TIGHT).1 > 1.0);
        let (error, estimate, products) = exponentiate(1.0, Depth::Fixed(3));
        assert!(products == 3 && error > 1e-3 && estimate > error);
    }
}
