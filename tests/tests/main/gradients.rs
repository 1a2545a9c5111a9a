//! Gradients against finite differences and closed forms, and what they cost.

use zassenhaus::runtime::{Error, Interpolation, Outside, Table};
use zassenhaus::{Absorber, Complex64, Expr, Gradient, Objective, Problem, Solver, schemes};
use zassenhaus_tests::build::{expr, problem_in, scope};

const LINE: &[(f64, f64, usize)] = &[(-10.0, 10.0, 96)];
const INTERPOLATIONS: [Interpolation; 3] = [
    Interpolation::Cubic,
    Interpolation::Linear,
    Interpolation::Constant,
];

/// A problem with the constant `a` and the table `f`.
#[derive(Clone)]
struct Case {
    potential: &'static str,
    /// Formulas, or the number of an eigenstate.
    initial: Result<&'static str, usize>,
    absorber: Option<&'static str>,
    axes: &'static [(f64, f64, usize)],
    span: [f64; 2],
    interpolation: Interpolation,
    /// That of `a`, and then the table's.
    values: Vec<f64>,
}

impl Case {
    fn new(potential: &'static str) -> Self {
        let noise = (0..13).map(|row| 0.3 * f64::from(row * row + 1).sin());
        Self {
            potential,
            initial: Ok("exp(-(x - 1)^2/2)"),
            absorber: None,
            axes: LINE,
            span: [0.0, 3.0],
            interpolation: Interpolation::Linear,
            values: [0.8].into_iter().chain(noise).collect(),
        }
    }

    fn with_pulse(self, rows: usize, pulse: impl Fn(f64) -> f64) -> Self {
        let times = (0..rows).map(|row| self.span[1] * row as f64 / (rows - 1) as f64);
        let values = [0.8].into_iter().chain(times.map(pulse)).collect();
        Self { values, ..self }
    }

    fn problem(&self) -> Problem {
        let ([start, end], rows) = (self.span, self.values.len() - 1);
        let times = (0..rows).map(|row| start.max(end) * row as f64 / (rows - 1) as f64);
        let values = self.values[1..].to_vec();
        let table = Table::new(times.collect(), values, self.interpolation, Outside::Zero);
        let mut scope = scope();
        scope
            .define_table("f", table.unwrap().into_parameter())
            .unwrap();
        scope
            .define("a", Expr::parameter("a", self.values[0]))
            .unwrap();
        let formulas = [self.potential, self.initial.unwrap_or("0")];
        let mut problem = problem_in(&scope, formulas, self.axes, end).with_start(start);
        if let Err(n) = self.initial {
            problem = problem.with_eigenstate(n).unwrap();
        }
        match self.absorber {
            Some("layer") => problem.with_absorber(Absorber::layer(5.0)),
            Some(w) => problem.with_absorber(Absorber::new(scope.parse(w).unwrap())),
            None => problem,
        }
    }

    /// An overlap with a moving packet on every level.
    fn target(&self) -> Vec<Complex64> {
        let problem = self.problem();
        let packet =
            ["exp(-x^2/2 - i*x)", "*exp(-y^2/2)", "*exp(-z^2/2)"][..self.axes.len()].concat();
        problem
            .grid()
            .sample(&expr(&packet))
            .unwrap()
            .repeat(problem.levels())
    }

    /// Compares the derivatives by `a`, by the first row and along a direction through all rows.
    fn check_with(
        &self,
        objective: impl Fn() -> Objective<'static>,
        of_state: impl Fn(&[Complex64]) -> f64,
    ) {
        let problem = self.problem();
        let solver = Solver::new(&problem).tolerance(1e-8);
        let gradient = solver.gradient(objective(), &["a", "f"]).unwrap();
        let found = ["a", "f"].map(|name| gradient.by(name).unwrap()).concat();
        let value = |direction: &dyn Fn(usize) -> f64, step: f64| {
            let mut moved = self.clone();
            (moved.values.iter_mut().enumerate()).for_each(|(n, v)| *v += step * direction(n));
            let solution = Solver::new(&moved.problem()).tolerance(3e-12).run();
            of_state(solution.unwrap().state())
        };
        assert!((gradient.value() - value(&|_| 0.0, 0.0)).abs() < 1e-7);
        let directions: [&dyn Fn(usize) -> f64; 3] =
            [&|n| f64::from(n == 0), &|n| f64::from(n == 1), &|n| {
                f64::from(n > 0) * (3.0 * (n * n) as f64).cos()
            }];
        let largest = found[1..].iter().fold(0.0, |a: f64, b| a.max(b.abs()));
        for (index, direction) in directions.into_iter().enumerate() {
            let slope = |h: f64| (value(direction, h) - value(direction, -h)) / (2.0 * h);
            let expected = (4.0 * slope(2e-3) - slope(4e-3)) / 3.0;
            let actual: f64 = (found.iter().enumerate())
                .map(|(n, g)| g * direction(n))
                .sum();
            let error = (actual - expected).abs() / largest.max(expected.abs());
            let (potential, interpolation) = (self.potential, self.interpolation);
            assert!(
                error < 1e-6,
                "{potential}, {interpolation:?}, {index}: {actual} for {expected}"
            );
        }
    }

    fn check(&self) {
        let (target, cell) = (self.target(), self.problem().grid().cell_volume());
        let overlap = |u: &[Complex64]| (inner(&target, u) * cell).norm_sqr();
        self.check_with(|| Objective::overlap(target.clone()), overlap);
    }

    fn gradient(&self, solver: impl Fn(Solver<'_>) -> Solver<'_>) -> Gradient {
        let objective = Objective::overlap(self.target());
        solver(Solver::new(&self.problem()))
            .gradient(objective, &["f"])
            .unwrap()
    }
}

fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

#[test]
fn each_interpolation_matches_differences() {
    for interpolation in INTERPOLATIONS {
        for potential in [
            "a*x^2/2 + cos(x) + x*f(t)",
            "x^2/2 + sin(a*x)*f(t) + x*f(t)^2",
        ] {
            Case {
                interpolation,
                ..Case::new(potential)
            }
            .check();
        }
    }
}

#[test]
fn any_use_of_a_parameter_matches_differences() {
    for potential in [
        "x^2/2 - exp(-(x - a*f(t))^2)",
        "x^2/2 + x*f(t)*sin(60*t + a*t)",
        "x^2/2 + x*f(a*t^2/3) + f(0)*cos(x)",
        "x^2/2 + x*f(t) + cos(x)*window(t, a, 2*a)",
    ] {
        Case::new(potential).check();
    }
    let backwards = Case::new("a*x^2/2 + x*f(t)");
    Case {
        span: [3.0, 0.0],
        ..backwards
    }
    .check();
}

#[test]
fn initial_states_follow_their_parameters() {
    for initial in [Ok("exp(-a*x^2 + i*x*f(0))"), Err(0), Err(2)] {
        Case {
            initial,
            ..Case::new("x^2/2 + a*cos(x) + x*f(t)")
        }
        .check();
    }
}

#[test]
fn levels_and_absorbers_match_differences() {
    let levels = "x^2/2 | f(t)*exp(i*a*x); f(t)*exp(-i*a*x) | a*(x - 1)^2/2 + f(t)";
    for (interpolation, absorber) in INTERPOLATIONS
        .into_iter()
        .zip([None, Some("a*(x/5)^4"), None])
    {
        let initial = Ok("exp(-x^2/2); exp(-x^2)/2");
        Case {
            initial,
            interpolation,
            absorber,
            ..Case::new(levels)
        }
        .check();
    }
    for absorber in [Some("layer"), Some("a*(x/5)^6")] {
        let initial = Ok("exp(-x^2/2 + 2*i*x)");
        Case {
            initial,
            absorber,
            ..Case::new("-a*exp(-x^2/4) + x*f(t)")
        }
        .check();
    }
}

#[test]
fn two_and_three_axes_match_differences() {
    let plane = Case {
        axes: &[(-7.0, 7.0, 40), (-7.0, 7.0, 36)],
        initial: Ok("exp(-(x - 0.5)^2/2 - y^2/2)"),
        span: [0.0, 1.0],
        ..Case::new("(x^2 + y^2)/2 + a*cos(x - y)/4 + (x + y)*f(t)")
    };
    plane.with_pulse(4, |t| (3.0 * t).sin()).check();
    let space = Case {
        axes: &[(-6.0, 6.0, 24), (-5.0, 5.0, 16), (-5.0, 5.0, 16)],
        initial: Ok("exp(-(x^2 + y^2 + z^2)/2)"),
        span: [0.0, 0.3],
        ..Case::new("(a*x^2 + y^2 + z^2)/2 + x*y*z/20 + x*f(t)")
    };
    space.with_pulse(2, |t| 1.0 - t).check();
}

#[test]
fn expectations_and_given_objectives_match_differences() {
    let case = Case::new("a*x^2/2 + cos(x) + x*f(t)");
    let (grid, target) = (*case.problem().grid(), case.target());
    let right = |u: &[Complex64]| {
        let weighed = (grid.positions().into_iter().zip(u)).map(|(x, u)| x.tanh() * u.norm_sqr());
        weighed.sum::<f64>() * grid.spacing()
    };
    case.check_with(|| Objective::expectation(expr("tanh(x)")), right);

    // Unlike the others, this one sees the phase of the state.
    let real_part = |u: &[Complex64]| inner(&target, u).re * grid.spacing();
    let objective = || {
        let target = target.clone();
        Objective::new(move |u| {
            let half = target.iter().map(|value| value / 2.0).collect();
            Some((inner(&target, u).re * grid.spacing(), half))
        })
    };
    case.check_with(objective, real_part);
}

/// The mean of a forced oscillator is `−∫ f(t) sin(end − t) dt`, whatever the pulse.
#[test]
fn steps_span_many_rows_and_each_row_has_its_closed_form() {
    const ROWS: usize = 2001;
    for pulse in [|_| 0.0, |t: f64| 5.0 * (90.0 * t * t).sin()] {
        let case = Case {
            initial: Ok("exp(-x^2/2) / pi^0.25"),
            ..Case::new("x^2/2 + x*f(t)")
        };
        let problem = case.with_pulse(ROWS, pulse).problem();
        let objective = Objective::expectation(Expr::x());
        let gradient = Solver::new(&problem).gradient(objective, &["f"]).unwrap();
        assert!(
            gradient.solution().steps() < 200,
            "{:?}",
            gradient.solution().steps()
        );
        let spacing = 3.0 / (ROWS - 1) as f64;
        let hat = 2.0 * (1.0 - spacing.cos()) / spacing;
        for (row, found) in gradient
            .by("f")
            .unwrap()
            .iter()
            .enumerate()
            .take(ROWS - 1)
            .skip(1)
        {
            let expected = -hat * (3.0 - row as f64 * spacing).sin();
            assert!((found - expected).abs() < 1e-6 * spacing, "{row}");
        }
    }
}

#[test]
fn a_gradient_costs_at_most_four_runs() {
    let well = Case {
        span: [0.0, 100.0],
        initial: Err(0),
        axes: &[(-12.0, 12.0, 96)],
        ..Case::new("x^4/64 - x^2/4 + x^3/256 - x*f(t)")
    };
    let atom = Case {
        span: [0.0, 30.0],
        axes: &[(-30.0, 30.0, 256)],
        absorber: Some("layer"),
        ..Case::new("-1/sqrt(x^2 + 2) + x*f(t)")
    };
    let levels = Case {
        initial: Ok("exp(-x^2/2); 0"),
        span: [0.0, 10.0],
        ..Case::new("x^2/2 | f(t); f(t) | (x - 1)^2/2 + 1")
    };
    let mut costs = Vec::new();
    for case in [well, atom, levels] {
        for (interpolation, rows) in INTERPOLATIONS.into_iter().flat_map(|i| [(i, 30), (i, 500)]) {
            let case = Case {
                interpolation,
                ..case.clone()
            }
            .with_pulse(rows, |t| 0.05 * (0.4 * t).sin());
            let run = Solver::new(&case.problem()).tolerance(1e-8).run().unwrap();
            let gradient = case.gradient(|solver| solver.tolerance(1e-8));
            let cost = gradient.solution().ffts() as f64 / run.ffts() as f64;
            println!(
                "{} {interpolation:?} {rows} {} {} {} {cost:.2}",
                case.potential,
                run.scheme(),
                run.steps(),
                run.ffts()
            );
            costs.push(cost);
        }
    }
    assert!(costs.iter().all(|&cost| cost <= 4.0), "{costs:.2?}");
}

#[test]
fn memory_stays_level_or_grows_like_the_root_of_the_steps() {
    for (absorber, most) in [(None, 1.01), (Some("layer"), 4.0)] {
        let case = Case {
            absorber,
            ..Case::new("x^2/2 + x*f(t)")
        };
        let [few, many] = [200, 3200].map(|steps| {
            let gradient =
                || _ = case.gradient(|solver| solver.scheme(schemes::Strang).steps(steps));
            allocation_counter::measure(gradient).bytes_max as f64
        });
        assert!(many < most * few, "{few} and {many} bytes");
    }
}

#[test]
fn fixed_steps_converge_to_the_same_gradient() {
    for absorber in [None, Some("layer")] {
        let case = Case {
            absorber,
            ..Case::new("x^2/2 + cos(x) + x*f(t)")
        }
        .with_pulse(40, |t| t);
        let fixed = case.gradient(|solver| solver.steps(61));
        let adaptive = case.gradient(|solver| solver.tolerance(1e-10));
        let mut pairs = fixed.by("f").unwrap().iter().zip(adaptive.by("f").unwrap());
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-7));
    }
}

#[test]
fn bad_requests_name_their_cause() {
    let case = Case::new("a*x^2/2 + x*f(t)");
    let refusal = |case: &Case, target: Vec<Complex64>, name| {
        let outcome = Solver::new(&case.problem()).gradient(Objective::overlap(target), &[name]);
        outcome.unwrap_err().to_string()
    };
    assert!(refusal(&case, case.target(), "A").contains("did you mean `a`?"));
    assert!(refusal(&case, Vec::new(), "a").contains("the length of the target is 0"));
    assert!(refusal(&Case::new("f(x)"), case.target(), "f").contains("depends on position"));

    let mut reports = Vec::new();
    let stopped = Solver::new(&case.problem()).gradient_with(
        Objective::overlap(case.target()),
        &["a"],
        |done| {
            reports.push(done);
            done < 0.7
        },
    );
    assert!(matches!(stopped, Err(Error::Interrupted)) && reports.is_sorted());
}

#[test]
fn a_parameter_may_move_or_scale_a_jump_in_space() {
    for jump in ["step(x - a)", "step(x - a - t)", "step(x - 1.03)*(a*x)"] {
        let mean = |a: f64, names: &[&str]| {
            let mut scope = scope();
            scope.define("a", Expr::parameter("a", a)).unwrap();
            let formulas = [&*format!("x^2/2 + {jump}"), "exp(-x^2/2)"];
            let problem = problem_in(&scope, formulas, &[(-8.0, 8.0, 48)], 1.0);
            let solver = Solver::new(&problem).tolerance(1e-7);
            (solver.gradient(Objective::expectation(Expr::x()), names)).unwrap()
        };
        let expected = (mean(0.41, &[]).value() - mean(0.39, &[]).value()) / 0.02;
        let found = mean(0.4, &["a"]).by("a").unwrap()[0];
        assert!(
            (found / expected - 1.0).abs() < 5e-3,
            "{jump}: {found} for {expected}"
        );
    }
}
