//! The memory that a run of a problem needs, whatever its scheme.

use zassenhaus_kernels::memory;

use crate::problem::Problem;
use crate::report::{Error, require_memory};

/// The states that a run fills: the initial one, the present one and two to look at it, and under a
/// tolerance four more.
const FILLED_STATES: [usize; 2] = [4, 8];

/// The states that it makes room for at its start and may never fill, for outputs and for the monitor.
const SPARE_STATES: usize = 8;

/// The bytes for each point of an axis: its wave numbers, phases and roots of unity, and the lines
/// on which the monitor looks between its points.
const AXIS_BYTES: usize = 208;

impl Problem {
    /// Refuses a problem whose states do not fit in memory, before any of them is made.
    pub fn check_memory(&self) -> Result<(), Error> {
        self.check_memory_for(false)
    }

    pub(crate) fn check_memory_for(&self, has_tolerance: bool) -> Result<(), Error> {
        self.require_memory(self.state_memory(has_tolerance), SPARE_STATES)
    }

    /// The bytes of the states that a run fills.
    pub(crate) fn state_memory(&self, has_tolerance: bool) -> usize {
        16 * self.length() * FILLED_STATES[usize::from(has_tolerance)]
    }

    /// Refuses work that will fill so many `bytes`, and make room for `spare_states` too. Room that
    /// is never filled takes no memory, but a limit on the address space counts it.
    pub(crate) fn require_memory(&self, bytes: usize, spare_states: usize) -> Result<(), Error> {
        require_memory(bytes)?;
        let axes: usize = self.grid.shape().iter().sum();
        let bytes = bytes + 16 * self.length() * spare_states + AXIS_BYTES * axes;
        let megabytes = bytes / 1_000_000;
        (memory::has_addresses(bytes).then_some(())).ok_or(Error::OutOfMemory { megabytes })
    }
}
