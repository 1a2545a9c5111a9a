//! What the steps of a run have shown so far.

use zassenhaus_kernels::shape::AXES;

use super::limits::LimitShares;
use crate::report::StepReport;

/// A trouble is dated from when it came within this factor of its present size.
const DATING: f64 = 100.0;

/// The size of one kind of trouble, and when it began.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trouble {
    pub(crate) size: f64,
    pub(crate) since: f64,
    /// Its size at that time.
    pub(crate) first_size: f64,
}

impl Trouble {
    fn raise(&mut self, size: f64, time: f64) {
        // Errors past the norm of the state mean nothing more, and JSON cannot hold infinity.
        self.size = self.size.max(size).min(2.0);
        if self.size > DATING * self.first_size {
            (self.since, self.first_size) = (time, self.size);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    /// The greatest amplitudes at the limits of each axis.
    pub(crate) edge: [Trouble; AXES],
    pub(crate) boundary: [Trouble; AXES],
    /// The errors left where Lanczos or the quadrature gave up.
    pub(crate) lanczos: Trouble,
    pub(crate) quadrature: Trouble,
    /// The error from an aliased potential along each axis: what adds up in time, and what does not.
    pub(crate) aliasing: [[f64; 2]; AXES],
    /// The error from where the grid puts the potential's jumps.
    pub(crate) displacement: [f64; AXES],
    /// The time and the count of transforms when those were last looked at.
    pub(crate) looked_at: (f64, u64),
    /// The probabilities that the absorber of each axis has reflected and leaked.
    pub(crate) returned: [[f64; 2]; AXES],
    /// The probability that has passed the absorber at each end, and so wrapped round to the other.
    pub(crate) crossed: [[f64; 2]; AXES],
    /// The probability that each end has absorbed, though the potential would have turned it back.
    pub(crate) bound: [[f64; 2]; AXES],
    /// What each end had absorbed when those were last worked out.
    pub(crate) absorbed: [[f64; 2]; AXES],
    /// The error of fixed steps, measured when the state first reached the limits.
    pub(crate) step_error: Option<f64>,
}

impl Findings {
    pub(crate) fn record(&mut self, report: &StepReport, shares: LimitShares, time: f64) {
        let limits = self.edge.iter_mut().chain(&mut self.boundary);
        for (trouble, share) in limits.zip(shares.edge.iter().chain(&shares.boundary)) {
            trouble.raise(share.sqrt(), time);
        }
        self.lanczos.raise(self.lanczos.size + report.lanczos, time);
        self.quadrature
            .raise(self.quadrature.size + report.quadrature, time);
    }
}
