//! Splitting between a drive and the rest of the Hamiltonian, whose flow is taken exactly.
//!
//! Walls then cost nothing, however high or steep, and the steps follow the drive alone. The drive
//! commutes with the static potential, so a classical splitting keeps its order.

use std::sync::Arc;

use num_complex::Complex64;
use zassenhaus_linear::dense::Diagonalisation;

use super::energies::Energies;
use super::exact::ExactMethod;
use super::hamiltonian::Hamiltonian;
use crate::cost;
use crate::problem::{PotentialClass, Problem};
use crate::propagate::{FittedScheme, Overrides, Splitting, StaticFlow, Transforms};
use crate::report::Error;
use crate::schemes::{S10, Srkn11b};
use crate::solver::setting::Analysis;
use crate::solver::setting::PotentialValues;
use crate::stepper::Stepper;

/// On a larger grid, the products with dense matrices outweigh all but the worst walls.
const MOST_ROWS: usize = 2048;

/// The stages of a step.
const STAGES: f64 = 11.0;

/// The name of the method.
pub(crate) const EIGENBASIS: &str = "eigenbasis";

struct DenseFlow {
    hamiltonian: Diagonalisation,
    epsilon: f64,
}

impl StaticFlow for DenseFlow {
    fn name(&self) -> &str {
        EIGENBASIS
    }

    fn advance(&mut self, values: &mut [Complex64], time: f64) -> f64 {
        self.hamiltonian.exponentiate(values, time / self.epsilon);
        cost::dense_step(values.len())
    }
}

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
    pub(crate) fn splitting(&self, transforms: &Transforms) -> Result<(Splitting, f64), Error> {
        let (problem, drive) = (self.problem, self.analysis.of_drive(self.problem));
        let mut potential = PotentialValues::of_static_part(problem, self.analysis);
        let energies = Energies::with_walls_cut_off(problem, &mut potential);
        let hamiltonian = Hamiltonian::with_potential(problem, &transforms.fourier, potential);
        let dense = hamiltonian.diagonalise(problem, transforms.fourier.plan(), energies)?;
        let stepper: Arc<dyn Stepper> = match drive.class {
            PotentialClass::Matrix => Arc::new(S10),
            _ => Arc::new(Srkn11b),
        };
        let fitted = FittedScheme::new(problem, &drive, stepper, &Overrides::default())?;
        let flow = Box::new(DenseFlow {
            hamiltonian: dense,
            epsilon: problem.epsilon,
        });
        let splitting = Splitting::new(problem, &drive, transforms, fitted).with_static_flow(flow);
        let round_off = ExactMethod::Diagonalisation.round_off(problem, energies, 1.0);
        Ok((splitting, round_off))
    }
}
