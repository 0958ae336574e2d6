//! Log-log SVG plots of time and memory, and the slopes of their lines.

use std::path::Path;

use anyhow::Result;
use plotters::coord::combinators::{BindKeyPoints, IntoLogRange};
use plotters::prelude::*;

use super::timing::{Run, Timing};

const MEGABYTES: &str = "peak resident MB";
const SIZE: (u32, u32) = (780, 420);
const LEGEND_WIDTH: u32 = 200;
/// Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
];

/// The finished runs of each solver, by n.
#[derive(Default)]
pub(super) struct Curves(Vec<(String, Vec<(usize, Run)>)>);

impl Curves {
    pub(super) fn add(&mut self, label: &str, n: usize, timing: &Timing) {
        let Some(run) = timing.run().cloned() else { return };
        extend_line(&mut self.0, label, (n, run));
    }

    /// None, unless some curve has two points.
    pub(super) fn plots(&self, stem: &str, title: &str) -> Vec<Plot> {
        if self.0.iter().all(|(_, points)| points.len() < 2) {
            return Vec::new();
        }
        let plot = |quantity, unit, value: fn(&Run) -> f64| {
            let line = |(label, runs): &(String, Vec<(usize, Run)>)| {
                (label.clone(), runs.iter().map(|(n, run)| (*n as f64, value(run))).collect())
            };
            Plot {
                file_name: format!("{stem}-{quantity}.svg"),
                title: format!("{title}: {quantity}"),
                across: "n",
                unit,
                lines: self.0.iter().map(line).collect(),
                notes: Vec::new(),
            }
        };
        vec![
            plot("time", "seconds", |run| run.seconds),
            plot("memory", MEGABYTES, |run| run.megabytes),
        ]
    }
}

pub(super) struct Plot {
    pub(super) file_name: String,
    pub(super) title: String,
    /// The horizontal quantity. Memory gets round ticks, and any other a tick at each point.
    across: &'static str,
    unit: &'static str,
    lines: Vec<(String, Vec<(f64, f64)>)>,
    /// Texts to write above points.
    notes: Vec<(String, (f64, f64))>,
}

impl Plot {
    /// Time against memory, with one line through the finished runs of each solver.
    pub(super) fn trade(file_name: &str, title: &str, solvers: &[(&str, Vec<Timing>)]) -> Self {
        let line = |(label, timings): &(&str, Vec<Timing>)| {
            let runs = timings.iter().filter_map(Timing::run);
            (label.to_string(), Vec::from_iter(runs.map(|run| (run.megabytes, run.seconds))))
        };
        let lines = solvers.iter().map(line).filter(|line| !line.1.is_empty()).collect();
        Self { lines, ..Self::seconds_against(MEGABYTES, file_name, title) }
    }

    /// An empty plot of time against some positive quantity.
    pub(super) fn seconds_against(across: &'static str, file_name: &str, title: &str) -> Self {
        Self {
            file_name: file_name.into(),
            title: title.into(),
            across,
            unit: "seconds",
            lines: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Extends the line named `label` by a run, if that finished, with a `note` above the point.
    pub(super) fn add_time(
        &mut self,
        label: &str,
        across: f64,
        timing: &Timing,
        note: Option<String>,
    ) {
        let Some(point) = timing.run().map(|run| (across, run.seconds)) else { return };
        extend_line(&mut self.lines, label, point);
        self.notes.extend(note.map(|text| (text, point)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(super) fn draw(&self, path: &Path) -> Result<()> {
        let points = self.lines.iter().flat_map(|(_, points)| points.iter().copied());
        let (mut sizes, mut values): (Vec<_>, Vec<_>) = points.unzip();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        if self.across == MEGABYTES {
            sizes = ticks_around(sizes[0], sizes[sizes.len() - 1]);
        }
        values.sort_by(f64::total_cmp);
        let ticks = ticks_around(values[0], values[values.len() - 1]);
        let across = (sizes[0] / 1.1..sizes[sizes.len() - 1] * 1.1).log_scale();
        let up = (ticks[0]..ticks[ticks.len() - 1]).log_scale();

        let canvas = SVGBackend::new(path, SIZE).into_drawing_area();
        canvas.fill(&WHITE)?;
        let (left, legend) = canvas.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let font = ("sans-serif", 17);
        let mut chart = ChartBuilder::on(&left)
            .caption(&self.title, ("sans-serif", 21))
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(70)
            .build_cartesian_2d(across.with_key_points(sizes), up.with_key_points(ticks))?;
        chart
            .configure_mesh()
            .x_desc(self.across)
            .y_desc(self.unit)
            .x_label_formatter(&f64::to_string)
            .y_label_formatter(&f64::to_string)
            .label_style(font)
            .bold_line_style(BLACK.mix(0.12))
            .draw()?;

        for (index, (label, points)) in self.lines.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let stroke = colour.stroke_width(2);
            chart.draw_series(LineSeries::new(points.iter().copied(), stroke))?;
            chart
                .draw_series(points.iter().map(|&point| Circle::new(point, 4, colour.filled())))?;
            let y = 56 + 24 * index as i32;
            legend.draw(&PathElement::new([(0, y), (24, y)], stroke))?;
            legend.draw(&Circle::new((12, y), 4, colour.filled()))?;
            legend.draw(&Text::new(label.as_str(), (32, y - 6), font))?;
        }
        chart.draw_series(self.notes.iter().map(|(text, point)| {
            EmptyElement::at(*point) + Text::new(text.clone(), (-5, -20), font)
        }))?;
        Ok(canvas.present()?)
    }
}

/// Adds a point to the line named `label`, which is started if need be.
fn extend_line<Point>(lines: &mut Vec<(String, Vec<Point>)>, label: &str, point: Point) {
    match lines.iter_mut().find(|(name, _)| name == label) {
        Some((_, points)) => points.push(point),
        None => lines.push((label.into(), vec![point])),
    }
}

/// The power of n that fits the times best, by least squares on their logarithms.
pub(super) fn exponent(times: &[(usize, f64)]) -> Option<f64> {
    let points = Vec::from_iter(times.iter().map(|&(n, seconds)| ((n as f64).ln(), seconds.ln())));
    let mean = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
    let moment =
        |of: fn(&(f64, f64)) -> f64| points.iter().map(|p| (p.0 - mean) * of(p)).sum::<f64>();
    (points.len() > 1).then(|| moment(|point| point.1) / moment(|point| point.0))
}

/// The run of …, 0.3, 1, 3, 10, … that just encloses a range of positive values.
fn ticks_around(least: f64, greatest: f64) -> Vec<f64> {
    // Parsing gives the double that prints as the round number.
    let round = |exponent| [1, 3].map(|digit| format!("{digit}e{exponent}").parse::<f64>());
    let all = Vec::from_iter((-9..9).flat_map(round).flatten());
    let first = all.iter().rposition(|&tick| tick < least).unwrap_or(0);
    let last = all.iter().position(|&tick| tick > greatest).unwrap_or(all.len() - 1);
    all[first..=last].to_vec()
}
