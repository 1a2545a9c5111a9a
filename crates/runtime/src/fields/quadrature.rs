//! Adaptive quadrature of nested integrals over one step.
//!
//! The step is first cut at every jump and short pulse that the potential's expression shows. Each
//! piece is then cut into panels, short enough for the Legendre coefficients of the potential to
//! decay below the tolerance. Each panel takes the smallest `rule` that is accurate enough.
//!
//! Nested integrals solve a triangular system of differential equations. A panel is one step of
//! Gauss collocation for that system, so `n` nodes give order `2n` at any depth of nesting (Hairer,
//! Lubich and Wanner, *Geometric Numerical Integration*, section II.1).

use std::sync::Arc;

use zassenhaus_kernels::buffer::Buffer;

use super::gauss;
use super::rule::{self, MOST_NODES, RULES, Rule, SOME_NODES};
use super::span::Span;
use super::words::Schedule;
use crate::problem::Structure;
use crate::report::StepReport;

/// The most panels that are tried between two cuts. At about 8 radians each, they follow two
/// million radians of oscillation in one step.
const MOST_PANELS: usize = 1 << 18;

/// A part of the step, with the potential sampled at its nodes.
pub(super) struct Panel<'a> {
    pub(super) rule: &'a Rule,
    /// As fractions of the step.
    pub(super) start: f64,
    pub(super) width: f64,
    /// For each degree, the step's Legendre polynomial at the nodes, times the panel's width.
    pub(super) legendre: &'a [[f64; MOST_NODES]],
    /// For each node in turn, a row of samples.
    pub(super) samples: &'a [f64],
}

/// Functions of time, one to a column, and the nested integrals that are being taken of them.
pub(super) trait Integrand {
    /// Writes one row of samples for each time.
    fn sample(&mut self, times: &[f64], rows: &mut [f64]);

    /// As `sample`, but each row has only the leading columns, from which the error is estimated.
    fn sample_for_estimate(&mut self, times: &[f64], rows: &mut [f64]) {
        self.sample(times, rows);
    }

    /// Continues the integrals across the next panel. Panels come in the order of the step.
    fn add(&mut self, panel: &Panel<'_>);
}

/// What the rows of an integrand hold.
pub(super) struct Columns {
    pub(super) count: usize,
    /// For each column of the error estimate, the phase that a value of 1 adds to the state in a
    /// unit of time.
    pub(super) influence: Vec<f64>,
    /// The highest degree of a Legendre polynomial that weights those columns.
    pub(super) degree: usize,
}

pub(super) struct Quadrature {
    /// The times of the potential's jumps and pulses, in increasing order.
    marks: Arc<[f64]>,
    columns: Columns,
    /// The work of each rule on one panel, in multiplications of a sample. Sampling a column counts
    /// as one.
    operations: [f64; 3],
    interpolation: Option<Interpolation>,
    legendre: Buffer<[f64; MOST_NODES]>,
    estimate_samples: Buffer<f64>,
    samples: Buffer<f64>,
}

/// Replaces the potential by its interpolant at a fixed number of Gauss nodes in the step, as the
/// paper does. The panels then integrate that polynomial, with no error estimate.
struct Interpolation {
    nodes: Vec<f64>,
    panels: usize,
    /// For each node of each panel, the interpolation weight of each of the `nodes`.
    weights: Vec<f64>,
    times: Vec<f64>,
    samples: Vec<f64>,
}

impl Quadrature {
    pub(super) fn new(
        structure: &Structure,
        schedule: &Schedule,
        columns: Columns,
        nodes: Option<usize>,
    ) -> Self {
        let degree = schedule.highest_degree(|_| true);
        Self {
            marks: structure.marks.clone(),
            operations: RULES.each_ref().map(|rule| {
                let samples = rule.count * columns.count + MOST_NODES * columns.influence.len();
                schedule.operations(rule.count) + samples as f64
            }),
            interpolation: nodes.map(|count| Interpolation::new(count, degree, columns.count)),
            legendre: Buffer::zeros(degree + 1),
            estimate_samples: Buffer::zeros(MOST_NODES * columns.influence.len()),
            samples: Buffer::zeros(MOST_NODES * columns.count),
            columns,
        }
    }

    /// Feeds the panels of a step to `integrand`. The report's effort is in multiplications of a
    /// sample, which the caller converts to the units of the cost model.
    pub(super) fn integrate(&mut self, span: Span, integrand: &mut impl Integrand) -> StepReport {
        if let Some(mut interpolation) = self.interpolation.take() {
            self.integrate_interpolant(&mut interpolation, span, integrand);
            self.interpolation = Some(interpolation);
            return StepReport::default();
        }
        // More digits take few more panels, so the aim is well below the tolerance, as far as
        // rounding allows.
        let tolerance = (0.02 * span.tolerance).max(span.tolerance.min(1e-14));
        let span @ Span { t, h, .. } = Span { tolerance, ..span };
        let marks = self.marks.clone();
        let ahead = &marks[marks.partition_point(|&mark| mark <= t.min(t + h))..];
        let inside = &ahead[..ahead.partition_point(|&mark| mark < t.max(t + h))];

        let (mut start, mut report) = (0.0, StepReport::default());
        report.is_fast = inside.len() > 2;
        for index in 0..=inside.len() {
            let mark = inside.get(if h > 0.0 {
                index
            } else {
                inside.len().wrapping_sub(index + 1)
            });
            let end = mark.map_or(1.0, |mark| ((mark - t) / h).min(1.0));
            if end > start {
                self.integrate_piece(start, end, span, integrand, &mut report);
                start = end;
            }
        }
        report
    }

    /// Integrates between two fractions of the step, where the potential is smooth.
    fn integrate_piece(
        &mut self,
        mut start: f64,
        end: f64,
        span: Span,
        integrand: &mut impl Integrand,
        report: &mut StepReport,
    ) {
        let degree = self.legendre.len() - 1;
        // The rounding error of a time, as a fraction of the step.
        let rounding = f64::EPSILON * (span.t / span.h).abs().max(1.0);
        let mut width = 1.0 / (degree / MOST_NODES + 1) as f64;
        for tries_left in (0..MOST_PANELS).rev() {
            let panels_left = if tries_left == 0 {
                1.0
            } else {
                ((end - start) / width).ceil()
            };
            width = (end - start) / panels_left;
            let times = span.times(&RULES[2], start, width);
            integrand.sample_for_estimate(&times, &mut self.estimate_samples);
            let Columns {
                influence,
                degree: weighted,
                ..
            } = &self.columns;
            let errors = rule::errors(
                &self.estimate_samples,
                influence,
                *weighted,
                rounding / width,
            );
            let errors = errors.map(|error| error * width * span.h.abs());
            if !errors[2].is_finite() {
                let at_fault = self
                    .estimate_samples
                    .iter()
                    .position(|sample| !sample.is_finite());
                report.suspect_time = at_fault.map(|index| times[index / influence.len()]);
                return self.take_panel(2, start, width, span, integrand);
            }

            // A panel may err in proportion to its width, but by at least 1/64 of the tolerance.
            // Without that floor, no panel beside a singularity would ever be accepted.
            let excess = errors.map(|error| error / (span.tolerance * width.max(1.0 / 64.0)));
            if excess[2] > 1.0 {
                if width > 64.0 * rounding && tries_left > 0 {
                    width *= if excess[2] < 1e3 { 0.7 } else { 0.4 };
                    continue;
                }
                report.quadrature += errors[2];
            }
            if MOST_PANELS - tries_left > 8 && width < 1e5 * rounding {
                // This panel is so narrow that its error estimate is only rounding. That is
                // harmless at a mild singularity, but at a pole it still holds a large phase, which
                // counts as error.
                let samples = self
                    .estimate_samples
                    .iter()
                    .zip(self.columns.influence.iter().cycle());
                let rate = samples.fold(0.0, |largest: f64, (v, influence)| {
                    largest.max(v.abs() * influence)
                });
                let phase = rate * width * span.h.abs();
                report.quadrature += if phase > 1e-5 { phase } else { 0.0 };
            }
            let suffices =
                |&rule: &usize| excess[rule] <= 1.0 && degree + 2 <= 2 * RULES[rule].count;
            let rule = (0..2).find(suffices).unwrap_or(2);
            self.take_panel(rule, start, width, span, integrand);
            report.effort += self.operations[rule];
            report.omitted += errors[rule];
            report.is_fast |= excess[1] > 1.0;

            if panels_left == 1.0 {
                return;
            }
            start += width;
            width *= if excess[2] < 1e-4 { 1.3 } else { 1.000_001 };
        }
    }

    /// Samples the integrand for the rule with this index, and adds the panel.
    fn take_panel(
        &mut self,
        rule: usize,
        start: f64,
        width: f64,
        span: Span,
        integrand: &mut impl Integrand,
    ) {
        let rule = &RULES[rule];
        let samples = &mut self.samples[..rule.count * self.columns.count];
        if rule.count == MOST_NODES && samples.len() == self.estimate_samples.len() {
            samples.copy_from_slice(&self.estimate_samples);
        } else {
            integrand.sample(&span.times(rule, start, width)[..rule.count], samples);
        }
        self.add_panel(rule, start, width, integrand);
    }

    fn add_panel(&mut self, rule: &Rule, start: f64, width: f64, integrand: &mut impl Integrand) {
        // Bonnet's recurrence gives the step's Legendre polynomials at all the nodes together.
        let y = rule.nodes.map(|node| 2.0 * (start + node * width) - 1.0);
        let (mut below, mut value) = ([0.0; MOST_NODES], [width; MOST_NODES]);
        for (row, degree) in self.legendre.iter_mut().zip(0..) {
            *row = value;
            let share = f64::from(degree) / f64::from(degree + 1);
            let next = std::array::from_fn(|j| (1.0 + share) * y[j] * value[j] - share * below[j]);
            (below, value) = (value, next);
        }
        integrand.add(&Panel {
            rule,
            start,
            width,
            legendre: &self.legendre,
            samples: &self.samples[..rule.count * self.columns.count],
        });
    }

    fn integrate_interpolant(
        &mut self,
        fixed: &mut Interpolation,
        span: Span,
        integrand: &mut impl Integrand,
    ) {
        for (time, node) in fixed.times.iter_mut().zip(&fixed.nodes) {
            *time = span.t + node * span.h;
        }
        integrand.sample(&fixed.times, &mut fixed.samples);
        let (width, columns) = (1.0 / fixed.panels as f64, self.columns.count);
        for (panel, weights) in fixed
            .weights
            .chunks(MOST_NODES * fixed.nodes.len())
            .enumerate()
        {
            self.samples.fill(0.0);
            for (row, weights) in self
                .samples
                .chunks_mut(columns)
                .zip(weights.chunks(fixed.nodes.len()))
            {
                for (known, weight) in fixed.samples.chunks(columns).zip(weights) {
                    row.iter_mut()
                        .zip(known)
                        .for_each(|(sum, value)| *sum += weight * value);
                }
            }
            self.add_panel(&RULES[2], panel as f64 * width, width, integrand);
        }
    }
}

impl Interpolation {
    fn new(count: usize, degree: usize, columns: usize) -> Self {
        let points = gauss::rule(count);
        let panels = (count + degree).div_ceil(SOME_NODES);
        let targets =
            (0..panels).flat_map(|p| RULES[2].nodes.map(|s| (p as f64 + s) / panels as f64));
        let weights = targets.flat_map(|s| {
            points.iter().map(move |&(node, weight)| {
                let terms = gauss::coefficient_weights(node, weight)
                    .zip(gauss::legendre(s))
                    .take(count);
                terms.map(|(a, b)| a * b).sum::<f64>()
            })
        });
        Self {
            nodes: points.iter().map(|point| point.0).collect(),
            panels,
            weights: weights.collect(),
            times: vec![0.0; count],
            samples: vec![0.0; count * columns],
        }
    }
}
