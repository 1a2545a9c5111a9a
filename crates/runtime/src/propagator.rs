//! Takes one step of a scheme: evaluates its fields, then applies its exponentials.

use std::sync::Arc;

use crate::fields::{Evaluator, Fields, Span};
use crate::fourier::Fourier;
use crate::health::Strain;
use crate::landscape::Landscape;
use crate::problem::Problem;
use crate::step::{Machinery, Step};
use crate::stepper::Stepper;
use crate::wave::{Space, Wave};

/// What the user fixed, rather than leave to the tolerance.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overrides {
    pub(crate) nodes: Option<usize>,
    /// By operator; the last entry serves for the rest.
    pub(crate) lanczos_iterations: Vec<usize>,
}

/// How carefully to take a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Care {
    /// The relative error allowed to each of Lanczos, the quadrature and neglected terms.
    pub(crate) tolerance: f64,
    /// A larger error that a lone central exponent may make, while that is tiny beside its size.
    pub(crate) leeway: f64,
    /// Into how many parts Lanczos may cut a large exponent before it gives up.
    pub(crate) most_parts: usize,
}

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
    traits: Traits,
    evaluator: Evaluator,
    fields: Fields,
    machinery: Machinery,
}

impl Care {
    /// With no tolerance to go by, the runtime must stay out of the way of the scheme's own error,
    /// so that a study of convergence sees the scheme alone.
    pub(crate) fn for_fixed_steps(steps: u64) -> Self {
        Self {
            tolerance: (1e-12 / steps as f64).clamp(1e-16, 1e-14),
            leeway: 1e-10 / steps as f64,
            most_parts: 100,
        }
    }
}

impl Propagator {
    pub(crate) fn new(
        problem: &Problem,
        landscape: &Landscape,
        stepper: Arc<dyn Stepper>,
        overrides: &Overrides,
    ) -> Self {
        let formulas = stepper.formulas();
        let traits = Traits {
            derivatives: formulas.highest_derivative(),
            has_samples: formulas.has_samples() || overrides.nodes.is_some(),
            fixes_depth: !overrides.lanczos_iterations.is_empty(),
            fingerprint: formulas.fingerprint(),
        };
        let formulas = formulas.for_equation(problem.epsilon, problem.dispersion());
        let evaluator = Evaluator::new(problem, landscape, &formulas, overrides.nodes);
        let machinery = Machinery::new(problem, &formulas, stepper.order(), overrides);
        Self {
            stepper,
            traits,
            evaluator,
            fields: Fields::new(formulas.fields.len(), problem.grid.points()),
            machinery,
        }
    }

    pub(crate) fn stepper(&self) -> &dyn Stepper {
        &*self.stepper
    }

    pub(crate) fn traits(&self) -> &Traits {
        &self.traits
    }

    pub(crate) fn fourier(&mut self) -> &mut Fourier {
        &mut self.machinery.fourier
    }

    pub(crate) fn ffts(&self) -> u64 {
        self.machinery.fourier.count()
    }

    /// Advances `wave` from time `t` to `t + h`.
    pub(crate) fn step(&mut self, wave: &mut Wave, t: f64, h: f64, care: Care) -> Strain {
        self.machinery.phases.begin_step();
        let (ffts, span) = (
            self.ffts(),
            Span {
                t,
                h,
                tolerance: care.tolerance,
            },
        );
        self.machinery.strain = self
            .evaluator
            .evaluate(&mut self.fields, span, wave.wave_number);
        let mut step = Step::new(wave, &self.fields, &mut self.machinery, h, care);
        self.stepper.step(&mut step);
        step.hand_over();
        self.machinery.strain.effort +=
            (self.ffts() - ffts) as f64 * self.machinery.fourier.effort();
        self.machinery.strain
    }

    /// Applies what `wave` still owes, in the space where it is.
    pub(crate) fn settle(&mut self, wave: &mut Wave) {
        self.idle(wave).settle();
    }

    /// Brings `wave` to `space`, and settles it.
    pub(crate) fn align(&mut self, wave: &mut Wave, space: Space) {
        let mut step = self.idle(wave);
        step.enter(space);
        step.settle();
    }

    /// What the gauges show of a wave that owes nothing, in both spaces. The FFT is not counted.
    pub(crate) fn inspect(&mut self, wave: &mut Wave) -> Strain {
        let (ffts, mut strain) = (self.ffts(), Strain::default());
        self.machinery.gauges.read(wave, &mut strain);
        self.align(wave, Space::Momentum);
        self.machinery.gauges.read(wave, &mut strain);
        self.machinery.fourier.set_count(ffts);
        strain
    }

    fn idle<'a>(&'a mut self, wave: &'a mut Wave) -> Step<'a> {
        Step::new(
            wave,
            &self.fields,
            &mut self.machinery,
            0.0,
            Care::for_fixed_steps(1),
        )
    }
}
