//! Transforms of contiguous lines. A long one is first halved into blocks that threads share.

use std::cell::RefCell;
use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftDirection::{self, Forward, Inverse};
use rustfft::{Fft, FftPlanner};

use crate::buffer::Buffer;
use crate::pieces::{PIECE, PerThread};
use crate::simd::vectorised;

const MOST_SPLITS: u32 = 3;

thread_local! {
    /// Remembers the plans of short lines, which the checks of a run ask for again and again.
    static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
}

/// The transforms of rustfft for one length, whose spectrum is in the usual order.
pub(super) struct Ordered {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    scratch: PerThread<Buffer<Complex64>>,
}

impl Ordered {
    /// For use on a grid of this many `points`.
    pub(super) fn new(length: usize, points: usize) -> Self {
        let plan = |planner: &mut FftPlanner<f64>| {
            [Forward, Inverse].map(|way| planner.plan_fft(length, way))
        };
        let [forward, inverse] = match length <= PIECE {
            true => PLANNER.with_borrow_mut(plan),
            false => plan(&mut FftPlanner::new()),
        };
        let scratch = forward
            .get_inplace_scratch_len()
            .max(inverse.get_inplace_scratch_len());
        Self {
            forward,
            inverse,
            scratch: PerThread::new(points, || Buffer::zeros(scratch)),
        }
    }

    pub(super) fn transform(&self, lines: &mut [Complex64], direction: FftDirection) {
        let fft = match direction {
            Forward => &self.forward,
            Inverse => &self.inverse,
        };
        fft.process_with_scratch(lines, &mut self.scratch.get());
    }
}

pub(super) struct Line {
    length: usize,
    /// The twiddle factors of each split, the outermost first.
    twiddles: Vec<Vec<Complex64>>,
    blocks: Ordered,
}

/// A 2 for each time that a line is halved.
pub(super) fn radices(length: usize) -> Vec<usize> {
    let to_a_piece = (length / PIECE).max(1).ilog2();
    vec![2; to_a_piece.min(length.trailing_zeros()).min(MOST_SPLITS) as usize]
}

impl Line {
    /// For use on a grid of this many `points`.
    pub(super) fn new(length: usize, points: usize) -> Self {
        let splits = radices(length).len();
        let twiddles = |length: usize| {
            let twiddle = |j| Complex64::cis(-TAU * j as f64 / length as f64);
            (0..length / 2).into_par_iter().map(twiddle).collect()
        };
        Self {
            length,
            twiddles: (0..splits).map(|level| twiddles(length >> level)).collect(),
            blocks: Ordered::new(length >> splits, points),
        }
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    /// Transforms one line, or several that are too short to be split.
    pub(super) fn transform(&self, values: &mut [Complex64], direction: FftDirection) {
        self.descend(values, 0, direction);
    }

    fn descend(&self, values: &mut [Complex64], level: usize, direction: FftDirection) {
        let Some(twiddles) = self.twiddles.get(level) else {
            return self.blocks.transform(values, direction);
        };
        let (low, high) = values.split_at_mut(twiddles.len());
        if direction == Forward {
            butterflies(low, high, twiddles, split);
        }
        rayon::join(
            || self.descend(low, level + 1, direction),
            || self.descend(high, level + 1, direction),
        );
        if direction == Inverse {
            butterflies(low, high, twiddles, merge);
        }
    }
}

type Butterfly = fn(&mut [Complex64], &mut [Complex64], &[Complex64]);

fn butterflies(
    low: &mut [Complex64],
    high: &mut [Complex64],
    twiddles: &[Complex64],
    pass: Butterfly,
) {
    (
        low.par_chunks_mut(PIECE),
        high.par_chunks_mut(PIECE),
        twiddles.par_chunks(PIECE),
    )
        .into_par_iter()
        .for_each(|(low, high, twiddles)| pass(low, high, twiddles));
}

vectorised!(
    /// Leaves the signals of the even and the odd frequencies.
    fn split(_simd: S, low: &mut [Complex64], high: &mut [Complex64], twiddles: &[Complex64]) {
        for ((low, high), twiddle) in low.iter_mut().zip(high).zip(twiddles) {
            (*low, *high) = (*low + *high, (*low - *high) * twiddle);
        }
    }
);

vectorised!(
    fn merge(_simd: S, low: &mut [Complex64], high: &mut [Complex64], twiddles: &[Complex64]) {
        for ((low, high), twiddle) in low.iter_mut().zip(high).zip(twiddles) {
            let turned = *high * twiddle.conj();
            (*low, *high) = (*low + turned, *low - turned);
        }
    }
);
