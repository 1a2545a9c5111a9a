//! `exp(−iHt/ε)` for a static `H`, with no splitting and so no trouble from walls or jumps.

use num_complex::Complex64;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::{pieces, vector};
use zassenhaus_linear::dense::{Diagonalisation, MOST_ROWS};

use super::bessel::{bessel_j, orders};
use super::energies::Energies;
use super::hamiltonian::Hamiltonian;
use crate::cost;
use crate::problem::Problem;
use crate::propagate::{Space, State, Transforms};
use crate::report::Error;
use crate::solver::setting::PotentialValues;

/// A run takes at least this many steps, so that the limits of the grid are watched on the way.
const FEWEST_STEPS: f64 = 96.0;

/// The most radians in one Chebyshev series, which keeps a run ready to be interrupted.
const LONGEST_SERIES: f64 = 1000.0;

/// The last coefficient of a series.
const NEGLIGIBLE: f64 = 1e-15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ExactMethod {
    /// Its cost depends on the size of the grid alone.
    Diagonalisation,
    /// Tal-Ezer and Kosloff's series, whose cost follows the range of the energies.
    Chebyshev,
}

impl ExactMethod {
    pub(crate) const ALL: [Self; 2] = [Self::Diagonalisation, Self::Chebyshev];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Diagonalisation => "diagonalisation",
            Self::Chebyshev => "chebyshev",
        }
    }

    /// The longest step.
    fn step(self, problem: &Problem, Energies { low, high, .. }: Energies) -> f64 {
        let longest = problem.duration().abs() / FEWEST_STEPS;
        match self {
            Self::Diagonalisation => longest,
            Self::Chebyshev => longest.min(LONGEST_SERIES * 2.0 * problem.epsilon / (high - low)),
        }
    }

    /// The work to cover `time`, with set-up, unless the method does not apply.
    pub(crate) fn effort(self, problem: &Problem, energies: Energies, time: f64) -> Option<f64> {
        let (rows, step) = (problem.length(), self.step(problem, energies));
        match self {
            Self::Diagonalisation => {
                let effort = cost::diagonalisation(rows) + time / step * cost::dense_step(rows);
                (rows <= MOST_ROWS).then_some(effort)
            }
            Self::Chebyshev => {
                let terms = orders(0.5 * (energies.high - energies.low) * step / problem.epsilon);
                Some(
                    time / step
                        * terms as f64
                        * cost::chebyshev_term(problem.grid.layout(), problem.levels()),
                )
            }
        }
    }

    /// The error that rounding leaves after `time`, since an energy is known only to the precision of
    /// the largest that its method meets.
    pub(crate) fn round_off(self, problem: &Problem, energies: Energies, time: f64) -> f64 {
        let own = energies
            .of_inverse
            .filter(|_| self == Self::Diagonalisation);
        f64::EPSILON * own.unwrap_or(energies.largest()) * time / problem.epsilon
    }
}

pub(crate) struct Exact {
    pub(crate) method: ExactMethod,
    pub(crate) longest_step: f64,
    epsilon: f64,
    flow: Flow,
}

enum Flow {
    Dense(Diagonalisation),
    Series(Box<Series>),
}

struct Series {
    hamiltonian: Hamiltonian,
    /// The middle of the spectrum, and its distance from the ends.
    centre: f64,
    radius: f64,
    coefficients: Vec<f64>,
    vectors: [Buffer<Complex64>; 3],
    levels: u64,
}

impl Exact {
    pub(crate) fn new(
        method: ExactMethod,
        problem: &Problem,
        transforms: &Transforms,
    ) -> Result<Self, Error> {
        let mut potential = PotentialValues::at(problem, problem.start);
        let energies @ Energies { low, high, .. } =
            Energies::with_walls_cut_off(problem, &mut potential);
        let hamiltonian = Hamiltonian::with_potential(problem, &transforms.fourier, potential);
        let flow = match method {
            ExactMethod::Diagonalisation => Flow::Dense(hamiltonian.diagonalise(
                problem,
                transforms.fourier.plan(),
                energies,
            )?),
            ExactMethod::Chebyshev => Flow::Series(Box::new(Series {
                hamiltonian,
                centre: low.midpoint(high),
                // A polynomial grows fast outside its interval, so rounding must not put an energy there.
                radius: 0.501 * (high - low),
                coefficients: Vec::with_capacity(orders(1.01 * LONGEST_SERIES) + 2),
                vectors: [(); 3].map(|()| Buffer::zeros(problem.length())),
                levels: problem.levels() as u64,
            })),
        };
        Ok(Self {
            method,
            longest_step: method.step(problem, energies),
            epsilon: problem.epsilon,
            flow,
        })
    }

    /// Moves the state on by `h`, and returns the work.
    pub(crate) fn step(&mut self, transforms: &mut Transforms, state: &mut State, h: f64) -> f64 {
        transforms.align(state, Space::Position);
        let time = h / self.epsilon;
        match &mut self.flow {
            Flow::Dense(dense) => {
                dense.exponentiate(&mut state.values, time);
                cost::dense_step(state.values.len())
            }
            Flow::Series(series) => {
                let products = series.apply(transforms, &mut state.values, time);
                transforms
                    .fourier
                    .count_transforms(2 * series.levels * products);
                products as f64
                    * cost::chebyshev_term(transforms.fourier.shape(), series.levels as usize)
            }
        }
    }
}

impl Series {
    /// `exp(−izs) = Σ (2 − δₙ₀) (−i)ⁿ Jₙ(z) Tₙ(s)`, for `s = (H − centre)/radius`. Returns the products.
    fn apply(&mut self, transforms: &Transforms, u: &mut [Complex64], time: f64) -> u64 {
        bessel_j(
            (self.radius * time).abs(),
            NEGLIGIBLE,
            &mut self.coefficients,
        );
        let [previous, current, next] = &mut self.vectors;
        pieces::copy(current, u);
        let mut phase = Complex64::cis(-self.centre * time);
        let mut own = phase * self.coefficients[0];
        for (n, coefficient) in self.coefficients.iter().enumerate().skip(1) {
            self.hamiltonian
                .apply(transforms.fourier.plan(), current, next);
            let (scale, back) = if n == 1 {
                (1.0 / self.radius, 0.0)
            } else {
                (2.0 / self.radius, -1.0)
            };
            let weights = [scale, -scale * self.centre, back];
            pieces::each(next, |r, next| {
                _ = vector::recur(next, weights, &current[r.clone()], &previous[r])
            });
            phase *= Complex64::new(0.0, -time.signum());
            pieces::each(u, |r, u| {
                vector::combine(u, own, 2.0 * coefficient * phase, &next[r])
            });
            own = Complex64::ONE;
            std::mem::swap(previous, current);
            std::mem::swap(current, next);
        }
        self.coefficients.len() as u64 - 1
    }
}
