//! A problem while it is drawn. A family gives the levels and what drives them. Every other feature
//! is drawn here, whatever the family, so that the features cross.
//!
//! In reduced units, the packet has a width of 1, and a carrier or a gap has a frequency near 1.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::equation::{Absorber, Axis, Equation, Term};
use super::formula::{Formula, rounded};
use super::interpolant::Interpolant;
use super::units::Units;
use crate::random::Random;

/// One way in which levels, or a single one, are driven.
pub(super) struct Family {
    pub(super) name: &'static str,
    pub(super) has_levels: bool,
    pub(super) drive: fn(&mut Draft, &mut Random),
}

impl Family {
    pub(super) const fn of_levels(name: &'static str, drive: fn(&mut Draft, &mut Random)) -> Self {
        Self {
            name,
            has_levels: true,
            drive,
        }
    }

    pub(super) const fn scalar(name: &'static str, drive: fn(&mut Draft, &mut Random)) -> Self {
        Self {
            name,
            has_levels: false,
            drive,
        }
    }
}

/// A pulse area that moves a good part of the population.
pub(super) fn area(random: &mut Random) -> f64 {
    PI * random.scale(0.3, 3.0)
}

/// The families of a set, and the functional forms that they share.
pub(super) struct Forms {
    pub(super) families: &'static [Family],
    /// A well that is about `x²/2` near its bottom.
    pub(super) well: fn(Formula, &mut Random) -> Formula,
    /// A pulse that lies mostly between −1 and 1, given whether that range is the whole run.
    pub(super) envelope: fn(Formula, bool, &mut Random) -> Formula,
    /// How a coupling varies with position. It is about 1 on the packet.
    pub(super) dipole: fn(Formula, &mut Random) -> Formula,
    /// An absorber that is about 1 where its argument is ±1, and whether it has a kink.
    pub(super) absorber: fn(Formula, &mut Random) -> (Formula, bool),
    /// The earlier level to which a level is coupled.
    pub(super) parent: fn(usize, &mut Random) -> usize,
}

/// The rows of a table, in the units of the problem file.
#[derive(Clone)]
pub(super) struct Rows {
    pub(super) name: String,
    pub(super) arguments: Vec<f64>,
    pub(super) values: Vec<f64>,
    pub(super) interpolation: &'static str,
}

/// Which functions of time are given as tables.
#[derive(Clone, Copy, PartialEq)]
enum Tabulated {
    Nothing,
    Envelopes,
    Signals,
}

pub(super) struct Draft {
    pub(super) equation: Equation,
    pub(super) units: Units,
    pub(super) constants: Vec<(String, String)>,
    pub(super) tables: Vec<Rows>,
    /// The names under which the report counts this problem.
    pub(super) features: Vec<&'static str>,
    /// Whether V or W has a kink in space, which bars the schemes that read derivatives.
    pub(super) has_kink: bool,
    pub(super) levels: usize,
    pub(super) duration: f64,
    /// The frequency of the motion in space.
    pub(super) trap: f64,
    /// For each level but the first, the level to which it is coupled.
    parents: Vec<usize>,
    tabulated: Tabulated,
    forms: &'static Forms,
    random: Random,
}

impl Draft {
    pub(super) fn draw(forms: &'static Forms, family: &Family, random: &mut Random) -> Self {
        let mut draft = Self::blank(forms, family.has_levels, random.split());
        draft.add_surfaces();
        draft.add_initial_state();
        draft.add_absorber_or_reverse();
        (family.drive)(&mut draft, random);
        draft
    }

    /// The grid, the span of time and the units. A larger state gets a shorter run, to bound the cost.
    fn blank(forms: &'static Forms, has_levels: bool, mut random: Random) -> Self {
        let dimensions = random.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3]);
        let many = random.pick(&[5, 6, 7, 8]);
        let levels = match has_levels {
            true => random.pick(&[2, 2, 2, 2, 2, 3, 3, 3, 4, 4, many]),
            false => 1,
        };
        let (sizes, most_levels, most_cycles, most_motion): (&[usize], _, _, _) = match dimensions {
            1 => (&[32, 40, 45, 48, 64], 8, 300.0, 30.0),
            2 => (&[16, 20, 24], 4, 40.0, 6.0),
            _ => (&[9, 10, 12], 3, 20.0, 2.0),
        };
        let levels = levels.min(most_levels);
        let cycles = random.scale(10.0, most_cycles / if levels > 4 { 3.0 } else { 1.0 });
        let duration = rounded(TAU * cycles);
        let is_still = random.chance(if has_levels { 0.4 } else { 0.15 });
        let motion = match is_still {
            true => random.scale(1e-3, 0.5),
            false => random.scale(0.5, most_motion),
        };
        let trap = motion / duration;
        let axes = (0..dimensions).map(|_| {
            let points = random.pick(sizes);
            Axis {
                // The packet then has as much room in position as in momentum.
                reach: rounded((FRAC_PI_2 * points as f64).sqrt()),
                points,
                mass: random.scale(0.85, 1.2) / trap,
            }
        });
        let equation = Equation {
            axes: axes.collect(),
            end: duration,
            ..Equation::default()
        };
        let units = Units::draw(&mut random, trap.recip(), duration);
        let mut features = vec![
            ["1 axis", "2 axes", "3 axes"][dimensions - 1],
            [
                "1 level",
                "2 levels",
                "3 levels",
                "4 levels",
                "5 to 8 levels",
            ][levels.min(5) - 1],
            units.name,
        ];
        features.extend(is_still.then_some("hardly any motion"));
        features.extend((units.time_zero != 0.0).then_some("shifted time"));
        let tabulated = match random.chance(0.3) {
            true => random.pick(&[Tabulated::Envelopes, Tabulated::Signals]),
            false => Tabulated::Nothing,
        };
        Self {
            equation,
            constants: units.constants(dimensions),
            units,
            tables: Vec::new(),
            features,
            has_kink: false,
            levels,
            duration,
            trap,
            parents: ((1..levels).map(|level| (forms.parent)(level, &mut random))).collect(),
            tabulated,
            forms,
            random,
        }
    }

    /// A trap for each level, unless the packet has too little time to spread without one.
    fn add_surfaces(&mut self) {
        if self.trap * self.duration < 1.0 && self.random.chance(0.35) {
            return self.features.push("no trap");
        }
        let (are_alike, is_tabulated) = (self.random.chance(0.3), self.random.chance(0.15));
        let mut surface = self.surface(0, is_tabulated);
        for level in 0..self.levels {
            if level > 0 && !are_alike {
                surface = self.surface(level, is_tabulated);
            }
            self.add(level, level, surface.clone(), None);
        }
    }

    fn surface(&mut self, level: usize, is_tabulated: bool) -> Formula {
        let well = |draft: &mut Self, axis| {
            let x = draft.position(axis) - draft.random.between(-0.5, 0.5);
            (draft.forms.well)(x, &mut draft.random)
        };
        let mut sum = well(self, 0);
        if is_tabulated {
            sum = self.table_in_x(&sum);
        }
        for axis in 1..self.equation.axes.len() {
            let mixing = self.random.between(-0.1, 0.1) * self.position(axis - 1);
            sum = sum + well(self, axis) + mixing * self.position(axis);
        }
        let stiffness = self.trap * self.random.scale(0.8, 1.25);
        self.define(&format!("V{level}"), stiffness * sum)
    }

    /// A packet on the first level, and now and then on the others too.
    fn add_initial_state(&mut self) {
        let dimensions = self.equation.axes.len();
        let mut packet = Formula::from(self.units.length.powf(-0.5 * dimensions as f64));
        for axis in 0..dimensions {
            let x = self.position(axis) - self.random.between(-0.5, 0.5);
            packet = packet * (self.random.between(-0.6, -0.42) * x.powi(2)).exp();
        }
        if self.random.chance(0.4) {
            packet = packet * (self.random.between(-1.2, 1.2) * self.position(0)).cis();
        }
        let (packet, is_mixed) = (self.define("packet", packet), self.random.chance(0.3));
        self.equation.initial.push(packet.clone());
        for _ in 1..self.levels {
            let amplitude = self.random.between(0.1, 1.0) * self.phase().cis();
            self.equation.initial.push(match is_mixed {
                true => amplitude * packet.clone(),
                false => 0.0.into(),
            });
        }
    }

    /// The solver refuses an absorber in a run that goes backwards, so a problem has at most one.
    fn add_absorber_or_reverse(&mut self) {
        let reach = self.equation.axes[0].reach;
        match self.random.between(0.0, 1.0) {
            ..0.15 => {
                // The solver refuses a layer of fewer than four spacings.
                let least =
                    (self.equation.axes.iter()).map(|axis| 8.1 * axis.reach / axis.points as f64);
                let width = rounded(least.fold(self.random.between(0.3, 0.5) * reach, f64::max));
                self.equation.absorber = Some(Absorber::Layer(width));
                self.features.push("absorbing layer");
            }
            ..0.3 => {
                let (shape, has_kink) =
                    (self.forms.absorber)(self.position(0) / reach, &mut self.random);
                let strength = self.trap.max(self.duration.recip()) * self.random.scale(3.0, 40.0);
                self.equation.absorber = Some(Absorber::Given(strength * shape));
                self.has_kink |= has_kink;
                self.features.push("absorber as a formula");
            }
            ..0.5 => {
                (self.equation.start, self.equation.end) = (self.duration, 0.0);
                self.features.push("backwards");
            }
            _ => {}
        }
    }

    /// The reduced time, which lies between 0 and the duration.
    pub(super) fn time(&self) -> Formula {
        Formula::of_time("T", |time| time)
    }

    pub(super) fn position(&self, axis: usize) -> Formula {
        Formula::of_position(["X", "Y", "Z"][axis], move |point| point[axis])
    }

    /// The position along any one of the axes.
    pub(super) fn any_position(&mut self) -> Formula {
        let axis = self.random.between(0.0, self.equation.axes.len() as f64);
        self.position(axis as usize)
    }

    fn phase(&mut self) -> Formula {
        self.random.between(0.0, TAU).into()
    }

    /// `frequency·T`, plus a random phase.
    pub(super) fn angle(&mut self, frequency: f64) -> Formula {
        frequency * self.time() + self.phase()
    }

    /// An envelope about `centre`, whose integral is `area`.
    pub(super) fn pulse(&mut self, centre: f64, half_width: f64, area: f64) -> Formula {
        let (u, is_long) = (
            (self.time() - centre) / half_width,
            2.0 * half_width >= self.duration,
        );
        let shape = (self.forms.envelope)(u, is_long, &mut self.random);
        let sample = |node: i32| shape.at([0.0; 3], centre + half_width * f64::from(node) / 50.0);
        let integral = (-50..50).map(sample).map(|v| v.re).sum::<f64>() * half_width / 50.0;
        let envelope = area / integral * shape;
        if self.tabulated != Tabulated::Envelopes {
            return envelope;
        }
        let spacing = half_width / self.random.scale(8.0, 60.0);
        self.table_in_t(&envelope, spacing.max(0.3))
    }

    /// An envelope that fills the run, whose integral is `area`.
    pub(super) fn long_pulse(&mut self, area: f64) -> Formula {
        self.pulse(0.5 * self.duration, 0.5 * self.duration, area)
    }

    /// 1 from one time to another, and 0 outside.
    pub(super) fn window(&mut self, from: f64, to: f64) -> Formula {
        let (from, to) = (rounded(from), rounded(to));
        self.equation.breaks.extend([from, to]);
        let text = format!("window(T, {from:?}, {to:?})");
        Formula::of_time(&text, move |time| f64::from((from..to).contains(&time)))
    }

    /// Names a function of time. If it is real, it may become a table.
    pub(super) fn signal(&mut self, mut signal: Formula) -> Formula {
        if self.tabulated == Tabulated::Signals && signal.reads_time && !signal.is_complex {
            let spacing = TAU / self.random.scale(8.0, 30.0);
            signal = self.table_in_t(&signal, spacing);
        }
        self.define(&format!("signal{}", self.constants.len()), signal)
    }

    /// Puts each level `gap()` above the one to which it is coupled, or now and then below.
    pub(super) fn space_levels(&mut self, mut gap: impl FnMut(usize) -> f64) {
        let mut energies = vec![0.0];
        for level in 1..self.levels {
            let sign = self.random.pick(&[1.0, 1.0, -1.0]);
            energies.push(energies[self.parents[level - 1]] + sign * gap(level));
            self.add(level, level, energies[level].into(), None);
        }
    }

    /// Couples every level to its parent, and now and then closes a loop.
    pub(super) fn couple_all(&mut self, signal: Formula) {
        let signal = self.signal(signal);
        for level in 1..self.levels {
            self.couple(level, &signal);
        }
        if self.levels > 2 && self.random.chance(0.25) {
            let dipole = self.dipole();
            self.add(0, self.levels - 1, dipole, Some(&signal));
        }
    }

    /// Couples a level to its parent, through a dipole of about 1.
    pub(super) fn couple(&mut self, level: usize, signal: &Formula) {
        let dipole = self.dipole();
        self.add(self.parent(level), level, dipole, Some(signal));
    }

    pub(super) fn parent(&self, level: usize) -> usize {
        self.parents[level - 1]
    }

    fn dipole(&mut self) -> Formula {
        let mut dipole = Formula::from(self.random.between(0.7, 1.2));
        if self.random.chance(0.3) {
            dipole = dipole * (self.forms.dipole)(self.any_position(), &mut self.random);
            self.features.push("coupling varies in space");
        }
        if self.random.chance(0.2) {
            let phase = match self.random.chance(0.5) {
                true => self.random.between(-0.6, 0.6) * self.any_position(),
                false => self.phase(),
            };
            dipole = dipole * phase.cis();
            self.features.push("complex coupling");
        }
        dipole
    }

    /// Adds `shape·signal` to an entry on or above the diagonal.
    pub(super) fn add(
        &mut self,
        row: usize,
        column: usize,
        shape: Formula,
        signal: Option<&Formula>,
    ) {
        self.equation.terms.push(Term {
            row,
            column,
            shape,
            signal: signal.cloned(),
        });
    }

    fn define(&mut self, name: &str, formula: Formula) -> Formula {
        self.constants.push((name.into(), formula.text.clone()));
        formula.named(name)
    }

    fn table_in_t(&mut self, signal: &Formula, spacing: f64) -> Formula {
        let interpolation = (self.random).pick(&["cubic", "cubic", "linear", "constant"]);
        let times = self.rows_over(0.0, self.duration, spacing);
        let values = times.iter().map(|&t| signal.at([0.0; 3], t).re).collect();
        let arguments = times.iter().map(|&t| self.units.time_of(t)).collect();
        let (name, rows) = self.add_table(arguments, values, interpolation);
        let interpolant = Interpolant::new(&times, &rows.values, interpolation);
        self.equation.breaks.extend(times);
        self.features.push("table in t");
        Formula::of_time(&format!("{name}(t)"), move |time| interpolant.at(time))
    }

    /// The pieces are never constant, since the grid takes a jump as a mean over its cell.
    fn table_in_x(&mut self, curve: &Formula) -> Formula {
        let interpolation = self.random.pick(&["cubic", "cubic", "linear"]);
        let (reach, spacing) = (self.equation.axes[0].reach, self.random.scale(0.05, 0.6));
        let positions = self.rows_over(-reach - 1.0, reach + 1.0, spacing);
        let values = positions
            .iter()
            .map(|&x| curve.at([x; 3], 0.0).re)
            .collect();
        let arguments = positions
            .iter()
            .map(|&x| self.units.position_of(x))
            .collect();
        let (name, rows) = self.add_table(arguments, values, interpolation);
        let interpolant = Interpolant::new(&positions, &rows.values, interpolation);
        self.has_kink = true;
        self.features.push("table in x");
        Formula::of_position(&format!("{name}(x)"), move |point| interpolant.at(point[0]))
    }

    /// Even or uneven arguments that reach a little past both ends.
    fn rows_over(&mut self, first: f64, last: f64, spacing: f64) -> Vec<f64> {
        let jitter = self.random.pick(&[0.0, 0.0, 0.3]);
        let row = |row| {
            first + spacing * (f64::from(row) - 0.5 + jitter * self.random.between(-1.0, 1.0))
        };
        (0..((last - first) / spacing) as u32 + 3)
            .map(row)
            .collect()
    }

    fn add_table(
        &mut self,
        arguments: Vec<f64>,
        values: Vec<f64>,
        interpolation: &'static str,
    ) -> (String, &Rows) {
        let name = format!("table{}", self.tables.len());
        self.tables.push(Rows {
            name: name.clone(),
            arguments,
            values,
            interpolation,
        });
        (name, &self.tables[self.tables.len() - 1])
    }
}
