use std::f64::consts::{E, PI};

use super::*;
use crate::syntax::MAX_LENGTH;
use crate::syntax::MAX_NESTING;

#[test]
fn expressions_mean_what_people_expect() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-x", 0.125),
        ("2^-x*4", 0.5),
        ("12/x/2 - 1 - t", 0.5),
        ("x*-t + +1 - -1", 0.5),
        (".5 + 5. + 25e-2 + 1.25D+1 + 1E1", 28.25),
        ("−x² × 2 · t + 2⁻¹ + 2¹⁰ + 5e−1", 1016.0),
        ("\u{feff}x\u{a0}+\r\n\t1\u{202f}", 4.0),
        ("pi + π", 2.0 * PI),
        ("e", E),
        ("(-x)^3", -27.0),
        (
            "floor(-t) + 10*ceil(t) + 100*round(x + t) + round(t)",
            409.0,
        ),
        ("mod(x, 2) + 10*mod(-t, x) + 100*mod(x, -2)", -74.0),
        ("atan2(0, -x) + atan2(t, t)", 1.25 * PI),
        ("hypot(x, 4) + hypot(x, 4, 12)", 18.0),
        ("re((x + i)^2) + im(conj(x + i*t))", 7.5),
        ("pow(x, 2) + min(x, t, 1) + max(x, t)", 12.5),
        ("step(0) + heaviside(-1e-300) + sign(0) + sinc(0)", 2.0),
        (
            "window(t, 0.5, 1) + 2*window(t, 0, 0.5) + 4*window(t, 1, 0)",
            1.0,
        ),
    ] {
        assert_close(value_at(&parse(text), 3.0, 0.5), expected, 2e-16, text);
    }
}

#[test]
fn mistakes_are_named_and_placed() {
    for (text, culprit, message) in [
        ("1 + 2x", "x", "write `2*x`"),
        ("2(x+1)", "(", "write `2*(`"),
        ("x(1+t)", "x", "write `x*(…)`"),
        ("1 000", "000", "between `1` and `000`"),
        ("1,5*x", ",", "decimals with a point"),
        ("sni(x)", "sni", "did you mean `sin`"),
        ("Exp(x)", "Exp", "did you mean `exp`"),
        ("feild(t)", "feild", "did you mean `field`"),
        ("ω + PI", "ω", "unknown name `ω`"),
        ("2*PI", "PI", "did you mean `pi`"),
        ("sin(πx)", "πx", "did you mean `π*x`"),
        ("sin x", "sin", "`sin(…)`"),
        ("x*field", "field", "`field(…)`"),
        ("1 + sin(x, t)", "sin(x, t)", "takes 1 argument, but has 2"),
        ("window(t)", "window(t)", "`window(t, start, end)`"),
        ("max()", "max()", "2 or more"),
        ("2*(x + sin(t)", "(", "never closed"),
        ("x)", ")", "closes nothing"),
        ("x + * t", "*", "found `*`"),
        ("x + ", "", "after `+`"),
        (" ", "", "empty"),
        ("x²^3", "^", "needs brackets"),
        ("|x|", "|", "`abs(…)`"),
        (
            "exp(1j*x)",
            "j",
            "the imaginary unit is `i`; for `1j`, write `i`",
        ),
        ("2.5im*x", "im", "write `2.5*i`"),
        ("exp(j*x)", "j", "the imaginary unit is `i`"),
        ("exp(I*x)", "I", "did you mean `i`"),
        ("abs(psi)^2", "psi", "the equation is linear"),
        ("abs(u(x, t))^2", "u", "the equation is linear"),
        ("x^2 + y^2", "y", "`[grid] y`"),
        ("np.sin(x)", ".", "`sin` for `np.sin`"),
        ("x % 2", "%", "`mod(x, period)`"),
        ("cot(x)", "cot", "`1/tan(u)`"),
        ("flor(x)", "flor", "did you mean `floor`"),
        ("mod(x)", "mod(x)", "`mod(x, period)`"),
        ("re(erf(i*x))", "re(erf(i*x))", "erf needs a real argument"),
        ("1e999", "1e999", "too large"),
    ] {
        let error = scope().parse(text).unwrap_err();
        assert!(error.to_string().contains(message), "{text}: {error}");
        assert_eq!(&text[error.span().unwrap()], culprit, "{text}");
    }
}

#[test]
fn constants_hide_built_in_constants_but_not_variables() {
    let mut scope = scope();
    for (name, value) in [("e", 2.0), ("ω₀", 3.0), ("step", 5.0)] {
        scope.define(name, value.into()).unwrap();
    }
    assert_eq!(
        scope.parse("e^ω₀ + step*step(1)").unwrap().value(),
        Ok(13.0)
    );
    for (name, message) in [
        ("x", "position"),
        ("t", "time"),
        ("i", "imaginary"),
        ("e", "twice"),
        ("field", "twice"),
        ("a-b", "not a name"),
        ("", "not a name"),
    ] {
        let error = scope.define(name, 1.0.into()).unwrap_err();
        assert!(error.to_string().contains(message), "{name}: {error}");
    }
}

#[test]
fn own_names_hide_the_later_functions_and_the_hints() {
    let mut scope = Scope::new();
    let ramp = Table::new(
        vec![0.0, 1.0],
        vec![0.0, 8.0],
        Interpolation::Linear,
        Outside::Zero,
    );
    scope.define_table("floor", ramp.unwrap()).unwrap();
    for name in ["mod", "y", "j", "psi", "epsilon"] {
        scope.define(name, 2.0.into()).unwrap();
    }
    let value = scope.parse("floor(0.5) + mod*y*j*psi").unwrap().value();
    assert_eq!(value, Ok(20.0));
    let message = |text| scope.parse(text).unwrap_err().to_string();
    assert!(message("2j").contains("`2*j`"));
    assert!(message("hbar*x").contains("`epsilon`"));
}

#[test]
fn free_names_are_listed_once_in_order() {
    assert_eq!(
        Scope::free_names("b*sin(a*x + t) + 1e3*e*b + i*field (δ)"),
        Ok(vec!["b", "a", "e", "δ"])
    );
}

#[test]
fn limits_are_errors() {
    let nested = |depth| format!("{}x{}", "sin(".repeat(depth), ")".repeat(depth));
    assert!(parse(&nested(MAX_NESTING)).depends_on_space());
    for (text, message) in [
        (nested(MAX_NESTING + 1), "nested"),
        ("(".repeat(100_000), "nested"),
        ("-".repeat(100_000), "nested"),
        ("x^".repeat(100_000), "nested"),
        ("x+".repeat(150_000) + "x", "operations"),
        (" ".repeat(MAX_LENGTH + 1), "bytes"),
    ] {
        assert!(
            scope()
                .parse(&text)
                .unwrap_err()
                .to_string()
                .contains(message),
            "{message}"
        );
    }
}

#[test]
fn doubling_through_constants_meets_the_limit() {
    let mut scope = Scope::new();
    scope.define("c0", Expr::x()).unwrap();
    let error = (0..64).try_for_each(|k| {
        scope.define(
            &format!("c{}", k + 1),
            scope.parse(&format!("c{k} * c{k}"))?,
        )
    });
    assert!(error.unwrap_err().to_string().contains("operations"));
}

#[test]
fn long_chains_need_no_deep_stack() {
    let sum = parse(&("x*t + ".repeat(40_000) + "0"));
    assert_eq!(derivatives_at(&sum, 1, 2.0, 0.5), [40_000.0, 20_000.0]);
    assert_eq!(sum.separate().modes.len(), 1);

    let tower = (0..300_000).fold(Expr::x(), |inner, _| inner + 1.0);
    assert_eq!(value_at(&tower, 1.0, 0.0), 300_001.0);
}

#[test]
fn shared_subexpressions_are_visited_once() {
    let doubled = (0..200).fold(Expr::x() * Expr::t(), |half, _| &half + &half);
    let factor = 2.0_f64.powi(200);
    assert_eq!(
        derivatives_at(&doubled, 1, 3.0, 1.0),
        [3.0 * factor, factor]
    );
    assert_eq!(
        value_at(&doubled.separate().modes[0].time, 0.0, 1.0),
        factor
    );
}
