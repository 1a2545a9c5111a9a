//! Gauss and Lobatto nodes on `[0, 1]`, as exact decimals.

use num_traits::{Signed, Zero};

use crate::terms::kernel::Kernel;
use crate::terms::rational::{Integer, Rational, ratio, whole};

/// Irrational nodes are rounded to this many places, which is well below double precision.
/// A scheme is then exact for the rounded nodes.
pub(crate) const DIGITS: usize = 20;

/// The `count` Gauss–Legendre nodes, in increasing order.
pub(crate) fn gauss(count: usize) -> Vec<Rational> {
    symmetric_roots(&Kernel::legendre(count))
}

/// The `count` Gauss–Lobatto nodes, in increasing order: the roots of `P_count − P_(count−2)`.
pub(crate) fn lobatto(count: usize) -> Vec<Rational> {
    let lower = Kernel::legendre(count - 2).scaled(&whole(-1));
    symmetric_roots(&Kernel::legendre(count).plus(&lower))
}

/// The roots of a polynomial whose roots are simple, in `[0, 1]` and symmetric about 1/2.
fn symmetric_roots(polynomial: &Kernel) -> Vec<Rational> {
    // Roots crowd towards the ends, where their gaps still exceed 1/degree².
    let cells = 4 * polynomial.degree().pow(2) as i64;
    let mut roots = Vec::new();
    for cell in 0..=cells / 2 {
        let (low, high) = (ratio(cell, cells), ratio(cell + 1, cells));
        let at_low = polynomial.at(&low);
        if at_low.is_zero() {
            roots.push(low);
        } else if cell < cells / 2 && (at_low * polynomial.at(&high)).is_negative() {
            roots.push(bisect(polynomial, low, high));
        }
    }
    let mirrored = roots.iter().rev().map(|root| whole(1) - root);
    let mut roots: Vec<_> = roots.iter().cloned().chain(mirrored).collect();
    roots.dedup();
    roots
}

fn bisect(polynomial: &Kernel, mut low: Rational, mut high: Rational) -> Rational {
    let scale = Integer::from(10).pow(DIGITS);
    let rounded = |value: &Rational| (value * &scale).round() / &scale;
    let sign_at_low = polynomial.at(&low).signum();
    while rounded(&low) != rounded(&high) {
        let middle = (&low + &high) / whole(2);
        if polynomial.at(&middle).signum() == sign_at_low {
            low = middle;
        } else {
            high = middle;
        }
    }
    rounded(&low)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `(node − 1/2)²` is `square`, to the digits kept.
    fn has_square(node: &Rational, square: Rational) -> bool {
        let error = (node - ratio(1, 2)).pow(2) - square;
        error.abs() * Integer::from(10).pow(DIGITS) < whole(1)
    }

    #[test]
    fn nodes_match_their_closed_forms() {
        let three = gauss(3);
        assert_eq!(three[1], ratio(1, 2));
        assert!(has_square(&three[0], ratio(3, 20)) && has_square(&three[2], ratio(3, 20)));
        assert_eq!(lobatto(3), [ratio(0, 1), ratio(1, 2), ratio(1, 1)]);
        assert!(has_square(&lobatto(5)[1], ratio(3, 28)));
    }

    #[test]
    fn no_node_is_missed() {
        for count in 2..=11 {
            assert_eq!((gauss(count).len(), lobatto(count).len()), (count, count));
        }
    }
}
