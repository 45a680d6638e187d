"""Reads the panel in which SNPs were discovered."""

from collections.abc import Sequence

from diyabc import limits
from diyabc.errors import suggest
from diyabc.model.panel import Panel, PanelPart
from diyabc.project_file.setting import Setting


def read_panel(setting: Setting, samples: Sequence[str]) -> Panel:
    """Read a list of samples' names, and of tables such as { population = 4, individuals = 2 }."""
    items = [setting] if isinstance(setting.value, str | dict) else setting.items()
    return tuple(dict.fromkeys(_read_part(item, samples) for item in items))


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
