//! The correlation `Im⟨λ|A|u⟩` of each profile `A`, with its first two derivatives in time.
//!
//! The derivatives of `u` and `λ` come from the equation itself, by applying `H` twice.

use num_complex::Complex64;
use zassenhaus_expr::Expr;
use zassenhaus_expr::ExprInternals;
use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::pieces;
use zassenhaus_kernels::simd::vectorised;

use super::function::GridFunction;
use super::terms::Profile;
use crate::problem::{Entry, Problem};
use crate::propagate::{Space, State, Transforms};
use crate::solver::setting::Analysis;
use crate::solver::spectral::Kinetic;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Correlation {
    /// The value, and its first and second derivatives.
    pub(super) jet: [f64; 3],
    /// `‖Au‖²`.
    pub(super) image_squared: f64,
}

/// A state `v`, with `iε v′` and `(iε)² v″`.
struct Jet {
    state: State,
    higher: [Vec<Complex64>; 2],
}

impl Jet {
    fn orders(&self) -> [&[Complex64]; 3] {
        [&self.state.values, &self.higher[0], &self.higher[1]]
    }
}

/// The terms of a matrix of functions.
type Matrix = Vec<(Entry, GridFunction)>;

pub(super) struct Correlator<'a> {
    problem: &'a Problem,
    kinetic: Kinetic,
    potential: Matrix,
    /// `∂V/∂t`. It is empty for one level, where it commutes with every profile and so drops out.
    slope: Matrix,
    /// Each profile's entry of the matrix, and its values followed by any derivatives in time.
    profiles: Vec<(Entry, Vec<GridFunction>)>,
    state: Jet,
    costate: Jet,
    /// At each point, `Im(conj(λ)·u)` for one entry of the matrix, its two derivatives in time, and
    /// `|u|²`.
    densities: Vec<[f64; 4]>,
}

impl<'a> Correlator<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        analysis: &Analysis,
        fourier: &Fourier,
        profiles: &[Profile],
    ) -> Self {
        let on_grid = |expr: &Expr| GridFunction::new(&problem.grid, expr);
        let parts = || (problem.parts().iter().map(|part| part.entry)).zip(&analysis.functions);
        let profile = |Profile { entry, expr }: &Profile| {
            let orders = if expr.depends_on_t() { 2 } else { 0 };
            (
                *entry,
                expr.jet_in_time(orders).iter().map(on_grid).collect(),
            )
        };
        let jet = || Jet {
            state: State::reserved(problem),
            higher: [(); 2].map(|()| vec![Complex64::ZERO; problem.length()]),
        };
        Self {
            problem,
            kinetic: Kinetic::new(problem, fourier),
            potential: parts().map(|(entry, v)| (entry, on_grid(v))).collect(),
            slope: parts()
                .filter(|(_, v)| problem.levels() > 1 && v.depends_on_t())
                .map(|(entry, v)| (entry, on_grid(&v.jet_in_time(1)[1])))
                .collect(),
            profiles: profiles.iter().map(profile).collect(),
            state: jet(),
            costate: jet(),
            densities: vec![[0.0; 4]; problem.grid.points()],
        }
    }

    /// The correlation of each profile, with the potential taken at time `t`. They are sums over
    /// the grid, without the volume of a cell.
    pub(super) fn measure(
        &mut self,
        transforms: &mut Transforms,
        costate: &State,
        state: &State,
        t: f64,
    ) -> Vec<Correlation> {
        let functions = self.potential.iter_mut().chain(&mut self.slope);
        functions.for_each(|(_, function)| function.move_to(t));
        let levels = self.problem.levels();
        for (jet, from, is_adjoint) in [
            (&mut self.state, state, false),
            (&mut self.costate, costate, true),
        ] {
            jet.state.copy_from(from);
            transforms.align(&mut jet.state, Space::Position);
            let mut apply = |vector: &[Complex64], image: &mut [Complex64]| {
                self.kinetic.apply(transforms.fourier.plan(), vector, image);
                transforms.fourier.count_transforms(2 * levels as u64);
                for (entry, v) in &self.potential {
                    let is_conjugated = is_adjoint && entry.is_damping();
                    let sign = if is_conjugated { -1.0 } else { 1.0 };
                    entry.add_product(sign.into(), &v.values, vector, image);
                }
            };
            let [first, second] = &mut jet.higher;
            apply(&jet.state.values, first);
            apply(first, second);
            let scale = Complex64::I * self.problem.epsilon;
            for (entry, v) in &self.slope {
                entry.add_product(scale, &v.values, &jet.state.values, second);
            }
        }

        let mut correlations = vec![Correlation::default(); self.profiles.len()];
        let mut entries: Vec<Entry> = self.profiles.iter().map(|profile| profile.0).collect();
        entries.sort();
        entries.dedup();
        for entry in entries {
            self.fill_densities(entry);
            let own = (self.profiles.iter_mut().zip(&mut correlations))
                .filter(|(profile, _)| profile.0 == entry);
            for ((_, orders), correlation) in own {
                orders.iter_mut().for_each(|function| function.move_to(t));
                *correlation = correlate(orders, &self.densities);
            }
        }
        correlations
    }

    fn fill_densities(&mut self, entry: Entry) {
        let (points, rate) = (self.densities.len(), self.problem.epsilon.recip());
        let (costate, state) = (self.costate.orders(), self.state.orders());
        pieces::each(&mut self.densities, |range, densities| {
            densities.fill([0.0; 4]);
            for (row, column, weight) in entry.elements(self.problem.levels()) {
                let costate = costate.map(|v| &v[row * points..][range.clone()]);
                let state = state.map(|v| &v[column * points..][range.clone()]);
                add_densities(densities, costate, weight, state, rate);
            }
        });
    }
}

/// Sums a profile against the densities, by Leibniz's rule. `orders` has the profile and its
/// derivatives in time.
fn correlate(orders: &[GridFunction], densities: &[[f64; 4]]) -> Correlation {
    let sums = |order: usize| {
        let Some(GridFunction { values, .. }) = orders.get(order) else {
            return [0.0; 4];
        };
        let of_piece = |r: std::ops::Range<usize>| weigh(&densities[r.clone()], &values[r]);
        pieces::survey(densities.len(), of_piece, pieces::add)
    };
    let [a, slope, curvature] = [0, 1, 2].map(sums);
    Correlation {
        jet: [a[0], a[1] + slope[0], a[2] + 2.0 * slope[1] + curvature[0]],
        image_squared: a[3],
    }
}

vectorised!(
    fn add_densities(
        _simd: S,
        densities: &mut [[f64; 4]],
        costate: [&[Complex64]; 3],
        weight: Complex64,
        state: [&[Complex64]; 3],
        rate: f64,
    ) {
        let count = densities.len();
        let ([l0, l1, l2], [u0, u1, u2]) = (costate, state);
        let (l0, l1, l2) = (&l0[..count], &l1[..count], &l2[..count]);
        let (u0, u1, u2) = (&u0[..count], &u1[..count], &u2[..count]);
        for (j, density) in densities.iter_mut().enumerate() {
            let (l0, l1, l2) = (l0[j].conj(), l1[j].conj(), l2[j].conj());
            let (u0, u1, u2) = (u0[j], u1[j], u2[j]);
            density[0] += (weight * (l0 * u0)).im;
            density[1] += (weight * (l1 * u0 - l0 * u1)).re * rate;
            density[2] += (weight * (2.0 * l1 * u1 - l2 * u0 - l0 * u2)).im * (rate * rate);
            density[3] += u0.norm_sqr();
        }
    }
);

vectorised!(
    /// Sums each density times the profile, but the last one times the profile's square.
    fn weigh(_simd: S, densities: &[[f64; 4]], profile: &[f64]) -> [f64; 4] {
        let mut sums = [0.0; 4];
        for (density, &a) in densities.iter().zip(profile) {
            let weights = [a, a, a, a * a];
            for k in 0..4 {
                sums[k] += density[k] * weights[k];
            }
        }
        sums
    }
);
