//! A drawn problem as a user would state it: texts, numbers and tables in its own units.

use std::path::Path;
use std::{fmt, fs, io};

use zassenhaus_runtime::{Absorber, Interpolation, Outside, Problem, Table};

use super::draft::{Draft, Rows};
use super::equation::{self, Term};
use crate::build::{grid, scope};

enum StatedAbsorber {
    Formula(String),
    Layer(f64),
}

/// All that the solver is told. It displays as a problem file.
pub struct Statement {
    epsilon: f64,
    masses: Vec<f64>,
    potential: Vec<Vec<String>>,
    absorber: Option<StatedAbsorber>,
    initial: Vec<String>,
    /// Each uses only those before it.
    constants: Vec<(String, String)>,
    tables: Vec<Rows>,
    axes: Vec<(f64, f64, usize)>,
    start: f64,
    end: f64,
    /// The tolerance to ask for, unless it is the default.
    pub tolerance: Option<f64>,
    /// The scheme to name, unless the solver chooses.
    pub scheme: Option<&'static str>,
}

/// The sum of the terms at one entry of the matrix.
fn entry(terms: &[Term], row: usize, column: usize) -> String {
    let text = |term: &Term| {
        let product = match &term.signal {
            Some(signal) => term.shape.clone() * signal.clone(),
            None => term.shape.clone(),
        };
        match row > column && product.is_complex {
            true => format!("conj({})", product.text),
            false => product.text,
        }
    };
    let is_here = |term: &&Term| (term.row, term.column) == (row.min(column), row.max(column));
    let texts: Vec<_> = terms.iter().filter(is_here).map(text).collect();
    match texts.is_empty() {
        true => "0".into(),
        false => format!("energy*({})", texts.join(" + ")),
    }
}

impl Statement {
    pub(super) fn new(draft: &Draft, tolerance: Option<f64>, scheme: Option<&'static str>) -> Self {
        let (equation, units, levels) = (&draft.equation, &draft.units, 0..draft.levels);
        let row = |row| {
            (levels
                .clone()
                .map(|column| entry(&equation.terms, row, column)))
            .collect()
        };
        let axes = equation.axes.iter();
        let range = |axis: &equation::Axis| {
            let [min, max] = [-axis.reach, axis.reach].map(|x| units.position_of(x));
            (min, max, axis.points)
        };
        Self {
            epsilon: units.epsilon,
            masses: axes.clone().map(|axis| units.mass_of(axis.mass)).collect(),
            potential: levels.clone().map(row).collect(),
            absorber: equation.absorber.as_ref().map(|absorber| match absorber {
                equation::Absorber::Given(w) => {
                    StatedAbsorber::Formula(format!("energy*{}", w.as_factor()))
                }
                equation::Absorber::Layer(width) => StatedAbsorber::Layer(width * units.length),
            }),
            initial: equation.initial.iter().map(|u| u.text.clone()).collect(),
            constants: draft.constants.clone(),
            tables: draft.tables.clone(),
            axes: axes.map(range).collect(),
            start: units.time_of(equation.start),
            end: units.time_of(equation.end),
            tolerance,
            scheme,
        }
    }

    /// The problem, as the solver reads it from the texts.
    pub fn problem(&self) -> Problem {
        let mut scope = scope();
        for rows in &self.tables {
            let interpolation = match rows.interpolation {
                "cubic" => Interpolation::Cubic,
                "linear" => Interpolation::Linear,
                _ => Interpolation::Constant,
            };
            let (arguments, values) = (rows.arguments.clone(), rows.values.clone());
            let table = Table::new(arguments, values, interpolation, Outside::Error).unwrap();
            scope.define_table(&rows.name, table).unwrap();
        }
        for (name, text) in &self.constants {
            scope.define(name, scope.parse(text).unwrap()).unwrap();
        }
        let parse = |text: &String| scope.parse(text).unwrap();
        let rows = (self.potential.iter()).map(|row| row.iter().map(parse).collect());
        let problem = Problem::coupled(grid(&self.axes), rows.collect(), Vec::new(), self.end)
            .with_start(self.start)
            .with_epsilon(self.epsilon)
            .with_masses(self.masses.clone())
            .with_initial_formulas(self.initial.iter().map(parse).collect())
            .unwrap();
        match &self.absorber {
            Some(StatedAbsorber::Formula(w)) => problem.with_absorber(Absorber::new(parse(w))),
            Some(StatedAbsorber::Layer(width)) => problem.with_absorber(Absorber::layer(*width)),
            None => problem,
        }
    }

    /// The name and the text of `problem.toml`, and of each table that it reads.
    pub(super) fn files(&self) -> Vec<(String, String)> {
        let mut files = vec![("problem.toml".into(), self.to_string())];
        for table in &self.tables {
            let rows = (table.arguments.iter().zip(&table.values))
                .map(|(argument, value)| format!("{argument:?}, {value:?}"));
            let text = rows.collect::<Vec<_>>().join("\n");
            files.push((format!("{}.csv", table.name), text));
        }
        files
    }

    /// Writes `problem.toml` and its tables into a directory.
    pub fn write(&self, directory: &Path) -> io::Result<()> {
        fs::create_dir_all(directory)?;
        (self.files().iter()).try_for_each(|(name, text)| fs::write(directory.join(name), text))
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(scheme) = self.scheme {
            writeln!(f, "# Run with --scheme {scheme}")?;
        }
        writeln!(f, "epsilon = {:?}\nmass = {:?}", self.epsilon, self.masses)?;
        match &self.initial[..] {
            [initial] => writeln!(
                f,
                "potential = {:?}\ninitial = {initial:?}",
                self.potential[0][0]
            )?,
            levels => writeln!(f, "potential = {:?}\ninitial = {levels:?}", self.potential)?,
        }
        match &self.absorber {
            Some(StatedAbsorber::Formula(w)) => writeln!(f, "absorber = {w:?}")?,
            Some(StatedAbsorber::Layer(width)) => writeln!(f, "absorber.width = {width:?}")?,
            None => {}
        }
        for (name, text) in &self.constants {
            writeln!(f, "constants.{name} = {text:?}")?;
        }
        for Rows {
            name,
            interpolation,
            ..
        } in &self.tables
        {
            writeln!(
                f,
                "tables.{name} = {{ file = \"{name}.csv\", interpolation = {interpolation:?} }}"
            )?;
        }
        for (name, (min, max, points)) in ["x", "y", "z"].iter().zip(&self.axes) {
            writeln!(
                f,
                "grid.{name} = {{ min = {min:?}, max = {max:?}, points = {points} }}"
            )?;
        }
        writeln!(
            f,
            "time.start = {:?}\ntime.end = {:?}",
            self.start, self.end
        )?;
        (self.tolerance).map_or(Ok(()), |tolerance| {
            writeln!(f, "time.tolerance = {tolerance:?}")
        })
    }
}
