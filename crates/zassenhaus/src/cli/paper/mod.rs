//! `zassenhaus paper`

mod case;
mod figures;
mod laser;
mod method;
mod tables;

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::{Args, ValueHint};
use zassenhaus_files::atomic;
use zassenhaus_runtime::Error;

use self::case::{Case, Experiment};
use self::laser::{Measured, Solved, Standard};
use self::method::Method;
use super::activity::Activity;
use super::{Failure, activity, console, cores, output};

/// Repeat the paper's experiments, beside the numbers that it published
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus paper --quick
  zassenhaus paper --out paper-results

The paper is Iserles, Kropielnicka and Singh, \"Solving Schrödinger equation in semiclassical regime
with highly oscillatory time-dependent potentials\".")]
pub(crate) struct Arguments {
    /// Run only the table and a few points of each figure, in seconds
    #[arg(long)]
    quick: bool,

    /// Run every published point, the dearest too
    #[arg(long, conflicts_with = "quick")]
    full: bool,

    /// The folder for the tables and plots
    #[arg(long, value_name = "DIR", default_value = "results", value_hint = ValueHint::DirPath)]
    out: PathBuf,
}

/// The published curves are level beyond this many steps.
const MOST_STEPS: u64 = 1779;

/// The [`Case::work`] of a run that takes tens of seconds.
const MOST_WORK: u64 = 2_000_000_000;

const QUICK_STEPS: [u64; 7] = [60, 75, 100, 134, 178, 317, 422];

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        output::create_folder(&self.out)?;
        let all = Case::all();
        let chosen: Vec<Case> = all.iter().filter(|case| self.runs(case)).copied().collect();

        let references = activity::during("computing the references", |activity| {
            references(&chosen, activity)
        })?;
        let results = activity::during("running the experiments", |activity| {
            measure(&chosen, &references, activity)
        })?;

        console::print(&tables::text(&results, &all))?;
        let files = tables::files(&results).into_iter();
        for (name, content) in files.chain(figures::files(&results, &all)) {
            atomic::write(&self.out.join(name), content)?;
        }
        console::note(format_args!(
            "The tables and plots are in {}.",
            self.out.display()
        ));
        Ok(())
    }

    fn runs(&self, case: &Case) -> bool {
        if !self.quick {
            return self.full || case.steps <= MOST_STEPS && case.work() <= MOST_WORK;
        }
        match case.experiment {
            Experiment::LargeSteps => true,
            Experiment::AgainstStep => {
                let is_repeat = matches!(case.method, Method::Af(10 | 50));
                case.points == 2000 && QUICK_STEPS.contains(&case.steps) && !is_repeat
            }
            Experiment::AgainstEpsilon(_) => case.epsilon > 0.02,
        }
    }
}

fn references(cases: &[Case], activity: &Activity) -> Result<Vec<Solved>, Error> {
    let mut standards = Vec::new();
    for standard in cases.iter().map(Standard::of) {
        if !standards.contains(&standard) {
            standards.push(standard);
        }
    }
    let solve = |standard: &Standard| standard.solve();
    dearest_first(
        &standards,
        |standard| standard.points as u64,
        solve,
        activity,
    )
}

fn measure(
    cases: &[Case],
    references: &[Solved],
    activity: &Activity,
) -> Result<Vec<Measured>, Error> {
    let measure = |case: &Case| {
        let solved = (references.iter()).find(|solved| solved.standard == Standard::of(case));
        solved.expect("each case has its reference").measure(*case)
    };
    dearest_first(cases, Case::work, measure, activity)
}

/// Does the jobs in an order that leaves no core idle at the end, and returns them in their own.
fn dearest_first<T: Sync, R: Send>(
    jobs: &[T],
    cost: impl Fn(&T) -> u64 + Sync,
    work: impl Fn(&T) -> Result<R, Error> + Sync,
    activity: &Activity,
) -> Result<Vec<R>, Error> {
    let mut queue: Vec<(usize, &T)> = jobs.iter().enumerate().collect();
    queue.sort_by_key(|(_, job)| Reverse(cost(job)));
    let begun = AtomicUsize::new(0);
    let mut results = cores::map(&queue, |&(index, job)| {
        let number = begun.fetch_add(1, Ordering::Relaxed) + 1;
        activity.report(format!("{number} of {}", jobs.len()));
        (index, work(job))
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
