//! The runs of the paper's experiments, read from the numbers that it published.

use std::str::FromStr;

use super::method::Method;

/// The span of time.
pub(super) const END: f64 = 2.5;

/// ε, wherever it is not what varies.
const EPSILON: f64 = 0.01;

/// The paper's Lanczos iterations for 𝒲^[2], where its steps are large and where they are small.
const AT_LARGE_STEPS: usize = 5;
const AT_SMALL_STEPS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Experiment {
    LargeSteps,
    AgainstStep,
    AgainstEpsilon(Scaling),
}

/// How the step shrinks with ε.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scaling {
    /// `h = 2ε`, on `20/ε` points.
    Linear,
    /// `h = √ε/2`, on `10/ε` points.
    Root,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Case {
    pub(super) experiment: Experiment,
    pub(super) method: Method,
    pub(super) epsilon: f64,
    pub(super) points: usize,
    pub(super) steps: u64,
    pub(super) published: Published,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Published {
    pub(super) error: Option<f64>,
    pub(super) energy_error: Option<f64>,
    pub(super) seconds: Option<f64>,
}

impl Case {
    /// Every published run, and the corrected scheme wherever the printed one was run.
    pub(super) fn all() -> Vec<Self> {
        let table = rows(include_str!("../../../data/large-steps.csv"));
        let by_step = rows(include_str!("../../../data/error-against-step.csv"));
        let by_epsilon = rows(include_str!("../../../data/error-against-epsilon.csv"));
        let published: Vec<Self> = (table.map(|row| Self::of_steps(Experiment::LargeSteps, &row)))
            .chain(by_step.map(|row| Self::of_steps(Experiment::AgainstStep, &row)))
            .chain(by_epsilon.map(|row| Self::of_epsilon(&row)))
            .collect();

        let printed = published.iter().filter(|case| case.method == Method::Iks);
        let corrected = printed.map(|case| Self {
            method: Method::IksCorrected,
            published: Published::default(),
            ..*case
        });
        published.iter().copied().chain(corrected).collect()
    }

    /// From `method,points,steps,l2_error,energy_error,seconds`.
    fn of_steps(experiment: Experiment, row: &[&str]) -> Self {
        Self {
            experiment,
            method: method(row[0]),
            epsilon: EPSILON,
            points: number(row[1]),
            steps: number(row[2]),
            published: Published {
                error: Some(number(row[3])),
                energy_error: Some(number(row[4])),
                seconds: Some(number(row[5])),
            },
        }
    }

    /// From `method,sigma,c,epsilon,l2_error`, where `h = ε^sigma/c`.
    fn of_epsilon(row: &[&str]) -> Self {
        let [sigma, c, epsilon, error]: [f64; 4] = [1, 2, 3, 4].map(|column| number(row[column]));
        let (scaling, resolution) = match sigma {
            1.0 => (Scaling::Linear, 20.0),
            _ => (Scaling::Root, 10.0),
        };
        Self {
            experiment: Experiment::AgainstEpsilon(scaling),
            method: method(row[0]),
            epsilon,
            points: (resolution / epsilon).ceil() as usize,
            steps: (END * c / epsilon.powf(sigma)).ceil() as u64,
            published: Published {
                error: Some(error),
                ..Published::default()
            },
        }
    }

    /// The Lanczos iterations for 𝒲^[2].
    pub(super) fn iterations(&self) -> usize {
        match self.experiment {
            Experiment::LargeSteps | Experiment::AgainstEpsilon(Scaling::Root) => AT_LARGE_STEPS,
            Experiment::AgainstStep | Experiment::AgainstEpsilon(Scaling::Linear) => AT_SMALL_STEPS,
        }
    }

    /// FFTs times grid points, roughly.
    pub(super) fn work(&self) -> u64 {
        self.steps * (self.method.ffts_per_step() * self.points) as u64
    }
}

/// The cells of each line after the credit and the headings.
fn rows(csv: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = csv.lines().filter(|line| !line.starts_with('#')).skip(1);
    lines.map(|line| line.split(',').collect())
}

fn number<T: FromStr>(cell: &str) -> T {
    let number = cell.parse().ok();
    number.expect("the tests read the bundled data")
}

fn method(cell: &str) -> Method {
    let method = Method::ALL.into_iter().find(|method| method.name() == cell);
    method.expect("the tests read the bundled data")
}
