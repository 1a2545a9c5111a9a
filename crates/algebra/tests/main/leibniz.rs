//! Checks schemes in components against the equation, with none of the crate's own algebra.
//!
//! A potential and a state are polynomials with arbitrary coefficients modulo a prime. One step of
//! the scheme and the exact flow are both expanded in powers of `h`, and compared at the origin.

use std::collections::BTreeMap;

use serde_json::Value;
use zassenhaus_algebra::{Basis, Derivation, Dimensions, Layout, Order};

const PRIME: u64 = 998_244_353;
const EPSILON: u64 = 20_011;

fn power(base: u64, exponent: i64) -> u64 {
    let exponent = exponent.rem_euclid(PRIME as i64 - 1);
    let square_and_multiply = |so_far: u64, bit: i64| {
        so_far * so_far % PRIME * [1, base][(exponent >> bit & 1) as usize] % PRIME
    };
    (0..30).rev().fold(1, square_and_multiply)
}

/// 3 generates the field's units, so this squares to −1.
fn imaginary_unit() -> u64 {
    power(3, (PRIME as i64 - 1) / 4)
}

fn fraction(text: &str) -> u64 {
    let whole =
        |digits: &str| (digits.bytes()).fold(0, |n, d| (10 * n + u64::from(d - b'0')) % PRIME);
    let size = text.trim_start_matches('-');
    let (above, below) = size.split_once('/').unwrap_or((size, "1"));
    let value = whole(above) * power(whole(below), -1) % PRIME;
    if size == text { value } else { PRIME - value }
}

type Exponents = [usize; 3];

#[derive(Clone, Default)]
struct Polynomial(BTreeMap<Exponents, u64>);

impl Polynomial {
    fn arbitrary(axes: usize, degree: usize, seed: &mut u64) -> Self {
        let along = |axis| 0..=if axis < axes { degree } else { 0 };
        let all =
            along(0).flat_map(|x| along(1).flat_map(move |y| along(2).map(move |z| [x, y, z])));
        let term = |exponents| {
            *seed = (*seed * *seed + 12_345) % PRIME;
            (exponents, *seed)
        };
        Self(
            all.filter(|e| e.iter().sum::<usize>() <= degree)
                .map(term)
                .collect(),
        )
    }

    fn add(&mut self, weight: u64, other: &Self) {
        for (exponents, value) in &other.0 {
            let entry = self.0.entry(*exponents).or_default();
            *entry = (*entry + weight * value) % PRIME;
        }
    }

    fn times(&self, other: &Self, degree: usize) -> Self {
        let low = |p: &Self| -> Vec<(usize, Exponents, u64)> {
            let terms = p.0.iter().map(|(e, value)| (e.iter().sum(), *e, *value));
            terms.filter(|term| term.0 <= degree).collect()
        };
        let (mut product, right) = (Self::default(), low(other));
        for (own, a, f) in low(self) {
            for (_, b, g) in right.iter().filter(|term| own + term.0 <= degree) {
                let entry = product.0.entry([0, 1, 2].map(|n| a[n] + b[n])).or_default();
                *entry = (*entry + f * g) % PRIME;
            }
        }
        product
    }

    fn derivative(&self, orders: Exponents) -> Self {
        let term = |(&(mut exponents), &(mut value)): (&Exponents, &u64)| {
            for axis in 0..3 {
                for _ in 0..orders[axis] {
                    value = value * exponents[axis] as u64 % PRIME;
                    exponents[axis] = exponents[axis].checked_sub(1)?;
                }
            }
            Some((exponents, value))
        };
        Self(self.0.iter().filter_map(term).collect())
    }
}

/// Entry `n` goes with `hⁿ`.
type Series = Vec<Polynomial>;

struct Check {
    /// The highest power of `h`. Each one still to come takes at most two derivatives.
    top: usize,
    /// The time derivatives of the potential at the midpoint.
    potential: Vec<Polynomial>,
}

impl Check {
    fn degree(&self, power_of_h: usize) -> usize {
        2 * (self.top - power_of_h)
    }

    /// The flow from the midpoint to `h · fraction` later, applied to a state that may depend on `h`.
    fn flow(&self, state: &Series, fraction: u64) -> Series {
        let i = imaginary_unit();
        let mut result = vec![Polynomial::default(); self.top + 1];
        for (start, initial) in state.iter().enumerate() {
            let mut taylor = vec![initial.clone()];
            for n in 1..=self.top - start {
                let (mut next, mut weight) =
                    (Polynomial::default(), power(n as u64, -1) * i % PRIME);
                for orders in [[2, 0, 0], [0, 2, 0], [0, 0, 2]] {
                    next.add(weight * EPSILON % PRIME, &taylor[n - 1].derivative(orders));
                }
                weight = (PRIME - weight) * power(EPSILON, -1) % PRIME;
                for (dt, earlier) in taylor.iter().rev().enumerate() {
                    next.add(
                        weight,
                        &self.potential[dt].times(earlier, self.degree(start + n)),
                    );
                    weight = weight * power(dt as u64 + 1, -1) % PRIME;
                }
                taylor.push(next);
            }
            for (n, part) in taylor.iter().enumerate() {
                result[start + n].add(power(fraction, n as i64), part);
            }
        }
        result
    }

    /// The coefficient of each `hⁿ ⟨·⟩_k` in a stage.
    fn coefficients(&self, stage: &Value) -> BTreeMap<(usize, Exponents), Polynomial> {
        let counts = |list: &Value| [0, 1, 2].map(|n| list[n].as_u64().unwrap_or(0) as usize);
        let mut coefficients = BTreeMap::<_, Polynomial>::new();
        for term in stage["terms"].as_array().unwrap() {
            let whole = |key: &str| term[key].as_i64().unwrap();
            let (h, k) = (whole("h") as usize, counts(&term["k"]));
            let mut product = Polynomial([([0; 3], power(imaginary_unit(), whole("i")))].into());
            for factor in term["factors"].as_array().unwrap() {
                let in_time = &self.potential[factor["t"].as_u64().unwrap() as usize];
                let degree = self.degree(h) + k.iter().sum::<usize>();
                product = product.times(&in_time.derivative(counts(&factor["x"])), degree);
            }
            let weight =
                fraction(term["coefficient"].as_str().unwrap()) * power(EPSILON, whole("eps"));
            (coefficients.entry((h, k)).or_default()).add(weight % PRIME, &product);
        }
        coefficients
    }

    fn exponential(&self, stage: &Value, state: Series) -> Series {
        let coefficients = self.coefficients(stage);
        let (mut sum, mut term) = (state.clone(), state);
        for n in 1..=self.top {
            let (mut next, weight) = (
                vec![Polynomial::default(); self.top + 1],
                power(2 * n as u64, -1),
            );
            for (&(h, k), f) in &coefficients {
                for (part, total) in term.iter().zip(h..=self.top) {
                    let (degree, order) = (self.degree(total), k.iter().sum::<usize>());
                    next[total].add(weight, &f.times(&part.derivative(k), degree));
                    next[total].add(weight, &f.times(part, degree + order).derivative(k));
                }
            }
            sum.iter_mut()
                .zip(&next)
                .for_each(|(sum, part)| sum.add(1, part));
            term = next;
        }
        sum
    }
}

fn observed_order(order: u32, layout: Layout, dimensions: Dimensions) -> usize {
    let derivation = Derivation::new(Order::new(order).unwrap()).basis(Basis::Taylor);
    let scheme = derivation
        .layout(layout)
        .dimensions(dimensions)
        .scheme()
        .unwrap();
    let scheme: Value = serde_json::from_str(&scheme.json()).unwrap();

    let (top, mut seed) = (order as usize + 1, 7);
    let mut arbitrary = || Polynomial::arbitrary(dimensions.axes().unwrap(), 2 * top, &mut seed);
    let potential = (0..top).map(|_| arbitrary()).collect();
    let (check, midpoint) = (Check { top, potential }, vec![arbitrary()]);
    let start = check.flow(&midpoint, fraction("-1/2"));
    let stages = scheme["stages"].as_array().unwrap();
    let stepped = stages
        .iter()
        .fold(start, |state, stage| check.exponential(stage, state));
    let exact = check.flow(&midpoint, fraction("1/2"));
    let agrees = |(a, b): &(&Polynomial, &Polynomial)| a.0[&[0; 3]] == b.0[&[0; 3]];
    stepped.iter().zip(&exact).take_while(agrees).count() - 1
}

#[test]
fn schemes_in_two_dimensions_have_exactly_their_orders() {
    for order in [2, 4, 6, 8] {
        assert_eq!(
            observed_order(order, Layout::Paper, Dimensions::Two),
            order as usize
        );
    }
    assert_eq!(observed_order(4, Layout::Lobatto, Dimensions::Two), 4);
}

#[test]
fn the_sixth_order_scheme_in_three_dimensions_has_exactly_its_order() {
    assert_eq!(observed_order(6, Layout::Paper, Dimensions::Three), 6);
}
