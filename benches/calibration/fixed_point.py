"""Tries the default tolerance of fixed point on KissFFT and CMSIS-DSP, and on their results with bins lost.

    apt-get source kissfft && pip install cmsisdsp
    python benches/calibration/fixed_point.py kissfft-131.1.0

Debian's binary package has only the floating build, so this compiles the two fixed ones.
"""

import ctypes
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import cmsisdsp
import numpy as np

import cyclotome as cy

KISS_LENGTHS = [4, 5, 7, 8, 16, 17, 30, 49, 64, 97, 243, 256, 480, 625, 1000, 1024, 1331, 2401, 4096]
CMSIS_LENGTHS = [32, 64, 128, 256, 512, 1024, 2048, 4096]


def parts(x, bits):
    return (np.stack([x.real, x.imag], -1).ravel() if np.iscomplexobj(x) else x).astype(f"int{bits}")


def joined(parts):
    return parts.astype(float).view(complex)


def kiss(source, bits, directory):
    path = Path(directory, f"kiss{bits}.so")
    files = [source / "kiss_fft.c", source / "kiss_fftr.c"]
    subprocess.run(["cc", "-O1", "-shared", "-fPIC", f"-DFIXED_POINT={bits}", *files, "-lm", "-o", path], check=True)
    library = ctypes.CDLL(path)

    def fft(x):
        name, bins = ("kiss_fft", len(x)) if np.iscomplexobj(x) else ("kiss_fftr", len(x) // 2 + 1)
        allocate = library[f"{name}_alloc"]
        allocate.restype = ctypes.c_void_p
        given, result = parts(x, bits), np.zeros(2 * bins, f"int{bits}")
        library[name](ctypes.c_void_p(allocate(len(x), 0, None, None)), given.ctypes, result.ctypes)
        return joined(result)

    return fft


def cmsis(bits):
    def fft(x):
        is_complex = np.iscomplexobj(x)
        name = "arm_cfft" if is_complex else "arm_rfft"
        state, prepare, run = (getattr(cmsisdsp, f"{name}{step}_q{bits - 1}") for step in ("_instance", "_init", ""))
        state = state()
        if is_complex:
            prepare(state, len(x))
            return joined(run(state, parts(x, bits), 0, 1))
        prepare(state, len(x), 0, 1)
        return joined(run(state, parts(x, bits)))[: len(x) // 2 + 1]

    return fft


def signals(n, bits, rng):
    t = np.arange(n)
    shapes = [
        rng.uniform(-1, 1, n) + 1j * rng.uniform(-1, 1, n),
        np.full(n, -1 - 0.93j),
        (t == 1) + 0j,
        np.exp(2j * np.pi * (n // 3) * t / n),
        np.exp(2j * np.pi * 0.1234 * t),
        (-1.0) ** t + 0j,
        t / n + 0j,
        0.9 * np.cos(0.02 * t) + 0.02 * rng.normal(size=n) + 0j,
    ]
    for x in (np.round(level * 2 ** (bits - 1) * shape) for level in (0.49, 0.1, 0.01) for shape in shapes):
        yield from [x, x.real] if n % 2 == 0 else [x]


def tally(fft, lengths, bits):
    counts, rng = Counter(), np.random.default_rng(1)
    for x in (x for n in lengths for x in signals(n, bits, rng)):
        keywords = {"real": not np.iscomplexobj(x), "precision": f"q{bits - 1}"}
        result = fft(x)
        report = cy.check_dft(x, result, **keywords)
        counts["results"] += 1
        counts["inconclusive"] += report.inconclusive
        counts["false alarms"] += not report.ok and not report.inconclusive
        # A fault counts if the bins that it takes stand well above this FFT's own errors.
        top = slice(-max(len(result) // 8, 1), None)
        if report.ok and np.sqrt(np.mean(abs(result[top]) ** 2)) > 8 * max(np.sqrt(np.mean(report.errors**2)), 1):
            result[top] = 0
            counts["faults"] += 1
            counts["missed"] += cy.check_dft(x, result, **keywords).ok
    return counts


def main():
    columns = ["results", "false alarms", "inconclusive", "faults", "missed"]
    print("| |", " | ".join(columns), "|")
    with tempfile.TemporaryDirectory() as directory:
        for bits in (16, 32):
            libraries = [
                ("KissFFT", kiss(Path(sys.argv[1]), bits, directory), KISS_LENGTHS),
                ("CMSIS-DSP", cmsis(bits), CMSIS_LENGTHS),
            ]
            for name, fft, lengths in libraries:
                counts = tally(fft, lengths, bits)
                print(f"| {name} q{bits - 1} |", " | ".join(str(counts[column]) for column in columns), "|")


if __name__ == "__main__":
    main()
