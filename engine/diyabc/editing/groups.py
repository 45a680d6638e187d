"""Edits to loci, their groups and their statistics."""

from collections.abc import Iterable, Sequence
from copy import deepcopy

from diyabc.data.genotypes import Genotypes
from diyabc.editing.document import Values
from diyabc.errors import UserError
from diyabc.model.microsatellites import guess_ladder
from diyabc.statistics.catalogue import Column, Statistic


def set_columns(group: Values, columns: Iterable[Column], samples: int) -> None:
    chosen: dict[Statistic, dict[tuple[int, ...], None]] = {}
    for column in sorted(columns, key=lambda column: column.statistic.kernel):
        chosen.setdefault(column.statistic, {})[column.samples] = None
    group["statistics"] = [
        statistic.code
        if len(choices) == statistic.columns(samples)
        and choices.keys() == set(statistic.all_samples(samples))
        else " ".join([statistic.code, *(".".join(map(str, each)) for each in sorted(choices))])
        for statistic, choices in chosen.items()
    ]


def move_loci(values: Values, data: Genotypes, loci: Sequence[str], number: int | None) -> None:
    """Put loci of `data` in a group, counted from 1: a new one if need be, or None for none."""
    groups, entries = values["groups"], Values()
    source = next((group for group in groups if loci[0] in group["loci"]), groups[0])
    for group in groups:
        entries |= {name: group["loci"].pop(name) for name in loci if name in group["loci"]}
    if number is not None:
        if number > len(groups):
            groups.append(deepcopy(source) | {"loci": {}})
        index = {locus.name: index for index, locus in enumerate(data.loci)}
        for name in loci:
            guess = guess_ladder(data.genes(index[name]))
            usual = {"motif": guess.motif, "range": guess.states}
            groups[min(number, len(groups)) - 1]["loci"][name] = entries.get(name, usual)
    groups[:] = [group for group in groups if group["loci"]]
    if not groups:
        raise UserError("a project needs at least one locus.")
