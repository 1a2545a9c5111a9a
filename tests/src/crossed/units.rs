//! The units in which the solver is given a problem.

use super::formula::rounded;
use crate::random::Random;

/// What the reduced units of an equation are in a problem file, and where their zeros lie.
pub(super) struct Units {
    pub(super) name: &'static str,
    pub(super) epsilon: f64,
    pub(super) length: f64,
    pub(super) time: f64,
    pub(super) position_zero: f64,
    pub(super) time_zero: f64,
}

impl Units {
    /// Units for an equation with this reduced mass and duration.
    pub(super) fn draw(random: &mut Random, reduced_mass: f64, duration: f64) -> Self {
        let choices = [
            ("plain units", 1.0, 1.0, random.scale(0.01, 2.0)),
            (
                "atomic units",
                1.0,
                random.scale(2e3, 1e5),
                random.scale(10.0, 300.0),
            ),
            ("SI units", 1.0546e-34, 1.4e-25, random.scale(1e-15, 1e-5)),
            (
                "small epsilon",
                random.scale(1e-4, 3e-2),
                1.0,
                random.scale(0.3, 3.0) / reduced_mass,
            ),
        ];
        let (name, epsilon, mass, time) = choices[random.pick(&[0, 0, 1, 2, 3])];
        let length = (reduced_mass * epsilon * time / mass).sqrt();
        let lateness = [0.0, 0.0, -0.5, random.between(-5.0, 5.0)];
        Self {
            name,
            epsilon: rounded(epsilon),
            length: rounded(length),
            time: rounded(time),
            position_zero: rounded(random.pick(&[0.0, 0.0, 20.0]) * length),
            time_zero: rounded(random.pick(&lateness) * duration * time),
        }
    }

    pub(super) fn position_of(&self, reduced: f64) -> f64 {
        self.position_zero + self.length * reduced
    }

    pub(super) fn time_of(&self, reduced: f64) -> f64 {
        self.time_zero + self.time * reduced
    }

    pub(super) fn mass_of(&self, reduced: f64) -> f64 {
        reduced * self.epsilon * self.time / self.length.powi(2)
    }

    /// The constants by which formulas speak in reduced units: `X`, `Y` and `Z` for position, `T`
    /// for time, and `energy`.
    pub(super) fn constants(&self, axes: usize) -> Vec<(String, String)> {
        let reduced = |name: &str, zero: f64, unit: f64| {
            let text = match zero {
                0.0 => format!("{name}/{unit:?}"),
                ..0.0 => format!("({name} + {:?})/{unit:?}", -zero),
                _ => format!("({name} - {zero:?})/{unit:?}"),
            };
            (name.to_uppercase(), text)
        };
        (["x", "y", "z"][..axes].iter())
            .map(|name| reduced(name, self.position_zero, self.length))
            .chain([
                reduced("t", self.time_zero, self.time),
                (
                    "energy".into(),
                    format!("{:?}/{:?}", self.epsilon, self.time),
                ),
            ])
            .collect()
    }
}
