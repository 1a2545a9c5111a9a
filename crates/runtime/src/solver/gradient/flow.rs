//! Moves a state with whichever schemes a run took.

use super::schedule::{SLIVER, Stretch};
use crate::problem::Problem;
use crate::propagate::{FittedScheme, Overrides, Splitting, State, Transforms};
use crate::report::Error;
use crate::solver::control::Method;
use crate::solver::setting::Analysis;

pub(super) struct Flow<'a> {
    problem: &'a Problem,
    pub(super) analysis: Analysis,
    overrides: Overrides,
    /// The methods that have been set up so far. A run may have changed its scheme on the way.
    methods: Vec<Method>,
}

impl<'a> Flow<'a> {
    /// Goes on with the `method` that a run ended with.
    pub(super) fn new(problem: &'a Problem, analysis: Analysis, method: Method) -> Self {
        let overrides = method.scheme().map(|scheme| scheme.overrides.clone());
        Self {
            problem,
            analysis,
            overrides: overrides.unwrap_or_default(),
            methods: vec![method],
        }
    }

    /// The flow of `H†`. `None` without an absorber, when that is the flow of `H`.
    pub(super) fn adjoint(&self) -> Option<Self> {
        self.problem.absorber.as_ref().map(|_| Self {
            problem: self.problem,
            analysis: self.analysis.with_absorber_negated(self.problem),
            overrides: self.overrides.clone(),
            methods: Vec::new(),
        })
    }

    /// Takes `state` from one time to another within `stretch`, with the run's scheme, step and
    /// accuracy there.
    pub(super) fn carry(
        &mut self,
        transforms: &mut Transforms,
        state: &mut State,
        from: f64,
        to: f64,
        stretch: &Stretch,
    ) -> Result<(), Error> {
        if from == to {
            return Ok(());
        }
        // An exact method serves every stretch.
        let serves = |method: &Method| match (method.scheme(), &stretch.scheme) {
            (Some(_), Some(scheme)) => scheme.name() == method.name(),
            _ => true,
        };
        let known = self.methods.iter().position(serves);
        if let (None, Some(scheme)) = (known, &stretch.scheme) {
            let fitted = FittedScheme::new(
                self.problem,
                &self.analysis,
                scheme.clone(),
                &self.overrides,
            )?;
            let splitting = Splitting::new(self.problem, &self.analysis, transforms, fitted);
            self.methods.push(Method::Splitting(Box::new(splitting)));
        }
        let index = known.unwrap_or(self.methods.len() - 1);
        let longest = (1.0 + 2.0 * SLIVER) * stretch.step();
        self.methods[index].carry(
            transforms,
            state,
            from,
            to - from,
            longest,
            stretch.accuracy,
        );
        Ok(())
    }
}
