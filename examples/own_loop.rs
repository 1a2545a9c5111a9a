//! A loop of your own around a bare step, with a potential of your own type. It needs only
//! `zassenhaus-runtime` with `default-features = false`.
//!
//! `cargo run --release --example own_loop`

use zassenhaus_runtime::schemes::Gradient6;
use zassenhaus_runtime::{Complex64, Derivatives, Error, Expr, Grid, Propagator};

/// `V = −depth · cos(x − sin t)`, a lattice that is shaken.
struct ShakenLattice {
    depth: f64,
}

impl Derivatives for ShakenLattice {
    fn derivative(&self, [count, ..]: [usize; 3], [x, ..]: [f64; 3], t: f64) -> f64 {
        -self.depth * (x - t.sin() + count as f64 * std::f64::consts::FRAC_PI_2).cos()
    }
}

fn main() -> Result<(), Error> {
    let grid = Grid::new(-std::f64::consts::PI, std::f64::consts::PI, 128)?;
    let potential = Expr::from_derivatives(1, ShakenLattice { depth: 16.0 });
    let mut propagator = Propagator::new(grid, potential, Gradient6).with_mass(1.0);

    let packet = |x: &f64| Complex64::from((-2.0 * x * x).exp());
    let mut state: Vec<_> = grid.positions().iter().map(packet).collect();
    for n in 0..20 {
        let (t, h) = (0.05 * f64::from(n), 0.05);
        propagator.step(&mut state, t, h)?;
        println!("t = {:.2}: |u(0)|² = {:.6}", t + h, state[64].norm_sqr());
    }
    Ok(())
}
