//! The exponential of the small matrix that Arnoldi's process builds, without allocating.

use num_complex::Complex64;

pub(super) struct Hessenberg {
    /// Column by column, down to the diagonal.
    pub(super) upper: Vec<Complex64>,
    column: Vec<Complex64>,
    term: Vec<Complex64>,
    next: Vec<Complex64>,
}

impl Hessenberg {
    pub(super) fn with_capacity(size: usize) -> Self {
        Self {
            upper: Vec::with_capacity(size * (size + 1) / 2),
            column: Vec::with_capacity(size),
            term: Vec::with_capacity(size),
            next: Vec::with_capacity(size),
        }
    }

    /// Guesses the next column from the `known` ones, as a Hermitian matrix would go on.
    pub(super) fn extrapolate(&mut self, known: usize, below: f64) {
        let diagonal = self.upper[self.upper.len() - 1];
        self.upper
            .extend(std::iter::repeat_n(Complex64::ZERO, known - 1));
        self.upper.extend([below.into(), diagonal]);
    }

    /// The first column of `exp(i · time · H)`, by its series in parts of norm 1.
    pub(super) fn exponential(&mut self, size: usize, below: &[f64], time: f64) -> &[Complex64] {
        /// A larger exponent has not converged in any basis, and is reported as such.
        const MOST_PARTS: f64 = 1e4;
        let entries = |j: usize| &self.upper[j * (j + 1) / 2..][..=j];
        let shift = self.upper[0].re;
        let length = |j: usize| {
            let (above, diagonal) = entries(j).split_at(j);
            let above: f64 = above.iter().map(|entry| entry.norm()).sum();
            above + (diagonal[0] - shift).norm() + below.get(j).unwrap_or(&0.0)
        };
        let parts = (time * (0..size).map(length).fold(0.0, f64::max))
            .ceil()
            .clamp(1.0, MOST_PARTS);
        self.column.clear();
        self.column.resize(size, Complex64::ZERO);
        self.column[0] = Complex64::cis(time * shift);
        for _ in 0..parts as usize {
            self.term.clone_from(&self.column);
            for n in 1..20 {
                self.next.clear();
                self.next
                    .extend(self.term.iter().map(|value| -shift * value));
                for (j, value) in self.term.iter().enumerate() {
                    self.next
                        .iter_mut()
                        .zip(entries(j))
                        .for_each(|(sum, entry)| *sum += entry * value);
                    if j + 1 < size {
                        self.next[j + 1] += below[j] * value;
                    }
                }
                let factor = Complex64::new(0.0, time / parts / f64::from(n));
                for ((term, next), sum) in
                    self.term.iter_mut().zip(&self.next).zip(&mut self.column)
                {
                    *term = factor * next;
                    *sum += *term;
                }
            }
        }
        &self.column
    }
}
