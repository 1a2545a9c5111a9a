//! From the solutions of many starts to the few distinct minima of the error.

use super::equations::Equations;
use super::least_squares::Effort;
use super::point::Point;
use crate::{parallel, sorting};

const MOST_SOLUTIONS: usize = 10;

/// How many of the best distinct points go on to each round, and how far it lowers the error.
const ROUNDS: [(usize, Effort); 2] = [(24, CLOSER), (MOST_SOLUTIONS, FINAL)];
const CLOSER: Effort = Effort {
    steps: 300,
    gain: 1e-6,
};
const FINAL: Effort = Effort {
    steps: 2000,
    gain: 1e-13,
};

/// The best distinct minima near the `points`, each with the number of starts that led to it.
pub(super) fn minima(equations: &Equations, points: Vec<Point>) -> Vec<(Point, usize)> {
    let is_same = |a: &Point, b: &Point| a.is_near(b) || a.is_level_with(b, equations);
    let mut points = points.into_iter().map(|point| (point, 1)).collect();
    for (most, effort) in ROUNDS {
        let lowered =
            |(point, hits): &(Point, usize)| (point.clone().lowered(equations, effort), *hits);
        points = parallel::map(&distinct(points, most, is_same), lowered);
    }
    distinct(points, MOST_SOLUTIONS, is_same)
}

/// The `most` points of least error, where one that `is_same` as a better one adds to its count.
fn distinct(
    mut points: Vec<(Point, usize)>,
    most: usize,
    is_same: impl Fn(&Point, &Point) -> bool,
) -> Vec<(Point, usize)> {
    sorting::sort_by(&mut points, |(a, _), (b, _)| {
        a.error_norm.total_cmp(&b.error_norm)
    });
    let mut kept: Vec<(Point, usize)> = Vec::new();
    for (point, hits) in points {
        match kept.iter().position(|(better, _)| is_same(better, &point)) {
            Some(position) => kept[position].1 += hits,
            None if kept.len() < most => kept.push((point, hits)),
            None => {}
        }
    }
    kept
}
