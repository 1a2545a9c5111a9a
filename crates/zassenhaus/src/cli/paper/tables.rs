//! The measured numbers beside the published ones, as text and as CSV.

use zassenhaus_files::csv::{self, Field};

use super::case::{Case, Experiment, Scaling};
use super::laser::Measured;
use super::method::Method;
use crate::cli::table::Align::{Left, Right};
use crate::cli::table::Table;

/// Smaller published errors are mostly those of the paper's reference. Larger ones depend on
/// details of Lanczos iterations that have not converged.
const COMPARABLE: std::ops::Range<f64> = 1e-7..1e-1;

/// The relative difference within which a measured error matches.
const MATCH: f64 = 0.02;

pub(super) fn text(results: &[Measured], all: &[Case]) -> String {
    let (low, high) = (COMPARABLE.start, COMPARABLE.end);
    format!(
        "Large steps, for ε = 0.01 on 1000 points\n\n{}\n\
         The figures: published L² errors from {low:e} to {high:e} that are matched within {}%\n\n{}",
        large_steps(results),
        100.0 * MATCH,
        figures(results, all)
    )
}

fn large_steps(results: &[Measured]) -> Table<8> {
    let mut table = Table::new([
        ("method", Left),
        ("steps", Right),
        ("L² error", Right),
        ("published", Right),
        ("energy error", Right),
        ("published", Right),
        ("seconds", Right),
        ("published", Right),
    ]);
    let cell =
        |value: Option<f64>, places| value.map_or(String::new(), |v| format!("{v:.places$}"));
    for result in by_method(results, |experiment| experiment == Experiment::LargeSteps) {
        let published = result.case.published;
        table.push([
            &result.case.method.name(),
            &result.case.steps,
            &cell(Some(result.error), 4),
            &cell(published.error, 4),
            &cell(Some(result.energy_error), 6),
            &published
                .energy_error
                .map_or(String::new(), |v| v.to_string()),
            &cell(Some(result.seconds), 2),
            &cell(published.seconds, 2),
        ]);
    }
    table
}

fn figures(results: &[Measured], all: &[Case]) -> Table<3> {
    let mut table = Table::new([
        ("figure", Left),
        ("matched", Right),
        ("runs left out", Right),
    ]);
    for (name, experiment) in [
        ("against the step", Experiment::AgainstStep),
        (
            "against ε, h = 2ε",
            Experiment::AgainstEpsilon(Scaling::Linear),
        ),
        (
            "against ε, h = √ε/2",
            Experiment::AgainstEpsilon(Scaling::Root),
        ),
    ] {
        let runs = by_method(results, |other| other == experiment);
        let ratio = |result: &&Measured| {
            let published = result.case.published.error;
            Some(result.error / published.filter(|error| COMPARABLE.contains(error))?)
        };
        let ratios: Vec<f64> = runs.iter().filter_map(ratio).collect();
        let matched = ratios.iter().filter(|ratio| (*ratio - 1.0).abs() <= MATCH);
        let planned = all.iter().filter(|case| case.experiment == experiment);
        table.push([
            &name,
            &format!("{} of {}", matched.count(), ratios.len()),
            &(planned.count() - runs.len()),
        ]);
    }
    table
}

pub(super) fn files(results: &[Measured]) -> [(&'static str, String); 3] {
    let file = |is_in: fn(Experiment) -> bool| {
        let rows: String = by_method(results, is_in).into_iter().map(row).collect();
        format!("{HEADINGS}\n{rows}")
    };
    [
        ("large-steps.csv", file(|e| e == Experiment::LargeSteps)),
        (
            "error-against-step.csv",
            file(|e| e == Experiment::AgainstStep),
        ),
        (
            "error-against-epsilon.csv",
            file(|e| matches!(e, Experiment::AgainstEpsilon(_))),
        ),
    ]
}

const HEADINGS: &str = "method,sigma,epsilon,points,steps,l2_error,published_l2_error,\
                        energy_error,published_energy_error,ffts,seconds,published_seconds";

fn row(result: &Measured) -> String {
    let Case { published, .. } = result.case;
    let optional = |value: Option<f64>| value.map_or(Field::Missing, Field::Number);
    csv::row([
        Field::Text(&result.case.method.name()),
        match result.case.experiment {
            Experiment::AgainstEpsilon(Scaling::Linear) => Field::Number(1.0),
            Experiment::AgainstEpsilon(Scaling::Root) => Field::Number(0.5),
            _ => Field::Missing,
        },
        Field::Number(result.case.epsilon),
        Field::Count(result.case.points as u64),
        Field::Count(result.case.steps),
        Field::Number(result.error),
        optional(published.error),
        Field::Number(result.energy_error),
        optional(published.energy_error),
        Field::Count(result.ffts),
        Field::Number(result.seconds),
        optional(published.seconds),
    ])
}

fn by_method(results: &[Measured], is_in: impl Fn(Experiment) -> bool) -> Vec<&Measured> {
    let mut chosen: Vec<_> = (results.iter())
        .filter(|result| is_in(result.case.experiment))
        .collect();
    chosen.sort_by_key(|result| Method::ALL.iter().position(|m| *m == result.case.method));
    chosen
}
