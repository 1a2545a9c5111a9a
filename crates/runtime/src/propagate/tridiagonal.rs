//! The exponential of the small symmetric matrix that Lanczos builds, without allocating.

use num_complex::Complex64;

pub(crate) struct Tridiagonal {
    eigenvalues: Vec<f64>,
    off_diagonal: Vec<f64>,
    /// One eigenvector in each row.
    eigenvectors: Vec<f64>,
    column: Vec<Complex64>,
}

impl Tridiagonal {
    pub(crate) fn with_capacity(size: usize) -> Self {
        Self {
            eigenvalues: Vec::with_capacity(size),
            off_diagonal: Vec::with_capacity(size),
            eigenvectors: Vec::with_capacity(size * size),
            column: Vec::with_capacity(size),
        }
    }

    /// The first column of `exp(i · time · T)`.
    pub(crate) fn exponential(
        &mut self,
        diagonal: &[f64],
        beside: &[f64],
        time: f64,
    ) -> &[Complex64] {
        let size = diagonal.len();
        self.eigenvalues.clear();
        self.eigenvalues.extend(diagonal);
        self.off_diagonal.clear();
        self.off_diagonal
            .extend(beside[..size - 1].iter().chain(&[0.0]));
        self.eigenvectors.clear();
        self.eigenvectors
            .extend((0..size * size).map(|j| f64::from(j % (size + 1) == 0)));
        self.diagonalise();

        self.column.clear();
        self.column.resize(size, Complex64::ZERO);
        for (vector, value) in self.eigenvectors.chunks(size).zip(&self.eigenvalues) {
            let weight = Complex64::cis(time * value) * vector[0];
            for (entry, component) in self.column.iter_mut().zip(vector) {
                *entry += weight * component;
            }
        }
        &self.column
    }

    /// Implicit QR steps with Wilkinson's shift, deflating from the bottom.
    fn diagonalise(&mut self) {
        let size = self.eigenvalues.len();
        let mut last = size - 1;
        // The bound ends the loop on NaN, which then reaches the state and is reported there.
        for _ in 0..40 * size {
            while last > 0 && self.is_split(last - 1) {
                last -= 1;
            }
            if last == 0 {
                return;
            }
            let first = (0..last)
                .rev()
                .find(|&j| self.is_split(j))
                .map_or(0, |j| j + 1);
            self.chase_bulge(first, last);
        }
    }

    fn is_split(&self, j: usize) -> bool {
        let scale = self.eigenvalues[j].abs() + self.eigenvalues[j + 1].abs();
        self.off_diagonal[j].abs() <= 0.5 * f64::EPSILON * scale + f64::MIN_POSITIVE
    }

    fn chase_bulge(&mut self, first: usize, last: usize) {
        let size = self.eigenvalues.len();
        let (d, e) = (&mut self.eigenvalues, &mut self.off_diagonal);
        let (gap, coupling) = (0.5 * (d[last - 1] - d[last]), e[last - 1]);
        let shift = d[last] - coupling * (coupling / (gap + gap.hypot(coupling).copysign(gap)));
        let (mut kept, mut bulge) = (d[first] - shift, e[first]);
        for j in first..last {
            let radius = kept.hypot(bulge);
            if radius == 0.0 {
                return;
            }
            let (c, s) = (kept / radius, bulge / radius);
            if j > first {
                e[j - 1] = radius;
            }
            let moved = s * (s * (d[j + 1] - d[j]) + 2.0 * c * e[j]);
            e[j] = c * s * (d[j + 1] - d[j]) + (c * c - s * s) * e[j];
            d[j] += moved;
            d[j + 1] -= moved;
            if j + 1 < last {
                (kept, bulge) = (e[j], s * e[j + 1]);
                e[j + 1] *= c;
            }
            let (upper, lower) = self.eigenvectors[j * size..(j + 2) * size].split_at_mut(size);
            for (a, b) in upper.iter_mut().zip(lower) {
                (*a, *b) = (c * *a + s * *b, c * *b - s * *a);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `2·J_x` for spin `n/2` turns the top state into `Σ √C(n,j) cos^(n−j) t (i sin t)^j`.
    #[test]
    fn a_spin_rotates_as_its_closed_form_says() {
        for n in [0_i32, 1, 2, 9, 40] {
            let beside: Vec<f64> = (1..=n).map(|j| f64::from(j * (n + 1 - j)).sqrt()).collect();
            let (diagonal, t) = (vec![0.25; n as usize + 1], 0.7_f64);
            let mut matrix = Tridiagonal::with_capacity(diagonal.len());
            let mut binomial = 1.0_f64;
            for (j, entry) in (0..).zip(matrix.exponential(&diagonal, &beside, t)) {
                let turned = Complex64::new(0.0, t.sin()).powi(j) * t.cos().powi(n - j);
                let expected = turned * binomial.sqrt() * Complex64::cis(0.25 * t);
                assert!((entry - expected).norm() < 1e-13, "n = {n}, j = {j}");
                binomial *= f64::from(n - j) / f64::from(j + 1);
            }
        }
    }
}
