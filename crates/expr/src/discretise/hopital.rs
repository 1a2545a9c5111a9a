//! L'Hôpital's rule, for a 0/0 such as `sin(x·t)/x` that is no function of one subexpression.
//!
//! It gives values at a simple zero, but no derivatives, so the quotient still counts as a kink.

use crate::analyse::{Region, Scanner, Search, Switch};
use crate::calculus::jet;
use crate::formula::{Expr, Graph, Operator, Point, Variable};

/// The rule holds within this share of an axis from a zero. It errs by the square of that distance,
/// and the quotient by round-off over it.
const REACH: f64 = 1e-7;

/// Whether the numerator vanishes at a zero of the divisor, on each of two lines that
/// stand in no special place.
pub(super) fn share_zeros(
    [numerator, divisor]: [&Expr; 2],
    region: Region,
    search: &mut Search,
) -> bool {
    let Some(along) = divisor.variables().next() else {
        return false;
    };
    let scanner = Scanner::new(&Switch::pole("", divisor), along, search);
    let (graph, span) = (Graph::of(numerator), region[along]);
    [[0.383, 0.571, 0.419, 0.613], [0.677, 0.293, 0.733, 0.337]]
        .iter()
        .all(|fractions| {
            let at = |variable: Variable| region[variable].at(fractions[variable.axis()]);
            let point = Point::at(Variable::SPACE.map(at), at(Variable::T));
            scanner.scan(span, point, search).into_iter().any(|zero| {
                let [here, nearby] = [zero, zero + REACH * span.width()]
                    .map(|place| search.value(&graph, point.with(along, place)).abs());
                here < 1e-8 * nearby
            })
        })
}

/// The quotient, with the ratio of the slopes halfway to a common zero in its place near one.
pub(super) fn quotient([numerator, divisor]: [&Expr; 2], region: Region) -> Expr {
    let along = divisor.variables().next().unwrap_or(Variable::X);
    let reach = REACH * region[along].width();
    let [a, b] = [numerator, divisor].map(|side| jet(side, along, 2));
    let distance = &b[0] / &b[1];
    let [above, below] = [&a, &b].map(|side| &side[1] - 0.5 * &distance * &side[2]);
    let residue = (&a[0] - &distance * &above).abs();
    let is_near = (reach - distance.abs()).min(1e-4 * reach * above.abs() - residue);
    let near = Expr::binary(Operator::Where, &(above / below), &is_near);
    Expr::binary(Operator::Prefer, &near, &(numerator / divisor))
}
