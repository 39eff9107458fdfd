//! Why a result is wrong, and what would fix it.

use std::fmt;

use super::damage::{Damage, Fault};
use crate::arch::StandardFloats;
use crate::float::dft::{Kind, Norm, SpectrumLayout};
use crate::float::precision::Precision;
use crate::poly::Mode;

/// What explains the errors of a result. It displays as a sentence.
///
/// A cause is given only if it accounts for every entry, but it remains an inference from numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The errors are no larger than an FFT's own rounding.
    #[non_exhaustive]
    Rounding {
        /// The format whose rounding it is, which may be narrower than the one declared.
        precision: Precision,
    },
    /// Exact entries lie past the integers that the format holds, or past its range.
    #[non_exhaustive]
    TooLargeForFloat {
        /// The format.
        precision: Precision,
        /// The bits of the largest exact entry.
        bits: u64,
    },
    /// The data is so small that the format loses bits of it.
    #[non_exhaustive]
    Underflow {
        /// The format.
        precision: Precision,
    },
    /// Entries wrapped around, or stuck at the limit of, an integer type.
    #[non_exhaustive]
    IntegerOverflow {
        /// The width of the type.
        bits: u32,
    },
    /// Entries were cut towards zero where they should have been rounded.
    Truncation,
    /// The result is the exact one times n, √n or n², or divided by it.
    #[non_exhaustive]
    Factor {
        /// The result over the exact one.
        factor: f64,
    },
    /// The result is a cyclic convolution too short to hold the linear one.
    #[non_exhaustive]
    Padding {
        /// The shape at which it wraps around.
        used: Vec<usize>,
        /// The shape at which nothing would.
        needed: Vec<usize>,
    },
    /// Entries are NaN or infinite.
    #[non_exhaustive]
    NonFinite {
        /// How many.
        count: usize,
    },
    /// The errors are too large for rounding, and fit no other cause.
    Unexplained,
    /// The exact result, or a part of it, is so small beside the data that a correct FFT could lose it too. The check
    /// is [inconclusive](super::Report::inconclusive).
    #[non_exhaustive]
    Cancellation {
        /// The format.
        precision: Precision,
    },
    /// The errors are small and spread out, but larger than a correct FFT's.
    #[non_exhaustive]
    Inaccurate {
        /// The errors over the default tolerance.
        excess: f64,
        /// Their relative size in the 2-norm.
        relative_error: f64,
    },
    /// The entries are right, but they or the inputs were printed with too few digits.
    #[non_exhaustive]
    PrintedDigits {
        /// The most significant digits that any entry of the result has.
        digits: u32,
        /// With `atol`, the tolerances of an entry that allow for the printing.
        rtol: f64,
        /// See `rtol`.
        atol: f64,
    },
    /// The result holds the middle entries by the other of the two conventions.
    #[non_exhaustive]
    Centring {
        /// The mode that it is right in.
        mode: Mode,
    },
    /// The result is a correlation, where a convolution was expected.
    #[non_exhaustive]
    Correlation {
        /// The mode that it is right in.
        mode: Mode,
        /// Whether it is that of the second operand with the first.
        swapped: bool,
    },
    /// The result is a convolution, where a correlation was expected.
    #[non_exhaustive]
    Convolution {
        /// The mode that it is right in.
        mode: Mode,
    },
    /// The entries are right, but in the wrong places.
    #[non_exhaustive]
    Shift {
        /// How many places later than they belong, along each axis.
        by: Vec<isize>,
    },
    /// A real inverse transform of odd length was taken for one of the even length below it.
    #[non_exhaustive]
    IrfftLength {
        /// The length of the forward transforms.
        len: usize,
    },
    /// A DFT has the other sign in its exponent.
    #[non_exhaustive]
    Sign {
        /// Whether it is the sign of the inverse transform.
        inverse: bool,
        /// The norm with which the transform in that direction has the scale of the result, if any.
        norm: Option<Norm>,
    },
    /// The result is the true one times a constant.
    #[non_exhaustive]
    Scaling {
        /// The result over the true one.
        factor: f64,
        /// The norm that has this scale, if any.
        norm: Option<Norm>,
    },
    /// The bins of a DFT have the middle one first, as after `fftshift`.
    #[non_exhaustive]
    ShiftedOrder {
        /// Whether it is the input that was taken in that order.
        of_input: bool,
    },
    /// The bins of a DFT are in bit-reversed order.
    #[non_exhaustive]
    BitReversed {
        /// Whether it is the input that was taken in that order.
        of_input: bool,
    },
    /// The result is a DCT or DST of another type, or under another norm.
    #[non_exhaustive]
    OtherKind {
        /// The kind that it is, in the same direction.
        kind: Kind,
        /// The norm that it is right under, if any.
        norm: Option<Norm>,
    },
    /// The axes of a DFT are in the opposite order.
    Transposed,
    /// The result is the DFT along other axes.
    #[non_exhaustive]
    Axes {
        /// Those axes.
        axes: Vec<isize>,
    },
    /// A spectrum is packed into real numbers. The rest of the report is of its bins, unpacked.
    #[non_exhaustive]
    Packed {
        /// How.
        packing: Packing,
    },
    /// The result has one real number for each complex bin.
    #[non_exhaustive]
    OnePart {
        /// Whether those are the magnitudes, and not the real parts.
        magnitudes: bool,
    },
    /// The sums of a DFT are accurate, but its roots of unity are not.
    #[non_exhaustive]
    Twiddles {
        /// The relative error of the result in the 2-norm, which is about that of the roots.
        relative_error: f64,
    },
    /// Some entries of a DFT are wrong, and the rest are not.
    #[non_exhaustive]
    BadBins {
        /// How many.
        count: usize,
        /// Where they are, and what became of them.
        damage: Damage,
    },
    /// The same of any other result.
    #[non_exhaustive]
    BadEntries {
        /// Where they are, and what became of them.
        damage: Damage,
    },
    /// The bins of a DFT are in digit-reversed order, in a radix above 2.
    #[non_exhaustive]
    DigitReversed {
        /// The radix.
        radix: usize,
        /// Whether it is the input that was taken in that order.
        of_input: bool,
    },
    /// A DFT is the conjugate of the true one.
    #[non_exhaustive]
    Conjugated {
        /// Whether it is the input that was conjugated.
        of_input: bool,
    },
    /// A DFT has its real and imaginary parts exchanged.
    #[non_exhaustive]
    SwappedParts {
        /// Whether it is those of the input that were.
        of_input: bool,
    },
    /// The result is the DFT of the input in the wrong place.
    #[non_exhaustive]
    ShiftedInput {
        /// How many places later than they belong its entries stood, along each axis.
        by: Vec<isize>,
    },
    /// The errors are those of plain sums over a large prime factor of the length, which grow with that prime.
    #[non_exhaustive]
    DirectSum {
        /// The factor.
        prime: usize,
        /// The relative error of the result in the 2-norm.
        relative_error: f64,
    },
}

/// How the spectrum of n reals is packed into reals, with r and i for the parts of each bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Packing {
    /// r0, r1, i1, r2, i2, …, as in FFTPACK and `scipy.fftpack.rfft`.
    Fftpack,
    /// r0, r1, r2, …, i2, i1, as in FFTW's `r2hc`.
    Halfcomplex,
    /// r0, r(n/2), r1, i1, r2, i2, …: the last bin stands where i0 would.
    NyquistSecond,
    /// r0, i0, r1, i1, …, as C lays out any complex array.
    Interleaved,
}

impl Packing {
    /// The layout that declares it. Interleaved parts are only a way to write the natural one.
    pub(in crate::float) fn layout(self) -> Option<SpectrumLayout> {
        match self {
            Self::Fftpack => Some(SpectrumLayout::Fftpack),
            Self::Halfcomplex => Some(SpectrumLayout::Halfcomplex),
            Self::NyquistSecond => Some(SpectrumLayout::Packed),
            Self::Interleaved => None,
        }
    }
}

impl fmt::Display for Packing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fftpack => "r0, r1, i1, r2, i2, …",
            Self::Halfcomplex => "r0, r1, r2, …, i2, i1",
            Self::NyquistSecond => "r0, r(n/2), r1, i1, r2, i2, …",
            Self::Interleaved => "r0, i0, r1, i1, …",
        })
    }
}

impl Cause {
    /// The name of the variant in snake case, for scripts.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rounding { .. } => "rounding",
            Self::TooLargeForFloat { .. } => "too_large_for_float",
            Self::Underflow { .. } => "underflow",
            Self::IntegerOverflow { .. } => "integer_overflow",
            Self::Truncation => "truncation",
            Self::Factor { .. } => "factor",
            Self::Padding { .. } => "padding",
            Self::NonFinite { .. } => "non_finite",
            Self::Unexplained => "unexplained",
            Self::Cancellation { .. } => "cancellation",
            Self::Inaccurate { .. } => "inaccurate",
            Self::PrintedDigits { .. } => "printed_digits",
            Self::Centring { .. } => "centring",
            Self::Correlation { .. } => "correlation",
            Self::Convolution { .. } => "convolution",
            Self::Shift { .. } => "shift",
            Self::IrfftLength { .. } => "irfft_length",
            Self::Sign { .. } => "sign",
            Self::Scaling { .. } => "scaling",
            Self::ShiftedOrder { .. } => "shifted_order",
            Self::BitReversed { .. } => "bit_reversed",
            Self::OtherKind { .. } => "other_kind",
            Self::Transposed => "transposed",
            Self::Axes { .. } => "axes",
            Self::Packed { .. } => "packed",
            Self::OnePart { .. } => "one_part",
            Self::Twiddles { .. } => "twiddles",
            Self::BadBins { .. } => "bad_bins",
            Self::BadEntries { .. } => "bad_entries",
            Self::DigitReversed { .. } => "digit_reversed",
            Self::Conjugated { .. } => "conjugated",
            Self::SwappedParts { .. } => "swapped_parts",
            Self::ShiftedInput { .. } => "shifted_input",
            Self::DirectSum { .. } => "direct_sum",
        }
    }

    /// What would fix it, as a sentence for people.
    pub fn remedy(&self) -> String {
        let _floats = StandardFloats::enter();
        match self {
            Self::Rounding { precision } | Self::TooLargeForFloat { precision, .. } if precision.bits() < 53 => {
                "compute and store in f64, or exactly".into()
            }
            Self::Rounding { .. } => "compute exactly, or split the inputs into narrower parts and add their results".into(),
            Self::TooLargeForFloat { .. } => "compute exactly, and keep the result out of floats".into(),
            Self::Underflow { .. } => "scale the inputs up by a power of two".into(),
            Self::IntegerOverflow { bits: 64 } => "convolve exactly, in big integers".into(),
            Self::IntegerOverflow { .. } => "convert to a wider integer type before any sum or cast".into(),
            Self::Truncation => "round to the nearest integer before the cast, as numpy.rint does".into(),
            Self::Factor { factor } if *factor > 1.0 => {
                format!("divide by {}: the three transforms together must divide by n once", short(*factor))
            }
            Self::Factor { factor } => {
                format!("multiply by {}: the three transforms together must divide by n only once", short(factor.recip()))
            }
            Self::Padding { needed, .. } => {
                format!("pad both inputs with zeros to {} or more, or check in cyclic mode if that is meant", lengths(needed))
            }
            Self::NonFinite { .. } => {
                "scale the inputs down if the transform overflows, and look for a division by zero or unset memory".into()
            }
            Self::Unexplained => {
                "check the options, the order of the entries, and that the result belongs to these inputs".into()
            }
            Self::Cancellation { .. } => "check on data with no offset or loud tone, or compute in a wider format".into(),
            Self::Inaccurate { .. } => {
                "look for a long running sum, or for roots of unity that come from repeated products".into()
            }
            Self::PrintedDigits { .. } => "save the inputs and the result as .npy, or print them with 17 digits".into(),
            Self::Centring { .. } => "cut the middle one entry to the other side, if the convention matters".into(),
            Self::Correlation { swapped: false, .. } => "reverse the second input, if a convolution is meant".into(),
            Self::Correlation { .. } => "swap the inputs and check a correlation, if that is meant".into(),
            Self::Convolution { .. } => "reverse and conjugate the second input, if a correlation is meant".into(),
            Self::Shift { .. } => "look at where the result is cut, at the kernel's origin, and for an fftshift".into(),
            Self::Sign { .. } => "conjugate the roots of unity, unless that convention is meant".into(),
            Self::Scaling { .. } => "look at which of the two transforms divides by n".into(),
            Self::ShiftedOrder { of_input: true } => "leave the input unshifted, with its origin first".into(),
            Self::ShiftedOrder { .. } => "undo the shift, so that the bin 0 comes first".into(),
            Self::BitReversed { .. } => "reverse the bits of each index once, before the butterflies or after".into(),
            Self::OtherKind { .. } => "compare the type, the factor and the weights of the end terms with scipy's".into(),
            Self::Transposed => "transpose the result back, and look for a mix of row-major and column-major".into(),
            Self::Axes { .. } => "name the axes: numpy's fft takes only the last, and MATLAB's only the first".into(),
            Self::Packed { .. } => "declare the layout, or unpack the bins into complex numbers; the command reads \"re im\" with --pairs".into(),
            Self::OnePart { .. } => "keep the result in a complex array".into(),
            Self::Twiddles { .. } => {
                "compute each root in full precision, from an angle reduced mod 2π and not by repeated products".into()
            }
            Self::BadBins { damage, .. } | Self::BadEntries { damage } => match damage.fault {
                Fault::Zero | Fault::Stuck => "look for a loop that ends early, and for entries that are never written",
                Fault::Scaled(_) => "look for a factor that reaches only some entries, as in a one-sided spectrum",
                Fault::Conjugated => "look at the sign of the roots, and at how the mirrored half is filled in",
                Fault::Moved => "look at the final permutation, and at the strides",
                Fault::Other => "look at the special cases (entries 0 and n/2), the ends of loops, and stray writes",
            }
            .into(),
            Self::DigitReversed { radix, .. } => {
                format!("reverse the base-{radix} digits of each index once, before the butterflies or after")
            }
            Self::Conjugated { .. } => "look for a conjugation that is not undone, as in an inverse by a forward FFT".into(),
            Self::SwappedParts { .. } => "store the real part first, and look for a swap that is not undone".into(),
            Self::ShiftedInput { .. } => "look for indices that start at 1, and at where the input is cut".into(),
            Self::DirectSum { .. } => {
                "use a length with small factors, or Bluestein's or Rader's algorithm for the large ones".into()
            }
            Self::IrfftLength { len } => format!("give the inverse its length, as in irfft(spectrum, {len})"),
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _floats = StandardFloats::enter();
        match self {
            Self::Rounding { precision } => {
                write!(f, "rounding: the errors are the size of an FFT's own in {precision}")
            }
            Self::TooLargeForFloat { precision, bits } => {
                let held = precision.bits();
                write!(
                    f,
                    "too large for {precision}: exact entries have up to {bits} bits, and it keeps {held}"
                )
            }
            Self::Underflow { precision } => {
                write!(f, "underflow: the data lies at the low end of {precision}")
            }
            Self::IntegerOverflow { bits } => {
                write!(
                    f,
                    "integer overflow: entries wrapped around, or stuck at the limit of, {bits}-bit integers"
                )
            }
            Self::Truncation => {
                write!(f, "truncation: every wrong entry is one nearer to zero, as after a bare cast")
            }
            Self::Factor { factor } if *factor > 1.0 => {
                write!(f, "an extra factor: the result is {} times the exact one", short(*factor))
            }
            Self::Factor { factor } => {
                write!(f, "a missing factor: the result is the exact one over {}", short(factor.recip()))
            }
            Self::Padding { used, .. } => {
                write!(f, "too little zero padding: the result wraps around at {}", lengths(used))
            }
            Self::NonFinite { count: 1 } => write!(f, "non-finite: 1 entry is NaN or infinite"),
            Self::NonFinite { count } => write!(f, "non-finite: {count} entries are NaN or infinite"),
            Self::Unexplained => {
                write!(f, "unexplained: the errors are too large for rounding, and fit no known pattern")
            }
            Self::Cancellation { precision } => {
                write!(
                    f,
                    "cancellation: the exact result is so small that a correct FFT in {precision} could lose it"
                )
            }
            Self::Inaccurate { excess, .. } => {
                write!(
                    f,
                    "inaccurate: the errors are spread like rounding, but {excess:.1} times the default tolerance"
                )
            }
            Self::PrintedDigits { digits, .. } if *digits > f64::DIGITS => {
                write!(f, "too few digits: the errors are those of inputs that were rounded when printed")
            }
            Self::PrintedDigits { digits, .. } => {
                write!(
                    f,
                    "too few digits: the entries are right as far as printed, to {digits} digits at most"
                )
            }
            Self::Centring { mode: Mode::SameMatlab } => {
                write!(f, "the other centring: the middle is cut as by MATLAB's conv or scipy's correlate2d")
            }
            Self::Centring { .. } => write!(f, "the other centring: the middle is cut as by numpy"),
            Self::Correlation { swapped, .. } => {
                let order =
                    if *swapped { "second input with the first" } else { "first input with the second" };
                write!(f, "a correlation: the result is that of the {order}")
            }
            Self::Convolution { .. } => write!(f, "a convolution: the second input was not reversed"),
            Self::Shift { by } => write!(f, "shifted: the entries stand {}", places(by)),
            Self::ShiftedInput { by } => write!(f, "a shifted input: its entries stood {}", places(by)),
            Self::Sign { inverse, .. } => {
                write!(
                    f,
                    "the other sign: the result is a transform with exp({}2πi·jk/n)",
                    if *inverse { '+' } else { '−' }
                )
            }
            Self::Scaling { factor, .. } => match factor.abs() >= 1.0 {
                true => write!(f, "scaling: the result is {} times the true one", short(*factor)),
                false => write!(f, "scaling: the result is the true one over {}", short(factor.recip())),
            },
            Self::ShiftedOrder { of_input } => {
                write!(f, "shifted order: the {} has its halves swapped, as by fftshift", side(*of_input))
            }
            Self::BitReversed { of_input } => {
                write!(f, "bit-reversed order: the {} is permuted so", side(*of_input))
            }
            Self::OtherKind { kind, norm } => {
                write!(f, "another convention: the result is that of {kind}")?;
                norm.iter().try_for_each(|norm| write!(f, ", norm {norm}"))
            }
            Self::Transposed => write!(f, "transposed: the axes of the result are in the opposite order"),
            Self::Axes { axes } => write!(f, "other axes: the result is the transform along {axes:?}"),
            Self::Packed { packing } => write!(f, "a packed layout: the result holds the parts {packing}"),
            Self::OnePart { magnitudes } => {
                write!(
                    f,
                    "one part: the result holds only the {}",
                    if *magnitudes { "magnitudes" } else { "real parts" }
                )
            }
            Self::Twiddles { relative_error } => {
                write!(
                    f,
                    "inaccurate twiddles: the plain sum is right, but the rest is off by a relative {relative_error:.1e}"
                )
            }
            Self::BadBins { count: 1, damage } => write!(f, "a bad bin: {damage}"),
            Self::BadBins { damage, .. } => write!(f, "bad bins: {damage}"),
            Self::BadEntries { damage } if damage.count == 1 => write!(f, "a bad entry: {damage}"),
            Self::BadEntries { damage } => write!(f, "bad entries: {damage}"),
            Self::DigitReversed { radix, of_input } => {
                write!(f, "digit-reversed order: the {} is permuted so, in radix {radix}", side(*of_input))
            }
            Self::Conjugated { of_input } => {
                write!(f, "conjugated: the imaginary parts of the {} have the other sign", side(*of_input))
            }
            Self::SwappedParts { of_input } => {
                write!(f, "swapped parts: the {} has its real and imaginary parts exchanged", side(*of_input))
            }
            Self::DirectSum { prime, .. } => {
                write!(
                    f,
                    "direct sums: the errors are those of adding {prime} terms in a row, for that factor of the length"
                )
            }
            Self::IrfftLength { len } => {
                write!(
                    f,
                    "irfft without its length: a spectrum of {len} points was inverted as one of {}",
                    len - 1
                )
            }
        }
    }
}

fn places(by: &[isize]) -> String {
    match *by {
        [by] => {
            let places = if by.abs() == 1 { "place" } else { "places" };
            format!("{} {places} too {}", by.abs(), if by > 0 { "late" } else { "early" })
        }
        _ => format!("{by:?} places later than they belong"),
    }
}

fn side(is_input: bool) -> &'static str {
    if is_input { "input" } else { "result" }
}

/// A factor, as a whole number or the square root of one if it is that.
fn short(factor: f64) -> String {
    let is_whole = |x: f64| x.abs() < 1e13 && (x / x.round() - 1.0).abs() < 1e-14;
    if is_whole(factor) {
        format!("{factor:.0}")
    } else if factor > 0.0 && is_whole(factor * factor) {
        format!("√{:.0}", factor * factor)
    } else {
        format!("{factor:?}")
    }
}

fn lengths(shape: &[usize]) -> String {
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
}
