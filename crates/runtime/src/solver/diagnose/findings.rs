//! What the steps of a run have shown so far.

use zassenhaus_kernels::shape::AXES;

use super::limits::LimitShares;
use crate::report::StepReport;

/// An error takes a new date once it has grown by this factor since its last one. So the date tells
/// when it came near its present size, rather than when it first rose above rounding.
const REDATING_GROWTH: f64 = 100.0;

/// The largest size so far of one kind of error, and the time that a warning gives for it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DatedError {
    pub(crate) size: f64,
    pub(crate) since: f64,
    /// Its size at the time `since`.
    pub(crate) first_size: f64,
}

impl DatedError {
    fn raise(&mut self, size: f64, time: f64) {
        // Two states of norm 1 are at most 2 apart. The cap also keeps infinity out of a
        // checkpoint's JSON.
        self.size = self.size.max(size).min(2.0);
        if self.size > REDATING_GROWTH * self.first_size {
            (self.since, self.first_size) = (time, self.size);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    /// For each axis, the greatest amplitudes at the edge of the spectrum and at the boundary.
    pub(crate) edge: [DatedError; AXES],
    pub(crate) boundary: [DatedError; AXES],
    /// The errors left where Lanczos or the quadrature gave up.
    pub(crate) lanczos: DatedError,
    pub(crate) quadrature: DatedError,
    /// The error from an aliased potential along each axis: what adds up in time, and what does not.
    pub(crate) aliasing: [[f64; 2]; AXES],
    /// The error from where the grid puts the potential's jumps.
    pub(crate) displacement: [f64; AXES],
    /// The time and the count of transforms at the last check of the potential.
    pub(crate) checked_at: (f64, u64),
    /// The probabilities that the absorber of each axis has reflected and leaked.
    pub(crate) returned: [[f64; 2]; AXES],
    /// The probability that has passed the absorber at each end, and so wrapped round to the other.
    pub(crate) crossed: [[f64; 2]; AXES],
    /// The probability that each end has absorbed, though the potential would have turned it back.
    pub(crate) bound: [[f64; 2]; AXES],
    /// The probability that each end had absorbed when `returned`, `crossed` and `bound` were last
    /// updated.
    pub(crate) absorbed: [[f64; 2]; AXES],
    /// The estimated error of a run of fixed steps, measured when its state first reached the
    /// limits.
    pub(crate) step_error: Option<f64>,
}

impl Findings {
    /// Takes in an advance that ended at `time`.
    pub(crate) fn record(&mut self, report: &StepReport, shares: LimitShares, time: f64) {
        let limits = self.edge.iter_mut().chain(&mut self.boundary);
        for (dated, share) in limits.zip(shares.edge.iter().chain(&shares.boundary)) {
            dated.raise(share.sqrt(), time);
        }
        self.lanczos.raise(self.lanczos.size + report.lanczos, time);
        self.quadrature
            .raise(self.quadrature.size + report.quadrature, time);
    }
}
