//! What a table means between its rows, worked out without the solver's splines.

/// A piecewise polynomial through rows with rising arguments.
pub(super) struct Interpolant {
    arguments: Vec<f64>,
    /// The coefficients of each piece, in rising powers of the distance from its first row.
    pieces: Vec<[f64; 4]>,
}

impl Interpolant {
    /// `kind` is a problem file's `interpolation`. A cubic needs five rows.
    pub(super) fn new(arguments: &[f64], values: &[f64], kind: &str) -> Self {
        let widths: Vec<_> = arguments.windows(2).map(|row| row[1] - row[0]).collect();
        let slopes: Vec<_> = (values.windows(2).zip(&widths))
            .map(|(row, width)| (row[1] - row[0]) / width)
            .collect();
        let curvatures = match kind {
            "cubic" => not_a_knot_curvatures(&widths, &slopes),
            _ => vec![0.0; values.len()],
        };
        let piece = |j: usize| {
            let (h, left, right) = (widths[j], curvatures[j], curvatures[j + 1]);
            let slope = match kind {
                "constant" => 0.0,
                _ => slopes[j] - h * (2.0 * left + right) / 6.0,
            };
            [values[j], slope, left / 2.0, (right - left) / (6.0 * h)]
        };
        Self {
            arguments: arguments.to_vec(),
            pieces: (0..widths.len()).map(piece).collect(),
        }
    }

    pub(super) fn at(&self, argument: f64) -> f64 {
        let passed = self.arguments.partition_point(|&row| row <= argument);
        let piece = passed.clamp(1, self.pieces.len()) - 1;
        let ([a, b, c, d], u) = (self.pieces[piece], argument - self.arguments[piece]);
        a + u * (b + u * (c + u * d))
    }
}

/// The second derivative at each row, where the third is continuous at the second row from each end.
fn not_a_knot_curvatures(widths: &[f64], slopes: &[f64]) -> Vec<f64> {
    // The slope is continuous at each inner row: [below, diagonal, above, right-hand side].
    let mut rows: Vec<_> = (widths.windows(2).zip(slopes.windows(2)))
        .map(|(h, slope)| [h[0], 2.0 * (h[0] + h[1]), h[1], 6.0 * (slope[1] - slope[0])])
        .collect();
    // The curvature at each end continues the line through its two neighbours.
    let last = rows.len() - 1;
    let (low, high) = (widths[0] / widths[1], widths[last + 1] / widths[last]);
    rows[0][1] += widths[0] * (1.0 + low);
    rows[0][2] -= widths[0] * low;
    rows[last][1] += widths[last + 1] * (1.0 + high);
    rows[last][0] -= widths[last + 1] * high;
    rows[last][2] = 0.0;

    for j in 1..=last {
        let factor = rows[j][0] / rows[j - 1][1];
        rows[j][1] -= factor * rows[j - 1][2];
        rows[j][3] -= factor * rows[j - 1][3];
    }
    let mut curvatures = vec![0.0; last + 3];
    for (j, [_, diagonal, above, side]) in rows.into_iter().enumerate().rev() {
        curvatures[j + 1] = (side - above * curvatures[j + 2]) / diagonal;
    }
    curvatures[0] = (1.0 + low) * curvatures[1] - low * curvatures[2];
    curvatures[last + 2] = (1.0 + high) * curvatures[last + 1] - high * curvatures[last];
    curvatures
}
