//! The paper's problem, a packet in a double well under a chirped pulse, and its errors on it.

use std::f64::consts::PI;
use std::time::Instant;

use zassenhaus_runtime::schemes::Strang;
use zassenhaus_runtime::{Complex64, Error, Expr, Grid, Problem, Solver};

use super::case::{Case, END, Experiment, Scaling};
use crate::cli::reference::Reference;

/// What a case is measured against. Cases that ask for the same share it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Standard {
    epsilon: f64,
    /// A multiple of the case's. The paper's errors include that of its grid.
    pub(super) points: usize,
    tolerance: f64,
}

pub(super) struct Solved {
    pub(super) standard: Standard,
    pub(super) reference: Reference,
    energy: f64,
}

pub(super) struct Measured {
    pub(super) case: Case,
    pub(super) error: f64,
    pub(super) energy_error: f64,
    pub(super) ffts: u64,
    pub(super) seconds: f64,
}

impl Standard {
    pub(super) fn of(case: &Case) -> Self {
        let (points, tolerance) = match case.experiment {
            Experiment::LargeSteps | Experiment::AgainstStep => (4000, 1e-11),
            Experiment::AgainstEpsilon(Scaling::Linear) => (case.points, 1e-10),
            Experiment::AgainstEpsilon(Scaling::Root) => (2 * case.points, 1e-7),
        };
        Self {
            epsilon: case.epsilon,
            points,
            tolerance,
        }
    }

    pub(super) fn solve(self) -> Result<Solved, Error> {
        let problem = problem(self.epsilon, self.points)?;
        let reference = Reference::new(&problem, self.tolerance)?;
        Ok(Solved {
            standard: self,
            energy: final_energy(&problem, reference.state())?,
            reference,
        })
    }
}

impl Solved {
    pub(super) fn measure(&self, case: Case) -> Result<Measured, Error> {
        let problem = problem(case.epsilon, case.points)?;
        let solver = case.method.solver(&problem, case.iterations());
        let start = Instant::now();
        let solution = solver.steps(case.steps).run()?;
        let seconds = start.elapsed().as_secs_f64();

        let fine = self.reference.state().iter().copied();
        let exact: Vec<_> = fine.step_by(self.standard.points / case.points).collect();
        Ok(Measured {
            case,
            error: solution.distance_from(&exact),
            energy_error: (final_energy(&problem, solution.state())? - self.energy).abs(),
            ffts: solution.ffts(),
            seconds,
        })
    }
}

fn potential(x: Expr, t: Expr) -> Expr {
    let s = t - 1.0;
    let field = 10.0 * (-10.0 * s.powi(2)).exp() * (500.0 * s.powi(4) + 10.0).sin();
    x.powi(4) / 5.0 - 2.0 * x.powi(2) + x * field
}

fn problem(epsilon: f64, points: usize) -> Result<Problem, Error> {
    let (centre, delta) = (-2.5, 0.01);
    let packet = |x: &f64| (delta * PI).powf(-0.25) * (-(x - centre).powi(2) / (2.0 * delta)).exp();
    let grid = Grid::new(-5.0, 5.0, points)?;
    let initial = grid.positions().iter().map(|x| packet(x).into()).collect();
    Ok(Problem::new(grid, potential, initial, END).with_epsilon(epsilon))
}

/// The energy that `state` has at the end of `problem`.
fn final_energy(problem: &Problem, state: &[Complex64]) -> Result<f64, Error> {
    let ended = Problem::new(*problem.grid(), potential, state.to_vec(), END);
    let ended = ended.with_start(END).with_epsilon(problem.epsilon());
    let mut run = Solver::new(&ended).scheme(Strang).steps(1).start()?;
    Ok(run.frame().energy())
}
