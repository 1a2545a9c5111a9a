//! Least-squares splines of so high a degree that no scheme sees their joints.
//!
//! The fit acts as a sharp low-pass filter. With knots `H` apart it keeps the wave numbers below
//! `π/H`, and what it leaves out is orthogonal to those.

use super::polynomial;

/// The pieces have this many coefficients, and join with two fewer continuous derivatives.
const ORDER: usize = 16;

/// A value to be fitted.
#[derive(Clone, Copy)]
pub(crate) struct Datum {
    pub at: f64,
    pub value: f64,
    pub weight: f64,
}

/// A smooth function of one number. Its end pieces go on a little beyond the knots, and then it is
/// constant.
pub(crate) struct Fit {
    knots: Vec<f64>,
    /// In powers of the distance from the middle of the piece, over half its width.
    pieces: Vec<[f64; ORDER]>,
}

impl Fit {
    /// The best fit on increasing `knots`, if the data determine one.
    pub(crate) fn new(knots: Vec<f64>, data: &[Datum]) -> Option<Self> {
        let basis = Basis::new(&knots);
        let mut fit = Self {
            knots,
            pieces: Vec::new(),
        };
        let mut cursor = 0;
        let rows: Vec<(usize, [f64; ORDER])> = (data.iter())
            .map(|datum| {
                fit.seek(datum.at, &mut cursor);
                (cursor, basis.values(cursor, datum.at, ORDER))
            })
            .collect();
        let mut gram = vec![[0.0; ORDER]; basis.count()];
        for ((first, values), datum) in rows.iter().zip(data) {
            for (j, row) in gram[*first..][..ORDER].iter_mut().enumerate() {
                let weight = datum.weight * values[j];
                (row.iter_mut().zip(&values[j..])).for_each(|(sum, value)| *sum += weight * value);
            }
        }
        factorise(&mut gram)?;

        // The normal equations lose half the digits, and fitting the residual restores them.
        let mut coefficients = vec![0.0; basis.count()];
        for _ in 0..3 {
            let mut correction = vec![0.0; basis.count()];
            for ((first, values), datum) in rows.iter().zip(data) {
                let miss = datum.weight * (datum.value - dot(values, &coefficients[*first..]));
                (correction[*first..].iter_mut().zip(values)).for_each(|(sum, v)| *sum += miss * v);
            }
            substitute(&gram, &mut correction);
            (coefficients.iter_mut().zip(correction)).for_each(|(sum, term)| *sum += term);
        }
        fit.pieces = (0..fit.knots.len() - 1)
            .map(|piece| basis.powers(piece, &coefficients[piece..]))
            .collect();
        fit.pieces
            .as_flattened()
            .iter()
            .all(|c| c.is_finite())
            .then_some(fit)
    }

    pub(crate) fn domain(&self) -> (f64, f64) {
        (self.knots[0], self.knots[self.knots.len() - 1])
    }

    pub(crate) fn narrowest_piece(&self) -> f64 {
        (self.knots.windows(2).map(|ends| ends[1] - ends[0])).fold(f64::INFINITY, f64::min)
    }

    /// Moves the cursor to the piece that serves `at`.
    fn seek(&self, at: f64, cursor: &mut usize) {
        if !(self.knots[*cursor] <= at && at < self.knots[*cursor + 1]) {
            *cursor = self.knots[1..self.knots.len() - 1].partition_point(|&knot| knot <= at);
        }
    }

    /// `cursor` remembers the last piece, so that sorted queries seldom need a search.
    pub(crate) fn derivative(&self, order: usize, at: f64, cursor: &mut usize) -> f64 {
        self.seek(at, cursor);
        let (low, high) = (self.knots[*cursor], self.knots[*cursor + 1]);
        let scale = 2.0 / (high - low);
        let w = ((at - low.midpoint(high)) * scale).clamp(-1.5, 1.5);
        polynomial::derivative(&self.pieces[*cursor], order, w) * scale.powi(order as i32)
    }

    /// Bounds on a derivative over `[from, to]`, within the knots.
    pub(crate) fn bounds(&self, order: usize, from: f64, to: f64) -> (f64, f64) {
        let (mut first, mut last) = (0, 0);
        self.seek(from, &mut first);
        self.seek(to, &mut last);
        let of_piece = |mut piece: usize| {
            let (low, high) = (self.knots[piece], self.knots[piece + 1]);
            let slope = polynomial::largest(&self.pieces[piece], order + 1)
                * (2.0 / (high - low)).powi(order as i32 + 1);
            let (from, to) = (from.clamp(low, high), to.clamp(low, high));
            let centre = self.derivative(order, from.midpoint(to), &mut piece);
            (
                centre - slope * (to - from) / 2.0,
                centre + slope * (to - from) / 2.0,
            )
        };
        (first..=last)
            .map(of_piece)
            .fold((f64::NAN, f64::NAN), |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The B-splines on some knots, of which the first and the last are repeated.
struct Basis(Vec<f64>);

impl Basis {
    fn new(knots: &[f64]) -> Self {
        let [first, last] = [0, knots.len() - 1].map(|end| [knots[end]; ORDER - 1]);
        Self([&first, knots, &last].concat())
    }

    fn count(&self) -> usize {
        self.0.len() - ORDER
    }

    /// The B-splines of this `order` that do not vanish on a piece, by Cox and de Boor's recurrence.
    fn values(&self, piece: usize, at: f64, order: usize) -> [f64; ORDER] {
        let (below, above) = self.0[piece..][..2 * ORDER].split_at(ORDER);
        let mut values = [0.0; ORDER];
        values[0] = 1.0;
        for degree in 1..order {
            let mut carried = 0.0;
            for ((value, low), high) in values.iter_mut().zip(&below[ORDER - degree..]).zip(above) {
                let share = *value / (high - low);
                (*value, carried) = (carried + (high - at) * share, (at - low) * share);
            }
            values[degree] = carried;
        }
        values
    }

    /// A piece in powers, given the coefficients of the B-splines from its first on.
    fn powers(&self, piece: usize, coefficients: &[f64]) -> [f64; ORDER] {
        let knots = &self.0[piece..];
        let (low, high) = (knots[ORDER - 1], knots[ORDER]);
        let mut own: [f64; ORDER] = std::array::from_fn(|j| coefficients[j]);
        std::array::from_fn(|power| {
            let order = ORDER - power;
            let term = dot(
                &own[..order],
                &self.values(piece, low.midpoint(high), order),
            );
            let scale = (order - 1) as f64 * (high - low) / 2.0 / (power + 1) as f64;
            for j in 0..order - 1 {
                own[j] = scale * (own[j + 1] - own[j]) / (knots[ORDER + j] - knots[power + j + 1]);
            }
            term
        })
    }
}

/// Cholesky's factorisation, in place. Each row holds a band from the diagonal on.
fn factorise(rows: &mut [[f64; ORDER]]) -> Option<()> {
    for j in 0..rows.len() {
        let pivot = Some(rows[j][0].sqrt()).filter(|pivot| pivot.is_normal())?;
        let row = rows[j].map(|entry| entry / pivot);
        rows[j] = row;
        for (k, later) in (1..ORDER).zip(&mut rows[j + 1..]) {
            (later.iter_mut().zip(&row[k..])).for_each(|(entry, own)| *entry -= row[k] * own);
        }
    }
    Some(())
}

/// Solves the factorised system in place.
fn substitute(rows: &[[f64; ORDER]], x: &mut [f64]) {
    for (j, row) in rows.iter().enumerate() {
        x[j] /= row[0];
        let solved = x[j];
        (x[j + 1..].iter_mut().zip(&row[1..])).for_each(|(later, entry)| *later -= entry * solved);
    }
    for (j, row) in rows.iter().enumerate().rev() {
        x[j] = (x[j] - dot(&row[1..], &x[j + 1..])) / row[0];
    }
}
