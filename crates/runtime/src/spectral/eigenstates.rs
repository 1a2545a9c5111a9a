//! The lowest eigenstates of a problem.

use num_complex::Complex64;

use super::hamiltonian::Hamiltonian;
use crate::linear::{lowest, minres};
use crate::problem::{Analysis, Problem};
use crate::propagate::{Spaces, State};
use crate::report::{Error, StepReport, Warning, require, require_memory};

/// A state with this amplitude at the boundary, or more, has its energy changed by the box.
const TOUCHES: f64 = 1e-4;

/// Likewise at the edge of the spectrum, where an energy errs by about the square of it.
const UNRESOLVED: f64 = 1e-4;

/// The lowest eigenstates of `T + V` at a problem's start, without its absorber.
///
/// ```
/// use zassenhaus_runtime::{Expr, Grid, Problem};
///
/// let well = |x: Expr, _t: Expr| x.powi(2) / 2.0;
/// let problem = Problem::new(Grid::new(-10.0, 10.0, 128)?, well, Vec::new(), 1.0).with_mass(1.0);
/// assert!((problem.eigenstates(3)?.energies()[2] - 2.5).abs() < 1e-12);
/// # Ok::<(), zassenhaus_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Eigenstates {
    energies: Vec<f64>,
    residuals: Vec<f64>,
    states: Vec<Complex64>,
    is_confined_by_box: Vec<bool>,
    warnings: Vec<Warning>,
}

impl Eigenstates {
    /// The energies, rising.
    pub fn energies(&self) -> &[f64] {
        &self.energies
    }

    /// `‖Hu − Eu‖` for each state, which bounds the error of its energy on this grid.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// A state of norm 1, counted from 0. Its last lobe is real and positive.
    ///
    /// # Panics
    ///
    /// If there are not so many.
    pub fn state(&self, n: usize) -> &[Complex64] {
        let length = self.states.len() / self.energies.len();
        &self.states[n * length..][..length]
    }

    /// Whether the state reaches the boundary, so that the box and not the well sets its energy.
    ///
    /// # Panics
    ///
    /// If there are not so many.
    pub fn is_confined_by_box(&self, n: usize) -> bool {
        self.is_confined_by_box[n]
    }

    /// Reasons to doubt that the grid resolves the states.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// As [`Problem::with_eigenstate`], for the problem that these are the states of.
    #[doc(hidden)]
    pub fn start(&self, problem: Problem, n: usize) -> Problem {
        let mut problem = problem.with_initial(self.state(n).to_vec());
        problem.is_from_eigenstate = true;
        problem
    }
}

impl Problem {
    /// The lowest `count` eigenstates. The initial state is not used, and may be empty.
    pub fn eigenstates(&self, count: usize) -> Result<Eigenstates, Error> {
        self.eigenstates_with(count, || true)
    }

    /// Asks before each iteration whether the work `goes_on`, or ends with [`Error::Interrupted`].
    #[doc(hidden)]
    pub fn eigenstates_with(
        &self,
        count: usize,
        mut goes_on: impl FnMut() -> bool,
    ) -> Result<Eigenstates, Error> {
        self.check_equation()?;
        let range = format!(
            "from 1 to {}, the number of values in a state",
            self.length()
        );
        require(
            (1..=self.length()).contains(&count),
            "the number of eigenstates",
            count,
            range,
        )?;
        self.check_finite(self.start, 0)?;

        // Only the start matters, and any state of norm 1 sets the scale of the limits.
        let mut still = self.at_start_without_absorber();
        still.initial = vec![self.grid.cell_volume().sqrt().recip().into()];
        let mut spaces = Spaces::new(&still);
        let hamiltonian = Hamiltonian::new(&still, &spaces.fourier);
        let bytes =
            lowest::memory(self.length(), count, hamiltonian.is_real()) + 100 * self.length();
        require_memory(bytes)?;
        let pairs = hamiltonian.with_operator(&still, spaces.fourier.plan(), |operator| {
            lowest::eigenpairs(operator, count, &mut goes_on)
        });
        let mut pairs = pairs?;
        pairs
            .vectors
            .iter_mut()
            .for_each(|value| *value *= still.initial[0].re);

        let (mut state, mut copy) = (State::reserved(&still), State::reserved(&still));
        let reports: Vec<StepReport> = (pairs.vectors.chunks(self.length()))
            .map(|vector| {
                state.values.claim(vector.len()).copy_from_slice(vector);
                spaces.inspect(&state, &mut copy)
            })
            .collect();
        // On a ring, a state is meant to reach the boundary. A well that is flat there is no ring.
        let is_ring = Analysis::of(&still).is_ring;
        let touches = |report: &StepReport| {
            (report.boundary.iter().zip(is_ring))
                .any(|(share, is_ring)| !is_ring && share.sqrt() > TOUCHES)
        };
        let worst = reports
            .iter()
            .copied()
            .fold(StepReport::default(), StepReport::worst);
        let unresolved = self
            .grid
            .axes()
            .enumerate()
            .filter(|(axis, _)| worst.edge[*axis].sqrt() > UNRESOLVED);
        Ok(Eigenstates {
            is_confined_by_box: reports.iter().map(touches).collect(),
            warnings: unresolved
                .map(|(axis, _)| Warning::EigenstatesUnresolved {
                    axis,
                    amplitude: worst.edge[axis].sqrt(),
                })
                .collect(),
            energies: pairs.values,
            residuals: pairs.residuals,
            states: pairs.vectors,
        })
    }

    /// Starts from eigenstate `n`, counted from 0, of the problem as it now stands.
    pub fn with_eigenstate(self, n: usize) -> Result<Self, Error> {
        let range = format!("below {}, the number of values in a state", self.length());
        require(n < self.length(), "the number of the eigenstate", n, range)?;
        Ok(self.eigenstates(n + 1)?.start(self, n))
    }

    /// Multiplies by `(H − E)⁺`, where the initial state is the eigenstate with the energy `E`.
    pub(crate) fn apply_reduced_resolvent(&self, vector: &mut [Complex64]) -> Result<(), Error> {
        let (still, fourier) = (self.at_start_without_absorber(), self.grid.fourier());
        let outcome =
            Hamiltonian::new(&still, &fourier).with_operator(&still, fourier.plan(), |operator| {
                minres::reduced_resolvent(operator, &self.initial, vector)
            });
        outcome.map_err(|_| Error::DegenerateInitial)
    }
}
