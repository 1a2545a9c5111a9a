//! The right-hand side of an [`Equation`], applied to a state.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::equation::{Axis, Equation, Term};

/// The kinetic energy along one axis.
struct Kinetic {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// Each wave's energy, over the factor that the two transforms leave.
    energies: Vec<f64>,
    /// The indices of a state, arranged line by line along the axis.
    order: Vec<usize>,
    lines: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Kinetic {
    fn new(axis: &Axis, stride: usize, length: usize) -> Self {
        let (n, mut planner) = (axis.points, FftPlanner::new());
        let (forward, inverse) = (planner.plan_fft_forward(n), planner.plan_fft_inverse(n));
        let energy = |j: usize| (PI * j.min(n - j) as f64 / axis.reach).powi(2) / (2.0 * axis.mass);
        let firsts = (0..length).filter(|index| (index / stride).is_multiple_of(n));
        let scratch = (forward.get_inplace_scratch_len()).max(inverse.get_inplace_scratch_len());
        Self {
            forward,
            inverse,
            energies: (0..n).map(|j| energy(j) / n as f64).collect(),
            order: (firsts.flat_map(|first| (0..n).map(move |j| first + j * stride))).collect(),
            lines: vec![Complex64::ZERO; length],
            scratch: vec![Complex64::ZERO; scratch],
        }
    }

    fn add_product(&mut self, state: &[Complex64], product: &mut [Complex64]) {
        for (value, &index) in self.lines.iter_mut().zip(&self.order) {
            *value = state[index];
        }
        (self.forward).process_with_scratch(&mut self.lines, &mut self.scratch);
        for line in self.lines.chunks_mut(self.energies.len()) {
            (line.iter_mut().zip(&self.energies)).for_each(|(wave, energy)| *wave *= energy);
        }
        (self.inverse).process_with_scratch(&mut self.lines, &mut self.scratch);
        for (value, &index) in self.lines.iter().zip(&self.order) {
            product[index] += value;
        }
    }
}

/// `H − offset`, where the offset lies midway between the levels, so that the state turns slowly.
pub(super) struct Hamiltonian<'a> {
    pub(super) offset: f64,
    points: Vec<[f64; 3]>,
    kinetic: Vec<Kinetic>,
    /// The static part of `V − iW` on the diagonal, for each value of a state.
    diagonal: Vec<Complex64>,
    /// Every other term, with its shape on the grid.
    terms: Vec<(&'a Term, Vec<Complex64>)>,
}

impl<'a> Hamiltonian<'a> {
    pub(super) fn new(equation: &'a Equation) -> Self {
        let (points, levels) = (equation.points(), equation.initial.len());
        let (mut kinetic, mut stride) = (Vec::new(), points.len());
        for axis in &equation.axes {
            stride /= axis.points;
            kinetic.push(Kinetic::new(axis, stride, levels * points.len()));
        }
        let damping = |&point| Complex64::new(0.0, -equation.absorption(point));
        let mut diagonal = (points.iter().map(damping).collect::<Vec<_>>()).repeat(levels);
        let mut terms = Vec::new();
        for term in &equation.terms {
            let shape = points.iter().map(|&x| term.shape.at(x, equation.start));
            if term.row == term.column && term.signal.is_none() && !term.shape.reads_time {
                let level = &mut diagonal[term.row * points.len()..];
                level.iter_mut().zip(shape).for_each(|(sum, v)| *sum += v);
            } else {
                terms.push((term, shape.collect()));
            }
        }
        let bottoms = diagonal
            .chunks(points.len())
            .map(|level| level.iter().map(|v| v.re).fold(f64::INFINITY, f64::min));
        let offset = f64::midpoint(
            bottoms.clone().fold(f64::INFINITY, f64::min),
            bottoms.fold(f64::NEG_INFINITY, f64::max),
        );
        diagonal.iter_mut().for_each(|v| *v -= offset);
        Self {
            offset,
            points,
            kinetic,
            diagonal,
            terms,
        }
    }

    /// Sets `product` to `(H(time) − offset)·state`.
    pub(super) fn apply(&mut self, time: f64, state: &[Complex64], product: &mut [Complex64]) {
        for ((product, u), v) in product.iter_mut().zip(state).zip(&self.diagonal) {
            *product = u * v;
        }
        for kinetic in &mut self.kinetic {
            kinetic.add_product(state, product);
        }
        for (term, shape) in &mut self.terms {
            if term.shape.reads_time {
                (shape.iter_mut().zip(&self.points))
                    .for_each(|(v, &x)| *v = term.shape.at(x, time));
            }
            let signal = (term.signal.as_ref()).map_or(Complex64::ONE, |f| f.at([0.0; 3], time));
            let [row, column] = [term.row, term.column].map(|level| level * shape.len());
            for ((sum, u), v) in product[row..].iter_mut().zip(&state[column..]).zip(&*shape) {
                *sum += signal * v * u;
            }
            if row != column {
                for ((sum, u), v) in product[column..].iter_mut().zip(&state[row..]).zip(&*shape) {
                    *sum += (signal * v).conj() * u;
                }
            }
        }
    }
}
