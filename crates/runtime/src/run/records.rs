//! Between the parts of a run and their stored types. Each is taken apart field by field, so that a new
//! field cannot be forgotten.

use num_complex::Complex64;

use super::driver::Adaptive;
use super::stored::format_2 as stored;
use crate::control::{ControlState, ErrorBudget, Selection};
use crate::diagnose::{Findings, Trouble};
use crate::kernels::fourier::Fourier;
use crate::propagate::{Space, State};

pub(super) fn store_state(
    state: &State,
    fourier: &Fourier,
    numbers: &mut Vec<f64>,
) -> stored::State {
    let start = numbers.len();
    numbers.extend(bytemuck::cast_slice::<_, f64>(&state.values));
    if state.space == Space::Momentum {
        let usual: &mut [Complex64] = bytemuck::cast_slice_mut(&mut numbers[start..]);
        let places = fourier.usual_order(usual.len() / fourier.shape().points());
        places
            .zip(&*state.values)
            .for_each(|(place, value)| usual[place] = *value);
    }
    numbers.extend(&state.pending_angles);
    stored::State {
        space: if state.space == Space::Position {
            stored::Space::Position
        } else {
            stored::Space::Momentum
        },
        pending_kinetic: state.pending_kinetic,
        has_pending_angles: !state.pending_angles.is_empty(),
        wave_numbers: state.wave_numbers,
        absorbed: state.absorbed,
    }
}

/// Takes the state's numbers off the front of `numbers`, whose length has been checked.
pub(super) fn restore_state(
    state: &mut State,
    stored: &stored::State,
    fourier: &Fourier,
    numbers: &mut &[f64],
) {
    let (points, mut take) = (fourier.shape().points(), |count| {
        numbers.split_off(..count).unwrap_or_default()
    });
    let usual: &[Complex64] = bytemuck::cast_slice(take(2 * state.values.len()));
    state.values.copy_from_slice(usual);
    state.space = if stored.space == stored::Space::Position {
        Space::Position
    } else {
        Space::Momentum
    };
    if state.space == Space::Momentum {
        let places = fourier.usual_order(usual.len() / points);
        state
            .values
            .iter_mut()
            .zip(places)
            .for_each(|(value, place)| *value = usual[place]);
    }
    state.pending_angles.clear();
    state
        .pending_angles
        .extend(take(points * usize::from(stored.has_pending_angles)));
    (state.pending_kinetic, state.wave_numbers, state.absorbed) =
        (stored.pending_kinetic, stored.wave_numbers, stored.absorbed);
}

pub(super) fn store_control(adaptive: &Adaptive<'_>) -> stored::Control {
    let ControlState {
        ref budget,
        step,
        unseen,
        gain,
        probation,
        advances,
        rejections,
    } = adaptive.controller.state;
    let ErrorBudget {
        tolerance,
        error,
        peak,
        omitted,
        growth,
        exposure,
        step: exposure_step,
        local,
        samples,
    } = *budget;
    stored::Control {
        is_default: adaptive.is_default,
        selection: adaptive
            .selection
            .as_ref()
            .map(|selection| (selection.advances, selection.step, selection.effort)),
        tolerance,
        step,
        error,
        unseen,
        peak,
        omitted,
        growth,
        exposure,
        exposure_step,
        local,
        samples,
        gain,
        probation,
        advances,
        rejections,
    }
}

pub(super) fn restore_control(
    adaptive: &mut Adaptive<'_>,
    stored: &stored::Control,
    may_loosen: bool,
) {
    let stored::Control {
        is_default,
        tolerance,
        step,
        error,
        unseen,
        peak,
        omitted,
        growth,
        exposure,
        exposure_step,
        local,
        samples,
        gain,
        probation,
        advances,
        rejections,
        selection,
    } = *stored;
    let budget = ErrorBudget {
        tolerance,
        error,
        peak,
        omitted,
        growth,
        exposure,
        step: exposure_step,
        local,
        samples,
    };
    adaptive.controller.state = ControlState {
        budget,
        step,
        unseen,
        gain,
        probation,
        advances,
        rejections,
    };
    adaptive.is_default = is_default && may_loosen;
    adaptive.selection = selection.map(|(advances, step, effort)| Selection {
        advances,
        step,
        effort,
        may_loosen: adaptive.is_default,
        may_diagonalise: true,
    });
}

pub(super) fn store_findings(findings: &Findings) -> stored::Findings {
    let trouble = |Trouble {
                       size,
                       since,
                       first_size,
                   }| [size, since, first_size];
    let Findings {
        edge,
        boundary,
        lanczos,
        quadrature,
        aliasing,
        displacement,
        looked_at,
        returned,
        crossed,
        bound,
        absorbed,
        step_error,
    } = *findings;
    stored::Findings {
        edge: edge.map(trouble),
        boundary: boundary.map(trouble),
        lanczos: trouble(lanczos),
        quadrature: trouble(quadrature),
        aliasing,
        displacement,
        looked_at,
        returned,
        crossed,
        bound,
        absorbed,
        step_error,
    }
}

pub(super) fn restore_findings(stored: &stored::Findings) -> Findings {
    let trouble = |[size, since, first_size]: [f64; 3]| Trouble {
        size,
        since,
        first_size,
    };
    let stored::Findings {
        edge,
        boundary,
        lanczos,
        quadrature,
        aliasing,
        displacement,
        looked_at,
        returned,
        crossed,
        bound,
        absorbed,
        step_error,
    } = *stored;
    Findings {
        edge: edge.map(trouble),
        boundary: boundary.map(trouble),
        lanczos: trouble(lanczos),
        quadrature: trouble(quadrature),
        aliasing,
        displacement,
        looked_at,
        returned,
        crossed,
        bound,
        absorbed,
        step_error,
    }
}
