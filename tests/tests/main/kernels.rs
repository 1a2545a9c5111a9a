//! The kernels for each instruction set agree.

use zassenhaus::runtime::Scope;
use zassenhaus::{Complex64, Grid, Problem, Solver, schemes};
use zassenhaus_kernels::simd::without_vector_units;

#[test]
fn the_scalar_kernels_give_what_the_vector_kernels_give() {
    let grid = Grid::new(-5.0, 5.0, 1001).unwrap();
    let packet = |x: &f64| Complex64::from((-10.0 * x * x).exp());
    let initial: Vec<_> = grid.positions().iter().map(packet).collect();
    for potential in ["x^2 + cos(x)*sin(90*t)", "-exp(-(x - sin(t))^2)", "x^4"] {
        let expression = Scope::new().parse(potential).unwrap();
        let problem = Problem::new(grid, expression, initial.clone(), 0.5).with_epsilon(0.05);
        for scheme in ["mz6", "gauss8", "lobatto6", "srkn6b", "cf6-5opt"] {
            let solver = Solver::new(&problem)
                .scheme(schemes::named(scheme).unwrap())
                .steps(10);
            let (vector, scalar) = (
                solver.run().unwrap(),
                without_vector_units(|| solver.run().unwrap()),
            );
            assert!(
                vector.distance_from(scalar.state()) < 1e-12,
                "{scheme} on {potential}"
            );
        }
    }
}
