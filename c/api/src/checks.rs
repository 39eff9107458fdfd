//! Checks of a floating convolution or spectrum, on the caller's buffers.

use std::ffi::{CStr, c_char, c_void};

use cyclotome::Result;
use cyclotome::dynamic::by_name;
use cyclotome::float::{self, Complex, Options, Report, Samples, Transform};
use cyclotome::ring::GridView;

use crate::buffers::{Buffers, value};
use crate::status::{Outcome, Verdict, call, cyclotome_status, refuse, require_memory};

/// The types of an array's entries.
pub const CYCLOTOME_FLOAT: u32 = 1;
pub const CYCLOTOME_DOUBLE: u32 = 2;
pub const CYCLOTOME_INT16: u32 = 3;
pub const CYCLOTOME_INT32: u32 = 4;
pub const CYCLOTOME_INT64: u32 = 5;
/// Added to a type, it makes each entry a real part and then an imaginary one, as in C99, C++ and FFTW.
pub const CYCLOTOME_COMPLEX: u32 = 256;

/// A row-major array of the caller's.
#[repr(C)]
pub struct cyclotome_array {
    pub data: *const c_void,
    /// CYCLOTOME_DOUBLE, CYCLOTOME_FLOAT + CYCLOTOME_COMPLEX, or the like.
    pub r#type: u32,
    /// The number of entries, of which a complex number is one.
    pub len: usize,
    /// The lengths of `rank` axes, whose product is `len`. A rank of 0 stands for a single axis.
    pub shape: *const usize,
    pub rank: usize,
}

/// What a check is told besides its arrays. All zeros, or a null pointer, give the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct cyclotome_options {
    /// The format in which the FFT ran, if it is not that of the result: "f64", "f32", "f16", "bf16" or "f80",
    /// or for a spectrum in fixed point "q15" or "q31".
    pub precision: *const c_char,
    /// If not 0, the largest relative error in the 2-norm that passes, in place of the default rule.
    pub tolerance: f64,
    /// If either is not 0, an entry passes when its error is at most atol + rtol * |exact|.
    pub rtol: f64,
    pub atol: f64,
    /// The `axis_count` axes to work along, from 0, or from -1 for the last. The default is all.
    pub axes: *const isize,
    pub axis_count: usize,
    /// For a convolution: "full", the default, "same", "valid", "cyclic" or "same-matlab".
    pub mode: *const c_char,
    /// For a convolution: it is a correlation.
    pub correlate: bool,
    /// For a spectrum: the exponent is positive.
    pub inverse: bool,
    /// For a spectrum: the signal is real, and only the bins 0 to n/2 are kept.
    pub real: bool,
    /// For a spectrum: which direction divides by n. It is "backward", the default, "ortho" or "forward".
    /// FFTW divides in neither, so its inverse transform is checked with "forward".
    pub norm: *const c_char,
    /// For a spectrum: "dft", the default, "dct1" to "dct4", or "dst1" to "dst4".
    pub kind: *const c_char,
    /// For a spectrum: "natural", the default, "halfcomplex", "fftpack", "packed", "bit-reversed" or "shifted".
    pub layout: *const c_char,
}

/// The findings of a check. It holds no pointer, and needs no freeing.
#[repr(C)]
pub struct cyclotome_report {
    /// Whether the result passes.
    pub ok: bool,
    /// Whether it fails only because the data cannot tell a right FFT from a wrong one.
    pub inconclusive: bool,
    /// The number of entries, and of wrong ones.
    pub total: usize,
    pub wrong: usize,
    /// The row-major position of the first wrong entry, or SIZE_MAX.
    pub first_wrong: usize,
    /// The largest |given - exact|.
    pub max_abs_error: f64,
    /// The error over the exact result, in the 2-norm.
    pub relative_error: f64,
    /// The name of the first cause that explains the errors, as "sign" or "factor"; or an empty string.
    pub cause: [c_char; 48],
}

impl cyclotome_array {
    unsafe fn samples(&self, name: &'static str) -> Outcome<Box<dyn Samples + '_>> {
        let mut buffers = Buffers::default();
        // SAFETY: the caller has `rank` lengths.
        let shape = unsafe { buffers.input("a shape", self.shape, self.rank) }?;
        let shape = if shape.is_empty() { std::slice::from_ref(&self.len) } else { shape };
        macro_rules! grid {
            ($type:ty) => {{
                // SAFETY: the caller has `len` entries of this type, and `Complex` is laid out as in C.
                let data = unsafe { buffers.input(name, self.data.cast::<$type>(), self.len) }?;
                Box::new(GridView::new(data, shape)?)
            }};
        }
        macro_rules! by_type {
            ($($code:ident: $type:ty),*) => {
                match (self.r#type & !CYCLOTOME_COMPLEX, self.r#type & CYCLOTOME_COMPLEX != 0) {
                    $(($code, false) => grid!($type), ($code, true) => grid!(Complex<$type>),)*
                    _ => return refuse(format_args!("{name} has the unknown type {}", self.r#type)),
                }
            };
        }
        let samples: Box<dyn Samples> = by_type!(
            CYCLOTOME_FLOAT: f32, CYCLOTOME_DOUBLE: f64,
            CYCLOTOME_INT16: i16, CYCLOTOME_INT32: i32, CYCLOTOME_INT64: i64
        );
        // A check starts by widening its arrays, to two doubles an entry at most.
        require_memory(self.len.saturating_mul(16))?;
        Ok(samples)
    }
}

/// What `parse` makes of a C string, unless that is null.
unsafe fn named<T>(
    what: &'static str,
    name: *const c_char,
    parse: fn(&'static str, &str) -> Result<T>,
) -> Result<Option<T>> {
    // SAFETY: the caller has a C string there.
    (!name.is_null()).then(|| parse(what, &unsafe { CStr::from_ptr(name) }.to_string_lossy())).transpose()
}

impl cyclotome_options {
    unsafe fn given(options: *const Self) -> Outcome<Self> {
        // SAFETY: the caller has options there, and all zeros are valid ones.
        unsafe { Ok(if options.is_null() { std::mem::zeroed() } else { *value("options", options)? }) }
    }

    unsafe fn axes(&self) -> Outcome<Option<&[isize]>> {
        // SAFETY: the caller has that many axes.
        let axes = unsafe { Buffers::default().input("axes", self.axes, self.axis_count) }?;
        Ok(Some(axes).filter(|axes| !axes.is_empty()))
    }

    /// All but the axes, and what is for a spectrum alone.
    unsafe fn common(&self) -> Result<Options> {
        let mut options = Options::new().correlate(self.correlate);
        // SAFETY: the names are C strings or null.
        unsafe {
            options = options.mode(named("the mode", self.mode, by_name)?.unwrap_or_default());
            if let Some(precision) = named("the precision", self.precision, by_name)? {
                options = options.precision(precision);
            }
        }
        if self.tolerance != 0.0 {
            options = options.tolerance(self.tolerance);
        }
        if self.rtol != 0.0 || self.atol != 0.0 {
            options = options.rtol(self.rtol).atol(self.atol);
        }
        Ok(options)
    }

    /// All that is for a spectrum alone.
    unsafe fn transform(&self) -> Result<Transform> {
        // SAFETY: the names are C strings or null.
        unsafe {
            Ok(Transform::new()
                .inverse(self.inverse)
                .real(self.real)
                .norm(named("the norm", self.norm, by_name)?.unwrap_or_default())
                .kind(named("the kind", self.kind, by_name)?.unwrap_or_default())
                .layout(named("the layout", self.layout, by_name)?.unwrap_or_default()))
        }
    }
}

/// Fills in `out` unless it is null, and ends the call with the text of the report.
unsafe fn deliver(out: *mut cyclotome_report, report: &Report) -> Outcome {
    if !out.is_null() {
        let name = report.causes.first().map_or("", |cause| cause.name());
        let mut cause = [0; 48];
        cause[..47].iter_mut().zip(name.bytes()).for_each(|(slot, byte)| *slot = byte as c_char);
        // SAFETY: the caller has room for a report.
        let out = unsafe { Buffers::default().output("report", out, 1) }?;
        out[0] = cyclotome_report {
            ok: report.ok,
            inconclusive: report.inconclusive,
            total: report.total,
            wrong: report.wrong,
            first_wrong: report.wrong_positions.first().copied().unwrap_or(usize::MAX),
            max_abs_error: report.max_abs_error,
            relative_error: report.relative_error,
            cause,
        };
    }
    let status =
        if report.ok { cyclotome_status::CYCLOTOME_OK } else { cyclotome_status::CYCLOTOME_MISMATCH };
    Err(Verdict { status, message: report.to_string() })
}

/// Judges `result`, a convolution of a and b from any FFT, against the exact one. If both operands hold
/// integers, every entry must round to the exact value; otherwise the errors must be no larger than a correct
/// FFT's. Returns CYCLOTOME_OK or CYCLOTOME_MISMATCH, and then fills in `report` unless that is null, and
/// cyclotome_message has the findings in words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_check_convolution(
    report: *mut cyclotome_report,
    a: *const cyclotome_array,
    b: *const cyclotome_array,
    result: *const cyclotome_array,
    options: *const cyclotome_options,
) -> cyclotome_status {
    // SAFETY: each pointer is null, or leads to what its type says.
    call(|| unsafe {
        let given = cyclotome_options::given(options)?;
        if given.transform()? != Transform::new() {
            return refuse("an option of spectra is set, but this is the check of a convolution");
        }
        let options = given.common()?;
        let options = given.axes()?.map_or(options, |axes| options.axes(axes));
        let a = value("a", a)?.samples("the data of a")?;
        let b = value("b", b)?.samples("the data of b")?;
        let result = value("result", result)?.samples("the data of result")?;
        deliver(report, &float::check(&*a, &*b, &*result, &options)?)
    })
}

/// Judges `result`, the transform of `input` by any FFT, against a reference of proved accuracy. By default
/// that is X[k] = sum of x[j] * exp(-2 pi i j k / n) along every axis. Returns as cyclotome_check_convolution does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_check_dft(
    report: *mut cyclotome_report,
    input: *const cyclotome_array,
    result: *const cyclotome_array,
    options: *const cyclotome_options,
) -> cyclotome_status {
    // SAFETY: each pointer is null, or leads to what its type says.
    call(|| unsafe {
        let given = cyclotome_options::given(options)?;
        let options = given.common()?;
        let mut transform = given.transform()?;
        if let Some(axes) = given.axes()? {
            transform = transform.axes(axes);
        }
        let input = value("input", input)?.samples("the data of input")?;
        let result = value("result", result)?.samples("the data of result")?;
        deliver(report, &float::check_dft(&*input, &*result, &transform, &options)?)
    })
}
