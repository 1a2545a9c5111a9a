//! Which columns of a file mean what.

use zassenhaus_diagnostics::quotable;
use zassenhaus_files::columns::Columns;

use crate::problem_file::tree::keys::alternatives;
use crate::problem_file::tree::{Node, ProblemError, Value};

/// What the columns of a file are to mean.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    /// The argument and the value of the function with this name.
    Function(&'a str),
    /// The position, the value or its real part, and perhaps the imaginary part.
    Profile,
}

impl Purpose<'_> {
    fn allows(self, columns: usize) -> bool {
        columns == 2 || (columns == 3 && matches!(self, Self::Profile))
    }

    fn columns(self) -> &'static str {
        match self {
            Self::Function(_) => "the argument and the value",
            Self::Profile => "x, the real part and optionally the imaginary part",
        }
    }
}

/// Makes sure that the columns can be taken as they come.
pub(super) fn check_layout(all: &Columns, purpose: Purpose) -> Result<(), String> {
    let (width, wanted) = (all.width(), purpose.columns());
    let names = all.names.as_deref().unwrap_or_default();
    if width == 1 {
        return Err(format!(
            "there is one column, but {wanted} are needed; one value for each grid point belongs under [arrays]"
        ));
    }
    if let (Purpose::Profile, 2, [third, ..]) = (purpose, width, &all.notes[..])
        && is_imaginary(third)
    {
        return Err(format!(
            "the column `{}` holds no numbers; fill it, or for a real state give columns = [1, 2]",
            quotable(third)
        ));
    }
    let doubt = if !purpose.allows(width) {
        format!("there are {width} columns")
    } else if !names.is_empty() && !header_fits(names, purpose) {
        format!("the header is `{}`", quotable(&names.join(", ")))
    } else {
        return Ok(());
    };
    let example = match purpose {
        Purpose::Profile if width > 2 => "[1, 2, 3]",
        _ if width == 2 => "[2, 1]",
        _ => "[1, 2]",
    };
    Err(format!(
        "{doubt}; say which hold {wanted}, as in {{ file = \"…\", columns = {example} }}"
    ))
}

/// Whether nothing in the header speaks against the default order of the columns.
fn header_fits(names: &[String], purpose: Purpose) -> bool {
    let leads = is_argument(&names[0]);
    let is_swapped = !leads && names[1..].iter().any(|name| is_argument(name));
    let has_values_in_place = match purpose {
        Purpose::Function(function) => leads || !words(&names[0]).eq(words(function)),
        Purpose::Profile => {
            !is_imaginary(&names[1]) && names.get(2).is_none_or(|name| is_imaginary(name))
        }
    };
    !is_swapped && has_values_in_place
}

/// Such as `t` or `Time (fs)`.
fn is_argument(name: &str) -> bool {
    const ARGUMENTS: [&str; 9] = [
        "t", "time", "times", "zeit", "temps", "x", "r", "position", "distance",
    ];
    words(name)
        .next()
        .is_some_and(|word| ARGUMENTS.contains(&&*word))
}

/// Such as `Im(u)`, `psi_i` or `uImag`.
fn is_imaginary(name: &str) -> bool {
    words(name).any(|word| {
        word == "i" || word.starts_with("im") || word.ends_with("im") || word.ends_with("imag")
    })
}

/// Such as `Re(u)`, `psi_r` or `uReal`.
fn is_real(name: &str) -> bool {
    let is_mark = |word: String| word == "r" || word == "re" || word.ends_with("real");
    !is_argument(name) && words(name).any(is_mark)
}

fn words(name: &str) -> impl Iterator<Item = String> {
    let words = name.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

/// The indices that `columns = […]` gives by number, from 1, or by name.
pub(super) fn chosen(
    choice: &Node,
    width: usize,
    names: Option<&[String]>,
    purpose: Purpose,
) -> Result<Vec<usize>, ProblemError> {
    let items = choice.list("a list of column numbers or names")?;
    if !purpose.allows(items.len()) {
        return Err(choice.error(format_args!("list the columns of {}", purpose.columns())));
    }
    items.iter().map(|item| index(item, width, names)).collect()
}

/// The columns of values, if the file has none of positions: the one that `choice` names, or two
/// that the header calls the real and the imaginary part.
pub(super) fn without_argument(
    choice: Option<&Node>,
    all: &Columns,
) -> Result<Option<Vec<usize>>, ProblemError> {
    let names = all.names.as_deref();
    let index = |item| index(item, all.width(), names);
    let indices: Vec<_> = match choice.map(|choice| &choice.value) {
        Some(Value::List(items)) => items.iter().map(index).collect::<Result<_, _>>()?,
        Some(_) => return Ok(None),
        None => (0..all.width()).collect(),
    };
    let has_none = match (&indices[..], names) {
        ([_], _) => true,
        (&[re, im], Some(names)) => is_real(&names[re]) && is_imaginary(&names[im]),
        _ => false,
    };
    Ok(has_none.then_some(indices))
}

fn index(item: &Node, width: usize, names: Option<&[String]>) -> Result<usize, ProblemError> {
    match (&item.value, names) {
        (&Value::Number(number), _) => (0..width)
            .find(|&index| (index + 1) as f64 == number)
            .ok_or_else(|| item.error(format_args!("the file has columns 1 to {width}"))),
        (Value::Text(name), Some(names)) => {
            let mut matches = (0..width).filter(|&index| names[index] == name.trim());
            match (matches.next(), matches.next()) {
                (Some(index), None) => Ok(index),
                (Some(_), Some(_)) => {
                    Err(item.error("several columns have this name; give a number"))
                }
                (None, _) => Err(item.error(format_args!(
                    "no column has this name; expected {}",
                    alternatives(names.iter().take(20).map(String::as_str))
                ))),
            }
        }
        (Value::Text(_), None) => Err(item.error("the file has no header; give a column number")),
        _ => Err(item.expected("a column number or name")),
    }
}
