"""Writes small VCF and BCF files, and reads them with a map."""

import struct

from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files

SEXED = "a P M\nb P F\nc Q M\nd Q F\n"
TITLES = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT"


def site(calls="0/1 0/0 1/1 0/1", keys="GT", at="1 10", alleles="A G", name=".", filters="."):
    return f"{at} {name} {alleles} . {filters} . {keys} {calls}"


def vcf(*sites, header=(), names="a b c d"):
    lines = [line.replace(" ", "\t") for line in (f"{TITLES} {names}", *sites)]
    return "\n".join(["##fileformat=VCFv4.5", *header, *lines, ""])


def read_sites(folder, content, popmap=SEXED, **options):
    # Each file has its own name, as readings are cached.
    path = folder / f"data{len(list(folder.iterdir()))}"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    path.with_suffix(".map").write_text(popmap)
    return read_data_files(DataFiles(path, populations=path.with_suffix(".map"), **options))


def calls(data):
    """Give each locus as a word for each individual: 12 is a heterozygote, 2 one gene, - none."""
    rows = [row for sample in data.samples for row in sample.alleles.tolist()]
    return [
        " ".join(f"{a}{b}".replace("0", "") or "-" for a, b in locus)
        for locus in zip(*rows, strict=True)
    ]


def warned(data, code):
    return " ".join(each.message for each in data.warnings if each.code == code)


def _descriptor(kind, length):
    if length < 15:
        return bytes([length << 4 | kind])
    return bytes([0xF0 | kind, 0x11, length])


def _text(word):
    return _descriptor(7, len(word)) + word.encode()


def _field(key, cells):
    if key == "FT":
        width = max(map(len, cells))
        return _descriptor(7, width) + b"".join(c.encode().ljust(width, b"\0") for c in cells)
    if key == "GQ":
        gap = struct.pack("<I", 0x7F800001)
        values = (gap if cell == "." else struct.pack("<f", float(cell)) for cell in cells)
        return _descriptor(5, 1) + b"".join(values)
    if key == "GT":
        genes = [cell.replace("|", "/").lstrip("/").split("/") for cell in cells]
        rows = [
            [(0 if gene == "." else 2 * int(gene) + 2) | ("|" in cell) for gene in row]
            for row, cell in zip(genes, cells, strict=True)
        ]
    else:
        rows = [[None if n == "." else int(n) for n in cell.split(",")] for cell in cells]
    width, wide = max(map(len, rows)), any((n or 0) > 127 for row in rows for n in row)
    gap = -32768 if wide else -128
    flat = [gap if n is None else n for row in rows for n in [*row, *[gap + 1] * width][:width]]
    return _descriptor(1 + wide, width) + struct.pack(f"<{len(flat)}{'bh'[wide]}", *flat)


def bcf(text):
    """Turn the text of a VCF file into plain BCF, whose keys are numbered backwards by IDX."""
    titles, *rows = (line.split("\t") for line in text.splitlines() if line[:2] != "##")
    contigs = list(dict.fromkeys(row[0] for row in rows))
    words = dict.fromkeys(word for row in rows for word in (row[6], *row[8].split(":")))
    keys = {"PASS": 0} | {word: 99 - n for n, word in enumerate(words) if word != "PASS"}
    lines = [f"##contig=<ID={name}>" for name in contigs]
    lines += [f'##FORMAT=<ID={key},Description="a, IDX=1",IDX={n}>' for key, n in keys.items()]
    header = "\n".join(["##fileformat=VCFv4.2", *lines, "\t".join(titles), "\0"]).encode()
    parts = [b"BCF\2\2", struct.pack("<I", len(header)), header]
    for contig, position, name, ref, alt, _, filters, _, form, *cells in rows:
        alleles, fields = [ref, *([] if alt == "." else alt.split(","))], form.split(":")
        shared = struct.pack("<iiif", contigs.index(contig), int(position) - 1, len(ref), 0)
        shared += struct.pack("<HHI", 0, len(alleles), len(fields) << 24 | len(cells))
        shared += b"".join(map(_text, [name.strip("."), *alleles]))
        shared += b"\0" if filters == "." else bytes([0x11, keys[filters]])
        values = [[*cell.split(":"), *"." * len(fields)] for cell in cells]
        own = b"".join(
            bytes([0x11, keys[key]]) + _field(key, [each[n] or "." for each in values])
            for n, key in enumerate(fields)
        )
        parts += [struct.pack("<II", len(shared), len(own)), shared, own]
    return b"".join(parts)
