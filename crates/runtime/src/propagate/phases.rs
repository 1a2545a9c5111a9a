//! Keeps the phase factors that recur from step to step, to save their sines and cosines.
//!
//! Those are the kinetic phases, and the phases of potential stages whose fields depend only on the
//! size of the step, apart from a ramp.

use num_complex::Complex64;

use zassenhaus_kernels::buffer::Buffer;

const MOST_SLOTS: usize = 32;
/// The memory for a cache's slots, though it always has one. Beyond this, computing a phase again
/// costs little more than fetching it.
const MOST_BYTES: usize = 32 << 20;

/// A slot that has gone unused for more steps than this is free. Step doubling returns to each of
/// its two step sizes within that many.
const STALE_AFTER: u64 = 3;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// `exp(−iτk²)` for this `τ`.
    Kinetic(f64),
    /// A field that recurs, and what decides its values.
    Field((usize, [f64; 2])),
}

struct Slot {
    phase: Option<Phase>,
    last_used: u64,
    factors: Buffer<Complex64>,
}

pub(crate) struct PhaseCache {
    slots: Vec<Slot>,
    points: usize,
    step: u64,
}

impl PhaseCache {
    pub(crate) fn new(points: usize) -> Self {
        let count = (MOST_BYTES / size_of::<Complex64>() / points).clamp(1, MOST_SLOTS);
        let slot = |_| Slot {
            phase: None,
            last_used: 0,
            factors: Buffer::reserved(points),
        };
        Self {
            slots: (0..count).map(slot).collect(),
            points,
            step: STALE_AFTER,
        }
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn begin_step(&mut self) {
        self.step += 1;
    }

    /// The factors of `phase`, which `fill` computes if they are not kept.
    pub(crate) fn get(
        &mut self,
        phase: Phase,
        fill: impl FnOnce(&mut [Complex64]),
    ) -> &[Complex64] {
        let kept = self.slots.iter().position(|slot| slot.phase == Some(phase));
        // Stages come round in a cycle, so a full cache does best to keep all but one slot as it is.
        let stale =
            || (self.slots.iter()).position(|slot| slot.last_used + STALE_AFTER < self.step);
        let index = kept.or_else(stale).unwrap_or(self.slots.len() - 1);
        let slot = &mut self.slots[index];
        if kept.is_none() {
            fill(slot.factors.claim(self.points));
            slot.phase = Some(phase);
        }
        slot.last_used = self.step;
        &slot.factors
    }
}
