//! By how much two half steps beat a whole one.
//!
//! The error of the fine solution is its distance from the coarse one over this gain. For order `p`
//! it is `2^p − 1`, but only for small steps on a smooth problem.

/// At the limits of the grid a scheme falls to order 2 or below.
const AT_THE_LIMITS: f64 = 1.5;

/// The part of the limiting gain that is assumed at best, and the most that is.
const TRUST: f64 = 0.7;
const MOST: f64 = 100.0;

/// What is known of a step that can cost a scheme its order.
#[derive(Clone, Copy, Default)]
pub(super) struct Conditions {
    /// The potential oscillates within the step.
    pub(super) is_fast: bool,
    /// The lowest derivative in space that jumps, unless the step follows even the fastest wave.
    pub(super) kink: Option<usize>,
    /// Enough of the state to matter is at the limits of the grid, which break the commutator rules.
    pub(super) feels_limits: bool,
}

pub(super) fn assumed(order: u32, tolerance: f64, conditions: Conditions) -> f64 {
    let doubts = [
        conditions.is_fast.then(|| under_a_fast_drive(order)),
        conditions.kink.map(at_a_kink),
        conditions.feels_limits.then_some(AT_THE_LIMITS),
    ];
    doubts
        .into_iter()
        .flatten()
        .fold(smooth(order, tolerance), f64::min)
}

/// The looser the tolerance, the further the steps are from the limit: 5.6 at 1e-3, and 32 at 1e-6.
fn smooth(order: u32, tolerance: f64) -> f64 {
    let limit = f64::from(order).exp2() - 1.0;
    (TRUST * limit)
        .min(MOST)
        .min(tolerance.powf(-0.25))
        .max(1.0)
}

/// What a fast potential adds on average is missed alike by a step and by its halves. The least
/// gains seen under random pulses were about 2 at order 4 and 7 at order 6.
fn under_a_fast_drive(order: u32) -> f64 {
    (2.25 * (f64::from(order) - 3.0)).max(1.0)
}

/// A step `h` resonates with waves of number `1/√h`, of which a kink gives the state a tail. The
/// error is then about that tail, `h^((2n + 3)/4)` for a jump in derivative `n`.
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

    #[test]
    fn the_gain_stays_below_its_limit_and_each_doubt_lowers_it() {
        let smooth = Conditions::default();
        for order in 1..=10 {
            let best = assumed(order, 1e-10, smooth);
            assert!(best >= 1.0 && best <= f64::from(order).exp2() - 1.0);
            assert!(assumed(order, 1e-2, smooth) <= best);
        }
        let gain = |conditions| assumed(6, 1e-8, conditions);
        let kink = |derivative| {
            gain(Conditions {
                kink: Some(derivative),
                ..smooth
            })
        };
        assert!(kink(0) < 1.0 && kink(0) < kink(3) && kink(3) < gain(smooth));
        assert!(
            gain(Conditions {
                is_fast: true,
                ..smooth
            }) < gain(smooth)
        );
        assert!(
            gain(Conditions {
                feels_limits: true,
                ..smooth
            }) < 3.0
        );
    }
}
