//! The nested integrals that a step needs, arranged so that they share their inner integrals.
//!
//! As is usual for iterated integrals, each is named by a *word*. A *letter* is one factor of the
//! integrand: a source, such as a derivative of the potential, times a Legendre polynomial. A word
//! *extends* the word that lacks its outermost letter, which is the one at the latest time. So the
//! words form a tree, and a panel is integrated by one depth-first pass over it.

use rustc_hash::FxHashMap;

/// The index of the word that this one extends, if any, and its latest letter's source and degree.
type WordKey = (Option<u32>, u16, u8);

/// One word in the depth-first pass. It extends the last word visited at one depth less.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) word: usize,
    /// The number of letters before the latest.
    pub(super) depth: usize,
    pub(super) source: usize,
    pub(super) degree: usize,
    /// False if the last word of this depth has the same inner word and source, so that their
    /// product can be reused.
    pub(super) is_new_source: bool,
    /// Whether a longer word needs this one's running value at each node.
    pub(super) is_extended: bool,
}

/// The words met so far, each with its index.
#[derive(Default)]
pub(super) struct Words(FxHashMap<WordKey, u32>);

impl Words {
    /// The index of the word with these sources and degrees, the latest first. It is added, with
    /// its inner words, if it is new.
    pub(super) fn intern(&mut self, sources: &[impl Copy + Into<u16>], degrees: &[u8]) -> usize {
        let letters = sources.iter().zip(degrees).rev();
        let word = letters.fold(None, |inner, (&source, &degree)| {
            let next = self.0.len() as u32;
            Some(*self.0.entry((inner, source.into(), degree)).or_insert(next))
        });
        word.unwrap_or(0) as usize
    }

    pub(super) fn into_schedule(self) -> Schedule {
        fn visit(
            sorted: &[(WordKey, u32)],
            inner: Option<u32>,
            depth: usize,
            visits: &mut Vec<Visit>,
        ) {
            let first = sorted.partition_point(|(spelling, _)| spelling.0 < inner);
            let mut last_source = None;
            for &((_, source, degree), word) in sorted[first..]
                .iter()
                .take_while(|entry| entry.0.0 == inner)
            {
                let index = visits.len();
                visits.push(Visit {
                    word: word as usize,
                    depth,
                    source: source.into(),
                    degree: degree.into(),
                    is_new_source: last_source.replace(source) != Some(source),
                    is_extended: false,
                });
                visit(sorted, Some(word), depth + 1, visits);
                visits[index].is_extended = visits.len() > index + 1;
            }
        }
        let mut sorted: Vec<_> = self.0.into_iter().collect();
        sorted.sort_unstable();
        let mut visits = Vec::with_capacity(sorted.len());
        visit(&sorted, None, 0, &mut visits);
        Schedule(visits)
    }
}

/// All the words, in the order in which a panel integrates them.
pub(super) struct Schedule(pub(super) Vec<Visit>);

impl Schedule {
    /// The highest degree of any letter whose source `counts`.
    pub(super) fn highest_degree(&self, counts: impl Fn(usize) -> bool) -> usize {
        let counted = self.0.iter().filter(|visit| counts(visit.source));
        counted.map(|visit| visit.degree).max().unwrap_or(0)
    }

    /// The number of letters in the longest word.
    pub(super) fn depth(&self) -> usize {
        self.0
            .iter()
            .map(|visit| visit.depth + 1)
            .max()
            .unwrap_or(0)
    }

    /// The multiplications of a sample that a panel of so many nodes takes.
    pub(super) fn operations(&self, nodes: usize) -> f64 {
        let extended = self.0.iter().filter(|visit| visit.is_extended).count();
        (nodes * (self.0.len() + nodes * extended)) as f64
    }
}
