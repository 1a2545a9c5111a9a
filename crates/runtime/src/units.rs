//! Laboratory units in atomic units, from the CODATA values of 2022.
//!
//! Multiply to come into atomic units, and divide to leave them. They hold for a problem with
//! `ε = 1` whose masses are in electron masses.
//!
//! ```
//! use zassenhaus_runtime::units::{self, EV, NANOMETRE, WATT_PER_CM2};
//!
//! assert_eq!(format!("{:.4}", units::photon_energy(800.0 * NANOMETRE) / EV), "1.5498");
//! assert_eq!(format!("{:.4}", units::peak_field(1e14 * WATT_PER_CM2)), "0.0534");
//! ```

use std::f64::consts::{PI, TAU};

/// The SI units, which all others are made from.
const JOULE: f64 = 1.0 / 4.359_744_722_206_0e-18;
const METRE: f64 = 1.0 / 5.291_772_105_44e-11;
const SECOND: f64 = 1.0 / 2.418_884_326_586_4e-17;
const COULOMB: f64 = 1.0 / 1.602_176_634e-19;
const AVOGADRO: f64 = 6.022_140_76e23;

/// 10⁻¹⁸ s.
pub const ATTOSECOND: f64 = 1e-18 * SECOND;
/// 10⁻¹⁵ s.
pub const FEMTOSECOND: f64 = 1e-15 * SECOND;
/// 10⁻¹² s.
pub const PICOSECOND: f64 = 1e-12 * SECOND;

/// 10⁻¹⁰ m.
pub const ANGSTROM: f64 = 1e-10 * METRE;
/// 10⁻⁹ m.
pub const NANOMETRE: f64 = 1e-9 * METRE;

/// The electronvolt.
pub const EV: f64 = JOULE / COULOMB;
/// The energy of a photon with a wave number of 1 cm⁻¹.
pub const WAVENUMBER: f64 = photon_energy(1e-2 * METRE);
/// The energy of one kelvin.
pub const KELVIN: f64 = 1.380_649e-23 * JOULE;
/// A kilojoule for each mole, as the energy of one molecule.
pub const KJ_PER_MOL: f64 = 1e3 * JOULE / AVOGADRO;
/// The same for a thermochemical kilocalorie.
pub const KCAL_PER_MOL: f64 = 4.184 * KJ_PER_MOL;

/// The unified atomic mass unit.
pub const DALTON: f64 = 1.660_539_068_92e-27 / 9.109_383_713_9e-31;
/// The mass of the proton.
pub const PROTON_MASS: f64 = 1_836.152_673_426;

/// The speed of light, which is the inverse of the fine-structure constant.
pub const SPEED_OF_LIGHT: f64 = 137.035_999_177;
/// An electric field of 1 V/m.
pub const VOLT_PER_METRE: f64 = EV / METRE;
/// The debye, a dipole moment.
pub const DEBYE: f64 = 1e-21 / 299_792_458.0 * COULOMB * METRE;
/// An intensity of 1 W/cm². As is usual in strong-field physics, the atomic unit is the mean
/// intensity of a linearly polarised wave whose peak field is 1: about 3.51·10¹⁶ W/cm².
pub const WATT_PER_CM2: f64 = 8.0 * PI / SPEED_OF_LIGHT * 1e4 * JOULE / (SECOND * METRE * METRE);

/// The energy of a photon of this wavelength in vacuum, which is also its angular frequency.
pub const fn photon_energy(wavelength: f64) -> f64 {
    TAU * SPEED_OF_LIGHT / wavelength
}

/// The peak field of a linearly polarised wave of this mean intensity.
pub fn peak_field(intensity: f64) -> f64 {
    intensity.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// CODATA lists these apart from the values that define the constants.
    #[test]
    fn derived_units_match_the_published_relationships() {
        for (ours, published) in [
            (1.0 / EV, 27.211_386_245_981),
            (1.0 / WAVENUMBER, 219_474.631_363_14),
            (1.0 / KELVIN, 315_775.024_803_98),
            (1.0 / VOLT_PER_METRE, 5.142_206_751_12e11),
            (1.0 / DALTON, 5.485_799_090_441e-4),
            (PROTON_MASS / DALTON, 1.007_276_466_578_9),
            (1.0 / DEBYE, 8.478_353_619_8e-30 * 299_792_458e21),
            (SPEED_OF_LIGHT, 2_997.924_58 * ANGSTROM / FEMTOSECOND),
            // ε₀cE²/2, in W/cm².
            (
                1.0 / WATT_PER_CM2,
                0.5e-4 * 8.854_187_818_8e-12 * 299_792_458.0 / VOLT_PER_METRE.powi(2),
            ),
        ] {
            assert!(
                (ours / published - 1.0).abs() < 1e-10,
                "{ours} is not {published}"
            );
        }
    }
}
