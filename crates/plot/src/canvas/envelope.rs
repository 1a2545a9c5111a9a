//! Finds where a curve oscillates too fast for a line to show it, and the band that it fills there.

use std::ops::Range;

use super::svg::Point;

/// The pixels that half a period needs for its strokes to stay apart.
const HALF_PERIOD: f64 = 2.5;
/// The spacing of turning points is averaged over this many, so that one ripple makes no band.
const TURNS: usize = 8;

/// The stretches of a curve, in pixels, whose turning points crowd together.
pub(super) fn crowded(points: &[Point]) -> Vec<Range<usize>> {
    let is_turn =
        |&at: &usize| (points[at].1 - points[at - 1].1) * (points[at + 1].1 - points[at].1) < 0.0;
    let turns: Vec<_> = (1..points.len().saturating_sub(1))
        .filter(is_turn)
        .collect();
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for group in turns.windows(TURNS + 1) {
        let (first, last) = (group[0], group[TURNS]);
        if (points[last].0 - points[first].0).abs() < TURNS as f64 * HALF_PERIOD {
            match stretches.last_mut() {
                Some(stretch) if stretch.end > first => stretch.end = last + 1,
                _ => stretches.push(first..last + 1),
            }
        }
    }
    stretches
}

/// The outline of a crowded stretch: out along one extreme, and back along the other.
pub(super) fn outline(stretch: &[Point]) -> Vec<Point> {
    let (start, end) = (stretch[0].0, stretch[stretch.len() - 1].0);
    // Each column is wide enough for a whole period.
    let columns = ((end - start).abs() / (2.0 * HALF_PERIOD)).floor().max(1.0);
    let column =
        |point: &Point| ((point.0 - start) / (end - start) * columns).min(columns - 1.0) as usize;
    let edge = |extreme: fn(f64, f64) -> f64| {
        let groups = stretch.chunk_by(|a, b| column(a) == column(b));
        let mut edge: Vec<_> = groups
            .map(|group| {
                let middle = (group[0].0 + group[group.len() - 1].0) / 2.0;
                (
                    middle,
                    group.iter().map(|point| point.1).fold(f64::NAN, extreme),
                )
            })
            .collect();
        edge.insert(0, (start, edge[0].1));
        edge.push((end, edge[edge.len() - 1].1));
        edge
    };
    (edge(f64::min)
        .into_iter()
        .chain(edge(f64::max).into_iter().rev()))
    .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chirp_becomes_a_band_of_its_amplitude_once_a_line_cannot_show_it() {
        // Half a period takes 500π/x pixels, which is 2.5 at x = 628.
        let chirp = |x: f64| (x, 50.0 * (x * x / 1000.0).sin());
        let points: Vec<_> = (0..20_000).map(|j| chirp(f64::from(j) / 20.0)).collect();
        let [stretch] = &crowded(&points)[..] else {
            panic!("{:?}", crowded(&points));
        };
        assert!((600.0..640.0).contains(&points[stretch.start].0) && stretch.end > 19_950);
        let outline = outline(&points[stretch.clone()]);
        assert!(outline.iter().all(|point| point.1.abs() > 49.0));
    }
}
