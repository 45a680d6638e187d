"""A VCF file for tests that take every file as large."""

import numpy as np

from diyabc.data.reading import cache


def forget():
    """Forget the files that have been read, as a new process would have."""
    cache._read.cache_clear()
    cache._latest.clear()


def write_vcf(folder):
    """Twelve individuals of four populations, at 121 sites of each of three contigs."""
    rng, names = np.random.default_rng(2), [f"i{n}" for n in range(12)]
    (folder / "map.txt").write_text(
        "".join(f"{name} p{n % 4} {'MF'[n % 2]}\n" for n, name in enumerate(names))
    )
    titles = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
    rows = [["##fileformat=VCFv4.2"], titles + names]
    for contig in ("1", "X", "MT"):
        for site in range(121):
            mixed = ["0/1", "./1"] if contig == "1" else []
            calls = rng.choice(["0/0"] * 9 + ["./."] + ["1/1", *mixed] * (site % 4), 12)
            rows.append([contig, str(10 * site + 1), ".", "A", "G", ".", ".", ".", "GT", *calls])
    (folder / "snps.vcf").write_text("".join("\t".join(row) + "\n" for row in rows))
    return folder / "snps.vcf", folder / "map.txt"
