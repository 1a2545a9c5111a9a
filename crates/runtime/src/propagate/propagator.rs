//! Takes one step of a scheme: evaluates its fields, then applies its exponentials.

use std::sync::Arc;

use super::settings::{Accuracy, Overrides};
use super::stages::{Sweep, Workspace};
use super::state::{Space, State};
use crate::cost;
use crate::fields::{Evaluator, Fields, Span};
use crate::kernels::fourier::Fourier;
use crate::problem::Analysis;
use crate::problem::Problem;
use crate::report::StepReport;
use crate::stepper::{Stage, Step, Stepper};

/// What the rest of a run needs to know of its scheme.
pub(crate) struct Traits {
    /// The highest x-derivative of the potential that it reads.
    pub(crate) derivatives: usize,
    /// Whether it sees the potential only at fixed times, and so can miss what lies between.
    pub(crate) has_samples: bool,
    /// Whether Lanczos stops on the user's count, rather than on its tolerance.
    pub(crate) fixes_depth: bool,
    pub(crate) fingerprint: f64,
}

pub(crate) struct Propagator {
    stepper: Arc<dyn Stepper>,
    stages: Vec<Stage>,
    traits: Traits,
    evaluator: Evaluator,
    fields: Fields,
    workspace: Workspace,
}

impl Propagator {
    pub(crate) fn new(
        problem: &Problem,
        analysis: &Analysis,
        stepper: Arc<dyn Stepper>,
        overrides: &Overrides,
    ) -> Self {
        let formulas = stepper.formulas();
        let stages = Step::record(&formulas, |step| stepper.step(step));
        let traits = Traits {
            derivatives: formulas.highest_derivative(),
            has_samples: formulas.has_samples() || overrides.nodes.is_some(),
            fixes_depth: !overrides.lanczos_iterations.is_empty(),
            fingerprint: formulas.fingerprint(),
        };
        let formulas = formulas.for_equation(problem.epsilon, problem.dispersion());
        let evaluator = Evaluator::new(problem, analysis, &formulas, overrides.nodes);
        let workspace = Workspace::new(problem, &formulas, stepper.order(), overrides);
        Self {
            stepper,
            stages,
            traits,
            evaluator,
            fields: Fields::new(formulas.fields.len(), problem.grid.points()),
            workspace,
        }
    }

    pub(crate) fn stepper(&self) -> &dyn Stepper {
        &*self.stepper
    }

    pub(crate) fn traits(&self) -> &Traits {
        &self.traits
    }

    pub(crate) fn fourier(&mut self) -> &mut Fourier {
        &mut self.workspace.fourier
    }

    pub(crate) fn ffts(&self) -> u64 {
        self.workspace.fourier.count()
    }

    /// Advances `wave` from time `t` to `t + h`.
    pub(crate) fn step(
        &mut self,
        wave: &mut State,
        t: f64,
        h: f64,
        accuracy: Accuracy,
    ) -> StepReport {
        self.workspace.phases.begin_step();
        let (ffts, span) = (
            self.ffts(),
            Span {
                t,
                h,
                tolerance: accuracy.tolerance,
            },
        );
        self.workspace.report = self
            .evaluator
            .evaluate(&mut self.fields, span, wave.wave_number);
        let mut step = Sweep::new(wave, &self.fields, &mut self.workspace, h, accuracy);
        for stage in &self.stages {
            match stage {
                Stage::Kinetic(fraction) => step.kinetic(*fraction),
                Stage::Potential(fields) => step.potential(fields),
                Stage::Lanczos(operator) => step.lanczos(*operator),
            }
        }
        step.hand_over();
        self.workspace.report.effort +=
            (self.ffts() - ffts) as f64 * cost::transform(wave.values.len());
        self.workspace.report
    }

    /// Applies what `wave` still owes, in the space where it is.
    pub(crate) fn settle(&mut self, wave: &mut State) {
        self.idle(wave).settle();
    }

    /// Brings `wave` to `space`, and settles it.
    pub(crate) fn align(&mut self, wave: &mut State, space: Space) {
        let mut step = self.idle(wave);
        step.enter(space);
        step.settle();
    }

    /// What the gauges show of a wave that owes nothing, in both spaces. The FFT is not counted.
    pub(crate) fn inspect(&mut self, wave: &mut State) -> StepReport {
        let (ffts, mut report) = (self.ffts(), StepReport::default());
        self.workspace.gauges.read(wave, &mut report);
        self.align(wave, Space::Momentum);
        self.workspace.gauges.read(wave, &mut report);
        self.workspace.fourier.set_count(ffts);
        report
    }

    fn idle<'a>(&'a mut self, wave: &'a mut State) -> Sweep<'a> {
        Sweep::new(
            wave,
            &self.fields,
            &mut self.workspace,
            0.0,
            Accuracy::for_fixed_steps(1),
        )
    }
}
