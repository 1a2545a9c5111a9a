//! Which side of the box each absorbing point belongs to.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_kernels::shape::AXES;
use zassenhaus_kernels::vector;

use super::absorber::Ends;
use super::grid::Grid;

#[derive(Clone, Debug)]
pub(crate) struct Sides {
    /// Rising stretches of the grid, each with its axis and 0 for the low end or 1 for the high.
    runs: Vec<(Range<usize>, usize, usize)>,
    /// `W` on the level where it is weakest, which is all that stands between a wave and the boundary.
    w: Vec<f64>,
    /// That of each level. It is empty if they share one.
    of_levels: Vec<Vec<f64>>,
    /// The indices of the middle of the region that absorbs least.
    pub(crate) centre: [usize; AXES],
    /// Whether the absorber lies between that region and each end of each axis.
    pub(crate) is_covered: [[bool; 2]; AXES],
    /// Whether it is strong at that end, and leaves a good part of the axis free. It then stands for
    /// open space, rather than for a decay.
    pub(crate) is_at_boundary: [[bool; 2]; AXES],
}

impl Sides {
    /// There is one `W` for all levels, or one for each. `varies` tells the axes along which any changes.
    pub(super) fn new(grid: &Grid, mut of_levels: Vec<Vec<f64>>, varies: [bool; AXES]) -> Self {
        let weakest = (of_levels.len() > 1).then(|| envelope(&of_levels, f64::min));
        let w = envelope(&of_levels, f64::max);
        if weakest.is_none() {
            of_levels.clear();
        }
        let (least, greatest) = vector::extremes(&w);
        let shape = grid.layout();
        let (mut low, mut high) = ([usize::MAX; AXES], [0; AXES]);
        for entry in (0..w.len()).filter(|&j| w[j] <= least + 1e-9 * (greatest - least)) {
            for (axis, index) in shape.indices(entry).into_iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(index), high[axis].max(index));
            }
        }
        let side_of = |entry: usize| {
            let indices = shape.indices(entry);
            let offset = |axis: usize| {
                let twice = 2.0 * indices[axis] as f64 - (low[axis] + high[axis]) as f64;
                twice / (high[axis] - low[axis] + 1) as f64
            };
            let farthest = (0..grid.dimensions())
                .filter(|&axis| varies[axis])
                .max_by(|&a, &b| offset(a).abs().total_cmp(&offset(b).abs()));
            let axis = farthest.unwrap_or(0);
            (axis, usize::from(offset(axis) > 0.0))
        };
        let mut runs: Vec<(Range<usize>, usize, usize)> = Vec::new();
        // Where W only touches zero, its derivatives still act.
        let strides = [
            shape.points() / shape.lengths()[0],
            shape.lengths()[shape.last_axis()],
            1,
        ];
        let absorbs = |entry: usize| w.get(entry).is_some_and(|&w| w > 1e-19 * greatest);
        let is_beside = |entry: usize| {
            strides
                .iter()
                .any(|&stride| absorbs(entry + stride) || absorbs(entry.wrapping_sub(stride)))
        };
        for entry in (0..w.len()).filter(|&entry| absorbs(entry) || is_beside(entry)) {
            let (axis, end) = side_of(entry);
            match runs.last_mut() {
                Some(run) if (run.0.end, run.1, run.2) == (entry, axis, end) => run.0.end += 1,
                _ => runs.push((entry..entry + 1, axis, end)),
            }
        }
        let centre = std::array::from_fn(|axis| low[axis].midpoint(high[axis]));
        let w = weakest.unwrap_or(w);
        let (least, greatest) = vector::extremes(&w);
        let (mut is_covered, mut is_at_boundary) = ([[false; 2]; AXES], [[false; 2]; AXES]);
        for (axis, ends) in is_covered.iter_mut().enumerate().take(grid.dimensions()) {
            let line: Vec<_> = shape.line(centre, axis).map(|entry| w[entry]).collect();
            let (before, after) = line.split_at(centre[axis]);
            *ends = [before, after].map(|half| half.iter().any(|&w| w > least + 1e-6 * greatest));
            let peak = vector::extremes(&line).1;
            let free = line.iter().filter(|&&w| w < 1e-3 * peak).count();
            is_at_boundary[axis] =
                [line[0], line[line.len() - 1]].map(|w| w > 0.05 * peak && 5 * free > line.len());
        }
        Self {
            runs,
            w,
            of_levels,
            is_covered,
            is_at_boundary,
            centre,
        }
    }

    /// The weakest `W` at each grid point.
    pub(crate) fn strengths(&self) -> &[f64] {
        &self.w
    }

    /// Whether the absorber at an end is meant to take every level's waves, so that what it returns
    /// counts against it. A `W` for each level is otherwise a model of decay.
    pub(crate) fn takes_all_levels(&self, axis: usize, end: usize) -> bool {
        self.of_levels.is_empty() || self.is_at_boundary[axis][end]
    }

    /// `Σ W |u|²`.
    pub(crate) fn rates(&self, state: &[Complex64]) -> Ends {
        let mut rates = Ends::default();
        for (level, u) in state.chunks(self.w.len()).enumerate() {
            for (run, axis, end) in &self.runs {
                let w = &self.of_levels.get(level).unwrap_or(&self.w)[run.clone()];
                rates[*axis][*end] += vector::moments(&u[run.clone()], w, w)[1];
            }
        }
        rates
    }

    pub(crate) fn absorbs_in(&self, range: Range<usize>) -> bool {
        self.within(range).next().is_some()
    }

    /// The parts of `range` that absorb, each with its axis and its end.
    pub(crate) fn within(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, usize, usize)> {
        let first = self.runs.partition_point(|run| run.0.end <= range.start);
        (self.runs[first..].iter())
            .take_while(move |run| run.0.start < range.end)
            .map(move |(run, axis, end)| {
                (
                    run.start.max(range.start)..run.end.min(range.end),
                    *axis,
                    *end,
                )
            })
    }
}

/// The least or the greatest of some functions at each point, as `pick` says.
pub(super) fn envelope(functions: &[Vec<f64>], pick: fn(f64, f64) -> f64) -> Vec<f64> {
    let mut picked = functions.first().cloned().unwrap_or_default();
    for function in functions.iter().skip(1) {
        (picked.iter_mut().zip(function)).for_each(|(own, &value)| *own = pick(*own, value));
    }
    picked
}
