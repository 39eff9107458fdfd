"""Inputs that several files draw."""

import random

from hypothesis import strategies as st


@st.composite
def integers(draw, most_bits=30_000):
    """Random and extreme patterns, around the widths of Python's digits, of words and of the short cuts."""
    edges = [bits + step for bits in (1, 30, 64, 128, 400, 960, 1920, 4096) for step in (-1, 0, 1)]
    bits = min(draw(st.sampled_from(edges) | st.integers(0, most_bits)), most_bits)
    patterns = [random.Random(draw(st.integers(0, 99))).getrandbits(bits), 2**bits - 1, 2**bits, 2**bits + 1]
    return draw(st.sampled_from(patterns)) * draw(st.sampled_from([1, -1]))
