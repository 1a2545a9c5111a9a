//! The search for the values of an ansatz's unknowns.

use std::ops::ControlFlow;

use super::ansatz::Ansatz;
use super::equations::Equations;
use super::least_squares::Effort;
use super::limits::{self, at_most};
use super::minima::minima;
use super::point::Point;
use super::polish::polished;
use super::solution::{Design, Designs};
use super::starts::Starts;
use crate::error::Error;
use crate::terms::rational::to_f64;
use crate::{parallel, sorting};

/// The defect below which a point is worth polishing, and the one that polishing must reach.
const FEASIBLE: f64 = 1e-10;
const POLISHED: f64 = 1e-33;
/// How far the error is lowered from every start.
const ROUGH: Effort = Effort {
    steps: 80,
    gain: 1e-3,
};
/// Longer conditions take more time to examine than an explanation is worth.
const MOST_PRODUCTS_TO_EXPLAIN: usize = 3000;

type Report<'a> = Box<dyn Fn(&SearchProgress) -> ControlFlow<()> + 'a>;

/// A search, from random starts, for the schemes of least error that fit an [`Ansatz`].
///
/// It runs on all cores. The result depends only on the ansatz, the seed and the number of starts.
///
/// ```
/// use zassenhaus_algebra::{Ansatz, Search};
///
/// let ansatz = Ansatz::parse(
///     "order = 4
///      unknowns = b, c
///      T = i h eps dx^2
///      U = -i h/eps V(t)
///      step = palindrome exp(b U) exp(T/2) exp((1 - 2 b) U + c [U, [T, U]])",
/// )?;
/// let designs = Search::new(&ansatz).seed(1).starts(8).run()?;
/// assert_eq!(designs.best().value("b"), Some("0.166666666666666666666666666667"));
/// assert_eq!(designs.best().scheme()?.verify().order(), 4);
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
#[must_use]
pub struct Search<'a> {
    ansatz: &'a Ansatz,
    seed: u64,
    starts: usize,
    progress: Report<'a>,
}

/// How far a [`Search`] has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SearchProgress {
    /// The starts that have been followed to their end.
    pub done: usize,
    /// The starts that were asked for.
    pub starts: usize,
    /// The least error norm of any solution so far.
    pub error_norm: Option<f64>,
}

impl<'a> Search<'a> {
    /// The number of starts, unless [`Search::starts`] sets another.
    pub const DEFAULT_STARTS: usize = 400;

    /// A search with the seed 0.
    pub fn new(ansatz: &'a Ansatz) -> Self {
        Self {
            ansatz,
            seed: 0,
            starts: Self::DEFAULT_STARTS,
            progress: Box::new(|_| ControlFlow::Continue(())),
        }
    }

    /// Sets the seed of the random starts.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of random starts, from 1 to a million.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Calls `report` on the calling thread after every few starts. If it breaks, the search ends
    /// there with [`Error::Cancelled`].
    pub fn progress(self, report: impl Fn(&SearchProgress) -> ControlFlow<()> + 'a) -> Self {
        Self {
            progress: Box::new(report),
            ..self
        }
    }

    /// The best distinct solutions, up to ten. If there is none, [`Error::NoSolution`] says why.
    pub fn run(&self) -> Result<Designs, Error> {
        at_most(self.starts, limits::STARTS, "the number of starts")?;
        if self.starts == 0 {
            return Err(Error::Ansatz("a search needs at least one start".into()));
        }
        let equations = Equations::new(self.ansatz);
        let Explored { solutions, closest } = self.explore(&equations, self.starts)?;
        let (ansatz, found_by) = (self.ansatz, (self.seed, self.starts));
        let tolerance = POLISHED.max(to_f64(&ansatz.negligible()));
        let design = |(point, hits): &(Point, usize)| {
            let (values, error_norm) = polished(&equations, &point.values, tolerance)?;
            Some(Design::new(ansatz, &values, error_norm, *hits, found_by))
        };
        let minima = minima(&equations, solutions);
        let mut list: Vec<Design> = parallel::map(&minima, design)
            .into_iter()
            .flatten()
            .collect();
        sorting::sort_by(&mut list, |a, b| a.error_norm().total_cmp(&b.error_norm()));
        list.dedup_by(|a, b| a.values().eq(b.values()));
        if list.is_empty() {
            return Err(Error::NoSolution(self.explanation(equations, closest)?));
        }
        Ok(Designs {
            list,
            starts: self.starts,
        })
    }

    /// Follows the first `count` starts.
    fn explore(&self, equations: &Equations, count: usize) -> Result<Explored, Error> {
        let starts = Starts::new(self.ansatz, &equations.units, self.seed);
        let feasible = FEASIBLE.max(to_f64(&self.ansatz.negligible()));
        let follow = |number| match Point::reached(equations, starts.get(number)) {
            point if point.defect <= feasible => point.lowered(equations, ROUGH),
            point => point,
        };
        let (mut found, mut least) = (Explored::default(), f64::INFINITY);
        let batch = 8 * rayon::current_num_threads();
        for first in (0..count).step_by(batch) {
            let done = count.min(first + batch);
            for point in parallel::map_range(first..done, &follow) {
                let to_beat = found.closest.as_ref().map(|closest| closest.defect);
                if point.defect < to_beat.unwrap_or(f64::INFINITY) {
                    found.closest = Some(point.clone());
                }
                if point.defect <= feasible {
                    least = least.min(point.error_norm);
                    found.solutions.push(point);
                }
            }
            let progress = SearchProgress {
                done,
                starts: count,
                error_norm: least.is_finite().then_some(least),
            };
            if (self.progress)(&progress).is_break() {
                return Err(Error::Cancelled);
            }
        }
        Ok(found)
    }

    /// Why there is no solution: a proof if there is a short one, and otherwise what the search saw.
    fn explanation(
        &self,
        mut equations: Equations,
        closest: Option<Point>,
    ) -> Result<String, Error> {
        let ansatz = self.ansatz;
        if ansatz.products_of_unknowns() <= MOST_PRODUCTS_TO_EXPLAIN
            && let Some(conflict) = ansatz.conditions()?.conflict()
        {
            return Ok(conflict);
        }
        let none = format!("the search found no solution from {} starts", self.starts);
        if !ansatz.bounds.is_empty() {
            equations.drop_bounds();
            let unbounded = self.explore(&equations, self.starts.min(100))?;
            if !unbounded.solutions.is_empty() {
                return Ok(format!(
                    "{none} within the bounds, though there are some outside them"
                ));
            }
        }
        let unmet = closest.and_then(|point| equations.worst_condition(&point.values));
        let unmet = unmet.map_or(String::new(), |(index, size)| {
            let name = ansatz.basis.name(index);
            format!("; the closest point still has {size:.1e} of {name} in its error")
        });
        Ok(format!(
            "{none}{unmet}. More unknowns, or more starts, may find one"
        ))
    }
}

/// Where some starts have led.
#[derive(Default)]
struct Explored {
    solutions: Vec<Point>,
    /// The point of least defect.
    closest: Option<Point>,
}
