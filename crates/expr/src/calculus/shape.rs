//! Recognises expressions that are constant multiples of one another.

use std::collections::BTreeMap;

use crate::formula::{Elementary, Expr, Function, Op, Operator, mix};

/// An expression as `scale` times something that `key` identifies.
///
/// Equal keys mean proportional expressions. The converse holds up to the order and grouping of
/// terms and factors, as far as a bounded search sees.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub scale: f64,
    pub key: u128,
}

/// The key of every constant.
const UNIT: u128 = 0;

/// Larger expressions are compared as they are written, which bounds the work and the recursion.
const LARGEST: usize = 200;

impl Shape {
    pub(super) fn of(expr: &Expr) -> Shape {
        let mut factors = BTreeMap::new();
        let scale = gather_factors(expr, 1, &mut factors);
        factors.retain(|_, power| *power != 0);
        if !scale.is_normal() && scale != 0.0 {
            return Shape {
                scale: 1.0,
                key: expr.digest(),
            };
        }
        let key = match factors.first_key_value() {
            None => UNIT,
            Some((&key, 1)) if factors.len() == 1 => key,
            _ => mix(factors
                .into_iter()
                .flat_map(|(key, power)| [key, power as u128])),
        };
        Shape { scale, key }
    }
}

/// Splits the outermost constant factors off.
pub(super) fn without_constant_factor(mut expr: &Expr) -> (f64, &Expr) {
    let mut scale = 1.0;
    loop {
        let (factor, rest) = match expr.op() {
            Op::Unary(Function::Elementary(Elementary::Neg), a) => (-1.0, a),
            Op::Binary(operator, a, b) => match (operator, a.as_constant(), b.as_constant()) {
                (Operator::Mul, Some(c), _) => (c, b),
                (Operator::Mul, _, Some(c)) => (c, a),
                (Operator::Div, _, Some(c)) => (1.0 / c, a),
                _ => break,
            },
            _ => break,
        };
        if !(scale * factor).is_normal() {
            break;
        }
        (scale, expr) = (scale * factor, rest);
    }
    (scale, expr)
}

/// Splits a product into the factors that are constants with parameters in them, and the others.
pub(super) fn without_parameter_factor(expr: &Expr) -> (Expr, Expr) {
    match expr.op() {
        _ if expr.is_constant() => (expr.clone(), 1.0.into()),
        _ if expr.size() > LARGEST => (1.0.into(), expr.clone()),
        Op::Binary(operator @ (Operator::Mul | Operator::Div), a, b) => {
            let [a, b] = [a, b].map(without_parameter_factor);
            (
                Expr::binary(*operator, &a.0, &b.0),
                Expr::binary(*operator, &a.1, &b.1),
            )
        }
        Op::Unary(Function::Elementary(Elementary::Neg), a) => {
            let (scale, rest) = without_parameter_factor(a);
            (-scale, rest)
        }
        _ => (1.0.into(), expr.clone()),
    }
}

/// Adds the factors of `expr^power` to `factors`, and returns the constant that is left.
fn gather_factors(expr: &Expr, power: i32, factors: &mut BTreeMap<u128, i64>) -> f64 {
    let (outer, expr) = without_constant_factor(expr);
    let mut record = |shape: Shape| {
        if shape.key != UNIT {
            *factors.entry(shape.key).or_default() += i64::from(power);
        }
        shape.scale.powi(power)
    };
    let opaque = Shape {
        scale: 1.0,
        key: expr.digest(),
    };
    let inner = match expr.op() {
        _ if expr.size() > LARGEST || power.unsigned_abs() > 64 => record(opaque),
        Op::Constant(c) => c.powi(power),
        Op::Unary(Function::Powi(n), a) if n.unsigned_abs() <= 64 => {
            gather_factors(a, power * n, factors)
        }
        Op::Binary(Operator::Mul, a, b) => {
            gather_factors(a, power, factors) * gather_factors(b, power, factors)
        }
        Op::Binary(Operator::Div, a, b) => {
            gather_factors(a, power, factors) * gather_factors(b, -power, factors)
        }
        Op::Binary(Operator::Add | Operator::Sub, ..) => record(shape_of_sum(expr)),
        _ => record(opaque),
    };
    outer.powi(power) * inner
}

fn shape_of_sum(sum: &Expr) -> Shape {
    let mut terms = BTreeMap::new();
    gather_terms(sum, 1.0, &mut terms);
    terms.retain(|_, weight| *weight != 0.0);
    match terms.first_key_value() {
        None => Shape {
            scale: 0.0,
            key: UNIT,
        },
        Some((&key, &scale)) if terms.len() == 1 => Shape { scale, key },
        Some((_, &scale)) => {
            let ratios = terms
                .iter()
                .flat_map(|(&key, weight)| [key, (weight / scale).to_bits().into()]);
            Shape {
                scale,
                key: mix(ratios),
            }
        }
    }
}

fn gather_terms(expr: &Expr, weight: f64, terms: &mut BTreeMap<u128, f64>) {
    let (scale, bare) = without_constant_factor(expr);
    if let Op::Binary(operator @ (Operator::Add | Operator::Sub), a, b) = bare.op() {
        let sign = if *operator == Operator::Add {
            1.0
        } else {
            -1.0
        };
        gather_terms(a, weight * scale, terms);
        gather_terms(b, sign * weight * scale, terms);
    } else {
        let shape = Shape::of(expr);
        *terms.entry(shape.key).or_default() += weight * shape.scale;
    }
}
