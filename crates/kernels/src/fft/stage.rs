//! One stage of a transform along an axis whose entries are whole rows of the grid.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::FftDirection::{self, Forward};

use super::butterfly::{self, Legs, Twiddles};
use super::line::Ordered;
use crate::buffer::Buffer;
use crate::pieces::{PIECE, PerThread};

/// Columns are gathered this many at a time, which uses whole cache lines.
const COLUMNS: usize = 16;

/// Acts on blocks of `rows` rows, each of `width` values.
pub(super) struct Stage {
    rows: usize,
    width: usize,
    method: Method,
}

enum Method {
    /// Decimation in frequency: the block is cut into `radix` legs, and butterflies across them
    /// leave in leg `k` the signal of the frequencies that are `k` modulo the radix.
    Butterflies {
        radix: usize,
        twiddles: Vec<Complex64>,
    },
    /// For a length with no small factor, columns are copied out, transformed and copied back.
    Gathered {
        fft: Ordered,
        columns: PerThread<Buffer<Complex64>>,
    },
}

/// The radix of each stage of butterflies. Large ones come first, while blocks exceed the cache.
pub(super) fn radices(mut rows: usize) -> Vec<usize> {
    let mut radices = Vec::new();
    // Two stages of 4 take less arithmetic than an 8 and a 2.
    let suits =
        |radix, rows: usize| rows.is_multiple_of(radix) && (radix, rows.trailing_zeros()) != (8, 4);
    while let Some(radix) = [8, 5, 4, 3, 2]
        .into_iter()
        .find(|&radix| suits(radix, rows))
    {
        radices.push(radix);
        rows /= radix;
    }
    radices
}

impl Stage {
    /// The stages of an axis, on a grid of this many `points`.
    pub(super) fn all(mut rows: usize, width: usize, points: usize) -> Vec<Self> {
        let mut stages = Vec::new();
        let mut add = |rows, method| {
            stages.push(Self {
                rows,
                width,
                method,
            })
        };
        for radix in radices(rows) {
            let twiddle = |turns: usize| Complex64::cis(-TAU * turns as f64 / rows as f64);
            let of_row = |row| (0..radix).map(move |leg| twiddle(row * leg));
            let twiddles = (0..rows / radix).flat_map(of_row).collect();
            add(rows, Method::Butterflies { radix, twiddles });
            rows /= radix;
        }
        if rows > 1 {
            let fft = Ordered::new(rows, points);
            let columns = PerThread::new(points, || Buffer::zeros(rows * width.min(COLUMNS)));
            add(rows, Method::Gathered { fft, columns });
        }
        stages
    }

    /// The number of values in a block.
    pub(super) fn block(&self) -> usize {
        self.rows * self.width
    }

    pub(super) fn apply(&self, blocks: &mut [Complex64], direction: FftDirection) {
        for block in blocks.chunks_exact_mut(self.block()) {
            match &self.method {
                Method::Butterflies { radix, twiddles } => {
                    let twiddles = Twiddles {
                        factors: twiddles,
                        width: self.width,
                        is_forward: direction == Forward,
                    };
                    match radix {
                        2 => across(block, &twiddles, butterfly::radix2),
                        3 => across(block, &twiddles, butterfly::radix3),
                        4 => across(block, &twiddles, butterfly::radix4),
                        5 => across(block, &twiddles, butterfly::radix5),
                        _ => across(block, &twiddles, butterfly::radix8),
                    }
                }
                Method::Gathered { fft, columns } => {
                    self.gather(block, &mut columns.get(), |lines| {
                        fft.transform(lines, direction)
                    });
                }
            }
        }
    }

    fn gather(
        &self,
        block: &mut [Complex64],
        lines: &mut [Complex64],
        fft: impl Fn(&mut [Complex64]),
    ) {
        for first in (0..self.width).step_by(COLUMNS) {
            let columns = first..self.width.min(first + COLUMNS);
            let lines = &mut lines[..columns.len() * self.rows];
            for (index, row) in block.chunks_exact(self.width).enumerate() {
                for (line, value) in lines.chunks_mut(self.rows).zip(&row[columns.clone()]) {
                    line[index] = *value;
                }
            }
            fft(lines);
            for (index, row) in block.chunks_exact_mut(self.width).enumerate() {
                for (line, value) in lines.chunks(self.rows).zip(&mut row[columns.clone()]) {
                    *value = line[index];
                }
            }
        }
    }
}

type Pass<const R: usize> = fn(Legs<'_, R>, usize, &Twiddles<'_>);

/// Cuts a block into its legs, and shares the butterflies across them among threads.
fn across<const R: usize>(block: &mut [Complex64], twiddles: &Twiddles<'_>, pass: Pass<R>) {
    fn share<const R: usize>(
        mut legs: Legs<'_, R>,
        offset: usize,
        twiddles: &Twiddles<'_>,
        pass: Pass<R>,
    ) {
        if R * legs[0].len() <= PIECE {
            return pass(legs, offset, twiddles);
        }
        // A cut within a cache line would have two threads write to it.
        let half = (legs[0].len() / 2).next_multiple_of(4);
        let front = butterfly::split_front(&mut legs, half);
        rayon::join(
            || share(front, offset, twiddles, pass),
            || share(legs, offset + half, twiddles, pass),
        );
    }
    let mut legs = block.chunks_exact_mut(block.len() / R);
    share(
        std::array::from_fn(|_| legs.next().unwrap_or_default()),
        0,
        twiddles,
        pass,
    );
}
