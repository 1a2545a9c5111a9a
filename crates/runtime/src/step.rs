//! The three kinds of exponential that a stepper applies.

use smallvec::SmallVec;

use crate::fields::Fields;
use crate::fourier::Fourier;
use crate::health::{Gauges, Strain};
use crate::hermitian::Hermitian;
use crate::lanczos::{Depth, Lanczos};
use crate::phases::{Phase, PhaseCache};
use crate::problem::Problem;
use crate::propagator::{Care, Overrides};
use crate::stepper::Formulas;
use crate::wave::{Space, Wave};
use crate::{pieces, vector};

/// The working memory of the exponentials.
pub(crate) struct Machinery {
    dispersion: f64,
    operators: Vec<Operator>,
    pub(crate) fourier: Fourier,
    pub(crate) phases: PhaseCache,
    krylov: Option<(Hermitian, Lanczos)>,
    pub(crate) gauges: Gauges,
    pub(crate) strain: Strain,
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

impl Machinery {
    pub(crate) fn new(
        problem: &Problem,
        formulas: &Formulas,
        order: u32,
        overrides: &Overrides,
    ) -> Self {
        let points = problem.grid.points();
        let fourier = Fourier::new(&problem.grid);
        let iterations = &overrides.lanczos_iterations;
        let operator = |(index, parts): (usize, &Vec<(usize, usize)>)| Operator {
            parts: parts.clone(),
            is_leading: formulas.is_leading(index),
            unnoticed: match formulas.operators.len() {
                1 if !formulas.is_leading(index) => 0.1_f64.powf(0.5 * f64::from(order) + 2.0),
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
            dispersion: problem.dispersion(),
            operators,
            phases: PhaseCache::new(points),
            krylov,
            gauges: Gauges::new(problem, &fourier),
            strain: Strain::default(),
            fourier,
        }
    }
}

impl<'a> Step<'a> {
    pub(crate) fn new(
        wave: &'a mut Wave,
        fields: &'a Fields,
        machinery: &'a mut Machinery,
        h: f64,
        care: Care,
    ) -> Self {
        Self {
            wave,
            fields,
            machinery,
            owed_fields: SmallVec::new(),
            h,
            care,
        }
    }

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

    pub(crate) fn enter(&mut self, space: Space) {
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

    pub(crate) fn settle(&mut self) {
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
    pub(crate) fn hand_over(self) {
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
