//! The families on which the solver's constants may be tuned.

use std::f64::consts::FRAC_PI_2;

use super::draft::{Draft, Family, Forms, area};
use crate::random::Random;

pub(super) static FORMS: Forms = Forms {
    families: &[
        Family::of_levels("resonant pulse", resonant_pulse),
        Family::of_levels("detuned pulse", detuned_pulse),
        Family::of_levels("two photons", two_photons),
        Family::of_levels("wide gaps", wide_gaps),
        Family::of_levels("crossing in time", crossing_in_time),
        Family::of_levels("crossing in space", crossing_in_space),
        Family::of_levels("chirp", chirp),
        Family::of_levels("two colours", two_colours),
        Family::of_levels("modulated gap", modulated_gap),
        Family::of_levels("pump and probe", pump_and_probe),
        Family::scalar("scalar carrier", scalar_carrier),
        Family::scalar("shaken bump", shaken_bump),
    ],
    well: |x, random| match random.pick(&[0, 1, 2]) {
        0 => 0.5 * x.powi(2),
        1 => 0.5 * x.powi(2) + random.scale(1e-3, 1e-2) * x.powi(4),
        _ => {
            let softness = random.between(0.03, 0.09);
            0.5 / (softness * softness) * (1.0 - (-softness * x).exp()).powi(2)
        }
    },
    // The squared cosine repeats, so a short pulse of that shape would be a long one.
    envelope: |u, is_long, random| match is_long && random.chance(0.5) {
        true => (FRAC_PI_2 * u).cos().powi(2),
        false => (-random.between(4.0, 12.0) * u.powi(2)).exp(),
    },
    dipole: |x, random| match random.chance(0.5) {
        true => 1.0 + random.between(-0.25, 0.25) * x,
        false => (-random.between(0.02, 0.15) * x.powi(2)).exp(),
    },
    absorber: |u, random| match random.chance(0.5) {
        true => (u.powi(8), false),
        false => ((2.0 * u.abs() - 1.0).positive_part().powi(2), true),
    },
    parent: |level, _| level - 1,
};

fn resonant_pulse(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| 1.0);
    let field = draft.long_pulse(area(random)) * draft.angle(1.0).cos();
    draft.couple_all(field);
}

fn detuned_pulse(draft: &mut Draft, random: &mut Random) {
    let detuning = random.scale(2.0 / draft.duration, 0.4);
    draft.space_levels(|_| 1.0 + detuning * random.between(-1.0, 1.0));
    let field = draft.long_pulse(2.0 * area(random)) * draft.angle(1.0).cos();
    draft.couple_all(field);
}

/// A permanent dipole lets two photons bridge each gap, at a rate of about the field squared.
fn two_photons(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| 2.0);
    let area = (0.3 * area(random) * draft.duration).sqrt();
    let field = draft.long_pulse(area) * draft.angle(1.0).cos();
    let field = draft.signal(field);
    for level in 1..draft.levels {
        draft.couple(level, &field);
        let moment = random.between(1.5, 2.5) * (level % 2) as f64;
        draft.add(level, level, moment.into(), Some(&field));
    }
}

/// Nothing in the formulas is fast: only the gaps are.
fn wide_gaps(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| random.between(0.5, 1.5));
    let strength = (random.scale(0.01, 5.0) / draft.duration).sqrt();
    let coupling = match random.pick(&[0, 1, 2]) {
        0 => strength.into(),
        1 => draft.long_pulse(0.5 * strength * draft.duration),
        _ => strength * draft.angle(random.scale(1.0, 10.0) / draft.duration).cos(),
    };
    draft.couple_all(coupling);
}

/// Landau and Zener's linear sweep, with a slope for each level.
fn crossing_in_time(draft: &mut Draft, random: &mut Random) {
    let rate = 2.0 / draft.duration;
    for level in 1..draft.levels {
        let sweep = draft.time() - draft.duration * random.between(0.3, 0.7);
        let sweep = draft.signal(rate * sweep);
        let slope = random.between(0.5, 1.5) * if level % 2 == 1 { 1.0 } else { -0.5 };
        draft.add(level, level, slope.into(), Some(&sweep));
    }
    draft.couple_all((rate * random.scale(0.03, 0.5)).sqrt().into());
}

/// The first two surfaces cross within the packet, and any others lie far off.
fn crossing_in_space(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|level| {
        if level == 1 {
            0.0
        } else {
            random.between(0.5, 1.5)
        }
    });
    let slope = draft.trap.max(draft.duration.recip()) * random.between(0.3, 1.0);
    let x = draft.any_position() - random.between(-1.0, 1.0);
    draft.add(0, 0, slope * x.clone(), None);
    draft.add(1, 1, -slope * x, None);
    let strength = slope * random.scale(0.3, 3.0);
    // A static potential is solved by an exact method, so most of these vary a little.
    let coupling = match random.chance(0.3) {
        true => strength.into(),
        false => strength * (1.0 + 0.3 * draft.angle(3.0 / draft.duration).sin()),
    };
    draft.couple_all(coupling);
}

fn chirp(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| random.between(0.95, 1.05));
    let rate = random.pick(&[-1.0, 1.0]) * random.scale(0.05, 0.6) / draft.duration;
    let angle = draft.angle(1.0) + rate * (draft.time() - 0.5 * draft.duration).powi(2);
    let field = draft.long_pulse(3.0 * area(random)) * angle.cos();
    draft.couple_all(field);
}

/// Two overlapping pulses, each resonant with every other gap.
fn two_colours(draft: &mut Draft, random: &mut Random) {
    let colours = [random.between(0.5, 1.6), 1.0];
    draft.space_levels(|level| colours[level % 2]);
    let [first, second] = colours.map(|colour| {
        let centre = draft.duration * random.between(0.35, 0.65);
        let envelope = draft.pulse(centre, 0.35 * draft.duration, 2.0 * area(random));
        envelope * draft.angle(colour).cos()
    });
    draft.couple_all(first + second);
}

/// A static coupling, which is resonant only through a sideband of the modulation.
fn modulated_gap(draft: &mut Draft, random: &mut Random) {
    let sideband = random.pick(&[1.0, 1.0, 2.0]);
    draft.space_levels(|_| sideband);
    let modulation = random.between(0.5, 2.5) * draft.angle(1.0).cos();
    let modulation = draft.signal(modulation);
    for level in (1..draft.levels).step_by(2) {
        draft.add(level, level, 1.0.into(), Some(&modulation));
    }
    draft.couple_all((area(random) / draft.duration).into());
}

/// Two pulses of a few cycles, with a long wait before and between them.
fn pump_and_probe(draft: &mut Draft, random: &mut Random) {
    draft.space_levels(|_| random.between(0.95, 1.05));
    let half_width = random.scale(4.0, 0.15 * draft.duration);
    let [pump, probe] = [(0.15, 0.4), (0.6, 0.85)].map(|(early, late)| {
        let centre = draft.duration * random.between(early, late);
        draft.pulse(centre, half_width, 0.5 * area(random)) * draft.angle(1.0).cos()
    });
    draft.couple_all(pump + probe);
}

/// A laser that is far faster than the motion, and half the time a second that is resonant with it.
fn scalar_carrier(draft: &mut Draft, random: &mut Random) {
    let area = 0.4 * draft.duration * random.scale(0.05, 1.2);
    let mut field = draft.long_pulse(area) * draft.angle(1.0).cos();
    if random.chance(0.5) {
        let frequency = draft.trap;
        field = field + draft.long_pulse(random.between(0.3, 1.2)) * draft.angle(frequency).cos();
    }
    let (field, x) = (draft.signal(field), draft.any_position());
    let shape = match random.chance(0.5) {
        true => x,
        false => 2.0 * (0.5 * x).sin(),
    };
    draft.add(0, 0, shape, Some(&field));
}

/// A potential that does not separate.
fn shaken_bump(draft: &mut Draft, random: &mut Random) {
    let shift = random.between(0.2, 1.5) * draft.angle(1.0).sin();
    let x = draft.any_position() - draft.signal(shift);
    let height = draft.trap.max(draft.duration.recip()) * random.between(-2.0, 2.0);
    draft.add(0, 0, height * (-0.25 * x.powi(2)).exp(), None);
}
