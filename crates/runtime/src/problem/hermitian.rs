//! Refuses a matrix of potentials that is not Hermitian.
//!
//! Entries are compared by value, since `g*exp(i*t)` and `g/exp(i*t)` are conjugates too. A
//! difference is judged against the rounding at its own place and time, so neither the units nor a
//! wall elsewhere can hide it.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, RoundingError, Tape};

use super::definition::Problem;
use super::probes::Probes;
use super::sampler::values_on;
use crate::report::Error;

/// Two numbers that agree to this part of their size are meant to be equal.
const AGREEMENT: f64 = 1e-12;

/// About the most pairs of a point and a time at which two entries are compared.
const MOST_COMPARISONS: usize = 1 << 21;

impl Problem {
    pub(super) fn check_hermitian(&self) -> Result<(), Error> {
        for row in 0..self.levels() {
            for column in row..self.levels() {
                if let Some((point, t)) = self.asymmetry(row, column)? {
                    return Err(Error::NotHermitian {
                        row,
                        column,
                        position: point[..self.grid.dimensions()].to_vec(),
                        t,
                    });
                }
            }
        }
        Ok(())
    }

    /// A point and a time at which an entry is not the conjugate of its mirror image.
    fn asymmetry(&self, row: usize, column: usize) -> Result<Option<([f64; 3], f64)>, Error> {
        let (above, below) = (&self.potential[row][column], &self.potential[column][row]);
        if above.digest() == below.digest() && !above.is_complex() {
            return Ok(None);
        }
        let ([a, b], [c, d]) = (above.parts()?, below.parts()?);
        // Apart, so that a large real part cannot hide a small imaginary one.
        let differences = [&a - c, &b + d];
        let size = a.abs() + b.abs();
        let allowance = if above.has_samples() || below.has_samples() {
            // An array brings rounding from work that cannot be seen here.
            let [first, second] = [row, column].map(|level| self.potential[level][level].parts());
            let diagonal = first?[0].abs() + second?[0].abs();
            AGREEMENT * (size + diagonal + self.highest_kinetic_energy())
        } else {
            8.0 * f64::EPSILON * size + AGREEMENT * self.lowest_kinetic_energy()
        };

        let times = self.times_between_marks(&differences);
        let mut points = Probes::new(&self.grid, (MOST_COMPARISONS / times.len()).clamp(8, 4096));
        for difference in &differences {
            self.peaks(difference).for_each(|peak| points.push(peak));
        }
        let mut values = vec![0.0; 2 * points.len()];
        for difference in differences.iter().filter(|own| !own.is_zero()) {
            let mut tape = Tape::of(&[difference.clone(), allowance.clone()]);
            let mut rounding = RoundingError::of(difference);
            for &t in &times {
                tape.evaluate(points.points(), t, &mut values, points.len());
                let (found, allowed) = values.split_at(points.len());
                let differs = |&index: &usize| {
                    let excess = found[index].abs() - allowed[index];
                    excess > 0.0
                        && excess > AGREEMENT / f64::EPSILON * rounding.at(points.point(index), t)
                };
                if let Some(index) = (0..points.len()).find(differs) {
                    return Ok(Some((points.point(index), t)));
                }
            }
        }
        Ok(None)
    }

    /// The grid points at which each profile in space is largest, since probes could miss a narrow one.
    fn peaks(&self, expr: &Expr) -> impl Iterator<Item = [f64; 3]> {
        let separated = expr.separate();
        let profiles =
            (separated.modes.into_iter().map(|mode| mode.space)).chain([separated.fixed]);
        profiles
            .filter(Expr::depends_on_space)
            .filter_map(|profile| {
                let sizes = values_on(&self.grid, &profile.abs(), self.start)
                    .into_iter()
                    .enumerate();
                let finite = sizes.filter(|(_, size)| size.is_finite());
                Some(
                    self.grid
                        .point(finite.max_by(|a, b| a.1.total_cmp(&b.1))?.0),
                )
            })
    }
}
