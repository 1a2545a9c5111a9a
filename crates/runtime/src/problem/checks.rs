//! Refuses a problem that has no meaning.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, TimeMarks};
use zassenhaus_kernels::coupling::MOST_LEVELS;
use zassenhaus_kernels::pieces;

use super::absorber::Form;
use super::definition::Problem;
use crate::report::{AXIS_NAMES, Error, require};

/// Products of numbers in this range stay within double precision.
const SANE: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// The times at which a potential is tested, apart from those between its jumps and pulses.
pub(crate) const SPREAD_TIMES: usize = 16;

impl Problem {
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.check_equation()?;
        self.check_absorber()?;
        self.check_state("the length of the initial state", self.initial.len())?;
        if let Some(entry) = self.initial.iter().position(|value| !value.is_finite()) {
            let ([x, y, z], dimensions) = (self.grid.point(entry), self.grid.dimensions());
            let elsewhere = [y, z][..dimensions - 1].to_vec();
            return Err(Error::NonFiniteInitial { x, elsewhere });
        }
        let norm = (pieces::norm_squared(&self.initial) * self.grid.cell_volume()).sqrt();
        let name = "the norm of the initial state";
        require(SANE.contains(&norm), name, norm, "from 1e-100 to 1e100")
    }

    /// Everything but the initial state and the absorber.
    pub(crate) fn check_equation(&self) -> Result<(), Error> {
        let (count, dimensions) = (self.masses.len(), self.grid.dimensions());
        let one_each = format!("{dimensions}, one for each axis");
        require(count == dimensions, "the number of masses", count, one_each)?;
        let masses = self.masses.iter().map(|&mass| ("the mass", mass));
        for (name, value) in [("epsilon", self.epsilon)].into_iter().chain(masses) {
            require(
                SANE.contains(&value),
                name,
                value,
                "positive, from 1e-100 to 1e100",
            )?;
        }
        require(
            self.start.is_finite(),
            "the start time",
            self.start,
            "finite",
        )?;
        require(
            self.duration().is_finite(),
            "the end time",
            self.end,
            "finite",
        )?;

        let levels = self.levels();
        let (fits, range) = (
            (1..=MOST_LEVELS).contains(&levels),
            format!("from 1 to {MOST_LEVELS}"),
        );
        require(fits, "the number of levels", levels, range)?;
        for row in &self.potential {
            let square = format!("{levels}, the number of rows");
            require(
                row.len() == levels,
                "the length of a row of the potential",
                row.len(),
                square,
            )?;
        }
        for element in self.potential.iter().flatten() {
            self.check_function("an axis of the potential", element)?;
        }
        match levels {
            1 if self.potential[0][0].is_complex() => Err(Error::ComplexPotential),
            1 => Ok(()),
            _ => self.check_hermitian(),
        }
    }

    pub(crate) fn check_state(&self, name: &'static str, length: usize) -> Result<(), Error> {
        if length == self.length() {
            return Ok(());
        }
        let each = if self.levels() > 1 {
            " on each level"
        } else {
            ""
        };
        let one_each = format!("{}, one value for each grid point{each}", self.length());
        require(false, name, length, one_each)
    }

    /// Checks that it uses only the grid's axes, and its tables only where they have values.
    pub(crate) fn check_function(&self, name: &'static str, expr: &Expr) -> Result<(), Error> {
        let absent = (self.grid.dimensions()..AXIS_NAMES.len()).find(|&axis| expr.axes()[axis]);
        if let Some(axis) = absent {
            require(false, name, AXIS_NAMES[axis], "one that the grid has")?;
        }
        expr.check_samples_on(&self.grid.sampling())?;
        Ok(expr.check_tables_in(&self.region())?)
    }

    /// Times spread unevenly over the run, and then three between each two jumps or pulses.
    pub(crate) fn times_between_marks(&self, exprs: &[Expr]) -> Vec<f64> {
        if !exprs.iter().any(Expr::depends_on_t) {
            return vec![self.start];
        }
        let ([first, last], marks) = (self.times(), TimeMarks::of(exprs, &self.region()).all());
        let ends = match marks[..] {
            [] => Vec::new(),
            _ => [vec![first], marks, vec![last]].concat(),
        };
        let between = (ends.windows(2))
            .flat_map(|pair| [0.5, 0.19, 0.83].map(|s| pair[0] + s * (pair[1] - pair[0])));
        let fractions = (0..SPREAD_TIMES).map(|n| (n as f64 * 0.618_034).fract());
        (fractions
            .map(|s| self.start + s * self.duration())
            .chain(between))
        .collect()
    }

    pub(crate) fn check_absorber(&self) -> Result<(), Error> {
        let Some(absorber) = &self.absorber else {
            return Ok(());
        };
        let forwards = "after the start, since an absorber would amplify a run backwards";
        require(self.duration() >= 0.0, "the end time", self.end, forwards)?;
        match &absorber.0 {
            Form::Layer(width) => {
                for (axis, name) in self.grid.axes().zip(AXIS_NAMES) {
                    let (least, most) = (4.0 * axis.spacing(), 0.5 * axis.period());
                    let range = format!(
                        "between four spacings of {name}, {least}, and half its range, {most}"
                    );
                    require(
                        least <= *width && *width < most,
                        "the absorber's width",
                        width,
                        range,
                    )?;
                }
            }
            Form::Layers(widths) => self.check_layers(widths)?,
            Form::Given(w) => self.check_absorbing_formula(w)?,
            Form::OfLevels(w) => {
                let (count, levels) = (w.len(), self.levels());
                let wanted = format!("{levels}, one for each level");
                require(
                    count == levels,
                    "the number of the absorber's functions",
                    count,
                    wanted,
                )?;
                w.iter().try_for_each(|w| self.check_absorbing_formula(w))?;
            }
        }
        for w in self.absorber_arrays() {
            // The round-off of a formula such as `1 - tanh(x)^2` is no gain.
            let noise = 4.0 * f64::EPSILON * w.iter().fold(0.0, |a: f64, &b| a.max(b));
            if let Some(entry) = w.iter().position(|w| !w.is_finite() || *w < -noise) {
                return Err(Error::NegativeAbsorber {
                    position: self.grid.point(entry)[..self.grid.dimensions()].to_vec(),
                    value: w[entry],
                });
            }
        }
        Ok(())
    }

    fn check_layers(&self, widths: &[[f64; 2]]) -> Result<(), Error> {
        let (count, most) = (widths.len(), self.grid.dimensions());
        require(
            count <= most,
            "the number of axes with layers",
            count,
            format!("at most the grid's {most}"),
        )?;
        let has_any = widths.as_flattened().iter().any(|&width| width != 0.0);
        require(
            has_any,
            "the list of the layers' widths",
            widths,
            "positive at one end at least",
        )?;
        for ((axis, name), ends) in self.grid.axes().zip(AXIS_NAMES).zip(widths) {
            let (least, most) = (4.0 * axis.spacing(), axis.period());
            for (&width, end) in ends.iter().zip(["low", "high"]) {
                let range =
                    format!("0, or at least four spacings, {least}, at the {end} end of {name}");
                require(
                    width == 0.0 || width >= least,
                    "the width of a layer",
                    width,
                    range,
                )?;
            }
            let (sum, range) = (
                ends[0] + ends[1],
                format!("less than the range of {name}, {most}"),
            );
            require(sum < most, "the sum of two layers' widths", sum, range)?;
        }
        Ok(())
    }

    fn check_absorbing_formula(&self, w: &Expr) -> Result<(), Error> {
        let real = "a real function of position, without `i` or `t`; the potential becomes V − iW";
        require(
            !w.is_complex(),
            "the absorber",
            format_args!("complex"),
            real,
        )?;
        require(
            !w.depends_on_t(),
            "the absorber",
            format_args!("a function of time"),
            real,
        )?;
        self.check_function("an axis of the absorber", w)
    }
}
