//! The density at a few times, reduced to what a picture can show.

use num_complex::Complex64;
use zassenhaus_runtime::Grid;

use super::projection::Projection;
use super::stored::{self, Damaged};

/// Each still: its time, and then its views.
const TAG: &[u8] = b"stills01";

/// What one picture shows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct View {
    /// The density is integrated over the others.
    pub axes: Vec<usize>,
    /// With none, all levels together.
    pub level: Option<usize>,
    pub projection: Projection,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Still {
    pub time: f64,
    /// One for each view.
    pub densities: Vec<Vec<f64>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Stills {
    points: usize,
    pub(crate) views: Vec<View>,
    pub(crate) taken: Vec<Still>,
}

impl View {
    /// The three planes of a space, or else each level by itself.
    pub(crate) fn all(grid: &Grid, levels: usize) -> Vec<Self> {
        let view = |axes: &[usize], level| Self {
            projection: Projection::new(grid, axes, if axes.len() == 1 { 600 } else { 200 }),
            axes: axes.into(),
            level,
        };
        match (grid.dimensions(), levels) {
            (3, _) => [[0, 1], [0, 2], [1, 2]]
                .map(|axes| view(&axes, None))
                .into(),
            (axes, 1) => vec![view(&[0, 1][..axes], None)],
            (axes, _) => (0..levels)
                .map(|level| view(&[0, 1][..axes], Some(level)))
                .collect(),
        }
    }

    /// The part of `values` that this shows, if each level has so many `points`.
    pub(crate) fn part<'a, T>(&self, values: &'a [T], points: usize) -> &'a [T] {
        self.level
            .map_or(values, |level| &values[level * points..][..points])
    }
}

impl Stills {
    pub fn new(grid: &Grid, levels: usize) -> Self {
        Self {
            points: grid.points(),
            views: View::all(grid, levels),
            taken: Vec::new(),
        }
    }

    /// The spans between the stills of a gallery: six fit if there is one view, and else four.
    pub fn intervals(grid: &Grid, levels: usize) -> usize {
        if grid.dimensions() == 2 && levels == 1 {
            5
        } else {
            3
        }
    }

    pub fn push(&mut self, time: f64, state: &[Complex64]) {
        let density = |view: &View| {
            (view.projection).integral(view.part(state, self.points), Complex64::norm_sqr)
        };
        let densities = self.views.iter().map(density).collect();
        self.taken.push(Still { time, densities });
    }

    /// A form that [`Self::restore`] takes back exactly.
    pub fn to_bytes(&self) -> Vec<u8> {
        let numbers = (self.taken.iter()).flat_map(|still| {
            [&still.time]
                .into_iter()
                .chain(still.densities.iter().flatten())
        });
        stored::encode(TAG, numbers.copied())
    }

    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), Damaged> {
        let mut numbers = &stored::decode(TAG, bytes)?[..];
        while let Some(&time) = numbers.split_off_first() {
            let mut density = |view: &View| {
                numbers
                    .split_off(..view.projection.bins())
                    .map(<[_]>::to_vec)
            };
            let densities = self.views.iter().map(&mut density).collect::<Option<_>>();
            self.taken.push(Still {
                time,
                densities: densities.ok_or(Damaged)?,
            });
        }
        Ok(())
    }
}
