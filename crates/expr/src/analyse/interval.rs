//! Intervals, their arithmetic, and boxes of them.

use crate::formula::{Coordinates, Point, Variable};

/// A closed interval. Its ends may be infinite, but are never NaN.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(crate) const EVERYTHING: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };

    /// The interval between two numbers in either order, or everything if one is NaN.
    pub(crate) fn between(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() {
            Self::EVERYTHING
        } else {
            Self {
                low: a.min(b),
                high: a.max(b),
            }
        }
    }

    pub(crate) fn point(value: f64) -> Self {
        Self::between(value, value)
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    /// The point this `fraction` of the way along. The ends are exact.
    pub(crate) fn at(self, fraction: f64) -> f64 {
        self.low * (1.0 - fraction) + self.high * fraction
    }

    pub(crate) fn halves(self) -> [Self; 2] {
        [
            Self {
                high: self.at(0.5),
                ..self
            },
            Self {
                low: self.at(0.5),
                ..self
            },
        ]
    }

    pub(crate) fn ends(self) -> [Self; 2] {
        [self.low, self.high].map(Self::point)
    }

    /// The width at which bisection stops.
    pub(crate) fn resolution(self) -> f64 {
        (1e-12 * self.width()).max(16.0 * f64::EPSILON * self.abs().high)
    }

    pub(crate) fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub(crate) fn strictly_contains(self, value: f64) -> bool {
        self.low < value && value < self.high
    }

    pub(crate) fn abs(self) -> Self {
        Self {
            low: self.low.max(-self.high).max(0.0),
            high: self.high.max(-self.low),
        }
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    pub(crate) fn clamp(self, low: f64, high: f64) -> Self {
        Self {
            low: self.low.clamp(low, high),
            high: self.high.clamp(low, high),
        }
    }

    pub(crate) fn times(self, other: Self) -> Self {
        // An infinite end stands for large finite numbers, which zero annihilates.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let row = |a| Self::between(product(a, other.low), product(a, other.high));
        row(self.low).hull(row(self.high))
    }

    pub(crate) fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (0.0, high) if high > 0.0 => Self::between(1.0 / high, f64::INFINITY),
            _ if self.contains(0.0) => Self::EVERYTHING,
            (low, high) => Self::between(1.0 / low, 1.0 / high),
        }
    }

    /// Whether it contains `phase` plus some multiple of `period`.
    pub(crate) fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= (self.high - phase) / period
    }
}

/// A box of positions and times.
pub type Region = Coordinates<Interval>;

impl Region {
    /// The box with these ends, in either order, along each of up to three axes and in time.
    pub fn new(axes: &[[f64; 2]], [start, end]: [f64; 2]) -> Self {
        let span = |axis: usize| {
            let [a, b] = axes.get(axis).copied().unwrap_or_default();
            Interval::between(a, b)
        };
        Self::at(std::array::from_fn(span), Interval::between(start, end))
    }

    pub(crate) fn centre(self) -> Point {
        self.map(|span| span.at(0.5))
    }

    /// The boxes made by taking, along each of the `variables`, each of its `parts`.
    pub(crate) fn lattice<P: IntoIterator<Item = Interval>>(
        self,
        variables: impl IntoIterator<Item = Variable>,
        parts: impl Fn(Interval) -> P,
    ) -> Vec<Self> {
        variables.into_iter().fold(vec![self], |boxes, variable| {
            let divide = |whole: Self| {
                (parts(whole[variable]).into_iter()).map(move |part| whole.with(variable, part))
            };
            boxes.into_iter().flat_map(divide).collect()
        })
    }
}
