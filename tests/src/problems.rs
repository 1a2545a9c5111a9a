//! Test problems of different kinds, each resolved by its grid and clear of its boundary.

use zassenhaus_runtime::{Grid, Interpolation, Outside, Problem, Scope, Table};

/// A problem, as a problem file would give it.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// A short name.
    pub name: &'static str,
    /// The semiclassical parameter.
    pub epsilon: f64,
    /// The mass.
    pub mass: f64,
    /// An expression in `x` and `t`, which may call the tables `steps` and `spline`.
    pub potential: &'static str,
    /// An expression in `x`.
    pub initial: &'static str,
    /// The ends of the grid.
    pub x: (f64, f64),
    /// The size of the grid.
    pub points: usize,
    /// The start and the end.
    pub time: (f64, f64),
    /// The steps that the reference solver needs.
    pub reference_steps: u32,
}

impl Case {
    /// Builds the problem.
    pub fn problem(&self) -> Problem {
        let mut scope = Scope::new();
        for (name, interpolation) in [
            ("steps", Interpolation::Constant),
            ("spline", Interpolation::Cubic),
        ] {
            let (times, values) = control_pulse();
            let table = Table::new(times, values, interpolation, Outside::Zero).unwrap();
            scope.define_table(name, table).unwrap();
        }
        let grid = Grid::new(self.x.0, self.x.1, self.points).unwrap();
        let initial = scope.parse(self.initial).unwrap();
        let initial = initial.complex_values(&grid.positions()).unwrap();
        Problem::new(
            grid,
            scope.parse(self.potential).unwrap(),
            initial,
            self.time.1,
        )
        .with_start(self.time.0)
        .with_epsilon(self.epsilon)
        .with_mass(self.mass)
    }
}

/// The times and values of a jagged pulse on 200 uneven pieces of `[0, 2]`.
pub fn control_pulse() -> (Vec<f64>, Vec<f64>) {
    let row = |j: i32| {
        let j = f64::from(j);
        let t = (j + 0.3 * (j * std::f64::consts::PI * 0.37).sin()) / 100.0;
        (t, (3.0 * t).sin() + 0.3 * (j * j).sin())
    };
    (0..=200).map(row).unzip()
}

/// Section 4 of the paper: a packet in a double well, driven by a chirped pulse.
pub const CHIRPED_LASER: Case = Case {
    name: "chirped-laser",
    epsilon: 0.01,
    mass: 0.5,
    potential: "x^4/5 - 2*x^2 + x * 10*exp(-10*(t-1)^2) * sin(500*(t-1)^4 + 10)",
    initial: "(0.01*pi)^(-1/4) * exp(-(x + 2.5)^2 / 0.02)",
    x: (-5.0, 5.0),
    points: 2000,
    time: (0.0, 2.5),
    reference_steps: 2500,
};

/// Slow in time and not a polynomial in x.
pub const MODULATED_LATTICE: Case = Case {
    name: "modulated-lattice",
    potential: "(1 + sin(3*t)/2) * (cos(0.4*pi*x) + 0.3*sin(1.2*pi*x))",
    reference_steps: 150,
    ..CHIRPED_LASER
};

/// A potential that does not separate.
pub const MOVING_WELL: Case = Case {
    name: "moving-well",
    potential: "-exp(-(x - sin(t))^2)",
    initial: "(0.01*pi)^(-1/4) * exp(-x^2 / 0.02)",
    reference_steps: 80,
    ..CHIRPED_LASER
};

/// A potential that does not separate, and oscillates many times in a step.
pub const SHAKEN_WELL: Case = Case {
    name: "shaken-well",
    epsilon: 0.05,
    potential: "-2*exp(-(x - 0.2*sin(300*t))^2)",
    initial: "exp(-(x - 0.2)^2 / 0.07)",
    points: 512,
    time: (0.0, 1.0),
    reference_steps: 700,
    ..CHIRPED_LASER
};

/// The ground state of a hydroxyl bond in atomic units, under an infrared pulse.
pub const MORSE: Case = Case {
    name: "morse",
    epsilon: 1.0,
    mass: 1728.5,
    potential: "0.1994*(1 - exp(-1.189*(x - 1.821)))^2 \
                - 3.088*x*exp(-x/1.134) * 0.003*sin(pi*t/2000)^2*cos(0.0172*t)",
    initial: "exp(sqrt(2*1728.5*0.1994) * ((1 - exp(-1.189*(x - 1.821)))/1.189 - (x - 1.821)) \
                  + 1.189/2*(x - 1.821))",
    x: (0.2, 6.6),
    points: 256,
    time: (0.0, 2000.0),
    reference_steps: 8000,
};

/// A one-dimensional atom in atomic units, under a short pulse.
pub const SOFT_COULOMB: Case = Case {
    name: "soft-coulomb",
    epsilon: 1.0,
    mass: 1.0,
    potential: "-1/sqrt(x^2 + 2) + 0.05*x*sin(pi*t/12)^2*cos(0.6*t)",
    initial: "exp(-x^2/4.5)",
    x: (-160.0, 160.0),
    points: 1536,
    time: (0.0, 12.0),
    reference_steps: 300,
};

/// Three frequencies on three shapes.
pub const SEVERAL_FREQUENCIES: Case = Case {
    name: "several-frequencies",
    epsilon: 0.1,
    mass: 1.0,
    potential: "x^2/2 + x*(cos(2*t) + 3*sin(170*t)) + 0.3*cos(x)*sin(37*t) + 0.1*x^2*cos(11*t)",
    initial: "exp(-(x - 1)^2/0.2 + 5*i*x)",
    x: (-6.0, 6.0),
    points: 384,
    time: (0.0, 3.0),
    reference_steps: 700,
};

/// A run that starts where time has few digits left, on a grid of prime size.
pub const LATE_START: Case = Case {
    name: "late-start",
    epsilon: 0.2,
    mass: 2.0,
    potential: "x^2 + 0.1*x^4 + x*sin(5*t)",
    initial: "exp(-(x - 1)^2/0.2)",
    x: (-4.0, 4.0),
    points: 251,
    time: (1000.0, 1004.0),
    reference_steps: 100,
};

/// Deep in the semiclassical regime.
pub const SMALL_EPSILON: Case = Case {
    name: "small-epsilon",
    epsilon: 1e-3,
    mass: 0.5,
    potential: "1 - cos(x) + 0.2*x*sin(40*t)",
    initial: "exp(-(x + 0.5)^2/0.002)",
    x: (-1.5, 1.5),
    points: 1024,
    time: (0.0, 2.0),
    reference_steps: 200,
};

/// A short kick after a long time of free motion.
pub const LATE_KICK: Case = Case {
    name: "late-kick",
    epsilon: 1.0,
    mass: 100.0,
    potential: "300*x*exp(-((t - 93.7)/0.002)^2)",
    initial: "exp(-x^2)",
    x: (-15.0, 15.0),
    points: 200,
    time: (0.0, 100.0),
    reference_steps: 10,
};

/// A potential that does not change.
pub const STATIC_WELL: Case = Case {
    name: "static-well",
    epsilon: 1.0,
    mass: 1.0,
    potential: "x^2/2 + 0.05*x^4",
    initial: "exp(-(x - 1.5)^2/2)",
    x: (-10.0, 10.0),
    points: 256,
    time: (0.0, 20.0),
    reference_steps: 4000,
};

/// A piecewise constant control field.
pub const BANG_BANG: Case = Case {
    name: "bang-bang",
    epsilon: 0.1,
    mass: 0.5,
    potential: "x^2/2 + 0.02*x^4 + x*steps(t)",
    initial: "exp(-x^2/0.28)",
    x: (-6.0, 6.0),
    points: 360,
    time: (0.0, 2.0),
    reference_steps: 10,
};

/// The same field, as a cubic spline.
pub const SPLINE_PULSE: Case = Case {
    name: "spline-pulse",
    potential: "x^2/2 + 0.02*x^4 + x*spline(t)",
    ..BANG_BANG
};

/// A potential whose third derivative jumps.
pub const ROUGH_WELL: Case = Case {
    name: "rough-well",
    potential: "x^2/2 + 0.1*abs(x)^3 + x*sin(2*t)",
    points: 512,
    reference_steps: 1500,
    ..BANG_BANG
};

/// A molecule that starts to dissociate, so that a little of it wraps round onto the steep wall.
/// There the grid breaks the commutator rules, and derived schemes fall to order 2.
pub const LEAKING: Case = Case {
    name: "leaking",
    initial: "exp(-15.6*(x - 1.85)^2)",
    time: (0.0, 600.0),
    ..MORSE
};

/// A Morse well on a grid that reaches far up its wall, where the corrections are enormous.
pub const STEEP_WALL: Case = Case {
    name: "steep-wall",
    epsilon: 0.1,
    mass: 1.0,
    potential: "10*(1 - exp(-x))^2 + 0.5*x*sin(4*t)",
    initial: "exp(-(x - 0.3)^2/0.045)",
    x: (-3.0, 7.0),
    points: 512,
    time: (0.0, 5.0),
    reference_steps: 20_000,
};

/// Every case that runs without a warning.
pub const ALL: [Case; 14] = [
    CHIRPED_LASER,
    MODULATED_LATTICE,
    MOVING_WELL,
    SHAKEN_WELL,
    MORSE,
    SOFT_COULOMB,
    SEVERAL_FREQUENCIES,
    LATE_START,
    SMALL_EPSILON,
    LATE_KICK,
    STATIC_WELL,
    BANG_BANG,
    SPLINE_PULSE,
    ROUGH_WELL,
];
