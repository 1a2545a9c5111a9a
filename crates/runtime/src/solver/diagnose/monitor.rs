//! The checks that take work of their own, and when they are worth it.

use zassenhaus_kernels::pieces;
use zassenhaus_kernels::shape::AXES;

use super::absorption::{Fates, Scattering};
use super::findings::Findings;
use super::initial::initial_mismatch;
use super::limits::LimitShares;
use super::potential::PotentialCheck;
use crate::problem::Problem;
use crate::propagate::{Accuracy, Space, Splitting, State, Transforms};
use crate::report::StepReport;
use crate::solver::setting::Analysis;

/// The potential is looked at up to this often in a run, with at least so many transforms between.
const LOOKS: f64 = 32.0;
const TRANSFORMS_PER_LOOK: u64 = 120;

/// An absorber is looked at again once it has taken this much more, and at least this probability.
const ABSORBED_RATIO: f64 = 1.3;
const LEAST_ABSORBED: f64 = 1e-12;

/// An amplitude at the limits from which fixed steps are tested for being its cause.
const SUSPICIOUS: f64 = 1e-6;

/// A state that starts with this amplitude at the boundary of a periodic potential is meant to.
const SPREAD: f64 = 1e-6;

pub(crate) struct Monitor<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) findings: Findings,
    /// For each axis, whether crossing the boundary is no mistake.
    pub(super) is_ring: [bool; AXES],
    /// For each axis, how far the initial state is from its formulas, unless the edge shows that.
    pub(super) initial_aliasing: [f64; AXES],
    pub(super) potential: PotentialCheck<'a>,
    /// The most that the limits held at the start.
    pub(super) initial_amplitude: f64,
    /// The probability that each end would take over the run, at its initial rate.
    pub(super) initial_losses: [[f64; 2]; AXES],
    norm_squared: f64,
    scattering: Scattering,
    scratch: [State; 2],
}

impl<'a> Monitor<'a> {
    /// `initial` is how much of the initial state is at the limits.
    pub(crate) fn new(problem: &'a Problem, analysis: &Analysis, initial: LimitShares) -> Self {
        let mut findings = Findings {
            looked_at: (problem.start, 0),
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
            is_ring: rings(analysis, initial),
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

    /// Takes in an advance that left `state` at time `t`.
    pub(crate) fn watch(
        &mut self,
        transforms: &mut Transforms,
        state: &State,
        t: f64,
        report: &StepReport,
        at_limits: LimitShares,
    ) {
        self.findings.record(report, at_limits, t);
        let (problem, (then, ffts)) = (self.problem, self.findings.looked_at);
        // An exact method makes no transforms, and its steps cost more than a look.
        let work = transforms.fourier.count().saturating_sub(ffts);
        let is_due = t == problem.end
            || (t - then).abs() * LOOKS >= problem.duration().abs()
                && !(1..TRANSFORMS_PER_LOOK).contains(&work);
        let looks = is_due && (0..AXES).any(|axis| self.potential.has_doubts(axis));
        let absorbed = state
            .absorbed
            .map(|ends| ends.map(|squares| squares / self.norm_squared));
        let has_grown = |now: f64, before: f64| now > (ABSORBED_RATIO * before).max(LEAST_ABSORBED);
        let mut sides = absorbed
            .as_flattened()
            .iter()
            .zip(self.findings.absorbed.as_flattened());
        if !looks && !sides.any(|(&now, &before)| has_grown(now, before)) {
            return;
        }
        self.scratch[0].copy_from(state);
        transforms.uncounted(|transforms| transforms.align(&mut self.scratch[0], Space::Position));
        if looks {
            self.look_at_potential(t, (t - then).abs());
            self.findings.looked_at = (t, transforms.fourier.count());
        }
        for (axis, end) in (0..AXES).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            let (now, before) = (absorbed[axis][end], &mut self.findings.absorbed[axis][end]);
            if let Some(sides) = problem.sides().filter(|_| has_grown(now, *before)) {
                let Fates {
                    reflected,
                    leaked,
                    crossed,
                    bound,
                } = (self.scattering).fates(problem, sides, &self.scratch[0].values, axis, end);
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

    fn look_at_potential(&mut self, t: f64, interval: f64) {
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

    /// Once a run of fixed steps first reaches the limits of the grid, measures its steps' error.
    pub(crate) fn test_steps(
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
            .filter_map(|(trouble, is_ring)| (!is_ring).then_some(trouble));
        if findings.step_error.is_some()
            || findings
                .edge
                .iter()
                .chain(boundaries)
                .all(|trouble| trouble.size <= SUSPICIOUS)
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

/// For each axis, whether a state is meant to cross the boundary. `initial` is how much of it starts
/// at the limits.
pub(crate) fn rings(analysis: &Analysis, initial: LimitShares) -> [bool; AXES] {
    std::array::from_fn(|axis| {
        let is_spread =
            initial.boundary[axis].sqrt() > SPREAD.max(10.0 * initial.edge[axis].sqrt());
        analysis.is_periodic[axis] && is_spread
    })
}
