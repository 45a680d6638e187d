"""Reads the genotypes of one locus as Genepop writes them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Inheritance, Locus, Marker
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cell_genotypes import POLYPLOID
from diyabc.data.parsing.sequences import code_sequences
from diyabc.errors import UserError
from diyabc.findings import Code

# Some R packages write a missing allele as NA, padded with zeros like a number.
_NO_GENOTYPE = re.compile(r"(?:0|NA)+")
_SEQUENCES = re.compile(r"<\[([^][]*)\](?:\[([^][]*)\])?>")
_PLOIDIES = {Inheritance.AUTOSOMAL: (2,), Inheritance.X: (2, 1), Inheritance.Z: (2, 1)}


def read_locus(
    reading: GenotypesBuilder, locus: Locus, tagged: bool, codes: Sequence[str], digits: int | None
) -> tuple[Locus, Ints]:
    """Return the locus as its genotypes show it to be, and everyone's two alleles.

    `digits` is given where leading zeros have been lost. Otherwise the commonest length is right.
    """
    tally = Counter(codes)
    if any(code.startswith("<[") for code in tally):
        return _read_sequences(reading, replace(locus, marker=Marker.SEQUENCE), codes)
    typed = {code: count for code, count in tally.items() if not _NO_GENOTYPE.fullmatch(code)}
    if typed and not tagged and not digits and all(_is_haploid(code) for code in typed):
        reading.warn(
            Code.GUESSED_INHERITANCE,
            f"{locus.name} has one allele for each individual, so it is read as haploid.",
        )
        locus = replace(locus, inheritance=Inheritance.HAPLOID)
        meaning = dict.fromkeys(tally, (MISSING, MISSING)) | {c: (int(c), MISSING) for c in typed}
        return locus, np.array([meaning[code] for code in codes], np.int16)
    ploidies = _PLOIDIES.get(locus.inheritance, (1,))
    padding = digits * ploidies[0] if digits else 0
    two, three = (
        sum(n for c, n in typed.items() if len(c) in {d * p for p in ploidies}) for d in (2, 3)
    )
    digits = digits or (2 if two > three else 3)
    meaning = dict.fromkeys(tally, (MISSING, MISSING))
    full = [c for c in typed if len(c) == padding == 6 and c.isdecimal() and c[3:] != "000"]
    smallest = min((int(allele) for c in full for allele in (c[:3], c[3:])), default=0)
    for code in typed:
        whole = code if len(ploidies) > 1 and len(code) <= digits else code.zfill(padding)
        if len(code) < len(whole) and code.isdecimal() and 0 < 2 * int(whole[:3]) < smallest:
            # The zeros were lost from the second allele, as where R has pasted 305 to 0.
            if code[3:] != "0":
                cause = "zeros were lost, and its alleles cannot be told apart. Write six digits."
                raise _refusal(reading, codes.index(code), f"'{code}'", locus, cause)
            whole = f"{code}00"
        if not (
            whole.isascii() and whole.isdigit() and len(whole) in (digits * p for p in ploidies)
        ):
            cause = _why_not_a_genotype(whole, digits, ploidies[0])
            raise _refusal(reading, codes.index(code), f"'{code[:12]}'", locus, cause)
        meaning[code] = (int(whole[:digits]), int(whole[digits:] or MISSING))
        if whole[digits:] and not int(whole[digits:]):  # half missing, and so not a male's one X
            meaning[code] = (MISSING, meaning[code][0])
    return locus, np.array([meaning[code] for code in codes], np.int16)


def _is_haploid(code: str) -> bool:
    """Say whether a genotype is one allele, alone or after an allele of zeros."""
    return bool(re.fullmatch(r"[0-9]{2,3}|00[0-9]{2}|000[0-9]{3}", code))


def _refusal(
    reading: GenotypesBuilder, individual: int, what: str, locus: Locus, cause: str
) -> UserError:
    message = f"'{reading.names[individual]}' has {what} at locus {locus.name}: {cause}"
    return reading.error(message, reading.lines[individual])


def _why_not_a_genotype(code: str, digits: int, ploidy: int) -> str:
    if not (code.isascii() and code.isdigit()):
        return "a genotype holds digits only. Write zeros where it is missing."
    if len(code) in (8, 9, 12, 16, 18):
        return f"that is more than two alleles. {POLYPLOID}"
    alleles = "two alleles" if ploidy == 2 else "one allele"
    advice = f"genotypes of this locus are {alleles} of {digits} digits."
    if ploidy == 2 and len(code) == digits:
        return f"{advice} If the locus is on the X or Z chromosome, put <X> or <Z> after its name."
    return (
        f"{advice} {'Were leading zeros lost?' if len(code) < digits * ploidy else 'Correct it.'}"
    )


def _read_sequences(
    reading: GenotypesBuilder, locus: Locus, codes: Sequence[str]
) -> tuple[Locus, Ints]:
    ploidies, texts, pairs = _PLOIDIES.get(locus.inheritance, (1,)), list[str](), []
    for individual, code in enumerate(codes):
        match = _SEQUENCES.fullmatch("<[]>" if _NO_GENOTYPE.fullmatch(code) else code)
        if not match or (any(match.groups()) and 1 + (match[2] is not None) not in ploidies):
            form = "<[ACGT][ACGT]>" if ploidies[0] == 2 else "<[ACGT]>"
            cause = f"{locus.inheritance} sequences are written {form}. Is the locus's tag right?"
            raise _refusal(reading, individual, f"'{code[:12]}…'", locus, cause)
        texts += match.groups("")
        pairs.append(match[2] is not None)
    haplotypes, numbers = code_sequences(
        texts, lambda index, cause: _refusal(reading, index // 2, "a sequence", locus, f"{cause}.")
    )
    alleles = numbers.reshape(-1, 2)
    half = np.array(pairs) & (alleles[:, 1] == MISSING)
    alleles[half] = alleles[half, ::-1]
    return replace(locus, haplotypes=haplotypes), alleles
