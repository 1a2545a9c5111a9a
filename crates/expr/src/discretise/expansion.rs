//! Expands a formula in `x` around the zeros of a divisor.

use super::laurent::{Expander, Inexact, Laurent};
use crate::analyse::{Interval, Scanner, Search, Switch, switches};
use crate::formula::{Expansion, Expr, Fault, Graph, Point, Series, Variable};
use crate::table::polynomial::MOST_TERMS;

/// A divisor with more zeros than this is left as it is.
const MOST_ZEROS: usize = 4096;

/// The zeros of a divisor in a range of `x`, and the means to look at formulas around them.
pub(super) struct Zeros<'a> {
    range: Interval,
    places: Vec<Inexact>,
    expander: &'a mut Expander,
}

fn on_line(x: f64) -> Point {
    Point::at([x, 0.0, 0.0], 0.0)
}

fn trips(switch: &Switch, range: Interval, search: &mut Search) -> Vec<f64> {
    Scanner::new(switch, Variable::X, search).scan(range, on_line(0.0), search)
}

impl<'a> Zeros<'a> {
    pub(super) fn of(
        divisor: &Expr,
        range: Interval,
        expander: &'a mut Expander,
        search: &mut Search,
    ) -> Option<Self> {
        let mut zeros = Self {
            range,
            places: Vec::new(),
            expander,
        };
        zeros.include(divisor, &trips(&Switch::pole("", divisor), range, search));
        (!zeros.places.is_empty()).then_some(zeros)
    }

    /// Adds the zeros of a divisor, given roughly.
    fn include(&mut self, divisor: &Expr, rough: &[f64]) {
        let (graph, mut places) = (Graph::of(divisor), self.places.clone());
        if rough.len() <= MOST_ZEROS {
            places.extend(rough.iter().map(|&x| self.polished(&graph, x)));
        }
        places.sort_by(|a, b| a.value.total_cmp(&b.value));
        places.dedup_by(|a, b| self.coincide(a.value, b.value));
        self.places = places;
    }

    /// A search places a double zero only to the square root of round-off.
    fn coincide(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-7 * self.range.width()
    }

    /// Newton's method on the highest derivative that vanishes nearby, whose zero is simple.
    fn polished(&mut self, divisor: &Graph, start: f64) -> Inexact {
        const HIGHEST_MULTIPLICITY: i32 = 8;
        let mut zero = Inexact::rounded(start, 0.0);
        for _ in 0..3 {
            let Some((series, length, 1)) = self.expand(divisor, zero, 1.0) else {
                break;
            };
            let step =
                |m: i32, size: f64| length * size / (f64::from(m) * series.coefficient(m).value);
            let steps = (1..=HIGHEST_MULTIPLICITY)
                .rev()
                .map(|m| step(m, series.coefficient(m - 1).value));
            match steps.into_iter().find(|&step| self.coincide(step, 0.0)) {
                // The divisor's own round-off tells how well its zero can be known.
                Some(0.0) => {
                    let error = step(series.lowest.max(1), series.noise).abs();
                    return Inexact::rounded(zero.value, error);
                }
                Some(step) => zero = Inexact::rounded(zero.value - step, 0.0),
                None => break,
            }
            if zero.value.abs() < 1e-20 * self.range.width() {
                zero = Inexact::default();
            }
        }
        zero
    }

    /// The series in `w`, where `x = centre + side · length · w^power`, with that length and power.
    /// The power 2 serves a square root, and a shorter length a series that would overflow.
    fn expand(
        &mut self,
        graph: &Graph,
        centre: Inexact,
        side: f64,
    ) -> Option<(Laurent, f64, usize)> {
        let lengths = [1e-2, 1e-6, 1e-10].map(|share| share * self.range.width());
        let mut tries = lengths
            .into_iter()
            .flat_map(|length| [(length, 1), (length, 2)]);
        tries.find_map(|(length, power)| {
            let x = Laurent::around(centre, side * length, power);
            let series = self.expander.expand(graph, &x)?;
            (series.terms.iter().all(|term| term.value.is_finite()))
                .then_some((series, length, power))
        })
    }

    /// Whether the formula vanishes or is infinite at one of the zeros.
    pub(super) fn affect(&mut self, formula: &Expr) -> bool {
        let graph = Graph::of(formula);
        self.places.clone().into_iter().any(|centre| {
            let mut sides = [1.0, -1.0].into_iter();
            sides.any(|side| (self.expand(&graph, centre, side)).is_some_and(|e| e.0.lowest != 0))
        })
    }

    /// The expansions at those zeros where the formula has a limit, if there are any.
    pub(super) fn series(&mut self, formula: &Expr, search: &mut Search) -> Option<Series> {
        let graph = Graph::of(formula);
        let mut faults = Vec::new();
        for switch in switches(&graph)
            .iter()
            .filter(|s| s.argument.depends_on_space())
        {
            let places = trips(switch, self.range, search);
            let is_known = |&at: &f64| self.places.iter().any(|zero| self.coincide(zero.value, at));
            if switch.is_quotient() && !places.iter().all(is_known) {
                self.include(&switch.argument, &places);
            }
            faults.extend(places.into_iter().map(|at| Fault {
                at,
                name: switch.name.clone(),
                derivative: switch.derivative,
                is_pole: switch.is_pole,
            }));
        }
        let mut expansions = Vec::new();
        for centre in self.places.clone() {
            let others = faults
                .iter()
                .map(|fault| fault.at)
                .chain(self.places.iter().map(|place| place.value));
            let room = (others.filter(|&at| !self.coincide(at, centre.value)))
                .fold(self.range.width(), |room, at| {
                    room.min((at - centre.value).abs() / 2.0)
                });
            expansions.extend(self.expansion(&graph, centre, room));
        }
        for Expansion { centre, sides, .. } in &expansions {
            faults.retain(|fault| !self.coincide(fault.at, *centre));
            faults.extend(first_difference(sides).map(|derivative| Fault {
                at: *centre,
                name: "a corner".into(),
                derivative,
                is_pole: false,
            }));
        }
        (!expansions.is_empty()).then_some(Series { expansions, faults })
    }

    /// The widest expansion that converges well and meets the formula at both ends. The wider it
    /// is, the less the formula's own derivatives cancel beyond it.
    fn expansion(&mut self, graph: &Graph, zero: Inexact, room: f64) -> Option<Expansion> {
        let [below, above] = [-1.0, 1.0].map(|side| {
            let expanded = self.expand(graph, zero, side);
            expanded.map(|(series, length, power)| Some((taylor(&series, power)?, side * length)))
        });
        // A formula that ends at the centre has its limit from the one side.
        let sides = [below.clone().or(above.clone())??, above.or(below)??];
        let centre = zero.value;
        let radii = std::iter::successors(Some(room), |radius| Some(0.8 * radius)).take(160);
        radii.into_iter().find_map(|radius| {
            let sides = sides.each_ref().map(|(terms, length)| {
                let scaled = (0..).zip(terms).map(|(k, c)| c * (radius / length).powi(k));
                scaled.collect::<Vec<f64>>()
            });
            let expansion = Expansion {
                centre,
                radius,
                sides,
            };
            let meets = |x: f64| {
                let value = graph.evaluate(on_line(x), &mut Vec::new());
                value.is_nan()
                    || (value - expansion.derivative(0, x)).abs() <= 1e-9 * expansion.largest(0)
            };
            let is_sound = expansion.sides.iter().all(|terms| converges(terms))
                && first_difference(&expansion.sides) != Some(0)
                && [centre - radius, centre + radius].into_iter().all(meets);
            is_sound.then_some(expansion)
        })
    }
}

/// The coefficients in `w^power`, if no other powers occur, and no negative ones.
fn taylor(series: &Laurent, power: usize) -> Option<Vec<f64>> {
    let powers = 0..series.end().min(MOST_TERMS as i32);
    let is_stray = |p: i32| p % power as i32 != 0 && !series.coefficient(p).is_negligible();
    (series.lowest >= 0 && powers.len() > 8 * power && !powers.clone().any(is_stray)).then(|| {
        powers
            .step_by(power)
            .map(|p| series.coefficient(p).value)
            .collect()
    })
}

/// Whether the last terms are negligible even in a twelfth derivative, and the rest do not cancel.
fn converges(terms: &[f64]) -> bool {
    let size = |terms: &[f64]| terms.iter().map(|c| c.abs()).sum::<f64>();
    let first = terms.iter().position(|&c| c != 0.0).unwrap_or(0);
    let leading = size(&terms[first..terms.len().min(first + 3)]);
    size(terms) <= 4.0 * leading && size(&terms[terms.len() - 4..]) <= 1e-23 * leading
}

/// The lowest power in which the two sides differ.
fn first_difference([below, above]: &[Vec<f64>; 2]) -> Option<usize> {
    let size: f64 = below.iter().chain(above).map(|c| c.abs()).sum();
    (below.iter().zip(above)).position(|(a, b)| (a - b).abs() > 1e-10 * size)
}
