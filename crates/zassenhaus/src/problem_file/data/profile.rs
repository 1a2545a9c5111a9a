//! A function of position from a file: one value for each grid point, or a table against x.

use num_complex::Complex64;
use zassenhaus_files::columns::Columns;
use zassenhaus_files::npy::tuple;
use zassenhaus_runtime::{Expr, Grid, Scope};

use super::column_choice::{self, Purpose};
use super::file::{Content, DataFile, SizeLimit};
use super::samples::{Samples, joined};
use crate::problem_file::tree::{Node, ProblemError};

pub(crate) struct Profile<'a> {
    file: &'a DataFile<'a>,
    grid: Grid,
    form: Form<'a>,
}

enum Form<'a> {
    /// In C order.
    OnGrid(Vec<Complex64>),
    Tabulated(Samples<'a>),
}

impl<'a> Profile<'a> {
    /// The one function that `node` names.
    pub(crate) fn function(node: &Node, name: &str, grid: &Grid) -> Result<Expr, ProblemError> {
        let file = DataFile::load(node, &mut SizeLimit::default())?;
        Ok(Profile::read(&file, &[], grid)?
            .expressions(name)?
            .swap_remove(0))
    }

    /// With `levels`, the file holds several functions, and has those axes in front of the grid's.
    pub(crate) fn read(
        file: &'a DataFile,
        levels: &[usize],
        grid: &Grid,
    ) -> Result<Self, ProblemError> {
        let shape = &[levels, &grid.shape()].concat()[..];
        let form = match &file.content {
            Content::Array(array) => {
                check_shape(&array.shape, shape).map_err(|message| file.error(message))?;
                if let Some(index) = array.values.iter().position(|value| !value.is_finite()) {
                    let index = indices(index, shape);
                    return Err(
                        file.error(format_args!("the value at index {index} is not finite"))
                    );
                }
                Form::OnGrid(array.values.clone())
            }
            Content::Text(text) => from_columns(file, file.parse(text)?, shape)?,
        };
        let (meaningless, why): (&[&str], _) = match (&form, &file.content) {
            (Form::Tabulated(_), _) => (
                &["part"],
                "this is an option of [tables]; here a value may be complex",
            ),
            (_, Content::Text(_)) => (&["part", "interpolation", "outside"], AS_THEY_ARE),
            (_, Content::Array(_)) => (
                &["part", "interpolation", "outside", "columns"],
                AS_THEY_ARE,
            ),
        };
        let mut options = file.node.entries().unwrap_or_default().iter();
        match options.find(|option| meaningless.contains(&&*option.name)) {
            Some(option) => Err(option.place.error(why)),
            None => Ok(Self {
                file,
                grid: *grid,
                form,
            }),
        }
    }

    /// One value for each grid point, in C order.
    pub(crate) fn values(self) -> Result<Vec<Complex64>, ProblemError> {
        let (file, grid) = (self.file, self.grid);
        match self.settled("initial")? {
            Settled::Values(values) => Ok(values),
            Settled::Interpolant(function) => grid.sample(&function).map_err(|error| {
                file.error(format_args!(
                    "{error}; extend it, or set outside = \"zero\""
                ))
            }),
        }
    }

    /// Each function as an expression. Messages know a table by `name`.
    pub(crate) fn expressions(self, name: &str) -> Result<Vec<Expr>, ProblemError> {
        let (file, grid) = (self.file, self.grid);
        let axes: Vec<_> = (grid
            .axes()
            .map(|axis| (axis.min(), axis.max(), axis.points())))
        .collect();
        let sampled = |values: &[Complex64]| {
            by_parts(values, |part| {
                Expr::from_samples(&axes, values.iter().map(part).collect())
                    .map_err(|error| file.error(error))
            })
        };
        match self.settled(name)? {
            Settled::Values(values) => values.chunks(grid.points()).map(sampled).collect(),
            Settled::Interpolant(function) => Ok(vec![function]),
        }
    }

    /// A table needs no interpolation if its first rows lie on the grid, but for rounding in print.
    fn settled(self, name: &str) -> Result<Settled, ProblemError> {
        let samples = match self.form {
            Form::OnGrid(values) => return Ok(Settled::Values(values)),
            Form::Tabulated(samples) => samples,
        };
        let interpolant = by_parts(&samples.values, |part| {
            let mut scope = Scope::new();
            (scope.define_table(name, samples.table(part)?))
                .and_then(|()| scope.parse(&format!("{name}(x)")))
                .map_err(|error| self.file.error(error))
        })?;
        let x = self.grid.positions();
        let is_near =
            |(x, written): (&f64, &f64)| (x - written).abs() <= 1e-3 * self.grid.spacing();
        if samples.arguments.len() >= x.len() && x.iter().zip(&samples.arguments).all(is_near) {
            return Ok(Settled::Values(samples.values[..x.len()].to_vec()));
        }
        Ok(Settled::Interpolant(interpolant))
    }
}

enum Settled {
    Values(Vec<Complex64>),
    Interpolant(Expr),
}

const AS_THEY_ARE: &str = "this is an option of tables; values on the grid are used as they are";

fn from_columns<'a>(
    file: &'a DataFile,
    all: Columns,
    shape: &[usize],
) -> Result<Form<'a>, ProblemError> {
    let (rows, width) = (all.lines.len(), all.width());
    let values = |indices: &[usize]| {
        (all.values(indices.iter().copied())).map_err(|error| file.error(error))
    };
    let fits = |found: &[usize]| check_shape(found, shape).map_err(|message| file.error(message));
    let choice = file.node.get("columns");
    if let Some(indices) = column_choice::without_argument(choice, &all)? {
        fits(&[rows])?;
        let values = joined(&values(&indices)?).map_err(|message| file.error(message))?;
        return Ok(Form::OnGrid(values));
    }
    if shape.len() > 1 || (choice.is_none() && (rows == 1 || width == 1)) {
        fits(&[rows, width])?;
        let columns = values(&Vec::from_iter(0..width))?;
        let row = |row| columns.iter().map(move |column| column[row]);
        return Ok(Form::OnGrid((0..rows).flat_map(row).collect()));
    }
    Samples::from_columns(file, all, Purpose::Profile).map(Form::Tabulated)
}

/// The function with these `values`, given how to `make` a real one from a part of them.
fn by_parts(
    values: &[Complex64],
    make: impl Fn(fn(&Complex64) -> f64) -> Result<Expr, ProblemError>,
) -> Result<Expr, ProblemError> {
    if values.iter().all(|z| z.im == 0.0) {
        return make(|z| z.re);
    }
    Ok(make(|z| z.re)? + Expr::i() * make(|z| z.im)?)
}

/// Axes of length one make no difference, so a column serves as a vector.
fn check_shape(found: &[usize], wanted: &[usize]) -> Result<(), String> {
    let squeezed = |shape: &[usize]| Vec::from_iter(shape.iter().copied().filter(|&n| n != 1));
    let sorted = |mut shape: Vec<usize>| {
        shape.sort_unstable();
        shape
    };
    let cure = match (squeezed(found), squeezed(wanted)) {
        (found, wanted) if found == wanted => return Ok(()),
        (found, wanted) if found.ends_with(&wanted) => "; save a single state, such as u[-1]",
        (found, wanted) if found.len() == 1 && wanted.len() == 1 => {
            "; a table of x and the value can be interpolated onto any grid"
        }
        (found, wanted) if sorted(found.clone()) == sorted(wanted.clone()) => {
            "; the order is the level, x, y, z, as from numpy.meshgrid with indexing=\"ij\""
        }
        _ => "",
    };
    Err(format!(
        "it has shape {}, but the problem needs shape {}{cure}",
        tuple(found),
        tuple(wanted)
    ))
}

/// The place in an array of this `shape` of the value at `index` in C order.
fn indices(mut index: usize, shape: &[usize]) -> String {
    let mut indices = vec![String::new(); shape.len()];
    for (slot, length) in indices.iter_mut().zip(shape).rev() {
        *slot = (index % length).to_string();
        index /= length;
    }
    indices.join(", ")
}

/// An expression, or the values in a file. Messages know a table by `name`.
pub(crate) fn function(
    node: &Node,
    name: &str,
    grid: &Grid,
    scope: &Scope,
) -> Result<Expr, ProblemError> {
    match DataFile::is_named_by(node) {
        true => Profile::function(node, name, grid),
        false => node.expression(scope),
    }
}
