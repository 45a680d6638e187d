"""Random numbers in blocks, for the loops that take thousands a row.

A block is SplitMix64 (Steele et al. 2014) from a fresh starting point, so no word depends on the
one before and the processor makes many at once. Everything here is plain IEEE arithmetic, which
gives the same bits on every machine.
"""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel
from diyabc.simulation.layout import BLOCK
from diyabc.simulation.rng import Word, word

_Single = np.float32
_SQRT_HALF = 0x3F3504F3  # as the bits of a single


@kernel
def fill_words(rng: Ints, words: Ints, count: int) -> None:
    """Fill `words` with at least `count` random 64-bit words.

    It must have room for a whole number of BLOCKs.
    """
    start = word(rng)
    for index in range(whole_blocks(count)):
        words[index] = word_at(start, index)


@inline_kernel
def word_at(start: Word, index: int) -> Word:
    """Return word number `index` of the SplitMix64 sequence that begins at `start`."""
    z = start + Word(index) * Word(0x9E3779B97F4A7C15)
    z = (z ^ (z >> Word(30))) * Word(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> Word(27))) * Word(0x94D049BB133111EB)
    return z ^ (z >> Word(31))


@kernel
def fill_exponentials(halves: Ints, out: Floats, count: int) -> None:
    """Turn 32-bit words into exponentials of mean 1."""
    for index in range(whole_blocks(count)):
        out[index] = exponential_of(halves[index])


@inline_kernel
def whole_blocks(count: int) -> int:
    """Round `count` up to a multiple of BLOCK."""
    return (count + BLOCK - 1) // BLOCK * BLOCK


@inline_kernel
def exponential_of(half: np.uint32) -> np.float32:
    """Turn a random 32-bit word into an exponential of mean 1, to single precision.

    That is −log(u), for the uniform u that the upper 31 bits stand for. The library's logarithm
    would be called for each value in turn; this series is vectorised.
    """
    bits = _Single(_Single(np.int32(half >> np.uint32(1))) + _Single(0.5)).view(np.int32)
    power = np.int32(np.int32(bits - _SQRT_HALF) >> 23)
    mantissa = np.int32(bits - (power << 23)).view(_Single)  # between √½ and √2
    s = (mantissa - _Single(1)) / (mantissa + _Single(1))
    s2 = s * s
    series = _Single(2 / 3) + s2 * (_Single(2 / 5) + s2 * (_Single(2 / 7) + s2 * _Single(2 / 9)))
    logarithm = s * (_Single(2) + s2 * series)
    return _Single(_Single(np.int32(31 - power)) * _Single(0.6931471805599453) - logarithm)


@inline_kernel
def single_uniform_of(half: np.uint32) -> np.float32:
    """Turn a random 32-bit word into a uniform number on [0, 1), to single precision."""
    return _Single(_Single(np.int32(half >> np.uint32(8))) * _Single(2.0**-24))


@inline_kernel
def pick_two(bits: Word, first: Word, second: Word) -> tuple[np.uint32, np.uint32]:
    """Return a whole number below `first` and one below `second`, from one word's two halves."""
    high, low = bits >> Word(32), bits & Word(0xFFFFFFFF)
    return np.uint32(high * first >> Word(32)), np.uint32(low * second >> Word(32))
