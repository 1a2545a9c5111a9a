//! What a gradient gains from an initial state that depends on the parameters.

use num_complex::Complex64;
use zassenhaus_expr::Expr;
use zassenhaus_expr::ExprInternals;
use zassenhaus_kernels::pieces;

use super::correlation::Correlator;
use super::integrals::Integrals;
use super::parameters::{Reading, Sum};
use super::terms::Profile;
use crate::problem::Problem;
use crate::propagate::{State, Transforms};
use crate::report::Error;

/// Adds `2 Re⟨λ|du⟩`, for a state given by formulas and the `costate` at the start.
pub(super) fn add_formulas(
    problem: &Problem,
    readings: &[Reading],
    costate: &[Complex64],
    sums: &mut [Sum],
) -> Result<(), Error> {
    let levels = (problem.initial_formulas.iter()).zip(costate.chunks(problem.grid.points()));
    for (formula, costate) in levels {
        for reading in readings.iter().filter(|r| formula.contains(&r.part)) {
            let change =
                (problem.grid).sample(&formula.derivative_by(&reading.part, Expr::clone))?;
            let derivative = 2.0 * problem.grid.cell_volume() * pieces::inner(costate, &change).re;
            let argument = reading.argument.value().unwrap_or(0.0);
            sums[reading.parameter].add(argument, derivative);
        }
    }
    Ok(())
}

/// Adds the derivative of an initial state that is an eigenstate, and overwrites `costate`.
///
/// An eigenstate changes by `−(H − E)⁺ dV u`. So one solve, of `(H − E) z = λ`, gives
/// `dJ = −2 Re⟨z|dV|u⟩` for every parameter.
pub(super) fn add_eigenstate(
    problem: &Problem,
    profiles: &[Profile],
    correlator: &mut Correlator<'_>,
    transforms: &mut Transforms,
    costate: &mut State,
    integrals: &mut Integrals,
) -> Result<(), Error> {
    let affects_eigenstate = |profile: usize| !profiles[profile].entry.is_damping();
    let contributes = |(profile, signal)| affects_eigenstate(profile) && signal != 0.0;
    if !integrals.signals_at(problem.start).any(contributes) {
        return Ok(());
    }
    problem.apply_reduced_resolvent(&mut costate.values)?;
    // With iz for λ, a correlation is −Re⟨z|A|u⟩.
    costate.values.iter_mut().for_each(|z| *z *= Complex64::I);
    let measured = correlator.measure(transforms, costate, &State::initial(problem), problem.start);
    let derivative = |profile: usize| match affects_eigenstate(profile) {
        true => 2.0 * problem.grid.cell_volume() * measured[profile].jet[0],
        false => 0.0,
    };
    let derivatives: Vec<f64> = (0..profiles.len()).map(derivative).collect();
    integrals.add_instant(problem.start, &derivatives);
    Ok(())
}
