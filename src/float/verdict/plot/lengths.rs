//! The error of an FFT against its length.

use plotters::prelude::*;

use super::scale::Scale;
use super::{BLUE, Canvas, Drawn, FONT, GREEN, GREY, Legend, ORANGE};
use crate::float::qualify::{Qualification, Row};

const PALE_BLUE: RGBColor = RGBColor(150, 200, 235);

pub(super) fn paint(canvas: &Canvas, legend: &mut Legend, found: &Qualification) -> Drawn {
    let mut rows = Vec::from_iter(&found.rows);
    rows.sort_by_key(|row| row.len);
    let octave = |row: &Row| (row.len as f64).log2();
    // A length that gave no result stands in the row of infinite errors.
    let noise = |row: &Row| if row.noise.is_nan() { f64::INFINITY } else { row.noise };
    let others = |row: &Row| row.impulses.max(row.tones);
    // The exact results of the shortest lengths would pull these lines down to the row of zeros.
    let good = |row: &Row| if row.good > 0.0 { row.good } else { f64::NAN };
    let tolerance = |row: &Row| row.tolerance.unwrap_or(f64::NAN);
    let everything = || {
        rows.iter()
            .flat_map(|row| [noise(row), others(row), good(row), tolerance(row)])
            .filter(|y| !y.is_nan())
    };
    let scale = Scale::holding(everything());
    let heights = scale.range(everything());
    let left = rows.first().map_or(0.0, |row| octave(row).floor());
    let right = rows.last().map_or(0.0, |row| octave(row).ceil()).max(left + 1.0);

    let mut chart = ChartBuilder::on(canvas)
        .margin(12)
        .margin_right(30)
        .x_label_area_size(42)
        .y_label_area_size(66)
        .build_cartesian_2d(left - 0.3..right + 0.3, heights.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 15))
        .x_desc("length")
        .y_desc("relative error in the 2-norm")
        .x_labels(((right - left) as usize + 2).min(16))
        .y_labels((heights.end - heights.start).ceil() as usize + 1)
        .x_label_formatter(&|x| if x.fract() == 0.0 { format!("{:.0}", x.exp2()) } else { String::new() })
        .y_label_formatter(&|y| scale.label(*y))
        .draw()?;

    let points = |error: &dyn Fn(&Row) -> f64| {
        let known = rows.iter().filter(|row| !error(row).is_nan());
        Vec::from_iter(known.map(|row| (octave(row), scale.height(error(row)))))
    };
    let failed = |row: &Row| if row.failure.is_some() { noise(row) } else { f64::NAN };
    let lines = [(points(&good), GREEN, "a good FFT"), (points(&tolerance), GREY, "the tolerance")];
    let dots = [
        (points(&others), 3, PALE_BLUE, "impulses and tones"),
        (points(&noise), 4, BLUE, "noise"),
        (points(&failed), 5, ORANGE, "noise, at a length that fails"),
    ];
    for (points, colour, _) in &lines {
        // A line through one point has no length, so each end is drawn out a little.
        let first = points.first().map(|&(x, y)| (x - 0.1, y));
        let last = points.last().map(|&(x, y)| (x + 0.1, y));
        let line = first.into_iter().chain(points.iter().copied()).chain(last);
        chart.draw_series(LineSeries::new(line, colour.stroke_width(2)))?;
    }
    for (points, radius, colour, label) in dots.iter().filter(|(points, ..)| !points.is_empty()) {
        chart.draw_series(points.iter().map(|&point| Circle::new(point, *radius, colour.filled())))?;
        legend.dot(*colour, label)?;
    }
    let mut drawn = lines.iter().filter(|(points, ..)| !points.is_empty());
    drawn.try_for_each(|(_, colour, label)| legend.line(*colour, label))
}
