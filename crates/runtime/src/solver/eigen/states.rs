//! The search for eigenstates, and its result.

use num_complex::Complex64;
use zassenhaus_linear::{lowest, minres};

use super::errors::{GridErrors, Scope};
use crate::problem::Problem;
use crate::report::{Error, require, require_memory};
use crate::solver::observe::Observable;
use crate::solver::spectral::Hamiltonian;
use crate::solver::warning::Warning;

/// The lowest eigenstates of `T + V` at a problem's start, without its absorber.
///
/// ```
/// use zassenhaus_runtime::{Expr, Grid, Problem};
///
/// let well = |x: Expr, _t: Expr| x.powi(2) / 2.0;
/// let problem = Problem::new(Grid::new(-10.0, 10.0, 128)?, well, Vec::new(), 1.0).with_mass(1.0);
/// let states = problem.eigenstates(3)?;
/// assert!((states.energies()[2] - 2.5).abs() < 1e-12 && states.errors()[2] < 1e-12);
/// # Ok::<(), zassenhaus_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Eigenstates {
    energies: Vec<f64>,
    residuals: Vec<f64>,
    states: Vec<Complex64>,
    grid_errors: GridErrors,
}

impl Eigenstates {
    /// The energies, rising.
    pub fn energies(&self) -> &[f64] {
        &self.energies
    }

    /// About the error that the grid leaves in each energy, from how far a finer and a wider grid
    /// move it. It is NaN if there was no memory for those.
    pub fn errors(&self) -> &[f64] {
        &self.grid_errors.errors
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

    /// The population of a state. A [check of the grid](crate::Solver::check) finds that state anew.
    ///
    /// # Panics
    ///
    /// If there are not so many.
    pub fn population(&self, n: usize) -> Observable {
        Observable::of_eigenstate(self.state(n), n)
    }

    /// Whether a wider box moves the energy, so that the box and not the well sets it.
    ///
    /// # Panics
    ///
    /// If there are not so many.
    pub fn is_confined_by_box(&self, n: usize) -> bool {
        self.grid_errors.is_confined_by_box[n]
    }

    /// Reasons to doubt that the grid resolves the states.
    pub fn warnings(&self) -> &[Warning] {
        &self.grid_errors.warnings
    }

    /// As [`Problem::with_eigenstate`], for the problem that these are the states of.
    pub fn start(&self, problem: Problem, n: usize) -> Problem {
        let mut problem = problem.with_initial(self.state(n).to_vec());
        problem.eigenstate = Some(n);
        problem
    }
}

impl Problem {
    /// The lowest `count` eigenstates. The initial state is not used, and may be empty.
    pub fn eigenstates(&self, count: usize) -> Result<Eigenstates, Error> {
        self.eigenstates_with(count, || true)
    }

    /// As [`eigenstates`](Self::eigenstates), and asks before each iteration whether the work
    /// `goes_on`. If not, it ends with [`Error::Interrupted`].
    pub fn eigenstates_with(
        &self,
        count: usize,
        mut goes_on: impl FnMut() -> bool,
    ) -> Result<Eigenstates, Error> {
        self.find_eigenstates(count, Scope::Everything, &mut goes_on)
    }

    /// Eigenstates whose errors are those of the box alone, since a run watches the spacing itself.
    pub fn eigenstates_for_run(&self, count: usize) -> Result<Eigenstates, Error> {
        self.find_eigenstates(count, Scope::BoxAlone, &mut || true)
    }

    /// Starts from eigenstate `n`, counted from 0, of the problem as it now stands.
    pub fn with_eigenstate(self, n: usize) -> Result<Self, Error> {
        let range = format!("below {}, the number of values in a state", self.length());
        require(n < self.length(), "the number of the eigenstate", n, range)?;
        let states = self.find_eigenstates(n + 1, Scope::Nothing, &mut || true)?;
        Ok(states.start(self, n))
    }

    fn find_eigenstates(
        &self,
        count: usize,
        scope: Scope,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Eigenstates, Error> {
        self.check_equation()?;
        let range = format!(
            "from 1 to {}, the number of values in a state",
            self.length()
        );
        let holds = (1..=self.length()).contains(&count);
        require(holds, "the number of eigenstates", count, range)?;
        require_memory(Hamiltonian::memory_for_eigenpairs(self, count))?;
        self.check_finite(self.start, 0)?;
        self.check_depth()?;

        let (still, fourier) = (self.at_start_without_absorber(), self.grid.fourier());
        let mut pairs = Hamiltonian::new(&still, &fourier).with_operator(
            &still,
            fourier.plan(),
            |operator| lowest::eigenpairs(operator, count, goes_on),
        )?;
        let grid_errors = GridErrors::measure(&still, &pairs, scope, goes_on)?;
        let scale = self.grid.cell_volume().sqrt().recip();
        pairs.vectors.iter_mut().for_each(|value| *value *= scale);
        Ok(Eigenstates {
            energies: pairs.values,
            residuals: pairs.residuals,
            states: pairs.vectors,
            grid_errors,
        })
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
