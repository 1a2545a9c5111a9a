//! What moving a jump in time adds to a derivative.

use super::interval::Region;
use super::scan::Scanner;
use super::search::Search;
use super::switch::switches;
use crate::calculus::jet;
use crate::formula::{Expr, Graph, Potential, Variable};

impl Expr {
    /// The terms `δ(t − time) · weight` of the derivative by `part`, by increasing time. They come
    /// from the jumps in time that it moves, as `T` does in `window(t, 0, T)`.
    pub(crate) fn impulses_by(&self, part: &Expr, region: &Region) -> Vec<(f64, Expr)> {
        let (times, search) = (region[Variable::T], &mut Search::new());
        let mut jumps: Vec<(f64, usize, f64)> = Vec::new();
        for (rank, switch) in switches(&Graph::of(self)).iter().enumerate() {
            let argument = &switch.argument;
            if switch.is_jump() && argument.depends_on_t() && !argument.depends_on_space() {
                let speed =
                    -argument.derivative_by(part, Expr::clone) / &jet(argument, Variable::T, 1)[1];
                let (speed, centre) = (Graph::of(&speed), region.centre());
                for t in Scanner::new(switch, Variable::T, search).scan(times, centre, search) {
                    jumps.push((t, rank, search.value(&speed, centre.with(Variable::T, t))));
                }
            }
        }
        jumps.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Where switches trip together, the innermost is the cause.
        let margin = 16.0 * times.resolution();
        let at = |t: f64| self.at(Expr::x(), t.into());
        (jumps.chunk_by(|a, b| b.0 - a.0 < margin))
            .filter_map(|together| together.iter().min_by_key(|jump| jump.1))
            .filter(|jump| jump.2 != 0.0)
            .map(|&(t, _, speed)| (t, speed * (at(t - margin) - at(t + margin))))
            .collect()
    }
}
