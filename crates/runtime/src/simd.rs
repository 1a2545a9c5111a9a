//! Run-time choice of instruction set, and the branch-free arithmetic that vectorises under it.

use pulp::Simd;

/// Defines a function whose body is compiled once per instruction set and chosen at run time.
///
/// The body sees the chosen set as the type `S`, and as a value under the name in brackets.
/// Whatever it calls must be `#[inline(always)]`, or it is compiled for the baseline alone.
macro_rules! vectorised {
    ($(#[$meta:meta])* $vis:vis fn $name:ident[$simd:ident]($($arg:ident: $ty:ty),* $(,)?)
        $(-> $ret:ty)? $body:block) => {
        $(#[$meta])*
        $vis fn $name($($arg: $ty),*) $(-> $ret)? {
            #[inline(always)]
            #[allow(clippy::too_many_arguments, reason = "the outer function is checked")]
            fn kernel<S: pulp::Simd>($simd: S, $($arg: $ty),*) $(-> $ret)? $body

            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = pulp::x86::V3::try_new() {
                return avx2.vectorize(
                    #[inline(always)]
                    move || kernel(avx2, $($arg),*),
                );
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(neon) = pulp::aarch64::Neon::try_new() {
                return neon.vectorize(
                    #[inline(always)]
                    move || kernel(neon, $($arg),*),
                );
            }
            kernel(pulp::Scalar, $($arg),*)
        }
    };
}
pub(crate) use vectorised;

/// `a·b + c`, fused where the processor does that; emulating the fusion would be 20 times slower.
#[inline(always)]
pub(crate) fn mul_add<S: Simd>(a: f64, b: f64, c: f64) -> f64 {
    if S::IS_SCALAR {
        a * b + c
    } else {
        a.mul_add(b, c)
    }
}
