//! Piecewise polynomials through given points: one piece per knot, in powers of the distance from it.

/// The coefficients of 1, d, d² and d³.
#[derive(Clone, Copy)]
pub(super) struct Cubic([f64; 4]);

impl Cubic {
    pub(super) fn is_finite(&self) -> bool {
        self.0.iter().all(|c| c.is_finite())
    }

    /// The value at its knot.
    pub(super) fn start(&self) -> f64 {
        self.0[0]
    }

    /// The distances, between 0 and `width`, at which the slope vanishes.
    pub(super) fn turning_points(&self, width: f64) -> impl Iterator<Item = f64> {
        let [_, c1, c2, c3] = self.0;
        let q = -(c2 + (c2 * c2 - 3.0 * c3 * c1).sqrt().copysign(c2));
        [q / (3.0 * c3), c1 / q]
            .into_iter()
            .filter(move |&d| 0.0 < d && d < width)
    }

    pub(super) fn derivative(&self, order: usize, d: f64) -> f64 {
        let [c0, c1, c2, c3] = self.0;
        match order {
            0 => c0 + d * (c1 + d * (c2 + d * c3)),
            1 => c1 + d * (2.0 * c2 + d * 3.0 * c3),
            2 => 2.0 * c2 + d * 6.0 * c3,
            3 => 6.0 * c3,
            _ => 0.0,
        }
    }

    /// Bounds on a derivative over `[from, to]`: its chord, and the most it can bulge from that.
    pub(super) fn bounds(&self, order: usize, from: f64, to: f64) -> (f64, f64) {
        let [a, b] = [from, to].map(|d| self.derivative(order, d));
        let [bend_a, bend_b] = [from, to].map(|d| self.derivative(order + 2, d).abs());
        let bulge = bend_a.max(bend_b) * (to - from) * (to - from) / 8.0;
        (a.min(b) - bulge, a.max(b) + bulge)
    }
}

pub(super) fn constant(values: &[f64]) -> Vec<Cubic> {
    values
        .iter()
        .map(|&value| Cubic([value, 0.0, 0.0, 0.0]))
        .collect()
}

pub(super) fn linear(knots: &[f64], values: &[f64]) -> Vec<Cubic> {
    let (_, slopes) = chords(knots, values);
    let last = slopes.len() - 1;
    (0..values.len())
        .map(|k| Cubic([values[k], slopes[k.min(last)], 0.0, 0.0]))
        .collect()
}

/// The cubic spline whose third derivative is continuous at the second and last but one knots.
pub(super) fn not_a_knot(knots: &[f64], values: &[f64]) -> Vec<Cubic> {
    let (gaps, slopes) = chords(knots, values);
    let bends = match gaps.len() {
        1 => vec![0.0; 2],
        2 => vec![2.0 * (slopes[1] - slopes[0]) / (gaps[0] + gaps[1]); 3],
        _ => second_derivatives(&gaps, &slopes),
    };
    let mut pieces: Vec<Cubic> = (0..gaps.len())
        .map(|k| {
            let slope = slopes[k] - gaps[k] * (2.0 * bends[k] + bends[k + 1]) / 6.0;
            Cubic([
                values[k],
                slope,
                bends[k] / 2.0,
                (bends[k + 1] - bends[k]) / (6.0 * gaps[k]),
            ])
        })
        .collect();
    let n = gaps.len();
    let last = pieces[n - 1];
    pieces.push(Cubic([
        values[n],
        last.derivative(1, gaps[n - 1]),
        bends[n] / 2.0,
        last.0[3],
    ]));
    pieces
}

/// The width and the slope of each chord.
fn chords(knots: &[f64], values: &[f64]) -> (Vec<f64>, Vec<f64>) {
    knots
        .windows(2)
        .zip(values.windows(2))
        .map(|(x, y)| (x[1] - x[0], (y[1] - y[0]) / (x[1] - x[0])))
        .unzip()
}

/// Row `k` of the system for the second derivatives at the inner knots: the entries below, on and
/// above the diagonal.
///
/// Eliminating the two end values leaves it diagonally dominant, so it needs no pivoting.
fn row(h: &[f64], k: usize) -> [f64; 3] {
    let (left, right) = (h[k - 1], h[k]);
    let both = left + right;
    if k == 1 {
        [
            0.0,
            both * (both + right) / right,
            both * (right - left) / right,
        ]
    } else if k == h.len() - 1 {
        [
            both * (left - right) / left,
            both * (both + left) / left,
            0.0,
        ]
    } else {
        [left, 2.0 * both, right]
    }
}

/// Solves a tridiagonal system in place, for all but the first and last entries of `m`.
fn solve(row: impl Fn(usize) -> [f64; 3], m: &mut [f64]) {
    let n = m.len() - 1;
    let mut upper = vec![0.0; n];
    for k in 1..n {
        let [below, diagonal, above] = row(k);
        let pivot = diagonal - below * upper[k - 1];
        upper[k] = above / pivot;
        m[k] = (m[k] - below * m[k - 1]) / pivot;
    }
    for k in (1..n - 1).rev() {
        m[k] -= upper[k] * m[k + 1];
    }
}

/// The second derivative at each of four or more knots.
fn second_derivatives(h: &[f64], slopes: &[f64]) -> Vec<f64> {
    let n = h.len();
    let mut m = vec![0.0; n + 1];
    (1..n).for_each(|k| m[k] = 6.0 * (slopes[k] - slopes[k - 1]));
    solve(|k| row(h, k), &mut m);
    m[0] = m[1] + (m[1] - m[2]) * h[0] / h[1];
    m[n] = m[n - 1] + (m[n - 1] - m[n - 2]) * h[n - 1] / h[n - 2];
    m
}

/// The transpose of [`linear`]: from weights on the coefficients to weights on the values. The last
/// piece serves its knot alone, so only its first weight counts.
pub(super) fn linear_transposed(knots: &[f64], weights: &[[f64; 4]]) -> Vec<f64> {
    let mut values: Vec<f64> = weights.iter().map(|piece| piece[0]).collect();
    for (k, ends) in knots.windows(2).enumerate() {
        let share = weights[k][1] / (ends[1] - ends[0]);
        values[k] -= share;
        values[k + 1] += share;
    }
    values
}

/// The transpose of [`not_a_knot`], which takes its steps backwards.
pub(super) fn not_a_knot_transposed(knots: &[f64], weights: &[[f64; 4]]) -> Vec<f64> {
    let h: Vec<f64> = knots.windows(2).map(|ends| ends[1] - ends[0]).collect();
    let n = h.len();
    let mut m = vec![0.0; n + 1];
    for (k, &[_, w1, w2, w3]) in weights[..n].iter().enumerate() {
        m[k] += -w1 * h[k] / 3.0 + w2 / 2.0 - w3 / (6.0 * h[k]);
        m[k + 1] += -w1 * h[k] / 6.0 + w3 / (6.0 * h[k]);
    }
    match n {
        1 => {}
        2 => m[1] = m.iter().sum::<f64>() / (3.0 * (h[0] + h[1])),
        _ => {
            for (end, next, far, ratio) in [
                (0, 1, 2, h[0] / h[1]),
                (n, n - 1, n - 2, h[n - 1] / h[n - 2]),
            ] {
                m[next] += (1.0 + ratio) * m[end];
                m[far] -= ratio * m[end];
            }
            let entry = |k: usize, j: usize| {
                if (1..n).contains(&k) {
                    row(&h, k)[j]
                } else {
                    0.0
                }
            };
            solve(|k| [entry(k - 1, 2), entry(k, 1), entry(k + 1, 0)], &mut m);
        }
    }
    let mut on_chords = weights.to_vec();
    for k in 1..n {
        on_chords[k][1] += 6.0 * m[k];
        on_chords[k - 1][1] -= 6.0 * m[k];
    }
    linear_transposed(knots, &on_chords)
}
