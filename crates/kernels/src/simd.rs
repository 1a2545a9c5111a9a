//! Run-time choice of instruction set, and the branch-free arithmetic that vectorises under it.

use std::cell::Cell;

use pulp::Simd;

/// Defines a function whose body is compiled once per instruction set and chosen at run time.
///
/// The first parameter is the chosen set, of type `S`, and callers leave it out.
/// Whatever it calls must be `#[inline(always)]`, or it is compiled for the baseline alone.
#[macro_export]
macro_rules! vectorised {
    ($(#[$meta:meta])* $vis:vis fn $name:ident($simd:ident: S, $($arg:ident: $ty:ty),* $(,)?)
        $(-> $ret:ty)? $body:block) => {
        $(#[$meta])*
        $vis fn $name($($arg: $ty),*) $(-> $ret)? {
            #[inline(always)]
            #[allow(clippy::too_many_arguments, reason = "the outer function is checked")]
            fn kernel<S: pulp::Simd>($simd: S, $($arg: $ty),*) $(-> $ret)? $body

            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = pulp::x86::V3::try_new().filter(|_| $crate::simd::is_allowed()) {
                return avx2.vectorize($crate::simd::once(
                    #[inline(always)]
                    move || kernel(avx2, $($arg),*),
                ));
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(neon) = pulp::aarch64::Neon::try_new().filter(|_| $crate::simd::is_allowed()) {
                return neon.vectorize($crate::simd::once(
                    #[inline(always)]
                    move || kernel(neon, $($arg),*),
                ));
            }
            kernel(pulp::Scalar, $($arg),*)
        }
    };
}
pub use crate::vectorised;

/// Makes a closure a plain `FnOnce`. Any other kind is called through a shim, which need not be
/// inlined, and a large kernel would then be compiled for the baseline alone.
#[inline(always)]
pub fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// `a·b + c`, fused where the processor does that; emulating the fusion would be 20 times slower.
#[inline(always)]
pub fn mul_add<S: Simd>(a: f64, b: f64, c: f64) -> f64 {
    if S::IS_SCALAR {
        a * b + c
    } else {
        a.mul_add(b, c)
    }
}

thread_local! {
    static IS_ALLOWED: Cell<bool> = const { Cell::new(true) };
}

/// Whether this thread may use the vector units.
#[inline(always)]
pub fn is_allowed() -> bool {
    IS_ALLOWED.get()
}

/// Does `work` on this thread as a processor without vector units would, so that tests can compare.
pub fn without_vector_units<R>(work: impl FnOnce() -> R) -> R {
    IS_ALLOWED.set(false);
    let result = work();
    IS_ALLOWED.set(true);
    result
}
