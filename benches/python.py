#!/usr/bin/env python3
"""The Python package against its peers, on one thread and with all conversions: `python.py [TABLE...]`.

It needs a release build of the package, gmpy2, python-flint and scipy. SIZES=1000,2000 changes the sizes, ROUNDS the
rounds, and ONLY=text keeps the calls that have this text.
The entries of a row take turns, and a comparison is the median of those within each round.
"""

import math
import os
import random
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from statistics import median
from timeit import Timer
from typing import Any

import flint
import gmpy2  # type: ignore[import-untyped]
import numpy as np
import scipy  # type: ignore[import-untyped]
from scipy.signal import fftconvolve  # type: ignore[import-untyped]

import cyclotome as cy

ROUNDS = int(os.environ.get("ROUNDS", "9"))
TURN_SECONDS = 0.005


def sizes(*usual: int) -> list[int]:
    return [int(size) for size in os.environ["SIZES"].split(",")] if "SIZES" in os.environ else list(usual)


def turn(timer: Timer) -> int:
    """How many calls fill a turn. One alone may be too short for the clock."""
    count = 1
    while (seconds := timer.timeit(count)) < TURN_SECONDS / 10:
        count *= 10
    return 1 + int(count * TURN_SECONDS / seconds)


def rounds(ours: str, theirs: str, **operands: object) -> list[list[float]]:
    """The seconds of both statements in each round."""
    timers = [Timer(statement, globals=globals() | operands) for statement in (ours, theirs)]
    counts = list(map(turn, timers))
    return [[timer.timeit(n) / n for timer, n in zip(timers, counts, strict=True)] for _ in range(ROUNDS)]


def with_speed(times: list[list[float]], per_second: float = 1e3) -> str:
    ours, theirs = (per_second * median(column) for column in zip(*times, strict=True))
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


def compared(calls: str, tiny: dict[str, Any], large: dict[str, Any]) -> Iterator[str]:
    """Each line has our call and the peer's. `=` between them also checks their results; `~` is for a peer that
    does other work, such as a rounded transform."""
    yield "Call | Peer | Tiny: ours, µs | Peer, µs | Speed | Large: ours, µs | Peer, µs | Speed"
    for line in calls.strip().splitlines():
        if os.environ.get("ONLY", "") not in line:
            continue
        ours, theirs = (call.strip() for call in line.replace("  ~  ", "  =  ").split("  =  "))
        cells = []
        for operands in (tiny, large):
            if "  =  " in line:
                assert plain(eval(ours, globals() | operands)) == plain(eval(theirs, globals() | operands)), line
            cells.append(with_speed(rounds(ours, theirs, **operands), 1e6))
        yield f"`{ours}` | `{theirs}` | {' | '.join(cells)}"


def plain(value: Any) -> object:
    """A result of any of the libraries, in Python's types."""
    if hasattr(value, "coeffs"):
        return plain(value.coeffs())
    if isinstance(value, list | tuple | np.ndarray | cy.Poly | cy.Series):
        return [plain(entry) for entry in (cy.Poly(value) if isinstance(value, cy.Series) else value)]
    if isinstance(value, flint.fmpq):
        return Fraction(int(value.p), int(value.q))
    return value if isinstance(value, str | float | Fraction) else int(value)


def numbers(digits: int, short_digits: int) -> dict[str, Any]:
    """Each as an `int`, as an `Integer` (`a1`) and as an `mpz` (`a2`). Those for cubic work are shorter."""
    a, b, r = integer(2 * digits), integer(digits) | 1, integer(short_digits)
    p = int(gmpy2.next_prime(integer(short_digits)))
    ints = {"a": a, "b": b, "r": r, "p": p, "square": r * r % p}
    counts = {"n": max(digits, 20), "k": max(digits, 20) // 2, "text": str(gmpy2.mpz(a))}
    moduli = [int(gmpy2.next_prime(1000 * i + 10**9)) for i in range(3 + digits // 50)]
    return {
        **{name + suffix: kind(n) for name, n in ints.items() for suffix, kind in TYPES.items()},
        **counts,
        "moduli": moduli,
        "moduli2": list(map(gmpy2.mpz, moduli)),
        "residues": [a % m for m in moduli],
        "x": cy.Residues(b)(a),
        "x2": gmpy2.mpz(a % b),
    }


TYPES = {"": int, "1": cy.Integer, "2": gmpy2.mpz}
OPERATORS = """
    A + B; A - B; A * B; A * A; A // B; A % B; divmod(A, B); A + 1; 3 * A; A % 7; A << 5; A >> 5; A & B; A ^ B; -A
    A < B; A == 0; B ** 2; pow(R, R, P); hash(A); int(A); str(A); A.bit_length(); B * B % A; TYPE(a); A % (2**64 - 59)
"""


def operators() -> Iterator[str]:
    def written(call: str, suffix: str, kind: str) -> str:
        return call.replace("TYPE", kind).translate({ord(name): name.lower() + suffix for name in "ABRP"})

    calls = OPERATORS.strip().replace("\n", ";").split(";")
    lines = (f"{written(call, '1', 'cy.Integer')}  =  {written(call, '2', 'gmpy2.mpz')}" for call in calls)
    return compared("\n".join(lines), numbers(9, 9), numbers(10**5, 300))


def integers() -> Iterator[str]:
    calls = """
        cy.mul(a, b)  =  gmpy2.mul(a, b)
        cy.prod(moduli)  =  math.prod(moduli)
        cy.divmod(a1, b1)  =  gmpy2.f_divmod(a2, b2)
        cy.pow(3, n)  =  pow(3, n)
        cy.pow(r, r, p)  =  gmpy2.powmod(r, r, p)
        cy.isqrt(a1)  =  gmpy2.isqrt(a2)
        cy.iroot(a1, 3)  =  gmpy2.iroot(a2, 3)[0]
        cy.gcd(a1, b1)  =  gmpy2.gcd(a2, b2)
        cy.gcdext(a1, b1)  =  gmpy2.gcdext(a2, b2)
        cy.lcm(a1, b1)  =  gmpy2.lcm(a2, b2)
        cy.jacobi(a1, b1)  =  gmpy2.jacobi(a2, b2)
        cy.factorial(n)  =  gmpy2.fac(n)
        cy.binomial(n, k)  =  gmpy2.comb(n, k)
        cy.fibonacci(n)  =  gmpy2.fib(n)
        cy.to_string(a1)  =  a2.digits()
        cy.parse(text)  =  gmpy2.mpz(text)
        cy.is_prime(p1)  =  gmpy2.is_bpsw_prp(p2)
        cy.next_prime(r1)  =  gmpy2.next_prime(r2)
        cy.is_power(a1)  =  gmpy2.is_power(a2)
        cy.perfect_power(a1)  ~  gmpy2.is_power(a2)
        cy.sqrt_mod(square, p)  ~  flint.fmpz(square).sqrtmod(p)
        cy.rational_reconstruction(a1, b1)  ~  gmpy2.gcdext(a2, b2)
        cy.remainders(a1, moduli)  =  [a2 % m for m in moduli2]
        cy.crt(residues, moduli)  =  garner(residues, moduli2)
        x * x - 2  =  (x2 * x2 - 2) % b2
    """
    return compared(calls, numbers(9, 9), numbers(10**5, 300))


def garner(residues: list[int], moduli: list[Any]) -> Any:
    x, product = 0, 1
    for residue, m in zip(residues, moduli, strict=True):
        x, product = x + (residue - x) * gmpy2.invert(product, m) % m * product, product * m
    return x


P = 998244353
GOLDILOCKS = 2**64 - 2**32 + 1


def lists(n: int, exact_terms: int) -> dict[str, Any]:
    """Ours (`f1`) and FLINT's (`f2`). f, g and s are mod P; u and v have 100 bits; q and t are over Q."""
    a, b = ([random.randrange(1, P) for _ in range(n)] for _ in range(2))
    c, d = ([random.getrandbits(100) for _ in range(n)] for _ in range(2))
    small = [0, 1, *(random.randint(-9, 9) for _ in range(exact_terms - 2))]
    ctx, words = flint.fmpz_mod_poly_ctx(P), np.random.default_rng(1).integers(0, GOLDILOCKS, n, np.uint64)
    floats = np.random.default_rng(1).normal(size=n)
    return {
        "n": n,
        "m": exact_terms,
        "a": a,
        "b": b,
        "c": c,
        "d": d,
        "points": list(range(n)),
        "ctx": ctx,
        "f1": cy.Poly(a, P),
        "g1": cy.Poly(b[: n // 2], P),
        "u1": cy.Poly(c),
        "v1": cy.Poly(d),
        "f2": flint.nmod_poly(a, P),
        "g2": flint.nmod_poly(b[: n // 2], P),
        "f3": ctx([*a]),
        "u2": flint.fmpz_poly(c),
        "v2": flint.fmpz_poly(d),
        "q1": cy.Poly(a) / 6,
        "q2": flint.fmpq_poly(a, 6),
        "s1": cy.Series(a, mod=P),
        "t1": cy.Series(small),
        "t2": flint.fmpq_series(small, prec=exact_terms),
        "shorts": np.array(a) % 2**16,
        "floats": floats,
        "spectrum": np.fft.fft(floats),
        "words": words,
        "cosines": scipy.fft.dct(floats),
        "sines": scipy.fft.dst(floats),
        "product": fftconvolve(floats, floats),
        "plan": cy.Plan(n, P),
        "wide_plan": cy.Plan(n, GOLDILOCKS),
        "rows": np.array(a).reshape(4, -1),
    }


def polynomials() -> Iterator[str]:
    flint.ctx.cap = 10**6
    calls = """
        cy.Poly(a, P)  =  flint.nmod_poly(a, P)
        cy.Poly(c)  =  flint.fmpz_poly(c)
        list(u1)  =  [int(c) for c in u2.coeffs()]
        f1[1]  =  f2[1]
        f1 + g1  =  f2 + g2
        f1 * g1  =  f2 * g2
        3 * f1  =  3 * f2
        f1**3  =  f2**3
        divmod(f1, g1)  =  divmod(f2, g2)
        pow(f1, 1000, g1)  =  pow(f2, 1000, g2)
        f1.gcd(g1)  =  f2.gcd(g2)
        f1.gcdext(g1)  =  f2.xgcd(g2)
        f1(5)  =  f2(5)
        f1(b)  =  f3.multipoint_evaluate(b)
        cy.Poly.interpolate(points, a, P)  ~  f3.multipoint_evaluate(points)
        f1(cy.Poly([1, 2, 3], P))  =  f2(flint.nmod_poly([1, 2, 3], P))
        f1.derivative()  =  f2.derivative()
        cy.berlekamp_massey(a, P)  ~  ctx.minpoly(a)
        u1 + v1  =  u2 + v2
        u1 * v1  =  u2 * v2
        q1 * q1  =  q2 * q2
        s1 * s1  =  f2.mul_low(f2, n)
        1 / s1  =  f2.inverse_series_trunc(n)
        t1 * t1  =  t2 * t2
        t1.exp()  =  t2.exp()
        (1 + t1).log()  =  (1 + t2).log()
        (1 + t1).sqrt()  =  (1 + t2).sqrt()
        t1(t1)  =  t2(t2)
        t1.revert()  =  t2.reversion()
    """
    return compared(calls, lists(16, 10), lists(4096, 200))


def arrays() -> Iterator[str]:
    calls = """
        cy.convolve(a, b, mod=P)  =  (flint.nmod_poly(a, P) * flint.nmod_poly(b, P)).coeffs()
        cy.convolve(c, d)  =  (flint.fmpz_poly(c) * flint.fmpz_poly(d)).coeffs()
        cy.convolve(shorts, shorts)  =  scipy.signal.convolve(shorts, shorts)
        cy.correlate(shorts, shorts)  =  scipy.signal.correlate(shorts, shorts)
        cy.convolve(floats, floats)  ~  fftconvolve(floats, floats)
        plan.inverse(plan.forward(shorts))  ~  np.fft.ifft(np.fft.fft(floats))
        wide_plan.inverse(wide_plan.forward(words))  ~  plan.inverse(plan.forward(shorts))
        cy.ntt(shorts, P)  ~  np.fft.fft(floats)
        cy.intt(shorts, P)  ~  np.fft.ifft(floats)
        cy.fermat_transform(shorts, n)  ~  np.fft.fft(floats)
        cy.polynomial_transform(rows, P)  ~  np.fft.fft(rows, axis=0)
        cy.dft(floats)  ~  np.fft.fft(floats)
        cy.idft(spectrum)  ~  np.fft.ifft(spectrum)
        cy.dct(floats)  ~  scipy.fft.dct(floats)
        cy.dst(floats)  ~  scipy.fft.dst(floats)
        cy.check_dft(floats, spectrum)  ~  np.testing.assert_allclose(np.fft.fft(floats), spectrum)
        cy.check_dct(floats, cosines)  ~  np.testing.assert_allclose(scipy.fft.dct(floats), cosines)
        cy.check_dst(floats, sines)  ~  np.testing.assert_allclose(scipy.fft.dst(floats), sines)
        cy.check_convolution(floats, floats, product)  ~  np.testing.assert_allclose(fftconvolve(floats, floats), product)
        cy.qualify(np.fft.fft, lengths=[n])  ~  np.testing.assert_allclose(np.fft.fft(floats), spectrum)
    """
    return compared(calls, lists(16, 10), lists(4096, 200))


def formulas() -> Iterator[str]:
    flint.ctx.cap = 10**6
    calls = """
        cy.calc("3^n + 1", let={"n": 50 * n})  =  eval("3**n + 1", {"n": 50 * n})
        cy.series("exp(x + x^2)", n)  =  flint.fmpq_series([0, 1, 1], prec=n).exp().coeffs()
        cy.series("1/(1 - x - x^2)", n)  =  (1 / flint.fmpz_series([1, -1, -1], prec=n)).coeffs()
        cy.laurent_series("1/(x - x^2)", n)  ~  (1 / flint.fmpz_series([1, -1], prec=n)).coeffs()
        cy.coefficient("x/(1 - x - x^2)", n)  =  (flint.fmpz_series([0, 1], prec=n + 1) / flint.fmpz_series([1, -1, -1], prec=n + 1))[n]
        cy.expand("(1 + x + y)^k", let={"k": k})  ~  ((1 + x + y) ** k).to_dict()
        cy.triangle("1/(1 - x - x*y)", k)  =  [(flint.fmpz_poly([1, 1]) ** i).coeffs() for i in range(k)]
        cy.series_grid("1/(1 - x - y)", {"x": k, "y": k})  =  [[math.comb(i + j, i) for j in range(k)] for i in range(k)]
        cy.recurrence("1/sqrt(1 - 4x)")  ~  (1 / flint.fmpq_series([1, -4], prec=16).sqrt()).coeffs()
        cy.guess(range(n))  ~  flint.fmpz_mod_poly_ctx(P).minpoly(list(range(n)))
        cy.count.partitions(n)  =  [flint.fmpz(i).partitions_p() for i in range(n)]
        cy.count.distinct_partitions(n)  ~  [flint.fmpz(i).partitions_p() for i in range(n)]
        cy.count.catalan(n)  =  [gmpy2.comb(2 * i, i) // (i + 1) for i in range(n)]
        cy.count.bell(n)  =  [flint.fmpz.bell_number(i) for i in range(n)]
        cy.count.euler(n)  ~  [flint.fmpz.euler_number(i) for i in range(n)]
        cy.count.tau(n)  ~  (flint.fmpz_series([1, -1, -1, 0, 0, 1], prec=n) ** 24).coeffs()
        cy.count.bernoulli(n)  =  [flint.fmpq.bernoulli(i) for i in range(n)]
        cy.count.binomial(n)  =  [gmpy2.comb(n, i) for i in range(n + 1)]
        cy.count.stirling1(n)  =  [abs(flint.fmpz.stirling_s1(n, i)) for i in range(n + 1)]
        cy.count.stirling2(n)  =  [flint.fmpz.stirling_s2(n, i) for i in range(n + 1)]
        cy.count.eulerian(n)  ~  [flint.fmpz.stirling_s2(n, i) for i in range(n + 1)]
    """
    x, y = flint.fmpz_mpoly_ctx.get(("x", "y")).gens()
    return compared(calls, {"n": 10, "k": 4, "x": x, "y": y}, {"n": 400, "k": 60, "x": x, "y": y})


def ternary(terms: int) -> list[Any]:
    trees = [gmpy2.mpz(1)]
    for n in range(terms - 1):
        trees.append(gmpy2.divexact(trees[n] * (3 * (3 * n + 1) * (3 * n + 2)), (2 * n + 2) * (2 * n + 3)))
    return trees


def motzkin(index: int) -> Any:
    """By binary splitting of its recurrence, as a matrix over a denominator."""

    def split(a: int, b: int) -> tuple[Any, ...]:
        if b == a + 1:
            return tuple(map(gmpy2.mpz, (2 * b + 1, 3 * b - 3, b + 2, 0, b + 2)))
        p, q, r, s, below = split((a + b) // 2, b)
        t, u, v, w, other = split(a, (a + b) // 2)
        return p * t + q * v, p * u + q * w, r * t + s * v, r * u + s * w, below * other

    p, q, _, _, below = split(1, index)
    return gmpy2.divexact(p + q, below)


def stirling(rows: int) -> list[list[Any]]:
    triangle = [[gmpy2.mpz(1)]]
    while len(above := triangle[-1]) < rows:
        triangle.append([k * a + b for k, (a, b) in enumerate(zip([*above, 0], [0, *above], strict=True))])
    return triangle


def eulerian(rows: int) -> list[list[Any]]:
    triangle = [[gmpy2.mpz(1)], [gmpy2.mpz(1)]]
    while (n := len(triangle)) < rows:
        pairs = enumerate(zip([*triangle[-1], 0], [0, *triangle[-1]], strict=True))
        triangle.append([(k + 1) * a + (n - k) * b for k, (a, b) in pairs])
    return triangle


def fishburn(terms: int) -> Any:
    power = product = total = flint.fmpz_series([1], prec=terms)
    for _ in range(terms):
        power *= flint.fmpz_series([1, -1], prec=terms)
        product *= 1 - power
        total += product
    return total


def sequences() -> Iterator[str]:
    """The peers keep their own types, where we convert each term to an `int`."""
    yield "Call | Peer | Ours, ms | Peer, ms | Speed"
    flint.ctx.cap = 10**6
    pentagonal = {k * (3 * k - 1) // 2: 1 - k % 2 * 2 for k in range(-900, 900)}
    euler = flint.nmod_poly([pentagonal.get(k, 0) for k in range(10**6)], 385)
    calls = """
        cy.series("A = 1 + x*A^3", 10**4)  =  ternary(10**4)
        cy.coefficient("A = 1 + x*A + x^2*A^2", 10**5)  =  motzkin(10**5)
        cy.coefficient("A = 1 + x*A + x^2*A^2", 10**6)  =  motzkin(10**6)
        cy.triangle("exp(y*(exp(x) - 1))", 300, egf=True)  =  stirling(300)
        cy.triangle("exp(y*(exp(x) - 1))", 1000, egf=True)  =  stirling(1000)
        cy.triangle("(y - 1)/(y - exp((y - 1)*x))", 300, egf=True)  =  eulerian(300)
        cy.triangle("(y - 1)/(y - exp((y - 1)*x))", 1000, egf=True)  =  eulerian(1000)
        cy.Series("prod(k=1..inf, 1/(1 - x^k))", 10**6, 385)  =  euler.inverse_series_trunc(10**6)
        cy.series("sum(n=0..inf, prod(k=1..n, 1 - (1 - x)^k))", 300)  =  fishburn(300)
    """
    for ours, theirs in (line.strip().split("  =  ") for line in calls.strip().splitlines()):
        assert plain(eval(ours)) == plain(eval(theirs, globals() | {"euler": euler})), ours
        yield f"`{ours}` | `{theirs}` | {with_speed(rounds(ours, theirs, euler=euler))}"


def pi(Z: Any, functions: Any, digits: int) -> str:
    """The Chudnovskys' series, by binary splitting."""

    def split(a: int, b: int) -> tuple[Any, Any, Any]:
        if b == a + 1:
            p = -Z(6 * b - 5) * (2 * b - 1) * (6 * b - 1)
            return p, Z(b) ** 3 * 10939058860032000, p * (13591409 + 545140134 * b)
        p, q, t = split(a, (a + b) // 2)
        r, s, u = split((a + b) // 2, b)
        return p * r, q * s, t * s + p * u

    _, q, t = split(0, digits // 14 + 2)
    return str(426880 * functions.isqrt(10005 * Z(100) ** digits) * q // (13591409 * q + t))


def e(Z: Any, _: Any, digits: int) -> str:
    def split(a: int, b: int) -> tuple[Any, Any]:
        if b == a + 1:
            return Z(1), Z(b)
        p, q = split(a, (a + b) // 2)
        r, s = split((a + b) // 2, b)
        return p * s + r, q * s

    terms = next(n for n in range(100, 10 * digits, 100) if math.lgamma(n) > digits * math.log(10))
    p, q = split(0, terms)
    return str((p + q) * Z(10) ** digits // q)


def batch_gcd(Z: Any, functions: Any, moduli: list[int]) -> list[int]:
    """Bernstein's trees, which give the factor that each modulus shares with the others."""
    tree = [list(map(Z, moduli))]
    while len(level := tree[-1]) > 1:
        tree.append([math.prod(level[i : i + 2]) for i in range(0, len(level), 2)])
    rests = tree.pop()
    for level in reversed(tree):
        rests = [rests[i // 2] % (n * n) for i, n in enumerate(level)]
    return [int(functions.gcd(rest // n, n)) for rest, n in zip(rests, tree[0], strict=True)]


def programs() -> Iterator[str]:
    yield "Program | `cy.Integer`, ms | `mpz`, ms | Speed"
    # Products of two random odd numbers stand for RSA moduli: the time does not depend on their being prime.
    moduli = [(integer(308) | 1) * (integer(308) | 1) for _ in range(4000)]
    jobs: list[tuple[str, Callable[..., object], object]] = [
        ("π to 10^6 digits", pi, 10**6),
        ("e to 10^6 digits", e, 10**6),
        ("Batch gcd of 4,000 moduli of 2,048 bits", batch_gcd, moduli),
    ]
    for name, job, size in jobs:
        if os.environ.get("ONLY", "") in name:
            assert job(cy.Integer, cy, size) == job(gmpy2.mpz, gmpy2, size)
            times = rounds("job(cy.Integer, cy, size)", "job(gmpy2.mpz, gmpy2, size)", job=job, size=size)
            yield f"{name} | {with_speed(times)}"


TABLES: dict[str, Callable[[], Iterator[str]]] = {
    table.__name__: table
    for table in (large, small, convolve, operators, integers, polynomials, arrays, formulas, sequences, programs)
}

if __name__ == "__main__":
    os.environ["RAYON_NUM_THREADS"] = "1"
    random.seed(1)
    for name in sys.argv[1:] or TABLES:
        rows = TABLES[name]()
        heading = next(rows)
        print(f"\n| {heading} |\n|{'---:|' * (heading.count('|') + 1)}")
        for row in rows:
            print(f"| {row} |", flush=True)
