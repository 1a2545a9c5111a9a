//! What has passed a plane, against its energy.

use zassenhaus_runtime::EnergyYields;

use super::canvas::graph::{self, Curve, Graph, Layer, ordinates};
use super::canvas::{Axis, COLOURS, Dash, Pen};
use super::ranges::peak;

/// The energies shown are those with more than this part of the highest yield.
const VISIBLE: f64 = 1e-4;

/// A curve is dashed where it cannot be trusted. `unit` is that of the energies, with its name.
pub fn energy_yields(title: &str, yields: &EnergyYields, unit: f64, unit_name: &str) -> String {
    let energies = Vec::from_iter(yields.energies().iter().map(|energy| energy / unit));
    let total = |n: usize| yields.yields().iter().map(|own| own[n]).sum::<f64>();
    let least = VISIBLE * peak((0..energies.len()).map(total));
    let is_visible = |&n: &usize| total(n) > least;
    let first = (0..energies.len()).find(is_visible).unwrap_or(0);
    let shown = Vec::from_iter(
        first
            ..=(0..energies.len())
                .rfind(is_visible)
                .unwrap_or(energies.len() - 1),
    );

    let row = |label: &str, levels: &[Vec<f64>], scale: f64| {
        let mut curves = Vec::new();
        for (level, values) in levels.iter().enumerate() {
            let curve = |name: String, part: &[usize]| {
                let x = Vec::from_iter(part.iter().map(|&n| energies[n]));
                Curve::new(name, level, &x, part.iter().map(|&n| scale * values[n]))
            };
            let dashed = Pen::curve(COLOURS[level % COLOURS.len()], Dash::Dashed);
            curves.push(curve(format!("level {level}, not trusted"), &shown).with_pen(dashed));
            let stretches =
                shown.chunk_by(|&a, &b| yields.is_trusted()[a] == yields.is_trusted()[b]);
            let trusted = stretches.filter(|stretch| yields.is_trusted()[stretch[0]]);
            curves.extend(trusted.map(|stretch| curve(format!("level {level}"), stretch)));
        }
        vec![Graph {
            width: 700.0,
            x_label: Some(format!("energy{unit_name}")),
            x: Axis::linear(shown.iter().map(|&n| energies[n])),
            front: Layer {
                label: label.into(),
                axis: Axis::linear(ordinates(&curves).chain([0.0])).padded(0.0, 0.08),
                curves,
            },
            back: None,
        }]
    };
    let mut rows = vec![row("yield in a unit of energy", yields.yields(), unit)];
    rows.extend(
        yields
            .transmission()
            .map(|levels| row("transmission", &levels, 1.0)),
    );
    graph::sheet(title, &rows, 300.0).finish()
}
