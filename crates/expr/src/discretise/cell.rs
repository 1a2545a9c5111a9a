//! The mean of an expression over one cell that a jump may cut.
//!
//! Along a line, the cell is cut at the jumps, and each piece counts with the value at its middle.
//! So a mean never leaves the range of the values, and tends to the value at the centre as a jump
//! leaves the cell. Across the lines, the cuts are where a jump meets an edge of the cell. This is
//! the dimension reduction that Saye uses for quadrature on implicitly defined domains.

use crate::analyse::{Interval, Region, Scanner, Search, switches};
use crate::formula::{Expr, Graph, Point, Variable};
use crate::table::Axis;

/// How often a cell is halved around a feature that turns within it, such as a tiny disc.
const MOST_HALVINGS: usize = 6;

/// The work for a whole grid, beyond which cells with many jumps are only sampled.
const WORK: usize = 30_000_000;

pub(super) struct Cells {
    /// The axes that the expression depends on.
    pub axes: Vec<(Variable, Axis)>,
    value: Graph,
    /// The expression, and then the argument of each jump.
    with_arguments: Graph,
    /// For each jump, a scanner for each axis that its argument depends on.
    jumps: Vec<Vec<Scanner>>,
    budget: usize,
}

pub(super) struct Mean {
    pub value: f64,
    /// False if the only jump is between the two ends of the periodic grid.
    pub is_cut: bool,
}

/// A weighted sum of values.
struct Tally {
    sum: f64,
    weight: f64,
    range: [f64; 2],
    is_cut: bool,
}

impl Tally {
    /// A table may end within the last cell, so what has no value is left out.
    fn add(&mut self, value: f64, weight: f64) {
        if value.is_finite() {
            self.sum += weight * value;
            self.weight += weight;
            self.range = [self.range[0].min(value), self.range[1].max(value)];
        }
    }
}

impl Cells {
    /// `None` if no operation can jump in space.
    pub(super) fn new(expr: &Expr, grid: &[Axis]) -> Option<Self> {
        let (value, search) = (Graph::of(expr), &mut Search::new());
        let axes: Vec<(Variable, Axis)> = (Variable::SPACE.into_iter().zip(grid.iter().copied()))
            .filter(|&(variable, _)| expr.depends_on(variable))
            .collect();
        let mut roots = vec![expr.clone()];
        let mut jumps = Vec::new();
        for switch in switches(&value).iter().filter(|s| s.is_jump_in_space()) {
            let along = switch.argument.space_variables();
            jumps.push(along.map(|v| Scanner::new(switch, v, search)).collect());
            roots.push(switch.argument.clone());
        }
        let cells = (axes.iter()).fold(1, |cells, (_, axis)| axis.points.saturating_mul(cells));
        (!jumps.is_empty()).then(|| Self {
            budget: (WORK / cells).max((2500 + 50 * value.nodes.len()) << (2 * axes.len())),
            with_arguments: Graph::of_all(&roots),
            axes,
            value,
            jumps,
        })
    }

    pub(super) fn search(&self) -> Search {
        Search::with_budget(self.budget)
    }

    /// The jumps that may lie in the region.
    pub(super) fn jumps_in(&self, region: Region, search: &mut Search) -> Vec<&[Scanner]> {
        let roots = &self.with_arguments.roots;
        let bounds = search.bounds(&self.with_arguments, region);
        let varies = |root: usize| bounds[root].width() > 0.0;
        (self.jumps.iter().zip(&roots[1..]))
            .filter(|&(jump, &root)| {
                varies(roots[0]) && varies(root) && jump[0].switch.may_trip(bounds[root])
            })
            .map(|(jump, _)| &jump[..])
            .collect()
    }

    /// The mean over the cell around `centre`, if there is a jump in it.
    pub(super) fn mean(&self, centre: Point) -> Option<Mean> {
        let search = &mut self.search();
        let mut parts = vec![centre.map(Interval::point)];
        let mut is_seam = false;
        for &(variable, axis) in &self.axes {
            let [low, high] = [-0.5, 0.5].map(|side| centre[variable] + side * axis.spacing());
            let mut spans = vec![Interval::between(low.max(axis.min), high)];
            if low < axis.min {
                spans.push(Interval::between(axis.max - (axis.min - low), axis.max));
                is_seam |= self.differs([axis.max, axis.min], variable, centre, search);
            }
            parts = (parts.iter())
                .flat_map(|part| spans.iter().map(|&span| part.with(variable, span)))
                .collect();
        }
        let empty = || Tally {
            sum: 0.0,
            weight: 0.0,
            range: [f64::NAN; 2],
            is_cut: false,
        };
        let mut tally = empty();
        for &part in &parts {
            self.integrate(part, 1.0, MOST_HALVINGS, &mut tally, search);
        }
        if !search.sufficed() {
            tally = empty();
            (parts.iter()).for_each(|&part| self.sample(part, &mut tally, search));
        }
        ((tally.is_cut || is_seam) && tally.weight > 0.0).then(|| Mean {
            value: (tally.sum / tally.weight).clamp(tally.range[0], tally.range[1]),
            is_cut: tally.is_cut,
        })
    }

    /// Whether the value just below one place differs from that just above the other by a jump.
    /// A continuous change would grow with the distance.
    fn differs(
        &self,
        [below, above]: [f64; 2],
        along: Variable,
        point: Point,
        search: &mut Search,
    ) -> bool {
        let axis = self.axes.iter().find(|axis| axis.0 == along);
        let spacing = axis.map_or(0.0, |axis| axis.1.spacing());
        let step = (1e-10 * spacing).max(64.0 * f64::EPSILON * below.abs().max(above.abs()));
        let [near, far] = [step, 16.0 * step].map(|step| {
            [below - step, above + step].map(|at| search.value(&self.value, point.with(along, at)))
        });
        let change = |[a, b]: [f64; 2]| (a - b).abs();
        // A value that holds at one point alone, as `sign(x)^2` has, must not fill a cell.
        let own = search.value(&self.value, point.with(along, above));
        let [near_change, far_change] =
            [near, far].map(|sides| change(sides).max(change([own, sides[1]])));
        near_change > 0.5 * far_change && near_change > 1e-13 * near[0].abs()
    }

    /// Picks the order of the axes, so that the innermost lines cross a curved jump steeply.
    fn integrate(
        &self,
        cell: Region,
        weight: f64,
        halvings: usize,
        tally: &mut Tally,
        search: &mut Search,
    ) {
        let jumps = self.jumps_in(cell, search);
        let mut order: Vec<Variable> = self.axes.iter().map(|axis| axis.0).collect();
        for jump in jumps.iter().filter(|jump| jump.len() > 1) {
            let mut steepness = |scanner: &Scanner| {
                let (bounds, axis) = (
                    scanner.argument.bounds(cell, search),
                    scanner.argument.variable,
                );
                let rise = bounds.slope.abs().low * cell[axis].width();
                (rise > 0.0 || (bounds.is_monotonic() && bounds.slope.width() > 0.0))
                    .then_some((rise, axis))
            };
            match (jump.iter().filter_map(&mut steepness)).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, innermost)) => order.sort_by_key(|&axis| axis == innermost),
                None if halvings > 0 && !search.is_spent() => {
                    let axes = jump.iter().map(|scanner| scanner.argument.variable);
                    let parts = cell.lattice(axes, Interval::halves);
                    for &part in &parts {
                        self.integrate(
                            part,
                            weight / parts.len() as f64,
                            halvings - 1,
                            tally,
                            search,
                        );
                    }
                    return;
                }
                None => {}
            }
        }
        self.sweep(cell, weight, &order, &jumps, tally, search);
    }

    /// Integrates along the first axis of the `order`, and along the others within that.
    fn sweep(
        &self,
        cell: Region,
        weight: f64,
        order: &[Variable],
        jumps: &[&[Scanner]],
        tally: &mut Tally,
        search: &mut Search,
    ) {
        const GAUSS_NODES: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];
        let &[axis, ref inner @ ..] = order else {
            return tally.add(search.value(&self.value, cell.centre()), weight);
        };
        let span = cell[axis];
        let (mut cuts, mut is_curved) = (vec![span.low, span.high], false);
        for scanner in (jumps.iter().copied().flatten()).filter(|s| s.argument.variable == axis) {
            let across = (inner.iter().copied()).filter(|&v| scanner.switch.argument.depends_on(v));
            let edges = cell.lattice(across, Interval::ends);
            is_curved |= edges.len() > 1;
            for edge in edges.into_iter().map(Region::centre) {
                for cut in scanner.scan(span, edge, search) {
                    tally.is_cut = tally.is_cut || self.differs([cut; 2], axis, edge, search);
                    cuts.push(cut);
                }
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let nodes: &[f64] = if is_curved { &GAUSS_NODES } else { &[0.5] };
        for piece in cuts
            .windows(2)
            .map(|ends| Interval::between(ends[0], ends[1]))
        {
            let share = weight * piece.width() / span.width() / nodes.len() as f64;
            for &node in nodes.iter().filter(|_| share > 0.0) {
                if !search.is_spent() {
                    let slice = cell.with(axis, Interval::point(piece.at(node)));
                    self.sweep(slice, share, inner, jumps, tally, search);
                }
            }
        }
    }

    /// Averages over irrational steps, which keep time with no lattice.
    fn sample(&self, cell: Region, tally: &mut Tally, search: &mut Search) {
        const SAMPLES: u32 = 256;
        for count in (1..=SAMPLES).map(f64::from) {
            let mut point = cell.centre();
            for (&(axis, _), prime) in self.axes.iter().zip([2.0_f64, 3.0, 5.0]) {
                point[axis] = cell[axis].at((count * count * prime.sqrt()).fract());
            }
            tally.add(search.value(&self.value, point), 1.0);
        }
        tally.is_cut = true;
    }
}
