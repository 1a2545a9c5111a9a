//! The pass from the end of a run to its start, in panels of two steps.
//!
//! The correlations are measured at the ends and the middle of each panel. A panel is at most one
//! advance of the run, and is tried again shorter if its interpolants are not accurate enough.

use zassenhaus_kernels::pieces;

use super::correlation::{Correlation, Correlator};
use super::flow::Flow;
use super::integrals::Integrals;
use super::interpolant::Interpolant;
use super::replay::Replay;
use super::schedule::{Schedule, Stretch};
use crate::problem::Problem;
use crate::propagate::{State, Transforms};
use crate::report::Error;

/// An interpolant's estimated error, relative to its correlation, may be this many times the
/// tolerance. The estimate is usually some seven times too high, though ten times too low for the
/// ripple of a fast pulse.
const TOLERANCE_FACTOR: f64 = 6.0;

/// A correlation that is small by cancellation counts as this part of `‖λ‖·‖Au‖`, since the run's
/// own error is relative to that.
const LEAST_SIZE: f64 = 0.01;

/// The largest ratio of a panel to the one before. It is over 2, so that half an advance can grow
/// back into a whole one.
const MOST_GROWTH: f64 = 2.5;

/// A shortened panel ends at a break of the potential, such as a row of a table, only if it holds
/// at most this many.
const MOST_BREAKS: usize = 2;

pub(super) struct Sweep<'a> {
    pub(super) problem: &'a Problem,
    pub(super) transforms: Transforms,
    pub(super) flow: Flow<'a>,
    pub(super) adjoint: Option<Flow<'a>>,
    pub(super) schedule: &'a Schedule,
    pub(super) replay: Replay<'a>,
    pub(super) correlator: Correlator<'a>,
    pub(super) integrals: Integrals,
    pub(super) costate: State,
    /// The costate before the panel that is being tried.
    pub(super) spare: State,
    pub(super) control: PanelControl,
}

/// Makes panels shorter than the run's advances where a correlation needs it.
pub(super) struct PanelControl {
    /// `None` for a run of fixed steps, whose panels are always accepted.
    tolerance: Option<f64>,
    /// Where a profile jumps or has a pulse, in rising order.
    stops: Vec<f64>,
    /// The longest panel to try next.
    longest: f64,
    /// The largest size so far of each correlation.
    sizes: Vec<f64>,
    /// The correlations at the start of the next panel, if they are known. After a break they must
    /// be measured again, on its other side.
    reached: Option<Vec<Correlation>>,
}

/// The part of a rising list that lies strictly between two times, by more than `margin`.
fn between(times: &[f64], a: f64, b: f64, margin: f64) -> &[f64] {
    let later = &times[times.partition_point(|&t| t <= a.min(b) + margin)..];
    &later[..later.partition_point(|&t| t < a.max(b) - margin)]
}

impl PanelControl {
    pub(super) fn new(tolerance: Option<f64>, stops: Vec<f64>, profiles: usize) -> Self {
        Self {
            tolerance,
            stops,
            longest: f64::INFINITY,
            sizes: vec![0.0; profiles],
            reached: None,
        }
    }

    /// The end of the next panel from `t`, on the way to `goal`.
    fn end_of_panel(&self, breaks: &[f64], t: f64, goal: f64, margin: f64) -> f64 {
        let panels = ((goal - t).abs() / self.longest).ceil();
        let mut end = if panels > 1.0 {
            t + (goal - t) / panels
        } else {
            goal
        };
        let few = Some(between(breaks, t, end, margin))
            .filter(|inside| panels > 1.0 && inside.len() <= MOST_BREAKS);
        for stops in few.into_iter().chain([&self.stops[..]]) {
            let inside = between(stops, t, end, margin);
            let nearest = if goal > t {
                inside.first()
            } else {
                inside.last()
            };
            end = nearest.copied().unwrap_or(end);
        }
        end
    }

    /// Whether the interpolants over a panel of this `length` are accurate enough. It also sizes
    /// the next panel. `bounds` has `‖λ‖·‖Au‖` for each profile.
    fn accepts(&mut self, interpolants: &[Interpolant], bounds: &[f64], length: f64) -> bool {
        let Some(tolerance) = self.tolerance else {
            return true;
        };
        let mut excess: f64 = 0.0;
        for ((interpolant, bound), size) in interpolants.iter().zip(bounds).zip(&mut self.sizes) {
            *size = size.max(interpolant.size()).max(LEAST_SIZE * bound);
            excess = excess.max(interpolant.error() / (TOLERANCE_FACTOR * tolerance * *size));
        }
        // The estimate grows like the eighth power of the length.
        let fitting = length * (0.95 * excess.powf(-0.125)).max(0.2);
        self.longest = match excess <= 1.0 {
            // A panel that a stop cut short says nothing against a longer one.
            true => self.longest.max(fitting.min(MOST_GROWTH * length)),
            false => fitting,
        };
        excess <= 1.0
    }
}

impl Sweep<'_> {
    /// Takes the costate to the start, and sums the gradient on the way.
    pub(super) fn run(&mut self, goes_on: &mut dyn FnMut(f64) -> bool) -> Result<(), Error> {
        let (problem, schedule) = (self.problem, self.schedule);
        for stretch in schedule.0.iter().rev() {
            for [goal, mut t] in stretch.advances_backwards() {
                while t != goal {
                    t = pieces::near_threads(problem.length(), || self.panel(stretch, t, goal))?;
                    if !goes_on((problem.end - t) / problem.duration()) {
                        return Err(Error::Interrupted);
                    }
                }
            }
        }
        Ok(())
    }

    /// Tries a panel from `t` towards `goal`, and returns the time that is then reached.
    fn panel(&mut self, stretch: &Stretch, t: f64, goal: f64) -> Result<f64, Error> {
        let scale = self.problem.start.abs().max(self.problem.end.abs());
        let margin = 64.0 * f64::EPSILON * scale;
        let end = (self.control).end_of_panel(&self.flow.analysis.breaks, t, goal, margin);
        let (middle, h) = (t.midpoint(end), 0.5 * (end - t));
        // An end may lie on a jump in time, so the potential is read just inside the panel.
        let inwards = margin.min(0.5 * h.abs()).copysign(h);

        let first = match self.control.reached.take() {
            Some(known) => known,
            None => self.measure(stretch, t, t, inwards)?,
        };
        self.spare.copy_from(&self.costate);
        let norm = self.costate.norm_squared().sqrt();
        let second = self.measure(stretch, t, middle, 0.0)?;
        let third = self.measure(stretch, middle, end, -inwards)?;

        let nodes = |n: usize| [first[n], second[n], third[n]];
        let profiles = 0..first.len();
        let interpolants: Vec<_> = (profiles.clone())
            .map(|n| Interpolant::new(nodes(n).map(|node| node.jet), h))
            .collect();
        let bounds: Vec<_> = profiles
            .map(|n| norm * second[n].image_squared.sqrt())
            .collect();
        let is_shortest = h.abs() < 1e3 * margin;
        if !self.control.accepts(&interpolants, &bounds, 2.0 * h.abs()) && !is_shortest {
            std::mem::swap(&mut self.costate, &mut self.spare);
            self.control.reached = Some(first);
            return Ok(t);
        }
        self.control.longest = self.control.longest.max(1e3 * margin);
        self.integrals.add_panel(t, end, &interpolants);
        let breaks_at_end = |times| !between(times, end, end, -margin).is_empty();
        let is_smooth =
            !breaks_at_end(&self.flow.analysis.breaks) && !breaks_at_end(&self.control.stops);
        self.control.reached = is_smooth.then_some(third);
        Ok(end)
    }

    /// Moves the costate between two times, and measures the correlations there, with the potential
    /// taken at `to + aside`.
    fn measure(
        &mut self,
        stretch: &Stretch,
        from: f64,
        to: f64,
        aside: f64,
    ) -> Result<Vec<Correlation>, Error> {
        let transforms = &mut self.transforms;
        let adjoint = self.adjoint.as_mut().unwrap_or(&mut self.flow);
        adjoint.carry(transforms, &mut self.costate, from, to, stretch)?;
        let state =
            (self.replay).state_at(to, self.schedule, stretch, &mut self.flow, transforms)?;
        Ok((self.correlator).measure(transforms, &self.costate, state, to + aside))
    }
}
