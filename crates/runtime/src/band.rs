//! Which wave numbers a state occupies.

use std::ops::Range;

use num_complex::Complex64;

use crate::{pieces, vector};

const BINS: usize = 128;

/// A stretch of a spectrum with similar wave numbers.
struct Bin {
    range: Range<usize>,
    /// The greatest and the least `|k|` in it.
    highest: f64,
    lowest: f64,
    /// Its share of the squared norm.
    share: f64,
}

/// A coarse histogram of a spectrum, by falling `|k|`.
pub(crate) struct Band {
    bins: Vec<Bin>,
    edge: f64,
}

impl Band {
    pub(crate) fn new(wave_numbers: &[f64]) -> Self {
        // Bins narrow towards k = 0, so that a state on a needlessly fine grid is still located.
        let spacing = wave_numbers
            .iter()
            .filter(|k| **k > 0.0)
            .fold(f64::INFINITY, |a, &b| a.min(b));
        let class = |k: &f64| ((k.abs() / spacing).max(16.0).log2() * 4.0) as u32;
        let mut bins = Vec::with_capacity(BINS);
        let mut start = 0;
        for run in wave_numbers.chunk_by(|a, b| a.signum() == b.signum() && class(a) == class(b)) {
            let ends = [run[0].abs(), run[run.len() - 1].abs()];
            bins.push(Bin {
                range: start..start + run.len(),
                highest: ends[0].max(ends[1]),
                lowest: ends[0].min(ends[1]),
                share: 0.0,
            });
            start += run.len();
        }
        bins.sort_by(|a, b| b.highest.total_cmp(&a.highest));
        Self { bins, edge: 0.0 }
    }

    /// Finds the wave number beyond which `spectrum` has a relative norm of at most `tail`.
    pub(crate) fn measure(&mut self, spectrum: &[Complex64], tail: f64) {
        for bin in &mut self.bins {
            let values = &spectrum[bin.range.clone()];
            let squares = |range: Range<usize>| vector::norm_squared(&values[range]);
            bin.share = pieces::survey(values.len(), squares, |a, b| a + b);
        }
        let total: f64 = self.bins.iter().map(|bin| bin.share).sum();
        self.bins.iter_mut().for_each(|bin| bin.share /= total);
        let mut beyond = 0.0;
        let occupied = self.bins.iter().find(|bin| {
            beyond += bin.share;
            beyond > tail * tail
        });
        self.edge = occupied.unwrap_or(&self.bins[0]).highest;
    }

    pub(crate) fn edge(&self) -> f64 {
        self.edge
    }

    /// About `‖Pᵏ u‖ / ‖u‖`, with wave numbers capped at `cap`.
    pub(crate) fn moment(&self, power: usize, cap: f64) -> f64 {
        let square = |bin: &Bin| {
            let k = (0.5 * (bin.highest + bin.lowest)).min(cap);
            bin.share * k.powi(2 * power as i32)
        };
        self.bins.iter().map(square).sum::<f64>().sqrt()
    }
}
