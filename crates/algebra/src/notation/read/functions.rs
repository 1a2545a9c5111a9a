//! Roots and the other functions of numbers with which papers give their coefficients.

use num_traits::{One, Signed, Zero};

use super::arithmetic::{Checked, as_complex, complex};
use crate::scheme::decimals::IRRATIONAL_PLACES;
use crate::terms::elementary::{self, Complex, PLACES, exp, ln};
use crate::terms::rational::{Rational, digits, fraction_near, ratio, to_places, whole};
use crate::terms::sum::Sum;

/// A file may use any of these names for something of its own.
pub(super) const NAMES: [&str; 11] = [
    "sqrt", "cbrt", "exp", "ln", "log", "sin", "cos", "tan", "re", "im", "conj",
];

/// Arguments and results stay within this many powers of ten of 1, where fixed places serve.
const RANGE: i32 = 12;

/// Evaluates functions, and notes in its flag when a value is not a fraction.
pub(super) struct Functions<'d>(pub(super) &'d mut bool);

impl Functions<'_> {
    pub(super) fn call(self, name: &str, argument: &Sum) -> Checked {
        let usage = || format!("`{name}` takes a number, with no h, ε, V or unknown in it");
        let z = as_complex(argument).ok_or_else(usage)?;
        let turned = |sign| exponential(&(Complex::new(whole(0), whole(sign)) * &z));
        let cos = || Ok::<_, String>((turned(1)? + turned(-1)?) / whole(2));
        let sin = || Ok::<_, String>((turned(1)? - turned(-1)?) / Complex::new(whole(0), whole(2)));
        let value = match name {
            "re" => return Ok(complex(z.re.into())),
            "im" => return Ok(complex(z.im.into())),
            "conj" => return Ok(complex(z.conj())),
            "sqrt" => power(&z, &ratio(1, 2).into())?,
            "cbrt" if is_negative(&z) => -power(&-z, &ratio(1, 3).into())?,
            "cbrt" => power(&z, &ratio(1, 3).into())?,
            "exp" => exponential(&z)?,
            "ln" | "log" => logarithm(&z)?,
            "cos" => cos()?,
            "sin" => sin()?,
            _ => sin()? / in_range(cos()?)?,
        };
        Ok(self.recognised(&value))
    }

    /// `base^exponent`, for an exponent that is not whole.
    pub(super) fn power(self, base: &Sum, exponent: &Sum) -> Checked {
        let numbers = as_complex(base).zip(as_complex(exponent));
        let (z, w) = numbers.ok_or("only a number has a power that is not whole")?;
        if is_negative(&z) && *w.re.denom() != 2.into() {
            return Err("a negative number has several such powers; \
                write cbrt(…) for the real cube root, or use exp(i pi/3)"
                .into());
        }
        Ok(self.recognised(&power(&z, &w)?))
    }

    pub(super) fn pi(self) -> Sum {
        self.recognised(&elementary::pi().into())
    }

    /// Recognises an exact result, such as that of `sqrt(1/4)`.
    fn recognised(self, z: &Complex) -> Sum {
        let tolerance = whole(10).pow(RANGE - PLACES as i32);
        let mut part = |part: &Rational| {
            fraction_near(part, &tolerance, RANGE as usize).unwrap_or_else(|| {
                *self.0 = true;
                to_places(part, PLACES)
            })
        };
        complex(Complex::new(part(&z.re), part(&z.im)))
    }
}

fn is_negative(z: &Complex) -> bool {
    z.im.is_zero() && z.re.is_negative()
}

fn power(z: &Complex, w: &Complex) -> Checked<Complex> {
    if z.is_zero() && w.re.is_positive() {
        return Ok(Complex::zero());
    }
    exponential(&(logarithm(z)? * w))
}

fn exponential(z: &Complex) -> Checked<Complex> {
    if z.re.abs() > whole(3 * RANGE) || z.im.abs() > whole(10).pow(RANGE / 2) {
        return Err(out_of_range());
    }
    in_range(exp(z))
}

fn logarithm(z: &Complex) -> Checked<Complex> {
    Ok(ln(&in_range(z.clone())?))
}

fn in_range(z: Complex) -> Checked<Complex> {
    let (size, limit) = (z.re.abs() + z.im.abs(), whole(10).pow(RANGE));
    let is_inside = size <= limit && size * limit >= Rational::one();
    is_inside.then_some(z).ok_or_else(out_of_range)
}

fn out_of_range() -> String {
    format!("roots and functions are limited to numbers of size 1e-{RANGE} to 1e{RANGE}")
}

/// Rounds what irrational numbers have made long, and recognises the fractions that they cancel to.
pub(super) fn settled(sum: &Sum) -> Sum {
    let tolerance = whole(10).pow(-(IRRATIONAL_PLACES as i32) - 10);
    let terms = sum.terms().map(|(term, value)| {
        let value = match digits(value.denom()) > IRRATIONAL_PLACES {
            true => fraction_near(&value, &tolerance, RANGE as usize)
                .unwrap_or_else(|| to_places(&value, IRRATIONAL_PLACES)),
            false => value,
        };
        (term.clone(), value)
    });
    terms.collect()
}
