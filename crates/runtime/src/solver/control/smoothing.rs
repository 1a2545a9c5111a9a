//! Replaces cubic tables by smooth fits, where that changes the state by little of the tolerance.
//!
//! A spline's kinks bar the derived schemes, and a large step scatters the state off its ripple far
//! more than the equation does. So the steps take both values and derivatives from a fit.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Candidate, Smoother};

use super::ripple::Trajectory;
use crate::problem::Problem;

/// The part of the tolerance that the fits may take together.
const SHARE: f64 = 0.25;

/// Rows are rough if no fit with half as many knots follows them to this share of their range.
const ROUGH: f64 = 1e-4;

/// From this size on, fitting a pulse takes little time beside the steps.
const MANY_POINTS: usize = 1 << 12;

/// A rough run keeps some states, which on a larger grid would take too much memory.
const MOST_POINTS: usize = 1 << 20;

/// What the smooth fits of a run amount to.
#[derive(Default)]
pub(crate) struct Smoothing {
    /// The problem with the fits in it, if there are any.
    pub(crate) problem: Option<Problem>,
    /// An estimate of what they change in the state.
    pub(crate) error: f64,
    /// The transforms that it took to choose them.
    pub(crate) ffts: u64,
}

impl Smoothing {
    /// Takes the smoothest fit that will do for each table. If the greatest deviation does not
    /// settle that, it has `follow` solve a problem roughly, to see where the state goes.
    pub(crate) fn of(
        problem: &Problem,
        tolerance: f64,
        follow: impl FnOnce(&Problem) -> Option<Trajectory>,
    ) -> Self {
        let potential = &problem.potential[0][0];
        // With levels only the classical schemes run, and one table may stand in several entries.
        if problem.levels() > 1 || potential.is_complex() || problem.duration() == 0.0 {
            return Self::default();
        }
        let mut smoothers = potential.smoothers(&problem.grid.sampling(), problem.times());
        // The derived schemes integrate across a pulse's rows, so it needs a fit only where they lose.
        let is_pulse = |smoother: &Smoother| !smoother.argument.depends_on_space();
        if smoothers.iter().any(is_pulse)
            && problem.grid.points() < MANY_POINTS
            && potential.separate().rest.is_none()
            && problem.parts()[0].expr.kink_in(&problem.region()).is_none()
        {
            smoothers.retain(|smoother| !is_pulse(smoother));
        }
        let budget = SHARE * tolerance / smoothers.len() as f64;
        let exposure = problem.duration().abs() / problem.epsilon;
        let mut fits: Vec<_> = (smoothers.iter_mut())
            .map(|smoother| by_deviation(smoother, exposure, budget))
            .collect();
        let with = |smoothers: &[Smoother], fits: &[Option<(Candidate, f64)>]| {
            let pairs: Vec<_> = (smoothers.iter().zip(fits))
                .filter_map(|(smoother, fit)| {
                    Some((smoother.call.clone(), fit.as_ref()?.0.expr.clone()))
                })
                .collect();
            (!pairs.is_empty()).then(|| problem.with_scalar_potential(potential.replacing(&pairs)))
        };

        let is_doubtful =
            |fit: &Option<(Candidate, f64)>| fit.as_ref().is_some_and(|fit| fit.1 > budget);
        let is_worth_following =
            fits.iter().any(is_doubtful) && problem.grid.points() <= MOST_POINTS;
        let mut trajectory = is_worth_following
            .then(|| follow(&with(&smoothers, &fits)?))
            .flatten();
        for (smoother, fit) in smoothers
            .iter_mut()
            .zip(&mut fits)
            .filter(|(_, fit)| is_doubtful(fit))
        {
            *fit = trajectory.as_mut().and_then(|trajectory| {
                (0..smoother.levels()).find_map(|level| {
                    let candidate = smoother.candidate(level)?;
                    let error = trajectory.effect(problem, smoother, &candidate, budget)?;
                    Some((candidate, error))
                })
            });
        }
        Self {
            problem: with(&smoothers, &fits),
            error: fits.iter().flatten().map(|fit| fit.1).sum(),
            ffts: trajectory.map_or(0, |trajectory| trajectory.ffts()),
        }
    }
}

/// The first fit whose greatest deviation cannot matter, or else one that is about as close as any,
/// with a bound on its effect.
fn by_deviation(smoother: &mut Smoother, exposure: f64, budget: f64) -> Option<(Candidate, f64)> {
    let mut best: Option<(Candidate, f64)> = None;
    for level in 0..smoother.smooth_levels() {
        let candidate = smoother.candidate(level)?;
        let bound = match candidate.deviation {
            0.0 => 0.0,
            deviation => deviation * smoother.influence * exposure,
        };
        if bound <= budget && candidate.relative_deviation < ROUGH {
            return Some((candidate, bound));
        }
        let has_stalled = |(best, _): &(Candidate, f64)| {
            best.relative_deviation < ROUGH / 10.0 && candidate.deviation > best.deviation / 1.5
        };
        if best.as_ref().is_some_and(has_stalled) {
            break;
        }
        best = Some((candidate, bound));
    }
    best.filter(|(best, _)| best.relative_deviation < ROUGH)
}
