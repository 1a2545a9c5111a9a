//! Every public item of the algebra and of the code generator.

use std::cell::Cell;

use zassenhaus::algebra::{Bch, Cost, CustomLayout, Error, Operator, Verification, simplify};
use zassenhaus::codegen::Generated;
use zassenhaus::{Basis, Derivation, Evaluated, Generator, Layout, Order, Scheme, Stepper};

fn order(order: u32) -> Order {
    Order::new(order).unwrap()
}

#[test]
fn schemes_derive_print_and_read_back() -> Result<(), Error> {
    const { assert!(Order::MAX >= 22 && Verification::MAX_ORDER >= 24 && Bch::MAX_DEGREE >= 20) };
    assert_eq!((order(6).get(), order(6).to_string()), (6, "6".into()));
    assert_eq!(Layout::default(), Layout::Paper);
    assert_eq!(Basis::default(), Basis::Integrals);

    for (layout, name, counts) in [
        (Layout::Paper, "mz4", (5, 6, 4)),
        (Layout::Gauss, "gauss4", (7, 8, 4)),
        (Layout::Lobatto, "lobatto4", (5, 4, 1)),
    ] {
        let scheme = Scheme::derive(order(4), layout)?;
        assert_eq!(scheme, Scheme::named(name)?);
        assert_eq!((scheme.name(), scheme.order()), (name, 4));
        assert!(!scheme.is_semiclassical());
        assert_eq!(Scheme::parse(&scheme.text())?, scheme);
        assert_eq!(Scheme::parse(&scheme.json())?, scheme);
        assert!(scheme.latex().contains(r"\begin{document}"));
        assert!(!scheme.leading_error().is_zero());
        let cost: Cost = scheme.cost();
        let derivative = cost.highest_x_derivative();
        assert_eq!(
            (cost.exponentials(), cost.ffts_per_step(), derivative),
            counts
        );
    }
    Ok(())
}

#[test]
fn a_derivation_takes_its_options() -> Result<(), Error> {
    for basis in [Basis::Integrals, Basis::Moments, Basis::Taylor] {
        // A Cell, since the callback need be neither Send nor Sync.
        let reports = Cell::new(0);
        let derivation: Derivation<'_> = Derivation::new(order(4))
            .layout(Layout::Paper)
            .basis(basis)
            .semiclassical(true)
            .progress(|_: &str| reports.set(reports.get() + 1));
        assert!(derivation.highest_order() >= 14);
        for scheme in [derivation.scheme()?, derivation.magnus()?] {
            assert!(scheme.is_semiclassical() && scheme.verify().holds());
        }
        assert!(reports.get() > 0);
    }
    let Layout::Custom(custom) = Layout::parse(include_str!("stored/layouts/boole.toml"))? else {
        panic!("a layout file gives a custom layout");
    };
    let custom: CustomLayout = custom;
    assert!(
        Scheme::derive(order(4), Layout::Custom(custom))?
            .verify()
            .holds()
    );
    Ok(())
}

#[test]
fn a_false_claim_is_found_and_still_generated() -> Result<(), Error> {
    let scheme =
        Scheme::parse("order = 4\nstep = palindrome exp(i h eps dx^2/2) exp(-i h/eps V(t))")?;
    let generator: Generator<'_> = Generator::new(&scheme)
        .command("make")
        .command(String::from("remake"));
    let generated: Generated = generator.rust()?;
    assert!(
        generated
            .source()
            .lines()
            .next()
            .unwrap()
            .contains("remake")
    );
    assert_eq!(generated.type_name(), "Custom");

    for verdict in [&scheme.verify(), generated.verification()] {
        let orders = (verdict.order(), verdict.semiclassical_order());
        assert_eq!((orders, verdict.claimed()), ((2, 2), 4));
        assert!(!verdict.holds() && !verdict.defects().is_zero());
        assert!(verdict.text().contains('2') && verdict.json().contains("\"defects\""));
    }
    let stepper = Evaluated::new(&scheme)?;
    assert_eq!((stepper.name(), stepper.order()), ("custom", 4));
    assert_eq!(stepper.with_order(2).order(), 2);
    Ok(())
}

#[test]
fn commutators_simplify() -> Result<(), Error> {
    let operator: Operator = simplify("[<f>_2, <g>_0]")?;
    assert_eq!((operator.len(), operator.is_zero()), (1, false));
    assert_eq!(operator, simplify("2 <f g'>_1")?);
    assert_eq!(operator, simplify(&operator.text())?);
    assert_eq!(operator, simplify(&operator.to_string())?);
    assert!(operator.latex().contains(r"\langle") && operator.json().contains("\"terms\""));
    // Words that later versions may give a meaning are functions like any other.
    for name in ["y", "z", "dy", "dz", "sqrt", "S", "unknowns", "grad", "f_x"] {
        let zero = format!("[<f>_2, <{name}>_0] - 2 <f {name}'>_1");
        assert!(simplify(&zero)?.is_zero(), "{name}");
        assert_eq!(simplify(&format!("<{name} f - f {name}>_0"))?.len(), 0);
    }

    let (classical, symmetric) = (Bch::classical(3)?, Bch::symmetric(3)?);
    assert_eq!((classical.term_count(), symmetric.term_count()), (5, 4));
    for printed in [symmetric.text(), symmetric.latex(), symmetric.json()] {
        assert!(printed.contains("24"), "{printed}");
    }
    Ok(())
}

#[test]
fn errors_keep_their_variants_and_fields() {
    assert_eq!(Order::new(3), Err(Error::OrderNotEven(3)));
    assert!(matches!(
        Order::new(1000),
        Err(Error::OrderTooHigh { order: 1000, limit: Order::MAX, scope, .. }) if str::len(scope) < 99
    ));
    assert_eq!(
        Scheme::derive(order(2), Layout::Gauss),
        Err(Error::QuadratureLayoutOrder)
    );
    assert!(matches!(
        Bch::classical(1000),
        Err(Error::Degree {
            degree: 1000,
            limit: Bch::MAX_DEGREE,
            ..
        })
    ));
    assert!(
        matches!(Layout::parse("stages = 1"), Err(Error::Layout(why)) if !String::is_empty(&why))
    );
    let Err(Error::Notation {
        line,
        column,
        message,
        excerpt,
        ..
    }) = Scheme::parse("order = 2\nstep = exp(Q)")
    else {
        panic!("an unknown name is an error of notation");
    };
    assert_eq!((line, column), (2_usize, 12_usize));
    assert!(String::as_str(&message).contains('Q') && String::as_str(&excerpt).contains("exp(Q)"));
    let Err(Error::UnknownScheme { name, nearest, .. }) = Scheme::named("strng") else {
        panic!("no scheme has this name");
    };
    assert_eq!(
        (name, nearest),
        (String::from("strng"), Some(String::from("strang")))
    );
    let growing = Scheme::parse("order = 2\nstep = exp(h <V>_2)").unwrap();
    assert!(
        matches!(Evaluated::new(&growing), Err(Error::CannotRun(why)) if !String::is_empty(&why))
    );
}
