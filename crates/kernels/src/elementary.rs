//! Elementary functions without branches or tables, so that loops over them vectorise.
//!
//! Each reduces its argument by the method of Cody and Waite, and evaluates a polynomial that
//! interpolates the remainder of the Taylor series at Chebyshev nodes.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LOG2_E};

use pulp::Simd;

use crate::simd::mul_add;

/// Adding this rounds a number to an integer, and leaves that integer in the low bits of the sum.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// `(sin r − r)/r³` in powers of `r²`, for `|r| ≤ π/4`.
const SINE: [f64; 6] = [
    -0.16666666666666666,
    0.008333333333330948,
    -0.00019841269836758574,
    2.755731610255244e-6,
    -2.5051131845003624e-8,
    1.5918129294866608e-10,
];

/// `(cos r − 1)/r²` in powers of `r²`, for `|r| ≤ π/4`.
const COSINE: [f64; 7] = [
    -0.5,
    0.041666666666666664,
    -0.0013888888888887398,
    2.480158729876569e-5,
    -2.7557317271729793e-7,
    2.08761462684032e-9,
    -1.1382632425521717e-11,
];

/// `(exp r − 1 − r)/r²` in powers of `r`, for `|r| ≤ ln(2)/2`.
const EXPONENTIAL: [f64; 11] = [
    0.5,
    0.1666666666666667,
    0.04166666666666667,
    0.008333333333326136,
    0.001388888888888375,
    0.00019841269874815834,
    2.480158732554432e-5,
    2.7557255406285044e-6,
    2.7557273647451087e-7,
    2.5105214474751413e-8,
    2.0914685161418067e-9,
];

/// The sine and the cosine, within 2.3e-16 for angles up to 3e9, and up to 1e14 where
/// multiplication and addition are fused.
///
/// Larger angles lose accuracy, but still give a point on the unit circle. NaN and infinity give NaN.
#[inline(always)]
pub fn sin_cos<S: Simd>(angle: f64) -> (f64, f64) {
    let (remainder, turns) = reduce::<S>(angle);
    sin_cos_of_reduced::<S>(remainder, turns)
}

/// What is left of an angle after its whole quarter turns, and a number whose low bits count those.
#[inline(always)]
pub fn reduce<S: Simd>(angle: f64) -> (f64, f64) {
    let shifted = mul_add::<S>(angle, FRAC_2_PI, ROUNDER);
    let quarter_turns = shifted - ROUNDER;
    let r = if S::IS_SCALAR {
        // π/2 in pieces of 22 bits, whose products with the count are exact.
        angle - quarter_turns * 1.5707964897155762
            + quarter_turns * 1.6292062809952768e-7
            + quarter_turns * 5.1453116002649896e-14
    } else {
        quarter_turns.mul_add(
            -6.123233995736766e-17,
            quarter_turns.mul_add(-FRAC_PI_2, angle),
        )
    };
    (confine(r, -0.8, 0.8), shifted)
}

#[inline(always)]
pub fn sin_cos_of_reduced<S: Simd>(r: f64, shifted: f64) -> (f64, f64) {
    let square = r * r;
    let sin = mul_add::<S>(r * square, polynomial::<S, 6>(SINE, square), r);
    let cos = mul_add::<S>(square, polynomial::<S, 7>(COSINE, square), 1.0);

    // Each quarter turn takes (sin, cos) to (cos, −sin).
    const SIGN: u64 = 1 << 63;
    let (odd, second_half) = (shifted.to_bits() << 63, shifted.to_bits() << 62 & SIGN);
    let (sin, cos) = if odd == 0 { (sin, cos) } else { (cos, sin) };
    (
        f64::from_bits(sin.to_bits() ^ second_half),
        f64::from_bits(cos.to_bits() ^ second_half ^ odd),
    )
}

/// The exponential, within about an ulp. Below `exp(−708)` it is zero, as subnormals are slow.
#[inline(always)]
pub fn exp<S: Simd>(x: f64) -> f64 {
    let (half_scale, excess) = exp_parts::<S>(x);
    let value = mul_add::<S>(excess, 2.0, 2.0) * half_scale;
    if x < -708.0 { 0.0 } else { value }
}

#[inline(always)]
pub fn tanh<S: Simd>(x: f64) -> f64 {
    let (half_scale, excess) = exp_parts::<S>(-2.0 * x.abs());
    let scale = 2.0 * half_scale;
    let exp_minus_one = mul_add::<S>(scale, excess, scale - 1.0);
    (exp_minus_one / (2.0 + exp_minus_one)).copysign(x)
}

#[inline(always)]
pub fn sech<S: Simd>(x: f64) -> f64 {
    let decay = exp::<S>(-x.abs());
    2.0 * decay / mul_add::<S>(decay, decay, 1.0)
}

/// `(h, e)` with `exp(x) = 2h (1 + e)`. The power of two is halved so that it cannot overflow.
#[inline(always)]
fn exp_parts<S: Simd>(x: f64) -> (f64, f64) {
    let x = confine(x, -708.0, 710.0);
    let shifted = mul_add::<S>(x, LOG2_E, ROUNDER);
    let doublings = shifted - ROUNDER;
    // ln 2 in two pieces, the first of 32 bits.
    let r = mul_add::<S>(doublings, -0.6931471806019545, x);
    let r = mul_add::<S>(doublings, 4.2009150726810846e-11, r);
    let half_scale = f64::from_bits(shifted.to_bits().wrapping_add(1022) << 52);
    (
        half_scale,
        mul_add::<S>(r * r, polynomial::<S, 11>(EXPONENTIAL, r), r),
    )
}

/// Clamps in two instructions, and lets NaN through.
#[inline(always)]
fn confine(x: f64, low: f64, high: f64) -> f64 {
    let x = if x < low { low } else { x };
    if x > high { high } else { x }
}

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: [f64; N], x: f64) -> f64 {
    let mut sum = coefficients[N - 1];
    for k in (0..N - 1).rev() {
        sum = mul_add::<S>(sum, x, coefficients[k]);
    }
    sum
}

#[cfg(test)]
mod tests {
    use pulp::Scalar;

    use super::*;
    use crate::simd::vectorised;

    /// Sine, cosine, exponential, tanh and sech.
    #[inline(always)]
    fn all<S: Simd>(x: f64) -> [f64; 5] {
        let (sin, cos) = sin_cos::<S>(x);
        [sin, cos, exp::<S>(x), tanh::<S>(x), sech::<S>(x)]
    }

    vectorised!(
        fn all_vectorised(_simd: S, points: &[f64], out: &mut [[f64; 5]]) {
            for (out, &x) in out.iter_mut().zip(points) {
                *out = all::<S>(x);
            }
        }
    );

    /// Each point with its results, on the vector path and then on the scalar one.
    fn on_both_paths(points: &[f64]) -> Vec<(f64, [f64; 5])> {
        let mut vector = vec![[0.0; 5]; points.len()];
        all_vectorised(points, &mut vector);
        let scalar = points.iter().map(|&x| (x, all::<Scalar>(x)));
        points.iter().copied().zip(vector).chain(scalar).collect()
    }

    fn spread(reach: f64) -> Vec<f64> {
        (0..20_000)
            .map(|k| reach * (2.0 * (f64::from(k) * LOG2_E).fract() - 1.0))
            .collect()
    }

    #[test]
    fn sines_and_cosines_match_the_standard_library() {
        for reach in [1e-9, 1.0, 10.0, 1e4, 3e9] {
            for (x, [sin, cos, ..]) in on_both_paths(&spread(reach)) {
                assert!((sin - x.sin()).abs() <= 2.3e-16, "sin {x}");
                assert!((cos - x.cos()).abs() <= 2.3e-16, "cos {x}");
            }
        }
    }

    #[test]
    fn phases_do_not_drift_off_the_unit_circle() {
        let results = on_both_paths(&spread(1e3));
        let excess = |&(_, [sin, cos, ..]): &(f64, [f64; 5])| {
            let (small, large) = (sin.abs().min(cos.abs()), sin.abs().max(cos.abs()));
            let square = large * large;
            small.mul_add(small, square - 1.0) + large.mul_add(large, -square)
        };
        let bias = results.iter().map(excess).sum::<f64>() / results.len() as f64;
        assert!(bias.abs() < 5e-18, "{bias}");
    }

    #[test]
    fn absurd_angles_stay_on_the_unit_circle() {
        for (x, [sin, cos, ..]) in on_both_paths(&[1e15, -3e17, 1e40, -1e300, f64::MAX]) {
            assert!((sin.hypot(cos) - 1.0).abs() < 1e-15, "{x}");
        }
    }

    #[test]
    fn exponentials_match_the_standard_library() {
        for reach in [1e-9, 1.0, 30.0, 708.0] {
            for (x, [_, _, exp, tanh, sech]) in on_both_paths(&spread(reach)) {
                assert!((exp / x.exp() - 1.0).abs() <= f64::EPSILON, "exp {x}");
                assert!(
                    (tanh / x.tanh() - 1.0).abs() <= 4.0 * f64::EPSILON,
                    "tanh {x}"
                );
                assert!(
                    (sech * x.cosh() - 1.0).abs() <= 4.0 * f64::EPSILON,
                    "sech {x}"
                );
            }
        }
    }

    #[test]
    fn limits_are_right() {
        for (x, [_, _, rest @ ..]) in on_both_paths(&[709.79, 1e300, f64::INFINITY]) {
            assert_eq!(rest, [f64::INFINITY, 1.0, 0.0], "{x}");
        }
        for (x, [_, _, rest @ ..]) in on_both_paths(&[-750.0, -1e300, f64::NEG_INFINITY]) {
            assert_eq!(rest, [0.0, -1.0, 0.0], "{x}");
        }
        for (_, [_, _, exp, ..]) in on_both_paths(&[709.78]) {
            assert!((exp / 709.78_f64.exp() - 1.0).abs() <= f64::EPSILON);
        }
        for (_, [sin, cos, ..]) in on_both_paths(&[f64::INFINITY, f64::NEG_INFINITY]) {
            assert!(sin.is_nan() && cos.is_nan());
        }
        for (_, results) in on_both_paths(&[f64::NAN]) {
            assert!(results.iter().all(|value| value.is_nan()));
        }
    }
}
