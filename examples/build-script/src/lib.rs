//! A stepper that `build.rs` derived and generated.

mod gauss6 {
    include!(concat!(env!("OUT_DIR"), "/gauss6.rs"));
}

pub use gauss6::Gauss6;

#[cfg(test)]
mod tests {
    use zassenhaus_runtime::schemes::A19;
    use zassenhaus_runtime::{Complex64, Expr, Grid, Problem, Solver};

    use super::Gauss6;

    #[test]
    fn the_generated_stepper_has_order_6() {
        let grid = Grid::new(-12.0, 12.0, 192).unwrap();
        let packet = |x: &f64| Complex64::from((-x * x).exp());
        let initial = grid.positions().iter().map(packet).collect();
        let problem = Problem::new(
            grid,
            |x: Expr, t: Expr| x.powi(2) + (x + t).sin(),
            initial,
            1.0,
        );

        let exact = Solver::new(&problem).scheme(A19).steps(100).run().unwrap();
        let solver = Solver::new(&problem).scheme(Gauss6);
        let error = |steps| {
            solver
                .clone()
                .steps(steps)
                .run()
                .unwrap()
                .distance_from(exact.state())
        };
        assert!(((error(12) / error(24)).log2() - 6.0).abs() < 0.2);
    }
}
