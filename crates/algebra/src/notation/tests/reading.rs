//! The spellings that the readers accept, and what they mean.

use super::{derived, exponential, parsed};
use crate::terms::monomial::Monomial;
use crate::terms::taylor::Taylor;
use crate::{Basis, Layout, Operator, Scheme, simplify};

#[test]
fn spellings_of_one_formula_agree() {
    let definitions = "a = 1/4\npsi(h, s, r) = s - r\nW^[1] = V";
    for (one, other) in [
        ("−i ε⁻¹ ⟨∂²μ_{1,1}⟩₂", "-i/eps * <dx^2 mu_{1, 1}(h)>_{2}"),
        ("∂_x^2 ν₁", "nu_1''"),
        ("V̈′", "dt^2 dx V"),
        ("∂_t (V V')", "V̇ V' + V V̇'"),
        ("i ∂² h ε", "i h eps <1>_2"),
        ("∂²/2", "0.5 dx**2"),
        ("∂V²", "2 V V'"),
        ("∂V ∂V", "V'^2"),
        ("-V^2", "-(V^2)"),
        ("1/2 h", "h/2"),
        ("h^-1 / i", "-i h^{-1}"),
        ("2 * -V", "-2V"),
        ("V'(a)", "dx V(h/4)"),
        ("h(V + 1)^2", "h (1 + V) (1 + V)"),
        ("[∂², W^[1]]", "2 <V'>_1"),
        ("mu_{0,3} + mu_{2,0}", "2 mu_{0,0}"),
        ("mu_{e,1,2} + mu_{o,1,2} + mu_{e,1,1}", "mu_{1,2}"),
        (
            "Λ[psi + a h]_{1,2}(h)",
            "Lambda[4 zeta1 - 4 zeta2 + h]_{1,2} / 4",
        ),
        ("Λ[h ζ]_{1,2}", "h Λ[ζ]_{1,2}"),
        ("Λ[ζ]_{3}", "dx^3 (mu_{1,1} + h/2 mu_{0,0})"),
        ("Λ[ζ]_{o,1,2}", "(Λ[ζ]_{1,2} - Λ[h - ξ]_{2,1}) / 2"),
        ("Λ[ζ ξ]_{e,1,0,2} + Λ[ζ ξ]_{o,1,0,2}", "Λ[ζ ξ]_{1,0,2}"),
    ] {
        assert_eq!(
            exponential(definitions, one),
            exponential(definitions, other),
            "{one}"
        );
    }
}

#[test]
fn the_rightmost_exponential_acts_first_and_kinetic_stages_advance_time() {
    let scheme = parsed("order = 1\nT = i h eps dx^2\nstep = e^{V(t)} * e^(T/3) exp(2 V(t))");
    let text: Vec<String> = (scheme.stages.iter())
        .map(|stage| Operator::new(&scheme.atoms, stage.clone()).to_string())
        .collect();
    assert_eq!(text, ["2 V(0)", "1/3 i h ε ∂²", "V(1/3)"]);
}

#[test]
fn a_palindrome_is_written_once() {
    assert_eq!(
        parsed("order = 2\nstep = palindrome exp(V) exp(dx^2) exp(V')"),
        parsed("order = 2\nstep = exp(V) exp(dx^2) exp(V') exp(dx^2) exp(V)")
    );
}

#[test]
fn line_ends_and_comments_do_not_matter() {
    let text = "# a = b\norder = 1 # one\nA = V # + h = 2\n\n  + V'\nstep = exp(A)\n";
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("\u{feff}{}", text.replace('\n', end));
        assert_eq!(parsed(&text), parsed("order=1\nstep=exp(V+V')"));
    }
}

#[test]
fn mirror_reverses_the_step_and_changes_the_sign() {
    let formula = "V̇ + h V'(1/5) + ν_1 ν_2 + ν_1 + μ_{1,1}/h + h μ_{2,1} + μ_{1,2} \
        + ∂Λ[ζ² − h ξ]_{1,2} + Λ[ζ3]_{0,1,1}";
    let scheme = parsed(&format!(
        "order = 1\nW = {formula}\nstep = exp(mirror(W)) exp(W)"
    ));
    let mut taylor = Taylor::new(&scheme.atoms);
    let [first, last] = [0, 1].map(|stage| taylor.expand(&scheme.stages[stage], 7));
    let is_odd = |term: &Monomial| term.h % 2 != 0;
    assert_eq!(
        last,
        first
            .filtered(is_odd)
            .minus(&first.filtered(|term| !is_odd(term)))
    );
}

#[test]
fn json_may_be_written_by_hand() {
    let json = r#"{"name": "mz2", "order": 2, "comment": "Strang", "stages": [
        {"terms": [{"coefficient": 0.5, "i": 1, "h": 1, "eps": 1, "k": 2}]},
        {"terms": [{"coefficient": -1, "i": 1, "h": 1, "eps": -1, "factors": [{"name": "V"}]}]},
        {"terms": []},
        {"terms": [{"coefficient": "1/4", "i": 1, "h": 1, "eps": 1, "k": 2, "factors": []},
                   {"coefficient": "2.5e-1", "i": 1, "h": 1, "eps": 1, "k": 2}]}]}"#;
    assert_eq!(
        Scheme::parse(json),
        Ok(derived(2, Layout::Paper, Basis::Taylor))
    );
}

#[test]
fn simplify_tells_scalars_from_functions() {
    for (input, output) in [
        (
            "[<f>_2, [<g'>_1, <f*g>_0]]",
            "<4 f^2 g' g'' + 2 f f' g g'' + 4 f f' g'^2 + 2 f f'' g g'>_1",
        ),
        ("[<g>_1, <h>_1]", "<g h' - g' h>_1"),
        ("[<g>_1, h]", "<g h'>_0"),
        ("[i h eps dx^2, -i h V/eps]", "2 h^2 <V'>_1"),
        ("[dx, α_1 mu]", "<mu α_1' + mu' α_1>_0"),
        ("[dx^2, dx^3]", "0"),
        ("dx^5 f + 3 dx^2", "<dx^5 f>_0 + 3 <1>_2"),
        ("0.25 - f f", "<1/4 - f^2>_0"),
    ] {
        let operator = simplify(input).unwrap();
        assert_eq!(operator.to_string(), output);
        assert_eq!(simplify(output), Ok(operator));
    }
}

#[test]
fn simplify_has_room_for_deep_and_high_commutators() {
    let deep = "[<a>_2, [<b>_2, [<c>_2, [<d>_2, [<e>_2, <f>_2]]]]]";
    let kinetic = format!(
        "{}V{}",
        "[dx^2, [V, [dx^2, [dx^2, ".repeat(4),
        "]]]]".repeat(4)
    );
    for input in [deep, &kinetic, "[<f>_30, <g>_31]"] {
        assert!(simplify(input).unwrap().len() > 50, "{input}");
    }
}
