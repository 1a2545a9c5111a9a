//! Chooses how to compute the fields, and hands out those of the present step.

use std::ops::Range;

use zassenhaus_kernels::shape::AXES;
use zassenhaus_kernels::vector;

use super::lanes::LANES;
use super::pointwise::Pointwise;
use super::profiles::Inventory;
use super::ramps::Ramp;
use super::sampled::Sampled;
use super::separable::{MOST_UNSTORED_SHAPES, Separable};
use super::span::Span;
use super::store::Store;
use crate::problem::{Problem, Structure};
use crate::report::StepReport;
use crate::stepper::Components;

pub(crate) struct Fields {
    method: Method,
    store: Store,
    /// Whether the potential is constant in time, so that steps of one size share their fields.
    is_static: bool,
    /// For each field, whether it depends only on the size of the step, apart from its ramp.
    is_steady: Vec<bool>,
    /// The step that the fields are for, and its report.
    evaluated: Option<(Span, StepReport)>,
}

enum Method {
    /// `V = Σ f_j(t) V_j(x)`: integrals are scalars, and derivatives are computed once.
    Separable(Box<Separable>),
    /// A classical scheme, which needs only the values of `V` at a few times.
    Sampled(Sampled),
    /// Anything else: integrals at each point.
    Pointwise(Box<Pointwise>),
}

impl Fields {
    /// `nodes` is the number of Gauss nodes in a step, if the user has fixed it.
    pub(crate) fn new(
        problem: &Problem,
        structure: &Structure,
        components: &Components,
        nodes: Option<usize>,
    ) -> Self {
        let mut is_stored = vec![true; components.fields.len()];
        let mut is_steady = vec![false; components.fields.len()];
        let method = if let Some(separable) = Separable::new(problem, structure, components, nodes)
        {
            (is_stored, is_steady) = (separable.stored_fields(), separable.steady_fields());
            Method::Separable(Box::new(separable))
        } else if let Some(sampled) = Sampled::new(problem, structure, components) {
            Method::Sampled(sampled)
        } else {
            Method::Pointwise(Box::new(Pointwise::new(
                problem, structure, components, nodes,
            )))
        };
        if structure.is_static() {
            is_steady.fill(true);
        }
        Self {
            method,
            is_steady,
            store: Store::new(&is_stored, problem.grid.points()),
            is_static: structure.is_static(),
            evaluated: None,
        }
    }

    /// Computes the fields of one step. The state's wave numbers are mostly below `wave_numbers`,
    /// which decides the terms that are too small to affect it.
    pub(crate) fn evaluate(&mut self, span: Span, wave_numbers: [f64; AXES]) -> StepReport {
        let is_same = |(old, _): &(Span, _)| (old.h, old.tolerance) == (span.h, span.tolerance);
        if let Some((_, report)) = self.evaluated.filter(|old| self.is_static && is_same(old)) {
            return report;
        }
        // Fields that are kept for many steps must suit any state.
        let wave_numbers = if self.is_static {
            [f64::MAX; AXES]
        } else {
            wave_numbers
        };
        let store = &mut self.store;
        let report = match &mut self.method {
            Method::Separable(separable) => separable.evaluate(store, span, wave_numbers),
            Method::Sampled(sampled) => sampled.evaluate(store, span.t, span.h),
            // Each point's error is within the tolerance, so the state's is too. The sum over the
            // batches would overstate it.
            Method::Pointwise(pointwise) => StepReport {
                omitted: span.tolerance,
                ..store.fill(|piece| pointwise.fill(piece, span))
            },
        };
        self.evaluated = Some((span, report));
        report
    }

    /// The part of a field that is linear in position, if that is kept apart; see
    /// [`Ramps`](super::ramps::Ramps). The other methods of this type leave that part out.
    pub(crate) fn ramp(&self, field: usize) -> Ramp {
        match &self.method {
            Method::Separable(separable) => separable.ramps.of_field[field],
            _ => Ramp::default(),
        }
    }

    /// Whether the field depends on the size of the step alone.
    pub(crate) fn is_steady(&self, field: usize) -> bool {
        self.is_steady[field]
    }

    pub(crate) fn is_zero(&self, field: usize) -> bool {
        self.store.is_zero[field]
    }

    /// Adds a field to `out`. `range` must lie within one piece of the grid, and start on a
    /// multiple of [`LANES`].
    pub(crate) fn add_to(&self, field: usize, range: Range<usize>, out: &mut [f64]) {
        match &self.method {
            Method::Separable(separable) if !self.store.has(field) => {
                separable.add_to(field, range, out)
            }
            _ => vector::add_real(out, 1.0, self.store.get(field, range)),
        }
    }

    /// The value of a field at one grid point.
    pub(crate) fn at(&self, field: usize, entry: usize) -> f64 {
        let (start, mut values) = (entry / LANES * LANES, [0.0; LANES]);
        if !self.is_zero(field) {
            self.add_to(field, start..entry + 1, &mut values);
        }
        values[entry - start]
    }

    /// The values of an operator's field, within a piece of the grid.
    pub(crate) fn get(&self, field: usize, range: Range<usize>) -> &[f64] {
        self.store.get(field, range)
    }

    /// The least and the greatest value of an operator's field, or NaN if any value is not finite.
    pub(crate) fn extremes(&self, field: usize) -> (f64, f64) {
        self.store.extremes(field)
    }

    /// A key under which to cache the field's phase, if its values will recur in the next step of
    /// this size. Equal fields have the same key.
    pub(crate) fn recurring(&self, field: usize) -> Option<(usize, [f64; 2])> {
        let first_equal = self.store.first_equal[field];
        let (span, _) = self.evaluated.filter(|_| self.is_steady[first_equal])?;
        Some((first_equal, [span.h, span.tolerance]))
    }
}

/// About how many real arrays the fields of a scheme will take, for checking the memory before any
/// is allocated.
pub(crate) fn arrays_needed(structure: &Structure, components: &Components) -> usize {
    let inventory =
        Inventory::new(structure, &components.sources).filter(|_| structure.is_separable());
    let Some(inventory) = inventory else {
        return components.fields.len() + structure.parts.len();
    };
    let fields = components.fields.iter().zip(components.powers());
    let stored = fields
        .filter(|(terms, powers)| powers.is_some() || terms.len() > 10 * MOST_UNSTORED_SHAPES);
    inventory.arrays.len() + stored.count()
}
