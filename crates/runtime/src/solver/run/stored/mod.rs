//! The headers of checkpoints, exactly as they are stored. A released format never changes.

pub(super) mod format_1;
pub(super) mod format_2;
