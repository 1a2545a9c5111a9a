//! Integrates the static factors of a nested integral out, in closed form.
//!
//! The signal of a static mode is 1, so its factor in the integrand is only a Legendre polynomial.
//! Its antiderivative, taken at the times on either side, merges with the polynomials of those two
//! neighbours. That leaves far fewer and shorter integrals for the quadrature.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::words::Words;
use crate::stepper::Orders;

/// The mode whose time factor is 1.
pub(super) const STATIC: u8 = 0;

/// A weight and the word that it multiplies, which has no static factor. `None` stands for 1.
pub(super) type Weighted = (f64, Option<usize>);

/// Rewrites nested integrals as sums of those without static factors, and remembers each result.
#[derive(Default)]
pub(super) struct Reducer {
    pub(super) words: Words,
    /// For the modes and degrees of each integral met so far, its range of `reductions`.
    known: FxHashMap<(Orders, Orders), Range<usize>>,
    reductions: Vec<Weighted>,
}

impl Reducer {
    /// Adds `weight` times the integral with these modes and degrees, the latest first, to `sum`.
    pub(super) fn add(
        &mut self,
        sum: &mut Vec<Weighted>,
        weight: f64,
        modes: &[u8],
        degrees: &[u8],
    ) {
        let mut gather = |(own, word): Weighted| match sum.iter_mut().find(|term| term.1 == word) {
            Some(term) => term.0 += weight * own,
            None => sum.push((weight * own, word)),
        };
        let Some(position) = modes.iter().rposition(|&mode| mode == STATIC) else {
            return gather((
                1.0,
                (!modes.is_empty()).then(|| self.words.intern(modes, degrees)),
            ));
        };
        let key = (Orders::from_slice(modes), Orders::from_slice(degrees));
        let range = self.known.get(&key).cloned().unwrap_or_else(|| {
            let reduction = self.integrate_out(position, key.0.clone(), key.1.clone());
            let range = self.reductions.len()..self.reductions.len() + reduction.len();
            self.reductions.extend(reduction);
            self.known.insert(key, range.clone());
            range
        });
        self.reductions[range].iter().copied().for_each(gather);
    }

    /// The integral as a sum of words, by integrating first over the static factor at `position`.
    fn integrate_out(
        &mut self,
        position: usize,
        mut modes: Orders,
        mut degrees: Orders,
    ) -> Vec<Weighted> {
        modes.remove(position);
        let own = degrees.remove(position);
        let mut sum = Vec::new();
        // With no later neighbour the upper limit is 1, and with no earlier one the lower limit is 0.
        if position == 0 && own == 0 {
            self.add(&mut sum, 1.0, &modes, &degrees);
        }
        let later = position.checked_sub(1).map(|neighbour| (neighbour, 1.0));
        let earlier = (position < modes.len()).then_some((position, -1.0));
        for (neighbour, sign) in later.into_iter().chain(earlier) {
            for (factor, degree) in antiderivative(own) {
                for (share, degree) in product(degree, degrees[neighbour]) {
                    let mut degrees = degrees.clone();
                    degrees[neighbour] = degree;
                    self.add(&mut sum, sign * factor * share, &modes, &degrees);
                }
            }
        }
        sum
    }
}

/// `∫₀ˢ P_j`, as weights and degrees of Legendre polynomials on `[0, 1]`.
fn antiderivative(j: u8) -> [(f64, u8); 2] {
    let weight = 1.0 / (4.0 * f64::from(j) + 2.0);
    match j {
        0 => [(weight, 1), (weight, 0)],
        _ => [(weight, j.saturating_add(1)), (-weight, j - 1)],
    }
}

/// `P_a P_b` as weights and degrees of Legendre polynomials, by Adams's linearisation formula.
fn product(a: u8, b: u8) -> impl Iterator<Item = (f64, u8)> {
    let leading = |n: u8| (1..=n).map(|k| 2.0 - 1.0 / f64::from(k)).product::<f64>();
    (0..=a.min(b)).map(move |r| {
        let (outer, degree) = ((a - r).saturating_add(b), (a - r).saturating_add(b - r));
        let odd = |n: u8| 2.0 * f64::from(n) + 1.0;
        (
            leading(a - r) * leading(r) * leading(b - r) / leading(outer) * odd(degree)
                / odd(outer),
            degree,
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn constant(degrees: &[u8]) -> f64 {
        let mut sum = Vec::new();
        Reducer::default().add(&mut sum, 1.0, &vec![STATIC; degrees.len()], degrees);
        sum.iter().map(|term| term.0).sum()
    }

    #[test]
    fn wholly_static_integrals_have_their_closed_forms() {
        assert!((constant(&[0, 0, 0, 0]) - 1.0 / 24.0).abs() < 1e-16);
        assert!((constant(&[1, 0]) - 1.0 / 6.0).abs() < 1e-16);
        assert!((constant(&[3, 2]) - 1.0 / 70.0).abs() < 1e-16);
        assert!((constant(&[2, 3]) + 1.0 / 70.0).abs() < 1e-16);
    }
}
