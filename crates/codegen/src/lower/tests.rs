use zassenhaus_algebra::{Basis, Derivation, Dimensions, Order, Scheme};

use crate::ir::{Call, Functional, Program};

fn lowered(name: &str) -> Program {
    Program::lower(&Scheme::named(name).unwrap()).unwrap()
}

#[test]
fn mirrored_stages_share_their_correction_and_equal_stages_their_tables() {
    let gauss = lowered("gauss8");
    let shared = gauss.fields.iter().position(|f| f.name.ends_with("shared"));
    let uses = |call: &Call| matches!(call, Call::Potential(f) if f.contains(&shared.unwrap()));
    assert_eq!(
        gauss.calls.iter().filter(|call| uses(&call.value)).count(),
        2
    );

    let paper = lowered("mz6");
    assert_eq!((paper.calls.len(), paper.operators.len()), (7, 2));
}

#[test]
fn calls_are_named_as_the_step_is_printed() {
    for name in ["mz6", "lobatto4", "lobatto6", "srkn6b"] {
        let calls = lowered(name).calls;
        let step = calls.iter().rev().map(|call| format!("exp({})", call.name));
        let text = Scheme::named(name).unwrap().text();
        let printed = text.split("step =").nth(1).unwrap().split_whitespace();
        assert_eq!(
            printed.collect::<Vec<_>>().join(" "),
            step.collect::<Vec<_>>().join(" ")
        );
    }
}

/// With exact Gauss nodes, `h³ ε ⟨V''⟩₂` would cancel. Rounded ones leave 1e-21 of it.
#[test]
fn the_residue_of_rounded_nodes_is_dropped() {
    let exact = Scheme::named("gauss4").unwrap().json();
    assert!(exact.contains(r#"{"name":"mu","j":0,"k":0,"x":2}"#));
    assert!(
        lowered("gauss4")
            .readings
            .iter()
            .all(|r| r.value != (0, vec![2]))
    );
}

#[test]
fn a_coefficient_is_the_nearest_float() {
    for row in lowered("lobatto4")
        .fields
        .iter()
        .flat_map(|field| &field.value)
    {
        let quotient = (row.coefficient.fraction).map(|(n, d)| f64::from(n) / f64::from(d));
        assert_eq!(quotient, Some(row.coefficient.value));
    }
}

/// `P_0 − 5/2 P_2 + 27/8 P_4` reads the value at the midpoint off a polynomial.
#[test]
fn the_midpoint_is_read_off_legendre_moments() {
    let derivation = Derivation::new(Order::new(4).unwrap()).basis(Basis::Taylor);
    let program = Program::lower(&derivation.scheme().unwrap()).unwrap();
    let Functional::Integral {
        kernel: entries, ..
    } = &program.probes[0].value
    else {
        panic!("a sample");
    };
    let weights: Vec<_> = entries
        .iter()
        .map(|(w, j)| (w.fraction.unwrap(), j[0]))
        .collect();
    assert_eq!(weights, [((8, 27), 0), ((-20, 27), 2), ((1, 1), 4)]);
}

#[test]
fn the_fourth_order_scheme_has_the_indices_of_its_commutators() {
    let scheme = Scheme::named("mz4").unwrap().in_dimensions(Dimensions::Any);
    let program = Program::lower(&scheme.unwrap()).unwrap();
    let rows = program.fields.iter().flat_map(|field| &field.value);
    let indices: Vec<_> = rows.map(|row| row.indices.as_str()).collect();
    assert_eq!(indices, ["-", "j j", "jjkk", "j", "jk"]);
}
