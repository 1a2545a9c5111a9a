//! The initial state, from expressions, arrays, tables or an eigenstate.

use num_complex::Complex64;
use zassenhaus_runtime::{Eigenstates, Expr, Grid, Problem, Scope};

use super::data::{DataFile, Profile, SizeLimit};
use super::tree::keys::{AXES, DATA_FILE};
use super::tree::{Node, ProblemError, Value};

pub(super) struct Initial<'a> {
    node: &'a Node,
    form: Form<'a>,
}

enum Form<'a> {
    /// One for each level, with its place.
    Formulas(Vec<(&'a Node, Expr)>),
    Values(Vec<Complex64>),
    Eigenstate(usize),
}

impl<'a> Initial<'a> {
    pub(super) fn read(
        node: &'a Node,
        problem: &Problem,
        scope: &Scope,
    ) -> Result<Self, ProblemError> {
        let (grid, levels) = (problem.grid(), problem.levels());
        let form = match &node.value {
            Value::List(items) if items.len() == levels => each_level(items, grid, scope)?,
            Value::List(items) => {
                let (length, plural) = (items.len(), if levels == 1 { "" } else { "s" });
                return Err(node.error(format_args!(
                    "this list has length {length}, but the potential has {levels} level{plural}"
                )));
            }
            Value::Section(_) if node.get("file").is_none() => {
                let keys = node.with_keys(&[&["eigenstate"], DATA_FILE].concat())?;
                let index = keys
                    .get("eigenstate")
                    .map_or_else(|| node.require("file", "file = \"a.csv\""), Ok)?;
                node.with_keys(&["eigenstate"])?;
                Form::Eigenstate(index.count(scope, [0, levels * grid.points() - 1])?)
            }
            _ if levels == 1 => each_level(std::slice::from_ref(node), grid, scope)?,
            _ if DataFile::is_named_by(node) => Form::Values(from_file(node, &[levels], grid)?),
            _ => {
                let zeros = ", 0".repeat(levels - 1);
                return Err(node.expected(&format!(
                    "a list with a state for each level, such as [\"exp(-x^2)\"{zeros}]"
                )));
            }
        };
        Ok(Self { node, form })
    }

    pub(super) fn eigenstate(&self) -> Option<usize> {
        match self.form {
            Form::Eigenstate(n) => Some(n),
            _ => None,
        }
    }

    /// The `eigenstates` must reach as far as [`Self::eigenstate`].
    pub(super) fn put_into(
        self,
        problem: Problem,
        eigenstates: Option<&Eigenstates>,
    ) -> Result<Problem, ProblemError> {
        let grid = *problem.grid();
        let problem = match self.form {
            Form::Values(values) => problem.with_initial(values),
            Form::Eigenstate(n) => eigenstates.expect("they were asked for").start(problem, n),
            Form::Formulas(formulas) => {
                let expressions = formulas.iter().map(|(_, formula)| formula.clone());
                problem
                    .with_initial_formulas(expressions.collect())
                    .map_err(|error| {
                        let culprit = formulas
                            .iter()
                            .find(|(_, formula)| grid.sample(formula).is_err());
                        culprit.map_or(self.node, |(node, _)| node).locate(&error)
                    })?
            }
        };
        if problem
            .initial()
            .iter()
            .all(|&value| value == Complex64::ZERO)
        {
            let range = |(axis, name): (Grid, &str)| {
                format!("from {name} = {:?} to {:?}", axis.min(), axis.max())
            };
            let ranges: Vec<_> = grid.axes().zip(AXES).map(range).collect();
            return Err(self.node.error(format_args!(
                "the initial state is zero at every grid point, {}",
                ranges.join(" and ")
            )));
        }
        Ok(problem)
    }
}

fn each_level<'a>(nodes: &'a [Node], grid: &Grid, scope: &Scope) -> Result<Form<'a>, ProblemError> {
    if !nodes.iter().any(DataFile::is_named_by) {
        let formula = |node: &'a Node| Ok((node, node.expression(scope)?));
        return nodes
            .iter()
            .map(formula)
            .collect::<Result<_, _>>()
            .map(Form::Formulas);
    }
    let values = |node: &Node| match node.get("eigenstate") {
        Some(_) => {
            Err(node.error("an eigenstate has all the levels; write it in place of the list"))
        }
        None if DataFile::is_named_by(node) => from_file(node, &[], grid),
        None => (grid.sample(&node.expression(scope)?)).map_err(|error| node.locate(&error)),
    };
    let levels: Vec<_> = nodes.iter().map(values).collect::<Result<_, _>>()?;
    Ok(Form::Values(levels.concat()))
}

fn from_file(node: &Node, levels: &[usize], grid: &Grid) -> Result<Vec<Complex64>, ProblemError> {
    let file = DataFile::load(node, &mut SizeLimit::default())?;
    Profile::read(&file, levels, grid)?.values()
}
