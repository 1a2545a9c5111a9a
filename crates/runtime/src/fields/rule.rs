//! The collocation rules of a panel, and what their samples say of their error.

use std::sync::LazyLock;

use zassenhaus_kernels::simd::{mul_add, vectorised};

use super::gauss;

/// The sizes of the rules.
pub(super) const FEW: usize = 6;
pub(super) const SOME: usize = 8;
pub(super) const MANY: usize = 16;

pub(super) static RULES: LazyLock<[Rule; 3]> = LazyLock::new(|| [FEW, SOME, MANY].map(Rule::new));

/// A Gauss–Legendre rule on `[0, 1]`, padded with zeros.
#[repr(align(64))]
pub(super) struct Rule {
    /// Entry `[j][i]` is the weight of node `j` in the integral from 0 to node `i`.
    pub(super) cumulative: [[f64; MANY]; MANY],
    /// Entry `[j][l]` is the weight of node `j` in the Legendre coefficient of degree `l`.
    analysis: [[f64; MANY]; MANY],
    pub(super) weights: [f64; MANY],
    pub(super) nodes: [f64; MANY],
    pub(super) count: usize,
}

impl Rule {
    fn new(count: usize) -> Self {
        let mut rule = Self {
            cumulative: [[0.0; MANY]; MANY],
            analysis: [[0.0; MANY]; MANY],
            weights: [0.0; MANY],
            nodes: [0.0; MANY],
            count,
        };
        let points = gauss::rule(count);
        let integrals =
            |&(node, _): &(f64, f64)| gauss::legendre_integrals(node).take(count).collect();
        let integrals: Vec<Vec<f64>> = points.iter().map(integrals).collect();
        for (j, &(node, weight)) in points.iter().enumerate() {
            (rule.nodes[j], rule.weights[j]) = (node, weight);
            let weights = gauss::coefficient_weights(node, weight);
            for (entry, weight) in rule.analysis[j].iter_mut().zip(weights) {
                *entry = weight;
            }
            for (entry, integrals) in rule.cumulative[j].iter_mut().zip(&integrals) {
                *entry = rule.analysis[j]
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
    /// The error of each rule in the mean of the worst column, times its `influence`, judged from
    /// samples at the nodes of the longest rule. The columns are weighted by polynomials of `degree`.
    ///
    /// `shake` is the rounding of the times, as a fraction of the panel.
    pub(super) fn errors(
        _simd: S,
        rows: &[f64],
        influence: &[f64],
        degree: usize,
        shake: f64,
    ) -> [f64; 3] {
        let (mut errors, analysis) = ([0.0_f64; 3], &RULES[2].analysis);
        for (column, influence) in influence.iter().enumerate() {
            let mut c = [0.0; MANY];
            for (row, weights) in rows.chunks_exact(rows.len() / MANY).zip(analysis) {
                for l in 0..MANY {
                    c[l] = mul_add::<S>(weights[l], row[column], c[l]);
                }
            }
            let c = c.map(f64::abs);
            let variation: f64 = c[1..7].iter().sum();
            if !(c[0] + variation).is_finite() {
                return [f64::INFINITY; 3];
            }
            let noise = 2e-14 * (c[0] + variation) + 32.0 * shake * variation;
            // A rule of n nodes first errs on degree 2n of the weighted function.
            let beyond = |nodes: usize| {
                let first = (2 * nodes).saturating_sub(degree).min(MANY - 4);
                c[first..first + 4].iter().sum::<f64>() - 2.0 * noise
            };
            let own = [
                beyond(FEW),
                beyond(SOME),
                extrapolated(&c, variation, noise),
            ];
            for (worst, own) in errors.iter_mut().zip(own) {
                *worst = worst.max(own * influence);
            }
        }
        errors
    }
);

/// The size of the coefficients near twice the degree that the samples show.
#[inline(always)]
fn extrapolated(c: &[f64; MANY], variation: f64, noise: f64) -> f64 {
    let (early, middle, tail) = (c[9] + c[10], c[12] + c[13], c[14] + c[15]);
    if tail <= noise {
        return 0.0;
    }
    // An unresolved oscillation looks like noise, in which one or two coefficients are small by
    // chance. Only a decay that holds all along is trusted to go on.
    let (first, second) = (middle / early, tail / middle);
    if early < 0.1 * variation && first < 0.2 && second < 0.3 {
        10.0 * tail * first.powi(4).max(second.powi(6))
    } else {
        early + middle + tail
    }
}
