//! What follows from a set of polynomial equations, by division.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};

use super::product::Polynomial;
use crate::sorting;
use crate::terms::monomial::{Factor, Factors};
use crate::terms::rational::{Rational, digits, whole};

/// The work after which the search for a contradiction gives up, in digits multiplied.
const PATIENCE: usize = 3_000_000;

/// A product of unknowns. The derived order, by degree first, is compatible with multiplication.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Power(usize, Factors);

impl Power {
    fn new(factors: impl IntoIterator<Item = Factor>) -> Self {
        let mut factors: Factors = factors.into_iter().collect();
        factors.sort_unstable();
        Self(factors.len(), factors)
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.1.iter().chain(&other.1).copied())
    }

    /// The factors that `other` does not have.
    fn without(&self, other: &Self) -> Self {
        let mut rest = self.1.clone();
        for factor in &other.1 {
            if let Some(position) = rest.iter().position(|own| own == factor) {
                rest.remove(position);
            }
        }
        Self(rest.len(), rest)
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self.without(divisor)).filter(|quotient| quotient.0 + divisor.0 == self.0)
    }
}

type Terms = BTreeMap<Power, Rational>;

/// The equation `leading + rest = 0`.
struct Rule {
    leading: Power,
    rest: Terms,
}

impl Rule {
    fn new(mut terms: Terms) -> Option<Self> {
        let (leading, value) = terms.pop_last()?;
        terms.values_mut().for_each(|other| *other /= &value);
        Some(Self {
            leading,
            rest: terms,
        })
    }
}

/// Equations that hold, and the means to divide by them.
pub(super) struct Ideal {
    rules: Vec<Rule>,
    /// A coefficient no larger than this is what is left of a rounded number.
    negligible: Rational,
    work: usize,
}

impl Ideal {
    pub(super) fn new(negligible: Rational) -> Self {
        Self {
            rules: Vec::new(),
            negligible,
            work: 0,
        }
    }

    /// Adds the `equations` of one grade, and says of each whether it is new.
    ///
    /// Among themselves they are first only subtracted, which is sure to find every linear
    /// relation. Division by a set that is not a Gröbner basis can miss one.
    pub(super) fn extend<'a>(
        &mut self,
        equations: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Vec<bool> {
        let earlier = self.rules.len();
        let is_new = |equation| {
            let rest = self.remainder(terms(equation), earlier);
            if self.remainder(rest.clone(), usize::MAX).is_empty() {
                return false;
            }
            // Everything would follow from a contradiction.
            (self.rules).extend(Rule::new(rest).filter(|rule| rule.leading.0 > 0));
            true
        };
        equations.into_iter().map(is_new).collect()
    }

    /// Whether Buchberger's algorithm soon derives `1 = 0`. If so, the `equations` have no solution,
    /// not even a complex one.
    pub(super) fn contradicts<'a>(
        mut self,
        equations: impl IntoIterator<Item = &'a Polynomial>,
    ) -> bool {
        let mut waiting: Vec<Terms> = equations.into_iter().map(terms).collect();
        while self.work < PATIENCE {
            let leading = |index: &usize| waiting[*index].last_key_value().map(|(power, _)| power);
            let Some(lowest) = (0..waiting.len()).min_by_key(leading) else {
                break;
            };
            let rest = self.remainder(waiting.swap_remove(lowest), usize::MAX);
            let Some(new) = Rule::new(rest).filter(|_| self.work < PATIENCE) else {
                continue;
            };
            if new.leading.0 == 0 {
                return true;
            }
            for old in &self.rules {
                let lacking = old.leading.without(&new.leading);
                if lacking != old.leading {
                    let mut difference = Terms::new();
                    let other = new.leading.without(&old.leading);
                    self.work += subtract(&mut difference, &lacking, &whole(-1), &new.rest);
                    self.work += subtract(&mut difference, &other, &whole(1), &old.rest);
                    waiting.push(difference);
                }
            }
            self.rules.push(new);
        }
        false
    }

    /// Divides by the first `divisors` rules, and subtracts constant multiples of the others.
    fn remainder(&mut self, mut terms: Terms, divisors: usize) -> Terms {
        let mut remainder = Terms::new();
        while let Some((power, value)) = terms.pop_last() {
            if value.abs() <= self.negligible {
                continue;
            }
            let division = self.rules.iter().enumerate().find_map(|(number, rule)| {
                let quotient = power.over(&rule.leading)?;
                (number < divisors || quotient.0 == 0).then_some((quotient, &rule.rest))
            });
            match division {
                Some((quotient, rest)) => {
                    self.work += subtract(&mut terms, &quotient, &value, rest)
                }
                None => drop(remainder.insert(power, value)),
            }
        }
        remainder
    }
}

fn terms(polynomial: &Polynomial) -> Terms {
    let terms = polynomial.terms();
    sorting::map_of(terms.map(|(term, value)| (Power::new(term.factors.iter().copied()), value)))
}

/// Takes `weight · power · other` from `terms`, and returns the work that it took.
fn subtract(terms: &mut Terms, power: &Power, weight: &Rational, other: &Terms) -> usize {
    for (own, value) in other {
        *terms.entry(own.times(power)).or_insert_with(Rational::zero) -= value * weight;
    }
    other.len() * (10 + digits(weight.denom()))
}
