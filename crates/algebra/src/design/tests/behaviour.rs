//! Classes, freedom, bounds, layouts, and what is said when there is no solution.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::*;

#[test]
fn the_class_of_potential_decides_what_is_needed() {
    let text = |class| {
        let step = "W = -i h/eps V(1/2)\nstep = palindrome exp(b W) exp(T/2) exp((1 - 2 b) W + c [W, [T, W]])";
        source(4, "b, c", &format!("potential = {class}\n{step}"))
    };
    assert!(
        solved(&text("static"), 8)
            .best()
            .text()
            .contains("c = 1/72")
    );
    assert!(matches!(
        search(&text("laser"), 8),
        Err(Error::NoSolution(_))
    ));
    solved(&splitting(4, 5, "matrix"), 40);
}

/// Chin's family of forward schemes, with `t` left free or held by a bound.
fn family(bounds: &str) -> String {
    let step = "step = palindrome exp(t0 T) exp(b U) exp((1/2 - t0) T) exp((1 - 2 b) U + c C)";
    source(4, "t0, b, c", &format!("{GRADIENT}{bounds}\n{step}"))
}

#[test]
fn freedom_is_spent_on_the_least_error() {
    let designs = solved(&family(""), 16);
    let (best, least) = (value(designs.best(), "t0"), designs.best().error_norm());
    for fixed in [best - 1e-3, best + 1e-3, 0.0, 0.2] {
        let text = family(&format!("t0 = {fixed:.12}")).replace("t0, ", "");
        assert!(
            search(&text, 8).unwrap().best().error_norm() > least,
            "{fixed}"
        );
    }
}

#[test]
fn a_bound_that_is_in_the_way_is_met_exactly() {
    let designs = solved(
        &family("bounds = 0 <= t0 <= 1/20,\n  b + c > 0  # forward"),
        16,
    );
    assert!(designs.best().text().contains("\nt0 = 1/20\n"));
}

#[test]
fn an_error_that_can_vanish_does_and_is_pointed_out() {
    for order in ["order = 2", "order = 3"] {
        let designs = search(&family("").replace("order = 4", order), 8).unwrap();
        assert!(designs.best().error_norm() < 1e-13, "{}", designs.text());
        assert!(designs.text().ends_with("can have a higher order.\n"));
    }
}

#[test]
fn solutions_that_the_norm_cannot_tell_apart_are_listed_once() {
    let text = source(2, "a, b", "step = palindrome exp(T/2) exp((a + b) U)");
    assert_eq!(solved(&text, 20).solutions().len(), 1);
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| search(&splitting(4, 7, "general"), 30).unwrap().json())
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_search_reports_and_can_be_cancelled() {
    let (ansatz, calls) = (Ansatz::parse(&family("")).unwrap(), Cell::new(0));
    let search = Search::new(&ansatz).starts(1_000_000).progress(|progress| {
        calls.set(calls.get() + 1);
        assert!(progress.done > 0 && progress.error_norm.is_some());
        ControlFlow::Break(())
    });
    assert_eq!(
        (search.run().unwrap_err(), calls.get()),
        (Error::Cancelled, 1)
    );
}

#[test]
fn having_no_solution_is_explained() {
    let why = |text: &str| match search(text, 40) {
        Err(Error::NoSolution(why)) => why,
        other => panic!("{other:?}"),
    };
    insta::assert_snapshot!(why(&splitting(4, 3, "general")), @r"
    the ansatz cannot have order 4, because these conditions conflict:
      condition 1, on T in h^1
      condition 2, on U in h^1
      condition 3, on [T, [T, U]] in h^3
      condition 4, on [U, [T, U]] in h^3
    ");
    let alone = why(&source(2, "b", "step = exp(T/3) exp(b U) exp(T/3)"));
    assert!(
        alone.ends_with("meets this condition:\n  condition 1, on T in h^1"),
        "{alone}"
    );
    let forward = format!("{STRANG}bounds = v > 0, w > 0\nstep = S(w) S(v) S(w)");
    assert!(why(&source(4, "v, w", &forward)).contains("some outside them"));
    // Its solutions are complex.
    let complex = format!("{STRANG}step = S(w) S(1 - w)");
    assert!(why(&source(3, "w", &complex)).contains("found no solution from 40 starts"));
}

#[test]
fn a_layout_gets_the_diagonal_corrections_that_spare_it_a_central_exponent() {
    let layout =
        |unknowns, stages| format!("order = 4\nunknowns = [{unknowns}]\nstages = [{stages}]");
    let half = layout(
        "'b'",
        "{weight = 'b'}, {kinetic = 0.5}, {weight = '1/2 - b'}",
    );
    let whole = layout(
        "'b'",
        "{weight = 'b'}, {kinetic = 0.5}, {weight = '1 - 2 b'}, {kinetic = 0.5}, {weight = 'b'}",
    );
    assert!(
        solved(&half, 8)
            .best()
            .text()
            .contains("b = 1/6\ncorrection1 = 1/144")
    );
    assert!(
        solved(&whole, 8)
            .best()
            .text()
            .contains("b = 1/6\ncorrection1 = 1/72")
    );

    let gauss = layout(
        "'c'",
        "{kinetic = 'c'}, {node = 'c'}, {kinetic = '1/2 - c'}",
    );
    assert!((value(solved(&gauss, 16).best(), "c") - (0.5 - 3_f64.sqrt() / 6.0)).abs() < 1e-15);
}

#[test]
fn what_cannot_be_designed_is_refused_with_the_reason() {
    let layout = |rest| format!("order = 4\nunknowns = ['a']\n{rest}");
    for (text, reason) in [
        (
            format!("order = 2\n{OPERATORS}step = exp(T)"),
            "has no unknowns",
        ),
        (
            source(2, "a, b", "step = exp(a T) exp(U)"),
            "`b` changes nothing",
        ),
        (
            source(2, "a", "step = exp(a T/h)"),
            "does not vanish with h",
        ),
        (
            source(2, "a", "semiclassical = true\nstep = exp(a T)"),
            "at fixed ε",
        ),
        (
            splitting(12, 5, "general"),
            "the order of an ansatz is past the limit of 10",
        ),
        (
            source(10, "a", "step = exp(T + a V(0) h i/eps)"),
            "the number of commutators",
        ),
        ("{}".into(), "JSON has no unknowns"),
        (layout("stages = [{kinetic = 'a'}]"), "no potential stage"),
        (
            layout("stages = [{weight = 'a) U + (1'}]"),
            "is not a formula",
        ),
        (layout("stages = [{weight = 'b'}]"), "unknown name `b`"),
        ("unknowns = 'a'\nstages = []".into(), "needs the order"),
    ] {
        let message = Ansatz::parse(&text).unwrap_err().to_string();
        assert!(message.contains(reason), "{text}: {message}");
    }
    let long = Ansatz::parse(&splitting(8, 20, "general"))
        .unwrap()
        .conditions();
    assert!(
        long.unwrap_err()
            .to_string()
            .contains("products of unknowns")
    );
}
