//! Takes one step of a scheme: evaluates its fields, then applies its exponentials.

use super::diagonal::Diagonal;
use super::krylov::Krylov;
use super::peak::Peak;
use super::phases::{Phase, PhaseCache};
use super::plan::{Plan, SchemeInfo};
use super::ramp::PendingRamp;
use super::settings::Accuracy;
use super::spaces::Spaces;
use super::state::{Space, State};
use crate::cost;
use crate::fields::{Fields, Span};
use crate::kernels::{axial, pieces, vector};
use crate::linear::dense::Diagonalisation;
use crate::problem::{Analysis, Entry, Problem};
use crate::report::StepReport;
use crate::stepper::{Component, Stage};

/// The name of a splitting whose kinetic stages hold the static potential too.
pub(crate) const EIGENBASIS: &str = "eigenbasis";

pub(crate) struct Propagator<'a> {
    problem: &'a Problem,
    pub(crate) scheme: SchemeInfo,
    stages: Vec<Stage>,
    of_field: Vec<Vec<Component>>,
    fields: Fields,
    krylov: Option<Krylov>,
    /// If any phases recur, and the grid is small enough to keep them all.
    phases: Option<PhaseCache>,
    /// The fields of potential stages that have not been applied yet.
    pending: Vec<Component>,
    ramp: PendingRamp,
    /// Whether the slope of the potential at a point speaks for a whole packet.
    is_smooth: bool,
    /// What takes the place of the kinetic stages, and room to look at the spectrum.
    drift: Option<Box<(Diagonalisation, State)>>,
}

impl<'a> Propagator<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        analysis: &Analysis,
        spaces: &Spaces,
        plan: Plan,
    ) -> Self {
        let Plan {
            scheme,
            formulas,
            components,
            stages,
        } = plan;
        let fields = Fields::new(problem, analysis, &components, scheme.overrides.nodes);
        let of_stages = stages.iter().flat_map(|stage| match stage {
            Stage::Potential(own) => &own[..],
            _ => &[],
        });
        let diagonal = of_stages.flat_map(|&field| &components.of_field[field]);
        let most_pending = diagonal.clone().count();
        let steady = diagonal.filter(|own| fields.is_steady(own.field)).count();
        let phases = (steady > 0).then(|| PhaseCache::new(problem.grid.points()));
        Self {
            problem,
            fields,
            drift: None,
            is_smooth: analysis.kink.is_none(),
            ramp: PendingRamp::new(&problem.grid),
            krylov: Krylov::new(
                problem,
                &spaces.fourier,
                (&formulas, &components),
                scheme.order,
                &scheme.overrides,
            ),
            phases: phases.filter(|cache| cache.slots() > steady / 2),
            pending: Vec::with_capacity(most_pending),
            of_field: components.of_field,
            stages,
            scheme,
        }
    }

    /// Has the kinetic stages follow this Hamiltonian.
    pub(crate) fn drifting_by(self, hamiltonian: Diagonalisation) -> Self {
        let drift = Some(Box::new((hamiltonian, State::reserved(self.problem))));
        Self { drift, ..self }
    }

    pub(crate) fn name(&self) -> &str {
        match self.drift {
            Some(_) => EIGENBASIS,
            None => self.scheme.stepper.name(),
        }
    }

    /// Advances `state` from time `t` to `t + h`. Its last stage may stay pending.
    pub(crate) fn step(
        &mut self,
        spaces: &mut Spaces,
        state: &mut State,
        (t, h): (f64, f64),
        accuracy: Accuracy,
    ) -> StepReport {
        let span = Span {
            t,
            h,
            tolerance: accuracy.tolerance,
        };
        let (ffts, mut report) = (
            spaces.fourier.count(),
            self.fields.evaluate(span, state.wave_numbers),
        );
        self.phases
            .iter_mut()
            .chain([&mut spaces.phases])
            .for_each(PhaseCache::begin_step);
        // On a line the limits are a small part of the grid, and are read after every transform.
        let mut readings = match (accuracy.reads_limits, self.problem.grid.dimensions()) {
            (false, _) => 0,
            (true, 1) => usize::MAX,
            (true, _) => 2,
        };
        let follows_peak =
            accuracy.reads_limits && self.problem.levels() == 1 && self.drift.is_none();
        let mut peak = None;
        for index in 0..self.stages.len() {
            let space = match self.stages[index] {
                Stage::Kinetic(_) if self.drift.is_some() => Space::Position,
                Stage::Kinetic(_) => Space::Momentum,
                // Even a potential of zero visits the grid, where a packet can be seen to reach the boundary.
                Stage::Potential(_) => Space::Position,
                Stage::Lanczos(_) => state.space,
            };
            // Matrices at different times do not commute, so only scalar phases merge.
            if !matches!(self.stages[index], Stage::Potential(_)) || self.problem.levels() > 1 {
                self.apply_pending(state);
            }
            let has_entered = spaces.enter(state, space);
            if has_entered && readings > 0 {
                readings -= 1;
                spaces.limits.read(state, &mut report);
            }
            if follows_peak && space == Space::Position && (has_entered || index == 0) {
                peak = spaces.limits.peak(state);
            }
            if let Some(peak) = &mut peak {
                self.follow(peak, index, h);
                spaces.limits.read_peak(peak, state, &mut report);
            }
            match self.stages[index] {
                Stage::Kinetic(fraction) => match &mut self.drift {
                    None => state.pending_kinetic += fraction * h * self.problem.dispersion(0),
                    Some(drift) => {
                        spaces.settle(state);
                        (drift.0)
                            .exponentiate(&mut state.values, fraction * h / self.problem.epsilon);
                        report.effort += cost::dense_step(state.values.len());
                    }
                },
                Stage::Potential(_) => self.potential(index, state),
                Stage::Lanczos(operator) => {
                    spaces.settle(state);
                    report = report.worst(self.lanczos(operator, spaces, state, accuracy));
                }
            }
        }
        self.end_step(state);
        if let Some(drift) = self.drift.as_mut().filter(|_| accuracy.reads_limits) {
            report = report.worst(spaces.inspect(state, &mut drift.1));
        }
        report.effort +=
            (spaces.fourier.count() - ffts) as f64 * cost::transform(self.problem.grid.layout());
        report
    }

    /// Takes `steps` equal steps from time `t` to `t + h`.
    pub(crate) fn steps(
        &mut self,
        spaces: &mut Spaces,
        state: &mut State,
        (t, h): (f64, f64),
        steps: u64,
        accuracy: Accuracy,
    ) -> StepReport {
        let h = h / steps as f64;
        let reports =
            (0..steps).map(|step| self.step(spaces, state, (t + step as f64 * h, h), accuracy));
        reports.fold(StepReport::default(), StepReport::worst)
    }

    /// Takes the `peak` through a stage of a step `h`, as if it were a particle.
    fn follow(&self, peak: &mut Peak, stage: usize, h: f64) {
        let spacings = self.problem.grid.axes().map(|axis| axis.spacing());
        match &self.stages[stage] {
            Stage::Kinetic(fraction) => {
                for (axis, spacing) in spacings.enumerate() {
                    let time = fraction * h * self.problem.dispersion(axis);
                    peak.places[axis] += 2.0 * time * peak.turn(axis) / spacing.powi(2);
                }
            }
            Stage::Potential(own) if self.is_smooth => {
                let components = own.iter().flat_map(|&field| &self.of_field[field]);
                for component in components.filter(|own| own.entry == Entry::Identity) {
                    peak.kick(|entry| self.fields.at(component.field, entry));
                    let [_, slopes @ ..] = self.fields.ramp(component.field);
                    for (axis, spacing) in spacings.clone().enumerate() {
                        peak.kicks[axis] += slopes[axis] * spacing;
                    }
                }
            }
            _ => {}
        }
    }

    fn potential(&mut self, stage: usize, state: &mut State) {
        let (Stage::Potential(own), fields) = (&self.stages[stage], &self.fields) else {
            return;
        };
        let components = own.iter().flat_map(|&field| &self.of_field[field]);
        (components.clone()).for_each(|component| self.ramp.add(fields.ramp(component.field)));
        let components = components.filter(|component| !fields.is_zero(component.field));
        // One phase that changes takes a pass of sines, to which the others add little.
        let is_steady = (components.clone()).all(|component| fields.is_steady(component.field));
        for component in components {
            let key = fields
                .recurring(component.field)
                .filter(|_| is_steady && component.entry == Entry::Identity);
            let (Some(key), Some(cache), 1) = (key, &mut self.phases, self.problem.levels()) else {
                self.pending.push(*component);
                continue;
            };
            let factors = cache.get(Phase::Field(key), |factors| {
                pieces::each(factors, |piece, factors| {
                    const BLOCK: usize = 512;
                    for (factors, block) in
                        factors.chunks_mut(BLOCK).zip(pieces::blocks(piece, BLOCK))
                    {
                        let mut angles = [0.0; BLOCK];
                        fields.add_to(component.field, block, &mut angles);
                        vector::fill_phases(factors, &angles);
                    }
                });
            });
            self.ramp.apply_with(&mut state.values, factors);
        }
    }

    fn apply_pending(&mut self, state: &mut State) {
        if self.pending.is_empty() && self.ramp.is_zero() {
            return;
        }
        let diagonal = Diagonal {
            components: &self.pending,
            ramp: self.ramp.take(),
            carried: &state.pending_angles,
            fields: &self.fields,
            sides: self.problem.sides(),
        };
        let losses = diagonal.apply(&mut state.values, self.problem.grid.points());
        (state.absorbed.as_flattened_mut().iter_mut().zip(losses))
            .for_each(|(sum, loss)| *sum += loss);
        state.pending_angles.clear();
        self.pending.clear();
    }

    /// Leaves the last potential stage with the state, since the next step overwrites the fields.
    fn end_step(&mut self, state: &mut State) {
        if self.pending.is_empty() || !State::defers_phases(self.problem) {
            return self.apply_pending(state);
        }
        state.pending_angles.resize(state.values.len(), 0.0);
        let ramp = self.ramp.take();
        pieces::each(&mut state.pending_angles, |range, angles| {
            if let Some(ramp) = ramp {
                axial::add(angles, ramp, range.clone());
            }
            for component in &self.pending {
                self.fields.add_to(component.field, range.clone(), angles);
            }
        });
        self.pending.clear();
    }

    fn lanczos(
        &mut self,
        operator: usize,
        spaces: &mut Spaces,
        state: &mut State,
        accuracy: Accuracy,
    ) -> StepReport {
        let Some(krylov) = &mut self.krylov else {
            return StepReport::default();
        };
        let Some(sides) = self.problem.sides() else {
            return krylov.apply(operator, state, &self.fields, &mut spaces.fourier, accuracy);
        };
        // An operator does not say where it absorbs, so its loss goes where the absorber acts.
        let before = state.norm_squared();
        let report = krylov.apply(operator, state, &self.fields, &mut spaces.fourier, accuracy);
        let loss = before - state.norm_squared();
        let rates = match state.space {
            Space::Position => sides.rates(&state.values),
            Space::Momentum => state.absorbed,
        };
        let total: f64 = rates.as_flattened().iter().sum();
        if total > 0.0 {
            let shares = state
                .absorbed
                .as_flattened_mut()
                .iter_mut()
                .zip(rates.as_flattened());
            shares.for_each(|(sum, rate)| *sum += loss * rate / total);
        }
        report
    }
}
