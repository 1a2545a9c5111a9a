//! Log–log charts side by side: work against precision, or error against a step size.

use super::canvas::legend::{Entry, Legend};
use super::canvas::{Align, Axis, COLOURS, Dash, Label, Marker, Panel, Pen, Rect, Side, Svg};

/// A named curve with a marker at each point.
#[derive(Debug, Clone)]
pub struct Series {
    pub name: String,
    /// Joined in this order. A point that is not positive and finite leaves a gap.
    pub points: Vec<(f64, f64)>,
    /// Picks the colour and the marker. Styles 0 to 13 all differ in colour.
    pub style: usize,
    pub dash: Dash,
}

impl Series {
    fn pen(&self) -> Pen {
        Pen::curve(COLOURS[self.style % COLOURS.len()], self.dash)
    }
}

/// One panel of a figure.
#[derive(Debug, Clone, Copy)]
pub struct Chart<'a> {
    /// Shown above the panel; may be empty.
    pub title: &'a str,
    pub x_label: &'a str,
    pub y_label: &'a str,
    pub series: &'a [Series],
}

/// Draws the charts in a row, over one legend that lists a series once however many charts show it.
pub fn log_log(title: &str, charts: &[Chart]) -> String {
    const HEIGHT: f64 = 380.0;
    const GAP: f64 = 24.0;
    let panel_width = if charts.len() > 1 { 400.0 } else { 560.0 };
    let pitch = Panel::SIDE_MARGIN + panel_width + GAP;
    let width = pitch * charts.len().max(1) as f64;
    let has_titles = charts.iter().any(|chart| !chart.title.is_empty());
    let top = Svg::TITLE_HEIGHT + if has_titles { 12.0 } else { 0.0 };

    let entries = legend_entries(charts);
    let legend = Legend::new(&entries, width - Panel::SIDE_MARGIN - GAP);
    let legend_top = top + HEIGHT + Panel::BOTTOM_MARGIN + 4.0;
    let mut svg = Svg::new(width, legend_top + legend.height() + 12.0, title);
    for (index, chart) in charts.iter().enumerate() {
        let left = index as f64 * pitch + Panel::SIDE_MARGIN;
        chart.draw(
            &mut svg,
            Rect {
                left,
                top,
                width: panel_width,
                height: HEIGHT,
            },
        );
    }
    legend.draw(
        &mut svg,
        ((width + Panel::SIDE_MARGIN - GAP) / 2.0, legend_top),
    );
    svg.finish()
}

fn legend_entries<'a>(charts: &[Chart<'a>]) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    for series in charts.iter().flat_map(|chart| chart.series) {
        let entry = Entry {
            name: &series.name,
            pen: series.pen(),
            marker: Some(Marker::nth(series.style)),
        };
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    entries
}

impl Chart<'_> {
    fn draw(&self, svg: &mut Svg, area: Rect) {
        let points = self.series.iter().flat_map(|series| &series.points);
        let shown = points.filter(|(x, y)| {
            [x, y]
                .iter()
                .all(|value| value.is_finite() && **value > 0.0)
        });
        let panel = Panel {
            area,
            x: Axis::logarithmic(shown.clone().map(|point| point.0)),
            y: Axis::logarithmic(shown.map(|point| point.1)),
        };
        panel.grid(svg);
        for series in self.series {
            panel.curve(svg, series.points.iter().copied(), series.pen());
            panel.markers(svg, &series.points, Marker::nth(series.style), series.pen());
        }
        panel.frame(svg);
        panel.axis(svg, Side::Bottom, self.x_label);
        panel.axis(svg, Side::Left, self.y_label);
        svg.text(
            (area.centre().0, area.top - 14.0),
            Align::Middle,
            &Label::fitted(self.title, area.width),
        );
    }
}
