"""A project of 100 individuals and a million SNPs, beside the cattle sample."""

import statistics

import numpy as np

import diyabc
from benchmarks.interface import Terminal
from benchmarks.measure import ours

INDIVIDUALS, POPULATIONS, SNPS, CONTIGS = 100, 4, 1_000_000, 20
_CALLS = np.frombuffer(b"\t0/0\t0/1\t1/1\t./.", np.uint32)
_BLOCK = 5000


def write_vcf(folder, snps=SNPS, individuals=INDIVIDUALS):
    """Write a VCF file and its map. Some calls are missing, and some sites do not vary."""
    rng, names = np.random.default_rng(1), [f"i{n}" for n in range(individuals)]
    population = np.arange(individuals) % POPULATIONS
    (folder / "map.txt").write_text(
        "".join(f"{name}\tp{own + 1}\n" for name, own in zip(names, population, strict=True))
    )
    titles = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *names]
    with (folder / "snps.vcf").open("wb") as file:
        file.write(("##fileformat=VCFv4.2\n" + "\t".join(titles) + "\n").encode())
        for start in range(0, snps, _BLOCK):
            count = min(_BLOCK, snps - start)
            shares = rng.beta(0.5, 2, (count, 1)) * rng.uniform(0.5, 1, (count, POPULATIONS))
            draws = rng.random((3, count, individuals), np.float32)
            copies = (draws[:2] < shares[:, population]).sum(axis=0)
            for site, calls in enumerate(_CALLS[np.where(draws[2] < 0.02, 3, copies)], start):
                place = site * CONTIGS // snps + 1, 100 * site + 1
                file.write(b"chr%d\t%d\t.\tA\tG\t.\tPASS\t.\tGT%b\n" % (*place, calls.tobytes()))
    return folder / "snps.vcf", folder / "map.txt"


def _first_screen(folder):
    terminal = Terminal(folder)
    seconds = terminal.seconds_until("Steps")
    terminal.close()
    return seconds


def _status(folder):
    return ours("status", folder).seconds


def million_snps(_, scratch, snps=SNPS):
    (vcf, popmap), folder = write_vcf(scratch, snps), scratch / "snps"
    new = ours("new", folder, "--data", vcf, "--populations", popmap)
    rows = [["new", f"{new.seconds:.1f}", f"{new.megabytes:.0f}", "", ""]]
    cattle = diyabc.copy_sample("cattle", scratch / "cattle").folder
    for name, timed, megabytes in (
        ("status", _status, f"{ours('status', folder).megabytes:.0f}"),
        ("first screen", _first_screen, ""),
    ):
        turns = [(timed(folder), timed(cattle)) for _ in range(5)]
        large, small = map(statistics.median, zip(*turns, strict=True))
        rows.append([name, f"{large:.2f}", megabytes, f"{small:.2f}", f"{large / small:.1f}"])
    terminal = Terminal(folder)
    terminal.seconds_until("Steps")
    for name, key, text in (("to Loci", "5", "minor allele"), ("to Data", "1", "Populations")):
        terminal.bytes_within(2)
        rows.append([name, f"{terminal.seconds_until(text, key):.2f}", "", "", ""])
    terminal.close()
    ours("stats", folder)  # it may have to compile
    stats = ours("stats", folder)
    rows.append(["stats", f"{stats.seconds:.1f}", f"{stats.megabytes:.0f}", "", ""])
    columns = [f"{INDIVIDUALS} individuals, {snps:,} SNPs", "seconds", "MB", "cattle", "ratio"]
    yield "size", columns, rows
