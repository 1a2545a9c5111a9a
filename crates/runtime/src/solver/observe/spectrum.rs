//! Windowed spectra of what a run records at even times.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rustfft::FftPlanner;

use crate::report::{Error, require};

/// A record is padded with zeros to at least this many times its length, so that several
/// frequencies fall on each peak.
const PADDING: usize = 4;

/// The weight that fades a record out towards its ends, so that a strong line does not hide weak ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Window {
    /// `cos²(πs/2)`, where `s` goes from 0 at the centre to 1 at the ends.
    #[default]
    Hann,
    /// `0.42 + 0.5 cos πs + 0.08 cos 2πs`: wider lines with lower side lobes.
    Blackman,
    /// No fading, for a signal that dies away by itself.
    Rectangular,
}

impl Window {
    fn weight(self, s: f64) -> f64 {
        match self {
            Self::Hann => 0.5 + 0.5 * (PI * s).cos(),
            Self::Blackman => 0.42 + 0.5 * (PI * s).cos() + 0.08 * (TAU * s).cos(),
            Self::Rectangular => 1.0,
        }
    }
}

/// Values at evenly spaced angular frequencies, which rise from `−π/|interval|` to `π/|interval|`.
///
/// Samples must be close enough for the signal to hold nothing outside that band.
///
/// ```
/// use zassenhaus_runtime::{Spectrum, Window};
///
/// let dipole: Vec<_> = (0..=1000).map(|n| (3.0 * 0.1 * f64::from(n)).sin()).collect();
/// let spectrum = Spectrum::power(&dipole, 0.1, Window::Hann)?;
/// let lines = spectrum.frequencies().iter().zip(spectrum.values());
/// let (peak, _) = lines.max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
/// assert!((peak.abs() - 3.0).abs() < 0.01);
/// # Ok::<(), zassenhaus_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    frequencies: Vec<f64>,
    values: Vec<f64>,
}

impl Spectrum {
    /// `|∫ w(t) (f(t) − f̄) e^{iωt} dt|²`, with the window `w` centred on the record and `f̄` the mean
    /// under it. For the dipole acceleration this is the spectrum of high harmonics.
    ///
    /// # Errors
    ///
    /// There are fewer than three samples, or the interval is zero or not finite.
    pub fn power(samples: &[f64], interval: f64, window: Window) -> Result<Self, Error> {
        let weights = weights(samples.len(), interval, |part| {
            window.weight(2.0 * part - 1.0)
        })?;
        let weighted = weights.iter().zip(samples);
        let mean = weighted.clone().map(|(w, f)| w * f).sum::<f64>() / weights.iter().sum::<f64>();
        let terms = weighted.map(|(w, f)| Complex64::from(w * (f - mean)));
        Ok(Self::of(terms.collect(), interval, |sum| sum.norm_sqr()))
    }

    /// `Re ∫ w(t) C(t) e^{iωt} dt / π` for the autocorrelation `C(t) = ⟨u(0)|u(t)⟩`, with the
    /// window centred on the start.
    ///
    /// Under a static potential it has a line at `E/ε` for each energy `E`, whose area is the
    /// population of that level. Times the photon's energy, it is proportional to the cross-section.
    ///
    /// # Errors
    ///
    /// As for [`power`](Self::power).
    pub fn absorption(
        autocorrelation: &[Complex64],
        interval: f64,
        window: Window,
    ) -> Result<Self, Error> {
        let weights = weights(autocorrelation.len(), interval, |part| window.weight(part))?;
        let terms = weights.iter().zip(autocorrelation).map(|(w, c)| w * c);
        Ok(Self::of(terms.collect(), interval, |sum| sum.re / PI))
    }

    /// The angular frequencies. They depend only on the interval and the number of samples.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The value at each frequency.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The `value` of `Σ terms[n] e^{iωn·interval}` at each frequency.
    fn of(mut terms: Vec<Complex64>, interval: f64, value: fn(Complex64) -> f64) -> Self {
        let length = (PADDING * terms.len()).next_power_of_two();
        terms.resize(length, Complex64::ZERO);
        let mut planner = FftPlanner::new();
        match interval > 0.0 {
            true => planner.plan_fft_inverse(length).process(&mut terms),
            false => planner.plan_fft_forward(length).process(&mut terms),
        }
        terms.rotate_right(length / 2);
        let spacing = TAU / (length as f64 * interval.abs());
        let frequency = |index| (index as f64 - (length / 2) as f64) * spacing;
        Self {
            frequencies: (0..length).map(frequency).collect(),
            values: terms.into_iter().map(value).collect(),
        }
    }
}

/// The weights of the trapezoidal rule, times a `window` of the part of the record that has passed.
fn weights(count: usize, interval: f64, window: impl Fn(f64) -> f64) -> Result<Vec<f64>, Error> {
    require(count >= 3, "the number of samples", count, "at least 3")?;
    require(
        interval.is_normal(),
        "the interval",
        interval,
        "finite and not zero",
    )?;
    let weight = |index| {
        let share = if index == 0 || index == count - 1 {
            0.5
        } else {
            1.0
        };
        share * interval.abs() * window(index as f64 / (count - 1) as f64)
    };
    Ok((0..count).map(weight).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(spectrum: &Spectrum) -> impl Iterator<Item = (f64, f64)> {
        (spectrum.frequencies.iter().copied()).zip(spectrum.values.iter().copied())
    }

    #[test]
    fn a_gaussian_autocorrelation_gives_a_gaussian_line_in_either_direction_of_time() {
        for interval in [0.1, -0.1] {
            let at = |t: f64| Complex64::new(-t * t / 2.0, -3.0 * t).exp();
            let samples: Vec<_> = (0..100).map(|n| at(f64::from(n) * interval)).collect();
            let spectrum = Spectrum::absorption(&samples, interval, Window::Rectangular).unwrap();
            for (frequency, value) in lines(&spectrum) {
                let exact = (-(frequency - 3.0).powi(2) / 2.0).exp() / TAU.sqrt();
                assert!((value - exact).abs() < 1e-13, "{value} at {frequency}");
            }
        }
    }

    #[test]
    fn a_window_shows_a_line_twelve_decades_below_another() {
        let (interval, duration) = (TAU / 64.0, TAU * 2047.0 / 64.0);
        let signal = |t: f64| 5.0 + t.cos() + 1e-6 * (21.0 * t).cos();
        let samples: Vec<_> = (0..2048).map(|n| signal(f64::from(n) * interval)).collect();
        for (window, mean_weight) in [(Window::Hann, 0.5), (Window::Blackman, 0.42)] {
            let spectrum = Spectrum::power(&samples, interval, window).unwrap();
            let at = |wanted: f64| {
                lines(&spectrum)
                    .find(|line| line.0 > wanted - 1e-9)
                    .unwrap()
                    .1
            };
            for (frequency, amplitude) in [(1.0, 1.0), (21.0, 1e-6)] {
                let exact = f64::powi(amplitude * mean_weight * duration / 2.0, 2);
                assert!(
                    (at(frequency) / exact - 1.0).abs() < 0.02,
                    "{window:?} at {frequency}"
                );
            }
            assert!(at(0.0) < 1e-20);
        }
    }

    #[test]
    fn a_record_without_length_is_refused() {
        assert!(Spectrum::power(&[1.0; 2], 1.0, Window::Hann).is_err());
        assert!(Spectrum::power(&[1.0; 9], 0.0, Window::Hann).is_err());
    }
}
