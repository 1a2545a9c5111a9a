//! Fields of a classical scheme, which are sums of values of the potential at a few times.

use super::span::sample_time;
use super::store::Fields;
use crate::cost;
use crate::expr::{Expr, Tape};
use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::{PIECE, PerThread};
use crate::kernels::vector;
use crate::problem::Analysis;
use crate::problem::Problem;
use crate::report::StepReport;
use crate::stepper::{Formulas, Functional};

pub(crate) struct Sampled {
    x: Vec<f64>,
    /// The part of the potential that does not change, unless it is zero.
    fixed: Option<Buffer<f64>>,
    /// Each time, or none for the constant 1, with the field, coefficient and power of `h` of each use.
    samples: Vec<(Option<f64>, Vec<Use>)>,
    may_jump: bool,
    scratch: PerThread<(Tape, Buffer<f64>)>,
}

struct Use {
    field: usize,
    coefficient: f64,
    h: i16,
}

impl Sampled {
    /// Returns nothing if a term has an integral, a derivative or a product.
    pub(super) fn new(problem: &Problem, analysis: &Analysis, formulas: &Formulas) -> Option<Self> {
        let mut samples: Vec<(Option<f64>, Vec<Use>)> = Vec::new();
        for (field, terms) in formulas.fields.iter().enumerate() {
            for term in terms {
                let time = match term.readings[..] {
                    [] => None,
                    [reading] => match &formulas.readings[reading as usize] {
                        (probe, orders) if orders[..] == [0] => match formulas.probes[*probe] {
                            Functional::Sample(time) => Some(time),
                            Functional::Integral(_) => return None,
                        },
                        _ => return None,
                    },
                    _ => return None,
                };
                let index = samples
                    .iter()
                    .position(|sample| sample.0 == time)
                    .unwrap_or_else(|| {
                        samples.push((time, Vec::new()));
                        samples.len() - 1
                    });
                samples[index].1.push(Use {
                    field,
                    coefficient: term.coefficient,
                    h: term.h,
                });
            }
        }

        let (parts, x) = (&analysis.parts, problem.grid.positions());
        let fixed = (!parts.fixed.is_zero()).then(|| {
            let mut values = Buffer::zeros(x.len());
            Tape::new(&parts.fixed, 0).derivatives(&x, 0.0, &mut values, x.len());
            values
        });
        let modes = parts.modes.iter().map(|mode| &mode.time * &mode.space);
        let changing = modes.chain(parts.rest.clone()).reduce(|a, b| a + b);
        let tape = Tape::new(&changing.unwrap_or_else(|| Expr::from(0.0)), 0);
        Some(Self {
            scratch: PerThread::new(x.len(), || {
                (tape.clone(), Buffer::zeros(x.len().min(PIECE)))
            }),
            x,
            fixed,
            samples,
            may_jump: !analysis.breaks.is_empty(),
        })
    }

    pub(super) fn evaluate(&self, fields: &mut Fields, t: f64, h: f64) -> StepReport {
        fields.fill(|mut piece| {
            let (tape, values) = &mut *self.scratch.get();
            let range = piece.range.clone();
            let values = &mut values[..range.len()];
            let mut report = StepReport {
                effort: cost::samples(self.samples.len() * range.len()),
                ..StepReport::default()
            };
            piece.values.fill(0.0);
            for (time, uses) in &self.samples {
                if let Some(time) = time.map(|time| sample_time(time, t, h, self.may_jump)) {
                    tape.derivatives(&self.x[range.clone()], time, values, range.len());
                    if let Some(fixed) = &self.fixed {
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
