//! Butterflies across the legs of a block, vectorised along its rows.

use std::f64::consts::FRAC_1_SQRT_2;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use pulp::Simd;

use crate::simd::vectorised;

/// The same stretch of each leg of a block.
pub(super) type Legs<'a, const R: usize> = [&'a mut [Complex64]; R];

pub(super) struct Twiddles<'a> {
    /// For each row of a leg, the forward factor of each leg.
    pub(super) factors: &'a [Complex64],
    /// The number of values in a row.
    pub(super) width: usize,
    pub(super) is_forward: bool,
}

/// Takes the first `length` values off each leg.
#[inline(always)]
pub(super) fn split_front<'a, const R: usize>(
    legs: &mut Legs<'a, R>,
    length: usize,
) -> Legs<'a, R> {
    let mut front = std::array::from_fn(|_| Default::default());
    for (front, leg) in std::iter::zip(&mut front, legs) {
        (*front, *leg) = std::mem::take(leg).split_at_mut(length);
    }
    front
}

macro_rules! passes {
    ($($name:ident $radix:literal),*) => {$(
        vectorised!(
            /// The butterflies of a stretch that starts `offset` values into each leg.
            pub(super) fn $name(simd: S, legs: Legs<'_, $radix>, offset: usize, twiddles: &Twiddles<'_>) {
                rows(simd, legs, offset, twiddles);
            }
        );
    )*};
}
passes!(radix2 2, radix3 3, radix4 4, radix5 5, radix8 8);

#[inline(always)]
fn rows<S: Simd, const R: usize>(
    simd: S,
    mut legs: Legs<'_, R>,
    offset: usize,
    twiddles: &Twiddles<'_>,
) {
    let &Twiddles {
        factors,
        width,
        is_forward,
    } = twiddles;
    let (mut row, mut left) = (offset / width, width - offset % width);
    while !legs[0].is_empty() {
        let length = left.min(legs[0].len());
        let mut stretch = split_front(&mut legs, length);
        // The factors of the first row are all 1.
        let factors = (row > 0).then_some(&factors.as_chunks::<R>().0[row]);
        let whole = split_front(&mut stretch, length - length % S::C64_LANES);
        Lanes::new(simd, is_forward).along(whole, factors);
        if !stretch[0].is_empty() {
            Lanes::new(pulp::Scalar, is_forward).along(stretch, factors);
        }
        (row, left) = (row + 1, width);
    }
}

/// Arithmetic on vectors of complex numbers, for transforms in one direction.
#[derive(Clone, Copy)]
struct Lanes<S: Simd> {
    simd: S,
    is_forward: bool,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn new(simd: S, is_forward: bool) -> Self {
        Self { simd, is_forward }
    }

    /// The butterflies along one row of each leg.
    #[inline(always)]
    fn along<const R: usize>(self, legs: Legs<'_, R>, factors: Option<&[Complex64; R]>) {
        let count = legs[0].len() / S::C64_LANES;
        let mut vectors: [&mut [S::c64s]; R] = std::array::from_fn(|_| Default::default());
        let mut twiddles = [[self.pair(0.0, 0.0); 2]; R];
        for (k, leg) in legs.into_iter().enumerate() {
            vectors[k] = &mut S::as_mut_simd_c64s(leg).0[..count];
            if let Some(factors) = factors {
                twiddles[k] = [self.real(factors[k].re), self.imaginary(-factors[k].im)];
            }
        }
        match (factors, self.is_forward) {
            (None, _) => self.sweep::<R, false, false>(vectors, &twiddles),
            (_, true) => self.sweep::<R, false, true>(vectors, &twiddles),
            (_, false) => self.sweep::<R, true, false>(vectors, &twiddles),
        }
    }

    /// Twiddles come after a forward butterfly, and before an inverse one.
    #[inline(always)]
    #[allow(
        clippy::needless_range_loop,
        reason = "the index is shared by all legs"
    )]
    fn sweep<const R: usize, const BEFORE: bool, const AFTER: bool>(
        self,
        legs: [&mut [S::c64s]; R],
        twiddles: &[[S::c64s; 2]; R],
    ) {
        for j in 0..legs[0].len() {
            let mut v = [legs[0][j]; R];
            for k in 1..R {
                v[k] = if BEFORE {
                    self.twiddle(legs[k][j], twiddles[k])
                } else {
                    legs[k][j]
                };
            }
            self.butterfly(&mut v);
            legs[0][j] = v[0];
            for k in 1..R {
                legs[k][j] = if AFTER {
                    self.twiddle(v[k], twiddles[k])
                } else {
                    v[k]
                };
            }
        }
    }

    /// The discrete Fourier transform of 2, 3, 4, 5 or 8 values.
    #[inline(always)]
    fn butterfly(self, v: &mut [S::c64s]) {
        const SIN_THIRD: f64 = 0.866_025_403_784_438_6;
        /// The cosines and sines of one and two fifths of a turn.
        const COS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
        const SIN: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];

        match v {
            [a, b] => [*a, *b] = self.two(*a, *b),
            [a, b, c] => {
                let [sum, difference] = self.two(*b, *c);
                [*b, *c] = self.two_turned(self.add_scaled(*a, -0.5, sum), SIN_THIRD, difference);
                *a = self.simd.add_c64s(*a, sum);
            }
            [a, b, c, d] => [*a, *b, *c, *d] = self.four([*a, *b, *c, *d]),
            [a, b, c, d, e] => {
                let ([p, x], [q, y]) = (self.two(*b, *e), self.two(*c, *d));
                let near = self.add_scaled(self.add_scaled(*a, COS[0], p), COS[1], q);
                let far = self.add_scaled(self.add_scaled(*a, COS[1], p), COS[0], q);
                let ratio = SIN[1] / SIN[0];
                [*b, *e] = self.two_turned(near, SIN[0], self.add_scaled(x, ratio, y));
                [*d, *c] = self.two_turned(far, SIN[0], self.add_scaled(y, -ratio, x));
                *a = self.simd.add_c64s(*a, self.simd.add_c64s(p, q));
            }
            [a, b, c, d, e, f, g, h] => {
                let (even, odd) = (self.four([*a, *c, *e, *g]), self.four([*b, *d, *f, *h]));
                // An eighth of a turn is (1 + a quarter turn)/√2.
                let [first, _] = self.two_turned(odd[1], 1.0, odd[1]);
                let [_, third] = self.two_turned(odd[3], 1.0, odd[3]);
                [*a, *e] = self.two(even[0], odd[0]);
                [*b, *f] = self.two_scaled(even[1], FRAC_1_SQRT_2, first);
                [*c, *g] = self.two_turned(even[2], 1.0, odd[2]);
                [*h, *d] = self.two_scaled(even[3], FRAC_1_SQRT_2, third);
            }
            _ => unreachable!("no pass has this radix"),
        }
    }

    #[inline(always)]
    fn four(self, [a, b, c, d]: [S::c64s; 4]) -> [S::c64s; 4] {
        let ([p, x], [q, y]) = (self.two(a, c), self.two(b, d));
        let ([a, c], [b, d]) = (self.two(p, q), self.two_turned(x, 1.0, y));
        [a, b, c, d]
    }

    /// `a ± b`.
    #[inline(always)]
    fn two(self, a: S::c64s, b: S::c64s) -> [S::c64s; 2] {
        [self.simd.add_c64s(a, b), self.simd.sub_c64s(a, b)]
    }

    /// `a ± scale · b`.
    #[inline(always)]
    fn two_scaled(self, a: S::c64s, scale: f64, b: S::c64s) -> [S::c64s; 2] {
        [self.add_scaled(a, scale, b), self.add_scaled(a, -scale, b)]
    }

    /// `a ± scale · b`, with `b` turned by a quarter in the direction of the transform.
    #[inline(always)]
    fn two_turned(self, a: S::c64s, scale: f64, b: S::c64s) -> [S::c64s; 2] {
        let (factor, swapped) = (self.imaginary(scale), self.simd.swap_re_im_c64s(b));
        let negated = self.simd.neg_c64s(factor);
        [
            self.mul_add(factor, swapped, a),
            self.mul_add(negated, swapped, a),
        ]
    }

    #[inline(always)]
    fn add_scaled(self, a: S::c64s, scale: f64, b: S::c64s) -> S::c64s {
        self.mul_add(self.real(scale), b, a)
    }

    #[inline(always)]
    fn twiddle(self, v: S::c64s, [real, imaginary]: [S::c64s; 2]) -> S::c64s {
        // Adding −0 changes nothing, so this compiles to a plain product.
        let turned = self.mul_add(imaginary, self.simd.swap_re_im_c64s(v), self.real(-0.0));
        self.mul_add(real, v, turned)
    }

    #[inline(always)]
    fn real(self, scale: f64) -> S::c64s {
        self.pair(scale, scale)
    }

    /// The factors of a number's swapped parts that multiply it by `∓i · scale`, − being forward.
    #[inline(always)]
    fn imaginary(self, scale: f64) -> S::c64s {
        let scale = if self.is_forward { scale } else { -scale };
        self.pair(scale, -scale)
    }

    #[inline(always)]
    fn pair(self, re: f64, im: f64) -> S::c64s {
        self.simd.splat_c64s(Complex64::new(re, im))
    }

    /// `a·b + c`, for the real and the imaginary parts separately.
    #[inline(always)]
    fn mul_add(self, a: S::c64s, b: S::c64s, c: S::c64s) -> S::c64s {
        let (a, b, mut c) = ([a], [b], [c]);
        let (a, b): (&[S::f64s], &[S::f64s]) = (cast_slice(&a), cast_slice(&b));
        let sums: &mut [S::f64s] = cast_slice_mut(&mut c);
        for k in 0..sums.len() {
            sums[k] = self.simd.mul_add_e_f64s(a[k], b[k], sums[k]);
        }
        c[0]
    }
}
