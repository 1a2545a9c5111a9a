//! The periodic grid.

use num_complex::Complex64;
use zassenhaus_expr::{self as expr, Expr, ExprError};
use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::pieces::{self, PIECE};
use zassenhaus_kernels::shape::{AXES, Shape};

use crate::report::{Error, require};

/// One to three periodic axes, x first. Each has the points `min + j·(max − min)/points` for
/// `j < points`, with `max` identified with `min`.
///
/// Values on a grid are in C order, so that neighbours along the last axis are adjacent.
///
/// ```
/// # use zassenhaus_runtime::Grid;
/// let plane = Grid::new(-8.0, 8.0, 64)?.with_axis(-4.0, 4.0, 32)?;
/// assert_eq!((plane.shape(), plane.points()), (vec![64, 32], 2048));
/// # Ok::<(), zassenhaus_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    axes: [Axis; AXES],
    dimensions: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Axis {
    min: f64,
    max: f64,
    points: usize,
}

impl Grid {
    /// The largest number of points.
    pub const MAX_POINTS: usize = 1 << 24;

    /// A line of any size. Sizes with only small prime factors are the fastest.
    pub fn new(min: f64, max: f64, points: usize) -> Result<Self, Error> {
        require(min.is_finite(), "the grid's min", min, "finite")?;
        let above_min = format!("finite and above min = {min}");
        require(
            max > min && (max - min).is_finite(),
            "the grid's max",
            max,
            above_min,
        )?;
        check_points(points)?;
        let grid = Self::line(Axis { min, max, points });
        let far = min.abs().max(max.abs());
        let distinct = far + grid.spacing() / 2.0 > far && grid.highest_wave_number() < 1e100;
        let requirement = "large enough for double precision to tell the points apart";
        require(distinct, "the grid's spacing", grid.spacing(), requirement)?;
        Ok(grid)
    }

    /// Adds the next axis: y, and then z.
    pub fn with_axis(mut self, min: f64, max: f64, points: usize) -> Result<Self, Error> {
        let count = self.dimensions + 1;
        require(count <= AXES, "the number of axes", count, "at most 3")?;
        self.axes[self.dimensions] = Self::new(min, max, points)?.axes[0];
        check_points(self.points().saturating_mul(points))?;
        self.dimensions = count;
        Ok(self)
    }

    fn line(axis: Axis) -> Self {
        Self {
            axes: [axis, Axis::default(), Axis::default()],
            dimensions: 1,
        }
    }

    /// The number of axes.
    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// Each axis, as a grid of its own.
    pub fn axes(&self) -> impl ExactSizeIterator<Item = Grid> + Clone + use<> {
        self.axes.into_iter().take(self.dimensions).map(Self::line)
    }

    /// The number of points along each axis.
    pub fn shape(&self) -> Vec<usize> {
        self.axes().map(|axis| axis.points()).collect()
    }

    /// The number of points in all.
    pub fn points(&self) -> usize {
        self.axes[..self.dimensions]
            .iter()
            .map(|axis| axis.points)
            .product()
    }

    /// The product of the spacings, which turns a sum over the grid into an integral.
    pub fn cell_volume(&self) -> f64 {
        self.axes().map(|axis| axis.spacing()).product()
    }

    /// The first point along x.
    pub fn min(&self) -> f64 {
        self.axes[0].min
    }

    /// The end of the period along x, one spacing past the last point.
    pub fn max(&self) -> f64 {
        self.axes[0].max
    }

    /// The distance between neighbouring points along x.
    pub fn spacing(&self) -> f64 {
        self.period() / self.axes[0].points as f64
    }

    /// The points along x, in increasing order.
    pub fn positions(&self) -> Vec<f64> {
        (0..self.axes[0].points).map(|j| self.position(j)).collect()
    }

    /// The value of a function of position at each point.
    pub fn sample(&self, expr: &Expr) -> Result<Vec<Complex64>, ExprError> {
        if self.dimensions == 1 || expr.depends_on_t() {
            return expr.complex_values(&self.positions());
        }
        let mut values = vec![Complex64::ZERO; self.points()];
        let of_piece = |range: std::ops::Range<usize>, values: &mut [Complex64]| {
            let mut coordinates = [(); AXES].map(|()| Vec::with_capacity(PIECE));
            for point in range.map(|index| self.point(index)) {
                (0..self.dimensions).for_each(|axis| coordinates[axis].push(point[axis]));
            }
            let points = coordinates.each_ref().map(Vec::as_slice);
            values.copy_from_slice(&expr.complex_values_at(points, 0.0)?);
            Ok(())
        };
        pieces::fold(&mut values, &of_piece, Result::and).map(|()| values)
    }

    pub(crate) fn axis(&self, index: usize) -> Self {
        Self::line(self.axes[index])
    }

    /// The same box, with another number of points along one axis.
    pub(crate) fn resized(mut self, axis: usize, points: usize) -> Self {
        self.axes[axis].points = points;
        self
    }

    /// The same spacing, with so many more points before and after an axis.
    pub(crate) fn extended(mut self, axis: usize, [before, after]: [usize; 2]) -> Self {
        let (spacing, own) = (self.axis(axis).spacing(), &mut self.axes[axis]);
        own.min -= before as f64 * spacing;
        own.max += after as f64 * spacing;
        own.points += before + after;
        self
    }

    pub(crate) fn without_last(mut self) -> Self {
        self.axes[0].max = self.last();
        self.axes[0].points -= 1;
        self
    }

    /// Moved along one axis by a fraction of its spacing.
    pub(crate) fn shifted(mut self, axis: usize, fraction: f64) -> Self {
        let shift = fraction * self.axis(axis).spacing();
        self.axes[axis].min += shift;
        self.axes[axis].max += shift;
        self
    }

    /// The axes, as expressions know them.
    pub(crate) fn sampling(&self) -> Vec<expr::Axis> {
        let axes = self.axes[..self.dimensions].iter();
        axes.map(|&Axis { min, max, points }| expr::Axis { min, max, points })
            .collect()
    }

    pub(crate) fn layout(&self) -> Shape {
        Shape::new(&self.axes.map(|axis| axis.points)[..self.dimensions])
    }

    pub(crate) fn fourier(&self) -> Fourier {
        Fourier::new(self.layout(), self.axes().map(|axis| axis.period()))
    }

    /// The coordinates of an entry of a state, with zero for absent axes.
    pub(crate) fn point(&self, entry: usize) -> [f64; AXES] {
        let mut point = [0.0; AXES];
        for ((x, axis), index) in
            (point.iter_mut().zip(self.axes())).zip(self.layout().indices(entry))
        {
            *x = axis.position(index);
        }
        point
    }

    pub(crate) fn period(&self) -> f64 {
        self.max() - self.min()
    }

    pub(crate) fn position(&self, index: usize) -> f64 {
        self.min() + index as f64 * self.period() / self.axes[0].points as f64
    }

    pub(crate) fn last(&self) -> f64 {
        self.position(self.axes[0].points - 1)
    }

    pub(crate) fn lowest_wave_number(&self) -> f64 {
        std::f64::consts::TAU / self.period()
    }

    pub(crate) fn highest_wave_number(&self) -> f64 {
        std::f64::consts::PI / self.spacing()
    }
}

fn check_points(points: usize) -> Result<(), Error> {
    let in_range = (2..=Grid::MAX_POINTS).contains(&points);
    let range = format!("from 2 to {}", Grid::MAX_POINTS);
    require(in_range, "the number of grid points", points, range)
}
