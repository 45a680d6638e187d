"""The files that make up a data set, and what the user has said about reading them."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from diyabc.data.genotypes import Inheritance, Marker
from diyabc.data.parsing.companions import companions
from diyabc.data.parsing.pool_sizes import PoolSize


class Format(StrEnum):
    AUTO = "auto"
    GENEPOP = "genepop"
    GENALEX = "genalex"
    STRUCTURE = "structure"
    TABLE = "table"
    FSTAT = "fstat"
    SNP = "snp"
    POOL = "pool"
    SYNC = "sync"
    VCF = "vcf"
    BCF = "bcf"
    PLINK = "plink"
    EIGENSTRAT = "eigenstrat"
    DART = "dart"
    ARLEQUIN = "arlequin"
    GENETIX = "genetix"
    FASTA = "fasta"
    NEXUS = "nexus"
    PHYLIP = "phylip"


class Role(StrEnum):
    """What a column that holds no alleles says about an individual."""

    INDIVIDUAL = "individual"
    POPULATION = "population"
    SEX = "sex"
    OTHER = "other"


@dataclass(frozen=True)
class Alignment:
    """A file of aligned sequences that holds one locus, and how that locus is inherited."""

    path: Path
    #: By default mitochondrial if everyone has one sequence, and autosomal if two.
    inheritance: Inheritance | None = None


@dataclass(frozen=True)
class DataFiles:
    """The files that make up a data set, and how to read them.

    What is None or empty is worked out from the files.
    """

    file: Path
    format: Format = Format.AUTO
    #: For STRUCTURE files and tables: the columns before the first allele.
    leading_columns: int | None = None
    #: The map that gives each individual's population.
    populations: Path | None = None
    #: The inheritance of `file`, if it is an alignment.
    inheritance: Inheritance | None = None
    #: More loci, each in an alignment.
    sequences: tuple[Alignment, ...] = ()
    marker: Marker | None = None
    #: What stands for a missing allele.
    missing: str | None = None
    #: For STRUCTURE files and tables: the role of each column before the first allele.
    columns: tuple[Role, ...] = ()
    #: The role of each column of `populations`.
    map_columns: tuple[Role, ...] = ()
    #: For VCF and BCF: a call with a lower depth (DP) or quality (GQ) is missing.
    min_depth: int = 0
    min_quality: int = 0
    #: A locus or an individual that lacks a greater share of its genotypes is left out.
    max_locus_missing: float = 1.0
    max_individual_missing: float = 1.0
    #: The inheritance of contigs, by name; None leaves a contig out.
    contigs: tuple[tuple[str, Inheritance | None], ...] = ()
    #: For sync files, and for VCF and BCF files whose columns are pools.
    pools: tuple[PoolSize, ...] = ()
    #: A site at which any pool has fewer or more reads is left out. 0 sets no bound.
    min_coverage: int = 0
    max_coverage: int = 0

    @property
    def paths(self) -> list[Path]:
        return [
            self.file,
            *companions(self.file),
            *filter(None, [self.populations]),
            *(each.path for each in self.sequences),
        ]
