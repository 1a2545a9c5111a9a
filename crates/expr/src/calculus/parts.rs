//! The real and imaginary parts of a complex expression, as real expressions.

use std::f64::consts::LOG10_E;

use crate::error::ExprError;
use crate::formula::{Elementary, Expr, Function, Graph, Op, Operator, power_digits};

/// The real part and the imaginary part.
type Parts = [Expr; 2];

impl Expr {
    /// The real and imaginary parts. One that vanishes by the form of the expression is the number 0.
    ///
    /// It fails if a complex argument goes to `erf`, a switch, a table or an inverse function.
    pub(crate) fn parts(&self) -> Result<[Expr; 2], ExprError> {
        let graph = Graph::of(self);
        let mut done: Vec<Parts> = Vec::with_capacity(graph.nodes.len());
        for node in &graph.nodes {
            done.push(match node.op {
                _ if !node.expr.is_complex() => real(node.expr.clone()),
                // |z|² is smooth where |z| is not.
                Op::Unary(Function::Powi(n), a)
                    if n % 2 == 0 && modulus_of(&graph, a).is_some() =>
                {
                    let z = modulus_of(&graph, a).unwrap_or(a);
                    real(norm_squared(&done[z]).powi(n / 2))
                }
                Op::Unary(ref function, a) => unary(function, &done[a])?,
                Op::Binary(operator, a, b) => binary(operator, &done[a], &done[b])?,
                _ => [0.0.into(), 1.0.into()],
            });
        }
        Ok(done.swap_remove(graph.roots[0]))
    }
}

fn modulus_of(graph: &Graph, place: usize) -> Option<usize> {
    match graph.nodes[place].op {
        Op::Unary(Function::Elementary(Elementary::Abs), z) => Some(z),
        _ => None,
    }
}

fn real(value: Expr) -> Parts {
    [value, 0.0.into()]
}

fn norm_squared([a, b]: &Parts) -> Expr {
    a.powi(2) + b.powi(2)
}

fn product([a, b]: &Parts, [c, d]: &Parts) -> Parts {
    [a * c - b * d, a * d + b * c]
}

fn quotient(z: &Parts, w @ [c, d]: &Parts) -> Parts {
    if d.is_zero() {
        return z.each_ref().map(|part| part / c);
    }
    product(z, &[c.clone(), -d]).map(|part| part / norm_squared(w))
}

fn polar(modulus: &Expr, angle: &Expr) -> Parts {
    [modulus * angle.cos(), modulus * angle.sin()]
}

fn binary(operator: Operator, z: &Parts, w: &Parts) -> Result<Parts, ExprError> {
    match operator {
        Operator::Add | Operator::Sub => Ok([0, 1].map(|k| Expr::binary(operator, &z[k], &w[k]))),
        Operator::Mul => Ok(product(z, w)),
        Operator::Div => Ok(quotient(z, w)),
        _ if z[1].is_zero() && w[1].is_zero() => Ok(real(Expr::binary(operator, &z[0], &w[0]))),
        _ => Err(ExprError::new(format!(
            "{} needs real arguments",
            operator.name()
        ))),
    }
}

/// The principal value.
fn unary(function: &Function, z @ [a, b]: &Parts) -> Result<Parts, ExprError> {
    use Elementary::{Abs, Cos, Cosh, Exp, Log, Log10, Neg, Sech, Sin, Sinh, Tan, Tanh};
    let angle = || b.atan2(a);
    let logarithm = || [0.5 * norm_squared(z).ln(), angle()];
    let sine = || [a.sin() * b.cosh(), a.cos() * b.sinh()];
    // Both are in terms of functions of the real part that cannot overflow.
    let tanh = |a: &Expr, b: &Expr| {
        let (tanh, sech) = ((2.0 * a).tanh(), (2.0 * a).sech());
        let below = 1.0 + (2.0 * b).cos() * &sech;
        [tanh / &below, (2.0 * b).sin() * sech / below]
    };
    let sech = || quotient(&real(a.sech()), &[b.cos(), a.tanh() * b.sin()]);
    Ok(match *function {
        Function::Powf(exponent) => {
            polar(&norm_squared(z).pow(exponent / 2.0), &(exponent * angle()))
        }
        Function::Elementary(Log) => logarithm(),
        Function::Elementary(Log10) => logarithm().map(|part| LOG10_E * part),
        // Negating the zero in −1 + 0i would put it on the far side of the branch cuts.
        _ if b.is_zero() => real(a.apply(function.clone())),
        Function::Powi(n) => {
            let power = power_digits(n).fold(z.clone(), |power, set| {
                let square = product(&power, &power);
                if set { product(&square, z) } else { square }
            });
            match n < 0 {
                true => quotient(&real(1.0.into()), &power),
                false => power,
            }
        }
        Function::Sinc { order: 0 } => quotient(&sine(), z),
        Function::Elementary(Neg) => [-a, -b],
        Function::Elementary(Abs) => real(norm_squared(z).sqrt()),
        Function::Elementary(Exp) => polar(&a.exp(), b),
        Function::Elementary(Sin) => sine(),
        Function::Elementary(Cos) => [a.cos() * b.cosh(), -(a.sin() * b.sinh())],
        Function::Elementary(Sinh) => [a.sinh() * b.cos(), a.cosh() * b.sin()],
        Function::Elementary(Cosh) => [a.cosh() * b.cos(), a.sinh() * b.sin()],
        Function::Elementary(Tanh) => tanh(a, b),
        Function::Elementary(Tan) => {
            let [im, re] = tanh(b, a);
            [re, im]
        }
        Function::Elementary(Sech) => sech(),
        _ => {
            let name = function.name();
            return Err(ExprError::new(format!("{name} needs a real argument here")));
        }
    })
}
