//! Gathers the findings of a run. The checks of the potential and the absorber take work of their
//! own, so they are made only now and then.

use zassenhaus_kernels::pieces;
use zassenhaus_kernels::shape::AXES;

use super::absorption::{Scattering, ScatteringRatios};
use super::findings::Findings;
use super::initial::initial_mismatch;
use super::limits::LimitShares;
use super::potential::PotentialCheck;
use crate::problem::Problem;
use crate::propagate::{Accuracy, Space, Splitting, State, Transforms};
use crate::report::StepReport;
use crate::solver::setting::Analysis;

/// The most checks of the potential in a run, beside one at its end.
const MOST_POTENTIAL_CHECKS: f64 = 32.0;
/// The run makes at least this many transforms between two checks, so that they add little to its
/// work.
const FEWEST_FFTS_BETWEEN_CHECKS: u64 = 120;

/// An end's absorber is checked again once the probability that it has taken grows by this factor.
const ABSORBED_RATIO: f64 = 1.3;
/// It is not checked until it has taken this probability.
const LEAST_ABSORBED: f64 = 1e-12;

/// Once the limits hold this amplitude, a run of fixed steps tests whether its steps are the cause.
const STEP_TEST_AMPLITUDE: f64 = 1e-6;

/// A state that starts with more than this amplitude at the boundary of a periodic potential is
/// meant to wrap round.
const RING_AMPLITUDE: f64 = 1e-6;

pub(crate) struct Monitor<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) findings: Findings,
    /// For each axis, whether the problem is periodic, so that reaching the boundary is no loss.
    pub(super) is_ring: [bool; AXES],
    /// For each axis, the initial state's mismatch with its formulas. It is zero if the amplitude
    /// at the limits already accounts for it.
    pub(super) initial_aliasing: [f64; AXES],
    pub(super) potential: PotentialCheck<'a>,
    /// The largest amplitude at any limit at the start.
    pub(super) initial_amplitude: f64,
    /// The probability that each end would absorb over the run, if it kept its initial rate.
    pub(super) initial_losses: [[f64; 2]; AXES],
    norm_squared: f64,
    scattering: Scattering,
    scratch: [State; 2],
}

impl<'a> Monitor<'a> {
    /// `initial` is how much of the initial state is at the limits.
    pub(crate) fn new(problem: &'a Problem, analysis: &Analysis, initial: LimitShares) -> Self {
        let mut findings = Findings {
            checked_at: (problem.start, 0),
            ..Findings::default()
        };
        findings.record(&StepReport::default(), initial, problem.start);
        let hidden_mismatch = |axis: usize| {
            let visible = initial.edge[axis].max(initial.boundary[axis]).sqrt();
            let (mismatch, _) = initial_mismatch(problem, axis)?;
            (mismatch > (10.0 * visible).max(1e-12)).then_some(mismatch)
        };
        let rates = problem.sides().map(|sides| sides.rates(&problem.initial));
        let norm_squared = pieces::norm_squared(&problem.initial);
        let loss = |rate: f64| 2.0 * rate / norm_squared * problem.duration() / problem.epsilon;
        Self {
            problem,
            findings,
            is_ring: ring_axes(analysis, initial),
            initial_aliasing: std::array::from_fn(|axis| hidden_mismatch(axis).unwrap_or(0.0)),
            potential: PotentialCheck::new(problem, analysis, &problem.initial),
            initial_amplitude: initial
                .edge
                .into_iter()
                .chain(initial.boundary)
                .fold(0.0, f64::max)
                .sqrt(),
            initial_losses: rates.unwrap_or_default().map(|ends| ends.map(loss)),
            norm_squared,
            scattering: Scattering::new(problem, analysis),
            scratch: [(); 2].map(|()| State::reserved(problem)),
        }
    }

    /// Records an advance that left `state` at time `t`, and makes any check that is due.
    pub(crate) fn watch(
        &mut self,
        transforms: &mut Transforms,
        state: &State,
        t: f64,
        report: &StepReport,
        at_limits: LimitShares,
    ) {
        self.findings.record(report, at_limits, t);
        let (problem, (then, ffts)) = (self.problem, self.findings.checked_at);
        // No transforms at all means an exact method, whose steps cost more than a check.
        let work = transforms.fourier.count().saturating_sub(ffts);
        let is_due = t == problem.end
            || (t - then).abs() * MOST_POTENTIAL_CHECKS >= problem.duration().abs()
                && !(1..FEWEST_FFTS_BETWEEN_CHECKS).contains(&work);
        let checks_potential = is_due && (0..AXES).any(|axis| self.potential.needs_checking(axis));
        let absorbed = state
            .absorbed
            .at_ends()
            .map(|ends| ends.map(|squares| squares / self.norm_squared));
        let has_grown = |now: f64, before: f64| now > (ABSORBED_RATIO * before).max(LEAST_ABSORBED);
        let mut sides = absorbed
            .as_flattened()
            .iter()
            .zip(self.findings.absorbed.as_flattened());
        if !checks_potential && !sides.any(|(&now, &before)| has_grown(now, before)) {
            return;
        }
        self.scratch[0].copy_from(state);
        transforms.uncounted(|transforms| transforms.align(&mut self.scratch[0], Space::Position));
        if checks_potential {
            self.check_potential(t, (t - then).abs());
            self.findings.checked_at = (t, transforms.fourier.count());
        }
        for (axis, end) in (0..AXES).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            let (now, before) = (absorbed[axis][end], &mut self.findings.absorbed[axis][end]);
            if let Some(sides) = problem.sides().filter(|_| has_grown(now, *before)) {
                let ScatteringRatios {
                    reflected,
                    leaked,
                    crossed,
                    bound,
                } = match sides.takes_all_levels(axis, end) {
                    true => {
                        (self.scattering).ratios(problem, sides, &self.scratch[0].values, axis, end)
                    }
                    false => ScatteringRatios::default(),
                };
                let [all_reflected, all_leaked] = &mut self.findings.returned[axis];
                for (sum, share) in [
                    (all_reflected, reflected),
                    (all_leaked, leaked),
                    (&mut self.findings.crossed[axis][end], crossed),
                    (&mut self.findings.bound[axis][end], bound),
                ] {
                    *sum = (*sum + share * (now - *before)).min(1.0);
                }
                *before = now;
            }
        }
    }

    /// Whether an absorber has amplified the state, as stages that run backwards can.
    pub(crate) fn has_grown(&self, state: &State) -> bool {
        self.problem.absorber.is_some() && state.norm_squared() > 1.1 * self.norm_squared
    }

    /// Adds the errors from the grid's potential over the `interval` up to `t`, at their present
    /// rates. The state is in `scratch[0]`.
    fn check_potential(&mut self, t: f64, interval: f64) {
        let (state, findings) = (&self.scratch[0].values, &mut self.findings);
        let amplitude = (pieces::norm_squared(state) / self.norm_squared).sqrt();
        for axis in 0..self.problem.grid.dimensions() {
            let errors = self.potential.errors(state, axis, t);
            let [aliasing, perturbation] = &mut findings.aliasing[axis];
            for (sum, rate) in [
                (aliasing, errors.aliasing_rate),
                (&mut findings.displacement[axis], errors.displacement_rate),
            ] {
                *sum = (*sum + amplitude * rate * interval).min(2.0);
            }
            *perturbation = perturbation.max(amplitude * errors.perturbation).min(2.0);
        }
    }

    /// Steps that are too large scatter the state to the limits of the grid, and a better grid
    /// would not cure that. So when a run of fixed `steps` first reaches the limits, this compares
    /// one step with three smaller ones. The verdict blames the steps if their error could explain
    /// what is there.
    pub(crate) fn measure_step_error(
        &mut self,
        splitting: &mut Splitting,
        transforms: &mut Transforms,
        state: &State,
        t: f64,
        h: f64,
        steps: u64,
    ) {
        let findings = &mut self.findings;
        let boundaries = findings
            .boundary
            .iter()
            .zip(self.is_ring)
            .filter_map(|(dated, is_ring)| (!is_ring).then_some(dated));
        if findings.step_error.is_some()
            || findings
                .edge
                .iter()
                .chain(boundaries)
                .all(|dated| dated.size <= STEP_TEST_AMPLITUDE)
        {
            return;
        }
        transforms.uncounted(|transforms| {
            for (copy, parts) in self.scratch.iter_mut().zip([1, 3]) {
                copy.copy_from(state);
                splitting.steps(
                    transforms,
                    copy,
                    t,
                    h,
                    parts,
                    Accuracy::for_fixed_steps(steps),
                );
                transforms.align(copy, Space::Position);
            }
        });
        let local = (self.scratch[0].distance_squared(&self.scratch[1]) / self.norm_squared).sqrt();
        findings.step_error = Some((local * steps as f64).min(2.0));
    }
}

/// For each axis, whether it is a ring: the potential is periodic, and the state starts spread
/// across the boundary. `initial` is how much of the state starts at the limits.
pub(crate) fn ring_axes(analysis: &Analysis, initial: LimitShares) -> [bool; AXES] {
    std::array::from_fn(|axis| {
        let is_spread =
            initial.boundary[axis].sqrt() > RING_AMPLITUDE.max(10.0 * initial.edge[axis].sqrt());
        analysis.is_periodic[axis] && is_spread
    })
}
