//! Damped linear least squares, with a bound on each side of each variable.

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn subtract(from: &mut [f64], weight: f64, column: &[f64]) {
    (from.iter_mut().zip(column)).for_each(|(entry, own)| *entry -= weight * own);
}

/// The `x` that minimises `|b − Σ xⱼ columnⱼ|`, by modified Gram–Schmidt.
fn unbounded(mut columns: Vec<Vec<f64>>, mut b: Vec<f64>) -> Vec<f64> {
    let count = columns.len();
    let (mut x, mut r) = (vec![0.0; count], vec![vec![0.0; count]; count]);
    for j in 0..count {
        let (done, later) = columns.split_at_mut(j + 1);
        let (own, square) = (&done[j], dot(&done[j], &done[j]));
        for (column, weight) in later
            .iter_mut()
            .chain([&mut b])
            .zip(r[j][j + 1..].iter_mut().chain([&mut x[j]]))
        {
            *weight = dot(own, column) / square;
            subtract(column, *weight, own);
        }
    }
    for j in (0..count).rev() {
        x[j] -= dot(&r[j][j + 1..], &x[j + 1..]);
    }
    x
}

/// The `x` within `bounds` that minimises `|b − Σ xⱼ columnⱼ|² + |damping · x|²`. The bounds must
/// admit zero.
///
/// This is the active-set method of Stark and Parker: go towards the unbounded minimum until a
/// bound is met, hold that variable there, and release one when the slope leads back inside.
pub(super) fn bounded(
    columns: &[Vec<f64>],
    b: &[f64],
    bounds: &[[f64; 2]],
    damping: f64,
) -> Vec<f64> {
    let count = columns.len();
    let damped = |j: usize| {
        columns[j]
            .iter()
            .copied()
            .chain((0..count).map(move |k| f64::from(j == k) * damping))
    };
    let columns: Vec<Vec<f64>> = (0..count).map(|j| damped(j).collect()).collect();
    let (mut x, mut is_free) = (vec![0.0; count], vec![true; count]);
    let mut rest: Vec<f64> = b.iter().copied().chain(vec![0.0; count]).collect();
    for _ in 0..4 * count {
        let free: Vec<usize> = (0..count).filter(|&j| is_free[j]).collect();
        let step = unbounded(
            free.iter().map(|&j| columns[j].clone()).collect(),
            rest.clone(),
        );
        let room = |(&j, &step): (&usize, &f64)| {
            (
                ((bounds[j][usize::from(step > 0.0)] - x[j]) / step).abs(),
                j,
            )
        };
        let rooms = free
            .iter()
            .zip(&step)
            .map(room)
            .filter(|(room, _)| *room < 1.0);
        let blocked = rooms.min_by(|a, b| a.0.total_cmp(&b.0));
        for (&j, step) in free.iter().zip(step) {
            let step = step * blocked.map_or(1.0, |(room, _)| room);
            x[j] += step;
            subtract(&mut rest, step, &columns[j]);
        }
        if let Some((_, j)) = blocked {
            is_free[j] = false;
            continue;
        }
        let inwards = |j: usize| {
            dot(&columns[j], &rest) * (bounds[j][0] + bounds[j][1] - 2.0 * x[j]).signum()
        };
        let held = (0..count).filter(|&j| !is_free[j] && inwards(j) > 0.0);
        match held.max_by(|&a, &b| inwards(a).total_cmp(&inwards(b))) {
            Some(j) => is_free[j] = true,
            None => break,
        }
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_at_its_bound_leaves_the_rest_to_the_others() {
        // x + y = 3 and y = 2 want (1, 2). With y ≤ 1, x makes up the first equation.
        let columns = [vec![1.0, 0.0], vec![1.0, 1.0]];
        for (most, expected) in [(5.0, [1.0, 2.0]), (1.0, [2.0, 1.0])] {
            let x = bounded(&columns, &[3.0, 2.0], &[[-5.0, 5.0], [-5.0, most]], 1e-9);
            assert!(
                (x[0] - expected[0]).abs() + (x[1] - expected[1]).abs() < 1e-12,
                "{x:?}"
            );
        }
    }
}
