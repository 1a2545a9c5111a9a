//! Dimensions, classes of potentials and error terms, in the algebra and the code generator.

use zassenhaus_algebra::{
    Derivation, Dimensions, Error, Order, PotentialClass, Scheme, simplify, simplify_in,
};
use zassenhaus_codegen::Generator;

use super::cases::stored_text;

fn fourth_order() -> Derivation<'static> {
    Derivation::new(Order::new(4).unwrap())
}

#[test]
fn schemes_derive_and_generate_in_each_number_of_dimensions() -> Result<(), Error> {
    let all = [
        (Dimensions::One, Some(1), "1"),
        (Dimensions::Two, Some(2), "2"),
        (Dimensions::Three, Some(3), "3"),
        (Dimensions::Any, None, "any"),
    ];
    assert!(all.is_sorted() && Dimensions::default() == Dimensions::One);
    let mz4 = Scheme::named("mz4")?;
    for (dimensions, axes, word) in all {
        assert_eq!((dimensions.axes(), &*dimensions.to_string()), (axes, word));
        let scheme = fourth_order().dimensions(dimensions).scheme()?;
        assert_eq!(scheme.dimensions(), dimensions);
        assert_eq!(scheme, mz4.in_dimensions(dimensions)?);
        let generated = Generator::new(&mz4).dimensions(dimensions).rust()?;
        let is_indexed = generated.source().contains("in_any_dimension");
        assert_eq!(is_indexed, dimensions != Dimensions::One);
    }
    let in_two = simplify_in("[lap, V]", Dimensions::Two)?;
    assert_eq!(in_two, simplify("2 <dx V>_x + 2 <dy V>_y")?);
    Ok(())
}

#[test]
fn an_order_depends_on_the_class_of_potentials() -> Result<(), Error> {
    use PotentialClass::{General, Laser, Matrix, Static};
    let classes = [Static, Laser, General, Matrix];
    assert!(classes.is_sorted() && PotentialClass::default() == General);
    let words = classes.map(|class| class.to_string());
    assert_eq!(words, ["static", "laser", "general", "matrix"]);

    let laser = fourth_order().potential(Laser).scheme()?;
    assert_eq!((laser.name(), laser.potential()), ("mz4-laser", Laser));
    let orders = classes.map(|class| laser.order_for(class));
    assert_eq!(orders, [Some(4), Some(4), None, None]);
    assert_eq!(Scheme::named("srkn11b")?.verify_for(Matrix).order(), 4);
    Ok(())
}

#[test]
fn a_verdict_sizes_and_prints_the_error() -> Result<(), Error> {
    let scheme = Scheme::named("gradient4")?;
    let verdict = scheme.verify();
    assert!((verdict.error_norm().unwrap() - 8.5e-3).abs() < 1e-4);
    assert!((verdict.error_per_work().unwrap() - 1.82).abs() < 0.01);
    assert_eq!(verdict.effective_order(), 4);
    assert_eq!(verdict.leading_error(), scheme.leading_error());

    let report = verdict.with_error_term();
    assert!(report.text().len() > verdict.text().len());
    assert!(report.json().contains("\"leading_error\""));
    let document = scheme.with_error_term();
    assert!(document.latex().len() > scheme.latex().len());
    for printed in [document.text(), document.json()] {
        assert!(Scheme::parse(&printed)?.verify().holds());
    }
    Ok(())
}

#[test]
fn stored_schemes_read_as_what_was_derived() -> Result<(), Error> {
    for (name, derivation) in [
        ("any", fourth_order().dimensions(Dimensions::Any)),
        ("two", fourth_order().dimensions(Dimensions::Two)),
        ("three", fourth_order().dimensions(Dimensions::Three)),
        ("laser", fourth_order().potential(PotentialClass::Laser)),
        ("static", fourth_order().potential(PotentialClass::Static)),
    ] {
        for form in ["txt", "json"] {
            let read = Scheme::parse(&stored_text(&format!("schemes/{name}.{form}")))?;
            assert_eq!(read, derivation.scheme()?, "{name}.{form}");
        }
    }
    Ok(())
}

#[test]
fn errors_keep_their_variants_and_fields() -> Result<(), Error> {
    let matrix = fourth_order().potential(PotentialClass::Matrix).scheme();
    assert_eq!(matrix, Err(Error::MatrixDerivation));
    let on_a_line = Scheme::parse(&Scheme::named("mz4")?.text())?;
    let Err(Error::TooFewDimensions { known, reason, .. }) =
        on_a_line.in_dimensions(Dimensions::Two)
    else {
        panic!("x-derivatives do not say how they pair up");
    };
    let (known, reason): (&'static str, String) = (known, reason);
    assert!(known.contains("one") && !reason.is_empty());
    assert!(Error::TooManyComponents.to_string().contains("components"));
    Ok(())
}
