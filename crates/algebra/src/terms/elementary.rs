//! Exponentials and logarithms of complex numbers, to far more places than any table prints.

use num_traits::{One, Signed, Zero};

use super::rational::{Rational, from_f64, to_f64, to_places, whole};

pub(crate) type Complex = num_complex::Complex<Rational>;

/// Results of ordinary size are right to this many decimal places.
pub(crate) const PLACES: usize = 70;

/// Squaring the series back up loses a few of these.
const WORKING_PLACES: usize = PLACES + 20;

fn rounded(z: Complex) -> Complex {
    let part = |part| to_places(part, WORKING_PLACES);
    Complex::new(part(&z.re), part(&z.im))
}

/// `e^z`, by the Taylor series of a small fraction of `z`.
pub(crate) fn exp(z: &Complex) -> Complex {
    let size = to_f64(&(z.re.abs() + z.im.abs()));
    let halvings = (256.0 * size).max(1.0).log2().ceil() as i32;
    let small = rounded(z / whole(2).pow(halvings));
    let (mut sum, mut term, mut n) = (Complex::zero(), Complex::one(), 0);
    while !term.is_zero() {
        n += 1;
        sum += &term;
        term = rounded(term * &small / whole(n));
    }
    (0..halvings).fold(sum, |power, _| rounded(&power * &power))
}

/// The principal logarithm of a `z` that is neither tiny nor huge. Each step of Newton's method
/// doubles the 16 digits of the first guess.
pub(crate) fn ln(z: &Complex) -> Complex {
    let (re, im) = (to_f64(&z.re), to_f64(&z.im));
    let guess = Complex::new(from_f64(re.hypot(im).ln()), from_f64(im.atan2(re)));
    (0..3).fold(guess, |y, _| rounded(z * exp(&-&y) + y - Complex::one()))
}

pub(crate) fn pi() -> Rational {
    ln(&-Complex::one()).im
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::rational::ratio;

    fn digits(value: &Rational) -> String {
        (value * whole(10).pow(50)).to_integer().to_string()
    }

    #[test]
    fn constants_match_the_tables() {
        let cube_root = exp(&(ln(&whole(2).into()) * ratio(1, 3))).re;
        assert_eq!(
            [pi(), exp(&Complex::one()).re, cube_root]
                .each_ref()
                .map(digits),
            [
                "314159265358979323846264338327950288419716939937510",
                "271828182845904523536028747135266249775724709369995",
                "125992104989487316476721060727822835057025146470150",
            ]
        );
    }
}
