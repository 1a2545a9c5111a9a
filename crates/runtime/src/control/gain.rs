//! By how much two half steps beat a whole one.
//!
//! The error of the fine solution is its distance from the coarse one over this gain. For order `p`
//! it is `2^p − 1`, but only for small steps on a smooth problem. The constants are the boldest that
//! keep the misses of `cargo bench --bench tolerance` rare.

use std::f64::consts::PI;

use super::pair::Whereabouts;

/// At the limits of the grid a scheme can fall as far as order 1.
const AT_THE_LIMITS: f64 = 1.0;

/// The part of the limiting gain that is assumed at best, and the most that is.
const TRUST: f64 = 0.8;
const MOST: f64 = 180.0;

/// What is known of a step that can cost a scheme its order.
#[derive(Clone, Copy)]
pub(super) struct Conditions {
    pub(super) whereabouts: Whereabouts,
    /// The mean time between the potential stages of a half step.
    pub(super) sampling: f64,
    /// If the potential oscillates within the step.
    pub(super) drive: Option<Drive>,
    /// The lowest derivative in space that jumps, unless the step follows even the fastest wave.
    pub(super) kink: Option<usize>,
    /// Enough of the state to matter is at the limits of the grid, which break the commutator rules.
    pub(super) feels_limits: bool,
}

/// A drive that is too fast for the step.
#[derive(Clone, Copy)]
pub(super) struct Drive {
    /// How far it shakes the state, in widths of the state, if that is known.
    pub(super) quiver: Option<f64>,
    /// The radians of the state's own motion in a half step.
    pub(super) motion: f64,
    /// The depth of the scheme's integrals, each level of which follows two more orders of it.
    pub(super) nesting: u32,
}

pub(super) fn assumed(order: u32, tolerance: f64, conditions: Conditions) -> f64 {
    let doubts = [
        Some(at_a_resonance(tolerance, conditions)),
        conditions.drive.map(|drive| under_a_drive(order, drive)),
        conditions.kink.map(at_a_kink),
        conditions.feels_limits.then_some(AT_THE_LIMITS),
    ];
    let limit = f64::from(order).exp2() - 1.0;
    (doubts.into_iter().flatten()).fold((TRUST * limit).clamp(1.0, MOST), f64::min)
}

/// A step `h` resonates with waves of number `1/√h`, and errs by the tail that the potential gives
/// the state there. Halving gains less where that tail is thick, as it is at a loose tolerance, or
/// when only a small part of the state has met an obstacle.
fn at_a_resonance(tolerance: f64, conditions: Conditions) -> f64 {
    let usual = tolerance.powf(-0.25);
    // Waves that turn by half a period between two stages are aliased by both solutions alike.
    let aliased = |rate: f64| (PI / (rate * conditions.sampling)).powf(3.5).max(1.0);
    match conditions.whereabouts {
        Whereabouts::Scattered(rate) => (0.75 * usual).min(14.0).min(rate.map_or(usual, aliased)),
        Whereabouts::Unclear => usual,
        Whereabouts::AmongOwnWaves => 2.0 * usual,
    }
}

/// What a drive adds on average is missed alike by a step and by its halves. That part grows with
/// the quiver, and outweighs the rest of the error as the steps shrink.
fn under_a_drive(order: u32, drive: Drive) -> f64 {
    let averaged = |quiver: f64| 10.0 * (quiver / drive.motion.powi(3)).powi(2);
    // Whole halvings, since each change of the gain blurs the estimate.
    let halvings = (1.0 + drive.quiver.map_or(3.0, averaged)).log2().round();
    let order = order.min(2 * drive.nesting);
    (f64::from(order) - 2.0 - halvings).exp2().max(0.5)
}

/// At a kink the tail is `h^((2n + 3)/4)`, for a jump in derivative `n`.
fn at_a_kink(derivative: usize) -> f64 {
    ((2 * derivative + 3) as f64 / 4.0).exp2() - 1.0
}

/// The power of the step that the error is taken to follow. Too low a guess would make steps swing.
pub(super) fn effective_order(order: u32, gain: f64) -> f64 {
    f64::from(order).min(2.0 + (gain + 1.0).log2())
}

/// What is at the limits converges slowly, but can do no more harm than its size.
pub(super) fn matters(share: f64, tolerance: f64) -> bool {
    share.sqrt() > (0.1 * tolerance).max(1e-12)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMOOTH: Conditions = Conditions {
        whereabouts: Whereabouts::AmongOwnWaves,
        sampling: 0.1,
        drive: None,
        kink: None,
        feels_limits: false,
    };

    #[test]
    fn the_gain_stays_below_its_limit_and_each_doubt_lowers_it() {
        for order in 1..=10 {
            let best = assumed(order, 1e-10, SMOOTH);
            assert!(best >= 1.0 && best <= f64::from(order).exp2() - 1.0);
            assert!(assumed(order, 1e-2, SMOOTH) <= best);
        }
        let gain = |change: &dyn Fn(&mut Conditions)| {
            let mut conditions = SMOOTH;
            change(&mut conditions);
            assumed(6, 1e-8, conditions)
        };
        let kink = |derivative| gain(&|own| own.kink = Some(derivative));
        let shaken = |quiver| {
            gain(&|own| {
                own.drive = Some(Drive {
                    quiver,
                    motion: 0.3,
                    nesting: 3,
                })
            })
        };
        let scattered = |rate| gain(&|own| own.whereabouts = Whereabouts::Scattered(rate));
        let ladders = [
            [kink(0), 1.0, kink(3)],
            [shaken(Some(0.1)), shaken(None), shaken(Some(1e-4))],
            [gain(&|own| own.feels_limits = true), 3.0, scattered(None)],
            [
                scattered(Some(40.0)),
                scattered(Some(20.0)),
                scattered(None),
            ],
        ];
        for [low, middle, high] in ladders {
            assert!(low < middle && middle < high && high < gain(&|_| ()));
        }
    }
}
