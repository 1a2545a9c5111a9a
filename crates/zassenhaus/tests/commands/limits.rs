//! A request past a limit is refused before anything is derived for it.

use crate::folder::Folder;

/// The schemes here take minutes to derive, and work that lasts over a second announces itself.
#[track_caller]
fn assert_refused_at_once(folder: &Folder, line: &str, reason: &str) {
    let outcome = folder.run(line).exits(2).says(reason);
    assert!(
        !outcome.stderr.contains("deriving"),
        "{line}\n{}",
        outcome.stderr
    );
}

#[test]
fn a_name_that_cannot_gain_dimensions_is_not_derived() {
    let folder = Folder::new();
    for command in ["codegen", "verify"] {
        for (name, dimensions) in [("mz18", "any"), ("mz22", "2"), ("gauss18", "3")] {
            let line = format!("{command} {name} --dimensions {dimensions}");
            assert_refused_at_once(&folder, &line, "past the limit of 16 for index notation");
        }
    }
    for arguments in [
        "gauss16 --dimensions 2",
        "mz16 --dimensions 3",
        "lobatto10 --dimensions 3",
    ] {
        assert_refused_at_once(
            &folder,
            &format!("verify {arguments}"),
            "too many components",
        );
    }
}

#[test]
fn compare_checks_its_whole_request_before_it_derives() {
    let folder = Folder::new();
    for (problem, flags, reason) in [
        ("chirped-laser-2d", "gauss16,mz22", "past the limit of 16"),
        ("avoided-crossing", "mz22", "a matrix"),
        ("chirped-laser", "mz22,mz24", "past the limit of 22"),
        ("chirped-laser", "mz22,strng", "did you mean `strang`"),
        ("chirped-laser", "mz22 --steps 0", "steps"),
        ("chirped-laser", "mz22 --nodes 0", "nodes"),
    ] {
        let line = format!("compare examples/{problem}.toml --schemes {flags}");
        assert_refused_at_once(&folder, &line, reason);
    }
}

#[test]
fn a_file_that_cannot_solve_the_problem_is_not_verified() {
    let folder = Folder::new();
    // Verifying this would print a note on its false claim.
    let overstated = folder
        .output("derive --order 4")
        .replace("order = 4", "order = 6");
    folder.write("overstated.txt", overstated);
    for (problem, reason) in [
        ("chirped-laser-2d", "known only in one dimension"),
        ("avoided-crossing", "a matrix"),
    ] {
        let line = format!("compare examples/{problem}.toml --schemes overstated.txt");
        let outcome = folder.run(&line).exits(2).says(reason);
        assert!(!outcome.stderr.contains("claims"), "{}", outcome.stderr);
    }
}
