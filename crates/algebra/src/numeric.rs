//! A scheme in the form that a computer evaluates, still exact.
//!
//! This is the code generator's view, and no part of the stable API. Every exponent is `i·H` with
//! `H = Σ_k S_k(g_k)`, where `P = −i∂`, `S_2a(g) = P^a g P^a` and `S_2a+1(g) = P^a (gP + Pg)/2 P^a`.
//! Each real function `g_k` is a polynomial in readings of the potential.

use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::lie::weyl::{Ordering, Symbol};
use crate::scheme::Scheme;
use crate::scheme::cost::Kind;
use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::kernel::Kernel;
use crate::terms::monomial::{Commuting, Factor, Factors, Monomial};
use crate::terms::rational::{Integer, Rational, factorial, ratio, whole};
use crate::terms::sum::Sum;

/// The most derivatives on the potential or on the state. Order 24 has 44, and far beyond that
/// their factorials leave double precision.
const MOST_DERIVATIVES: usize = 64;

/// An exact number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(Rational);

impl Number {
    /// The numerator and denominator, if both are small.
    pub fn small_fraction(&self) -> Option<(i32, i32)> {
        Some((self.0.numer().to_i32()?, self.0.denom().to_i32()?))
    }

    /// The number in scientific notation, with more digits than double precision holds.
    pub fn scientific(&self) -> String {
        let length = |integer: &Integer| integer.abs().to_string().len();
        let places = (length(self.0.denom()) + 30).saturating_sub(length(self.0.numer()));
        let digits = self.0.numer() * Integer::from(10).pow(places) / self.0.denom();
        format!("{digits}e-{places}")
    }
}

/// A way to read the potential over one step, with time `s` measured in steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    /// Its value at this time.
    Sample(Number),
    /// `Σ weight · ∫ P_j₁(s₁) V(s₁) P_j₂(s₂) V(s₂) ⋯` over `1 > s₁ > s₂ > … > 0`, where `P_j` is the
    /// Legendre polynomial on `[0, 1]`. Each entry holds the weight and the degrees `j`.
    Integral(Vec<(Number, Vec<u8>)>),
}

/// A probe of x-derivatives of the potential, one derivative for each of the probe's times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    /// The index of the probe.
    pub probe: usize,
    /// The order of each derivative.
    pub derivatives: Vec<u8>,
}

/// `coefficient · h^h · ε^eps · (product of readings)`, as a term of `g_k`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// The power of `P`.
    pub k: usize,
    /// The exact coefficient.
    pub coefficient: Number,
    /// The power of the step.
    pub h: i16,
    /// The power of ε.
    pub eps: i16,
    /// The indices of the readings.
    pub readings: Vec<usize>,
}

/// One exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stage {
    /// This fraction of `i h ε ∂²`.
    Kinetic(Number),
    /// The terms of `H`.
    Hermitian(Vec<Term>),
}

/// One step.
#[derive(Clone, Debug)]
pub struct Form {
    /// The probes, each with a stem for its name.
    pub probes: Vec<(String, Probe)>,
    /// The distinct readings.
    pub readings: Vec<Reading>,
    /// The exponents, the first to act first.
    pub stages: Vec<Stage>,
}

/// An atom, as `scale · h^h` times a probe.
struct Probed {
    probe: usize,
    derivatives: Vec<u8>,
    scale: Rational,
    h: i16,
}

#[derive(Default)]
struct Builder {
    probes: Vec<(String, Probe)>,
    probe_index: FxHashMap<Probe, usize>,
    readings: Vec<Reading>,
    reading_index: FxHashMap<Reading, usize>,
}

impl Form {
    /// Fails if the scheme is not unitary, or mentions a function other than the potential.
    pub fn of(scheme: &Scheme) -> Result<Self, Error> {
        let on_the_state = scheme
            .stages
            .iter()
            .map(Sum::operator_order)
            .max()
            .unwrap_or(0);
        if on_the_state > MOST_DERIVATIVES || scheme.highest_x_derivative() > MOST_DERIVATIVES {
            return Err(Error::CannotRun(format!(
                "it takes more than {MOST_DERIVATIVES} derivatives"
            )));
        }
        let mut builder = Builder::default();
        let probed = builder.probe_all(&scheme.atoms, scheme.order() as usize)?;
        let mut factors = FxHashMap::default();
        let mut stages: Vec<Stage> = Vec::new();
        for (index, stage) in scheme.stages.iter().enumerate() {
            if stage.monomials().any(|term| term.i == (term.k % 2 == 1)) {
                return Err(Error::CannotRun(format!(
                    "exponent {} is not skew-Hermitian, so it would not conserve the norm",
                    index + 1
                )));
            }
            if let Some(same) = scheme.stages[..index].iter().position(|s| s == stage) {
                stages.push(stages[same].clone());
                continue;
            }
            if Kind::of(stage) == Kind::Kinetic {
                stages.push(Stage::Kinetic(Number(stage.terms().map(|t| t.1).sum())));
                continue;
            }
            let sandwiched = Symbol::<Commuting>::of(stage).ordered(Ordering::Sandwich);
            let read = sandwiched.substituted(|term| {
                let scalar = Sum::from(Monomial {
                    factors: Factors::new(),
                    ..term.clone()
                });
                term.factors.iter().fold(scalar, |product, &factor| {
                    let read = || builder.read(&probed[factor.atom()], factor.dx());
                    product.times(factors.entry(factor).or_insert_with(read))
                })
            });
            stages.push(Stage::Hermitian(read.terms().map(hermitian).collect()));
        }
        Ok(Self {
            probes: builder.probes,
            readings: builder.readings,
            stages,
        })
    }
}

/// Since `∂^k = i^k P^k`, a term of the exponent times `i^(k−1)` is a term of `H`.
fn hermitian((term, value): (&Monomial, Rational)) -> Term {
    let quarter_turns = usize::from(term.k) + usize::from(term.i) + 3;
    Term {
        k: term.k.into(),
        coefficient: Number(if quarter_turns % 4 == 0 {
            value
        } else {
            -value
        }),
        h: term.h,
        eps: term.eps,
        readings: term.factors.iter().map(|factor| factor.atom()).collect(),
    }
}

impl Builder {
    fn probe_all(&mut self, atoms: &Atoms, order: usize) -> Result<Vec<Probed>, Error> {
        let probed = atoms
            .all()
            .iter()
            .map(|atom| match (atom, atom.integral()) {
                (Atom::Sample(time), _) => Ok(Probed {
                    probe: self.intern("V".into(), Probe::Sample(Number(time.clone()))),
                    derivatives: vec![0],
                    scale: Rational::one(),
                    h: 0,
                }),
                (Atom::Taylor(dt), _) => {
                    let weights = midpoint_derivative(*dt, order.max(dt + 1) + 2);
                    Ok(self.integral(format!("DT{dt}"), &weights, vec![0], -(*dt as i16)))
                }
                (_, Some(integral)) => {
                    let stem = match atom {
                        Atom::Legendre(j) => format!("NU{j}"),
                        Atom::Bernoulli { j, k: 0 | 1 } => format!("MU{j}"),
                        Atom::Bernoulli { j, k } => format!("MU{j}K{k}"),
                        _ => "L".into(),
                    };
                    let (derivatives, h) = (integral.derivatives.to_vec(), integral.power_of_h());
                    Ok(self.integral(stem, &in_legendre(&integral), derivatives, h as i16))
                }
                _ => Err(Error::CannotRun(
                    "it mentions a function other than the potential".into(),
                )),
            });
        probed.collect()
    }

    /// Scales the largest weight to 1, so that proportional kernels share a probe.
    fn integral(&mut self, stem: String, weights: &Kernel, derivatives: Vec<u8>, h: i16) -> Probed {
        let largest = weights.terms().map(|(_, w)| w).max_by_key(|w| w.abs());
        let scale = largest.cloned().unwrap_or_else(Rational::one);
        let entries = (weights.terms()).map(|(degrees, w)| (Number(w / &scale), degrees.to_vec()));
        Probed {
            probe: self.intern(stem, Probe::Integral(entries.collect())),
            derivatives,
            scale: if weights.is_zero() { whole(0) } else { scale },
            h,
        }
    }

    fn intern(&mut self, stem: String, probe: Probe) -> usize {
        *self.probe_index.entry(probe).or_insert_with_key(|probe| {
            self.probes.push((stem, probe.clone()));
            self.probes.len() - 1
        })
    }

    /// The `dx`-th derivative of an atom, shared out among its times by the product rule.
    fn read(&mut self, atom: &Probed, dx: usize) -> Sum {
        let mut shares = vec![(atom.derivatives.clone(), dx, &atom.scale * factorial(dx))];
        for time in 0..atom.derivatives.len() {
            let is_last = time + 1 == atom.derivatives.len();
            let share = |(derivatives, left, weight): (Vec<u8>, usize, Rational)| {
                (if is_last { left } else { 0 }..=left).map(move |taken| {
                    let mut derivatives = derivatives.clone();
                    derivatives[time] += taken as u8;
                    (derivatives, left - taken, &weight / factorial(taken))
                })
            };
            shares = shares.into_iter().flat_map(share).collect();
        }
        let term = |(derivatives, _, weight): (Vec<u8>, usize, Rational)| {
            let reading = Reading {
                probe: atom.probe,
                derivatives,
            };
            let index = *self.reading_index.entry(reading).or_insert_with_key(|new| {
                self.readings.push(new.clone());
                self.readings.len() - 1
            });
            let monomial = Monomial {
                h: atom.h,
                ..Monomial::of(Factor::new(index, 0))
            };
            (monomial, weight)
        };
        shares.into_iter().map(term).collect()
    }
}

/// The kernel, with each exponent now meaning the degree of a Legendre polynomial.
/// Powers of time would cancel badly in floating point.
fn in_legendre(integral: &Integral) -> Kernel {
    let power = |n| Kernel::line((0..=n).map(|j| whole(u8::from(j == n))));
    let images: Vec<Kernel> = (0..=integral.kernel.degree())
        .map(|n| Kernel::line(power(n).expanded_in(Kernel::legendre)))
        .collect();
    integral.kernel.substituted(&images)
}

/// The Legendre weights that read a time derivative at the midpoint off the first `moments` moments.
fn midpoint_derivative(order: usize, moments: usize) -> Kernel {
    Kernel::line((0..moments).map(|j| {
        let taylor = Kernel::legendre(j).expanded_in(Kernel::centred_power);
        let coefficient = taylor.get(order).cloned().unwrap_or_else(Rational::zero);
        coefficient * factorial(order) * ratio(2 * j as i64 + 1, 1)
    }))
}
