//! `zassenhaus compare`

mod bench;
mod ladder;
mod report;

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueHint};
use zassenhaus_runtime::Error;
use zassenhaus_runtime::stepper::Stepper;

use self::bench::{Bench, Curve};
use self::report::Report;
use super::activity::Activity;
use super::problem_argument::{ProblemArgument, located};
use super::{Failure, activity, console, cores, output, scheme_argument};
use crate::files::atomic;

/// Measure the error and cost of several schemes on a problem, over a range of steps
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus compare examples/chirped-laser.toml
  zassenhaus compare examples/modulated-lattice.toml --schemes gauss8,srkn11b --steps 20,40,80")]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArgument,

    /// Names from `zassenhaus schemes`, or scheme files
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_hint = ValueHint::FilePath)]
    #[arg(default_value = "mz6,lobatto4,lobatto6,gauss8,strang,srkn11b,a19")]
    schemes: Vec<String>,

    /// The numbers of steps [default: for each scheme, enough to span its errors from 1e-2 down]
    #[arg(
        long,
        value_name = "N,N,...",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    steps: Vec<u64>,

    /// Sample V at Q Gauss–Legendre nodes in each step, rather than resolve its integrals
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    nodes: Option<usize>,

    /// The folder for compare.csv and compare.svg
    #[arg(long, value_name = "DIR", default_value = "results", value_hint = ValueHint::DirPath)]
    out: PathBuf,

    /// Draw no plot
    #[arg(long)]
    no_plots: bool,
}

/// A scheme under the name that the results give it.
struct Contender {
    name: String,
    stepper: Arc<dyn Stepper>,
}

/// A reference that is any worse could not rank the schemes.
const WORST_ACCURACY: f64 = 1e-3;

impl Arguments {
    pub(crate) fn execute(mut self) -> Result<(), Failure> {
        self.steps.sort_unstable();
        self.steps.dedup();
        let file = self.problem.read()?;
        let locate = |error: Error| located(&file, &error);
        let contenders = contenders(&self.schemes)?;
        bench::check(file.problem(), self.nodes, &self.steps).map_err(locate)?;
        output::create_folder(&self.out)?;

        let bench = activity::during("computing the reference", |activity| {
            Bench::new(file.problem(), self.nodes, activity)
        });
        let bench = bench.map_err(locate)?;
        let reference = bench.reference();
        for warning in reference.warnings() {
            console::note(format_args!("warning: {warning}"));
        }
        if reference.accuracy() > WORST_ACCURACY {
            let cause =
                format_args!("nothing can be compared, as the reference is only {reference}");
            return Err(Failure::work(cause));
        }

        let curves = activity::during("comparing", |activity| {
            self.curves(&bench, &contenders, activity)
        });
        let report = Report::new(reference, &curves);
        console::print(&report.text())?;
        atomic::write(&self.out.join("compare.csv"), report.csv())?;
        if !self.no_plots {
            let plot = report.plot(&self.problem.name());
            atomic::write(&self.out.join("compare.svg"), plot)?;
        }
        report.conclude()
    }

    fn curves(&self, bench: &Bench, contenders: &[Contender], activity: &Activity) -> Vec<Curve> {
        let measure = |contender: &Contender, steps: u64| {
            activity.report(format!("{} with {steps} steps", contender.name));
            bench.measure(&contender.stepper, steps)
        };
        let runs = if self.steps.is_empty() {
            cores::map(contenders, |contender| {
                ladder::climb(bench.bounds(), |steps| measure(contender, steps))
            })
        } else {
            let jobs = (contenders.iter())
                .flat_map(|contender| self.steps.iter().map(move |&steps| (contender, steps)));
            let jobs: Vec<_> = jobs.collect();
            let runs = cores::map(&jobs, |&(contender, steps)| measure(contender, steps));
            runs.chunks(self.steps.len()).map(<[_]>::to_vec).collect()
        };
        let curve = |(contender, runs): (&Contender, _)| Curve::new(&contender.name, runs);
        contenders.iter().zip(runs).map(curve).collect()
    }
}

/// Schemes that share a name are told apart by their arguments.
fn contenders(arguments: &[String]) -> Result<Vec<Contender>, Failure> {
    let mut schemes: Vec<(&str, Arc<dyn Stepper>)> = Vec::new();
    for argument in arguments.iter().map(|argument| argument.trim()) {
        if schemes.iter().all(|(known, _)| *known != argument) {
            schemes.push((argument, scheme_argument::stepper(argument)?));
        }
    }
    let contender = |(argument, stepper): &(&str, Arc<dyn Stepper>)| {
        let namesakes = (schemes.iter()).filter(|(_, other)| other.name() == stepper.name());
        let is_unique = namesakes.count() == 1;
        Contender {
            name: if is_unique { stepper.name() } else { argument }.into(),
            stepper: Arc::clone(stepper),
        }
    };
    Ok(schemes.iter().map(contender).collect())
}
