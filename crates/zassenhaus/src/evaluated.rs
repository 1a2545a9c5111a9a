//! Runs any scheme at once, by evaluating the program that code generation would emit.

use zassenhaus_algebra::{Error, Scheme};
use zassenhaus_codegen::ir::{self, Call, Program};
use zassenhaus_runtime::stepper::{Formulas, Probe, Reading, Step, Stepper, Term};

/// A stepper for a scheme that has no generated code. It calls the same kernels, and is as fast.
///
/// ```
/// use zassenhaus::{Evaluated, Layout, Order, Scheme, Stepper};
///
/// let stepper = Evaluated::new(&Scheme::derive(Order::new(6)?, Layout::Gauss)?)?;
/// assert_eq!((stepper.name(), stepper.order()), ("gauss6", 6));
/// # Ok::<(), zassenhaus::algebra::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluated(Program);

impl Evaluated {
    /// Lowers `scheme`, trusting the order that it claims.
    ///
    /// # Errors
    ///
    /// If the scheme cannot be run, as when an exponent is not skew-Hermitian.
    pub fn new(scheme: &Scheme) -> Result<Self, Error> {
        Program::lower(scheme).map(Self)
    }

    /// Sets the order that error estimates assume, such as one that [`Scheme::verify`] found.
    #[must_use]
    pub fn with_order(mut self, order: u32) -> Self {
        self.0.order = order;
        self
    }
}

impl Stepper for Evaluated {
    fn name(&self) -> &str {
        &self.0.name
    }

    fn order(&self) -> u32 {
        self.0.order
    }

    fn formulas(&self) -> Formulas {
        let Program {
            probes,
            readings,
            fields,
            operators,
            ..
        } = &self.0;
        let kernels: Vec<Vec<(f64, &[u8])>> = (probes.iter())
            .map(|probe| match &probe.value {
                ir::Probe::Sample(_) => Vec::new(),
                ir::Probe::Integral(entries) => {
                    entries.iter().map(|(w, j)| (w.value, &j[..])).collect()
                }
            })
            .collect();
        let probes: Vec<Probe> = (probes.iter().zip(&kernels))
            .map(|(probe, kernel)| match probe.value {
                ir::Probe::Sample(time) => Probe::Sample(time.value),
                ir::Probe::Integral(_) => Probe::Integral(kernel),
            })
            .collect();
        let readings: Vec<Reading> = readings
            .iter()
            .map(|r| (r.value.0, &r.value.1[..]))
            .collect();
        let terms: Vec<Vec<Term>> = (fields.iter())
            .map(|field| {
                field
                    .value
                    .iter()
                    .map(|(c, h, eps, r)| (c.value, *h, *eps, &r[..]))
                    .collect()
            })
            .collect();
        let fields: Vec<&[Term]> = terms.iter().map(Vec::as_slice).collect();
        let operators: Vec<_> = operators
            .iter()
            .map(|operator| &operator.value[..])
            .collect();
        Formulas::new(&probes, &readings, &fields, &operators)
    }

    fn step(&self, step: &mut Step<'_>) {
        for call in &self.0.calls {
            match call {
                Call::Kinetic(fraction) => step.kinetic(fraction.value),
                Call::Potential(fields) => step.potential(fields),
                Call::Lanczos(operator) => step.lanczos(*operator),
            }
        }
    }
}
