//! The runs whose checkpoints and final states the release stored.

use std::path::Path;

use zassenhaus::{Evaluated, Scheme};
use zassenhaus_runtime::{
    Absorber, Complex64, Expr, Grid, Interpolation, Observable, Outside, Problem, Scope, Solver,
    Table, schemes,
};

pub(super) fn stored(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/second/stored");
    std::fs::read(folder.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

pub(super) fn stored_text(name: &str) -> String {
    String::from_utf8(stored(name)).unwrap()
}

/// A state stored as pairs of little-endian doubles.
pub(super) fn stored_state(name: &str) -> Vec<Complex64> {
    let double = |bytes: &[u8]| f64::from_le_bytes(bytes.try_into().unwrap());
    let value = |bytes: &[u8]| Complex64::new(double(&bytes[..8]), double(&bytes[8..]));
    stored(name).chunks(16).map(value).collect()
}

pub(super) fn formula(text: &str) -> Expr {
    let mut scope = Scope::new();
    scope.define("y", Expr::y()).unwrap();
    scope.define("z", Expr::z()).unwrap();
    scope.parse(text).unwrap()
}

/// The initial state is a formula, whose values have the same bits on every system.
fn scalar(grid: Grid, potential: Expr, initial: &str, end: f64) -> Problem {
    let problem = Problem::new(grid, potential, Vec::new(), end).with_mass(1.0);
    problem
        .with_initial_formulas(vec![formula(initial)])
        .unwrap()
}

fn line(reach: f64, points: usize) -> Grid {
    Grid::new(-reach, reach, points).unwrap()
}

pub(super) fn on_a_line(
    potential: &str,
    initial: &str,
    reach: f64,
    points: usize,
    end: f64,
) -> Problem {
    scalar(line(reach, points), formula(potential), initial, end)
}

const PACKET: &str = "exp(-(x - 0.5)^2/2)";

pub(super) fn driven_well() -> Problem {
    on_a_line("x^2/2 + 0.3*cos(x - sin(2*t))", PACKET, 8.0, 48, 3.0)
}

pub(super) fn laser() -> Problem {
    on_a_line("x^2/2 + 0.3*cos(x) + 0.3*x*sin(2*t)", PACKET, 8.0, 48, 3.0)
}

/// Each kind of expression that the release added, since a checkpoint holds their fingerprint.
fn new_expressions() -> Problem {
    let (x, t, grid) = (Expr::x(), Expr::t(), line(8.0, 48));
    let bump = grid.sample(&formula("exp(-x^2/2)")).unwrap();
    let bump = Expr::from_samples(&[(-8.0, 8.0, 48)], bump.iter().map(|v| v.re).collect());
    let (times, values) = (vec![0.0, 1.0, 2.0], vec![0.0, 0.2, -0.1]);
    let ramp = Table::new(times, values, Interpolation::Linear, Outside::Zero).unwrap();
    let mut scope = Scope::new();
    scope.define_table("ramp", ramp.into_parameter()).unwrap();
    let stairs = t.floor() + t.ceil() + t.round() + t.modulo(0.7) + t.atan2(2.0);
    let field = Expr::parameter("a", 0.05) * stairs + scope.parse("ramp(t)").unwrap();
    scalar(
        grid,
        x.powi(2) / 2.0 + bump.unwrap() + x * field,
        PACKET,
        2.0,
    )
}

/// A pulse in a table that is smooth enough for the steps to take a fit in its place.
fn tabulated_pulse() -> Problem {
    let times: Vec<f64> = (0..=200).map(|n| f64::from(n) / 100.0).collect();
    let pulse = formula("sin(pi*x/2)^2").complex_values(&times).unwrap();
    let pulse = pulse.iter().map(|value| value.re).collect();
    let pulse = Table::new(times, pulse, Interpolation::Cubic, Outside::Error).unwrap();
    let mut scope = Scope::new();
    scope.define_table("pulse", pulse).unwrap();
    let potential = scope.parse("(x - pulse(t))^2/2 + 0.3*cos(x - pulse(t))");
    scalar(line(8.0, 48), potential.unwrap(), PACKET, 2.0)
}

/// Two levels, and a pulse whose carrier is resonant with the gap between them.
pub(super) fn levels() -> Problem {
    let pulse = "0.8 * sin(pi*t/4)^2 * cos(12*t)";
    let rows = vec![
        vec![formula("x^2/2"), formula(&format!("(1 + i*x/5) * {pulse}"))],
        vec![
            formula(&format!("(1 - i*x/5) * {pulse}")),
            formula("(x - 0.5)^2/2 + 12"),
        ],
    ];
    let problem = Problem::coupled(line(8.0, 48), rows, Vec::new(), 4.0).with_mass(1.0);
    problem
        .with_initial_formulas(vec![formula(PACKET), 0.0.into()])
        .unwrap()
}

fn leaving_packet(absorber: Absorber) -> Problem {
    let potential = "-exp(-x^2/2) * (1 + 0.3*sin(t))";
    on_a_line(potential, "exp(-x^2/4 + 3*i*x)", 12.0, 80, 4.0).with_absorber(absorber)
}

pub(super) fn two_axes() -> Problem {
    let grid = line(5.0, 16).with_axis(-4.0, 4.0, 12).unwrap();
    let potential = formula("(x^2 + y^2)/2 + 0.2*cos(x - y/2) + 0.3*x*sin(2*t)");
    scalar(grid, potential, "exp(-(x^2 + 1.2*y^2)/2)", 1.0).with_masses([1.0, 1.5])
}

fn three_axes() -> Problem {
    let period = std::f64::consts::TAU;
    let grid = Grid::new(0.0, period, 8).and_then(|grid| grid.with_axis(0.0, period, 6));
    let grid = grid
        .and_then(|grid| grid.with_axis(0.0, period, 4))
        .unwrap();
    scalar(
        grid,
        formula("0.2*cos(x - t)*cos(y) + 0.1*sin(z)"),
        "2 + cos(x)",
        1.0,
    )
}

#[derive(Clone, Copy)]
pub(super) enum Goal {
    Steps(u64),
    Tolerance(f64),
    DefaultTolerance,
}

/// A run whose checkpoint is stored under this name.
pub(super) struct Case {
    pub(super) name: &'static str,
    pub(super) problem: Problem,
    pub(super) goal: Goal,
    /// The method that the run had come to when it saved the checkpoint.
    pub(super) method: &'static str,
}

impl Case {
    pub(super) fn solver(&self) -> Solver<'_> {
        let solver = Solver::new(&self.problem);
        let solver = match self.goal {
            Goal::Steps(steps) => solver.steps(steps),
            Goal::Tolerance(tolerance) => solver.tolerance(tolerance),
            Goal::DefaultTolerance => solver,
        };
        match (self.name, self.goal) {
            ("file" | "fixed-file", _) => solver.scheme(designed()),
            ("fixed-overridden", _) => solver
                .scheme(schemes::Mz6)
                .nodes(3)
                .lanczos_iterations([5, 2]),
            ("fixed-chosen", _) => solver,
            ("named", _) | (_, Goal::Steps(_)) => {
                solver.scheme(schemes::named(self.method).unwrap())
            }
            ("motion", _) => solver
                .sample_motion()
                .observe(Observable::autocorrelation()),
            _ => solver,
        }
    }
}

fn designed() -> Evaluated {
    let scheme = Scheme::parse(&stored_text("ansatz/chin-4a.solved.txt"));
    Evaluated::new(&scheme.unwrap()).unwrap()
}

pub(super) fn interrupted() -> Vec<Case> {
    use Goal::{DefaultTolerance, Steps, Tolerance};
    let by_formula = leaving_packet(Absorber::new(formula(
        "0.002 * x^2 * (1 + tanh(x^2/30 - 2))",
    )));
    let by_layer = leaving_packet(Absorber::layer(5.0));
    let backwards = driven_well().with_start(5.0);
    // The release began this run with `lobatto6`, and changed its scheme twice.
    let faint_drive = "x^2/2 + 0.3*cos(x) + 0.001*x*sin(7*t)";
    let long = on_a_line(faint_drive, "exp(-(x - 2)^2/2)", 8.0, 48, 200.0);
    let wide = on_a_line("cos(pi*x/2)", "exp(cos(pi*x/64))", 64.0, 256, 50.0);
    let steep = on_a_line("x^20", "exp(-12*x^2)", 1.5, 48, 1.0);
    let walls = "3e4*step(abs(x) - 1) + x*(2 + 5*sin(3.7*t))";
    let driven_box = on_a_line(walls, "exp(-12*x^2)", 1.5, 48, 1.0);
    let cases = [
        ("fixed", driven_well(), Steps(24), "gradient6"),
        ("fixed-chosen", driven_well(), Steps(24), "gauss8"),
        ("fixed-file", driven_well(), Steps(24), "chin-4a"),
        ("fixed-overridden", driven_well(), Steps(24), "mz6"),
        ("fixed-expressions", new_expressions(), Steps(24), "srkn6b"),
        ("fixed-levels", levels(), Steps(400), "s10"),
        ("fixed-absorber", by_formula, Steps(60), "lobatto4"),
        ("fixed-two-axes", two_axes(), Steps(16), "mz4"),
        ("fixed-three-axes", three_axes(), Steps(8), "s6"),
        ("default", driven_well(), DefaultTolerance, "gradient6"),
        ("named", driven_well(), Tolerance(1e-7), "lobatto6"),
        ("file", driven_well(), Tolerance(1e-6), "chin-4a"),
        ("backwards", backwards, Tolerance(1e-7), "gradient6"),
        ("motion", driven_well(), Tolerance(1e-7), "gradient6"),
        ("table", tabulated_pulse(), Tolerance(1e-6), "lobatto6"),
        ("levels", levels(), Tolerance(1e-7), "s10"),
        ("absorber", by_layer, Tolerance(1e-6), "gradient6"),
        ("two-axes", two_axes(), Tolerance(1e-7), "gradient6"),
        ("changed-scheme", long, Tolerance(1e-7), "srkn11b"),
        ("chebyshev", wide, Tolerance(1e-9), "chebyshev"),
        ("diagonalisation", steep, Tolerance(1e-7), "diagonalisation"),
        ("eigenbasis", driven_box, Tolerance(1e-4), "eigenbasis"),
    ];
    let case = |(name, problem, goal, method)| Case {
        name,
        problem,
        goal,
        method,
    };
    cases.map(case).into()
}
