//! Chooses a scheme's steps, so that its errors span the range worth seeing for bounded work.

use std::collections::VecDeque;

use zassenhaus_runtime::Error;

use super::benchmark::{Bounds, Measurement};

/// Fewer steps than give this error are of no interest.
const LARGEST_ERROR: f64 = 1e-2;

/// A slope needs this many runs, whatever their errors and cost.
const FEWEST_RUNS: usize = 3;

/// Within this factor of the reference's accuracy, an error that stops falling is round-off.
const NEAR_ROUND_OFF: f64 = 100.0;

/// The runs by increasing steps, and after them the failure that cut them short, if one did.
pub(super) fn measure_range(
    bounds: Bounds,
    measure: impl Fn(u64) -> Result<Measurement, Error>,
) -> Vec<Result<Measurement, Error>> {
    let mut runs = VecDeque::new();
    let failure = explore(bounds, &measure, &mut runs).err();

    let is_coarse = |run: &Measurement| run.error > LARGEST_ERROR;
    while runs.len() > FEWEST_RUNS && is_coarse(&runs[0]) && is_coarse(&runs[1]) {
        runs.pop_front();
    }
    if let Some(last) = runs.iter().position(|run| run.error < bounds.least_error) {
        runs.truncate(last + 1);
    }
    runs.into_iter().map(Ok).chain(failure.map(Err)).collect()
}

/// Goes down from the first steps until the error is large, and then up until it is small.
fn explore(
    bounds: Bounds,
    measure: &impl Fn(u64) -> Result<Measurement, Error>,
    runs: &mut VecDeque<Measurement>,
) -> Result<(), Error> {
    // Steps that are unstable in an absorber are merely too few.
    let stable = |steps| match measure(steps) {
        Err(Error::Unstable { .. }) => Ok(None),
        result => result.map(Some),
    };
    let below: Vec<u64> = round_counts()
        .take_while(|&n| n <= bounds.first_steps.max(1))
        .collect();
    for &steps in below.iter().rev() {
        let Some(run) = stable(steps)? else {
            break;
        };
        runs.push_front(run);
        if runs[0].error > LARGEST_ERROR || runs[0].ffts > bounds.most_ffts {
            break;
        }
    }
    for steps in round_counts().skip(below.len()) {
        if is_high_enough(bounds, runs.make_contiguous(), steps) {
            break;
        }
        runs.extend(stable(steps)?);
    }
    Ok(())
}

fn is_high_enough(bounds: Bounds, runs: &[Measurement], next_steps: u64) -> bool {
    let [.., previous, last] = runs else {
        return false;
    };
    let next_ffts = last.ffts.max(last.steps) as f64 * next_steps as f64 / last.steps as f64;
    let has_stalled =
        last.error < NEAR_ROUND_OFF * bounds.least_error && last.error > 0.8 * previous.error;
    last.error < bounds.least_error
        || runs.len() >= FEWEST_RUNS && (has_stalled || next_ffts > bounds.most_ffts as f64)
}

/// Round numbers that grow by about √2: 1, 2, 3, 5, 7, 10, 14, 20, 28, 40 and so on.
fn round_counts() -> impl Iterator<Item = u64> {
    let doubled = (0..36).flat_map(|power| [5 << power, 7 << power]);
    [1, 2, 3].into_iter().chain(doubled)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps chosen for a scheme of ten FFTs a step whose error is this function of them.
    fn chosen(error: fn(f64) -> f64) -> Vec<u64> {
        let bounds = Bounds {
            first_steps: 50,
            least_error: 1e-10,
            most_ffts: 10_000,
        };
        let measure = |steps| {
            Ok(Measurement {
                steps,
                error: error(steps as f64),
                ffts: 10 * steps,
                seconds: 0.0,
                kink: None,
            })
        };
        let runs = measure_range(bounds, measure).into_iter();
        runs.map(|run| run.unwrap().steps).collect()
    }

    #[test]
    fn the_errors_run_from_one_that_is_large_to_one_below_the_reference() {
        assert_eq!(
            chosen(|n| (6.0 / n).powi(8)),
            [10, 14, 20, 28, 40, 56, 80, 112]
        );
    }

    #[test]
    fn a_slow_scheme_stops_at_the_bound_on_work_and_keeps_a_slope() {
        assert_eq!(
            chosen(|n| (20.0 / n).powi(2)),
            [160, 224, 320, 448, 640, 896]
        );
        assert_eq!(chosen(|_| 1.4), [448, 640, 896]);
    }

    #[test]
    fn round_off_above_the_reference_ends_the_search() {
        assert_eq!(chosen(|n| (6.0 / n).powi(8).max(2e-9)).last(), Some(&112));
    }

    #[test]
    fn an_exact_scheme_needs_one_step() {
        assert_eq!(chosen(|_| 0.0), [1]);
    }
}
