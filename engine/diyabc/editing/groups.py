"""Edits to loci, their groups and their statistics."""

from collections.abc import Iterable, Sequence
from copy import deepcopy

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.editing.document import Values
from diyabc.errors import UserError
from diyabc.project_file.create import new_group, usual_locus
from diyabc.statistics.catalogue import DENSITY, Column, column_lines


def set_columns(group: Values, columns: Iterable[Column], samples: int) -> None:
    """Write these columns as a group's `statistics`, by code alone where all are chosen."""
    # The density comes and goes with the mutation rate.
    own = (c for c in columns if c.statistic is not DENSITY or "mutation_rate" not in group)
    group["statistics"] = column_lines(own, samples)


def move_loci(values: Values, data: Genotypes, loci: Sequence[str], number: int | None) -> None:
    """Put loci of `data` in a group, counted from 1: a new one if there is none of that number,
    for 0 the first that suits them, and for None no group."""
    groups = values["groups"]
    for marker in {data.loci[data.index[name]].marker for name in loci}:
        names = [name for name in loci if data.loci[data.index[name]].marker is marker]
        suiting = [
            group for group in groups if group.get("marker", Marker.MICROSATELLITE) == marker
        ]
        if marker is Marker.SNP:
            for group in suiting:
                others = sorted(set(group.get("drop", [])).difference(names))
                group["drop"] = others + names * (number is None)
            continue
        source = next((group for group in suiting if names[0] in group["loci"]), None)
        entries = {n: g["loci"].pop(n) for g in suiting for n in names if n in g["loci"]}
        if number is None:
            continue
        choices = suiting if number == 0 else groups[number - 1 :]
        target = choices[0] if choices else None
        if target is None:
            target = deepcopy(source) if source else new_group(data, [data.index[names[0]]])
            groups.append(target)
            target["loci"] = {}
        elif not any(target is group for group in suiting):
            raise UserError(f"group {number} is not one of {marker}s.")
        target["loci"] |= {n: entries.get(n) or usual_locus(data, data.index[n]) for n in names}
    groups[:] = [group for group in groups if group.get("loci", True)]
    if not groups:
        raise UserError("a project needs at least one locus.")
