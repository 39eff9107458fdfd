#!/usr/bin/env python3
"""The Python package against its peers, on one thread and with all conversions: `python.py [TABLE...]`.

It needs a release build of the package, gmpy2 and scipy. SIZES=1000,2000 changes the sizes and ROUNDS the rounds.
The entries of a row take turns, and a comparison is the median of those within each round.
"""

import os
import random
import sys
from collections.abc import Callable, Iterator
from statistics import median
from timeit import Timer

import gmpy2  # type: ignore[import-untyped]
import numpy as np
from scipy.signal import fftconvolve  # type: ignore[import-untyped]

import cyclotome as cy

ROUNDS = int(os.environ.get("ROUNDS", "9"))
TURN_SECONDS = 0.005


def sizes(*usual: int) -> list[int]:
    return [int(size) for size in os.environ["SIZES"].split(",")] if "SIZES" in os.environ else list(usual)


def rounds(ours: str, theirs: str, **operands: object) -> list[list[float]]:
    """The seconds of both statements in each round."""
    timers = [Timer(statement, globals=globals() | operands) for statement in (ours, theirs)]
    counts = [1 + int(TURN_SECONDS / min(timer.repeat(2, 1))) for timer in timers]
    return [[timer.timeit(n) / n for timer, n in zip(timers, counts, strict=True)] for _ in range(ROUNDS)]


def with_speed(times: list[list[float]]) -> str:
    ours, theirs = (1e3 * median(column) for column in zip(*times, strict=True))
    return f"{ours:.3g} | {theirs:.3g} | {median(theirs / ours for ours, theirs in times):.2f}×"


def integer(digits: int) -> int:
    bits = round(digits * 3.3219)
    return random.getrandbits(bits) | 1 << bits - 1


def large() -> Iterator[str]:
    yield "Digits | `cy.mul`, ms | `int(mpz(a) * mpz(b))`, ms | Speed"
    for digits in sizes(10**5, 3 * 10**5, 10**6, 3 * 10**6, 10**7):
        a, b = integer(digits), integer(digits)
        assert cy.mul(a, b) == gmpy2.mpz(a) * gmpy2.mpz(b)
        yield f"{digits} | {with_speed(rounds('cy.mul(a, b)', 'int(gmpy2.mpz(a) * gmpy2.mpz(b))', a=a, b=b))}"


def small() -> Iterator[str]:
    yield "Digits | `a * b`, µs | `cy.mul` takes longer by, µs | The same for a square | Times 10^4 digits"
    long = integer(10**4)
    for digits in sizes(1, 18, 50, 100, 150, 200, 300, 400, 500, 700, 1000, 3000):
        a, b = integer(digits), integer(digits)
        assert cy.mul(a, b) == a * b
        cases = [rounds("cy.mul(a, b)", "a * b", a=a, b=other) for other in (b, a, long)]
        lags = (f"{1e6 * median(ours - theirs for ours, theirs in times):.2f}" for times in cases)
        yield f"{digits} | {1e6 * median(theirs for _, theirs in cases[0]):.2f} | {' | '.join(lags)}"


def convolve() -> Iterator[str]:
    yield "Terms | Type | `cy.convolve`, ms | `fftconvolve`, ms | Speed | Its wrong entries"
    for terms in sizes(10**4, 3 * 10**4, 10**5, 3 * 10**5, 10**6):
        for dtype in (np.int16, np.uint16):
            a, b = np.random.default_rng(1).integers(0, 2**16, (2, terms)).astype(dtype)
            exact, rounded = cy.convolve(a, b), np.rint(fftconvolve(a, b))
            assert np.abs(exact - rounded).max() <= 8
            times = rounds("cy.convolve(a, b)", "fftconvolve(a, b)", a=a, b=b, fftconvolve=fftconvolve)
            yield f"{terms} | {dtype.__name__} | {with_speed(times)} | {np.count_nonzero(exact != rounded)}"


TABLES: dict[str, Callable[[], Iterator[str]]] = {"large": large, "small": small, "convolve": convolve}

if __name__ == "__main__":
    os.environ["RAYON_NUM_THREADS"] = "1"
    random.seed(1)
    for name in sys.argv[1:] or TABLES:
        rows = TABLES[name]()
        heading = next(rows)
        print(f"\n| {heading} |\n|{'---:|' * (heading.count('|') + 1)}")
        for row in rows:
            print(f"| {row} |", flush=True)
