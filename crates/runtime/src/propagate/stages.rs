//! The three kinds of exponential that a stepper applies.

use smallvec::SmallVec;

use super::hermitian::Hermitian;
use super::lanczos::{Depth, Lanczos};
use super::limits::Gauges;
use super::phases::{Phase, PhaseCache};
use super::settings::{Accuracy, Overrides};
use super::state::{Space, State};
use crate::fields::Fields;
use crate::kernels::fourier::Fourier;
use crate::kernels::{pieces, vector};
use crate::problem::Problem;
use crate::report::StepReport;
use crate::stepper::Formulas;

/// The working memory of the exponentials.
pub(crate) struct Workspace {
    dispersion: f64,
    operators: Vec<Operator>,
    pub(crate) fourier: Fourier,
    pub(crate) phases: PhaseCache,
    krylov: Option<(Hermitian, Lanczos)>,
    pub(crate) gauges: Gauges,
    pub(crate) report: StepReport,
}

struct Operator {
    parts: Vec<(usize, usize)>,
    is_leading: bool,
    /// The share of the exponent's size that the scheme's own error is sure to exceed.
    unnoticed: f64,
    fixed_iterations: Option<usize>,
}

/// One step in progress. Neighbouring stages of one kind merge, and FFTs happen only when needed.
pub(super) struct Sweep<'a> {
    wave: &'a mut State,
    fields: &'a Fields,
    workspace: &'a mut Workspace,
    /// The fields of potential stages that have not been applied yet.
    pending_fields: SmallVec<[usize; MOST_PENDING]>,
    h: f64,
    accuracy: Accuracy,
}

const MOST_PENDING: usize = 4;

impl Workspace {
    pub(crate) fn new(
        problem: &Problem,
        formulas: &Formulas,
        order: u32,
        overrides: &Overrides,
    ) -> Self {
        let points = problem.grid.points();
        let fourier = Fourier::new(points, problem.grid.max() - problem.grid.min());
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
            report: StepReport::default(),
            fourier,
        }
    }
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(
        wave: &'a mut State,
        fields: &'a Fields,
        workspace: &'a mut Workspace,
        h: f64,
        accuracy: Accuracy,
    ) -> Self {
        Self {
            wave,
            fields,
            workspace,
            pending_fields: SmallVec::new(),
            h,
            accuracy,
        }
    }

    /// Applies `exp(fraction · i h ε ∂²)`.
    pub(super) fn kinetic(&mut self, fraction: f64) {
        self.enter(Space::Momentum);
        self.wave.pending_kinetic += fraction * self.h * self.workspace.dispersion;
    }

    /// Applies `exp(i g)`, where `g` is the sum of the fields with these indices.
    pub(super) fn potential(&mut self, fields: &[usize]) {
        // Even a potential of zero visits the grid, where a packet can be seen to reach the boundary.
        self.enter(Space::Position);
        for &field in fields.iter().filter(|&&field| !self.fields.is_zero(field)) {
            if let Some((index, evaluation)) = self.fields.recurring(field) {
                let phase = Phase::Field { index, evaluation };
                let fields = self.fields;
                let fill =
                    |range, phases: &mut _| vector::fill_phases(phases, fields.get(field, range));
                let factors = self.workspace.phases.get(phase, fill);
                pieces::each(&mut self.wave.values, |r, u| {
                    vector::multiply(u, &factors[r], 1.0)
                });
                continue;
            }
            if self.pending_fields.len() == MOST_PENDING {
                self.settle();
            }
            self.pending_fields.push(field);
        }
    }

    /// Applies `exp(iH)`, where `H` is the operator with this index.
    pub(super) fn lanczos(&mut self, operator: usize) {
        self.settle();
        let Workspace {
            operators,
            fourier,
            krylov,
            report,
            ..
        } = self.workspace;
        let (operator, accuracy, fields) = (&operators[operator], self.accuracy, self.fields);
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
        let tail = may_cap.then(|| (1e3 * accuracy.tolerance).clamp(1e-11, 1e-7));
        let size = hermitian.load(&operator.parts, fields, self.wave, fourier, tail);
        self.wave.wave_number = hermitian.wave_number();
        let tolerance = accuracy
            .tolerance
            .max(accuracy.leeway.min(operator.unnoticed * size));
        if !hermitian.simplify(if is_exact { 0.0 } else { tolerance }) {
            return;
        }
        let depth = match operator.fixed_iterations {
            Some(products) => Depth::Fixed(products),
            None => Depth::Tolerance {
                tolerance,
                most_parts: accuracy.most_parts,
            },
        };
        let product = |v: &[_], out: &mut [_]| hermitian.apply(v, out, fields, fourier);
        let error = lanczos.exponentiate(&mut self.wave.values, depth, product);
        if error > 2.0 * tolerance {
            report.lanczos = report.lanczos.max(error);
        }
    }

    pub(crate) fn enter(&mut self, space: Space) {
        if self.wave.space == space {
            return;
        }
        match space {
            Space::Momentum => {
                self.settle();
                self.workspace.fourier.forward(&mut self.wave.values);
            }
            Space::Position => {
                self.apply_kinetic(self.workspace.fourier.normalisation());
                self.workspace.fourier.inverse(&mut self.wave.values);
            }
        }
        self.wave.space = space;
        self.workspace
            .gauges
            .read(self.wave, &mut self.workspace.report);
    }

    pub(crate) fn settle(&mut self) {
        if self.wave.pending_kinetic != 0.0 {
            self.apply_kinetic(1.0);
        }
        let (fields, pending, carried) =
            (self.fields, &self.pending_fields, &self.wave.pending_angles);
        if pending.is_empty() && carried.is_empty() {
            return;
        }
        pieces::each(&mut self.wave.values, |range, u| {
            let pending = pending
                .iter()
                .map(|&field| fields.get(field, range.clone()));
            let angles: SmallVec<[_; MOST_PENDING + 1]> =
                pending.chain(carried.get(range.clone())).collect();
            vector::rotate(u, &angles);
        });
        self.pending_fields.clear();
        self.wave.pending_angles.clear();
    }

    fn apply_kinetic(&mut self, scale: f64) {
        let time = std::mem::take(&mut self.wave.pending_kinetic);
        let k = self.workspace.fourier.wave_numbers();
        let fill = |range, phases: &mut _| vector::fill_kinetic_phases(phases, &k[range], time);
        let factors = self.workspace.phases.get(Phase::Kinetic(time), fill);
        pieces::each(&mut self.wave.values, |r, u| {
            vector::multiply(u, &factors[r], scale)
        });
    }

    /// Leaves the last potential stage with the wave, since the next step overwrites the fields.
    pub(crate) fn hand_over(self) {
        if self.pending_fields.is_empty() {
            return;
        }
        self.wave.pending_angles.resize(self.wave.values.len(), 0.0);
        pieces::each(&mut self.wave.pending_angles, |range, angles| {
            for &field in &self.pending_fields {
                vector::add_real(angles, 1.0, self.fields.get(field, range.clone()));
            }
        });
    }
}
