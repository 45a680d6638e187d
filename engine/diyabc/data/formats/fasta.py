"""Reads alignments, one for each locus: FASTA here, and NEXUS and PHYLIP by their modules."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.nexus import is_nexus, nexus_records
from diyabc.data.formats.phylip import is_phylip, phylip_records
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus, Marker
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.companions import plain_stem
from diyabc.data.parsing.files import Alignment, Role
from diyabc.data.parsing.popmap import Membership, in_map_order, read_popmap, require_popmap
from diyabc.data.parsing.sequences import Record, code_sequences, warn_if_all_vary
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code
from diyabc.storage.files import read_text

_COPY = re.compile(r"[._|/-]?(?:[abAB]|(?<=[._|/-])[012]|hap[12]|allele_?[012])$")


def read_fasta(first: Alignment, popmap: Path | None, columns: Sequence[Role] = ()) -> Genotypes:
    reading = GenotypesBuilder(first.path)
    members = require_popmap(reading, popmap, columns)
    locus, genes = _read_alignment(reading, first, members)
    _require_sexes(reading, locus, genes, members)
    for name in in_map_order(reading, members, list(genes)):
        reading.add(0, name, members[name].population)
    return reading.finish([locus], np.array([[genes[name]] for name in reading.names], np.int16))


def with_alignment(
    data: Genotypes, alignment: Alignment, popmap: Path | None, columns: Sequence[Role] = ()
) -> Genotypes:
    """Return the data with one more locus, read from an alignment.

    An individual that the data lack joins the population that the map gives it.
    """
    reading = GenotypesBuilder(alignment.path)
    members = read_popmap(reading, popmap, columns) if popmap else {}
    known = Counter(name for sample in data.samples for name in sample.individuals)
    locus, genes = _read_alignment(reading, alignment, {*known, *members})
    _require_sexes(reading, locus, genes, members)
    if twice := [name for name in genes if known[name] > 1]:
        raise reading.error(
            f"the data file has several individuals called '{twice[0]}'. Rename them."
        )
    new = [name for name in genes if name not in known]
    if strays := [n for n in new if n not in members or members[n].population not in data.names]:
        raise reading.error(
            f"{counted(len(strays), 'individual')} of this file ({listing(strays, 3)}) cannot be "
            f"placed: name them as in the data file, or give --populations FILE that puts each in "
            f"one of {listing(data.names)}."
        )
    rows = []
    for sample in data.samples:
        joining = [name for name in new if members[name].population == sample.name]
        rows.append(np.pad(sample.alleles, ((0, len(joining)), (0, 0), (0, 0))))
        for name in (*sample.individuals, *joining):
            reading.add(0, name, sample.name)
    added = np.array([[genes.get(name, (MISSING, MISSING))] for name in reading.names], np.int16)
    joined = reading.finish(
        [*data.loci, locus], np.concatenate([np.concatenate(rows), added], axis=1)
    )
    return replace(
        data, loci=joined.loci, samples=joined.samples, warnings=data.warnings + joined.warnings
    )


def _require_sexes(
    reading: GenotypesBuilder, locus: Locus, genes: dict[str, Ints], members: dict[str, Membership]
) -> None:
    for name, own in genes.items() if locus.inheritance.is_sex_linked else ():
        male = members[name].male if name in members else None
        found = np.count_nonzero(own) if own[0] else 0
        if male is not None and found and found != locus.inheritance.ploidy(np.array(male)):
            raise reading.error(
                f"'{name}' is {'male' if male else 'female'} in the table of populations, but has "
                f"{counted(int(found), f'{locus.inheritance} sequence')}. Correct one or the other."
            )


def _read_alignment(
    reading: GenotypesBuilder, alignment: Alignment, individuals: Collection[str]
) -> tuple[Locus, dict[str, Ints]]:
    """Return the locus, and each individual's two alleles."""
    records = _records(reading, read_text(alignment.path))

    def refuse(index: int, cause: str) -> UserError:
        return reading.error(f"in '{records[index][1]}', {cause}.", records[index][0])

    texts = [sequence for *_, sequence in records]
    haplotypes, numbers = code_sequences(texts, refuse)
    warn_if_all_vary(reading, texts)
    copies: dict[str, list[int]] = {}
    for index, (_, title, _) in enumerate(records):
        first = title.split()[0]
        names = [title, first, _COPY.sub("", title), _COPY.sub("", first)]
        # NEXUS and PHYLIP write a space in a name as an underscore.
        names += [
            name.replace(old, new) for old, new in (("_", " "), (" ", "_")) for name in names[::2]
        ]
        own = copies.setdefault(next((name for name in names if name in individuals), first), [])
        own.append(numbers[index])
        if len(own) > (1 if alignment.inheritance and not alignment.inheritance.is_diploid else 2):
            raise refuse(index, "there is one sequence too many for this individual")
    inheritance = alignment.inheritance
    if inheritance is None:
        diploid = any(len(own) == 2 for own in copies.values())
        inheritance = Inheritance.AUTOSOMAL if diploid else Inheritance.MITOCHONDRIAL
        reading.warn(
            Code.GUESSED_INHERITANCE,
            f"with {'two sequences' if diploid else 'one sequence'} an individual, this is read as "
            f"{inheritance}. Set its inheritance under [data] if it is not.",
        )
    locus = Locus(plain_stem(alignment.path), inheritance, Marker.SEQUENCE, haplotypes)
    # A missing one of two comes first, which tells it from the single gene of a male.
    return locus, {
        n: np.array(sorted(own, key=bool) + [MISSING] * (2 - len(own))) for n, own in copies.items()
    }


def _records(reading: GenotypesBuilder, text: str) -> list[Record]:
    """Return the sequences of an alignment, in whichever format it is."""
    if is_nexus(text):
        return nexus_records(reading, text)
    if is_phylip(text):
        return phylip_records(reading, text)
    reading.understood["format"] = "FASTA"
    records: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith(">") and line[1:].strip():
            records.append((number, line[1:].strip(), []))
        elif line and not line.startswith(";"):
            if not records or line.startswith(">"):
                other = "" if records else " Alignments are read as FASTA, NEXUS or PHYLIP."
                raise reading.error(f"expected '>' and the name of an individual.{other}", number)
            records[-1][2].append("".join(line.split()))
    if not records:
        raise reading.error("the file holds no sequence.")
    return [(number, title, "".join(parts)) for number, title, parts in records]
