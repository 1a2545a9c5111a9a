//! What to write in place of names that people bring from papers and from other programs.

const LINEAR: &str = "the equation is linear, so the state cannot appear in an expression";

/// Advice on an unknown name that stands alone, given which names are `known`.
pub(super) fn for_value(name: &str, known: impl Fn(&str) -> bool) -> Option<String> {
    Some(match name {
        "y" | "z" => format!("to make it an axis, give `[grid] {name}` as for `x`"),
        "r" if known("z") => "for the radius, write `hypot(x, y, z)`".into(),
        "r" if known("y") => "for the radius, write `hypot(x, y)`".into(),
        "r" => "the position is `x`".into(),
        "j" | "J" | "𝑖" | "ⅈ" => IMAGINARY_UNIT.into(),
        "psi" | "Psi" | "ψ" | "Ψ" | "u" | "rho" | "ρ" | "wavefunction" | "density" => {
            format!("{LINEAR}; if it is a constant, define it")
        }
        "hbar" | "h_bar" | "ħ" | "ℏ" | "ε" | "ϵ" if known("epsilon") => {
            "the equation calls the reduced Planck constant `epsilon`".into()
        }
        "m" if known("mass") => "the mass is `mass`".into(),
        "time" => "the time is `t`".into(),
        "inf" | "Inf" | "infinity" | "Infinity" | "oo" => {
            "for a hard wall, use a large number such as `1e6`".into()
        }
        _ => return None,
    })
}

pub(super) const IMAGINARY_UNIT: &str = "the imaginary unit is `i`";

/// Advice on an unknown name that a bracket follows.
pub(super) fn for_function(name: &str) -> Option<String> {
    let spelling = match name.to_lowercase().as_str() {
        "psi" | "ψ" | "u" => return Some(LINEAR.into()),
        "where" | "if" | "ifelse" | "piecewise" | "rect" | "box" => {
            return Some(SWITCHES.into());
        }
        "delta" | "δ" | "dirac" | "diracdelta" => "window(x, -a/2, a/2)/a",
        "theta" | "θ" | "unitstep" | "heavisidetheta" => "step(u)",
        "real" => "re(u)",
        "imag" => "im(u)",
        "conjugate" => "conj(u)",
        "angle" | "arg" => "atan2(im(u), re(u))",
        "fabs" | "absolute" => "abs(u)",
        "sgn" | "signum" => "sign(u)",
        "fmod" | "rem" | "remainder" | "modulo" => "mod(u, period)",
        "power" => "pow(base, exponent)",
        "minimum" | "fmin" => "min(a, b)",
        "maximum" | "fmax" => "max(a, b)",
        "clip" | "clamp" => "min(max(u, low), high)",
        "square" | "sqr" => "u^2",
        "abs2" => "abs(u)^2",
        "cot" => "1/tan(u)",
        "sec" => "1/cos(u)",
        "csc" | "cosec" => "1/sin(u)",
        "coth" => "1/tanh(u)",
        "csch" | "cosech" => "1/sinh(u)",
        "acosh" | "arccosh" => "log(u + sqrt(u^2 - 1))",
        "atanh" | "arctanh" => "log((1 + u)/(1 - u))/2",
        "log2" => "log(u)/log(2)",
        "log1p" => "log(1 + u)",
        "expm1" => "exp(u) - 1",
        "cis" => "exp(i*u)",
        _ => return None,
    };
    Some(format!("write it as `{spelling}`"))
}

pub(super) const SWITCHES: &str = "switch a term with `step(…)` or `window(t, start, end)`";
