//! How much of the state is at the limits of the grid.

use std::f64::consts::PI;
use std::ops::Range;

use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::marginals::Projector;
use zassenhaus_kernels::pieces;
use zassenhaus_kernels::shape::AXES;

use super::peak::Peak;
use crate::problem::{Grid, Problem};
use crate::propagate::{Action, Space, State, Transforms, UpcomingStage, Watcher};
use crate::solver::setting::Analysis;

/// The spectrum's edge begins at this fraction of the highest wave number.
const EDGE: f64 = 0.9;

/// The boundary is one part in this many of an axis, at each end.
const BOUNDARY_PARTS: usize = 128;

/// About what a reading would have found of a packet that has passed unseen.
const PASSED: f64 = 0.1;

/// For each axis, the greatest share of the initial squared norm that was seen at its limits.
#[derive(Clone, Copy, Default)]
pub(crate) struct LimitShares {
    /// At the edge of the spectrum.
    pub(crate) edge: [f64; AXES],
    pub(crate) boundary: [f64; AXES],
}

/// Watches the stages of steps. It reads the edge of the spectrum or the boundary, whichever the
/// state's space shows.
pub(crate) struct Limits {
    /// For each axis, the indices at its edge, and at those ends where nothing absorbs.
    edge: Vec<Vec<Range<usize>>>,
    boundary: Vec<Vec<Range<usize>>>,
    grid: Grid,
    /// For each axis, the speed of a wave of number 1.
    speeds: Vec<f64>,
    norm_squared: f64,
    projector: Projector,
    /// Only a state of one level moves as a particle would.
    follows_peak: bool,
    /// Whether the slope of the potential at a point speaks for a whole packet.
    is_smooth: bool,
    peak: Option<Peak>,
    readings_in_step: usize,
    /// What has been seen since the last call of `after_steps`, and whether any spectrum has.
    shares: LimitShares,
    has_seen_spectrum: bool,
    /// Room to look at the spectrum of a state whose steps never do.
    copy: Option<State>,
}

impl Watcher for Limits {
    fn before_stage(&mut self, stage: &UpcomingStage<'_>, state: &State) {
        if stage.is_first {
            (self.peak, self.readings_in_step) = (None, 0);
        }
        // On a line the limits are a small part of the grid, and are read after every transform.
        if stage.follows_transform && (self.grid.dimensions() == 1 || self.readings_in_step < 2) {
            self.readings_in_step += 1;
            self.read(state);
        }
        if self.follows_peak
            && state.space == Space::Position
            && (stage.follows_transform || stage.is_first)
        {
            self.peak = Peak::find(
                state,
                self.grid.layout(),
                self.remaining(state) * self.norm_squared,
            );
        }
        self.follow_peak(&stage.action, state);
    }
}

impl Limits {
    pub(crate) fn new(problem: &Problem, analysis: &Analysis, fourier: &Fourier) -> Self {
        let axes = || problem.grid.axes().enumerate();
        let edge = axes().map(|(index, axis)| {
            let threshold = EDGE * axis.highest_wave_number() * (1.0 - 1.0 / axis.points() as f64);
            let is_edge = |k: &f64| k.abs() >= threshold;
            let (mut ranges, mut start) = (Vec::new(), 0);
            for run in fourier
                .wave_numbers(index)
                .chunk_by(|a, b| is_edge(a) == is_edge(b))
            {
                ranges.extend(is_edge(&run[0]).then_some(start..start + run.len()));
                start += run.len();
            }
            ranges
        });
        let boundary = axes().map(|(index, axis)| {
            let (points, width) = (axis.points(), axis.points().div_ceil(BOUNDARY_PARTS));
            let is_open = |end: usize| {
                problem
                    .sides()
                    .is_none_or(|sides| !sides.is_covered[index][end])
            };
            let ends = [0..width, points - width..points].into_iter().enumerate();
            ends.filter_map(|(end, range)| is_open(end).then_some(range))
                .collect()
        });
        Self {
            edge: edge.collect(),
            boundary: boundary.collect(),
            grid: problem.grid,
            speeds: axes()
                .map(|(index, _)| 2.0 * problem.dispersion(index))
                .collect(),
            norm_squared: pieces::norm_squared(&problem.initial),
            projector: Projector::new(problem.grid.layout()),
            follows_peak: problem.levels() == 1,
            is_smooth: analysis.kink.is_none(),
            peak: None,
            readings_in_step: 0,
            shares: LimitShares::default(),
            has_seen_spectrum: false,
            copy: None,
        }
    }

    /// What the steps since the last call have shown. They left `state`.
    pub(crate) fn after_steps(
        &mut self,
        transforms: &mut Transforms,
        state: &State,
    ) -> LimitShares {
        if !std::mem::take(&mut self.has_seen_spectrum) {
            let mut copy = self.copy.take().unwrap_or_else(|| state.reserved_alike());
            let shares = self.inspect(transforms, state, &mut copy);
            self.copy = Some(copy);
            return shares;
        }
        std::mem::take(&mut self.shares)
    }

    /// As `after_steps`, with a look at `state` itself in both spaces. `copy` is overwritten.
    pub(crate) fn inspect(
        &mut self,
        transforms: &mut Transforms,
        state: &State,
        copy: &mut State,
    ) -> LimitShares {
        self.read(state);
        copy.copy_from(state);
        let other = match state.space {
            Space::Position => Space::Momentum,
            Space::Momentum => Space::Position,
        };
        transforms.uncounted(|transforms| transforms.enter(copy, other));
        self.read(copy);
        self.has_seen_spectrum = false;
        std::mem::take(&mut self.shares)
    }

    fn read(&mut self, state: &State) {
        self.has_seen_spectrum |= state.space == Space::Momentum;
        let (axes, shares) = match state.space {
            Space::Position => (&self.boundary, &mut self.shares.boundary),
            Space::Momentum => (&self.edge, &mut self.shares.edge),
        };
        let marginals = self.projector.project(&state.values);
        for ((axis, ranges), share) in axes.iter().enumerate().zip(shares) {
            let squares = ranges
                .iter()
                .map(|range| marginals.within(axis, range.clone()));
            *share = share.max(state.on_the_grid(squares.sum()) / self.norm_squared);
        }
    }

    /// The share of the initial state that has not been absorbed.
    fn remaining(&self, state: &State) -> f64 {
        1.0 - state.total_absorbed() / self.norm_squared
    }

    /// Takes the peak through a stage as if it were a particle, and notes the limits that it crosses.
    fn follow_peak(&mut self, action: &Action<'_>, state: &State) {
        let share = PASSED * self.remaining(state);
        let Some(peak) = &mut self.peak else {
            return;
        };
        let spacings = self.grid.axes().map(|axis| axis.spacing()).enumerate();
        match action {
            Action::Kinetic(time) => {
                for (axis, spacing) in spacings {
                    peak.places[axis] +=
                        time * self.speeds[axis] * peak.turn(axis) / spacing.powi(2);
                }
            }
            Action::Potential(phase) if self.is_smooth => {
                for ([_, slopes @ ..], angle) in phase.terms() {
                    peak.kick(angle);
                    (spacings.clone())
                        .for_each(|(axis, spacing)| peak.kicks[axis] += slopes[axis] * spacing);
                }
            }
            _ => {}
        }
        for (axis, line) in self.grid.axes().enumerate() {
            // After a smaller kick, a reading finds the packet at the edge.
            if peak.turn(axis).abs() > PI && peak.kicks[axis].abs() > 2.0 * (1.0 - EDGE) * PI {
                self.shares.edge[axis] = self.shares.edge[axis].max(share);
            }
            let is_beyond = |end: &Range<usize>| match end.start {
                0 => peak.places[axis] < 0.0,
                _ => peak.places[axis] > line.points() as f64,
            };
            if self.boundary[axis].iter().any(is_beyond) {
                self.shares.boundary[axis] = self.shares.boundary[axis].max(share);
            }
        }
    }
}
