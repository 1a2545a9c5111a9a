//! The solvers on Hamiltonians whose spectra are known.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use zassenhaus_kernels::fft::Plan;

use super::dense::Diagonalisation;
use super::lowest::{self, Eigenpairs};
use super::operator::{Failure, Operator};
use super::preconditioner::Preconditioner;

/// `(p − drift)²/2 + V` on a cube from `−reach` to `reach`.
struct Model {
    shape: Vec<usize>,
    plan: Plan,
    positions: Vec<Vec<f64>>,
    kinetic: Vec<f64>,
    potential: Vec<f64>,
    drift: f64,
    products: usize,
}

/// All combinations of one value for each axis, in C order.
fn mesh(axes: impl Iterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
    axes.fold(vec![vec![]], |points, axis| {
        let extend = |point: &Vec<f64>| {
            axis.iter()
                .map(|&x| [&point[..], &[x]].concat())
                .collect::<Vec<_>>()
        };
        points.iter().flat_map(extend).collect()
    })
}

impl Model {
    fn new(shape: &[usize], reach: f64, potential: impl Fn(&[f64]) -> f64) -> Self {
        Self::drifting(shape, reach, 0.0, potential)
    }

    fn drifting(
        shape: &[usize],
        reach: f64,
        drift: f64,
        potential: impl Fn(&[f64]) -> f64,
    ) -> Self {
        let plan = Plan::new(shape);
        let axis = |&n: &usize| {
            (0..n)
                .map(|j| reach * (2.0 * j as f64 - n as f64) / n as f64)
                .collect()
        };
        let positions = mesh(shape.iter().map(axis));
        let energies = |(axis, &n): (usize, &usize)| {
            let signed = |j: usize| {
                if 2 * j < n {
                    j as f64
                } else {
                    j as f64 - n as f64
                }
            };
            plan.frequencies(axis)
                .map(|j| (signed(j) * PI / reach - drift).powi(2) / 2.0)
                .collect()
        };
        let kinetic = mesh(shape.iter().enumerate().map(energies));
        Self {
            shape: shape.into(),
            kinetic: kinetic.iter().map(|parts| parts.iter().sum()).collect(),
            potential: positions.iter().map(|x| potential(x)).collect(),
            plan,
            positions,
            drift,
            products: 0,
        }
    }

    /// Checks what holds for any operator: small residuals, and orthonormal vectors.
    #[track_caller]
    fn lowest(&mut self, count: usize) -> Eigenpairs {
        self.products = 0;
        let pairs = lowest::eigenpairs(self, count, &mut || true).unwrap();
        let vectors: Vec<_> = pairs.vectors.chunks(self.kinetic.len()).collect();
        assert_eq!((pairs.values.len(), vectors.len()), (count, count));
        let scale = self.scale() + pairs.values[count - 1].abs();
        for (j, residual) in pairs.residuals.iter().enumerate() {
            assert!(*residual < 1e-13 * scale, "{residual:e} for state {j}");
            for k in 0..=j {
                let overlap: Complex64 = vectors[j]
                    .iter()
                    .zip(vectors[k])
                    .map(|(a, b)| a.conj() * b)
                    .sum();
                assert!((overlap - f64::from(j == k)).norm() < 1e-13);
            }
        }
        pairs
    }

    /// The distance of a state from a function, normalised.
    fn distance(&self, pairs: &Eigenpairs, state: usize, exact: impl Fn(&[f64]) -> f64) -> f64 {
        let exact: Vec<f64> = self.positions.iter().map(|x| exact(x)).collect();
        let norm = exact.iter().map(|u| u * u).sum::<f64>().sqrt();
        let exact: Vec<Complex64> = exact.iter().map(|u| (u / norm).into()).collect();
        distance(&pairs.vectors[state * exact.len()..], &exact)
    }
}

fn distance(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).norm_sqr())
        .sum::<f64>()
        .sqrt()
}

impl Operator for Model {
    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn is_real(&self) -> bool {
        self.drift == 0.0
    }

    fn scale(&self) -> f64 {
        let least = self.potential.iter().copied().fold(f64::INFINITY, f64::min);
        self.kinetic.iter().copied().fold(0.0, f64::max) + least.abs()
    }

    fn apply(&mut self, vector: &[Complex64], image: &mut [Complex64]) {
        self.products += 1;
        image.copy_from_slice(vector);
        self.plan.forward(image);
        for (u, energy) in image.iter_mut().zip(&self.kinetic) {
            *u *= energy / vector.len() as f64;
        }
        self.plan.inverse(image);
        for ((image, u), v) in image.iter_mut().zip(vector).zip(&self.potential) {
            *image += u * v;
        }
    }

    fn precondition(&mut self, shift: Option<f64>, residual: &mut [Complex64]) {
        Preconditioner::new(&self.plan, &self.kinetic, &self.potential).apply(shift, residual);
    }
}

fn oscillator(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x / 2.0).sum()
}

#[track_caller]
fn assert_values(found: &[f64], exact: impl IntoIterator<Item = f64>, bound: f64) {
    for (found, exact) in found.iter().zip(exact) {
        assert!((found - exact).abs() < bound, "{found}, not {exact}");
    }
}

#[test]
fn the_oscillator_gives_hermite_functions_by_either_method() {
    for points in [63, 1000] {
        let mut model = Model::new(&[points], 9.0, oscillator);
        let pairs = model.lowest(3);
        assert_values(&pairs.values, [0.5, 1.5, 2.5], 1e-12);
        let hermite: [fn(f64) -> f64; 3] = [|_| 1.0, |x| x, |x| 2.0 * x * x - 1.0];
        for (n, hermite) in hermite.into_iter().enumerate() {
            let exact = |x: &[f64]| hermite(x[0]) * (-oscillator(x)).exp();
            assert!(model.distance(&pairs, n, exact) < 1e-10);
        }
    }
}

#[test]
fn a_complex_operator_gives_the_same_phases_by_either_method() {
    let mut model = Model::drifting(&[250], 10.0, 0.7, oscillator);
    let (few, many) = (model.lowest(3), model.lowest(250));
    assert_values(&few.values, [0.5, 1.5, 2.5], 1e-12);
    assert!(distance(&few.vectors, &many.vectors) < 1e-10);
}

#[test]
fn walls_of_any_height_and_long_tails_take_few_products() {
    let morse = |x: &[f64]| 50.0 * (1.0 - (-x[0]).exp()).powi(2);
    let morse_levels = (0..4)
        .map(|n| f64::from(n) + 0.5)
        .map(|n| 10.0 * n - n * n / 2.0);
    for (points, reach) in [(1024, 8.0), (2048, 40.0)] {
        let mut model = Model::new(&[points], reach, morse);
        assert_values(&model.lowest(4).values, morse_levels.clone(), 1e-10);
        assert!(model.products < 150, "{}", model.products);
    }
    let mut coulomb = Model::new(&[4096], 500.0, |x| -1.0 / (x[0] * x[0] + 2.0).sqrt());
    assert_values(&coulomb.lowest(12).values, [-0.5], 1e-12);
    assert!(coulomb.products < 350, "{}", coulomb.products);

    let mut walled = Model::new(&[512], 0.6, |x| 1e6 * f64::from(x[0].abs() > 0.5));
    let pairs = walled.lowest(4);
    assert!(walled.products < 150, "{}", walled.products);
    assert_values(
        &pairs.values,
        Diagonalisation::new(&mut walled).unwrap().values().to_vec(),
        1e-8,
    );
}

#[test]
fn a_steep_wall_on_a_small_grid_leaves_the_low_states_accurate() {
    let lennard_jones = |x: &[f64]| 400.0 * ((x[0] + 5.01).powi(-12) - (x[0] + 5.01).powi(-6));
    let mut model = Model::new(&[128], 5.0, lennard_jones);
    let (few, many) = (model.lowest(2), model.lowest(100));
    assert!(distance(&few.vectors, &many.vectors) < 1e-10);
}

#[test]
fn a_doublet_is_even_and_then_odd_however_small_its_splitting() {
    for (height, splitting) in [(2.3, 5e-11..5e-10), (9.0, 0.0..1e-13)] {
        let mut model = Model::new(&[256], 6.0, |x| height * (x[0] * x[0] - 9.0).powi(2) / 8.0);
        let (one, two, many) = (model.lowest(1), model.lowest(2), model.lowest(20));
        assert!(splitting.contains(&(two.values[1] - two.values[0])));
        for (state, parity) in two.vectors.chunks(256).zip([1.0, -1.0]) {
            assert!((1..256).all(|j| (state[j] - parity * state[256 - j]).norm() < 1e-4));
        }
        assert!(distance(&one.vectors, &two.vectors) < 1e-3);
        assert!(distance(&two.vectors, &many.vectors) < 1e-3);
    }
}

#[test]
fn henon_heiles_has_its_published_levels() {
    let coupling = |x: f64, y: f64| x * (y * y - x * x / 3.0) / (4.0 * 5.0_f64.sqrt());
    let mut model = Model::new(&[40, 40], 6.5, |x| oscillator(x) + coupling(x[0], x[1]));
    let published = [
        0.9985947726,
        1.9900767601,
        1.9900767601,
        2.9562429890,
        2.9853264281,
        2.9853264281,
    ];
    assert_values(&model.lowest(6).values, published, 1e-9);
    assert!(model.products < 200, "{}", model.products);
}

#[test]
fn a_level_that_the_count_cuts_has_the_basis_of_the_whole() {
    let mut model = Model::new(&[48, 48], 8.5, oscillator);
    let pairs = model.lowest(2);
    assert!(model.distance(&pairs, 1, |x| x[0] * (-oscillator(x)).exp()) < 1e-10);

    // Free waves in a cube: levels of 1, 6 and 12 states, which outgrow the first block.
    let mut model = Model::new(&[10, 10, 10], PI, |_| 0.0);
    let (cut, whole) = (model.lowest(8), model.lowest(19));
    assert_values(
        &whole.values,
        [&[0.0][..], &[0.5; 6], &[1.0; 12]].concat(),
        1e-13,
    );
    assert!(distance(&cut.vectors, &whole.vectors) < 1e-8);
}

#[test]
fn the_bottom_of_a_narrow_band_is_found() {
    // Forty deep wells, whose lowest state is that of one cell.
    let lattice = |x: &[f64]| 150.0 * (TAU * x[0]).cos();
    let pairs = Model::new(&[40 * 32], 20.0, lattice).lowest(1);
    assert_values(
        &pairs.values,
        Model::new(&[32], 0.5, lattice).lowest(1).values,
        1e-11,
    );
}

#[test]
fn every_count_of_a_tiny_operator_is_found() {
    for points in 2..=9 {
        let mut model = Model::new(&[points], 2.0, |x| x[0].exp());
        let all = Diagonalisation::new(&mut model).unwrap();
        for count in 1..=points {
            assert_values(&model.lowest(count).values, all.values().to_vec(), 1e-12);
        }
    }
}

#[test]
fn a_diagonalisation_reproduces_its_operator() {
    let wall = |x: &[f64]| 1e8 * f64::from(x[0].abs() > 0.5);
    for mut model in [
        Model::drifting(&[301], 30.0, 0.7, oscillator),
        Model::new(&[401], 0.6, wall),
        Model::new(&[200], 1e8, |x| 1e-28 * oscillator(x)),
    ] {
        let mut all = Diagonalisation::new(&mut model).unwrap();
        let value = |j: usize| Complex64::cis((j * j) as f64);
        let vector: Vec<_> = (0..model.kinetic.len()).map(value).collect();
        let time = 0.3 / all.values().last().unwrap();
        let [mut sum, mut term, mut image, mut moved] = [(); 4].map(|()| vector.clone());
        for n in 1..16 {
            model.apply(&term, &mut image);
            for ((sum, term), image) in sum.iter_mut().zip(&mut term).zip(&image) {
                *term = image * Complex64::new(0.0, -time / f64::from(n));
                *sum += *term;
            }
        }
        all.exponentiate(&mut moved, time);
        assert!(distance(&sum, &moved) < 1e-12);
    }
}

#[test]
fn the_inverse_keeps_the_rounding_of_a_wall_from_the_low_energies() {
    let mut model = Model::new(&[128], 9.0, |x| {
        oscillator(x) + 1e14 * f64::from(x[0].abs() > 8.0)
    });
    let all = Diagonalisation::through_inverse(&mut model).unwrap();
    assert_values(&all.values()[..3], vec![0.5, 1.5, 2.5], 1e-11);
}

#[test]
fn an_operator_that_cannot_be_solved_is_an_error() {
    for points in [16, 600] {
        let mut model = Model::new(&[points], 4.0, |x| x[0].sqrt());
        assert_eq!(
            lowest::eigenpairs(&mut model, 1, &mut || true).err(),
            Some(Failure::NotFinite)
        );
    }
    // So many states reach up a wall of 1e26, whose round-off swamps the lowest.
    let mut model = Model::new(&[64], 5.0, |x| 400.0 * (x[0] + 5.01).powi(-12));
    assert!(lowest::eigenpairs(&mut model, 64, &mut || true).is_err());
    // Claiming to be real, this one mixes the two vectors that share a product.
    let mut model = Model::drifting(&[24], 4.0, 0.7, oscillator);
    model.drift = 0.0;
    assert!(matches!(
        lowest::eigenpairs(&mut model, 1, &mut || true),
        Err(Failure::Unconverged { .. })
    ));
}
