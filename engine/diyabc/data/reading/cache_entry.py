"""Turns a data set into the plain values and arrays that a cache holds, and back."""

import re
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.allele_views import AlleleView, PackedAlleles
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Marker, Sample
from diyabc.data.lazy import Names
from diyabc.data.parsing.files import DataFiles
from diyabc.data.snp_loci import KINDS, SnpLoci
from diyabc.findings import Finding
from diyabc.storage.array_cache import Entry

_PLAIN = [
    field.name
    for field in fields(Genotypes)
    if field.init and field.name not in ("loci", "samples", "warnings")
]


def to_entry(data: Genotypes, files: DataFiles) -> Entry:
    loci, alleles = data.locus_table, PackedAlleles.of([sample.view for sample in data.samples])
    values = {
        "plain": {name: getattr(data, name) for name in _PLAIN},
        "samples": [(sample.name, sample.individuals) for sample in data.samples],
        "pool_genes": [sample.pool_genes for sample in data.samples],
        "others": [(n, vars(each) | {"haplotypes": None}) for n, each in loci.others.items()],
        "warnings": list(map(asdict, data.warnings)),
        "paths": list(map(str, files.paths)),
        "alignments": _alignment_names(data, files),
    }
    arrays = {
        "packed": alleles.packed,
        "wide": alleles.wide,
        "wide_alleles": alleles.wide_alleles,
        "males": np.concatenate([sample.males for sample in data.samples]),
        "contig": _narrow(loci.contig),
        "position": _narrow(loci.position),
        "kinds": loci.kinds,
    }
    for key, names in (("contigs", loci.contigs), ("names", loci.given_names)):
        arrays[key] = np.frombuffer(names.text.encode(errors="surrogatepass"), np.uint8)
        arrays[f"{key}_bounds"] = _narrow(np.array([names.starts, names.ends]))
    for place, locus in loci.others.items():
        if locus.haplotypes is not None:
            arrays[f"haplotypes_{place}"] = locus.haplotypes
    return values, arrays


def from_entry(entry: Entry, files: DataFiles) -> Genotypes | None:
    """Return the data set as if read from these files, or None if the entry does not fit them."""
    try:
        data = _data(*entry, files)
        return data if entry[0]["alignments"] == _alignment_names(data, files) else None
    except (LookupError, TypeError, ValueError):
        return None


def _data(values: Any, arrays: Any, files: DataFiles) -> Genotypes:
    loci = _loci(values, arrays)
    alleles = PackedAlleles(arrays["packed"], len(loci), arrays["wide"], arrays["wide_alleles"])
    ends = np.cumsum([len(individuals) for _, individuals in values["samples"]])
    shapes = alleles.packed.shape, alleles.wide_alleles.shape, arrays["males"].shape
    if shapes != ((ends[-1], (len(loci) + 1) // 2), (ends[-1], len(alleles.wide), 2), (ends[-1],)):
        raise ValueError("the alleles do not fit the individuals and loci")
    has_snps, samples = loci.is_snp.any(), []
    each_sample = zip(values["samples"], ends, values["pool_genes"], strict=True)
    for (name, individuals), end, genes in each_sample:
        view = AlleleView(alleles, np.arange(end - len(individuals), end))
        own = view if has_snps else view.array
        samples.append(Sample(name, tuple(individuals), own, arrays["males"][view.rows], genes))
    moved = dict(zip(values["paths"], map(str, files.paths), strict=True))
    warnings = (Finding(**each | {"key": tuple(each["key"])}) for each in values["warnings"])
    return Genotypes(
        loci=loci if has_snps else tuple(loci),
        samples=tuple(samples),
        warnings=tuple(_with_paths(warning, moved) for warning in warnings),
        **{name: _with_tuples(values["plain"][name]) for name in _PLAIN},
    )


def _loci(values: Any, arrays: Any) -> SnpLoci:
    contigs, names = (
        Names(arrays[key].tobytes().decode(errors="surrogatepass"), *arrays[f"{key}_bounds"])
        for key in ("contigs", "names")
    )
    others = {
        place: replace(
            Locus(**each),
            inheritance=Inheritance(each["inheritance"]),
            marker=Marker(each["marker"]),
            haplotypes=arrays.get(f"haplotypes_{place}"),
        )
        for place, each in values["others"]
    }
    loci = SnpLoci(contigs, arrays["contig"], arrays["position"], arrays["kinds"], names, others)
    lengths = {len(loci), len(loci.contig), len(loci.position), len(names) or len(loci)}
    if len(lengths) > 1 or loci.contig.max() >= len(contigs) or loci.kinds.max() >= len(KINDS):
        raise ValueError("the arrays of the loci do not fit each other")
    return loci


def _narrow(numbers: Ints) -> Ints:
    """Return whole numbers in the smallest type that holds them."""
    largest = int(np.abs(numbers).max(initial=0))
    return numbers.astype(np.min_scalar_type(-largest - 1))


def _alignment_names(data: Genotypes, files: DataFiles) -> list[str]:
    """Return the names of the files that may have given their name to a locus."""
    first = [files.file] if data.loci[0].marker is Marker.SEQUENCE else []
    return [path.name for path in (*first, *(each.path for each in files.sequences))]


def _with_paths(warning: Finding, moved: dict[str, str]) -> Finding:
    """Return the warning with the files' present paths, as its place and in its message."""

    def present(match: re.Match[str]) -> str:
        return moved[match[0]]

    # A path without a dot or a slash could be any word of the message.
    paths = [re.escape(path) for path in moved if re.search(r"[./\\]", path)]
    pattern = rf"(?<![^\s('])(?:{'|'.join(paths)})(?=[,.:;)']*(?:\s|$))"
    message = re.sub(pattern, present, warning.message) if paths else warning.message
    return replace(warning, message=message, file=moved.get(warning.file or "", warning.file))


def _with_tuples(value: Any) -> Any:
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value
