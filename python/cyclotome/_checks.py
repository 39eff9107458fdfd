"""A floating result, held against the truth."""

import html
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._arguments import Index, Integers, Layout, Mode, Norm, axis_list
from ._operands import Array, ArrayLike, read
from ._results import shaped
from ._transforms import fourier

Precision: TypeAlias = Literal["bf16", "f16", "f32", "f64", "f80", "q15", "q31"] | None


class Entry(NamedTuple):
    """An entry of the result beside the exact one. The values are text, as they may have any size."""

    position: tuple[int, ...]
    exact: str
    given: str
    error: float


class Cause(NamedTuple):
    """What explains every error, such as "rounding", "padding" or "sign"."""

    name: str
    message: str
    fix: str


class Verdict:
    """It is true if `ok`, prints as `text`, and in a notebook adds its plot."""

    ok: bool
    text: str
    svg: str

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>\n{self.svg}"


@dataclass(frozen=True, eq=False, repr=False)
class Report(Verdict):
    """The findings of a check. It is true if `ok`, prints as `text`, and in a notebook adds its plot.

    Attributes:
        inconclusive: It fails only because, on this data, a correct FFT could be as far off.
        total, wrong, missing: Counts of entries. Those that a short result lacks are also in the other two.
        no_right_digit, wrong_sign: Floats off by over half their size, and those of them with the opposite sign.
        unresolved: Entries too small to say whether they belong in those two counts.
        relative_error: In the 2-norm.
        tolerance, rtol, atol: For floats, those in force.
        margin, safe_bits: For integers, 0.5 - max_abs_error, and the k for which inputs up to 2^k are safe.
        snr_db: The ratio of signal to noise in decibels, from `relative_error`.
        last_place: For fixed point, the unit of the last place, which `max_ulp_error` then counts.
        bound: The worst case for the error of an entry.
        errors: given - exact for each entry, or its size if that is complex.
        svg: The plot of those, which for a grid or a batch is a heat map.
    """

    ok: bool
    inconclusive: bool
    causes: tuple[Cause, ...]
    total: int
    wrong: int
    missing: int
    no_right_digit: int
    wrong_sign: int
    unresolved: int
    first: Entry | None
    worst: Entry | None
    max_abs_error: float
    max_eps_error: float
    max_ulp_error: float
    relative_error: float
    snr_db: float
    last_place: float | None
    tolerance: float | None
    rtol: float | None
    atol: float | None
    margin: float | None
    safe_bits: int | None
    bound: float
    precision: str
    errors: Array
    text: str
    svg: str


def _report(fields: dict[str, Any]) -> Report:
    for name in ("first", "worst"):
        fields[name] = fields[name] and Entry(tuple(fields[name][0]), *fields[name][1:])
    fields["causes"] = tuple(Cause(*cause) for cause in fields["causes"])
    fields["errors"] = shaped(*fields["errors"])
    return Report(**fields)


def check_convolution(
    a: ArrayLike,
    b: ArrayLike,
    result: ArrayLike,
    mode: Mode = "full",
    *,
    axes: Integers | None = None,
    correlate: bool = False,
    floating: bool = False,
    precision: Precision = None,
    tolerance: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Report:
    """Judges `result` against the exact convolution, and says why they differ. O(n log n).

    If the values of `a` and `b` are whole, in any type, every entry must round to the exact value. Otherwise the
    errors must be no larger than a correct FFT's.

    Args:
        mode, axes: As in `convolve`.
        correlate: The result is that of `correlate`.
        floating: Judge whole operands as floats too.
        precision: The format in which the FFT ran. The default is that of `result`.
        tolerance: In place of those rules, the largest relative error in the 2-norm.
        rtol, atol: In place of those rules, as in `numpy.allclose`. The one not given is 0.

    >>> check_convolution([1, 2, 3], [4, 5], [4.0, 13.000001, 21.999999, 15.0]).ok
    True
    >>> report = check_convolution([1, 2, 3], [4, 5], [16.0, 52.0, 88.0, 60.0])
    >>> report.wrong, report.causes[0].name
    (4, 'factor')
    """
    criteria = judging(precision, tolerance, rtol, atol, floating)
    chosen = None if axes is None else axis_list(axes)
    return _report(_native.check_convolution((read(a), read(b), read(result)), mode, chosen, correlate, criteria))


def check_dft(
    x: ArrayLike,
    result: ArrayLike,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    real: bool = False,
    inverse: bool = False,
    layout: Layout = "natural",
    precision: Precision = None,
    tolerance: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Report:
    """Judges `result` against `dft`, or with `inverse` against `idft`, and says why they differ. O(n log n).

    Its errors must be no larger than a correct FFT's. The keywords are those of `dft` and of `check_convolution`.
    With the `precision` "q15" or "q31" it is judged in units of the last place, and may have been divided by n.

    >>> print(check_dft([1, 2, 3, 4], [10, -2 - 2j, -2, -2 + 2j]))
    MISMATCH: the result is outside the tolerance, with 2 of 4 entries wrong
    ...
      to accept it    inverse=True, norm="forward"
    """
    transform = fourier(n, axis, norm, s, axes, real, inverse, layout=layout)
    return check_spectrum(x, result, transform, judging(precision, tolerance, rtol, atol))


def check_spectrum(
    x: ArrayLike, result: ArrayLike, transform: dict[str, object], criteria: dict[str, object]
) -> Report:
    return _report(_native.check_dft((read(x), read(result)), transform, criteria))


def judging(
    precision: Precision, tolerance: float | None, rtol: float | None, atol: float | None, floating: bool = True
) -> dict[str, object]:
    return {"precision": precision, "tolerance": tolerance, "rtol": rtol, "atol": atol, "floating": floating}
