//! The library from Rust: a potential of your own, a derived scheme, and observables on the way.
//!
//! `cargo run --release --example library`

use zassenhaus::runtime::Potential;
use zassenhaus::{Complex64, Evaluated, Expr, Grid, Layout, Order, Problem, Scheme, Solver};

/// An optical trap that is carried from `x = 0` to `distance` in a unit of time.
struct Tweezer {
    depth: f64,
    distance: f64,
}

impl Potential for Tweezer {
    fn at(&self, x: Expr, t: Expr) -> Expr {
        let centre = self.distance * (std::f64::consts::FRAC_PI_2 * t).sin().powi(2);
        -self.depth * (-(x - centre).powi(2)).exp()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scheme = Scheme::derive(Order::new(6)?, Layout::Gauss)?;
    println!(
        "{} has order {}.\n{}\n",
        scheme.name(),
        scheme.verify().order(),
        scheme.cost()
    );

    let grid = Grid::new(-4.0, 5.0, 1024)?;
    let packet = |x: &f64| Complex64::from((-50.0 * x * x).exp());
    let initial = grid.positions().iter().map(packet).collect();
    let tweezer = Tweezer {
        depth: 4.0,
        distance: 0.5,
    };
    let problem = Problem::new(grid, tweezer, initial, 1.0).with_epsilon(0.02);

    let solver = Solver::new(&problem)
        .scheme(Evaluated::new(&scheme)?)
        .tolerance(1e-9);
    let mut run = solver.output_times([0.25, 0.5, 0.75, 1.0]).start()?;
    while run.advance()? {
        while let Some(frame) = run.next_output() {
            println!(
                "t = {:.2}: ⟨x⟩ = {:.6}, ⟨H⟩ = {:.6}",
                frame.time(),
                frame.position(),
                frame.energy()
            );
        }
    }
    let solution = run.finish()?;
    println!("{} steps and {} FFTs", solution.steps(), solution.ffts());
    for warning in solution.warnings() {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
