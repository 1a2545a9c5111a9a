//! The paper's integrals as atoms, and their reflection in time.

use std::sync::Arc;

use num_traits::Zero;

use super::arithmetic::{Checked, at_most, digits};
use super::limits;
use super::token::{SUBSCRIPTS, bounded};
use crate::atom::{Atom, Atoms, Integral};
use crate::kernel::{Kernel, Powers};
use crate::monomial::{Factor, Factors, Monomial};
use crate::rational::{Rational, binomial, ratio, whole};
use crate::sum::Sum;

/// The part of the integrand that is even, or odd, about the midpoint of the step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Even,
    Odd,
}

/// Reads a subscript such as `_{e,1,2}`.
pub(super) fn indices(subscript: &str) -> Checked<(Option<Part>, Vec<usize>)> {
    let list = subscript
        .trim_start_matches(['_', '{'])
        .trim_end_matches('}');
    let mut items = list.split(',').map(str::trim).peekable();
    let part = (items.next_if(|item| matches!(*item, "e" | "o")))
        .map(|item| if item == "e" { Part::Even } else { Part::Odd });
    let numbers = items.map(|item| bounded(item, limits::DERIVATIVE, "an index"));
    Ok((part, numbers.collect::<Checked<_>>()?))
}

/// Splits the name of a `μ` or `ν` into whether it is a `μ`, and its subscript.
fn split_moment(name: &str) -> Option<(bool, &str)> {
    let is_subscript = |c| c == '_' || SUBSCRIPTS.contains(&c);
    let (stem, subscript) = name.split_at(name.find(is_subscript).unwrap_or(name.len()));
    match stem {
        "mu" | "μ" | "µ" => Some((true, subscript)),
        "nu" | "ν" => Some((false, subscript)),
        _ => None,
    }
}

pub(super) fn is_moment(name: &str) -> bool {
    split_moment(name).is_some()
}

/// The value of a name such as `mu_{e,2,1}` or `ν_1`.
pub(super) fn moment(atoms: &mut Atoms, name: &str) -> Checked {
    let usage = || "expected indices as in mu_{1,1}, mu_{e,0,0} or nu_2".to_owned();
    let (is_mu, subscript) = split_moment(name)
        .filter(|m| !m.1.is_empty())
        .ok_or_else(usage)?;
    let (part, indices) = indices(subscript)?;
    let (atom, degree) = match (is_mu, &indices[..]) {
        (true, &[j, k]) => (bernoulli(j, k)?, j * k),
        (false, &[j]) => (legendre(j)?, j),
        _ => return Err(usage()),
    };
    // The weight is even or odd as its degree is, and does not see the other part of V.
    if part.is_some_and(|part| (part == Part::Even) != degree.is_multiple_of(2)) {
        return Ok(Sum::default());
    }
    Ok(function(atoms, atom))
}

pub(super) fn function(atoms: &mut Atoms, atom: Atom) -> Sum {
    Monomial::of(atoms.factor(atom, 0)).into()
}

fn check_degree(degree: usize) -> Checked<()> {
    at_most(degree, limits::KERNEL_DEGREE, "the degree of a kernel")
}

pub(super) fn bernoulli(j: usize, k: usize) -> Checked<Atom> {
    check_degree(j.saturating_mul(k))?;
    Ok(match j * k {
        0 => Atom::mu(0),
        _ => Atom::Bernoulli { j, k },
    })
}

pub(super) fn legendre(j: usize) -> Checked<Atom> {
    check_degree(j).map(|()| Atom::Legendre(j))
}

pub(super) fn sample(time: Rational) -> Checked<Atom> {
    let length = digits(time.numer()).max(digits(time.denom()));
    at_most(
        length,
        limits::SAMPLE_DIGITS,
        "the number of digits in a time",
    )?;
    Ok(Atom::Sample(time))
}

/// `Λ[polynomial]_{derivatives}`, where the factor with index `n` stands for time number `n`.
pub(super) fn integral(polynomial: &Sum, derivatives: &[usize]) -> Checked<Integral> {
    let times = derivatives.len();
    at_most(times, limits::TIMES, "the number of times in one integral")?;
    if times == 0 {
        return Err("an integral needs at least one time".into());
    }
    let degree_of = |term: &Monomial| term.factors.len() + usize::from(term.h.unsigned_abs());
    let degree = polynomial.monomials().next().map_or(0, degree_of);
    check_degree(degree)?;
    let mut terms = Vec::new();
    for (term, value) in polynomial.terms() {
        if term.i || term.eps != 0 || term.h < 0 {
            return Err("a kernel is a polynomial in h and the times, with no i or ε".into());
        }
        if degree_of(term) != degree {
            return Err(
                "all terms of a kernel must have the same degree in h and the times".into(),
            );
        }
        let mut powers = Powers::from_elem(0, times);
        for time in &term.factors {
            let too_many = || format!("the kernel has more times than the {times} of the integral");
            *powers.get_mut(time.atom()).ok_or_else(too_many)? += 1;
        }
        terms.push((powers, value));
    }
    let order = |&dx: &usize| {
        at_most(dx, limits::DERIVATIVE, "the order of a derivative").map(|()| dx as u8)
    };
    Ok(Integral {
        degree,
        derivatives: derivatives.iter().map(order).collect::<Checked<_>>()?,
        kernel: Arc::new(Kernel::new(times, terms)),
    })
}

/// An integral in the form that a derivation gives: moments `μ_{j,1}` for a single time, and
/// otherwise a kernel with coprime whole coefficients and no factor `h`.
pub(super) fn normalised(atoms: &mut Atoms, integral: &Integral) -> Sum {
    let mut term = |atom, dx: u8, degree: usize, value| {
        let monomial = Monomial {
            h: (integral.degree - degree) as i16,
            ..Monomial::of(atoms.factor(atom, dx.into()))
        };
        (monomial, value)
    };
    if integral.kernel.is_zero() {
        return Sum::default();
    }
    if let [dx] = integral.derivatives[..] {
        let moments = integral.kernel.expanded_in(Kernel::bernoulli).into_iter();
        let used = moments.enumerate().filter(|(_, value)| !value.is_zero());
        return used.map(|(j, c)| term(Atom::mu(j), dx, j, c)).collect();
    }
    let (value, kernel) = integral.kernel.primitive();
    let degree = kernel.degree();
    let atom = Atom::Nested(Integral {
        degree,
        derivatives: integral.derivatives.clone(),
        kernel: Arc::new(kernel),
    });
    [term(atom, 0, degree, value)].into_iter().collect()
}

/// The paper's `Λ_e` or `Λ_o`: half the sum or difference of an integral and its reflection.
pub(super) fn part(atoms: &mut Atoms, integral: &Integral, part: Part) -> Sum {
    let image = reflected(integral);
    let weight = ratio(if part == Part::Even { 1 } else { -1 }, 2);
    if image.derivatives == integral.derivatives {
        let kernel = integral.kernel.scaled(&ratio(1, 2));
        let kernel = Arc::new(kernel.plus(&image.kernel.scaled(&weight)));
        return normalised(atoms, &Integral { kernel, ..image });
    }
    let (own, image) = (normalised(atoms, integral), normalised(atoms, &image));
    Sum::combine([(ratio(1, 2), &own), (weight, &image)])
}

/// The same integral of `V(h − ζ)`. The latest time becomes the earliest.
fn reflected(integral: &Integral) -> Integral {
    let one_minus_s = |n| Kernel::line((0..=n).map(|j| whole(-1).pow(j as i32) * binomial(n, j)));
    let images: Vec<Kernel> = (0..=integral.kernel.degree()).map(one_minus_s).collect();
    let reversed = |powers: &Powers| powers.iter().rev().copied().collect::<Powers>();
    let terms = integral
        .kernel
        .terms()
        .map(|(p, c)| (reversed(p), c.clone()));
    Integral {
        degree: integral.degree,
        derivatives: reversed(&integral.derivatives),
        kernel: Arc::new(Kernel::new(integral.derivatives.len(), terms).substituted(&images)),
    }
}

/// A bound on the operations on rationals that reflecting `integral` takes.
pub(super) fn cost_of_reflecting(integral: &Integral) -> usize {
    let expanded = |powers: &Powers| powers.iter().map(|&p| usize::from(p) + 1).product();
    let terms = integral.kernel.terms().map(|(powers, _)| expanded(powers));
    let terms = terms.fold(integral.degree.pow(2), usize::saturating_add);
    terms.saturating_mul(4 * integral.derivatives.len())
}

/// The stage that undoes `stage` when the step runs backwards: `−stage`, with `h → −h` about the
/// midpoint. A scheme is time-symmetric when its second half mirrors its first.
pub(super) fn mirrored(atoms: &mut Atoms, stage: &Sum) -> Sum {
    let sign = |power: usize| whole(if power.is_multiple_of(2) { 1 } else { -1 });
    stage.substituted(|term| {
        let scalar = Sum::from(Monomial {
            factors: Factors::new(),
            ..term.clone()
        });
        let scalar = scalar.scaled(-sign(term.h.unsigned_abs().into()));
        term.factors.iter().fold(scalar, |product, &factor| {
            let same = || Sum::from(Monomial::of(factor));
            let (image, power) = match atoms.of(factor).clone() {
                Atom::Function(_) | Atom::Taylor(_) => (same(), 0),
                Atom::Legendre(j) => (same(), j + 1),
                // Its weight holds the powers of h that make it odd.
                Atom::Bernoulli { .. } => (same(), 1),
                Atom::Sample(time) => {
                    let image = atoms.factor(Atom::Sample(whole(1) - time), factor.dx());
                    (Monomial::of(image).into(), 0)
                }
                Atom::Nested(integral) => {
                    let image = normalised(atoms, &reflected(&integral));
                    let differentiated = |term: &Monomial| {
                        Monomial::of(Factor::new(term.factors[0].atom(), factor.dx()))
                    };
                    (image.mapped(differentiated), integral.power_of_h())
                }
            };
            product.times(&image.scaled(sign(power)))
        })
    })
}
