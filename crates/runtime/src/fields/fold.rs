//! Sums the shapes whose weights always stand in the same ratio, once and for all.
//!
//! The components of `|∇V|²` are such shapes. Where few sums remain, a field is a plain combination
//! of them, which reads less memory than the derivatives would.

use super::specialise::{Chains, Expansion, Link, Product};
use crate::expr::Expr;

/// An expansion with more shapes never comes down to so few sums.
const MOST_SHAPES: usize = 400;

/// Coefficients that differ by less than this part are the same but for rounding.
const ROUNDING: f64 = 1e-14;

/// The coefficient of each field and monomial in the weights of a shape, in order.
type Weights = Vec<((usize, u32), f64)>;

struct Sum {
    weights: Weights,
    expr: Expr,
}

fn weights_by_shape(expansion: &Expansion) -> Vec<Weights> {
    let mut all = vec![Weights::new(); expansion.shapes.links.len()];
    for product in &expansion.products {
        let (field, shape) = expansion.slots[product.slot as usize];
        let (key, weights) = ((field, product.monomial), &mut all[shape]);
        match weights.binary_search_by_key(&key, |weight| weight.0) {
            Ok(place) => weights[place].1 += product.coefficient,
            Err(place) => weights.insert(place, (key, product.coefficient)),
        }
    }
    all.iter_mut()
        .for_each(|weights| weights.retain(|weight| weight.1 != 0.0));
    all
}

/// The factor that takes `known` to `weights`, if there is one.
fn ratio(weights: &Weights, known: &Weights) -> Option<f64> {
    let ratio = weights.first()?.1 / known.first()?.1;
    let agrees = |(own, known): (&(_, f64), &(_, f64))| {
        own.0 == known.0 && (own.1 - ratio * known.1).abs() <= ROUNDING * own.1.abs()
    };
    (weights.len() == known.len() && weights.iter().zip(known).all(agrees)).then_some(ratio)
}

/// Makes each shape one of the sums, and returns those, unless they would outnumber the `arrays`.
pub(super) fn fold(expansion: &mut Expansion, arrays: &[Expr]) -> Option<Vec<Expr>> {
    let links = Some(&expansion.shapes.links).filter(|links| links.len() <= MOST_SHAPES)?;
    let mut by_shape = weights_by_shape(expansion).into_iter();
    let constant = by_shape.next()?;
    let (mut shapes, mut sums) = (vec![Expr::from(1.0)], Vec::<Sum>::new());
    for (link, weights) in links[1..].iter().zip(by_shape) {
        let expr = &shapes[link.parent] * &arrays[link.factor];
        shapes.push(expr.clone());
        let is_full = sums.len() == arrays.len();
        let known = (sums.iter_mut()).find_map(|sum| Some((ratio(&weights, &sum.weights)?, sum)));
        match known {
            Some((ratio, sum)) => sum.expr = &sum.expr + ratio * expr,
            None if weights.is_empty() => {}
            None if is_full => return None,
            None => sums.push(Sum { weights, expr }),
        }
    }

    let (weights, exprs): (Vec<_>, Vec<_>) =
        sums.into_iter().map(|sum| (sum.weights, sum.expr)).unzip();
    let of_shape = |(shape, weights): (usize, Weights)| {
        (weights.into_iter())
            .map(move |((field, monomial), value)| ((field, shape), monomial, value))
    };
    let mut terms: Vec<_> = [constant]
        .into_iter()
        .chain(weights)
        .enumerate()
        .flat_map(of_shape)
        .collect();
    terms.sort_by_key(|term| term.0);
    (expansion.shapes, expansion.slots, expansion.products) = <(Chains, _, _)>::default();
    (expansion.shapes.links).extend((0..exprs.len()).map(|factor| Link { parent: 0, factor }));
    for (slot, monomial, coefficient) in terms {
        if expansion.slots.last() != Some(&slot) {
            expansion.slots.push(slot);
        }
        let slot = expansion.slots.len() as u32 - 1;
        expansion.products.push(Product {
            coefficient,
            monomial,
            slot,
        });
    }
    Some(exprs)
}
