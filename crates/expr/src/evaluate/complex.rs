//! Evaluates expressions that may contain `i`.

use num_complex::Complex64;

use super::compile::compile;
use crate::analyse::Region;
use crate::error::{ExprError, Readable};
use crate::formula::{Elementary, Expr, Function, Graph, Op, Operator, Variable};

impl Expr {
    /// The values at the positions `x`, of an expression such as an initial state.
    ///
    /// The parts without `i` are computed as real numbers: `sqrt(-1)` is an error, not `i`. A
    /// quotient such as `sin(x)/x` takes its limit.
    ///
    /// # Errors
    ///
    /// The expression depends on `t`, is not finite at some position, or gives a complex argument
    /// to a function that has none, such as `erf`, `step`, `min` or a table.
    pub fn complex_values(&self, x: &[f64]) -> Result<Vec<Complex64>, ExprError> {
        if let Some(other) = self.variables().find(|&variable| variable != Variable::X) {
            return Err(ExprError::new(format!(
                "this must be a function of `x` alone, but it depends on `{}`",
                other.name()
            )));
        }
        self.complex_values_at([x, &[], &[]], 0.0)
    }

    /// The values at the time `t`, at points given as their x, y and z. Unused axes may be empty.
    ///
    /// ```
    /// # use num_complex::Complex64;
    /// # use zassenhaus_expr::Expr;
    ///
    /// let vortex = Expr::x() + Expr::i() * Expr::y();
    /// let values = vortex.complex_values_at([&[1.0, 2.0], &[3.0, 4.0], &[]], 0.0)?;
    /// assert_eq!(values[1], Complex64::new(2.0, 4.0));
    /// # Ok::<(), zassenhaus_expr::ExprError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An axis that the expression uses has too few coordinates, or a value fails as for
    /// [`complex_values`](Self::complex_values).
    pub fn complex_values_at(
        &self,
        points: [&[f64]; 3],
        t: f64,
    ) -> Result<Vec<Complex64>, ExprError> {
        const CHUNK: usize = 256;
        let count = points.iter().map(|axis| axis.len()).max().unwrap_or(0);
        for (axis, given) in Variable::SPACE.into_iter().zip(points.map(<[f64]>::len)) {
            if given < count && (given > 0 || self.depends_on(axis)) {
                let name = axis.name();
                return Err(ExprError::new(match given {
                    0 => format!("this depends on `{name}`, but there is no such axis"),
                    _ => format!("there are {count} points, but {given} values of `{name}`"),
                }));
            }
        }
        let extent = |axis: &[f64]| {
            [f64::min, f64::max].map(|pick| axis.iter().copied().reduce(pick).unwrap_or(0.0))
        };
        let graph = Graph::of(&self.with_limits(&Region::new(&points.map(extent), [t, t])));
        let (real_places, complex_places) = split(&graph);
        let real_parts: Vec<Expr> = real_places
            .iter()
            .map(|&k| graph.nodes[k].expr.clone())
            .collect();
        let mut program = compile(&real_parts, &Variable::SPACE);

        let mut reals = vec![0.0; real_parts.len() * CHUNK];
        let mut values = vec![Complex64::ZERO; graph.nodes.len()];
        let mut results = Vec::with_capacity(count);
        for start in (0..count).step_by(CHUNK) {
            let end = count.min(start + CHUNK);
            let chunk = points.map(|axis| axis.get(start..end).unwrap_or_default());
            program.run(chunk, t, &mut reals, CHUNK);
            for j in 0..end - start {
                let position = || chunk.map(|axis| axis.get(j).copied().unwrap_or(f64::NAN));
                let fail =
                    |cause: String| ExprError::new(format!("{cause}, at {}", describe(chunk, j)));
                for (part, &place) in real_places.iter().enumerate() {
                    values[place] = reals[part * CHUNK + j].into();
                }
                for &place in &complex_places {
                    values[place] = evaluate(&graph.nodes[place].op, &values).map_err(fail)?;
                }
                let value = values[graph.roots[0]];
                if !value.is_finite() {
                    let culprit = real_places
                        .iter()
                        .find(|&&place| !values[place].is_finite());
                    return Err(fail(match culprit {
                        Some(&place) => {
                            graph.nodes[place].expr.explain_non_finite_at(position(), t)
                        }
                        None => "complex arithmetic overflows or divides by zero".into(),
                    }));
                }
                results.push(value);
            }
        }
        Ok(results)
    }
}

/// The coordinates of point `j`, such as "x = 1, y = 2".
fn describe(points: [&[f64]; 3], j: usize) -> String {
    let coordinates = (Variable::SPACE.into_iter().zip(points)).filter_map(|(axis, values)| {
        Some(format!("{} = {}", axis.name(), Readable(*values.get(j)?)))
    });
    coordinates.collect::<Vec<_>>().join(", ")
}

/// The places of the largest subexpressions without `i`, and of all those with it.
fn split(graph: &Graph) -> (Vec<usize>, Vec<usize>) {
    let is_complex = |place: &usize| graph.nodes[*place].expr.is_complex();
    let complex: Vec<usize> = (0..graph.nodes.len()).filter(is_complex).collect();
    let mut real: Vec<usize> = (complex.iter())
        .flat_map(|&place| graph.nodes[place].op.operands())
        .chain(&graph.roots)
        .copied()
        .filter(|place| !is_complex(place))
        .collect();
    real.sort_unstable();
    real.dedup();
    (real, complex)
}

fn evaluate(op: &Op<usize>, values: &[Complex64]) -> Result<Complex64, String> {
    let real = |z: Complex64| (z.im == 0.0 || z.is_nan()).then_some(z.re);
    match *op {
        Op::Unary(ref function, a) => analytic(function, values[a])
            .or_else(|| Some(function.apply(real(values[a])?).into()))
            .ok_or_else(|| format!("{} needs a real argument", function.name())),
        Op::Binary(operator, a, b) => {
            let (a, b) = (values[a], values[b]);
            match (operator, real(a), real(b)) {
                (Operator::Add, ..) => Ok(a + b),
                (Operator::Sub, ..) => Ok(a - b),
                (Operator::Mul, ..) => Ok(a * b),
                (Operator::Div, _, Some(b)) => Ok(a / b),
                (Operator::Div, ..) => Ok(a.fdiv(b)),
                (_, Some(a), Some(b)) => Ok(operator.apply(a, b).into()),
                _ => Err(format!("{} needs real arguments", operator.name())),
            }
        }
        Op::ImaginaryUnit => Ok(Complex64::I),
        _ => Err("an array needs a real position".into()),
    }
}

/// The principal value, for the functions that have one.
fn analytic(function: &Function, z: Complex64) -> Option<Complex64> {
    // Reflected into the right half-plane, exp(−z) cannot overflow.
    let side = 1.0_f64.copysign(z.re);
    let decay = || (-side * z).exp();
    Some(match function {
        Function::Powi(n) => z.powi(*n),
        Function::Powf(0.5) => z.sqrt(),
        Function::Powf(exponent) => z.powf(*exponent),
        Function::Sinc { order: 0 } if z != Complex64::ZERO => z.sin() / z,
        Function::Elementary(function) => match function {
            // Negating the zero in −1 + 0i would put it on the far side of the branch cuts.
            Elementary::Neg => Complex64::ZERO - z,
            Elementary::Sin => z.sin(),
            Elementary::Cos => z.cos(),
            Elementary::Tan => z.tan(),
            Elementary::Sinh => z.sinh(),
            Elementary::Cosh => z.cosh(),
            Elementary::Tanh if z.re.abs() > 20.0 => side.into(),
            Elementary::Tanh => z.tanh(),
            Elementary::Sech => 2.0 * decay() / (1.0 + decay().powi(2)),
            Elementary::Exp => z.exp(),
            Elementary::Log => z.ln(),
            Elementary::Log10 => z.log10(),
            Elementary::Abs => z.norm().into(),
            Elementary::Atan => z.atan(),
            Elementary::Asin => z.asin(),
            Elementary::Acos => z.acos(),
            Elementary::Asinh => z.asinh(),
            _ => return None,
        },
        _ => return None,
    })
}
