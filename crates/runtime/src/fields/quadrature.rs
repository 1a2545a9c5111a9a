//! Cuts a step into panels on which the potential is resolved in time.
//!
//! Nested integrals solve a triangular system of differential equations. A panel is one step of
//! Gauss collocation for that system, so `n` nodes give order `2n` at any depth of nesting.

use std::sync::{Arc, LazyLock};

use super::gauss;
use crate::health::Strain;
use crate::landscape::Landscape;

pub(super) const FEW: usize = 8;
pub(super) const MANY: usize = 16;

/// At about 8 radians each, these follow two million radians in one step.
const MOST_PANELS: usize = 1 << 18;

/// The degrees of the Legendre coefficients that show how fast the expansion decays.
const WATCHED: usize = 6;

pub(super) struct Rule {
    pub(super) count: usize,
    nodes: [f64; MANY],
    pub(super) weights: [f64; MANY],
    /// Entry `[j][i]` is the weight of node `j` in the integral from 0 to node `i`.
    pub(super) cumulative: [[f64; MANY]; MANY],
    /// Entry `[j]` is the weight of node `j` in the two top Legendre coefficients, the two some
    /// degrees below, the slope and the mean.
    spectrum: [[f64; WATCHED]; MANY],
}

static RULES: LazyLock<[Rule; 2]> = LazyLock::new(|| [Rule::new(FEW, 3), Rule::new(MANY, 5)]);

impl Rule {
    fn new(count: usize, gap: usize) -> Self {
        let mut rule = Self {
            count,
            nodes: [0.0; MANY],
            weights: [0.0; MANY],
            cumulative: [[0.0; MANY]; MANY],
            spectrum: [[0.0; WATCHED]; MANY],
        };
        let points = gauss::rule(count);
        for (j, &point) in points.iter().enumerate() {
            (rule.nodes[j], rule.weights[j]) = point;
            let analysis: Vec<f64> = gauss::analysis(point).take(count).collect();
            for (i, &(node, _)) in points.iter().enumerate() {
                let terms = analysis.iter().zip(gauss::legendre_integrals(node));
                rule.cumulative[j][i] = terms.map(|(a, b)| a * b).sum();
            }
            let top = count - 1;
            rule.spectrum[j] = [top, top - 1, top - gap, top - gap - 1, 1, 0].map(|l| analysis[l]);
        }
        rule
    }
}

/// A part of the step, with the potential sampled at its nodes.
pub(super) struct Panel<'a> {
    pub(super) rule: &'a Rule,
    /// For each degree, the step's Legendre polynomial at the nodes, times the panel's width.
    pub(super) legendre: &'a [[f64; MANY]],
    /// For each node in turn, a row of samples.
    pub(super) samples: &'a [f64],
}

pub(super) trait Integrand {
    /// Writes one row of samples for each time.
    fn sample(&mut self, times: &[f64], rows: &mut [f64]);

    /// Takes in the next panel. Panels come in the order of the step.
    fn add(&mut self, panel: &Panel<'_>);
}

/// The step, and what an error in the potential does to the state.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) t: f64,
    pub(super) h: f64,
    pub(super) tolerance: f64,
}

#[derive(Clone)]
pub(super) struct Quadrature {
    marks: Arc<[f64]>,
    row_length: usize,
    /// For the first columns, the phase that a unit of the column adds in a unit of time.
    influence: Vec<f64>,
    /// Kernels of a high degree leave the short rule no accuracy for the potential.
    may_use_few: bool,
    least_panels: usize,
    interpolation: Option<Interpolation>,
    legendre: Vec<[f64; MANY]>,
    samples: Vec<f64>,
}

/// Replaces the potential by its interpolant on a fixed number of Gauss nodes, as the paper does.
#[derive(Clone)]
struct Interpolation {
    nodes: Vec<f64>,
    panels: usize,
    /// For each node of each panel, the weight of each fixed node.
    weights: Vec<f64>,
    times: Vec<f64>,
    samples: Vec<f64>,
}

impl Quadrature {
    /// `degree` is the highest of any Legendre polynomial in a kernel.
    pub(super) fn new(
        landscape: &Landscape,
        row_length: usize,
        influence: Vec<f64>,
        degree: usize,
        nodes: Option<usize>,
    ) -> Self {
        Self {
            marks: landscape.marks.clone(),
            row_length,
            influence,
            may_use_few: degree <= FEW,
            least_panels: degree / MANY + 1,
            interpolation: nodes.map(|count| Interpolation::new(count, degree, row_length)),
            legendre: vec![[0.0; MANY]; degree + 1],
            samples: vec![0.0; MANY * row_length],
        }
    }

    pub(super) fn integrate(&mut self, span: Span, integrand: &mut impl Integrand) -> Strain {
        if let Some(mut interpolation) = self.interpolation.take() {
            self.integrate_interpolant(&mut interpolation, span, integrand);
            self.interpolation = Some(interpolation);
            return Strain::default();
        }
        let Span { t, h, .. } = span;
        let marks = self.marks.clone();
        let first = marks.partition_point(|&mark| mark <= t.min(t + h));
        let inside =
            &marks[first..first + marks[first..].partition_point(|&mark| mark < t.max(t + h))];

        let (mut start, mut strain) = (0.0, Strain::default());
        for index in 0..=inside.len() {
            let mark = inside.get(if h > 0.0 {
                index
            } else {
                inside.len().wrapping_sub(index + 1)
            });
            let end = mark.map_or(1.0, |mark| ((mark - t) / h).min(1.0));
            if end > start {
                strain = strain.worst(self.integrate_piece(start, end, span, integrand));
                start = end;
            }
        }
        strain
    }

    /// Integrates between two fractions of the step, where the potential is smooth.
    fn integrate_piece(
        &mut self,
        mut start: f64,
        end: f64,
        span: Span,
        integrand: &mut impl Integrand,
    ) -> Strain {
        let [few, many] = &*RULES;
        let mut strain = Strain::default();
        if self.may_use_few
            && self.try_panel(few, start, end - start, span, integrand) <= span.tolerance
        {
            self.accept(few, start, end - start, integrand);
            return strain;
        }
        let narrowest = 64.0 * f64::EPSILON * (span.t / span.h).abs().max(1.0);
        let mut width = 1.0 / self.least_panels as f64;
        for tries_left in (0..MOST_PANELS).rev() {
            let panels_left = if tries_left == 0 {
                1.0
            } else {
                ((end - start) / width).ceil()
            };
            width = (end - start) / panels_left;
            let error = self.try_panel(many, start, width, span, integrand);
            // A floor under each panel's share lets the panels close in on a singular point.
            let excess = error * width / (span.tolerance * width.max(1.0 / 64.0));
            if !error.is_finite() {
                strain.suspect_time = Some(self.first_non_finite(many, start, width, span));
                self.accept(many, start, end - start, integrand);
                break;
            }
            if excess > 1.0 && width > narrowest && tries_left > 0 {
                width *= if excess < 1e3 { 0.7 } else { 0.4 };
                continue;
            }
            if excess > 1.0 {
                strain.quadrature += error * width;
            }
            self.accept(many, start, width, integrand);
            if panels_left == 1.0 {
                break;
            }
            start += width;
            width *= if excess < 1e-4 { 1.4 } else { 1.000_001 };
        }
        strain
    }

    /// Samples a panel, and estimates the error in phase if the whole step were like it.
    fn try_panel(
        &mut self,
        rule: &Rule,
        start: f64,
        width: f64,
        span: Span,
        integrand: &mut impl Integrand,
    ) -> f64 {
        let times = rule
            .nodes
            .map(|node| span.t + (start + node * width) * span.h);
        let samples = &mut self.samples[..rule.count * self.row_length];
        integrand.sample(&times[..rule.count], samples);

        // Rounding the times shakes the samples in proportion to their slope.
        let shake = 4.0 * f64::EPSILON * times[0].abs() / (width * span.h).abs();
        let mut error = 0.0;
        for (column, influence) in self.influence.iter().enumerate() {
            let mut spectrum = [0.0; WATCHED];
            for (row, weights) in samples.chunks_exact(self.row_length).zip(&rule.spectrum) {
                (0..WATCHED).for_each(|l| spectrum[l] += weights[l] * row[column]);
            }
            let [a, b, c, d, slope, mean] = spectrum.map(f64::abs);
            let (tail, earlier) = (a + b, c + d);
            let noise = 2e-14 * (mean + slope + earlier) + 8.0 * shake * (slope + earlier);
            if tail <= noise {
                continue;
            }
            // The rule is exact to twice the degree of the tail, over which the decay goes on.
            let decay = (tail / earlier).min(1.0);
            let estimate = tail * decay * decay * influence * span.h.abs();
            if !estimate.is_finite() {
                return f64::INFINITY;
            }
            error = estimate.max(error);
        }
        error
    }

    fn first_non_finite(&self, rule: &Rule, start: f64, width: f64, span: Span) -> f64 {
        let index = self.samples.iter().position(|sample| !sample.is_finite());
        span.t + (start + rule.nodes[index.unwrap_or(0) / self.row_length] * width) * span.h
    }

    fn accept(&mut self, rule: &Rule, start: f64, width: f64, integrand: &mut impl Integrand) {
        let y = rule.nodes.map(|node| 2.0 * (start + node * width) - 1.0);
        let (mut below, mut value) = ([0.0; MANY], [width; MANY]);
        for (row, degree) in self.legendre.iter_mut().zip(0..) {
            *row = value;
            let share = f64::from(degree) / f64::from(degree + 1);
            let next = std::array::from_fn(|j| (1.0 + share) * y[j] * value[j] - share * below[j]);
            (below, value) = (value, next);
        }
        integrand.add(&Panel {
            rule,
            legendre: &self.legendre,
            samples: &self.samples[..rule.count * self.row_length],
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
        let width = 1.0 / fixed.panels as f64;
        for (panel, weights) in fixed.weights.chunks(MANY * fixed.nodes.len()).enumerate() {
            self.samples.fill(0.0);
            let rows = self.samples.chunks_mut(self.row_length);
            for (row, weights) in rows.zip(weights.chunks(fixed.nodes.len())) {
                for (known, weight) in fixed.samples.chunks(self.row_length).zip(weights) {
                    row.iter_mut()
                        .zip(known)
                        .for_each(|(sum, value)| *sum += weight * value);
                }
            }
            self.accept(&RULES[1], panel as f64 * width, width, integrand);
        }
    }
}

impl Interpolation {
    fn new(count: usize, degree: usize, row_length: usize) -> Self {
        let points = gauss::rule(count);
        let panels = (count + degree).div_ceil(FEW);
        let targets =
            (0..panels).flat_map(|p| RULES[1].nodes.map(|s| (p as f64 + s) / panels as f64));
        let weights = targets.flat_map(|s| {
            points.iter().map(move |&point| {
                let terms = gauss::analysis(point).zip(gauss::legendre(s)).take(count);
                terms.map(|(a, b)| a * b).sum::<f64>()
            })
        });
        Self {
            nodes: points.iter().map(|point| point.0).collect(),
            panels,
            weights: weights.collect(),
            times: vec![0.0; count],
            samples: vec![0.0; count * row_length],
        }
    }
}
