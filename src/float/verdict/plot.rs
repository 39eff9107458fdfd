//! The error against the index, on a log scale. Entries are pooled, so the file's size is bounded.

use crate::arch::StandardFloats;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::report::Report;

const MAX_POINTS: usize = 400;
const FONT: &str = "sans-serif";
const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 135, 100);
const GREY: RGBColor = RGBColor(110, 110, 110);

impl Report {
    /// An SVG image of the error against the index, with `subject` for the result in its title. O(n).
    ///
    /// ```
    /// use cyclotome::float::{self, Options};
    ///
    /// let svg = float::check_own(&[1, 2, 3], &[4, 5], &Options::new())?.plot("Our FFT");
    /// assert!(svg.starts_with("<svg") && svg.contains("Our FFT: every entry rounds to the exact value"));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn plot(&self, subject: &str) -> String {
        let _floats = StandardFloats::enter();
        let mut svg = String::new();
        let canvas = SVGBackend::with_string(&mut svg, (900, 500)).into_drawing_area();
        paint(canvas, self, subject).expect("drawing to a string does no input or output");
        svg
    }
}

/// Powers of ten from `low` to `high`, with a row below for exact entries and one above for infinite errors.
struct Scale {
    low: i32,
    high: i32,
    step: i32,
}

impl Scale {
    fn holding(sizes: impl Iterator<Item = f64>) -> Self {
        let logs: Vec<f64> = sizes.map(f64::log10).filter(|log| log.is_finite()).collect();
        let low = logs.iter().copied().reduce(f64::min).unwrap_or(-1.0).floor() as i32;
        let high = logs.iter().copied().reduce(f64::max).unwrap_or(0.0).floor() as i32 + 1;
        let step = (high - low) / 10 + 1;
        Self { low: low.div_euclid(step), high: (high - 1).div_euclid(step) + 1, step }
    }

    /// Heights count steps, so that every whole height is labelled.
    fn height(&self, size: f64) -> f64 {
        (size.log10() / f64::from(self.step)).clamp(f64::from(self.low - 1), f64::from(self.high + 1))
    }

    fn label(&self, height: f64) -> String {
        match height.round() as i32 {
            _ if (height - height.round()).abs() > 1e-6 => String::new(),
            row if row < self.low => "0".into(),
            row if row > self.high => "∞".into(),
            0 => "1".into(),
            row => format!("1e{}", row * self.step),
        }
    }

    /// The heights that show all of `sizes`.
    fn range(&self, sizes: impl Iterator<Item = f64>) -> Range<f64> {
        let ends = (f64::from(self.low), f64::from(self.high));
        let (low, high) =
            sizes.map(|size| self.height(size)).fold(ends, |(low, high), y| (low.min(y), high.max(y)));
        low - 0.2..high + 0.2
    }
}

fn paint(
    canvas: DrawingArea<SVGBackend, Shift>,
    report: &Report,
    subject: &str,
) -> Result<(), Box<dyn std::error::Error>> {
    let pool = report.errors.len().div_ceil(MAX_POINTS);
    let largest = |errors: &[f64]| errors.iter().fold(0.0, |size: f64, error| size.max(error.abs()));
    let sizes: Vec<f64> = report.errors.chunks(pool).map(largest).collect();
    let half = report.margin.map(|_| 0.5);
    let tolerance = report.atol.filter(|&atol| atol > 0.0);
    let everything = || sizes.iter().copied().chain([report.bound]).chain(half).chain(tolerance);
    let scale = Scale::holding(everything());
    let heights = scale.range(everything());
    let last = (report.errors.len() - 1) as f64;
    let (left, right) = (-(0.01 * last).max(0.5), last + (0.01 * last).max(0.5));

    canvas.fill(&WHITE)?;
    let canvas = canvas.margin(10, 0, 0, 0).titled(&title(report, subject), (FONT, 19))?;
    let (canvas, legend) = canvas.split_vertically(canvas.dim_in_pixel().1 - 30);
    let mut chart = ChartBuilder::on(&canvas)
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
        .x_desc(if report.shape.len() > 1 { "index, in row-major order" } else { "index" })
        .y_desc("|given − exact|")
        .x_labels(report.errors.len().clamp(2, 9))
        .y_labels((heights.end - heights.start).ceil() as usize + 1)
        .x_label_formatter(&|x| {
            if x.fract() == 0.0 && *x >= 0.0 { format!("{:.0}", x.abs()) } else { String::new() }
        })
        .y_label_formatter(&|y| scale.label(*y))
        .draw()?;

    let bound = if report.bound_is_proved { "the bound (proved)" } else { "the bound (a guide)" };
    let of_entry = if report.rtol == Some(0.0) { "the tolerance" } else { "the tolerance of a small entry" };
    let levels = [
        Some((report.bound, GREEN, bound)),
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
    let mut x = 80;
    let mut key = |colour: RGBColor, label: &str, is_line: bool| {
        match is_line {
            true => legend.draw(&PathElement::new([(x, 10), (x + 16, 10)], colour.stroke_width(2)))?,
            false => legend.draw(&Circle::new((x + 10, 10), 4, colour.filled()))?,
        }
        let drawn = legend.draw(&Text::new(label, (x + 22, 5), (FONT, 15)));
        x += 50 + 6 * label.chars().count() as i32;
        drawn
    };
    dots.into_iter().flatten().try_for_each(|(colour, label)| key(colour, label, false))?;
    levels.into_iter().flatten().try_for_each(|(_, colour, label)| key(colour, label, true))?;
    Ok(canvas.present()?)
}

fn title(report: &Report, subject: &str) -> String {
    // XML forbids these characters. Plotters escapes the markup.
    let subject =
        subject.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    match (report.ok, report.margin) {
        (true, Some(_)) => format!("{subject}: every entry rounds to the exact value"),
        (true, None) if report.no_right_digit > 0 => {
            format!(
                "{subject}: within the tolerance, but no right digit in {} entries",
                report.no_right_digit
            )
        }
        (true, None) => format!("{subject}: within the tolerance"),
        (false, _) if report.inconclusive => format!("{subject}: inconclusive"),
        (false, _) => format!("{subject}: {} of {} entries wrong", report.wrong, report.total),
    }
}
