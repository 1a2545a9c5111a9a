//! The constants and tables that a gradient is taken by, and its sums so far.

use zassenhaus_diagnostics::{did_you_mean, quotable};
use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Table, TableGradient};

use crate::problem::Problem;
use crate::report::Error;

/// A number that the formulas read from a parameter: a constant, or a table at some argument.
pub(super) struct Reading {
    /// The index of the parameter among the names that were asked for.
    pub(super) parameter: usize,
    /// The part of the formulas to differentiate by.
    pub(super) part: Expr,
    pub(super) table: Option<Table>,
    /// Where the table is read, as a function of time. It is zero for a constant.
    pub(super) argument: Expr,
}

/// The derivatives by one parameter.
pub(super) enum Sum {
    Constant(f64),
    Table(Box<TableGradient>),
}

impl Sum {
    /// Adds the derivative by the reading at `argument`.
    pub(super) fn add(&mut self, argument: f64, derivative: f64) {
        match self {
            Self::Constant(sum) => *sum += derivative,
            Self::Table(sum) => sum.add(argument, derivative),
        }
    }

    pub(super) fn finish(self) -> Vec<f64> {
        match self {
            Self::Constant(sum) => vec![sum],
            Self::Table(sum) => sum.finish(),
        }
    }
}

pub(super) fn refusal(name: &str, reason: impl Into<String>) -> Error {
    Error::NoGradient {
        name: quotable(name).to_string(),
        reason: reason.into(),
    }
}

/// Every reading of the named parameters, and an empty sum for each name.
pub(super) fn find(problem: &Problem, names: &[&str]) -> Result<(Vec<Reading>, Vec<Sum>), Error> {
    let parts = problem.formulas().into_iter().map(|part| part.expr);
    let formulas: Vec<Expr> = parts.chain(problem.initial_formulas.clone()).collect();
    let known: Vec<String> = formulas.iter().flat_map(Expr::parameters).collect();
    let (mut readings, mut sums) = (Vec::new(), Vec::new());
    for (parameter, &name) in names.iter().enumerate() {
        let own = readings_of(&formulas, parameter, name);
        let Some(first) = own.first().filter(|_| known.iter().any(|own| own == name)) else {
            let hint = did_you_mean(name, known.iter().map(String::as_str));
            let hint = hint.map_or_else(String::new, |hint| format!("; {hint}"));
            let reason =
                "it is not a parameter of the potential, the absorber or the initial state";
            return Err(refusal(name, format!("{reason}{hint}")));
        };
        if (own.iter()).any(|reading| reading.argument.depends_on_space()) {
            let reason = "it is read at an argument that depends on position, as a pulse is not";
            return Err(refusal(name, reason));
        }
        if (own.iter()).any(|reading| reading.table.is_none()) && own.len() > 1 {
            return Err(refusal(name, "different parameters have that name"));
        }
        sums.push(match &first.table {
            Some(table) => Sum::Table(Box::new(TableGradient::new(table))),
            None => Sum::Constant(0.0),
        });
        readings.extend(own);
    }
    Ok((readings, sums))
}

fn readings_of(formulas: &[Expr], parameter: usize, name: &str) -> Vec<Reading> {
    let mut readings: Vec<Reading> = Vec::new();
    for part in formulas.iter().flat_map(|e| e.parts_named(name)) {
        if !(readings.iter()).any(|known| known.part.digest() == part.digest()) {
            let (table, argument) = part.as_table_call().unzip();
            readings.push(Reading {
                parameter,
                part,
                table,
                argument: argument.map_or(0.0.into(), |a| a.without_parameters()),
            });
        }
    }
    readings
}
