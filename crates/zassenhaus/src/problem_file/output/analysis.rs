//! The spectra of what a run recorded.

use std::f64::consts::PI;

use num_complex::Complex64;
use zassenhaus_runtime::{Error, Spectrum, units};

use super::spectra::{Signal, Spectra};

#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    pub(crate) interval: f64,
    pub(crate) frequencies: Vec<f64>,
    /// One spectrum for each signal.
    pub(crate) values: Vec<Vec<f64>>,
    pub(crate) warnings: Vec<String>,
}

impl Analysis {
    /// The `columns` have a row at each of the request's times, and may have others between.
    pub(crate) fn new(request: &Spectra, columns: &[Vec<f64>]) -> Result<Self, Error> {
        let (times, window) = (&columns[0], request.window.1);
        let (start, last) = (request.times[0], request.times.len() - 1);
        let interval = (request.times[last] - start) / last as f64;
        let mut wanted = request.times.iter().peekable();
        let (even, between): (Vec<_>, Vec<_>) =
            (0..times.len()).partition(|&row| wanted.next_if_eq(&&times[row]).is_some());

        let mut analysis = Self {
            interval,
            frequencies: Vec::new(),
            values: Vec::new(),
            warnings: Vec::new(),
        };
        for &Signal {
            ref name,
            column,
            is_autocorrelation,
        } in &request.signals
        {
            let value = |row: usize| match is_autocorrelation {
                true => Complex64::new(columns[column][row], columns[column + 1][row]),
                false => columns[column][row].into(),
            };
            let samples: Vec<_> = even.iter().copied().map(value).collect();
            let spectrum = match is_autocorrelation {
                true => Spectrum::absorption(&samples, interval, window)?,
                false => Spectrum::power(
                    &Vec::from_iter(samples.iter().map(|z| z.re)),
                    interval,
                    window,
                )?,
            };
            let below = |end: f64| {
                spectrum
                    .frequencies()
                    .partition_point(|&frequency| frequency < end)
            };
            let shown = below(request.range[0])..below(request.range[1].next_up());
            analysis.frequencies = spectrum.frequencies()[shown.clone()].into();
            analysis.values.push(spectrum.values()[shown].into());

            let checks = (between.iter()).map(|&row| ((times[row] - start) / interval, value(row)));
            if is_aliased(&samples, checks) {
                analysis.warnings.push(format!(
                    "`{name}` has frequencies above {:.4}, which its samples cannot hold, so its spectrum may have false lines; raise `spectra.max`",
                    PI / interval.abs()
                ));
            }
        }
        Ok(analysis)
    }

    /// Each scale of frequency, with its column's name and its axis's. The most telling is last.
    /// There is an `epsilon` if the units are atomic.
    pub(crate) fn abscissae(
        &self,
        request: &Spectra,
        epsilon: Option<f64>,
    ) -> Vec<(&'static str, &'static str, Vec<f64>)> {
        let scales = [
            Some(("frequency", "angular frequency ω", 1.0)),
            epsilon.map(|epsilon| ("eV", "energy in eV", epsilon / units::EV)),
            (request.fundamental).map(|first| ("harmonic", "harmonic order", 1.0 / first)),
        ];
        let scaled = |factor: f64| self.frequencies.iter().map(|f| f * factor).collect();
        (scales.into_iter().flatten())
            .map(|(column, axis, factor)| (column, axis, scaled(factor)))
            .collect()
    }
}

/// Whether a signal, at places between its `samples`, is not what they interpolate to.
fn is_aliased(samples: &[Complex64], checks: impl Iterator<Item = (f64, Complex64)>) -> bool {
    /// Samples on each side in Lanczos's interpolation, which is good to 85% of their band.
    const REACH: usize = 12;
    /// The share of the signal's variation that may go unexplained, and the size of round-off.
    const MISFIT: f64 = 0.05;
    const NOISE: f64 = 1e-7;
    let sinc = |x: f64| {
        if x == 0.0 {
            1.0
        } else {
            (PI * x).sin() / (PI * x)
        }
    };
    let mean = samples.iter().sum::<Complex64>() / samples.len() as f64;
    let (mut misfit, mut allowed) = (0.0, 0.0);
    for (place, value) in checks {
        let first = (place as usize + 1).wrapping_sub(REACH);
        let Some(near) = samples.get(first..first.saturating_add(2 * REACH)) else {
            continue;
        };
        let weight = |offset: f64| sinc(offset) * sinc(offset / REACH as f64);
        let terms =
            (near.iter().zip(first..)).map(|(z, index)| (z - mean) * weight(place - index as f64));
        misfit += (value - mean - terms.sum::<Complex64>()).norm_sqr();
        allowed += (MISFIT * (value - mean).norm() + NOISE * (1.0 + mean.norm())).powi(2);
    }
    misfit > allowed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_beyond_the_band_is_noticed_between_the_samples() {
        for (share_of_band, expected) in [(0.0, false), (0.8, false), (1.3, true), (4.1, true)] {
            let at = |place: f64| 3.0 + Complex64::cis(PI * share_of_band * place);
            let samples: Vec<_> = (0..300).map(|index| at(index.into())).collect();
            let checks = (0..200)
                .map(|n| 1.37 * f64::from(n))
                .map(|place| (place, at(place)));
            assert_eq!(is_aliased(&samples, checks), expected, "{share_of_band}");
        }
    }
}
