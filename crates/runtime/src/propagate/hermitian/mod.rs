//! Products with `H = Σ P^a g_2a P^a + Σ P^a (g_2a+1 P + P g_2a+1)/2 P^a`, where `P = −i∂`.
//!
//! For operator order `n` a product takes `2⌈n/2⌉ + 2` FFTs, in position or in momentum space.

mod passes;

use num_complex::Complex64;
use smallvec::SmallVec;

use crate::fields::Fields;
use crate::kernels::buffer::Buffer;
use crate::kernels::fourier::Fourier;
use crate::kernels::pieces;
use crate::kernels::vector;
use crate::problem::Grid;
use crate::propagate::band::Band;
use crate::propagate::state::{Space, State};
use passes::{differentiate, finish, raise_and_add, weighted_sum};

/// Room for the spectrum to spread while an exponential acts.
const BAND_MARGIN: f64 = 1.25;

/// Likewise for the state, in terms of the fields that it meets.
const FIELD_MARGIN: f64 = 2.0;

/// Only an operator beyond this size can amplify round-off enough to be worth cutting off.
const LARGE: f64 = 1.0;

/// One power of `P` with its field, which lies within `deviation` of `mean`.
struct Part {
    power: usize,
    field: usize,
    mean: f64,
    deviation: f64,
    /// The field is cut off at plus or minus this.
    limit: f64,
    /// About `‖P^power u‖`, for a state of norm 1.
    moment: f64,
}

/// One operator at a time, with the working memory for its products.
pub(crate) struct Hermitian {
    band: Band,
    cap: f64,
    space: Space,
    parts: Vec<Part>,
    /// The field of each power of `P` and its limit, where it varies over the grid.
    varying: Vec<Option<(usize, f64)>>,
    /// The coefficient of each power of `P`, where it does not.
    constants: Vec<f64>,
    /// In position space, the spectrum of the vector to be multiplied.
    spectrum: Buffer<Complex64>,
    spectrum_is_ready: bool,
    /// `P^a v` on the grid.
    derivatives: Vec<Buffer<Complex64>>,
    weighted: Buffer<Complex64>,
}

impl Hermitian {
    pub(crate) fn new(grid: &Grid, fourier: &Fourier, highest_power: usize) -> Self {
        let points = fourier.wave_numbers().len();
        Self {
            band: Band::new(fourier.wave_numbers(), grid.lowest_wave_number()),
            cap: f64::INFINITY,
            space: Space::Position,
            parts: Vec::with_capacity(highest_power + 1),
            varying: Vec::with_capacity(highest_power + 1),
            constants: Vec::with_capacity(highest_power + 1),
            spectrum: Buffer::zeros(points),
            spectrum_is_ready: false,
            derivatives: (0..=highest_power.div_ceil(2))
                .map(|_| Buffer::zeros(points))
                .collect(),
            weighted: Buffer::zeros(points),
        }
    }

    /// Takes on an operator that is about to act on `wave`, and returns a bound on how much it does.
    ///
    /// Given a `tail`, `P` is capped where the spectrum beyond has only that norm. A correction of
    /// high order is huge out there, and Lanczos would amplify round-off until it had to resolve it.
    /// The same goes for fields on a steep wall that the state does not reach.
    pub(crate) fn load(
        &mut self,
        parts: &[(usize, usize)],
        fields: &Fields,
        wave: &State,
        fourier: &mut Fourier,
        tail: Option<f64>,
    ) -> f64 {
        self.space = wave.space;
        self.spectrum_is_ready = wave.space == Space::Position;
        if self.spectrum_is_ready {
            self.transform(&wave.values, fourier);
        }
        self.band.measure(if self.spectrum_is_ready {
            &self.spectrum
        } else {
            &wave.values
        });
        self.cap = tail.map_or(f64::INFINITY, |tail| BAND_MARGIN * self.band.edge(tail));

        self.parts.clear();
        for &(power, field) in parts.iter().filter(|&&(_, field)| !fields.is_zero(field)) {
            let (least, greatest) = fields.extremes(field);
            self.parts.push(Part {
                power,
                field,
                mean: 0.5 * (greatest + least),
                deviation: 0.5 * (greatest - least),
                limit: f64::INFINITY,
                moment: 0.0,
            });
        }
        let mut moments = self.band.moments(self.cap).enumerate();
        for part in &mut self.parts {
            part.moment = moments
                .find(|(power, _)| *power == part.power)
                .map_or(f64::INFINITY, |found| found.1);
        }
        drop(moments);
        let size = self
            .parts
            .iter()
            .map(|part| part.deviation * part.moment)
            .sum();
        if let Some(tail) = tail.filter(|_| size > LARGE) {
            self.limit_fields(fields, wave, fourier, tail);
        }
        size
    }

    /// Cuts each field off a little beyond the values that it takes where the state is.
    fn limit_fields(&mut self, fields: &Fields, wave: &State, fourier: &mut Fourier, tail: f64) {
        const RUN: usize = 8;
        self.weighted.copy_from_slice(&wave.values);
        if wave.space == Space::Momentum {
            fourier.inverse(&mut self.weighted);
        }
        let (u, points) = (&self.weighted, self.weighted.len());
        let empty = tail * tail * vector::norm_squared(u) * RUN as f64 / points as f64;
        for part in &mut self.parts {
            let of_piece = |range: std::ops::Range<usize>| {
                let runs = u[range.clone()]
                    .chunks(RUN)
                    .zip(fields.get(part.field, range).chunks(RUN));
                let occupied =
                    runs.filter(|(u, _)| u.iter().map(Complex64::norm_sqr).sum::<f64>() > empty);
                occupied
                    .flat_map(|(_, g)| g)
                    .fold(0.0, |largest: f64, g| largest.max(g.abs()))
            };
            part.limit = FIELD_MARGIN * pieces::survey(points, of_piece, f64::max);
        }
    }

    /// A `k` with `‖Pⁿ u‖ < kⁿ ‖u‖` for the powers that matter, with room for a step's change.
    pub(crate) fn wave_number(&mut self) -> f64 {
        const POWER: usize = 6;
        let moment = self.band.moments(self.cap).nth(POWER);
        moment.map_or(f64::MAX, |moment| {
            (1.5 * moment.powf(1.0 / POWER as f64)).min(f64::MAX)
        })
    }

    /// Takes fields as constant, or as zero, where that errs by less than `tolerance`.
    /// Returns false if nothing is left of the operator.
    pub(crate) fn simplify(&mut self, tolerance: f64) -> bool {
        self.varying.clear();
        self.constants.clear();
        for part in &self.parts {
            let is_negligible = |size: f64| size.abs() * part.moment <= tolerance;
            if !is_negligible(part.deviation) {
                set(
                    &mut self.varying,
                    part.power,
                    Some((part.field, part.limit)),
                );
            } else if !is_negligible(part.mean) {
                set(&mut self.constants, part.power, part.mean);
            }
        }
        !(self.varying.is_empty() && self.constants.is_empty())
    }

    /// Writes `H v` to `out`.
    pub(crate) fn apply(
        &mut self,
        v: &[Complex64],
        out: &mut [Complex64],
        fields: &Fields,
        fourier: &mut Fourier,
    ) {
        let on_grid = self.space == Space::Position;
        if on_grid && !std::mem::take(&mut self.spectrum_is_ready) {
            self.transform(v, fourier);
        }
        let spectrum = if on_grid { &self.spectrum } else { v };
        let (cap, scale) = (self.cap, fourier.normalisation());
        let levels = if self.varying.is_empty() {
            0
        } else {
            self.varying.len() / 2 + 1
        };
        // On the grid, level 0 is `v` itself and needs no transform.
        let transformed = usize::from(on_grid)..levels;

        for a in transformed.clone() {
            let k = fourier.wave_numbers();
            pieces::each(&mut self.derivatives[a], |r, w| {
                differentiate(w, &spectrum[r.clone()], &k[r], cap, a, scale);
            });
            fourier.inverse(&mut self.derivatives[a]);
        }

        let derivative = |a: usize| {
            if a == 0 && on_grid {
                v
            } else {
                &self.derivatives[a]
            }
        };
        let varying = &self.varying;
        let weigh = |a: usize, target: &mut [Complex64], keep: bool| {
            let neighbours = [
                (2 * a, a, 1.0),
                (2 * a + 1, a + 1, 0.5),
                ((2 * a).wrapping_sub(1), a.wrapping_sub(1), 0.5),
            ];
            pieces::each(target, |r, target| {
                let term = |(power, source, weight): (usize, usize, f64)| {
                    let (field, limit) = (*varying.get(power)?)?;
                    Some((
                        weight,
                        limit,
                        fields.get(field, r.clone()),
                        &derivative(source)[r.clone()],
                    ))
                };
                let terms: SmallVec<[_; 3]> = neighbours.into_iter().filter_map(term).collect();
                weighted_sum(target, keep, &terms);
            });
        };

        // Horner's rule gathers `Σ P^a z_a` in momentum space, from the top.
        if transformed.is_empty() {
            out.fill(Complex64::ZERO);
        }
        for a in transformed.clone().rev() {
            if a + 1 == levels {
                weigh(a, out, false);
                fourier.forward(out);
            } else {
                weigh(a, &mut self.weighted, false);
                fourier.forward(&mut self.weighted);
                let (k, z) = (fourier.wave_numbers(), &self.weighted);
                pieces::each(out, |r, out| raise_and_add(out, &k[r.clone()], cap, &z[r]));
            }
        }
        if on_grid || !self.constants.is_empty() {
            let (k, constants) = (fourier.wave_numbers(), &self.constants);
            let scale = if on_grid { scale } else { 1.0 };
            pieces::each(out, |r, out| {
                finish(
                    out,
                    &k[r.clone()],
                    cap,
                    on_grid,
                    constants,
                    &spectrum[r],
                    scale,
                );
            });
        }
        if on_grid {
            fourier.inverse(out);
            weigh(0, out, true);
        }
    }

    fn transform(&mut self, v: &[Complex64], fourier: &mut Fourier) {
        pieces::each(&mut self.spectrum, |r, spectrum| {
            spectrum.copy_from_slice(&v[r])
        });
        fourier.forward(&mut self.spectrum);
    }
}

/// Sets an entry, lengthening the list with defaults if need be.
fn set<T: Clone + Default>(list: &mut Vec<T>, index: usize, value: T) {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    list[index] = value;
}
