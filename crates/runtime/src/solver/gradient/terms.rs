//! The derivatives of the potential, as signals in time times profiles.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Separated};

use super::parameters::Reading;
use crate::problem::{Entry, Problem};

/// `signal(t) · profile`, in the derivative by a reading.
pub(super) struct Term<'r> {
    pub(super) reading: &'r Reading,
    pub(super) signal: Signal,
    /// Its place among the profiles, which terms share.
    pub(super) profile: usize,
}

pub(super) enum Signal {
    Function(Expr),
    /// `δ(t − time)`, from a jump that the reading moves.
    Impulse(f64),
}

/// A function of position in one entry of the matrix. It also depends on time where the derivative
/// does not separate.
pub(super) struct Profile {
    pub(super) entry: Entry,
    pub(super) expr: Expr,
}

#[derive(Default)]
pub(super) struct Terms<'r> {
    pub(super) terms: Vec<Term<'r>>,
    pub(super) profiles: Vec<Profile>,
}

impl<'r> Terms<'r> {
    pub(super) fn of(problem: &Problem, readings: &'r [Reading]) -> Self {
        let (axes, times, region) = (problem.grid.sampling(), problem.times(), problem.region());
        let mut all = Self::default();
        for part in problem.formulas() {
            for reading in readings.iter().filter(|r| part.expr.contains(&r.part)) {
                let derivative = part.expr.derivative_on_grid(&reading.part, &axes, times);
                let Separated { fixed, modes, rest } = derivative.without_parameters().separate();
                let unmodulated = [fixed].into_iter().chain(rest);
                let products = (unmodulated.map(|profile| (1.0.into(), profile)))
                    .chain(modes.into_iter().map(|mode| (mode.time, mode.space)));
                for (signal, profile) in products {
                    all.add(reading, Signal::Function(signal), part.entry, profile);
                }
                for (time, jump) in part.expr.impulses_by(&reading.part, &region) {
                    let profile = problem.discretised(&jump.without_parameters());
                    all.add(reading, Signal::Impulse(time), part.entry, profile);
                }
            }
        }
        all
    }

    fn add(&mut self, reading: &'r Reading, signal: Signal, entry: Entry, expr: Expr) {
        if expr.is_zero() {
            return;
        }
        let is_same =
            |known: &Profile| known.entry == entry && known.expr.digest() == expr.digest();
        let profile = self.profiles.iter().position(is_same).unwrap_or_else(|| {
            self.profiles.push(Profile { entry, expr });
            self.profiles.len() - 1
        });
        self.terms.push(Term {
            reading,
            signal,
            profile,
        });
    }
}
