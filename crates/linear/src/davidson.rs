//! The block Davidson method, restarted with the previous Ritz vectors as in LOBPCG.
//!
//! Each iteration adds the preconditioned residuals of a block of Ritz pairs to a subspace. Pairs
//! that have converged stay in the block, and add nothing. The block holds guards beyond the wanted
//! pairs, since convergence goes by the gap to the first eigenvalue outside it.

use num_complex::Complex64;

use super::dense;
use super::operator::Failure;
use super::progress::{Progress, ROUND_OFF, Round};
use super::scalar::{OnColumns, Scalar, identity, real};
use super::subspace::{Subspace, orthonormalise};

/// Eigenvalues that differ by less than this, over the scale, cannot be told apart.
const DEGENERATE: f64 = 8.0 * f64::EPSILON;

/// The wanted pairs and their guards.
pub(crate) fn block_size(wanted: usize, rows: usize) -> usize {
    (wanted + 2 + wanted / 8).next_multiple_of(2).min(rows)
}

/// The most columns of the subspace. Three blocks are the least, and a fourth saves iterations.
pub(crate) fn capacity(block: usize, rows: usize) -> usize {
    block * if rows <= 1 << 21 { 4 } else { 3 }
}

/// Whether diagonalising the whole matrix is quicker than iterating.
pub(crate) fn is_dense(block: usize, rows: usize) -> bool {
    rows <= dense::MOST_ROWS.min(24 * block)
}

/// At least the pairs that were asked for, and the rest of the last one's level if there was room.
pub(crate) struct Converged<T> {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: Vec<T>,
    /// The least difference of eigenvalues that means anything.
    pub(crate) resolution: f64,
}

pub(crate) struct Davidson<'a, T> {
    space: Subspace<'a, T>,
    rows: usize,
    scale: f64,
    wanted: usize,
    block: usize,
    largest_block: usize,
    /// The coordinates of the last iteration's unconverged Ritz vectors. None after a fresh start.
    previous: Option<Vec<Vec<T>>>,
    random: u64,
}

/// Approximate eigenpairs, with the norms of their residuals.
struct RitzPairs<T> {
    values: Vec<f64>,
    coordinates: Vec<T>,
    norms: Vec<f64>,
}

impl<'a, T: Scalar> Davidson<'a, T> {
    pub(crate) fn new(operator: OnColumns<'a>, wanted: usize) -> Self {
        let rows = operator.rows();
        // A block may grow by as much as fits in a gigabyte, or two if it is complex.
        let spare = ((1 << 24) / rows).min(256);
        Self {
            scale: operator.operator.scale().max(f64::MIN_POSITIVE),
            space: Subspace::new(operator),
            rows,
            wanted,
            block: 0,
            largest_block: (block_size(wanted, rows) + spare).min(rows),
            previous: None,
            random: 0,
        }
    }

    pub(crate) fn solve(
        mut self,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Converged<T>, Failure> {
        self.refresh(&[], block_size(self.wanted, self.rows))?;
        let mut progress = Progress::default();
        loop {
            if !goes_on() {
                return Err(Failure::Interrupted);
            }
            let RitzPairs {
                values,
                coordinates,
                norms,
            } = self.ritz_pairs()?;
            let errors = self.relative_errors(&values, &norms);
            let worst = largest(&errors[..self.wanted]);
            let tolerance = progress.tolerance(worst);
            let is_complete = worst <= tolerance
                && (self.reach_gap(&values, &norms, &errors, tolerance) || progress.has_waited());
            if is_complete && self.previous.is_none() {
                return Ok(self.finish(values, &coordinates));
            }
            let needed = block_size(self.wanted, self.rows).max(self.block);
            match progress.judge_round(self.block < self.largest_block) {
                Round::Failed => return Err(progress.failure(largest(&norms[..self.wanted]))),
                Round::Slow => self.refresh(&coordinates, 2 * self.block)?,
                Round::Ended => self.refresh(&coordinates, needed)?,
                _ if is_complete || needed.min(self.largest_block) > self.block => {
                    self.refresh(&coordinates, needed)?;
                }
                Round::Running => {
                    self.expand(&values, &coordinates, &norms)?;
                }
            }
        }
    }

    /// Iterates from a guess for each wanted pair, until the values and the norms of the residuals
    /// are `settled` or the iterations run out, and returns the values.
    pub(crate) fn improve(
        mut self,
        guesses: &mut dyn Iterator<Item = Vec<Complex64>>,
        is_settled: &mut dyn FnMut(&[f64], &[f64]) -> bool,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Vec<f64>, Failure> {
        const MOST_ITERATIONS: usize = 200;
        self.block = self.wanted;
        self.space.reserve(capacity(self.block, self.rows));
        self.space.basis.resize(self.block * self.rows, T::zeroed());
        let columns = self.space.basis.chunks_mut(self.rows);
        columns
            .zip(guesses)
            .for_each(|(column, guess)| T::unpack(&guess, column));
        self.space.admit()?;
        let mut iterations = 0;
        while goes_on() {
            let RitzPairs {
                values,
                coordinates,
                norms,
            } = self.ritz_pairs()?;
            iterations += 1;
            if is_settled(&values, &norms) || iterations == MOST_ITERATIONS {
                return Ok(values);
            }
            self.expand(&values, &coordinates, &norms)?;
        }
        Err(Failure::Interrupted)
    }

    /// The best pairs in the space, which is restarted from them if it is full.
    fn ritz_pairs(&mut self) -> Result<RitzPairs<T>, Failure> {
        let (values, mut coordinates) = self.space.ritz_pairs(self.block)?;
        if values.len() < self.wanted {
            return Err(Failure::TooFewStates {
                found: values.len(),
            });
        }
        self.restart_if_full(&mut coordinates)?;
        let norms = self.space.residuals(&values, &coordinates);
        Ok(RitzPairs {
            values,
            coordinates,
            norms,
        })
    }

    /// Adds the preconditioned residuals of the pairs that have not converged.
    fn expand(&mut self, values: &[f64], coordinates: &[T], norms: &[f64]) -> Result<(), Failure> {
        let errors = self.relative_errors(values, norms);
        let active = Vec::from_iter((0..values.len()).filter(|&index| errors[index] > ROUND_OFF));
        let columns: Vec<_> = coordinates.chunks(self.space.size()).collect();
        self.previous = Some(active.iter().map(|&j| columns[j].to_vec()).collect());
        self.space.precondition(&active, values, norms);
        self.space.admit()
    }

    /// The scale of the round-off that reaches every pair. It grows with the highest wanted value,
    /// but only so far, or a pair high in a wall would excuse any error in the rest.
    fn common_scale(&self, values: &[f64]) -> f64 {
        self.scale + values[self.wanted - 1].abs().min(1e4 * self.scale)
    }

    fn relative_errors(&self, values: &[f64], norms: &[f64]) -> Vec<f64> {
        let common = self.common_scale(values);
        let error = |(norm, value): (&f64, &f64)| norm / common.max(value.abs());
        norms.iter().zip(values).map(error).collect()
    }

    /// Extends the wanted pairs to the end of their level, and says whether a gap is sure to follow.
    fn reach_gap(&mut self, values: &[f64], norms: &[f64], errors: &[f64], tolerance: f64) -> bool {
        while self.wanted < values.len() {
            let gap = values[self.wanted] - values[self.wanted - 1];
            // Then states below the gap are under a hundredth of the guard.
            if errors[self.wanted] > tolerance && norms[self.wanted] > 0.01 * gap {
                return false;
            }
            if gap > DEGENERATE * self.common_scale(values) {
                return true;
            }
            self.wanted += 1;
        }
        self.block == self.largest_block
    }

    /// Leaves room for a block of residuals, and the Ritz vectors' coordinates in the new basis.
    fn restart_if_full(&mut self, coordinates: &mut Vec<T>) -> Result<(), Failure> {
        let size = self.space.size();
        if size + self.block <= capacity(self.block, self.rows) {
            return Ok(());
        }
        let mut kept = coordinates.clone();
        for column in self.previous.iter().flatten() {
            kept.extend(column);
            kept.resize(kept.len() + size - column.len(), T::zeroed());
        }
        orthonormalise(&mut kept, coordinates.len(), size)?;
        self.space.restrict(&kept);
        *coordinates = identity(self.space.size(), self.block);
        Ok(())
    }

    /// Starts afresh from the vectors with these coordinates, and fills the block with new ones.
    fn refresh(&mut self, coordinates: &[T], block: usize) -> Result<(), Failure> {
        let mut block = block.min(self.largest_block);
        if !coordinates.is_empty() {
            self.space.keep(coordinates);
        }
        if block > self.block && is_dense(block, self.rows) {
            let vectors = dense::lowest_vectors(&mut self.space.operator, self.wanted, block);
            self.space.basis = vectors.ok_or(Failure::NotFinite)?;
            if self.space.basis.len() < block * self.rows {
                block = self.space.basis.len() / self.rows;
                self.largest_block = block;
            }
        }
        self.space.reserve(capacity(block, self.rows));
        let known = self.space.basis.len();
        for _ in known..block * self.rows {
            self.space.basis.push(real(uniform(&mut self.random)));
        }
        self.space
            .operator
            .precondition(&mut self.space.basis[known..], &[]);
        (self.block, self.previous) = (block, None);
        self.space.admit()
    }

    fn finish(mut self, mut values: Vec<f64>, coordinates: &[T]) -> Converged<T> {
        let resolution = DEGENERATE * self.common_scale(&values);
        self.space
            .keep(&coordinates[..self.wanted * self.space.size()]);
        values.truncate(self.wanted);
        self.space.basis.shrink_to_fit();
        Converged {
            values,
            vectors: self.space.basis,
            resolution,
        }
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// The next of a fixed sequence of numbers between −1 and 1, by SplitMix64.
fn uniform(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits ^ (bits >> 31)) as i64 as f64 / i64::MAX as f64
}
