//! Integrals in normal form, and reflection in time about the midpoint of the step.

use std::sync::Arc;

use num_traits::Zero;

use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::contraction::End;
use crate::terms::kernel::{Kernel, Powers};
use crate::terms::monomial::Monomial;
use crate::terms::rational::{binomial, ratio, whole};
use crate::terms::sum::Sum;

/// The part of the integrand that is even, or odd, about the midpoint of the step.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Even,
    Odd,
}

/// An integral in the form that a derivation gives: moments `μ_{j,1}` for a single time, and
/// otherwise a kernel with coprime whole coefficients and no factor `h`.
pub(crate) fn normalised(atoms: &mut Atoms, integral: &Integral) -> Sum {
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
pub(crate) fn part(atoms: &mut Atoms, integral: &Integral, part: Part) -> Sum {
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

/// The stage that undoes `stage` when the step runs backwards: `−stage`, with `h → −h` about the
/// midpoint. A scheme is time-symmetric when its second half mirrors its first.
pub(crate) fn mirrored(atoms: &mut Atoms, stage: &Sum) -> Sum {
    let sign = |power: usize| whole(if power.is_multiple_of(2) { 1 } else { -1 });
    let odd = stage.filtered(|term| term.h % 2 != 0);
    let reversed = Sum::combine([(whole(-1), stage), (whole(2), &odd)]);
    reversed.with_factors_replaced(|factor| {
        let same = || Sum::from(factor.clone());
        let (image, power) = match atoms.of(factor.factors[0]).clone() {
            // The reader reflects the times that it has left open.
            Atom::Function(_) | Atom::Taylor(_) | Atom::Unknown(_) | Atom::SampleAt(_) => {
                (same(), 0)
            }
            Atom::ComplexSample(time) => {
                let image = Atom::ComplexSample(Box::new([whole(1) - &time[0], -&time[1]]));
                (factor.with_atom(atoms.intern(image)).into(), 0)
            }
            Atom::Legendre(j) => (same(), j + 1),
            // Its weight holds the powers of h that make it odd.
            Atom::Bernoulli { .. } => (same(), 1),
            Atom::Sample(time) => {
                let image = factor.with_atom(atoms.intern(Atom::Sample(whole(1) - time)));
                (image.into(), 0)
            }
            Atom::Nested(integral) => {
                let last = integral.derivatives.len() - 1;
                let reverse = |end: End| end.as_time().map_or(end, |t| End::time(0, last - t));
                let image = normalised(atoms, &reflected(&integral)).mapped(|term| Monomial {
                    contraction: factor.contraction.mapped(reverse),
                    ..factor.with_atom(term.factors[0].atom())
                });
                (image, integral.power_of_h())
            }
        };
        image.scaled(sign(power))
    })
}
