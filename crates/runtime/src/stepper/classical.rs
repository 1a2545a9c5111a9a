//! Classical splittings, which are given by two lists of fractions.

use super::formulas::Formulas;
use super::interface::Stepper;
use super::sequence::{Stage, Step};
use crate::problem::PotentialClass;

/// The parts of a step that the stages take. Kinetic stages come first and last.
pub(crate) struct Fractions {
    pub(crate) kinetic: Vec<f64>,
    pub(crate) potential: Vec<f64>,
}

impl Fractions {
    /// Those of a stepper whose potential stages are each one sample of the potential.
    pub(crate) fn of(stepper: &dyn Stepper) -> Self {
        let (formulas, mut kinetic, mut potential) = (stepper.formulas(), Vec::new(), Vec::new());
        for stage in Step::record(&formulas, |step| stepper.step(step)) {
            match stage {
                Stage::Kinetic(fraction) => kinetic.push(fraction),
                Stage::Potential(fields) => {
                    potential.push(-formulas.fields[fields[0]][0].0.coefficient)
                }
                Stage::Lanczos(_) | Stage::Flow(..) => unreachable!("the splitting is classical"),
            }
        }
        Self { kinetic, potential }
    }
}

/// A classical splitting whose clock runs with the potential, rather than with the kinetic energy. Each
/// potential stage is then a flow in time, and samples nothing. The order stays the same.
pub(crate) struct WithFlows {
    pub(crate) name: &'static str,
    pub(crate) splitting: &'static dyn Stepper,
}

impl Stepper for WithFlows {
    fn name(&self) -> &str {
        self.name
    }

    fn order(&self) -> u32 {
        self.splitting.order()
    }

    fn order_for(&self, class: PotentialClass) -> Option<u32> {
        (self.splitting.order_for(class)).filter(|_| class == PotentialClass::Matrix)
    }

    fn formulas(&self) -> Formulas {
        Formulas::in_any_dimension(&[], &[], &[], &[])
    }

    fn step(&self, step: &mut Step<'_>) {
        let (Fractions { kinetic, potential }, mut clock) = (Fractions::of(self.splitting), 0.0);
        for (stage, &fraction) in kinetic.iter().enumerate() {
            step.kinetic(fraction);
            if let Some(fraction) = potential.get(stage) {
                let end = if stage + 1 == potential.len() {
                    1.0
                } else {
                    clock + fraction
                };
                step.flow(std::mem::replace(&mut clock, end), end);
            }
        }
    }
}
