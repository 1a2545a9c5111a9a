//! Turns expressions into a [`Program`], fusing products with sums and reusing rows.

use rustc_hash::FxHashMap;

use super::program::{INPUTS, Instruction, Kernel, Program, UNUSED};
use crate::formula::{Elementary, Expr, Function, Graph, Node, Op, Operator, Variable};

/// A program that evaluates `outputs` at many values of the `inputs`.
pub(super) fn compile(outputs: &[Expr], inputs: &[Variable]) -> Program {
    let graph = Graph::of_all(outputs);
    let mut compiler = Compiler {
        scalars: vec![Op::Constant(1.0), Op::Constant(-0.0)],
        instructions: Vec::new(),
        rows: INPUTS,
        waves: FxHashMap::default(),
    };
    let mut roots: Vec<(usize, usize)> = graph.roots.iter().copied().zip(0..).collect();
    roots.sort_unstable();
    let mut roots = roots.into_iter().peekable();

    let mut values = Vec::with_capacity(graph.nodes.len());
    for (place, node) in graph.nodes.iter().enumerate() {
        let value = compiler.node(node, inputs, &values);
        values.push(value);
        while let Some((_, output)) = roots.next_if(|&(root, _)| root == place) {
            let reads = [compiler.row(value), UNUSED, UNUSED];
            compiler.instructions.push(Instruction {
                kernel: Kernel::Store { output },
                reads,
                writes: [UNUSED; 2],
            });
        }
    }
    let rows = reuse_rows(&mut compiler.instructions, compiler.rows);
    let is_read = |&row: &usize| outputs.iter().any(|output| output.depends_on(inputs[row]));
    let read = (0..inputs.len()).filter(is_read).collect();
    Program::new(compiler.scalars, compiler.instructions, read, rows)
}

/// The places of the scalars that change nothing as a factor and as a term.
const ONE: usize = 0;
const ZERO: usize = 1;

#[derive(Clone, Copy)]
enum Value {
    Scalar(usize),
    Row(usize),
    /// Not yet computed, in the hope that its only use is a sum.
    Pending(Product),
}

#[derive(Clone, Copy)]
struct Product {
    scale: usize,
    a: usize,
    b: Option<usize>,
}

struct Compiler {
    scalars: Vec<Op<usize>>,
    instructions: Vec<Instruction>,
    /// How many rows there are, each written once.
    rows: usize,
    /// The rows of the sine and the cosine of a row, which are computed together.
    waves: FxHashMap<usize, [usize; 2]>,
}

impl Compiler {
    fn node(&mut self, node: &Node, inputs: &[Variable], values: &[Value]) -> Value {
        let input = inputs.iter().position(|&input| node.expr.depends_on(input));
        let value = match &node.op {
            op if input.is_none() => Value::Scalar(self.scalar(op.map(|&a| match values[a] {
                Value::Scalar(place) => place,
                _ => unreachable!("the operands of a scalar are scalars"),
            }))),
            Op::Unary(function, a) => self.unary(function, values[*a]),
            Op::Binary(operator, a, b) => self.binary(*operator, values[*a], values[*b]),
            Op::Sampled(samples, position) => {
                let reads = position.map(|a| self.row(values[a]));
                Value::Row(self.emit(Kernel::Sampled(samples.clone()), reads))
            }
            Op::External(function, position, t) => {
                let reads = position.map(|a| self.row(values[a]));
                let time = match values[*t] {
                    Value::Scalar(place) => place,
                    _ => self.scalar(Op::Variable(Variable::T)),
                };
                Value::Row(self.emit(Kernel::External(function.clone(), time), reads))
            }
            Op::CellMean(means, a) => {
                let reads = [self.row(values[*a]), UNUSED, UNUSED];
                let time = self.scalar(Op::Variable(Variable::T));
                Value::Row(self.emit(Kernel::CellMean(means.clone(), time), reads))
            }
            _ => Value::Row(input.expect("any other operation is a variable")),
        };
        match value {
            Value::Pending(_) if node.uses > 1 => Value::Row(self.row(value)),
            _ => value,
        }
    }

    fn unary(&mut self, function: &Function, a: Value) -> Value {
        if let Function::Elementary(Elementary::Neg) = function {
            return self.negated(a);
        }
        let a = self.row(a);
        match function {
            Function::Powi(2) => Value::Pending(Product {
                scale: ONE,
                a,
                b: Some(a),
            }),
            Function::Elementary(Elementary::Sin) => Value::Row(self.wave(a)[0]),
            Function::Elementary(Elementary::Cos) => Value::Row(self.wave(a)[1]),
            _ => Value::Row(self.emit(Kernel::Unary(function.clone()), [a, UNUSED, UNUSED])),
        }
    }

    fn binary(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        use Value::{Pending, Row, Scalar};
        match (operator, a, b) {
            (Operator::Sub, a, b) => {
                let b = self.negated(b);
                self.binary(Operator::Add, a, b)
            }
            (Operator::Add, Pending(product), other) | (Operator::Add, other, Pending(product)) => {
                Row(self.mul_add(product, other))
            }
            (Operator::Add, Row(a), other) | (Operator::Add, other, Row(a)) => Row(self.mul_add(
                Product {
                    scale: ONE,
                    a,
                    b: None,
                },
                other,
            )),
            (Operator::Mul, Scalar(scale), other) | (Operator::Mul, other, Scalar(scale)) => {
                Pending(Product {
                    scale,
                    a: self.row(other),
                    b: None,
                })
            }
            (Operator::Mul, Pending(scaled @ Product { b: None, .. }), other)
            | (Operator::Mul, other, Pending(scaled @ Product { b: None, .. })) => {
                Pending(Product {
                    b: Some(self.row(other)),
                    ..scaled
                })
            }
            (Operator::Mul, a, b) => Pending(Product {
                scale: ONE,
                a: self.row(a),
                b: Some(self.row(b)),
            }),
            _ => {
                let reads = [self.row(a), self.row(b), UNUSED];
                Row(self.emit(Kernel::Binary(operator), reads))
            }
        }
    }

    fn negated(&mut self, value: Value) -> Value {
        let mut minus =
            |place| self.scalar(Op::Unary(Function::Elementary(Elementary::Neg), place));
        match value {
            Value::Scalar(place) => Value::Scalar(minus(place)),
            Value::Row(a) => Value::Pending(Product {
                scale: minus(ONE),
                a,
                b: None,
            }),
            Value::Pending(product) => Value::Pending(Product {
                scale: minus(product.scale),
                ..product
            }),
        }
    }

    /// Has the value computed into a row, if it is not in one.
    fn row(&mut self, value: Value) -> usize {
        match value {
            Value::Row(row) => row,
            Value::Scalar(scalar) => self.emit(Kernel::Fill { scalar }, [UNUSED; 3]),
            Value::Pending(product) => self.mul_add(product, Value::Scalar(ZERO)),
        }
    }

    fn mul_add(&mut self, Product { scale, a, b }: Product, addend: Value) -> usize {
        let (shift, c) = match addend {
            Value::Scalar(shift) => (Some(shift), UNUSED),
            _ => (None, self.row(addend)),
        };
        self.emit(
            Kernel::MulAdd {
                scale,
                product: b.is_some(),
                shift,
            },
            [a, b.unwrap_or(UNUSED), c],
        )
    }

    fn wave(&mut self, angle: usize) -> [usize; 2] {
        *self.waves.entry(angle).or_insert_with(|| {
            let writes = [self.rows, self.rows + 1];
            self.rows += 2;
            self.instructions.push(Instruction {
                kernel: Kernel::SinCos,
                reads: [angle, UNUSED, UNUSED],
                writes,
            });
            writes
        })
    }

    fn emit(&mut self, kernel: Kernel, reads: [usize; 3]) -> usize {
        self.instructions.push(Instruction {
            kernel,
            reads,
            writes: [self.rows, UNUSED],
        });
        self.rows += 1;
        self.rows - 1
    }

    fn scalar(&mut self, op: Op<usize>) -> usize {
        self.scalars.push(op);
        self.scalars.len() - 1
    }
}

/// Renumbers the rows so that each is reused after its last read. Returns how many remain.
fn reuse_rows(instructions: &mut [Instruction], rows: usize) -> usize {
    let mut last_use = vec![None; rows];
    for (index, instruction) in instructions.iter().enumerate() {
        for &row in instruction.reads.iter().chain(&instruction.writes) {
            last_use[row] = (row >= INPUTS).then_some(index);
        }
    }
    let mut renamed: Vec<usize> = (0..rows).collect();
    let mut free = Vec::new();
    let mut needed = INPUTS;
    for (index, instruction) in instructions.iter_mut().enumerate() {
        for &row in instruction.writes.iter().filter(|&&row| row != UNUSED) {
            renamed[row] = free.pop().unwrap_or(needed);
            needed = needed.max(renamed[row] + 1);
        }
        for row in instruction.reads.iter_mut().chain(&mut instruction.writes) {
            if last_use[*row].take_if(|last| *last == index).is_some() {
                free.push(renamed[*row]);
            }
            *row = renamed[*row];
        }
    }
    needed
}
