//! Values against an argument, from the columns of a file or an array.

use num_complex::Complex64;
use zassenhaus_files::columns::Columns;
use zassenhaus_files::npy::{Array, tuple};
use zassenhaus_runtime::{Table, TableError};

use super::column_choice::{self, Purpose};
use super::file::{Content, DataFile};
use crate::problem_file::tree::ProblemError;

pub(crate) struct Samples<'a> {
    file: &'a DataFile<'a>,
    pub(super) arguments: Vec<f64>,
    pub(super) values: Vec<Complex64>,
    /// The line of each row, unless they come from an array.
    lines: Option<Vec<usize>>,
}

impl<'a> Samples<'a> {
    /// The interpolant of the real function that `[tables]` gives this name.
    pub(crate) fn function(file: &'a DataFile, name: &str) -> Result<Table, ProblemError> {
        let purpose = Purpose::Function(name);
        let samples = match &file.content {
            Content::Text(text) => Self::from_columns(file, file.parse(text)?, purpose)?,
            Content::Array(array) => Self::from_array(file, array, purpose)?,
        };
        let (real, imaginary): (fn(&Complex64) -> f64, _) = (|z| z.re, |z: &Complex64| z.im);
        let parts = [("real", real), ("imaginary", imaginary)];
        match (file.option("part", &parts)?, samples.values.iter().position(|z| z.im != 0.0)) {
            (Some(part), _) => samples.table(part),
            (None, None) => samples.table(|z| z.re),
            (None, Some(row)) => Err(file.error(format_args!(
                "{}: the value is complex, and a table is real; add part = \"real\" or \"imaginary\"",
                samples.row(row)
            ))),
        }
    }

    pub(super) fn from_columns(
        file: &'a DataFile,
        all: Columns,
        purpose: Purpose,
    ) -> Result<Self, ProblemError> {
        let chosen = match file.node.get("columns") {
            Some(choice) => {
                column_choice::chosen(choice, all.width(), all.names.as_deref(), purpose)
                    .map_err(|error| file.with_encoding_note(error))?
            }
            None => {
                // Damage may be why the layout looks wrong, and is the more telling message.
                (all.values(0..all.width().min(2))).map_err(|error| file.error(error))?;
                column_choice::check_layout(&all, purpose).map_err(|error| file.error(error))?;
                (0..all.width()).collect()
            }
        };
        let columns = all.values(chosen.into_iter());
        let columns = columns.map_err(|error| file.error(error))?;
        Self::new(file, &columns, Some(all.lines.clone()))
    }

    fn from_array(
        file: &'a DataFile,
        array: &Array,
        purpose: Purpose,
    ) -> Result<Self, ProblemError> {
        let column = |width, index| {
            array
                .values
                .iter()
                .skip(index)
                .step_by(width)
                .copied()
                .collect()
        };
        let columns: Vec<Vec<_>> = match (&array.shape[..], file.node.get("columns")) {
            (&[_, width], Some(choice)) => (column_choice::chosen(choice, width, None, purpose)?
                .into_iter())
            .map(|index| column(width, index))
            .collect(),
            ([_, 2], None) => vec![column(2, 0), column(2, 1)],
            (&[2, length], None) if length > 0 => {
                array.values.chunks(length).map(<[_]>::to_vec).collect()
            }
            (shape, _) => {
                return Err(file.error(format_args!(
                    "it has shape {}, but a table has shape (n, 2) or says which `columns` to take; \
                     one value for each grid point belongs under [arrays]",
                    tuple(shape)
                )));
            }
        };
        Self::new(
            file,
            &Vec::from_iter(columns.iter().map(Vec::as_slice)),
            None,
        )
    }

    /// From the arguments, the values and perhaps their imaginary parts.
    fn new(
        file: &'a DataFile,
        columns: &[&[Complex64]],
        lines: Option<Vec<usize>>,
    ) -> Result<Self, ProblemError> {
        let samples = Self {
            file,
            arguments: columns[0].iter().map(|z| z.re).collect(),
            values: joined(&columns[1..]).map_err(|message| file.error(message))?,
            lines,
        };
        match columns[0].iter().position(|z| z.im != 0.0) {
            Some(row) => Err(file.error(format_args!(
                "{}: the argument is complex",
                samples.row(row)
            ))),
            None => Ok(samples),
        }
    }

    /// The interpolant of one part of the values.
    pub(super) fn table(&self, part: fn(&Complex64) -> f64) -> Result<Table, ProblemError> {
        let (file, values) = (self.file, self.values.iter().map(part).collect());
        let table = Table::new(
            self.arguments.clone(),
            values,
            file.interpolation()?,
            file.outside()?,
        );
        table.map_err(|error| match (&error, error.row()) {
            (&TableError::NotMonotonic { row, abscissa, previous }, _) => {
                let cure = if abscissa == previous {
                    "give each once, with enough digits; for jumps, use interpolation = \"constant\""
                } else {
                    "sort the rows, or choose other columns with `columns`"
                };
                file.error(format_args!(
                    "{}: the abscissa {abscissa:?} follows {previous:?} on {}; {cure}",
                    self.row(row - 1),
                    self.row(row - 2),
                ))
            }
            (_, Some(row)) => file.error(format_args!("{}: {error}", self.row(row - 1))),
            (_, None) => file.error(error),
        })
    }

    fn row(&self, index: usize) -> String {
        match &self.lines {
            Some(lines) => format!("line {}", lines[index]),
            None => format!("index {index}"),
        }
    }
}

/// The numbers of one column, or of a real and an imaginary one.
pub(super) fn joined(columns: &[&[Complex64]]) -> Result<Vec<Complex64>, &'static str> {
    let [re, im] = columns else {
        return Ok(columns.concat());
    };
    if re.iter().chain(*im).any(|part| part.im != 0.0) {
        return Err(
            "a real or an imaginary part is itself complex; choose one column of values with `columns`",
        );
    }
    Ok((re
        .iter()
        .zip(*im)
        .map(|(re, im)| Complex64::new(re.re, im.re)))
    .collect())
}
