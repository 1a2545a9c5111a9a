//! Expressions laid flat, operands first, with equal subexpressions listed once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use zassenhaus_kernels::fingerprint::fingerprint;

use super::function::{Function, NamedTable};
use super::node::Expr;
use super::op::Op;
use super::variable::Point;

pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// Where the expressions that were asked for are.
    pub roots: Vec<usize>,
}

pub(crate) struct Node {
    /// Its operands are places in the graph.
    pub op: Op<usize>,
    pub expr: Expr,
    /// How often it is an operand or a root.
    pub uses: usize,
}

impl Graph {
    /// The graph of one expression, which is its last node.
    pub(crate) fn of(expr: &Expr) -> Self {
        Self::of_all(std::slice::from_ref(expr))
    }

    pub(crate) fn of_all(exprs: &[Expr]) -> Self {
        let mut nodes: Vec<Node> = Vec::new();
        let mut places = FxHashMap::default();
        let mut pending: Vec<&Expr> = exprs.iter().rev().collect();
        while let Some(&expr) = pending.last() {
            if let Some(operand) = expr
                .op()
                .operands()
                .find(|a| !places.contains_key(&a.digest()))
            {
                pending.push(operand);
                continue;
            }
            pending.pop();
            if !places.contains_key(&expr.digest()) {
                let op: Op<usize> = expr.op().map(|a| places[&a.digest()]);
                op.operands().for_each(|&a| nodes[a].uses += 1);
                places.insert(expr.digest(), nodes.len());
                nodes.push(Node {
                    op,
                    expr: expr.clone(),
                    uses: 0,
                });
            }
        }
        let roots: Vec<usize> = exprs.iter().map(|expr| places[&expr.digest()]).collect();
        roots.iter().for_each(|&root| nodes[root].uses += 1);
        Self { nodes, roots }
    }

    /// Computes something for each node from the results so far, and returns the first root's.
    pub(crate) fn fold<R>(&self, mut visit: impl FnMut(&Node, &[R]) -> R) -> R {
        let mut results = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            results.push(visit(node, &results));
        }
        results.swap_remove(self.roots[0])
    }

    /// Puts the value of every node in `values`, and returns the first root's.
    pub(crate) fn evaluate(&self, point: Point, values: &mut Vec<f64>) -> f64 {
        values.clear();
        for node in &self.nodes {
            values.push(node.op.evaluate(values, &point));
        }
        values[self.roots[0]]
    }
}

impl Expr {
    pub(crate) fn contains(&self, part: &Expr) -> bool {
        (Graph::of(self).nodes.iter()).any(|node| node.expr.digest() == part.digest())
    }

    /// A hash of the structure and of the tables' data, fit to be stored.
    pub(crate) fn fingerprint(&self) -> u64 {
        // Stored fingerprints know a table by its rows alone.
        let nameless = Graph::of(self).fold(|node, done: &[Expr]| {
            let mut op = node.op.map(|&a| done[a].clone());
            if let Op::Unary(Function::Table { table, .. }, _) = &mut op {
                let (name, rows) = (String::new(), table.rows.clone());
                *table = Arc::new(NamedTable { name, rows });
            }
            Expr::new(op)
        });
        let graph = Graph::of(&nameless);
        fingerprint(graph.nodes.iter().flat_map(|node| {
            node.op
                .code()
                .into_iter()
                .chain(node.op.operands().map(|&a| a as u64))
        }))
    }
}
