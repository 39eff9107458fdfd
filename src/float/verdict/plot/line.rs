//! The error against the index, for a result with one axis.

use plotters::prelude::*;

use super::scale::Scale;
use super::{BLUE, Canvas, Drawn, FONT, GREEN, GREY, Legend, ORANGE, index_label};
use crate::float::verdict::Report;

const MAX_POINTS: usize = 400;

pub(super) fn paint(canvas: &Canvas, legend: &mut Legend, report: &Report) -> Drawn {
    let pool = report.errors.len().div_ceil(MAX_POINTS);
    let largest = |errors: &[f64]| errors.iter().fold(0.0, |size: f64, error| size.max(error.abs()));
    let sizes: Vec<f64> = report.errors.chunks(pool).map(largest).collect();
    let bound = report.last_place.is_none().then_some(report.bound);
    let half = report.margin.map(|_| 0.5);
    let tolerance = report.atol.filter(|&atol| atol > 0.0);
    let everything = || sizes.iter().copied().chain(bound).chain(half).chain(tolerance);
    let scale = Scale::holding(everything());
    let heights = scale.range(everything());
    let last = (report.errors.len() - 1) as f64;
    let (left, right) = (-(0.01 * last).max(0.5), last + (0.01 * last).max(0.5));

    let mut chart = ChartBuilder::on(canvas)
        .margin(12)
        .margin_right(30)
        .x_label_area_size(42)
        .y_label_area_size(66)
        .build_cartesian_2d(left..right, heights.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 15))
        .x_desc("index")
        .y_desc("|given − exact|")
        .x_labels(report.errors.len().clamp(2, 9))
        .y_labels((heights.end - heights.start).ceil() as usize + 1)
        .x_label_formatter(&index_label)
        .y_label_formatter(&|y| scale.label(*y))
        .draw()?;

    let standing = if report.bound_is_proved { "the bound (proved)" } else { "the bound (a guide)" };
    let of_entry = if report.rtol == Some(0.0) { "the tolerance" } else { "the tolerance of a small entry" };
    let levels = [
        bound.map(|bound| (bound, GREEN, standing)),
        half.map(|half| (half, GREY, "0.5")),
        tolerance.map(|atol| (atol, GREY, of_entry)),
    ];
    for (size, colour, _) in levels.into_iter().flatten() {
        chart.draw_series(LineSeries::new(
            [left, right].map(|x| (x, scale.height(size))),
            colour.stroke_width(2),
        ))?;
    }
    let mut has_wrong = vec![false; sizes.len()];
    report.wrong_positions.iter().for_each(|position| has_wrong[position / pool] = true);
    chart.draw_series(sizes.iter().enumerate().map(|(i, &size)| {
        let middle = ((i * pool) as f64 + (pool - 1) as f64 / 2.0).min(last);
        let radius = if sizes.len() < 50 { 4 } else { 2 };
        Circle::new((middle, scale.height(size)), radius, if has_wrong[i] { ORANGE } else { BLUE }.filled())
    }))?;

    let points = if pool == 1 {
        "the error of an entry".into()
    } else {
        format!("the largest error in {pool} entries")
    };
    let over = if report.margin.is_some() { "0.5 or more" } else { "wrong" };
    let dots = [Some((BLUE, &points[..])), has_wrong.contains(&true).then_some((ORANGE, over))];
    dots.into_iter().flatten().try_for_each(|(colour, label)| legend.dot(colour, label))?;
    levels.into_iter().flatten().try_for_each(|(_, colour, label)| legend.line(colour, label))
}
