//! The cosine and sine transforms, each as some bins of the DFT of a symmetric signal.
//!
//! A line of n inputs is laid into a period of L zeros: x_j is added at its place p, and at −p it
//! is added again for cosines, or subtracted for sines. The bin q of that signal is then
//! 2·Σ x_j·cos(2π·pq/L), or −i times that sum with sines, and the output k is one such bin.

/// Which sums a [`Transform`](super::Transform) takes: those of the DFT, or of `scipy.fft.dctn` or `dstn`.
///
/// The formulas are for n points and the default norm. The inverse of type 2 is type 3, and types
/// 1 and 4 are their own. Where a DFT divides by n these divide by 2n, but the DCT of type 1 by
/// 2(n − 1) and the DST of type 1 by 2(n + 1). Under [`Norm::Ortho`](super::Norm::Ortho) the end
/// terms are weighted as in scipy, so that the matrix is orthogonal.
///
/// ```
/// use cyclotome::float::{self, Kind, Transform};
///
/// let bins = float::dft(&[1, 2, 4], &Transform::new().kind(Kind::Dct1))?;
/// assert_eq!(bins.map(|bin| bin.re).data(), [9.0, -3.0, 1.0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Σ x_j·exp(−2πi·jk/n).
    #[default]
    Dft,
    /// x_0 + (−1)^k·x_(n−1) + 2·Σ x_j·cos(π·jk/(n − 1)), over the other j. It needs two points.
    Dct1,
    /// 2·Σ x_j·cos(π·(2j + 1)k/2n).
    Dct2,
    /// x_0 + 2·Σ x_j·cos(π·j(2k + 1)/2n), over the other j.
    Dct3,
    /// 2·Σ x_j·cos(π·(2j + 1)(2k + 1)/4n).
    Dct4,
    /// 2·Σ x_j·sin(π·(j + 1)(k + 1)/(n + 1)).
    Dst1,
    /// 2·Σ x_j·sin(π·(2j + 1)(k + 1)/2n).
    Dst2,
    /// (−1)^k·x_(n−1) + 2·Σ x_j·sin(π·(j + 1)(2k + 1)/2n), over the other j.
    Dst3,
    /// 2·Σ x_j·sin(π·(2j + 1)(2k + 1)/4n).
    Dst4,
}

impl Kind {
    /// The kind whose sums undo this one's, or with `inverse` false this one itself.
    pub(in crate::float) fn directed(self, inverse: bool) -> Self {
        match self {
            Self::Dct2 if inverse => Self::Dct3,
            Self::Dct3 if inverse => Self::Dct2,
            Self::Dst2 if inverse => Self::Dst3,
            Self::Dst3 if inverse => Self::Dst2,
            _ => self,
        }
    }

    /// How `len` points lie in a DFT, unless this is one. A DCT of type 1 has two points or more.
    pub(super) fn embedding(self, len: usize) -> Option<Embedding> {
        let is_sine = matches!(self, Self::Dst1 | Self::Dst2 | Self::Dst3 | Self::Dst4);
        let whole = Places { first: usize::from(is_sine), step: 1 };
        let odd = Places { first: 1, step: 2 };
        let (divisor, inputs, outputs) = match self {
            Self::Dft => return None,
            Self::Dct1 => (2 * (len - 1), whole, whole),
            Self::Dst1 => (2 * (len + 1), whole, whole),
            Self::Dct2 | Self::Dst2 => (2 * len, odd, whole),
            Self::Dct3 | Self::Dst3 => (2 * len, whole, odd),
            Self::Dct4 | Self::Dst4 => (2 * len, odd, odd),
        };
        Some(Embedding { divisor, period: divisor * inputs.step * outputs.step, is_sine, inputs, outputs })
    }
}

/// The places first, first + step, and so on.
#[derive(Clone, Copy)]
struct Places {
    first: usize,
    step: usize,
}

/// A cosine or sine transform of one length, within a DFT.
#[derive(Clone, Copy)]
pub(super) struct Embedding {
    /// What a transform and its inverse together divide by.
    pub(super) divisor: usize,
    /// L, the length of the DFT.
    pub(super) period: usize,
    pub(super) is_sine: bool,
    inputs: Places,
    outputs: Places,
}

impl Embedding {
    /// The place p of an input, and that of its mirror image.
    pub(super) fn places(self, index: usize) -> [usize; 2] {
        let place = self.inputs.first + self.inputs.step * index;
        [place, (self.period - place) % self.period]
    }

    /// The bin q of an output.
    pub(super) fn bin(self, index: usize) -> usize {
        self.outputs.first + self.outputs.step * index
    }

    /// Whether an input is an end term. It has the weight ½, or √½ in an orthogonal transform.
    pub(super) fn is_end_input(self, index: usize) -> bool {
        self.inputs.step == 1 && (2 * self.places(index)[0]).is_multiple_of(self.divisor)
    }

    /// Whether an output is an end term. In an orthogonal transform it has the weight √½.
    pub(super) fn is_end_output(self, index: usize) -> bool {
        self.outputs.step == 1 && (2 * self.bin(index)).is_multiple_of(self.divisor)
    }

    /// The output that equals a bin by symmetry, and whether its sign differs. The bin must be that
    /// of some output times a unit mod L.
    pub(super) fn output_of(self, mut bin: usize) -> (usize, bool) {
        let mut is_negated = false;
        if 2 * bin > self.period {
            bin = self.period - bin;
            is_negated = self.is_sine;
        }
        // For odd p, cos(pπ − θ) = −cos θ and sin(pπ − θ) = sin θ.
        if self.inputs.step == 2 && 4 * bin > self.period {
            bin = self.period / 2 - bin;
            is_negated ^= !self.is_sine;
        }
        ((bin - self.outputs.first) / self.outputs.step, is_negated)
    }
}
