"""How large a project may be. Each limit is far above real use, and docs/data.md lists them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from diyabc.errors import UserError

#: Parsing takes many times as much, so `data/reading/memory.py` may refuse a smaller file.
TEXT_BYTES = 1_000_000_000
#: Individuals times loci. Reading a VCF file takes 3 bytes for each, and 100 for each SNP.
GENOTYPES = 500_000_000
SNPS = 50_000_000
#: Pools times SNPs. Each takes 8 bytes, and several times that while it is read.
POOL_COUNTS = 100_000_000
INDIVIDUALS = 100_000
SAMPLES = 500
#: The most microsatellite and sequence loci, together.
LOCI = 10_000
SEQUENCE_LENGTH = 100_000
SCENARIOS = 200
#: These two are for each scenario.
POPULATIONS = 600
EVENTS = 2_000
COLUMNS = 50_000
#: The most test data sets that one forest judges.
FOREST_TESTS = 20_000
SEARCH_SAMPLES = 16
#: Expected mutations and migrations in one row.
WORK = 2_000_000_000


def require_at_most(count: float, most: int, what: str, file: Path | None = None) -> None:
    if count > most:
        raise UserError(f"there are {count:,.0f} {what}, and at most {most:,} are supported.", file)


@contextmanager
def refusing_without_memory(file: Path) -> Iterator[None]:
    """Name the cause if a file within the limits is still too large for this machine."""
    try:
        yield
    except MemoryError:
        raise UserError(
            "there is not enough memory to read this file. Allow more, or keep fewer loci in it. "
            "Many SNPs take the least memory as VCF.",
            file,
        ) from None
