//! SVG images of errors, on a log scale. Entries are pooled, so a file's size is bounded.

mod heat;
mod lengths;
mod line;
mod scale;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::report::Report;
use crate::arch::StandardFloats;
use crate::float::qualify::Qualification;

const FONT: &str = "sans-serif";
const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 135, 100);
const GREY: RGBColor = RGBColor(110, 110, 110);

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

impl Report {
    /// An SVG image of the errors, with `subject` for the result in its title. O(n).
    ///
    /// They are drawn against the index, or for a grid or a batch as a heat map, whose columns are the
    /// last axis and whose rows are all the others.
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
        let title = title(self, subject);
        let Some(map) = heat::Map::new(self) else {
            return image(&title, &mut |canvas, legend| line::paint(canvas, legend, self));
        };
        let mut cells = String::new();
        let mut svg = image(&title, &mut |canvas, legend| map.paint(canvas, legend, &mut cells));
        svg.insert_str(svg.rfind("</svg>").unwrap_or(svg.len()), &cells);
        svg
    }
}

impl Qualification {
    /// An SVG image of the error against the length, beside that of a good FFT, with `subject` in its title. O(lengths).
    ///
    /// ```
    /// use cyclotome::float::{self, Options, Transform};
    ///
    /// let found = float::qualify(|x: &[f64], _| x.to_vec(), &[1, 2], &Transform::new(), &Options::new())?;
    /// assert!(found.plot("A copy").contains("A copy: 1 of 2 lengths failed in f64"));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn plot(&self, subject: &str) -> String {
        let _floats = StandardFloats::enter();
        image(&format!("{subject}: {}", self.summary()), &mut |canvas, legend| {
            lengths::paint(canvas, legend, self)
        })
    }
}

/// What `paint` draws, between a title and a legend.
fn image(title: &str, paint: &mut dyn FnMut(&Canvas, &mut Legend) -> Drawn) -> String {
    // XML forbids these characters. Plotters escapes the markup.
    let title = title.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    let mut frame = |canvas: Canvas| -> Drawn {
        canvas.fill(&WHITE)?;
        let canvas = canvas.margin(10, 0, 0, 0).titled(&title, (FONT, 19))?;
        let (canvas, strip) = canvas.split_vertically(canvas.dim_in_pixel().1 - 30);
        paint(&canvas, &mut Legend { strip, x: 80 })?;
        Ok(canvas.present()?)
    };
    let mut svg = String::new();
    frame(SVGBackend::with_string(&mut svg, (900, 500)).into_drawing_area())
        .expect("drawing to a string does no input or output");
    svg
}

/// A row of keys, filled from the left.
struct Legend<'a> {
    strip: Canvas<'a>,
    x: i32,
}

impl Legend<'_> {
    fn dot(&mut self, colour: RGBColor, label: &str) -> Drawn {
        self.strip.draw(&Circle::new((self.x + 10, 10), 4, colour.filled()))?;
        self.label(label)
    }

    fn line(&mut self, colour: RGBColor, label: &str) -> Drawn {
        self.strip.draw(&PathElement::new([(self.x, 10), (self.x + 16, 10)], colour.stroke_width(2)))?;
        self.label(label)
    }

    fn label(&mut self, label: &str) -> Drawn {
        self.strip.draw(&Text::new(label, (self.x + 22, 5), (FONT, 15)))?;
        self.x += 50 + 6 * label.chars().count() as i32;
        Ok(())
    }
}

/// The label of an index. Other places on its axis have none.
fn index_label(x: &f64) -> String {
    if x.fract() == 0.0 && *x >= 0.0 { format!("{:.0}", x.abs()) } else { String::new() }
}

fn title(report: &Report, subject: &str) -> String {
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
