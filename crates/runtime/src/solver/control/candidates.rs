//! The schemes that the form of a problem suggests.

use std::sync::Arc;

use crate::problem::{PotentialClass, Problem};
use crate::propagate::{FittedScheme, Overrides};
use crate::report::Error;
use crate::schemes::{
    Gauss8, Gradient4, Gradient6, Gradient8, Lobatto4, Lobatto6, S6, S6_FLOWS, S10, S10_FLOWS,
    Srkn6b, Srkn11b, Strang,
};
use crate::solver::setting::Analysis;
use crate::solver::warning::Warning;
use crate::stepper::Stepper;

/// Order 4 is cheapest from this tolerance up, and the designed order 8 below the last.
const LOOSE: f64 = 3e-3;
const VERY_TIGHT: f64 = 1e-9;

/// `gauss8` repays its longer formulas only below this tolerance and from this many points.
const TIGHT: f64 = 1e-6;
const MANY_POINTS: usize = 1000;

/// Flows take order 6 below this tolerance.
const FLOWS_TIGHT: f64 = 1e-7;

/// A drive this many times faster than the motion is cheaper to integrate than to sample.
const FAST: f64 = 6.0;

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

impl Scales {
    /// How much motion the run holds. Even a state at rest is taken to have some.
    pub(super) fn radians(self, problem: &Problem) -> f64 {
        (self.frequency * problem.duration().abs()).max(2.0)
    }
}

/// Whether steps that follow the motion would each span several radians or jumps of the drive.
fn is_driven_fast(
    problem: &Problem,
    analysis: &Analysis,
    scales: Scales,
    tolerance: Option<f64>,
) -> bool {
    // Samples take an advance for each jump. Integrals take about six for each radian at 1e-8.
    let advances = tolerance.map_or(0.0, |tolerance| 6.0 * (1e-8 / tolerance).powf(1.0 / 6.0));
    let duration = problem.duration().abs();
    let radians = scales.radians(problem);
    let is_brief = analysis.drive_frequency == 0.0 && !analysis.marks.is_empty();
    analysis.drive_frequency * duration > FAST * radians
        || analysis.marks.len() as f64 > advances.max(2.0) * radians
        || is_brief
}

/// The schemes that suit a problem, the best first. The others serve when memory is short.
fn candidates(
    problem: &Problem,
    analysis: &Analysis,
    scales: Scales,
    tolerance: Option<f64>,
) -> Vec<&'static dyn Stepper> {
    let is_line = problem.grid.dimensions() == 1;
    let is_loose = tolerance.is_some_and(|tolerance| tolerance >= LOOSE);
    let is_below = |bound: f64| tolerance.is_none_or(|tolerance| tolerance < bound);
    // With equal steps the work is given, so the most accurate scheme is the best.
    // But under an absorber, its long corrections blow up sooner when the steps are large.
    let is_plain_line = is_line && problem.absorber.is_none();
    let integrates = is_driven_fast(problem, analysis, scales, tolerance)
        || tolerance.is_none() && is_plain_line;
    let repays_gauss8 =
        is_below(TIGHT) && (problem.grid.points() >= MANY_POINTS || tolerance.is_none());
    // Integrals of a potential that does not separate repay only where many points share them.
    let has_tiles = !analysis.is_separable()
        && is_plain_line
        && tolerance.is_some()
        && problem.grid.points() >= MANY_POINTS;
    let is_matrix = analysis.class == PotentialClass::Matrix;
    let takes_flows =
        is_matrix && tolerance.is_some() && is_driven_fast(problem, analysis, scales, tolerance);
    let flows = takes_flows.then(|| {
        if is_below(FLOWS_TIGHT) {
            S10_FLOWS
        } else {
            S6_FLOWS
        }
    });
    let others: &[&'static dyn Stepper] = match (analysis.roughness, integrates) {
        _ if is_matrix && is_loose => &[&S6],
        _ if is_matrix => &[&S10, &S6],
        (Some(..3), _) if is_below(TIGHT) => &[&Srkn11b, &Srkn6b, &Strang],
        (Some(..3), _) => &[&Srkn6b, &Strang],
        (Some(_), _) => &[&Gradient6, &Gradient4, &Srkn11b],
        (None, true) if has_tiles && is_below(VERY_TIGHT) => &[&Lobatto6, &Gradient6],
        (None, true) if has_tiles => &[&Lobatto4, &Gradient6],
        (None, true) if !analysis.is_separable() => &[&Gradient6, &Srkn11b],
        (None, true) if !is_line && is_loose => &[&Lobatto4, &Srkn6b],
        (None, true) if !is_line => &[&Lobatto6, &Lobatto4, &Gradient6, &Srkn11b],
        (None, true) if repays_gauss8 => &[&Gauss8, &Lobatto6, &Gradient6, &Srkn11b],
        (None, true) => &[&Lobatto6, &Gradient6, &Srkn11b],
        (None, false) if is_loose => &[&Gradient4, &Srkn6b],
        (None, false) if is_below(VERY_TIGHT) => &[&Gradient8, &Gradient6, &Srkn11b],
        (None, false) => &[&Gradient6, &Srkn11b],
    };
    flows.into_iter().chain(others.iter().copied()).collect()
}

/// The bytes that a run with this scheme needs.
pub(crate) fn working_memory(
    problem: &Problem,
    analysis: &Analysis,
    fitted: &FittedScheme,
    has_tolerance: bool,
) -> usize {
    /// A smaller grid needs too little for the details to matter.
    const FEW_POINTS: usize = 1 << 16;
    let scheme = if problem.grid.points() < FEW_POINTS {
        0
    } else {
        fitted.bytes_per_point(problem, analysis)
    };
    (problem.grid.points().saturating_mul(scheme))
        .saturating_add(problem.state_memory(has_tolerance))
}

/// The first candidate that applies and that leaves room, or else the smallest, with a note if memory
/// decided.
pub(crate) fn first_choice(
    problem: &Problem,
    analysis: &Analysis,
    scales: Scales,
    tolerance: Option<f64>,
    overrides: &Overrides,
) -> Result<(FittedScheme, Option<Warning>), Error> {
    let fit = |scheme: &'static dyn Stepper| {
        FittedScheme::new(problem, analysis, Arc::new(scheme), overrides)
    };
    let (mut smallest, mut note) = (None::<(usize, FittedScheme)>, None);
    let schemes = candidates(problem, analysis, scales, tolerance).into_iter();
    for fitted in schemes.flat_map(fit) {
        let bytes = working_memory(problem, analysis, &fitted, tolerance.is_some());
        if bytes < problem.state_memory(true) + MODEST_MEMORY {
            if problem.require_memory(bytes, 0).is_ok() {
                return Ok((fitted, note));
            }
            note.get_or_insert_with(|| Warning::SchemeLacksMemory {
                scheme: fitted.scheme.stepper.name().into(),
                megabytes: bytes / 1_000_000,
            });
        }
        smallest = (smallest.filter(|least| least.0 <= bytes)).or(Some((bytes, fitted)));
    }
    Ok((
        smallest.map_or_else(|| fit(&Strang), |least| Ok(least.1))?,
        note,
    ))
}
