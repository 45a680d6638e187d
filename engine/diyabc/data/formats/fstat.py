"""Reads FSTAT files (Goudet 1995)."""

import numpy as np

from diyabc.data.genotypes import Genotypes, Locus
from diyabc.data.parsing.alleles import read_genotypes, without_code
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cells import Row
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import counted
from diyabc.findings import Code


def is_fstat(rows: list[Row]) -> bool:
    """Say whether the rows start like an FSTAT file.

    Its first line gives the populations, the loci, the largest allele and its digits.
    """
    head = rows[0].cells
    counts = len(head) == 4 and all(c.isdecimal() and len(c) < 9 for c in head)
    return counts and 1 <= int(head[3]) <= 3 and len(rows) > 1 and len(rows[1].cells) < 4


def read_fstat(files: DataFiles, rows: list[Row]) -> Genotypes:
    reading = GenotypesBuilder(files.file)
    reading.understood |= {"format": "FSTAT", "missing code": files.missing or "0"}
    if not is_fstat(rows):
        raise reading.error(
            "an FSTAT file starts with four numbers, the last from 1 to 3.", rows[0].line
        )
    populations, count, _, digits = map(int, rows[0].cells)
    names, body = [" ".join(row.cells) for row in rows[1 : count + 1]], rows[count + 1 :]
    for line, cells in body:
        if len(cells) != count + 1 or not cells[0].isdecimal():
            raise reading.error(
                f"expected a population's number and {counted(count, 'genotype')}, as the first "
                f"line says, but found {counted(len(cells), 'field')}.",
                line,
            )
        reading.add(line, f"{len(reading.names) + 1}", f"pop{cells[0].lstrip('0')}")
    reading.require_room(count)
    if (found := len(set(reading.populations))) != populations:
        reading.warn(
            Code.COUNT_MISMATCH,
            f"this line says {populations} populations, and there are {found}.",
            rows[0].line,
        )
    columns = list(zip(*(row.cells for row in body), strict=True))[1:]
    alleles = [
        read_genotypes(reading, n, without_code(cells, files.missing, digits), digits)
        for n, cells in zip(names, columns, strict=True)
    ]
    return reading.finish([Locus(name) for name in names], np.stack(alleles, axis=1))
