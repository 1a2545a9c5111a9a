//! How many substeps a piece of time needs.
//!
//! Let the terms have the size `D`, and let `Ω` be the sum of `D`, the gap and the carrier's frequency.
//! Substeps of length `s` get the response to the drive wrong by the factor `C (Ωs)⁶`. Away from a
//! resonance that response is `D/Ω`, and the shift of the levels turns them by `D²/Ω` in a unit of time.
//! A resonant response is integrated exactly. So over a time `τ` the error is
//! `C (Ωs)⁶ (D/Ω) (1 + τD)`, until the substeps come near to falling in time with `Ω`.
//!
//! The first term arises at the ends of a piece, with the phase of the carrier there. So over a run it
//! adds up like a random walk, and only the second adds up in full.

use num_complex::Complex64;
use zassenhaus_kernels::coupling::MOST_LEVELS;
use zassenhaus_kernels::pieces;

use super::matrix::Matrix;
use super::survey::Piece;

/// `C`, for `s10`. Of pairs of levels with `D/Ω` from 0.001 to 1, nine in ten err less, and none twice as much.
const ERROR_CONSTANT: f64 = 5e-7;

/// Beyond so many radians of `Ω` in a substep, the errors of the substeps may add up.
const MOST_RADIANS: f64 = 4.5;

/// A gap this many times the other rates is a wall, which no substeps could afford to follow. What that
/// leaves differs from step to step, and so shows in the solver's own estimate.
const WALL: f64 = 30.0;

/// A piece that would need more is left with its error, which the step reports.
const MOST_SUBSTEPS: f64 = 1e6;

/// Points are sorted by their gap into so many bins, with 4 to an octave.
const BINS: usize = 128;

/// The points that have about the same gap.
#[derive(Clone, Default)]
struct Bin {
    gap: f64,
    /// The largest absolute value of each term's profile.
    sizes: Vec<f64>,
}

/// The part of the state that is in one bin, under the drive of one piece.
struct Load {
    share: f64,
    drive: f64,
    rate: f64,
}

pub(super) struct ErrorModel {
    bins: Vec<Bin>,
    bin_of_point: Vec<u8>,
    /// The part of the state that is in each bin.
    shares: [f64; BINS],
    loads: Vec<Load>,
    /// That of the whole run.
    duration: f64,
}

impl ErrorModel {
    pub(super) fn new(matrix: &Matrix, points: usize, duration: f64) -> Self {
        let widest = (0..points)
            .map(|point| matrix.gap_at(point))
            .fold(0.0, f64::max);
        let sizes = vec![0.0; matrix.terms.len()];
        let mut bins = vec![Bin { gap: 0.0, sizes }; BINS];
        let place = |point: usize| {
            let gap = matrix.gap_at(point);
            let index = ((4.0 * (widest / gap).log2()) as usize).min(BINS - 1);
            let bin = &mut bins[index];
            bin.gap = bin.gap.max(gap);
            for (size, term) in bin.sizes.iter_mut().zip(&matrix.terms) {
                *size = size.max(term.profile[point].abs());
            }
            index as u8
        };
        Self {
            bin_of_point: (0..points).map(place).collect(),
            bins,
            duration,
            shares: [0.0; BINS],
            loads: Vec::with_capacity(BINS),
        }
    }

    /// Finds where the state is, which no flow changes, and returns its `Σ |u|²`.
    pub(super) fn weigh(&mut self, state: &[Complex64]) -> f64 {
        let points = self.bin_of_point.len();
        let of_piece = |piece: std::ops::Range<usize>| {
            let mut sums = [0.0; BINS];
            for level in state.chunks(points) {
                for (u, &bin) in level[piece.clone()]
                    .iter()
                    .zip(&self.bin_of_point[piece.clone()])
                {
                    sums[usize::from(bin) % BINS] += u.norm_sqr();
                }
            }
            sums
        };
        let sums = pieces::survey(points, of_piece, pieces::add);
        let total: f64 = sums.iter().sum();
        self.shares = sums.map(|sum| sum / total);
        total
    }

    /// The widest gap at which the state has more than this `share` of its probability.
    pub(super) fn widest_gap(&self, share: f64) -> f64 {
        let widest = self.shares.iter().position(|&own| own > share);
        widest.map_or(0.0, |index| self.bins[index].gap)
    }

    /// The fewest substeps that err by less than `allowed`, and what they add to the error of the run. The signals reach these
    /// `amplitudes` in the piece.
    pub(super) fn substeps(
        &mut self,
        matrix: &Matrix,
        piece: &Piece,
        amplitudes: &[f64],
        allowed: f64,
    ) -> (u64, f64) {
        self.loads.clear();
        for (bin, &share) in self
            .bins
            .iter()
            .zip(&self.shares)
            .filter(|(_, share)| **share > 0.0)
        {
            let mut rows = [0.0; MOST_LEVELS];
            for ((term, size), amplitude) in matrix.terms.iter().zip(&bin.sizes).zip(amplitudes) {
                let (row, column) = term.place;
                rows[row] += size * amplitude;
                if column != row {
                    rows[column] += size * amplitude;
                }
            }
            let drive = rows.into_iter().fold(0.0, f64::max);
            let rate = piece.frequency + drive;
            let gap = if bin.gap < WALL * rate { bin.gap } else { 0.0 };
            self.loads.push(Load {
                share,
                drive,
                rate: rate + gap,
            });
        }
        let time = piece.length().abs();
        let of_ends = (time / self.duration).sqrt().min(1.0);
        let error_with = |substeps: f64| {
            let squares = self.loads.iter().map(|load| {
                let (radians, angle) = (load.rate * time / substeps, load.drive * time);
                let response = match radians < MOST_RADIANS {
                    true => load.drive / load.rate * (of_ends + angle),
                    false => angle,
                };
                load.share
                    * (ERROR_CONSTANT * radians.powi(6) * response)
                        .min(2.0 * angle)
                        .powi(2)
            });
            squares.sum::<f64>().sqrt()
        };
        let mut substeps = (piece.frequency * time / MOST_RADIANS).ceil().max(1.0);
        loop {
            let error = error_with(substeps);
            if error <= allowed || !error.is_finite() || substeps >= MOST_SUBSTEPS {
                return (substeps as u64, error);
            }
            substeps = (1.1 * substeps).ceil();
        }
    }
}
