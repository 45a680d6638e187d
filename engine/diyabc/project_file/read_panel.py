"""Reads the panel in which SNPs were discovered."""

from collections.abc import Sequence

from diyabc import limits
from diyabc.data.genotypes import Genotypes, Inheritance, Marker
from diyabc.errors import UserError, counted, suggest
from diyabc.model.panel import Panel, PanelPart, outsider_genes, outsiders
from diyabc.model.project import Project
from diyabc.project_file.setting import Setting


def read_panel(setting: Setting, data: Genotypes) -> Panel:
    """Read a list of samples' names, and of tables such as { population = 4, individuals = 2 }."""
    items = [setting] if isinstance(setting.value, str | dict) else setting.items()
    parts = [_read_part(item, data.names) for item in items]
    # A sample counts once, but each entry of outsiders adds to the others.
    panel = tuple(p for n, p in enumerate(parts) if p.individuals or p not in parts[:n])
    kinds = data.only(Marker.SNP).locus_table.inheritances if panel else ()
    few = [kind for kind in kinds if _genes(panel, kind, data) < 2]
    # Observed SNPs that cannot vary in the samples of a panel are simply left out.
    if few and (outsiders(panel) or not data.observed or len(few) == len(kinds)):
        genes = counted(_genes(panel, few[0], data), "gene")
        raise setting.error(
            f"the panel has {genes} at {few[0]} SNPs, so none can vary in it. Add individuals."
        )
    return panel


def _genes(panel: Panel, kind: Inheritance, data: Genotypes) -> int:
    return sum(
        outsider_genes(kind, part.individuals)
        if part.individuals
        else data.samples[part.sample - 1].gene_copies(kind)
        for part in panel
    )


def check_panel(root: Setting, project: Project) -> None:
    """Report each scenario that lacks a population of the panel."""
    panel = project.snps.selection.panel if project.snps else ()
    needed = max((part.population for part in panel), default=0)
    for scenario in project.scenarios:
        if needed > (populations := len(scenario.history.sizes)):
            events = root["scenarios"].items()[scenario.index]["events"]
            with events.reporting(f"in scenario '{scenario.name}', "):
                raise UserError(
                    f"there is no population {needed}, in which the SNPs were discovered: the "
                    f"first line gives {counted(populations, 'size')}. Add its size there, and a "
                    f"line such as 't merge 1 {needed}'; or change the discovery panel.",
                    line=scenario.history.sizes_line,
                )


def _read_part(item: Setting, samples: Sequence[str]) -> PanelPart:
    if not isinstance(item.value, dict):
        return PanelPart(_sample(item, samples))
    origin = item.only("population", "individuals")["population"]
    individuals = item["individuals"].whole(1, limits.INDIVIDUALS)
    if isinstance(origin.value, str):
        return PanelPart(_sample(origin, samples), 0, individuals)
    return PanelPart(0, origin.whole(1, 10_000), individuals)


def _sample(setting: Setting, samples: Sequence[str]) -> int:
    if (name := setting.text()) not in samples:
        raise setting.error(f"the panel names {name}, which is no sample. {suggest(name, samples)}")
    return samples.index(name) + 1
