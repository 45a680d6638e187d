"""Tables that describe a project and its data."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from diyabc.data.summary import DataSummary
from diyabc.errors import listing
from diyabc.model.labels import parameter_labels
from diyabc.model.project import Project
from diyabc.model.scenario import Kind, Scenario
from diyabc.statistics.catalogue import about_samples
from diyabc.table.inventory import StoredTable
from diyabc.table.scenario_table import ScenarioTable
from diyabc.views.blocks import Cell, Table, count_cell, labelled, percent_cell, share_cell

_MOST_LOCI = 200


def samples_table(data: DataSummary) -> Table:
    rows = [
        [count_cell(number), Cell(s.name), count_cell(s.individuals), percent_cell(s.missing)]
        for number, s in enumerate(data.samples, 1)
    ]
    return Table("Samples", ["#", "sample", "individuals", "missing"], rows)


def reading_lines(understood: Mapping[str, str]) -> list[tuple[str, str]]:
    """Give what was understood of the data as labels of one width, each with its phrase."""
    width = max(map(len, understood))
    return [(topic.capitalize().ljust(width), phrase) for topic, phrase in understood.items()]


def loci_table(data: DataSummary) -> Table:
    rows = [
        [
            Cell(locus.name),
            Cell(f"{locus.marker}, {locus.inheritance}"),
            *map(count_cell, (locus.alleles, locus.smallest, locus.largest)),
            percent_cell(locus.missing),
        ]
        for locus in islice(data.loci, _MOST_LOCI)
    ]
    return Table(
        "Loci" if len(rows) == len(data.loci) else f"The first of {len(data.loci):,} loci",
        ["locus", "kind", "alleles", "smallest", "largest", "missing"],
        rows,
    )


def statistics_table(project: Project, observed: Mapping[str, float]) -> Table:
    rows = [
        [
            Cell(column.name),
            Cell(column.statistic.title),
            Cell(about_samples(column.name, project.data.names)),
            Cell(f"{observed[column.name]:.4f}", observed[column.name]),
        ]
        for column in project.columns
    ]
    return Table("Observed statistics", ["column", "statistic", "samples", "value"], rows)


def priors_table(project: Project) -> Table:
    def row(*texts: object, scenarios: Iterable[Scenario] = ()) -> list[Cell]:
        return [Cell(str(text)) for text in (*texts, listing((s.index + 1 for s in scenarios), 99))]

    every = project.scenarios
    rows = [
        row(p.name, p.kind, p.prior, scenarios=(s for s in every if p in project.parameters(s)))
        for p in dict.fromkeys(p for scenario in every for p in project.parameters(scenario))
        if p.prior.max or p.kind is not Kind.MUTATION
    ]
    rows.sort(key=lambda cells: list(Kind).index(Kind(cells[1].text)))
    rows += [
        row("", "condition", c, scenarios=(s for s in every if c in project.conditions_on(s)))
        for c in project.conditions
    ]
    rows += [row(name, "derived", each.text) for name, each in project.derived.items()]
    table = Table("Priors", ["name", "kind", "prior", "in scenarios"], rows)
    return labelled(table, prior_labels(project))


def prior_labels(project: Project) -> dict[str, str]:
    """Label each parameter of a project. One with several meanings has each, with its scenarios."""
    meanings: dict[str, dict[str, list[int]]] = {}
    for scenario in project.drawable:
        for name, label in parameter_labels(project, scenario).items():
            meanings.setdefault(name, {}).setdefault(label, []).append(scenario.index + 1)
    return {
        name: "; ".join(label + f" ({listing(own[label])})" * (len(own) > 1) for label in own)
        for name, own in meanings.items()
    }


def scenarios_table(tables: Sequence[ScenarioTable]) -> Table:
    total = sum(table.scenario.weight for table in tables)
    rows = [
        [
            count_cell(number),
            Cell(table.scenario.name),
            share_cell(table.scenario.weight / total),
            count_cell(len(table.parameters)),
            count_cell(table.rows),
        ]
        for number, table in enumerate(tables, 1)
    ]
    columns = ["#", "scenario", "prior", "parameters", f"{tables[0].source} rows"]
    return Table("Scenarios", columns, rows)


def stored_table(tables: Sequence[StoredTable]) -> Table:
    rows = [
        [
            Cell(table.fingerprint),
            Cell(table.scenario),
            count_cell(table.rows),
            Cell(f"{table.bytes / 1e6:,.1f}", table.bytes),
            Cell(table.changed[:10]),
            Cell("in use" if table.in_use else "set aside"),
        ]
        for table in tables
    ]
    return Table("Tables", ["fingerprint", "scenario", "rows", "MB", "changed", ""], rows)
