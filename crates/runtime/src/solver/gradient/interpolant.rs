//! Hermite interpolation of degree 8, from a value and two derivatives at three times.

/// `p₀ + p₁ q + p₂ q²` on `[−1, 1]`, where `q = s³ − s` and each `p` is a quadratic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interpolant([Quadratic; 3]);

#[derive(Clone, Copy, Debug)]
struct Quadratic([f64; 3]);

const NODES: [f64; 3] = [-1.0, 0.0, 1.0];

impl Quadratic {
    fn through([left, middle, right]: [f64; 3]) -> Self {
        Self([middle, 0.5 * (right - left), 0.5 * (right + left) - middle])
    }

    fn at(self, s: f64) -> f64 {
        self.0[0] + s * (self.0[1] + s * self.0[2])
    }

    fn slope(self, s: f64) -> f64 {
        self.0[1] + 2.0 * s * self.0[2]
    }
}

impl Interpolant {
    /// From the jets at three times, each `h` after the last.
    pub(super) fn new(jets: [[f64; 3]; 3], h: f64) -> Self {
        let fit = |at: &dyn Fn(f64, [f64; 3]) -> f64| {
            Quadratic::through(std::array::from_fn(|n| at(NODES[n], jets[n])))
        };
        // At the nodes q vanishes, and leaves its derivatives.
        let (dq, ddq) = (|s: f64| 3.0 * s * s - 1.0, |s: f64| 6.0 * s);
        let p0 = fit(&|_, jet| jet[0]);
        let p1 = fit(&|s, jet| (h * jet[1] - p0.slope(s)) / dq(s));
        let p2 = fit(&|s, jet| {
            let known = 2.0 * p0.0[2] + 2.0 * p1.slope(s) * dq(s) + p1.at(s) * ddq(s);
            (h * h * jet[2] - known) / (2.0 * dq(s) * dq(s))
        });
        Self([p0, p1, p2])
    }

    pub(super) fn at(&self, s: f64) -> f64 {
        let ([p0, p1, p2], q) = (self.0, s * (s * s - 1.0));
        p0.at(s) + q * (p1.at(s) + q * p2.at(s))
    }

    /// About its largest value.
    pub(super) fn size(&self) -> f64 {
        self.0[0].0.iter().map(|c| c.abs()).sum()
    }

    /// The error is the coefficient of degree 9 times `max |q|³ = 0.057`. For a wave that turns up
    /// to four radians between nodes, the two coefficients below it bound that one.
    pub(super) fn error(&self) -> f64 {
        let [_, seventh, eighth] = self.0[2].0;
        0.03 * eighth.abs() + 0.004 * seventh.abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_follows_the_error_of_a_wave() {
        for (h, phase) in [0.5, 1.0, 2.0]
            .into_iter()
            .flat_map(|h| [(h, 0.3), (h, 1.2)])
        {
            let jet = |s: f64| {
                let (sin, cos) = (s * h + phase).sin_cos();
                [sin, cos, -sin]
            };
            let interpolant = Interpolant::new(NODES.map(jet), h);
            let misses = (-50..=50).map(|n| f64::from(n) / 50.0);
            let miss = misses.map(|s| (interpolant.at(s) - jet(s)[0]).abs());
            let miss = miss.fold(0.0, f64::max);
            // The remainder of Hermite's formula is at most 0.057 h⁹/9!.
            assert!(miss <= 1.6e-7 * h.powi(9), "{h}: {miss:e}");
            assert!((miss..50.0 * miss).contains(&interpolant.error()), "{h}");
        }
    }
}
