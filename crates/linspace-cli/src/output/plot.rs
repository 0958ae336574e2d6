//! A list of values drawn against their positions, as SVG.

use std::error::Error;

use linspace::Number;
use plotters::prelude::*;

const SIZE: (u32, u32) = (720, 440);
/// Values whose largest has an exponent within this are drawn as they are.
const PLAIN_EXPONENT: u64 = 4;

/// Draws the `values` against their positions, as SVG.
pub fn plot_values(title: &str, values: &[Number]) -> Result<String, Box<dyn Error>> {
    // The values may lie beyond the range of doubles, so they are drawn over a power of ten.
    let split = |value: &Number| {
        let text = value.to_string();
        text.split_once('e').and_then(|(digits, exponent)| {
            digits.parse::<f64>().ok().zip(exponent.parse::<i64>().ok())
        })
    };
    let parts = Vec::from_iter(values.iter().map(split));
    let top = parts
        .iter()
        .flatten()
        .map(|part| part.1)
        .max()
        .filter(|top| top.unsigned_abs() > PLAIN_EXPONENT);
    let height =
        |(digits, exponent): (f64, i64)| digits * 10f64.powf((exponent - top.unwrap_or(0)) as f64);
    let heights = Vec::from_iter(parts.iter().map(|part| part.map_or(0.0, height)));
    let (low, high) =
        heights.iter().fold((0.0f64, 0.0f64), |(low, high), &y| (low.min(y), high.max(y)));
    let margin = if high > low { (high - low) / 20.0 } else { 1.0 };

    let mut picture = String::new();
    let canvas = SVGBackend::with_string(&mut picture, SIZE).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption(title, ("sans-serif", 21))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(80)
        .build_cartesian_2d(0..values.len() + 1, low - margin..high + margin)?;
    chart
        .configure_mesh()
        .x_desc("position")
        .y_desc(top.map_or("value".into(), |top| format!("value / 1e{top}")))
        .label_style(("sans-serif", 15))
        .bold_line_style(BLACK.mix(0.12))
        .light_line_style(TRANSPARENT)
        .draw()?;
    let (radius, colour) = (if values.len() > 200 { 1 } else { 3 }, RGBColor(0, 114, 178).filled());
    chart.draw_series((1..).zip(heights).map(|point| Circle::new(point, radius, colour)))?;
    canvas.present()?;
    drop((chart, canvas));
    Ok(picture)
}
