//! Picks a scheme when the user names none.
//!
//! The form of the potential gives the first choice. Which scheme is cheapest also depends on the
//! state, the grid and the tolerance, so a long run now and then tries the others on its own state.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::adaptive::Adaptive;
use super::adaptive::Advance;
use crate::problem::Analysis;
use crate::problem::Problem;
use crate::propagate::State;
use crate::propagate::{Overrides, Propagator};
use crate::schemes::{Gauss8, Lobatto4, Lobatto6, Srkn6b, Srkn11b};
use crate::stepper::Stepper;

/// A selection costs about six advances, so it is held only with this many still to go.
const WORTHWHILE_ADVANCES: f64 = 120.0;

/// Beyond this many points, a second scheme's working memory is not worth having.
const MOST_POINTS: usize = 1 << 18;

/// How much cheaper a rival must look, given that its cost comes from a step or two.
const MARGIN: f64 = 1.25;

/// Order 8 repays its longer formulas only below this tolerance and from this many points.
const TIGHT: f64 = 1e-6;
const MANY_POINTS: usize = 1000;

/// Setting up order 8 takes milliseconds, so it enters a selection only with this effort still to go.
const WORTH_ORDER_8: f64 = 5e7;

/// The schemes worth trying, the likeliest first.
pub(crate) fn candidates(
    problem: &Problem,
    analysis: &Analysis,
    tolerance: Option<f64>,
) -> &'static [&'static dyn Stepper] {
    if analysis.kink.is_some() {
        &[&Srkn11b, &Srkn6b]
    } else if analysis.parts.rest.is_some() {
        &[&Srkn11b, &Lobatto6, &Lobatto4]
    } else if tolerance
        .is_some_and(|tolerance| tolerance >= TIGHT || problem.grid.points() < MANY_POINTS)
    {
        &[&Lobatto6, &Srkn11b, &Gauss8]
    } else {
        &[&Gauss8, &Srkn11b, &Lobatto6]
    }
}

/// When the last selection was held.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Selection {
    advances: u64,
    /// The largest step since.
    step: f64,
}

impl Selection {
    /// If a selection is due after `stride`, which began at `t`, hands the run to the cheapest scheme.
    pub(crate) fn hold(
        &mut self,
        problem: &Problem,
        adaptive: &mut Adaptive<'_>,
        propagator: &mut Propagator,
        wave: &State,
        (t, stride): (f64, &Advance),
    ) {
        let (advances, step) = (adaptive.state.advances, adaptive.state.step);
        self.step = self.step.max(step);
        let has_slowed = step < self.step / 3.0 && advances >= self.advances + 12;
        let is_due = has_slowed || advances >= 3 * self.advances.max(2);
        // Stops can hold the steps below the size that the tolerance would allow.
        let taken = (stride.end - t).abs();
        let is_long =
            (problem.end - stride.end).abs() > WORTHWHILE_ADVANCES * step.min(4.0 * taken);
        if !is_due || !is_long || problem.grid.points() > MOST_POINTS {
            return;
        }
        *self = Self { advances, step };

        let mut to_beat = stride.report.effort / step.min(2.0 * taken) / MARGIN;
        let incumbent = propagator.stepper().name().to_owned();
        for &candidate in candidates(problem, &adaptive.analysis, Some(adaptive.tolerance)) {
            let effort_left = to_beat * (problem.end - stride.end).abs();
            if candidate.name() == incumbent
                || (candidate.order() >= 8 && effort_left < WORTH_ORDER_8)
            {
                continue;
            }
            let mut rival = Propagator::new(
                problem,
                &adaptive.analysis,
                Arc::new(candidate),
                &Overrides::default(),
            );
            let result = try_out(adaptive, &mut rival, wave, stride.end, to_beat);
            let ffts = propagator.ffts() + rival.ffts();
            if let Some((effort, step)) = result {
                (*propagator, to_beat, self.step) = (rival, effort, step);
                adaptive.state.hand_over(step);
            }
            propagator.fourier().set_count(ffts);
        }
    }
}

/// The rival's effort in a unit of time and its step, unless that effort is above `to_beat`.
fn try_out(
    adaptive: &mut Adaptive<'_>,
    rival: &mut Propagator,
    wave: &State,
    t: f64,
    to_beat: f64,
) -> Option<(f64, f64)> {
    let mut wanted = adaptive.state.step;
    for tries_left in (0..4).rev() {
        let h = adaptive.end_of_step(rival, t, wanted) - t;
        let trial = adaptive.try_out(rival, wave, t, h);
        if trial.change.is_nan() {
            return None;
        }
        let was_cut = h.abs() < 0.5 * wanted && trial.change >= 1.0;
        wanted = h.abs()
            * if was_cut {
                1.0
            } else {
                trial.change.clamp(0.25, 8.0)
            };
        let effort = trial.report.effort / wanted;
        if effort > to_beat && (trial.change < 2.0 || was_cut) {
            return None;
        }
        if was_cut || (0.6..2.0).contains(&trial.change) || (tries_left == 0 && trial.change > 1.0)
        {
            return (effort < to_beat).then_some((effort, wanted));
        }
    }
    None
}
