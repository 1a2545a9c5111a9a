//! Complex absorbing potentials, and the sides of the box that they belong to.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_expr::Expr;
use zassenhaus_expr::ExprInternals;
use zassenhaus_kernels::fingerprint::fingerprint;
use zassenhaus_kernels::shape::AXES;
use zassenhaus_kernels::vector;

use super::grid::Grid;

/// A function `W ≥ 0` of position, with which the potential becomes `V − iW` on every level.
#[derive(Clone, Debug)]
pub struct Absorber(pub(crate) Form);

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Given(Expr),
    Layer(f64),
}

/// The e-folds of amplitude that the fastest wave on the grid loses through both layers of an axis.
const ATTENUATION: f64 = 7.0;

/// Before this part of its width, a layer is below 1e-20 of its peak.
const ONSET: f64 = 0.007;

impl Absorber {
    /// The absorber with this `W`.
    pub fn new(w: Expr) -> Self {
        Self(Form::Given(w))
    }

    /// A layer of this width inside both ends of each axis, with a shape and a strength that suit
    /// the grid. It reflects under 1e-4 of a wave if it is three wavelengths wide.
    pub fn layer(width: f64) -> Self {
        Self(Form::Layer(width))
    }

    pub(super) fn layer_width(&self) -> Option<f64> {
        match self.0 {
            Form::Given(_) => None,
            Form::Layer(width) => Some(width),
        }
    }

    pub(super) fn formula(&mut self) -> Option<&mut Expr> {
        match &mut self.0 {
            Form::Given(w) => Some(w),
            Form::Layer(_) => None,
        }
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        match &self.0 {
            Form::Given(w) => w.fingerprint(),
            Form::Layer(width) => fingerprint([width.to_bits()]),
        }
    }

    /// `W` on this grid. A layer's strength follows the grid's fastest wave, so that changing a
    /// pulse never changes it. A finer grid therefore has a stronger layer, which reflects slow
    /// waves more.
    pub(super) fn on(&self, grid: &Grid, epsilon: f64, masses: &[f64]) -> Expr {
        const NODES: u32 = 32;
        let width = match &self.0 {
            Form::Given(w) => return w.clone(),
            Form::Layer(width) => *width,
        };
        let at = |node: u32| profile(&((f64::from(node) + 0.5) / f64::from(NODES)).into());
        let mean = (0..NODES).map(at).sum::<Expr>() / f64::from(NODES);
        let of_axis = |((axis, mass), x): ((Grid, &f64), Expr)| {
            let speed = epsilon * axis.highest_wave_number() / mass;
            let from_centre = (x - axis.min().midpoint(axis.max())).abs();
            let depth = (from_centre - (0.5 * axis.period() - width)) / width;
            ATTENUATION * epsilon * speed / (2.0 * width * &mean) * profile(&depth)
        };
        let axes = grid
            .axes()
            .zip(masses)
            .zip([Expr::x(), Expr::y(), Expr::z()]);
        axes.map(of_axis).sum()
    }
}

/// Every derivative vanishes at depth 0, and the odd ones at depth 1 where the layers meet, so no
/// scheme loses its order. The long foot lets slow waves in, and the peak stops fast ones.
fn profile(depth: &Expr) -> Expr {
    let q = (FRAC_PI_2 * depth.max(ONSET)).sin();
    (0.5 * (1.0 - q.powi(-1)) - 5.0 * (1.0 - q.powi(2))).exp()
}

/// Which side of the box each absorbing point belongs to.
#[derive(Clone, Debug)]
pub(crate) struct Sides {
    /// Rising stretches of the grid, each with its axis and 0 for the low end or 1 for the high.
    runs: Vec<(Range<usize>, usize, usize)>,
    w: Vec<f64>,
    /// The indices of the middle of the region that absorbs least.
    pub(crate) centre: [usize; AXES],
    /// Whether the absorber lies between that region and each end of each axis.
    pub(crate) is_covered: [[bool; 2]; AXES],
    /// Whether it is strong at that end, and leaves a good part of the axis free. It then stands for
    /// open space, rather than for a decay.
    pub(crate) is_at_boundary: [[bool; 2]; AXES],
}

impl Sides {
    /// `varies` tells the axes along which `w` changes.
    pub(super) fn new(grid: &Grid, w: Vec<f64>, varies: [bool; AXES]) -> Self {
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
            is_covered,
            is_at_boundary,
            centre,
        }
    }

    /// `W` at each grid point.
    pub(crate) fn strengths(&self) -> &[f64] {
        &self.w
    }

    /// `Σ W |u|²` at each end of each axis.
    pub(crate) fn rates(&self, state: &[Complex64]) -> [[f64; 2]; AXES] {
        let mut rates = [[0.0; 2]; AXES];
        for u in state.chunks(self.w.len()) {
            for (run, axis, end) in &self.runs {
                let w = &self.w[run.clone()];
                rates[*axis][*end] += vector::moments(&u[run.clone()], w, w)[1];
            }
        }
        rates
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
