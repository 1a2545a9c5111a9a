//! Graded Lie algebras: all that the Magnus and Baker–Campbell–Hausdorff recursion asks for.

use crate::parallel;
use crate::terms::rational::{Rational, whole};

/// An element of a Lie algebra over the rationals.
pub(crate) trait Lie: Clone + Send + Sync {
    fn zero() -> Self;

    fn is_zero(&self) -> bool;

    /// `Σ weight · element`.
    fn combine<'a>(parts: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self
    where
        Self: 'a;

    fn bracket(&self, other: &Self) -> Self;
}

/// An element cut off above some grade. Entry `g` is its part of grade `g`; entry 0 is zero.
#[derive(Clone)]
pub(crate) struct Series<L>(pub(crate) Vec<L>);

impl<L: Sync> Series<L> {
    pub(crate) fn map<M: Send>(&self, map: impl Fn(usize, &L) -> M + Sync) -> Series<M> {
        Series(parallel::map_range(0..self.0.len(), &|grade| {
            map(grade, &self.0[grade])
        }))
    }
}

impl<L: Lie> Series<L> {
    pub(crate) fn zero(top: usize) -> Self {
        Self(vec![L::zero(); top + 1])
    }

    /// The series through grade `top` whose only part is `element`.
    pub(crate) fn single(element: L, grade: usize, top: usize) -> Self {
        let mut series = Self::zero(top);
        if grade <= top {
            series.0[grade] = element;
        }
        series
    }

    pub(crate) fn top(&self) -> usize {
        self.0.len() - 1
    }

    pub(crate) fn truncated(&self, top: usize) -> Self {
        Self(self.0[..=top].to_vec())
    }

    pub(crate) fn scaled(&self, weight: &Rational) -> Self {
        self.map(|_, part| L::combine([(weight.clone(), part)]))
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        self.map(|grade, part| L::combine([(whole(1), part), (whole(1), &other.0[grade])]))
    }

    /// The part of grade `grade` of `weight · base + [self, other]`.
    ///
    /// It reads only lower grades of `self` and `other`, so they may still be under construction.
    pub(crate) fn bracket_onto(&self, other: &Self, grade: usize, weight: Rational, base: &L) -> L {
        let pairs: Vec<(&L, &L)> = (1..grade)
            .map(|own| (&self.0[own], &other.0[grade - own]))
            .filter(|(left, right)| !left.is_zero() && !right.is_zero())
            .collect();
        let brackets = parallel::map(&pairs, |(left, right)| left.bracket(right));
        let brackets = brackets.iter().map(|bracket| (whole(1), bracket));
        L::combine(brackets.chain([(weight, base)]))
    }
}
