//! A basis of the graded Lie algebra that some exponents generate, with its structure constants.

use std::collections::BTreeMap;
use std::ops::Range;

use num_traits::Zero;

use super::limits::{self, at_most};
use super::product::Product;
use crate::error::Error;
use crate::scheme::autonomous::Autonomous;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, whole};
use crate::terms::sum::Sum;
use crate::{parallel, sorting};

/// The coefficients of the basis elements, where they are not zero.
pub(super) type Coordinates = BTreeMap<usize, Rational>;

/// How an element of the basis is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// `T`, `U` or `K`, or `i` times one of them.
    Generator(&'static str),
    /// The `n`-th operator of the ansatz that is no commutator of the others, from 1.
    Other(usize),
    /// The commutator of a generator or other operator with an earlier element.
    Commutator(usize, usize),
}

pub(super) struct Element {
    pub(super) origin: Origin,
    pub(super) grade: usize,
    pub(super) operator: Sum,
}

/// One row of the echelon form of a grade: an operator that has no earlier row's pivot.
struct Row {
    pivot: Monomial,
    /// Scaled so that the pivot has the coefficient 1.
    operator: Sum,
    coordinates: Coordinates,
}

pub(super) struct Basis {
    /// By rising grade.
    pub(super) elements: Vec<Element>,
    /// Entry `[a][b]` is the commutator of those elements, as far as the top grade reaches.
    pub(super) brackets: Vec<Vec<Coordinates>>,
    rows: Vec<Vec<Row>>,
}

impl Basis {
    /// The algebra of `product` and of the exact flow, through grade `top`.
    pub(super) fn new(
        product: &Product,
        algebra: &mut Autonomous,
        top: usize,
    ) -> Result<Self, Error> {
        let mut basis = Self {
            elements: Vec::new(),
            brackets: Vec::new(),
            rows: (0..=top).map(|_| Vec::new()).collect(),
        };
        for (name, operator) in generators(product, algebra) {
            basis.add(Origin::Generator(name), 1, operator);
        }
        let mut others = 0;
        for grade in 1..=top {
            basis.add_commutators(algebra, grade);
            let parts = product.exponents.iter().flatten();
            for (_, operator) in parts.filter(|(key, _)| key.0 == grade) {
                let count = basis.elements.len();
                basis.add(Origin::Other(others + 1), grade, operator.clone());
                others += basis.elements.len() - count;
                at_most(others, limits::COMMUTATORS, "the number of operators")?;
            }
            // Each grade adds at least half as many again, so the end is known early.
            let least = (grade..top).fold(basis.elements.len(), |count, _| count + count / 2);
            let what = "the number of commutators that these exponents have through this order";
            at_most(least, limits::COMMUTATORS, what)?;
        }
        basis.complete_brackets(top);
        Ok(basis)
    }

    /// The indices of the elements of this grade.
    pub(super) fn of_grade(&self, grade: usize) -> Range<usize> {
        let below = |grade| {
            self.elements
                .partition_point(|element| element.grade < grade)
        };
        below(grade)..below(grade + 1)
    }

    /// The coordinates of an `operator` in the algebra.
    pub(super) fn coordinates(&self, grade: usize, operator: &Sum) -> Coordinates {
        self.reduced(grade, operator.clone()).0
    }

    /// An element as a nested commutator, such as `[U, [T, U]]`.
    pub(super) fn name(&self, index: usize) -> String {
        match self.elements[index].origin {
            Origin::Generator(name) => name.into(),
            Origin::Other(number) => format!("X{number}"),
            Origin::Commutator(a, b) => format!("[{}, {}]", self.name(a), self.name(b)),
        }
    }

    /// How often the clock stands in an element.
    fn clocks(&self, index: usize) -> usize {
        match self.elements[index].origin {
            Origin::Commutator(a, b) => self.clocks(a) + self.clocks(b),
            origin => matches!(origin, Origin::Generator("K" | "iK")).into(),
        }
    }

    fn add_commutators(&mut self, algebra: &Autonomous, grade: usize) {
        let simple = (self.elements.iter().enumerate())
            .filter(|(_, a)| a.grade < grade && !matches!(a.origin, Origin::Commutator(..)));
        let mut pairs: Vec<(usize, usize)> = simple
            .flat_map(|(a, element)| self.of_grade(grade - element.grade).map(move |b| (a, b)))
            .collect();
        // The conditions for a static potential then come first, in their classical form.
        sorting::sort_by_key(&mut pairs, |&(a, b)| self.clocks(a) + self.clocks(b));
        let operator = |index: usize| &self.elements[index].operator;
        let commutators =
            parallel::map(&pairs, |&(a, b)| algebra.bracket(operator(a), operator(b)));
        for ((a, b), commutator) in pairs.into_iter().zip(commutators) {
            let coordinates = self.add(Origin::Commutator(a, b), grade, commutator);
            let row = &mut self.brackets[a];
            row.resize(row.len().max(b + 1), Coordinates::new());
            row[b] = coordinates;
        }
    }

    /// Jacobi's identity gives the rest of the table: `[[a, b], c] = [a, [b, c]] − [b, [a, c]]`.
    fn complete_brackets(&mut self, top: usize) {
        for index in 0..self.elements.len() {
            let Origin::Commutator(a, b) = self.elements[index].origin else {
                continue;
            };
            let bracket = |c: usize| {
                let mut total = Coordinates::new();
                for (outer, inner, sign) in [(a, b, 1), (b, a, -1)] {
                    for (&middle, value) in &self.brackets[inner][c] {
                        let weight = value * whole(sign);
                        add_multiple(&mut total, &weight, &self.brackets[outer][middle]);
                    }
                }
                total
            };
            let reach = self.of_grade(top - self.elements[index].grade).end;
            self.brackets[index] = (0..reach).map(bracket).collect();
        }
    }

    /// The coordinates of `operator`, which joins the basis if it must.
    fn add(&mut self, origin: Origin, grade: usize, operator: Sum) -> Coordinates {
        let (known, rest) = self.reduced(grade, operator.clone());
        let Some((pivot, value)) = rest.terms().last() else {
            return known;
        };
        let (index, scale) = (self.elements.len(), value.recip());
        let mut coordinates = sorting::map_of([(index, scale.clone())]);
        add_multiple(&mut coordinates, &-&scale, &known);
        self.rows[grade].push(Row {
            pivot: pivot.clone(),
            operator: rest.scaled(scale),
            coordinates,
        });
        self.elements.push(Element {
            origin,
            grade,
            operator,
        });
        self.brackets.push(Vec::new());
        sorting::map_of([(index, whole(1))])
    }

    /// The coordinates of as much of `rest` as the basis spans, and what is left.
    fn reduced(&self, grade: usize, mut rest: Sum) -> (Coordinates, Sum) {
        let mut coordinates = Coordinates::new();
        for row in &self.rows[grade] {
            let terms = rest.numerators();
            if let Ok(position) = terms.binary_search_by(|(term, _)| term.cmp(&row.pivot)) {
                let value = Rational::new(terms[position].1.clone(), rest.denominator().clone());
                add_multiple(&mut coordinates, &value, &row.coordinates);
                rest = Sum::combine([(whole(1), &rest), (-value, &row.operator)]);
            }
        }
        (coordinates, rest)
    }
}

/// The generators of the exact flow, and `i` times them if the product has complex coefficients.
fn generators(product: &Product, algebra: &mut Autonomous) -> Vec<(&'static str, Sum)> {
    let [t, k, u] = algebra.generators();
    let real = match product.is_clock_tied {
        true => [t.plus(&k), u, Sum::default()],
        false => [t, u, k],
    };
    let i = Sum::from(Monomial {
        i: true,
        ..Monomial::default()
    });
    let imaginary = real.each_ref().map(|generator| generator.times(&i));
    let operators = product
        .exponents
        .iter()
        .flatten()
        .map(|(_, operator)| operator);
    let is_complex = (operators.flat_map(Sum::monomials)).any(|term| {
        imaginary
            .iter()
            .flat_map(Sum::monomials)
            .any(|own| own == term)
    });
    let all = real.into_iter().chain(imaginary);
    let named = ["T", "U", "K", "iT", "iU", "iK"].into_iter().zip(all);
    named.take(if is_complex { 6 } else { 3 }).collect()
}

fn add_multiple(total: &mut Coordinates, weight: &Rational, coordinates: &Coordinates) {
    for (&index, value) in coordinates {
        let entry = total.entry(index).or_insert_with(Rational::zero);
        *entry += value * weight;
        if entry.is_zero() {
            total.remove(&index);
        }
    }
}
