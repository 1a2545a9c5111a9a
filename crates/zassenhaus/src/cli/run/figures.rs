//! The plots of a run's densities, states and observables.

use rayon::prelude::*;
use zassenhaus_plot::{self as plot, Quantity};

use super::folder;
use super::job::Outcome;
use super::plan::OutputPlan;
use crate::problem_file::output::{Columns, Kind};

/// The columns of each of these kinds share a panel.
const PANELS: [(Kind, &str); 10] = [
    (Kind::Energy, "energy"),
    (Kind::Position, "position"),
    (Kind::Momentum, "momentum"),
    (Kind::Absorbed, "absorbed"),
    (Kind::AbsorbedOnLevel, "absorbed by level"),
    (Kind::Diabatic, "diabatic"),
    (Kind::Adiabatic, "adiabatic"),
    (Kind::Eigenstate, "population"),
    (Kind::Autocorrelation, "autocorrelation"),
    (Kind::Acceleration, "acceleration"),
];

/// Each plot with the name of its file. `values` has the run's columns.
pub(super) fn draw(
    title: &str,
    plan: &OutputPlan,
    outcome: &Outcome,
    values: &[Vec<f64>],
) -> Vec<(&'static str, String)> {
    let (problem, densities) = (plan.problem, &outcome.densities);
    let stills = densities.stills.as_ref();
    let density = || match &densities.map {
        Some(map) => Some(plot::density(title, map)),
        None => stills.map(|stills| plot::gallery(title, problem, stills)),
    };
    let states = || Some(plot::states(title, problem, outcome.solution.state()));
    let observables = || Some(observables(title, &plan.output.columns, values));
    let animation = || {
        let stills = stills.filter(|_| plan.has_animation())?;
        Some(plot::animation(title, problem, stills))
    };
    let plots: [(_, &(dyn Fn() -> Option<String> + Sync)); 4] = [
        (folder::DENSITY_PLOT, &density),
        (folder::STATES_PLOT, &states),
        (folder::OBSERVABLES_PLOT, &observables),
        (folder::ANIMATION, &animation),
    ];
    let drawn = plots.into_par_iter();
    (drawn.filter_map(|(name, draw)| Some((name, draw()?)))).collect()
}

fn observables(title: &str, columns: &Columns, values: &[Vec<f64>]) -> String {
    let (time, norm) = (&values[0], &values[1]);
    let drift: Vec<_> = norm.iter().map(|value| value - norm[0]).collect();
    let alone = |label, values| Quantity {
        label,
        traces: vec![("", values)],
    };
    let mut quantities = vec![match columns.of(Kind::Absorbed).next() {
        Some(_) => alone("norm", &norm[..]),
        None => alone("norm drift", &drift[..]),
    }];
    for (kind, label) in PANELS {
        let traces: Vec<_> = columns
            .of(kind)
            .filter(|&index| !values[index].is_empty())
            .map(|index| (&*columns.names[index], &values[index][..]))
            .collect();
        match traces[..] {
            [] => {}
            [(name, values)] => quantities.push(alone(name, values)),
            _ => quantities.push(Quantity { label, traces }),
        }
    }
    quantities.extend(
        columns
            .of(Kind::Own)
            .map(|index| alone(&columns.names[index], &values[index])),
    );
    plot::observables(title, time, &quantities)
}
