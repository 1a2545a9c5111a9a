//! What the symbols in a printed scheme mean.

use super::style::Style;
use crate::terms::atom::{Atom, Atoms};

/// A definition for each kind of symbol that `atoms` need.
pub(super) fn legend(atoms: &Atoms, style: Style) -> Vec<&'static str> {
    let mut lines = vec![BRACKET];
    lines.extend(atoms.all().iter().filter_map(|atom| match atom {
        Atom::Function(_) => None,
        Atom::Taylor(_) => Some(TAYLOR),
        Atom::Sample(_) => Some(SAMPLE),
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
