//! Families on which no constant of the solver may be tuned. They share no form of well, envelope,
//! dipole or given absorber with the tuning set, and their levels form trees rather than chains.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::draft::{Draft, Family, Forms, area};
use crate::random::Random;

pub(super) static FORMS: Forms = Forms {
    families: &[
        Family::of_levels("rotating field", rotating_field),
        Family::of_levels("Raman pair", raman_pair),
        Family::of_levels("three photons", three_photons),
        Family::of_levels("ramped coupling", ramped_coupling),
        Family::of_levels("repeated passage", repeated_passage),
        Family::of_levels("saturating crossing", saturating_crossing),
        Family::of_levels("warbling carrier", warbling_carrier),
        Family::of_levels("square pulses", square_pulses),
        Family::of_levels("pulse train", pulse_train),
        Family::of_levels("travelling wave", travelling_wave),
        Family::scalar("breathing trap", breathing_trap),
        Family::scalar("running lattice", running_lattice),
    ],
    well: |x, random| {
        let size = random.between(3.0, 7.0);
        match random.pick(&[0, 1, 2]) {
            0 => size * size * (1.0 - (x / size).cos()),
            1 => size * (x.powi(2) + size * size).sqrt() - size * size,
            _ => 2.0 * size * size * (0.5 / size * x).tanh().powi(2),
        }
    },
    envelope: |u, _, random| match random.pick(&[0, 1, 2]) {
        0 => (random.between(4.0, 8.0) * u).sech(),
        1 => (1.0 + random.between(6.0, 20.0) * u.powi(2)).powi(-2),
        _ => {
            let edge = random.between(6.0, 15.0);
            (edge * (u.clone() + 0.6)).tanh() - (edge * (u - 0.6)).tanh()
        }
    },
    dipole: |x, random| match random.chance(0.5) {
        true => (random.between(0.2, 0.6) * x + random.between(-0.5, 0.5)).cos(),
        false => 1.0 + random.between(-0.6, 0.6) * (0.5 * x).tanh(),
    },
    absorber: |u, random| match random.chance(0.5) {
        true => ((FRAC_PI_2 * u).sin().powi(12), false),
        false => ((2.0 * u.powi(2) - 0.8).positive_part().powi(3), true),
    },
    parent: |level, random| random.between(0.0, level as f64) as usize,
};

/// A complex carrier, so that the size of the coupling shows no oscillation.
fn rotating_field(draft: &mut Draft, random: &mut Random) {
    let detuning = 3.0 / draft.duration;
    draft.space_levels(|_| 1.0 + detuning * random.between(-1.0, 1.0));
    let field = draft.long_pulse(0.5 * area(random)) * draft.angle(1.0).cis();
    draft.couple_all(field);
}

/// Two carriers whose beat bridges the gaps, as the square of their sum drives the levels.
fn raman_pair(draft: &mut Draft, random: &mut Random) {
    let beat = random.between(0.15, 0.6);
    draft.space_levels(|_| beat);
    let light = draft.angle(1.0).cos() + draft.angle(1.0 - beat).cos();
    let coupling = draft.long_pulse(area(random)) * light.powi(2);
    draft.couple_all(coupling);
}

/// The field shifts the gap by three quarters of its square, for which the levels allow.
fn three_photons(draft: &mut Draft, random: &mut Random) {
    let field = (2.0 * area(random) / draft.duration).cbrt();
    draft.space_levels(|_| 3.0 - 0.75 * field * field);
    let field = field * draft.angle(1.0).sin();
    draft.couple_all(field);
}

/// Wide gaps under a coupling that is switched on slowly.
fn ramped_coupling(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| random.scale(0.3, 2.5));
    let strength = (random.scale(0.003, 2.0) / draft.duration).sqrt();
    let progress = draft.time() / draft.duration - random.between(0.0, 0.7);
    draft.couple_all(strength * (1.0 + (random.scale(1.0, 20.0) * progress).tanh()));
}

/// Stückelberg's interference: the levels are swept through one another several times.
fn repeated_passage(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| random.between(0.0, 0.6));
    let frequency = TAU * random.between(0.7, 4.0) / draft.duration;
    let sweep = draft.angle(frequency).sin();
    let sweep = draft.signal(sweep);
    for level in 1..draft.levels {
        draft.add(level, level, random.between(0.7, 1.5).into(), Some(&sweep));
    }
    draft.couple_all((frequency * random.scale(0.01, 0.15)).sqrt().into());
}

/// Demkov and Kunike's model, with a crossing that comes at another time at each position.
fn saturating_crossing(draft: &mut Draft, random: &mut Random) {
    let width = draft.duration * random.between(0.05, 0.25);
    let sweep = draft.signal(((draft.time() - 0.5 * draft.duration) / width).tanh());
    for level in 1..draft.levels {
        draft.add(level, level, random.between(-1.5, 1.5).into(), Some(&sweep));
        let tilt = random.between(-1.0, 1.0) / draft.duration * draft.any_position();
        draft.add(level, level, tilt, None);
    }
    let coupling = draft.long_pulse(2.0 * area(random));
    draft.couple_all(coupling);
}

/// A carrier whose phase is modulated, with each gap on the carrier or on a sideband.
fn warbling_carrier(draft: &mut Draft, random: &mut Random) {
    let warble = random.scale(0.03, 0.3);
    draft.space_levels(|_| 1.0 + warble * random.pick(&[-1.0, 0.0, 1.0]));
    let angle = draft.angle(1.0) + random.between(0.8, 2.0) * draft.angle(warble).sin();
    let field = draft.long_pulse(2.0 * area(random)) * angle.sin();
    draft.couple_all(field);
}

/// Ramsey's two pulses, switched on and off at once.
fn square_pulses(draft: &mut Draft, random: &mut Random) {
    let detuning = 5.0 / draft.duration;
    draft.space_levels(|_| 1.0 + detuning * random.between(-1.0, 1.0));
    let length = draft.duration * random.scale(0.04, 0.3);
    let [first, second] = [0.0, 0.5].map(|earliest| {
        let from = draft.duration * (earliest + random.between(0.02, 0.18));
        draft.window(from, from + length)
    });
    let field = 0.5 * area(random) / length * (first + second) * draft.angle(1.0).sin();
    draft.couple_all(field);
}

/// Kicks without a carrier, which add up since each gap is a multiple of their rate.
fn pulse_train(draft: &mut Draft, random: &mut Random) {
    let rate = random.scale(0.15, 0.4);
    draft.space_levels(|_| rate * random.pick(&[1.0, 2.0, 3.0]));
    let sharpness = random.between(5.0, 20.0);
    let kicks = (sharpness * (draft.angle(rate).cos() - 1.0)).exp();
    let height = 0.5 * area(random) * (TAU * sharpness).sqrt() / draft.duration;
    draft.couple_all(height * kicks);
}

/// A coupling that is not written as a product of a shape and a signal.
fn travelling_wave(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| 1.0);
    let envelope = draft.long_pulse(area(random));
    let envelope = draft.signal(envelope);
    for level in 1..draft.levels {
        let wave = (random.between(-0.7, 0.7) * draft.any_position() - draft.angle(1.0)).cos();
        draft.add(draft.parent(level), level, wave, Some(&envelope));
    }
}

/// A curvature that oscillates fast, as in Paul's trap, and beats.
fn breathing_trap(draft: &mut Draft, random: &mut Random) {
    let second = random.between(0.6, 1.4);
    let beat = draft.angle(1.0).sin() * draft.angle(second).cos();
    let signal = draft.signal(random.scale(0.02, 0.3) * (1.0 - second).abs() * beat);
    let shape = 8.0 * (1.0 - (0.35 * draft.any_position()).cos());
    draft.add(0, 0, shape, Some(&signal));
}

/// A lattice that sweeps past the packet, in a pulse.
fn running_lattice(draft: &mut Draft, random: &mut Random) {
    let area = 0.3 * draft.duration * random.scale(0.03, 0.8);
    let envelope = draft.long_pulse(area);
    let envelope = draft.signal(envelope);
    let wave = (random.between(0.4, 1.2) * draft.any_position() - draft.angle(1.0)).sin();
    draft.add(0, 0, wave, Some(&envelope));
}
