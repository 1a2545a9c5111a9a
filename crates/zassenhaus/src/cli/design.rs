//! `zassenhaus design`

use std::ops::ControlFlow;

use clap::{Args, ValueEnum, ValueHint};
use zassenhaus_algebra::{Error, Search, SearchProgress};

use super::output::Output;
use super::{Failure, activity, console, scheme_argument};

/// Solve an ansatz for its unknowns, with the least error that they allow
#[derive(Args)]
#[command(
    mut_arg("file", |file| file.help("Write the best solution to this file, as an ordinary scheme")),
    after_help = "\
Examples:
  zassenhaus design examples/ansatz/triple-jump.txt
  zassenhaus design examples/ansatz/chin-4a.txt --seed 1 -o chin-4a.txt

The same seed and starts give the same result on any number of cores.
The exit status is 1 if there is no solution, or if the search finds none."
)]
pub(crate) struct Arguments {
    /// A scheme or layout file that names its unknowns, as in `unknowns = a, b, c`
    #[arg(value_hint = ValueHint::FilePath)]
    ansatz: String,

    /// The seed of the random starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The number of random starts
    #[arg(long, value_name = "N", default_value_t = Search::DEFAULT_STARTS)]
    starts: usize,

    /// The form of the list of solutions
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let ansatz = scheme_argument::ansatz(&self.ansatz)?;
        self.output.check(&self.ansatz)?;
        let found = activity::during(format!("designing {}", ansatz.name()), |activity| {
            let report = |progress: &SearchProgress| {
                activity.report(described(progress));
                ControlFlow::Continue(())
            };
            let search = Search::new(&ansatz).seed(self.seed).starts(self.starts);
            search.progress(report).run()
        });
        let designs = match found {
            Err(Error::NoSolution(why)) => {
                if let Format::Json = self.format {
                    console::print("{\"solutions\": []}\n")?;
                }
                return Err(Failure::work(why));
            }
            found => found?,
        };
        // The list comes first, so that a file that cannot be written does not lose the search.
        console::print(&match self.format {
            Format::Text => designs.text(),
            Format::Json => designs.json(),
        })?;
        match self.output.file {
            Some(_) => self.output.write(designs.best().text()),
            None => Ok(()),
        }
    }
}

fn described(progress: &SearchProgress) -> String {
    let (done, starts) = (progress.done, progress.starts);
    match progress.error_norm {
        Some(_) if done == starts => "polishing the best solutions".into(),
        Some(norm) => format!("{done} of {starts} starts, least error norm {norm:.2e}"),
        None => format!("{done} of {starts} starts, no solution yet"),
    }
}
