//! Runs forwards, their sweeps backwards, and the result.

use num_complex::Complex64;

use super::objective::Objective;
use super::parameters;
use super::passes::{Derivatives, ForwardPass};
use super::terms::Terms;
use crate::problem::Problem;
use crate::report::{Error, require, require_memory};
use crate::solver::run::{Solution, Solver};

/// The part of the work that the run forwards usually takes.
const FORWARD_SHARE: f64 = 1.0 / 3.0;

/// The memory that the sweep needs beyond the run's, in bytes for each value of the state. It
/// leaves out the states that `Replay` keeps.
const SWEEP_BYTES: usize = 200;

/// An objective, and its derivatives by some parameters.
#[derive(Clone, Debug)]
pub struct Gradient {
    value: f64,
    derivatives: Vec<(String, Vec<f64>)>,
    /// One for each initial state.
    solutions: Vec<Solution>,
}

impl Gradient {
    /// The objective.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The derivative by a constant, or those by each value of a table, if they were asked for.
    pub fn by(&self, name: &str) -> Option<&[f64]> {
        let own = self.derivatives.iter().find(|own| own.0 == name)?;
        Some(&own.1)
    }

    /// The run forwards, or the first of several. Its FFTs count the pass backwards too.
    pub fn solution(&self) -> &Solution {
        &self.solutions[0]
    }

    /// The run forwards from each initial state.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// The largest [estimated error](Solution::error_estimate) of a final state, unless the steps were fixed.
    pub fn error_estimate(&self) -> Option<f64> {
        (self.solutions.iter().filter_map(Solution::error_estimate)).reduce(f64::max)
    }
}

impl Solver<'_> {
    /// The `objective`, and its derivatives by the parameters with these `names`: constants from
    /// [`Expr::parameter`](crate::Expr::parameter), and tables from
    /// [`Table::into_parameter`](crate::Table::into_parameter). It takes about three runs.
    ///
    /// ```
    /// use zassenhaus_runtime::{Expr, Grid, Objective, Problem, Solver};
    ///
    /// // A constant force moves an oscillator's mean by force·(1 − cos t).
    /// let force = Expr::parameter("force", 0.3);
    /// let well = |x: Expr, _t: Expr| x.powi(2) / 2.0 - &force * x;
    /// let ground = (-Expr::x().powi(2) / 2.0).exp() / std::f64::consts::PI.powf(0.25);
    /// let problem = Problem::new(Grid::new(-10.0, 10.0, 96)?, well, Vec::new(), 2.0)
    ///     .with_mass(1.0)
    ///     .with_initial_formulas(vec![ground])?;
    ///
    /// let mean = Solver::new(&problem).gradient(Objective::expectation(Expr::x()), &["force"])?;
    /// assert!((mean.by("force").unwrap()[0] - (1.0 - 2.0_f64.cos())).abs() < 1e-7);
    /// # Ok::<(), zassenhaus_runtime::Error>(())
    /// ```
    pub fn gradient(&self, objective: Objective<'_>, names: &[&str]) -> Result<Gradient, Error> {
        self.gradient_with(objective, names, |_| true)
    }

    /// As [`gradient`](Self::gradient), and tells `goes_on` after each step which part of the work
    /// is done. If that returns false, the work ends with [`Error::Interrupted`].
    pub fn gradient_with(
        &self,
        objective: Objective<'_>,
        names: &[&str],
        mut goes_on: impl FnMut(f64) -> bool,
    ) -> Result<Gradient, Error> {
        self.gradient_of(
            std::slice::from_ref(self.problem()),
            objective,
            names,
            &mut goes_on,
        )
    }

    /// As [`gradient`](Self::gradient), for an objective of what several `initial` states become, such as
    /// [`Objective::gate`]. They replace the problem's own, and count as given.
    pub fn joint_gradient(
        &self,
        initial: &[Vec<Complex64>],
        objective: Objective<'_>,
        names: &[&str],
    ) -> Result<Gradient, Error> {
        self.joint_gradient_with(initial, objective, names, |_| true)
    }

    /// As [`joint_gradient`](Self::joint_gradient), with a `goes_on` as for [`gradient_with`](Self::gradient_with).
    pub fn joint_gradient_with(
        &self,
        initial: &[Vec<Complex64>],
        objective: Objective<'_>,
        names: &[&str],
        mut goes_on: impl FnMut(f64) -> bool,
    ) -> Result<Gradient, Error> {
        require(
            !initial.is_empty(),
            "the number of initial states",
            0,
            "at least 1",
        )?;
        let from = |state: &Vec<Complex64>| self.problem().clone().with_initial(state.clone());
        self.gradient_of(
            &Vec::from_iter(initial.iter().map(from)),
            objective,
            names,
            &mut goes_on,
        )
    }

    /// The `given` problems differ only in their initial states.
    fn gradient_of(
        &self,
        given: &[Problem],
        objective: Objective<'_>,
        names: &[&str],
        goes_on: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Gradient, Error> {
        let problems = Vec::from_iter(given.iter().map(Problem::without_parameters));
        let runs: Result<Vec<_>, _> = problems.iter().map(|own| self.start_on(own)).collect();
        let (runs, first, count) = (runs?, &problems[0], problems.len());
        objective.check(first, count)?;
        let (readings, sums) = parameters::find(&given[0], names)?;
        let terms = Terms::of(&given[0], &readings);
        let of_sweep =
            SWEEP_BYTES * first.length() + 8 * terms.profiles.len() * first.grid.points();
        require_memory(of_sweep + (count - 1) * first.state_memory(true))?;

        let part = |index: usize, done: f64| (index as f64 + done) / count as f64;
        let mut passes = Vec::new();
        for (index, (run, problem)) in runs.into_iter().zip(&problems).enumerate() {
            let forwards = &mut |done| goes_on(FORWARD_SHARE * part(index, done));
            passes.push(ForwardPass::take(run, problem, forwards)?);
        }
        let states = Vec::from_iter(passes.iter().flat_map(ForwardPass::state).copied());
        let (value, costates) = objective.at(first, &states)?;
        drop(states);

        let mut derivatives = Derivatives {
            readings: &readings,
            terms: &terms,
            sums,
        };
        let mut solutions = Vec::new();
        for (index, (pass, costate)) in passes
            .into_iter()
            .zip(costates.chunks(first.length()))
            .enumerate()
        {
            let backwards =
                &mut |done| goes_on(FORWARD_SHARE + (1.0 - FORWARD_SHARE) * part(index, done));
            solutions.push(pass.retrace(&given[index], costate, &mut derivatives, backwards)?);
        }

        let finish = |(name, sum): (&&str, parameters::Sum)| match sum.finish() {
            values if values.iter().all(|v| v.is_finite()) => Ok((name.to_string(), values)),
            _ => Err(parameters::refusal(
                name,
                "the derivative of the potential by it is not finite",
            )),
        };
        let derivatives = names.iter().zip(derivatives.sums).map(finish);
        Ok(Gradient {
            value,
            derivatives: derivatives.collect::<Result<_, _>>()?,
            solutions,
        })
    }
}
