"""The order in which a stepwise search adds the samples."""

from dataclasses import replace
from itertools import combinations

from diyabc.model.project import Project
from diyabc.searching.knowledge import Knowledge
from diyabc.simulation.simulator import observed_statistics
from diyabc.statistics.catalogue import CATALOGUE, PAIR_FST, Column


def sample_order(project: Project, known: Knowledge) -> tuple[list[int], int]:
    """Order the samples so that parents tend to come first. Also count those that must start.

    Natives go first, each the furthest from those before it, since a cross lies between its
    parents. Introductions follow from the earliest. A discovery panel is there from the start.
    """
    distance = _distances(project)
    samples = range(1, len(project.data.samples) + 1)
    founded = {each.samples[0] for each in known.certain if each.kind in ("admixed", "source")}
    natives = [each for each in samples if each not in known.introduced and each not in founded]
    panel = project.snps.selection.panel if project.snps else ()
    order = list(dict.fromkeys(part.sample for part in panel))
    needed = len(order)

    def remoteness(sample: int) -> float:
        if order:
            return min(distance[sample, other] for other in order)
        return sum(distance[sample, other] for other in natives if other != sample)

    while left := [each for each in natives if each not in order]:
        order.append(max(left, key=lambda each: (each != known.outgroup, remoteness(each))))
    order += [each for each in samples if each not in order and each not in known.introduced]
    while left := [each for each in samples if each not in order]:
        # Of those with the same record or none, the least drifted is the likeliest source.
        order.append(max(left, key=lambda each: (known.introduced[each], -remoteness(each))))
    return order, max(needed + all(each in known.introduced for each in order[:needed]), 2)


def _distances(project: Project) -> dict[tuple[int, int], float]:
    group = max(project.groups, key=lambda each: len(each.loci))
    pairs = list(combinations(range(1, len(project.data.samples) + 1), 2))
    statistic = CATALOGUE[group.marker][PAIR_FST[group.marker]]
    columns = tuple(Column(statistic, group.number, pair) for pair in pairs)
    groups = tuple(replace(g, columns=columns) if g is group else g for g in project.groups)
    values = observed_statistics(replace(project, groups=groups))
    found = {pair: values[column.name] for pair, column in zip(pairs, columns, strict=True)}
    return found | {(b, a): value for (a, b), value in found.items()}
