//! The Baker–Campbell–Hausdorff series, from the recursion that derives the schemes.

#[cfg(test)]
mod tests;

use super::free::Polynomial;
use super::lyndon::Word;
use crate::error::Error;
use crate::lie::flow;
use crate::lie::series::Series;
use crate::terms::rational::{Rational, ratio};

/// A Baker–Campbell–Hausdorff series in `A` and `B`, through some degree.
///
/// Its terms are Lyndon words under their standard bracketing, by degree and then alphabetically:
/// `AAB` is `[A,[A,B]]`, and `ABB` is `[[A,B],B]`.
///
/// ```
/// use zassenhaus_algebra::Bch;
///
/// let series = Bch::symmetric(3)?;
/// assert_eq!(series.term_count(), 4);
/// assert!(series.text().contains("- 1/24 [A,[A,B]]"));
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bch {
    pub(crate) symmetric: bool,
    pub(crate) degree: u32,
    pub(crate) terms: Vec<(Word, Rational)>,
}

impl Bch {
    /// The highest degree. Each degree takes two to three times as long as the one before.
    pub const MAX_DEGREE: u32 = 20;

    /// `log(e^A e^B)` through `degree`, which must be from 1 to [`Bch::MAX_DEGREE`].
    pub fn classical(degree: u32) -> Result<Self, Error> {
        let top = checked(degree)?;
        let [a, b] = generators(top);
        Ok(Self::new(false, degree, &flow::bch(&[&a, &b], top)))
    }

    /// `log(e^(A/2) e^B e^(A/2))` through `degree`, which must be from 1 to [`Bch::MAX_DEGREE`].
    pub fn symmetric(degree: u32) -> Result<Self, Error> {
        let top = checked(degree)?;
        let [a, b] = generators(top);
        let half = a.scaled(&ratio(1, 2));
        Ok(Self::new(
            true,
            degree,
            &flow::bch(&[&half, &b, &half], top),
        ))
    }

    fn new(symmetric: bool, degree: u32, series: &Series<Polynomial>) -> Self {
        let by_degree = series.map(|_, part| part.in_lyndon_basis());
        Self {
            symmetric,
            degree,
            terms: by_degree.0.concat(),
        }
    }

    /// The number of terms that are not zero.
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }
}

fn checked(degree: u32) -> Result<usize, Error> {
    let limit = Bch::MAX_DEGREE;
    if (1..=limit).contains(&degree) {
        Ok(degree as usize)
    } else {
        Err(Error::Degree { degree, limit })
    }
}

/// `A` and `B`, as series through degree `top`.
fn generators(top: usize) -> [Series<Polynomial>; 2] {
    [Word::A, Word::B].map(|letter| Series::single(Polynomial::letter(letter), 1, top))
}
