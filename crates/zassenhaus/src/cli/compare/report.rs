//! A comparison as a table, as CSV and as a plot. None of them shows more than the reference knows.

use zassenhaus_files::csv::{self, Field};
use zassenhaus_plot::{Chart, Dash, Series, log_log};

use super::benchmark::{Curve, Measurement};
use crate::cli::reference::Reference;
use crate::cli::table::Align::{Left, Right};
use crate::cli::table::Table;
use crate::cli::{Failure, console};

/// An order is a ratio of errors, so both must stand this far above the reference's own.
const MARGIN: f64 = 10.0;

pub(super) struct Report<'a> {
    reference: &'a Reference,
    curves: &'a [Curve],
}

struct Row<'a> {
    run: &'a Measurement,
    /// Missing if it is below the accuracy of the reference.
    error: Option<f64>,
    /// The slope of the error from the row before.
    order: Option<f64>,
}

impl<'a> Report<'a> {
    pub(super) fn new(reference: &'a Reference, curves: &'a [Curve]) -> Self {
        Self { reference, curves }
    }

    pub(super) fn text(&self) -> String {
        let mut table = Table::new([
            ("scheme", Left),
            ("steps", Right),
            ("error", Right),
            ("order", Right),
            ("FFTs", Right),
            ("seconds", Right),
        ]);
        let unresolved = format!("< {:.1e}", self.reference.accuracy());
        for curve in self.curves {
            for Row { run, error, order } in self.rows(curve) {
                table.push([
                    &curve.name,
                    &run.steps,
                    &error.map_or(unresolved.clone(), |error| format!("{error:.2e}")),
                    &order.map_or(String::new(), |order| format!("{order:.1}")),
                    &run.ffts,
                    &format!("{:.4}", run.seconds),
                ]);
            }
        }
        format!("{table}\nThe reference is {}.\n", self.reference)
    }

    pub(super) fn csv(&self) -> String {
        let mut text = String::from("scheme,steps,error,order,ffts,seconds,reference_accuracy\n");
        for curve in self.curves {
            text.extend(self.rows(curve).map(|Row { run, error, order }| {
                csv::row([
                    Field::Text(&curve.name),
                    Field::Count(run.steps),
                    error.map_or(Field::Missing, Field::Number),
                    order.map_or(Field::Missing, Field::Number),
                    Field::Count(run.ffts),
                    Field::Number(run.seconds),
                    Field::Number(self.reference.accuracy()),
                ])
            }));
        }
        text
    }

    pub(super) fn plot(&self, problem: &str) -> String {
        let against = |work: fn(&Measurement) -> f64| -> Vec<Series> {
            let series = |(style, curve): (usize, &Curve)| Series {
                name: curve.name.clone(),
                points: (self.rows(curve))
                    .map(|row| (work(row.run), row.error.unwrap_or(f64::NAN)))
                    .collect(),
                style,
                dash: Dash::Solid,
            };
            self.curves.iter().enumerate().map(series).collect()
        };
        let (ffts, seconds) = (against(|run| run.ffts as f64), against(|run| run.seconds));
        let charts = [("FFTs", &ffts), ("seconds", &seconds)].map(|(x_label, series)| Chart {
            title: "",
            x_label,
            y_label: "L² error",
            series,
        });
        log_log(&format!("Work and precision on {problem}"), &charts)
    }

    /// Warns of the schemes that do not suit the problem, and fails if any run did.
    pub(super) fn conclude(&self) -> Result<(), Failure> {
        let mut failures = Vec::new();
        for curve in self.curves {
            let name = console::visible(&curve.name);
            if let Some(kink) = curve.measurements.iter().find_map(|run| run.kink.as_ref()) {
                console::note(format_args!("warning: {name}: {kink}"));
            }
            failures.extend(curve.failure.iter().map(|error| format!("{name}: {error}")));
        }
        if failures.is_empty() {
            return Ok(());
        }
        let failures = failures.join("\n  ");
        Err(Failure::work(format_args!(
            "some runs failed, and are missing from the results:\n  {failures}"
        )))
    }

    fn rows<'c>(&self, curve: &'c Curve) -> impl Iterator<Item = Row<'c>> {
        let (runs, accuracy) = (&curve.measurements, self.reference.accuracy());
        runs.iter().enumerate().map(move |(index, run)| {
            let is_clear = |before: &&Measurement| before.error.min(run.error) > MARGIN * accuracy;
            let slope = |before: &Measurement| {
                (before.error / run.error).ln() / (run.steps as f64 / before.steps as f64).ln()
            };
            Row {
                run,
                error: Some(run.error).filter(|error| *error >= accuracy),
                order: runs[..index].last().filter(is_clear).map(slope),
            }
        })
    }
}
