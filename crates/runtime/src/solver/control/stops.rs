//! Where a step must end.

use crate::propagate::SchemeInfo;
use crate::solver::setting::Analysis;

/// The last steps before a stop are made equal. Earlier ones keep their size, and so their phases.
const EVENED_STEPS: f64 = 8.0;

/// The end of a step of about `wanted` from `t`, on the way to `end`.
///
/// Samples see nothing of a pulse or a jump that falls between them, so they stop at every mark.
/// Integrals see it all, and stop only at lone jumps, across which a step would lose its order.
pub(super) fn end_of_step(
    analysis: &Analysis,
    scheme: &SchemeInfo,
    t: f64,
    end: f64,
    wanted: f64,
) -> f64 {
    let (stops, most_stops) = if scheme.has_samples() {
        (&analysis.marks[..], usize::MAX)
    } else {
        (&analysis.breaks[..], 2)
    };
    let (next, beyond) = if end > t {
        let ahead = &stops[stops.partition_point(|&stop| stop <= t)..];
        (ahead.first(), ahead.get(most_stops))
    } else {
        let ahead = &stops[..stops.partition_point(|&stop| stop < t)];
        (ahead.last(), ahead.iter().rev().nth(most_stops))
    };
    let is_crowded = beyond.is_some_and(|stop| (stop - t).abs() < wanted);
    toward(
        t,
        next.filter(|_| !is_crowded).copied().unwrap_or(end),
        wanted,
    )
}

pub(super) fn toward(t: f64, stop: f64, wanted: f64) -> f64 {
    // A step may stretch a little, rather than leave a sliver.
    let steps = ((stop - t).abs() / wanted - 0.03).ceil();
    if steps <= 1.0 {
        stop
    } else if steps <= EVENED_STEPS {
        t + (stop - t) / steps
    } else {
        t + short_binary(wanted).copysign(stop - t)
    }
}

/// With few bits, a step adds to the time without rounding, and so recurs exactly.
fn short_binary(step: f64) -> f64 {
    f64::from_bits(step.to_bits() & !0 << 42)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_recur_exactly_and_land_on_the_stop_with_no_sliver() {
        let (mut t, mut steps) = (0.0, Vec::new());
        while t != -3.01 {
            let end = toward(t, -3.01, 0.1);
            steps.push(t - end);
            t = end;
        }
        assert!(steps[..20].iter().all(|&step| step == steps[0]));
        assert!(steps.len() == 31 && steps.iter().all(|step| (0.085..0.104).contains(step)));
    }
}
