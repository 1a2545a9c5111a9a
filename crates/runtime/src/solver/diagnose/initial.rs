//! Whether the grid resolves the initial state that its formulas describe.

use num_complex::Complex64;
use zassenhaus_expr::Expr;
use zassenhaus_kernels::{pieces, vector};

use super::aliasing::OFFSETS;
use super::lines::Line;
use crate::problem::Problem;

/// On several axes, the number of lines along each on which the initial state is checked.
const LINES_PER_AXIS: usize = 24;

/// The distance between a state's `formulas` and its Fourier interpolant, taken between the points
/// of `line`, and relative to its norm there.
pub(super) fn state_mismatch(line: &Line, formulas: &[Expr]) -> Option<f64> {
    let sample = |line: Line| {
        Some(
            formulas
                .iter()
                .map(|f| line.complex(f))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        )
    };
    let (on_grid, mut fourier, points) = (sample(*line)?, line.grid.fourier(), line.grid.points());
    let mismatch = |offset: f64| {
        let mut interpolated = on_grid.clone();
        fourier.filter(&mut interpolated, 0, |k| {
            Complex64::cis(k * offset * line.grid.spacing())
        });
        // The last point has no neighbour inside the box, and a table may end there.
        let between = sample(line.shifted(offset).without_last())?;
        let levels = interpolated.chunks(points).zip(between.chunks(points - 1));
        let distance: f64 = levels
            .map(|(a, b)| vector::distance_squared(&a[..b.len()], b))
            .sum();
        let norm = vector::norm_squared(&on_grid).max(vector::norm_squared(&between));
        Some((distance / norm.max(f64::MIN_POSITIVE)).sqrt())
    };
    Some(
        OFFSETS
            .map(mismatch)
            .into_iter()
            .flatten()
            .fold(0.0, f64::max),
    )
}

/// The entries at `count` evenly spaced quantiles of the state's probability, so that every large
/// lobe has one.
fn representatives(state: &[Complex64], count: usize) -> impl Iterator<Item = usize> {
    let (share, mut sum) = (pieces::norm_squared(state) / count as f64, 0.0);
    let mut entries = state.iter().enumerate();
    let mut last = 0;
    (0..count).map(move |n| {
        while sum < (n as f64 + 0.5) * share
            && let Some((entry, value)) = entries.next()
        {
            (last, sum) = (entry, sum + value.norm_sqr());
        }
        last
    })
}

/// The root mean square mismatch of the initial state over lines along `axis`, and an entry on the
/// worst line. `None` if the state has no formulas.
pub(super) fn initial_mismatch(problem: &Problem, axis: usize) -> Option<(f64, usize)> {
    let (grid, formulas) = (&problem.grid, &problem.initial_formulas);
    if formulas.is_empty() || axis >= grid.dimensions() {
        return None;
    }
    let count = if grid.dimensions() == 1 {
        1
    } else {
        LINES_PER_AXIS
    };
    let on_line = |entry: usize| {
        let line = Line::new(grid, axis, grid.point(entry));
        Some((state_mismatch(&line, formulas)?, entry))
    };
    let found: Vec<_> = (representatives(&problem.initial, count).filter_map(on_line)).collect();
    let squares: f64 = found.iter().map(|own| own.0 * own.0).sum();
    let worst = found.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(((squares / count as f64).sqrt(), worst.1))
}
