//! Which wave numbers a state occupies.

use std::ops::Range;

use zassenhaus_kernels::marginals::Marginals;

/// Bins narrow towards `k = 0`, so that a state on a needlessly fine grid is still located.
const BINS_PER_OCTAVE: f64 = 4.0;

/// The wave numbers of the innermost bin, in units of the smallest.
const INNERMOST: f64 = 8.0;

/// The entries of a spectrum whose `|k|` is a little below `highest`.
struct Bin {
    ranges: Vec<Range<usize>>,
    highest: f64,
    /// Its share of the squared norm.
    share: f64,
}

/// A coarse histogram of a spectrum along one axis, by rising `|k|`.
pub(crate) struct Band {
    bins: Vec<Bin>,
}

impl Band {
    pub(crate) fn new(wave_numbers: &[f64], smallest: f64) -> Self {
        let top = |bin: usize| INNERMOST * smallest * (bin as f64 / BINS_PER_OCTAVE).exp2();
        let count =
            2 + (BINS_PER_OCTAVE * (wave_numbers.len() as f64 / 2.0 / INNERMOST).log2()) as usize;
        let bin = |index| Bin {
            ranges: Vec::new(),
            highest: top(index),
            share: 0.0,
        };
        let mut bins: Vec<Bin> = (0..count).map(bin).collect();
        let mut start = 0;
        while let Some(first) = wave_numbers.get(start) {
            let index = bins
                .partition_point(|bin| bin.highest < first.abs())
                .min(count - 1);
            let low = index
                .checked_sub(1)
                .map_or(-1.0, |below| bins[below].highest);
            let is_inside = |k: &&f64| k.abs() > low && k.abs() <= bins[index].highest;
            let end = start
                + 1
                + wave_numbers[start + 1..]
                    .iter()
                    .take_while(is_inside)
                    .count();
            bins[index].ranges.push(start..end);
            start = end;
        }
        Self { bins }
    }

    pub(crate) fn measure(&mut self, spectrum: &Marginals<'_>, axis: usize) {
        let squares = |range: &Range<usize>| spectrum.within(axis, range.clone());
        for bin in &mut self.bins {
            bin.share = bin.ranges.iter().map(squares).sum();
        }
        let total: f64 = self.bins.iter().map(|bin| bin.share).sum();
        self.bins.iter_mut().for_each(|bin| bin.share /= total);
    }

    /// The wave number beyond which the spectrum has a relative norm of at most `tail`.
    pub(crate) fn edge(&self, tail: f64) -> f64 {
        let mut beyond = 0.0;
        let occupied = self.bins.iter().rfind(|bin| {
            beyond += bin.share;
            beyond > tail * tail
        });
        occupied.map_or(f64::INFINITY, |bin| bin.highest)
    }

    /// About `‖Pⁿ u‖ / ‖u‖`, with wave numbers capped at `cap`.
    pub(crate) fn moment(&self, cap: f64, n: usize) -> f64 {
        let term = |bin: &Bin| bin.share * bin.highest.min(cap).powi(2 * n as i32);
        self.bins.iter().map(term).sum::<f64>().sqrt()
    }
}
