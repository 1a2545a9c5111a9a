//! Turns findings into warnings and notes, in proportion to what the user asked for.

use super::monitor::Monitor;
use super::potential::ringing_splines;
use super::resolution::{points_for, points_for_kink, points_for_motion};
use crate::propagate::SchemeInfo;
use crate::report::AXIS_NAMES;
use crate::solver::setting::Analysis;
use crate::solver::warning::Warning;

/// Unconverged Lanczos or quadrature errors earn a warning once they add up to this.
const HARMFUL: f64 = 1e-10;

/// An error that would show in a plot, or in the third digit of a result.
pub(super) const VISIBLE: f64 = 1e-3;

/// An error that changes the shape of a plot.
const GROSS: f64 = 0.1;

/// The accuracy that the user expects.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    Steps,
    Tolerance(f64),
    /// The default tolerance, and what it has been loosened to.
    Default(f64, f64),
}

#[derive(Default)]
pub(crate) struct Verdict {
    pub(crate) warnings: Vec<Warning>,
    pub(crate) notes: Vec<Warning>,
}

impl Verdict {
    pub(super) fn add(&mut self, remark: Warning, matters: bool) {
        match matters {
            true => self.warnings.push(remark),
            false => self.notes.push(remark),
        }
    }
}

/// One way in which the grid loses accuracy along an axis.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    InitialState,
    Potential,
    Jump,
    Edge,
    Boundary,
    /// A layer stands for open space, so what it returns is an error too.
    Layer,
}

impl Demand {
    /// The loss that earns a warning. A tolerance forgives what it lets time stepping scatter, and
    /// cannot be meant if a hundred times more is lost.
    fn alarming(self, loss: Loss) -> f64 {
        match (self, loss) {
            // Every absorber has a warning of its own.
            (_, Loss::Layer) => f64::INFINITY,
            // No grid holds a jump to many digits, and most of this error is a phase.
            (_, Loss::Jump) => GROSS,
            (Self::Tolerance(tolerance), Loss::Potential) => tolerance.max(VISIBLE),
            (Self::Tolerance(tolerance), _) => 1e-6_f64.clamp(tolerance, 100.0 * tolerance),
            (Self::Steps, Loss::Edge | Loss::Boundary) => 0.1 * VISIBLE,
            _ => VISIBLE,
        }
    }

    /// The loss that earns a note. What is at the limits at one time is a part of all that passes.
    fn notable(self) -> f64 {
        match self {
            Self::Steps => 1e-6,
            Self::Tolerance(tolerance) | Self::Default(tolerance, _) => 0.1 * tolerance,
        }
    }
}

/// The tolerance that suits a run whose grid loses this much. It is a whole power of ten, since what
/// time stepping scatters must not loosen it further.
pub(crate) fn loosened_for(lost: f64) -> f64 {
    let digits = -lost.clamp(1e-20, 1.5 * VISIBLE).log10().floor();
    10.0_f64.powi(digits as i32).recip()
}

impl Monitor<'_> {
    /// Each loss with its axis and its size. One that another explains is left out.
    fn losses(&self, is_periodic: [bool; 3]) -> impl Iterator<Item = (Loss, usize, f64)> {
        (0..self.problem.grid.dimensions()).flat_map(move |axis| {
            let findings = &self.findings;
            let (initial, edge) = (self.initial_aliasing[axis], findings.edge[axis].size);
            let boundary = if self.is_ring[axis] {
                0.0
            } else {
                findings.boundary[axis].size
            };
            // The potential jumps at the boundary, and so scatters what arrives there to the edge.
            // An unresolved state, in turn, spreads a little of itself all over the grid.
            let is_from_boundary = !is_periodic[axis]
                && edge < 3.0 * boundary
                && findings.boundary[axis].since <= findings.edge[axis].since;
            let is_from_edge = !is_from_boundary && boundary < 0.5 * edge;
            let returned = findings.returned[axis].iter().sum::<f64>();
            let is_layer = self.problem.has_layer();
            [
                (Loss::Layer, if is_layer { returned.sqrt() } else { 0.0 }),
                (Loss::InitialState, initial),
                (Loss::Jump, findings.displacement[axis]),
                (
                    Loss::Potential,
                    findings.aliasing[axis].iter().sum::<f64>().min(2.0),
                ),
                (
                    Loss::Edge,
                    if is_from_boundary || edge < initial {
                        0.0
                    } else {
                        edge
                    },
                ),
                (Loss::Boundary, if is_from_edge { 0.0 } else { boundary }),
            ]
            .map(|(loss, size)| (loss, axis, size))
        })
    }

    /// The error that a note owns up to: all the losses together. Some are only a part of the error that
    /// they cause, and count for as much more as `cargo bench --bench sweep` has shown.
    fn stated_error(&self, analysis: &Analysis) -> f64 {
        let weight = |loss: Loss| match loss {
            // What is there at one time is a part of all that passes.
            Loss::Boundary => 4.0,
            // The spectrum goes on far beyond the edge, and the potential's own waves alias.
            Loss::Edge | Loss::Potential | Loss::Jump if analysis.kink.is_some() => 8.0,
            _ => 1.0,
        };
        let losses = self.losses(analysis.is_periodic);
        losses
            .map(|(loss, _, size)| weight(loss) * size)
            .sum::<f64>()
            .min(2.0)
    }

    /// `tolerance`, or a looser one if it would pay for digits that the grid has lost.
    pub(crate) fn useful_tolerance(&self, analysis: &Analysis, tolerance: f64) -> f64 {
        let lost = self
            .losses(analysis.is_periodic)
            .fold(0.0, |lost: f64, loss| lost.max(loss.2));
        tolerance.max(loosened_for(lost))
    }

    pub(crate) fn verdict(
        &self,
        analysis: &Analysis,
        scheme: Option<&SchemeInfo>,
        demand: Demand,
    ) -> Verdict {
        let mut verdict = Verdict {
            warnings: self.doubts(analysis, scheme),
            notes: Vec::new(),
        };
        let findings = &self.findings;
        let mut largest: Option<(Loss, usize, f64)> = None;
        for (loss, axis, size) in self.losses(analysis.is_periodic) {
            let step_error = findings.step_error.filter(|&error| {
                matches!(loss, Loss::Edge | Loss::Boundary)
                    && error > size
                    && size > 30.0 * self.initial_amplitude
            });
            let warning = match step_error {
                Some(error) if error > VISIBLE && size > demand.notable() => {
                    Some(Warning::TooFewSteps { error })
                }
                _ => (size > demand.alarming(loss))
                    .then(|| self.warning(analysis, demand, loss, axis, size)),
            };
            if step_error.is_none() && largest.is_none_or(|known| size > known.2) {
                largest = Some((loss, axis, size));
            }
            verdict
                .warnings
                .extend(warning.filter(|warning| !verdict.warnings.contains(warning)));
        }
        let loosened = match demand {
            Demand::Default(default, tolerance) if tolerance > default => Some(tolerance),
            _ => None,
        };
        let is_slight = |&(loss, _, size): &(Loss, _, f64)| {
            loss != Loss::Layer && size > demand.notable() && size <= demand.alarming(loss)
        };
        if let Some((loss, axis, error)) =
            largest.filter(|largest| loosened.is_some() || is_slight(largest))
        {
            let (error, cause) = match loosened {
                Some(tolerance) if tolerance > error && scheme.is_none() => (
                    tolerance,
                    "the rounding of its highest energies adds up over the run".into(),
                ),
                _ if loss == Loss::Layer && self.has_misplaced_absorber(axis) => (
                    error,
                    format!("its absorbing layer in {} is in the way", AXIS_NAMES[axis]),
                ),
                _ => (
                    self.stated_error(analysis),
                    cause(analysis, loss, AXIS_NAMES[axis], error),
                ),
            };
            verdict.notes.push(Warning::AccuracyLimited {
                error,
                cause,
                tolerance: loosened,
            });
        }

        for axis in 0..self.problem.grid.dimensions() {
            let is_noted = loosened.is_some()
                && largest.is_some_and(|loss| (loss.0, loss.1) == (Loss::Layer, axis));
            self.judge_absorber(axis, is_noted, &mut verdict);
        }
        ringing_splines(analysis).for_each(|(warning, is_gross)| verdict.add(warning, is_gross));
        let (lanczos, quadrature) = (findings.lanczos, findings.quadrature);
        verdict.warnings.extend(
            (lanczos.size > HARMFUL).then_some(Warning::LanczosUnconverged {
                t: lanczos.since,
                error: lanczos.size,
            }),
        );
        verdict
            .warnings
            .extend(
                (quadrature.size > HARMFUL).then_some(Warning::QuadratureUnconverged {
                    t: quadrature.since,
                    error: quadrature.size,
                }),
            );
        verdict
    }

    /// What the potential's expression alone puts in doubt.
    fn doubts(&self, analysis: &Analysis, scheme: Option<&SchemeInfo>) -> Vec<Warning> {
        let needed = scheme.map_or(0, |scheme| scheme.derivatives);
        let kink = analysis.kink_within(needed).map(|kink| Warning::Kink {
            cause: kink.cause.clone(),
            derivative: kink.derivative,
            needed,
        });
        let uncharted = (!analysis.is_exhaustive).then_some(Warning::PulsesUncharted {});
        kink.into_iter().chain(uncharted).collect()
    }

    fn warning(
        &self,
        analysis: &Analysis,
        demand: Demand,
        loss: Loss,
        axis: usize,
        size: f64,
    ) -> Warning {
        let (problem, points) = (self.problem, self.problem.grid.axis(axis).points());
        // One size serves every warning on an axis, and must cure them all.
        let suggested_points = || {
            let aliasing: f64 = self.findings.aliasing[axis].iter().sum();
            let target = 0.5 * demand.alarming(Loss::Edge);
            // Digits come cheaply unless there is a kink.
            let margin = if analysis.kink.is_some() { 1.0 } else { 0.01 };
            let alarming = demand.alarming(Loss::Potential);
            let potential = (aliasing > alarming)
                .then(|| {
                    self.potential
                        .resolving_points(axis, margin * 0.5 * alarming / aliasing)
                })
                .flatten();
            let edge = self.findings.edge[axis].size;
            let kink = analysis
                .kink
                .as_ref()
                .map(|kink| points_for_kink(points, kink.derivative, edge, target));
            let is_far_off = edge.max(self.initial_aliasing[axis]) > VISIBLE;
            let motion = is_far_off.then(|| points_for_motion(problem, analysis, axis));
            let least = points_for(points as f64 * if edge > 0.01 { 4.0 } else { 2.0 });
            [potential, kink, motion]
                .into_iter()
                .flatten()
                .fold(least, usize::max)
        };
        match loss {
            Loss::InitialState => Warning::InitialStateAliased {
                error: size,
                suggested_points: suggested_points(),
                axis,
            },
            Loss::Potential => Warning::PotentialAliased {
                error: size,
                suggested_points: suggested_points(),
                axis,
            },
            Loss::Jump => Warning::JumpDisplaced { error: size, axis },
            Loss::Edge => Warning::SpectrumAtEdge {
                t: self.findings.edge[axis].since,
                amplitude: size,
                suggested_points: suggested_points(),
                axis,
                kink: analysis
                    .kink
                    .as_ref()
                    .filter(|kink| kink.derivative < 2)
                    .map(|kink| kink.cause.clone()),
            },
            Loss::Boundary | Loss::Layer => Warning::PacketAtBoundary {
                t: self.findings.boundary[axis].since,
                amplitude: size,
                axis,
            },
        }
    }
}

fn cause(analysis: &Analysis, loss: Loss, axis: char, size: f64) -> String {
    let probability = size * size;
    match (loss, &analysis.kink) {
        (Loss::InitialState, _) => format!("the initial state varies between its points in {axis}"),
        (Loss::Jump, None) => format!("the potential jumps between its points in {axis}"),
        (Loss::Edge | Loss::Jump, Some(kink)) => {
            format!("the potential is not smooth ({})", kink.cause)
        }
        (Loss::Potential, Some(kink)) if kink.derivative > 0 => {
            format!("the potential is not smooth ({})", kink.cause)
        }
        (Loss::Potential, _) => format!("the potential varies between its points in {axis}"),
        (Loss::Edge, None) => {
            format!("a probability of {probability:.0e} reaches the edge of its spectrum in {axis}")
        }
        (Loss::Layer, _) => {
            format!("its absorbing layer in {axis} returns a probability of {probability:.0e}")
        }
        (Loss::Boundary, _) => {
            format!("a probability of {probability:.0e} reaches the boundary in {axis}")
        }
    }
}
