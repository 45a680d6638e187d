"""Gathers the records of a VCF or BCF file, a block at a time, into a data set of SNPs."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Generic

import numpy as np

from diyabc import limits
from diyabc.arrays import Bools, Ints
from diyabc.data.formats.vcf.balance import AlleleBalance
from diyabc.data.formats.vcf.calls import AS_POOLS, BLOCK, BadCall, CallJudge, Calls, Layout
from diyabc.data.formats.vcf.header import Header, decoded
from diyabc.data.formats.vcf.invariant import InvariantSites
from diyabc.data.formats.vcf.sites import INVARIANT, Alleles, SiteList, judge_alleles
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.corrections import note_alleles
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.popmap import in_map_order, require_popmap
from diyabc.data.parsing.sites import finish_snps
from diyabc.data.rare_alleles import least_count
from diyabc.errors import UserError, listing
from diyabc.findings import Code

#: A record's line (0 in BCF), CHROM, POS, ID, REF, ALT, the filters that it failed, the layout of
#: its calls (None without GT), their bytes, and the bases that it covers. It is a plain tuple, as
#: there may be millions.
Record = tuple[int, bytes, int, bytes, bytes, bytes, bytes, Layout | None, bytes, int]
#: The spectrum is taken from the first so many blocks, and then from one in so many.
_COUNTED = 32


def rows_by_layout(records: Iterable[Record[Layout]]) -> dict[Layout, list[int]]:
    """Return the places of the records that have each layout, and so are parsed together."""
    alike: dict[Layout, list[int]] = {}
    for row, record in enumerate(records):
        assert record[7] is not None
        alike.setdefault(record[7], []).append(row)
    return alike


def call_error(
    reading: GenotypesBuilder, bad: BadCall, records: Sequence[Record[Layout]], names: Sequence[str]
) -> UserError:
    """Say whose call among these records is bad, and where. `names` are those of the columns."""
    row, column, cause = bad.args
    line, contig, position = records[row][:3]
    whose = f"'{names[column]}' at {decoded(contig)}:{position}"
    return reading.error(f"the call of {whose} {cause}", line or None)


class Records(Generic[Layout]):
    """The SNPs read so far. `parse` takes a layout, records' calls, and the columns wanted."""

    def __init__(
        self,
        reading: GenotypesBuilder,
        files: DataFiles,
        header: Header,
        parse: Callable[[Layout, list[bytes], Ints], Calls],
    ) -> None:
        self._reading, self._files, self._header, self._parse = reading, files, header, parse
        if min(files.min_depth, files.min_quality) < 0:
            raise reading.error("--min-depth and --min-quality cannot be negative.")
        members = require_popmap(reading, files.populations, files.map_columns, f" {AS_POOLS}")
        for name in in_map_order(reading, members, header.individuals):
            reading.add(0, name, members[name].population)
        self._sexes = [members[name].male for name in reading.names]
        columns = {name: n for n, name in reversed(list(enumerate(header.individuals)))}
        self._columns = np.array([columns[name] for name in reading.names])
        counts = Counter(header.individuals)
        if twice := [name for name in reading.names if counts[name] > 1]:
            reading.warn(
                Code.INDIVIDUALS_LEFT_OUT,
                f"several columns are called {listing(twice)}, and only the first is read. "
                "Rename the others to use them.",
            )
        self._sites, self._judge = SiteList(), CallJudge(files)
        self._invariant = InvariantSites(files, parse, self._columns)
        #: A byte for each genotype, site after site.
        self._genotypes = bytearray()
        #: The typed genes and variant copies of some sites, over everyone and before our filters.
        self._counts: list[Ints] = [np.zeros((2, 0), int)]
        self._balance, self._blocks = AlleleBalance(), 0

    def read(self, records: Iterable[Record[Layout]]) -> None:
        block: list[tuple[Record[Layout], Alleles]] = []
        size, add = 0, self._sites.add
        for record in records:
            _, contig, position, name, ref, alt, failed, layout, calls, length = record
            alleles = judge_alleles(ref, alt)
            if add(contig, position, name, alleles, failed, layout is not None):
                block.append((record, alleles))
                size += len(calls) + 50
                if size > BLOCK:
                    self._read_block(block)
                    block, size = [], 0
            elif alleles.fault == INVARIANT and not failed and layout is not None:
                self._invariant.add(contig, position, length, layout, calls)
        self._read_block(block)

    def _read_block(self, block: list[tuple[Record[Layout], Alleles]]) -> None:
        genotypes = np.empty((len(block), len(self._columns)), np.uint8)
        for layout, rows in rows_by_layout(record for record, _ in block).items():
            records, alleles = zip(*(block[row] for row in rows), strict=True)
            note_alleles(self._reading, {record[4:6] for record in records})
            variant, last = np.array([each[2:] for each in alleles], np.int16).T[:, :, None]
            calls = self._parse(layout, [record[8] for record in records], self._columns)
            try:
                genotypes[rows] = self._judge.genotypes(calls, variant, last)
            except BadCall as error:
                raise call_error(self._reading, error, records, self._reading.names) from None
            self._balance.add(calls, variant)
            if self._blocks < _COUNTED or self._blocks % _COUNTED == 0:
                self._count(layout, [record[8] for record in records], variant)
        self._blocks += 1
        self._genotypes += genotypes.tobytes()
        path = self._reading.path
        limits.require_at_most(len(self._genotypes), limits.GENOTYPES, "genotypes", path)

    def _count(self, layout: Layout, lines: list[bytes], variant: Ints) -> None:
        """Count alleles as a filter would have, among those whom the map leaves out too."""
        with suppress(BadCall):  # of somebody who is left out
            everyone = np.arange(len(self._header.individuals))
            genes = np.array(self._parse(layout, lines, everyone).genes())
            self._counts.append(np.array([genes >= 0, genes == variant]).sum(axis=(1, 3)))

    def finish(self) -> Genotypes:
        reading, (sites, kept) = self._reading, self._sites.finish(self._header)
        self._sites.report(reading, kept)
        self._balance.report(reading)
        if self._sites.split:
            reading.corrected("split", "sites of three alleles in several records are left out")
        if sites.names:
            reading.corrected("unplaced", "SNPs at position 0 are told apart by their IDs")
        self._judge.report(reading)
        alleles = self._alleles(kept)
        self._sites, self._genotypes = SiteList(), bytearray()  # to make room
        data = finish_snps(reading, self._files, sites, alleles, self._sexes)
        invariant = self._invariant.finish(
            self._header, sites.contigs, len(kept), None not in self._sexes
        )
        data = replace(data, invariant_sites=invariant)
        if all(kind.is_linked for kind in data.locus_table.inheritances):
            return data  # one genealogy may lack any class of the spectrum
        return replace(data, least_count=least_count(*np.hstack(self._counts)))

    def _alleles(self, kept: Bools) -> Ints:
        """Return the genotypes at the sites kept, as (individuals, loci, 2)."""
        packed = np.frombuffer(self._genotypes, np.uint8).reshape(len(kept), -1)
        rows, step = np.flatnonzero(kept), max(64, BLOCK // packed.shape[1])
        alleles = np.empty((packed.shape[1], len(rows), 2), np.int8)
        for start in range(0, len(rows), step):
            part = packed[rows[start : start + step]].T.copy()
            alleles[:, start : start + step, 0] = part & 15
            alleles[:, start : start + step, 1] = part >> 4
        return alleles
