//! Arithmetic on short blocks of grid points, which stay in vector registers.
//!
//! The SIMD is explicit, because the compiler vectorises such short loops unevenly.

use pulp::Simd;

/// The points in a block.
pub(super) const LANES: usize = 32;

pub(super) type Lanes = [f64; LANES];

#[inline(always)]
pub(super) fn add_scaled<S: Simd>(simd: S, sum: &mut Lanes, weight: f64, values: &Lanes) {
    let (sums, weight) = (S::as_mut_simd_f64s(sum).0, simd.splat_f64s(weight));
    for (sum, &value) in sums.iter_mut().zip(S::as_simd_f64s(values).0) {
        *sum = simd.mul_add_e_f64s(weight, value, *sum);
    }
}

#[inline(always)]
pub(super) fn product<S: Simd>(simd: S, left: &Lanes, right: &Lanes) -> Lanes {
    let mut product = [0.0; LANES];
    let factors = S::as_simd_f64s(left).0.iter().zip(S::as_simd_f64s(right).0);
    for (product, (&left, &right)) in S::as_mut_simd_f64s(&mut product).0.iter_mut().zip(factors) {
        *product = simd.mul_f64s(left, right);
    }
    product
}
