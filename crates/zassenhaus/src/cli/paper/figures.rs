//! The paper's figures, with each measured curve over the published one.

use zassenhaus_plot::{Chart, Dash, Series, log_log};

use super::case::{Case, END, Experiment, Scaling};
use super::laser::Measured;
use super::method::Method;

/// What a panel shows: a label, and a point's coordinate as measured and as published.
struct Quantity {
    label: &'static str,
    measured: fn(&Measured) -> f64,
    published: fn(&Case) -> Option<f64>,
}

const STEP: Quantity = Quantity {
    label: "step h",
    measured: |result| END / result.case.steps as f64,
    published: |case| Some(END / case.steps as f64),
};
const EPSILON: Quantity = Quantity {
    label: "ε",
    measured: |result| result.case.epsilon,
    published: |case| Some(case.epsilon),
};
const SECONDS: Quantity = Quantity {
    label: "seconds, on different machines",
    measured: |result| result.seconds,
    published: |case| case.published.seconds,
};
const ERROR: Quantity = Quantity {
    label: "L² error",
    measured: |result| result.error,
    published: |case| case.published.error,
};
const ENERGY_ERROR: Quantity = Quantity {
    label: "error in energy",
    measured: |result| result.energy_error,
    published: |case| case.published.energy_error,
};

/// A title, and which cases the panel shows.
type Panel = (&'static str, fn(&Case) -> bool);

const GRIDS: [Panel; 2] = [
    ("1000 points", |case| {
        case.experiment == Experiment::AgainstStep && case.points == 1000
    }),
    ("2000 points", |case| {
        case.experiment == Experiment::AgainstStep && case.points == 2000
    }),
];
const SCALINGS: [Panel; 2] = [
    ("h = 2ε", |case| {
        case.experiment == Experiment::AgainstEpsilon(Scaling::Linear)
    }),
    ("h = √ε/2", |case| {
        case.experiment == Experiment::AgainstEpsilon(Scaling::Root)
    }),
];

pub(super) fn files(results: &[Measured], all: &[Case]) -> [(&'static str, String); 4] {
    let figure = |title, panels: [Panel; 2], x: &Quantity, y: &Quantity| {
        let curves = panels.map(|(_, shows)| series(results, all, shows, x, y));
        let charts = [0, 1].map(|index| Chart {
            title: panels[index].0,
            x_label: x.label,
            y_label: y.label,
            series: &curves[index],
        });
        log_log(title, &charts)
    };
    [
        (
            "error-against-step.svg",
            figure("Error against the step, for ε = 0.01", GRIDS, &STEP, &ERROR),
        ),
        (
            "energy-against-step.svg",
            figure(
                "Error in energy against the step, for ε = 0.01",
                GRIDS,
                &STEP,
                &ENERGY_ERROR,
            ),
        ),
        (
            "error-against-seconds.svg",
            figure("Error against cost, for ε = 0.01", GRIDS, &SECONDS, &ERROR),
        ),
        (
            "error-against-epsilon.svg",
            figure("Error against ε", SCALINGS, &EPSILON, &ERROR),
        ),
    ]
}

fn series(
    results: &[Measured],
    all: &[Case],
    shows: fn(&Case) -> bool,
    x: &Quantity,
    y: &Quantity,
) -> Vec<Series> {
    let of_method = |(style, method): (usize, Method)| {
        let is_shown = |case: &Case| case.method == method && shows(case);
        let measured = Series {
            name: method.name(),
            points: (results.iter().filter(|result| is_shown(&result.case)))
                .map(|result| ((x.measured)(result), (y.measured)(result)))
                .collect(),
            style,
            dash: Dash::Solid,
        };
        let published = Series {
            name: format!("{}, published", method.name()),
            points: (all.iter().filter(|case| is_shown(case)))
                .filter_map(|case| (x.published)(case).zip((y.published)(case)))
                .collect(),
            style,
            dash: Dash::Dashed,
        };
        [measured, published]
    };
    let curves = Method::ALL.into_iter().enumerate().flat_map(of_method);
    curves.filter(|curve| !curve.points.is_empty()).collect()
}
