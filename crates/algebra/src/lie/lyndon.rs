//! Lyndon words on `A < B`, whose standard bracketings are a basis of the free Lie algebra.

use std::fmt;

use crate::terms::rational::Integer;
use crate::{parallel, sorting};

/// A word of at most 31 letters, as binary digits: `A` is 0 and `B` is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    length: u32,
    digits: u32,
}

impl Word {
    pub(crate) const A: Self = Self::new(1, 0);
    pub(crate) const B: Self = Self::new(1, 1);

    const fn new(length: u32, digits: u32) -> Self {
        Self { length, digits }
    }

    pub(crate) fn length(self) -> u32 {
        self.length
    }

    /// The place in alphabetical order, among the words of this length.
    pub(crate) fn rank(self) -> usize {
        self.digits as usize
    }

    /// The word without its last `length` letters, and those letters.
    fn split_last(self, length: u32) -> (Self, Self) {
        let start = Self::new(self.length - length, self.digits >> length);
        (start, Self::new(length, self.digits & ((1 << length) - 1)))
    }

    /// Whether the word comes strictly before all its rotations.
    fn is_lyndon(self) -> bool {
        (1..self.length).all(|length| {
            let (start, end) = self.split_last(length);
            self.digits < end.digits << start.length | start.digits
        })
    }

    /// Splits off the longest proper suffix that is a Lyndon word. A letter has none.
    fn standard_factors(self) -> Option<(Self, Self)> {
        let mut splits = (1..self.length).rev().map(|n| self.split_last(n));
        splits.find(|(_, end)| end.is_lyndon())
    }

    /// The standard bracketing, such as `[A,[A,B]]`.
    pub(crate) fn bracketed(self) -> String {
        match self.standard_factors() {
            Some((u, v)) => format!("[{},{}]", u.bracketed(), v.bracketed()),
            None => self.to_string(),
        }
    }

    /// Calls `emit` with the digits and coefficient of each word in the standard bracketing.
    /// A word may come twice.
    fn expand(self, mut emit: impl FnMut(u32, i64)) {
        let Some((u, v)) = self.standard_factors() else {
            return emit(self.digits, 1);
        };
        let (left, right) = (u.expansion(), v.expansion());
        for (first, second, shift, sign) in
            [(&left, &right, v.length, 1), (&right, &left, u.length, -1)]
        {
            for (start, x) in first {
                for (end, y) in second {
                    emit(start << shift | end, sign * x * y);
                }
            }
        }
    }

    /// The standard bracketing multiplied out, in alphabetical order.
    fn expansion(self) -> Vec<(u32, i64)> {
        let mut terms = Vec::new();
        self.expand(|digits, value| terms.push((digits, value)));
        // The terms come as two sorted runs, which a stable sort merges in one pass.
        terms.sort_by_key(|(digits, _)| *digits);
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { 0 };
            same
        });
        terms.retain(|(_, value)| *value != 0);
        terms
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = |place: u32| ["A", "B"][(self.digits >> place & 1) as usize];
        (0..self.length)
            .rev()
            .try_for_each(|place| f.write_str(letter(place)))
    }
}

/// The non-zero coordinates of a Lie polynomial, given its coefficient on every word of one length.
///
/// A bracketed Lyndon word is that word plus later ones with the same letters, so the coordinates
/// come out one by one in alphabetical order.
pub(crate) fn coordinates(length: u32, coefficients: &[Integer]) -> Vec<(Word, Integer)> {
    let mut by_letters = vec![Vec::new(); length as usize + 1];
    let mut places = vec![None; coefficients.len()];
    let words = (0..1 << length).map(|digits| Word::new(length, digits));
    for word in words.filter(|word| word.is_lyndon()) {
        let group = &mut by_letters[word.digits.count_ones() as usize];
        places[word.rank()] = Some(group.len() as u32);
        group.push((word, coefficients[word.rank()].clone()));
    }
    let solved = parallel::map(&by_letters, |group: &Vec<(Word, Integer)>| {
        let mut group = group.clone();
        for place in 0..group.len() {
            let (word, coordinate) = group[place].clone();
            if coordinate.is_zero() {
                continue;
            }
            word.expand(|digits, value| match places[digits as usize] {
                Some(later) if digits > word.digits => {
                    group[later as usize].1 -= &coordinate * value;
                }
                _ => {}
            });
        }
        group
    });
    let mut terms: Vec<_> = solved.into_iter().flatten().collect();
    terms.retain(|(_, coordinate)| !coordinate.is_zero());
    sorting::sort_by_key(&mut terms, |(word, _)| word.digits);
    terms
}
