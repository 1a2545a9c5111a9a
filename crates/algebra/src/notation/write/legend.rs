//! What the symbols in a printed scheme mean.

use super::style::Style;
use crate::scheme::Scheme;
use crate::scheme::potential::PotentialClass;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::dimensions::Dimensions;

/// The class of potentials that a printed scheme states. Printing works out commutators as those of
/// a scalar, so a scheme that has any is no longer one for a matrix.
pub(super) fn stated_class(scheme: &Scheme) -> Option<PotentialClass> {
    match scheme.potential() {
        PotentialClass::General => None,
        PotentialClass::Matrix if !scheme.is_linear() => None,
        class => Some(class),
    }
}

/// A definition for each kind of symbol that `atoms` need.
pub(super) fn legend(atoms: &Atoms, dimensions: Dimensions, style: Style) -> Vec<&'static str> {
    let is_one = dimensions == Dimensions::One;
    let mut lines = match dimensions {
        Dimensions::One => vec![BRACKET],
        Dimensions::Any => vec![INDEXED_BRACKET, INDICES],
        _ => vec![COMPONENT_BRACKET],
    };
    lines.extend(atoms.all().iter().filter_map(|atom| match atom {
        Atom::Function(_) | Atom::Unknown(_) => None,
        Atom::Taylor(_) if !is_one => Some(TAYLOR_WITHOUT_PRIMES),
        Atom::Sample(_) | Atom::ComplexSample(_) if !is_one => Some(SAMPLE_WITHOUT_PRIMES),
        Atom::Nested(_) if !is_one => Some(INDEXED_NESTED),
        Atom::Taylor(_) => Some(TAYLOR),
        Atom::Sample(_) | Atom::ComplexSample(_) | Atom::SampleAt(_) => Some(SAMPLE),
        Atom::Legendre(_) => Some(LEGENDRE),
        Atom::Bernoulli { .. } => Some(BERNOULLI),
        Atom::Nested(_) => Some(NESTED),
    }));
    // The table of a scheme is sorted by kind.
    lines.dedup();
    let spelt = |[text, latex]: [&'static str; 2]| if style == Style::Latex { latex } else { text };
    lines.into_iter().map(spelt).collect()
}

const BRACKET: [&str; 2] = [
    "⟨f⟩_k = (f ∂^k + ∂^k f)/2, and sizes count each ∂ on the solution as 1/ε.",
    r"$\langle f\rangle_k = \frac12(f\circ\partial_x^k + \partial_x^k\circ f)$, and sizes count each $\partial_x$ on the solution as $1/\varepsilon$.",
];
const TAYLOR: [&str; 2] = [
    "V is taken at the midpoint of the step. A prime is ∂, and a dot is ∂_t.",
    r"$V$ is taken at the midpoint of the step. A prime is $\partial_x$, and a dot is $\partial_t$.",
];
const SAMPLE: [&str; 2] = [
    "V(c) is the potential at the fraction c of the step. A prime is ∂.",
    r"$V(c)$ is the potential at the fraction $c$ of the step. A prime is $\partial_x$.",
];
const LEGENDRE: [&str; 2] = [
    "ν_j = ∫ P_j(2ζ/h − 1) V(ζ) dζ over the step, with the Legendre polynomial P_j.",
    r"$\nu_j = \int_0^h P_j(2\zeta/h - 1)\,V(\zeta)\,\mathrm{d}\zeta$, with the Legendre polynomial $P_j$.",
];
const BERNOULLI: [&str; 2] = [
    "μ_{j,k} = ∫ (h^j B_j(ζ/h))^k V(ζ) dζ over the step, with the Bernoulli polynomial B_j.",
    r"$\mu_{j,k} = \int_0^h \bigl(h^j B_j(\zeta/h)\bigr)^k\,V(\zeta)\,\mathrm{d}\zeta$, with the Bernoulli polynomial $B_j$.",
];
const NESTED: [&str; 2] = [
    "Λ[ψ]_{a,b,…} = ∫ ψ(h, ζ, ξ, …) ∂^a V(ζ) ∂^b V(ξ) ⋯ over the times h > ζ > ξ > … > 0.",
    r"$\Lambda[\psi]_{a,b,\dots} = \int \psi(h,\zeta,\xi,\dots)\,\partial_x^a V(\zeta)\,\partial_x^b V(\xi)\cdots$ over the times $h > \zeta > \xi > \dots > 0$.",
];

const COMPONENT_BRACKET: [&str; 2] = [
    "⟨f⟩_{xy} = (f ∂_x ∂_y + ∂_x ∂_y f)/2 and so on, and sizes count each ∂ on the solution as 1/ε.",
    r"$\langle f\rangle_{xy} = \frac12(f\circ\partial_x\partial_y + \partial_x\partial_y\circ f)$ and so on, and sizes count each $\partial$ on the solution as $1/\varepsilon$.",
];
const INDEXED_BRACKET: [&str; 2] = [
    "⟨f⟩_{jk} = (f ∂_{jk} + ∂_{jk} f)/2 and so on, and sizes count each ∂ on the solution as 1/ε.",
    r"$\langle f\rangle_{jk} = \frac12(f\circ\partial_{jk} + \partial_{jk}\circ f)$ and so on, and sizes count each $\partial$ on the solution as $1/\varepsilon$.",
];
const INDICES: [&str; 2] = [
    "∂_{jk} = ∂_j ∂_k. An index that stands twice, or once in a square, is summed over the axes.",
    r"$\partial_{jk} = \partial_j\partial_k$. An index that stands twice, or once in a square, is summed over the axes.",
];
const TAYLOR_WITHOUT_PRIMES: [&str; 2] = [
    "V is taken at the midpoint of the step, and a dot is ∂_t.",
    r"$V$ is taken at the midpoint of the step, and a dot is $\partial_t$.",
];
const SAMPLE_WITHOUT_PRIMES: [&str; 2] = [
    "V(c) is the potential at the fraction c of the step.",
    r"$V(c)$ is the potential at the fraction $c$ of the step.",
];
const INDEXED_NESTED: [&str; 2] = [
    "Λ[ψ]_{a,bc,…} = ∫ ψ(h, ζ, ξ, …) ∂_a V(ζ) ∂_b ∂_c V(ξ) ⋯ over the times h > ζ > ξ > … > 0.",
    r"$\Lambda[\psi]_{a,bc,\dots} = \int \psi(h,\zeta,\xi,\dots)\,\partial_a V(\zeta)\,\partial_b\partial_c V(\xi)\cdots$ over the times $h > \zeta > \xi > \dots > 0$.",
];
