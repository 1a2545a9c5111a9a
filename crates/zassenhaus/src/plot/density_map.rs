//! The density over x and t, gathered during a run in bounded memory.

use std::ops::Range;

use num_complex::Complex64;

const MAX_COLUMNS: usize = 600;
const MAX_ROWS: usize = 400;
/// Starts the stored form, and gives its version.
const TAG: &[u8; 8] = b"density1";

/// Bytes that [`DensityMap::to_bytes`] did not write for this grid.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the stored density map is damaged, or belongs to another grid or version")]
pub(crate) struct DamagedMap;

/// |u|² averaged into at most 600 columns, at no more than 400 well-spread times.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DensityMap {
    x: Range<f64>,
    points: usize,
    /// A row stays only if it is at least this long after the one before, or is the latest.
    interval: f64,
    rows: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Row {
    pub(super) time: f64,
    pub(super) density: Vec<f64>,
}

impl DensityMap {
    /// An empty map for a periodic grid of `points` points over `x`.
    pub(crate) fn new(x: Range<f64>, points: usize) -> Self {
        Self {
            x,
            points: points.max(1),
            interval: 0.0,
            rows: Vec::new(),
        }
    }

    /// Records a state. Times may be uneven, and may all rise or all fall.
    pub(crate) fn push(&mut self, time: f64, state: &[Complex64]) {
        if !time.is_finite() {
            return;
        }
        let superseded = matches!(&self.rows[..], [.., before, latest] if (latest.time - before.time).abs() < self.interval);
        let mut density = if superseded { self.rows.pop() } else { None }
            .map_or_else(Vec::new, |row| row.density);
        let mean =
            |bin: &[Complex64]| bin.iter().map(Complex64::norm_sqr).sum::<f64>() / bin.len() as f64;
        density.clear();
        density.extend(state.chunks(self.points_per_column()).map(mean));
        density.resize(self.columns(), 0.0);
        self.rows.push(Row { time, density });
        if self.rows.len() > MAX_ROWS {
            self.thin();
        }
    }

    /// The rows in a form that [`Self::restore`] takes back exactly.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let rows = self
            .rows
            .iter()
            .flat_map(|row| [&row.time].into_iter().chain(&row.density));
        let numbers = [self.interval].into_iter().chain(rows.copied());
        self.stored_header()
            .into_iter()
            .chain(numbers.flat_map(f64::to_le_bytes))
            .collect()
    }

    /// Replaces the rows with those that a map of the same grid has stored.
    pub(crate) fn restore(&mut self, bytes: &[u8]) -> Result<(), DamagedMap> {
        let body = bytes
            .strip_prefix(&self.stored_header()[..])
            .ok_or(DamagedMap)?;
        let ([interval, numbers @ ..], []) = body.as_chunks() else {
            return Err(DamagedMap);
        };
        let rows = numbers.chunks_exact(1 + self.columns());
        if !rows.remainder().is_empty() || rows.len() > MAX_ROWS {
            return Err(DamagedMap);
        }
        let row = |numbers: &[[u8; 8]]| Row {
            time: f64::from_le_bytes(numbers[0]),
            density: numbers[1..]
                .iter()
                .copied()
                .map(f64::from_le_bytes)
                .collect(),
        };
        self.rows = rows.map(row).collect();
        self.interval = f64::from_le_bytes(*interval);
        Ok(())
    }

    pub(super) fn x(&self) -> [f64; 2] {
        [self.x.start, self.x.end]
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The column that holds the grid point nearest to a fraction of the way across the box.
    pub(super) fn column_at(&self, fraction: f64) -> usize {
        let point = (fraction * self.points as f64).round() as usize % self.points;
        point / self.points_per_column()
    }

    fn points_per_column(&self) -> usize {
        self.points.div_ceil(MAX_COLUMNS)
    }

    fn columns(&self) -> usize {
        self.points.div_ceil(self.points_per_column())
    }

    /// Everything that a stored map must share with this one.
    fn stored_header(&self) -> Vec<u8> {
        [
            *TAG,
            self.x.start.to_le_bytes(),
            self.x.end.to_le_bytes(),
            (self.points as u64).to_le_bytes(),
        ]
        .concat()
    }

    /// Drops the rows that crowd together, leaving room for a quarter of the limit or more.
    fn thin(&mut self) {
        let start = self.rows[0].time;
        let elapsed = |row: &Row| (row.time - start).abs();
        self.interval =
            self.rows.iter().map(elapsed).fold(0.0, f64::max) / (0.75 * MAX_ROWS as f64);
        let latest = self.rows.pop();
        self.rows
            .dedup_by(|row, kept| elapsed(row) <= elapsed(kept) + self.interval);
        self.rows.extend(latest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pushed(mut map: DensityMap, times: impl IntoIterator<Item = f64>) -> DensityMap {
        for time in times {
            map.push(time, &[Complex64::new(time, 0.0); 2]);
            assert!(map.rows.len() <= MAX_ROWS);
        }
        map
    }

    fn empty() -> DensityMap {
        DensityMap::new(0.0..1.0, 2)
    }

    #[test]
    fn columns_hold_the_mean_density() {
        let mut map = DensityMap::new(0.0..1.0, 1201);
        map.push(0.0, &[Complex64::new(3.0, 4.0); 1201]);
        assert_eq!(map.rows[0].density, [25.0; 401]);
    }

    #[test]
    fn rows_stay_spread_over_uneven_times_in_either_direction() {
        for end in [1.0, -1.0] {
            let map = pushed(
                empty(),
                (0..=50_000).map(|step| end * (f64::from(step) / 5e4).powi(4)),
            );
            let times: Vec<_> = map.rows.iter().map(|row| row.time).collect();
            assert_eq!((times[0], times[times.len() - 1]), (0.0, end));
            assert!(
                times
                    .windows(2)
                    .all(|pair| (0.0..0.01).contains(&((pair[1] - pair[0]) * end)))
            );
            assert!(
                map.rows
                    .iter()
                    .all(|row| row.density == [row.time * row.time; 2])
            );
        }
    }

    #[test]
    fn times_that_stand_still_or_jump_about_stay_bounded() {
        pushed(empty(), [1.0; 2000]);
        pushed(empty(), (0..2000).map(|step| f64::from(step).sin()));
        pushed(empty(), [f64::MAX, f64::MIN, f64::NAN].repeat(700));
    }

    #[test]
    fn a_restored_map_goes_on_as_an_unbroken_one() {
        let times = |steps: Range<i32>| steps.map(|step| f64::from(step) / 7.0);
        let bytes = pushed(empty(), times(0..900)).to_bytes();
        let mut restored = empty();
        restored.restore(&bytes).unwrap();
        assert_eq!(
            pushed(restored, times(900..2000)),
            pushed(empty(), times(0..2000))
        );

        assert_eq!(empty().restore(&bytes[..bytes.len() - 8]), Err(DamagedMap));
        assert_eq!(
            DensityMap::new(0.0..2.0, 2).restore(&bytes),
            Err(DamagedMap)
        );
    }
}
