//! Taylor-mode differentiation.
//!
//! A jet lists an expression and its derivatives up to some order. Each operation has a recurrence
//! that gives its jet from those of its operands.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG10_E};
use std::sync::Arc;

use super::recurrence::{
    Jet, chain, compose, exponential, is_linear, leibniz, masked, oscillator, power, product,
    quotient, recur, scaled, square, tangent,
};
use crate::formula::{
    Elementary, Expr, Function, Graph, Node, Op, Operator, Variable, power_digits,
};

/// `expr` and its first `order` derivatives. Where it is piecewise, they are those of the pieces.
pub(crate) fn jet(expr: &Expr, variable: Variable, order: usize) -> Vec<Expr> {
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
        Op::Sampled(samples, position) => {
            sampled(value, position.map(|a| &jets[a][..]), |axis, m, at| {
                Op::Sampled(Arc::new(samples.differentiated(axis, m)), at)
            })
        }
        Op::External(function, position, t) => {
            sampled(value, position.map(|a| &jets[a][..]), |axis, m, at| {
                let derivative = function.differentiated(axis, m);
                Op::External(derivative, at, jets[*t][0].clone())
            })
        }
        Op::CellMean(_, a) => [&[value], &jets[*a][1..]].concat(),
        _ => vec![value, 1.0.into()],
    };
    jet.resize_with(order + 1, || 0.0.into());
    jet
}

/// The jet of an array, given how to read its `derivative` of some order along an axis.
fn sampled(
    value: Expr,
    position: [&[Expr]; 3],
    derivative: impl Fn(usize, usize, [Expr; 3]) -> Op<Expr>,
) -> Jet {
    let moves = |axis: &usize| !position[*axis][1].is_zero();
    match (0..3).filter(moves).collect::<Vec<_>>()[..] {
        [axis] => compose(position[axis], |m| {
            Expr::new(derivative(axis, m, position.map(|u| u[0].clone())))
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
        Function::Fit { fit, order } => compose(u, |m| {
            let (fit, order) = (fit.clone(), order + m);
            u[0].apply(Function::Fit { fit, order })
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
