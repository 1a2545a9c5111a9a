//! Takes one step of a scheme: evaluates its fields, then applies its exponentials.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::fields::{Evaluator, Fields, Span};
use crate::fourier::Fourier;
use crate::health::{Gauges, Strain};
use crate::hermitian::Hermitian;
use crate::lanczos::{Depth, Lanczos};
use crate::landscape::Landscape;
use crate::phases::{Phase, PhaseCache};
use crate::problem::Problem;
use crate::stepper::Stepper;
use crate::wave::{Space, Wave};
use crate::{pieces, vector};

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

/// The working memory of the exponentials.
struct Machinery {
    dispersion: f64,
    operators: Vec<Operator>,
    fourier: Fourier,
    phases: PhaseCache,
    krylov: Option<(Hermitian, Lanczos)>,
    gauges: Gauges,
    strain: Strain,
}

struct Operator {
    parts: Vec<(usize, usize)>,
    is_leading: bool,
    /// The share of the exponent's size that the scheme's own error is sure to exceed.
    unnoticed: f64,
    fixed_iterations: Option<usize>,
}

/// One step in progress. Neighbouring stages of one kind merge, and FFTs happen only when needed.
pub struct Step<'a> {
    wave: &'a mut Wave,
    fields: &'a Fields,
    machinery: &'a mut Machinery,
    /// The fields of potential stages that have not been applied yet.
    owed_fields: SmallVec<[usize; MOST_OWED]>,
    h: f64,
    care: Care,
}

const MOST_OWED: usize = 4;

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
        let points = problem.grid.points();
        let fourier = Fourier::new(&problem.grid);
        let iterations = &overrides.lanczos_iterations;
        let operator = |(index, parts): (usize, &Vec<(usize, usize)>)| Operator {
            parts: parts.clone(),
            is_leading: formulas.is_leading(index),
            unnoticed: match formulas.operators.len() {
                1 if !formulas.is_leading(index) => {
                    0.1_f64.powf(0.5 * f64::from(stepper.order()) + 2.0)
                }
                _ => 0.0,
            },
            fixed_iterations: iterations.get(index).or(iterations.last()).copied(),
        };
        let highest_power = formulas.operators.iter().flatten().map(|part| part.0).max();
        let krylov = highest_power.map(|power| {
            let lanczos = Lanczos::new(points, iterations.iter().max().copied());
            (Hermitian::new(&problem.grid, &fourier, power), lanczos)
        });
        let operators = formulas
            .operators
            .iter()
            .enumerate()
            .map(operator)
            .collect();
        Self {
            stepper,
            traits,
            evaluator,
            fields: Fields::new(formulas.fields.len(), points),
            machinery: Machinery {
                dispersion: problem.dispersion(),
                operators,
                phases: PhaseCache::new(points),
                krylov,
                gauges: Gauges::new(problem, &fourier),
                strain: Strain::default(),
                fourier,
            },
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
        let mut step = Step {
            wave,
            fields: &self.fields,
            machinery: &mut self.machinery,
            owed_fields: SmallVec::new(),
            h,
            care,
        };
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
        Step {
            wave,
            fields: &self.fields,
            machinery: &mut self.machinery,
            owed_fields: SmallVec::new(),
            h: 0.0,
            care: Care {
                tolerance: 0.0,
                leeway: 0.0,
                most_parts: 0,
            },
        }
    }
}

impl Step<'_> {
    /// Applies `exp(fraction · i h ε ∂²)`.
    pub fn kinetic(&mut self, fraction: f64) {
        self.enter(Space::Momentum);
        self.wave.owed_kinetic += fraction * self.h * self.machinery.dispersion;
    }

    /// Applies `exp(i g)`, where `g` is the sum of the fields with these indices.
    ///
    /// # Panics
    ///
    /// If the stepper's formulas have no such field.
    pub fn potential(&mut self, fields: &[usize]) {
        // Even a potential of zero visits the grid, where a packet can be seen to reach the boundary.
        self.enter(Space::Position);
        for &field in fields.iter().filter(|&&field| !self.fields.is_zero(field)) {
            if let Some(phase) = self.fields.recurring_phase(field) {
                let fields = self.fields;
                let fill =
                    |range, phases: &mut _| vector::fill_phases(phases, fields.get(field, range));
                let factors = self.machinery.phases.get(phase, fill);
                pieces::each(&mut self.wave.values, |r, u| {
                    vector::multiply(u, &factors[r], 1.0)
                });
                continue;
            }
            if self.owed_fields.len() == MOST_OWED {
                self.settle();
            }
            self.owed_fields.push(field);
        }
    }

    /// Applies `exp(iH)`, where `H` is the operator with this index.
    ///
    /// # Panics
    ///
    /// If the stepper's formulas have no such operator.
    pub fn lanczos(&mut self, operator: usize) {
        self.settle();
        let Machinery {
            operators,
            fourier,
            krylov,
            strain,
            ..
        } = self.machinery;
        let (operator, care, fields) = (&operators[operator], self.care, self.fields);
        let Some((hermitian, lanczos)) = krylov else {
            return;
        };
        if operator
            .parts
            .iter()
            .all(|&(_, field)| fields.is_zero(field))
        {
            return;
        }
        // A fixed number of iterations is for replaying published runs, so nothing is left out.
        let is_exact = operator.fixed_iterations.is_some();
        let may_cap = !is_exact && !operator.is_leading;
        let tail = may_cap.then(|| (1e3 * care.tolerance).clamp(1e-11, 1e-7));
        let size = hermitian.load(&operator.parts, fields, self.wave, fourier, tail);
        self.wave.wave_number = hermitian.wave_number();
        let tolerance = care
            .tolerance
            .max(care.leeway.min(operator.unnoticed * size));
        if !hermitian.simplify(if is_exact { 0.0 } else { tolerance }) {
            return;
        }
        let depth = match operator.fixed_iterations {
            Some(products) => Depth::Fixed(products),
            None => Depth::Tolerance {
                tolerance,
                most_parts: care.most_parts,
            },
        };
        let product = |v: &[_], out: &mut [_]| hermitian.apply(v, out, fields, fourier);
        let error = lanczos.exponentiate(&mut self.wave.values, depth, product);
        if error > 2.0 * tolerance {
            strain.lanczos = strain.lanczos.max(error);
        }
    }

    fn enter(&mut self, space: Space) {
        if self.wave.space == space {
            return;
        }
        match space {
            Space::Momentum => {
                self.settle();
                self.machinery.fourier.forward(&mut self.wave.values);
            }
            Space::Position => {
                self.apply_kinetic(self.machinery.fourier.normalisation());
                self.machinery.fourier.inverse(&mut self.wave.values);
            }
        }
        self.wave.space = space;
        self.machinery
            .gauges
            .read(self.wave, &mut self.machinery.strain);
    }

    fn settle(&mut self) {
        if self.wave.owed_kinetic != 0.0 {
            self.apply_kinetic(1.0);
        }
        let (fields, owed, carried) = (self.fields, &self.owed_fields, &self.wave.owed_angles);
        if owed.is_empty() && carried.is_empty() {
            return;
        }
        pieces::each(&mut self.wave.values, |range, u| {
            let owed = owed.iter().map(|&field| fields.get(field, range.clone()));
            let angles: SmallVec<[_; MOST_OWED + 1]> =
                owed.chain(carried.get(range.clone())).collect();
            vector::rotate(u, &angles);
        });
        self.owed_fields.clear();
        self.wave.owed_angles.clear();
    }

    fn apply_kinetic(&mut self, scale: f64) {
        let time = std::mem::take(&mut self.wave.owed_kinetic);
        let k = self.machinery.fourier.wave_numbers();
        let fill = |range, phases: &mut _| vector::fill_kinetic_phases(phases, &k[range], time);
        let factors = self.machinery.phases.get(Phase::Kinetic(time), fill);
        pieces::each(&mut self.wave.values, |r, u| {
            vector::multiply(u, &factors[r], scale)
        });
    }

    /// Leaves the last potential stage with the wave, since the next step overwrites the fields.
    fn hand_over(self) {
        if self.owed_fields.is_empty() {
            return;
        }
        self.wave.owed_angles.resize(self.wave.values.len(), 0.0);
        pieces::each(&mut self.wave.owed_angles, |range, angles| {
            for &field in &self.owed_fields {
                vector::add_real(angles, 1.0, self.fields.get(field, range.clone()));
            }
        });
    }
}
