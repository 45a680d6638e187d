"""DNA sequences as the haplotypes of a locus."""

from collections.abc import Callable, Sequence

import numpy as np

from diyabc import limits
from diyabc.arrays import Ints
from diyabc.data.genotypes import ANY_BASE, BASES, MISSING
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.errors import UserError
from diyabc.findings import Code

#: A sequence of an alignment: its line, its name and its letters.
Record = tuple[int, str, str]
_WRONG = 255
_CODES = np.full(256, _WRONG, np.uint8)
for _code, _letters in enumerate(("Aa", "Cc", "Gg", "TtUu", "NRYSWKMBDHVXnryswkmbdhvx-?")):
    _CODES[list(_letters.encode())] = _code
#: The letters that show each base to be at a site, alone or in a heterozygote.
_SHOWING = [list((own + own.lower()).encode()) for own in ("ARWM", "CYSM", "GRSK", "TUYWK")]


def code_sequences(
    texts: Sequence[str], refuse: Callable[[int, str], UserError]
) -> tuple[Ints, Ints]:
    """Return the distinct haplotypes, and each text's number among them.

    Gaps and ambiguity codes stand for any base, and a text with no known base is MISSING.
    """
    numbers: dict[str, int] = {}
    haplotypes: dict[bytes, int] = {}
    length = next((len(text) for text in texts if text), 0)
    for index, text in enumerate(texts):
        if text in numbers:
            continue
        bases = _CODES[np.frombuffer(text.encode("ascii", "backslashreplace"), np.uint8)]
        if (bases == _WRONG).any():
            site = int(np.argmax(bases == _WRONG))
            raise refuse(index, f"'{text[site]}' at site {site + 1:,} is not a base")
        known = bool((bases != ANY_BASE).any())
        if known and len(text) != length:
            cause = f"it has {len(text):,} sites, and the first has {length:,}. Align the sequences"
            raise refuse(index, cause)
        if length > limits.SEQUENCE_LENGTH or len(haplotypes) >= np.iinfo(np.int16).max:
            raise refuse(
                index,
                f"at most {limits.SEQUENCE_LENGTH:,} sites and 32,767 haplotypes are supported",
            )
        numbers[text] = (
            haplotypes.setdefault(bases.tobytes(), len(haplotypes) + 1) if known else MISSING
        )
    table = np.frombuffer(b"".join(haplotypes), np.uint8).reshape(len(haplotypes), length)
    return table, np.array([numbers[text] for text in texts], np.int16)


def with_matches(records: list[Record], mark: str) -> list[Record]:
    """Return the records with each match character replaced by the first sequence's base."""
    first = records[0][2]

    def filled(text: str) -> str:
        return "".join(a if b == mark else b for a, b in zip(first, text, strict=True))

    return [(line, name, filled(text) if mark in text else text) for line, name, text in records]


def warn_if_all_vary(reading: GenotypesBuilder, texts: Sequence[str]) -> None:
    """Warn of an alignment from which the constant sites seem to have been removed."""
    bases = np.zeros(256, np.uint8)
    for bit, letters in enumerate(_SHOWING):
        bases[letters] |= 1 << bit
    seen = np.zeros(len(next(filter(None, texts), "")), np.uint8)
    for text in set(texts):
        if len(text) == len(seen):
            seen |= bases[np.frombuffer(text.encode(), np.uint8)]
    varying = seen & (seen - 1) > 0  # more than one bit
    if len(varying) >= 20 and varying.mean() > 0.9:
        reading.warn(
            Code.ONLY_VARIABLE_SITES,
            f"{varying.sum():,} of the {len(varying):,} sites vary, as if the constant ones had "
            "been removed. They are read as one whole sequence, whose mutation rate is for each "
            "site: give the full alignment, or give unlinked SNPs in a format for SNPs.",
        )


def sequence_texts(haplotypes: Ints) -> list[str]:
    """Return each haplotype as letters, indexed by allele: the first, for MISSING, is empty."""
    letters = np.frombuffer(BASES.encode(), np.uint8)
    return ["", *(letters[row].tobytes().decode() for row in haplotypes)]
