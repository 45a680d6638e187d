"""Small writers of every format, made from the formats' descriptions and not from the readers.

Each takes a data set and returns files by name, the one to open first. `WRITERS` lists them.
"""

from collections.abc import Callable
from functools import partial
from itertools import groupby, starmap
from typing import NamedTuple

import numpy as np

from diyabc.data.formats.writing import data_text
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.data.parsing.sequences import sequence_texts
from tests.data.vcf_files import bcf

#: A file of this name is given as the map of populations.
MAP = "populations.txt"


def individuals(data, codes=None):
    """Each individual's name, its population, and its pairs of alleles.

    `codes` spells a SNP's missing allele, and its alleles 1 and 2.
    """
    return [
        (name, sample.name, np.array(codes.split())[pairs].tolist() if codes else pairs)
        for sample in data.samples
        for name, pairs in zip(sample.individuals, sample.alleles.tolist(), strict=True)
    ]


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def popmap(data):
    return {MAP: lines((name, population) for name, population, _ in individuals(data))}


def by_snp(data, calls):
    """For each SNP, everyone's call: `calls` has those of missing, 1/1, 1/2 and 2/2."""
    sums = np.concatenate([sample.alleles for sample in data.samples]).sum(axis=2).T
    return [[calls[max(total - 1, 0)] for total in row] for row in sums.tolist()]


def six_digits(pairs):
    return [f"{a:03}{b:03}" for a, b in pairs]


def own_format(data):
    return {"d": data_text(data)}


def genepop(data, codes):
    rows = [["Title"], *([locus.name] for locus in data.loci)]
    for _, members in groupby(individuals(data, codes), key=lambda each: each[1]):
        rows += [["Pop"], *([f"{name},", *map("".join, own)] for name, _, own in members)]
    return {"d.gen": lines(rows)}


def genalex(data, codes=None):
    sizes = [len(sample.alleles) for sample in data.samples]
    head = [
        [len(data.loci), sum(sizes), len(sizes), *sizes],
        ["Title", "", "", *data.names],
        ["Ind", "Pop", *(cell for locus in data.loci for cell in (locus.name, ""))],
    ]
    body = [[name, pop, *np.ravel(pairs)] for name, pop, pairs in individuals(data, codes)]
    return {"d.csv": lines(head + body, ",")}


def structure(data, codes=None):
    rows = [
        [name, data.names.index(pop) + 1, *(pair[gene] or -9 for pair in pairs)]
        for name, pop, pairs in individuals(data, codes)
        for gene in (0, 1)
    ]
    return {"d.str": lines([[locus.name for locus in data.loci], *rows])}


def table(data, codes=None, cell=lambda a, b: f"{a}/{b}"):
    rows = [[name, pop, *starmap(cell, own)] for name, pop, own in individuals(data, codes)]
    return {"d.tsv": lines([["id", "pop", *(locus.name for locus in data.loci)], *rows], "\t")}


def fstat(data):
    head = [[len(data.samples), len(data.loci), 999, 3], *([locus.name] for locus in data.loci)]
    rows = [[data.names.index(pop) + 1, *six_digits(own)] for _, pop, own in individuals(data)]
    return {"d.dat": lines(head + rows)}


def genetix(data):
    rows = [[len(data.loci), "loci"], [len(data.samples), "populations"]]
    for index, locus in enumerate(data.loci):
        found = np.unique(data.genes(index))
        rows += [[locus.name], [len(found), *(f"{allele:03}" for allele in found)]]
    for sample in data.samples:
        rows += [[sample.name], [len(sample.alleles)]]
        rows += [
            [f"{n:>10}", *six_digits(own)] for n, p, own in individuals(data) if p == sample.name
        ]
    return {"d.gtx": lines(rows)}


def vcf(data):
    names = [name for name, *_ in individuals(data)]
    titles = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *names]
    rows = [
        [1, n, ".", "A", "G", ".", ".", ".", "GT", *calls]
        for n, calls in enumerate(by_snp(data, ["./.", "0/0", "0/1", "1/1"]), 1)
    ]
    return {"d.vcf": "##fileformat=VCFv4.2\n" + lines([titles, *rows], "\t")} | popmap(data)


def binary_vcf(data):
    return {"d.bcf": bcf(vcf(data)["d.vcf"])} | popmap(data)


def pedigree(data):
    return [[pop, name, 0, 0, 0, -9] for name, pop, _ in individuals(data)]


def packed(rows, shifts, width=0):
    """Four calls of two bits to a byte, each row starting a new one."""
    return b"".join(
        bytes(
            sum(call << shift for call, shift in zip(row[n : n + 4], shifts, strict=False))
            for n in range(0, len(row), 4)
        ).ljust(width, b"\0")
        for row in rows
    )


def bed(data, snp_major=True):
    calls = by_snp(data, [0b01, 0b11, 0b10, 0b00])
    rows = calls if snp_major else list(zip(*calls, strict=True))
    return {
        "d.bed": bytes([0x6C, 0x1B, snp_major]) + packed(rows, [0, 2, 4, 6]),
        "d.bim": lines([1, each.name, 0, n, "G", "A"] for n, each in enumerate(data.loci, 1)),
        "d.fam": lines(pedigree(data)),
    }


def ped(data, calls=("0 0", "T T", "C T", "C C")):
    genotypes = zip(*by_snp(data, calls), strict=True)
    return {
        "d.ped": lines([*a, *b] for a, b in zip(pedigree(data), genotypes, strict=True)),
        "d.map": lines([1, each.name, 0, n] for n, each in enumerate(data.loci, 1)),
    }


def eigenstrat(data, header=""):
    calls, everyone = by_snp(data, [3 if header else 9, 2, 1, 0]), individuals(data)
    geno = lines(calls, "")
    if header:
        rows = calls if header == "GENO" else list(zip(*calls, strict=True))
        width = max(48, -(-len(rows[0]) // 4))
        start = f"{header} {len(everyone):7} {len(calls):7} 0 0".encode()
        geno = start.ljust(width if header == "GENO" else 48, b"\0")
        geno += packed(rows, [6, 4, 2, 0], width)
    return {
        "d.geno": geno,
        "d.snp": lines([each.name, 1, 0.0, n, "A", "G"] for n, each in enumerate(data.loci, 1)),
        "d.ind": lines([name, "U", pop] for name, pop, _ in everyone),
    }


def dart(data, two_rows=False):
    names = [name for name, *_ in individuals(data)]
    rows = [
        ["*"] * 5 + ["plate1"] * len(names),
        ["AlleleID", "SNP", "SnpPosition", "CallRate", "RepAvg", *names],
    ]
    reference = by_snp(data, "-110")
    for n, calls in enumerate(by_snp(data, "-011" if two_rows else "-021")):
        rows += [[f"{n}|F|0--7:A>G", "", 7, 1, 1, *reference[n]]] * two_rows
        rows.append([f"{n}|F|0-7:A>G-7:A>G", "7:A>G", 7, 1, 1, *calls])
    return {"d.csv": lines(rows, ",")} | popmap(data)


def arlequin(data, kind, letters=None):
    (locus, *_), text = data.loci, ""
    genes = 1 + any(sample.alleles[:, :, 1].any() for sample in data.samples)
    if locus.haplotypes is not None:
        letters = ["?" * locus.haplotypes.shape[1], *sequence_texts(locus.haplotypes)[1:]]
    for sample in data.samples:
        rows = [
            [
                *([] if gene else [name, 1]),
                *(letters[p[gene]] if letters else p[gene] or "?" for p in own),
            ]
            for name, pop, own in individuals(data)
            for gene in range(genes * (pop == sample.name))
        ]
        text += f'SampleName="{sample.name}"\nSampleSize={len(sample.alleles)}\n'
        text += f"SampleData={{\n{lines(rows)}}}\n"
    return {
        "d.arp": f'[Profile]\nTitle="t"\nNbSamples={len(data.samples)}\nDataType={kind}\n'
        f"GenotypicData={genes - 1}\nGameticPhase={int(locus.haplotypes is not None)}\n"
        f"[Data]\n[[Samples]]\n{text}"
    }


def sequences(data, match=False):
    """Each sequence's name and bases; with `match`, dots where they are as in the first."""
    texts = sequence_texts(data.loci[0].haplotypes)
    texts[0] = "N" * len(texts[1])
    diploid = any(sample.alleles[:, :, 1].any() for sample in data.samples)
    first, *others = [
        (f"{name}_{gene + 1}" if diploid else name, texts[own[0][gene]])
        for name, _, own in individuals(data)
        for gene in range(1 + diploid)
    ]
    return [first] + [
        (name, "".join("." if match and a == b else b for a, b in zip(first[1], text, strict=True)))
        for name, text in others
    ]


def fasta(data):
    return {"d.fa": "".join(f">{name}\n{text}\n" for name, text in sequences(data))} | popmap(data)


def blocks(rows, interleaved, named):
    """Lines of 25 bases. Later ones bear the name only if `named`."""
    pieces = [
        [(name if named or not n else "") + text[n : n + 25] for n in range(0, len(text), 25)]
        for name, text in rows
    ]
    return "\n".join(
        "\n".join(each) + "\n" for each in (zip(*pieces, strict=True) if interleaved else pieces)
    )


def nexus(data, interleaved=False):
    rows = [(f"'{name}' ", text) for name, text in sequences(data, match=interleaved)]
    return {
        "d.nex": f"#NEXUS\nbegin data;\ndimensions ntax={len(rows)} nchar={len(rows[0][1])};\n"
        f"format datatype=dna {'interleave matchchar=.' * interleaved};\nmatrix\n"
        f"{blocks(rows, interleaved, interleaved)};\nend;\n"
    } | popmap(data)


def phylip(data, interleaved=False, strict=False):
    rows = [
        (f"{name:10}" if strict else f"{name} ", text) for name, text in sequences(data, strict)
    ]
    text = f" {len(rows)} {len(rows[0][1])}\n{blocks(rows, interleaved, False)}"
    return {"d.phy": text} | popmap(data)


class Writer(NamedTuple):
    name: str
    marker: Marker
    write: Callable[[Genotypes], dict[str, str | bytes]]


MICROSATELLITE, SEQUENCE, SNP = Marker
WRITERS = [
    Writer("genepop", MICROSATELLITE, own_format),
    Writer("genalex", MICROSATELLITE, genalex),
    Writer("structure", MICROSATELLITE, structure),
    Writer("table", MICROSATELLITE, table),
    Writer("fstat", MICROSATELLITE, fstat),
    Writer("genetix", MICROSATELLITE, genetix),
    Writer("arlequin microsat", MICROSATELLITE, partial(arlequin, kind="MICROSAT")),
    Writer("arlequin standard", MICROSATELLITE, partial(arlequin, kind="STANDARD")),
    Writer("diyabc snp", SNP, own_format),
    Writer("genepop 01 to 04", SNP, partial(genepop, codes="00 02 04")),
    Writer("genepop 100 to 130", SNP, partial(genepop, codes="000 130 110")),
    Writer("genepop bases", SNP, partial(genepop, codes="0 T C")),
    Writer("genalex 1 to 4", SNP, partial(genalex, codes="0 1 3")),
    Writer("genalex bases", SNP, partial(genalex, codes="0 A G")),
    Writer("structure 1 to 4", SNP, partial(structure, codes="-9 4 1")),
    Writer("structure 0 and 1", SNP, partial(structure, codes="-9 0 1")),
    Writer("structure bases", SNP, partial(structure, codes="N C G")),
    Writer("table bases", SNP, partial(table, codes="- A T")),
    Writer("table counts", SNP, partial(table, cell=lambda a, b: a + b - 2 if a else "NA")),
    Writer("vcf", SNP, vcf),
    Writer("bcf", SNP, binary_vcf),
    Writer("bed", SNP, bed),
    Writer("bed by individual", SNP, partial(bed, snp_major=False)),
    Writer("ped", SNP, ped),
    Writer("ped in digits", SNP, partial(ped, calls=("0\t0", "1  1", "2 1", "2 2"))),
    Writer("ped compound", SNP, partial(ped, calls=("00", "AA", "AG", "GG"))),
    Writer("eigenstrat", SNP, eigenstrat),
    Writer("eigenstrat packed", SNP, partial(eigenstrat, header="GENO")),
    Writer("eigenstrat transposed", SNP, partial(eigenstrat, header="TGENO")),
    Writer("dart one row", SNP, dart),
    Writer("dart two rows", SNP, partial(dart, two_rows=True)),
    Writer("arlequin dna digits", SNP, partial(arlequin, kind="DNA", letters="?42")),
    Writer("arlequin dna bases", SNP, partial(arlequin, kind="DNA", letters="?TC")),
    Writer("arlequin standard 0 and 1", SNP, partial(arlequin, kind="STANDARD", letters="?01")),
    Writer("diyabc mss", SEQUENCE, own_format),
    Writer("fasta", SEQUENCE, fasta),
    Writer("nexus", SEQUENCE, nexus),
    Writer("nexus interleaved", SEQUENCE, partial(nexus, interleaved=True)),
    Writer("phylip", SEQUENCE, phylip),
    Writer("phylip interleaved", SEQUENCE, partial(phylip, interleaved=True)),
    Writer("phylip strict", SEQUENCE, partial(phylip, strict=True)),
    Writer("phylip strict interleaved", SEQUENCE, partial(phylip, interleaved=True, strict=True)),
    Writer("arlequin dna", SEQUENCE, partial(arlequin, kind="DNA")),
]
