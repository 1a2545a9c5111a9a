//! The recurrences that give a jet from others. They run on expressions, not numbers, so zeros and
//! constants fold away once and cost nothing per point.

use crate::formula::{Expr, Operator};

/// An expression and its derivatives up to some order.
pub(super) type Jet = Vec<Expr>;

/// A jet as long as `like` that starts with `value`. `next` gives entry `k` from those before it.
pub(super) fn recur(
    value: Expr,
    like: &[Expr],
    mut next: impl FnMut(&[Expr], usize) -> Expr,
) -> Jet {
    let mut jet = vec![value];
    for k in 1..like.len() {
        jet.push(next(&jet, k));
    }
    jet
}

/// `Σ weight(j) aⱼ bₖ₋ⱼ`, over those `j` for which both entries exist.
fn convolve(a: &[Expr], b: &[Expr], k: usize, weight: impl Fn(usize) -> f64) -> Expr {
    (0..=k)
        .filter_map(|j| Some((j, a.get(j)?, b.get(k - j)?)))
        .filter(|(_, a, b)| !a.is_zero() && !b.is_zero())
        // The weight joins a factor that is the same at every point, if there is one.
        .map(|(j, a, b)| {
            if b.depends_on_space() {
                weight(j) * a * b
            } else {
                weight(j) * b * a
            }
        })
        .sum()
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |c, j| c * (n as f64 - j as f64) / (j + 1) as f64)
}

/// Derivative `k` of a product.
pub(super) fn leibniz(a: &[Expr], b: &[Expr], k: usize) -> Expr {
    convolve(a, b, k, |j| binomial(k, j))
}

/// Derivative `k` of a square, with the equal terms paired.
fn leibniz_square(a: &[Expr], k: usize) -> Expr {
    convolve(&a[..=k / 2], a, k, |j| {
        binomial(k, j) * if 2 * j == k { 1.0 } else { 2.0 }
    })
}

/// Derivative `k` of `f(u)`, given the jet of `f′(u)`.
pub(super) fn chain(u: &[Expr], slope: &[Expr], k: usize) -> Expr {
    leibniz(&u[1..], slope, k - 1)
}

pub(super) fn scaled(factor: f64, a: &[Expr]) -> Jet {
    a.iter().map(|entry| factor * entry).collect()
}

pub(super) fn product(a: &[Expr], b: &[Expr]) -> Jet {
    recur(&a[0] * &b[0], a, |_, k| leibniz(a, b, k))
}

pub(super) fn square(a: &[Expr]) -> Jet {
    recur(a[0].powi(2), a, |_, k| leibniz_square(a, k))
}

pub(super) fn is_linear(u: &[Expr]) -> bool {
    u[0].degree_in_space().is_some() && u.iter().skip(2).all(Expr::is_zero)
}

fn flush(value: &Expr, vanishing: &Expr) -> Expr {
    Expr::binary(Operator::Flush, value, vanishing)
}

/// `mask · value`, and zero where the mask is, whatever the value.
pub(super) fn masked(mask: &Expr, value: &Expr) -> Expr {
    flush(&(mask * value), mask)
}

/// Flushes a derivative unless `u` is a polynomial, whose own derivatives do not overflow.
fn guarded(derivative: Expr, u: &Expr, vanishing: &Expr) -> Expr {
    match u.degree_in_space() {
        Some(_) => derivative,
        None => flush(&derivative, vanishing),
    }
}

/// Solves `q b = a`.
pub(super) fn quotient(value: Expr, a: &[Expr], b: &[Expr]) -> Jet {
    let reciprocal = 1.0 / &b[0];
    recur(value, a, |q, k| {
        guarded((&a[k] - leibniz(q, b, k)) * &reciprocal, &b[0], &reciprocal)
    })
}

/// Solves `f′ = u′ f`.
pub(super) fn exponential(value: Expr, u: &[Expr]) -> Jet {
    recur(value, u, |f, k| guarded(chain(u, f, k), &u[0], &f[0]))
}

/// Solves `f′ = u′ g` and `g′ = sign · u′ f`.
pub(super) fn oscillator(value: Expr, slope: Expr, sign: f64, u: &[Expr]) -> Jet {
    let signed = scaled(sign, u);
    let mut g = vec![slope];
    recur(value, u, |f, k| {
        g.push(chain(&signed, f, k));
        chain(u, &g, k)
    })
}

/// Solves `f′ = u′ (1 + sign · f²)`, given the bracket's value as `slope`.
pub(super) fn tangent(value: Expr, slope: Expr, sign: f64, u: &[Expr]) -> Jet {
    let mut g = vec![slope];
    recur(value, u, |f, k| {
        if k > 1 {
            g.push(sign * leibniz_square(f, k - 1));
        }
        guarded(chain(u, &g, k), &u[0], &g[0])
    })
}

/// The jet of `uᶜ`. In general it solves `f′ u = c u′ f`, which divides by `u`.
pub(super) fn power(value: Expr, u: &[Expr], c: f64) -> Jet {
    if is_linear(u) {
        return compose(u, |m| match (0..m).map(|j| c - j as f64).product() {
            0.0 => 0.0.into(),
            falling => falling * u[0].pow(c - m as f64),
        });
    }
    let reciprocal = 1.0 / &u[0];
    // This vanishes where the base is zero throughout, as `max(0, x)` is on the left.
    let activity: Expr = u.iter().map(Expr::abs).sum();
    recur(value, u, |f, k| {
        let weight = |j| c * binomial(k - 1, j) - binomial(k - 1, j + 1);
        let derivative = convolve(&u[1..], f, k - 1, weight) * &reciprocal;
        if c > k as f64 {
            flush(&derivative, &f[0])
        } else {
            guarded(
                derivative,
                &u[0],
                if c > 0.0 { &activity } else { &reciprocal },
            )
        }
    })
}

/// The jet of `f(u)`, given each derivative of `f` at `u`: the chain rule from the top down.
pub(super) fn compose(u: &[Expr], derivative: impl Fn(usize) -> Expr) -> Jet {
    if is_linear(u) {
        return recur(derivative(0), u, |_, m| u[1].powi(m as i32) * derivative(m));
    }
    (0..u.len()).rev().fold(Vec::new(), |slope, m| {
        recur(derivative(m), &u[m..], |_, k| chain(u, &slope, k))
    })
}
