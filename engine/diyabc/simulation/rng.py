"""Random numbers. The generator is Doty-Humphrey's SFC64, the same as numpy's.

Its state `rng` is four 64-bit words, set afresh for each row from the row's number, so that no
row depends on any other.
"""

import math

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, signed

Word = np.uint64


@inline_kernel
def word(rng: Ints) -> Word:
    """64 random bits."""
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    result = Word(a + b + counter)
    rng[0] = b ^ (b >> Word(11))
    rng[1] = c + (c << Word(3))
    rng[2] = ((c << Word(24)) | (c >> Word(40))) + result
    rng[3] = counter + Word(1)
    return result


@kernel
def start_row(rng: Ints, key: Ints, row: int) -> None:
    """Start the stream of one row of the table that `key`, three words, stands for."""
    rng[0], rng[1], rng[3] = key[0], key[1], 1
    rng[2] = key[2] + Word(row) * Word(0x9E3779B97F4A7C15)
    for _ in range(20):
        word(rng)


@inline_kernel
def uniform(rng: Ints) -> float:
    """Uniform on [0, 1)."""
    return signed(word(rng) >> Word(11)) * 2.0**-53


@inline_kernel
def pick_two(rng: Ints, first: int, second: int) -> tuple[np.uint32, np.uint32]:
    """A whole number below `first` and one below `second`, from the two halves of one word."""
    bits = word(rng)
    high, low = bits >> Word(32), bits & Word(0xFFFFFFFF)
    return np.uint32(high * Word(first) >> Word(32)), np.uint32(low * Word(second) >> Word(32))


_TAIL = 7.69711747013105


def _ziggurat() -> Floats:
    """The widths of 256 layers of equal area that cover exp(−x) (Marsaglia and Tsang 2000)."""
    area = (_TAIL + 1) * math.exp(-_TAIL)
    widths = [_TAIL + 1, _TAIL]
    while len(widths) < 256:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


_WIDTH = _ziggurat()
_HEIGHT = np.exp(-_WIDTH)


@inline_kernel
def exponential(rng: Ints) -> float:
    """Exponential with mean 1. In 98% of calls this costs one word and no logarithm."""
    layer, x = _point_in_layer(rng)
    return x if x < _WIDTH[layer + 1] else _exponential_edge(rng, layer, x)


@inline_kernel
def _point_in_layer(rng: Ints) -> tuple[int, float]:
    bits = word(rng)
    layer = signed(bits & Word(255))
    return layer, float(signed(bits >> Word(11)) * 2.0**-53 * _WIDTH[layer])


@kernel
def _exponential_edge(rng: Ints, layer: int, x: float) -> float:
    while x >= _WIDTH[layer + 1]:
        if layer == 0:
            return _TAIL - math.log(1 - uniform(rng))
        if _HEIGHT[layer] + uniform(rng) * (_HEIGHT[layer + 1] - _HEIGHT[layer]) < math.exp(-x):
            break
        layer, x = _point_in_layer(rng)
    return x


@kernel
def normal(rng: Ints) -> float:
    """Standard normal, by Marsaglia's polar method."""
    while True:
        x, y = 2 * uniform(rng) - 1, 2 * uniform(rng) - 1
        square = x * x + y * y
        if 0 < square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@kernel
def gamma(rng: Ints, shape: float) -> float:
    """Gamma with scale 1 (Marsaglia and Tsang 2000)."""
    if shape == 2:  # nearly everyone's choice for loci
        return exponential(rng) + exponential(rng)
    boost = 1.0 if shape >= 1 else math.exp(-exponential(rng) / shape)
    d = (shape if shape >= 1 else shape + 1) - 1 / 3
    while True:
        z = normal(rng)
        v = (1 + z / math.sqrt(9 * d)) ** 3
        if v > 0 and -exponential(rng) < z * z / 2 + d * (1 - v + math.log(v)):
            return boost * d * v
