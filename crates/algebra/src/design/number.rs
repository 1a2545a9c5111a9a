//! The three kinds of number in which the equations are evaluated.
//!
//! Floats are only added, multiplied, divided and rooted, which every machine does alike.

use crate::terms::rational::{Integer, Rational, to_f64};

pub(super) trait Number: Clone + Default {
    fn of(constant: &Constant) -> Self;

    fn times(&self, other: &Self) -> Self;

    /// Adds `weight · other`.
    fn add(&mut self, weight: &Constant, other: &Self);
}

/// An exact number, converted once for every kind.
#[derive(Clone)]
pub(super) struct Constant(f64, Fixed);

impl From<&Rational> for Constant {
    fn from(value: &Rational) -> Self {
        Self(to_f64(value), value.into())
    }
}

impl Number for f64 {
    fn of(constant: &Constant) -> Self {
        constant.0
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn add(&mut self, weight: &Constant, other: &Self) {
        *self += weight.0 * other;
    }
}

/// A float, followed by its derivatives in several directions.
#[derive(Clone, Copy, Default)]
pub(super) struct Dual([f64; 1 + Dual::DIRECTIONS]);

impl Dual {
    pub(super) const DIRECTIONS: usize = 7;

    /// A variable that grows along this direction, if that is one of them.
    pub(super) fn new(value: f64, direction: Option<usize>) -> Self {
        Self(std::array::from_fn(|n| match n {
            0 => value,
            _ => f64::from(direction == Some(n - 1)),
        }))
    }

    pub(super) fn derivatives(&self) -> &[f64] {
        &self.0[1..]
    }
}

impl Number for Dual {
    fn of(constant: &Constant) -> Self {
        let mut dual = Self::default();
        dual.0[0] = constant.0;
        dual
    }

    fn times(&self, Self(other): &Self) -> Self {
        let own = &self.0;
        let mut product = std::array::from_fn(|n| own[0] * other[n] + own[n] * other[0]);
        product[0] = own[0] * other[0];
        Self(product)
    }

    fn add(&mut self, weight: &Constant, other: &Self) {
        (self.0.iter_mut().zip(other.0)).for_each(|(own, other)| *own += weight.0 * other);
    }
}

/// A multiple of `2^−BITS`, which is about 10⁻⁹⁶.
#[derive(Clone, Default)]
pub(super) struct Fixed(pub(super) Integer);

impl Fixed {
    pub(super) const BITS: usize = 320;

    pub(super) fn over(&self, divisor: &Self) -> Self {
        Self((&self.0 << Self::BITS) / &divisor.0)
    }

    pub(super) fn rational(&self) -> Rational {
        Rational::new(self.0.clone(), Integer::ONE << Self::BITS)
    }

    pub(super) fn size(&self) -> f64 {
        self.0.to_f64().value().abs() * 0.5_f64.powi(Self::BITS as i32)
    }
}

impl From<&Rational> for Fixed {
    fn from(value: &Rational) -> Self {
        Self((value.numer() << Self::BITS) / value.denom())
    }
}

impl Number for Fixed {
    fn of(constant: &Constant) -> Self {
        constant.1.clone()
    }

    fn times(&self, other: &Self) -> Self {
        Self((&self.0 * &other.0) >> Self::BITS)
    }

    fn add(&mut self, weight: &Constant, other: &Self) {
        self.0 += weight.1.times(other).0;
    }
}
