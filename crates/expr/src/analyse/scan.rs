//! Finds where a switch trips: everywhere along a line, or somewhere in a box.

use super::interval::{Interval, Region};
use super::search::{Restriction, Search, partition};
use super::switch::Switch;
use crate::formula::{Point, Variable};

/// Finds where a switch trips along one variable.
pub(crate) struct Scanner {
    pub switch: Switch,
    pub argument: Restriction,
}

impl Scanner {
    pub(crate) fn new(switch: &Switch, variable: Variable, search: &mut Search) -> Self {
        Self {
            switch: switch.clone(),
            argument: Restriction::new(&switch.argument, variable, search),
        }
    }

    /// The places in `span` where it trips, on the line through `point`. The ends of the span
    /// count only for a singularity.
    pub(crate) fn scan(&self, span: Interval, point: Point, search: &mut Search) -> Vec<f64> {
        let Self { switch, argument } = self;
        let line = |piece| point.map(Interval::point).with(argument.variable, piece);
        if !switch.may_trip(argument.bounds(line(span), search).value) {
            return Vec::new();
        }
        // On each piece the argument is monotonic or meets no level, so its ends tell all.
        let cuts = partition(span, search, |piece, search| {
            let bounds = argument.bounds(line(piece), search);
            !switch.may_trip(bounds.value) || bounds.value.width() == 0.0 || bounds.is_monotonic()
        });
        let ends: Vec<(f64, f64)> = ([span.low].into_iter().chain(cuts).chain([span.high]))
            .map(|end| (end, argument.value(end, point, search)))
            .collect();

        let mut places = Vec::new();
        let changes = |pair: &&[(f64, f64)]| (pair[0].1 - pair[1].1).abs() > 0.0;
        for pair in ends.windows(2).filter(changes) {
            for level in switch.levels_in(Interval::between(pair[0].1, pair[1].1)) {
                if search.is_spent() {
                    break;
                }
                places.push(argument.solve(level, [pair[0], pair[1]], point, search));
            }
        }
        places.retain(|&place| span.strictly_contains(place));
        if switch.singular {
            let ends = ends.iter().map(|&(end, _)| end);
            places.extend(ends.filter(|&end| self.touches(end, span, point, search)));
        }
        places
    }

    /// Whether the argument vanishes at `place`, to judge by how far it is below its neighbours.
    fn touches(&self, place: f64, span: Interval, point: Point, search: &mut Search) -> bool {
        let [before, here, after] = [-1e-6, 0.0, 1e-6].map(|offset| {
            let along = (place + offset * span.width()).clamp(span.low, span.high);
            self.argument.value(along, point, search).abs()
        });
        here < 1e-4 * before.max(after)
    }
}

/// The first point of `region` at which the switch trips, given a scanner for
/// each axis that its argument depends on. The time is the middle of the region's.
pub(crate) fn find_trip(
    scanners: &[Scanner],
    region: Region,
    search: &mut Search,
) -> Option<Point> {
    let mut pending = vec![region];
    while let Some(part) = pending.pop().filter(|_| !search.is_spent()) {
        let centre = part.centre();
        let open: Vec<(Variable, &Scanner)> = (scanners.iter())
            .map(|scanner| (scanner.argument.variable, scanner))
            .filter(|&(axis, _)| part[axis].width() > 0.0)
            .collect();
        for &(axis, scanner) in &open {
            if let Some(&place) = scanner.scan(part[axis], centre, search).first() {
                return Some(centre.with(axis, place));
            }
        }
        let [(first, scanner), _, ..] = open[..] else {
            continue;
        };
        let range = scanner.argument.bounds(part, search).value;
        if !scanner.switch.may_trip(range) || range.width() == 0.0 {
            continue;
        }
        let monotonic = (open.iter()).find(|(_, s)| s.argument.bounds(part, search).is_monotonic());
        let coarseness = |axis: Variable| part[axis].width() / region[axis].resolution();
        let widest = (open.iter().map(|&(axis, _)| axis))
            .max_by(|&a, &b| coarseness(a).total_cmp(&coarseness(b)))?;
        if let Some(&(axis, _)) = monotonic {
            // A level that the line between two faces did not meet is met on one, or nowhere.
            let faces = [part[axis].low, part[axis].high];
            pending.extend(faces.map(|face| part.with(axis, Interval::point(face))));
        } else if coarseness(widest) > 1.0 {
            pending.extend(part[widest].halves().map(|half| part.with(widest, half)));
        } else if scanner.switch.singular
            && scanner.touches(centre[first], region[first], centre, search)
        {
            return Some(centre);
        }
    }
    None
}
