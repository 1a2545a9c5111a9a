//! What `[flux]` asks for, and the table of its results.

use zassenhaus_runtime::{EnergyYields, FluxPlane, Problem, Scope, units};

use crate::problem_file::tree::keys::{AXES, FLUX};
use crate::problem_file::tree::{Node, ProblemError};

#[derive(Clone, Debug)]
pub(crate) struct Flux {
    pub(crate) plane: FluxPlane,
    pub(crate) axis: &'static str,
    pub(crate) position: f64,
    /// When it needs frames. These are known only with the initial state.
    pub(crate) times: Vec<f64>,
}

impl Flux {
    pub(super) fn read(
        section: &Node,
        problem: &Problem,
        scope: &Scope,
    ) -> Result<Self, ProblemError> {
        section.with_keys(FLUX)?;
        let mut named = (0..AXES.len()).filter_map(|axis| Some((axis, section.get(AXES[axis])?)));
        let (Some((axis, node)), None) = (named.next(), named.next()) else {
            return Err(section.error("give the plane's position on one axis, as in flux.x = 12"));
        };
        if axis >= problem.grid().dimensions() {
            return Err(node.error(format_args!("the grid has no axis {}", AXES[axis])));
        }
        let position = node.real(scope)?;
        let mut plane = FluxPlane::new(axis, position);
        if let Some(min) = section.get("min") {
            plane = plane.min_energy(min.real(scope)?);
        }
        if let Some(max) = section.get("max") {
            plane = plane.max_energy(max.real(scope)?);
        }
        if let Some(count) = section.get("count") {
            plane = plane.count(count.count(scope, [2, 100_000])?);
        }
        Ok(Self {
            plane,
            axis: AXES[axis],
            position,
            times: Vec::new(),
        })
    }

    /// `problem` now has its initial state.
    pub(super) fn sampled(self, section: &Node, problem: &Problem) -> Result<Self, ProblemError> {
        let times = self
            .plane
            .times(problem)
            .map_err(|error| section.error(error))?;
        Ok(Self { times, ..self })
    }
}

/// The columns of `flux.csv`.
pub(crate) fn flux_table(yields: &EnergyYields, has_atomic_units: bool) -> Vec<(String, Vec<f64>)> {
    let mapped = |f: &dyn Fn(f64) -> f64| Vec::from_iter(yields.energies().iter().copied().map(f));
    let of_levels = |name: &str, levels: Vec<Vec<f64>>| {
        Vec::from_iter(
            (0..)
                .zip(levels)
                .map(|(level, values)| (format!("{name}_{level}"), values)),
        )
    };
    let mut table = vec![("energy".into(), yields.energies().to_vec())];
    table.extend(has_atomic_units.then(|| ("eV".into(), mapped(&|energy| energy / units::EV))));
    table.push((
        "trusted".into(),
        yields.is_trusted().iter().copied().map(f64::from).collect(),
    ));
    table.extend(of_levels("yield", yields.yields().to_vec()));
    let kinetic =
        (yields.thresholds().iter()).map(|threshold| mapped(&|energy| energy - threshold));
    table.extend(of_levels("kinetic_energy", kinetic.collect()));
    table.extend(
        yields
            .initial_density()
            .map(|own| ("initial".into(), own.to_vec())),
    );
    table.extend(of_levels(
        "transmission",
        yields.transmission().unwrap_or_default(),
    ));
    table
}
