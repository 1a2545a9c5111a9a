//! Functions of position and time that give their values on a grid when asked, one time at once.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use super::external::External;
use super::samples::{Axis, Samples};

/// Each piece of a grid asks in turn for every time of a step, and no scheme has more times.
const REMEMBERED: usize = 24;

/// Such a function, or one of its derivatives in space.
pub(crate) struct Snapshots {
    source: Arc<Source>,
    orders: [u8; 3],
    /// The latest comes first.
    recent: Mutex<VecDeque<(f64, Arc<Samples>)>>,
}

struct Source {
    axes: Vec<Axis>,
    breaks: Vec<f64>,
    values_at: Box<dyn Fn(f64) -> Vec<f64> + Send + Sync>,
}

impl Source {
    /// A value for each point, whatever the function gave.
    fn values(&self, t: f64) -> Vec<f64> {
        let mut values = (self.values_at)(t);
        values.resize(self.axes.iter().map(|axis| axis.points).product(), f64::NAN);
        values
    }
}

impl Snapshots {
    pub(crate) fn new(
        axes: Vec<Axis>,
        breaks: Vec<f64>,
        values_at: impl Fn(f64) -> Vec<f64> + Send + Sync + 'static,
    ) -> Self {
        Self {
            source: Arc::new(Source {
                axes,
                breaks,
                values_at: Box::new(values_at),
            }),
            orders: [0; 3],
            recent: Mutex::default(),
        }
    }

    /// The array at time `t`. Other threads wait for it, rather than ask for it too.
    fn at(&self, t: f64) -> Arc<Samples> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, samples)) = recent.iter().find(|(time, _)| *time == t) {
            return samples.clone();
        }
        let (axes, values) = (self.source.axes.clone(), self.source.values(t));
        let samples = Arc::new(match self.orders {
            [0, 0, 0] => Samples::without_derivatives(axes, values),
            orders => (0..3).fold(Samples::new(axes, values), |samples, axis| {
                samples.differentiated(axis, orders[axis].into())
            }),
        });
        recent.truncate(REMEMBERED - 1);
        recent.push_front((t, samples.clone()));
        samples
    }
}

impl External for Snapshots {
    fn evaluate(&self, points: [&[f64]; 3], t: f64, out: &mut [f64]) {
        let samples = self.at(t);
        for (j, value) in out.iter_mut().enumerate() {
            *value = samples.at(points.map(|axis| axis[j]));
        }
    }

    fn differentiated(&self, axis: usize, order: usize) -> Arc<dyn External> {
        let mut orders = self.orders;
        orders[axis] += order as u8;
        Arc::new(Self {
            source: self.source.clone(),
            orders,
            recent: Mutex::default(),
        })
    }

    fn resampled(self: Arc<Self>, axes: &[Axis]) -> Arc<dyn External> {
        let (source, new) = (self.source.clone(), axes.to_vec());
        Arc::new(Self::new(axes.to_vec(), source.breaks.clone(), move |t| {
            let samples = Samples::new(source.axes.clone(), source.values(t));
            samples.resampled(&new).values().to_vec()
        }))
    }

    fn is_sampled(&self) -> bool {
        true
    }

    fn breaks(&self) -> &[f64] {
        &self.source.breaks
    }
}
