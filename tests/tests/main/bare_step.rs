//! Single steps on a state that the caller owns.

use std::f64::consts::{FRAC_PI_2, PI};

use zassenhaus::runtime::{Derivatives, Error, Interpolation, Outside, Propagator, Table};
use zassenhaus::{Absorber, Complex64, Expr, Problem, Solver, Stepper, schemes};
use zassenhaus_tests::build::{expr, grid, problem, problem_in, scope};
use zassenhaus_tests::reference::distance;

const LINE: &[(f64, f64, usize)] = &[(-10.0, 10.0, 96)];

/// The problem's initial state after equal steps to its end.
fn stepped(problem: &Problem, stepper: &'static dyn Stepper, steps: u32) -> Vec<Complex64> {
    let mut propagator = Propagator::for_problem(problem.clone(), stepper);
    let (mut state, h) = (
        problem.initial().to_vec(),
        (problem.end() - problem.start()) / f64::from(steps),
    );
    for n in 0..steps {
        propagator
            .step(&mut state, problem.start() + f64::from(n) * h, h)
            .unwrap();
    }
    state
}

/// `(x − sin 2t)²/2`, which knows only its first `known` derivatives.
struct MovingTrap {
    known: usize,
}

impl Derivatives for MovingTrap {
    fn derivative(&self, [count, ..]: [usize; 3], [x, ..]: [f64; 3], t: f64) -> f64 {
        let offset = x - (2.0 * t).sin();
        match count {
            _ if count > self.known => f64::NAN,
            0..3 => [offset * offset / 2.0, offset, 1.0][count],
            _ => 0.0,
        }
    }
}

fn in_moving_trap(potential: Expr) -> Problem {
    let line = grid(LINE);
    Problem::new(
        line,
        potential,
        line.sample(&expr("exp(-x^2/2)")).unwrap(),
        2.0,
    )
    .with_mass(1.0)
}

#[test]
fn each_scheme_has_its_order_with_an_expression_and_with_a_type_of_ones_own() {
    // The ground state follows the classical path q, and gains the action less t/2 as its phase.
    let t = 2.0_f64;
    let q = (2.0 * t.sin() - (2.0 * t).sin()) / 3.0;
    let p = 2.0 * (t.cos() - (2.0 * t).cos()) / 3.0;
    let action =
        p * q / 2.0 - t / 3.0 + t.sin() / 6.0 - (3.0 * t).sin() / 18.0 + (4.0 * t).sin() / 12.0;
    let exact = expr(&format!(
        "exp(-(x - {q})^2/2 + i*({p}*(x - {q}) + {action} - {t}/2))"
    ));
    let exact = grid(LINE).sample(&exact).unwrap();

    let own = Expr::from_derivatives(1, MovingTrap { known: usize::MAX });
    for trap in [expr("(x - sin(2*t))^2/2"), own].map(in_moving_trap) {
        for (name, steps) in [
            ("strang", 40),
            ("mz4", 20),
            ("gradient6", 5),
            ("lobatto6", 8),
        ] {
            let stepper = schemes::named(name).unwrap();
            let error = |steps| distance(&stepped(&trap, stepper, steps), &exact);
            let order = (error(steps) / error(2 * steps)).log2();
            assert!(order > f64::from(stepper.order()) - 0.3, "{name}: {order}");
        }
    }
}

#[test]
fn bare_steps_are_those_of_the_solver() {
    struct Lattice;
    impl Derivatives for Lattice {
        fn derivative(&self, [a, b, _]: [usize; 3], [x, y, _]: [f64; 3], t: f64) -> f64 {
            (x + 2.0 * y - t + (a + b) as f64 * FRAC_PI_2).cos() * 2.0_f64.powi(b as i32)
        }
    }
    let mut scope = scope();
    scope
        .define("own", Expr::from_derivatives(2, Lattice))
        .unwrap();
    let table = Table::new(
        vec![0.0, 0.3, 1.1, 2.0],
        vec![0.0, 1.0, -1.0, 0.5],
        Interpolation::Linear,
        Outside::Error,
    );
    scope.define_table("f", table.unwrap()).unwrap();
    let on = |potential, initial, axes| problem_in(&scope, [potential, initial], axes, 2.0);
    let plane = &[(-PI, PI, 24), (-PI, PI, 32)];
    let pulse = "x^2/2 + 300*x*exp(-((t - 1.7031)/1e-3)^2)";
    for (problem, scheme, steps) in [
        (on(pulse, "exp(-x^2/2)", LINE), "lobatto6", 256),
        (on("x^2/2 + x*f(t)", "exp(-x^2/2)", LINE), "mz6", 128),
        (
            on("0", "exp(-x^2/2 + 4*i*x)", LINE).with_absorber(Absorber::layer(4.0)),
            "gradient6",
            64,
        ),
        (
            on("x^2/2 | sin(t); sin(t) | 1", "exp(-x^2); 0", LINE).with_start(4.0),
            "s6",
            16,
        ),
        (on("own", "exp(cos(x) + sin(y))", plane), "gradient6", 16),
    ] {
        let stepper = schemes::named(scheme).unwrap();
        let solution = Solver::new(&problem)
            .scheme(stepper)
            .steps(steps.into())
            .run()
            .unwrap();
        let apart = solution.distance_from(&stepped(&problem, stepper, steps));
        assert!(apart < 1e-10, "{scheme}: {apart:e}");
    }
    let [own, written] = ["own", "cos(x + 2*y - t)"]
        .map(|potential| stepped(&on(potential, "exp(cos(x))", plane), &schemes::Mz6, 8));
    assert!(distance(&own, &written) < 1e-11);
}

#[test]
fn a_step_that_fails_says_why_and_leaves_the_state() {
    let refusal = |problem: Problem, length: usize, h: f64| {
        let mut state = problem.initial()[..length].to_vec();
        let error = Propagator::for_problem(problem.clone(), schemes::Mz6).step(&mut state, 0.0, h);
        assert_eq!(state, problem.initial()[..length]);
        error.unwrap_err()
    };
    let well = |potential| problem(potential, "exp(-x^2)", LINE, 1.0);
    let shallow = in_moving_trap(Expr::from_derivatives(1, MovingTrap { known: 1 }));
    assert!(matches!(
        refusal(shallow, 96, 0.1),
        Error::NonFinitePotential { .. }
    ));
    assert!(matches!(
        refusal(well("abs(x)"), 96, 0.1),
        Error::UnsuitableScheme { .. }
    ));
    assert!(
        refusal(well("x^2"), 95, 0.1)
            .to_string()
            .contains("length of the state")
    );
    assert!(
        refusal(well("x^2"), 96, f64::NAN)
            .to_string()
            .contains("the step")
    );
    let absorbing = well("x^2").with_absorber(Absorber::layer(3.0));
    assert!(refusal(absorbing, 96, -0.1).to_string().contains("amplify"));
}

#[test]
fn steps_after_the_first_allocate_nothing() {
    let driven = problem("x^2/2 + x*sin(30*t)", "exp(-x^2/2)", LINE, 1.0);
    let mut state = driven.initial().to_vec();
    let mut propagator = Propagator::for_problem(driven, schemes::Gauss8);
    propagator.step(&mut state, 0.0, 0.1).unwrap();
    let counted = allocation_counter::measure(|| propagator.step(&mut state, 0.1, 0.1).unwrap());
    assert_eq!(counted.count_total, 0);
}
