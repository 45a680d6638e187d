"""The look at the data before any model: principal components, FST and FIS."""

import numpy as np

from diyabc.errors import counted
from diyabc.exploration.explore import Exploration
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, count_cell

#: More samples than this cannot be told apart in a plot, nor read as a square table.
_MOST_SERIES, _MOST_SQUARE = 10, 20


def exploration_view(found: Exploration) -> View:
    blocks: list[Table | Plots] = []
    if len(found.variance) > 1:
        # Two axes can set three samples apart.
        firsts = (0, 2) if len(found.samples) > 3 and len(found.variance) > 3 else (0,)
        plots = [_components_plot(found, first) for first in firsts]
        blocks.append(Plots("Principal components of the individuals", plots))
    blocks.append(_samples_table(found))
    if 1 < len(found.samples) <= _MOST_SQUARE:
        blocks.append(_fst_table(found))
    if found.splits or found.misplaced:
        blocks.append(_individuals_table(found))
    whose = "is Hivert et al.'s for pools" if found.of_pools else "and FIS are Weir and Cockerham's"
    method = " ".join([f"FST {whose}, over {counted(found.loci, 'locus', 'loci')}.", *found.notes])
    return View("A look at the data", _headline(found), method, blocks, found.findings)


def _headline(found: Exploration) -> str:
    parts = []
    if count := len(found.splits):
        parts.append(f"{counted(count, 'sample')} may hold two groups")
    if count := len(found.misplaced):
        parts.append(f"{counted(count, 'individual')} may be in the wrong sample")
    if parts:
        return f"{', and '.join(parts)}."
    if found.of_pools:
        return "Pools show no individuals, so they have no FIS and no test of hidden structure."
    if not any(found.tested):
        return "These data cannot be tested for hidden structure."
    which = "No sample" if all(found.tested) else "No sample that could be tested"
    return f"{which} shows hidden structure, though weak structure may escape."


def _components_plot(found: Exploration, first: int) -> Plot:
    groups = list(zip(found.samples, found.scores, strict=True))
    if len(groups) > _MOST_SERIES:
        doubtful = {s.sample for s in found.splits} | {m.sample for m in found.misplaced}
        groups.sort(key=lambda group: (group[0] not in doubtful, -len(group[1])))
        rest = groups[_MOST_SERIES - 1 :]
        others = f"{len(rest)} other samples", np.concatenate([scores for _, scores in rest])
        groups = [others, *groups[: _MOST_SERIES - 1]]
    series = [Series(name, "points", xy[:, first], xy[:, first + 1]) for name, xy in groups]
    x, y = (f"PC{n + 1} ({found.variance[n]:.1%})" for n in (first, first + 1))
    return Plot(f"{y} against {x}", series, x, y)


def _cell(value: float | None) -> Cell:
    if value is None or np.isnan(value):
        return Cell("-")
    return Cell(f"{round(value, 3) + 0.0:.3f}", float(value))


def _samples_table(found: Exploration) -> Table:
    splits = {s.sample: f"{len(s.parts[0])} + {len(s.parts[1])}" for s in found.splits}
    rows = []
    for n, name in enumerate(found.samples):
        parts = splits.get(name, "none found" if found.tested[n] else "not tested")
        rows.append([count_cell(n + 1), Cell(name), _cell(found.fis[n]), Cell(parts)])
        if len(found.samples) > 1:
            nearest = int(np.nan_to_num(found.fst[n], nan=np.inf).argmin())
            fst = _cell(found.fst[n, nearest])
            rows[-1] += [Cell("-" if fst.value is None else found.samples[nearest]), fst]
    columns = ["#", "sample", "FIS", "hidden groups", "nearest", "FST"]
    return Table("Within samples", columns[: len(rows[0])], rows)


def _fst_table(found: Exploration) -> Table:
    rows = [
        [Cell(f"{n + 1} {name}"), *map(_cell, found.fst[n])] for n, name in enumerate(found.samples)
    ]
    return Table("Pairwise FST", ["sample", *(str(n + 1) for n in range(len(rows)))], rows)


def _individuals_table(found: Exploration) -> Table:
    rows = [
        (each.individual, each.sample, f"sits with {each.sits_with}") for each in found.misplaced
    ]
    rows += [(name, s.sample, "in the smaller group") for s in found.splits for name in s.parts[1]]
    cells = [list(map(Cell, row)) for row in rows]
    return Table("Individuals to check", ["individual", "sample", "why"], cells)
