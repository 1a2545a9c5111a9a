//! Finds where a cubic spline swings beyond its data.
//!
//! A spline may rightly pass the rows on either side of a gap, where a smooth curve turns between
//! them. There the data bend the same way at both rows. Beside a jump or a corner they do not, and
//! the spline swings all the same.

use super::rows::{Interpolation, Table};

/// A swing is noticeable above this share of the range of the values, and a tenth of it on a plateau.
const NOTICEABLE: f64 = 0.01;

/// How a cubic table overshoots or oscillates.
#[derive(Clone, Debug, PartialEq)]
pub struct Ringing {
    /// The argument at the worst swing.
    pub at: f64,
    /// How far the spline is there beyond the rows on either side.
    pub excess: f64,
    /// The least and the greatest of the table's values.
    pub data: [f64; 2],
    /// The least and the greatest value of the spline.
    pub spline: [f64; 2],
    /// Whether three rows there are level, to within a tenth of the swing.
    is_on_plateau: bool,
}

impl Ringing {
    /// Whether it is more than the swings between noisy rows. Beside a jump a spline overshoots by
    /// a tenth of the jump, which for one stair of many is little of the whole range.
    pub fn is_gross(&self) -> bool {
        self.is_on_plateau || self.excess > 4.0 * NOTICEABLE * (self.data[1] - self.data[0])
    }
}

impl Table {
    /// The worst swing between the arguments `from` and `to`, if it is noticeable.
    pub(crate) fn ringing(&self, from: f64, to: f64) -> Option<Ringing> {
        let (knots, pieces) = (self.knots(), self.pieces());
        if self.interpolation() != Interpolation::Cubic || knots.len() < 4 {
            return None;
        }
        let value = |k: usize| pieces[k].start();
        let gap = |k: usize| knots[k + 1] - knots[k];
        let slope = |k: usize| (value(k + 1) - value(k)) / gap(k);
        let bend = |k: usize| {
            let k = k.clamp(1, knots.len() - 2);
            2.0 * (slope(k) - slope(k - 1)) / (gap(k) + gap(k - 1))
        };
        let widen = |[low, high]: [f64; 2], v: f64| [low.min(v), high.max(v)];
        let data = (0..knots.len()).map(value).fold([f64::NAN; 2], widen);
        let mut worst = Ringing {
            at: f64::NAN,
            excess: 0.0,
            data,
            spline: data,
            is_on_plateau: false,
        };
        for k in 0..knots.len() - 1 {
            let [low, high] = widen([value(k); 2], value(k + 1));
            for d in pieces[k].turning_points(gap(k)) {
                let (at, height) = (knots[k] + d, pieces[k].derivative(0, d));
                worst.spline = widen(worst.spline, height);
                let (excess, side) = match height > high {
                    true => (height - high, -1.0),
                    false => (low - height, 1.0),
                };
                // A parabola with the lesser bend explains this much, and a cosine twice as much.
                let lesser = (side * bend(k)).min(side * bend(k + 1)).max(0.0);
                let is_explained = excess <= 2.0 * lesser * gap(k).powi(2) / 8.0;
                if !is_explained && excess > worst.excess && (from..=to).contains(&at) {
                    let is_level = |j: usize| {
                        j + 1 < knots.len() && (value(j + 1) - value(j)).abs() < 0.1 * excess
                    };
                    worst.is_on_plateau =
                        is_level(k) && (is_level(k + 1) || (k > 0 && is_level(k - 1)));
                    (worst.at, worst.excess) = (at, excess);
                }
            }
        }
        let share = NOTICEABLE * if worst.is_on_plateau { 0.1 } else { 1.0 };
        (worst.excess > share * (data[1] - data[0])).then_some(worst)
    }
}
