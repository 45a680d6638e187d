"""Counts the invariant bases of an all-sites VCF or a gVCF that pass the filters of its SNPs."""

from collections import Counter
from collections.abc import Callable
from typing import Generic

from diyabc.arrays import Ints
from diyabc.data.formats.vcf.calls import BLOCK, BadCall, CallJudge, Calls, Layout
from diyabc.data.formats.vcf.header import Header, decoded
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.contigs import contig_inheritance
from diyabc.data.parsing.files import DataFiles

#: With fewer invariant bases for each SNP, they are only what is left of SNPs of other individuals.
_LEAST_FOR_A_SNP = 4


class InvariantSites(Generic[Layout]):
    """The invariant bases read so far. `parse` and `columns` are those of `Records`."""

    def __init__(
        self, files: DataFiles, parse: Callable[[Layout, list[bytes], Ints], Calls], columns: Ints
    ) -> None:
        self._files, self._parse, self._columns = files, parse, columns
        # A judge of its own, so that what the user is told of calls concerns only the SNPs.
        self._judge = CallJudge(files)
        self._waiting: dict[Layout, list[tuple[bytes, int, bytes]]] = {}
        self._size, self._last = 0, (b"", -1)
        self._bases: Counter[bytes] = Counter()
        self._unreadable = False

    def add(self, contig: bytes, position: int, length: int, layout: Layout, calls: bytes) -> None:
        """Note a record without a variant that covers so many bases."""
        if (contig, position) != self._last:
            self._last, self._size = (contig, position), self._size + len(calls) + 50
            self._waiting.setdefault(layout, []).append((contig, length, calls))
            if self._size > BLOCK:
                self._count()

    def _count(self) -> None:
        for layout, records in self._waiting.items():
            try:
                calls = self._parse(layout, [record[2] for record in records], self._columns)
                typed = self._judge.reference_calls(calls)
            except BadCall:  # no reason to refuse the SNPs
                self._unreadable = True
                continue
            missing = (~typed).mean(axis=1)
            passing = (missing < 1) & (missing <= self._files.max_locus_missing)
            for (contig, length, _), passes in zip(records, passing.tolist(), strict=True):
                self._bases[contig] += length * passes
        self._waiting, self._size = {}, 0

    def finish(self, header: Header, snp_contigs: tuple[str, ...], snps: int, sexed: bool) -> int:
        """Return the bases on contigs whose SNPs would be kept, or 0 if they cannot be all."""
        self._count()
        if self._unreadable or self._bases.total() < _LEAST_FOR_A_SNP * snps:
            return 0
        bases: Counter[str] = Counter()
        for contig, count in self._bases.items():
            bases[decoded(contig)] += count
        names = list(dict.fromkeys([*snp_contigs, *bases]))
        declared = {name: dict[str, str]() for name in names} | header.contigs
        unheard = GenotypesBuilder(self._files.file)  # the SNPs' contigs have been reported
        kinds = contig_inheritance(unheard, names, declared, self._files.contigs)
        left_out = [n for n, k in kinds.items() if not k or (k.is_sex_linked and not sexed)]
        return bases.total() - sum(bases[name] for name in left_out)
