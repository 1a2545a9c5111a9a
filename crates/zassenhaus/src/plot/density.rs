//! The density over x and t, as an image with a colour bar.

use super::axis::{Axis, extent};
use super::density_map::{DensityMap, Row};
use super::panel::{Panel, Side};
use super::style::viridis;
use super::svg::{Rect, Svg};

/// Draws the map with x across and t upwards. Each line of pixels shows the row nearest in time.
pub(crate) fn density(title: &str, map: &DensityMap) -> String {
    let area = Rect {
        left: Panel::SIDE_MARGIN,
        top: Svg::TITLE_HEIGHT,
        width: 600.0,
        height: 440.0,
    };
    let panel = Panel {
        area,
        x: Axis::linear(map.x()),
        y: Axis::linear(map.rows().iter().map(|row| row.time)),
    };
    let densities = map.rows().iter().flat_map(|row| &row.density).copied();
    let peak = extent(densities)
        .map(|(_, peak)| peak)
        .filter(|&peak| peak > 0.0)
        .unwrap_or(1.0);
    let bar = Panel {
        area: Rect {
            left: area.right() + 18.0,
            width: 16.0,
            ..area
        },
        y: Axis::linear([0.0, peak]),
        ..panel
    };

    let mut svg = Svg::new(
        bar.area.right() + Panel::SIDE_MARGIN,
        area.bottom() + Panel::BOTTOM_MARGIN,
        title,
    );
    paint(&mut svg, &panel, |time, across| {
        let distance = |row: &&Row| (row.time - time).abs();
        let nearest = map
            .rows()
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        across
            .iter()
            .map(|&x| nearest.map_or(0.0, |row| row.density[map.column_at(x)] / peak))
            .collect()
    });
    panel.axis(&mut svg, Side::Bottom, "x");
    panel.axis(&mut svg, Side::Left, "t");
    paint(&mut svg, &bar, |density, across| {
        vec![density / peak; across.len()]
    });
    bar.axis(&mut svg, Side::Right, "density |u|²");
    svg.finish()
}

/// Fills and frames a panel. Given a y value and fractions of the width, `line` returns shares of the peak.
fn paint(svg: &mut Svg, panel: &Panel, line: impl Fn(f64, &[f64]) -> Vec<f64>) {
    let (width, height) = (panel.area.width as u32, panel.area.height as u32);
    let centres =
        |count: u32| (0..count).map(move |pixel| (f64::from(pixel) + 0.5) / f64::from(count));
    let across: Vec<_> = centres(width).collect();
    let shares = centres(height)
        .rev()
        .flat_map(|up| line(panel.y.value(up), &across));
    // The root keeps a spread-out packet visible beside a sharp focus.
    let levels: Vec<_> = shares
        .map(|share| (255.0 * share.sqrt()).round() as u8)
        .collect();
    let png = encode_png(width, height, &levels)
        .expect("the pixels fill the image, and memory takes any write");
    svg.image(panel.area, &png);
    panel.frame(svg);
}

fn encode_png(width: u32, height: u32, levels: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(viridis());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(levels)?;
    writer.finish()?;
    Ok(bytes)
}
