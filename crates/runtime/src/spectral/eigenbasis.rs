//! Splitting between a drive and the rest of the Hamiltonian, whose flow is taken exactly.
//!
//! Walls then cost nothing, however high or steep, and the steps follow the drive alone. The drive
//! commutes with the static potential, so a classical splitting keeps its order.

use std::sync::Arc;

use super::energies::Energies;
use super::exact::ExactMethod;
use super::hamiltonian::Hamiltonian;
use crate::cost;
use crate::problem::{Analysis, PotentialClass, PotentialValues, Problem};
use crate::propagate::{Overrides, Plan, Propagator, Spaces};
use crate::report::Error;
use crate::schemes::{S10, Srkn11b};
use crate::stepper::Stepper;

/// On a larger grid, the products with dense matrices outweigh all but the worst walls.
const MOST_ROWS: usize = 2048;

/// The stages of a step.
const STAGES: f64 = 11.0;

pub(crate) struct Eigenbasis<'p, 'a> {
    problem: &'a Problem,
    analysis: &'p Analysis,
}

impl<'p, 'a> Eigenbasis<'p, 'a> {
    /// It needs a small grid, and a drive that separates in time, or else an absorber to split off.
    pub(crate) fn of(problem: &'a Problem, analysis: &'p Analysis) -> Option<Self> {
        let has_rest = !analysis.is_static() || problem.absorber.is_some();
        (problem.length() <= MOST_ROWS && analysis.is_separable() && has_rest)
            .then_some(Self { problem, analysis })
    }

    /// The work of its set-up, and that of a step.
    pub(crate) fn efforts(&self) -> (f64, f64) {
        let rows = self.problem.length();
        (cost::diagonalisation(rows), STAGES * cost::dense_step(rows))
    }

    /// Also returns the error that rounding leaves in a unit of time.
    pub(crate) fn propagator(&self, spaces: &Spaces) -> Result<(Propagator<'a>, f64), Error> {
        let (problem, drive) = (self.problem, self.analysis.of_drive(self.problem));
        let mut potential = PotentialValues::of_static_part(problem, self.analysis);
        let energies = Energies::with_walls_cut_off(problem, &mut potential);
        let hamiltonian = Hamiltonian::with_potential(problem, &spaces.fourier, potential);
        let dense = hamiltonian.diagonalise(problem, spaces.fourier.plan(), energies)?;
        let stepper: Arc<dyn Stepper> = match drive.class {
            PotentialClass::Matrix => Arc::new(S10),
            _ => Arc::new(Srkn11b),
        };
        let plan = Plan::new(problem, &drive, stepper, &Overrides::default())?;
        let propagator = Propagator::new(problem, &drive, spaces, plan).drifting_by(dense);
        let round_off = ExactMethod::Diagonalisation.round_off(problem, energies, 1.0);
        Ok((propagator, round_off))
    }
}
