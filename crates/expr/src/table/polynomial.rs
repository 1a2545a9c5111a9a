//! Derivatives of long polynomials.

pub(crate) const MOST_TERMS: usize = 64;

/// `FALLING[m][k]` is `k (k − 1) ⋯ (k − m + 1)`.
static FALLING: [[f64; MOST_TERMS]; MOST_TERMS] = {
    let mut table = [[1.0; MOST_TERMS]; MOST_TERMS];
    let mut entry = MOST_TERMS;
    while entry < MOST_TERMS * MOST_TERMS {
        let (m, k) = (entry / MOST_TERMS, entry % MOST_TERMS);
        table[m][k] = table[m - 1][k] * (k as f64 - (m - 1) as f64);
        entry += 1;
    }
    table
};

fn differentiated(coefficients: &[f64], order: usize) -> impl DoubleEndedIterator<Item = f64> {
    let factors = FALLING.get(order).map_or(&[][..], |row| &row[order..]);
    let own = coefficients.get(order..).unwrap_or_default();
    own.iter().zip(factors).map(|(c, factor)| c * factor)
}

/// A derivative of `Σ coefficients[k] wᵏ`.
#[inline]
pub(crate) fn derivative(coefficients: &[f64], order: usize, w: f64) -> f64 {
    // Horner's rule in w² for the even and the odd powers, which need not wait for each other.
    let terms = differentiated(coefficients, order).rev();
    let (even, odd) = terms.fold((0.0, 0.0), |(even, odd), c| (odd * (w * w) + c, even));
    even + odd * w
}

/// A bound on the size of a derivative for `|w| ≤ 1`.
pub(crate) fn largest(coefficients: &[f64], order: usize) -> f64 {
    differentiated(coefficients, order).map(f64::abs).sum()
}
