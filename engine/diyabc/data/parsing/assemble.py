"""Turns the individuals that any reader has found into checked samples."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from diyabc import limits
from diyabc.arrays import Bools, Ints
from diyabc.data.allele_views import AlleleView, batches
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus, Sample
from diyabc.data.parsing.names import clean_name
from diyabc.data.parsing.sexes import SEX_LINKED_TAGS, due_genes, infer_males, sex_rule
from diyabc.data.snp_loci import SnpLoci
from diyabc.errors import UserError, counted
from diyabc.findings import Code, Finding, warning

_SEX_RATIO = re.compile(r"<\s*NM\s*=([^<>]*?)NF\s*>", re.IGNORECASE)
_MAF = re.compile(r"<\s*MAF\s*=([^<>]*)>", re.IGNORECASE)
#: This starts a topic of `Genotypes.understood` that is shown only to older projects.
CORRECTED = "corrected "


@dataclass
class GenotypesBuilder:
    """A file being read. Its lists have an entry for each individual, in the file's order."""

    path: Path
    title: str = ""
    names: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    #: Individuals with the same label form a population.
    populations: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    #: What the reader worked out, by topic, for the user to check.
    understood: dict[str, str] = field(default_factory=dict)

    def add(self, line: int, name: str, population: str) -> None:
        self.lines.append(line)
        self.names.append(name)
        self.populations.append(clean_name(population))
        limits.require_at_most(len(self.names), limits.INDIVIDUALS, "individuals", self.path)

    def error(self, message: str, line: int | None = None) -> UserError:
        return UserError(message, self.path, line)

    def warn(self, code: Code, message: str, line: int | None = None) -> None:
        self.warnings.append(warning(code, message, self.path, line))

    def corrected(self, topic: str, phrase: str) -> None:
        """Note a change from how the file was read before projects recorded their marker."""
        self.understood[CORRECTED + topic] = phrase

    def require_room(self, loci: int) -> None:
        """Refuse a file with no individuals, no loci, or more genotypes than the limit."""
        if not self.names or not loci:
            raise self.error(f"the file holds no {'loci' if self.names else 'individuals'}.")
        limits.require_at_most(len(self.names) * loci, limits.GENOTYPES, "genotypes", self.path)
        limits.require_at_most(loci, limits.SNPS, "loci", self.path)

    def finish(self, loci: Sequence[Locus], alleles: Ints, males: Bools | None = None) -> Genotypes:
        """Check the genotypes, group the individuals into samples, and return the data set.

        `alleles` is (individuals, loci, 2). Without `males`, sexes follow from sex-linked loci.
        """
        self.require_room(len(loci))
        table = SnpLoci.of(loci)
        if (name := table.repeated_name()) is not None:
            raise self.error(f"two loci are called {name}. Rename one.")
        kinds = table.tags
        self._drop_half_missing(loci, alleles, kinds)
        males = self._sexes(loci, alleles, kinds, males)
        members: dict[str, list[int]] = {}
        for index, label in enumerate(self.populations):
            members.setdefault(label, []).append(index)
        samples = tuple(
            Sample(
                name,
                tuple(clean_name(self.names[row]) for row in rows),
                AlleleView(alleles, np.array(rows)),
                males[rows],
            )
            for name, rows in zip(distinct_names(list(members)), members.values(), strict=True)
        )
        return self.data_set(table if table.is_snp.any() else tuple(loci), samples)

    def data_set(self, loci: Sequence[Locus], samples: tuple[Sample, ...]) -> Genotypes:
        """Return these samples, with what the title says and what the reader has noted."""
        return Genotypes(
            self.title,
            loci,
            samples,
            self._male_share(),
            tuple(self.warnings),
            maf=self._maf(),
            understood=tuple(self.understood.items()),
        )

    def _drop_half_missing(self, loci: Sequence[Locus], alleles: Ints, kinds: Ints) -> None:
        """Make genotypes that lack one allele of two wholly missing, in place, and warn.

        One allele of two may be a homozygote or a failure, so it cannot count as either.
        """
        diploid, count, individual, locus = kinds == Inheritance.AUTOSOMAL.tag, 0, 0, 0
        for rows in batches(len(alleles), len(loci)):
            first, second = alleles[rows, :, 0] == MISSING, alleles[rows, :, 1] == MISSING
            if (half := (first != second) & (first | diploid)).any():
                if not count:
                    individual, locus = divmod(
                        rows.start * len(loci) + int(half.argmax()), len(loci)
                    )
                count += int(np.count_nonzero(half))
                alleles[rows][half] = MISSING
        if count:
            self.warn(
                Code.HALF_MISSING,
                f"{counted(count, 'genotype')} with one allele of two missing (the "
                f"first is here, at {loci[locus].name}): each counts as wholly missing.",
                self.lines[individual],
            )

    def _sexes(
        self, loci: Sequence[Locus], alleles: Ints, kinds: Ints, males: Bools | None
    ) -> Bools:
        sexed = np.flatnonzero(np.isin(kinds, SEX_LINKED_TAGS))
        genes = _gene_counts(alleles, sexed)
        males = infer_males(kinds[sexed], genes) if males is None else males
        if (wrong := (genes > 0) & (genes != due_genes(kinds[sexed], males))).any():
            individual, locus = np.argwhere(wrong)[0]
            sex = "male" if males[individual] else "female"
            found = "one gene" if genes[individual, locus] == 1 else "two genes"
            raise self.error(
                f"'{self.names[individual]}' is {sex} by its sex or its other loci, but has "
                f"{found} at {loci[sexed[locus]].name}. {sex_rule(loci[sexed[locus]].inheritance)}",
                self.lines[individual] or None,
            )
        return males

    def _male_share(self) -> float:
        match = _SEX_RATIO.search(self.title)
        males_per_female = _number(match[1]) if match else 1.0
        if match and not 1e-6 <= males_per_female <= 1e6:
            raise self.error(
                f"the sex ratio {match[0]} needs a number above 0, as in <NM=1.5NF>.", 1
            )
        return males_per_female / (1 + males_per_female)

    def _maf(self) -> float:
        match = _MAF.search(self.title)
        maf = _number(match[1]) if match and match[1].strip().lower() != "hudson" else 0.0
        if match and not 0 <= maf <= 0.5:
            raise self.error(f"{match[0]} should be <MAF=hudson>, or a frequency from 0 to 0.5.", 1)
        return maf


def _gene_counts(alleles: Ints, loci: Ints) -> Ints:
    """Count each individual's genotyped genes at these loci."""
    genes = np.empty((len(alleles), len(loci)), np.int8)
    for rows in batches(*genes.shape):
        genes[rows] = (alleles[rows, loci] != MISSING).sum(axis=2)
    return genes


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def distinct_names(labels: Sequence[str]) -> list[str]:
    """Turn labels into names that a scenario can hold: printable, without '#', no two alike."""
    plain = ("".join(c if c.isprintable() and c != "#" else " " for c in label) for label in labels)
    names = [" ".join(name.split()) or "pop" for name in plain]
    while len(counts := Counter(names)) < len(names):
        names = [f"{name}_{n}" if counts[name] > 1 else name for n, name in enumerate(names, 1)]
    return names
