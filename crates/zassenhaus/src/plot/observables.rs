//! The observables against time, in stacked panels.

use super::axis::Axis;
use super::panel::{Panel, Side};
use super::style::{COLOURS, Dash, Pen};
use super::svg::{Rect, Svg};

/// The observables of a run, with one value in each slice for each time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Observables<'a> {
    pub(crate) time: &'a [f64],
    pub(crate) norm: &'a [f64],
    pub(crate) energy: &'a [f64],
    pub(crate) position: &'a [f64],
    pub(crate) momentum: &'a [f64],
}

/// Draws the drift of the norm from its first value, the energy, the position and the momentum.
pub(crate) fn observables(title: &str, run: &Observables) -> String {
    const WIDTH: f64 = 620.0;
    const HEIGHT: f64 = 150.0;
    const GAP: f64 = 28.0;
    let drift: Vec<_> = run.norm.iter().map(|norm| norm - run.norm[0]).collect();
    let curves = [
        ("norm drift", &drift[..]),
        ("energy", run.energy),
        ("position", run.position),
        ("momentum", run.momentum),
    ];

    let top_of = |index: usize| Svg::TITLE_HEIGHT + index as f64 * (HEIGHT + GAP);
    let height = top_of(curves.len()) - GAP + Panel::BOTTOM_MARGIN;
    let mut svg = Svg::new(Panel::SIDE_MARGIN + WIDTH + 30.0, height, title);
    let time = Axis::linear(run.time.iter().copied());
    for (index, (name, values)) in curves.into_iter().enumerate() {
        let panel = Panel {
            area: Rect {
                left: Panel::SIDE_MARGIN,
                top: top_of(index),
                width: WIDTH,
                height: HEIGHT,
            },
            x: time,
            y: Axis::linear(values.iter().copied()).padded(0.08, 0.08),
        };
        let points = run.time.iter().copied().zip(values.iter().copied());
        panel.grid(&mut svg);
        panel.curve(&mut svg, points, Pen::curve(COLOURS[0], Dash::Solid));
        panel.frame(&mut svg);
        panel.axis(&mut svg, Side::Left, name);
        if index + 1 == curves.len() {
            panel.axis(&mut svg, Side::Bottom, "t");
        }
    }
    svg.finish()
}
