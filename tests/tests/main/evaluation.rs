//! The ways of computing one scheme agree.

use zassenhaus::{
    Basis, Derivation, Dimensions, Evaluated, Layout, Order, Problem, Scheme, Solver, schemes,
};
use zassenhaus_tests::build::problem;
use zassenhaus_tests::problems::{Case, SEVERAL_FREQUENCIES, SHAKEN_WELL};
use zassenhaus_tests::work::fixed;

pub(crate) fn evaluated(name: &str) -> Evaluated {
    Evaluated::new(&Scheme::named(name).unwrap()).unwrap()
}

const SHORT: Case = Case {
    potential: "-2*exp(-(x - 0.2*sin(5*t))^2)",
    time: (0.0, 0.25),
    ..SHAKEN_WELL
};

#[test]
fn evaluated_and_generated_steppers_agree_to_round_off() {
    for generated in schemes::all() {
        let problem = SHORT.problem();
        let solver = Solver::new(&problem).scheme(evaluated(generated.name()));
        let (a, b) = (
            solver.steps(4).run().unwrap(),
            fixed(&problem, generated, 4),
        );
        assert!(a.distance_from(b.state()) < 1e-14, "{}", generated.name());
        assert_eq!(a.ffts(), b.ffts());
    }
}

#[test]
fn a_separable_potential_gives_the_same_state_when_its_form_is_hidden() {
    let open = Case {
        potential: "x^2/2 + cos(x)*sin(37*t) + x*cos(90*t)",
        time: (0.0, 0.5),
        points: 600,
        ..SEVERAL_FREQUENCIES
    };
    let hidden = Case {
        potential: "log(exp(x^2/2 + cos(x)*sin(37*t) + x*cos(90*t)))",
        ..open
    };
    for scheme in schemes::all() {
        let (a, b) = (
            fixed(&open.problem(), scheme, 8),
            fixed(&hidden.problem(), scheme, 8),
        );
        let difference = a.distance_from(b.state());
        assert!(difference < 1e-11, "{}: {difference:e}", scheme.name());
    }
}

#[test]
fn every_basis_runs_and_converges_to_the_same_state() {
    let problem = SHORT.problem();
    let exact = fixed(&problem, &schemes::A19, 40);
    for layout in [Layout::Paper, Layout::Gauss, Layout::Lobatto] {
        for basis in [Basis::Integrals, Basis::Moments, Basis::Taylor] {
            let derivation = Derivation::new(Order::new(6).unwrap())
                .layout(layout.clone())
                .basis(basis);
            let solver = Solver::new(&problem)
                .scheme(Evaluated::new(&derivation.scheme().unwrap()).unwrap());
            let error = |steps| {
                solver
                    .clone()
                    .steps(steps)
                    .run()
                    .unwrap()
                    .distance_from(exact.state())
            };
            let order = (error(4) / error(8)).log2();
            assert!(
                (order - 6.0).abs() < 0.3,
                "{layout:?} in {basis:?}: {order:.2}"
            );
        }
    }
}

#[test]
fn an_exponent_that_would_change_the_norm_is_refused() {
    let json = r#"{"format": 1, "name": "leaky", "order": 1, "basis": "taylor", "stages": [{"terms": [
        {"coefficient": "1", "i": 0, "h": 1, "eps": 0, "k": 2, "factors": []}]}]}"#;
    let error = Evaluated::new(&Scheme::parse(json).unwrap()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("exponent 1 is not skew-Hermitian")
    );
}

fn plane() -> Problem {
    let potential = "(x^2 + y^2)/2 + 0.4*sin(x/2 + 0.7*y*cos(t)) + 0.1*x*y";
    let axes = [(-8.0, 8.0, 48), (-8.0, 8.0, 48)];
    problem(potential, "exp(-((x - 0.5)^2 + y^2)/2)", &axes, 1.0).with_masses([1.0, 1.5])
}

fn printed(name: &str, dimensions: Dimensions) -> Scheme {
    let scheme = Scheme::named(name).unwrap().in_dimensions(dimensions);
    Scheme::parse(&scheme.unwrap().text()).unwrap()
}

#[test]
fn schemes_that_carry_over_show_their_orders_in_a_plane() {
    let chin = "order = 4\nT = i h eps dx^2\nU = -i h/eps V(t)
                step = palindrome exp(U/6) exp(T/2) exp(2/3 U + [U, [T, U]]/72)";
    let problem = plane();
    let exact = fixed(&problem, &schemes::A19, 16);
    for scheme in [
        Scheme::named("gauss6").unwrap(),
        Scheme::parse(chin).unwrap(),
        printed("lobatto6", Dimensions::Any),
        printed("mz6", Dimensions::Two),
    ] {
        let solver = Solver::new(&problem).scheme(Evaluated::new(&scheme).unwrap());
        let [coarse, fine] = [4, 8].map(|steps| {
            let solution = solver.clone().steps(steps).run().unwrap();
            solution.distance_from(exact.state())
        });
        let order = (coarse / fine).log2();
        let expected = f64::from(scheme.order());
        assert!(
            (order - expected).abs() < 0.4,
            "{}: {order:.2}",
            scheme.name()
        );
    }
}

#[test]
fn a_scheme_that_is_known_in_one_dimension_is_refused_in_a_plane() {
    let stepper = Evaluated::new(&printed("mz4", Dimensions::One)).unwrap();
    let problem = plane();
    let run = Solver::new(&problem).scheme(stepper).steps(2).run();
    let message = run.unwrap_err().to_string();
    assert!(message.contains("known only in one dimension"), "{message}");
}
