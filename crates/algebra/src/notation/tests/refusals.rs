//! Bad input, and input past the limits.

use insta::assert_snapshot;

use crate::notation::read::limits;
use crate::{Error, Scheme, simplify};

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, reason: &str) {
    let message = result
        .err()
        .map(|error| error.to_string())
        .unwrap_or_default();
    assert!(
        message.contains(reason),
        "expected \"{reason}\" in: {message}"
    );
}

fn read_formula(formula: &str) -> Result<Scheme, Error> {
    let definitions = "order = 2\npsi(h, a, b, c) = a - c\nW0 = V";
    Scheme::parse(&format!("{definitions}\nW = {formula}\nstep = exp(W)"))
}

#[test]
fn an_error_shows_its_place() {
    let long = format!("{}⟨V̇ ? {}", "V + ".repeat(40), "+ V ".repeat(40));
    let json = "{\"order\": 2,\n \"stages\": [{\"terms\": [{\"coefficient\": \"1/0\"}]}]}";
    let results = [
        read_formula("i ⟨∂μ_{0,0}\n  + V)_1"),
        read_formula(&long),
        read_formula("2 Wo +  # and then?"),
        read_formula("2 Wo"),
        Scheme::parse(json),
        Scheme::parse(&json.replace("coefficient", "coeff")),
    ];
    assert_snapshot!(
        results
            .map(|result| result.unwrap_err().to_string())
            .join("\n")
    );
}

#[test]
fn a_formula_is_never_misread() {
    for (formula, reason) in [
        ("", "expected a number, a name"),
        ("<V>", "expected `_k`"),
        ("[V]", "expected `,`"),
        ("V <V>_1", "do not commute"),
        ("dx^2 * V", "do not commute"),
        ("<V>_1^2", "do not commute"),
        ("<<V>_1>_1", "takes a function"),
        ("dx <V>_1", "only a function has a derivative"),
        ("dx^-1 V", "negative order"),
        ("dt mu_{0,0}", "only V at the midpoint"),
        ("h^1.5", "before this number"),
        ("0.123 456", "before this number"),
        ("0,5", "found `,`"),
        ("V^(4)", "for a derivative"),
        ("V (1/2)", "no space"),
        ("V(V)", "fraction of the step"),
        ("1/V", "can divide"),
        ("1/(1 + h)", "can divide"),
        ("1/(h - h)", "by zero"),
        ("ihε", "put spaces"),
        ("esp", "did you mean `eps`?"),
        ("mu", "expected indices"),
        ("mu_{1}", "expected indices"),
        ("mu_{x,1}", "whole number"),
        ("psi", "is a kernel"),
        ("Λ[W0]_{1,1}", "not a kernel"),
        ("Λ[psi]_{1,1}", "more times"),
        ("Λ[ζ - 1/2]_{1,1}", "same degree"),
        ("Λ[i ζ]_{1,1}", "no i or ε"),
        ("Λ[ζ']_{1,1}", "polynomial"),
        ("Λ[1]_{e}", "at least one time"),
        ("V(t) + i h eps dx^2", "advances time itself"),
        ("V - V", "no exponent other than zero"),
    ] {
        assert_refused(read_formula(formula), reason);
    }
    assert_refused(simplify("f * <g>_1"), "do not commute");
    assert_refused(simplify("h <h>_1"), "do not commute");
    assert_refused(simplify("<f(x)>_1"), "no argument");
    assert_refused(simplify("<eps'>_1"), "is a constant");
    assert_refused(simplify("dt f"), "belong in a scheme");
}

#[test]
fn a_malformed_file_is_refused() {
    for (source, reason) in [
        ("", "expected a step"),
        ("order 2", "expected `=`"),
        ("step = exp(V)", "must state the `order`"),
        ("order = 0", "from 1 to 22"),
        ("order = 2.5", "found `.`"),
        ("order = 2\norder = 2", "given twice"),
        ("format = 2\nnew syntax = ?", "has format 2"),
        ("digits = 2", "from 4"),
        ("semiclassical = yes", "`true` or `false`"),
        ("semiclasical = true", "did you mean `semiclassical`?"),
        (
            "order = 2\ndigit = 9\nstep = exp(V)",
            "did you mean `digits`?",
        ),
        ("name = \"open", "double quotes"),
        ("A = V\nA = V", "defined twice"),
        ("mu_{0,0} = h V", "built in"),
        ("k(h, s, s) = s", "already in use"),
        ("step = V", "expected an exponential"),
        (r#"{"format": 2, "new": 0}"#, "has format 2"),
        (r#"{"order": 2}"#, "missing field `stages`"),
        (r#"{"order": 2, "semiclasical": true}"#, "unknown field"),
        (r#"{"order": 2, "basis": "fourier"}"#, "unknown variant"),
        (r#"{"order": 2, "stages": ["#, "EOF"),
    ] {
        assert_refused(Scheme::parse(source), reason);
    }
}

#[test]
fn a_malformed_json_term_is_refused() {
    let with_factor = |factor: &str| format!(r#"1, "factors": [{factor}]"#);
    for (rest, reason) in [
        (r#""h""#.into(), "expected a number"),
        ("null".into(), "expected a number"),
        (r#"1, "i": 2"#.into(), "0 or 1"),
        (r#"1, "h": 32767"#.into(), "past the limit"),
        (r#"1, "k": 65535"#.into(), "past the limit"),
        (with_factor(&["{}"; 65].join(",")), "limit of 64 items"),
        (with_factor(r#"{"name": "W"}"#), "unknown variant"),
        (with_factor(r#"{"name": "V", "j": 1}"#), "V takes"),
        (with_factor(r#"{"name": "V", "x": 1024}"#), "past the limit"),
        (
            with_factor(r#"{"name": "mu", "j": 4294967296, "k": 4294967296}"#),
            "past the limit",
        ),
        (
            with_factor(r#"{"name": "Lambda", "kernel": 0, "derivatives": [1]}"#),
            "no kernel 0",
        ),
    ] {
        let json =
            format!(r#"{{"order": 2, "stages": [{{"terms": [{{"coefficient": {rest}}}]}}]}}"#);
        assert_refused(Scheme::parse(&json), reason);
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let primes = (2..20_000)
        .map(|n| format!("1/{n}"))
        .collect::<Vec<_>>()
        .join(" + ");
    for (formula, reason) in [
        ("(".repeat(100_000), "nest at most"),
        ("dx ".repeat(100_000), "nest at most"),
        ("Λ[".repeat(100_000), "nest at most"),
        (format!("V{}", "'".repeat(100_000)), "order of a derivative"),
        (
            format!("V{}", "\u{307}".repeat(100_000)),
            "order of a derivative",
        ),
        ("9".repeat(100_000), "at most 5000 digits"),
        ("x".repeat(100_000), "at most 100 characters"),
        (primes, "number of digits"),
        ("1e99999999999".into(), "at most 5000"),
        ("((9^255)^255)^255".into(), "number of digits"),
        ("h^256".into(), "at most 255"),
        ("(h^255)^255".into(), "power of h"),
        ("V^65".into(), "number of factors"),
        ("<V>_129".into(), "at most 128"),
        ("dx^255".into(), "limit of 128"),
        ("dx^255 dx^255 V".into(), "order of a derivative"),
        ("mu_{6,6}".into(), "degree of a kernel"),
        ("Λ[1]_{0,0,0,0,0,0,0,0,0,0,0,0,0}".into(), "number of times"),
        ("V(1e-300)".into(), "digits in a time"),
    ] {
        assert_refused(read_formula(&formula), reason);
    }
    let stages = format!("step = palindrome {}", "exp(V) ".repeat(501));
    assert_refused(Scheme::parse(&stages), "number of stages");
    assert_refused(simplify(&" ".repeat(limits::SOURCE_BYTES + 1)), "64 MiB");
}

#[test]
fn a_short_formula_cannot_expand_without_end() {
    for formula in [
        "(V + V' + V'' + V''' + h + eps + nu_0 + nu_1)^60",
        "dx^200 V^60",
        "<V^60>_100",
        "[<V^30>_60, <V'^30>_61]",
        "Λ[(ζ1 ζ2 ζ3 ζ4 ζ5 ζ6 ζ7 ζ8)^4]_{e,0,0,0,0,0,0,0,1}",
    ] {
        assert_refused(read_formula(formula), "limit");
    }
    let nested = format!(
        "{}g{}",
        "[<f>_3 + <g>_2, [<g>_3, ".repeat(20),
        "]]".repeat(20)
    );
    assert_refused(simplify(&nested), "limit");
    let (open, close) = ("(".repeat(60), ")".repeat(60));
    let calls = (1..12).map(|n| format!("f{n}(a) = 2 {open}f{}(a){close}\n", n - 1));
    let calls = format!("f0(a) = a\n{}A = f11(1)", calls.collect::<String>());
    assert_refused(Scheme::parse(&calls), "limit");
    let squares = (1..40).map(|n| format!("A{n} = (A{} + {n})^2\n", n - 1));
    let squares = format!("A0 = h + eps + V\n{}", squares.collect::<String>());
    assert_refused(Scheme::parse(&squares), "limit");
}
