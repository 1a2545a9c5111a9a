//! Takes levels through many cycles of a drive at each point, by a splitting in time.
//!
//! *Drifts* turn and damp each level by its own static energy. They take only a few lengths, so their
//! factors are worked out once. *Kicks* apply the couplings and the drive, through angles so small that
//! a few terms of a series do.

use pulp::Simd;

use super::coupling::{LevelBlock, MOST_LEVELS, Place, RUN, Run, Vector, turn};
use super::simd::{mul_add, vectorised};

/// Up to this angle, the polynomials in [`kick_two_levels`] are exact to rounding.
const SMALL_ANGLE: f64 = 0.08;

/// The stages of a splitting, which are the same at every point.
pub struct Kicks<'a> {
    /// The lengths of time that drifts take.
    pub lengths: &'a [f64],
    /// Which length comes before each kick, and after the last.
    pub drifts: &'a [u8],
    /// For each term in turn, what multiplies its profile in the angle of each kick.
    pub weights: &'a [f64],
    /// For each term, the largest of those in absolute value.
    pub largest_weights: &'a [f64],
    /// The error allowed to one kick.
    pub tolerance: f64,
}

impl Kicks<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.drifts.len() - 1
    }
}

/// A [`LevelBlock`] with the potential at its points, over ε.
pub struct DrivenBlock {
    pub levels: Box<LevelBlock>,
    pub energies: [Run; MOST_LEVELS],
    /// Those of the amplitudes. They count only if it `absorbs`.
    pub decay_rates: [Run; MOST_LEVELS],
    pub absorbs: bool,
    /// Each term that the kicks apply, with its profile.
    pub terms: Vec<(Place, Run)>,
    /// The largest absolute value of each profile.
    sizes: Vec<f64>,
    /// For each length of a drift.
    factors: Vec<Vector>,
}

impl DrivenBlock {
    /// For terms at these `places`, and drifts of so many `lengths`.
    pub fn new(levels: usize, places: impl Iterator<Item = Place>, lengths: usize) -> Self {
        let terms: Vec<_> = places.map(|place| (place, [0.0; RUN])).collect();
        Self {
            levels: LevelBlock::new(levels),
            energies: Default::default(),
            decay_rates: Default::default(),
            absorbs: false,
            sizes: vec![0.0; terms.len()],
            terms,
            factors: vec![Default::default(); lengths],
        }
    }

    pub fn apply(&mut self, kicks: &Kicks<'_>) {
        let levels = self.levels.levels();
        // Phases are relative to the first level, which then needs none unless it absorbs.
        let first = usize::from(!self.absorbs);
        for level in first..levels {
            let angles = std::array::from_fn(|j| self.energies[0][j] - self.energies[level][j]);
            let decays = self.absorbs.then_some(&self.decay_rates[level]);
            for (factors, &length) in self.factors.iter_mut().zip(kicks.lengths) {
                factors[level] = [[1.0; RUN], [0.0; RUN]];
                turn(&mut factors[level..=level], &angles, decays, length);
            }
        }
        for (size, (_, profile)) in self.sizes.iter_mut().zip(&self.terms) {
            *size = profile
                .iter()
                .fold(0.0, |size, value| size.max(value.abs()));
        }
        let angles = self.sizes.iter().zip(kicks.largest_weights);
        let is_weak = angles.map(|(size, weight)| size * weight).sum::<f64>() < SMALL_ANGLE;
        let only_couples = self.terms.iter().all(|((row, column), _)| row != column);
        if levels == 2 && !self.absorbs && only_couples && is_weak {
            two_levels(&mut self.levels.u, &self.terms, &self.factors, kicks);
        } else {
            any_levels(self, first, kicks);
        }
        let time: f64 = (kicks.drifts.iter().map(|&n| kicks.lengths[usize::from(n)])).sum();
        turn(&mut self.levels.u[..levels], &self.energies[0], None, -time);
    }
}

vectorised!(
    /// The levels before the `first` do not drift.
    fn any_levels(_simd: S, block: &mut DrivenBlock, first: usize, kicks: &Kicks<'_>) {
        let (levels, count) = (&mut *block.levels, kicks.count());
        for (kick, &length) in kicks.drifts.iter().enumerate() {
            for level in first..levels.levels() {
                let (u, factors) = (
                    &mut levels.u[level],
                    &block.factors[usize::from(length)][level],
                );
                if block.absorbs {
                    let ([re, im], [cos, sin], losses) = (&*u, factors, &mut levels.losses[level]);
                    for j in 0..RUN {
                        let lost = 1.0 - (cos[j] * cos[j] + sin[j] * sin[j]);
                        losses[j] += lost * (re[j] * re[j] + im[j] * im[j]);
                    }
                }
                drift::<S>(u, factors);
            }
            if kick == count {
                break;
            }
            let mut angle = 0.0;
            for (term, ((place, profile), size)) in block.terms.iter().zip(&block.sizes).enumerate()
            {
                let (weight, entry) = (kicks.weights[term * count + kick], levels.entry(*place));
                for j in 0..RUN {
                    entry[j] = mul_add::<S>(weight, profile[j], entry[j]);
                }
                angle += weight.abs() * size;
            }
            levels.apply_exponent(1.0, angle, kicks.tolerance);
            levels.clear_exponent();
        }
    }
);

vectorised!(
    /// The commonest case by far: two levels, a weak coupling between them, and nothing else.
    fn two_levels(
        _simd: S,
        u: &mut Vector,
        terms: &[(Place, Run)],
        factors: &[Vector],
        kicks: &Kicks<'_>,
    ) {
        let (count, [lower, upper, ..]) = (kicks.count(), u);
        for (kick, &length) in kicks.drifts.iter().enumerate() {
            drift::<S>(upper, &factors[usize::from(length)][1]);
            if kick == count {
                break;
            }
            if let [((0, 1), profile)] = terms {
                kick_two_levels::<S, false>(lower, upper, kicks.weights[kick], profile, profile);
                continue;
            }
            let mut coupling = [[0.0; RUN]; 2];
            for (term, ((row, _), profile)) in terms.iter().enumerate() {
                let (weight, sum) = (kicks.weights[term * count + kick], &mut coupling[*row]);
                for j in 0..RUN {
                    sum[j] = mul_add::<S>(weight, profile[j], sum[j]);
                }
            }
            kick_two_levels::<S, true>(lower, upper, 1.0, &coupling[0], &coupling[1]);
        }
    }
);

#[inline(always)]
fn drift<S: Simd>([re, im]: &mut [Run; 2], [cos, sin]: &[Run; 2]) {
    for j in 0..RUN {
        (re[j], im[j]) = (
            mul_add::<S>(cos[j], re[j], -sin[j] * im[j]),
            mul_add::<S>(cos[j], im[j], sin[j] * re[j]),
        );
    }
}

/// `exp(iG) = cos r + iG sin(r)/r`, where `G` has only the coupling `weight · (re + i·im)`, of size `r`.
#[inline(always)]
fn kick_two_levels<S: Simd, const IS_COMPLEX: bool>(
    [a_re, a_im]: &mut [Run; 2],
    [b_re, b_im]: &mut [Run; 2],
    weight: f64,
    re: &Run,
    im: &Run,
) {
    let fma = mul_add::<S>;
    for j in 0..RUN {
        let (re, im) = (weight * re[j], weight * im[j]);
        let r2 = if IS_COMPLEX {
            fma(im, im, re * re)
        } else {
            re * re
        };
        let cos = fma(
            fma(
                fma(fma(r2, 1.0 / 40320.0, -1.0 / 720.0), r2, 1.0 / 24.0),
                r2,
                -0.5,
            ),
            r2,
            1.0,
        );
        let sinc = fma(
            fma(fma(r2, -1.0 / 5040.0, 1.0 / 120.0), r2, -1.0 / 6.0),
            r2,
            1.0,
        );
        let (p, q) = (sinc * re, sinc * im);
        let (a, b) = ([a_re[j], a_im[j]], [b_re[j], b_im[j]]);
        let mut new_a = [fma(cos, a[0], -p * b[1]), fma(cos, a[1], p * b[0])];
        let mut new_b = [fma(cos, b[0], -p * a[1]), fma(cos, b[1], p * a[0])];
        if IS_COMPLEX {
            new_a = [fma(-q, b[0], new_a[0]), fma(-q, b[1], new_a[1])];
            new_b = [fma(q, a[0], new_b[0]), fma(q, a[1], new_b[1])];
        }
        ([a_re[j], a_im[j]], [b_re[j], b_im[j]]) = (new_a, new_b);
    }
}
