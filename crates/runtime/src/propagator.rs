//! Takes one step of a scheme: evaluates its fields, then applies its exponentials.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::fields::{Evaluator, Fields};
use crate::fourier::Fourier;
use crate::health::{Gauges, Strain};
use crate::hermitian::{Economy, Hermitian};
use crate::lanczos::{Depth, Lanczos};
use crate::phases::{Phase, PhaseCache};
use crate::problem::Problem;
use crate::stepper::{Formulas, Stepper};
use crate::wave::{Space, Wave};
use crate::{pieces, vector};

/// What the user fixed, rather than leave to the tolerance.
#[derive(Clone, Debug, Default)]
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
    /// Into how many parts Lanczos may cut a large exponent before it gives up.
    pub(crate) most_parts: usize,
}

pub(crate) struct Propagator {
    stepper: Arc<dyn Stepper>,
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

impl Propagator {
    pub(crate) fn new(
        problem: &Problem,
        stepper: Arc<dyn Stepper>,
        formulas: &Formulas,
        evaluator: Evaluator,
        overrides: &Overrides,
    ) -> Self {
        let points = problem.grid.points();
        let fourier = Fourier::new(&problem.grid);
        let iterations = &overrides.lanczos_iterations;
        let operator = |(index, parts): (usize, &Vec<(usize, usize)>)| Operator {
            parts: parts.clone(),
            is_leading: formulas.is_leading(index),
            fixed_iterations: iterations.get(index).or(iterations.last()).copied(),
        };
        let highest_power = formulas.operators.iter().flatten().map(|part| part.0).max();
        let krylov = highest_power.map(|power| {
            let lanczos = Lanczos::new(points, iterations.iter().max().copied());
            (Hermitian::new(&fourier, power), lanczos)
        });
        Self {
            stepper,
            evaluator,
            fields: Fields::new(formulas.fields.len(), points),
            machinery: Machinery {
                dispersion: problem.dispersion(),
                operators: formulas
                    .operators
                    .iter()
                    .enumerate()
                    .map(operator)
                    .collect(),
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

    pub(crate) fn fourier(&mut self) -> &mut Fourier {
        &mut self.machinery.fourier
    }

    pub(crate) fn ffts(&self) -> u64 {
        self.machinery.fourier.count()
    }

    /// Advances `wave` from time `t` to `t + h`.
    pub(crate) fn step(&mut self, wave: &mut Wave, t: f64, h: f64, care: Care) -> Strain {
        self.machinery.phases.begin_step();
        self.machinery.strain = (self.evaluator).evaluate(&mut self.fields, t, h, care.tolerance);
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

    /// Whether Lanczos stops on its tolerance, rather than on a count that the user fixed.
    pub(crate) fn chooses_depth(&self) -> bool {
        (self.machinery.operators.iter()).all(|operator| operator.fixed_iterations.is_none())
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
        for &field in fields.iter().filter(|&&field| !self.fields.is_zero(field)) {
            self.enter(Space::Position);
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
        let (
            operator,
            Care {
                tolerance,
                most_parts,
            },
        ) = (&operators[operator], self.care);
        let (depth, economy) = match operator.fixed_iterations {
            Some(products) => (
                Depth::Fixed(products),
                Economy {
                    tolerance: 0.0,
                    cap_wave_numbers: false,
                },
            ),
            None => (
                Depth::Tolerance {
                    tolerance,
                    most_parts,
                },
                Economy {
                    tolerance,
                    cap_wave_numbers: !operator.is_leading,
                },
            ),
        };
        let Some((hermitian, lanczos)) = krylov else {
            return;
        };
        if hermitian.load(&operator.parts, self.fields, self.wave, fourier, economy) {
            let product = |v: &[_], out: &mut [_]| hermitian.apply(v, out, self.fields, fourier);
            let error = lanczos.exponentiate(&mut self.wave.values, depth, product);
            if error > 2.0 * tolerance {
                strain.lanczos = strain.lanczos.max(error);
            }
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
