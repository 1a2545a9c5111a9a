//! Fields for `V = Σ f_j(t) V_j(x)`: scalar weights from the `f_j`, then one pass over the grid.

use pulp::Simd;

use super::quadrature::{FEW, Integrand, MANY, Panel, Quadrature, Span};
use super::specialise::{self, Product, Profile, STATIC, Scalar, Shape};
use super::words::Schedule;
use super::{Fields, LANES, Lanes, Piece, sample_time};
use crate::expr::{Expr, Tape};
use crate::health::Strain;
use crate::landscape::Landscape;
use crate::pieces::PerThread;
use crate::problem::Problem;
use crate::simd::{mul_add, vectorised};
use crate::stepper::Formulas;
use crate::vector::{self, zeros};

/// With more modes the expansion outgrows the work of integrating at each point.
const MOST_MODES: usize = 32;
const MOST_PRODUCTS_PER_TERM: usize = 60;

/// The share of the tolerance that one neglected shape may use.
const NEGLIGIBLE: f64 = 0.01;

pub(crate) struct Separable {
    arrays: Vec<Vec<Lanes>>,
    shapes: Vec<Shape>,
    slots: Vec<(usize, usize)>,
    /// For each slot, a bound on what a unit weight does to the state.
    influence: Vec<f64>,
    scalars: Vec<Scalar>,
    products: Vec<Product>,
    signals: Signals,
    quadrature: Quadrature,
    may_jump: bool,
    scalar_values: Vec<f64>,
    weights: Vec<f64>,
    plan: Plan,
    /// The step and tolerance for which the fields of a static potential still hold.
    evaluated_for: Option<(f64, f64)>,
    scratch: PerThread<Vec<Lanes>>,
}

/// The part of the pass over the grid that matters in this step.
struct Plan {
    is_needed: Vec<bool>,
    /// The shapes to compute, parents first.
    shapes: Vec<(usize, Shape)>,
    /// Weights and shapes.
    terms: Vec<(f64, usize)>,
    /// The fields to write, each with its range of `terms`.
    fields: Vec<(usize, std::ops::Range<usize>)>,
}

/// The time factors, and the running values of their nested integrals.
struct Signals {
    tapes: Vec<Tape>,
    schedule: Schedule,
    letters: Vec<[f64; MANY]>,
    running: Vec<[f64; MANY]>,
    totals: Vec<f64>,
}

impl Separable {
    pub(super) fn new(
        problem: &Problem,
        landscape: &Landscape,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Option<Self> {
        let parts = &landscape.parts;
        if parts.rest.is_some() || parts.modes.len() > MOST_MODES {
            return None;
        }
        let (mut arrays, mut sizes) = (Vec::new(), Vec::new());
        let x = problem.grid.positions();
        let spaces = [&parts.fixed]
            .into_iter()
            .chain(parts.modes.iter().map(|mode| &mode.space));
        let profiles: Vec<Vec<Profile>> = spaces
            .map(|space| {
                profiles(
                    space,
                    &x,
                    formulas.highest_derivative(),
                    &mut arrays,
                    &mut sizes,
                )
            })
            .collect();
        let terms: usize = formulas.fields.iter().map(Vec::len).sum();
        let expansion =
            specialise::expand(formulas, &profiles, MOST_PRODUCTS_PER_TERM * (terms + 20))?;

        let mut shape_sizes = vec![1.0];
        for shape in &expansion.shapes[1..] {
            shape_sizes.push(shape_sizes[shape.parent] * sizes[shape.array]);
        }
        let (powers, k) = (formulas.powers(), problem.grid.highest_wave_number());
        let influence =
            |&(field, shape): &(usize, usize)| shape_sizes[shape] * k.powi(powers[field] as i32);
        let size_of_mode = |profiles: &Vec<Profile>| match profiles[0] {
            Profile::Constant(value) => value.abs() / problem.epsilon,
            Profile::Array(array) => sizes[array as usize] / problem.epsilon,
        };
        let mode_sizes = profiles[1..].iter().map(size_of_mode).collect();

        let schedule = expansion.words.into_schedule();
        let (shapes, slots) = (expansion.shapes, expansion.slots);
        Some(Self {
            quadrature: Quadrature::new(
                landscape,
                parts.modes.len().max(1),
                mode_sizes,
                schedule.highest_degree(),
                nodes,
            ),
            signals: Signals {
                tapes: parts
                    .modes
                    .iter()
                    .map(|mode| Tape::new(&mode.time, 0))
                    .collect(),
                letters: zeros(schedule.letters.len()),
                running: vec![[1.0; MANY]; schedule.depth() + 1],
                totals: zeros(schedule.visits.len()),
                schedule,
            },
            may_jump: !landscape.breaks.is_empty(),
            scalar_values: zeros(expansion.scalars.len()),
            weights: zeros(slots.len()),
            plan: Plan {
                is_needed: vec![false; shapes.len()],
                shapes: Vec::with_capacity(shapes.len()),
                terms: Vec::with_capacity(slots.len()),
                fields: Vec::with_capacity(formulas.fields.len()),
            },
            evaluated_for: None,
            scratch: PerThread::new(x.len(), || vec![[1.0; LANES]; shapes.len()]),
            influence: slots.iter().map(influence).collect(),
            scalars: expansion.scalars,
            products: expansion.products,
            arrays,
            shapes,
            slots,
        })
    }

    pub(super) fn evaluate(
        &mut self,
        fields: &mut Fields,
        t: f64,
        h: f64,
        tolerance: f64,
    ) -> Strain {
        fields.is_static = self.signals.tapes.is_empty();
        if fields.is_static && self.evaluated_for.replace((h, tolerance)) == Some((h, tolerance)) {
            return Strain::default();
        }
        let strain = self.read_scalars(Span { t, h, tolerance });
        self.weigh(h);
        self.choose_terms(fields, tolerance);
        fields.fill(|piece| {
            sweep(&self.plan, &self.arrays, &mut self.scratch.get(), piece);
            strain
        })
    }

    fn read_scalars(&mut self, span: Span) -> Strain {
        let mut strain = Strain::default();
        if !self.signals.totals.is_empty() {
            self.signals.totals.fill(0.0);
            strain = self.quadrature.integrate(span, &mut self.signals);
        }
        for (value, scalar) in self.scalar_values.iter_mut().zip(&self.scalars) {
            match *scalar {
                Scalar::Integral(ref entries) => {
                    *value = entries
                        .iter()
                        .map(|&(w, word)| w * self.signals.totals[word])
                        .sum();
                }
                Scalar::Sample { time, mode } => {
                    let time = sample_time(time, span.t, span.h, self.may_jump);
                    self.signals.tapes[mode - 1].signal(&[time], std::slice::from_mut(value));
                    if !value.is_finite() {
                        strain.suspect_time = Some(time);
                    }
                }
            }
        }
        strain
    }

    fn weigh(&mut self, h: f64) {
        self.weights.fill(0.0);
        // Terms come sorted by their power of h, so the power seldom changes.
        let mut power = (0, 1.0);
        for product in &self.products {
            if product.h != power.0 {
                power = (product.h, h.powi(product.h.into()));
            }
            let scalars = product
                .scalars
                .iter()
                .map(|&s| self.scalar_values[s as usize]);
            self.weights[product.slot as usize] +=
                product.coefficient * power.1 * scalars.product::<f64>();
        }
    }

    fn choose_terms(&mut self, fields: &mut Fields, tolerance: f64) {
        let plan = &mut self.plan;
        plan.terms.clear();
        plan.fields.clear();
        plan.is_needed.fill(false);
        fields.is_zero.fill(true);
        let mut slot = 0;
        for slots in self.slots.chunk_by(|a, b| a.0 == b.0) {
            let (field, first) = (slots[0].0, plan.terms.len());
            for &(_, shape) in slots {
                // NaN must not count as negligible.
                let is_negligible =
                    self.weights[slot].abs() * self.influence[slot] <= NEGLIGIBLE * tolerance;
                if !is_negligible {
                    plan.terms.push((self.weights[slot], shape));
                    plan.is_needed[shape] = true;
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

/// The derivatives of one mode. Those that vary join `arrays`, and their largest values `sizes`.
fn profiles(
    space: &Expr,
    x: &[f64],
    highest: usize,
    arrays: &mut Vec<Vec<Lanes>>,
    sizes: &mut Vec<f64>,
) -> Vec<Profile> {
    const CHUNK: usize = 32 * LANES;
    let order = space
        .degree_in_x()
        .map_or(highest, |degree| degree.min(highest));
    let mut tape = Tape::new(space, order);
    let mut rows: Vec<Vec<Lanes>> = (0..=order)
        .map(|_| zeros(x.len().div_ceil(LANES)))
        .collect();
    let mut chunk_rows = vec![0.0; (order + 1) * CHUNK];
    for (index, x) in x.chunks(CHUNK).enumerate() {
        tape.derivatives(x, 0.0, &mut chunk_rows, CHUNK);
        for (row, chunk) in rows.iter_mut().zip(chunk_rows.chunks(CHUNK)) {
            row.as_flattened_mut()[index * CHUNK..][..x.len()].copy_from_slice(&chunk[..x.len()]);
        }
    }
    let profile = |row: Vec<Lanes>| {
        let (least, greatest) = vector::extremes(&row.as_flattened()[..x.len()]);
        if least == greatest {
            return Profile::Constant(least);
        }
        arrays.push(row);
        sizes.push(least.abs().max(greatest.abs()));
        Profile::Array(arrays.len() as u32 - 1)
    };
    rows.into_iter().map(profile).collect()
}

impl Integrand for Signals {
    fn sample(&mut self, times: &[f64], rows: &mut [f64]) {
        let modes = self.tapes.len();
        for (mode, tape) in self.tapes.iter_mut().enumerate() {
            for (times, rows) in times.chunks(MANY).zip(rows.chunks_mut(MANY * modes)) {
                let values = &mut [0.0; MANY][..times.len()];
                tape.signal(times, values);
                rows.chunks_mut(modes)
                    .zip(values)
                    .for_each(|(row, value)| row[mode] = *value);
            }
        }
    }

    fn add(&mut self, panel: &Panel<'_>) {
        add_panel(self, panel);
    }
}

vectorised! {
    fn add_panel[_simd](signals: &mut Signals, panel: &Panel<'_>) {
        match panel.rule.count {
            FEW => advance_words::<S, FEW>(signals, panel),
            _ => advance_words::<S, MANY>(signals, panel),
        }
    }
}

#[inline(always)]
fn advance_words<S: Simd, const NODES: usize>(signals: &mut Signals, panel: &Panel<'_>) {
    let modes = signals.tapes.len();
    for (values, letter) in signals.letters.iter_mut().zip(&signals.schedule.letters) {
        *values = panel.legendre[letter.degree];
        if letter.source != usize::from(STATIC) {
            for (value, row) in values.iter_mut().zip(panel.samples.chunks_exact(modes)) {
                *value *= row[letter.source - 1];
            }
        }
    }
    for visit in &signals.schedule.visits {
        let (letter, inner) = (
            &signals.letters[visit.letter],
            &signals.running[visit.depth],
        );
        let rate: [f64; NODES] = std::array::from_fn(|j| letter[j] * inner[j]);
        let total = &mut signals.totals[visit.word];
        if visit.is_extended {
            let mut running = [*total; NODES];
            for (rate, weights) in rate.iter().zip(&panel.rule.cumulative) {
                for i in 0..NODES {
                    running[i] = mul_add::<S>(*rate, weights[i], running[i]);
                }
            }
            signals.running[visit.depth + 1][..NODES].copy_from_slice(&running);
        }
        let mut sums = [0.0; 4];
        for j in 0..NODES {
            sums[j % 4] = mul_add::<S>(rate[j], panel.rule.weights[j], sums[j % 4]);
        }
        *total += (sums[0] + sums[2]) + (sums[1] + sums[3]);
    }
}

vectorised! {
    fn sweep[_simd](plan: &Plan, arrays: &[Vec<Lanes>], shapes: &mut [Lanes], piece: Piece<'_>) {
        let mut piece = piece;
        for (offset, block) in (piece.range.start / LANES..piece.range.end.div_ceil(LANES)).enumerate() {
            for &(index, Shape { parent, array }) in &plan.shapes {
                let (parent, array) = (shapes[parent], &arrays[array][block]);
                for lane in 0..LANES {
                    shapes[index][lane] = parent[lane] * array[lane];
                }
            }
            for (field, range) in &plan.fields {
                let mut sum = [0.0; LANES];
                for &(weight, shape) in &plan.terms[range.clone()] {
                    let shape = &shapes[shape];
                    for lane in 0..LANES {
                        sum[lane] = mul_add::<S>(weight, shape[lane], sum[lane]);
                    }
                }
                piece.field(*field)[offset * LANES..][..LANES].copy_from_slice(&sum);
            }
        }
    }
}
