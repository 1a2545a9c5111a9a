//! How the derivatives of a term pair up, in more than one dimension.
//!
//! A term is a multigraph. Its vertices are the factors and the solution, each derivative is the
//! end of an edge, and an edge is a summed index: `∇f·∇g` between two factors, and `Δf` as a loop.
//! A derivative along one axis is an edge to that axis, so components need no other algebra.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use crate::terms::rational::{Integer, shares};

/// The end of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct End(u16);

impl End {
    /// A derivative that acts on the solution.
    pub(crate) const SOLUTION: Self = Self(0x8000);
    const FIRST_AXIS: u16 = 0x8001;
    const FIRST_INDEX: u16 = 0x8004;
    const TIME_BITS: u16 = 4;

    /// A derivative of the factor at this position.
    pub(crate) fn factor(position: usize) -> Self {
        Self((position as u16) << Self::TIME_BITS)
    }

    /// A derivative of the potential at one time, from 0, of the nested integral at this position.
    pub(crate) fn time(position: usize, time: usize) -> Self {
        Self(Self::factor(position).0 + 1 + time as u16)
    }

    /// The unit vector along x, y or z.
    pub(crate) fn axis(axis: usize) -> Self {
        Self(Self::FIRST_AXIS + axis as u16)
    }

    /// A free index. Two edges that end at the same one become one edge.
    pub(crate) fn index(label: usize) -> Self {
        Self(Self::FIRST_INDEX + label as u16)
    }

    /// The position of the factor, if the end is at one.
    pub(crate) fn position(self) -> Option<usize> {
        (self < Self::SOLUTION).then_some(usize::from(self.0 >> Self::TIME_BITS))
    }

    /// The time within a nested integral, if the end is at one.
    pub(crate) fn as_time(self) -> Option<usize> {
        self.position()?;
        usize::from(self.0 % (1 << Self::TIME_BITS)).checked_sub(1)
    }

    pub(crate) fn as_axis(self) -> Option<usize> {
        let axes = Self::FIRST_AXIS..Self::FIRST_INDEX;
        (axes.contains(&self.0)).then(|| usize::from(self.0 - Self::FIRST_AXIS))
    }

    pub(crate) fn as_index(self) -> Option<usize> {
        self.0.checked_sub(Self::FIRST_INDEX).map(usize::from)
    }

    /// The same end, once each factor has moved to a new position.
    pub(crate) fn moved(self, new_position: impl FnOnce(usize) -> usize) -> Self {
        let time = self.0 % (1 << Self::TIME_BITS);
        (self.position()).map_or(self, |old| Self(Self::factor(new_position(old)).0 + time))
    }

    pub(crate) fn bits(self) -> u16 {
        self.0
    }
}

/// Two ends. Within a [`Contraction`] the lesser comes first.
pub(crate) type Edge = [End; 2];

pub(crate) type Edges = SmallVec<[Edge; 12]>;

/// The edges of a term, sorted. A term in one dimension has none, and pays one null pointer for that.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Contraction(Option<Box<Edges>>);

impl Hash for Contraction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for [a, b] in self.edges() {
            state.write_u32(u32::from(a.0) << 16 | u32::from(b.0));
        }
    }
}

impl FromIterator<Edge> for Contraction {
    fn from_iter<I: IntoIterator<Item = Edge>>(edges: I) -> Self {
        let edges = joined(edges);
        Self((!edges.is_empty()).then(|| Box::new(edges)))
    }
}

/// The edges in order, with each index that stands twice summed.
pub(super) fn joined(edges: impl IntoIterator<Item = Edge>) -> Edges {
    join(edges.into_iter().collect())
}

/// Compiled once for all the callers of [`joined`].
#[inline(never)]
fn join(mut edges: Edges) -> Edges {
    sort(&mut edges);
    while let Some((first, second)) = repeated_index(&edges) {
        edges[first][1] = edges.remove(second)[0];
        sort(&mut edges);
    }
    edges
}

pub(super) fn sorted(edges: impl IntoIterator<Item = Edge>) -> Edges {
    let mut edges: Edges = edges.into_iter().collect();
    sort(&mut edges);
    edges
}

fn sort(edges: &mut [Edge]) {
    for edge in edges.iter_mut() {
        let [a, b] = *edge;
        *edge = [a.min(b), a.max(b)];
    }
    edges.sort_unstable();
}

fn repeated_index(edges: &[Edge]) -> Option<(usize, usize)> {
    let mut free = (0..edges.len()).filter(|&n| edges[n][1].as_index().is_some());
    free.find_map(|first| {
        let second = (first + 1..edges.len()).find(|&n| edges[n][1] == edges[first][1])?;
        Some((first, second))
    })
}

impl Contraction {
    pub(crate) fn edges(&self) -> &[Edge] {
        self.0.as_deref().map_or(&[], |edges| edges)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn ends(&self) -> impl Iterator<Item = End> {
        self.edges().iter().flatten().copied()
    }

    /// The edges, once every factor has moved this many positions to the right.
    pub(crate) fn shifted(&self, offset: usize) -> impl Iterator<Item = Edge> {
        let shift = move |end: End| end.moved(|position| position + offset);
        self.edges().iter().map(move |edge| edge.map(shift))
    }

    /// The number of [`sharings`] of the solution's derivatives among itself and this many factors.
    pub(crate) fn count_sharings(&self, factors: usize) -> usize {
        let outcomes = |equal: &[Edge]| match equal[0].map(|end| end == End::SOLUTION) {
            [false, false] => 1,
            [true, true] => shares(equal.len(), shares(2, factors) - 1),
            _ => shares(equal.len(), factors),
        };
        (self.edges().chunk_by(|a, b| a == b).map(outcomes)).fold(1, usize::saturating_mul)
    }

    pub(crate) fn mapped(&self, map: impl Fn(End) -> End) -> Self {
        self.edges().iter().map(|edge| edge.map(&map)).collect()
    }
}

/// One outcome of the product rule.
#[derive(Clone)]
pub(crate) struct Sharing {
    pub(crate) edges: Edges,
    /// How many derivatives each target took.
    pub(crate) taken: SmallVec<[u8; 16]>,
    /// The number of ways that lead to this outcome.
    pub(crate) ways: Integer,
}

/// The product rule: every way in which the ends at `source` can each go to one of `targets`.
/// For an end to be free to stay, `source` must be among them. Equal edges must be neighbours.
pub(crate) fn sharings(edges: &[Edge], source: End, targets: &[End]) -> Vec<Sharing> {
    let untouched = edges.iter().filter(|edge| !edge.contains(&source));
    let mut all = vec![Sharing {
        edges: untouched.copied().collect(),
        taken: SmallVec::from_elem(0, targets.len()),
        ways: Integer::ONE,
    }];
    let touched = edges.chunk_by(|a, b| a == b);
    for equal in touched.filter(|equal| equal[0].contains(&source)) {
        // Each outcome for one edge: the targets that take its ends, and its own number of ways.
        let mut outcomes: Vec<(Edge, SmallVec<[usize; 2]>, u8)> = Vec::new();
        for (n, &target) in targets.iter().enumerate() {
            match equal[0] {
                [a, b] if a == b => outcomes.extend(
                    (0..=n).map(|m| ([targets[m], target], [m, n].into(), 1 + u8::from(m < n))),
                ),
                [a, b] => {
                    let other = if a == source { b } else { a };
                    outcomes.push(([other, target], [n][..].into(), 1));
                }
            }
        }
        // Equal edges choose their outcomes in rising order, which a multinomial makes up for.
        let mut partial: Vec<_> = all.into_iter().map(|each| (each, 0, 0)).collect();
        for placed in 1..=equal.len() {
            let mut next = Vec::with_capacity(partial.len() * outcomes.len());
            for (so_far, last, run) in &partial {
                for (choice, (edge, takers, ways)) in outcomes.iter().enumerate().skip(*last) {
                    let run: usize = if choice == *last { run + 1 } else { 1 };
                    let mut sharing = so_far.clone();
                    sharing.edges.push(*edge);
                    takers.iter().for_each(|&n| sharing.taken[n] += 1);
                    sharing.ways = sharing.ways * (placed * usize::from(*ways)) / run;
                    next.push((sharing, choice, run));
                }
            }
            partial = next;
        }
        all = partial.into_iter().map(|(each, ..)| each).collect();
    }
    all
}
