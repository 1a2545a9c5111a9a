//! Fields for any potential: derivatives and nested integrals at each position.

use pulp::Simd;

use super::quadrature::{FEW, Integrand, MANY, Panel, Quadrature, Span};
use super::tiles::{COVERED, Tiles};
use super::words::{Schedule, Words};
use super::{Fields, LANES, Lanes, Piece, sample_time};
use crate::expr::Tape;
use crate::grid::Grid;
use crate::health::Strain;
use crate::landscape::Landscape;
use crate::pieces::PerThread;
use crate::problem::Problem;
use crate::simd::{mul_add, vectorised};
use crate::stepper::{Formulas, Orders, OwnedProbe, OwnedTerm};
use crate::vector::zeros;

pub(crate) struct Pointwise {
    grid: Grid,
    epsilon: f64,
    may_jump: bool,
    /// None if the potential has a kink, or the grid is too coarse to gain.
    tiles: Option<Tiles>,
    schedule: Schedule,
    readings: Vec<Reading>,
    /// The fractions of the step at which the scheme samples the potential.
    sample_times: Vec<f64>,
    fields: Vec<Vec<OwnedTerm>>,
    scratch: PerThread<(Quadrature, Scratch)>,
}

enum Reading {
    /// The index of a derivative among those at all sample times.
    Sample(usize),
    /// Weights of words.
    Integral(Vec<(f64, usize)>),
}

struct Scratch {
    tape: Tape,
    /// The number of derivatives in a row of samples.
    derivatives: usize,
    x: Lanes,
    samples: Vec<Lanes>,
    letters: Vec<[Lanes; MANY]>,
    running: Vec<[Lanes; MANY]>,
    totals: Vec<Lanes>,
    readings: Vec<Lanes>,
    fields: Vec<Lanes>,
}

/// The integrals at one set of positions.
struct Batch<'a> {
    schedule: &'a Schedule,
    scratch: &'a mut Scratch,
    /// The tiles whose nodes the positions are, and the error in `V` that they may make.
    tiles: Option<(&'a Tiles, f64)>,
    is_smooth: bool,
}

impl Pointwise {
    pub(super) fn new(
        problem: &Problem,
        landscape: &Landscape,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Self {
        let highest = formulas.highest_derivative();
        let order = problem
            .potential
            .degree_in_x()
            .map_or(highest, |degree| degree.min(highest));
        let (mut words, mut sample_times) = (Words::default(), Vec::new());
        let mut reading = |(probe, orders): &(usize, Orders)| {
            if orders.iter().any(|&dx| usize::from(dx) > order) {
                return Reading::Integral(Vec::new());
            }
            match &formulas.probes[*probe] {
                OwnedProbe::Sample(time) => {
                    let index = sample_times
                        .iter()
                        .position(|t| t == time)
                        .unwrap_or_else(|| {
                            sample_times.push(*time);
                            sample_times.len() - 1
                        });
                    Reading::Sample(index * (order + 1) + usize::from(orders[0]))
                }
                OwnedProbe::Integral(entries) => {
                    let entry = |(weight, degrees): &(f64, Orders)| {
                        (*weight, words.intern(orders, degrees))
                    };
                    Reading::Integral(entries.iter().map(entry).collect())
                }
            }
        };
        let readings: Vec<Reading> = formulas.readings.iter().map(&mut reading).collect();
        let schedule = words.into_schedule();

        let influence = vec![1.0 / problem.epsilon; LANES];
        let row_length = (order + 1) * LANES;
        let quadrature = Quadrature::new(
            landscape,
            row_length,
            influence,
            schedule.highest_degree(),
            nodes,
        );
        let tape = Tape::new(&problem.potential, order);
        let scratch = || Scratch {
            tape: tape.clone(),
            derivatives: order + 1,
            x: [0.0; LANES],
            samples: zeros(sample_times.len() * (order + 1)),
            letters: zeros(schedule.letters.len()),
            running: vec![[[1.0; LANES]; MANY]; schedule.depth() + 1],
            totals: zeros(schedule.visits.len()),
            readings: zeros(readings.len()),
            fields: zeros(formulas.fields.len()),
        };
        let points = problem.grid.points();
        Self {
            grid: problem.grid,
            epsilon: problem.epsilon,
            may_jump: !landscape.breaks.is_empty(),
            tiles: (landscape.kink.is_none() && points >= 2 * COVERED).then(Tiles::new),
            scratch: PerThread::new(points, || (quadrature.clone(), scratch())),
            fields: formulas.fields.clone(),
            schedule,
            readings,
            sample_times,
        }
    }

    pub(super) fn evaluate(&self, fields: &mut Fields, t: f64, h: f64, tolerance: f64) -> Strain {
        fields.fill(|piece| self.fill(piece, Span { t, h, tolerance }))
    }

    fn fill(&self, mut piece: Piece<'_>, span: Span) -> Strain {
        let (quadrature, scratch) = &mut *self.scratch.get();
        let (offset, length) = (piece.range.start, piece.range.len());
        let mut strain = Strain::default();
        for start in (0..length).step_by(COVERED) {
            if let Some(tiles) = self.tiles.as_ref().filter(|_| length >= COVERED) {
                // The last tiles overlap their neighbours, so that they stay within the grid.
                let start = start.min(length - COVERED);
                scratch.x = tiles.nodes(self.grid.position(offset + start), self.grid.spacing());
                if let Some(own) = self.batch(quadrature, scratch, Some(tiles), span) {
                    for (index, values) in scratch.fields.iter().enumerate() {
                        tiles.interpolate(values, &mut piece.field(index)[start..start + COVERED]);
                    }
                    strain = strain.worst(own);
                    continue;
                }
            }
            for start in (start..length.min(start + COVERED)).step_by(LANES) {
                let position =
                    |lane: usize| self.grid.position(offset + (start + lane).min(length - 1));
                scratch.x = std::array::from_fn(position);
                strain = strain.worst(
                    self.batch(quadrature, scratch, None, span)
                        .unwrap_or_default(),
                );
                for (index, values) in scratch.fields.iter().enumerate() {
                    piece.field(index)[start..start + LANES].copy_from_slice(values);
                }
            }
        }
        strain
    }

    /// Computes the fields at `scratch.x`, unless those are nodes of tiles that fail to resolve `V`.
    fn batch(
        &self,
        quadrature: &mut Quadrature,
        scratch: &mut Scratch,
        tiles: Option<&Tiles>,
        span: Span,
    ) -> Option<Strain> {
        let mut samples = std::mem::take(&mut scratch.samples);
        let rows = samples.chunks_mut(scratch.derivatives);
        scratch.totals.fill([0.0; LANES]);
        let mut batch = Batch {
            schedule: &self.schedule,
            scratch,
            tiles: tiles.map(|tiles| (tiles, span.tolerance * self.epsilon / span.h.abs())),
            is_smooth: true,
        };
        for (row, &fraction) in rows.zip(&self.sample_times) {
            let time = sample_time(fraction, span.t, span.h, self.may_jump);
            batch.sample(&[time], row.as_flattened_mut());
        }
        let mut strain = Strain::default();
        if !self.schedule.visits.is_empty() {
            strain = quadrature.integrate(span, &mut batch);
        }
        let is_smooth = batch.is_smooth;
        scratch.samples = samples;
        is_smooth.then(|| {
            polynomials(&self.readings, &self.fields, span.h, scratch);
            strain
        })
    }
}

impl Integrand for Batch<'_> {
    fn sample(&mut self, times: &[f64], rows: &mut [f64]) {
        let Scratch {
            tape,
            x,
            derivatives,
            ..
        } = self.scratch;
        for (&time, row) in times.iter().zip(rows.chunks_mut(*derivatives * LANES)) {
            if !self.is_smooth {
                // The batch is lost, and a constant ends its quadrature soonest.
                return rows.fill(0.0);
            }
            tape.derivatives(x, time, row, LANES);
            if let Some((tiles, allowed)) = self.tiles {
                self.is_smooth = tiles.error(row) <= allowed;
            }
        }
    }

    fn add(&mut self, panel: &Panel<'_>) {
        if self.is_smooth {
            add_panel(self.schedule, self.scratch, panel);
        }
    }
}

vectorised! {
    fn add_panel[_simd](schedule: &Schedule, scratch: &mut Scratch, panel: &Panel<'_>) {
        match panel.rule.count {
            FEW => advance_words::<S, FEW>(schedule, scratch, panel),
            _ => advance_words::<S, MANY>(schedule, scratch, panel),
        }
    }
}

#[inline(always)]
fn add_scaled<S: Simd>(sum: &mut Lanes, weight: f64, values: &Lanes) {
    for lane in 0..LANES {
        sum[lane] = mul_add::<S>(weight, values[lane], sum[lane]);
    }
}

#[inline(always)]
fn advance_words<S: Simd, const NODES: usize>(
    schedule: &Schedule,
    scratch: &mut Scratch,
    panel: &Panel<'_>,
) {
    let (samples, _) = panel.samples.as_chunks::<LANES>();
    let rule = panel.rule;
    // Each letter takes in the weights of the rule, so that a word's total is a plain dot product.
    for (values, letter) in scratch.letters.iter_mut().zip(&schedule.letters) {
        for j in 0..NODES {
            let weight = panel.legendre[letter.degree][j] * rule.weights[j];
            let sample = &samples[j * scratch.derivatives + letter.source];
            for lane in 0..LANES {
                values[j][lane] = weight * sample[lane];
            }
        }
    }
    let cumulative: [[f64; NODES]; NODES] =
        std::array::from_fn(|i| std::array::from_fn(|j| rule.cumulative[j][i] / rule.weights[j]));
    let mut rates = [[0.0; LANES]; NODES];
    for visit in &schedule.visits {
        let (letter, inner) = (
            &scratch.letters[visit.letter],
            &scratch.running[visit.depth],
        );
        let before = scratch.totals[visit.word];
        let mut total = before;
        for j in 0..NODES {
            for lane in 0..LANES {
                total[lane] = mul_add::<S>(letter[j][lane], inner[j][lane], total[lane]);
            }
        }
        scratch.totals[visit.word] = total;
        if visit.is_extended {
            for j in 0..NODES {
                for lane in 0..LANES {
                    rates[j][lane] = letter[j][lane] * inner[j][lane];
                }
            }
            for (running, weights) in scratch.running[visit.depth + 1].iter_mut().zip(&cumulative) {
                let mut sum = before;
                for (weight, rate) in weights.iter().zip(&rates) {
                    add_scaled::<S>(&mut sum, *weight, rate);
                }
                *running = sum;
            }
        }
    }
}

vectorised! {
    /// From the words to the readings, and from those to the fields.
    fn polynomials[_simd](readings: &[Reading], fields: &[Vec<OwnedTerm>], h: f64, scratch: &mut Scratch) {
        for (values, reading) in scratch.readings.iter_mut().zip(readings) {
            *values = match reading {
                Reading::Sample(index) => scratch.samples[*index],
                Reading::Integral(entries) => {
                    let mut sum = [0.0; LANES];
                    for &(weight, word) in entries {
                        add_scaled::<S>(&mut sum, weight, &scratch.totals[word]);
                    }
                    sum
                }
            };
        }
        for (values, terms) in scratch.fields.iter_mut().zip(fields) {
            *values = [0.0; LANES];
            for terms in terms.chunk_by(|a, b| a.h == b.h) {
                let power = h.powi(terms[0].h.into());
                for term in terms {
                    let mut product = [term.coefficient * power; LANES];
                    for &reading in &term.readings {
                        let factor = &scratch.readings[reading as usize];
                        for lane in 0..LANES {
                            product[lane] *= factor[lane];
                        }
                    }
                    for lane in 0..LANES {
                        values[lane] += product[lane];
                    }
                }
            }
        }
    }
}
