//! Every public item of `zassenhaus-dense` and `zassenhaus-diagnostics`.

use zassenhaus_dense::Entry;
use zassenhaus_diagnostics::{Excerpt, did_you_mean, nearest, quotable, slips, visible};
use zassenhaus_runtime::Complex64;

/// Each method of `Entry`, on the matrix with columns (2, 1) and (1, 2).
fn check_entry<T: Entry + Copy + From<f64> + Into<Complex64>>() {
    let assert_close = |found: &[T], expected: &[f64]| {
        assert_eq!(found.len(), expected.len());
        for (&found, expected) in found.iter().zip(expected) {
            assert!((found.into() - expected).norm() < 1e-14);
        }
    };
    let matrix = [2.0, 1.0, 1.0, 2.0].map(T::from);
    let (values, vectors): (Vec<f64>, Vec<T>) = T::eigenpairs(&matrix, 2_usize).unwrap();
    assert!((values[0] - 1.0).abs() < 1e-14 && (values[1] - 3.0).abs() < 1e-14);
    let overlaps: Vec<T> = T::overlaps(&vectors, &vectors, 2_usize);
    assert_close(&overlaps, &[1.0, 0.0, 0.0, 1.0]);

    let inverse: Option<Vec<T>> = T::inverse(&matrix, 2_usize);
    let mut product = inverse.unwrap();
    T::transform(&mut product, &matrix, 2_usize);
    assert_close(&product, &[1.0, 0.0, 0.0, 1.0]);
    T::add_product(&mut product, 0.5_f64, &matrix, &matrix, 2_usize);
    assert_close(&product, &[3.5, 2.0, 2.0, 3.5]);
}

#[test]
fn dense_matrices_are_real_or_complex() {
    check_entry::<f64>();
    check_entry::<Complex64>();
}

#[test]
fn diagnostics_suggest_quote_and_point() {
    let known = ["initial", "potential"];
    assert_eq!(slips("potental", "potential"), 1);
    assert_eq!(nearest("potental", known), Some("potential"));
    assert!(did_you_mean("potental", known).is_some_and(|hint| hint.contains("potential")));
    assert_eq!(visible("two\nlines"), r"two\nlines");
    assert!(quotable(&"long ".repeat(100)).len() < 100);

    let excerpt = Excerpt::new("a = 1\nb = sinn(a)\n", 10..14);
    assert_eq!((excerpt.line(), excerpt.column()), (2, 5));
    assert!(excerpt.to_string().contains("^^^^"));
}
