//! Help, completions, and what every command does with a closed pipe.

use std::io;

use crate::folder::Folder;

/// The other commands propagate for seconds or more, so their examples are only parsed.
const QUICK: [&str; 10] = [
    "derive",
    "magnus",
    "simplify",
    "bch",
    "verify",
    "conditions",
    "design",
    "codegen",
    "schemes",
    "completions",
];

fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.output("--help");
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = list.map_while(|line| line.split_whitespace().next());
    names
        .filter(|name| *name != "help")
        .map(Into::into)
        .collect()
}

#[test]
fn every_command_has_examples_that_work() {
    let folder = Folder::new();
    let commands = commands(&folder);
    assert!(
        QUICK
            .iter()
            .all(|quick| commands.contains(&quick.to_string()))
    );
    for command in commands {
        let help = folder.output(&format!("{command} --help"));
        let examples = help
            .lines()
            .filter_map(|line| line.strip_prefix("  zassenhaus "));
        let examples: Vec<&str> = examples.collect();
        assert!(
            examples.iter().any(|line| line.starts_with(&command)),
            "{help}"
        );
        let stop = if QUICK.contains(&command.as_str()) {
            ""
        } else {
            "--help"
        };
        for example in examples {
            folder.output(&format!("{example} {stop}"));
        }
    }
}

#[test]
fn completions_know_the_options() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = folder.output(&format!("completions {shell}"));
        assert!(script.contains("semiclassical"), "{shell}");
    }
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let folder = Folder::new();
    for (line, status) in [
        ("--help", 0),
        ("derive --order 6", 0),
        ("completions zsh", 0),
        ("codegen examples/schemes/mz6-as-printed.txt", 1),
        ("verify absent.txt", 2),
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(line);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(status), "{line}");
    }
}
