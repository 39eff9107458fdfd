"""Measures the two rates of the default tolerance: false alarms, and planted faults that are missed.

    apt install libkissfft-dev libgsl-dev
    pip install numpy scipy pyfftw
    cargo build --release && (cd benches/calibration && cargo build --release)
    python benches/calibration/calibrate.py [--seed N] [--lengths N ...]

Each correct result of pocketfft, FFTW, RustFFT, KissFFT and GSL is checked as it is. One of those
that pass is checked again with each fault planted in it, at 100 times the largest error among them.
The exit status is 1 after a false alarm.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyfftw.interfaces.scipy_fft as fftw
import scipy.fft
import scipy.signal
from libraries import Array, ByRows, Gsl, KissFft, RustFft
from numpy.random import Generator

Report = dict[str, Any]
HERE = Path(__file__).parent
HEIGHT = 100
MEASURES = ["max_abs_error", "relative_error"]
# These add a large prime factor's terms one by one. To fail them for that, by that name, is no false alarm.
DIRECT = {"KissFFT", "GSL"}
LONG_SUMS = {"direct_sum", "inaccurate"}
RUN = 8


def convolve(library: Any, a: Array, b: Array, shape: list[int]) -> Array:
    """The cyclic convolution at `shape`, by real transforms where the library has them."""
    if np.iscomplexobj(a) or isinstance(library, ByRows):
        product = library.ifftn(library.fftn(a, shape) * library.fftn(b, shape))
        return np.asarray(product if np.iscomplexobj(a) else product.real)
    return np.asarray(library.irfftn(library.rfftn(a, shape) * library.rfftn(b, shape), shape))


def signals(random: Generator) -> dict[str, dict[str, Callable[[int], Array]]]:
    """Makers of n samples, by family."""

    def noise(n: int) -> Array:
        return random.normal(size=n)

    def tone(n: int, cycles: float) -> Array:
        return np.asarray(np.cos(2 * np.pi * cycles * np.arange(n) + random.uniform(0, 1)))

    def spikes(n: int, count: int) -> Array:
        return np.bincount(random.integers(n, size=count), random.uniform(1, 2, count), n)

    def dithered(n: int) -> Array:
        return np.asarray(np.rint(30_000 * tone(n, 997 / 48_000) + random.triangular(-1, 0, 1, n)) / 2**15)

    def vowel(n: int) -> Array:
        """Glottal pulses and breath through three formants, at 16 kHz."""
        source = (np.arange(n) % random.integers(70, 160) == 0) + 0.01 * noise(n)
        poles = 0.97 * np.exp(2j * np.pi * np.array([700, -700, 1200, -1200, 2600, -2600]) / 16_000)
        return np.asarray(scipy.signal.lfilter([1], np.poly(poles).real, source))

    return {
        "lifelike": {
            "dithered tone": dithered,
            "vowel": vowel,
            "beep and silence": lambda n: tone(n, 1 / 48) * (np.arange(n) <= n // 20),
            "drifting sensor": lambda n: np.round(1013.25 + 0.05 * noise(n).cumsum(), 2),
        },
        "noise": {"normal": noise, "uniform": lambda n: random.uniform(size=n)},
        "offsets": {"1000 + noise": lambda n: 1000 + noise(n), "ramp": lambda n: 10.1 + np.arange(n) / n},
        "tones": {
            "any tone": lambda n: tone(n, random.uniform(0, 0.5)),
            "tone on a bin": lambda n: tone(n, random.integers(n) / n),
            "simple tone": lambda n: tone(n, random.choice([1 / 8, 3 / 8, 1 / 4, 1 / 3, 1 / 2])) + 1e-3 * noise(n),
        },
        "spikes": {"spikes": lambda n: spikes(n, 5), "spike + noise": lambda n: 1e4 * spikes(n, 1) + noise(n)},
        "decaying": {
            "exponential": lambda n: np.exp(-random.uniform(5, 80) * np.arange(n) / n),
            "Gaussian": lambda n: np.exp(-(np.linspace(-1, 1, n) ** 2) * random.uniform(5, 700)),
            "ringing": lambda n: np.exp(-30 * np.arange(n) / n) * noise(n),
        },
    }


@dataclass
class Case:
    family: str
    name: str
    operands: list[Array]
    flags: list[str]
    # The result, from a library and the operands in its precision.
    run: Callable[..., Array]


def convolution(family: str, name: str, a: Array, b: Array, mode: str, padding: str) -> Case:
    full = [m + n - 1 for m, n in zip(a.shape, b.shape, strict=True)]
    padded: Callable[[int], int] = {
        "fast": lambda n: scipy.fft.next_fast_len(n, real=True),
        "power of two": lambda n: 1 << (n - 1).bit_length(),
        "unpadded": lambda n: n,
    }[padding]
    shape = list(a.shape) if mode == "cyclic" else [padded(n) for n in full]
    windows = {
        "full": [slice(n) for n in full],
        "cyclic": [slice(n) for n in shape],
        "same": [slice((n - 1) // 2, (n - 1) // 2 + m) for m, n in zip(a.shape, b.shape, strict=True)],
        "valid": [slice(n - 1, m) for m, n in zip(a.shape, b.shape, strict=True)],
    }

    def run(library: Any, a: Array, b: Array) -> Array:
        if library is scipy.fft and padding == "unpadded" and mode == "full" and a.size > 20 * b.size:
            return np.asarray(scipy.signal.oaconvolve(a, b))
        return convolve(library, a, b, shape)[tuple(windows[mode])]

    label = f"{name}, {a.shape} * {b.shape}, {mode}, {padding}"
    return Case(family, label, [a, b], ["check", "--float", "--mode", mode], run)


def cases(random: Generator, lengths: list[int]) -> Iterator[Case]:
    families = signals(random)
    everything = [item for makers in families.values() for item in makers.items()]
    for family, makers in families.items():
        for (name, make), n in ((item, n) for item in makers.items() for n in lengths):
            other, make_other = everything[random.integers(len(everything))]
            rows = int(np.sqrt(n))
            pairs = {
                "itself": (make(n), make(n)),
                other: (make(n), make_other(int(random.integers(2, n + 1)))),
                "a difference": (make(n), np.array([1.0, -1.0])),
                "itself, complex": (make(n) + 1j * make(n), make(n // 2) + 1j * make(n // 2)),
                f"{other}, grid": (make(rows * rows).reshape(rows, rows), make_other(12).reshape(4, 3)),
            }
            for partner, (a, b) in pairs.items():
                mode = str(random.choice(["full", "same", "valid", "cyclic"]))
                padding = str(random.choice(["fast", "power of two", "unpadded"]))
                yield convolution(family, f"{name} with {partner}", a, b, mode, padding)


def faults(random: Generator, result: Array, largest: float, norm: float) -> Iterator[Array]:
    """The result with a stray entry, noise, a gain and a run of zeros, each HEIGHT times the given errors."""
    wide = result.astype(np.result_type(result, np.float64))
    stray, noise = np.zeros(result.shape), random.normal(size=result.shape)
    stray.flat[random.integers(result.size)] = largest
    if np.abs(wide).max() <= largest:
        # The truth is all zeros, so it has no gain to get wrong and nothing to lose.
        norm = 0
    for fault in stray, noise / np.linalg.norm(noise) * np.linalg.norm(wide) * norm, wide * norm:
        if np.any(fault):
            yield (wide + HEIGHT * fault).astype(result.dtype)
    if result.size >= RUN and norm:
        # The run is the quietest whose entries are all that far above the average error.
        least = np.lib.stride_tricks.sliding_window_view(np.abs(wide).ravel(), RUN).min(axis=1)
        (loud,) = np.nonzero(least > HEIGHT * norm * np.linalg.norm(wide) / np.sqrt(result.size))
        if loud.size:
            start, lost = loud[least[loud].argmin()], result.copy()
            lost.flat[start : start + RUN] = 0
            yield lost


def judge(program: Path, folder: Path, case: Case, result: Array) -> Report:
    np.save(folder / "result.npy", result)
    files = [folder / f"{index}.npy" for index in range(len(case.operands))] + [folder / "result.npy"]
    run = subprocess.run([program, *case.flags, *files, "--format", "json"], capture_output=True, check=False)
    if run.returncode > 1:
        sys.exit(f"{case.name}: {run.stderr.decode()}")
    return dict(json.loads(run.stdout))


def outcome(library: str, report: Report) -> str:
    if report["ok"] or report["inconclusive"]:
        return "passed" if report["ok"] else "inconclusive"
    return "long sums" if library in DIRECT and report["causes"][0]["name"] in LONG_SUMS else "false alarms"


def main(cases: Callable[[Generator, list[int]], Iterator[Case]], lengths: list[int]) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cyclotome", type=Path, default=HERE / "../../target/release/cyclotome")
    parser.add_argument("--rustfft", type=Path, default=HERE / "target/release/rustfft-pipe")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--lengths", type=int, nargs="+", default=lengths)
    parser.add_argument("--faults", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--log", type=argparse.FileType("w"), help="a line of JSON for each correct result")
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    libraries = {"pocketfft": scipy.fft, "FFTW": fftw, "RustFFT": RustFft(options.rustfft)}
    libraries |= {"KissFFT": KissFft(), "GSL": Gsl()}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    shares: dict[str, list[float]] = defaultdict(list)

    with tempfile.TemporaryDirectory() as folder:
        for case, dtype in ((case, dtype) for case in cases(random, options.lengths) for dtype in "fd"):
            operands = [x.astype(dtype.upper() if np.iscomplexobj(x) else dtype) for x in case.operands]
            for index, operand in enumerate(operands):
                np.save(Path(folder, f"{index}.npy"), operand)
            verdict = partial(judge, options.cyclotome, Path(folder), case)
            names = [name for name in libraries if (name, dtype) != ("KissFFT", "d")]
            results = {name: case.run(libraries[name], *operands) for name in names}
            reports = {name: verdict(result) for name, result in results.items()}
            passed = [name for name in names if reports[name]["ok"]]
            spoilt = random.choice(passed) if passed and options.faults else None
            for name, report in reports.items():
                label, events = f"{name} {report['precision']}", ["results", outcome(name, report)]
                if name == spoilt:
                    errors = [max(reports[other][field] for other in passed) for field in MEASURES]
                    for faulty in faults(random, results[name], *errors):
                        events += ["faults"] + ["missed"] * verdict(faulty)["ok"]
                for group in (label, case.family, "all"):
                    counts[group].update(events)
                    shares[group] += [report["relative_error"] / report["tolerance"]] * report["ok"]
                if options.log:
                    print(json.dumps({"case": case.name, "by": label, "events": events} | report), file=options.log)

    columns = ["Results", "False alarms", "Long sums", "Inconclusive", "Error / tolerance, median and most"]
    print("| |", " | ".join(columns), "| Faults | Missed |")
    print("|---|---:|---:|---:|---:|---:|---:|---:|")
    for group, count in sorted(counts.items(), key=lambda item: (item[0] == "all", item[0][-1].isalpha())):
        share = f"{np.median(shares[group]):.2f}, {max(shares[group]):.2f}"
        cells = [group, count["results"], count["false alarms"], count["long sums"], count["inconclusive"], share]
        cells += [count["faults"], count["missed"]]
        print("|", " | ".join(map(str, cells)), "|")
    sys.exit(counts["all"]["false alarms"] > 0)


if __name__ == "__main__":
    main(cases, [30, 256, 1009, 6000])
