//! The tables that say how fields follow from the potential.

use smallvec::SmallVec;

/// A way to read the potential over one step, with time `s` measured in steps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Probe<'a> {
    /// Its value at this time.
    Sample(f64),
    /// `Σ weight · ∫ P_j₁(s₁) V(s₁) P_j₂(s₂) V(s₂) ⋯` over `1 > s₁ > s₂ > … > 0`, where `P_j` is the
    /// Legendre polynomial on `[0, 1]`. Each entry holds the weight and the degrees `j`.
    Integral(&'a [(f64, &'a [u8])]),
}

/// The index of a probe, and the x-derivative of the potential at each of the probe's times.
pub type Reading<'a> = (usize, &'a [u8]);

/// A coefficient, the powers of `h` and of ε, and the indices of the readings to multiply.
pub type Term<'a> = (f64, i16, i16, &'a [usize]);

/// A [`Term`] with its indices, for any number of dimensions; see [`Formulas::in_any_dimension`].
pub type IndexedTerm<'a> = (f64, i16, i16, &'a [usize], &'a str);

/// The tables of a scheme, for the paper's equation. The runtime rescales them for other masses.
#[derive(Clone, Debug)]
pub struct Formulas {
    pub(crate) probes: Vec<Functional>,
    pub(crate) readings: Vec<(usize, Orders)>,
    /// Each term with its power of ε.
    pub(crate) fields: Vec<Vec<(Monomial, i16)>>,
    pub(crate) operators: Vec<Vec<(usize, usize)>>,
    /// For each term of each field, unless the scheme is known in one dimension only.
    pub(super) indices: Option<Vec<Vec<Indices>>>,
}

/// One degree or derivative for each time of an integral, the latest time first.
pub(crate) type Orders = SmallVec<[u8; 8]>;

/// The text of a term's indices.
pub(super) type Indices = SmallVec<[u8; 24]>;

/// A [`Probe`] that owns its kernel.
#[derive(Clone, Debug)]
pub(crate) enum Functional {
    Sample(f64),
    Integral(Vec<(f64, Orders)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Monomial {
    pub(crate) coefficient: f64,
    pub(crate) h: i16,
    pub(crate) readings: SmallVec<[u32; 6]>,
}

impl Formulas {
    /// Copies the tables of a scheme for one dimension. A field is the sum of its terms.
    ///
    /// An operator lists pairs `(k, g)` of a power and the index of a field. It is the sum of
    /// `P^a g P^a` for `k = 2a` and `P^a (gP + Pg)/2 P^a` for `k = 2a + 1`, with `P = −i∂`.
    ///
    /// # Panics
    ///
    /// If an index is outside its table, a reading has not one derivative for each time, or an
    /// operator repeats a power.
    pub fn new(
        probes: &[Probe<'_>],
        readings: &[Reading<'_>],
        fields: &[&[Term<'_>]],
        operators: &[&[(usize, usize)]],
    ) -> Self {
        let probe = |probe: &Probe<'_>| match *probe {
            Probe::Sample(time) => Functional::Sample(time),
            Probe::Integral(entries) => {
                Functional::Integral(entries.iter().map(|&(w, j)| (w, j.into())).collect())
            }
        };
        let reading = |&(probe, derivatives): &Reading<'_>| {
            let fits = |times: usize| times == derivatives.len() && times > 0;
            assert!(match probes[probe] {
                Probe::Sample(_) => fits(1),
                Probe::Integral(entries) => entries.iter().all(|(_, j)| fits(j.len())),
            });
            (probe, derivatives.into())
        };
        let term = |&(coefficient, h, eps, factors): &Term<'_>| {
            assert!(factors.iter().all(|&index| index < readings.len()));
            let readings = factors.iter().map(|&index| index as u32).collect();
            (
                Monomial {
                    coefficient,
                    h,
                    readings,
                },
                eps,
            )
        };
        let sorted = |parts: &&[(usize, usize)]| {
            let mut parts = parts.to_vec();
            parts.sort_unstable();
            assert!(parts.windows(2).all(|pair| pair[0].0 < pair[1].0));
            parts
        };
        assert!(operators.concat().iter().all(|&(_, g)| g < fields.len()));
        Self {
            probes: probes.iter().map(probe).collect(),
            readings: readings.iter().map(reading).collect(),
            fields: fields
                .iter()
                .map(|f| f.iter().map(term).collect())
                .collect(),
            operators: operators.iter().map(sorted).collect(),
            indices: None,
        }
    }

    /// As [`new`](Self::new), for a scheme that holds on any number of axes.
    ///
    /// A term's text has a word for each time of each of its readings, in order. A word has a letter
    /// for each derivative, or is `-`. A letter that stands twice is summed over the axes, and one
    /// that stands once is summed against `P`. The rest of the field's power is made of `P·P`. So
    /// `"i i"` is `∇V·∇V`, and `"ij"` in a field of power 2 is `Pᵢ (∂ᵢ∂ⱼV) Pⱼ`. A field is symmetric in
    /// its `P`s, of which half stand on each side.
    ///
    /// # Panics
    ///
    /// As for [`new`](Self::new), or if a term's text does not fit its readings.
    pub fn in_any_dimension(
        probes: &[Probe<'_>],
        readings: &[Reading<'_>],
        fields: &[&[IndexedTerm<'_>]],
        operators: &[&[(usize, usize)]],
    ) -> Self {
        let plain: Vec<Vec<Term<'_>>> = (fields.iter())
            .map(|terms| terms.iter().map(|t| (t.0, t.1, t.2, t.3)).collect())
            .collect();
        let plain: Vec<_> = plain.iter().map(Vec::as_slice).collect();
        let indices = |&(.., factors, text): &IndexedTerm<'_>| {
            let derivatives = factors.iter().flat_map(|&index| readings[index].1);
            let letters = |word: &str| word.trim_matches('-').len();
            let words = text.split_ascii_whitespace().map(letters);
            assert!(words.eq(derivatives.map(|&count| usize::from(count))));
            Indices::from_slice(text.as_bytes())
        };
        let of_field = |terms: &&[IndexedTerm<'_>]| terms.iter().map(indices).collect();
        Self {
            indices: Some(fields.iter().map(of_field).collect()),
            ..Self::new(probes, readings, &plain, operators)
        }
    }

    pub(crate) fn highest_derivative(&self) -> usize {
        let derivatives = self.readings.iter().flat_map(|(_, orders)| orders);
        derivatives.max().map_or(0, |&order| order.into())
    }

    pub(crate) fn holds_in_any_dimension(&self) -> bool {
        self.indices.is_some()
    }

    /// Whether every term is a number or a plain value of the potential, and so has a meaning for a matrix.
    pub(crate) fn is_linear(&self) -> bool {
        let is_plain = |&reading: &u32| self.readings[reading as usize].1[..] == [0];
        (self.fields.iter().flatten())
            .all(|(term, _)| term.readings.len() <= 1 && term.readings.iter().all(is_plain))
    }

    /// The number of probes that are samples.
    pub(crate) fn samples(&self) -> usize {
        let is_sample = |probe: &&Functional| matches!(probe, Functional::Sample(_));
        self.probes.iter().filter(is_sample).count()
    }

    /// The most times in one probe.
    pub(crate) fn nesting(&self) -> u32 {
        let times = self.readings.iter().map(|reading| reading.1.len());
        times.max().unwrap_or(0) as u32
    }

    /// For each field, the power of `P` that goes with it.
    pub(crate) fn powers(&self) -> Vec<usize> {
        let mut powers = vec![0; self.fields.len()];
        for &(k, field) in self.operators.iter().flatten() {
            powers[field] = k;
        }
        powers
    }

    /// Whether an operator holds the kinetic term itself, rather than only corrections.
    pub(crate) fn is_leading(&self, operator: usize) -> bool {
        let is_kinetic = |(term, _): &(Monomial, i16)| term.readings.is_empty();
        (self.operators[operator].iter())
            .any(|&(k, g)| k > 0 && self.fields[g].iter().any(is_kinetic))
    }
}
