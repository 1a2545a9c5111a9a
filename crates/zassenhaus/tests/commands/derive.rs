//! `derive`

use serde_json::json;
use zassenhaus::{Basis, Derivation, Layout, Order, Scheme};

use crate::folder::Folder;

#[test]
fn the_options_reach_the_derivation() {
    let folder = Folder::new();
    let sixth = || Derivation::new(Order::new(6).unwrap());
    let default = sixth().scheme().unwrap();
    assert_eq!(folder.output("derive --order 6"), default.text());
    assert_eq!(
        folder.output("derive --order 6 --format latex"),
        default.latex()
    );

    let chosen = sixth().layout(Layout::Lobatto).basis(Basis::Moments);
    assert_eq!(
        folder.output(
            "derive --order 6 --layout lobatto --basis moments --semiclassical --format json"
        ),
        chosen.semiclassical(true).scheme().unwrap().json()
    );
}

#[test]
fn an_impossible_order_or_layout_is_refused_with_the_reason() {
    let folder = Folder::new();
    folder.write(
        "short.toml",
        "stages = [{ kinetic = 0.4 }, { weight = 0.5 }]",
    );
    folder.write("broken.toml", "\nstages = [{ kinetic = }]");
    for (options, reason) in [
        ("--order 7", "has an even order"),
        ("--order 0", "has an even order"),
        ("--order -4", "an even number from 2 to 22"),
        ("--order six", "an even number from 2 to 22"),
        ("--order 24", "past the limit of 22"),
        ("--order 99999999999999999999", "past the limit of 22"),
        ("--order 16", "the moments basis goes further"),
        ("--order 2 --layout gauss", "start at order 4"),
        ("--order 4 --layout guass", "give paper, gauss, lobatto"),
        ("--order 4 --layout absent.toml", "no such file"),
        ("--order 4 --layout short.toml", "short.toml: the kinetic"),
        ("--order 4 --layout broken.toml", "line 2"),
    ] {
        folder.refuses(&format!("derive {options}"), reason);
    }
}

#[test]
fn an_output_file_gets_the_result_and_a_failure_costs_no_earlier_file() {
    let folder = Folder::new();
    assert_eq!(folder.output("derive --order 4 -o mz4.txt"), "");
    let written = folder.read("mz4.txt");
    assert_eq!(written, folder.output("derive --order 4"));

    folder.refuses("derive --order 16 -o mz4.txt", "past the limit");
    folder.refuses("codegen mz4.txt -o ./mz4.txt", "would replace the input");
    assert_eq!(folder.read("mz4.txt"), written);

    let nowhere = folder.run("derive --order 4 -o absent/mz4.txt");
    nowhere.exits(1).says("its directory does not exist");
}

#[test]
fn the_error_term_leaves_a_scheme_that_reads_back() {
    let folder = Folder::new();
    let gauss4 = Scheme::named("gauss4").unwrap();
    for format in ["text", "json"] {
        let line = format!("derive --order 4 --layout gauss --error-term --format {format}");
        assert_eq!(Scheme::parse(&folder.output(&line)).unwrap(), gauss4);
    }
}

#[test]
fn the_error_term_is_shown_in_every_format() {
    // Strang splitting errs by [V, [V, T]]/12, and [V, [V, ∂²]] is 2 V'².
    let folder = Folder::new();
    let line = "derive --order 2 --error-term";
    assert!(folder.output(line).contains("#   −1/6 i h³ ε⁻¹ V'²"));

    let slope = json!({"name": "V", "t": 0, "x": 1});
    assert_eq!(
        folder.json(line)["comment"]["leading_error"]["terms"][0],
        json!({"coefficient": "-1/6", "i": 1, "h": 3, "eps": -1, "k": 0, "factors": [slope, slope]})
    );

    let latex = folder.output(&format!("{line} --format latex"));
    let (_, section) = latex.split_once(r"\subsection*{Leading error}").unwrap();
    assert!(section.contains(r"-\tfrac{1}{6}") && section.ends_with("\\end{document}\n"));
    assert_eq!(latex.matches("{document}").count(), 2);
}

#[test]
fn the_error_term_on_rounded_nodes_is_readable() {
    let text = Folder::new().output("derive --order 6 --layout gauss --error-term");
    let (_, comments) = text.split_once("# Leading error").unwrap();
    assert!(comments.contains("e-4 V'²"));
    assert!(comments.lines().all(|line| line.chars().count() <= 100));
}
