//! Known schemes and counts are found again from an ansatz alone.

use super::*;

#[test]
fn yoshidas_triple_jump() {
    let text = source(4, "v, w", &format!("{STRANG}step = S(w) S(v) S(w)"));
    let designs = solved(&text, 40);
    assert_eq!(designs.solutions().len(), 1);
    // 1/(2 − 2^(1/3)), and 1 less twice that.
    let expected = [
        "-1.70241438391931526809537561794",
        "1.35120719195965763404768780897",
    ];
    assert_eq!(values(designs.best()), expected);

    insta::assert_snapshot!(Ansatz::parse(&text).unwrap().conditions().unwrap().text(), @r"
    # Order 4 for a general potential takes 2 conditions on v, w.
    # Each is the coefficient of a commutator of T = i h eps dx^2 and U = -i h/eps V in the error.

    # 1. T in h^1
    0 = v + 2 w - 1

    # 2. [T, [T, U]] in h^3
    0 = -1/24 v^3 - 1/12 w^3
    ");
}

#[test]
fn yoshidas_three_solutions_of_order_6() {
    let step = "step = S(c) S(b) S(a) S(1 - 2 (a + b + c)) S(a) S(b) S(c)";
    let designs = solved(
        &source(6, "a, b, c", &format!("{STRANG}{step}")),
        Search::DEFAULT_STARTS,
    );
    // H. Yoshida, Phys. Lett. A 150 (1990) 262, table 1.
    let mut found: Vec<f64> = designs.solutions().iter().map(|d| value(d, "c")).collect();
    assert!((found[0] - 0.784_513_610_477_560).abs() < 1e-13);
    found.sort_by(f64::total_cmp);
    assert_eq!(found.len(), 3);
    assert!((found[1] - 1.439_848_167_976_78).abs() < 1e-12, "{found:?}");
    assert!((found[2] - 1.447_782_562_399_30).abs() < 1e-12, "{found:?}");
}

#[test]
fn chins_4a() {
    let step = "step = palindrome exp(b U) exp(a T) exp(d U + c C)";
    let designs = solved(&source(4, "a, b, c, d", &format!("{GRADIENT}{step}")), 8);
    let text = designs.best().text();
    assert!(
        text.contains("a = 1/2\nb = 1/6\nc = 1/72\nd = 2/3\n"),
        "{text}"
    );
}

#[test]
fn the_commutator_free_magnus_method_of_order_4() {
    let text = |unknowns, node| {
        format!(
            "order = 4\nunknowns = {unknowns}\n{node}
             A1 = i h eps dx^2 - i h/eps V(1/2 - c)
             A2 = i h eps dx^2 - i h/eps V(1/2 + c)
             step = exp(a A1 + b A2) exp(b A1 + a A2)"
        )
    };
    let root = 3_f64.sqrt() / 6.0;
    for text in [
        text("a, b, c", "bounds = c > 0"),
        text("a, b", "c = sqrt(3)/6"),
    ] {
        let designs = solved(&text, 16);
        assert_eq!(designs.solutions().len(), 1);
        assert!((value(designs.best(), "a") - (0.25 - root)).abs() < 1e-15);
        assert!((value(designs.best(), "b") - (0.25 + root)).abs() < 1e-15);
        let ansatz = Ansatz::parse(&text).unwrap();
        let conditions = ansatz.conditions().unwrap();
        assert_eq!(conditions.len(), ansatz.unknowns().len());
        assert!(!conditions.text().contains("0000"), "{}", conditions.text());
    }
}

#[test]
fn a_step_need_not_be_symmetric_or_real() {
    // Ruth's method of order 3 is one of a family.
    let step = "step = exp(T) exp(b3 U) exp(a2 T) exp(b2 U) exp(a1 T) exp(b1 U)";
    let designs = solved(&source(3, "a1, a2, b1, b2, b3", step), 24);
    let is_ruths = |design: &Design| design.text().contains("b1 = 7/24\nb2 = 3/4\nb3 = -1/24");
    assert!(designs.solutions().iter().any(is_ruths));

    let step = "bounds = y > 0\nstep = S(x + i y) S(1 - x - i y)";
    let designs = solved(&source(3, "x, y", &format!("{STRANG}{step}")), 8);
    assert!((value(designs.best(), "y") - 3_f64.sqrt() / 6.0).abs() < 1e-15);
}

/// The counts are those of the free Lie algebra, and of that of Runge–Kutta–Nyström methods.
#[test]
fn splittings_have_their_known_numbers_of_conditions() {
    for (order, stages, class, count) in [
        (2, 3, "general", 2),
        (4, 5, "general", 4),
        (6, 9, "general", 8),
        (6, 9, "static", 8),
        (6, 9, "matrix", 10),
    ] {
        let ansatz = Ansatz::parse(&splitting(order, stages, class)).unwrap();
        assert_eq!(ansatz.conditions().unwrap().len(), count, "{order} {class}");
    }
    // R. I. McLachlan and A. Murua, The Lie algebra of classical mechanics. So the algebra in one
    // dimension has lost nothing that it has in more.
    let basis = Ansatz::parse(&splitting(8, 5, "general")).unwrap().basis;
    let sizes: Vec<usize> = (1..=9).map(|grade| basis.of_grade(grade).len()).collect();
    assert_eq!(sizes, [2, 1, 2, 2, 4, 5, 10, 14, 25]);
}
