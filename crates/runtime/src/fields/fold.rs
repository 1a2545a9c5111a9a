//! Adds up in advance the shapes whose weights are in the same ratio in every field and step.
//!
//! The squares that make up `|∇V|²` are such shapes. If only a few sums remain, they replace the
//! derivatives as the stored arrays. Each field is then a linear combination of arrays, which reads
//! less memory and needs no products.

use zassenhaus_expr::Expr;

use super::specialise::{Expansion, Link, Product, ProductTrie};

/// There may be more sums than derivatives only if the sums fit in this much memory, which is about
/// a last-level cache, and are at most half as many as the shapes.
const MOST_SUM_BYTES: usize = 32 << 20;

/// An expansion of up to this many products is searched for sums, however small the grid.
const ALWAYS_SEARCHED_PRODUCTS: usize = 500;

/// Coefficients whose relative difference is below this count as equal.
const ROUNDING: f64 = 1e-14;

/// A shape's weight in every field: coefficients, sorted by their field and monomial.
type Weights = Vec<((usize, u32), f64)>;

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

/// Rewrites `expansion` so that each shape is one sum, and returns the sums' expressions. If they
/// are too many for a grid of `points`, it changes nothing and returns `None`.
pub(super) fn fold(expansion: &mut Expansion, arrays: &[Expr], points: usize) -> Option<Vec<Expr>> {
    // The search should cost no more than a pass over the grid.
    if expansion.products.len() > points.max(ALWAYS_SEARCHED_PRODUCTS) {
        return None;
    }
    let links = &expansion.shapes.links[1..];
    let most = (MOST_SUM_BYTES / size_of::<f64>() / points)
        .min(links.len() / 2)
        .max(arrays.len());
    let mut by_shape = weights_by_shape(expansion).into_iter();
    let constant = by_shape.next()?;
    // `weights` has those of each sum. `shares` has, for each shape, its sum and its factor there.
    let (mut weights, mut shares) = (Vec::<Weights>::new(), Vec::new());
    for own in by_shape {
        let mut known = weights.iter().enumerate();
        shares.push(
            match known.find_map(|(sum, known)| Some((sum, ratio(&own, known)?))) {
                None if own.is_empty() => None,
                None if weights.len() == most => return None,
                None => {
                    weights.push(own);
                    Some((weights.len() - 1, 1.0))
                }
                share => share,
            },
        );
    }
    let (mut shapes, mut exprs) = (vec![Expr::from(1.0)], vec![Expr::from(0.0); weights.len()]);
    for (link, share) in links.iter().zip(shares) {
        let shape = &shapes[link.parent] * &arrays[link.factor];
        if let Some((sum, factor)) = share {
            exprs[sum] = &exprs[sum] + factor * &shape;
        }
        shapes.push(shape);
    }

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
    (expansion.shapes, expansion.slots, expansion.products) = <(ProductTrie, _, _)>::default();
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
