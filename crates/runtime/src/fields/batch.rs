//! Evaluates a scheme's formulas at a batch of [`LANES`] positions, for the pointwise method.
//!
//! Samples of the potential's derivatives give the nested integrals (the words), sums of those give
//! the readings, and polynomials in the readings give the fields.

use pulp::Simd;
use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::simd::vectorised;

use super::lanes::{LANES, Lanes, add_scaled, product};
use super::quadrature::{Integrand, Panel};
use super::rule::{FEW_NODES, MOST_NODES, SOME_NODES};
use super::tiles::Tiles;
use super::words::{Schedule, Words};
use crate::problem::Structure;
use crate::stepper::{Components, Functional, Monomial, Orders, Sources};

/// A scheme's formulas, without the terms that have a derivative of `V` which is identically zero.
pub(super) struct PointFormulas {
    /// The columns of a row of samples: first the parts of the potential, then their derivatives.
    pub(super) functions: Vec<Expr>,
    /// How many of the `functions` are parts of the potential.
    pub(super) parts: usize,
    pub(super) schedule: Schedule,
    /// The fractions of the step at which the scheme samples the potential.
    sample_times: Vec<f64>,
    readings: Vec<Reading>,
    fields: Vec<Vec<Monomial>>,
}

enum Reading {
    /// An index into `Scratch::samples`.
    Sample(usize),
    /// A sum of words, each with its weight.
    Integral(Vec<(f64, usize)>),
}

impl PointFormulas {
    pub(super) fn new(structure: &Structure, components: &Components) -> Self {
        let (parts, sources) = (&structure.functions, &components.sources);
        let mut exprs: Vec<Expr> = vec![0.0.into(); sources.len()];
        for (index, part) in parts.iter().enumerate() {
            let own = (sources.iter().enumerate()).filter(|(_, source)| source.part == index);
            let (places, derivatives): (Vec<_>, Vec<_>) =
                own.map(|(j, s)| (j, s.derivative)).unzip();
            for (place, derivative) in places.into_iter().zip(part.partials(&derivatives)) {
                exprs[place] = derivative;
            }
        }
        let mut functions = Vec::new();
        let column = |(place, expr): (usize, Expr)| {
            (place < parts.len() || !expr.is_zero()).then(|| {
                functions.push(expr);
                functions.len() as u16 - 1
            })
        };
        let columns: Vec<_> = exprs.into_iter().enumerate().map(column).collect();
        let columns_of = |sources: &Sources| -> Option<Sources> {
            sources
                .iter()
                .map(|&source| columns[usize::from(source)])
                .collect()
        };

        let (mut words, mut sample_times) = (Words::default(), Vec::new());
        let reading = |(probe, sources): &(usize, Sources)| match (
            &components.probes[*probe],
            columns_of(sources),
        ) {
            (_, None) => Reading::Integral(Vec::new()),
            (Functional::Sample(time), Some(columns)) => {
                let index = sample_times
                    .iter()
                    .position(|t| t == time)
                    .unwrap_or_else(|| {
                        sample_times.push(*time);
                        sample_times.len() - 1
                    });
                Reading::Sample(index * functions.len() + usize::from(columns[0]))
            }
            (Functional::Integral(entries), Some(columns)) => {
                let entry =
                    |(weight, degrees): &(f64, Orders)| (*weight, words.intern(&columns, degrees));
                Reading::Integral(entries.iter().map(entry).collect())
            }
        };
        let readings = components.readings.iter().map(reading).collect();
        let mut fields = components.fields.clone();
        for terms in &mut fields {
            terms.retain(|term| {
                (term.readings.iter())
                    .all(|&r| columns_of(&components.readings[r as usize].1).is_some())
            });
        }
        Self {
            functions,
            parts: parts.len(),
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

/// The working memory of one thread.
pub(super) struct Scratch {
    /// Evaluates only the parts of the potential.
    values: Tape,
    /// Evaluates all the `functions`.
    derivatives: Tape,
    /// A row of all the `functions` for each sample time.
    samples: Buffer<Lanes>,
    /// For each depth of nesting, the inner integral up to each node of the panel.
    running: Buffer<[Lanes; MOST_NODES]>,
    /// For each depth, that inner integral times the source of the next letter.
    products: Buffer<[Lanes; MOST_NODES]>,
    /// The value of each word at the end of the panels so far.
    totals: Buffer<Lanes>,
    readings: Buffer<Lanes>,
    pub(super) fields: Buffer<Lanes>,
}

impl Scratch {
    pub(super) fn new(formulas: &PointFormulas) -> Self {
        let depth = formulas.schedule.depth();
        Self {
            values: Tape::of(&formulas.functions[..formulas.parts]),
            derivatives: Tape::of(&formulas.functions),
            samples: Buffer::zeros(formulas.sample_times.len() * formulas.functions.len()),
            running: Buffer::filled(depth + 1, [[1.0; LANES]; MOST_NODES]),
            products: Buffer::zeros(depth),
            totals: Buffer::zeros(formulas.schedule.0.len()),
            readings: Buffer::zeros(formulas.readings.len()),
            fields: Buffer::zeros(formulas.fields.len()),
        }
    }
}

/// How well a tile must interpolate `V` for its fields to be used.
#[derive(Clone, Copy)]
pub(super) struct TileCheck<'a> {
    pub(super) tiles: &'a Tiles,
    pub(super) allowed_error: f64,
}

/// The evaluation of one step's fields at one batch of positions.
pub(super) struct Batch<'a> {
    formulas: &'a PointFormulas,
    scratch: &'a mut Scratch,
    points: [&'a [f64]; 3],
    /// Given if the positions are the nodes of a tile.
    tile_check: Option<TileCheck<'a>>,
    /// False once a sample has failed the tile check. The rest of the work is then skipped.
    is_resolved: bool,
    /// Whether a panel has been added. Until then, `Scratch::totals` holds those of the last batch.
    has_totals: bool,
}

impl<'a> Batch<'a> {
    pub(super) fn new(
        formulas: &'a PointFormulas,
        scratch: &'a mut Scratch,
        points: [&'a [f64]; 3],
        tile_check: Option<TileCheck<'a>>,
    ) -> Self {
        Self {
            formulas,
            scratch,
            points,
            tile_check,
            is_resolved: true,
            has_totals: false,
        }
    }

    /// Evaluates the potential at the scheme's sample times. `time_of` turns a fraction of the step
    /// into a time.
    pub(super) fn take_samples(&mut self, time_of: impl Fn(f64) -> f64) {
        let Scratch {
            derivatives,
            samples,
            ..
        } = self.scratch;
        for (row, &fraction) in samples
            .chunks_mut(self.formulas.functions.len())
            .zip(&self.formulas.sample_times)
        {
            derivatives.evaluate(
                self.points,
                time_of(fraction),
                row.as_flattened_mut(),
                LANES,
            );
            self.is_resolved &= resolves(self.tile_check, &row[0]);
        }
    }

    /// Computes the fields, or returns false if the tiles do not resolve the potential.
    pub(super) fn finish(self, h: f64) -> bool {
        if self.is_resolved {
            polynomials(self.formulas, h, self.scratch);
        }
        self.is_resolved
    }
}

fn resolves(check: Option<TileCheck<'_>>, values: &[f64]) -> bool {
    check.is_none_or(|check| check.tiles.error(values) <= check.allowed_error)
}

impl Integrand for Batch<'_> {
    fn sample(&mut self, times: &[f64], rows: &mut [f64]) {
        for (&time, row) in times
            .iter()
            .zip(rows.chunks_mut(self.formulas.functions.len() * LANES))
        {
            if self.is_resolved {
                self.scratch
                    .derivatives
                    .evaluate(self.points, time, row, LANES);
                self.is_resolved = resolves(self.tile_check, row);
            }
        }
    }

    fn sample_for_estimate(&mut self, times: &[f64], rows: &mut [f64]) {
        if !self.is_resolved {
            // The result will be discarded, and a constant integrand ends the quadrature soonest.
            return rows.fill(0.0);
        }
        for (&time, row) in times
            .iter()
            .zip(rows.chunks_mut(self.formulas.parts * LANES))
        {
            self.scratch.values.evaluate(self.points, time, row, LANES);
        }
        // With no derivatives to sample, the quadrature may reuse these rows and never call
        // `sample`, so the tile is checked here.
        if self.formulas.functions.len() == 1 {
            self.is_resolved = rows.chunks(LANES).all(|row| resolves(self.tile_check, row));
        }
    }

    fn add(&mut self, panel: &Panel<'_>) {
        if self.is_resolved {
            add_panel(self.formulas, self.scratch, panel, self.has_totals);
            self.has_totals = true;
        }
    }
}

vectorised!(
    fn add_panel(
        simd: S,
        formulas: &PointFormulas,
        scratch: &mut Scratch,
        panel: &Panel<'_>,
        has_totals: bool,
    ) {
        match panel.rule.count {
            FEW_NODES => advance_words::<S, FEW_NODES>(simd, formulas, scratch, panel, has_totals),
            SOME_NODES => {
                advance_words::<S, SOME_NODES>(simd, formulas, scratch, panel, has_totals)
            }
            _ => advance_words::<S, MOST_NODES>(simd, formulas, scratch, panel, has_totals),
        }
    }
);

/// Continues every nested integral across one panel.
#[inline(always)]
fn advance_words<S: Simd, const NODES: usize>(
    simd: S,
    formulas: &PointFormulas,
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
    for visit in &formulas.schedule.0 {
        let (products, legendre) = (&mut products[visit.depth], &panel.legendre[visit.degree]);
        if visit.is_new_source {
            for j in 0..NODES {
                products[j] = product(
                    simd,
                    &running[visit.depth][j],
                    &samples[j * formulas.functions.len() + visit.source],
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
    /// Computes the readings from the words, and then the fields from the readings.
    fn polynomials(simd: S, formulas: &PointFormulas, h: f64, scratch: &mut Scratch) {
        let (readings, totals) = (&mut *scratch.readings, &*scratch.totals);
        for (values, reading) in readings.iter_mut().zip(&formulas.readings) {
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
        for (values, terms) in scratch.fields.iter_mut().zip(&formulas.fields) {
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
