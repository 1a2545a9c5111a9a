//! An approximate inverse of `T + V − E`, for `T` diagonal in momentum and `V` in position.
//!
//! `1/(T + σ)` alone ignores steep walls, and a product with `1/V` fails where both are large:
//! either can take hundreds of iterations. So space is divided into overlapping zones by the height
//! of `V − E`, with weights `φ`, and each gets its own `σ`: the sum of `φ · 1/(T + σ) · φ`. That takes
//! 20 to 50 iterations on smooth wells and hard walls alike, for one pair of transforms in each zone.

use num_complex::Complex64;

use zassenhaus_kernels::fft::Plan;
use zassenhaus_kernels::simd::vectorised;
use zassenhaus_kernels::{pieces, vector};

/// The ratio of each zone's `σ` to the last. From 8 to 30, the work in all is much the same.
const RATIO: f64 = 12.0;

/// Holds 40 bytes for each entry of a vector.
pub struct Preconditioner<'a> {
    plan: &'a Plan,
    kinetic: &'a [f64],
    potential: &'a [f64],
    least_kinetic: f64,
    mean_kinetic: f64,
    potential_range: (f64, f64),
    weights: Vec<f64>,
    residual: Vec<Complex64>,
    part: Vec<Complex64>,
}

/// The heights of the potential over `floor` that a zone takes: from about `low` to about `high`.
#[derive(Clone, Copy)]
struct Zone {
    floor: f64,
    lowest_sigma: f64,
    sigma: f64,
    low: Option<f64>,
    high: f64,
}

impl<'a> Preconditioner<'a> {
    /// `kinetic` is in the order of the plan's spectrum. `potential` has one grid for each level,
    /// of the matrix's diagonal entries.
    pub fn new(plan: &'a Plan, kinetic: &'a [f64], potential: &'a [f64]) -> Self {
        let positive = kinetic.iter().copied().filter(|&energy| energy > 0.0);
        Self {
            plan,
            kinetic,
            potential,
            least_kinetic: positive.reduce(f64::min).unwrap_or(1.0),
            mean_kinetic: kinetic.iter().sum::<f64>() / kinetic.len() as f64,
            potential_range: vector::extremes(potential),
            weights: vec![0.0; potential.len()],
            residual: vec![Complex64::ZERO; potential.len()],
            part: vec![Complex64::ZERO; potential.len()],
        }
    }

    /// As [`Operator::precondition`](super::operator::Operator::precondition).
    pub fn apply(&mut self, shift: Option<f64>, values: &mut [Complex64]) {
        let (bottom, top) = self.potential_range;
        let shift = shift.unwrap_or(bottom);
        let floor = shift.max(bottom);
        let sigma = self.typical_kinetic(shift) + floor - shift;
        let mut zone = Zone {
            floor,
            lowest_sigma: sigma,
            sigma,
            low: None,
            high: sigma * RATIO.sqrt(),
        };
        self.residual.copy_from_slice(values);
        values.fill(Complex64::ZERO);
        loop {
            if zone.sigma * RATIO >= top - floor {
                return self.add(
                    Zone {
                        high: f64::INFINITY,
                        ..zone
                    },
                    values,
                );
            }
            self.add(zone, values);
            zone = Zone {
                sigma: zone.sigma * RATIO,
                low: Some(zone.high),
                high: zone.high * RATIO,
                ..zone
            };
            // Where V exceeds T, it is the whole operator.
            if zone.sigma > self.mean_kinetic || zone.sigma.is_nan() {
                break;
            }
        }
        pieces::each(values, |range, values| {
            let rows = self.residual[range.clone()]
                .iter()
                .zip(&self.potential[range]);
            for (value, (residual, v)) in values.iter_mut().zip(rows) {
                let height = (v - floor).max(0.0);
                let share = 1.0 - zone.share_below(height);
                *value += residual * (share / (height + sigma + self.mean_kinetic));
            }
        });
    }

    /// The mean of `E − V` where that is positive.
    fn typical_kinetic(&self, energy: f64) -> f64 {
        let of_piece = |range: std::ops::Range<usize>| {
            let allowed = self.potential[range].iter().filter(|&&v| v < energy);
            allowed.fold((0.0, 0.0), |(sum, count), v| {
                (sum + (energy - v), count + 1.0)
            })
        };
        let (sum, count) = pieces::survey(self.potential.len(), of_piece, |a, b| {
            (a.0 + b.0, a.1 + b.1)
        });
        self.least_kinetic.max(sum / count)
    }

    fn add(&mut self, zone: Zone, values: &mut [Complex64]) {
        pieces::each(&mut self.weights, |range, weights| {
            fill_weights(weights, &self.potential[range], zone)
        });
        pieces::each(&mut self.part, |range, part| {
            let rows = self.residual[range.clone()]
                .iter()
                .zip(&self.weights[range]);
            part.iter_mut()
                .zip(rows)
                .for_each(|(part, (r, weight))| *part = r * weight);
        });
        self.plan.forward(&mut self.part);
        let points = self.kinetic.len();
        for level in self.part.chunks_mut(points) {
            pieces::each(level, |range, part| {
                for (part, energy) in part.iter_mut().zip(&self.kinetic[range]) {
                    *part *= ((energy + zone.sigma) * points as f64).recip();
                }
            });
        }
        self.plan.inverse(&mut self.part);
        pieces::each(values, |range, values| {
            let rows = self.part[range.clone()].iter().zip(&self.weights[range]);
            values
                .iter_mut()
                .zip(rows)
                .for_each(|(value, (part, weight))| *value += part * weight);
        });
    }
}

/// Falls smoothly from 1 to 0 as `height` passes `edge`.
#[inline(always)]
fn falling(height: f64, edge: f64) -> f64 {
    (1.0 + (height * edge.recip()).powi(2)).recip()
}

impl Zone {
    /// The part of a point that lower zones take.
    #[inline(always)]
    fn share_below(self, height: f64) -> f64 {
        self.low.map_or(0.0, |low| falling(height, low))
    }
}

vectorised!(
    fn fill_weights(_simd: S, weights: &mut [f64], potential: &[f64], zone: Zone) {
        for (weight, v) in weights.iter_mut().zip(potential) {
            let height = (v - zone.floor).max(0.0);
            let share = falling(height, zone.high) - zone.share_below(height);
            // A zone's tail must not outweigh 1/V on higher ground.
            let damping = zone.sigma * RATIO.sqrt() / (height + zone.lowest_sigma);
            *weight = (share * damping.min(1.0)).sqrt();
        }
    }
);
