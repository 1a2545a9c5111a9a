//! The signals `f_j(t)` of a separable potential, and their nested integrals.

use pulp::Simd;
use zassenhaus_expr::Tape;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::simd::vectorised;

use super::quadrature::{Integrand, Panel};
use super::quiver::Quiver;
use super::rule::{FEW_NODES, MOST_NODES, SOME_NODES};
use super::words::Schedule;

pub(super) struct Signals {
    /// The signal of each mode from 1 on. Mode 0 is static, and has none.
    pub(super) tapes: Vec<Tape>,
    pub(super) schedule: Schedule,
    /// The value of each word at the end of the panels so far.
    pub(super) totals: Vec<f64>,
    pub(super) quiver: Quiver,
    /// For each tape, its values at the nodes.
    values: Buffer<[f64; MOST_NODES]>,
    /// For each depth of nesting, the inner integral up to each node of the panel.
    running: Buffer<[f64; MOST_NODES]>,
}

impl Signals {
    pub(super) fn new(tapes: Vec<Tape>, schedule: Schedule, quiver: Quiver) -> Self {
        Self {
            totals: vec![0.0; schedule.0.len()],
            values: Buffer::zeros(tapes.len()),
            running: Buffer::filled(schedule.depth() + 1, [1.0; MOST_NODES]),
            tapes,
            schedule,
            quiver,
        }
    }
}

impl Integrand for Signals {
    fn sample(&mut self, times: &[f64], rows: &mut [f64]) {
        let modes = self.tapes.len();
        for (mode, tape) in self.tapes.iter_mut().enumerate() {
            for (times, rows) in times
                .chunks(MOST_NODES)
                .zip(rows.chunks_mut(MOST_NODES * modes))
            {
                let values = &mut [0.0; MOST_NODES][..times.len()];
                tape.signal(times, values);
                rows.chunks_mut(modes)
                    .zip(values)
                    .for_each(|(row, value)| row[mode] = *value);
            }
        }
    }

    fn add(&mut self, panel: &Panel<'_>) {
        for (node, row) in panel.samples.chunks(self.tapes.len()).enumerate() {
            self.values
                .iter_mut()
                .zip(row)
                .for_each(|(values, sample)| values[node] = *sample);
        }
        add_panel(self, panel);
    }
}

vectorised!(
    fn add_panel(simd: S, signals: &mut Signals, panel: &Panel<'_>) {
        signals.quiver.add(panel, &signals.values);
        match panel.rule.count {
            // The shortest rule is padded with zeros, so it can run as one that fills whole
            // vectors.
            FEW_NODES | SOME_NODES => advance_words::<S, SOME_NODES>(simd, signals, panel),
            _ => advance_words::<S, MOST_NODES>(simd, signals, panel),
        }
    }
);

#[inline(always)]
fn vectors<S: Simd, const NODES: usize>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(&values[..NODES]).0
}

/// Continues every nested integral across one panel. The vectors run along the panel's nodes.
#[inline(always)]
fn advance_words<S: Simd, const NODES: usize>(simd: S, signals: &mut Signals, panel: &Panel<'_>) {
    let (values, running) = (&*signals.values, &mut *signals.running);
    let weights = vectors::<S, NODES>(&panel.rule.weights);
    for visit in &signals.schedule.0 {
        let source = vectors::<S, NODES>(&values[visit.source - 1]);
        let legendre = vectors::<S, NODES>(&panel.legendre[visit.degree]);
        let inner = vectors::<S, NODES>(&running[visit.depth]);
        let (mut rates, mut sum) = ([0.0; NODES], simd.splat_f64s(0.0));
        for (j, rate) in S::as_mut_simd_f64s(&mut rates).0.iter_mut().enumerate() {
            *rate = simd.mul_f64s(simd.mul_f64s(source[j], legendre[j]), inner[j]);
            sum = simd.mul_add_e_f64s(*rate, weights[j], sum);
        }
        let total = &mut signals.totals[visit.word];
        if visit.is_extended {
            let mut sums = [*total; NODES];
            for (rate, weights) in rates.iter().zip(&panel.rule.cumulative) {
                let sums = S::as_mut_simd_f64s(&mut sums).0.iter_mut();
                for (sum, weights) in sums.zip(vectors::<S, NODES>(weights)) {
                    *sum = simd.mul_add_e_f64s(simd.splat_f64s(*rate), *weights, *sum);
                }
            }
            running[visit.depth + 1][..NODES].copy_from_slice(&sums);
        }
        *total += simd.reduce_sum_f64s(sum);
    }
}
