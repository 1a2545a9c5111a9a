//! Recovers the states of a run, from its end back to its start.
//!
//! A unitary run is simply stepped backwards. With an absorber that would amplify every error, so
//! the run keeps about `√steps` states as checkpoints, and each stretch between two is run forwards
//! again.

use super::flow::Flow;
use super::schedule::{Schedule, Stretch};
use crate::problem::Problem;
use crate::propagate::{State, Transforms};
use crate::report::Error;

/// The memory for the states of one repeated stretch. If they do not fit, only some are kept, and
/// the steps between those are repeated once more.
const MOST_BYTES: usize = 256 << 20;
/// This many states may be kept, however large they are.
const FEWEST_STATES: usize = 16;

pub(super) struct Replay<'a> {
    problem: &'a Problem,
    /// States with their times, in increasing order. A unitary run has only the one that steps
    /// backwards.
    kept: Vec<(f64, State)>,
    /// The advances so far, and how many lie between the kept states.
    advances: usize,
    spacing: usize,
}

impl<'a> Replay<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            kept: Vec::new(),
            advances: 0,
            spacing: 1,
        }
    }

    fn most_states(&self) -> usize {
        FEWEST_STATES.max(MOST_BYTES / (24 * self.problem.length()))
    }

    fn copy(&self, state: &State) -> State {
        let mut copy = State::reserved(self.problem);
        copy.copy_from(state);
        copy
    }

    /// Call with the state before each advance of the forward run. Whenever too many are kept,
    /// every other one is dropped.
    pub(super) fn watch(&mut self, t: f64, state: &State) {
        if self.problem.absorber.is_none() {
            return;
        }
        if self.advances.is_multiple_of(self.spacing) {
            self.kept.push((t, self.copy(state)));
        }
        self.advances += 1;
        if self.kept.len() > (2 * self.spacing).min(self.most_states()) {
            let mut keeps = [true, false].into_iter().cycle();
            self.kept.retain(|_| keeps.next() == Some(true));
            self.spacing *= 2;
        }
    }

    pub(super) fn end_with(&mut self, state: State) {
        self.kept.push((self.problem.end, state));
    }

    /// The state at time `t`, which lies in `stretch`. The checkpoints after `t` are dropped.
    pub(super) fn state_at(
        &mut self,
        t: f64,
        schedule: &Schedule,
        stretch: &Stretch,
        flow: &mut Flow<'_>,
        transforms: &mut Transforms,
    ) -> Result<&State, Error> {
        if self.problem.absorber.is_none() {
            let (time, state) = &mut self.kept[0];
            flow.carry(transforms, state, std::mem::replace(time, t), t, stretch)?;
            return Ok(state);
        }
        let earlier = self.kept.partition_point(|kept| kept.0 <= t);
        self.kept.truncate(earlier.max(1));
        let (start, from) = &self.kept[self.kept.len() - 1];
        if *start == t {
            return Ok(&self.kept[self.kept.len() - 1].1);
        }
        let (mut time, mut state) = (*start, self.copy(from));
        let count = schedule.steps(time, t).count();
        let spacing = if count <= self.most_states() {
            1
        } else {
            count.isqrt()
        };
        for (taken, (stretch, end)) in schedule.steps(time, t).enumerate() {
            flow.carry(transforms, &mut state, time, end, stretch)?;
            if (taken + 1) % spacing == 0 || end == t {
                self.kept.push((end, self.copy(&state)));
            }
            time = end;
        }
        Ok(&self.kept[self.kept.len() - 1].1)
    }
}
