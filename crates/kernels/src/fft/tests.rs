use std::f64::consts::TAU;

use super::*;

fn signal(length: usize) -> Vec<Complex64> {
    let value = |j: usize| Complex64::new((j * j % 101) as f64, (j * 37 % 59) as f64) / 50.0 - 1.0;
    (0..length).map(value).collect()
}

/// The entry of the spectrum of one grid at these frequencies, by the defining sum.
fn coefficient(values: &[Complex64], shape: &[usize], frequencies: &[usize]) -> Complex64 {
    let Some((&length, inner)) = shape.split_first() else {
        return values[0];
    };
    let term = |(j, row)| {
        let turns = (j * frequencies[0] % length) as f64 / length as f64;
        Complex64::cis(-TAU * turns) * coefficient(row, inner, &frequencies[1..])
    };
    values
        .chunks(values.len() / length)
        .enumerate()
        .map(term)
        .sum()
}

/// Compares up to `samples` entries of a spectrum with the defining sum, and transforms it back.
fn check(shape: &[usize], grids: usize, samples: usize) {
    let (plan, points) = (Plan::new(shape), shape.iter().product::<usize>());
    let orders: Vec<Vec<_>> = (0..shape.len())
        .map(|axis| plan.frequencies(axis).collect())
        .collect();
    let original = signal(grids * points);
    let mut values = original.clone();
    plan.forward(&mut values);
    for sample in 0..samples.min(values.len()) {
        let entry = (sample + 1) * 104_729 % values.len();
        let (mut grid, mut frequencies) = (entry, vec![0; shape.len()]);
        for axis in (0..shape.len()).rev() {
            frequencies[axis] = orders[axis][grid % shape[axis]];
            grid /= shape[axis];
        }
        let exact = coefficient(&original[grid * points..][..points], shape, &frequencies);
        let error = (values[entry] - exact).norm();
        assert!(
            error < 2e-15 * points as f64,
            "{shape:?} at {frequencies:?}: {error:e}"
        );
    }
    plan.inverse(&mut values);
    for (value, original) in values.iter().zip(&original) {
        assert!(
            (value / points as f64 - original).norm() < 2e-14,
            "{shape:?}"
        );
    }
}

#[test]
fn every_small_shape_matches_the_defining_sum() {
    for length in (1..=50).chain([64, 75, 77, 120, 128]) {
        for shape in [&[length][..], &[length, 1], &[length, 3], &[2, length, 2]] {
            check(shape, 2, usize::MAX);
        }
    }
    check(&[6, 14, 35], 1, 200);
}

#[test]
fn shapes_that_threads_share_match_the_defining_sum() {
    let shapes: [&[usize]; 8] = [
        &[2 * PIECE + 2],
        &[9 * PIECE],
        &[3, 2 * PIECE],
        &[384, 96],
        &[250, 135],
        &[254, 131],
        &[40, 27, 33],
        &[5 * PIECE, 1],
    ];
    for shape in shapes {
        check(shape, 2, 12);
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| {
            let mut values = signal(56 * 45 * 31);
            Plan::new(&[56, 45, 31]).forward(&mut values);
            values
        })
    });
    assert!(one == three);
}
