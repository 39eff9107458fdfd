//! What a check is told besides its arrays.

use crate::float::plan::Engine;
use crate::float::precision::Precision;
use crate::float::verdict::Tolerances;
use crate::poly::convolution::Axes;
use crate::poly::{Convolution, Mode};

/// The settings of a [`check`](super::check).
///
/// ```
/// use cyclotome::float::{self, Engine, Options, Precision};
/// use cyclotome::poly::Mode;
///
/// let options = Options::new().mode(Mode::Valid).precision(Precision::F32).tolerance(1e-5);
/// let report = float::check_own(&[0.1, 0.2, 0.3], &[0.5, 0.5], &options.engine(Engine::RustFft))?;
/// assert!(report.ok && report.total == 2);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Options {
    pub(super) mode: Mode,
    pub(super) precision: Option<Precision>,
    pub(super) tolerances: Tolerances,
    pub(super) floating: bool,
    pub(crate) axes: Option<Axes>,
    correlate: bool,
    pub(super) engine: Option<Engine>,
    /// The formats that held the operands. Where they are given, values choose the rule, and not types.
    pub(crate) stored: Option<[Option<Precision>; 2]>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which entries the result holds. The default is [`Mode::Full`].
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// The format in which the FFT ran. The default is that of a floating result; failing that,
    /// `f32` if both operands are, and else `f64`.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    pub(in crate::float) fn chosen_precision(&self) -> Option<Precision> {
        self.precision
    }

    /// The largest relative 2-norm error that passes, in place of the default rule for floats or for integers.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerances: Tolerances { norm: Some(tolerance), ..self.tolerances }, ..self }
    }

    /// Has each entry pass if |given − exact| ≤ atol + rtol·|exact|, as in `numpy.allclose`, in
    /// place of the default rule for floats or for integers. Either of the two is 0 unless it is given.
    pub fn rtol(self, rtol: f64) -> Self {
        Self { tolerances: Tolerances { rtol: Some(rtol), ..self.tolerances }, ..self }
    }

    /// See [`Self::rtol`].
    pub fn atol(self, atol: f64) -> Self {
        Self { tolerances: Tolerances { atol: Some(atol), ..self.tolerances }, ..self }
    }

    /// Judges by the default tolerance alone, even if both operands hold integers.
    pub fn floating(self, floating: bool) -> Self {
        Self { floating, ..self }
    }

    /// The axes that were convolved, as in [`Convolution::axes`]. Each member of the batch is held
    /// to a default tolerance of its own.
    pub fn axes(self, axes: &[isize]) -> Self {
        Self { axes: Some(Axes::new(axes)), ..self }
    }

    /// Checks a correlation, as in [`Convolution::correlate`].
    pub fn correlate(self, correlate: bool) -> Self {
        Self { correlate, ..self }
    }

    pub(crate) fn convolution(&self) -> Convolution {
        let mut convolution = Convolution::new().mode(self.mode).correlate(self.correlate);
        convolution.axes = self.axes;
        convolution
    }

    /// The FFT that [`check_own`](super::check_own) runs. The default is [`Engine::Radix2`], but
    /// for a cyclic convolution whose lengths are not all powers of two.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }
}
