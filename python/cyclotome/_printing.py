"""How the three types print. Python's own digits would take quadratic time, or be refused."""

import re
from fractions import Fraction

from ._native import Integer, Poly, Series, to_string

# `repr` shows up to so many terms, and else those at the ends.
_MOST_TERMS = 20
_FIRST_TERMS = 6
_LAST_TERMS = 3

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)#?(?P<zero>0?)(?P<width>\d*)([,_]?)d?", re.DOTALL
)


def format_integer(n: Integer, spec: str) -> str:
    """`format(int(n), spec)`, for a number of many digits."""
    parts = _SPEC.fullmatch(spec)
    if parts is None:
        return format(int(n), spec)
    fill = parts["fill"] or parts["zero"] or " "
    align = parts["align"] or ("=" if parts["zero"] else ">")
    sign = "-" if n < 0 else parts["sign"].strip("-")
    width = max(int(parts["width"] or 0) - len(sign), 0)
    digits = to_string(n).removeprefix("-")
    if separator := parts[6]:
        if fill == "0" and align == "=":
            # The zeros are grouped too, and d digits then take d + (d - 1) // 3 places.
            digits = digits.zfill(width - (width - 1) // 4)
        start = len(digits) % 3 or 3
        digits = separator.join([digits[:start], *(digits[i : i + 3] for i in range(start, len(digits), 3))])
    if align == "=":
        return sign + digits.rjust(width, fill)
    return format(sign + digits, f"{fill}{align}{width + len(sign)}")


def _abridged(number: int | Fraction) -> str:
    above, below = (repr(Integer(part)).removeprefix("Integer(")[:-1] for part in number.as_integer_ratio())
    return above if below == "1" else f"Fraction({above}, {below})"


def represent(f: Poly | Series) -> str:
    """The call that makes it, unless that is long."""
    modulus = "" if f.mod is None else f", mod={_abridged(f.mod)}"
    if len(f) <= _MOST_TERMS:
        return f"{type(f).__name__}([{', '.join(map(_abridged, f))}]{modulus})"
    shown = ", ".join([*map(_abridged, f[:_FIRST_TERMS]), "...", *map(_abridged, f[-_LAST_TERMS:])])
    return f"{type(f).__name__}([{shown}] ({len(f)} terms){modulus})"


def formula(f: Poly | Series) -> str:
    """Every term, in the language of formulas. The modulus is not among them."""
    terms = [_term(c, power) for power, c in enumerate(Poly(f)) if c]
    if isinstance(f, Series):
        terms.append(f"O({_term(1, len(f))})")
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _term(c: int | Fraction, power: int) -> str:
    factor = to_string(c.numerator) + ("" if c.denominator == 1 else "/" + to_string(c.denominator))
    if power == 0:
        return factor
    return {"1": "", "-1": "-"}.get(factor, factor + "*") + ("x" if power == 1 else f"x^{power}")
