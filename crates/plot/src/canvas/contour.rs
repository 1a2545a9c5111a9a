//! Contour lines, by marching squares.

use super::svg::Point;

pub(crate) type Segment = [Point; 2];

/// The pieces of the contours at these `levels` of values on the points `x` by `y`, in C order.
pub(crate) fn contours(x: &[f64], y: &[f64], values: &[f64], levels: &[f64]) -> Vec<Segment> {
    let mut segments = Vec::new();
    for (i, j) in (1..x.len()).flat_map(|i| (1..y.len()).map(move |j| (i, j))) {
        let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)]
            .map(|(i, j)| ((x[i], y[j]), values[i * y.len() + j]));
        if corners.iter().all(|(_, value)| value.is_finite()) {
            (levels.iter()).for_each(|&level| cross_cell(corners, level, &mut segments));
        }
    }
    segments
}

fn cross_cell(corners: [(Point, f64); 4], level: f64, segments: &mut Vec<Segment>) {
    let crossing = |edge: usize| {
        let [((x0, y0), from), ((x1, y1), to)] = [corners[edge], corners[(edge + 1) % 4]];
        let share = (level - from) / (to - from);
        ((from < level) != (to < level)).then_some((x0 + share * (x1 - x0), y0 + share * (y1 - y0)))
    };
    let mut crossings: Vec<_> = (0..4).filter_map(crossing).collect();
    // At a saddle, the two corners on the centre's side of the level stay joined.
    let centre = corners.iter().map(|(_, value)| value).sum::<f64>() / 4.0;
    if crossings.len() == 4 && (centre < level) != (corners[0].1 < level) {
        crossings.rotate_right(1);
    }
    segments.extend(crossings.as_chunks().0);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_contour_of_a_bowl_is_a_circle() {
        let x: Vec<_> = (-40..=40).map(|j| f64::from(j) / 20.0).collect();
        let y = &x[5..];
        let bowl: Vec<_> = (x.iter().flat_map(|x| y.iter().map(move |y| x * x + y * y))).collect();
        let circle = contours(&x, y, &bowl, &[1.1]);
        let length: f64 = (circle.iter().map(|[a, b]| (a.0 - b.0).hypot(a.1 - b.1))).sum();
        assert!((length / (std::f64::consts::TAU * 1.1f64.sqrt()) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn contours_at_a_saddle_do_not_cross_the_ridge() {
        let segments = contours(&[0.0, 1.0], &[0.0, 1.0], &[1.0, 0.0, 0.0, 1.0], &[0.25]);
        let cut_off = [[(0.75, 0.0), (1.0, 0.25)], [(0.25, 1.0), (0.0, 0.75)]];
        assert_eq!(segments, cut_off);
    }
}
