//! An image of a plane of the grid, with the contours of the potential.

use zassenhaus_runtime::Problem;

use super::canvas::image::Image;
use super::canvas::{Segment, contours, extent};
use super::ranges::{AXES, range_under};
use super::record::{Projection, View};

const CONTOURS: u8 = 8;
/// The points along each axis from which contours are traced.
const RESOLUTION: usize = 128;

pub(super) struct Plane<'a> {
    problem: &'a Problem,
    view: &'a View,
    /// Wherever the images have something to show.
    density: Vec<f64>,
}

impl<'a> Plane<'a> {
    pub(super) fn new(problem: &'a Problem, view: &'a View, density: Vec<f64>) -> Self {
        Self {
            problem,
            view,
            density,
        }
    }

    /// `potential` is on the whole grid, with each level's own.
    pub(super) fn image(&self, caption: String, values: Vec<f64>, potential: &[f64]) -> Image {
        let View {
            axes, projection, ..
        } = self.view;
        Image {
            caption,
            axes: [0, 1].map(|index| (AXES[axes[index]], projection.edges(index))),
            shape: [0, 1].map(|index| projection.centres(index).len()),
            values,
            contours: self.contours(self.view.part(potential, self.problem.grid().points())),
        }
    }

    /// Those of the least potential along the line of sight, from its bottom to a little above the
    /// density.
    fn contours(&self, potential: &[f64]) -> Vec<Segment> {
        let least = self.view.projection.least(potential);
        let (bottom, top) = extent(least.iter().copied()).unwrap_or_default();
        let [low, high] = match range_under(&least, &self.density) {
            Some([low, high]) if low < high => {
                let room = (high - low) / 2.0;
                [bottom.max(low - room), top.min(high + room)]
            }
            _ => [bottom, top],
        };
        let level = |index| low + (high - low) * (f64::from(index) + 0.5) / f64::from(CONTOURS);
        let levels: Vec<_> = (0..CONTOURS).map(level).collect();
        let coarse = Projection::new(self.problem.grid(), &self.view.axes, RESOLUTION);
        contours(
            &coarse.centres(0),
            &coarse.centres(1),
            &coarse.least(potential),
            &levels,
        )
    }
}
