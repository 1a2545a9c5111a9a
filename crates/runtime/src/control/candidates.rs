//! The schemes that the form of a problem suggests.

use std::sync::Arc;

use crate::kernels::memory;
use crate::problem::{Analysis, PotentialClass, Problem};
use crate::propagate::{Overrides, Plan};
use crate::report::Error;
use crate::schemes::{Gauss8, Lobatto4, Lobatto6, S6, S10, Srkn6b, Srkn11b, Strang};
use crate::stepper::Stepper;

/// Order 8 repays its longer formulas only below this tolerance and from this many points.
const TIGHT: f64 = 1e-6;
const MANY_POINTS: usize = 1000;

/// The solver prefers a scheme whose own arrays take less than this.
const MODEST_MEMORY: usize = 2 << 30;

/// What the initial state says of the motion.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    /// The frequency of the oscillator whose ground state is as wide in momentum.
    pub(crate) frequency: f64,
    /// The size of the energies that turn the phase, with no cancellation between them.
    pub(crate) energy: f64,
}

/// The schemes worth trying, the likeliest first.
pub(super) fn candidates(
    problem: &Problem,
    analysis: &Analysis,
    scales: Scales,
    tolerance: Option<f64>,
) -> Vec<&'static dyn Stepper> {
    let _ = scales.frequency;
    let is_line = problem.grid.dimensions() == 1;
    let repays_order_8 =
        tolerance.is_none_or(|tolerance| tolerance < TIGHT && problem.grid.points() >= MANY_POINTS);
    let mut list: Vec<&dyn Stepper> = if analysis.class == PotentialClass::Matrix {
        vec![&S10, &S6]
    } else if analysis.kink.is_some() {
        vec![&Srkn11b, &Srkn6b]
    } else if !analysis.is_separable() {
        vec![&Srkn11b, &Lobatto6, &Lobatto4]
    } else if repays_order_8 {
        vec![&Gauss8, &Lobatto6, &Srkn11b]
    } else {
        vec![&Lobatto6, &Srkn11b, &Gauss8]
    };
    list.retain(|scheme| is_line || scheme.name() != Gauss8.name());
    list
}

/// The bytes that a run of this plan needs.
pub(crate) fn working_memory(
    problem: &Problem,
    analysis: &Analysis,
    plan: &Plan,
    has_tolerance: bool,
) -> usize {
    /// A smaller grid needs too little for the details to matter.
    const FEW_POINTS: usize = 1 << 16;
    // The initial state, the present one and two to look at it, and three more for an error estimate.
    let states = 16 * problem.levels() * if has_tolerance { 7 } else { 4 };
    let scheme = if problem.grid.points() < FEW_POINTS {
        0
    } else {
        plan.bytes_per_point(problem, analysis)
    };
    problem.grid.points().saturating_mul(states + scheme)
}

/// The first candidate that applies and that leaves room, or else the smallest.
pub(crate) fn first_choice(
    problem: &Problem,
    analysis: &Analysis,
    scales: Scales,
    tolerance: Option<f64>,
    overrides: &Overrides,
) -> Result<Plan, Error> {
    let plan =
        |scheme: &'static dyn Stepper| Plan::new(problem, analysis, Arc::new(scheme), overrides);
    let states = 16 * 7 * problem.length();
    let mut smallest: Option<(usize, Plan)> = None;
    for plan in candidates(problem, analysis, scales, tolerance)
        .into_iter()
        .flat_map(plan)
    {
        let bytes = working_memory(problem, analysis, &plan, tolerance.is_some());
        if bytes < states + MODEST_MEMORY && memory::has_room(bytes) {
            return Ok(plan);
        }
        smallest = smallest
            .filter(|least| least.0 <= bytes)
            .or(Some((bytes, plan)));
    }
    smallest.map_or_else(|| plan(&Strang), |least| Ok(least.1))
}
