//! Fields for `V = Σ f_j(t) V_j(x)`: scalar weights from the `f_j`, then one pass over the grid.

use super::lanes::{LANES, Lanes, add_scaled, product};
use super::profiles::Profiles;
use super::quadrature::{Columns, Quadrature};
use super::signals::Signals;
use super::span::{Span, sample_time};
use super::specialise::{self, Link, Product, Scalar};
use super::store::{Fields, Piece};
use crate::cost;
use crate::expr::Tape;
use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::PerThread;
use crate::kernels::simd::vectorised;
use crate::problem::Analysis;
use crate::problem::Problem;
use crate::report::StepReport;
use crate::stepper::Formulas;

/// Beyond this the expansion outgrows the work of integrating at each point.
const MOST_PRODUCTS_PER_TERM: usize = 60;

/// The share of the tolerance that one neglected shape may use.
const NEGLIGIBLE: f64 = 0.05;

pub(crate) struct Separable {
    profiles: Profiles,
    shapes: Vec<Link>,
    slots: Vec<(usize, usize)>,
    /// For each slot, the largest value of its shape, and the power of `P` that goes with it.
    bounds: Vec<(f64, i32)>,
    scalars: Vec<Scalar>,
    monomials: Vec<Link>,
    products: Vec<Product>,
    signals: Signals,
    quadrature: Quadrature,
    may_jump: bool,
    scalar_values: Vec<f64>,
    monomial_values: Vec<f64>,
    weights: Vec<f64>,
    plan: Plan,
    /// The step and tolerance for which the fields of a static potential still hold.
    evaluated_for: Option<[f64; 2]>,
    highest_wave_number: f64,
    scratch: PerThread<Buffer<Lanes>>,
}

/// The part of the pass over the grid that matters in this step.
struct Plan {
    is_needed: Vec<bool>,
    /// The shapes that others extend, parents first. The rest are multiplied out as they are used.
    shapes: Vec<(usize, Link)>,
    /// Weights and shapes, where none stands for the constant 1.
    terms: Vec<(f64, Option<Link>)>,
    /// The fields to write, each with its range of `terms`.
    fields: Vec<(usize, std::ops::Range<usize>)>,
}

impl Separable {
    pub(super) fn new(
        problem: &Problem,
        analysis: &Analysis,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Option<Self> {
        let parts = &analysis.parts;
        if parts.rest.is_some() {
            return None;
        }
        let moving = parts.modes.iter().map(|mode| &mode.space);
        let spaces: Vec<_> = [&parts.fixed].into_iter().chain(moving).collect();
        let profiles = Profiles::new(&spaces, &problem.grid, formulas.highest_derivative());
        let terms: usize = formulas.fields.iter().map(Vec::len).sum();
        let expansion = specialise::expand(
            formulas,
            &profiles.by_mode,
            MOST_PRODUCTS_PER_TERM * (terms + 20),
        )?;

        let mut shape_sizes = vec![1.0];
        for shape in &expansion.shapes.links[1..] {
            shape_sizes.push(shape_sizes[shape.parent] * profiles.sizes[shape.factor]);
        }
        let powers = formulas.powers();
        let bound = |&(field, shape): &(usize, usize)| (shape_sizes[shape], powers[field] as i32);
        let mode_sizes = (1..spaces.len())
            .map(|mode| profiles.size_of_mode(mode) / problem.epsilon)
            .collect();

        let schedule = expansion.reducer.words.into_schedule();
        let columns = Columns {
            count: parts.modes.len(),
            influence: mode_sizes,
            degree: schedule.highest_degree(|_| true),
        };
        let tapes = parts.modes.iter().map(|mode| Tape::new(&mode.time, 0));
        let (shapes, slots) = (expansion.shapes.links, expansion.slots);
        Some(Self {
            quadrature: Quadrature::new(analysis, &schedule, columns, nodes),
            signals: Signals::new(tapes.collect(), schedule),
            may_jump: !analysis.breaks.is_empty(),
            scalar_values: vec![0.0; expansion.scalars.len()],
            weights: vec![0.0; slots.len()],
            plan: Plan {
                is_needed: vec![false; shapes.len()],
                shapes: Vec::with_capacity(shapes.len()),
                terms: Vec::with_capacity(slots.len()),
                fields: Vec::with_capacity(formulas.fields.len()),
            },
            evaluated_for: None,
            highest_wave_number: problem.grid.highest_wave_number(),
            scratch: PerThread::new(problem.grid.points(), || {
                Buffer::filled(shapes.len(), [1.0; LANES])
            }),
            bounds: slots.iter().map(bound).collect(),
            scalars: expansion.scalars,
            monomial_values: vec![1.0; expansion.monomials.links.len()],
            monomials: expansion.monomials.links,
            products: expansion.products,
            profiles,
            shapes,
            slots,
        })
    }

    pub(super) fn evaluate(
        &mut self,
        fields: &mut Fields,
        span: Span,
        wave_number: f64,
    ) -> StepReport {
        fields.is_static = self.signals.tapes.is_empty();
        // Fields that are kept for many steps must suit any state.
        let k = if fields.is_static {
            self.highest_wave_number
        } else {
            wave_number.min(self.highest_wave_number)
        };
        let key = [span.h, span.tolerance];
        if fields.is_static && self.evaluated_for.replace(key) == Some(key) {
            return StepReport::default();
        }
        let mut report = self.read_scalars(span);
        self.weigh();
        self.choose_terms(fields, span.tolerance, k);
        fields.fill(|piece| {
            sweep(&self.plan, &self.profiles, &mut self.scratch.get(), piece);
            StepReport::default()
        });
        let passes = 2 * (self.plan.shapes.len() + self.plan.fields.len()) + self.plan.terms.len();
        report.effort = cost::separable_weights(report.effort, self.products.len())
            + cost::array_operations(passes, fields.points);
        report
    }

    fn read_scalars(&mut self, span: Span) -> StepReport {
        let mut report = StepReport::default();
        if !self.signals.totals.is_empty() {
            self.signals.totals.fill(0.0);
            report = self.quadrature.integrate(span, &mut self.signals);
        }
        for (value, scalar) in self.scalar_values.iter_mut().zip(&self.scalars) {
            match *scalar {
                Scalar::Step(power) => *value = span.h.powi(power.into()),
                Scalar::Integral(ref entries) => {
                    let total =
                        |word: Option<usize>| word.map_or(1.0, |word| self.signals.totals[word]);
                    *value = entries
                        .iter()
                        .map(|&(weight, word)| weight * total(word))
                        .sum();
                }
                Scalar::Sample { time, mode } => {
                    let time = sample_time(time, span.t, span.h, self.may_jump);
                    self.signals.tapes[mode - 1].signal(&[time], std::slice::from_mut(value));
                    if !value.is_finite() {
                        report.suspect_time = Some(time);
                    }
                }
            }
        }
        report
    }

    fn weigh(&mut self) {
        let values = &mut self.monomial_values;
        for (index, link) in self.monomials.iter().enumerate().skip(1) {
            values[index] = values[link.parent] * self.scalar_values[link.factor];
        }
        self.weights.fill(0.0);
        for product in &self.products {
            self.weights[product.slot as usize] +=
                product.coefficient * values[product.monomial as usize];
        }
    }

    fn choose_terms(&mut self, fields: &mut Fields, tolerance: f64, wave_number: f64) {
        let plan = &mut self.plan;
        plan.terms.clear();
        plan.fields.clear();
        plan.is_needed.fill(false);
        fields.is_zero.fill(true);
        let mut slot = 0;
        for slots in self.slots.chunk_by(|a, b| a.0 == b.0) {
            let (field, first) = (slots[0].0, plan.terms.len());
            let negligible = NEGLIGIBLE * tolerance / wave_number.powi(self.bounds[slot].1);
            for &(_, shape) in slots {
                // NaN must not count as negligible.
                let is_negligible = self.weights[slot].abs() * self.bounds[slot].0 <= negligible;
                if !is_negligible {
                    plan.terms.push((
                        self.weights[slot],
                        (shape > 0).then_some(self.shapes[shape]),
                    ));
                    plan.is_needed[self.shapes[shape].parent] = true;
                }
                slot += 1;
            }
            let terms = &plan.terms[first..];
            let twin = plan
                .fields
                .iter()
                .find(|(_, range)| plan.terms[range.clone()] == *terms);
            fields.is_zero[field] = terms.is_empty();
            fields.twins[field] = twin.map_or(field, |twin| twin.0);
            if twin.is_none() && !terms.is_empty() {
                plan.fields.push((field, first..plan.terms.len()));
            }
        }
        for (index, shape) in self.shapes.iter().enumerate().rev() {
            plan.is_needed[shape.parent] |= plan.is_needed[index];
        }
        plan.shapes.clear();
        let shapes = self.shapes.iter().copied().enumerate().skip(1);
        plan.shapes
            .extend(shapes.filter(|&(index, _)| plan.is_needed[index]));
    }
}

vectorised!(
    fn sweep(simd: S, plan: &Plan, profiles: &Profiles, shapes: &mut [Lanes], piece: Piece<'_>) {
        let mut piece = piece;
        for (offset, block) in
            (piece.range.start / LANES..piece.range.end.div_ceil(LANES)).enumerate()
        {
            let arrays = profiles.block(block);
            for &(index, Link { parent, factor }) in &plan.shapes {
                shapes[index] = product(simd, &shapes[parent], &arrays[factor]);
            }
            for (field, range) in &plan.fields {
                let mut sum = [0.0; LANES];
                for &(weight, shape) in &plan.terms[range.clone()] {
                    match shape {
                        None => add_scaled(simd, &mut sum, weight, &shapes[0]),
                        Some(Link { parent: 0, factor }) => {
                            add_scaled(simd, &mut sum, weight, &arrays[factor])
                        }
                        Some(Link { parent, factor }) => {
                            add_scaled(
                                simd,
                                &mut sum,
                                weight,
                                &product(simd, &shapes[parent], &arrays[factor]),
                            );
                        }
                    }
                }
                piece.field(*field)[offset * LANES..][..LANES].copy_from_slice(&sum);
            }
        }
    }
);
