//! The methods of the paper's experiments, as it ran them.

use std::sync::LazyLock;

use zassenhaus_algebra::Scheme;
use zassenhaus_runtime::schemes::{Biks, Cf6x5opt};
use zassenhaus_runtime::{Problem, Solver};

use crate::Evaluated;

/// The paper samples its integrals at this many Gauss–Legendre nodes.
const NODES: usize = 11;

/// Its Lanczos iterations for the central exponent.
const CENTRAL_ITERATIONS: usize = 2;

static PRINTED: LazyLock<Evaluated> =
    LazyLock::new(|| evaluated(include_str!("../../../data/mz6-as-printed.txt")));
static CORRECTED: LazyLock<Evaluated> =
    LazyLock::new(|| evaluated(include_str!("../../../data/mz6-corrected.txt")));

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    /// The paper's sixth-order scheme as it is printed, which is how its figures were computed.
    Iks,
    /// The same without its two misprints. The paper has no numbers for it.
    IksCorrected,
    Biks,
    /// CF6:5Opt, with this many Lanczos iterations.
    Af(usize),
}

impl Method {
    pub(super) const ALL: [Self; 6] = [
        Self::Iks,
        Self::IksCorrected,
        Self::Biks,
        Self::Af(10),
        Self::Af(25),
        Self::Af(50),
    ];

    pub(super) fn name(self) -> String {
        match self {
            Self::Iks => "IKS".into(),
            Self::IksCorrected => "IKS corrected".into(),
            Self::Biks => "BIKS".into(),
            Self::Af(iterations) => format!("AF{iterations}"),
        }
    }

    /// `iterations` is for the exponents next to the central one, in the methods that have them.
    pub(super) fn solver(self, problem: &Problem, iterations: usize) -> Solver<'_> {
        let solver = Solver::new(problem).lanczos_iterations([iterations, CENTRAL_ITERATIONS]);
        match self {
            Self::Iks => solver.scheme(&*PRINTED).nodes(NODES),
            Self::IksCorrected => solver.scheme(&*CORRECTED).nodes(NODES),
            Self::Biks => solver.scheme(Biks),
            Self::Af(iterations) => solver.scheme(Cf6x5opt).lanczos_iterations([iterations]),
        }
    }

    /// Roughly, to put the dearest runs first and to leave out those that take minutes.
    pub(super) fn ffts_per_step(self) -> usize {
        match self {
            Self::Af(iterations) => 10 * iterations,
            _ => 50,
        }
    }
}

fn evaluated(source: &str) -> Evaluated {
    let stepper = Scheme::parse(source).and_then(|scheme| Evaluated::new(&scheme));
    stepper.expect("the tests run the bundled schemes")
}
