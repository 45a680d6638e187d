"""Random numbers one at a time. The generator is Doty-Humphrey's SFC64, the same as numpy's.

Its state `rng` is four 64-bit words, set afresh for each row from the row's number, so that no
row depends on any other.
"""

import math

import numpy as np

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel, kernel, signed

Word = np.uint64


@inline_kernel
def word(rng: Ints) -> Word:
    """Return 64 random bits."""
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    result = Word(a + b + counter)
    rng[0] = b ^ (b >> Word(11))
    rng[1] = c + (c << Word(3))
    rng[2] = ((c << Word(24)) | (c >> Word(40))) + result
    rng[3] = counter + Word(1)
    return result


@kernel
def start_row(rng: Ints, key: Ints, row: int, stream: int) -> None:
    """Seed `rng` for one `Stream` of one row. `key` is three words that identify the table."""
    rng[0], rng[1], rng[3] = key[0], key[1] + Word(stream), 1
    rng[2] = key[2] + Word(row) * Word(0x9E3779B97F4A7C15)
    for _ in range(20):
        word(rng)


@inline_kernel
def uniform(rng: Ints) -> float:
    return uniform_of(word(rng))


@inline_kernel
def uniform_of(bits: Word) -> float:
    """Turn 64 random bits into a uniform number on [0, 1)."""
    return signed(bits >> Word(11)) * 2.0**-53


@inline_kernel
def exponential(rng: Ints) -> float:
    """Draw from the exponential distribution with mean 1."""
    return -math.log(1 - uniform(rng))


@kernel
def normal(rng: Ints) -> float:
    """Draw from the standard normal distribution, by Marsaglia's polar method."""
    while True:
        x, y = 2 * uniform(rng) - 1, 2 * uniform(rng) - 1
        square = x * x + y * y
        if 0 < square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@kernel
def gamma(rng: Ints, shape: float) -> float:
    """Draw from the gamma distribution with scale 1 (Marsaglia and Tsang 2000)."""
    if shape == 2:  # nearly everyone's choice for loci
        return -math.log((1 - uniform(rng)) * (1 - uniform(rng)))
    boost = 1.0 if shape >= 1 else math.exp(-exponential(rng) / shape)
    d = (shape if shape >= 1 else shape + 1) - 1 / 3
    while True:
        z = normal(rng)
        v = (1 + z / math.sqrt(9 * d)) ** 3
        if v > 0 and -exponential(rng) < z * z / 2 + d * (1 - v + math.log(v)):
            return boost * d * v


@kernel
def poisson(rng: Ints, mean: float) -> int:
    """Draw from the Poisson distribution with this mean.

    It multiplies uniforms, or for a large mean uses transformed rejection (Hörmann 1993).
    """
    if mean < 10:
        count, product, limit = 0, uniform(rng), math.exp(-mean)
        while product > limit:
            count, product = count + 1, product * uniform(rng)
        return count
    b = 0.931 + 2.53 * math.sqrt(mean)
    a = -0.059 + 0.02483 * b
    while True:
        u, v = uniform(rng) - 0.5, uniform(rng)
        edge = 0.5 - abs(u)
        k = np.floor((2 * a / edge + b) * u + mean + 0.43)
        if edge >= 0.07 and v <= 0.9277 - 3.6224 / (b - 2):
            return int(k)
        if k >= 0 and (edge >= 0.013 or v <= edge):
            height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / edge**2 + b)
            if math.log(height) <= k * math.log(mean) - mean - math.lgamma(k + 1):
                return int(k)
