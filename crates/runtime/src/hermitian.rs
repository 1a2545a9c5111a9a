//! Products with `H = Σ P^a g_2a P^a + Σ P^a (g_2a+1 P + P g_2a+1)/2 P^a`, where `P = −i∂`.
//!
//! For operator order `n` a product takes `2⌈n/2⌉ + 2` FFTs, in position or in momentum space.

use num_complex::Complex64;

use crate::band::Band;
use crate::fields::Fields;
use crate::fourier::Fourier;
use crate::pieces;
use crate::simd::{mul_add, vectorised};
use crate::vector::zeros;
use crate::wave::{Space, Wave};

/// Room for the spectrum to spread while an exponential acts.
const BAND_MARGIN: f64 = 1.25;

/// What an operator may leave out.
#[derive(Clone, Copy)]
pub(crate) struct Economy {
    /// The relative error that neglected terms may cause.
    pub(crate) tolerance: f64,
    /// Whether `P` may be capped beyond the wave numbers that the state occupies. A correction of
    /// high order is huge out there, and Lanczos would amplify round-off until it had to resolve it.
    pub(crate) cap_wave_numbers: bool,
}

/// One operator at a time, with the working memory for its products.
pub(crate) struct Hermitian {
    band: Band,
    cap: f64,
    space: Space,
    /// The field of each power of `P`, where it varies over the grid.
    varying: Vec<Option<usize>>,
    /// The coefficient of each power of `P`, where it does not.
    constants: Vec<f64>,
    /// In position space, the spectrum of the vector to be multiplied.
    spectrum: Vec<Complex64>,
    spectrum_is_ready: bool,
    /// `P^a v` on the grid.
    derivatives: Vec<Vec<Complex64>>,
    weighted: Vec<Complex64>,
}

impl Hermitian {
    pub(crate) fn new(fourier: &Fourier, highest_power: usize) -> Self {
        let points = fourier.wave_numbers().len();
        Self {
            band: Band::new(fourier.wave_numbers()),
            cap: f64::INFINITY,
            space: Space::Position,
            varying: Vec::with_capacity(highest_power + 1),
            constants: Vec::with_capacity(highest_power + 1),
            spectrum: zeros(points),
            spectrum_is_ready: false,
            derivatives: (0..=highest_power.div_ceil(2))
                .map(|_| zeros(points))
                .collect(),
            weighted: zeros(points),
        }
    }

    /// Takes on an operator that is about to act on `wave`. Returns false if nothing is left of it.
    pub(crate) fn load(
        &mut self,
        parts: &[(usize, usize)],
        fields: &Fields,
        wave: &Wave,
        fourier: &mut Fourier,
        economy: Economy,
    ) -> bool {
        if parts.iter().all(|&(_, field)| fields.is_zero(field)) {
            return false;
        }
        self.space = wave.space;
        self.spectrum_is_ready = wave.space == Space::Position;
        if self.spectrum_is_ready {
            self.transform(&wave.values, fourier);
        }
        let spectrum = if self.spectrum_is_ready {
            &self.spectrum
        } else {
            &wave.values
        };
        self.band
            .measure(spectrum, (1e3 * economy.tolerance).clamp(1e-11, 1e-7));
        self.cap = if economy.cap_wave_numbers {
            BAND_MARGIN * self.band.edge()
        } else {
            f64::INFINITY
        };

        self.varying.clear();
        self.constants.clear();
        for &(power, field) in parts.iter().filter(|&&(_, field)| !fields.is_zero(field)) {
            let (least, greatest) = fields.extremes(field);
            let negligible = economy.tolerance / self.band.moment(power, self.cap);
            if 0.5 * (greatest - least) <= negligible {
                if 0.5 * (greatest + least).abs() > negligible {
                    set(&mut self.constants, power, 0.5 * (greatest + least));
                }
            } else {
                set(&mut self.varying, power, Some(field));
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
                let mut keep = keep;
                for (power, source, weight) in neighbours {
                    if let Some(&Some(field)) = varying.get(power) {
                        let (g, w) = (fields.get(field, r.clone()), &derivative(source)[r.clone()]);
                        add_weighted(target, keep, weight, g, w);
                        keep = true;
                    }
                }
                if !keep {
                    target.fill(Complex64::ZERO);
                }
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

/// Points that stay in the first-level cache across the loops of one kernel.
const BLOCK: usize = 256;

#[inline(always)]
fn capped(k: f64, cap: f64) -> f64 {
    let k = if k > cap { cap } else { k };
    if k < -cap { -cap } else { k }
}

vectorised! {
    /// `w ← scale · P^power v`.
    fn differentiate[_simd](w: &mut [Complex64], v: &[Complex64], k: &[f64], cap: f64, power: usize, scale: f64) {
        for ((w, v), k) in w.chunks_mut(BLOCK).zip(v.chunks(BLOCK)).zip(k.chunks(BLOCK)) {
            let mut factors = [scale; BLOCK];
            for _ in 0..power {
                factors.iter_mut().zip(k).for_each(|(factor, &k)| *factor *= capped(k, cap));
            }
            for ((w, v), factor) in w.iter_mut().zip(v).zip(&factors) {
                *w = v * factor;
            }
        }
    }
}

vectorised! {
    /// `z ← weight · g · w`, plus the old `z` if `keep`.
    fn add_weighted[_simd](z: &mut [Complex64], keep: bool, weight: f64, g: &[f64], w: &[Complex64]) {
        let terms = z.iter_mut().zip(g).zip(w);
        if keep {
            terms.for_each(|((z, g), w)| *z += w * (weight * g));
        } else {
            terms.for_each(|((z, g), w)| *z = w * (weight * g));
        }
    }
}

vectorised! {
    /// `y ← P y + z`.
    fn raise_and_add[_simd](y: &mut [Complex64], k: &[f64], cap: f64, z: &[Complex64]) {
        for ((y, &k), z) in y.iter_mut().zip(k).zip(z) {
            *y = *y * capped(k, cap) + z;
        }
    }
}

vectorised! {
    /// `y ← scale · (y + Σ cₙ Pⁿ v)`, with `P y` for `y` if `raise`.
    fn finish[_simd](y: &mut [Complex64], k: &[f64], cap: f64, raise: bool, c: &[f64], v: &[Complex64], scale: f64) {
        for ((y, v), k) in y.chunks_mut(BLOCK).zip(v.chunks(BLOCK)).zip(k.chunks(BLOCK)) {
            let mut polynomial = [0.0; BLOCK];
            for &c in c.iter().rev() {
                for (value, &k) in polynomial.iter_mut().zip(k) {
                    *value = mul_add::<S>(*value, capped(k, cap), c);
                }
            }
            for (((y, v), &k), value) in y.iter_mut().zip(v).zip(k).zip(&polynomial) {
                let own = if raise { capped(k, cap) } else { 1.0 };
                *y = *y * (scale * own) + v * (scale * value);
            }
        }
    }
}
