"""The program's version, and the identifier of its exact build."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"


@cache
def build() -> str:
    """Return the version, and a digest of the sources that rows depend on."""
    package, digest = Path(__file__).parent, hashlib.sha256()
    sources = (
        package.glob(f"{part}.py")
        for part in ("jit", "simulation/*", "statistics/*", "data/genotypes")
    )
    for source in sorted(path for paths in sources for path in paths):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:10]}"
