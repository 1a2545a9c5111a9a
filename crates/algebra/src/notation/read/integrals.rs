//! The paper's integrals as atoms, and their reflection in time.

use std::sync::Arc;

use super::arithmetic::{Checked, at_most};
use super::limits;
use super::token::bounded;
use crate::notation::spelling::SUBSCRIPTS;
use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::elementary::Complex;
use crate::terms::kernel::{Kernel, Powers};
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, digits};
use crate::terms::reflection::Part;
use crate::terms::sum::Sum;

/// Reads a subscript such as `_{e,1,2}`, each entry but a leading `e` or `o` with `read`.
fn entries<T>(
    subscript: &str,
    read: impl Fn(&str) -> Checked<T>,
) -> Checked<(Option<Part>, Vec<T>)> {
    let list = subscript
        .trim_start_matches(['_', '{'])
        .trim_end_matches('}');
    let mut items = list.split(',').map(str::trim).peekable();
    let part = (items.next_if(|item| matches!(*item, "e" | "o")))
        .map(|item| if item == "e" { Part::Even } else { Part::Odd });
    Ok((part, items.map(read).collect::<Checked<_>>()?))
}

fn index(item: &str) -> Checked<usize> {
    bounded(item, limits::DERIVATIVE, "an index")
}

/// The subscript of a `Λ`. Each entry has letters, or a number of derivatives along x.
pub(super) fn words(subscript: &str) -> Checked<(Option<Part>, Vec<String>)> {
    entries(subscript, |item| {
        match !item.is_empty() && item.bytes().all(|c| c.is_ascii_alphabetic()) {
            true => Ok(item.into()),
            false => Ok("x".repeat(index(item)?)),
        }
    })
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

pub(super) fn has_indices(name: &str) -> bool {
    split_moment(name).is_some_and(|(_, subscript)| !subscript.is_empty())
}

/// The value of a name such as `mu_{e,2,1}` or `ν_1`.
pub(super) fn moment(atoms: &mut Atoms, name: &str) -> Checked {
    let usage = || "expected indices as in mu_{1,1}, mu_{e,0,0} or nu_2".to_owned();
    let (is_mu, subscript) = split_moment(name)
        .filter(|m| !m.1.is_empty())
        .ok_or_else(usage)?;
    let (part, indices) = entries(subscript, index)?;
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

pub(super) fn sample(time: Complex) -> Checked<Atom> {
    let length = |part: &Rational| digits(part.numer()).max(digits(part.denom()));
    let length = length(&time.re).max(length(&time.im));
    at_most(
        length,
        limits::SAMPLE_DIGITS,
        "the number of digits in a time",
    )?;
    Ok(Atom::sample(time))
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

/// A bound on the operations on rationals that reflecting `integral` takes.
pub(super) fn cost_of_reflecting(integral: &Integral) -> usize {
    let expanded = |powers: &Powers| powers.iter().map(|&p| usize::from(p) + 1).product();
    let terms = integral.kernel.terms().map(|(powers, _)| expanded(powers));
    let terms = terms.fold(integral.degree.pow(2), usize::saturating_add);
    terms.saturating_mul(4 * integral.derivatives.len())
}
