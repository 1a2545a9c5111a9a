use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::separation::reassemble;
use super::*;
use crate::analyse::{Restriction, Search};
use crate::formula::Variable;

/// Pieces of the language and strays, in any order.
fn soup() -> impl Strategy<Value = String> {
    let pieces: Vec<&str> =
        "x t i e π 0 1 2.5 1e308 . d + - − * ** / ^ ² ⁻ ( ( ) ) , sin( max( field( window( ω"
            .split(' ')
            .collect();
    let piece = prop_oneof![12 => select(pieces).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    prop::collection::vec(piece, 0..10).prop_map(|pieces| pieces.concat())
}

/// Formulas made by filling the holes `A` and `B` of `templates`.
fn formula(templates: &'static str) -> impl Strategy<Value = String> {
    let leaf = select(vec!["x", "x", "t", "t", "2", "0.3", "(-1)"]).prop_map(String::from);
    leaf.prop_recursive(5, 40, 2, move |inner| {
        (
            select(templates.split(' ').collect::<Vec<_>>()),
            inner.clone(),
            inner,
        )
            .prop_map(|(template, a, b)| {
                format!("({})", template.replace('A', &a).replace('B', &b))
            })
    })
}

const ALGEBRAIC: &str = "A+B A-B A*B A+B A-B A*B -A A^2 A/(2+B^2) A/(x*t) sin(A) cos(A)";
const ANY: &str = "A+B A-B A*B A*B -A A^2 A^3 A/(2+B^2) (1+A^2)^-0.7 sin(A) cos(A) tanh(A) sech(A) exp(-A^2) \
                   atan(A) erf(A) sinc(A) abs(A) min(A,B) max(A,B) log(1+A^2) cubic(1.5+sin(A)) atan2(A,1+B^2)";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_read_or_refused_at_a_place_within_it(text in soup()) {
        match scope().parse(&text) {
            Ok(expr) => {
                prop_assert_eq!(expr.value().is_ok(), expr.is_constant() && value_at(&expr, 0.0, 0.0).is_finite());
            }
            Err(error) => prop_assert!(text.get(error.span().unwrap()).is_some()),
        }
    }

    #[test]
    fn numbers_are_read_whole_wherever_they_stand(value in prop_oneof![0.0..100.0, prop::num::f64::NORMAL]) {
        for text in [format!("{value}"), format!("{value:e}"), format!("({value}) "), format!("1*{value:E}")] {
            prop_assert_eq!(parse(&text).value(), Ok(value));
        }
    }

    #[test]
    fn separated_parts_add_up(text in formula(ALGEBRAIC)) {
        let expr = parse(&text);
        assert_close(reassemble(&expr.separate(), 0.7, 1.3), value_at(&expr, 0.7, 1.3), 1e-11, &text);
    }

    #[test]
    fn tapes_agree_with_plain_evaluation(text in formula(ANY)) {
        let expr = parse(&text);
        let taped = derivatives_at(&expr, 3, 0.7, 1.3);
        for (actual, derivative) in taped.into_iter().zip(crate::calculus::jet(&expr, Variable::X, 3)) {
            assert_close(actual, value_at(&derivative, 0.7, 1.3), 1e-11, &text);
        }
    }

    #[test]
    fn bounds_hold_values_and_chords(text in formula(ANY), x in -2.0..2.0, width in 0.01..2.0) {
        let (region, search) = (Region::new(&[[x, x + width]], [1.0, 1.5]), &mut Search::new());
        let expr = parse(&text);
        let bounds = Restriction::new(&expr, Variable::X, search).bounds(region, search);
        let [a, b] = [0.2, 0.9].map(|fraction| value_at(&expr, x + fraction * width, 1.3));
        for (actual, bounds) in [(a, bounds.value), (b, bounds.value), ((b - a) / (0.7 * width), bounds.slope)] {
            assert_close(actual, actual.clamp(bounds.low, bounds.high), 1e-10, &text);
        }
    }
}

const QUOTIENTS: &str =
    "A+B A-B A*B A/B A/B A/x sin(A) sin(A)/A (1-cos(A))/B^2 tanh(A) A^2 abs(A) (exp(A)-1)";
const JUMPS: &str =
    "A+B A-B A*B step(A) sign(A) floor(A) mod(A,0.7) sin(A) window(A,-1,B) max(A,B)";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn limits_change_no_value_away_from_a_zero(text in formula(QUOTIENTS)) {
        let expr = parse(&text);
        let limited = expr.with_limits(&Region::new(&[[-1.0, 1.5]], [0.0, 1.0]));
        for (x, t) in [(-0.83, 0.41), (0.11, 0.77), (1.21, 0.13)] {
            let [written, nearby] = [x, x + 1e-12].map(|x| value_at(&expr, x, t));
            if (written - nearby).abs() < 1e-9 {
                assert_close(value_at(&limited, x, t), written, 1e-7, &text);
            }
        }
    }

    #[test]
    fn means_integrate_to_second_order(text in formula(JUMPS)) {
        let coarse = [axis(-1.01, 0.99, 200)];
        let mean = |values: Vec<f64>| values[1..].iter().sum::<f64>() / values.len() as f64;
        let expr = parse(&text);
        let sampled = values_on(&expr, &[axis(-1.00495, 0.98505, 20_000)], 0.61);
        let exact = 0.995 * sampled.iter().sum::<f64>() / sampled.len() as f64;
        let averaged = mean(values_on(&expr.on_grid(&coarse, [0.0, 1.0]), &coarse, 0.61));
        assert_close(averaged, exact, 5e-4, &text);
    }
}
