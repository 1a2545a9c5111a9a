//! Spectra against frequency, energy or harmonic order.

use super::canvas::Axis;
use super::canvas::graph::{self, Curve, Form, Graph, Layer};
use super::ranges::peak;

/// One spectrum, with a value for each abscissa.
#[derive(Debug, Clone, Copy)]
pub struct Intensities<'a> {
    pub name: &'a str,
    pub values: &'a [f64],
    /// A power spectrum is shown whole on a logarithmic axis, and any other where it has lines.
    pub is_power: bool,
}

pub fn spectra(title: &str, x_label: &str, x: &[f64], spectra: &[Intensities]) -> String {
    const MOST_DECADES: f64 = 16.0;
    let row = |spectrum: &Intensities| {
        let (values, peak) = (
            spectrum.values.iter().copied(),
            peak(spectrum.values.iter().copied()),
        );
        let curve = Curve::new("", 0, x, values.clone());
        let (x, axis, curve) = if spectrum.is_power {
            let floor = peak * 10f64.powf(-MOST_DECADES);
            let axis = Axis::logarithmic(values.filter(|&value| value > floor));
            (Axis::linear(x.iter().copied()), axis, curve)
        } else {
            let lines = curve.points.iter().filter(|point| point.1 > 1e-3 * peak);
            let x = Axis::linear(lines.map(|point| point.0)).padded(0.1, 0.1);
            (
                x,
                Axis::linear([0.0, peak]).padded(0.0, 0.08),
                curve.with_form(Form::Shaded),
            )
        };
        vec![Graph {
            width: 700.0,
            x_label: Some(x_label.into()),
            x,
            front: Layer {
                label: match spectrum.is_power {
                    true => format!("power spectrum of {}", spectrum.name),
                    false => "absorption spectrum".into(),
                },
                axis,
                curves: vec![curve],
            },
            back: None,
        }]
    };
    graph::sheet(title, &Vec::from_iter(spectra.iter().map(row)), 340.0).finish()
}
