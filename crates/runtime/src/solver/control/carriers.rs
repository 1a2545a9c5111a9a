//! Measures how fast the potential oscillates within a step.

use zassenhaus_expr::{ExprInternals, Tape};
use zassenhaus_kernels::vector;

use crate::fields::oscillation::{NODES, OscillationMeter};
use crate::problem::{Probes, Problem, largest_on};
use crate::solver::setting::Analysis;

/// The points at which a term that does not separate is followed.
const PROBES: usize = 16;

/// A term that does not separate has every harmonic of its carrier. In a scalar potential, which commutes
/// with itself, one that a step cannot resolve leaves only a stray phase. That differs in the step's halves,
/// and shows in the estimate. So harmonics below this part of the term's range need not be resolved.
const WEAK_HARMONIC: f64 = 0.03;

pub(super) struct Carriers {
    meter: OscillationMeter,
    /// The signal of each term that separates, times the largest value of its profile.
    signals: Vec<Tape>,
    /// The terms that do not separate.
    rests: Vec<Tape>,
    probes: Probes,
    /// Those of each signal, and then of each other term at each probe.
    samples: Vec<[f64; NODES]>,
    /// The part of those terms' range that may go unresolved.
    unresolved_share: f64,
}

impl Carriers {
    pub(super) fn new(problem: &Problem, analysis: &Analysis) -> Self {
        let signals = (analysis.parts.iter().flat_map(|part| &part.modes))
            .map(|mode| Tape::of(&[&mode.time * largest_on(&problem.grid, &mode.space)]));
        // A kink that travels past a point would look like an oscillation there.
        let rests = (analysis.parts.iter().filter_map(|part| part.rest.clone()))
            .filter(|rest| analysis.kink.is_none() || rest.kink_in(&problem.region()).is_none())
            .map(|rest| Tape::of(&[rest]));
        let (signals, rests) = (Vec::from_iter(signals), Vec::from_iter(rests));
        let probes = Probes::new(&problem.grid, PROBES);
        Self {
            meter: OscillationMeter::new(),
            samples: vec![[0.0; NODES]; signals.len() + rests.len() * probes.len()],
            signals,
            rests,
            probes,
            unresolved_share: if problem.levels() == 1 {
                WEAK_HARMONIC
            } else {
                0.0
            },
        }
    }

    /// The radians of the fastest oscillation from `t` to `t + h` whose amplitude is above
    /// `negligible`, as far as the meter can tell.
    pub(super) fn radians(&mut self, t: f64, h: f64, negligible: f64) -> f64 {
        let times = self.meter.times(t, h);
        let (of_signals, of_rests) = self.samples.split_at_mut(self.signals.len());
        for (signal, samples) in self.signals.iter_mut().zip(of_signals) {
            signal.signal(&times, samples);
        }
        for (rest, of_probes) in (self.rests.iter_mut()).zip(of_rests.chunks_mut(self.probes.len()))
        {
            for (node, time) in times.into_iter().enumerate() {
                let mut values = [0.0; PROBES];
                rest.evaluate(self.probes.points(), time, &mut values, 0);
                (of_probes.iter_mut().zip(values))
                    .for_each(|(samples, value)| samples[node] = value);
            }
        }
        let (of_signals, of_rests) = self.samples.split_at(self.signals.len());
        let ranges = of_rests.iter().map(|own| vector::extremes(own));
        let range = ranges.map(|(low, high)| high - low).fold(0.0, f64::max);
        let fastest = |samples: &[_], negligible| {
            let radians = samples
                .iter()
                .map(|own| self.meter.radians(own, t, h, negligible));
            radians.fold(0.0, f64::max)
        };
        fastest(of_signals, negligible).max(fastest(
            of_rests,
            negligible.max(self.unresolved_share * range),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fields::oscillation::MOST_RADIANS;
    use crate::problem::Grid;
    use zassenhaus_expr::Scope;

    fn radians(potential: &str, h: f64) -> f64 {
        let potential = Scope::new().parse(potential).unwrap();
        let rows = vec![vec![potential, 0.0.into()], vec![0.0.into(); 2]];
        let problem = Problem::coupled(Grid::new(-1.0, 1.0, 32).unwrap(), rows, Vec::new(), 1e3);
        Carriers::new(&problem, &Analysis::of(&problem)).radians(0.37, h, 1e-9)
    }

    #[test]
    fn a_carrier_is_measured_and_a_far_faster_one_never_passes_for_slow() {
        for h in [1.0, 3.0, 8.0] {
            for potential in ["x*cos(t)", "10*t^2*x + 1e-3*x*sin(t)"] {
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
