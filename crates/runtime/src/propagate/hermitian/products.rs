//! Fits an operator to a state, and multiplies by it.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::marginals::Projector;
use zassenhaus_kernels::pieces;
use zassenhaus_kernels::shape::{AXES, MultiIndex, degree};

use super::operator::{Operator, Role};
use super::passes::{Input, WeightedSum, raise};
use crate::fields::Fields;
use crate::problem::{Entry, Problem};
use crate::propagate::band::Band;
use crate::propagate::state::{Space, State};

/// Room for the spectrum to spread while an exponential acts.
const BAND_MARGIN: f64 = 1.25;

/// Likewise for the state, in terms of the fields that it meets.
const FIELD_MARGIN: f64 = 2.0;

/// Only an operator beyond this size can amplify round-off enough to be worth cutting off.
const LARGE: f64 = 1.0;

/// The points of a sum that stay in the first-level cache while its terms are added.
const BLOCK: usize = 1024;

/// The working memory for products with one operator at a time.
pub(crate) struct Products {
    bands: Vec<Band>,
    projector: Projector,
    caps: [f64; AXES],
    space: Space,
    /// In position space, the spectrum of the vector to be multiplied.
    spectrum: Buffer<Complex64>,
    spectrum_is_ready: bool,
    /// `P^β v` on the grid, for each side of the operator.
    derivatives: Vec<Buffer<Complex64>>,
    weighted: Buffer<Complex64>,
}

impl Products {
    pub(crate) fn new(problem: &Problem, fourier: &Fourier, derivatives: usize) -> Self {
        let axes = problem.grid.axes().enumerate();
        let room = || Buffer::reserved(problem.length());
        Self {
            bands: axes
                .map(|(index, axis)| {
                    Band::new(fourier.wave_numbers(index), axis.lowest_wave_number())
                })
                .collect(),
            projector: Projector::new(problem.grid.layout()),
            caps: [f64::INFINITY; AXES],
            space: Space::Position,
            spectrum: room(),
            spectrum_is_ready: false,
            derivatives: (0..derivatives).map(|_| room()).collect(),
            weighted: room(),
        }
    }

    /// Takes on an operator that is about to act on `state`, and returns a bound on how much it does.
    ///
    /// Given a `tail`, `P` is capped where the spectrum beyond has only that norm. A correction of
    /// high order is huge out there, and Lanczos would amplify round-off until it had to resolve it.
    /// The same goes for fields on a steep wall that the state does not reach.
    pub(crate) fn load(
        &mut self,
        operator: &mut Operator,
        fields: &Fields,
        state: &State,
        fourier: &mut Fourier,
        tail: Option<f64>,
    ) -> f64 {
        self.space = state.space;
        self.spectrum_is_ready = state.space == Space::Position;
        if self.spectrum_is_ready {
            self.transform(&state.values, fourier);
        }
        let spectrum = if self.spectrum_is_ready {
            &self.spectrum
        } else {
            &state.values
        };
        let marginals = self.projector.project(spectrum);
        for (axis, band) in self.bands.iter_mut().enumerate() {
            band.measure(&marginals, axis);
            self.caps[axis] = tail.map_or(f64::INFINITY, |tail| BAND_MARGIN * band.edge(tail));
        }
        for part in &mut operator.parts {
            let field = part.component.field;
            let (least, greatest) = if fields.is_zero(field) {
                (0.0, 0.0)
            } else {
                fields.extremes(field)
            };
            (part.mean, part.deviation) = (0.5 * (greatest + least), 0.5 * (greatest - least));
            (part.limit, part.moment) = (f64::INFINITY, self.moment(part.component.powers));
        }
        let size = operator
            .parts
            .iter()
            .map(|part| part.deviation * part.moment)
            .sum();
        if let Some(tail) = tail.filter(|_| size > LARGE) {
            self.limit_fields(operator, fields, state, fourier, tail);
        }
        size
    }

    /// Bounds `‖P^powers u‖ / ‖u‖` from the axes alone, by Hölder's inequality.
    fn moment(&self, powers: MultiIndex) -> f64 {
        let n = degree(powers);
        let axes = self
            .bands
            .iter()
            .zip(self.caps)
            .zip(powers)
            .filter(|(_, power)| *power > 0);
        axes.map(|((band, cap), power)| band.moment(cap, n).powf(f64::from(power) / n as f64))
            .product()
    }

    /// Cuts each field off a little beyond the values that it takes where the state is.
    fn limit_fields(
        &mut self,
        operator: &mut Operator,
        fields: &Fields,
        state: &State,
        fourier: &mut Fourier,
        tail: f64,
    ) {
        const RUN: usize = 8;
        let u = self.weighted.claim(state.values.len());
        pieces::copy(u, &state.values);
        if state.space == Space::Momentum {
            fourier.inverse(u);
        }
        let empty = tail * tail * pieces::norm_squared(u) * RUN as f64 / u.len() as f64;
        for part in operator
            .parts
            .iter_mut()
            .filter(|part| part.deviation != 0.0)
        {
            let of_level = |u: &[Complex64]| {
                let of_piece = |range: Range<usize>| {
                    let runs = u[range.clone()]
                        .chunks(RUN)
                        .zip(fields.get(part.component.field, range).chunks(RUN));
                    let occupied = runs
                        .filter(|(u, _)| u.iter().map(Complex64::norm_sqr).sum::<f64>() > empty);
                    occupied
                        .flat_map(|(_, g)| g)
                        .fold(0.0, |largest: f64, g| largest.max(g.abs()))
                };
                pieces::survey(u.len(), of_piece, f64::max)
            };
            part.limit = FIELD_MARGIN
                * u.chunks(fourier.shape().points())
                    .map(of_level)
                    .fold(0.0, f64::max);
        }
    }

    /// For each axis, a `k` with `‖Pⁿ u‖ < kⁿ ‖u‖` for the powers that matter, with room for a
    /// step's change.
    pub(crate) fn wave_numbers(&self) -> [f64; AXES] {
        const POWER: usize = 6;
        std::array::from_fn(|axis| {
            let moment = self
                .bands
                .get(axis)
                .map(|band| band.moment(self.caps[axis], POWER));
            moment.map_or(f64::MAX, |moment| {
                (1.5 * moment.powf(1.0 / POWER as f64)).min(f64::MAX)
            })
        })
    }

    /// Writes `H v` to `out`.
    pub(crate) fn apply(
        &mut self,
        operator: &Operator,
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
        let (caps, scale) = (self.caps, Complex64::from(fourier.normalisation()));
        // Each side that is on the left of a field is also on the right of one. On the grid, the
        // lowest is `v` itself and needs no transform.
        let sides = operator
            .sides
            .iter()
            .copied()
            .enumerate()
            .skip(usize::from(on_grid));
        let sides = sides.filter(|&(side, _)| operator.varying(side).next().is_some());
        for (side, powers) in sides.clone() {
            let derivative = self.derivatives[side].claim(v.len());
            raise(
                derivative,
                Input::From(spectrum),
                fourier,
                caps,
                powers,
                scale,
            );
            fourier.inverse(derivative);
        }

        let (points, derivatives) = (fourier.shape().points(), &self.derivatives);
        let derivative = |side: usize| {
            if side == 0 && on_grid {
                v
            } else {
                &derivatives[side]
            }
        };
        let weigh = |side: usize, target: &mut [Complex64], keep: bool| {
            for (row, target) in target.chunks_mut(points).enumerate() {
                pieces::each(target, |piece, target| {
                    for (target, range) in
                        target.chunks_mut(BLOCK).zip(pieces::blocks(piece, BLOCK))
                    {
                        let mut sum = WeightedSum::new(target, keep);
                        for sandwich in operator
                            .varying(side)
                            .filter(|sandwich| sandwich.row == row)
                        {
                            let part = &operator.parts[sandwich.part];
                            let w = &derivative(sandwich.right)[sandwich.column * points..]
                                [range.clone()];
                            sum.add(
                                sandwich.weight,
                                part.limit,
                                fields.get(part.component.field, range.clone()),
                                w,
                            );
                        }
                        sum.finish();
                    }
                });
            }
        };

        // The sum gathers in momentum space, ready for any transform back.
        let (scale, mut is_begun) = (if on_grid { scale } else { Complex64::ONE }, false);
        for (side, powers) in sides {
            if std::mem::replace(&mut is_begun, true) {
                let weighted = self.weighted.claim(v.len());
                weigh(side, weighted, false);
                fourier.forward(weighted);
                raise(out, Input::Add(weighted), fourier, caps, powers, scale);
            } else {
                weigh(side, out, false);
                fourier.forward(out);
                if side > 0 {
                    raise(out, Input::Itself, fourier, caps, powers, scale);
                }
            }
        }
        for part in operator
            .parts
            .iter()
            .filter(|part| part.role == Role::Constant)
        {
            let unit = if part.component.entry == Entry::Damping {
                Complex64::I
            } else {
                Complex64::ONE
            };
            let input = if std::mem::replace(&mut is_begun, true) {
                Input::Add(spectrum)
            } else {
                Input::From(spectrum)
            };
            raise(
                out,
                input,
                fourier,
                caps,
                part.component.powers,
                scale * unit * part.mean,
            );
        }
        if on_grid {
            if is_begun {
                fourier.inverse(out);
            }
            weigh(0, out, is_begun);
        }
    }

    fn transform(&mut self, v: &[Complex64], fourier: &mut Fourier) {
        pieces::copy(self.spectrum.claim(v.len()), v);
        fourier.forward(&mut self.spectrum);
    }
}
