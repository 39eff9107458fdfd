//! The log scale of errors.

use std::ops::Range;

/// Powers of ten from `low` to `high`, with a row below for exact entries and one above for infinite errors.
pub(super) struct Scale {
    pub(super) low: i32,
    pub(super) high: i32,
    step: i32,
}

impl Scale {
    pub(super) fn holding(sizes: impl Iterator<Item = f64>) -> Self {
        let logs: Vec<f64> = sizes.map(f64::log10).filter(|log| log.is_finite()).collect();
        let low = logs.iter().copied().reduce(f64::min).unwrap_or(-1.0).floor() as i32;
        let high = logs.iter().copied().reduce(f64::max).unwrap_or(0.0).floor() as i32 + 1;
        let step = (high - low) / 10 + 1;
        Self { low: low.div_euclid(step), high: (high - 1).div_euclid(step) + 1, step }
    }

    /// Heights count steps, so that every whole height is labelled.
    pub(super) fn height(&self, size: f64) -> f64 {
        (size.log10() / f64::from(self.step)).clamp(f64::from(self.low - 1), f64::from(self.high + 1))
    }

    pub(super) fn label(&self, height: f64) -> String {
        match height.round() as i32 {
            _ if (height - height.round()).abs() > 1e-6 => String::new(),
            row if row < self.low => "0".into(),
            row if row > self.high => "∞".into(),
            0 => "1".into(),
            row => format!("1e{}", row * self.step),
        }
    }

    /// The heights that show all of `sizes`.
    pub(super) fn range(&self, sizes: impl Iterator<Item = f64>) -> Range<f64> {
        let ends = (f64::from(self.low), f64::from(self.high));
        let (low, high) =
            sizes.map(|size| self.height(size)).fold(ends, |(low, high), y| (low.min(y), high.max(y)));
        low - 0.2..high + 0.2
    }
}
