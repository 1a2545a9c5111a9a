//! One numbering of a term's vertices, whichever way its equal factors were listed.
//!
//! Vertices are told apart by their neighbours for as long as that helps. Then each of those that
//! still look alike is singled out in turn, and the least list of edges wins.

use smallvec::SmallVec;

use crate::terms::contraction::{Edge, Edges, End, sorted};

/// For each vertex, how many are known to come before it.
type Ranks = SmallVec<[u16; 16]>;

/// The edges between vertices with these `labels`, for the vertices sorted by label.
pub(super) fn edges<T: Ord>(labels: &[T], edges: &[Edge]) -> Edges {
    Graph(edges).least(ranks(labels))
}

fn ranks<T: Ord>(keys: &[T]) -> Ranks {
    let before = |key| keys.iter().filter(|other| *other < key).count() as u16;
    keys.iter().map(before).collect()
}

struct Graph<'a>(&'a [Edge]);

impl Graph<'_> {
    fn least(&self, mut ranks: Ranks) -> Edges {
        let alike = self.refine(&mut ranks);
        if alike.is_empty() {
            return self.numbered(&ranks);
        }
        // Two choices that lead to the same edges differ by a symmetry, so one of them is enough.
        let choices = alike.iter().map(|&one| singled_out(&ranks, &alike, one));
        let mut choices: Vec<_> = choices.map(|r| (self.first(r.clone()), r)).collect();
        choices.sort_unstable();
        choices.dedup_by(|a, b| a.0 == b.0);
        let candidates = choices.into_iter().map(|(_, ranks)| self.least(ranks));
        candidates.min().unwrap_or_default()
    }

    /// The edges that come of always singling out the first candidate.
    fn first(&self, mut ranks: Ranks) -> Edges {
        match &self.refine(&mut ranks)[..] {
            [] => self.numbered(&ranks),
            alike => self.first(singled_out(&ranks, alike, alike[0])),
        }
    }

    /// Breaks every tie that needs no choice, and gives the first vertices that are still tied.
    fn refine(&self, ranks: &mut Ranks) -> SmallVec<[usize; 16]> {
        let mut is_stable = false;
        loop {
            let is_tied = |&vertex: &usize| ranks[..vertex].contains(&ranks[vertex]);
            let Some(rank) = (0..ranks.len()).filter(is_tied).map(|v| ranks[v]).min() else {
                return SmallVec::new();
            };
            if !is_stable {
                let refined = self::ranks(&self.neighbourhoods(ranks));
                is_stable = refined == *ranks;
                *ranks = refined;
                continue;
            }
            let alike: SmallVec<_> = (0..ranks.len()).filter(|&v| ranks[v] == rank).collect();
            if self.is_linked(alike[0]) {
                return alike;
            }
            for (place, vertex) in (rank..).zip(alike) {
                ranks[vertex] = place;
            }
        }
    }

    /// Each vertex's rank, and a digest of its edges that does not depend on their order.
    fn neighbourhoods(&self, ranks: &Ranks) -> SmallVec<[(u16, u64); 16]> {
        let mut keys: SmallVec<[(u16, u64); 16]> = ranks.iter().map(|&rank| (rank, 0)).collect();
        let ranked = |end: End| u64::from(end.moved(|vertex| ranks[vertex].into()).bits());
        for &[a, b] in self.0 {
            let is_loop = u64::from(a.position() == b.position());
            for (near, far) in [(a, b), (b, a)] {
                if let Some(vertex) = near.position() {
                    let digest = mixed(is_loop << 32 | ranked(near) << 16 | ranked(far));
                    keys[vertex].1 = keys[vertex].1.wrapping_add(digest);
                }
            }
        }
        keys
    }

    /// Whether an edge joins this vertex to another factor.
    fn is_linked(&self, vertex: usize) -> bool {
        self.0.iter().any(|edge| match edge.map(End::position) {
            [Some(a), Some(b)] => a != b && (a == vertex || b == vertex),
            _ => false,
        })
    }

    fn numbered(&self, ranks: &Ranks) -> Edges {
        let renumber = |end: End| end.moved(|vertex| ranks[vertex].into());
        sorted(self.0.iter().map(|edge| edge.map(renumber)))
    }
}

fn singled_out(ranks: &Ranks, alike: &[usize], one: usize) -> Ranks {
    let mut ranks = ranks.clone();
    for &other in alike.iter().filter(|&&vertex| vertex != one) {
        ranks[other] += 1;
    }
    ranks
}

/// Spreads the bits, so that different sets of numbers have different sums.
fn mixed(number: u64) -> u64 {
    let spread = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(spread | 1)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn graph(pairs: &[(usize, usize)], position: impl Fn(usize) -> usize) -> Vec<Edge> {
        let edge = |&(a, b): &(usize, usize)| [a, b].map(|v| End::factor(position(v)));
        pairs.iter().map(edge).collect()
    }

    /// Every vertex of a triangle or a hexagon has the same neighbourhood.
    #[test]
    fn regular_graphs_are_told_apart_and_recognised() {
        let cycles = |lengths: &[usize]| {
            let mut pairs = Vec::new();
            for &length in lengths {
                let start = pairs.len();
                pairs.extend((0..length).map(|n| (start + n, start + (n + 1) % length)));
            }
            edges(&[0; 12], &graph(&pairs, |vertex| vertex * 5 % 12))
        };
        assert_eq!(cycles(&[3, 6, 3]), cycles(&[6, 3, 3]));
        assert_ne!(cycles(&[3, 6, 3]), cycles(&[6, 6]));
    }

    #[test]
    fn many_equal_factors_are_not_tried_in_every_order() {
        let pairs: Vec<_> = (0..16).map(|n| (n, 31 - n)).collect();
        let neighbours: Vec<_> = (0..16).map(|n| (2 * n, 2 * n + 1)).collect();
        let canonical = |pairs| edges(&[0; 32], &graph(pairs, |vertex| vertex));
        assert_eq!(canonical(&pairs), canonical(&neighbours));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_order_of_the_vertices_does_not_matter(
            pairs in prop::collection::vec((0..7_usize, 0..7_usize), 0..10),
            order in Just((0..7).collect::<Vec<usize>>()).prop_shuffle(),
        ) {
            let canonical = edges(&[0; 7], &graph(&pairs, |vertex| vertex));
            prop_assert_eq!(&canonical, &edges(&[0; 7], &graph(&pairs, |vertex| order[vertex])));
            prop_assert_eq!(&canonical, &edges(&[0; 7], &canonical));
        }
    }
}
