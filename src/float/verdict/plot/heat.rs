//! The errors of a grid or a batch as a heat map.

use std::collections::BTreeMap;
use std::fmt::Write;

use plotters::prelude::*;

use super::scale::Scale;
use super::{BLUE, Canvas, Drawn, FONT, Legend, ORANGE, index_label};
use crate::float::verdict::Report;

/// The most cells along the rows and along the columns.
const MAX_CELLS: [usize; 2] = [72, 128];

/// The shades for each step of the scale.
const SHADES: f64 = 2.0;

/// The largest error among some entries, and whether any of them is wrong.
#[derive(Clone, Copy, Default)]
struct Cell {
    size: f64,
    is_wrong: bool,
}

/// A result as a matrix, pooled into cells. Each pair is of rows and columns.
pub(super) struct Map {
    shape: [usize; 2],
    pool: [usize; 2],
    cells: Vec<Cell>,
    /// Whether the rows stand for several axes.
    is_stacked: bool,
    scale: Scale,
}

impl Map {
    /// None for a result that is long along one axis at most.
    pub(super) fn new(report: &Report) -> Option<Self> {
        let lengths = Vec::from_iter(report.shape.iter().copied().filter(|&len| len > 1));
        let (&columns, leading) = lengths.split_last().filter(|(_, leading)| !leading.is_empty())?;
        let shape = [leading.iter().product(), columns];
        let pool = [0, 1].map(|axis| shape[axis].div_ceil(MAX_CELLS[axis]));
        let width = columns.div_ceil(pool[1]);
        let cell_of = |position: usize| position / columns / pool[0] * width + position % columns / pool[1];
        let mut cells = vec![Cell::default(); shape[0].div_ceil(pool[0]) * width];
        for (position, error) in report.errors.iter().enumerate() {
            let cell = &mut cells[cell_of(position)];
            cell.size = cell.size.max(error.abs());
        }
        report.wrong_positions.iter().for_each(|&position| cells[cell_of(position)].is_wrong = true);
        let scale = Scale::holding(cells.iter().map(|cell| cell.size));
        Some(Self { shape, pool, cells, is_stacked: leading.len() > 1, scale })
    }

    /// Draws all but the cells, whose markup goes to `cells`. As rectangles they would take ten times the bytes.
    pub(super) fn paint(&self, canvas: &Canvas, legend: &mut Legend, cells: &mut String) -> Drawn {
        let [rows, columns] = self.shape;
        let (canvas, bar) = canvas.split_horizontally(canvas.dim_in_pixel().0 - 130);
        // Rows are drawn downwards, as a matrix is written.
        let mut chart = ChartBuilder::on(&canvas)
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(66)
            .build_cartesian_2d(-0.5..columns as f64 - 0.5, 0.5 - rows as f64..0.5)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style((FONT, 15))
            .x_desc("index along the last axis")
            .y_desc(if self.is_stacked { "row, in row-major order of the other axes" } else { "row" })
            .x_labels(columns.min(9))
            .y_labels(rows.min(9))
            .x_label_formatter(&index_label)
            .y_label_formatter(&|y| index_label(&-y))
            .draw()?;
        let (x, y) = chart.plotting_area().get_pixel_range();
        let stretch = [x.len() as f64 / columns as f64, y.len() as f64 / rows as f64];
        write!(
            cells,
            r#"<g transform="translate({} {}) scale({} {})" "#,
            x.start, y.start, stretch[0], stretch[1]
        )?;
        writeln!(cells, r#"shape-rendering="crispEdges">"#)?;
        for ((is_wrong, shade), path) in self.paths() {
            let RGBColor(red, green, blue) = self.colour(shade, is_wrong);
            writeln!(cells, r##"<path fill="#{red:02X}{green:02X}{blue:02X}" d="{path}"/>"##)?;
        }
        writeln!(cells, "</g>")?;

        let has_wrong = self.cells.iter().any(|cell| cell.is_wrong);
        self.paint_bar(&bar, has_wrong)?;
        match self.pool {
            [1, 1] => legend.dot(BLUE, "|given − exact| of an entry")?,
            [rows, columns] => {
                legend.dot(BLUE, &format!("the largest |given − exact| in {rows} × {columns} entries"))?
            }
        }
        if has_wrong { legend.dot(ORANGE, "wrong") } else { Ok(()) }
    }

    /// For each colour, the outline of its runs of cells, in units of entries. A last cell that is only partly
    /// filled keeps its whole size, and reaches past the axis, since a border of one entry must still show.
    fn paths(&self) -> BTreeMap<(bool, i32), String> {
        let [height, width] = self.pool;
        let key = |cell: &Cell| (cell.is_wrong, (self.scale.height(cell.size) * SHADES).floor() as i32);
        let mut paths: BTreeMap<_, String> = BTreeMap::new();
        for (row, cells) in self.cells.chunks(self.shape[1].div_ceil(width)).enumerate() {
            let mut left = 0;
            for run in cells.chunk_by(|a, b| key(a) == key(b)) {
                let len = run.len() * width;
                *paths.entry(key(&run[0])).or_default() +=
                    &format!("M{left} {}h{len}v{height}H{left}", row * height);
                left += len;
            }
        }
        paths
    }

    /// White for no error, and darker for a larger one. A wrong entry is never pale.
    fn colour(&self, shade: i32, is_wrong: bool) -> RGBColor {
        let Scale { low, high, .. } = self.scale;
        let share = (f64::from(shade) / SHADES - f64::from(low)) / f64::from(high - low);
        if share < 0.0 && !is_wrong {
            return WHITE;
        }
        let (pale, dark) =
            if is_wrong { ([253, 174, 107], [190, 60, 0]) } else { ([222, 235, 247], [8, 69, 148]) };
        let channel =
            |i: usize| (f64::from(pale[i]) + share.clamp(0.0, 1.0) * f64::from(dark[i] - pale[i])) as u8;
        RGBColor(channel(0), channel(1), channel(2))
    }

    /// The key to the shades, with a second column if some entries are wrong.
    fn paint_bar(&self, bar: &Canvas, has_wrong: bool) -> Drawn {
        let Scale { low, high, .. } = self.scale;
        let mut chart = ChartBuilder::on(bar)
            .margin(12)
            .margin_right(25)
            .margin_bottom(54)
            .y_label_area_size(58)
            .build_cartesian_2d(0.0..if has_wrong { 2.0 } else { 1.0 }, f64::from(low)..f64::from(high))?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style((FONT, 15))
            .y_labels((high - low) as usize + 2)
            .y_label_formatter(&|y| self.scale.label(*y))
            .draw()?;
        let shades = low * SHADES as i32..high * SHADES as i32;
        for (left, is_wrong) in [(0.0, false), (1.0, true)].into_iter().take(1 + usize::from(has_wrong)) {
            chart.draw_series(shades.clone().map(|shade| {
                let corners =
                    [(left, f64::from(shade) / SHADES), (left + 1.0, f64::from(shade + 1) / SHADES)];
                Rectangle::new(corners, self.colour(shade, is_wrong).filled())
            }))?;
        }
        Ok(())
    }
}
