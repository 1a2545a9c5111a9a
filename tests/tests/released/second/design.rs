//! Ansätze, their conditions and the search, on the files that the release accepted and wrote.

use std::cell::Cell;
use std::ops::ControlFlow;

use zassenhaus_algebra::{Ansatz, Error, Scheme, Search, SearchProgress};

use super::cases::stored_text;

fn ansatz(file: &str) -> Ansatz {
    let text = stored_text(&format!("ansatz/{file}"));
    Ansatz::parse(&text).unwrap_or_else(|error| panic!("{file}: {error}"))
}

#[test]
fn each_ansatz_has_its_known_solution() -> Result<(), Error> {
    let (root_3, cube_root_2) = (3.0_f64.sqrt(), 2.0_f64.cbrt());
    for (file, unknown, expected) in [
        ("triple-jump.txt", "w", 1.0 / (2.0 - cube_root_2)),
        ("chin-4a.txt", "b1", 1.0 / 6.0),
        ("commutator-free.txt", "c", root_3 / 6.0),
        ("two-nodes.toml", "c", 0.5 - root_3 / 6.0),
        ("no-corrections.toml", "c", 0.5 / (2.0 - cube_root_2)),
        ("matrix.txt", "w", 1.0 / (2.0 - cube_root_2)),
    ] {
        let ansatz = ansatz(file);
        let name = file.split('.').next().unwrap();
        assert!(ansatz.name().starts_with(name) && ansatz.order() == 4);
        let designs = Search::new(&ansatz).seed(1).starts(20).run()?;
        let best = designs.best();
        let value: f64 = best.value(unknown).unwrap().parse().unwrap();
        assert!((value - expected).abs() < 1e-15, "{file}: {value}");
        assert_eq!(best.scheme()?, Scheme::parse(best.text())?);

        let released = stored_text(&format!("ansatz/{name}.solved.txt"));
        let verdict = Scheme::parse(&released)?.verify();
        assert!(verdict.holds() && verdict.order() == 4, "{file}");
        assert!((best.error_norm() / verdict.error_norm().unwrap() - 1.0).abs() < 1e-6);
    }
    Ok(())
}

#[test]
fn the_longer_ansatz_files_read() {
    for (file, order, unknowns) in [
        ("gradient4.txt", 4, 5),
        ("five-stages.txt", 6, 12),
        ("gradient6.txt", 6, 11),
        ("gradient8.txt", 8, 24),
    ] {
        let ansatz = ansatz(file);
        assert_eq!((ansatz.order(), ansatz.unknowns().len()), (order, unknowns));
    }
}

#[test]
fn conditions_and_solutions_print() -> Result<(), Error> {
    let ansatz = ansatz("triple-jump.txt");
    let conditions = ansatz.conditions()?;
    assert_eq!((conditions.len(), conditions.is_empty()), (2, false));
    assert!(conditions.text().contains("v + 2 w - 1"));
    assert!(conditions.latex().contains(r"\end{document}"));
    assert!(conditions.json().contains("\"conditions\""));

    let designs = Search::new(&ansatz).starts(20).run()?;
    let values: Vec<(&str, &str)> = designs.solutions()[0].values().collect();
    assert_eq!([values[0].0, values[1].0], ansatz.unknowns());
    assert!(designs.text().contains(values[1].1) && designs.json().contains(values[1].1));
    Ok(())
}

#[test]
fn a_search_reports_its_progress_and_can_be_cancelled() {
    let ansatz = ansatz("triple-jump.txt");
    // A Cell, since the callback need be neither Send nor Sync.
    let last: Cell<(usize, usize, Option<f64>)> = Cell::default();
    let search = Search::new(&ansatz).progress(|progress: &SearchProgress| {
        last.set((progress.done, progress.starts, progress.error_norm));
        ControlFlow::Break(())
    });
    assert_eq!(search.run().unwrap_err(), Error::Cancelled);
    let (done, starts, _) = last.get();
    assert!(0 < done && done < starts && starts == Search::DEFAULT_STARTS);
}

#[test]
fn errors_keep_their_variants_and_fields() {
    let step = "step = palindrome exp(a i h eps dx^2) exp(-i h/eps V(t))";
    let strang = Ansatz::parse(&format!("order = 4\nunknowns = a\n{step}")).unwrap();
    let unsolved = Search::new(&strang).starts(4).run();
    assert!(matches!(unsolved, Err(Error::NoSolution(why)) if !String::is_empty(&why)));
    let unstarted = Search::new(&strang).starts(0).run();
    assert!(matches!(unstarted, Err(Error::Ansatz(why)) if !String::is_empty(&why)));
}
