//! Seeded random problems of the kinds that go wrong, each judged against a better grid.

use zassenhaus_runtime::{
    Complex64, Interpolation, Outside, Problem, Solution, Solver, Table, Warning,
};

use crate::build::{grid, scope};
use crate::random::Random;
use crate::reference::{distance, solve_through};

/// The kinds of problem, which the seeds go through in turn.
pub const KINDS: [&str; 6] = [
    "wall",
    "jump",
    "marginal grid",
    "flux at the boundary",
    "table in x",
    "table in t",
];

/// A run and how far off it was.
pub struct Outcome {
    /// One of [`KINDS`].
    pub kind: &'static str,
    /// The problem, in words.
    pub description: String,
    /// The run.
    pub solution: Solution,
    /// The error against an independent solver on the same grid, over the tolerance.
    pub stepping: f64,
    /// The error against a run on a grid that is twice as fine and twice as wide, over the sum of
    /// the tolerance and the errors that the notes state. A run with a warning has none.
    pub total: Option<f64>,
}

impl Outcome {
    /// Whether it gave no warning, and yet erred by more than its tolerance and its notes allow.
    pub fn misleads(&self) -> bool {
        (self.total).is_some_and(|total| total.is_nan() || total.max(self.stepping) > 1.0)
    }

    /// Whether it gave neither a warning nor a note.
    pub fn is_silent(&self) -> bool {
        self.solution.warnings().is_empty() && self.solution.notes().is_empty()
    }
}

/// The error that the notes own up to. A note that gives no figure for the error excuses none.
pub fn stated_error(solution: &Solution) -> f64 {
    let stated = |note: &Warning| match note {
        Warning::AccuracyLimited { error, .. } => *error,
        _ => 0.0,
    };
    solution.notes().iter().map(stated).sum()
}

struct Draw {
    potential: String,
    initial: String,
    table: Table,
    points: usize,
    end: f64,
}

const REACH: f64 = 12.0;

fn draw(kind: usize, random: &mut Random) -> Draw {
    let (mut points, mut momentum, mut end) = (
        random.pick(&[128, 160, 192]),
        random.between(-2.0, 2.0),
        random.between(1.0, 2.5),
    );
    let (a, b, c) = (
        random.between(0.5, 3.0),
        random.between(-1.0, 1.0),
        random.between(0.3, 1.5),
    );
    let frequency = random.pick(&[0.0, 0.0, 2.0, 40.0]);
    let drive = format!("{:.3}*x*sin({frequency}*t)", random.between(0.1, 1.0));
    let potential = match kind {
        0 => match random.pick(&[0, 1, 2]) {
            0 => format!("{:.0}*step(abs(x) - {:.3})", 100.0 * a, 5.0 + b),
            1 => format!("min({:.3}*(1 - exp(-0.5*x))^2, 400)", 5.0 * a),
            _ => format!("400*tanh((x/{:.3})^8/400)", 3.0 + c),
        },
        1 => match random.pick(&[0, 1, 2]) {
            0 => format!("x^2/4 + {a:.3}*window(x, {b:.3}, {:.3})", b + c),
            1 => format!("x^2/4 + {a:.3}*step(x - {b:.3})"),
            _ => format!("{a:.3}*abs(x - {b:.3})"),
        },
        2 => {
            (points, momentum) = (
                random.pick(&[48, 64, 80, 96]),
                random.between(0.0, 3.0) * random.pick(&[1.0, 1.0, 6.0]),
            );
            format!(
                "x^2/2 + {:.3}*cos({:.3}*x)",
                0.3 * a,
                random.between(1.0, 5.0).powi(2)
            )
        }
        3 => {
            (momentum, end) = (random.between(0.0, 4.0), random.between(0.4, 2.0));
            format!("-{a:.3}/sqrt(x^2 + 2)")
        }
        4 => "x^2/4 + f(x)".into(),
        _ => "x^2/2 + 0.01*x^4 + x*f(t)".into(),
    };
    let (rows, noise) = (
        random.pick(&[41, 201, 801]),
        random.pick(&[0.0, 0.0, 1e-7, 1e-4, 1e-2]),
    );
    let (first, last) = if kind == 4 {
        (-2.0 * REACH, 2.0 * REACH)
    } else {
        (0.0, 2.5)
    };
    let abscissae: Vec<f64> = (0..rows)
        .map(|row| first + (last - first) * f64::from(row) / f64::from(rows - 1))
        .collect();
    let curve = |s: f64| {
        if kind == 4 {
            -a * (-s * s / 8.0).exp()
        } else {
            (4.0 * a * s).sin()
        }
    };
    let values = abscissae
        .iter()
        .map(|&s| curve(s) + noise * random.between(-1.0, 1.0))
        .collect();
    let interpolation = random.pick(&[
        Interpolation::Cubic,
        Interpolation::Cubic,
        Interpolation::Linear,
        Interpolation::Constant,
    ]);
    Draw {
        potential: format!("{potential} + {drive}"),
        initial: format!(
            "exp(-(x - {:.3})^2/{:.3} + {momentum:.3}*i*x)",
            random.between(-1.5, 1.5),
            random.between(1.0, 2.5)
        ),
        table: Table::new(abscissae, values, interpolation, Outside::Error).unwrap(),
        points,
        end,
    }
}

impl Draw {
    fn on(&self, reach: f64, points: usize) -> Problem {
        let mut scope = scope();
        scope.define_table("f", self.table.clone()).unwrap();
        let problem = Problem::new(
            grid(&[(-reach, reach, points)]),
            scope.parse(&self.potential).unwrap(),
            Vec::new(),
            self.end,
        );
        problem
            .with_mass(1.0)
            .with_initial_formulas(vec![scope.parse(&self.initial).unwrap()])
            .unwrap()
    }
}

/// Draws a problem and a tolerance, and solves it.
pub fn run(seed: u64) -> Outcome {
    let (kind, mut random) = (seed as usize % KINDS.len(), Random(seed));
    let draw = draw(kind, &mut random);
    let problem = draw.on(REACH, draw.points);
    let asked = random.pick(&[None, Some(1e-3), Some(1e-4), Some(1e-6), Some(1e-8)]);
    let solver = Solver::new(&problem);
    let solution = asked
        .map_or(solver.clone(), |tolerance| solver.tolerance(tolerance))
        .run()
        .unwrap();
    let tolerance = solution.tolerance().unwrap();

    // The reference follows the fastest wave on the grid, and steps to every row of a table in time.
    let potential = problem.potential_at(0.0);
    let highest = 0.5 * (std::f64::consts::PI / problem.grid().spacing()).powi(2)
        + potential.iter().fold(0.0, |a: f64, &b| a.max(b));
    let steps = (0.8 * highest.max(200.0) * draw.end).ceil();
    let mut times: Vec<f64> = (0..=steps as u32)
        .map(|n| draw.end * f64::from(n) / steps)
        .collect();
    times.extend(
        draw.table
            .abscissae()
            .into_iter()
            .filter(|&t| kind == 5 && t < draw.end),
    );
    times.sort_by(f64::total_cmp);
    let exact = solve_through(&problem, &times, |t| problem.potential_at(t));

    let mut outcome = Outcome {
        kind: KINDS[kind],
        description: format!(
            "V = {}, u = {}, {} points, to {:.3}, {:?}, tolerance {asked:?}",
            draw.potential, draw.initial, draw.points, draw.end, draw.table
        ),
        stepping: solution.distance_from(&exact) / tolerance,
        total: None,
        solution,
    };
    if outcome.solution.warnings().is_empty() {
        let allowed = tolerance + stated_error(&outcome.solution);
        let better = draw.on(2.0 * REACH, 4 * draw.points);
        let better = Solver::new(&better)
            .tolerance(0.03 * allowed)
            .run()
            .unwrap();
        let padding = || std::iter::repeat_n(Complex64::ZERO, draw.points / 2);
        let padded: Vec<_> = padding()
            .chain(outcome.solution.state().iter().copied())
            .chain(padding())
            .collect();
        let thinned: Vec<_> = better.state().iter().step_by(2).copied().collect();
        outcome.total = Some(distance(&padded, &thinned) / allowed);
    }
    outcome
}
