//! The summary as a few lines for standard output.

use std::path::Path;

use super::folder;
use super::summary::{Check, Ends, Figures, Flux, Sampling, Span, Summary};
use crate::cli::console;

/// A longer list of populations is in `summary.json` alone.
const MOST_POPULATIONS: usize = 12;

pub(super) fn text(summary: &Summary, out: &Path) -> String {
    let Summary {
        time: Span { start, end },
        steps,
        ffts,
        seconds,
        ..
    } = summary;
    let rejected = match summary.rejected_steps {
        0 => String::new(),
        count => format!(" ({count} rejected)"),
    };
    let error = match summary.error_estimate.zip(summary.tolerance) {
        Some((estimate, tolerance)) => {
            format!("about {estimate:.1e} from time stepping, for a tolerance of {tolerance:.1e}")
        }
        None => "not estimated, since the steps were fixed".into(),
    };
    let mut lines = vec![
        (
            "problem",
            format!("{}, t = {start:?} to {end:?}", summary.description.text()),
        ),
        ("scheme", summary.scheme.clone()),
        (
            "work",
            format!("{steps} steps{rejected}, {ffts} FFTs, {seconds:.3} s"),
        ),
        ("error", error),
    ];
    lines.extend(figures(&summary.figures, figure));
    if let Some(Sampling {
        window,
        samples,
        interval,
    }) = summary.spectra
    {
        let interval = figure(interval.abs());
        lines.push((
            "spectra",
            format!("{window} window, {samples} samples {interval} apart"),
        ));
    }
    lines.extend(summary.flux.as_ref().map(|flux| ("flux", of_flux(flux))));
    if let Some((distance, check)) = summary.grid_error.zip(summary.check.as_ref()) {
        lines.extend(of_check(distance, check, summary.tolerance));
    }
    let counted = |count| format!("{count}; {} has the final figures", folder::SUMMARY);
    lines.push((
        "warnings",
        if summary.warnings.is_empty() {
            "none".into()
        } else {
            counted(summary.warnings.len())
        },
    ));
    if !summary.notes.is_empty() {
        lines.push(("notes", counted(summary.notes.len())));
    }
    lines.push((
        "results",
        format!(
            "{}: {}, {}",
            out.display(),
            folder::SUMMARY,
            summary.files.join(", ")
        ),
    ));
    (lines
        .iter()
        .map(|(label, line)| format!("{label:<9} {}\n", console::visible(line))))
    .collect()
}

fn of_flux(flux: &Flux) -> String {
    const MOST_RANGES: usize = 4;
    let range = |&[low, high]: &[f64; 2]| format!("from {} to {}", figure(low), figure(high));
    let mut ranges = Vec::from_iter(flux.trusted.iter().take(MOST_RANGES).map(range));
    ranges.extend((flux.trusted.len() > MOST_RANGES).then(|| "…".into()));
    let trusted = match ranges.is_empty() {
        true => "at no energy".into(),
        false => format!("at energies {}", ranges.join(", ")),
    };
    format!(
        "through {} = {:?}, trusted {trusted}",
        flux.axis, flux.position
    )
}

fn of_check(distance: f64, check: &Check, tolerance: Option<f64>) -> Vec<(&'static str, String)> {
    // Each of the two runs may be off by the tolerance.
    let remark = match tolerance {
        _ if !check.warnings.is_empty() => {
            "; that grid has warnings too, so the error may be larger"
        }
        Some(tolerance) if distance < 2.0 * tolerance => "; time stepping alone could explain that",
        _ => "",
    };
    let points = check.grid.points();
    let line = format!(
        "error about {distance:.1e}, against a finer and wider grid of {points} points{remark}"
    );
    let changes = figures(&check.changes, |change| format!("{change:+.1e}")).into_iter();
    let changes = changes.map(|(label, line)| ("change", format!("{label}: {line}")));
    [("grid", line)].into_iter().chain(changes).collect()
}

fn figures(figures: &Figures, figure: fn(f64) -> String) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    let levels = (figures.absorbed_by_level.iter().enumerate())
        .filter(|_| figures.absorbed_by_level.len() > 1);
    let levels = levels.map(|(level, own)| (format!("on level {level}, "), own));
    for (whose, absorbed) in [(String::new(), &figures.absorbed)]
        .into_iter()
        .chain(levels)
    {
        for (axis, Ends { min, max }) in absorbed {
            let (low, high) = (figure(*min), figure(*max));
            lines.push((
                "absorbed",
                format!("{whose}{low} at the low end of {axis}, {high} at the high end"),
            ));
        }
    }
    for (&kind, values) in figures.populations.iter().rev() {
        let mut shown: Vec<_> = values
            .iter()
            .take(MOST_POPULATIONS)
            .copied()
            .map(figure)
            .collect();
        shown.extend((values.len() > MOST_POPULATIONS).then(|| "…".into()));
        lines.push((
            if kind == "eigenstates" {
                "states"
            } else {
                kind
            },
            shown.join(", "),
        ));
    }
    for (name, value) in &figures.observables {
        lines.push(("observed", format!("{name} = {}", figure(*value))));
    }
    lines
}

fn figure(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-3..1e6 => format!("{value:.6}"),
        _ => format!("{value:.3e}"),
    }
}
