//! The displayed results of Iserles, Kropielnicka and Singh, each typed as printed and named after
//! its label in the paper. A snapshot is the printed formula minus the derived one.

use std::fmt::Write;

use insta::assert_snapshot;

use super::ordered::{integrals, words};
use super::{derivation, example, exponential, parsed};
use crate::notation::write::size::{Size, Sizes};
use crate::notation::write::style::Style;
use crate::terms::rational::whole;
use crate::terms::sum::Sum;
use crate::terms::taylor::Taylor;
use crate::{Basis, Operator, Scheme, simplify};

const KERNELS: &str = "
    ψ(h, ζ, ξ)  = ζ − ξ − h/3
    φ1(h, ζ, ξ) = h² − 4 h ξ + 2 ζ ξ
    φ2(h, ζ, ξ) = (h − 2 ζ)² − 2 ζ ξ
    ϕ1(h, ζ, ξ) = h² − 6 h ζ + 6 h ξ + 6 ζ ξ + 3 ζ² − 12 ξ²
    ϕ2(h, ζ, ξ) = h² − 6 h ζ + 6 h ξ − 6 ζ ξ + 5 ζ²";

/// The right side of an identity minus its left side.
fn residual(identity: &str) -> Operator {
    let (left, right) = identity.split_once('=').unwrap();
    simplify(&format!("({right}) - ({left})")).unwrap()
}

macro_rules! identities {
    ($($name:ident: $identity:literal,)*) => {$(
        #[test]
        fn $name() {
            assert_snapshot!(residual($identity), @"0");
        }
    )*};
}

identities! {
    eq_id_1_0: "[<f>_1, <g>_0] = <f g'>_0",
    eq_id_1_1: "[<f>_1, <g>_1] = <f g' - f' g>_1",
    eq_id_2_0: "[<f>_2, <g>_0] = 2 <f g'>_1",
    eq_id_2_1: "[<f>_2, <g>_1] = <2 f g' - f' g>_2 - 1/2 <2 f' g'' + f g'''>_0",
    eq_id_2_2: "[<f>_2, <g>_2] = 2 <f g' - f' g>_3 + <2 f'' g' - 2 f' g'' + f''' g - f g'''>_1",
    eq_id_3_0: "[<f>_3, <g>_0] = 3 <f g'>_2 - 1/2 <3 f' g'' + f g'''>_0",
    eq_id_4_0: "[<f>_4, <g>_0] = 4 <f g'>_3 - 2 <3 f' g'' + f g'''>_1",
    eq_commutators_1: "[⟨μ_{0,0}⟩_0, ⟨1⟩_2] = −2 ⟨∂μ_{0,0}⟩_1",
    eq_commutators_2: "[[⟨μ_{0,0}⟩_0, ⟨1⟩_2], ⟨1⟩_2] = 4 ⟨∂²μ_{0,0}⟩_2 − ⟨∂⁴μ_{0,0}⟩_0",
    eq_commutators_3: "[⟨∂μ_{1,1}⟩_1, ⟨1⟩_2] = −2 ⟨∂²μ_{1,1}⟩_2 + 1/2 ⟨∂⁴μ_{1,1}⟩_0",
    eq_commutators_4: "[[⟨μ_{0,0}⟩_0, ⟨1⟩_2], ⟨μ_{0,0}⟩_0] = −2 ⟨(∂μ_{0,0})²⟩_0",
    appendix_a_t_v: "[i ∂², i V] = −2 ⟨∂V⟩_1",
    appendix_a_v_t_v: "[i V, [i ∂², i V]] = 2 i ⟨(∂V)²⟩_0",
    appendix_a_t_t_v: "[i ∂², [i ∂², i V]] = i ⟨∂⁴V⟩_0 − 4 i ⟨∂²V⟩_2",
}

/// `printed − derived` for each stage that differs: as exact integrals, with its size, and in the
/// Taylor basis as far as the order sees.
fn difference(printed: &Scheme, derived: &Scheme) -> String {
    assert_eq!(printed.stages.len(), derived.stages.len());
    let top = derived.order() as i32 - 1;
    let mut report = String::new();
    for (number, (ours, theirs)) in (1..).zip(derived.stages.iter().zip(&printed.stages)) {
        let difference = words(&printed.atoms, theirs).minus(&words(&derived.atoms, ours));
        if difference.is_zero() {
            continue;
        }
        let (atoms, sum) = integrals(&difference);
        let size = Sizes::new(&atoms).size(&sum).written(Style::Unicode);
        let mut taylor = Taylor::new(&atoms);
        let visible = taylor.expand(&sum, top);
        let visible = Operator::new(&taylor.into_atoms(), visible);
        let exact = Operator::new(&atoms, sum);
        writeln!(
            report,
            "stage {number}, {size}:\n{exact}\nthrough h^{top}:\n{visible}"
        )
        .unwrap();
    }
    report
}

fn magnus(order: u32) -> Scheme {
    derivation(order).magnus().unwrap()
}

/// The splitting under the paper's truncation.
fn splitting(order: u32) -> Scheme {
    derivation(order).semiclassical(true).scheme().unwrap()
}

fn printed(name: &str) -> Scheme {
    parsed(&example(name))
}

/// An example with one slip put right.
fn mended(name: &str, slip: &str, right: &str) -> Scheme {
    let text = example(name);
    assert_eq!(text.matches(slip).count(), 1);
    parsed(&text.replace(slip, right))
}

#[test]
fn eq_omt1_theta_0() {
    let theta = exponential("", "i h ε ∂² − i ε⁻¹ μ_{0,0}");
    assert_snapshot!(difference(&theta, &magnus(2)), @"");
}

#[test]
fn eq_omt3_theta_2() {
    let theta = exponential("", "i h ε ∂² − i ε⁻¹ μ_{0,0} − 2 ⟨∂μ_{1,1}⟩_1");
    assert_snapshot!(difference(&theta, &magnus(4)), @"");
}

/// Two terms of size `h⁵ ε` are off. The kernels of the `Λ` terms differ from those of the exact
/// Magnus term, but only at `h⁷`.
#[test]
fn eq_th4_theta_4() {
    assert_snapshot!(difference(
        &printed("errata/magnus6-at-fixed-epsilon"),
        &magnus(6)
    ));
}

#[test]
fn eq_theta_4o_as_printed() {
    assert_snapshot!(difference(&printed("errata/magnus6-odd-form"), &magnus(6)));
}

#[test]
fn eq_theta_4o_without_the_stray_epsilon() {
    let theta = mended("errata/magnus6-odd-form", "1/6 ε⁻¹ ⟨", "1/6 ⟨");
    assert_snapshot!(difference(&theta, &magnus(6)));
}

/// What is left of `Θ_2` once the kinetic term is peeled. The next peeling changes nothing below
/// `h⁵`, so this is the sum of the three inner stages.
fn first_central_exponent() -> Scheme {
    let scheme = derivation(4).scheme().unwrap();
    let inner = Sum::combine(scheme.stages[1..4].iter().map(|stage| (whole(1), stage)));
    Scheme::new(scheme.claim, &scheme.atoms, vec![inner])
}

/// One commutator has `ε` for `ε²`. It is among those that the next equation drops.
#[test]
fn eq_w1solve_w1_from_the_sbch_formula() {
    let definitions = "
        M = ⟨μ_{0,0}⟩_0
        N = ⟨∂μ_{1,1}⟩_1
        D = ⟨1⟩_2
        X = i h ε ∂²
        Y = −i ε⁻¹ M − 2 N";
    let sbch = exponential(definitions, "Y + 1/24 [[Y, X], X] + 1/12 [[Y, X], Y]");
    let w1 = exponential(
        definitions,
        "−i ε⁻¹ M − 2 N + 1/24 i h² ε [[M, D], D] + 1/12 h² ε [[N, D], D]
         − 1/12 i h ε⁻¹ [[M, D], M] − 1/6 h [[M, D], N] − 1/6 h [[N, D], M]
         + 1/3 i h ε [[N, D], N]",
    );
    assert_snapshot!(difference(&w1, &sbch));
}

#[test]
fn eq_w1solve2_w1_in_commutators() {
    let w1 = exponential(
        "",
        "−i ε⁻¹ ⟨μ_{0,0}⟩_0 − 2 ⟨∂μ_{1,1}⟩_1 + 1/24 i h² ε [[⟨μ_{0,0}⟩_0, ⟨1⟩_2], ⟨1⟩_2]
         − 1/12 i h ε⁻¹ [[⟨μ_{0,0}⟩_0, ⟨1⟩_2], ⟨μ_{0,0}⟩_0]",
    );
    assert_snapshot!(difference(&w1, &first_central_exponent()), @"");
}

#[test]
fn eq_3_central_exponent_w1_simplified() {
    let w1 = exponential(
        "",
        "−i ε⁻¹ ⟨μ_{0,0}⟩_0 + 1/6 i h² ε ⟨∂²μ_{0,0}⟩_2 − 2 ⟨∂μ_{1,1}⟩_1
         − 1/24 i h² ε ⟨∂⁴μ_{0,0}⟩_0 + 1/6 i h ε⁻¹ ⟨(∂μ_{0,0})²⟩_0",
    );
    assert_snapshot!(difference(&w1, &first_central_exponent()), @"");
}

#[test]
fn eq_expmidpoint_order_2() {
    let name = "errata/midpoint-extra-h";
    assert_snapshot!(difference(&printed(name), &splitting(2)));
    assert_snapshot!(difference(&mended(name, "−i h ε⁻¹", "−i ε⁻¹"), &splitting(2)), @"");
}

#[test]
fn eq_mz2w_order_4() {
    assert_snapshot!(difference(&printed("errata/mz4-at-fixed-epsilon"), &splitting(4)), @"");
}

#[test]
fn eq_mz2w_order_4_at_fixed_epsilon() {
    let nothing_dropped = derivation(4).scheme().unwrap();
    assert_snapshot!(difference(
        &printed("errata/mz4-at-fixed-epsilon"),
        &nothing_dropped
    ));
}

#[test]
fn eq_zass2_order_4_in_matrices() {
    let name = "errata/mz4-matrix-form";
    assert_snapshot!(difference(&printed(name), &splitting(4)));
    let right = mended(name, "+ 2 ⟨∂μ_{1,1}⟩_1 − 1/3", "− 2 ⟨∂μ_{1,1}⟩_1 + 1/12");
    assert_snapshot!(difference(&right, &splitting(4)), @"");
}

#[test]
fn implementation_sign_of_the_potential() {
    assert_snapshot!(difference(
        &printed("errata/mz4-potential-sign"),
        &splitting(4)
    ));
}

#[test]
fn eq_zass4_order_6_as_printed() {
    assert_snapshot!(difference(&printed("mz6-as-printed"), &splitting(6)));
}

/// The corrected scheme is not ours term for term, but what is left has size `h⁷`. Where we have
/// `−7/120`, it has `−2/45` and a term in `μ_{1,2} = h²/12 μ_{0,0} + μ_{2,1}`. Its `Λ` terms are
/// those of its `Θ_4`.
#[test]
fn eq_zass4_order_6_corrected() {
    assert_snapshot!(difference(&printed("mz6-corrected"), &splitting(6)));
}

#[test]
fn eq_zass4_w3_in_the_taylor_basis() {
    let w3 = exponential(
        "",
        "− 1/24 i h³ ε V''''
         + i h⁵ ε⁻¹ (−7/120 V'² V'' + 1/360 V' V̈' − 1/120 V̇'²)
         + h⁵ ⟨1/15 V' V̇'' − 1/30 V'' V̇'⟩_1
         + i h⁵ ε ⟨1/30 V''² − 1/15 V' V''' + 1/180 V̈''⟩_2
         + h⁵ ε² ⟨1/60 V̇'''⟩_3
         − i h⁵ ε³ ⟨1/120 V''''⟩_4",
    );
    let derived = derivation(6)
        .basis(Basis::Taylor)
        .semiclassical(true)
        .scheme()
        .unwrap();
    assert_eq!(
        Operator::new(&w3.atoms, w3.stages[0].clone()),
        Operator::new(&derived.atoms, derived.stages[3].clone())
    );
}

/// Checks each bound of a lemma, and lists it beside the true power of `h`.
fn sizes(bounds: impl IntoIterator<Item = (String, i32)>) -> String {
    let line = |(integral, bound): (String, i32)| {
        // An integral may vanish, and a step may not.
        let scheme = exponential(KERNELS, &format!("{integral} + ∂²"));
        let value = scheme.stages[0].filtered(|term| term.k == 0);
        let Size(size) = Sizes::new(&scheme.atoms).size(&value);
        assert!(
            size.iter().all(|&(h, _)| h >= bound),
            "{integral} is {size:?}"
        );
        let found = size.first().map_or("0".into(), |(h, _)| format!("h^{h}"));
        format!("{integral}: O(h^{bound}) in the lemma, and is {found}\n")
    };
    bounds.into_iter().map(line).collect()
}

const MOMENTS: [(i32, i32); 8] = [
    (0, 0),
    (1, 1),
    (2, 1),
    (3, 1),
    (4, 1),
    (1, 2),
    (2, 2),
    (1, 3),
];
/// Each kernel, its degree, and whether the paper says that its integral vanishes.
const POLYNOMIALS: [(&str, i32, bool); 5] = [
    ("ψ", 1, true),
    ("φ1", 2, false),
    ("φ2", 2, false),
    ("ϕ1", 2, true),
    ("ϕ2", 2, true),
];

#[test]
fn lem_powersofh_mu() {
    let bound = |(j, k)| {
        (
            format!("μ_{{{j},{k}}}"),
            if k == 1 { j + 2 } else { j * k + 1 },
        )
    };
    assert_snapshot!(sizes(MOMENTS.map(bound)));
}

#[test]
fn lem_powersofh_lambda() {
    let bound = |(f, n, vanishes)| (format!("Λ[{f}]_{{1,2}}"), n + if vanishes { 3 } else { 2 });
    assert_snapshot!(sizes(POLYNOMIALS.map(bound)));
}

#[test]
fn lem_powersofh_oddeven_mu() {
    let even = |(j, k)| {
        (
            format!("μ_{{e,{j},{k}}}"),
            if k == 1 { j + 3 } else { j * k + 1 },
        )
    };
    let odd = |(j, k)| (format!("μ_{{o,{j},{k}}}"), j * k + 2);
    assert_snapshot!(sizes(MOMENTS.map(even).into_iter().chain(MOMENTS.map(odd))));
}

#[test]
fn lem_powersofh_oddeven_lambda() {
    let even = |(f, n, vanishes)| {
        (
            format!("Λ[{f}]_{{e,1,1}}"),
            n + if vanishes { 4 } else { 2 },
        )
    };
    let odd = |(f, n, _)| (format!("Λ[{f}]_{{o,1,1}}"), n + 3);
    assert_snapshot!(sizes(
        POLYNOMIALS
            .map(even)
            .into_iter()
            .chain(POLYNOMIALS.map(odd))
    ));
}
