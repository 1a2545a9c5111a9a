//! The three Gauss rules that a panel may take, and an estimate of the error of each.

use std::sync::LazyLock;

use zassenhaus_kernels::simd::{mul_add, vectorised};

use super::gauss;

/// The numbers of nodes of the three rules.
pub(super) const FEW_NODES: usize = 6;
pub(super) const SOME_NODES: usize = 8;
pub(super) const MOST_NODES: usize = 16;

pub(super) static RULES: LazyLock<[Rule; 3]> =
    LazyLock::new(|| [FEW_NODES, SOME_NODES, MOST_NODES].map(Rule::new));

/// A Gauss–Legendre rule on `[0, 1]`, padded with zeros.
#[repr(align(64))]
pub(super) struct Rule {
    /// Entry `[j][i]` is the weight of node `j` in the integral from 0 to node `i`.
    pub(super) cumulative: [[f64; MOST_NODES]; MOST_NODES],
    /// Entry `[j][l]` is the weight of node `j` in the Legendre coefficient of degree `l`.
    to_legendre: [[f64; MOST_NODES]; MOST_NODES],
    pub(super) weights: [f64; MOST_NODES],
    pub(super) nodes: [f64; MOST_NODES],
    pub(super) count: usize,
}

impl Rule {
    fn new(count: usize) -> Self {
        let mut rule = Self {
            cumulative: [[0.0; MOST_NODES]; MOST_NODES],
            to_legendre: [[0.0; MOST_NODES]; MOST_NODES],
            weights: [0.0; MOST_NODES],
            nodes: [0.0; MOST_NODES],
            count,
        };
        let points = gauss::rule(count);
        let integrals =
            |&(node, _): &(f64, f64)| gauss::legendre_integrals(node).take(count).collect();
        let integrals: Vec<Vec<f64>> = points.iter().map(integrals).collect();
        for (j, &(node, weight)) in points.iter().enumerate() {
            (rule.nodes[j], rule.weights[j]) = (node, weight);
            let weights = gauss::coefficient_weights(node, weight);
            for (entry, weight) in rule.to_legendre[j].iter_mut().zip(weights) {
                *entry = weight;
            }
            for (entry, integrals) in rule.cumulative[j].iter_mut().zip(&integrals) {
                *entry = rule.to_legendre[j]
                    .iter()
                    .zip(integrals)
                    .map(|(a, b)| a * b)
                    .sum();
            }
        }
        rule
    }
}

vectorised!(
    /// Estimates the error of each rule in the mean over a panel, from `rows` of samples at the
    /// nodes of the longest rule. Each column's error is multiplied by its `influence`, and the
    /// largest counts.
    ///
    /// The integrands are the columns times polynomials of up to `degree`. `time_rounding` is the
    /// rounding error of the times, as a fraction of the panel.
    pub(super) fn errors(
        _simd: S,
        rows: &[f64],
        influence: &[f64],
        degree: usize,
        time_rounding: f64,
    ) -> [f64; 3] {
        let (mut errors, to_legendre) = ([0.0_f64; 3], &RULES[2].to_legendre);
        for (column, influence) in influence.iter().enumerate() {
            // The column's Legendre coefficients.
            let mut c = [0.0; MOST_NODES];
            for (row, weights) in rows.chunks_exact(rows.len() / MOST_NODES).zip(to_legendre) {
                for l in 0..MOST_NODES {
                    c[l] = mul_add::<S>(weights[l], row[column], c[l]);
                }
            }
            let c = c.map(f64::abs);
            let variation: f64 = c[1..7].iter().sum();
            if !(c[0] + variation).is_finite() {
                return [f64::INFINITY; 3];
            }
            let noise = 2e-14 * (c[0] + variation) + 32.0 * time_rounding * variation;
            // A rule of n nodes is exact below degree 2n, and the polynomial takes `degree` of
            // that.
            let beyond = |nodes: usize| {
                let first = (2 * nodes).saturating_sub(degree).min(MOST_NODES - 4);
                c[first..first + 4].iter().sum::<f64>() - 2.0 * noise
            };
            let own = [
                beyond(FEW_NODES),
                beyond(SOME_NODES),
                extrapolated(&c, variation, noise),
            ];
            for (worst, own) in errors.iter_mut().zip(own) {
                *worst = worst.max(own * influence);
            }
        }
        errors
    }
);

/// The error of the longest rule. It comes from the Legendre coefficients near degree 32, which the
/// samples cannot show, so their size is extrapolated from the decay of the last ones in `c`.
#[inline(always)]
fn extrapolated(c: &[f64; MOST_NODES], variation: f64, noise: f64) -> f64 {
    let (early, middle, tail) = (c[9] + c[10], c[12] + c[13], c[14] + c[15]);
    if tail <= noise {
        return 0.0;
    }
    // The coefficients of an unresolved oscillation look like noise, in which one or two are small
    // by chance. So only a steady decay is extrapolated.
    let (first, second) = (middle / early, tail / middle);
    if early < 0.1 * variation && first < 0.2 && second < 0.3 {
        10.0 * tail * first.powi(4).max(second.powi(6))
    } else {
        early + middle + tail
    }
}
