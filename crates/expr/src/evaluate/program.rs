//! Straight-line vector code, run on blocks of points that stay in the first-level cache.

use std::sync::Arc;

use pulp::Simd;
use zassenhaus_kernels::elementary::{exp, sech, sin_cos, tanh};
use zassenhaus_kernels::simd::vectorised;

use crate::formula::{CellMeans, Elementary, Function, Op, Operator, Point, power_digits};
use crate::table::{External, Samples};

const BLOCK: usize = 128;

/// Blocks are padded to a multiple of this, so that unrolled vector loops leave no remainder.
const UNROLL: usize = 16;

/// The first rows hold the points' coordinates, and no instruction writes them.
pub(super) const INPUTS: usize = 3;

/// Stands for a row that an instruction does not need.
pub(super) const UNUSED: usize = 0;

#[derive(Clone)]
#[repr(align(64))]
struct Row([f64; BLOCK]);

#[derive(Clone)]
pub(super) struct Instruction {
    pub kernel: Kernel,
    /// The rows called `a`, `b` and `c` below.
    pub reads: [usize; 3],
    /// Never among the rows read.
    pub writes: [usize; 2],
}

/// The fields `scale`, `shift` and `scalar` are places in the list of scalars.
#[derive(Clone)]
pub(super) enum Kernel {
    /// `scale · a`, times `b` if `product`, plus `shift` or else `c`. It rounds after each
    /// operation, so that `sqrt(0.3^2 - x^2)` is zero at 0.3 and not NaN.
    MulAdd {
        scale: usize,
        product: bool,
        shift: Option<usize>,
    },
    Fill {
        scalar: usize,
    },
    Unary(Function),
    Binary(Operator),
    SinCos,
    Sampled(Arc<Samples>),
    /// This and the next have the place of the time among the scalars.
    External(Arc<dyn External>, usize),
    CellMean(Arc<dyn CellMeans>, usize),
    /// Copies `a` to the caller.
    Store {
        output: usize,
    },
}

/// Evaluates expressions at many positions and one time, or at many times.
#[derive(Clone)]
pub(super) struct Program {
    /// What is the same at every point.
    scalar_ops: Vec<(usize, Op<usize>)>,
    scalars: Vec<f64>,
    instructions: Vec<Instruction>,
    /// The rows of coordinates that are read.
    inputs: Vec<usize>,
    rows: Vec<Row>,
}

impl Program {
    pub(super) fn new(
        scalar_ops: Vec<Op<usize>>,
        instructions: Vec<Instruction>,
        inputs: Vec<usize>,
        rows: usize,
    ) -> Self {
        let mut scalars = vec![0.0; scalar_ops.len()];
        let mut is_constant = Vec::new();
        let mut varying = Vec::new();
        for (place, op) in scalar_ops.into_iter().enumerate() {
            is_constant
                .push(!matches!(op, Op::Variable(_)) && op.operands().all(|&a| is_constant[a]));
            if is_constant[place] {
                scalars[place] = op.evaluate(&scalars, &at_time(f64::NAN));
            } else {
                varying.push((place, op));
            }
        }
        Self {
            scalar_ops: varying,
            scalars,
            instructions,
            inputs,
            rows: vec![Row([0.0; BLOCK]); rows],
        }
    }

    /// Writes expression `k` at point `j` to `out[k * stride + j]`.
    pub(super) fn run(&mut self, points: [&[f64]; INPUTS], t: f64, out: &mut [f64], stride: usize) {
        for (place, op) in &self.scalar_ops {
            self.scalars[*place] = op.evaluate(&self.scalars, &at_time(t));
        }
        run_blocks(self, &points, out, stride);
    }
}

fn at_time(t: f64) -> Point {
    Point::at([f64::NAN; 3], t)
}

/// A loop over a row. A closure might not be inlined, and would then not be vectorised.
macro_rules! each {
    ($out:ident[$j:ident] = $value:expr) => {
        for $j in 0..$out.len() {
            $out[$j] = $value;
        }
    };
}

vectorised!(
    fn run_blocks(
        _simd: S,
        program: &mut Program,
        points: &[&[f64]; INPUTS],
        out: &mut [f64],
        stride: usize,
    ) {
        let Program {
            scalars,
            instructions,
            inputs,
            rows,
            ..
        } = program;
        let count = points[0].len().max(points[1].len()).max(points[2].len());
        for start in (0..count).step_by(BLOCK) {
            let live = BLOCK.min(count - start);
            for &input in inputs.iter() {
                let (row, block) = (&mut rows[input].0, &points[input][start..start + live]);
                row[..live].copy_from_slice(block);
                row[live..live.next_multiple_of(UNROLL)].fill(block[0]);
            }
            for instruction in instructions.iter() {
                if let Kernel::Store { output } = instruction.kernel {
                    let values = &rows[instruction.reads[0]].0[..live];
                    out[output * stride + start..][..live].copy_from_slice(values);
                } else {
                    execute::<S>(instruction, scalars, rows, live);
                }
            }
        }
    }
);

#[inline(always)]
fn execute<S: Simd>(instruction: &Instruction, scalars: &[f64], rows: &mut [Row], live: usize) {
    let Instruction {
        kernel,
        reads,
        writes,
    } = instruction;
    let len = live.div_ceil(UNROLL) * UNROLL;
    if let Kernel::SinCos = kernel {
        let [angles, sines, cosines] = rows
            .get_disjoint_mut([reads[0], writes[0], writes[1]])
            .expect("an instruction's rows are distinct");
        for ((&angle, sin), cos) in angles.0[..len].iter().zip(&mut sines.0).zip(&mut cosines.0) {
            (*sin, *cos) = sin_cos::<S>(angle);
        }
        return;
    }

    let (before, rest) = rows.split_at_mut(writes[0]);
    let (target, after) = rest.split_at_mut(1);
    let read = |row: usize| match row.checked_sub(writes[0] + 1) {
        Some(row) => &after[row].0[..len],
        None => &before[row].0[..len],
    };
    let (out, a, b, c) = (
        &mut target[0].0[..len],
        read(reads[0]),
        read(reads[1]),
        read(reads[2]),
    );
    match *kernel {
        Kernel::MulAdd {
            scale,
            product,
            shift,
        } => {
            let scale = scalars[scale];
            match (product, shift.map(|shift| scalars[shift])) {
                (false, Some(shift)) => each!(out[j] = scale * a[j] + shift),
                (false, None) => each!(out[j] = scale * a[j] + c[j]),
                (true, Some(shift)) => each!(out[j] = scale * a[j] * b[j] + shift),
                (true, None) => each!(out[j] = scale * a[j] * b[j] + c[j]),
            }
        }
        Kernel::Fill { scalar } => out.fill(scalars[scalar]),
        Kernel::Binary(Operator::Div) => each!(out[j] = a[j] / b[j]),
        Kernel::Binary(Operator::Flush) => each!(out[j] = Operator::Flush.apply(a[j], b[j])),
        Kernel::Binary(operator) => each!(out[j] = operator.apply(a[j], b[j])),
        Kernel::Unary(ref function) => apply::<S>(function, a, out, live),
        Kernel::Sampled(ref samples) => each!(out[j] = samples.at([a[j], b[j], c[j]])),
        Kernel::External(ref function, time) => {
            function.evaluate(
                [a, b, c].map(|axis| &axis[..live]),
                scalars[time],
                &mut out[..live],
            );
        }
        Kernel::CellMean(ref means, time) => {
            out.copy_from_slice(a);
            let points = std::array::from_fn(|input| &read(input)[..live]);
            means.replace(points, scalars[time], &mut out[..live]);
        }
        Kernel::SinCos | Kernel::Store { .. } => unreachable!("handled before the rows were split"),
    }
}

#[inline(always)]
fn apply<S: Simd>(function: &Function, a: &[f64], out: &mut [f64], live: usize) {
    use Elementary::{Abs, Exp, Sech, Sign, Step, Tanh};
    match function {
        Function::Elementary(Exp) => each!(out[j] = exp::<S>(a[j])),
        Function::Elementary(Tanh) => each!(out[j] = tanh::<S>(a[j])),
        Function::Elementary(Sech) => each!(out[j] = sech::<S>(a[j])),
        Function::Elementary(Abs) => each!(out[j] = a[j].abs()),
        Function::Elementary(Sign) => each!(out[j] = Sign.apply(a[j])),
        Function::Elementary(Step) => each!(out[j] = Step.apply(a[j])),
        Function::Powf(0.5) => each!(out[j] = a[j].sqrt()),
        Function::Powf(-0.5) => each!(out[j] = 1.0 / a[j].sqrt()),
        Function::Powi(n) => {
            each!(out[j] = a[j]);
            for set in power_digits(*n) {
                if set {
                    each!(out[j] = out[j] * out[j] * a[j]);
                } else {
                    each!(out[j] = out[j].powi(2));
                }
            }
            if *n < 0 {
                each!(out[j] = 1.0 / out[j]);
            }
        }
        Function::Fit { fit, order } => {
            let (out, mut cursor) = (&mut out[..live], 0);
            each!(out[j] = fit.derivative(*order, a[j], &mut cursor));
        }
        Function::Table { table, order } => {
            let (out, mut cursor) = (&mut out[..live], 0);
            each!(out[j] = table.rows.derivative(*order, a[j], &mut cursor));
        }
        _ => {
            let out = &mut out[..live];
            each!(out[j] = function.apply(a[j]));
        }
    }
}
