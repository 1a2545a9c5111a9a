//! Published schemes, typed as their papers print them.

use zassenhaus_algebra::PotentialClass::{General, Laser, Matrix, Static};
use zassenhaus_algebra::{Scheme, simplify};

const NAMES: &str = "T = i h eps dx^2
    U = -i h/eps V(t)
    C = [U, [T, U]]
    S(a) = exp(a T/2) exp(a U) exp(a T/2)";

#[track_caller]
fn scheme(order: u32, text: &str) -> Scheme {
    let source = format!("order = {order}\n{NAMES}\n{text}");
    Scheme::parse(&source).unwrap_or_else(|error| panic!("{error}"))
}

/// The scheme has just this order: it holds, and a claim of one more does not.
#[track_caller]
fn assert_order(order: u32, text: &str) {
    let verification = scheme(order, text).verify();
    assert_eq!(verification.order(), order, "{}", verification.text());
    assert_eq!(scheme(order + 1, text).verify().order(), order);
}

#[test]
fn triple_jumps_and_suzukis_fractal() {
    assert_order(4, "w = 1/(2 - 2^(1/3))\nstep = S(w) S(1-2 w) S(w)");
    assert_order(4, "p = 1/(4 - ∛4)\nstep = S(p)^2 S(1 - 4 p) S(p)²");
    assert_order(
        6,
        "γ(k) = 1/(2 - 2^{1/(2 k + 1)})
         S4(a) = S(γ(1) a) ∘ S((1 - 2 γ(1)) a) ∘ S(γ(1) a)
         step = palindrome S4(γ(2)) S4(1 - 2 γ(2))",
    );
}

#[test]
fn roots_do_not_limit_the_order_to_the_claim() {
    let jump = scheme(2, "w = 1/(2 - cbrt(2))\nstep = S(w) S(1-2 w) S(w)");
    assert_eq!(jump.verify().order(), 4);
}

#[test]
fn a_substep_carries_its_own_times() {
    for strang in [
        "exp(T/2) exp(U) exp(T/2)",
        "exp(T/2) exp(-i h/eps V) exp(T/2)",
        "exp(T - i h/eps V(x, t + h/2))",
        "exp(-i h/eps V(1)/2) exp(T) exp(-i h/eps V(0)/2)",
        "exp(-i h/eps V(t + h)/2) exp(T) exp(-i h/eps V(t)/2)",
    ] {
        let jump = "w = 1/(2 - 2^(1/3))\nstep = Ψ(w h) Ψ((1 - 2 w) h) Ψ(w h)";
        assert_order(4, &format!("Ψ(h) = {strang}\n{jump}"));
    }
    assert_order(
        4,
        "M(τ) = exp(i τ eps dx^2 - i τ/eps V(t + τ/2))
         w = 1/(2 - 2^(1/3))
         step = M(w h) M(h - 2 w h) M(w h)",
    );
}

#[test]
fn yoshidas_solution_a_in_fortran_notation() {
    assert_order(
        6,
        "w1 = -0.117767998417887E1, w2 = 0.235573213359357D0; w3 = 0.784513610477560d0
         w0 = 1 - 2(w1 + w2 + w3)
         step = palindrome S(w3) S(w2) S(w1) S(w0)",
    );
}

#[test]
fn kahan_and_lis_composition_as_a_list() {
    let text = "γ = 0.39216144400731413928, 0.33259913678935943860, -0.70624617255763935981,
            0.082213596293550800230, 0.79854399093482996340
        step = palindrome S(γ)";
    assert_order(6, text);
    assert_eq!(scheme(6, text).verify_for(Matrix).order(), 6);
    assert_eq!(scheme(6, text).cost().exponentials(), 19);
}

#[test]
fn digits_in_groups_and_entries_by_index() {
    let grouped = "a = [0.193 183 327 503 783 6, 1 - 2 a[1]]\nW = U/2\nstep = palindrome e^{a[1] T} e^W e^{a₂ T}";
    let plain = "a = 0.1931833275037836\nstep = palindrome exp(a T) exp(U/2) exp((1 - 2 a) T)";
    assert_eq!(scheme(2, grouped), scheme(2, plain));
}

#[test]
fn a_slip_in_these_forms_is_refused_with_its_cause() {
    for (text, reason) in [
        ("a = 0,5", "found `,`"),
        ("a = [0,5, 0,5]", "found `,`"),
        ("a = [1, 2]\nb = 2 a", "`a` is a list"),
        ("a = [1, 2]\nb = a_0", "are 1 to 2"),
        (
            "a = [1]\nb = 1, 2\nstep = exp(a T) exp(b U)",
            "lists that alternate",
        ),
        ("step = S(1, 2)", "is defined as S(a)"),
        ("step = S(h/2) S(h/2)", "hold h already"),
        ("P = exp(T)\nstep = P(1/2)", "has no parameter"),
        ("P = exp(T) exp(Q)\nstep = P", "unknown name `Q`"),
        (
            "P(h) = exp(T - i/eps nu_0)\nstep = P(h/2)",
            "cannot take its integrals",
        ),
        ("P = (S(1) S(2))^255\nstep = P^255", "number of stages"),
        ("step = exp(V(2 t))", "such as `t + h/2`"),
        ("step = exp(t U)", "belongs in the time"),
        ("a = (-8)^(1/3)", "several such powers"),
        ("a = exp(100)\nstep = exp(a T)", "are limited to"),
        ("a = sqrt(h)", "takes a number"),
        ("a = tan(pi/2)", "are limited to"),
        ("a = 1 + 2j", "the imaginary unit is `i`"),
        ("potential = statik", "expected static, laser"),
        ("potental = static", "did you mean `potential`?"),
        ("unknowns = a, b\nstep = exp(a T)", "has unknowns"),
    ] {
        let error = Scheme::parse(&format!("order = 2\n{NAMES}\n{text}")).unwrap_err();
        assert!(error.to_string().contains(reason), "{text}: {error}");
    }
}

#[test]
fn omelyan_mryglod_and_folks_pefrl() {
    assert_order(
        4,
        "xi = +0.1786178958448091E+00
         mu = -0.2123418310626054E+00
         nu = -0.6626458266981849×10^-1
         a1 = a5 = xi
         step = exp(a1 T) exp((1 - 2 mu)/2 U) exp(nu T) exp(mu U) exp((1 - 2 (nu + xi)) T)
                exp(mu U) exp(nu T) exp((1 - 2 mu)/2 U) exp(a5 T)",
    );
}

#[test]
fn ruths_lists_and_mclachlans_roots() {
    assert_order(
        3,
        "a = (1, -2/3, 2/3)\nb = {-1/24, 3/4, 7/24}\nstep = exp(a T) exp(b U)",
    );
    let mclachlan = "y = (2 √326 + 36)^(1/3)
        a = [1/2 - y/12 + 1/(6 y), 1 - 2 a_1]
        step = palindrome exp(a1 T) exp(U/2) exp(a2 T)";
    assert_order(2, mclachlan);
    assert!(scheme(2, mclachlan).text().contains("0.1931833275037836"));
}

#[test]
fn blanes_and_moans_s6_as_a_method_and_its_adjoint() {
    let text = "χ(a) = exp(a T) exp(a U)
        odd = [0.0792036964311957, 0.22286149586760773, 0.32464818868970624]
        even = [0.1303114101821663, -0.36671326904742574, 0.10968847787674973]
        Half = χ(odd) χ*(even)
        step = Half adjoint(Half)";
    assert_order(4, text);
    let norm = |scheme: Scheme| scheme.verify_for(General).error_norm().unwrap();
    let ratio = norm(scheme(4, text)) / norm(Scheme::named("s6").unwrap());
    assert!((ratio - 1.0).abs() < 1e-9, "{ratio}");
}

#[test]
fn complex_compositions() {
    assert_order(3, "α = 1/2 + i sqrt(3)/6\nstep = S(α) S(conj(α))");
    assert_order(
        3,
        "α = 1/2 + i sin(pi/3)/(2 + 2 cos(π/3))\nstep = S(α) S(1 - α)",
    );
    let castella = "α = 1/(2 - 2^(1/3) e^(2 i pi/3))\nstep = S(α) S(1 - 2 α) S(α)";
    assert_order(4, castella);
    let printed = "α = 0.324396404020171225 + 0.134586272490806680i\nstep = S(α) S(1 - 2 α) S(α)";
    assert_order(4, printed);
    for text in [scheme(4, castella).text(), scheme(4, printed).json()] {
        assert_eq!(Scheme::parse(&text).unwrap().verify().order(), 4, "{text}");
    }
}

#[test]
fn magnus_methods_on_gauss_nodes() {
    let nodes = "A(s) = T - i h/eps V(s)
        c1 = 1/2 - sqrt(3)/6, c2 = 1/2 + sqrt(3)/6
        A1 = A(t + c1 h), A2 = A(t_n + c2 h)";
    for step in [
        "a = (3 - 2 √3)/12\nb = (3 + 2 √3)/12\nstep = exp(a A1 + b A2) exp(b A1 + a A2)",
        "step = exp((A1 + A2)/2 - sqrt(3)/12 [A1, A2])",
        "B = √3/12 (A2 - A1)\nstep = mirrored exp(B) exp((A1 + A2)/2)",
    ] {
        let text = format!("{nodes}\n{step}");
        assert_order(4, &text);
        assert_eq!(scheme(4, &text).verify_for(Matrix).order(), 4, "{step}");
    }
}

#[test]
fn chins_4b_and_what_each_class_allows() {
    let chin = scheme(
        4,
        "t0 = (1 - 1/√3)/2
         W = U/2 + (2 - √3)/48 C
         step = palindrome exp(t0 T) exp(W) exp(T/√3)",
    );
    // For a matrix that varies, the correction lacks `[V, V̇]`.
    let classes = [Static, Laser, General, Matrix];
    assert_eq!(
        classes.map(|class| chin.verify_for(class).order()),
        [4, 4, 4, 2]
    );
    assert_eq!(
        classes.map(|class| chin.order_for(class)),
        [Some(4), Some(4), Some(4), None]
    );
}

#[test]
fn a_processor_is_undone_by_its_inverse() {
    let text = "potential = static\nP = exp([T, U]/24)\nK = exp(T/2) exp(U + C/24) exp(T/2)";
    assert_order(4, &format!("{text}\nstep = P^-1 K P"));
    assert_order(4, &format!("{text}\nstep = inverse(P) K P"));
}

#[test]
fn a_function_on_both_sides_of_its_derivatives() {
    for (pair, bracket) in [
        ("f ∂² + ∂² f", "2 <f>_2"),
        ("(∂ ∘ f g + f g ∘ ∂)/2", "<f g>_1"),
        ("g'' - i f' dx^3/2 - i/2 dx^3 f'", "g'' - i <f'>_3"),
        ("[∂f ∂ + ∂ ∂f, g]", "2 f' g'"),
    ] {
        assert_eq!(simplify(pair), simplify(bracket), "{pair}");
    }
    assert!(simplify("f ∂² + ∂² g").is_err() && simplify("f ∂² - ∂² f").is_err());
}
