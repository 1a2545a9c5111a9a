//! The first and last densities over the potential.

use num_complex::Complex64;

use super::axis::{Axis, extent};
use super::legend::{Entry, Legend};
use super::panel::{Panel, Side};
use super::style::{COLOURS, Dash, GREY, Pen};
use super::svg::{Rect, Svg};

/// The state and the potential at one time, with a value for each grid point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Snapshot<'a> {
    pub(crate) time: f64,
    pub(crate) state: &'a [Complex64],
    pub(crate) potential: &'a [f64],
}

impl Snapshot<'_> {
    fn density(&self) -> impl Iterator<Item = f64> + Clone {
        self.state.iter().map(Complex64::norm_sqr)
    }

    /// The range of the potential under the packet, without the outer thousandth at each end.
    fn felt_potential(&self) -> Option<[f64; 2]> {
        let samples = self.potential.iter().copied().zip(self.density());
        let mut samples: Vec<_> = samples
            .filter(|(value, weight)| value.is_finite() && weight.is_normal())
            .collect();
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = samples.iter().map(|sample| sample.1).sum();
        let quantile = |share: f64| {
            let mut below = 0.0;
            samples.iter().find_map(|&(value, weight)| {
                below += weight;
                (below >= share * total).then_some(value)
            })
        };
        Some([quantile(0.001)?, quantile(0.999)?])
    }

    /// The potential at the bottom of each well and the top of each barrier.
    fn turning_values(&self) -> impl Iterator<Item = f64> {
        let turns = |v: &&[f64]| (v[0] < v[1] && v[1] >= v[2]) || (v[0] > v[1] && v[1] <= v[2]);
        self.potential.windows(3).filter(turns).map(|v| v[1])
    }
}

/// Draws both densities against `x`, with the potential on a second axis.
pub(crate) fn states(title: &str, x: &[f64], first: &Snapshot, last: &Snapshot) -> String {
    let at = |name, snapshot: &Snapshot| format!("{name} at t = {}", short_time(snapshot.time));
    let names = [
        at("|u|²", first),
        at("|u|²", last),
        at("V", first),
        at("V", last),
    ];
    let entry = |name, colour, dash| Entry {
        name,
        pen: Pen::curve(colour, dash),
        marker: None,
    };
    let mut entries = vec![
        entry(&names[0], COLOURS[0], Dash::Solid),
        entry(&names[1], COLOURS[1], Dash::Solid),
    ];
    if first.potential == last.potential {
        entries.push(entry("V", GREY, Dash::Solid));
    } else {
        entries.extend([
            entry(&names[2], GREY, Dash::Dashed),
            entry(&names[3], GREY, Dash::Solid),
        ]);
    }

    let area = Rect {
        left: Panel::SIDE_MARGIN,
        top: Svg::TITLE_HEIGHT,
        width: 640.0,
        height: 380.0,
    };
    let width = area.right() + Panel::SIDE_MARGIN;
    let legend = Legend::new(&entries, width - 40.0);
    let legend_top = area.bottom() + Panel::BOTTOM_MARGIN;
    let mut svg = Svg::new(width, legend_top + legend.height() + 12.0, title);

    let peak = extent(first.density().chain(last.density()))
        .map(|(_, peak)| peak)
        .filter(|&peak| peak > 0.0);
    let densities = Panel {
        area,
        x: Axis::linear(x.iter().copied()),
        y: Axis::linear([0.0, peak.unwrap_or(1.0)]).padded(0.0, 0.08),
    };
    let potentials = Panel {
        y: Axis::linear(potential_range([first, last])).padded(0.06, 0.06),
        ..densities
    };
    for (snapshot, entry) in [first, last].into_iter().zip(&entries[2..]) {
        potentials.curve(
            &mut svg,
            x.iter().copied().zip(snapshot.potential.iter().copied()),
            entry.pen,
        );
    }
    for (snapshot, entry) in [first, last].into_iter().zip(&entries) {
        densities.shaded_curve(
            &mut svg,
            x.iter().copied().zip(snapshot.density()),
            entry.pen,
        );
    }
    densities.frame(&mut svg);
    densities.axis(&mut svg, Side::Bottom, "x");
    densities.axis(&mut svg, Side::Left, "density |u|²");
    potentials.axis(&mut svg, Side::Right, "potential V");
    legend.draw(&mut svg, (area.centre().0, legend_top));
    svg.finish()
}

/// The values of V to show: where the packets are, and the wells and barriers around them.
///
/// Walls are cut off, since at full height they would flatten everything else.
fn potential_range(snapshots: [&Snapshot; 2]) -> [f64; 2] {
    /// How far away a well or barrier may be, in units of the range that the packets feel.
    const REACH: f64 = 50.0;
    let all = snapshots
        .iter()
        .flat_map(|snapshot| snapshot.potential)
        .copied();
    let (lowest, highest) = extent(all).unwrap_or((0.0, 0.0));
    let felt = extent(
        snapshots
            .iter()
            .filter_map(|snapshot| snapshot.felt_potential())
            .flatten(),
    );
    let Some((low, high)) = felt.filter(|(low, high)| low < high) else {
        return [lowest, highest];
    };
    let near = low - REACH * (high - low)..=high + REACH * (high - low);
    let turns = snapshots
        .iter()
        .flat_map(|snapshot| snapshot.turning_values());
    let (low, high) = extent(
        turns
            .filter(|value| near.contains(value))
            .chain([low, high]),
    )
    .unwrap_or((low, high));
    let room = high - low;
    [lowest.max(low - room), highest.min(high + room)]
}

/// A time to six significant digits.
fn short_time(time: f64) -> String {
    let rounded: f64 = format!("{time:.5e}").parse().unwrap_or(time);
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

    #[test]
    fn steep_walls_do_not_flatten_a_double_well() {
        let x = (-500..500).map(|j| f64::from(j) / 50.0);
        let potential: Vec<_> = x.clone().map(|x| (x * x - 1.0).powi(2)).collect();
        let state: Vec<_> = x
            .map(|x| (-50.0 * (x + 1.0).powi(2)).exp().into())
            .collect();
        let snapshot = Snapshot {
            time: 0.0,
            state: &state,
            potential: &potential,
        };
        // The barrier is 1 high, and the walls nearly 10,000.
        assert_eq!(potential_range([&snapshot; 2]), [0.0, 2.0]);
    }
}
