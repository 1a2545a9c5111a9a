//! Taylor-mode differentiation.
//!
//! A jet lists an expression and its derivatives up to some order. Each operation has a recurrence
//! that gives its jet from those of its operands. The recurrences run on expressions, not numbers,
//! so zeros and constants fold away once and cost nothing per point.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG10_E};
use std::sync::Arc;

use crate::expr::formula::{
    Elementary, Expr, Function, Graph, Node, Op, Operator, Variable, power_digits,
};
use crate::expr::table::Samples;

pub(super) type Jet = Vec<Expr>;

/// `expr` and its first `order` derivatives. Where it is piecewise, they are those of the pieces.
pub(crate) fn jet(expr: &Expr, variable: Variable, order: usize) -> Jet {
    if order == 0 {
        return vec![expr.clone()];
    }
    let zero = Expr::from(0.0);
    Graph::of(expr).fold(|node, jets: &[Jet]| {
        if node.expr.depends_on(variable) {
            return jet_of(node, jets, order);
        }
        let mut jet = vec![node.expr.clone()];
        jet.resize(order + 1, zero.clone());
        jet
    })
}

/// The jet of a node that varies, given the `jets` of the nodes before it.
pub(super) fn jet_of(node: &Node, jets: &[Jet], order: usize) -> Jet {
    let value = node.expr.clone();
    let mut jet = match &node.op {
        Op::Unary(function, a) => unary(function, value, &jets[*a]),
        Op::Binary(operator, a, b) => binary(*operator, value, &jets[*a], &jets[*b]),
        Op::Sampled(samples, position) => sampled(samples, value, position.map(|a| &jets[a][..])),
        Op::CellMean(_, a) => [&[value], &jets[*a][1..]].concat(),
        _ => vec![value, 1.0.into()],
    };
    jet.resize_with(order + 1, || 0.0.into());
    jet
}

fn sampled(samples: &Samples, value: Expr, position: [&[Expr]; 3]) -> Jet {
    let moves = |axis: &usize| !position[*axis][1].is_zero();
    match (0..3).filter(moves).collect::<Vec<_>>()[..] {
        [axis] => compose(position[axis], |m| {
            let derivative = Arc::new(samples.differentiated(axis, m));
            Expr::new(Op::Sampled(derivative, position.map(|u| u[0].clone())))
        }),
        _ => recur(value, position[0], |_, _| f64::NAN.into()),
    }
}

fn binary(operator: Operator, value: Expr, a: &[Expr], b: &[Expr]) -> Jet {
    match operator {
        Operator::Add | Operator::Sub | Operator::Prefer => {
            recur(value, a, |_, k| Expr::binary(operator, &a[k], &b[k]))
        }
        Operator::Mul => product(a, b),
        Operator::Div => quotient(value, a, b),
        Operator::Min | Operator::Max => {
            let lead = if operator == Operator::Max {
                &a[0] - &b[0]
            } else {
                &b[0] - &a[0]
            };
            let is_a = lead.step();
            recur(value, a, |_, k| {
                masked(&is_a, &a[k]) + masked(&(1.0 - &is_a), &b[k])
            })
        }
        Operator::Flush | Operator::Where => {
            recur(value, a, |_, k| Expr::binary(operator, &a[k], &b[0]))
        }
        Operator::Atan2 => {
            let radius_squared = binary(
                Operator::Add,
                a[0].powi(2) + b[0].powi(2),
                &square(a),
                &square(b),
            );
            let turning: Jet = (0..a.len() - 1)
                .map(|k| leibniz(&a[1..], b, k) - leibniz(&b[1..], a, k))
                .collect();
            let slope = quotient(&turning[0] / &radius_squared[0], &turning, &radius_squared);
            [vec![value], slope].concat()
        }
        Operator::Mod => recur(value, a, |_, k| &a[k] - (&a[0] / &b[0]).floor() * &b[k]),
    }
}

/// Trailing zeros may be left off the result.
fn unary(function: &Function, value: Expr, u: &[Expr]) -> Jet {
    match function {
        Function::Elementary(function) => elementary(*function, value, u),
        Function::Powi(n) if *n > 0 && !is_linear(u) => {
            power_digits(*n).fold(u.to_vec(), |power, set| {
                let square = square(&power);
                if set { product(&square, u) } else { square }
            })
        }
        Function::Powi(n) => power(value, u, f64::from(*n)),
        Function::Powf(exponent) => power(value, u, *exponent),
        Function::Sinc { order } => compose(u, |m| u[0].apply(Function::Sinc { order: order + m })),
        Function::Table { table, order } => compose(u, |m| match order + m {
            order if order > table.rows.degree() => 0.0.into(),
            order => u[0].apply(Function::Table {
                table: table.clone(),
                order,
            }),
        }),
        Function::Series { series, order } => compose(u, |m| {
            let (series, order) = (series.clone(), order + m);
            u[0].apply(Function::Series { series, order })
        }),
        Function::Signal(_) => recur(value, u, |_, _| f64::NAN.into()),
    }
}

fn elementary(function: Elementary, value: Expr, u: &[Expr]) -> Jet {
    use Elementary::*;
    let with_slope = |slope: Jet| recur(value.clone(), u, |_, k| chain(u, &slope, k));
    let raised = |base: &[Expr], exponent: f64| power(base[0].pow(exponent), base, exponent);
    let one_plus_square = |sign: f64| {
        let mut sum = scaled(sign, &square(u));
        sum[0] = 1.0 + &sum[0];
        sum
    };
    match function {
        Neg => scaled(-1.0, u),
        Exp => exponential(value, u),
        Sin => oscillator(value, u[0].cos(), -1.0, u),
        Cos => oscillator(value, -u[0].sin(), -1.0, u),
        Sinh => oscillator(value, u[0].cosh(), 1.0, u),
        Cosh => oscillator(value, u[0].sinh(), 1.0, u),
        Tan => tangent(value.clone(), 1.0 + value.powi(2), 1.0, u),
        // The slope 1 − tanh² would lose every digit in the tails.
        Tanh => tangent(value, u[0].sech().powi(2), -1.0, u),
        Sech => {
            let tanh = elementary(Tanh, u[0].tanh(), u);
            let logarithmic_slope = scaled(-1.0, &product(&u[1..], &tanh));
            recur(value, u, |sech, k| leibniz(&logarithmic_slope, sech, k - 1))
        }
        Log | Log10 => {
            let slope = quotient(&u[1] / &u[0], &u[1..], u);
            let slope = scaled(if function == Log { 1.0 } else { LOG10_E }, &slope);
            [vec![value], slope].concat()
        }
        Abs => recur(value, u, |_, k| u[0].sign() * &u[k]),
        Sign | Step | Floor | Ceil | Round => vec![value],
        Erf | Erfc => {
            let exponent = scaled(-1.0, &square(u));
            let height = if function == Erf {
                FRAC_2_SQRT_PI
            } else {
                -FRAC_2_SQRT_PI
            };
            with_slope(exponential(height * exponent[0].exp(), &exponent))
        }
        Atan => with_slope(raised(&one_plus_square(1.0), -1.0)),
        Asinh => with_slope(raised(&one_plus_square(1.0), -0.5)),
        Asin => with_slope(raised(&one_plus_square(-1.0), -0.5)),
        Acos => with_slope(scaled(-1.0, &raised(&one_plus_square(-1.0), -0.5))),
    }
}

/// A jet as long as `like` that starts with `value`. `next` gives entry `k` from those before it.
fn recur(value: Expr, like: &[Expr], mut next: impl FnMut(&[Expr], usize) -> Expr) -> Jet {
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
fn leibniz(a: &[Expr], b: &[Expr], k: usize) -> Expr {
    convolve(a, b, k, |j| binomial(k, j))
}

/// Derivative `k` of a square, with the equal terms paired.
fn leibniz_square(a: &[Expr], k: usize) -> Expr {
    convolve(&a[..=k / 2], a, k, |j| {
        binomial(k, j) * if 2 * j == k { 1.0 } else { 2.0 }
    })
}

/// Derivative `k` of `f(u)`, given the jet of `f′(u)`.
fn chain(u: &[Expr], slope: &[Expr], k: usize) -> Expr {
    leibniz(&u[1..], slope, k - 1)
}

fn scaled(factor: f64, a: &[Expr]) -> Jet {
    a.iter().map(|entry| factor * entry).collect()
}

fn product(a: &[Expr], b: &[Expr]) -> Jet {
    recur(&a[0] * &b[0], a, |_, k| leibniz(a, b, k))
}

fn square(a: &[Expr]) -> Jet {
    recur(a[0].powi(2), a, |_, k| leibniz_square(a, k))
}

fn is_linear(u: &[Expr]) -> bool {
    u[0].degree_in_space().is_some() && u.iter().skip(2).all(Expr::is_zero)
}

fn flush(value: &Expr, vanishing: &Expr) -> Expr {
    Expr::binary(Operator::Flush, value, vanishing)
}

/// `mask · value`, and zero where the mask is, whatever the value.
fn masked(mask: &Expr, value: &Expr) -> Expr {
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
fn quotient(value: Expr, a: &[Expr], b: &[Expr]) -> Jet {
    let reciprocal = 1.0 / &b[0];
    recur(value, a, |q, k| {
        guarded((&a[k] - leibniz(q, b, k)) * &reciprocal, &b[0], &reciprocal)
    })
}

/// Solves `f′ = u′ f`.
fn exponential(value: Expr, u: &[Expr]) -> Jet {
    recur(value, u, |f, k| guarded(chain(u, f, k), &u[0], &f[0]))
}

/// Solves `f′ = u′ g` and `g′ = sign · u′ f`.
fn oscillator(value: Expr, slope: Expr, sign: f64, u: &[Expr]) -> Jet {
    let signed = scaled(sign, u);
    let mut g = vec![slope];
    recur(value, u, |f, k| {
        g.push(chain(&signed, f, k));
        chain(u, &g, k)
    })
}

/// Solves `f′ = u′ (1 + sign · f²)`, given the bracket's value as `slope`.
fn tangent(value: Expr, slope: Expr, sign: f64, u: &[Expr]) -> Jet {
    let mut g = vec![slope];
    recur(value, u, |f, k| {
        if k > 1 {
            g.push(sign * leibniz_square(f, k - 1));
        }
        guarded(chain(u, &g, k), &u[0], &g[0])
    })
}

/// The jet of `uᶜ`. In general it solves `f′ u = c u′ f`, which divides by `u`.
fn power(value: Expr, u: &[Expr], c: f64) -> Jet {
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
fn compose(u: &[Expr], derivative: impl Fn(usize) -> Expr) -> Jet {
    if is_linear(u) {
        return recur(derivative(0), u, |_, m| u[1].powi(m as i32) * derivative(m));
    }
    (0..u.len()).rev().fold(Vec::new(), |slope, m| {
        recur(derivative(m), &u[m..], |_, k| chain(u, &slope, k))
    })
}
