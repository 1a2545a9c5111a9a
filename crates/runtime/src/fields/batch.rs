//! A scheme's formulas at one vector of positions.

use pulp::Simd;

use super::lanes::{LANES, Lanes, add_scaled, product};
use super::quadrature::{Integrand, Panel};
use super::rule::{FEW, MANY, SOME};
use super::tiles::Tiles;
use super::words::{Schedule, Words};
use crate::expr::{Expr, Tape};
use crate::kernels::buffer::Buffer;
use crate::kernels::simd::vectorised;
use crate::stepper::{Formulas, Functional, Monomial, Orders};

/// The formulas, without what vanishes because the potential is a polynomial.
pub(super) struct Recipe {
    /// The number of derivatives in a row of samples, counting the potential itself.
    pub(super) derivatives: usize,
    pub(super) schedule: Schedule,
    /// The fractions of the step at which the scheme samples the potential.
    sample_times: Vec<f64>,
    readings: Vec<Reading>,
    fields: Vec<Vec<Monomial>>,
}

enum Reading {
    /// The index of a derivative among those at all sample times.
    Sample(usize),
    /// Weights of words.
    Integral(Vec<(f64, usize)>),
}

impl Recipe {
    pub(super) fn new(potential: &Expr, formulas: &Formulas) -> Self {
        let highest = formulas.highest_derivative();
        let derivatives = 1 + potential
            .degree_in_x()
            .map_or(highest, |degree| degree.min(highest));
        let vanishes = |orders: &Orders| orders.iter().any(|&dx| usize::from(dx) >= derivatives);
        let (mut words, mut sample_times) = (Words::default(), Vec::new());
        let reading = |(probe, orders): &(usize, Orders)| match &formulas.probes[*probe] {
            _ if vanishes(orders) => Reading::Integral(Vec::new()),
            Functional::Sample(time) => {
                let index = sample_times
                    .iter()
                    .position(|t| t == time)
                    .unwrap_or_else(|| {
                        sample_times.push(*time);
                        sample_times.len() - 1
                    });
                Reading::Sample(index * derivatives + usize::from(orders[0]))
            }
            Functional::Integral(entries) => {
                let entry =
                    |(weight, degrees): &(f64, Orders)| (*weight, words.intern(orders, degrees));
                Reading::Integral(entries.iter().map(entry).collect())
            }
        };
        let readings = formulas.readings.iter().map(reading).collect();
        let mut fields = formulas.fields.clone();
        for terms in &mut fields {
            terms.retain(|term| {
                !(term.readings.iter()).any(|&r| vanishes(&formulas.readings[r as usize].1))
            });
        }
        Self {
            derivatives,
            schedule: words.into_schedule(),
            sample_times,
            readings,
            fields,
        }
    }

    pub(super) fn terms(&self) -> usize {
        self.fields.iter().map(Vec::len).sum()
    }
}

pub(super) struct Scratch {
    values: Tape,
    derivatives: Tape,
    samples: Buffer<Lanes>,
    /// For each depth, the word being extended at each node, and its product with one source.
    running: Buffer<[Lanes; MANY]>,
    products: Buffer<[Lanes; MANY]>,
    totals: Buffer<Lanes>,
    readings: Buffer<Lanes>,
    pub(super) fields: Buffer<Lanes>,
}

impl Scratch {
    pub(super) fn new(potential: &Expr, recipe: &Recipe) -> Self {
        let depth = recipe.schedule.depth();
        Self {
            values: Tape::new(potential, 0),
            derivatives: Tape::new(potential, recipe.derivatives - 1),
            samples: Buffer::zeros(recipe.sample_times.len() * recipe.derivatives),
            running: Buffer::filled(depth + 1, [[1.0; LANES]; MANY]),
            products: Buffer::zeros(depth),
            totals: Buffer::zeros(recipe.schedule.0.len()),
            readings: Buffer::zeros(recipe.readings.len()),
            fields: Buffer::zeros(recipe.fields.len()),
        }
    }
}

/// One step's work at one vector of positions.
pub(super) struct Batch<'a> {
    recipe: &'a Recipe,
    scratch: &'a mut Scratch,
    x: Lanes,
    /// The tiles whose nodes the positions are, and the error in `V` that they may make.
    tiles: Option<(&'a Tiles, f64)>,
    is_resolved: bool,
    /// Until the first panel, the totals hold what the last batch left.
    has_totals: bool,
}

impl<'a> Batch<'a> {
    pub(super) fn new(
        recipe: &'a Recipe,
        scratch: &'a mut Scratch,
        x: Lanes,
        tiles: Option<(&'a Tiles, f64)>,
    ) -> Self {
        Self {
            recipe,
            scratch,
            x,
            tiles,
            is_resolved: true,
            has_totals: false,
        }
    }

    pub(super) fn take_samples(&mut self, time_of: impl Fn(f64) -> f64) {
        let Scratch {
            derivatives,
            samples,
            ..
        } = self.scratch;
        for (row, &fraction) in samples
            .chunks_mut(self.recipe.derivatives)
            .zip(&self.recipe.sample_times)
        {
            derivatives.derivatives(&self.x, time_of(fraction), row.as_flattened_mut(), LANES);
            self.is_resolved &= resolves(self.tiles, &row[0]);
        }
    }

    /// Computes the fields, or returns false if the tiles do not resolve the potential.
    pub(super) fn finish(self, h: f64) -> bool {
        if self.is_resolved {
            polynomials(self.recipe, h, self.scratch);
        }
        self.is_resolved
    }
}

fn resolves(tiles: Option<(&Tiles, f64)>, values: &[f64]) -> bool {
    tiles.is_none_or(|(tiles, allowed)| tiles.error(values) <= allowed)
}

impl Integrand for Batch<'_> {
    fn sample(&mut self, times: &[f64], rows: &mut [f64]) {
        for (&time, row) in times
            .iter()
            .zip(rows.chunks_mut(self.recipe.derivatives * LANES))
        {
            if self.is_resolved {
                self.scratch
                    .derivatives
                    .derivatives(&self.x, time, row, LANES);
                self.is_resolved = resolves(self.tiles, row);
            }
        }
    }

    fn scout(&mut self, times: &[f64], rows: &mut [f64]) {
        if !self.is_resolved {
            // The batch is lost, and a constant ends its quadrature soonest.
            return rows.fill(0.0);
        }
        for (&time, row) in times.iter().zip(rows.chunks_mut(LANES)) {
            self.scratch.values.derivatives(&self.x, time, row, LANES);
        }
        if self.recipe.derivatives == 1 {
            self.is_resolved = rows.chunks(LANES).all(|row| resolves(self.tiles, row));
        }
    }

    fn add(&mut self, panel: &Panel<'_>) {
        if self.is_resolved {
            add_panel(self.recipe, self.scratch, panel, self.has_totals);
            self.has_totals = true;
        }
    }
}

vectorised!(
    fn add_panel(
        simd: S,
        recipe: &Recipe,
        scratch: &mut Scratch,
        panel: &Panel<'_>,
        has_totals: bool,
    ) {
        match panel.rule.count {
            FEW => advance_words::<S, FEW>(simd, recipe, scratch, panel, has_totals),
            SOME => advance_words::<S, SOME>(simd, recipe, scratch, panel, has_totals),
            _ => advance_words::<S, MANY>(simd, recipe, scratch, panel, has_totals),
        }
    }
);

#[inline(always)]
fn advance_words<S: Simd, const NODES: usize>(
    simd: S,
    recipe: &Recipe,
    scratch: &mut Scratch,
    panel: &Panel<'_>,
    has_totals: bool,
) {
    let (samples, rule) = (panel.samples.as_chunks::<LANES>().0, panel.rule);
    let (running, products, totals) = (
        &mut *scratch.running,
        &mut *scratch.products,
        &mut *scratch.totals,
    );
    for visit in &recipe.schedule.0 {
        let (products, legendre) = (&mut products[visit.depth], &panel.legendre[visit.degree]);
        if visit.is_new_source {
            for j in 0..NODES {
                products[j] = product(
                    simd,
                    &running[visit.depth][j],
                    &samples[j * recipe.derivatives + visit.source],
                );
            }
        }
        let before = if has_totals {
            totals[visit.word]
        } else {
            [0.0; LANES]
        };
        if visit.is_extended {
            for (i, running) in running[visit.depth + 1][..NODES].iter_mut().enumerate() {
                let mut sum = before;
                for j in 0..NODES {
                    add_scaled(
                        simd,
                        &mut sum,
                        rule.cumulative[j][i] * legendre[j],
                        &products[j],
                    );
                }
                *running = sum;
            }
        }
        let mut sum = before;
        for j in 0..NODES {
            add_scaled(simd, &mut sum, rule.weights[j] * legendre[j], &products[j]);
        }
        totals[visit.word] = sum;
    }
}

vectorised!(
    /// From the words to the readings, and from those to the fields.
    fn polynomials(simd: S, recipe: &Recipe, h: f64, scratch: &mut Scratch) {
        let (readings, totals) = (&mut *scratch.readings, &*scratch.totals);
        for (values, reading) in readings.iter_mut().zip(&recipe.readings) {
            *values = match reading {
                Reading::Sample(index) => scratch.samples[*index],
                Reading::Integral(entries) => {
                    let mut sum = [0.0; LANES];
                    for &(weight, word) in entries {
                        add_scaled(simd, &mut sum, weight, &totals[word]);
                    }
                    sum
                }
            };
        }
        for (values, terms) in scratch.fields.iter_mut().zip(&recipe.fields) {
            *values = [0.0; LANES];
            for terms in terms.chunk_by(|a, b| a.h == b.h) {
                let power = h.powi(terms[0].h.into());
                for term in terms {
                    let mut value = [term.coefficient * power; LANES];
                    for &reading in &term.readings {
                        value = product(simd, &value, &readings[reading as usize]);
                    }
                    add_scaled(simd, values, 1.0, &value);
                }
            }
        }
    }
);
