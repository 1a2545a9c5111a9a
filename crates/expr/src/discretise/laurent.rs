//! Laurent series of an expression in `x`, on one side of a point.
//!
//! Each coefficient carries a bound on its rounding error, which tells a zero from a small number.

use std::ops::{Add, Mul, Neg};

use rustc_hash::FxHashMap;

use crate::calculus::jet;
use crate::formula::{Elementary, Expr, Function, Graph, Op, Operator, Point, Variable};

/// Enough for twelve derivatives at a third of the radius of convergence.
const TERMS: usize = 48;

#[derive(Clone, Copy, Default)]
pub(super) struct Inexact {
    pub value: f64,
    pub error: f64,
}

impl Inexact {
    pub(super) fn rounded(value: f64, error: f64) -> Self {
        let error = error + f64::EPSILON * value.abs();
        Self { value, error }
    }

    pub(super) fn is_negligible(self) -> bool {
        self.value.abs() <= 4.0 * self.error
    }

    fn reciprocal(self) -> Self {
        Self::rounded(1.0 / self.value, self.error / self.value / self.value)
    }
}

impl Add for Inexact {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }
}

impl Neg for Inexact {
    type Output = Self;

    fn neg(self) -> Self {
        let value = -self.value;
        Self { value, ..self }
    }
}

impl Mul for Inexact {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let error = self.error * other.value.abs() + other.error * (self.value.abs() + self.error);
        Self::rounded(self.value * other.value, error)
    }
}

/// `Σ terms[k] · w^(lowest + k)` for small positive `w`. The first term, if any, is not negligible.
#[derive(Clone)]
pub(super) struct Laurent {
    pub lowest: i32,
    pub terms: Vec<Inexact>,
    /// The error of the coefficient before the first, if that was found to be negligible.
    pub noise: f64,
}

impl Laurent {
    fn new(lowest: i32, mut terms: Vec<Inexact>) -> Self {
        let zeros = terms.iter().take_while(|term| term.is_negligible()).count();
        let noise = terms
            .drain(..zeros)
            .next_back()
            .map_or(0.0, |term| term.error);
        let lowest = lowest.saturating_add(zeros as i32);
        Self {
            lowest,
            terms,
            noise,
        }
    }

    /// `centre + scale · w^power`.
    pub(super) fn around(centre: Inexact, scale: f64, power: usize) -> Self {
        let mut terms = vec![Inexact::default(); TERMS];
        (terms[0], terms[power]) = (centre, Inexact::rounded(scale, 0.0));
        Self::new(0, terms)
    }

    fn constant(value: f64) -> Self {
        Self::around(Inexact::rounded(value, 0.0), 0.0, 1)
    }

    /// The first power whose coefficient is unknown.
    pub(super) fn end(&self) -> i32 {
        self.lowest.saturating_add(self.terms.len() as i32)
    }

    pub(super) fn coefficient(&self, power: i32) -> Inexact {
        let index = usize::try_from(power.saturating_sub(self.lowest)).ok();
        (index.and_then(|k| self.terms.get(k).copied())).unwrap_or_default()
    }

    fn plus(&self, other: &Self) -> Self {
        let powers = self.lowest.min(other.lowest)..self.end().min(other.end());
        let terms = powers
            .clone()
            .map(|p| self.coefficient(p) + other.coefficient(p));
        Self::new(powers.start, terms.collect())
    }

    fn negated(&self) -> Self {
        Self::new(self.lowest, self.terms.iter().map(|&term| -term).collect())
    }

    fn times(&self, other: &Self) -> Self {
        let terms = (0..self.terms.len().min(other.terms.len()))
            .map(|k| convolve(&self.terms[..=k], &other.terms[..=k]));
        Self::new(self.lowest.saturating_add(other.lowest), terms.collect())
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        let reciprocal = divisor.terms.first()?.reciprocal();
        let mut terms = Vec::new();
        for k in 0..self.terms.len().min(divisor.terms.len()) {
            terms.push((self.terms[k] + -convolve(&terms, &divisor.terms[1..=k])) * reciprocal);
        }
        Some(Self::new(self.lowest.saturating_sub(divisor.lowest), terms))
    }

    fn sign(&self) -> Option<f64> {
        Some(self.terms.first()?.value.signum())
    }
}

fn convolve(a: &[Inexact], b: &[Inexact]) -> Inexact {
    (a.iter().zip(b.iter().rev())).fold(Inexact::default(), |sum, (&a, &b)| sum + a * b)
}

/// Expands expressions, and keeps the derivatives of the functions that it has met.
#[derive(Default)]
pub(super) struct Expander {
    jets: FxHashMap<[u64; 2], Graph>,
}

impl Expander {
    /// The series of the graph's root, given that of `x`, if it has one.
    pub(super) fn expand(&mut self, graph: &Graph, x: &Laurent) -> Option<Laurent> {
        graph.fold(|node, done: &[Option<Laurent>]| match node.op {
            Op::Constant(value) => Some(Laurent::constant(value)),
            Op::Parameter(ref parameter) => Some(Laurent::constant(parameter.value)),
            Op::Variable(_) => Some(x.clone()),
            Op::Unary(ref function, a) => self.unary(function, done[a].as_ref()?),
            Op::Binary(operator, a, b) => {
                let (a, b) = (done[a].as_ref()?, done[b].as_ref()?);
                let is_above = || Some(a.plus(&b.negated()).sign()? > 0.0);
                match operator {
                    Operator::Add => Some(a.plus(b)),
                    Operator::Sub => Some(a.plus(&b.negated())),
                    Operator::Mul => Some(a.times(b)),
                    Operator::Div => a.over(b),
                    Operator::Max => Some(if is_above()? { a } else { b }.clone()),
                    Operator::Min => Some(if is_above()? { b } else { a }.clone()),
                    _ => None,
                }
            }
            _ => None,
        })
    }

    fn unary(&mut self, function: &Function, u: &Laurent) -> Option<Laurent> {
        let mut power = |exponent: f64| {
            let lowest = f64::from(u.lowest) * exponent;
            let unit = self.compose(function, &Laurent::new(0, u.terms.clone()))?;
            (lowest.fract() == 0.0).then(|| Laurent::new(lowest as i32, unit.terms))
        };
        match *function {
            Function::Elementary(Elementary::Neg) => Some(u.negated()),
            Function::Elementary(Elementary::Abs) => Some(u.times(&Laurent::constant(u.sign()?))),
            Function::Elementary(switch @ (Elementary::Sign | Elementary::Step)) => {
                Some(Laurent::constant(switch.apply(u.sign()?)))
            }
            Function::Powi(n) => power(n.into()),
            Function::Powf(exponent) => power(exponent),
            Function::Signal(_) => None,
            _ => self.compose(function, u),
        }
    }

    /// Puts `u` into the function's Taylor series, by Horner's rule.
    fn compose(&mut self, function: &Function, u: &Laurent) -> Option<Laurent> {
        if u.lowest < 0 || u.end() < 2 {
            return None;
        }
        let call = Expr::x().apply(function.clone());
        let graph = (self.jets.entry(call.op().code()))
            .or_insert_with(|| Graph::of_all(&jet(&call, Variable::X, TERMS)));
        let (base, mut values) = (u.coefficient(0), Vec::new());
        graph.evaluate(Point::at([base.value, 0.0, 0.0], 0.0), &mut values);

        let length = (u.end() as usize).min(TERMS);
        let mut offset: Vec<Inexact> = (0..length as i32).map(|p| u.coefficient(p)).collect();
        offset[0] = Inexact::default();
        let mut sum = vec![Inexact::default(); length];
        for k in (0..length).rev() {
            let factorial: f64 = (1..=k).map(|j| j as f64).product();
            let [own, next] = [k, k + 1].map(|j| values[graph.roots[j]] / factorial);
            // Each further step raises the powers by one, so the highest are not needed yet.
            for p in (1..length - k).rev() {
                sum[p] = convolve(&sum[..p], &offset[1..=p]);
            }
            sum[0] = Inexact::rounded(own, next.abs() * base.error);
        }
        (sum.iter().all(|term| term.value.is_finite())).then(|| Laurent::new(0, sum))
    }
}
