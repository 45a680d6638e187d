"""The program's version, and the identifier of its exact build."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"


@cache
def build() -> str:
    """Return the version, and a digest of the sources that rows depend on."""
    parts = "jit", "simulation/**/*", "statistics/*", "data/genotypes", "data/loci"
    return f"{__version__}+{source_digest(*parts)[:10]}"


def source_digest(*patterns: str) -> str:
    """Return a digest of the modules whose paths in the package, without .py, fit the patterns."""
    package, digest = Path(__file__).parent, hashlib.sha256()
    for source in sorted(path for each in patterns for path in package.glob(f"{each}.py")):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
