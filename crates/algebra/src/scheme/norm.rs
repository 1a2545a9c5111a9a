//! The norm of a local error, weighted so that it predicts the error of a run.
//!
//! An error `[H, P]` only conjugates the flow by `e^P`, so it stays bounded however many steps are
//! taken. What is left of the error, the drift, adds up from step to step. Take the coefficients of
//! the error as a vector, let `B` be the nearest `[H, P]`, and let `D` be the rest. The norm is the
//! length of `B + 30 D`. `docs/design.md` has the evidence for that weight.

use rustc_hash::FxHashMap;

use super::autonomous::Autonomous;
use super::potential::PotentialClass;
use crate::terms::atom::Atoms;
use crate::terms::monomial::{Factor, Factors, Monomial};
use crate::terms::rational::{to_f64, whole};
use crate::terms::sum::Sum;
use crate::{parallel, sorting};

const DRIFT_WEIGHT: f64 = 30.0;

/// Past this power of `h` the operators `P` are too many, and all of the error counts as drift.
const HIGHEST_POWER: i16 = 15;
const HIGHEST_POWER_OF_WORDS: i16 = 11;

/// The entries of a vector that are not zero.
type Sparse = Vec<(usize, f64)>;

/// The norm of the leading `error`, which is in the Taylor basis and in one dimension.
pub(crate) fn error_norm(class: PotentialClass, atoms: &Atoms, error: &Sum) -> f64 {
    let mut algebra = Autonomous::new(class);
    let error = algebra.import(atoms, error);
    let vector = &weighted_coefficients(&mut algebra, &[&error])[0];
    dot(vector, vector).sqrt()
}

/// `B + 30 D` for each of the `errors`. The map is linear.
pub(crate) fn weighted_coefficients(algebra: &mut Autonomous, errors: &[&Sum]) -> Vec<Vec<f64>> {
    let hamiltonian = Sum::combine(algebra.generators().iter().map(|part| (whole(1), part)));
    let terms = || errors.iter().flat_map(|error| error.monomials());
    // Real coefficients give each term one power of i, and complex ones give it both.
    let kinds = sorting::distinct(terms().map(|term| (term.h, is_imaginary(term))).collect());
    let processors: Vec<Monomial> = (kinds.into_iter())
        .flat_map(|(power, imaginary)| {
            let real = processors(algebra, power).into_iter();
            real.map(move |term| Monomial {
                i: term.i != imaginary,
                ..term
            })
        })
        .collect();
    let bounded = parallel::map(&processors, |term| {
        algebra.bracket(&hamiltonian, &term.clone().into())
    });

    let all = terms().chain(bounded.iter().flat_map(Sum::monomials));
    let rows: FxHashMap<&Monomial, usize> = sorting::distinct(all.collect())
        .into_iter()
        .zip(0..)
        .collect();
    let sparse = |sum: &Sum| -> Sparse {
        let entry = |(term, value)| (rows[term], to_f64(&value));
        sum.terms().map(entry).collect()
    };
    let columns: Vec<Sparse> = bounded.iter().map(|sum| normalised(sparse(sum))).collect();
    let weighted = |error: &&Sum| {
        let mut vector = vec![0.0; rows.len()];
        add(&mut vector, 1.0, &sparse(error));
        let drift = least_squares_residual(&columns, vector.clone());
        let entries = vector.iter().zip(drift);
        entries
            .map(|(all, drift)| all + (DRIFT_WEIGHT - 1.0) * drift)
            .collect()
    };
    parallel::map(errors, weighted)
}

/// Whether a term is `i` times one that real multiples of `T` and `U` give. Each of those brings
/// one `i` and an odd power of ε.
fn is_imaginary(term: &Monomial) -> bool {
    term.i != (term.eps % 2 != 0)
}

/// Every term `P` of the shape that a commutator has, for which `[H, P]` has this power of `h`.
fn processors(algebra: &Autonomous, power: i16) -> Vec<Monomial> {
    let is_matrix = algebra.class() == PotentialClass::Matrix;
    let highest = if is_matrix {
        HIGHEST_POWER_OF_WORDS
    } else {
        HIGHEST_POWER
    };
    if !(2..=highest).contains(&power) {
        return Vec::new();
    }
    let grade = power as usize - 1;
    let term = |kinetic: usize, potentials: usize, k: usize, factors: Factors| {
        let term = Monomial {
            k: k as u16,
            h: grade as i16,
            eps: kinetic as i16 - potentials as i16,
            i: (kinetic + potentials) % 2 == 1,
            factors,
            ..Monomial::default()
        };
        term.normalised()
    };
    let mut terms = Vec::new();
    if is_matrix {
        let letter = algebra.kinetic_letter();
        for word in words(letter, grade) {
            let kinetic = word.iter().filter(|factor| factor.atom() == letter).count();
            terms.push(term(kinetic, word.len() - kinetic, 0, word));
        }
        return terms;
    }
    if grade == 1 {
        terms.push(term(1, 0, 2, Factors::new()));
    }
    for potentials in 1..=grade {
        for kinetic in potentials - 1..=grade - potentials {
            // A commutator is no larger than 1/ε, and differentiates each of several factors.
            let (dt, least_dx) = (grade - potentials - kinetic, usize::from(potentials > 1));
            for k in (0..=kinetic + 1 - potentials).rev().step_by(2) {
                let lowest = Factor::new(0, least_dx);
                let products = products(potentials, [dt, 2 * kinetic - k], lowest, least_dx);
                terms.extend(
                    products
                        .into_iter()
                        .map(|f| term(kinetic, potentials, k, f)),
                );
            }
        }
    }
    terms.retain(|term| algebra.admits(term));
    terms
}

/// The products of `count` factors from `lowest` on, with this many derivatives in t and x in all.
fn products(count: usize, [dt, dx]: [usize; 2], lowest: Factor, least_dx: usize) -> Vec<Factors> {
    if count == 0 {
        return vec![Factors::new(); usize::from(dt + dx == 0)];
    }
    let choices = (0..=dt).flat_map(|t| (least_dx..=dx).map(move |x| Factor::new(t, x)));
    let completed = |first: Factor| {
        let left = [dt - first.atom(), dx - first.dx()];
        let rests = products(count - 1, left, first, least_dx).into_iter();
        rests.map(move |rest| [first].into_iter().chain(rest).collect())
    };
    choices
        .filter(|&f| f >= lowest)
        .flat_map(completed)
        .collect()
}

/// The words of this grade in the `kinetic` letter and the time derivatives of `V`.
fn words(kinetic: usize, grade: usize) -> Vec<Factors> {
    if grade == 0 {
        return vec![Factors::new()];
    }
    let letters = (0..grade).map(|dt| (dt, dt + 1)).chain([(kinetic, 1)]);
    let ending_in = |(letter, own): (usize, usize)| {
        words(kinetic, grade - own)
            .into_iter()
            .map(move |mut word| {
                word.push(Factor::new(letter, word.len()));
                word
            })
    };
    letters.flat_map(ending_in).collect()
}

/// The part of `residual` that is orthogonal to the `columns`, by conjugate gradients on the normal
/// equations.
fn least_squares_residual(columns: &[Sparse], mut residual: Vec<f64>) -> Vec<f64> {
    let gradient_at = |residual: &[f64]| -> Vec<f64> {
        let overlap = |column: &Sparse| column.iter().map(|&(row, a)| a * residual[row]).sum();
        columns.iter().map(overlap).collect()
    };
    let enough = 1e-26 * dot(&residual, &residual);
    let mut direction = gradient_at(&residual);
    let mut slope = dot(&direction, &direction);
    for _ in 0..(10 * columns.len()).min(5000) {
        if slope <= enough {
            break;
        }
        let mut image = vec![0.0; residual.len()];
        for (column, &weight) in columns.iter().zip(&direction) {
            add(&mut image, weight, column);
        }
        let step = slope / dot(&image, &image);
        (residual.iter_mut().zip(image)).for_each(|(entry, change)| *entry -= step * change);
        let gradient = gradient_at(&residual);
        let next = dot(&gradient, &gradient);
        (direction.iter_mut().zip(gradient))
            .for_each(|(old, new)| *old = new + next / slope * *old);
        slope = next;
    }
    residual
}

fn normalised(mut column: Sparse) -> Sparse {
    let length = column.iter().map(|(_, a)| a * a).sum::<f64>().sqrt();
    column.iter_mut().for_each(|(_, a)| *a /= length);
    column
}

fn add(vector: &mut [f64], weight: f64, column: &Sparse) {
    column
        .iter()
        .for_each(|&(row, a)| vector[row] += weight * a);
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(sum: &Sum) -> f64 {
        let squares = sum.terms().map(|(_, value)| to_f64(&value).powi(2));
        squares.sum::<f64>().sqrt()
    }

    #[test]
    fn a_commutator_with_the_hamiltonian_has_no_drift() {
        for class in PotentialClass::ALL {
            let mut algebra = Autonomous::new(class);
            let [t, k, u] = algebra.generators();
            let h = t.plus(&k).plus(&u);
            let nested = |sum, outer| algebra.bracket(outer, &sum);
            let error = [&t, &h, &u, &t, &h, &h].into_iter().fold(u.clone(), nested);
            let norm = error_norm(class, algebra.atoms(), &error);
            assert!((norm / length(&error) - 1.0).abs() < 1e-9, "{class}");
        }
    }

    /// For a static potential the only `[H, P]` in `h³` is `[H, [T, U]]`.
    #[test]
    fn the_drift_counts_thirty_times() {
        let mut algebra = Autonomous::new(PotentialClass::Static);
        let [t, _, u] = algebra.generators();
        let inner = algebra.bracket(&t, &u);
        let (error, bounded) = (
            algebra.bracket(&u, &inner),
            algebra.bracket(&t.plus(&u), &inner),
        );
        // The error is the one term of `bounded` that has two factors.
        let along = length(&error).powi(2) / length(&bounded);
        let drift = (length(&error).powi(2) - along.powi(2)).sqrt();
        let norm = error_norm(PotentialClass::Static, algebra.atoms(), &error);
        assert!((norm - along.hypot(30.0 * drift)).abs() < 1e-12, "{norm}");
    }
}
