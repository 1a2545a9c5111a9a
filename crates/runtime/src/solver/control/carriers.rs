//! Measures how fast the potential oscillates within a step.
//!
//! Over a step of `2θ` radians, the Legendre coefficients of an oscillation stay level up to degree
//! `θ`, and then fall by `θ/(2n)` from each degree `n` to the next. So their fall gives `θ`. An
//! oscillation that is too fast for the nodes leaves them level, and cannot pass for a slow one.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::Tape;

use crate::fields::gauss;
use crate::problem::{Probes, Problem, largest_on};
use crate::solver::setting::Analysis;

const NODES: usize = 16;

/// The degrees at which the fall is measured. Below them are the polynomials that a table is made
/// of, and above them too few coefficients are left to tell a fall from chance.
const DEGREES: std::ops::RangeInclusive<usize> = 5..=12;

/// The most radians in a step that the measurement tells apart from far more.
pub(super) const MOST_RADIANS: f64 = 10.0;

/// The points at which a term that does not separate is followed.
const PROBES: usize = 16;

/// Below this part of a signal, its coefficients are those of its rounding errors.
const NOISE: f64 = 1e-11;

pub(super) struct Carriers {
    nodes: [f64; NODES],
    /// For each node, the weight of its sample in each coefficient.
    weights: [[f64; NODES]; NODES],
    /// The signal of each term that separates, times the largest value of its profile.
    signals: Vec<Tape>,
    /// The terms that do not separate.
    rests: Vec<Tape>,
    probes: Probes,
}

impl Carriers {
    pub(super) fn new(problem: &Problem, analysis: &Analysis) -> Self {
        let rule = gauss::rule(NODES);
        let weights = std::array::from_fn(|node| {
            let (node, weight) = rule[node];
            let mut weights = gauss::coefficient_weights(node, weight);
            std::array::from_fn(|_| weights.next().unwrap_or(0.0))
        });
        let signals = (analysis.parts.iter().flat_map(|part| &part.modes))
            .map(|mode| Tape::of(&[&mode.time * largest_on(&problem.grid, &mode.space)]));
        // A kink that travels past a point would look like an oscillation there.
        let rests = (analysis.parts.iter().filter_map(|part| part.rest.clone()))
            .filter(|rest| analysis.kink.is_none() || rest.kink_in(&problem.region()).is_none());
        Self {
            nodes: std::array::from_fn(|node| rule[node].0),
            weights,
            signals: signals.collect(),
            rests: rests.map(|rest| Tape::of(&[rest])).collect(),
            probes: Probes::new(&problem.grid, PROBES),
        }
    }

    /// The radians of the fastest oscillation from `t` to `t + h` whose amplitude is above
    /// `negligible`. Beyond [`MOST_RADIANS`], the figure is too low.
    pub(super) fn radians(&mut self, t: f64, h: f64, negligible: f64) -> f64 {
        let times = self.nodes.map(|node| t + node * h);
        let time_rounding = 32.0 * f64::EPSILON * (t / h).abs();
        let radians_of =
            |samples: &_| radians_of(samples, &self.weights, negligible, time_rounding);
        let mut most: f64 = 0.0;
        for signal in &mut self.signals {
            let mut samples = [0.0; NODES];
            signal.signal(&times, &mut samples);
            most = most.max(radians_of(&samples));
        }
        for rest in &mut self.rests {
            let mut rows = [[0.0; PROBES]; NODES];
            for (row, time) in rows.iter_mut().zip(times) {
                rest.evaluate(self.probes.points(), time, row, 0);
            }
            for probe in 0..self.probes.len() {
                let samples = rows.map(|row| row[probe]);
                most = most.max(radians_of(&samples));
            }
        }
        most
    }
}

/// Zero if the samples are those of a low polynomial, or are not finite. `time_rounding` is how far
/// off their times may be, as a fraction of the step.
fn radians_of(
    samples: &[f64; NODES],
    weights: &[[f64; NODES]; NODES],
    negligible: f64,
    time_rounding: f64,
) -> f64 {
    let mut coefficients = [0.0; NODES];
    for (sample, weights) in samples.iter().zip(weights) {
        for (coefficient, weight) in coefficients.iter_mut().zip(weights) {
            *coefficient += sample * weight;
        }
    }
    // The mean square of all that has this degree or a higher one.
    let mut tails = [0.0; NODES + 1];
    for degree in (0..NODES).rev() {
        tails[degree] = tails[degree + 1] + coefficients[degree].powi(2) / (2 * degree + 1) as f64;
    }
    let noise = NOISE.powi(2) * tails[0] + time_rounding.powi(2) * tails[1];
    let floor = negligible.powi(2).max(noise);
    // Two degrees at a time, since an even or an odd signal lacks every other one.
    let radians =
        |degree: usize| 4.0 * degree as f64 * (tails[degree] / tails[degree - 2]).sqrt().sqrt();
    let highest = DEGREES.rev().find(|&degree| tails[degree] > floor);
    highest.map_or(0.0, radians)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Grid;
    use zassenhaus_expr::Scope;

    fn radians(potential: &str, h: f64) -> f64 {
        let potential = Scope::new().parse(potential).unwrap();
        let problem = Problem::new(
            Grid::new(-1.0, 1.0, 32).unwrap(),
            potential,
            Vec::new(),
            1e3,
        );
        Carriers::new(&problem, &Analysis::of(&problem)).radians(0.37, h, 1e-9)
    }

    #[test]
    fn a_carrier_is_measured_and_a_far_faster_one_never_passes_for_slow() {
        for h in [1.0, 3.0, 8.0] {
            for potential in ["x*cos(t)", "1e3*t^2*x + 1e-3*x*sin(t)"] {
                let found = radians(potential, h);
                assert!(
                    (0.75 * h..1.35 * h).contains(&found),
                    "{potential}: {found}"
                );
            }
        }
        for n in 0..2000 {
            let h = 14.0 + 0.49 * f64::from(n);
            assert!(radians("x*cos(t)", h) > MOST_RADIANS, "{h}");
        }
        assert!(radians("exp(-(x - 0.1*sin(t))^2)", 50.0) > MOST_RADIANS);
        assert_eq!(radians("x*(t^3 + 1e-11*cos(t))", 1.0), 0.0);
    }
}
