//! The symbols at the points of a series.

use std::f64::consts::TAU;

use super::style::Pen;
use super::svg::{Point, Svg};

/// The symbol at each point of a series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Marker {
    Circle,
    /// A regular polygon whose first corner is `turn` of a full turn from the top.
    Polygon {
        corners: u8,
        turn: f64,
    },
}

impl Marker {
    pub(crate) fn nth(index: usize) -> Self {
        let polygon = |corners, turn| Self::Polygon { corners, turn };
        let markers = [
            Self::Circle,
            polygon(4, 0.125),
            polygon(3, 0.0),
            polygon(4, 0.0),
            polygon(3, 0.5),
            polygon(5, 0.0),
            polygon(3, 0.25),
            polygon(3, 0.75),
        ];
        markers[index % markers.len()]
    }

    /// On a dashed line the marker is hollow and larger, so that it rings a solid one at its place.
    pub(crate) fn draw(self, svg: &mut Svg, (x, y): Point, pen: Pen) {
        let (fill, size) = if pen.is_dashed() {
            ("none", 1.7)
        } else {
            (pen.colour, 1.0)
        };
        let outline = Pen::thin(pen.colour);
        match self {
            Self::Circle => svg.circle((x, y), 3.0 * size, fill, outline),
            Self::Polygon { corners, turn } => {
                let radius = size * (2.0 + 7.0 / f64::from(corners));
                let angles = (0..corners)
                    .map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
                let corners: Vec<_> = angles
                    .map(|angle| (x + radius * angle.sin(), y - radius * angle.cos()))
                    .collect();
                svg.polygon(&corners, fill, outline);
            }
        }
    }
}
