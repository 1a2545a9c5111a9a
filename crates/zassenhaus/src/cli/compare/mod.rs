//! `zassenhaus compare`

mod benchmark;
mod report;
mod step_counts;

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueHint};
use zassenhaus_files::atomic;
use zassenhaus_runtime::schemes::Strang;
use zassenhaus_runtime::stepper::Stepper;
use zassenhaus_runtime::{Error, Problem};

use self::benchmark::{Benchmark, Curve};
use self::report::Report;
use super::activity::Activity;
use super::problem_argument::ProblemArgument;
use super::{Failure, activity, console, cores, output, scheme_argument};
use crate::ProblemFile;

/// Measure the error and cost of several schemes on a problem, over a range of steps
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus compare examples/chirped-laser.toml
  zassenhaus compare examples/modulated-lattice.toml --schemes gauss8,srkn11b --steps 20,40,80")]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArgument,

    /// Names from `zassenhaus schemes`, or scheme files [default: those of
    /// mz6,lobatto4,lobatto6,gauss8,strang,srkn11b,a19 that apply; with levels strang,s6,s10,srkn11b]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_hint = ValueHint::FilePath)]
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
struct NamedScheme {
    name: String,
    stepper: Arc<dyn Stepper>,
}

const USUAL: &str = "mz6,lobatto4,lobatto6,gauss8,strang,srkn11b,a19";
const WITH_LEVELS: &str = "strang,s6,s10,srkn11b";

/// A reference that is any worse could not rank the schemes.
const WORST_ACCURACY: f64 = 1e-3;

impl Arguments {
    pub(crate) fn execute(mut self) -> Result<(), Failure> {
        self.steps.sort_unstable();
        self.steps.dedup();
        let file = self.problem.read(ProblemFile::evaluate)?;
        let locate = |error: Error| file.locate(&error);
        let problem = file.problem();
        let check = |scheme: &NamedScheme| {
            benchmark::check(problem, &scheme.stepper, self.nodes, &self.steps)
        };
        let schemes = if self.schemes.is_empty() {
            let names = if problem.levels() > 1 {
                WITH_LEVELS
            } else {
                USUAL
            };
            let mut schemes = named_schemes(names.split(','), problem)?;
            schemes.retain(|scheme| !matches!(check(scheme), Err(Error::UnsuitableScheme { .. })));
            schemes
        } else {
            // Deriving one scheme can take minutes, so every fault that needs none is found first.
            let arguments = self.schemes.iter().map(|name| name.trim());
            for argument in arguments.clone() {
                scheme_argument::check_name_suits(argument, problem)?;
            }
            let strang: Arc<dyn Stepper> = Arc::new(Strang);
            benchmark::check(problem, &strang, self.nodes, &self.steps).map_err(locate)?;
            named_schemes(arguments, problem)?
        };
        schemes.iter().try_for_each(check).map_err(locate)?;
        output::create_folder(&self.out)?;

        let benchmark = activity::during("computing the reference", |activity| {
            Benchmark::new(problem, self.nodes, activity)
        });
        let benchmark = benchmark.map_err(locate)?;
        let reference = benchmark.reference();
        console::remark("warning", reference.warnings());
        if reference.accuracy() > WORST_ACCURACY {
            let cause =
                format_args!("nothing can be compared, as the reference is only {reference}");
            return Err(Failure::work(cause));
        }

        let curves = activity::during("comparing", |activity| {
            self.curves(&benchmark, &schemes, activity)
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

    fn curves(
        &self,
        benchmark: &Benchmark,
        schemes: &[NamedScheme],
        activity: &Activity,
    ) -> Vec<Curve> {
        let measure = |scheme: &NamedScheme, steps: u64| {
            activity.report(format!("{} with {steps} steps", scheme.name));
            benchmark.measure(&scheme.stepper, steps)
        };
        let runs = if self.steps.is_empty() {
            cores::map(schemes, |scheme| {
                step_counts::measure_range(benchmark.bounds(), |steps| measure(scheme, steps))
            })
        } else {
            let jobs = (schemes.iter())
                .flat_map(|scheme| self.steps.iter().map(move |&steps| (scheme, steps)));
            let jobs: Vec<_> = jobs.collect();
            let runs = cores::map(&jobs, |&(scheme, steps)| measure(scheme, steps));
            runs.chunks(self.steps.len()).map(<[_]>::to_vec).collect()
        };
        let curve = |(scheme, runs): (&NamedScheme, _)| Curve::new(&scheme.name, runs);
        schemes.iter().zip(runs).map(curve).collect()
    }
}

/// Schemes that share a name are told apart by their arguments.
fn named_schemes<'a>(
    arguments: impl Iterator<Item = &'a str>,
    problem: &Problem,
) -> Result<Vec<NamedScheme>, Failure> {
    let mut schemes: Vec<(&str, Arc<dyn Stepper>)> = Vec::new();
    for argument in arguments {
        if schemes.iter().all(|(known, _)| *known != argument) {
            schemes.push((argument, scheme_argument::stepper_for(argument, problem)?));
        }
    }
    let scheme = |(argument, stepper): &(&str, Arc<dyn Stepper>)| {
        let namesakes = (schemes.iter()).filter(|(_, other)| other.name() == stepper.name());
        let is_unique = namesakes.count() == 1;
        NamedScheme {
            name: if is_unique { stepper.name() } else { argument }.into(),
            stepper: Arc::clone(stepper),
        }
    };
    Ok(schemes.iter().map(scheme).collect())
}
