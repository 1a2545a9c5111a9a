//! Fields of a classical scheme, which are sums of values of the potential at a few times.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Separated};
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::pieces::{PIECE, PerThread};
use zassenhaus_kernels::vector;

use super::span::sample_time;
use super::store::Store;
use crate::cost;
use crate::problem::{Problem, Sampler, Structure, values_on};
use crate::report::StepReport;
use crate::stepper::{Components, Functional};

pub(super) struct Sampled {
    /// For each part of the potential, the values of its static term, unless that is zero.
    fixed: Vec<Option<Vec<f64>>>,
    samples: Vec<(Sample, Vec<Use>)>,
    /// Whether the potential has jumps in time.
    may_jump: bool,
    /// A sampler for the time-dependent terms of each part, and room for its values.
    scratch: PerThread<(Vec<Sampler>, Buffer<f64>)>,
}

/// The fraction of the step at which a part of the potential is read, and the index of that part.
/// `None` stands for the constant 1.
type Sample = Option<(f64, usize)>;

/// A sample's contribution to one field: it is multiplied by `coefficient` and by the step to the
/// power `h`.
struct Use {
    field: usize,
    coefficient: f64,
    h: i16,
}

impl Sampled {
    /// Returns nothing if a term has an integral, a derivative or a product.
    pub(super) fn new(
        problem: &Problem,
        structure: &Structure,
        components: &Components,
    ) -> Option<Self> {
        let plain_sample = |reading: u32| {
            let (probe, sources) = &components.readings[reading as usize];
            let source = components.sources[usize::from(sources[0])];
            match components.probes[*probe] {
                Functional::Sample(time) if source.derivative == [0; 3] => {
                    Some((time, source.part))
                }
                _ => None,
            }
        };
        let mut samples: Vec<(Sample, Vec<Use>)> = Vec::new();
        for (field, terms) in components.fields.iter().enumerate() {
            for term in terms {
                let sample = match term.readings[..] {
                    [] => None,
                    [reading] => Some(plain_sample(reading)?),
                    _ => return None,
                };
                let each = Use {
                    field,
                    coefficient: term.coefficient,
                    h: term.h,
                };
                match samples.iter_mut().find(|known| known.0 == sample) {
                    Some(known) => known.1.push(each),
                    None => samples.push((sample, vec![each])),
                }
            }
        }

        let grid = &problem.grid;
        let fixed =
            |part: &Separated| (!part.fixed.is_zero()).then(|| values_on(grid, &part.fixed, 0.0));
        let changing = |part: &Separated| {
            let modes = part.modes.iter().map(|mode| &mode.time * &mode.space);
            Sampler::new(&[modes.chain(part.rest.clone()).sum::<Expr>()], grid)
        };
        let samplers: Vec<_> = structure.parts.iter().map(changing).collect();
        Some(Self {
            scratch: PerThread::new(grid.points(), || {
                (samplers.clone(), Buffer::zeros(grid.points().min(PIECE)))
            }),
            fixed: structure.parts.iter().map(fixed).collect(),
            samples,
            may_jump: !structure.breaks.is_empty(),
        })
    }

    pub(super) fn evaluate(&self, store: &mut Store, t: f64, h: f64) -> StepReport {
        store.fill(|mut piece| {
            let (samplers, values) = &mut *self.scratch.get();
            let range = piece.range.clone();
            let values = &mut values[..range.len()];
            let mut report = StepReport {
                effort: cost::samples(self.samples.len() * range.len()),
                ..StepReport::default()
            };
            piece.values.fill(0.0);
            for (sample, uses) in &self.samples {
                if let Some((time, part)) = *sample {
                    let time = sample_time(time, t, h, self.may_jump);
                    samplers[part].evaluate(range.clone(), time, values, 0);
                    if let Some(fixed) = &self.fixed[part] {
                        vector::add_real(values, 1.0, &fixed[range.clone()]);
                    }
                    if !values[0].is_finite() {
                        report.suspect_time = Some(time);
                    }
                } else {
                    values.fill(1.0);
                }
                for each in uses {
                    let weight = each.coefficient * h.powi(each.h.into());
                    vector::add_real(piece.field(each.field), weight, values);
                }
            }
            report
        })
    }
}
