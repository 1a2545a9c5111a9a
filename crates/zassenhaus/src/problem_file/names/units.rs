//! The names that `units = "atomic"` defines.

use zassenhaus_runtime::units::*;
use zassenhaus_runtime::{Expr, ExprError, Scope};

const UNITS: [(&[&str], f64); 23] = [
    (&["as", "attosecond"], ATTOSECOND),
    (&["fs"], FEMTOSECOND),
    (&["ps"], PICOSECOND),
    (&["ns"], 1e3 * PICOSECOND),
    (&["bohr", "hartree", "electron_mass"], 1.0),
    (&["pm"], 1e-3 * NANOMETRE),
    (&["angstrom", "Å", "\u{212b}"], ANGSTROM),
    (&["nm"], NANOMETRE),
    (&["um", "µm", "μm"], 1e3 * NANOMETRE),
    (&["meV"], 1e-3 * EV),
    (&["eV"], EV),
    (&["wavenumber", "invcm"], WAVENUMBER),
    (&["kelvin"], KELVIN),
    (&["kJ_per_mol"], KJ_PER_MOL),
    (&["kcal_per_mol"], KCAL_PER_MOL),
    (&["amu", "dalton"], DALTON),
    (&["proton_mass"], PROTON_MASS),
    (&["speed_of_light"], SPEED_OF_LIGHT),
    (&["debye"], DEBYE),
    (&["V_per_m"], VOLT_PER_METRE),
    (&["MV_per_cm"], 1e8 * VOLT_PER_METRE),
    (&["V_per_angstrom"], 1e10 * VOLT_PER_METRE),
    (&["W_per_cm2"], WATT_PER_CM2),
];

/// Defines each name that the file has not `taken` for its own.
pub(super) fn define(scope: &mut Scope, taken: impl Fn(&str) -> bool) -> Result<(), ExprError> {
    for (names, value) in UNITS {
        (names.iter().filter(|name| !taken(name)))
            .try_for_each(|name| scope.define(name, value.into()))?;
    }
    let conversions = [
        (
            "photon_energy",
            (|wavelength| photon_energy(1.0) / wavelength) as fn(&Expr) -> Expr,
        ),
        ("peak_field", |intensity| peak_field(1.0) * intensity.sqrt()),
    ];
    (conversions.into_iter().filter(|(name, _)| !taken(name)))
        .try_for_each(|(name, function)| scope.define_function(name, function))
}
