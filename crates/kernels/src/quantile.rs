//! The range that holds nearly all of a weighted sample.

/// The least and the greatest of the `values`, once this share of the weight is left out at each end.
pub fn central_range(
    values: &[f64],
    weights: impl IntoIterator<Item = f64>,
    tail: f64,
) -> Option<[f64; 2]> {
    let samples = values.iter().copied().zip(weights);
    let mut samples: Vec<_> = samples
        .filter(|(value, weight)| value.is_finite() && weight.is_normal())
        .collect();
    samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = samples.iter().map(|sample| sample.1).sum();
    let quantile = |share: f64| {
        let mut below = 0.0;
        samples.iter().find_map(|&(value, weight)| {
            below += weight;
            (below >= share * total).then_some(value)
        })
    };
    Some([quantile(tail)?, quantile(1.0 - tail)?])
}
