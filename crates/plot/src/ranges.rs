//! Which values of a density and of a potential are worth showing.

use zassenhaus_kernels::quantile::central_range;

use super::canvas::extent;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// A logarithmic density goes this far below its peak.
pub(super) const DECADES: f64 = 10.0;

/// The greatest value, or one if none is positive.
pub(super) fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    let peak = extent(values).map(|(_, peak)| peak);
    peak.filter(|&peak| peak > 0.0).unwrap_or(1.0)
}

/// Whether a linear scale would hide more of this density than the tails of a packet.
pub(super) fn is_faint(density: &[f64], dimensions: usize) -> bool {
    /// A Gaussian is 1.63 times as wide at the lower share as at the higher.
    const WIDER: f64 = 2.1;
    let peak = peak(density.iter().copied());
    let above = |share: f64| {
        density
            .iter()
            .filter(|&&value| value > share * peak)
            .count()
    };
    // A few more bins allow for a packet that is hardly wider than one.
    let width = |share| (above(share) as f64).powf(1.0 / dimensions as f64);
    width(1e-8) > WIDER * width(1e-3) + 2.0
}

/// The values of V to show: where the `density` is, and the wells and barriers around it.
///
/// Walls are cut off, since at full height they would flatten everything else.
pub(super) fn potential_range(curves: &[&[f64]], density: &[f64]) -> [f64; 2] {
    /// How far away a well or barrier may be, in units of the range under the density.
    const REACH: f64 = 50.0;
    let (lowest, highest) = extent(curves.concat()).unwrap_or((0.0, 0.0));
    let felt = extent(
        curves
            .iter()
            .filter_map(|curve| range_under(curve, density))
            .flatten(),
    );
    let Some((low, high)) = felt.filter(|(low, high)| low < high) else {
        return [lowest, highest];
    };
    let near = low - REACH * (high - low)..=high + REACH * (high - low);
    let is_turn = |v: &&[f64]| (v[0] < v[1] && v[1] >= v[2]) || (v[0] > v[1] && v[1] <= v[2]);
    let turns = (curves
        .iter()
        .flat_map(|curve| curve.windows(3).filter(is_turn)))
    .map(|v| v[1]);
    let (low, high) = extent(
        turns
            .filter(|value| near.contains(value))
            .chain([low, high]),
    )
    .unwrap_or((low, high));
    let room = high - low;
    [lowest.max(low - room), highest.min(high + room)]
}

/// The range of the `values` under a density, without the outer thousandth at each end.
pub(super) fn range_under(values: &[f64], density: &[f64]) -> Option<[f64; 2]> {
    central_range(values, density.iter().copied(), 1e-3)
}

/// The sum of the densities, each over its peak.
pub(super) fn overlaid<'a>(densities: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<f64> {
    let mut sum = Vec::new();
    for density in densities {
        let peak = peak(density.iter().copied());
        sum.resize(density.len(), 0.0);
        (sum.iter_mut().zip(density)).for_each(|(sum, value)| *sum += value / peak);
    }
    sum
}

/// A number to six significant digits.
pub(super) fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.5e}").parse().unwrap_or(number);
    match rounded.abs() {
        0.0 | 1e-4..1e7 => rounded.to_string(),
        size if size.is_finite() => format!("{rounded:e}"),
        _ => "?".into(),
    }
    .replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sampled(function: impl Fn(f64) -> f64) -> Vec<f64> {
        (-500..500).map(|j| function(f64::from(j) / 50.0)).collect()
    }

    #[test]
    fn steep_walls_do_not_flatten_a_double_well() {
        let potential = sampled(|x| (x * x - 1.0).powi(2));
        let density = sampled(|x| (-100.0 * (x + 1.0).powi(2)).exp());
        // The barrier is 1 high, and the walls nearly 10,000.
        assert_eq!(potential_range(&[&potential], &density), [0.0, 2.0]);
    }

    #[test]
    fn a_packet_that_has_tunnelled_is_faint_and_a_tail_is_not() {
        let packet = |x: f64| (-4.0 * x * x).exp();
        assert!(!is_faint(&sampled(packet), 1));
        assert!(is_faint(
            &sampled(|x| packet(x + 4.0) + 1e-5 * packet(x - 4.0)),
            1
        ));
    }
}
