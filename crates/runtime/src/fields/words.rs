//! The nested integrals that a step needs, sharing their inner integrals.
//!
//! A letter is a source, such as one derivative of the potential, times a Legendre polynomial.
//! A word is the nested integral of its letters, and extends the word of all but its latest letter.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Letter {
    pub(super) source: usize,
    pub(super) degree: usize,
}

/// A word, in an order in which the last word of each smaller depth is the one that it extends.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) word: usize,
    /// The number of letters before the latest.
    pub(super) depth: usize,
    pub(super) letter: usize,
    /// Whether a longer word needs this one's running value at each node.
    pub(super) is_extended: bool,
}

#[derive(Default)]
pub(super) struct Words {
    letters: Vec<Letter>,
    letter_index: FxHashMap<Letter, usize>,
    /// For each word, the word that it extends and its latest letter.
    spellings: Vec<(Option<usize>, usize)>,
    word_index: FxHashMap<(Option<usize>, usize), usize>,
}

impl Words {
    /// The word with these sources and degrees, the latest first.
    pub(super) fn intern(&mut self, sources: &[u8], degrees: &[u8]) -> usize {
        let mut word = None;
        for (&source, &degree) in sources.iter().zip(degrees).rev() {
            let letter = Letter {
                source: source.into(),
                degree: degree.into(),
            };
            let letter = *self.letter_index.entry(letter).or_insert_with(|| {
                self.letters.push(letter);
                self.letters.len() - 1
            });
            word = Some(
                *self
                    .word_index
                    .entry((word, letter))
                    .or_insert_with_key(|&key| {
                        self.spellings.push(key);
                        self.spellings.len() - 1
                    }),
            );
        }
        word.unwrap_or(0)
    }

    pub(super) fn into_schedule(self) -> Schedule {
        let mut extensions = vec![Vec::new(); self.spellings.len()];
        let mut stack = Vec::new();
        for (word, &(parent, _)) in self.spellings.iter().enumerate() {
            match parent {
                Some(parent) => extensions[parent].push(word),
                None => stack.push((word, 0)),
            }
        }
        let mut visits = Vec::with_capacity(self.spellings.len());
        while let Some((word, depth)) = stack.pop() {
            visits.push(Visit {
                word,
                depth,
                letter: self.spellings[word].1,
                is_extended: !extensions[word].is_empty(),
            });
            stack.extend(extensions[word].iter().map(|&longer| (longer, depth + 1)));
        }
        Schedule {
            letters: self.letters,
            visits,
        }
    }
}

/// The work on one panel.
pub(super) struct Schedule {
    pub(super) letters: Vec<Letter>,
    pub(super) visits: Vec<Visit>,
}

impl Schedule {
    pub(super) fn highest_degree(&self) -> usize {
        self.letters
            .iter()
            .map(|letter| letter.degree)
            .max()
            .unwrap_or(0)
    }

    /// The number of letters in the longest word.
    pub(super) fn depth(&self) -> usize {
        self.visits
            .iter()
            .map(|visit| visit.depth + 1)
            .max()
            .unwrap_or(0)
    }
}
