//! The lowest eigenstates: on their energies in the well, or as images.

use num_complex::Complex64;
use zassenhaus_runtime::{Eigenstates, Problem};

use super::canvas::graph::{self, Curve, Graph, Layer};
use super::canvas::image::{self, Image, Row, Scale};
use super::canvas::{Axis, COLOURS, Dash, GREY, Pen, Svg, extent};
use super::planes::Plane;
use super::ranges::{overlaid, peak, short};
use super::record::View;

const MOST_CURVES: usize = 24;
const MOST_IMAGES: usize = 24;

pub fn eigenstates(title: &str, problem: &Problem, states: &Eigenstates) -> String {
    match problem.grid().dimensions() {
        1 => curves(title, problem, states).finish(),
        _ => images(title, problem, states).finish(),
    }
}

fn caption(states: &Eigenstates, n: usize) -> String {
    let mark = if states.is_confined_by_box(n) {
        " (box)"
    } else {
        ""
    };
    format!("{n}: {}{mark}", short(states.energies()[n]))
}

/// A state that the box confines is dashed. With levels, each has a curve of the state's colour.
fn curves(title: &str, problem: &Problem, states: &Eigenstates) -> Svg {
    let energies = &states.energies()[..states.energies().len().min(MOST_CURVES)];
    let x = problem.grid().positions();
    let potential = problem.adiabatic_potential_at(problem.start());
    let (lowest, highest) = extent(energies.iter().copied()).unwrap_or_default();
    let bottom = extent(potential.iter().copied()).map_or(lowest, |(least, _)| least.min(lowest));
    // A singular well is far deeper than its lowest level, and is cut off.
    let bottom = if lowest < highest {
        bottom.max(lowest - (highest - lowest))
    } else {
        bottom
    };
    let height = peak([0.45 * (highest - bottom) / energies.len() as f64]);

    let well = |level: &[f64]| {
        Curve::new("V", 0, &x, level.iter().copied()).with_pen(Pen::curve(GREY, Dash::Solid))
    };
    let mut curves: Vec<_> = potential.chunks(x.len()).map(well).collect();
    let mut occupied = Vec::new();
    for (n, energy) in energies.iter().enumerate().rev() {
        let state = states.state(n);
        let peak = peak(state.iter().map(|u| u.norm()));
        let dash = if states.is_confined_by_box(n) {
            Dash::Dashed
        } else {
            Dash::Solid
        };
        for level in state.chunks(x.len()) {
            let curve = Curve::new(
                caption(states, n),
                n,
                &x,
                level.iter().map(|u| energy + height * u.re / peak),
            );
            curves.push(curve.with_pen(Pen::curve(COLOURS[n % COLOURS.len()], dash)));
            let points = x.iter().zip(level).filter(|(_, u)| u.norm() > 1e-3 * peak);
            occupied.extend(extent(points.map(|(x, _)| *x)).map(<[f64; 2]>::from));
        }
    }
    let (left, right) = extent(occupied.concat()).unwrap_or_default();
    let room = 0.2 * (right - left);
    let graph = Graph {
        width: 640.0,
        x_label: Some("x".into()),
        x: Axis::linear([x[0].max(left - room), x[x.len() - 1].min(right + room)]),
        front: Layer {
            label: "energy, with Re u drawn on each".into(),
            axis: Axis::linear([bottom, highest + height]).padded(0.04, 0.1),
            curves,
        },
        back: None,
    };
    graph::sheet(title, &[vec![graph]], 480.0)
}

/// The real part in two dimensions, and projections of the density in three.
fn images(title: &str, problem: &Problem, states: &Eigenstates) -> Svg {
    let (grid, potential) = (problem.grid(), problem.potential_at(problem.start()));
    let views = View::all(grid, problem.levels());
    let count = states.energies().len().min(MOST_IMAGES / views.len());
    let (scale, label, value): (_, _, fn(&Complex64) -> f64) = match grid.dimensions() {
        2 => (Scale::Signed, "Re u over its peak", |u| u.re),
        _ => (Scale::Root, "density over its peak", Complex64::norm_sqr),
    };
    let projected = |view: &View, n, value| {
        (view.projection).integral(view.part(states.state(n), grid.points()), value)
    };
    let plane = |view| {
        let density: fn(&Complex64) -> f64 = Complex64::norm_sqr;
        Plane::new(
            problem,
            view,
            overlaid(&Vec::from_iter(
                (0..count).map(|n| projected(view, n, density)),
            )),
        )
    };
    let planes: Vec<_> = views.iter().map(plane).collect();

    let mut images: Vec<Image> = Vec::new();
    for n in 0..count {
        let all: Vec<_> = views.iter().map(|view| projected(view, n, value)).collect();
        let peak = peak(all.iter().flatten().map(|value| value.abs()));
        for ((view, plane), values) in views.iter().zip(&planes).zip(all) {
            let level = view.level.map(|level| format!(", level {level}"));
            let caption = caption(states, n) + &level.unwrap_or_default();
            images.push(plane.image(
                caption,
                values.iter().map(|value| value / peak).collect(),
                &potential,
            ));
        }
    }
    // A state's views stay in one row.
    let columns = views.len() * (4 / views.len()).max(1);
    let mut rows = Vec::new();
    while !images.is_empty() {
        let images = images.drain(..columns.min(images.len())).collect();
        rows.push(Row {
            images,
            scale,
            peak: 1.0,
            label,
        });
    }
    image::sheet(title, &rows, [220.0; 2])
}
